//! `tenon revert`.

use std::process::ExitCode;

use serde_json::Value;
use ureq::http::Method;

use super::{Server, json, print_outcome};
use crate::cli::Failure;
use crate::cli::report::{counted, plain};

/// Undo a change or an import on a server, as a new change
///
/// The exit status is 1 if it cannot be undone, as when later changes rest on it.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tenon revert --import 7 --dry-run
  tenon revert 42 -m 'The wrong quantity'")]
#[command(group = clap::ArgGroup::new("undone").args(["change", "import"]).required(true))]
pub struct Arguments {
    /// The change's number
    change: Option<u64>,
    /// The import's id, as `tenon import` printed it
    #[arg(long, value_name = "ID")]
    import: Option<u64>,
    /// Report what would happen, and store nothing
    #[arg(long)]
    dry_run: bool,
    /// Why; kept with the new change
    #[arg(short, long)]
    message: Option<String>,
    /// Print the report, or the problem, as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    server: Server,
}

pub fn run(arguments: &Arguments) -> Result<ExitCode, Failure> {
    let outcome = revert(arguments);
    let new_change = outcome.as_ref().ok().and_then(|(_, new_change)| *new_change);
    print_outcome(outcome.map(|(report, _)| report), arguments.json, |report| text(report, new_change))
}

/// The report, and the number of the change that the undoing itself is.
fn revert(arguments: &Arguments) -> Result<(Value, Option<u64>), Failure> {
    let Arguments { change, import, dry_run, message, server, .. } = arguments;
    let path = match (change, import) {
        (Some(number), _) => format!("/api/v1/changes/{number}/revert"),
        (None, Some(id)) => format!("/api/v1/imports/{id}/revert"),
        (None, None) => return Err("name a change, or an import with --import".into()),
    };
    let parameters = server.parameters(&[("dry_run", dry_run.then_some("true")), ("message", message.as_deref())]);
    let request = server.request(Method::POST, &path, &parameters).header("content-type", "application/json");
    let response = server.send(request.body("{}")?)?;
    let new_change = response.headers().get("tenon-change").and_then(|number| number.to_str().ok()?.parse().ok());
    Ok((json(response)?, new_change))
}

fn text(report: &Value, new_change: Option<u64>) -> String {
    let undone = plain(&report["reverts"]);
    let heading = match new_change.filter(|_| report["dry_run"] == false) {
        Some(number) => format!("Undid change {undone}, as change {number}.\n"),
        None => format!("Would undo change {undone}.\n"),
    };
    let line = |(action, label): (&str, &str)| {
        let collections = report["counts"].as_object().into_iter().flatten();
        let counts: Vec<_> =
            collections.filter_map(|(name, actions)| Some(counted(actions.get(action)?, name))).collect();
        (!counts.is_empty()).then(|| format!("{label:<10}{}\n", counts.join(", ")))
    };
    let actions = [("deleted", "Removed:"), ("updated", "Reset:"), ("created", "Restored:")];
    heading + &actions.into_iter().filter_map(line).collect::<String>()
}
