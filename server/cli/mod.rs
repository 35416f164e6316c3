//! The commands.

mod backup;
mod check;
mod client;
mod database;
mod report;
mod serve;
mod token;

use std::fs::File;
use std::io::Write;
use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use crate::exchange::Blob;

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
    Import(client::import::Arguments),
    Revert(client::revert::Arguments),
    Bom(client::bom::Arguments),
    WhereUsed(client::where_used::Arguments),
    Diff(client::diff::Arguments),
    Order(client::order::Arguments),
    Search(client::search::Arguments),
    Export(client::export::Arguments),
    Token(token::Arguments),
    /// Write all data to one file, while the server runs or not
    Backup(backup::Arguments),
    /// Read a backup into a new database or a new data folder
    Restore(backup::Arguments),
    /// Print a shell's completions
    #[command(after_help = "Example:\n  source <(tenon completions bash)")]
    Completions {
        shell: clap_complete::Shell,
    },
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
        Command::Import(arguments) => client::import::run(&arguments),
        Command::Revert(arguments) => client::revert::run(&arguments),
        Command::Bom(arguments) => client::bom::run(&arguments),
        Command::WhereUsed(arguments) => client::where_used::run(&arguments),
        Command::Diff(arguments) => client::diff::run(&arguments),
        Command::Order(arguments) => client::order::run(&arguments),
        Command::Search(arguments) => client::search::run(&arguments),
        Command::Export(arguments) => client::export::run(&arguments),
        Command::Token(arguments) => token::run(&arguments),
        Command::Backup(arguments) => backup::back_up(&arguments),
        Command::Restore(arguments) => backup::restore(&arguments),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "tenon", &mut script);
            print(&String::from_utf8_lossy(&script)).map(|()| ExitCode::SUCCESS)
        }
        Command::Openapi => print(&format!("{:#}\n", crate::api::openapi_document())).map(|()| ExitCode::SUCCESS),
    };
    outcome.unwrap_or_else(|failure| {
        eprintln!("tenon: {failure}");
        failure.downcast_ref::<client::Refused>().map_or(ExitCode::from(FAILED), client::Refused::status)
    })
}

/// A reader that has seen enough, as `head` does, is no failure.
fn print(text: &str) -> Result<(), Failure> {
    match std::io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(()),
    }
}

fn open_input(path: &Path) -> Result<Blob, Failure> {
    Ok(map_file(path).map_err(|error| format!("cannot read {}: {error}", path.display()))?)
}

/// A pipe cannot be mapped, so it is copied to a file first.
fn map_file(path: &Path) -> std::io::Result<Blob> {
    let is_stdin = path == Path::new("-");
    let mut file = File::open(if is_stdin { Path::new("/dev/stdin") } else { path })?;
    if !file.metadata()?.is_file() {
        let mut copy = tempfile::tempfile()?;
        std::io::copy(&mut file, &mut copy)?;
        file = copy;
    }
    Blob::map(path.file_name().filter(|_| !is_stdin).map(|name| name.to_string_lossy().into_owned()), &file)
}
