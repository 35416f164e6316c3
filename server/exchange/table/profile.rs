//! What the cells of a column look like.

use foldhash::HashSet;

use super::designators::are_designators;
use super::grid::Row;
use super::{numbers, words};

/// The first rows stand for all.
const SAMPLED_ROWS: usize = 1_000;

/// The shares are of the cells that are filled.
#[derive(Default)]
pub struct Profile<'g> {
    pub texts: Vec<&'g str>,
    /// By row, where the cell is a number.
    pub values: Vec<Option<f64>>,
    pub filled: usize,
    pub numbers: f64,
    /// Whole numbers below ten thousand.
    pub counts: f64,
    pub designators: f64,
    pub flags: f64,
    pub distinct: f64,
}

fn is_money(text: &str) -> bool {
    super::money::split_currency(text).0.is_some() && text.contains(|each: char| each.is_ascii_digit())
}

impl<'g> Profile<'g> {
    pub fn of(body: &'g [Row], column: usize) -> Self {
        // Headings and rules are no part of the picture.
        let rows: Vec<&Row> =
            body.iter().filter(|row| row.filled().nth(1).is_some() && !row.is_rule()).take(SAMPLED_ROWS).collect();
        let texts: Vec<&str> = rows
            .iter()
            .map(|row| row.text(column))
            .map(|text| if words::is_placeholder(text) { "" } else { text })
            .collect();
        let values: Vec<_> = rows.iter().map(|row| numbers::figure(row.entries.get(column)?)).collect();
        let filled = || texts.iter().filter(|text| !text.is_empty());
        let share = |count: usize| count as f64 / filled().count().max(1) as f64;
        Self {
            filled: filled().count(),
            numbers: share(values.iter().flatten().count()),
            counts: share(
                filled().filter(|text| text.len() < 5 && text.bytes().all(|byte| byte.is_ascii_digit())).count(),
            ),
            designators: share(filled().filter(|text| !is_money(text) && are_designators(text)).count()),
            flags: share(filled().filter(|text| words::mounting(text, true).is_some()).count()),
            distinct: share(filled().collect::<HashSet<_>>().len()),
            texts,
            values,
        }
    }

    /// 1, 2, 3 and so on.
    pub fn is_counter(&self) -> bool {
        let values: Vec<f64> = self.values.iter().flatten().copied().collect();
        values.len() > 2
            && values.windows(2).filter(|pair| pair[1] == pair[0] + 1.0).count() * 10 >= (values.len() - 1) * 9
    }

    /// 1, 1.1, 1.2, 2: each after its parent, and the first of a parent ends in 1.
    pub fn is_outline(&self) -> bool {
        let (mut seen, mut last, mut has_depth) = (HashSet::default(), "", false);
        let fits = |text: &&'g str| {
            let is_item = text
                .split('.')
                .all(|step| !step.is_empty() && step.len() < 4 && step.bytes().all(|byte| byte.is_ascii_digit()));
            let follows = text.rsplit_once('.').is_none_or(|(parent, own)| {
                seen.contains(parent) && (parent != last || own.trim_start_matches('0') == "1")
            });
            (has_depth, last) = (has_depth || text.contains('.'), text);
            is_item && follows && seen.insert(*text)
        };
        self.texts.iter().filter(|text| !text.is_empty()).all(fits) && has_depth && self.filled * 2 > self.texts.len()
    }

    /// 0, 1, 2, 2, 1: never more than one step down, and up again at least once or down from a single top.
    pub fn is_like_levels(&self) -> bool {
        let levels: Vec<f64> = self.values.iter().flatten().copied().collect();
        let Some(top) = levels.first().filter(|top| **top <= 1.0 && self.counts > 0.9 && !self.is_counter()) else {
            return false;
        };
        levels.windows(2).all(|pair| pair[1] <= pair[0] + 1.0 && pair[1] >= *top)
            && levels.iter().any(|level| level > top)
    }

    /// In how many of the rows that have them all `holds`, if there are two such and it is nearly all.
    fn mostly(columns: [&Self; 3], holds: impl Fn([f64; 3]) -> bool) -> bool {
        let rows: Vec<_> = (0..columns[0].values.len())
            .filter_map(|row| Some([columns[0].values[row]?, columns[1].values[row]?, columns[2].values[row]?]))
            .collect();
        rows.len() > 1 && rows.iter().filter(|row| holds(**row)).count() * 10 >= rows.len() * 9
    }

    pub fn is_product_of(&self, first: &Self, second: &Self) -> bool {
        let is_telling = |factor: &Self| factor.values.iter().flatten().any(|value| *value != 1.0 && *value != 0.0);
        is_telling(first)
            && is_telling(second)
            // Prices of a cent are all within rounding of their own multiples.
            && self.values != second.values
            && Self::mostly([self, first, second], |[own, a, b]| (own - a * b).abs() <= 0.011 + own.abs() * 0.005)
    }

    /// Such as the quantities for a batch of ten beside those for one.
    pub fn is_multiple_of(&self, other: &Self) -> bool {
        let ratio = self
            .values
            .iter()
            .zip(&other.values)
            .find_map(|(own, other)| Some((*own)? / other.filter(|other| *other > 0.0)?));
        ratio.is_some_and(|ratio| {
            ratio > 1.0 && Self::mostly([self, other, other], |[own, other, _]| own == other * ratio)
        })
    }

    /// Whether a cell lists several short names, such as `C1, C2` or `A,B,ISP`.
    pub fn has_lists(&self) -> bool {
        let is_list = |all: Vec<String>| all.len() > 1 && all.iter().all(|each| each.len() < 9 && !each.contains(' '));
        self.texts.iter().any(|text| !is_money(text) && super::designators::parse(text, None).is_ok_and(is_list))
    }

    /// Whether its cells have as many items as `quantity` says.
    pub fn agrees_with(&self, quantity: &Self) -> bool {
        let counted = self
            .texts
            .iter()
            .zip(&quantity.values)
            .filter_map(|(text, value)| Some((*text, (*value)?)))
            .filter(|(text, _)| !text.is_empty());
        let verdicts: Vec<bool> = counted
            .map(|(text, value)| super::designators::parse(text, None).is_ok_and(|all| all.len() as f64 == value))
            .collect();
        verdicts.iter().filter(|agrees| **agrees).count() * 10 >= verdicts.len() * 7
    }
}
