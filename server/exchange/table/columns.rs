//! The meaning of each column.

use std::collections::BTreeMap;

use super::Rejection;
use super::doubts::Doubts;
use super::extras::Extras;
use super::fields::{Field, is_computed, is_of_a_usage, names_a_substitute};
use super::grid::{Grid, Row};
use super::header::{HEADER_SEARCH_ROWS, find_header, header_key, likeness, no_header, position_of};
use super::mapping::{self, Mapping, Reason};
use super::profile::Profile;
use super::remarks::{Remarks, quoted};
use super::settings::{Settings, invalid};
use super::vocabulary::{is_another_amount, may_identify, names_a_quantity, of_a_line};
use super::words::{is_among, key};
use crate::model::Unit;

/// The columns of Tenon's own tables that are read by name, or are worked out anew.
const OWN: &str = "totalquantity totalunit wholepieces alternates leaf use undecided note kind view namespace \
    definitionid usageids label shuo shuodesignator path state versionid productid makeorbuy";

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// It has a field and no other use.
    Mapped,
    Property,
    UsageNote,
    Substitute,
    Ignored,
}

pub struct Columns {
    pub header_row: u64,
    pub headers: Vec<String>,
    pub roles: Vec<Role>,
    /// Whether Tenon wrote the table.
    pub is_own: bool,
    /// Those besides the naming fields in which two parts of one name may differ.
    pub identifying: Vec<usize>,
    /// As in [`Mapping`], like the two that follow.
    pub stairs: Vec<usize>,
    pub batch: Option<usize>,
    pub has_lines_of_boms: bool,
    pub extras: Extras,
    keys: Vec<String>,
    fields: BTreeMap<Field, (usize, Reason)>,
}

/// A header such as "Mass (kg)" or "Price [EUR]" without its unit, and the unit.
pub fn split_unit(header: &str) -> (&str, Option<Unit>) {
    let split = header.strip_suffix([')', ']']).and_then(|rest| rest.rsplit_once(['(', '[']));
    match split.map(|(name, unit)| (name.trim(), Unit::named(unit))) {
        // "Reference(s)" is a plural, not a time.
        Some((name, unit)) if unit.symbol() != "s" && (unit.dimension().is_some() || unit.is_currency()) => {
            (name, Some(unit))
        }
        _ => (header, None),
    }
}

impl Columns {
    pub fn of(grid: &Grid, settings: &Settings, remarks: &mut Remarks) -> Result<Self, Rejection> {
        let (at, _) = find_header(grid, settings).ok_or_else(|| no_header(grid, settings))?;
        let (header, body) = (&grid.rows[at], &grid.rows[at + 1..]);
        let width = grid.rows[at..].iter().map(|row| row.entries.len()).max().unwrap_or(0);
        let is_missing =
            |text: &str| !text.is_empty() && position_of(header, text).is_none_or(|column| column >= width);
        let stated = settings.columns.iter().map(|(field, text)| (field.name(), text));
        let mut stated = stated.chain(settings.extras.iter().map(|(extra, text)| (extra.name(), text)));
        if let Some((field, text)) = stated.find(|(_, text)| is_missing(text)) {
            let fault = format!("is {}, which is no header in row {}", quoted(text), header.number);
            return Err(invalid(&format!("column[{field}]"), &fault));
        }
        for row in &grid.rows[..at] {
            remarks.skip(row.number, "above the header");
            if row.number <= HEADER_SEARCH_ROWS as u64
                && likeness(row, settings).is_some_and(|it| it.is_counted && it.usual > 1)
            {
                remarks
                    .warn("other_header", row.number, || "this looks like a header too; see `header_row`".to_owned());
            }
        }
        let keys: Vec<_> = (0..width).map(|column| header_key(header.text(column))).collect();
        let profiles: Vec<_> = (0..width).map(|column| Profile::of(body, column)).collect();
        let is_own = ["definitionid", "leaf"].iter().all(|own| keys.iter().any(|key| key == own));
        let Mapping { mut fields, stairs, batch, has_lines_of_boms } = mapping::map(header, &profiles, settings);
        fields.retain(|_, (_, reason)| !is_own || matches!(reason, Reason::Stated | Reason::Header));
        // Tenon's find numbers are no hierarchy, and a price list's other numbers are no quantities.
        fields.retain(|field, (_, reason)| match field {
            Field::Item if is_own => *reason == Reason::Stated,
            Field::Quantity if settings.is_price_list => matches!(reason, Reason::Stated | Reason::Header),
            _ => true,
        });
        let mut columns = Self {
            header_row: header.number,
            headers: header.entries.iter().map(|entry| entry.text.to_string()).collect(),
            roles: Vec::new(),
            identifying: Vec::new(),
            extras: Extras::default(),
            is_own,
            stairs,
            batch,
            has_lines_of_boms,
            keys,
            fields,
        };
        columns.roles = (0..width).map(|column| columns.role(column, settings)).collect();
        let tells_apart = |column: &usize| {
            let (profile, is_mapped) = (
                &profiles[*column],
                columns.at(Field::Footprint) == Some(*column) || columns.field_of(*column).is_none(),
            );
            is_mapped
                && columns.roles[*column] == Role::Property
                && may_identify(header.text(*column))
                && !profile.is_counter()
                && profile.designators < 0.9
        };
        columns.identifying = (0..width).filter(tells_apart).collect();
        columns.extras = Extras::find(header, &profiles, &columns, settings);
        columns.extras.doubt(header, &profiles, settings, remarks);
        if !settings.is_price_list {
            Doubts { columns: &columns, header, profiles: &profiles, settings }.raise(body, remarks)?;
        }
        Ok(columns)
    }

    pub fn field_of(&self, column: usize) -> Option<Field> {
        self.fields.iter().find(|(_, (at, _))| *at == column).map(|(field, _)| *field)
    }

    pub fn is_by_words(&self, field: Field) -> bool {
        self.fields.get(&field).is_some_and(|(_, reason)| matches!(reason, Reason::Words | Reason::LastResort))
    }

    fn role(&self, column: usize, settings: &Settings) -> Role {
        let key = &self.keys[column];
        let header = self.headers.get(column).map_or("", String::as_str);
        match self.field_of(column) {
            Some(Field::Substitutes) => Role::Substitute,
            Some(Field::Mpn | Field::SupplierNumber | Field::Value | Field::Footprint) => Role::Property,
            Some(Field::Name | Field::Description)
                if self.field_of(column).is_some_and(|field| self.is_by_words(field)) =>
            {
                Role::Property
            }
            Some(_) => Role::Mapped,
            None if self.stairs.contains(&column) || self.batch == Some(column) => Role::Mapped,
            None if self.has_lines_of_boms && of_a_line(header).is_none() => Role::Ignored,
            None if !self.is_own
                && names_a_quantity(header)
                && is_another_amount(header)
                && Field::of_header(key).is_some() =>
            {
                Role::Ignored
            }
            None if self.is_own && is_among(key, OWN) => Role::Mapped,
            None if names_a_substitute(key) && !settings.maps(Field::Substitutes) => Role::Substitute,
            None if is_computed(key) => Role::Ignored,
            None if is_of_a_usage(key) => Role::UsageNote,
            None => match Field::of_header(key) {
                Some((Field::Quantity | Field::Designators | Field::Level | Field::Item | Field::Parent, _)) => {
                    Role::UsageNote
                }
                _ => Role::Property,
            },
        }
    }

    pub fn at(&self, field: Field) -> Option<usize> {
        self.fields.get(&field).map(|(column, _)| *column)
    }

    pub fn has(&self, field: Field) -> bool {
        self.fields.contains_key(&field)
    }

    pub fn text<'r>(&self, row: &'r Row, field: Field) -> &'r str {
        self.at(field).map_or("", |column| row.text(column))
    }

    /// The cell under a header that is no field, given by its key.
    pub fn under<'r>(&self, row: &'r Row, key: &str) -> &'r str {
        self.keys.iter().position(|each| each == key).map_or("", |column| row.text(column))
    }

    /// Like [`Self::under`], for a column that means something only in Tenon's own tables.
    pub fn own<'r>(&self, row: &'r Row, key: &str) -> &'r str {
        if self.is_own { self.under(row, key) } else { "" }
    }

    /// Never blank, and short enough to name a property.
    pub fn header(&self, column: usize) -> String {
        match self.headers.get(column).filter(|header| !header.is_empty()) {
            Some(header) => header.chars().take(100).map(|each| if each.is_control() { ' ' } else { each }).collect(),
            None => format!("column {}", column + 1),
        }
    }

    pub fn is_repeated_in(&self, row: &Row) -> bool {
        self.fields.values().all(|(column, _)| {
            row.text(*column).eq_ignore_ascii_case(self.headers.get(*column).map_or("", String::as_str))
        })
    }

    /// The name of each field, its column, and why it has that.
    fn all_mapped(&self) -> impl Iterator<Item = (String, usize, &'static str)> {
        let fields =
            self.fields.iter().map(|(field, (column, reason))| (field.name().to_owned(), *column, reason.text()));
        fields.chain(
            self.extras.columns.iter().map(|(extra, column)| (extra.name().to_owned(), *column, "by its header")),
        )
    }

    pub fn mapping(&self) -> BTreeMap<String, String> {
        let whole = |column: usize| self.headers.get(column).filter(|header| !header.is_empty()).cloned();
        self.all_mapped()
            .map(|(field, column, _)| (field, whole(column).unwrap_or_else(|| self.header(column))))
            .collect()
    }

    pub fn reasons(&self) -> BTreeMap<String, String> {
        self.all_mapped().map(|(field, _, reason)| (field, reason.to_owned())).collect()
    }

    /// Under which name a column is kept as a property, and whether a number with a unit in it is a quantity.
    pub fn property(&self, column: usize) -> (String, bool) {
        let header = self.header(column);
        if let Some(name) = header.strip_prefix("property.").filter(|name| self.is_own && !name.is_empty()) {
            return (name.trim().to_owned(), true);
        }
        let (name, unit) = split_unit(&header);
        let is_measure = unit.is_some() || is_among(&key(name), "mass weight masse gewicht volume area");
        (if is_measure { name.to_lowercase() } else { header }, is_measure)
    }

    /// How many cells each column that is left out has.
    pub fn ignored(&self, grid: &Grid) -> BTreeMap<String, u64> {
        let body = &grid.rows[self.header_row as usize..];
        let count = |column| body.iter().filter(|row| !row.text(column).is_empty()).count() as u64;
        let ignored = (0..self.roles.len()).filter(|column| self.roles[*column] == Role::Ignored);
        ignored.map(|column| (self.header(column), count(column))).filter(|(_, count)| *count > 0).collect()
    }
}
