//! The rows that list no part: rules, headings, totals and footers.

use super::Reader;
use crate::exchange::table::designators::are_designators;
use crate::exchange::table::fields::Field;
use crate::exchange::table::grid::Row;
use crate::exchange::table::remarks::quoted;
use crate::exchange::table::words;

impl Reader<'_> {
    /// What a row is, if it lists no part.
    pub(super) fn other_purpose(&mut self, row: &Row) -> Option<&'static str> {
        let columns = self.columns;
        let Some((first_column, first)) = row.filled().next() else { return Some("blank") };
        if row.is_rule() {
            return Some("a rule");
        }
        if self.is_bare_sum(row) {
            return Some("a totals row");
        }
        let is_uncounted = self.figure(row).is_none() && !are_designators(self.text(row, Field::Designators));
        if is_uncounted && row.number > self.last_counted_row && words::is_sign_off(first) {
            return Some("a footer");
        }
        let has = |field| !self.text(row, field).is_empty();
        let names = || Field::NAMING.iter().map(|field| self.text(row, *field)).filter(|text| !text.is_empty());
        let is_alone = row.filled().count() == 1;
        let is_placed = [Field::Level, Field::Item, Field::Parent].iter().any(|field| {
            has(*field)
                && !is_alone
                && !words::is_total(self.text(row, *field))
                && !words::is_sign_off(self.text(row, *field))
        });
        let is_designated = has(Field::Designators) && !words::is_total(self.text(row, Field::Designators));
        if !is_placed
            && !is_designated
            && row.filled().any(|(_, text)| words::is_total(text))
            && names().all(words::is_total)
        {
            return Some("a totals row");
        }
        let is_bare =
            row.filled().count() == 2 && !has(Field::Quantity) && !is_designated && names().all(|name| name == first);
        if (is_alone || is_bare) && words::mentions_not_mounted(first) {
            self.not_mounted_since = Some(row.number);
            let message = || format!("the parts below {} are left out", quoted(first));
            self.remarks.warn("not_mounted_section", row.number, message);
            return Some("the heading of parts that are not mounted");
        }
        let is_figure = |text: &str| text.contains(char::is_numeric) && !text.contains(char::is_alphabetic);
        if !is_placed && !is_designated && names().next().is_none() && row.filled().all(|(_, text)| is_figure(text)) {
            // It may as well be a part that has lost its number.
            let is_sum = |figure: f64| self.sums.iter().any(|sum| (sum - figure).abs() < 1e-6);
            if !self.figure(row).is_none_or(is_sum) {
                if row.number < self.last_counted_row {
                    return None;
                }
                let message = || "the quantity has no part, and is not the sum of those above it".to_owned();
                self.remarks.warn("total_differs", row.number, message);
            }
            return Some("a totals row");
        }
        if is_alone {
            let is_in = |field| columns.at(field) == Some(first_column);
            let is_counted = columns.has(Field::Quantity) || columns.has(Field::Designators);
            let is_code = first.contains(char::is_numeric) && !first.contains(' ');
            let is_naming = Field::NAMING.into_iter().any(is_in);
            let is_part = is_naming && (!is_counted || columns.headers.len() <= 2 && !first.contains(' '));
            if is_part || (is_code && (is_naming || is_in(Field::Designators))) {
                return None;
            }
            if let Some(since) = self.not_mounted_since.take().filter(|_| row.number < self.last_counted_row) {
                let message = || format!("{} is taken to end the parts not mounted, from row {since}", quoted(first));
                self.remarks.warn("section_ended", row.number, message);
            } else if is_naming || !is_counted || first.split_whitespace().next().is_some_and(are_designators) {
                self.remarks
                    .warn("heading", row.number, || format!("{} is taken as a heading, not a part", quoted(first)));
            }
            return Some("a heading or a note");
        }
        if has(Field::Quantity) || is_designated {
            return None;
        }
        if names().next().is_none() && !has(Field::Level) {
            if !columns.has(Field::Quantity) && !columns.has(Field::Designators) {
                self.remarks.warn("heading", row.number, || {
                    format!("{} has no part number or name, and is left out", quoted(first))
                });
            }
            return Some("neither a part nor a quantity");
        }
        if self.is_after_gap && row.number > self.last_counted_row {
            self.remarks.warn("heading", row.number, || format!("{} is taken as a note, not a part", quoted(first)));
            return Some("a note below the table");
        }
        None
    }

    /// A row with no part, and with the sum of the quantities above it or the count of their rows.
    fn is_bare_sum(&self, row: &Row) -> bool {
        let is_sum = |figure: f64| self.counted_rows > 1 && self.sums.iter().any(|sum| (sum - figure).abs() < 1e-6);
        let mut filled = row.filled();
        if let (Some((_, text)), None, false) = (filled.next(), filled.next(), self.columns.has(Field::Quantity)) {
            let is_among_wider_rows = self.columns.has(Field::Designators) && text.len() < 6;
            return is_among_wider_rows && text.bytes().all(|byte| byte.is_ascii_digit());
        }
        let is_unnamed = Field::NAMING.iter().all(|field| self.text(row, *field).is_empty())
            && self.text(row, Field::Footprint).is_empty();
        is_unnamed && !are_designators(self.text(row, Field::Designators)) && self.figure(row).is_some_and(is_sum)
    }
}
