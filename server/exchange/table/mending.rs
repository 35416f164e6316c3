//! Rewrites the rows so that each part stands whole in one: what is stepped, wrapped or left blank is put in its place.

use super::columns::Columns;
use super::designators::{self, are_designators};
use super::extras::Extra;
use super::fields::Field;
use super::grid::{Entry, Grid, Row};
use super::remarks::Remarks;
use super::words::narrowed;

const IDENTIFIERS: [Field; 9] = [
    Field::Number,
    Field::Mpn,
    Field::SupplierNumber,
    Field::Name,
    Field::Revision,
    Field::Level,
    Field::Item,
    Field::Parent,
    Field::Child,
];

/// A number in a workbook that identifies something is the text that its format shows.
pub fn show_identifiers(grid: &mut Grid, columns: &Columns) {
    let extras = [Extra::Sku, Extra::FindNumber].map(|extra| columns.extras.columns.get(&extra).copied());
    for ((row, column), shown) in std::mem::take(&mut grid.shown) {
        if IDENTIFIERS.iter().any(|field| columns.at(*field) == Some(column)) || extras.contains(&Some(column)) {
            grid.rows[row].set(column, Entry::of(&shown));
        }
    }
}

pub fn mend(grid: &mut Grid, columns: &Columns, remarks: &mut Remarks) {
    let first = columns.header_row as usize;
    show_identifiers(grid, columns);
    if columns.is_own {
        return;
    }
    let body = &mut grid.rows[first..];
    for row in body.iter_mut() {
        climb_stairs(row, columns);
        for column in [Field::Quantity, Field::Level, Field::Item].into_iter().filter_map(|field| columns.at(field)) {
            row.entries.get_mut(column).into_iter().for_each(|entry| entry.text = narrowed(&entry.text).into());
        }
    }
    continue_parents(body, columns);
    let mut last = None;
    for at in 0..body.len() {
        let (above, rest) = body.split_at_mut(at);
        let row = &mut rest[0];
        match last.and_then(|last: usize| continuation(&mut above[last], row, columns)) {
            Some(reason) => {
                remarks.skip(row.number, reason);
                row.entries.clear();
            }
            None => last = Some(at).filter(|_| row.filled().nth(1).is_some() && !columns.is_repeated_in(row)),
        }
    }
}

fn climb_stairs(row: &mut Row, columns: &Columns) {
    let stairs = &columns.stairs;
    let Some(step) = stairs.iter().position(|column| !row.text(*column).is_empty()) else { return };
    let entry = std::mem::take(&mut row.entries[stairs[step]]);
    let is_mark = columns.at(Field::Level) == Some(stairs[0]);
    let entry = if is_mark { Entry::of(&step.to_string()) } else { Entry { indent: step.min(250) as u8, ..entry } };
    row.set(stairs[0], entry);
}

/// A parent that is written once holds for the rows below it, unless those rows are the tops themselves.
fn continue_parents(body: &mut [Row], columns: &Columns) {
    let Some(column) = columns.at(Field::Parent).filter(|_| !columns.has(Field::Level)) else { return };
    let is_part = |row: &Row| {
        !columns.text(row, Field::Quantity).is_empty()
            && Field::NAMING.iter().any(|field| !columns.text(row, *field).is_empty())
    };
    let Some(first) =
        body.iter().find(|row| is_part(row)).map(|row| row.text(column)).filter(|parent| !parent.is_empty())
    else {
        return;
    };
    let is_its_row = |row: &Row| row.text(column).is_empty() && row.filled().any(|(_, text)| text == first);
    let mut parents: Vec<&str> = body.iter().map(|row| row.text(column)).filter(|parent| !parent.is_empty()).collect();
    let count = parents.len();
    parents.dedup();
    if !columns.has_lines_of_boms && (parents.len() < count || body.iter().any(is_its_row)) {
        return;
    }
    let (carried, mut above): (Vec<usize>, Vec<Entry>) =
        ([column].into_iter().chain(columns.batch).collect(), Vec::new());
    for row in body {
        if !row.text(column).is_empty() {
            above = carried.iter().map(|at| row.entries.get(*at).cloned().unwrap_or_default()).collect();
        } else if is_part(row) {
            carried.iter().zip(&above).for_each(|(at, entry)| row.set(*at, entry.clone()));
        }
    }
}

/// Why `row` is only more of the row `above` it, if it is.
fn continuation(above: &mut Row, row: &Row, columns: &Columns) -> Option<String> {
    row.filled().next()?;
    let of_above = |what: &str| Some(format!("{what} of row {}", above.number));
    let reason = of_above("more designators");
    let (own, others) = (|field| columns.text(row, field), |field| columns.text(above, field));
    let is_merged =
        |field| columns.at(field).and_then(|column| row.entries.get(column)).is_some_and(|entry| entry.is_copy);
    let lacks = |fields: &[Field]| fields.iter().all(|field| own(*field).is_empty());
    let repeats = |fields: &[Field]| fields.iter().all(|field| own(*field) == others(*field));
    let is_counted = !others(Field::Quantity).is_empty() || !others(Field::Designators).is_empty();
    let has_other_source = [Field::Mpn, Field::SupplierNumber]
        .iter()
        .any(|field| !own(*field).is_empty() && own(*field) != others(*field));
    let places = [Field::Quantity, Field::Designators, Field::Level, Field::Item, Field::Parent];

    let is_bare_source = is_counted
        && lacks(&places)
        && lacks(&[Field::Number, Field::Name, Field::Value, Field::Child])
        && has_other_source;
    let is_said_again = has_other_source
        && repeats(&places)
        && repeats(&[Field::Number, Field::Name, Field::Value])
        && (!lacks(&[Field::Designators]) || !(lacks(&[Field::Item]) || lacks(&[Field::Number])));
    let is_one_cell = is_merged(Field::Quantity)
        && [Field::Number, Field::Designators, Field::Item].into_iter().any(is_merged)
        && (is_merged(Field::Number) || !columns.has(Field::Number));
    if is_bare_source || is_said_again || is_one_cell {
        return of_above("a further source for the part");
    }

    let (column, listed) = (columns.at(Field::Designators)?, others(Field::Designators));
    let (at, text) = row
        .filled()
        .next()
        .filter(|(_, text)| row.filled().nth(1).is_none() && are_designators(text) && are_designators(listed))?;
    let wanted = others(Field::Quantity).parse::<usize>().ok();
    let is_short = || wanted.is_some_and(|wanted| designators::parse(listed, None).is_ok_and(|all| all.len() < wanted));
    // The limit on a row's designators refuses a longer list.
    let goes_on = listed.len() < 100_000 && (listed.ends_with([',', ';']) || (at == column && is_short()));
    let joined = goes_on.then(|| format!("{},{text}", listed.trim_end_matches([',', ';'])))?;
    above.set(column, Entry::of(&joined));
    reason
}
