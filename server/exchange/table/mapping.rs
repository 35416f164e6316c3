//! Gives each field its column, by the headers and the cells together.

use std::collections::BTreeMap;

use super::fields::Field;
use super::grid::Row;
use super::header::{header_key, meaning, position_of};
use super::profile::Profile;
use super::settings::Settings;
use super::vocabulary::{self, is_another_amount, names_a_quantity, of_a_line};
use super::words::is_among;

/// How many numeric columns are tried as each other's factors.
const MAX_FACTORS: usize = 12;
/// The headers under which an ERP system names the product of a BOM, the surest first.
const OWNERS_OF_LINES: &str = "item itemcode artikel article articolo artículo producto product producttmplid \
    producttmplidid producttmplidname productid producttemplate id";

#[derive(Clone, Copy, PartialEq)]
pub enum Reason {
    Stated,
    Header,
    Words,
    LastResort,
    Cells(&'static str),
}

impl Reason {
    pub fn text(self) -> &'static str {
        match self {
            Self::Stated => "it was named in `column`",
            Self::Header => "its header is a usual one for this",
            Self::Words => "the words of its header suggest it, and its cells fit",
            Self::LastResort => "its texts tell apart the rows that no other column names",
            Self::Cells(why) => why,
        }
    }
}

#[derive(Default)]
pub struct Mapping {
    pub fields: BTreeMap<Field, (usize, Reason)>,
    /// The columns across which the part, or a mark for its level, steps to the right.
    pub stairs: Vec<usize>,
    /// In an ERP system's export: how many of the parent the quantities are for.
    pub batch: Option<usize>,
    pub has_lines_of_boms: bool,
}

struct Mapper<'m> {
    header: &'m Row,
    profiles: &'m [Profile<'m>],
    settings: &'m Settings,
    mapping: Mapping,
}

pub fn map(header: &Row, profiles: &[Profile<'_>], settings: &Settings) -> Mapping {
    let mut mapper = Mapper { header, profiles, settings, mapping: Mapping::default() };
    for (field, text) in &settings.columns {
        mapper.mapping.fields.extend(position_of(header, text).map(|column| (*field, (column, Reason::Stated))));
    }
    mapper.split_boms_from_lines();
    mapper.by_headers();
    mapper.doubt_number();
    mapper.find_stairs();
    mapper.find_outline();
    mapper.find_quantity();
    mapper.find_designators();
    mapper.reconsider();
    mapper.find_number();
    mapper.find_parent();
    mapper.find_name();
    mapper.mapping
}

impl Mapper<'_> {
    fn at(&self, field: Field) -> Option<usize> {
        self.mapping.fields.get(&field).map(|(column, _)| *column)
    }

    fn has(&self, field: Field) -> bool {
        self.at(field).is_some()
    }

    fn is_filled(&self, field: Field) -> bool {
        self.at(field).is_some_and(|column| self.profiles.get(column).is_some_and(|profile| profile.filled > 0))
    }

    fn guessed(&self, field: Field) -> Option<usize> {
        self.at(field).filter(|_| !self.settings.maps(field))
    }

    fn field_of(&self, column: usize) -> Option<Field> {
        self.mapping.fields.iter().find(|(_, (at, _))| *at == column).map(|(field, _)| *field)
    }

    fn free(&self) -> impl DoubleEndedIterator<Item = usize> + Clone {
        (0..self.profiles.len())
            .filter(|column| self.field_of(*column).is_none() && self.mapping.batch != Some(*column))
    }

    fn key(&self, column: usize) -> String {
        header_key(self.header.text(column))
    }

    /// Unless the user has spoken of the field or the column.
    fn give(&mut self, field: Field, column: usize, why: &'static str) {
        if !self.settings.maps(field) && self.field_of(column).is_none_or(|other| !self.settings.maps(other)) {
            self.mapping.fields.retain(|_, (at, _)| *at != column);
            self.mapping.fields.insert(field, (column, Reason::Cells(why)));
        }
    }

    /// Odoo and ERPNext write a BOM's own fields before those of its first line.
    fn split_boms_from_lines(&mut self) {
        let (of_lines, of_boms): (Vec<_>, Vec<_>) =
            self.header.filled().partition(|(_, text)| of_a_line(text).is_some());
        let is_quantity = |text: &str| meaning(text).is_some_and(|(field, _)| field == Field::Quantity);
        // Alone, "Qty (Items)" says in what the quantity is counted.
        if of_lines.len() < 2 || !of_lines.iter().any(|(_, text)| is_quantity(text)) {
            return;
        }
        self.mapping.has_lines_of_boms = true;
        self.mapping.batch = of_boms.iter().find(|(_, text)| is_quantity(text)).map(|(column, _)| *column);
        if let Some(column) =
            OWNERS_OF_LINES.split(' ').find_map(|name| of_boms.iter().find(|(column, _)| self.key(*column) == name))
        {
            self.give(Field::Parent, column.0, "it names the BOM whose lines follow");
        }
    }

    /// 0 where the cells speak against what the header says, or there are none.
    fn fit(&self, field: Field, column: usize) -> u8 {
        let profile = &self.profiles[column];
        let fits = match field {
            Field::Quantity => profile.numbers >= 0.5 && !self.is_extended(column),
            Field::Designators => profile.designators >= 0.5,
            Field::Level => profile.is_like_levels() || profile.is_outline(),
            Field::Mounted | Field::NotMounted => profile.flags >= 0.7 || profile.designators >= 0.7,
            Field::Item => profile.numbers >= 0.5 || profile.is_outline(),
            Field::Name | Field::Description => profile.counts < 0.8,
            _ => true,
        };
        if profile.filled == 0 { 0 } else { 1 + u8::from(fits) }
    }

    /// Whether it follows from another column that may be the quantity.
    fn is_extended(&self, column: usize) -> bool {
        let (own, others) = (&self.profiles[column], self.numeric_columns());
        let mut plain = others.iter().filter(|other| {
            **other != column
                && names_a_quantity(self.header.text(**other))
                && !is_another_amount(self.header.text(**other))
        });
        plain.any(|plain| {
            let is_product = |factor: &usize| {
                ![column, *plain].contains(factor) && own.is_product_of(&self.profiles[*plain], &self.profiles[*factor])
            };
            own.is_multiple_of(&self.profiles[*plain]) || others.iter().any(is_product)
        })
    }

    fn numeric_columns(&self) -> Vec<usize> {
        (0..self.profiles.len()).filter(|column| self.profiles[*column].numbers >= 0.7).take(MAX_FACTORS).collect()
    }

    /// A column whose cells fit goes before one whose cells do not, and that before an empty one. Then the surer header.
    fn by_headers(&mut self) {
        let is_eligible =
            |column: &usize| !self.mapping.has_lines_of_boms || of_a_line(self.header.text(*column)).is_some();
        let claim = |column: usize| {
            let (field, rank) = meaning(self.header.text(column)).filter(|(field, _)| !self.settings.maps(*field))?;
            let fit = self.fit(field, column);
            // "Reference" in French is a part number, unless it holds designators.
            let is_of_places = field == Field::Number
                && rank.is_none()
                && self.key(column).starts_with('r')
                && self.are_places(column);
            let is_too_weak = rank.is_none() && (fit < 2 || (field == Field::Number && !self.may_be_numbers(column)));
            let claim = (std::cmp::Reverse(fit), rank.unwrap_or(usize::MAX), rank.is_none(), column);
            if is_of_places { Some((claim, Field::Designators)) } else { (!is_too_weak).then_some((claim, field)) }
        };
        let mut claims: Vec<_> = self.free().filter(is_eligible).filter_map(claim).collect();
        claims.sort_unstable();
        for ((_, _, is_by_words, column), field) in claims {
            self.mapping
                .fields
                .entry(field)
                .or_insert((column, if is_by_words { Reason::Words } else { Reason::Header }));
        }
    }

    /// A column that only may be the part number must tell the rows apart, and not just count them.
    fn may_be_numbers(&self, column: usize) -> bool {
        let (profile, key) = (&self.profiles[column], self.key(column));
        let is_plainly_one = vocabulary::words(self.header.text(column)).len() > 1;
        let has_names = self
            .header
            .filled()
            .any(|(at, text)| at != column && meaning(text).is_some_and(|(field, _)| Field::NAMING.contains(&field)));
        let is_coded =
            profile.texts.iter().filter(|text| text.contains(char::is_numeric)).count() * 10 >= profile.filled * 8;
        let is_telling = profile.distinct >= 0.7
            && (!has_names || (is_coded && key != "material") || profile.counts + profile.numbers > 0.9);
        !(profile.is_counter() && profile.counts > 0.9 && has_names) && (is_plainly_one || is_telling)
    }

    fn are_places(&self, column: usize) -> bool {
        let own = &self.profiles[column];
        let quantity = (0..self.profiles.len())
            .find(|at| meaning(self.header.text(*at)).is_some_and(|(field, _)| field == Field::Quantity));
        let quantity = self.at(Field::Quantity).or(quantity).map(|column| &self.profiles[column]);
        match quantity {
            Some(quantity) => own.agrees_with(quantity) && (own.designators >= 0.6 || own.has_lists()),
            None => own.designators >= 0.6,
        }
    }

    /// "Number" may as well mean how many. Figures of one or two digits that repeat between different parts are no numbers.
    fn doubt_number(&mut self) {
        let Some(column) =
            self.guessed(Field::Number).filter(|column| vocabulary::words(self.header.text(*column)).len() == 1)
        else {
            return;
        };
        let profile = &self.profiles[column];
        let names = Field::NAMING
            .iter()
            .filter_map(|field| self.at(*field))
            .map(|at| self.profiles[at].distinct)
            .fold(0.0, f64::max);
        let are_small = profile.counts > 0.9 && profile.values.iter().flatten().all(|value| *value < 100.0);
        if are_small && profile.distinct < 0.75 * names && !self.has(Field::Level) && !self.has(Field::Parent) {
            self.mapping.fields.remove(&Field::Number);
            if !self.has(Field::Quantity) {
                self.give(Field::Quantity, column, "it holds small numbers that repeat, which part numbers would not");
            }
        }
    }

    fn find_stairs(&mut self) {
        let is_level = |column: &usize| {
            let key = self.key(*column);
            let word = key.trim_end_matches(|each: char| each.is_ascii_digit());
            word != key && (word == "l" || Field::of_header(word).is_some_and(|(field, _)| field == Field::Level))
        };
        let mut flights = vec![(0..self.profiles.len()).filter(is_level).collect::<Vec<_>>()];
        for first in [Field::Number, Field::Name, Field::Level].into_iter().filter_map(|field| self.at(field)) {
            flights.push(
                (first..self.profiles.len())
                    .take_while(|at| *at == first || self.header.text(*at).is_empty())
                    .collect(),
            );
        }
        let is_flight = |columns: &Vec<usize>| {
            let filled_in =
                |row: usize| columns.iter().filter(|column| !self.profiles[**column].texts[row].is_empty()).count();
            columns.iter().skip(1).any(|column| self.profiles[*column].filled > 0)
                && (0..self.profiles[0].texts.len()).all(|row| filled_in(row) <= 1)
        };
        let Some(stairs) = flights.into_iter().find(is_flight) else { return };
        let first = stairs[0];
        if self.field_of(first).is_none_or(|field| field == Field::Level) {
            let are_marks =
                stairs.iter().flat_map(|column| &self.profiles[*column].texts).all(|text| text.chars().count() <= 1);
            let field = if are_marks {
                Field::Level
            } else if self.has(Field::Number) {
                Field::Name
            } else {
                Field::Number
            };
            self.mapping.fields.retain(|_, (column, _)| !stairs.contains(column));
            self.give(field, first, "it is the first of several columns in which each row has one step");
        }
        self.mapping.stairs = stairs;
    }

    fn find_outline(&mut self) {
        let is_outline =
            |field| self.at(field).is_some_and(|column| self.profiles.get(column).is_some_and(Profile::is_outline));
        if !self.is_filled(Field::Level) && !self.is_filled(Field::Parent) && !is_outline(Field::Item) {
            let may_be_it = |column: &usize| {
                self.profiles[*column].is_outline() && vocabulary::may_identify(self.header.text(*column))
            };
            let found = self.free().find(may_be_it);
            if let Some(column) = found {
                self.give(Field::Item, column, "it holds item numbers such as 1.2, each after its parent");
            }
        }
    }

    fn find_quantity(&mut self) {
        if self.is_filled(Field::Quantity) {
            return;
        }
        let (numeric, profiles) = (self.numeric_columns(), self.profiles);
        let is_factor = |column: &usize| {
            let others = || numeric.iter().filter(|other| *other != column);
            let has_product = others().any(|price| {
                others().any(|total| {
                    total != price && profiles[*total].is_product_of(&profiles[*column], &profiles[*price])
                })
            });
            profiles[*column].counts >= 0.9 && has_product && vocabulary::may_identify(self.header.text(*column))
        };
        let factors: Vec<usize> = self.free().filter(|column| numeric.contains(column) && is_factor(column)).collect();
        let is_flat = !self.has(Field::Level)
            && !self.has(Field::Parent)
            && self.at(Field::Item).is_none_or(|column| !profiles[column].is_outline());
        let is_total = |column: &usize| {
            is_among(&self.key(*column), "totalqty totalquantity qtytotal quantitytotal gesamtmenge")
                && numeric.contains(column)
        };
        let total = self.free().find(is_total);
        if let [column] = factors[..] {
            self.give(Field::Quantity, column, "times another column, it gives a third");
        } else if let Some(column) = total.filter(|_| is_flat && !self.has(Field::Designators)) {
            self.give(Field::Quantity, column, "it is the only quantity, and the list has one level");
        }
    }

    fn find_designators(&mut self) {
        let is_settled = self
            .at(Field::Designators)
            .is_some_and(|column| self.profiles.get(column).is_some_and(|it| it.designators >= 0.5));
        let names_otherwise = |column: usize| {
            [Field::Value, Field::Footprint, Field::Mpn, Field::Description, Field::Number]
                .iter()
                .any(|field| self.at(*field).is_some_and(|at| at != column))
        };
        let may_be_them = |column: &usize| {
            let is_open =
                self.field_of(*column).is_none_or(|field| [Field::Name, Field::Item, Field::Child].contains(&field));
            let is_board = self.has(Field::Value) || self.has(Field::Footprint) || self.profiles[*column].has_lists();
            is_open
                && is_board
                && names_otherwise(*column)
                && self.profiles[*column].distinct >= 0.95
                && self.are_places(*column)
                && !self.has(Field::Parent)
        };
        if let Some(column) = (0..self.profiles.len()).find(may_be_them).filter(|_| !is_settled) {
            self.give(Field::Designators, column, "it holds designators such as R1");
        }
    }

    /// Some headers mean different things in different tables.
    fn reconsider(&mut self) {
        let is_board = self.has(Field::Designators) || self.has(Field::Footprint);
        if self.guessed(Field::Value).is_some_and(|column| self.key(column) == "comment" && !is_board) {
            self.mapping.fields.remove(&Field::Value);
        }
        // On a board, "Assembly" is a way of mounting or a variant.
        let is_variant = |column: usize| self.key(column) == "assembly" && self.has(Field::Footprint);
        if self.guessed(Field::Parent).is_some_and(is_variant) && !self.has(Field::Child) {
            self.mapping.fields.remove(&Field::Parent);
        }
    }

    /// "Product" that stays the same for several rows, beside a "Material" that does not, is what they go into.
    fn find_parent(&mut self) {
        let Some(&(column, Reason::Words)) = self.mapping.fields.get(&Field::Number) else { return };
        let is_part = |other: &usize| {
            meaning(self.header.text(*other)).is_some_and(|(field, _)| field == Field::Number)
                && self.profiles[*other].filled == self.profiles[column].filled
                && self.profiles[*other].distinct >= 2.0 * self.profiles[column].distinct
        };
        let is_of_a_product = self.key(column).starts_with("product") && !self.has(Field::Parent);
        let part = self.free().find(is_part).filter(|_| is_of_a_product);
        if let Some(part) = part {
            self.give(Field::Parent, column, "it stays the same while the parts beside it change");
            self.give(Field::Number, part, "it tells the rows of one product apart");
        }
    }

    /// For the rows that no other column names: the text that best tells rows apart.
    fn find_name(&mut self) {
        let naming: Vec<_> = Field::NAMING.iter().filter_map(|field| self.profiles.get(self.at(*field)?)).collect();
        let rows = 0..self.profiles.first().map_or(0, |profile| profile.texts.len());
        let unnamed: Vec<usize> = rows.filter(|row| naming.iter().all(|it| it.texts[*row].is_empty())).collect();
        let merit = |column: &usize| {
            let profile = &self.profiles[*column];
            let is_text = profile.numbers < 0.5 && profile.designators < 0.5 && profile.flags < 0.5;
            let is_telling =
                naming.is_empty() || (profile.distinct >= 0.7 && profile.filled * 10 >= profile.texts.len() * 8);
            let names: foldhash::HashSet<_> =
                unnamed.iter().map(|row| profile.texts[*row]).filter(|text| !text.is_empty()).collect();
            let fits = is_text
                && is_telling
                && vocabulary::may_identify(self.header.text(*column))
                && !self.mapping.stairs.contains(column);
            // One row alone may as well be a total or a note.
            if fits && (naming.is_empty() || names.len() > 1) { names.len() } else { 0 }
        };
        let best = self.free().rev().max_by_key(merit).filter(|column| merit(column) > 0);
        if let Some(column) =
            best.filter(|_| !self.has(Field::Name) && !self.has(Field::Footprint) && !self.settings.maps(Field::Name))
        {
            self.mapping.fields.insert(Field::Name, (column, Reason::LastResort));
        }
    }

    fn find_number(&mut self) {
        if self.is_filled(Field::Number)
            || self.mapping.fields.get(&Field::Mpn).is_some_and(|(_, reason)| *reason != Reason::Words)
        {
            return;
        }
        let is_position = |text: &str| {
            text.split(['.', ',']).all(|step| step.len() < 5 && step.bytes().all(|byte| byte.is_ascii_digit()))
        };
        let is_named = Field::NAMING.iter().any(|field| self.is_filled(*field));
        let is_board = self.is_filled(Field::Value) || self.is_filled(Field::Footprint);
        if let Some(column) = self.guessed(Field::Item) {
            let texts = self.profiles[column].texts.iter().filter(|text| !text.is_empty());
            let balance: i64 = texts.map(|text| if is_position(text) { 1 } else { -1 }).sum();
            if balance < 0 || !(is_named || is_board || self.has(Field::Designators)) {
                return self.give(Field::Number, column, "it holds names, and no item numbers");
            }
        }
        let is_vague = |column: usize| is_among(&self.key(column), "reference references ref refs parts");
        if let Some(column) =
            self.guessed(Field::Designators).filter(|column| is_vague(*column) && self.profiles[*column].filled > 0)
        {
            let profile = &self.profiles[column];
            if !is_named && !is_board
                || (!is_board
                    && profile.designators < 0.5
                    && profile.counts < 0.5
                    && profile.filled * 10 >= profile.texts.len() * 8)
            {
                return self.give(Field::Number, column, "it holds names, and no designators");
            }
        }
        // Beside a name, "Part ID" or "Component" is the number, unless it is the key of a database.
        let is_key = |column: usize| {
            self.has(Field::Name)
                && self.profiles.get(column).is_some_and(|it| it.texts.iter().all(|text| is_position(text)))
        };
        if let Some(column) =
            self.at(Field::Child).filter(|column| !is_key(*column) && !self.settings.maps(Field::Number))
        {
            self.mapping.fields.insert(Field::Number, (column, Reason::Header));
        }
    }
}
