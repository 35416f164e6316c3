//! The offer that a row states, in a bill of materials or in a price list.

use foldhash::HashMap;

use super::columns::Columns;
use super::extras::Extra;
use super::fields::Field;
use super::grid::{Entry, Grid, Row};
use super::lines::Line;
use super::money::{Currency, basis, plain_number, split_basis, split_currency, split_price};
use super::remarks::{Remarks, quoted, violation};
use super::settings::Settings;
use super::words::{is_placeholder, is_total, key};
use super::{Rejection, numbers, unreadable};
use crate::exchange::Quote;
use crate::model::{Measure, Number, Offer, PriceBreak, Record, Records, Unit};

/// The suppliers whose names head a column of their numbers.
const HOUSES: [&str; 9] = ["LCSC", "JLCPCB", "Digi-Key", "Mouser", "Farnell", "Newark", "Reichelt", "McMaster", "TME"];

/// What is wrong with a row, and in which column.
type Fault = (Option<usize>, String);

struct Quoter<'q> {
    columns: &'q Columns,
    settings: &'q Settings,
    remarks: &'q mut Remarks,
    /// By column of prices.
    marks: HashMap<usize, Option<char>>,
    /// That of figures which do not show theirs.
    usual_mark: Option<char>,
}

impl<'q> Quoter<'q> {
    fn new(grid: &Grid, columns: &'q Columns, settings: &'q Settings, remarks: &'q mut Remarks) -> Self {
        let body = &grid.rows[columns.header_row as usize..];
        let mark_of = |column: usize| {
            let figures: Vec<Entry> =
                body.iter().filter_map(|row| Some(split_price(row.entries.get(column)?).0)).collect();
            numbers::mark_of(figures.iter())
        };
        // A table that is separated by commas has points in its numbers.
        let usual_mark = settings.decimal.or((grid.separator == Some(',')).then_some('.'));
        let marks =
            columns.extras.price_columns().map(|column| (column, settings.decimal.or(mark_of(column)).or(usual_mark)));
        Self { columns, settings, marks: marks.collect(), usual_mark, remarks }
    }

    fn field(&self, row: &Row, field: Field) -> Option<String> {
        Some(self.columns.text(row, field)).filter(|text| !is_placeholder(text)).map(str::to_owned)
    }

    /// None for a blank, and for the 0 by which programs say that there is none.
    fn amount(&self, row: &Row, column: Option<usize>) -> Result<Option<Number>, Fault> {
        let Some(entry) =
            column.and_then(|column| row.entries.get(column)).filter(|entry| !is_placeholder(&entry.text))
        else {
            return Ok(None);
        };
        let figure = Entry { holds: entry.holds, ..Entry::of(entry.text.trim_end_matches('+')) };
        Ok(Some(plain_number(&figure, self.usual_mark).map_err(|why| (column, why))?).filter(Number::is_positive))
    }

    fn extra_amount(&self, row: &Row, extra: Extra) -> Result<Option<Number>, Fault> {
        self.amount(row, self.columns.extras.columns.get(&extra).copied())
    }

    fn currency(&mut self, row: &Row, column: usize, in_cell: Option<Currency>) -> Result<Option<Unit>, Fault> {
        let (header, beside) = (self.columns.header(column), self.columns.extras.text(row, Extra::Currency));
        let stated = [in_cell, beside.and_then(|text| split_currency(text).0), split_currency(&header).0];
        if let Some(text) = beside.filter(|_| stated[1].is_none()) {
            let unit = Some(Unit::named(&text.to_ascii_uppercase())).filter(Unit::is_currency);
            return unit
                .map(Some)
                .ok_or_else(|| (Some(column), format!("{} is no currency such as EUR", quoted(text))));
        }
        let (named, mut stated) = (self.settings.currency.as_ref(), stated.into_iter().flatten());
        let unit = match stated.clone().find(|each| matches!(each, Currency::Code(_))).or(stated.next()) {
            Some(currency @ Currency::Sign('$')) if named.is_none() => {
                self.remarks.warn("currency_assumed", self.columns.header_row, || {
                    "$ is taken as USD; `currency` names another".to_owned()
                });
                currency.unit(named)
            }
            Some(currency) => currency.unit(named),
            None => named.cloned(),
        };
        if unit.is_none() {
            let message = format!(
                "{} states no currency, so it gives no price; give one, as with `currency=EUR`",
                quoted(&header)
            );
            match self.settings.is_price_list {
                true => return Err((Some(column), message)),
                false => self.remarks.warn("currency_missing", self.columns.header_row, || message),
            }
        }
        Ok(unit)
    }

    /// How much a price is for, as its cell, a column beside it or its header says.
    fn basis(&self, row: &Row, column: usize) -> Result<Option<(Number, Option<Unit>)>, Fault> {
        let extras = &self.columns.extras;
        let beside = match extras.text(row, Extra::PricePer).and_then(basis).filter(|(_, unit)| unit.is_some()) {
            None => self.extra_amount(row, Extra::PricePer)?.map(|count| (count, None)),
            with_unit => with_unit,
        };
        Ok(split_basis(row.text(column)).1.or(beside).or_else(|| split_basis(&self.columns.header(column)).1))
    }

    /// The unit that a row's prices are for, if they say.
    fn unit_of_prices(&self, row: &Row) -> Option<Unit> {
        self.columns.extras.price_columns().find_map(|column| self.basis(row, column).ok()??.1)
    }

    fn price(&mut self, row: &Row, column: usize, from: Number) -> Result<Option<PriceBreak>, Fault> {
        let Some(entry) = row.entries.get(column).filter(|entry| !is_placeholder(&entry.text)) else { return Ok(None) };
        let (figure, in_cell) = split_price(entry);
        let mut value = plain_number(&figure, self.marks[&column]).map_err(|why| (Some(column), why))?;
        if value == Number::ZERO {
            self.remarks.warn("price_zero", row.number, || "a price of 0 is taken as none".to_owned());
            return Ok(None);
        }
        if let Some((count, _)) = self.basis(row, column)? {
            let why = || (Some(column), format!("{} for {count} gives no decimal price for one", quoted(&entry.text)));
            value = value.over(&count).ok().filter(Number::is_storable).ok_or_else(why)?;
        }
        Ok(self.currency(row, column, in_cell)?.map(|unit| PriceBreak { from, price: Measure { value, unit } }))
    }

    fn add_terms(&mut self, row: &Row, offer: &mut Offer) -> Result<(), Fault> {
        let columns = self.columns;
        (offer.minimum, offer.multiple) =
            (self.extra_amount(row, Extra::Minimum)?, self.extra_amount(row, Extra::Multiple)?);
        let from = match self.settings.is_price_list {
            true => self
                .amount(row, columns.extras.columns.get(&Extra::From).copied().or(columns.at(Field::Quantity)))?
                .or(offer.minimum.clone()),
            false => None,
        };
        let plain = columns.extras.columns.get(&Extra::Price).map(|column| (*column, from.unwrap_or_default()));
        let prices =
            plain.into_iter().chain(columns.extras.breaks.clone()).map(|(column, from)| self.price(row, column, from));
        offer.prices = prices.filter_map(Result::transpose).collect::<Result<_, _>>()?;
        Ok(())
    }

    /// Without its terms.
    fn offer(&self, row: &Row) -> Offer {
        let extra = |extra| self.columns.extras.text(row, extra).map(str::to_owned);
        let sku = extra(Extra::Sku).or_else(|| self.field(row, Field::SupplierNumber));
        let header =
            self.columns.at(Field::SupplierNumber).map(|column| key(&self.columns.header(column))).unwrap_or_default();
        let house =
            || HOUSES.into_iter().find(|house| sku.is_some() && header.starts_with(&key(house))).map(str::to_owned);
        Offer {
            manufacturer: extra(Extra::Manufacturer),
            mpn: self.field(row, Field::Mpn),
            supplier: extra(Extra::Supplier).or_else(house),
            url: extra(Extra::Url).filter(|url| Offer::is_link(url)),
            sku,
            ..Offer::default()
        }
    }
}

fn tidied(offer: &mut Offer) -> Result<(), Fault> {
    (offer as &mut dyn Record)
        .tidy()
        .map_err(|error| (None, format!("its offer's `{}` {}", error.field, error.message)))
}

/// A fault in an offer costs that offer or its terms, and never the structure.
pub fn of_parts(
    grid: &Grid,
    lines: &[Line<'_>],
    columns: &Columns,
    settings: &Settings,
    records: &Records,
    remarks: &mut Remarks,
) -> Vec<Quote> {
    if columns.extras.columns.is_empty()
        && columns.extras.breaks.is_empty()
        && !columns.has(Field::Mpn)
        && !columns.has(Field::SupplierNumber)
    {
        return Vec::new();
    }
    let products: HashMap<&str, _> = records.products.iter().map(|(id, product)| (&*product.number, id)).collect();
    let (mut quoter, mut quotes) = (Quoter::new(grid, columns, settings, remarks), Vec::new());
    for line in lines.iter().filter(|line| line.row.number > 0 && !line.is_skipped) {
        let (row, mut offer) = (line.row, quoter.offer(line.row));
        let (terms, tidying) = (quoter.add_terms(row, &mut offer), tidied(&mut offer));
        let says_something = Offer { url: None, ..offer.clone() } != Offer::default() && tidying.is_ok();
        if let Err((_, why)) = terms.and(tidying) {
            quoter.remarks.warn("offer_unreadable", row.number, || format!("{why}, so {} gets no price", line.number));
        }
        if let Some(&product_id) = products.get(&*line.number).filter(|_| says_something) {
            let per = quoter.unit_of_prices(row).or_else(|| Some(line.quantity.as_ref()?.measure()?.unit.clone()));
            quotes.push(Quote { row: row.number, number: None, offer: Offer { product_id, ..offer }, per });
        }
    }
    quotes
}

pub fn of_price_list(
    grid: &Grid,
    columns: &Columns,
    settings: &Settings,
    remarks: &mut Remarks,
) -> Result<Vec<Quote>, Rejection> {
    let number_column = columns.at(Field::Number);
    let is_sku = number_column.is_some_and(|column| key(&columns.header(column)) == "sku");
    let (mut quoter, mut quotes) = (Quoter::new(grid, columns, settings, remarks), Vec::new());
    for row in &grid.rows[columns.header_row as usize..] {
        let (mut offer, mut number) = (quoter.offer(row), quoter.field(row, Field::Number));
        if is_sku {
            offer.sku = number.take().or(offer.sku);
        }
        if row.filled().nth(1).is_none()
            || row.is_rule()
            || columns.is_repeated_in(row)
            || number.as_deref().is_some_and(is_total)
        {
            quoter.remarks.skip(row.number, "no offer");
            continue;
        }
        let is_too_wide = grid.separator.is_some() && row.filled().any(|(column, _)| column >= columns.headers.len());
        let outcome = if is_too_wide {
            Err((
                Some(columns.headers.len()),
                "the row has more cells than the header; a cell that holds the separator needs quotes".to_owned(),
            ))
        } else if [&number, &offer.sku, &offer.mpn].iter().all(|each| each.is_none()) {
            Err((number_column, "the row has no part number, SKU or MPN".to_owned()))
        } else {
            quoter.add_terms(row, &mut offer).and_then(|()| tidied(&mut offer))
        };
        let per = quoter.unit_of_prices(row).or_else(|| Some(numbers::unit_named(&quoter.field(row, Field::Unit)?)));
        match outcome {
            Ok(()) => quotes.push(Quote { row: row.number, number, offer, per }),
            Err((column, why)) => quoter.remarks.fault(violation(row.number, column, why)),
        }
    }
    match quotes.is_empty() && remarks.faults.is_empty() {
        true => Err(unreadable(
            "empty_table",
            format!("The table lists no offer below its header in row {}.", columns.header_row),
        )),
        false => Ok(quotes),
    }
}
