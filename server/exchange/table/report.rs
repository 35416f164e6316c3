//! How a table was understood.

use std::collections::BTreeMap;

use serde::Serialize;
use utoipa::ToSchema;

use super::columns::Columns;
use super::fields::Field;
use super::lines::Line;

const FIRST_ROWS: usize = 10;

/// How a table was understood.
#[derive(Debug, Clone, Serialize, ToSchema)]
#[schema(as = TableReport)]
pub struct Report {
    /// Of a workbook.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sheet: Option<String>,
    /// Rows count from 1, as a spreadsheet shows them.
    pub header_row: u64,
    pub headers: Vec<String>,
    /// `flat`, `level`, `dotted`, `parent_child` or `indented`.
    pub layout: &'static str,
    /// From a field to the header of its column.
    pub columns: BTreeMap<String, String>,
    /// From a field to why it has that column.
    #[schema(required = false)]
    pub reasons: BTreeMap<String, String>,
    /// Every field that `column[FIELD]` takes.
    pub fields: Vec<String>,
    /// How many rows gave a part.
    pub rows: usize,
    /// The first ten of them.
    #[schema(required = false)]
    pub first_rows: Vec<UnderstoodRow>,
    pub skipped_rows: Vec<SkippedRow>,
}

#[derive(Debug, Clone, Serialize, ToSchema)]
pub struct SkippedRow {
    pub row: u64,
    pub reason: String,
}

#[derive(Debug, Clone, Serialize, ToSchema)]
pub struct UnderstoodRow {
    row: u64,
    /// Null for the root.
    parent: Option<String>,
    /// As the file gives it. A made-up one may get another ordinal among the stored parts.
    number: String,
    name: String,
    /// For one parent, such as `2.5 kg`.
    quantity: Option<String>,
    designators: Vec<String>,
}

pub fn first_rows(lines: &[Line<'_>], columns: &Columns) -> Vec<UnderstoodRow> {
    let understood = |line: &Line<'_>| {
        let mut names =
            [Field::Name, Field::Value, Field::Description].into_iter().map(|field| columns.text(line.row, field));
        UnderstoodRow {
            row: line.row.number,
            parent: line.parent.map(|parent| lines[parent].number.clone()),
            number: line.number.clone(),
            name: names.find(|name| !name.is_empty()).unwrap_or_default().to_owned(),
            quantity: line.quantity.as_ref().map(ToString::to_string),
            designators: line.designators.clone(),
        }
    };
    lines.iter().filter(|line| line.row.number > 0 && !line.is_skipped).take(FIRST_ROWS).map(understood).collect()
}
