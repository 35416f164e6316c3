//! Fuzzes one reader, which `TENON_FUZZ` names. `./dev fuzz` builds and runs it.
//!
//! The readers are compiled in from their source, so that the library need not make them public.
#![no_main]
#![allow(dead_code, unused_imports, reason = "the server uses more of these modules than their readers")]

#[path = "../server/budget/mod.rs"]
mod budget;
#[path = "../server/exchange/mod.rs"]
mod exchange;
#[path = "../server/model/mod.rs"]
mod model;
#[path = "../server/part21/mod.rs"]
mod part21;
#[path = "../server/structure/mod.rs"]
mod structure;
#[path = "../server/variants/mod.rs"]
mod variants;

use std::io::Write;
use std::sync::LazyLock;

use exchange::{Blob, ReadOptions, UnpackLimits};

static TARGET: LazyLock<String> = LazyLock::new(|| std::env::var("TENON_FUZZ").unwrap_or_default());

fn read_file(name: &str, bytes: &[u8]) {
    let mut file = tempfile::tempfile().unwrap();
    file.write_all(bytes).unwrap();
    let options =
        ReadOptions { skip_invalid: bytes.len().is_multiple_of(2), with_geometry: true, ..Default::default() };
    let limits = UnpackLimits { bytes: 1 << 20, files: 50 };
    for unpacked in exchange::unpack(&[Blob::map(Some(name.to_owned()), &file).unwrap()], limits).unwrap_or_default() {
        _ = exchange::read(&unpacked, &options);
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| match TARGET.as_str() {
    "part21" => read_file("input.stp", bytes),
    "table" => read_file("input.csv", bytes),
    "condition" => _ = variants::parse(&String::from_utf8_lossy(bytes)),
    _ => panic!("TENON_FUZZ must be part21, table or condition"),
});
