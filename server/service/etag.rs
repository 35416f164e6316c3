//! Entity tags, by which a client says which state of something it has seen.

/// Of a record: the transaction that last wrote it.
pub fn of_record(txn: i64) -> String {
    format!("\"{txn}\"")
}

/// A proxy that compresses an answer marks its tag as weak, and the record is still the same.
pub fn matches(tags: &str, etag: &str) -> bool {
    let mut tags = tags.split(',').map(str::trim);
    tags.any(|tag| tag == "*" || tag.trim_start_matches("W/") == etag.trim_start_matches("W/"))
}
