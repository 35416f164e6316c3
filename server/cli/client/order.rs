//! `tenon order`.

use std::path::PathBuf;
use std::process::ExitCode;

use serde_json::Value;

use super::bom::amount;
use super::{Selection, Server, chosen_format, download, json, show};
use crate::cli::Failure;
use crate::cli::report::{items, plain};

/// Show what to buy for a product, and what it costs, from a server
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tenon order BOARD --build 50 -o order.xlsx
  tenon order CART --serial 90 --last-serial 109")]
pub struct Arguments {
    #[command(flatten)]
    selection: Selection,
    /// How many to make
    #[arg(long, value_name = "N")]
    build: Option<String>,
    /// Make one for each serial from --serial to this
    #[arg(long, value_name = "SERIAL", requires = "serial", conflicts_with = "build")]
    last_serial: Option<String>,
    /// [default: text on a terminal, else by the output's ending, else csv]
    #[arg(long, value_parser = ["text", "csv", "json", "xlsx"])]
    format: Option<String>,
    /// The same as --format json
    #[arg(long, conflicts_with = "format")]
    json: bool,
    /// [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    server: Server,
}

pub fn run(arguments: &Arguments) -> Result<ExitCode, Failure> {
    let output = arguments.output.as_deref();
    let format = chosen_format(arguments.format.as_deref().or(arguments.json.then_some("json")), output, "text")?;
    let mut named = arguments.selection.named();
    named.extend([
        ("build", arguments.build.as_deref()),
        ("last_serial", arguments.last_serial.as_deref()),
        ("format", Some(format).filter(|format| *format != "text")),
    ]);
    let response = arguments.server.get("/api/v1/order", &arguments.server.parameters(&named))?;
    match format {
        "text" => show(&text(&json(response)?), output),
        _ => download(response, output).map(|()| ExitCode::SUCCESS),
    }
}

fn text(order: &Value) -> String {
    let mark = |line: &Value| if line["undecided"] == true { " (undecided)" } else { "" };
    let row = |line: &Value| {
        let source = [&line["offer"]["supplier"], &line["offer"]["sku"]].map(plain).join(" ") + mark(line);
        let cost = if line["cost"].is_null() { "unknown".to_owned() } else { amount(&line["cost"]) };
        [plain(&line["number"]), amount(&line["needed"]), amount(&line["order"]), cost, source.trim().to_owned()]
    };
    let mut rows = vec![["NUMBER", "NEEDED", "ORDER", "COST", "FROM"].map(str::to_owned)];
    rows.extend(items(&order["lines"]).iter().map(row));
    let [a, b, c, d] =
        [0, 1, 2, 3].map(|column| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0).min(200));
    let rows = rows.iter().map(|[number, needed, order, cost, source]| {
        format!("{number:<a$}  {needed:>b$}  {order:>c$}  {cost:>d$}  {source}")
    });
    let totals = items(&order["totals"]).iter().map(|total| format!("Total: {}{}", amount(total), mark(total)));
    let warnings = items(&order["warnings"]).iter().map(|each| format!("Warning: {}", plain(&each["message"])));
    rows.chain(totals).chain(warnings).map(|line| line.trim_end().to_owned() + "\n").collect()
}
