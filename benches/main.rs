//! Measures the release build beside its baselines, in one run and on loopback only.
//!
//! `cargo bench -- [cad|growth|million|scaling|configurator]...` runs the named parts, or all. `million` is `growth` cut short.

mod cad;
mod change_order;
mod configurator;
mod scaling;
mod structure;
#[allow(dead_code, unused_imports, reason = "the tests' harness has more than the benchmark needs")]
#[path = "../tests/support/mod.rs"]
mod support;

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

/// The ratio is how many times faster than the baseline Tenon is.
fn ratio_row(name: &str, time: Duration, baseline: Duration, target: f64) {
    let ratio = baseline.as_secs_f64() / time.as_secs_f64();
    println!("| {name} | {time:.1?} | {baseline:.1?} | {ratio:.2} | {target:.2} | {} |", ratio >= target);
}

fn main() {
    let wanted: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    for (name, is_default, part) in [
        ("cad", true, cad::run as fn()),
        ("growth", true, structure::run_with_growth),
        ("million", false, structure::run),
        ("scaling", true, scaling::run),
        ("configurator", true, configurator::run),
    ] {
        if (is_default && wanted.is_empty()) || wanted.iter().any(|word| word == name) {
            part();
        }
    }
}
