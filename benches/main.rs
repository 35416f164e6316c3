//! Measures the release build beside its baselines, in one run and on loopback only.
//!
//! `cargo bench -- [cad|plain|detailed|scaling|configurator|ten-million]...` runs the named parts, or all but the last.

mod cad;
mod change_order;
mod configurator;
mod plain_tables;
mod plant;
mod plant_file;
mod probes;
mod questions;
mod scaling;
mod structure;
#[allow(dead_code, unused_imports, reason = "the tests' harness has more than the benchmark needs")]
#[path = "../tests/support/mod.rs"]
mod support;
mod table;

use std::time::{Duration, Instant};

fn timed<T>(work: impl FnOnce() -> T) -> (Duration, T) {
    let started = Instant::now();
    let outcome = work();
    (started.elapsed(), outcome)
}

/// The median time of several runs.
fn median<T>(runs: usize, mut work: impl FnMut() -> T) -> Duration {
    let mut times: Vec<_> = (0..runs).map(|_| timed(&mut work).0).collect();
    times.sort();
    times[runs / 2]
}

fn main() {
    let wanted: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    for (name, is_default, part) in [
        ("cad", true, cad::run as fn()),
        ("plain", true, structure::run_plain),
        ("detailed", true, structure::run_detailed),
        ("ten-million", false, structure::run_ten_million),
        ("scaling", true, scaling::run),
        ("configurator", true, configurator::run),
    ] {
        if (is_default && wanted.is_empty()) || wanted.iter().any(|word| word == name) {
            part();
        }
    }
}
