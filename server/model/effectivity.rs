//! When a usage applies: by date, serial number or lot (ISO 10303-44 clause 6).

use std::fmt;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::rules;
use super::{Field, FieldError, Id, Identity, Kind, Quantity, Record, Records, Visit, visit_words};

/// A calendar day of the years 1 to 9999.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, ToSchema)]
#[serde(try_from = "String", into = "String")]
#[schema(value_type = String, format = Date)]
pub struct Day(pub jiff::civil::Date);

impl Day {
    pub const FIRST: Self = Self(jiff::civil::date(1, 1, 1));
}

impl TryFrom<String> for Day {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        // The parser alone would also take a time of day, and drop it.
        let day = text.parse().ok().map(Self).filter(|day| *day >= Self::FIRST && day.to_string() == text);
        day.ok_or_else(|| format!("'{}' is not a day such as 2025-06-30", text.chars().take(40).collect::<String>()))
    }
}

impl From<Day> for String {
    fn from(day: Day) -> Self {
        day.to_string()
    }
}

impl fmt::Display for Day {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(out)
    }
}

/// Serial numbers compare by this key, so that SN9 is before SN10. `natural_key` in the database agrees.
pub fn natural_key(serial: &str) -> Vec<u8> {
    crate::budget::checkpoint();
    let mut key = Vec::with_capacity(serial.len() + 4);
    for run in serial.as_bytes().chunk_by(|first, second| first.is_ascii_digit() == second.is_ascii_digit()) {
        if run[0].is_ascii_digit() {
            let digits = &run[run.iter().take_while(|digit| **digit == b'0').count()..];
            let mut length = itoa::Buffer::new();
            let length = length.format(digits.len());
            key.extend(b"000".iter().skip(length.len()).chain(length.as_bytes()).chain(digits));
        } else {
            key.extend(run.iter().map(u8::to_ascii_uppercase));
        }
    }
    key
}

/// Both ends are included, and a missing one is open.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Dates {
    #[schema(inline)]
    pub start: Option<Day>,
    #[schema(inline)]
    pub end: Option<Day>,
}

/// Both ends are included, and a missing one is open. SN9 is before SN10.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Serials {
    pub start: Option<String>,
    pub end: Option<String>,
}

#[derive(Debug, Clone, Default, PartialEq, Eq, Hash, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Lot {
    pub number: String,
    pub size: Option<Quantity>,
}

/// Limits a usage to a configuration, to one kind of range, or to both.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Effectivity {
    pub usage_id: Id,
    /// Assigned when absent.
    #[schema(required = false)]
    pub number: String,
    #[serde(default)]
    pub name: String,
    pub description: Option<String>,
    /// Without one it is a general validity.
    pub configuration_design_id: Option<Id>,
    pub dates: Option<Dates>,
    pub serials: Option<Serials>,
    pub lot: Option<Lot>,
}

impl Effectivity {
    pub fn has_valid_range(&self) -> bool {
        let kinds =
            usize::from(self.dates.is_some()) + usize::from(self.serials.is_some()) + usize::from(self.lot.is_some());
        let size = self.lot.as_ref().and_then(|lot| lot.size.as_ref()?.measure());
        kinds <= 1
            && !matches!(&self.dates, Some(Dates { start: Some(start), end: Some(end) }) if start > end)
            && !matches!(&self.serials, Some(Serials { start: Some(start), end: Some(end) }) if natural_key(start) > natural_key(end))
            && size.is_none_or(|size| size.value.is_positive())
    }

    /// Such as `SALOON-D, serials SN1 to SN9`.
    pub fn spell_out(&self, records: &Records) -> String {
        fn span(what: &str, start: &Option<impl fmt::Display>, end: &Option<impl fmt::Display>) -> String {
            match (start, end) {
                (Some(start), Some(end)) => format!("{what} {start} to {end}"),
                (Some(start), None) => format!("{what} from {start}"),
                (None, Some(end)) => format!("{what} up to {end}"),
                (None, None) => format!("all {what}"),
            }
        }
        let parts = [
            records.item_of(self).map(|(_, item)| item.number.clone()),
            self.dates.as_ref().map(|dates| span("dates", &dates.start, &dates.end)),
            self.serials.as_ref().map(|serials| span("serials", &serials.start, &serials.end)),
            self.lot.as_ref().map(|lot| format!("lot {}", lot.number)),
        ];
        parts
            .into_iter()
            .flatten()
            .reduce(|first, second| format!("{first}, {second}"))
            .unwrap_or_else(|| "always".to_owned())
    }
}

impl Record for Effectivity {
    fn fields(&mut self, visit: &mut Visit<'_>) {
        visit("usage_id", Field::Reference(Kind::Usage, &mut self.usage_id));
        visit("number", Field::Identifier(&mut self.number));
        visit_words(&mut self.name, &mut self.description, visit);
        visit(
            "configuration_design_id",
            Field::OptionalReference(Kind::ConfigurationDesign, &mut self.configuration_design_id),
        );

        // The ranges are objects in JSON and plain columns in SQL. One with no ends limits nothing, and is none.
        let (mut dates, mut serials) = (self.dates.take().unwrap_or_default(), self.serials.take().unwrap_or_default());
        let (mut lot_number, mut lot_size) = self.lot.take().map_or((None, None), |lot| (Some(lot.number), lot.size));
        let had_lot = lot_number.is_some();
        visit("start_date", Field::Day(&mut dates.start));
        visit("end_date", Field::Day(&mut dates.end));
        visit("start_serial", Field::OptionalIdentifier(&mut serials.start));
        visit("end_serial", Field::OptionalIdentifier(&mut serials.end));
        visit("lot_number", Field::OptionalIdentifier(&mut lot_number));
        visit("lot_size", Field::Quantity(&mut lot_size));
        self.dates = Some(dates).filter(|dates| *dates != Dates::default());
        self.serials = Some(serials).filter(|serials| *serials != Serials::default());
        self.lot =
            (had_lot || lot_number.is_some()).then(|| Lot { number: lot_number.unwrap_or_default(), size: lot_size });
    }

    fn describe(&self, records: &Records) -> String {
        format!(
            "effectivity '{}' ({}) of {}",
            self.number,
            self.spell_out(records),
            records.describe(Kind::Usage, self.usage_id)
        )
    }

    fn identity(&self) -> Identity {
        (
            &["configuration_design_id", "usage_id", "number"],
            self.configuration_design_id.map(|_| &rules::EFFECTIVITY_UNIQUE),
        )
    }

    fn complete(&mut self) -> Result<(), FieldError> {
        match &self.lot {
            Some(lot) if lot.number.is_empty() => Err(FieldError::new("lot.number", "must not be blank")),
            _ => Ok(()),
        }
    }
}
