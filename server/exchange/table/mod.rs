//! Tables, as text and in workbooks. Reading goes bytes > grid > columns > lines > hierarchy > records.

mod build;
mod clues;
mod columns;
mod delimited;
mod designators;
mod doubts;
mod fields;
mod fixed_width;
mod grid;
mod header;
mod hierarchy;
mod lines;
mod mapping;
mod markdown;
mod mending;
mod numbers;
mod profile;
mod remarks;
mod report;
mod settings;
mod traits;
mod vocabulary;
mod words;
mod workbook;
mod write;
mod write_xlsx;

pub use report::Report;
use report::SkippedRow;
pub use traits::traits_of;
pub use write::{Cell, CsvWriter};
pub use write_xlsx::{MAX_XLSX_ROWS, XLSX, XlsxError, XlsxWriter};

use super::{Counts, ReadOptions, Rejection, Upload, file_stem};
use columns::Columns;
use fields::Field;
use remarks::Remarks;
pub use settings::Options;
use settings::Settings;

fn unreadable(code: &'static str, message: impl Into<String>) -> Rejection {
    Rejection::Unreadable { code, message: message.into() }
}

pub fn read(bytes: &[u8], file_name: Option<&str>, options: &ReadOptions) -> Result<Upload, Rejection> {
    let settings = Settings::of(&options.table)?;
    let mut remarks = Remarks::default();
    let mut grid = match workbook::is_one(bytes) {
        true => workbook::read(bytes, &settings, options.limits)?,
        false => delimited::read(bytes, &settings, options.encoding, &mut remarks)?,
    };
    let columns = Columns::of(&grid, &settings, &mut remarks)?;
    mending::mend(&mut grid, &columns, &mut remarks);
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
        reasons: columns.reasons(),
        rows,
        first_rows: report::first_rows(&lines, &columns),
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
