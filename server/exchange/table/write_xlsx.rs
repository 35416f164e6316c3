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

const MIN_FREE_BYTES: usize = 8 << 20;
/// Of the XML round a cell's text.
const CELL_BYTES: usize = 64;

/// The library panics where its temporary file cannot be written, so it is stopped well before.
fn check_disk() -> std::io::Result<()> {
    let disk = nix::sys::statvfs::statvfs(&std::env::temp_dir())?;
    let has_room =
        disk.blocks() == 0 || disk.blocks_available() as u128 * disk.fragment_size() as u128 >= MIN_FREE_BYTES as u128;
    if has_room { Ok(()) } else { Err(std::io::ErrorKind::StorageFull.into()) }
}

/// Keeps the rows in a temporary file until [`XlsxWriter::finish`].
pub struct XlsxWriter {
    workbook: Workbook,
    level_column: Option<usize>,
    row: u32,
    /// About how many bytes were written since the disk was looked at.
    unchecked: usize,
}

impl XlsxWriter {
    /// A column named `level` gives the outline.
    pub fn new(columns: &[&str]) -> Result<Self, XlsxError> {
        check_disk()?;
        let mut workbook = Workbook::new();
        let sheet = workbook.add_worksheet_with_constant_memory()?;
        sheet.set_freeze_panes(1, 0)?.group_symbols_above(true);
        let bold = Format::new().set_bold();
        for (name, column) in columns.iter().zip(0..) {
            let width = if ["number", "name", "label"].contains(name) { 28 } else { name.len().max(8) as u32 + 2 };
            sheet.set_column_width(column, width)?.write_string_with_format(0, column, *name, &bold)?;
        }
        Ok(Self { workbook, level_column: columns.iter().position(|name| *name == "level"), row: 0, unchecked: 0 })
    }

    pub fn write_row(&mut self, cells: &[Cell<'_>]) -> Result<(), XlsxError> {
        self.row += 1;
        self.unchecked += cells
            .iter()
            .map(|cell| CELL_BYTES + if let Cell::Text(text) = cell { text.len() } else { 0 })
            .sum::<usize>();
        if self.unchecked > MIN_FREE_BYTES / 16 {
            self.unchecked = 0;
            check_disk()?;
        }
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
