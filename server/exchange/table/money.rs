//! Prices as people spell them.

use super::grid::Entry;
use super::numbers;
use super::words::{is_among, narrowed};
use crate::model::{Number, Unit};

const CODES: &str = "EUR USD GBP CHF JPY CNY CAD AUD NZD SEK NOK DKK PLN CZK HUF RON BGN RUB UAH INR KRW TWD HKD SGD BRL MXN ZAR ILS THB MYR IDR VND AED";
/// The longer before those that are a part of them.
const SIGNS: [(&str, &str); 14] = [
    ("US$", "USD"),
    ("CA$", "CAD"),
    ("AU$", "AUD"),
    ("R$", "BRL"),
    ("€", "EUR"),
    ("£", "GBP"),
    ("₽", "RUB"),
    ("₹", "INR"),
    ("₩", "KRW"),
    ("zł", "PLN"),
    ("Kč", "CZK"),
    ("руб", "RUB"),
    ("円", "JPY"),
    ("元", "CNY"),
];
const SHARED_SIGNS: [char; 3] = ['$', '¥', '￥'];

#[derive(Clone, Copy, PartialEq)]
pub enum Currency {
    Code(&'static str),
    /// `$` or `¥`, which several currencies have.
    Sign(char),
}

impl Currency {
    /// What it is, given the currency that the user named for prices that state none.
    pub fn unit(self, named: Option<&Unit>) -> Option<Unit> {
        let named_among = |codes: &str| named.filter(|unit| is_among(unit.symbol(), codes)).cloned();
        match self {
            Self::Code(code) => Some(Unit::named(code)),
            Self::Sign('$') => named_among("CAD AUD NZD TWD HKD SGD MXN").or_else(|| Some(Unit::named("USD"))),
            Self::Sign(_) => named_among("JPY CNY"),
        }
    }
}

/// The currency that a header or a cell states, and the rest of it.
pub fn split_currency(text: &str) -> (Option<Currency>, String) {
    let code_of = |word: &str| match word.to_ascii_uppercase().as_str() {
        "EURO" | "EUROS" => Some("EUR"),
        "RMB" => Some("CNY"),
        upper => CODES.split(' ').find(|code| *code == upper),
    };
    let coded = text.split(|each: char| !each.is_alphabetic()).find_map(|word| Some((word, code_of(word)?)));
    match coded.or_else(|| SIGNS.into_iter().find(|(sign, _)| text.contains(sign))) {
        Some((spelling, code)) => {
            (Some(Currency::Code(code)), text.replacen(spelling, "", 1).replace(SHARED_SIGNS, ""))
        }
        None => {
            (text.chars().find(|each| SHARED_SIGNS.contains(each)).map(Currency::Sign), text.replace(SHARED_SIGNS, ""))
        }
    }
}

/// What a price is for: `100`, `kg` or `100 m`.
pub fn basis(text: &str) -> Option<(Number, Option<Unit>)> {
    let unit = Some(numbers::unit_named(text)).filter(|unit| unit.dimension().is_some());
    let measure = || numbers::measure(&Entry::of(text), None).ok().filter(|(count, _)| count.is_positive());
    unit.map(|unit| (Number::ONE, Some(unit))).or_else(measure)
}

/// A header or a cell without its `/kg` or `per 100`, and that.
pub fn split_basis(text: &str) -> (String, Option<(Number, Option<Unit>)>) {
    let lower = text.to_ascii_lowercase();
    let split = |mark: &str| {
        let start = lower.rfind(mark)?;
        let after = &text[start + mark.len()..];
        let (own, rest) = after.split_at(after.find(['(', ')', '[', ']']).unwrap_or(after.len()));
        Some((format!("{}{rest}", &text[..start]), Some(basis(own.trim())?)))
    };
    ["/", " per ", " pro ", " je "].into_iter().find_map(split).unwrap_or_else(|| (text.to_owned(), None))
}

/// Also without what the price is for.
pub fn without_currency(header: &str) -> String {
    let (currency, rest) = split_currency(&split_basis(header).0);
    let rest = rest.replace("()", "").replace("[]", "");
    rest.trim_end().strip_suffix(" in").filter(|_| currency.is_some()).unwrap_or(&rest).to_owned()
}

/// The figure of a price's cell, and its currency. `3,-` is three.
pub fn split_price(entry: &Entry) -> (Entry, Option<Currency>) {
    let (currency, figure) = split_currency(&split_basis(&narrowed(&entry.text)).0);
    let figure = figure.trim().trim_end_matches(",-").trim_end_matches(".-");
    (Entry { holds: entry.holds, ..Entry::of(figure) }, currency)
}

/// A number with no unit, that is not below zero.
pub fn plain_number(entry: &Entry, mark: Option<char>) -> Result<Number, String> {
    match numbers::measure(entry, mark)? {
        (value, _) if value < Number::ZERO => Err(format!("{value} is below zero")),
        (value, Some(unit)) if unit != Unit::EACH => Err(format!("{value} {unit} is no plain number")),
        (value, _) => Ok(value),
    }
}
