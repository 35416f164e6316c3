//! `tenon search`.

use std::process::ExitCode;

use serde_json::Value;

use super::format::Format;
use super::output::Output;
use super::text::{Column, table};
use super::{Server, json};
use crate::cli::Failure;
use crate::cli::report::{items, plain};

/// Find parts on a server by number, name, description, property, manufacturer, MPN or SKU
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tenon search bolt stainless
  tenon search 4.7uF 0603 -n boards --json")]
#[command(mut_arg("format", without_tables))]
pub struct Arguments {
    /// A part must have them all, in any letter case
    #[arg(required = true, value_name = "WORD")]
    words: Vec<String>,
    /// [default: all namespaces]
    #[arg(short, long)]
    namespace: Option<String>,
    /// At most this many parts, up to 10000 [default: 100]
    #[arg(long, value_name = "N")]
    limit: Option<String>,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    server: Server,
}

/// The API lists records only as JSON.
fn without_tables(format: clap::Arg) -> clap::Arg {
    format.value_parser(["text", "json"]).help("[default: by the output's ending, else text]")
}

pub fn run(Arguments { words, namespace, limit, output, server }: &Arguments) -> Result<ExitCode, Failure> {
    let format = output.asked_format(&[Format::Text, Format::Json])?;
    let words = words.join(" ");
    let named = [("q", Some(words.as_str())), ("namespace", namespace.as_deref()), ("limit", limit.as_deref())];
    let response = server.get("/api/v1/products", &server.parameters(&named))?;
    match format {
        Some(Format::Json) => output.destination.download(response),
        _ => output.destination.show(&text(&json(response)?)),
    }
}

fn text(page: &Value) -> String {
    let parts = items(&page["items"]);
    if parts.is_empty() {
        return "No part has all these words.\n".to_owned();
    }
    let row = |part: &Value| ["number", "namespace", "name"].map(|field| plain(&part[field]));
    let more = if page["next"].is_null() { "" } else { "Warning: more parts match. Add a word, or raise --limit.\n" };
    table(["NUMBER", "NAMESPACE", "NAME"].map(Column::Left), parts.iter().map(row)) + more
}
