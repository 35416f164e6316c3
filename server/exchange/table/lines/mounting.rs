//! The rows whose parts are left out: not mounted, or no part of the bill of materials.

use super::Reader;
use crate::exchange::table::columns::Role;
use crate::exchange::table::designators::{self, are_designators};
use crate::exchange::table::fields::Field;
use crate::exchange::table::grid::Row;
use crate::exchange::table::remarks::{quoted, violation};
use crate::exchange::table::words;
use crate::model::Violation;

impl Reader<'_> {
    pub(super) fn reason_to_leave_out(&mut self, row: &Row) -> Result<Option<String>, Box<Violation>> {
        let columns = self.columns;
        let has_surplus = |width| {
            row.entries.len() > width
                || row.filled().any(|(at, _)| at >= columns.headers.len() && columns.field_of(at).is_none())
        };
        if self.width.is_some_and(has_surplus) {
            let message = "the row has more cells than the header; a cell that holds the separator needs quotes";
            return Err(Box::new(violation(row.number, Some(columns.headers.len()), message)));
        }
        if let Some(since) = self.not_mounted_since {
            return Ok(Some(format!("not mounted, by the heading in row {since}")));
        }
        for (field, means_mounted) in [(Field::NotMounted, false), (Field::Mounted, true)] {
            let text = self.text(row, field);
            let is_mounted = match words::mounting(text, means_mounted) {
                Some(is_mounted) => is_mounted,
                None if field == Field::NotMounted && !self.unmounted_places(row).is_empty() => true,
                None => return Err(self.fault(row, field, &format!("{} is neither yes nor no", quoted(text)))),
            };
            if !is_mounted {
                return Ok(Some("not mounted".to_owned()));
            }
        }
        if columns.is_own {
            let is_counted_twice = !columns.has(Field::Level) && words::flag(columns.own(row, "leaf")) == Some(false);
            return Ok(
                is_counted_twice.then(|| "a sub-assembly in a flat list, whose parts have their own rows".to_owned())
            );
        }
        let is_marked =
            [Field::Value, Field::Quantity].iter().any(|it| words::mentions_not_mounted(self.text(row, *it)))
                || [Field::Number, Field::Mpn, Field::Name].iter().any(|it| words::is_not_mounted(self.text(row, *it)));
        if is_marked || self.says_not_mounted(row) {
            return Ok(Some("not mounted".to_owned()));
        }
        let excluded = columns.under(row, "excludefrombom");
        if columns.under(row, "bomstructure").eq_ignore_ascii_case("reference")
            || (!excluded.is_empty() && words::flag(excluded) != Some(false))
        {
            return Ok(Some("marked as no part of the bill of materials".to_owned()));
        }
        let value = Some(self.text(row, Field::Value)).filter(|value| words::may_be_not_mounted(value));
        if let Some(mark) = value.or_else(|| {
            row.filled().map(|(_, text)| text).find(|text| text.len() < 80 && words::mentions_not_mounted(text))
        }) {
            let message = || {
                format!(
                    "{} may mean that the part is not mounted, but it is counted; `column[not_mounted]` names a column that says so",
                    quoted(mark)
                )
            };
            self.remarks.warn("maybe_not_mounted", row.number, message);
        }
        Ok(None)
    }

    /// The designators that a column of parts that are not mounted lists, in place of saying yes.
    pub(super) fn unmounted_places(&self, row: &Row) -> Vec<String> {
        let text = self.text(row, Field::NotMounted);
        let is_list =
            are_designators(text) && words::mounting(text, false).is_none() && self.columns.has(Field::Designators);
        if is_list { designators::parse(text, None).unwrap_or_default() } else { Vec::new() }
    }

    /// A cell that says nothing else. An abbreviation counts only as a note: elsewhere it may be one variant's.
    fn says_not_mounted(&self, row: &Row) -> bool {
        let is_note = |column: usize| {
            let about = "config configuration option options status assembly populate population variant";
            self.columns.roles[column] == Role::UsageNote
                || self.columns.field_of(column) == Some(Field::Description)
                || words::is_among(&words::key(&self.columns.header(column)), about)
        };
        row.filled().any(|(column, text)| {
            text.len() < 30
                && words::is_not_mounted(text)
                && (words::key(text).len() > 5 || is_note(column))
                && self.columns.field_of(column) != Some(Field::Parent)
        })
    }
}
