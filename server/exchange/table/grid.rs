//! Rows of cells, whatever file they came from, and the limits on them.

use super::Rejection;

const MAX_ROWS: usize = 500_000;
const MAX_COLUMNS: usize = 1_000;
const MAX_CELLS: usize = 12_000_000;
/// Of a text file, of an unpacked workbook, and of the text in all cells.
pub const MAX_BYTES: usize = 256 << 20;

#[derive(Default, Clone)]
pub struct Entry {
    /// Trimmed.
    pub text: Box<str>,
    /// Whether the workbook holds it as a number, so that its point is a decimal point.
    pub is_number: bool,
    /// How many spaces stood before it.
    pub indent: u8,
}

impl Entry {
    pub fn of(raw: &str) -> Self {
        let is_padding = |each: char| each.is_whitespace() || matches!(each, '\u{feff}' | '\u{200b}' | '\u{1a}');
        let indent = raw.chars().take_while(|each| each.is_whitespace()).take(255).count() as u8;
        let mut text = raw.trim_matches(is_padding).to_owned();
        if text.contains(['\r', '\u{a0}', '\u{202f}', '\0']) {
            text = text.replace("\r\n", "\n").replace('\r', "\n").replace(['\u{a0}', '\u{202f}', '\0'], " ");
        }
        Self { text: text.into(), is_number: false, indent }
    }
}

#[derive(Default)]
pub struct Row {
    pub number: u64,
    pub entries: Vec<Entry>,
}

impl Row {
    pub fn text(&self, column: usize) -> &str {
        self.entries.get(column).map_or("", |entry| &entry.text)
    }

    pub fn filled(&self) -> impl Iterator<Item = (usize, &str)> + Clone {
        self.entries.iter().map(|entry| &*entry.text).enumerate().filter(|(_, text)| !text.is_empty())
    }
}

/// A row's number is its position plus one.
#[derive(Default)]
pub struct Grid {
    pub rows: Vec<Row>,
    pub format: &'static str,
    pub encoding: String,
    pub sheet: Option<String>,
    /// Of a text file.
    pub separator: Option<char>,
}

/// What one file has taken so far, over all its sheets.
#[derive(Default)]
pub struct Budget {
    cells: usize,
    bytes: usize,
}

pub fn too_large(limit: usize, of: &str) -> Rejection {
    Rejection::TooLarge(format!("The table has more than {limit} {of}."))
}

impl Grid {
    pub fn put(&mut self, row: usize, column: usize, entry: Entry, budget: &mut Budget) -> Result<(), Rejection> {
        let width = self.rows.get(row).map_or(0, |row| row.entries.len());
        budget.cells += (column + 1).saturating_sub(width) + row.saturating_sub(self.rows.len());
        budget.bytes += entry.text.len();
        for (used, limit, of) in [
            (row + 1, MAX_ROWS, "rows"),
            (column + 1, MAX_COLUMNS, "columns"),
            (budget.cells, MAX_CELLS, "cells"),
            (budget.bytes, MAX_BYTES, "bytes of text"),
        ] {
            if used > limit {
                return Err(too_large(limit, of));
            }
        }
        while self.rows.len() <= row {
            self.rows.push(Row { number: self.rows.len() as u64 + 1, entries: Vec::new() });
        }
        let entries = &mut self.rows[row].entries;
        entries.resize_with(width.max(column + 1), Entry::default);
        entries[column] = entry;
        Ok(())
    }
}
