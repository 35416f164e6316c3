//! Tells the rows that list a part from those that do not, and reads part and quantity.

use foldhash::{HashMap, HashSet};

use super::columns::{Columns, split_unit};
use super::fields::Field;
use super::grid::{Grid, Row, too_large};
use super::remarks::{Remarks, quoted, violation};
use super::settings::Settings;
use super::traits::RATINGS;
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
    /// For each made-up number, the ordinal of each different part that would have it.
    namesakes: HashMap<String, HashMap<String, usize>>,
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
    let is_counted =
        |row: &&Row| [Field::Quantity, Field::Designators].iter().any(|it| !columns.text(row, *it).is_empty());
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
        namesakes: HashMap::default(),
    };
    let (mut lines, mut designators, mut remembered) = (Vec::<Line>::new(), 0, 0);
    let is_one_board = !columns.has(Field::Level) && !columns.has(Field::Parent);
    for row in body {
        if columns.is_repeated_in(row) {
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
            designators += line.designators.len();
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

    /// What a row is, if it lists no part.
    fn other_purpose(&mut self, row: &Row) -> Option<&'static str> {
        let columns = self.columns;
        let Some((first_column, first)) = row.filled().next() else { return Some("blank") };
        let has = |field| !self.text(row, field).is_empty();
        let names = || Field::NAMING.iter().map(|field| self.text(row, *field)).filter(|text| !text.is_empty());
        let is_alone = row.filled().count() == 1;
        let is_placed = [Field::Level, Field::Item, Field::Parent]
            .iter()
            .any(|field| has(*field) && !is_alone && !words::is_total(self.text(row, *field)));
        let is_designated = has(Field::Designators) && !words::is_total(self.text(row, Field::Designators));
        if !is_placed
            && !is_designated
            && row.filled().any(|(_, text)| words::is_total(text))
            && names().all(words::is_total)
        {
            return Some("a totals row");
        }
        let is_bare =
            row.filled().count() == 2 && !has(Field::Quantity) && !is_designated && names().all(|name| name == first);
        if (is_alone || is_bare) && words::mentions_not_mounted(first) {
            self.not_mounted_since = Some(row.number);
            let message = || format!("the parts below {} are left out", quoted(first));
            self.remarks.warn("not_mounted_section", row.number, message);
            return Some("the heading of parts that are not mounted");
        }
        let is_figure = |text: &str| text.contains(char::is_numeric) && !text.contains(char::is_alphabetic);
        if !is_placed && !is_designated && names().next().is_none() && row.filled().all(|(_, text)| is_figure(text)) {
            // It may as well be a part that has lost its number.
            let is_sum = |figure: f64| self.sums.iter().any(|sum| (sum - figure).abs() < 1e-6);
            if !self.figure(row).is_none_or(is_sum) {
                if row.number < self.last_counted_row {
                    return None;
                }
                let message = || "the quantity has no part, and is not the sum of those above it".to_owned();
                self.remarks.warn("total_differs", row.number, message);
            }
            return Some("a totals row");
        }
        if is_alone {
            let is_in = |field| columns.at(field) == Some(first_column);
            let is_counted = columns.has(Field::Quantity) || columns.has(Field::Designators);
            let is_code = first.contains(char::is_numeric) && !first.contains(' ');
            let is_naming = Field::NAMING.into_iter().any(is_in);
            let is_part = is_naming && (!is_counted || columns.headers.len() <= 2 && !first.contains(' '));
            if is_part || (is_code && (is_naming || is_in(Field::Designators))) {
                return None;
            }
            if let Some(since) = self.not_mounted_since.take().filter(|_| row.number < self.last_counted_row) {
                let message = || format!("{} is taken to end the parts not mounted, from row {since}", quoted(first));
                self.remarks.warn("section_ended", row.number, message);
            } else if is_naming {
                self.remarks
                    .warn("heading", row.number, || format!("{} is taken as a heading, not a part", quoted(first)));
            }
            return Some("a heading or a note");
        }
        if has(Field::Quantity) || is_designated {
            return None;
        }
        if names().next().is_none() && !has(Field::Level) {
            return Some("neither a part nor a quantity");
        }
        if self.is_after_gap && row.number > self.last_counted_row {
            self.remarks.warn("heading", row.number, || format!("{} is taken as a note, not a part", quoted(first)));
            return Some("a note below the table");
        }
        None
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

    fn fault(&self, row: &Row, field: Field, message: &str) -> Box<Violation> {
        let column = self.columns.at(field);
        let header = column.map(|column| format!("{}: ", self.columns.header(column))).unwrap_or_default();
        Box::new(violation(row.number, column, header + message))
    }

    /// Empty if the row has nothing to name its part by. With it, whether it is made up.
    fn number(&mut self, row: &Row) -> (String, bool) {
        let columns = self.columns;
        let first_of =
            |fields: &[Field]| fields.iter().map(|field| self.text(row, *field)).find(|text| !text.is_empty());
        let is_of_a_value = first_of(&[Field::Footprint]).is_some()
            || (first_of(&[Field::Name]).is_none() && first_of(&[Field::Value]).is_some());
        let (number, distinction) = if columns.is_own {
            (columns.text(row, Field::Number).to_owned(), columns.own(row, "namespace").to_owned())
        } else if let Some(number) = first_of(&[Field::Number]) {
            return (number.replace(char::is_control, " "), false);
        } else if let Some(number) = first_of(&[Field::Mpn]).filter(|_| !columns.has(Field::Child)) {
            return (number.replace(char::is_control, " "), false);
        } else {
            let footprint = first_of(&[Field::Footprint]);
            let order = if footprint.is_some() { [Field::Value, Field::Name] } else { [Field::Name, Field::Value] };
            // EasyEDA has both Value and Comment, and fills only the second for a part that has no value.
            let comment = Some(columns.under(row, "comment")).filter(|text| footprint.is_some() && !text.is_empty());
            let last_resort = || first_of(&[Field::Mpn, Field::SupplierNumber, Field::Description, Field::Child]);
            let what = first_of(&order).or(comment).or_else(last_resort);
            let number: Vec<_> = what.into_iter().chain(footprint).collect();
            let details = Field::NAMING.iter().map(|field| self.text(row, *field));
            let details: Vec<_> = details.chain(RATINGS.iter().map(|key| columns.under(row, key))).collect();
            (number.join(" ").replace(char::is_control, " "), details.join("\0"))
        };
        // Two capacitors of one value and footprint may differ in voltage: as one part, the wrong one would be ordered.
        let known = self.namesakes.entry(number.clone()).or_default();
        let next = known.len() + 1;
        match *known.entry(distinction).or_insert(next) {
            ordinal if ordinal == 1 || number.is_empty() => (number, is_of_a_value),
            ordinal => {
                let message = || format!("another part is {} too, so this one ends in ({ordinal})", quoted(&number));
                self.remarks.warn("repeated_product_id", row.number, message);
                (format!("{number} ({ordinal})"), true)
            }
        }
    }

    fn reason_to_leave_out(&mut self, row: &Row) -> Result<Option<String>, Box<Violation>> {
        let columns = self.columns;
        let has_surplus = |width| row.entries.len() > width || row.filled().any(|(at, _)| at >= columns.headers.len());
        if self.width.is_some_and(has_surplus) {
            let message = "the row has more cells than the header; a cell that holds the separator needs quotes";
            return Err(Box::new(violation(row.number, Some(columns.headers.len()), message)));
        }
        if let Some(since) = self.not_mounted_since {
            return Ok(Some(format!("not mounted, by the heading in row {since}")));
        }
        for (field, means_mounted) in [(Field::NotMounted, false), (Field::Mounted, true)] {
            let text = self.text(row, field);
            let is_mounted = match words::flag(text) {
                Some(flag) => flag == means_mounted,
                None if words::mentions_not_mounted(text) => false,
                None if text.is_empty() || words::is_among(&words::key(text), "fitted fit populate mounted") => true,
                None => return Err(self.fault(row, field, &format!("{} is neither yes nor no", quoted(text)))),
            };
            if !is_mounted {
                return Ok(Some("not mounted".to_owned()));
            }
        }
        if columns.is_own {
            let is_counted_twice = !columns.has(Field::Level) && words::flag(columns.own(row, "leaf")) == Some(false);
            return Ok(
                is_counted_twice.then(|| "a sub-assembly in a flat list, whose parts have their own rows".to_owned())
            );
        }
        let is_marked =
            [Field::Value, Field::Quantity].iter().any(|it| words::mentions_not_mounted(self.text(row, *it)))
                || [Field::Number, Field::Mpn, Field::Name].iter().any(|it| words::is_not_mounted(self.text(row, *it)));
        if is_marked {
            return Ok(Some("not mounted".to_owned()));
        }
        let excluded = columns.under(row, "excludefrombom");
        if columns.under(row, "bomstructure").eq_ignore_ascii_case("reference")
            || (!excluded.is_empty() && words::flag(excluded) != Some(false))
        {
            return Ok(Some("marked as no part of the bill of materials".to_owned()));
        }
        let value = Some(self.text(row, Field::Value)).filter(|value| words::may_be_not_mounted(value));
        if let Some(mark) = value
            .or_else(|| row.filled().map(|(_, text)| text).find(|text| text.len() < 20 && words::is_not_mounted(text)))
        {
            let message = || format!("{} may mean that the part is not mounted; it is counted", quoted(mark));
            self.remarks.warn("maybe_not_mounted", row.number, message);
        }
        Ok(None)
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
            return Err(self.fault(row, Field::Number, "the row has no part number, name or value"));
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
        Ok(None)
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
            (in_cell, beside) => in_cell.or(beside).or_else(|| split_unit(&self.columns.headers[column]).1),
        };
        Ok(Some(Quantity::Measured(Measure { value, unit: unit.unwrap_or_default() })))
    }
}
