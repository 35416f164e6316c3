//! `tenon diff`.

use std::process::ExitCode;

use serde_json::Value;

use super::output::Output;
use super::question::Question;
use super::text::Column::{Left, Right};
use super::text::{amount, listed, marks, summary_warnings, table, with_notes};
use super::{Named, Selection, Server};
use crate::cli::Failure;
use crate::cli::report::{items, plain};

/// Compare two revisions, serials, dates or variants of a product on a server
///
/// A plain filter holds for both sides. A side that is not stated is what `tenon bom` would show.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tenon diff BIKE -n demo --from A --to B
  tenon diff PUMP -n demo --from-serial 499 --to-serial 500
  tenon diff BIKE --from-baseline 'design review' --totals -o changes.xlsx")]
pub struct Arguments {
    #[command(flatten)]
    selection: Selection,
    /// Go on down to the stock from which parts are made
    #[arg(long)]
    stock: bool,
    /// Only the net change of each part, in place of the changed lines
    #[arg(long)]
    totals: bool,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    sides: Sides,
    #[command(flatten)]
    server: Server,
}

#[derive(clap::Args)]
#[command(next_help_heading = "The two sides")]
struct Sides {
    #[arg(long, visible_alias = "from", value_name = "REVISION")]
    from_revision: Option<String>,
    #[arg(long, visible_alias = "to", value_name = "REVISION")]
    to_revision: Option<String>,
    #[arg(long, value_name = "SERIAL")]
    from_serial: Option<String>,
    #[arg(long, value_name = "SERIAL")]
    to_serial: Option<String>,
    #[arg(long, value_name = "DATE")]
    from_date: Option<String>,
    #[arg(long, value_name = "DATE")]
    to_date: Option<String>,
    #[arg(long, value_name = "NUMBER")]
    from_configuration: Option<String>,
    #[arg(long, value_name = "NUMBER")]
    to_configuration: Option<String>,
    #[arg(long, value_name = "NAME")]
    from_baseline: Option<String>,
    #[arg(long, value_name = "NAME")]
    to_baseline: Option<String>,
    #[arg(long, value_name = "CHANGE|TIME")]
    from_as_of: Option<String>,
    #[arg(long, value_name = "CHANGE|TIME")]
    to_as_of: Option<String>,
}

impl Sides {
    fn named(&self) -> Named<'_> {
        vec![
            ("from_revision", self.from_revision.as_deref()),
            ("to_revision", self.to_revision.as_deref()),
            ("from_serial", self.from_serial.as_deref()),
            ("to_serial", self.to_serial.as_deref()),
            ("from_date", self.from_date.as_deref()),
            ("to_date", self.to_date.as_deref()),
            ("from_configuration", self.from_configuration.as_deref()),
            ("to_configuration", self.to_configuration.as_deref()),
            ("from_baseline", self.from_baseline.as_deref()),
            ("to_baseline", self.to_baseline.as_deref()),
            ("from_as_of", self.from_as_of.as_deref()),
            ("to_as_of", self.to_as_of.as_deref()),
        ]
    }
}

pub fn run(arguments: &Arguments) -> Result<ExitCode, Failure> {
    let Arguments { selection, stock, totals, output, sides, server } = arguments;
    let mut named = sides.named();
    // The API would compare the product with itself, and "No differences" would mislead.
    if !server.parameters(&named).iter().any(|(name, _)| matches!(name.split('_').next(), Some("from" | "to"))) {
        return Err("say what to compare, such as --from A --to B, or --from-serial 99 --to-serial 100".into());
    }
    named.extend(selection.named());
    named.extend([("stock", stock.then_some("true")), ("table", totals.then_some("totals"))]);
    Question { path: "/api/v1/diff", named, is_paged: true }.answer(server, output, |diff| text(diff, *totals))
}

fn text(diff: &Value, is_totals_only: bool) -> String {
    let [from, to] = [&diff["from"], &diff["to"]]
        .map(|side| format!("{} revision {}", plain(&side["number"]), plain(&side["revision"])));
    let (changes, totals) = (items(&diff["changes"]), items(&diff["totals"]));
    let mut sections = vec![format!("{from} → {to}\n")];
    if !is_totals_only && !changes.is_empty() {
        let columns = ["IN", "PART", "CHANGE", "REV", "QUANTITY", "AT", "DETAIL"].map(Left);
        sections.push(table(columns, changes.iter().map(change_row)));
    }
    sections.push(match (totals.is_empty(), changes.is_empty()) {
        (true, true) => "No differences.\n".to_owned(),
        (true, false) => "No part's total changes.\n".to_owned(),
        (false, _) => {
            let columns = [Left("PART"), Right("BEFORE"), Right("AFTER"), Right("NET"), Left("NAME")];
            table(columns, totals.iter().map(total_row))
        }
    });
    sections.join("\n") + &summary_warnings(&diff["summary"])
}

fn change_row(change: &Value) -> [String; 7] {
    let number = before_and_after(change, |side| plain(&side["number"]));
    [
        plain(&change["parent"]),
        if number.is_empty() { plain(&change["number"]) } else { number },
        plain(&change["kind"]).replace("requantified", "quantity").replace('_', " "),
        before_and_after(change, |side| plain(&side["revision"])),
        before_and_after(change, |side| amount(&side["quantity"])),
        before_and_after(change, |side| listed(&side["reference_designators"])),
        with_notes(plain(&change["detail"]), &marks(change, &["undecided"])),
    ]
}

/// `4 → 6`, or one value where the sides agree or the line is on one side only.
fn before_and_after(change: &Value, cell: impl Fn(&Value) -> String) -> String {
    let mut cells: Vec<_> =
        [&change["from"], &change["to"]].into_iter().filter(|side| !side.is_null()).map(cell).collect();
    cells.dedup();
    cells.join(" → ")
}

fn total_row(total: &Value) -> [String; 5] {
    let is_gain = total["change"]["value"].as_str().is_some_and(|value| !value.starts_with('-'));
    [
        plain(&total["number"]),
        amount(&total["from"]),
        amount(&total["to"]),
        format!("{}{}", if is_gain { "+" } else { "" }, amount(&total["change"])),
        with_notes(plain(&total["name"]), &marks(total, &["undecided"])),
    ]
}
