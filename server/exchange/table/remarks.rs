//! What the reading of a table has to tell.

use std::collections::BTreeMap;

use super::Rejection;
use crate::exchange::Warnings;
use crate::model::{Place, Violation, rules};

#[derive(Default)]
pub struct Remarks {
    pub warnings: Warnings,
    /// Rows that cannot be read. They refuse the file, unless the user asked to skip them.
    pub faults: Vec<Violation>,
    /// The reason, by row.
    pub skipped: BTreeMap<u64, String>,
}

impl Remarks {
    pub fn skip(&mut self, row: u64, reason: impl Into<String>) {
        self.skipped.entry(row).or_insert_with(|| reason.into());
    }

    pub fn warn(&mut self, code: &'static str, row: u64, message: impl FnOnce() -> String) {
        self.warnings.add(code, Some(row), || format!("Row {row}: {}.", message()));
    }

    pub fn fault(&mut self, violation: Violation) {
        let row = violation.place.line.unwrap_or_default();
        self.warnings.add("skipped", Some(row), || format!("Skipped: {}", violation.message));
        self.skip(row, violation.message.clone());
        self.faults.push(violation);
    }
}

/// `column` counts from 0.
pub fn violation(row: u64, column: Option<usize>, message: impl Into<String>) -> Violation {
    let place = Place { line: Some(row), column: column.map(|column| column as u64 + 1), ..Place::default() };
    Violation::new(&rules::VALUE, message.into(), place)
}

/// For a fault that leaves the meaning of other rows in doubt, so that skipping the row is no remedy.
pub fn refusal(row: u64, column: Option<usize>, message: impl Into<String>) -> Rejection {
    Rejection::Rules(vec![violation(row, column, message)])
}

/// A cell's text, short enough for a message.
pub fn quoted(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("'{}...'", &text[..end]),
        None => format!("'{text}'"),
    }
}
