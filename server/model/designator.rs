//! Which designators name a position, and which only an instance.

/// A CAD system numbers the instances of a part: `Arm v17:1`, `Bolt <2>`, or the part's own name with `.3` or `-3`.
pub fn is_instance_label(designator: &str, child_names: [&str; 2]) -> bool {
    let is_digit = |each: char| each.is_ascii_digit();
    let numbered = designator.trim_end_matches('>');
    let Some((separator, before)) =
        numbered.trim_end_matches(is_digit).char_indices().next_back().map(|(at, last)| (last, &numbered[..at]))
    else {
        return false;
    };
    let stem = before.trim();
    let names_child = child_names.iter().any(|name| name.trim().eq_ignore_ascii_case(stem));
    // In a wiring list `X1:3` is a terminal, and so a real position.
    let letters = stem.trim_start_matches(['-', '+', '=']).trim_end_matches(is_digit);
    let is_terminal =
        stem.ends_with(is_digit) && letters.len() <= 3 && letters.bytes().all(|byte| byte.is_ascii_uppercase());
    !stem.is_empty()
        && numbered.ends_with(is_digit)
        && match separator {
            ':' | '<' => names_child || !is_terminal,
            // `R-1` for a part that is named R may well be a position.
            '.' | '-' | '_' => names_child && stem.len() > 3,
            _ => false,
        }
}
