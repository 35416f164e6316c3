//! Finds the row that is the header.

use std::collections::BTreeSet;

use super::columns::split_unit;
use super::fields::Field;
use super::grid::{Grid, Row};
use super::profile::Profile;
use super::remarks::quoted;
use super::settings::Settings;
use super::vocabulary::{is_another_amount, names_a_quantity, of_a_line, suggested_by};
use super::words::key;
use super::{Rejection, unreadable};

pub const HEADER_SEARCH_ROWS: usize = 100;

pub fn header_key(header: &str) -> String {
    let key = key(split_unit(header).0);
    // A header that is written as a comment.
    key.strip_prefix('#').filter(|rest| !rest.is_empty()).unwrap_or(&key).to_owned()
}

/// The field that a header names, and for one of the usual headers its rank: the lower the surer.
pub fn meaning(header: &str) -> Option<(Field, Option<usize>)> {
    let header = of_a_line(header).unwrap_or(header);
    let usual =
        Field::of_header(&header_key(header)).filter(|(_, rank)| *rank < usize::MAX || !is_another_amount(header));
    let usual = usual.map(|(field, rank)| (field, Some(rank)));
    usual.or_else(|| Some((suggested_by(split_unit(header).0)?, None)))
}

/// `column 3` names one whose header is blank or repeats.
pub fn position_of(row: &Row, header: &str) -> Option<usize> {
    let exact = row.filled().find(|(_, text)| *text == header);
    let wanted = key(header);
    let named = exact.or_else(|| row.filled().find(|(_, text)| !wanted.is_empty() && key(text) == wanted));
    let counted =
        || wanted.strip_prefix("column")?.parse::<usize>().ok()?.checked_sub(1).filter(|column| *column < 1_000);
    named.map(|(column, _)| column).or_else(counted)
}

/// How `column[FIELD]` can name a column.
pub fn parameter_for(row: &Row, field: Field, column: usize) -> String {
    let header = row.text(column);
    let is_usable = !header.is_empty()
        && header.len() <= 60
        && !header.contains(['\n', '`'])
        && position_of(row, header) == Some(column);
    format!(
        "`column[{}]={}`",
        field.name(),
        if is_usable { header.to_owned() } else { format!("column {}", column + 1) }
    )
}

/// How much a row is like a header. What counts parts outweighs any title block.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Likeness {
    /// Whether a header says which column names the part. If none does, the cells must.
    pub is_named: bool,
    pub is_counted: bool,
    /// How many fields it has under their usual headers or those that the user gave, and how many in all.
    pub usual: usize,
    fields: usize,
}

pub fn likeness(row: &Row, settings: &Settings) -> Option<Likeness> {
    let stated: Vec<_> =
        settings.columns.iter().filter_map(|(field, header)| Some((*field, position_of(row, header)?))).collect();
    let free = row.filled().filter(|(column, _)| stated.iter().all(|(_, taken)| taken != column));
    let or_total = |text: &str| meaning(text).or_else(|| names_a_quantity(text).then_some((Field::Quantity, None)));
    let meanings: Vec<_> =
        free.filter_map(|(_, text)| or_total(text)).filter(|(field, _)| !settings.maps(*field)).collect();
    let given = || stated.iter().map(|(field, _)| *field);
    let usual: BTreeSet<_> =
        meanings.iter().filter(|(_, rank)| rank.is_some()).map(|(field, _)| *field).chain(given()).collect();
    let fields: BTreeSet<_> = meanings.iter().map(|(field, _)| *field).chain(given()).collect();
    let has = |wanted: &[Field]| wanted.iter().any(|field| fields.contains(field));
    let is_counted = has(&[Field::Quantity, Field::Designators]);
    let is_named = has(&Field::NAMING)
        || (is_counted && has(&[Field::Item, Field::Footprint]))
        || (has(&[Field::Quantity]) && has(&[Field::Designators, Field::Level]));
    let is_enough = fields.len() > 1
        || usual.contains(&Field::Number)
        || usual.contains(&Field::Mpn)
        || !settings.columns.is_empty();
    let only_counts = !is_named && usual.contains(&Field::Quantity) && row.filled().nth(1).is_some();
    ((is_named && is_enough) || only_counts).then_some(Likeness {
        is_named,
        is_counted,
        usual: usual.len(),
        fields: fields.len(),
    })
}

/// The position of the row that is most like a header, and how much so.
pub fn find_header(grid: &Grid, settings: &Settings) -> Option<(usize, Likeness)> {
    let first = grid.rows.iter().position(|row| row.filled().next().is_some())?;
    let rows = grid.rows.iter().enumerate();
    let wanted =
        |at: usize, row: &Row| settings.header_row.map_or(at < first + HEADER_SEARCH_ROWS, |it| it == row.number);
    let scores = rows.filter(|(at, row)| wanted(*at, row)).filter_map(|(at, row)| Some((at, likeness(row, settings)?)));
    scores.rev().max_by_key(|(_, likeness)| *likeness)
}

/// The column that is most like quantities: small whole numbers that do not just count the rows.
pub fn likeliest_quantity(profiles: &[Profile<'_>], is_free: impl Fn(usize) -> bool) -> Option<usize> {
    let fits = |column: &usize| is_free(*column) && profiles[*column].counts >= 0.6 && !profiles[*column].is_counter();
    let smallness = |column: &usize| {
        profiles[*column].values.iter().flatten().filter(|value| (1.0..=10.0).contains(*value)).count()
    };
    (0..profiles.len()).rev().filter(fits).max_by_key(smallness)
}

pub fn no_header(grid: &Grid, settings: &Settings) -> Rejection {
    let rows =
        grid.rows.iter().take(HEADER_SEARCH_ROWS).filter(|row| settings.header_row.is_none_or(|it| it == row.number));
    let Some(widest) = rows.rev().max_by_key(|row| row.filled().count()).filter(|row| row.filled().count() > 0) else {
        return unreadable("unknown_format", "This is neither a STEP Part 21 file nor a table: it has no header row.");
    };
    let profiles: Vec<_> =
        (0..widest.entries.len()).map(|column| Profile::of(&grid.rows[widest.number as usize..], column)).collect();
    let quantity = likeliest_quantity(&profiles, |_| true);
    let naming = |column: &usize| {
        (profiles[*column].filled as f64 * profiles[*column].distinct * (1.0 - profiles[*column].numbers)) as usize
    };
    let number = (0..profiles.len()).rev().filter(|column| Some(*column) != quantity).max_by_key(naming).unwrap_or(0);
    let mut remedy = parameter_for(widest, Field::Number, number);
    remedy.extend(quantity.map(|column| format!(" and {}", parameter_for(widest, Field::Quantity, column))));
    let seen: Vec<_> = widest.filled().take(12).map(|(_, text)| quoted(text)).collect();
    let message = format!(
        "This is neither a STEP Part 21 file nor a table with a known header, such as Part Number and Quantity. \
         Row {} has {}. If that is the header, map it; by the cells, most likely with {remedy}.",
        widest.number,
        seen.join(", ")
    );
    unreadable("unknown_format", message)
}
