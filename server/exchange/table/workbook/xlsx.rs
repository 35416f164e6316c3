//! The sheets of an XLSX workbook.

use std::io::Cursor;

use calamine::{Data, DataRef, Reader, Xlsx};

use super::{Sheet, Workbook, damaged, entry_of, merge, sheets_of};
use crate::exchange::Rejection;
use crate::exchange::table::grid::{Budget, Entry, Grid, Holds};

impl Workbook for Xlsx<Cursor<&[u8]>> {
    fn sheets(&self) -> Vec<Sheet> {
        sheets_of(self.sheets_metadata())
    }

    /// Cell by cell: calamine's own range would take memory for the whole rectangle up to the farthest cell.
    fn fill(&mut self, sheet: &str, grid: &mut Grid, budget: &mut Budget) -> Result<(), Rejection> {
        let (mut reader, mut has_empty_cells) = (self.worksheet_cells_reader(sheet).map_err(damaged)?, false);
        while let Some((cell, style)) = reader.next_cell_with_style_id().map_err(damaged)? {
            let (row, column) = (cell.get_position().0 as usize, cell.get_position().1 as usize);
            has_empty_cells |= *cell.get_value() == DataRef::Empty;
            let entry = entry_of(&Data::from(cell.get_value().clone()));
            let format = reader.styles().get(style).and_then(|style| style.number_format.as_ref());
            if let Some(shown) = format
                .filter(|_| entry.holds == Holds::Number)
                .and_then(|format| shown(&entry.text, &format.format_code))
            {
                grid.shown.insert((row, column), shown.into());
            }
            grid.put_unless_blank(row, column, entry, budget)?;
        }
        drop(reader);
        if has_empty_cells {
            let mut reader = self.worksheet_cells_reader(sheet).map_err(damaged)?;
            while let Some(cell) = reader.next_cell_with_formula().map_err(damaged)? {
                if cell.formula.is_some() && cell.value == DataRef::Empty {
                    grid.put(cell.pos.0 as usize, cell.pos.1 as usize, Entry::uncomputed(), budget)?;
                }
            }
        }
        merge(&self.merge_cells_by_sheet_name(sheet).map_err(damaged)?, grid, budget)
    }
}

/// A number under a format that pads it with zeros, such as `000000`, `0.00` or `000-0000`.
fn shown(digits: &str, format: &str) -> Option<String> {
    let format = format.replace(['"', '\\'], "");
    let is_plain = format.len() <= 40
        && format.contains('0')
        && format.chars().all(|each| "0.-_ ".contains(each) || each.is_ascii_uppercase());
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let (before, after) = format.split_once('.').unwrap_or((&format, ""));
    if !is_plain
        || format.contains('_')
        || !whole.bytes().all(|byte| byte.is_ascii_digit())
        || fraction.len() > after.len()
    {
        return None;
    }
    let (mut left, mut text) = (whole.chars().rev(), Vec::new());
    for (position, symbol) in before.char_indices().rev() {
        text.push(if symbol == '0' { left.next().unwrap_or('0') } else { symbol });
        if before.find('0') == Some(position) {
            text.extend(&mut left);
        }
    }
    let whole: String = text.into_iter().rev().collect();
    Some(if after.is_empty() { whole } else { format!("{whole}.{fraction:0<width$}", width = after.len()) })
}

#[test]
fn a_number_is_padded_as_its_format_says() {
    for (digits, format, text) in [
        ("123", "000000", "000123"),
        ("1.1", "0.00", "1.10"),
        ("12345", "00\\-00", "123-45"),
        ("7", "\"PN-\"000", "PN-007"),
    ] {
        assert_eq!(shown(digits, format).unwrap(), text);
    }
    assert_eq!([shown("1.234", "0.0"), shown("5", "General"), shown("5", "#,##0.00")], [None, None, None]);
}
