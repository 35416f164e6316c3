//! Tables: CSV and spreadsheets. Reading goes bytes > grid > columns > lines > hierarchy > records.

mod build;
mod clues;
mod columns;
mod delimited;
mod designators;
mod fields;
mod grid;
mod hierarchy;
mod lines;
mod numbers;
mod remarks;
mod settings;
mod traits;
mod words;
mod workbook;
mod write;
mod write_xlsx;

use std::collections::BTreeMap;

pub use traits::traits_of;
pub use write::{Cell, CsvWriter};
pub use write_xlsx::{MAX_XLSX_ROWS, XLSX, XlsxError, XlsxWriter};

use super::{Counts, ReadOptions, Rejection, Upload, file_stem};
use columns::Columns;
use fields::Field;
use remarks::Remarks;
pub use settings::Options;
use settings::Settings;

/// How a table was understood.
#[derive(Debug, Clone, serde::Serialize, utoipa::ToSchema)]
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
    /// Every field that `column[FIELD]` takes.
    pub fields: Vec<String>,
    /// How many rows gave a part.
    pub rows: usize,
    pub skipped_rows: Vec<SkippedRow>,
}

#[derive(Debug, Clone, serde::Serialize, utoipa::ToSchema)]
pub struct SkippedRow {
    pub row: u64,
    pub reason: String,
}

fn unreadable(code: &'static str, message: impl Into<String>) -> Rejection {
    Rejection::Unreadable { code, message: message.into() }
}

pub fn read(bytes: &[u8], file_name: Option<&str>, options: &ReadOptions) -> Result<Upload, Rejection> {
    let settings = Settings::of(&options.table)?;
    let mut remarks = Remarks::default();
    let grid = match bytes.starts_with(b"PK\x03\x04") {
        true => workbook::read(bytes, &settings, options.limits)?,
        false => delimited::read(bytes, &settings, options.encoding, &mut remarks)?,
    };
    let columns = Columns::of(&grid, &settings, &mut remarks)?;
    let mut lines = lines::read(&grid, &columns, &settings, &mut remarks)?;
    let file_stem = file_name.map(file_stem).filter(|stem| !stem.is_empty()).or(options.root_number.as_deref());
    let layout = hierarchy::link(&mut lines, &columns, &settings, file_stem, &mut remarks)?;
    let (records, rows) = build::records(&lines, &columns, layout, options, &mut remarks)?;
    let clues = clues::of(&lines, &columns, &records);
    let Remarks { warnings, faults, skipped } = remarks;
    let report = Report {
        sheet: grid.sheet.clone(),
        header_row: columns.header_row,
        headers: columns.headers.clone(),
        layout: layout.name(),
        columns: columns.mapping(),
        fields: Field::all().map(|field| field.name().to_owned()).collect(),
        rows,
        skipped_rows: skipped.into_iter().map(|(row, reason)| SkippedRow { row, reason }).collect(),
    };
    Ok(Upload {
        read: Counts::of(&records),
        records,
        clues,
        schema: grid.format.to_owned(),
        encoding: grid.encoding.clone(),
        warnings,
        skipped: faults,
        not_interpreted: columns.ignored(&grid),
        table: Some(report),
    })
}
