//! Numbers that nobody chose: an exporter's `SOLID`, an id that repeats in a file, a value with a footprint.
//! They say nothing of which part it is.

/// What CAD systems call a shape that has no name.
const BARE: &[&str] = &["SOLID", "Solid", "COMPOUND", "Compound", "COMPSOLID", "Body", "unnamed", "Unnamed"];
/// And what they call one with a counter behind it.
const COUNTED: &[&str] = &["SOLID", "Solid", "COMPOUND", "Compound", "Body", "Körper", "Part", "Component"];
/// Its version and a counter follow.
const TRANSLATOR: &str = "Open CASCADE STEP translator";

/// `SOLID` of `SOLID (2)`.
pub fn without_ordinal(number: &str) -> &str {
    let split = number.strip_suffix(')').and_then(|rest| rest.rsplit_once(" ("));
    split.filter(|(_, ordinal)| ordinal.parse::<u32>().is_ok()).map_or(number, |(stem, _)| stem)
}

pub fn is_exporters(number: &str) -> bool {
    let name = without_ordinal(number);
    let uncounted = name.trim_end_matches(|each: char| each.is_ascii_digit());
    BARE.contains(&name)
        || name.starts_with(TRANSLATOR)
        || (uncounted != name && COUNTED.contains(&uncounted.strip_suffix([' ', '_', '.']).unwrap_or(uncounted)))
}

/// What is left of a number without all that follows from an order in some file.
pub fn label(number: &str) -> &str {
    if number.starts_with(TRANSLATOR) { TRANSLATOR } else { without_ordinal(number) }
}

/// Only numbers of one family can be of one part. All that exporters make up are one.
pub fn family(number: &str) -> &str {
    if is_exporters(number) { "" } else { without_ordinal(number) }
}

/// Each number of a family begins with one of these.
pub fn beginnings(family: &str) -> Vec<&str> {
    if family.is_empty() { [BARE, COUNTED, &[TRANSLATOR]].concat() } else { vec![family] }
}

#[test]
fn a_name_that_someone_chose_is_no_exporters() {
    for made_up in ["SOLID", "COMPOUND (12)", "Body1", "Body001 (2)", "Part 3", "Open CASCADE STEP translator 7.5 20.1"]
    {
        assert!(is_exporters(made_up), "{made_up}");
    }
    for chosen in ["BODY", "Part", "Partition 2", "Body-7", "SOLID STATE RELAY", "Assembly"] {
        assert!(!is_exporters(chosen), "{chosen}");
    }
}
