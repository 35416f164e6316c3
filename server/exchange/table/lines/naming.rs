//! Which part a row is about.

use super::Reader;
use crate::exchange::table::designators::kind_of_part;
use crate::exchange::table::fields::Field;
use crate::exchange::table::grid::Row;
use crate::exchange::table::remarks::quoted;
use crate::exchange::table::traits::RATINGS;

/// So many different parts of one made-up number are compared cell by cell. Each further one is apart anyway.
const MAX_COMPARED: usize = 50;

/// The parts that would have one made-up number.
#[derive(Default)]
pub struct Namesakes {
    count: usize,
    /// By the cells that name and rate them: their other cells that could tell them apart, and their ordinals.
    known: foldhash::HashMap<String, Vec<(Vec<String>, usize)>>,
}

impl Namesakes {
    /// A blank cell among the `further` ones contradicts none.
    fn ordinal(&mut self, details: String, further: Vec<String>) -> usize {
        let alike = self.known.entry(details).or_default();
        let fits = |known: &[String]| known.iter().zip(&further).all(|(a, b)| a.is_empty() || b.is_empty() || a == b);
        if let Some((known, ordinal)) = alike.iter_mut().take(MAX_COMPARED).find(|(known, _)| fits(known)) {
            known.iter_mut().zip(further).filter(|(known, _)| known.is_empty()).for_each(|(known, own)| *known = own);
            return *ordinal;
        }
        self.count += 1;
        alike.push((further, self.count));
        self.count
    }
}

/// `2K` is `2k`, but `1M` is not `1m`.
fn spelt_alike(text: &str) -> String {
    text.replace('K', "k")
}

impl Reader<'_> {
    /// Empty if the row has nothing to name its part by. With it, whether it is made up.
    pub(super) fn number(&mut self, row: &Row) -> (String, bool) {
        let columns = self.columns;
        if columns.is_own {
            let (number, namespace) =
                (columns.text(row, Field::Number).to_owned(), columns.own(row, "namespace").to_owned());
            return (self.told_apart(number, namespace, Vec::new(), row).0, false);
        }
        if let Some(number) = Some(self.text(row, Field::Number)).filter(|number| !number.is_empty()) {
            return (number.replace(char::is_control, " "), false);
        }
        // A column that is known only by its words names a part only where the usual ones do not.
        let usual = |field| if columns.is_by_words(field) { "" } else { self.text(row, field) };
        let named = Some(self.name_by(row, usual)).filter(|(number, _)| !number.is_empty());
        let (number, source) = named.unwrap_or_else(|| self.name_by(row, |field| self.text(row, field)));
        if source == Source::Mpn {
            return (number, false);
        }
        let details = Field::NAMING
            .iter()
            .map(|field| self.text(row, *field))
            .chain(RATINGS.iter().map(|key| columns.under(row, key)));
        let details = spelt_alike(&details.collect::<Vec<_>>().join("\0"));
        let further = columns
            .identifying
            .iter()
            .map(|column| row.text(*column))
            .chain([kind_of_part(self.text(row, Field::Designators))]);
        let further = further.map(|text| {
            if crate::exchange::table::words::is_placeholder(text) { String::new() } else { spelt_alike(text) }
        });
        let (number, has_ordinal) = self.told_apart(number, details, further.collect(), row);
        (number, has_ordinal || source == Source::Value)
    }

    fn name_by<'g>(&self, row: &'g Row, text: impl Fn(Field) -> &'g str) -> (String, Source) {
        let first_of = |fields: &[Field]| fields.iter().map(|field| text(*field)).find(|text| !text.is_empty());
        if let Some(number) = first_of(&[Field::Mpn]).filter(|_| !self.columns.has(Field::Child)) {
            return (number.replace(char::is_control, " "), Source::Mpn);
        }
        let footprint = first_of(&[Field::Footprint]);
        let order = if footprint.is_some() { [Field::Value, Field::Name] } else { [Field::Name, Field::Value] };
        // EasyEDA has both Value and Comment, and fills only the second for a part that has no value.
        let comment = Some(self.columns.under(row, "comment")).filter(|text| footprint.is_some() && !text.is_empty());
        let last_resort = || first_of(&[Field::Mpn, Field::SupplierNumber, Field::Description, Field::Child]);
        let words: Vec<_> = first_of(&order).or(comment).or_else(last_resort).into_iter().chain(footprint).collect();
        let is_of_a_value = footprint.is_some() || (text(Field::Name).is_empty() && !text(Field::Value).is_empty());
        (words.join(" ").replace(char::is_control, " "), if is_of_a_value { Source::Value } else { Source::Name })
    }

    /// Two capacitors of one value and footprint may differ in voltage: as one part, the wrong one would be ordered.
    /// Also gives whether the number got an ordinal.
    fn told_apart(&mut self, number: String, details: String, further: Vec<String>, row: &Row) -> (String, bool) {
        match self.namesakes.entry(number.clone()).or_default().ordinal(details, further) {
            ordinal if ordinal == 1 || number.is_empty() => (number, false),
            ordinal => {
                let message = || format!("another part is {} too, so this one ends in ({ordinal})", quoted(&number));
                self.remarks.warn("repeated_product_id", row.number, message);
                (format!("{number} ({ordinal})"), true)
            }
        }
    }
}

#[derive(PartialEq)]
enum Source {
    Mpn,
    Name,
    Value,
}
