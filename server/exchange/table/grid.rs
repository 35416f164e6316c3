//! Rows of cells, whatever file they came from, and the limits on them.

use super::Rejection;

const MAX_ROWS: usize = 500_000;
const MAX_COLUMNS: usize = 1_000;
const MAX_CELLS: usize = 12_000_000;
/// Of a text file, of an unpacked workbook, and of the text in all cells.
pub const MAX_BYTES: usize = 256 << 20;

#[derive(Default, Clone, Copy, PartialEq)]
pub enum Holds {
    #[default]
    Text,
    /// A workbook's, so that its point is a decimal point.
    Number,
    /// Such as `#N/A`.
    Error,
    /// A formula that was saved without its result.
    Uncomputed,
}

#[derive(Default, Clone)]
pub struct Entry {
    /// Trimmed.
    pub text: Box<str>,
    pub holds: Holds,
    /// How many spaces stood before it.
    pub indent: u8,
    /// Whether it is merged with the cell above.
    pub is_copy: bool,
}

impl Entry {
    pub fn of(raw: &str) -> Self {
        crate::budget::checkpoint();
        let is_padding = |each: char| each.is_whitespace() || matches!(each, '\u{feff}' | '\u{200b}' | '\u{1a}');
        let indent = raw.chars().take_while(|each| each.is_whitespace()).take(255).count() as u8;
        let mut text = raw.trim_matches(is_padding).to_owned();
        if text.contains(['\r', '\u{a0}', '\u{202f}', '\0']) {
            text = text.replace("\r\n", "\n").replace('\r', "\n").replace(['\u{a0}', '\u{202f}', '\0'], " ");
        }
        Self { text: text.into(), indent, ..Self::default() }
    }

    pub fn uncomputed() -> Self {
        Self { holds: Holds::Uncomputed, ..Self::default() }
    }

    pub fn is_blank(&self) -> bool {
        self.text.is_empty() && self.holds != Holds::Uncomputed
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

    pub fn set(&mut self, column: usize, entry: Entry) {
        self.entries.resize_with(self.entries.len().max(column + 1), Entry::default);
        self.entries[column] = entry;
    }

    /// Whether it is only a line that is drawn with dashes or the like.
    pub fn is_rule(&self) -> bool {
        let is_drawn = |text: &str| text.chars().all(|each| "-_=*+:| ─═".contains(each));
        self.filled().any(|(_, text)| text.len() > 1) && self.filled().all(|(_, text)| is_drawn(text))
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
    /// By the positions of row and column: a number as its format shows it, such as 000123.
    pub shown: foldhash::HashMap<(usize, usize), Box<str>>,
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
        self.rows[row].set(column, entry);
        Ok(())
    }

    pub fn put_unless_blank(
        &mut self,
        row: usize,
        column: usize,
        entry: Entry,
        budget: &mut Budget,
    ) -> Result<(), Rejection> {
        if entry.is_blank() { Ok(()) } else { self.put(row, column, entry, budget) }
    }

    /// Gives the cell in the first of `rows` to all of them.
    pub fn copy_down(
        &mut self,
        mut rows: std::ops::Range<usize>,
        column: usize,
        budget: &mut Budget,
    ) -> Result<(), Rejection> {
        let top = rows.next().unwrap_or_default();
        let Some(entry) =
            self.rows.get(top).and_then(|row| row.entries.get(column)).filter(|entry| !entry.is_blank()).cloned()
        else {
            return Ok(());
        };
        for row in rows {
            // Ranges that overlap would otherwise cost nothing.
            budget.cells += 1;
            self.put(row, column, Entry { is_copy: true, ..entry.clone() }, budget)?;
            if let Some(shown) = self.shown.get(&(top, column)).cloned() {
                self.shown.insert((row, column), shown);
            }
        }
        Ok(())
    }
}
