//! Fits the SQL of a backup to the database that it goes into, which may be older than the tools and have its
//! tables in another schema.

use std::io::{self, BufRead, Write};

/// What `pg_restore --list` says of a backup.
pub struct Contents {
    /// That of Tenon's tables.
    pub schema: String,
    /// The list, without what only an administrator may create.
    pub wanted: String,
}

impl Contents {
    pub fn of(list: &str) -> Option<Self> {
        let schema = list
            .lines()
            .find_map(|line| Some(line.split_once(" TABLE DATA ")?.1.split_once(" _sqlx_migrations ")?.0))?;
        let foreign = [" EXTENSION ".to_owned(), format!(" SCHEMA - {schema} "), " COMMENT - SCHEMA ".to_owned()];
        let wanted = list.lines().filter(|line| !foreign.iter().any(|words| line.contains(words)));
        Some(Self { schema: schema.to_owned(), wanted: wanted.map(|line| format!("{line}\n")).collect() })
    }
}

/// An administrator may have added one. Only an extension's operator class is written with its schema.
fn is_index_of_an_extension(line: &[u8]) -> bool {
    let is_class = |word: &str| word.contains('.') && word.ends_with("_ops");
    line.starts_with(b"CREATE INDEX ") && String::from_utf8_lossy(line).split([' ', ',', '(', ')']).any(is_class)
}

/// The rows pass untouched. `source` and `target` are the quoted names of schemas.
pub fn copy(script: impl BufRead, out: &mut impl Write, source: &str, target: &str) -> io::Result<()> {
    let mut is_in_rows = false;
    for line in script.split(b'\n') {
        let mut line = line?;
        if is_in_rows {
            is_in_rows = line != b"\\.";
        } else if line.starts_with(b"SET transaction_timeout") {
            // The tools of PostgreSQL 17 write it, and no server before knows it.
            continue;
        } else if is_index_of_an_extension(&line) {
            continue;
        } else {
            is_in_rows = line.starts_with(b"COPY ") && line.ends_with(b" FROM stdin;");
            // Not after any quote: a schema may be named `tenon`, as the rules' ids begin.
            let moved = |text: String, before: &&str| {
                text.replace(&format!("{before}{source}."), &format!("{before}{target}."))
            };
            line =
                [" ", "(", "::", "val('"].iter().fold(String::from_utf8_lossy(&line).into_owned(), moved).into_bytes();
        }
        line.push(b'\n');
        out.write_all(&line)?;
    }
    Ok(())
}

#[test]
fn statements_move_to_the_other_schema_and_rows_stay_as_they_are() {
    let rows = "1\t tenon.x\nSET transaction_timeout\n\\.\n";
    let script = |schema: &str| {
        format!(
            "COPY {schema}.t (id) FROM stdin;\n{rows}SELECT setval('{schema}.s', 1), \"tenon.value\", 'tenon.txn';\n"
        )
    };
    let mut out = Vec::new();
    copy(format!("SET transaction_timeout = 0;\n{}", script("tenon")).as_bytes(), &mut out, "tenon", "public").unwrap();
    assert_eq!(String::from_utf8(out).unwrap(), script("public"));
}
