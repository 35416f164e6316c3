//! How much memory this process may use.

use nix::sys::resource::{Resource, getrlimit};

/// Where the system does not say.
const ASSUMED: u64 = 8 << 30;
const GROUP_LIMITS: [&str; 2] = ["/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"];

/// The least of the machine's memory, its container's limit and the process's own.
pub fn usable_memory() -> u64 {
    let first_number =
        |path: &str| std::fs::read_to_string(path).ok()?.split_whitespace().find_map(|word| word.parse::<u64>().ok());
    let installed = first_number("/proc/meminfo").map_or(ASSUMED, |kibibytes| kibibytes << 10);
    let own = [Resource::RLIMIT_DATA, Resource::RLIMIT_AS].map(|resource| Some(getrlimit(resource).ok()?.0));
    GROUP_LIMITS.map(first_number).into_iter().chain(own).flatten().fold(installed, u64::min)
}
