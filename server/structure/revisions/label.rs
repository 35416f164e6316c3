//! The text of a revision: its scheme, its place in that scheme, and what follows it.

/// More letters than this in a row are a word, such as `Rev` or `beta`, and do not count up.
const MAX_COUNTING_LETTERS: usize = 2;

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Class {
    Digits,
    Letters,
    /// Words, spaces and punctuation.
    Fixed,
}

fn runs(label: &str) -> impl DoubleEndedIterator<Item = (Class, &[u8])> {
    let kind = |byte: &u8| (byte.is_ascii_digit(), byte.is_ascii_alphabetic());
    label.as_bytes().chunk_by(move |first, second| kind(first) == kind(second)).map(|run| match run[0] {
        b'0'..=b'9' => (Class::Digits, run),
        letter if letter.is_ascii_alphabetic() && run.len() <= MAX_COUNTING_LETTERS => (Class::Letters, run),
        _ => (Class::Fixed, run),
    })
}

/// Without its minor numbers: `A` of `A.2`, `2` of `2.0.1`.
fn major(mut label: &str) -> &str {
    let is_number = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    while let Some((before, _)) =
        label.rsplit_once('.').filter(|(before, minor)| !before.is_empty() && is_number(minor))
    {
        label = before;
    }
    label
}

/// Only revisions of one scheme have an order: `9` and `10`; `A`, `A.2` and `AA`; `P1` and `P2`; `Rev A` and `Rev B`.
pub fn scheme(label: &str) -> impl Eq + std::hash::Hash + use<> {
    let fixed = |class, run: &[u8]| if class == Class::Fixed { run.to_ascii_uppercase() } else { Vec::new() };
    runs(major(label)).map(|(class, run)| (class, fixed(class, run))).collect::<Vec<_>>()
}

/// Within a scheme, a later revision has a greater key.
pub fn key(label: &str) -> impl Ord + use<> {
    let counted = |(class, run): (Class, &[u8])| {
        let run =
            if class == Class::Digits { &run[run.iter().take_while(|digit| **digit == b'0').count()..] } else { run };
        (run.len(), run.to_ascii_uppercase())
    };
    runs(label).map(counted).collect::<Vec<_>>()
}

/// Whether two are of one scheme and in its order, where that takes no parsing: `A` and `B`, or `1` and `2`.
pub fn plainly_precedes(label: &str, later: &str) -> bool {
    let ([first], [second]) = (label.as_bytes(), later.as_bytes()) else { return false };
    first < second
        && [u8::is_ascii_uppercase, u8::is_ascii_digit]
            .iter()
            .any(|is_of_class| is_of_class(first) && is_of_class(second))
}

/// `B` after `A` and `A.2`, `AA` after `Z`, `10` after `9`, `2.1` after `2.0`, `A` after `-`.
pub fn next(label: &str) -> String {
    if !label.chars().any(char::is_alphanumeric) {
        return "A".to_owned();
    }
    // After a letter, minor numbers are those of imports and branches. After a number they are the user's own.
    let label = if major(label).ends_with(|last: char| last.is_ascii_digit()) { label } else { major(label) };
    let mut end = label.len();
    for (class, run) in runs(label).rev() {
        let start = end - run.len();
        if class != Class::Fixed {
            return format!("{}{}{}", &label[..start], count_up(run), &label[end..]);
        }
        end = start;
    }
    branch(label)
}

/// The first minor revision, which lies between `label` and what follows it.
pub fn branch(label: &str) -> String {
    format!("{label}.2")
}

/// `A.3` after `A.2`.
pub fn next_minor(label: &str) -> String {
    match label.rsplit_once('.').filter(|_| major(label) != label) {
        Some((before, minor)) => format!("{before}.{}", count_up(minor.as_bytes())),
        None => branch(label),
    }
}

fn count_up(run: &[u8]) -> String {
    let mut run = run.to_vec();
    let mut carried = None;
    for symbol in run.iter_mut().rev() {
        (*symbol, carried) = match *symbol {
            b'9' => (b'0', Some(b'1')),
            b'Z' => (b'A', Some(b'A')),
            b'z' => (b'a', Some(b'a')),
            other => (other + 1, None),
        };
        if carried.is_none() {
            break;
        }
    }
    carried.into_iter().chain(run).map(char::from).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_revision_is_followed_by_a_later_one_of_its_scheme() {
        for (label, following) in [
            ("A", "B"),
            ("A.2", "B"),
            ("Z", "AA"),
            ("az", "ba"),
            ("9", "10"),
            ("09", "10"),
            ("2.9", "2.10"),
            ("P1", "P2"),
            ("Rev C", "Rev D"),
            ("1 beta", "2 beta"),
            ("final", "final.2"),
            ("Ä", "Ä.2"),
        ] {
            assert_eq!(next(label), following);
            assert!(scheme(label) == scheme(following) && key(label) < key(following), "{label}");
        }
        assert_eq!([next("-"), next_minor("A.9"), next_minor("A")], ["A", "A.10", "A.2"]);
        assert!(scheme("1") != scheme("A") && scheme("P1") != scheme("A") && scheme("1.0-rc1") != scheme("1.0"));
    }
}
