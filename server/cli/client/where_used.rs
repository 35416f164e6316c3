//! `tenon where-used`.

use std::process::ExitCode;

use serde_json::Value;

use super::output::Output;
use super::question::Question;
use super::text::Column::{Left, Right};
use super::text::{amount, listed, marks, summary_warnings, table, with_notes};
use super::{Selection, Server};
use crate::cli::Failure;
use crate::cli::report::{items, plain};

/// Show the assemblies that use a part, at every level, from a server
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tenon where-used SPOKE -n demo
  tenon where-used BOLT-M5 -n demo --current -o users.xlsx")]
#[command(mut_arg("revision", |revision| revision.help("[default: all revisions]")))]
pub struct Arguments {
    #[command(flatten)]
    selection: Selection,
    /// Only the current revision of each assembly
    #[arg(long)]
    current: bool,
    /// More of each line, comma-separated, such as find_number,property.mass; not in text
    #[arg(long, value_name = "NAMES")]
    columns: Option<String>,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    server: Server,
}

pub fn run(arguments: &Arguments) -> Result<ExitCode, Failure> {
    let mut named = arguments.selection.named();
    named.extend([("current", arguments.current.then_some("true")), ("columns", arguments.columns.as_deref())]);
    Question { path: "/api/v1/where-used", named, is_paged: true }.answer(&arguments.server, &arguments.output, text)
}

fn text(answer: &Value) -> String {
    let lines = items(&answer["lines"]);
    let users = if lines.is_empty() {
        format!("No assembly uses {}.\n", plain(&answer["root"]["number"]))
    } else {
        let columns = [
            Right("LEVEL"),
            Left("ASSEMBLY"),
            Left("REV"),
            Left("STATE"),
            Right("NEEDS"),
            Left("OF REV"),
            Left("NAME"),
        ];
        table(columns, lines.iter().map(row))
    };
    users + &summary_warnings(&answer["summary"])
}

fn row(line: &Value) -> [String; 7] {
    let mut notes =
        marks(line, &["top", "substitute", "alternate", "stock", "second_choice", "promissory", "undecided"]);
    notes.extend((line["current"] == false).then(|| "not current".to_owned()));
    let [level, number, revision, state, name] =
        ["level", "number", "revision", "state", "name"].map(|field| plain(&line[field]));
    [level, number, revision, state, amount(&line["quantity"]), listed(&line["holds"]), with_notes(name, &notes)]
}
