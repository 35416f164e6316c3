//! Writes rows of cells, in which text stays text.

use std::borrow::Cow;
use std::io::{self, Write};

use crate::model::Number;

pub enum Cell<'a> {
    Empty,
    Text(Cow<'a, str>),
    /// Decimal digits.
    Number(String),
    Flag(bool),
}

impl<'a> From<&'a str> for Cell<'a> {
    fn from(text: &'a str) -> Self {
        Self::Text(text.into())
    }
}

impl From<String> for Cell<'_> {
    fn from(text: String) -> Self {
        Self::Text(text.into())
    }
}

impl From<&Number> for Cell<'_> {
    fn from(number: &Number) -> Self {
        Self::Number(number.to_string())
    }
}

impl From<i64> for Cell<'_> {
    fn from(number: i64) -> Self {
        Self::Number(number.to_string())
    }
}

impl From<usize> for Cell<'_> {
    fn from(number: usize) -> Self {
        Self::Number(number.to_string())
    }
}

impl From<bool> for Cell<'_> {
    fn from(flag: bool) -> Self {
        Self::Flag(flag)
    }
}

impl<'a, T: Into<Cell<'a>>> From<Option<T>> for Cell<'a> {
    fn from(optional: Option<T>) -> Self {
        optional.map_or(Self::Empty, Into::into)
    }
}

/// Whether a text gets an apostrophe in front, since a spreadsheet would run it as a formula. One that only has
/// apostrophes before such a sign gets another, so that reading can take exactly one off.
pub(super) fn needs_guard(text: &str) -> bool {
    text.starts_with(['\t', '\r'])
        || text.trim_start_matches(|each: char| each == '\'' || each.is_whitespace()).starts_with(['=', '+', '-', '@'])
}

/// RFC 4180, a row at a time.
#[derive(Default)]
pub struct CsvWriter {
    line: String,
}

impl CsvWriter {
    pub fn write_row(&mut self, cells: &[Cell<'_>], out: &mut impl Write) -> io::Result<()> {
        self.line.clear();
        for cell in cells {
            match cell {
                Cell::Empty => {}
                Cell::Number(digits) => self.line.push_str(digits),
                Cell::Flag(flag) => self.line.push_str(if *flag { "true" } else { "false" }),
                Cell::Text(text) => {
                    let guard = if needs_guard(text) { "'" } else { "" };
                    // A semicolon or a tab is the separator in some locales, where it could start a new cell.
                    match text.contains([',', '"', '\n', '\r', ';', '\t']) {
                        true => self.line.extend(["\"", guard, &text.replace('"', "\"\""), "\""]),
                        false => self.line.extend([guard, text]),
                    }
                }
            }
            self.line.push(',');
        }
        self.line.pop();
        self.line.push_str("\r\n");
        out.write_all(self.line.as_bytes())
    }
}
