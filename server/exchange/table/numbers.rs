//! Numbers as people spell them.

use super::grid::{Entry, Holds};
use super::remarks::quoted;
use super::words::{is_among, key, narrowed};
use crate::model::{Number, Unit};

const MAX_BYTES: usize = 128;
/// Units that are no measures.
const PACKINGS: &str = "set sets pair pairs roll rolls sheet sheets pack packs pk pkg box boxes bag bags kit kits lot reel reels spool spools \
    bottle bottles tube tubes can cans satz paar jeu juego комплект 套 セット";

/// The digits with their marks, and what follows them.
fn split(text: &str) -> (&str, &str) {
    let is_exponent = |at: usize| {
        at > 0 && text[at + 1..].trim_start_matches(['+', '-']).starts_with(|each: char| each.is_ascii_digit())
    };
    let is_numeric = |at, each: char| {
        each.is_ascii_digit() || ".,'’ \u{2009}+-".contains(each) || ("eE".contains(each) && is_exponent(at))
    };
    let end = text.char_indices().find(|(at, each)| !is_numeric(*at, *each)).map_or(text.len(), |(at, _)| at);
    (text[..end].trim(), text[end..].trim())
}

/// The value, if `digits` is a well-formed number with this decimal mark.
fn with_mark(digits: &str, mark: char) -> Option<Number> {
    let (whole, rest) = digits.split_at(digits.find([mark, 'e', 'E']).unwrap_or(digits.len()));
    let groups: Vec<_> = whole.split(['.', ',', '\'', '’', ' ', '\u{2009}']).collect();
    let first = groups[0].trim_start_matches(['+', '-']);
    let is_grouped =
        (1..=3).contains(&first.len()) && !first.starts_with('0') && groups[1..].iter().all(|group| group.len() == 3);
    let is_sound = (groups.len() == 1 || is_grouped) && !rest.contains(if mark == '.' { ',' } else { '.' });
    is_sound.then(|| (groups.concat() + &rest.replace(',', ".")).parse().ok())?
}

/// The decimal mark that the plain cases in a column agree on.
pub fn mark_of<'e>(entries: impl Iterator<Item = &'e Entry>) -> Option<char> {
    let mut marks =
        entries.filter(|entry| entry.holds != Holds::Number && entry.text.len() <= MAX_BYTES).filter_map(|entry| {
            let digits = split(&entry.text).0;
            match (with_mark(digits, '.'), with_mark(digits, ',')) {
                (Some(_), None) => Some('.'),
                (None, Some(_)) => Some(','),
                _ => None,
            }
        });
    marks.next().filter(|first| marks.all(|mark| mark == *first))
}

/// A number, and the unit after it if there is one. The error says what is wrong.
pub fn measure(entry: &Entry, mark: Option<char>) -> Result<(Number, Option<Unit>), String> {
    let malformed = || format!("{} is not a number such as 2, 2.5 or 2.5 kg", quoted(&entry.text));
    if entry.text.len() > MAX_BYTES {
        return Err(malformed());
    }
    let (digits, suffix) = split(entry.text.strip_prefix(['x', 'X', '×']).unwrap_or(&entry.text));
    let mark = if entry.holds == Holds::Number { Some('.') } else { mark };
    let value = match (with_mark(digits, '.'), with_mark(digits, ','), mark) {
        (None, None, _) => return Err(malformed()),
        (Some(value), _, Some('.')) | (_, Some(value), Some(',')) => value,
        (.., Some(mark)) => return Err(format!("{} does not fit the decimal mark '{mark}'", quoted(&entry.text))),
        (Some(point), Some(comma), None) if point != comma => {
            let text = quoted(&entry.text);
            return Err(format!("{text} is ambiguous: {point} with `decimal=point`, {comma} with `decimal=comma`"));
        }
        (Some(value), ..) | (_, Some(value), _) => value,
    };
    if suffix.is_empty() || ["x", "X", "×"].contains(&suffix) {
        return Ok((value, None));
    }
    // Any other word could be a multiplier, as in 10k.
    let unit = unit_named(suffix);
    let is_unit = unit.dimension().is_some() || is_among(&key(suffix), PACKINGS);
    if is_unit { Ok((value, Some(unit))) } else { Err(malformed()) }
}

/// What a cell is as a number, roughly, with any currency or unit.
pub fn figure(entry: &Entry) -> Option<f64> {
    let text = narrowed(Some(&*entry.text).filter(|text| text.len() <= MAX_BYTES)?);
    let bare = Entry { holds: entry.holds, ..Entry::of(text.trim_matches(['$', '€', '£', '¥', '￥'])) };
    measure(&bare, Some('.')).or_else(|_| measure(&bare, Some(','))).ok().map(|(value, _)| value.to_f64())
}

pub fn unit_named(name: &str) -> Unit {
    let name = &narrowed(name);
    match is_among(&key(name), "stück st nos no pz pza pce шт 个 個 件 只 本 枚 stk uds ud un pièce pièces pezzi")
    {
        true => Unit::EACH,
        false => Unit::named(name.trim_end_matches('.')),
    }
}
