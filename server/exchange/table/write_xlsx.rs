//! Writes rows of cells as a workbook, with an outline and a frozen header.

use std::io::Write;

pub use rust_xlsxwriter::XlsxError;
use rust_xlsxwriter::{Format, Workbook};

use super::Cell;

pub const XLSX: &str = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";
/// With the header.
pub const MAX_XLSX_ROWS: u128 = 1_048_576;
const MAX_OUTLINE_DEPTH: usize = 7;
/// A spreadsheet rounds a whole number that is longer, so it is written as text.
const MAX_WHOLE_DIGITS: usize = 15;

/// Keeps the rows in a temporary file until [`XlsxWriter::finish`].
pub struct XlsxWriter {
    workbook: Workbook,
    level_column: Option<usize>,
    row: u32,
}

impl XlsxWriter {
    /// A column named `level` gives the outline.
    pub fn new(columns: &[&str]) -> Result<Self, XlsxError> {
        let mut workbook = Workbook::new();
        let sheet = workbook.add_worksheet_with_constant_memory()?;
        sheet.set_freeze_panes(1, 0)?.group_symbols_above(true);
        let bold = Format::new().set_bold();
        for (name, column) in columns.iter().zip(0..) {
            let width = if ["number", "name", "label"].contains(name) { 28 } else { name.len().max(8) as u32 + 2 };
            sheet.set_column_width(column, width)?.write_string_with_format(0, column, *name, &bold)?;
        }
        Ok(Self { workbook, level_column: columns.iter().position(|name| *name == "level"), row: 0 })
    }

    pub fn write_row(&mut self, cells: &[Cell<'_>]) -> Result<(), XlsxError> {
        self.row += 1;
        let (row, sheet) = (self.row, self.workbook.worksheet_from_index(0)?);
        if let Some(Cell::Number(level)) = self.level_column.and_then(|column| cells.get(column)) {
            for _ in 1..level.parse().unwrap_or(1).min(MAX_OUTLINE_DEPTH + 1) {
                sheet.group_rows(row, row)?;
            }
        }
        for (cell, column) in cells.iter().zip(0..) {
            match cell {
                Cell::Empty => continue,
                Cell::Text(text) => sheet.write_string(row, column, &**text)?,
                Cell::Flag(flag) => sheet.write_boolean(row, column, *flag)?,
                Cell::Number(digits) => match digits.parse::<f64>() {
                    Ok(value) if digits.find('.').unwrap_or(digits.len()) <= MAX_WHOLE_DIGITS => {
                        sheet.write_number(row, column, value)?
                    }
                    _ => sheet.write_string(row, column, digits)?,
                },
            };
        }
        Ok(())
    }

    pub fn finish(mut self, out: impl Write + Send) -> Result<(), XlsxError> {
        self.workbook.save_to_writer(out)
    }
}
