//! The commands.

mod check;
mod report;
mod serve;

use std::io::Write;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// Product structure and configuration management after ISO 10303-44.
#[derive(Parser)]
#[command(name = "tenon", version)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Serve(serve::Arguments),
    Check(check::Arguments),
    /// Print the OpenAPI document
    Openapi,
}

/// Why a command could not do its work at all.
type Failure = Box<dyn std::error::Error + Send + Sync>;

/// The exit status of a file or a request that was refused.
const REFUSED: u8 = 1;
/// The exit status of a command that could not run. Wrong arguments give the same.
const FAILED: u8 = 2;

pub fn run() -> ExitCode {
    let mut words: Vec<_> = std::env::args_os().collect();
    // A plain `cargo run` in a checkout is someone's first look.
    if words.len() == 1 && std::env::var_os("CARGO_PKG_NAME").is_some_and(|package| package == env!("CARGO_PKG_NAME")) {
        words.extend(["serve".into(), "--demo".into()]);
    }
    let outcome = match Arguments::parse_from(words).command {
        Command::Serve(arguments) => serve::run(&arguments),
        Command::Check(arguments) => check::run(&arguments),
        Command::Openapi => print(&format!("{:#}\n", crate::api::openapi_document())).map(|()| ExitCode::SUCCESS),
    };
    outcome.unwrap_or_else(|failure| {
        eprintln!("tenon: {failure}");
        ExitCode::from(FAILED)
    })
}

/// A reader that has seen enough, as `head` does, is no failure.
fn print(text: &str) -> Result<(), Failure> {
    match std::io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(()),
    }
}
