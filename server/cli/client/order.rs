//! `tenon order`.

use std::process::ExitCode;

use serde_json::Value;

use super::output::Output;
use super::question::Question;
use super::text::Column::{Left, Right};
use super::text::{amount, table, warnings};
use super::{Selection, Server};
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
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    server: Server,
}

pub fn run(arguments: &Arguments) -> Result<ExitCode, Failure> {
    let mut named = arguments.selection.named();
    named.extend([("build", arguments.build.as_deref()), ("last_serial", arguments.last_serial.as_deref())]);
    Question { path: "/api/v1/order", named, is_paged: false }.answer(&arguments.server, &arguments.output, text)
}

fn text(order: &Value) -> String {
    let mark = |line: &Value| if line["undecided"] == true { " (undecided)" } else { "" };
    let row = |line: &Value| {
        let source = [&line["offer"]["supplier"], &line["offer"]["sku"]].map(plain).join(" ") + mark(line);
        let cost = if line["cost"].is_null() { "unknown".to_owned() } else { amount(&line["cost"]) };
        [plain(&line["number"]), amount(&line["needed"]), amount(&line["order"]), cost, source.trim().to_owned()]
    };
    let columns = [Left("NUMBER"), Right("NEEDED"), Right("ORDER"), Right("COST"), Left("FROM")];
    let totals: String =
        items(&order["totals"]).iter().map(|total| format!("Total: {}{}\n", amount(total), mark(total))).collect();
    table(columns, items(&order["lines"]).iter().map(row)) + &totals + &warnings(order)
}
