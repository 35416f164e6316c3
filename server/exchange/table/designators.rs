//! Lists of reference designators, with their ranges.

use super::remarks::quoted;

const MAX_IN_A_ROW: usize = 10_000;
const MAX_PREFIX_BYTES: usize = 32;
const DASHES: [&str; 4] = ["..", "-", "–", "~"];

/// The designators in a cell. `A1-A3` or `left front` may also be one name, which only the quantity can tell.
pub fn parse(text: &str, quantity: Option<i64>) -> Result<Vec<String>, String> {
    let too_many = || format!("{} names more than {MAX_IN_A_ROW} designators", quoted(text));
    let items = text.split([',', ';', '\n', '，', '、']).map(str::trim).filter(|item| !item.is_empty());
    let items: Vec<&str> = items.take(MAX_IN_A_ROW + 1).collect();
    let mut all = Vec::new();
    for item in &items {
        let is_list =
            item.split_whitespace().all(|word| word.contains(char::is_numeric) && word.contains(char::is_alphabetic));
        let words: Box<dyn Iterator<Item = &str>> =
            if is_list { Box::new(item.split_whitespace()) } else { Box::new([*item].into_iter()) };
        for word in words {
            match range(word) {
                Some((prefix, width, numbers)) => {
                    all.extend(numbers.take(MAX_IN_A_ROW + 1).map(|number| format!("{prefix}{number:0width$}")));
                }
                None => all.push(word.to_owned()),
            }
            if all.len() > MAX_IN_A_ROW {
                return Err(too_many());
            }
        }
    }
    // A range that spells its prefix twice is a range, whatever the quantity says.
    let is_plain_range = |item: &&str| range(item).is_some_and(|(prefix, ..)| item.matches(prefix).count() > 1);
    let are_names = quantity == Some(items.len() as i64) && !items.iter().any(is_plain_range);
    Ok(if are_names { items.into_iter().map(str::to_owned).collect() } else { all })
}

/// Whether a cell is like `R1`, `C3-C7` or `U$2, LED_1`.
pub fn are_designators(text: &str) -> bool {
    let is_one = |word: &str| {
        let (prefix, digits) =
            split_number(word.trim_end_matches(|each: char| each.is_ascii_alphabetic() || each == '*'));
        let is_prefix = (1..=6).contains(&prefix.len())
            && prefix.bytes().all(|byte| byte.is_ascii_alphabetic() || b"$_+".contains(&byte));
        (is_prefix && (1..=4).contains(&digits.len()) && word.len() <= prefix.len() + digits.len() + 1)
            || (word.contains(['-', '.', '–']) && range(word).is_some())
    };
    let mut words = text.split([',', ';', '\n', ' ', '，', '、']).filter(|word| !word.is_empty()).peekable();
    words.peek().is_some() && words.take(100).all(is_one)
}

/// The letter of a resistor, a capacitor, an inductor, a fuse or a diode, whose values and footprints can be alike.
pub fn kind_of_part(text: &str) -> &str {
    let prefix = text.split(|each: char| !each.is_ascii_alphabetic()).next().unwrap_or_default();
    if ["R", "C", "L", "FB", "F", "D"].contains(&prefix) { prefix } else { "" }
}

fn split_number(designator: &str) -> (&str, &str) {
    designator.split_at(designator.trim_end_matches(|each: char| each.is_ascii_digit()).len())
}

/// Of `C17-C19` or `C17-19`: the prefix, the least number of digits, and the numbers.
fn range(word: &str) -> Option<(&str, usize, std::ops::RangeInclusive<u32>)> {
    DASHES.iter().find_map(|dash| {
        let (first, last) = word.split_once(dash)?;
        let ((prefix, from), (again, to)) = (split_number(first.trim()), split_number(last.trim()));
        let numbers = from.parse().ok()?..=to.parse().ok()?;
        let is_range = (1..=MAX_PREFIX_BYTES).contains(&prefix.len()) && (again == prefix || again.is_empty());
        (is_range && from.len() < 10 && numbers.start() < numbers.end()).then_some((prefix, from.len(), numbers))
    })
}
