//! Tenon holds product structures after ISO 10303-44, on PostgreSQL.
//!
//! Its interfaces are the HTTP API and the `tenon` command. The library exposes only that command, and its allocator.

#![warn(clippy::wildcard_imports, clippy::enum_glob_use)]

mod api;
mod budget;
mod cli;
mod exchange;
mod model;
mod part21;
mod service;
mod store;
mod structure;
mod variants;
mod web_client;

pub use budget::CountingAllocator;

/// Runs the `tenon` command with the process's arguments.
pub fn run() -> std::process::ExitCode {
    cli::run()
}
