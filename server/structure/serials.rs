//! A run of serial numbers, such as SN090 to SN109.

use crate::model::{Serials, natural_key};

/// Their last figures count up.
#[derive(Debug, Clone)]
pub struct SerialRange {
    before: String,
    after: String,
    width: usize,
    pub first: i64,
    pub last: i64,
}

/// What is before the last run of digits, that run, and the rest.
fn split(serial: &str) -> Option<(&str, &str, &str)> {
    let head = serial.trim_end_matches(|each: char| !each.is_ascii_digit());
    let before = head.trim_end_matches(|each: char| each.is_ascii_digit());
    Some((before, &head[before.len()..], &serial[head.len()..]))
        .filter(|(_, digits, _)| (1..=18).contains(&digits.len()))
}

impl SerialRange {
    /// The error says what is wrong with `last`.
    pub fn new(first: &str, last: &str) -> Result<Self, String> {
        let unlike = || format!("must differ from the serial {first} only in its last number, as SN109 does from SN90");
        let ((before, start, after), (other_before, end, other_after)) =
            split(first).zip(split(last)).ok_or_else(unlike)?;
        if natural_key(before) != natural_key(other_before) || natural_key(after) != natural_key(other_after) {
            return Err(unlike());
        }
        let [low, high] = [start, end].map(|digits| digits.parse().unwrap_or_default());
        let range =
            Self { before: before.to_owned(), after: after.to_owned(), width: start.len(), first: low, last: high };
        if low <= high { Ok(range) } else { Err(format!("is before the serial {first}")) }
    }

    pub fn serial(&self, number: i64) -> String {
        format!("{}{number:0width$}{}", self.before, self.after, width = self.width)
    }

    pub fn between(&self, first: i64, last: i64) -> Self {
        Self { first, last, ..self.clone() }
    }

    /// The first number for which `holds`, which then holds for all later ones; or the one after the last.
    fn first_where(&self, holds: impl Fn(Vec<u8>) -> bool) -> i64 {
        let (mut low, mut high) = (self.first, self.last + 1);
        while low < high {
            let middle = low + (high - low) / 2;
            if holds(natural_key(&self.serial(middle))) { high = middle } else { low = middle + 1 }
        }
        low
    }

    /// Its beginning, up to where one of `ranges` begins or ends; and the rest, if there is any.
    pub fn split_by<'r>(&self, ranges: impl IntoIterator<Item = &'r Serials>) -> (Self, Option<Self>) {
        let mut next = self.last + 1;
        for Serials { start, end } in ranges {
            let begins = start.as_deref().map(natural_key).map(|start| self.first_where(|key| key >= start));
            let has_ended = end.as_deref().map(natural_key).map(|end| self.first_where(|key| key > end));
            next = begins.into_iter().chain(has_ended).filter(|number| *number > self.first).fold(next, i64::min);
        }
        (self.between(self.first, next - 1), (next <= self.last).then(|| self.between(next, self.last)))
    }
}
