//! A row's find number, scrap and set-up quantity.

use super::Builder;
use crate::exchange::table::extras::Extra;
use crate::exchange::table::fields::Field;
use crate::exchange::table::grid::{Entry, Row};
use crate::exchange::table::hierarchy::Layout;
use crate::exchange::table::money::plain_number;
use crate::exchange::table::remarks::quoted;
use crate::exchange::table::{numbers, words};
use crate::model::{MAX_IDENTIFIER_LENGTH, Measure, Number, Quantity, Unit, Usage};

impl Builder<'_> {
    pub(super) fn add_allowances(&mut self, usage: &mut Usage, row: &Row, layout: Layout) {
        usage.find_number = self.find_number(row, layout);
        let unit =
            usage.quantity.as_ref().and_then(Quantity::measure).map_or(Unit::EACH, |measure| measure.unit.clone());
        let mut read = |extra: Extra, read: &dyn Fn(&Entry, &str) -> Result<Measure, String>| {
            self.columns.extras.text(row, extra)?;
            let column = self.columns.extras.columns[&extra];
            let header = self.columns.header(column);
            let warn = |why| {
                self.remarks
                    .warn("allowance_unreadable", row.number, || format!("{header}: {why}, so no order adds it"))
            };
            read(&row.entries[column], &header).map_err(warn).ok().filter(|measure| measure.value.is_positive())
        };
        usage.scrap =
            read(Extra::Scrap, &|entry, header| scrap(entry, header).map(Measure::each)).map(|share| share.value);
        let setup = |entry: &Entry, _: &str| {
            numbers::measure(entry, None).map(|(value, own)| Measure { value, unit: own.unwrap_or(unit.clone()) })
        };
        usage.setup_quantity = read(Extra::Setup, &setup).map(Quantity::Measured);
    }

    /// Of item 1.2.3 it is 3, which is what the drawing of 1.2 shows wherever that is used.
    fn find_number(&self, row: &Row, layout: Layout) -> Option<String> {
        let item = self.columns.text(row, Field::Item);
        let item = if layout == Layout::Dotted {
            item.rsplit(['.', ',', '-']).find(|step| !step.trim_matches('0').is_empty())
        } else {
            Some(item)
        };
        let found = self.columns.extras.text(row, Extra::FindNumber).or(item);
        found.filter(|text| !words::is_placeholder(text) && text.len() <= MAX_IDENTIFIER_LENGTH).map(str::to_owned)
    }
}

/// `2%`, or 2 under a header that says percent. Else it is the share itself.
fn scrap(entry: &Entry, header: &str) -> Result<Number, String> {
    let is_percent = entry.text.ends_with('%') || header.contains('%') || words::key(header) == "attrition";
    let figure = plain_number(&Entry { holds: entry.holds, ..Entry::of(entry.text.trim_end_matches('%')) }, None)?;
    let share = if is_percent { figure.over(&Number::whole(100)).ok() } else { Some(figure) };
    share
        .filter(|share| *share < Number::ONE && share.is_storable())
        .ok_or_else(|| format!("{} is no share such as 0.02 or 2%", quoted(&entry.text)))
}
