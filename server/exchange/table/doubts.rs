//! A column that looks like a quantity, a hierarchy or "not mounted" is never passed over in silence.

use super::columns::Columns;
use super::fields::Field;
use super::grid::Row;
use super::header::{header_key, likeliest_quantity, meaning, parameter_for};
use super::profile::Profile;
use super::remarks::{Remarks, quoted};
use super::settings::Settings;
use super::vocabulary::{may_identify, names_a_period, names_a_quantity, of_a_line, words};
use super::words::is_among;
use super::{Rejection, unreadable};

pub struct Doubts<'d> {
    pub columns: &'d Columns,
    pub header: &'d Row,
    pub profiles: &'d [Profile<'d>],
    pub settings: &'d Settings,
}

impl Doubts<'_> {
    pub fn raise(&self, body: &[Row], remarks: &mut Remarks) -> Result<(), Rejection> {
        match self.columns.at(Field::Quantity) {
            _ if self.settings.maps(Field::Quantity) => {}
            Some(chosen) if self.profiles[chosen].filled == 0 && !self.columns.has(Field::Designators) => {
                self.refuse_displaced_quantity(chosen)?;
            }
            Some(chosen) => self.refuse_rival_quantity(chosen, body)?,
            None => self.doubt_missing_quantity(remarks)?,
        }
        if !self.columns.is_own {
            self.doubt_flatness(remarks);
            self.doubt_mounting(remarks);
            self.doubt_periods(remarks);
        }
        Ok(())
    }

    fn shown(&self, column: usize) -> String {
        format!("{} (column {})", quoted(&self.columns.header(column)), column + 1)
    }

    fn is_free(&self, column: usize) -> bool {
        let is_of_the_bom = self.columns.has_lines_of_boms && of_a_line(self.header.text(column)).is_none();
        self.columns.field_of(column).is_none() && !is_of_the_bom && !self.columns.stairs.contains(&column)
    }

    fn free(&self) -> impl Iterator<Item = usize> {
        (0..self.profiles.len()).filter(|column| self.is_free(*column) && self.profiles[*column].filled > 0)
    }

    /// The wrong column, or none, would give quantities that look right.
    fn ambiguous(&self, why: String, likeliest: usize) -> Rejection {
        let remedy = parameter_for(self.header, Field::Quantity, likeliest);
        let message = format!(
            "In row {}, {why}. Name the quantity, as with {remedy}, or leave that empty if the table has none.",
            self.header.number
        );
        unreadable("ambiguous_table", message)
    }

    fn refuse_rival_quantity(&self, chosen: usize, body: &[Row]) -> Result<(), Rejection> {
        let own = &self.profiles[chosen];
        let is_rival = |column: &usize| {
            let (text, other) = (self.header.text(*column), &self.profiles[*column]);
            let is_extended = other.is_multiple_of(own)
                || self.profiles.iter().take(50).any(|factor| other.is_product_of(own, factor));
            meaning(text).is_some_and(|(field, _)| field == Field::Quantity)
                && names_a_quantity(text)
                && !is_among(&header_key(text), "itemqty unitqty baseqty setupquantity")
                && !is_extended
                && body.iter().any(|row| {
                    ![row.text(chosen), ""].contains(&row.text(*column)) && !self.columns.is_repeated_in(row)
                })
        };
        match self.free().find(is_rival) {
            Some(rival) => Err(self.ambiguous(
                format!("both {} and {} may be the quantity", self.shown(chosen), self.shown(rival)),
                chosen,
            )),
            None => Ok(()),
        }
    }

    fn refuse_displaced_quantity(&self, empty: usize) -> Result<(), Rejection> {
        let Some(column) = likeliest_quantity(self.profiles, |column| self.is_free(column)) else { return Ok(()) };
        Err(self.ambiguous(format!("{} is empty, but {} holds numbers", self.shown(empty), self.shown(column)), column))
    }

    /// A part and the one that replaces it would count together.
    fn doubt_periods(&self, remarks: &mut Remarks) {
        let differs = |profile: &Profile<'_>| profile.texts.iter().any(|text| *text != profile.texts[0]);
        let is_telling = |column: &usize| names_a_period(self.header.text(*column)) && differs(&self.profiles[*column]);
        if let Some(column) = self.free().find(is_telling) {
            let message =
                || format!("{} may say when a row holds, but all count; add effectivities", self.shown(column));
            remarks.warn("maybe_effectivity", self.header.number, message);
        }
    }

    fn doubt_missing_quantity(&self, remarks: &mut Remarks) -> Result<(), Rejection> {
        let is_open = |column: usize| {
            self.is_free(column)
                && (may_identify(self.header.text(column)) || names_a_quantity(self.header.text(column)))
        };
        let is_numeric = |column: &usize| {
            is_open(*column) && self.profiles[*column].numbers > 0.5 && !self.profiles[*column].is_counter()
        };
        let likeliest = likeliest_quantity(self.profiles, is_open).or_else(|| self.free().find(is_numeric));
        if let Some(column) = likeliest.filter(|_| !self.columns.has(Field::Designators)) {
            return Err(
                self.ambiguous(format!("no header says quantity, but {} holds numbers", self.shown(column)), column)
            );
        }
        let remedy = likeliest.map(|column| {
            format!("; if {} is it, give {}", self.shown(column), parameter_for(self.header, Field::Quantity, column))
        });
        let message = || {
            format!(
                "there is no quantity column, so a row counts its designators, or else 1{}",
                remedy.unwrap_or_default()
            )
        };
        remarks.warn("no_quantity_column", self.header.number, message);
        Ok(())
    }

    fn doubt_flatness(&self, remarks: &mut Remarks) {
        let has_hierarchy =
            self.columns.has(Field::Level) || self.columns.has(Field::Parent) || !self.columns.stairs.is_empty();
        if has_hierarchy
            || self.settings.layout.is_some()
            || self.columns.at(Field::Item).is_some_and(|column| self.profiles[column].is_outline())
        {
            return;
        }
        let names: foldhash::HashSet<&str> = Field::NAMING
            .iter()
            .filter_map(|field| self.columns.at(*field))
            .flat_map(|column| self.profiles[column].texts.clone())
            .collect();
        let field_like = |column: usize| {
            let profile = &self.profiles[column];
            let own_name = |row: usize, text: &str| {
                Field::NAMING
                    .iter()
                    .filter_map(|field| self.columns.at(*field))
                    .any(|at| self.profiles[at].texts[row] == text)
            };
            let parents = profile
                .texts
                .iter()
                .enumerate()
                .filter(|(row, text)| !text.is_empty() && names.contains(**text) && !own_name(*row, text));
            if profile.is_like_levels() && column < 2 && may_identify(self.header.text(column)) {
                Some((column, Field::Level))
            } else {
                (parents.count() * 3 > profile.filled.max(3) && profile.distinct < 0.7 && profile.numbers < 0.5)
                    .then_some((column, Field::Parent))
            }
        };
        if let Some((column, field)) = self.free().find_map(field_like) {
            remarks.warn("maybe_hierarchy", self.header.number, || {
                let remedy = parameter_for(self.header, field, column);
                format!(
                    "{} looks like each row's {}, but the list is read as flat; give {remedy} or `layout=flat`",
                    self.shown(column),
                    field.name()
                )
            });
        }
    }

    fn doubt_mounting(&self, remarks: &mut Remarks) {
        let hints = "variant option optional config assembly build populate population mount mounting fit include included use used exclude excluded omit skip";
        let is_telling = |column: &usize| {
            let profile = &self.profiles[*column];
            let is_mixed = profile.filled < profile.texts.len() || profile.distinct * profile.filled as f64 > 1.5;
            let words = words(self.header.text(*column));
            profile.flags >= 0.9
                && profile.counts < 0.5
                && is_mixed
                && words.len() < 4
                && words.iter().any(|word| is_among(word, hints))
                && self.columns.has(Field::Designators)
        };
        let is_handled =
            |column: &usize| is_among(&header_key(self.header.text(*column)), "excludefrombom excludefromboard");
        let is_settled = self.settings.maps(Field::Mounted) || self.settings.maps(Field::NotMounted);
        if let Some(column) = self.free().filter(|column| !is_settled && !is_handled(column)).find(is_telling) {
            remarks.warn("maybe_not_mounted", self.header.number, || {
                let [yes, no] =
                    [Field::Mounted, Field::NotMounted].map(|field| parameter_for(self.header, field, column));
                format!(
                    "{} may say which parts are mounted, but all are counted; give {yes} or {no}",
                    self.shown(column)
                )
            });
        }
    }
}
