//! Tables, as text and in workbooks. Reading goes bytes > grid > columns > lines > hierarchy > records.

mod build;
mod clues;
mod columns;
mod delimited;
mod designators;
mod doubts;
mod extras;
mod fields;
mod fixed_width;
mod grid;
mod header;
mod hierarchy;
mod lines;
mod mapping;
mod markdown;
mod mending;
mod money;
mod numbers;
mod profile;
mod quoting;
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
use report::{SkippedRow, UnderstoodRow};
pub use traits::traits_of;
pub use write::{Cell, CsvWriter};
pub use write_xlsx::{MAX_XLSX_ROWS, XLSX, XlsxError, XlsxWriter};

use super::{Clues, Counts, ReadOptions, Rejection, Upload, file_stem};
use crate::model::Records;
use columns::Columns;
use grid::Grid;
use hierarchy::Layout;
use remarks::Remarks;
pub use settings::Options;
use settings::Settings;

fn unreadable(code: &'static str, message: impl Into<String>) -> Rejection {
    Rejection::Unreadable { code, message: message.into() }
}

pub fn read(bytes: &[u8], file_name: Option<&str>, options: &ReadOptions) -> Result<Upload, Rejection> {
    let settings = Settings::of(&options.table, options.is_price_list)?;
    let mut remarks = Remarks::default();
    let mut grid = match workbook::is_one(bytes) {
        true => workbook::read(bytes, &settings, options.limits)?,
        false => delimited::read(bytes, &settings, options.encoding, &mut remarks)?,
    };
    let columns = Columns::of(&grid, &settings, &mut remarks)?;
    let content = match options.is_price_list {
        true => read_price_list(&mut grid, &columns, &settings, options, &mut remarks)?,
        false => read_parts(&mut grid, &columns, &settings, (file_name, options), &mut remarks)?,
    };
    let (Content { records, clues, layout, rows, first_rows }, Remarks { warnings, faults, skipped }) =
        (content, remarks);
    let report = Report {
        sheet: grid.sheet.clone(),
        header_row: columns.header_row,
        headers: columns.headers.clone(),
        layout: layout.name(),
        columns: columns.mapping(),
        fields: settings::field_names().into_iter().map(str::to_owned).collect(),
        reasons: columns.reasons(),
        rows,
        first_rows,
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

struct Content {
    records: Records,
    clues: Clues,
    layout: Layout,
    rows: usize,
    first_rows: Vec<UnderstoodRow>,
}

fn read_parts(
    grid: &mut Grid,
    columns: &Columns,
    settings: &Settings,
    (file_name, options): (Option<&str>, &ReadOptions),
    remarks: &mut Remarks,
) -> Result<Content, Rejection> {
    mending::mend(grid, columns, remarks);
    let mut lines = lines::read(grid, columns, settings, remarks)?;
    let file_stem = file_name.map(file_stem).filter(|stem| !stem.is_empty()).or(options.root_number.as_deref());
    let layout = hierarchy::link(&mut lines, columns, settings, file_stem, remarks)?;
    let (records, rows) = build::records(&lines, columns, layout, options, remarks)?;
    let quotes = quoting::of_parts(grid, &lines, columns, settings, &records, remarks);
    let clues = Clues { quotes, names_currency: settings.currency.is_some(), ..clues::of(&lines, columns, &records) };
    Ok(Content { records, clues, layout, rows, first_rows: report::first_rows(&lines, columns) })
}

fn read_price_list(
    grid: &mut Grid,
    columns: &Columns,
    settings: &Settings,
    options: &ReadOptions,
    remarks: &mut Remarks,
) -> Result<Content, Rejection> {
    mending::show_identifiers(grid, columns);
    let quotes = quoting::of_price_list(grid, columns, settings, remarks)?;
    if !options.skip_invalid && !remarks.faults.is_empty() {
        return Err(Rejection::Rules(std::mem::take(&mut remarks.faults)));
    }
    let (rows, clues) = (quotes.len(), Clues { quotes, ..Clues::default() });
    Ok(Content { records: Records::default(), clues, layout: Layout::Flat, rows, first_rows: Vec::new() })
}
