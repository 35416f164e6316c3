//! The pieces of an answer as text for people: amounts, aligned columns and warnings.

use serde_json::Value;

use crate::cli::report::{items, plain};

/// One very long cell must not push all other lines apart.
const MAX_COLUMN_WIDTH: usize = 200;

const ENDLESS_DECIMALS_SHOWN: usize = 4;

const UNDECIDED_WARNING: &str = "Warning: undecided lines count, though not every build has them. \
    Choose with --configuration, --features, --serial, --lot or --date.\n";

/// A column's heading, with the side on which its cells line up.
#[derive(Clone, Copy)]
pub enum Column {
    Left(&'static str),
    Right(&'static str),
}

pub fn table<const N: usize>(columns: [Column; N], rows: impl IntoIterator<Item = [String; N]>) -> String {
    let headings = columns.map(|(Column::Left(heading) | Column::Right(heading))| heading.to_owned());
    let rows: Vec<_> = std::iter::once(headings).chain(rows).collect();
    let widths: [usize; N] = std::array::from_fn(|column| {
        rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0).min(MAX_COLUMN_WIDTH)
    });
    let line = |row: &[String; N]| {
        let cells = row.iter().zip(columns).zip(widths).map(|((cell, column), width)| match column {
            Column::Left(_) => format!("{cell:<width$}"),
            Column::Right(_) => format!("{cell:>width$}"),
        });
        cells.collect::<Vec<_>>().join("  ").trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}

pub fn amount(quantity: &Value) -> String {
    match (quantity["value"].is_string(), quantity["text"].is_string()) {
        (true, _) if quantity["unit"] == "ea" => number(quantity),
        (true, _) => format!("{} {}", number(quantity), plain(&quantity["unit"])),
        (false, true) => plain(&quantity["text"]),
        (false, false) if quantity.is_null() => String::new(),
        (false, false) => "unknown".to_owned(),
    }
}

/// The API gives some 28 digits of a value whose decimals never end. They would fill the line.
fn number(measure: &Value) -> String {
    let digits = plain(&measure["value"]);
    match digits.split_once('.').filter(|_| !measure["fraction"].is_null()) {
        Some((whole, decimals)) => {
            let zeros = decimals.chars().take_while(|digit| *digit == '0').count();
            format!("{whole}.{}…", decimals.chars().take(zeros + ENDLESS_DECIMALS_SHOWN).collect::<String>())
        }
        None => digits,
    }
}

pub fn listed(list: &Value) -> String {
    items(list).iter().map(plain).collect::<Vec<_>>().join(", ")
}

/// Those of the fields `names` that are true on a line, as words.
pub fn marks(line: &Value, names: &[&str]) -> Vec<String> {
    names.iter().filter(|name| line[**name] == true).map(|name| name.replace('_', " ")).collect()
}

pub fn with_notes(text: String, notes: &[String]) -> String {
    if notes.is_empty() { text } else { format!("{text}  ({})", notes.join(", ")).trim_start().to_owned() }
}

pub fn warnings(holder: &Value) -> String {
    items(&holder["warnings"]).iter().map(|each| format!("Warning: {}\n", plain(&each["message"]))).collect()
}

/// A summary says by a flag, and not by a warning, that lines are undecided.
pub fn summary_warnings(summary: &Value) -> String {
    warnings(summary) + if summary["undecided"] == true { UNDECIDED_WARNING } else { "" }
}
