//! Finds the header, and gives each column its meaning.

use std::collections::BTreeMap;

use super::fields::{Field, is_computed, is_of_a_usage, names_a_substitute};
use super::grid::{Grid, Row};
use super::remarks::{Remarks, quoted};
use super::settings::{Settings, invalid};
use super::words::{is_among, key};
use super::{Rejection, unreadable};
use crate::model::Unit;

pub const HEADER_SEARCH_ROWS: usize = 100;

/// The columns of Tenon's own tables that are read by name, or are worked out anew.
const OWN: &str = "totalquantity totalunit wholepieces alternates leaf use undecided note kind view namespace \
    definitionid usageids label shuo shuodesignator path";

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
    keys: Vec<String>,
    fields: BTreeMap<Field, usize>,
}

/// A header such as "Mass (kg)" or "Price [EUR]" without its unit, and the unit.
pub fn split_unit(header: &str) -> (&str, Option<Unit>) {
    let split = header.strip_suffix([')', ']']).and_then(|rest| rest.rsplit_once(['(', '[']));
    let is_currency =
        |unit: &Unit| unit.symbol().len() == 3 && unit.symbol().bytes().all(|byte| byte.is_ascii_uppercase());
    match split.map(|(name, unit)| (name.trim(), Unit::named(unit))) {
        // "Reference(s)" is a plural, not a time.
        Some((name, unit)) if unit.symbol() != "s" && (unit.dimension().is_some() || is_currency(&unit)) => {
            (name, Some(unit))
        }
        _ => (header, None),
    }
}

fn header_key(header: &str) -> String {
    let key = key(split_unit(header).0);
    // A header that is written as a comment.
    key.strip_prefix('#').filter(|rest| !rest.is_empty()).unwrap_or(&key).to_owned()
}

fn position_of(row: &Row, header: &str) -> Option<usize> {
    let exact = row.filled().find(|(_, text)| *text == header);
    let wanted = key(header);
    exact.or_else(|| row.filled().find(|(_, text)| !wanted.is_empty() && key(text) == wanted)).map(|(column, _)| column)
}

/// The fields of a row, if it is taken as the header.
fn recognise(row: &Row, settings: &Settings) -> BTreeMap<Field, usize> {
    let stated = settings.columns.iter().filter_map(|(field, header)| Some((*field, position_of(row, header)?)));
    let mut fields: BTreeMap<_, _> = stated.collect();
    let free = row.filled().filter(|(column, _)| !fields.values().any(|taken| taken == column));
    let mut known: Vec<_> =
        free.filter_map(|(column, text)| Some((Field::of_header(&header_key(text))?, column))).collect();
    known.sort_unstable();
    for ((field, _), column) in known.into_iter().filter(|((field, _), _)| !settings.maps(*field)) {
        fields.entry(field).or_insert(column);
    }
    fields
}

fn score(row: &Row, settings: &Settings) -> Option<usize> {
    let fields = recognise(row, settings);
    let has = |wanted: &[Field]| wanted.iter().any(|field| fields.contains_key(field));
    let is_counted = has(&[Field::Quantity, Field::Designators]);
    let is_named = has(&Field::NAMING) || (is_counted && has(&[Field::Item, Field::Footprint]));
    let is_header = is_named && (fields.len() > 1 || has(&[Field::Number, Field::Mpn]) || !settings.columns.is_empty());
    // What counts parts outweighs any title block.
    is_header.then_some(fields.len() + if is_counted { 100 } else { 0 })
}

/// The position of the row that is most like a header, and how much so.
pub fn find_header(grid: &Grid, settings: &Settings) -> Option<(usize, usize)> {
    let rows = grid.rows.iter().enumerate();
    let wanted = |row: &Row| settings.header_row.map_or(row.number <= HEADER_SEARCH_ROWS as u64, |it| it == row.number);
    let scores = rows.filter(|(_, row)| wanted(row)).filter_map(|(at, row)| Some((at, score(row, settings)?)));
    scores.rev().max_by_key(|(_, score)| *score)
}

fn no_header(grid: &Grid, settings: &Settings) -> Rejection {
    let rows =
        grid.rows.iter().take(HEADER_SEARCH_ROWS).filter(|row| settings.header_row.is_none_or(|it| it == row.number));
    let Some(widest) = rows.rev().max_by_key(|row| row.filled().count()).filter(|row| row.filled().count() > 0) else {
        return unreadable("unknown_format", "This is neither a STEP Part 21 file nor a table: it has no header row.");
    };
    let seen: Vec<_> = widest.filled().take(12).map(|(_, text)| quoted(text)).collect();
    let message = format!(
        "This is neither a STEP Part 21 file nor a table with a known header, such as Part Number and Quantity. \
         Row {} has {}. If that is the header, map it with `column[number]` and `column[quantity]`.",
        widest.number,
        seen.join(", ")
    );
    unreadable("unknown_format", message)
}

impl Columns {
    pub fn of(grid: &Grid, settings: &Settings, remarks: &mut Remarks) -> Result<Self, Rejection> {
        let (at, _) = find_header(grid, settings).ok_or_else(|| no_header(grid, settings))?;
        let (header, body) = (&grid.rows[at], &grid.rows[at + 1..]);
        let is_missing = |text: &str| !text.is_empty() && position_of(header, text).is_none();
        if let Some((field, text)) = settings.columns.iter().find(|(_, text)| is_missing(text)) {
            let fault = format!("is {}, which is no header in row {}", quoted(text), header.number);
            return Err(invalid(&format!("column[{}]", field.name()), &fault));
        }
        for row in &grid.rows[..at] {
            remarks.skip(row.number, "above the header");
            if row.number <= HEADER_SEARCH_ROWS as u64 && score(row, settings).is_some_and(|score| score > 100) {
                remarks
                    .warn("other_header", row.number, || "this looks like a header too; see `header_row`".to_owned());
            }
        }
        let width = grid.rows[at..].iter().map(|row| row.entries.len()).max().unwrap_or(0);
        let keys: Vec<_> = (0..width).map(|column| header_key(header.text(column))).collect();
        let mut columns = Self {
            header_row: header.number,
            headers: header.entries.iter().map(|entry| entry.text.to_string()).collect(),
            roles: Vec::new(),
            is_own: ["definitionid", "leaf"].iter().all(|own| keys.iter().any(|key| key == own)),
            keys,
            fields: recognise(header, settings),
        };
        columns.reconsider(body, settings);
        columns.roles = (0..width).map(|column| columns.role(column, settings)).collect();
        columns.check_quantity(body, settings, remarks)?;
        Ok(columns)
    }

    /// Some headers mean different things in different tables.
    fn reconsider(&mut self, body: &[Row], settings: &Settings) {
        let guessed = |this: &Self, field| this.at(field).filter(|_| !settings.maps(field));
        let is_board = self.has(Field::Designators) || self.has(Field::Footprint);
        if guessed(self, Field::Value).is_some_and(|column| self.keys[column] == "comment" && !is_board) {
            self.fields.remove(&Field::Value);
        }
        // On a board, "Assembly" is a way of mounting or a variant.
        let is_variant = |column: usize| self.keys[column] == "assembly" && self.has(Field::Footprint);
        if guessed(self, Field::Parent).is_some_and(is_variant) && !self.has(Field::Child) {
            self.fields.remove(&Field::Parent);
        }
        if self.has(Field::Number) || self.has(Field::Mpn) || settings.maps(Field::Number) {
            return;
        }
        let is_position = |text: &str| {
            text.split(['.', ',']).all(|step| step.len() < 5 && step.bytes().all(|byte| byte.is_ascii_digit()))
        };
        if let Some(column) = guessed(self, Field::Item) {
            let texts = body.iter().map(|row| row.text(column)).filter(|text| !text.is_empty());
            let balance: i64 = texts.map(|text| if is_position(text) { 1 } else { -1 }).sum();
            if balance < 0 || !(is_board || Field::NAMING.iter().any(|field| self.has(*field))) {
                self.fields.remove(&Field::Item);
                self.fields.insert(Field::Number, column);
                return;
            }
        }
        // Beside a name, "Part ID" or "Component" is the number, unless it is the key of a database.
        let is_key = |column| self.has(Field::Name) && body.iter().all(|row| is_position(row.text(column)));
        if let Some(column) = self.at(Field::Child).filter(|column| !is_key(*column)) {
            self.fields.insert(Field::Number, column);
        }
    }

    fn role(&self, column: usize, settings: &Settings) -> Role {
        let key = &self.keys[column];
        match self.fields.iter().find(|(_, at)| **at == column).map(|(field, _)| field) {
            Some(Field::Substitutes) => Role::Substitute,
            Some(Field::Mpn | Field::SupplierNumber | Field::Value | Field::Footprint) => Role::Property,
            Some(_) => Role::Mapped,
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

    /// The wrong column, or none, would give quantities that look right.
    fn check_quantity(&self, body: &[Row], settings: &Settings, remarks: &mut Remarks) -> Result<(), Rejection> {
        let ambiguous = |why: String| {
            let remedy = "Name the quantity with `column[quantity]`, or leave that empty if the table has none.";
            Err(unreadable("ambiguous_table", format!("In row {}, {why}. {remedy}", self.header_row)))
        };
        let shown = |column: usize| format!("{} (column {})", quoted(&self.header(column)), column + 1);
        let mut all = 0..self.keys.len();
        match self.at(Field::Quantity) {
            _ if settings.maps(Field::Quantity) => {}
            Some(chosen) => {
                let is_rival = |column: &usize| {
                    matches!(Field::of_header(&self.keys[*column]), Some((Field::Quantity, _)))
                        && !is_among(&self.keys[*column], "itemqty amount count pcs stück stk")
                        && body.iter().any(|row| ![row.text(chosen), ""].contains(&row.text(*column)))
                };
                if let Some(rival) = all.filter(|column| *column != chosen).find(is_rival) {
                    return ambiguous(format!("both {} and {} may be the quantity", shown(chosen), shown(rival)));
                }
            }
            None => {
                let is_numeric = |column: &usize| {
                    let texts = body.iter().map(|row| row.text(*column)).filter(|text| !text.is_empty());
                    let balance = texts.map(|text| if text.starts_with(char::is_numeric) { 1 } else { -1 });
                    !self.fields.values().any(|at| at == column) && balance.sum::<i64>() > 0
                };
                if let Some(column) = all.find(is_numeric).filter(|_| !self.has(Field::Designators)) {
                    return ambiguous(format!("no header says quantity, but {} holds numbers", shown(column)));
                }
                let message = || "there is no quantity column, so a row counts its designators, or else 1".to_owned();
                remarks.warn("no_quantity_column", self.header_row, message);
            }
        }
        Ok(())
    }

    pub fn at(&self, field: Field) -> Option<usize> {
        self.fields.get(&field).copied()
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
        self.fields.values().all(|column| row.text(*column).eq_ignore_ascii_case(&self.headers[*column]))
    }

    pub fn mapping(&self) -> BTreeMap<String, String> {
        self.fields.iter().map(|(field, column)| (field.name().to_owned(), self.headers[*column].clone())).collect()
    }

    /// How many cells each column that is left out has.
    pub fn ignored(&self, grid: &Grid) -> BTreeMap<String, u64> {
        let body = &grid.rows[self.header_row as usize..];
        let count = |column| body.iter().filter(|row| !row.text(column).is_empty()).count() as u64;
        let ignored = (0..self.roles.len()).filter(|column| self.roles[*column] == Role::Ignored);
        ignored.map(|column| (self.header(column), count(column))).filter(|(_, count)| *count > 0).collect()
    }
}
