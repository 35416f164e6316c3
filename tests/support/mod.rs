//! Starts the real binary on a real PostgreSQL, and talks HTTP to it.

mod client;
mod database;
pub mod process;
mod random;
pub mod records;
pub mod step;

use std::collections::BTreeMap;
use std::path::PathBuf;

pub use client::{Client, Reply};
pub use database::Database;
pub use process::{Server, command, signal};
use proptest::test_runner::{Config, RngSeed, TestRunner};
pub use random::{Random, collections};
pub use serde_json::{Value, json};

/// A server with a database of its own.
pub fn start() -> Server {
    Database::create().serve(&[])
}

/// The folder of public sample files. Without it a test that needs them says so and passes.
pub fn samples() -> Option<PathBuf> {
    let folder = std::env::var_os("TENON_SAMPLES").map(PathBuf::from);
    if folder.is_none() {
        let test = std::thread::current().name().unwrap_or_default().to_owned();
        std::io::Write::write_all(
            &mut std::io::stderr(),
            format!("{test} skipped: TENON_SAMPLES is not set\n").as_bytes(),
        )
        .unwrap();
    }
    folder
}

pub fn sample(path: &str) -> Option<Vec<u8>> {
    samples().map(|folder| std::fs::read(folder.join(path)).unwrap())
}

/// Checks a file against the layout of its schema, if the samples and their tools are there.
pub fn assert_lints(bytes: &[u8], what: &str) {
    let Some(folder) = samples() else { return };
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    let output =
        std::process::Command::new("python3").arg(folder.join("tools/p21-lint")).arg(file.path()).output().unwrap();
    assert!(
        output.status.success(),
        "{what}: {}{}",
        String::from_utf8_lossy(&output.stdout),
        String::from_utf8_lossy(&output.stderr)
    );
}

/// Waits for what must happen soon. The limit is generous, as it is no measurement.
#[track_caller]
pub fn eventually(mut holds: impl FnMut() -> bool) {
    let started = std::time::Instant::now();
    while !holds() {
        assert!(started.elapsed().as_secs() < 60, "it did not happen");
        std::thread::sleep(std::time::Duration::from_millis(25));
    }
}

pub fn seeded(cases: u32) -> TestRunner {
    TestRunner::new(Config {
        cases,
        rng_seed: RngSeed::Fixed(10303),
        failure_persistence: None,
        max_shrink_iters: 60,
        ..Config::default()
    })
}

pub fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap_or_else(|| panic!("not a list: {value}"))
}

pub fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_else(|| panic!("not a string: {value}"))
}

/// `2`, `2.5 kg`, or `?` for what is unknown.
pub fn amount(quantity: &Value) -> String {
    match (quantity["value"].as_str(), quantity["unit"].as_str()) {
        (Some(value), Some("ea")) => value.to_owned(),
        (Some(value), Some(unit)) => format!("{value} {unit}"),
        _ => "?".to_owned(),
    }
}

/// Lines as `BOLT 6, NUT 8`, in the order of the alphabet.
pub fn summarise<'l>(lines: impl IntoIterator<Item = &'l Value>) -> String {
    let mut lines: Vec<_> =
        lines.into_iter().map(|line| format!("{} {}", text(&line["number"]), amount(&line["quantity"]))).collect();
    lines.sort();
    lines.join(", ")
}

/// The value of one field for each item.
pub fn column(items: &Value, field: &str) -> Value {
    list(items).iter().map(|item| item[field].clone()).collect()
}

/// How often each code is among an import's warnings.
pub fn warnings(report: &Value) -> BTreeMap<&str, u64> {
    list(&report["warnings"])
        .iter()
        .map(|warning| (text(&warning["code"]), warning["count"].as_u64().unwrap()))
        .collect()
}

pub fn encoded(text: &str) -> String {
    form_urlencoded::byte_serialize(text.as_bytes()).collect()
}
