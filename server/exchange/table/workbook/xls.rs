//! The sheets of a workbook of Excel 97 to 2003.

use std::io::Cursor;

use calamine::{Reader, Xls};

use super::{Sheet, Workbook, damaged, entry_of, merge, sheets_of};
use crate::exchange::Rejection;
use crate::exchange::table::grid::{Budget, Grid};

impl Workbook for Xls<Cursor<&[u8]>> {
    fn sheets(&self) -> Vec<Sheet> {
        sheets_of(self.sheets_metadata())
    }

    fn fill(&mut self, sheet: &str, grid: &mut Grid, budget: &mut Budget) -> Result<(), Rejection> {
        let range = self.worksheet_range(sheet).map_err(damaged)?;
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, value) in range.used_cells() {
            grid.put_unless_blank(top as usize + row, left as usize + column, entry_of(value), budget)?;
        }
        merge(&self.merge_cells_by_sheet_name(sheet).map_err(damaged)?, grid, budget)
    }
}
