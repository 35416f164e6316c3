//! Tells the rows that list a part from those that do not, and reads part and quantity.

mod mounting;
mod naming;
mod purposes;

use foldhash::{HashMap, HashSet};

use self::naming::Namesakes;
use super::columns::{Columns, split_unit};
use super::fields::Field;
use super::grid::{Entry, Grid, Holds, Row, too_large};
use super::remarks::{Remarks, quoted, violation};
use super::settings::Settings;
use super::{Rejection, designators, numbers, unreadable, words};
use crate::model::{Measure, Number, Quantity, Unit, Violation};

pub const MAX_USAGES: usize = 2_000_000;

/// A row that lists a part, or a part that the table only implies, such as its root.
pub struct Line<'g> {
    pub row: &'g Row,
    pub number: String,
    /// Whether its number was put together from a value and a footprint, or has an ordinal.
    pub is_made_up: bool,
    /// None where the cell is blank, which only a top row may be.
    pub quantity: Option<Quantity>,
    pub designators: Vec<String>,
    /// Whether it is left out. It still has its place in the hierarchy, so that what is below it goes too.
    pub is_skipped: bool,
    /// The position of the line above it.
    pub parent: Option<usize>,
}

impl<'g> Line<'g> {
    pub fn new(row: &'g Row, number: String) -> Self {
        Self {
            row,
            number,
            is_made_up: false,
            quantity: None,
            designators: Vec::new(),
            is_skipped: false,
            parent: None,
        }
    }
}

struct Reader<'r> {
    columns: &'r Columns,
    remarks: &'r mut Remarks,
    decimal: Option<char>,
    is_decimal_inferred: bool,
    /// How many cells a row of a text file may have.
    width: Option<usize>,
    last_counted_row: u64,
    is_after_gap: bool,
    /// What a totals row may show: the sum of all rows, of those that count, and of those since the last gap.
    sums: [f64; 3],
    /// The row of the heading, inside a section of parts that are not mounted.
    not_mounted_since: Option<u64>,
    /// Under a repeated header: the designators above it.
    listed_before: HashSet<(String, String)>,
    counted_rows: usize,
    /// By made-up number.
    namesakes: HashMap<String, Namesakes>,
}

pub fn read<'g>(
    grid: &'g Grid,
    columns: &Columns,
    settings: &Settings,
    remarks: &mut Remarks,
) -> Result<Vec<Line<'g>>, Rejection> {
    let body = &grid.rows[columns.header_row as usize..];
    let quantities = body.iter().filter_map(|row| row.entries.get(columns.at(Field::Quantity)?));
    let own_mark = (columns.is_own && grid.separator == Some(',')).then_some('.');
    let is_counted = |row: &&Row| {
        let is_footer = row.filled().next().is_some_and(|(_, first)| words::is_sign_off(first));
        !is_footer && [Field::Quantity, Field::Designators].iter().any(|it| !columns.text(row, *it).is_empty())
    };
    // Some writers end every row but the header with a separator.
    let narrowest = body.iter().filter(is_counted).map(|row| row.entries.len()).min().unwrap_or(0);
    let mut reader = Reader {
        columns,
        remarks,
        decimal: settings.decimal.or(own_mark).or_else(|| numbers::mark_of(quantities)),
        is_decimal_inferred: settings.decimal.or(own_mark).is_none(),
        width: grid.separator.map(|_| columns.headers.len().max(narrowest)),
        last_counted_row: body.iter().rfind(is_counted).map_or(u64::MAX, |row| row.number),
        is_after_gap: false,
        sums: [0.0; 3],
        not_mounted_since: None,
        listed_before: HashSet::default(),
        counted_rows: 0,
        namesakes: HashMap::default(),
    };
    let (mut lines, mut designators, mut remembered) = (Vec::<Line>::new(), 0, 0);
    let is_one_board = !columns.has(Field::Level) && !columns.has(Field::Parent);
    for row in body {
        if reader.remarks.skipped.contains_key(&row.number) {
            continue;
        }
        if let Some(fault) = reader.unreadable_cell(row) {
            reader.remarks.fault(*fault);
            lines.push(Line { is_skipped: true, ..Line::new(row, String::new()) });
        } else if columns.is_repeated_in(row) {
            let above = lines[remembered..].iter().filter(|_| is_one_board);
            let placed = above.flat_map(|line| line.designators.iter().map(|each| (line.number.clone(), each.clone())));
            reader.listed_before.extend(placed);
            remembered = lines.len();
            reader.remarks.skip(row.number, "the header again");
        } else if let Some(reason) = reader.other_purpose(row) {
            reader.remarks.skip(row.number, reason);
            reader.is_after_gap = true;
        } else {
            let line = reader.line(row);
            let (figure, [all, counted, section]) = (reader.figure(row).unwrap_or(0.0), reader.sums);
            let section = if std::mem::take(&mut reader.is_after_gap) { 0.0 } else { section };
            reader.sums = [all + figure, if line.is_skipped { counted } else { counted + figure }, section + figure];
            (designators, reader.counted_rows) = (designators + line.designators.len(), reader.counted_rows + 1);
            lines.push(line);
        }
        if designators > MAX_USAGES {
            return Err(too_large(MAX_USAGES, "usages"));
        }
    }
    if lines.is_empty() {
        let message = format!("The table lists no part below its header in row {}.", columns.header_row);
        return Err(unreadable("empty_table", message));
    }
    Ok(lines)
}

impl Reader<'_> {
    fn text<'g>(&self, row: &'g Row, field: Field) -> &'g str {
        Some(self.columns.text(row, field)).filter(|text| !words::is_placeholder(text)).unwrap_or("")
    }

    fn figure(&self, row: &Row) -> Option<f64> {
        Some(self.quantity(row).ok()??.measure()?.value.to_f64())
    }

    fn line<'g>(&mut self, row: &'g Row) -> Line<'g> {
        let (number, is_made_up) = self.number(row);
        let mut line = Line { is_made_up: is_made_up && !self.columns.is_own, ..Line::new(row, number) };
        let outcome = self.reason_to_leave_out(row).and_then(|reason| match reason {
            None => self.count(&mut line),
            reason => Ok(reason),
        });
        line.is_skipped = !matches!(outcome, Ok(None));
        match outcome {
            Ok(None) => {}
            Ok(Some(reason)) => self.remarks.skip(row.number, reason),
            Err(fault) => self.remarks.fault(*fault),
        }
        line
    }

    /// An error or a formula without a result, where a part's row has a field.
    fn unreadable_cell(&self, row: &Row) -> Option<Box<Violation>> {
        let fault = |(column, entry): (usize, &Entry)| {
            let why = match entry.holds {
                Holds::Error => format!("the cell holds the error {}", entry.text),
                Holds::Uncomputed => {
                    "the cell's formula was never computed; open the workbook and save it again".to_owned()
                }
                Holds::Text | Holds::Number => return None,
            };
            Some(self.fault(row, self.columns.field_of(column)?, &why))
        };
        row.entries.iter().enumerate().find_map(fault).filter(|_| !row.filled().any(|(_, text)| words::is_total(text)))
    }

    /// Takes off the places that are not mounted, and turns a batch's quantity into that for one.
    fn adjust(&self, line: &mut Line<'_>) -> Result<Option<String>, Box<Violation>> {
        let (row, listed) = (line.row, line.designators.len());
        let unmounted = self.unmounted_places(row);
        line.designators.retain(|each| !unmounted.contains(each));
        let Some(Quantity::Measured(measure)) = &mut line.quantity else { return Ok(None) };
        if !unmounted.is_empty() {
            if measure.value != Number::whole(listed as i64) || listed - line.designators.len() != unmounted.len() {
                return Err(self.fault(
                    row,
                    Field::NotMounted,
                    "it lists designators that do not fit the row's own and its quantity",
                ));
            }
            measure.value = Number::whole(line.designators.len() as i64);
            return Ok(line.designators.is_empty().then(|| "not mounted".to_owned()));
        }
        if let Some(entry) =
            self.columns.batch.and_then(|column| row.entries.get(column)).filter(|entry| !entry.is_blank())
        {
            let for_one =
                numbers::measure(entry, self.decimal).ok().and_then(|(batch, _)| measure.value.over(&batch).ok());
            let why = || format!("it is for a batch of {}, and gives no decimal quantity for one", quoted(&entry.text));
            measure.value = for_one
                .filter(|value| value.fraction().is_none())
                .ok_or_else(|| self.fault(row, Field::Quantity, &why()))?;
        }
        Ok(None)
    }

    fn fault(&self, row: &Row, field: Field, message: &str) -> Box<Violation> {
        let column = self.columns.at(field);
        let header = column.map(|column| format!("{}: ", self.columns.header(column))).unwrap_or_default();
        Box::new(violation(row.number, column, header + message))
    }

    /// Fills in quantity and designators, or gives the reason why the row counts nothing.
    fn count(&mut self, line: &mut Line<'_>) -> Result<Option<String>, Box<Violation>> {
        let row = line.row;
        line.quantity = self.quantity(row).map_err(|message| self.fault(row, Field::Quantity, &message))?;
        let measure = line.quantity.as_ref().and_then(Quantity::measure);
        if measure.is_some_and(|measure| measure.value == Number::ZERO) {
            return Ok(Some("the quantity is 0".to_owned()));
        }
        let entry = self.columns.at(Field::Quantity).and_then(|column| row.entries.get(column));
        if let Some((entry, measure)) = entry.zip(measure).filter(|_| self.is_decimal_inferred)
            && numbers::measure(entry, None).is_err()
        {
            let message = || format!("{} is read as {measure}, by the decimal mark of other rows", quoted(&entry.text));
            self.remarks.warn("decimal_inferred", row.number, message);
        }
        if line.number.is_empty() {
            return Err(self.fault(
                row,
                Field::Number,
                "the row has no part number, name or value; `on_invalid=skip` leaves it out",
            ));
        }
        if line.number.contains("E+") && line.number.replace(',', ".").parse::<f64>().is_ok() {
            let message = format!("{} is a part number that a spreadsheet has rounded", quoted(&line.number));
            return Err(self.fault(row, Field::Number, &message));
        }
        let pieces = measure.filter(|measure| measure.unit == Unit::EACH).and_then(|measure| measure.value.as_whole());
        let text = self.text(row, Field::Designators);
        line.designators = match self.columns.is_own {
            true => text.split(", ").filter(|each| !each.is_empty()).map(str::to_owned).collect(),
            false => designators::parse(text, pieces).map_err(|why| self.fault(row, Field::Designators, &why))?,
        };
        let count = line.designators.len() as i64;
        let is_listed = |each: &String| self.listed_before.contains(&(line.number.clone(), each.clone()));
        if count > 0 && !self.listed_before.is_empty() && line.designators.iter().all(is_listed) {
            return Ok(Some("its designators are listed under an earlier header".to_owned()));
        }
        // Bare figures are find numbers, which say nothing about how many there are.
        let are_places = count > 0 && text.contains(char::is_alphabetic);
        match &line.quantity {
            None if are_places => line.quantity = Some(Quantity::Measured(Measure::each(Number::whole(count)))),
            None if !self.columns.has(Field::Quantity) => line.quantity = Some(Quantity::Measured(Measure::ONE_EACH)),
            Some(quantity) if are_places && pieces.is_some_and(|pieces| pieces != count) => {
                let message = || format!("{} has {count} designators for {quantity}; the quantity counts", line.number);
                self.remarks.warn("designator_count", row.number, message);
            }
            _ => {}
        }
        self.adjust(line)
    }

    fn quantity(&self, row: &Row) -> Result<Option<Quantity>, String> {
        let Some(column) = self.columns.at(Field::Quantity).filter(|column| !row.text(*column).is_empty()) else {
            return Ok(None);
        };
        let (entry, unit) = (&row.entries[column], self.text(row, Field::Unit));
        let is_own_text = self.columns.is_own && unit.is_empty() && entry.text.parse::<Number>().is_err();
        if is_own_text || words::is_descriptive_quantity(&entry.text) {
            return Ok(Some(Quantity::Described { text: entry.text.to_string() }));
        }
        let (value, in_cell) = numbers::measure(entry, self.decimal)?;
        if value < Number::ZERO {
            return Err(format!("{} is below zero", quoted(&entry.text)));
        }
        let named = if self.columns.is_own { Unit::named } else { numbers::unit_named };
        let unit = match (in_cell, (!unit.is_empty()).then(|| named(unit))) {
            (Some(one), Some(other)) if one != other => {
                return Err(format!("it is in {one}, but the row's unit is {other}"));
            }
            (in_cell, beside) => in_cell.or(beside).or_else(|| split_unit(&self.columns.header(column)).1),
        };
        Ok(Some(Quantity::Measured(Measure { value, unit: unit.unwrap_or_default() })))
    }
}
