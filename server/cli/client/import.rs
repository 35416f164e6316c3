//! `tenon import`.

use std::io::{Cursor, Read};
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use serde_json::Value;
use ureq::SendBody;
use ureq::http::Method;

use super::{Refused, Server, json, print_outcome, progress_bar};
use crate::cli::{Failure, open_input, report};

const POLL_INTERVAL: Duration = Duration::from_millis(100);

/// Send STEP files, spreadsheets or archives to a server, as one transaction
///
/// The exit status is 1 if the import is refused, and 2 if it cannot be made at all.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tenon import gearbox.stp housing.stp
  tenon import --dry-run --product MAINBOARD -p 'column[number]=MPN' board.xlsx")]
pub struct Arguments {
    /// - for standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[arg(short, long)]
    namespace: Option<String>,
    /// Report what would happen, and store nothing
    #[arg(long)]
    dry_run: bool,
    /// Refuse a file in which a broken rule would have to be repaired
    #[arg(long)]
    strict: bool,
    /// When a definition differs from the stored one [default: revise]
    #[arg(long, value_parser = ["revise", "reject", "replace", "keep"])]
    on_conflict: Option<String>,
    /// When a record breaks a rule [default: reject]
    #[arg(long, value_parser = ["reject", "skip"])]
    on_invalid: Option<String>,
    /// The encoding of the files' text, such as cp1251 [default: detected]
    #[arg(long)]
    encoding: Option<String>,
    /// For a spreadsheet: the number of its root [default: the file's name]
    #[arg(long, value_name = "NUMBER")]
    product: Option<String>,
    /// The number of the largest root, so that `Arm v17` can follow `Arm v13` [default: the file's]
    #[arg(long, value_name = "NUMBER")]
    root_number: Option<String>,
    /// For a spreadsheet: the currency of the prices that state none, such as EUR
    #[arg(long, value_name = "CODE")]
    currency: Option<String>,
    /// `offers` for a price list of stored products [default: structure]
    #[arg(long, value_parser = ["structure", "offers"])]
    target: Option<String>,
    /// Print the report, or the problem, as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    server: Server,
}

pub fn run(arguments: &Arguments) -> Result<ExitCode, Failure> {
    print_outcome(import(arguments), arguments.json, text)
}

fn text(import: &Value) -> String {
    let undo = import["change"].as_u64().map(|_| format!("Undo:     tenon revert --import {}\n", import["id"]));
    report::import_text(import) + &undo.unwrap_or_default()
}

fn import(arguments: &Arguments) -> Result<Value, Failure> {
    let (server, flag) = (&arguments.server, |is_set: bool| is_set.then_some("true"));
    let parameters = server.parameters(&[
        ("namespace", arguments.namespace.as_deref()),
        ("dry_run", flag(arguments.dry_run)),
        ("strict", flag(arguments.strict)),
        ("on_conflict", arguments.on_conflict.as_deref()),
        ("on_invalid", arguments.on_invalid.as_deref()),
        ("encoding", arguments.encoding.as_deref()),
        ("product", arguments.product.as_deref()),
        ("root_number", arguments.root_number.as_deref()),
        ("currency", arguments.currency.as_deref()),
        ("target", arguments.target.as_deref()),
    ]);
    let boundary = format!("tenon-{:016x}", getrandom::u64().map_err(|error| error.to_string())?);
    let (body, length) = multipart(&arguments.files, &boundary)?;
    let request = server
        .request(Method::POST, "/api/v1/imports", &parameters)
        .header("content-type", format!("multipart/form-data; boundary={boundary}"))
        .header("content-length", length)
        // So that a refusal comes before a large body is sent.
        .header("expect", "100-continue")
        .header("prefer", "respond-async");
    let bar = progress_bar("{msg:>10} [{bar:40}] {percent:>3}%").with_message("uploading");
    bar.set_length(length);
    let mut import = json(server.send(request.body(SendBody::from_reader(&mut bar.wrap_read(body)))?)?)?;
    while import["status"] == "running" {
        let progress = &import["progress"];
        bar.set_message(report::plain(&progress["stage"]));
        bar.set_length(progress["total"].as_u64().unwrap_or(0).max(1));
        bar.set_position(progress["done"].as_u64().unwrap_or(0));
        std::thread::sleep(POLL_INTERVAL);
        import = json(server.get(&format!("/api/v1/imports/{}", import["id"]), &Vec::new())?)?;
    }
    if import["status"] == "done" { Ok(import) } else { Err(Refused(import["problem"].take()).into()) }
}

/// The body and its length.
fn multipart(paths: &[PathBuf], boundary: &str) -> Result<(impl Read + use<>, u64), Failure> {
    let (mut pieces, mut length): (Vec<Box<dyn Read>>, u64) = (Vec::new(), 0);
    for (path, position) in paths.iter().zip(0..) {
        let blob = open_input(path)?;
        let name = blob
            .name
            .as_deref()
            .unwrap_or_default()
            .replace(|each: char| each.is_control() || "\"\\".contains(each), "_");
        let gap = if position == 0 { "" } else { "\r\n" };
        let head =
            format!("{gap}--{boundary}\r\nContent-Disposition: form-data; name=\"file\"; filename=\"{name}\"\r\n\r\n");
        length += (head.len() + blob.len()) as u64;
        pieces.push(Box::new(Cursor::new(head).chain(Cursor::new(blob))));
    }
    let end = format!("\r\n--{boundary}--\r\n");
    length += end.len() as u64;
    pieces.push(Box::new(Cursor::new(end)));
    pieces.reverse();
    Ok((Pieces(pieces), length))
}

/// Read one after the other, from the last.
struct Pieces(Vec<Box<dyn Read>>);

impl Read for Pieces {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        while let Some(piece) = self.0.last_mut().filter(|_| !buffer.is_empty()) {
            match piece.read(buffer)? {
                0 => drop(self.0.pop()),
                count => return Ok(count),
            }
        }
        Ok(0)
    }
}
