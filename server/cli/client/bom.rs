//! `tenon bom`.

use std::process::ExitCode;

use serde_json::Value;

use super::output::Output;
use super::question::Question;
use super::text::Column::{Left, Right};
use super::text::{amount, marks, summary_warnings, table, with_notes};
use super::{Selection, Server};
use crate::cli::Failure;
use crate::cli::report::{items, plain};

/// Show a product's bill of materials from a server
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tenon bom BIKE -n demo --depth 2
  tenon bom BIKE -n demo --shape flat --columns mpn,price > parts.csv
  tenon bom BIKE -n demo -o bike.xlsx")]
#[command(mut_arg("format", with_tree))]
pub struct Arguments {
    #[command(flatten)]
    selection: Selection,
    /// [default: indented]
    #[arg(long, value_parser = ["indented", "flat", "occurrences"])]
    shape: Option<String>,
    /// How many levels
    #[arg(long, value_name = "N")]
    depth: Option<String>,
    /// How many to make
    #[arg(long, value_name = "N")]
    build: Option<String>,
    /// Go on down to the stock from which parts are made
    #[arg(long)]
    stock: bool,
    /// More of each line, comma-separated, such as mpn,price,property.mass; not in a tree
    #[arg(long, value_name = "NAMES")]
    columns: Option<String>,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    server: Server,
}

/// The text of a bill of materials is a tree, and goes by either name.
fn with_tree(format: clap::Arg) -> clap::Arg {
    format
        .value_parser(["tree", "text", "csv", "json", "xlsx"])
        .help("[default: tree on a terminal, else by the output's ending, else csv]")
}

pub fn run(arguments: &Arguments) -> Result<ExitCode, Failure> {
    let mut named = arguments.selection.named();
    named.extend([
        ("shape", arguments.shape.as_deref()),
        ("depth", arguments.depth.as_deref()),
        ("build", arguments.build.as_deref()),
        ("stock", arguments.stock.then_some("true")),
        ("columns", arguments.columns.as_deref()),
    ]);
    Question { path: "/api/v1/bom", named, is_paged: true }.answer(&arguments.server, &arguments.output, tree)
}

fn notes(line: &Value) -> Vec<String> {
    let others = items(&line["substitutes"]).iter().chain(items(&line["alternates"]));
    let mut notes = marks(line, &["stock", "promissory", "undecided"]);
    notes.extend(others.map(|other| format!("or {}", plain(&other["number"]))));
    notes
}

/// The branch before each line. They are drawn from the last line up, which shows where a level goes on.
fn branches(lines: &[Value]) -> Vec<String> {
    let mut goes_on: Vec<bool> = Vec::new();
    let branch = |line: &Value| {
        let Some(level) = line["level"].as_u64().filter(|level| *level > 0) else { return String::new() };
        goes_on.resize(level as usize, false);
        let own = if goes_on.pop() == Some(true) { "├─ " } else { "└─ " };
        let branch = goes_on.iter().map(|more| if *more { "│  " } else { "   " }).chain([own]).collect();
        goes_on.push(true);
        branch
    };
    let mut branches: Vec<_> = lines.iter().rev().map(branch).collect();
    branches.reverse();
    branches
}

fn tree(bom: &Value) -> String {
    let row = |branch: String, line: &Value| {
        let (number, name) = (branch + &plain(&line["number"]), with_notes(plain(&line["name"]), &notes(line)));
        [number, plain(&line["revision"]), amount(&line["quantity"]), amount(&line["total_quantity"]), name]
    };
    let lines = items(&bom["lines"]);
    let total = if lines.iter().any(|line| line.get("total_quantity").is_some()) { "TOTAL" } else { "" };
    let below = branches(lines).into_iter().zip(lines).map(|(branch, line)| row(branch, line));
    let rows = std::iter::once(row(String::new(), &bom["root"])).chain(below);
    table([Left("NUMBER"), Left("REV"), Right("QUANTITY"), Right(total), Left("NAME")], rows)
        + &summary_warnings(&bom["summary"])
}
