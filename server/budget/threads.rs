//! One request's work on several cores.

use std::panic::resume_unwind;
use std::sync::LazyLock;
use std::thread;

/// More gain little on work that waits for memory, and other requests want cores too.
const MOST_CORES: usize = 8;

/// Into how many parts work of this `size` should be divided, so that none is under `least`.
pub fn parts_for(size: usize, least: usize) -> usize {
    static CORES: LazyLock<usize> = LazyLock::new(|| thread::available_parallelism().map_or(1, usize::from));
    (size / least).clamp(1, MOST_CORES.min(*CORES))
}

/// The outcome for each of `parts`, in order. Each has a thread, unless the system refuses one.
pub fn side_by_side<P: Sync, T: Send>(parts: &[P], work: impl Fn(&P) -> T + Sync) -> Vec<T> {
    let Some((first, others)) = parts.split_first() else { return Vec::new() };
    let work = &work;
    thread::scope(|scope| {
        let spawn = |part| thread::Builder::new().spawn_scoped(scope, super::inherited(move || work(part)));
        let threads: Vec<_> = others.iter().map(spawn).collect();
        let mut outcomes = vec![work(first)];
        outcomes.extend(others.iter().zip(threads).map(|(part, thread)| match thread {
            Ok(thread) => thread.join().unwrap_or_else(|stop| resume_unwind(stop)),
            Err(_) => work(part),
        }));
        outcomes
    })
}
