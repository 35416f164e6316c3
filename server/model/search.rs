//! What a search for words is blind to: letter case, spaces, and `µ` against `u`.

use memchr::memmem::Finder;

const MAX_WORDS: usize = 16;

/// Adds one field to a searchable text. No word matches across the end of a field.
pub fn push_searchable(searchable: &mut String, field: &str) {
    let letters = field.chars().filter(|each| !each.is_whitespace()).flat_map(char::to_lowercase);
    searchable.extend(letters.map(|each| if matches!(each, 'µ' | 'μ') { 'u' } else { each }));
    searchable.push('\n');
}

/// Words that must all be found, in any order.
pub struct Words(Vec<Finder<'static>>);

impl Words {
    pub fn new(query: &str) -> Self {
        let finder = |word: &str| {
            let mut folded = String::new();
            push_searchable(&mut folded, word);
            Finder::new(folded.trim_end()).into_owned()
        };
        Self(query.split_whitespace().take(MAX_WORDS).map(finder).collect())
    }

    pub fn are_in(&self, searchable: &str) -> bool {
        self.0.iter().all(|word| word.find(searchable.as_bytes()).is_some())
    }
}
