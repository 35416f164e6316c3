//! Which encoding a file's strings are in. Part 21 allows ASCII and UTF-8; CAD systems write code pages too.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{BIG5, EUC_KR, GBK, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1251, WINDOWS_1252};
use foldhash::HashSet;

use super::lexer::unwrapped;

const WINDOWS_NAMES: [(&str, &encoding_rs::Encoding); 4] =
    [("cp932", SHIFT_JIS), ("cp936", GBK), ("cp949", EUC_KR), ("cp950", BIG5)];

/// Below this many bytes outside ASCII, letter frequencies say too little.
const ENOUGH_EVIDENCE: usize = 32;

/// For a few short names: that of the code pages usual in CAD files in which they are words. `guess` settles a tie.
fn among_the_usual(text: &[u8], guess: &'static encoding_rs::Encoding) -> &'static encoding_rs::Encoding {
    let chunks: Vec<&[u8]> = text.chunk_by(|first, second| first.is_ascii() == second.is_ascii()).collect();
    let is_letter = |byte: Option<&u8>| byte.is_some_and(u8::is_ascii_alphabetic);
    // Each run of high bytes, and on how many sides a Latin letter touches it.
    let touches = |at: usize| {
        u8::from(at > 0 && is_letter(chunks[at - 1].last()))
            + u8::from(is_letter(chunks.get(at + 1).and_then(|next| next.first())))
    };
    let runs: Vec<(&[u8], u8)> =
        chunks.iter().enumerate().filter(|(_, chunk)| !chunk.is_ascii()).map(|(at, run)| (*run, touches(at))).collect();

    let words: Vec<String> = runs.iter().map(|(run, _)| WINDOWS_1251.decode(run).0.into_owned()).collect();
    let is_word = |word: &String| {
        let rest = || word.chars().skip(1);
        word.chars().all(|letter| matches!(letter, 'А'..='я' | 'Ё' | 'ё' | 'І' | 'і' | 'Ї' | 'ї' | 'Є' | 'є' | '№'))
            && (rest().all(char::is_lowercase) || word.chars().all(char::is_uppercase))
    };
    let is_spoken = |word: &String| {
        word.chars().count() >= 3 && word.to_lowercase().contains(|letter| "аеёиоуыэюяії".contains(letter))
    };
    let is_cyrillic = words.iter().all(is_word)
        && words.iter().zip(&runs).any(|(word, (_, touches))| *touches == 0 && is_spoken(word));
    // The common characters and the punctuation of GB 2312.
    let is_common = |pair: &[u8]| matches!(pair, [0xA1..=0xA3 | 0xB0..=0xD7, 0xA1..=0xFE]);
    let is_chinese = runs.iter().all(|(run, touches)| run.chunks(2).all(is_common) && (run.len() > 2 || *touches == 0));
    let is_japanese = text.iter().any(|byte| (0x81..=0x9F).contains(byte)) && Encoding(SHIFT_JIS).fits(text);
    match (is_cyrillic, is_chinese) {
        _ if guess == SHIFT_JIS && is_japanese => guess,
        (true, true) if guess == GBK => GBK,
        (true, _) => WINDOWS_1251,
        (_, true) => GBK,
        // Kana and the common kanji begin with these bytes, and in GBK only rare characters do.
        _ if (guess != GBK || runs.iter().all(|(run, _)| (0x81..=0x98).contains(&run[0])))
            && is_japanese
            && runs.iter().all(|(_, touches)| *touches < 2) =>
        {
            SHIFT_JIS
        }
        _ if [WINDOWS_1251, WINDOWS_1252, GBK, SHIFT_JIS].contains(&guess) => guess,

        _ if runs.iter().all(|(run, _)| run.len() <= 2) => WINDOWS_1252,
        _ => guess,
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Encoding(pub(super) &'static encoding_rs::Encoding);

impl Encoding {
    pub(crate) const UTF_8: Self = Self(UTF_8);

    /// Takes the WHATWG labels and the Windows code page names.
    pub fn from_label(label: &str) -> Option<Self> {
        let label = label.trim().to_ascii_lowercase();
        let windows = WINDOWS_NAMES.iter().find(|(name, _)| *name == label).map(|(_, encoding)| *encoding);
        [label.clone(), label.replace('_', "-"), label.replace(['-', '_'], ""), label.replace("utf16", "utf-16")]
            .iter()
            .find_map(|label| encoding_rs::Encoding::for_label_no_replacement(label.as_bytes()))
            .or(windows)
            .filter(|encoding| encoding.is_ascii_compatible() || Self(encoding).is_utf16())
            .map(Self)
    }

    pub fn name(self) -> String {
        if self.0 == SHIFT_JIS {
            return "cp932".to_owned();
        }
        self.0.name().to_ascii_lowercase().replace("windows-", "cp")
    }

    pub(crate) fn is_utf16(self) -> bool {
        self.0 == UTF_16LE || self.0 == UTF_16BE
    }

    /// The encoding that the first bytes prove, and the length of the byte-order mark.
    pub(crate) fn marked(bytes: &[u8]) -> Option<(Self, usize)> {
        match bytes {
            [1..=127, 0, 1..=127, 0, ..] => Some((Self(UTF_16LE), 0)),
            [0, 1..=127, 0, 1..=127, ..] => Some((Self(UTF_16BE), 0)),
            _ => encoding_rs::Encoding::for_bom(bytes).map(|(encoding, length)| (Self(encoding), length)),
        }
    }

    /// The likeliest encoding of all the strings together: one part name alone says too little.
    pub fn detect(strings: &[&[u8]]) -> Self {
        if strings.iter().all(|raw| Self::UTF_8.fits(raw)) {
            return Self::UTF_8;
        }
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        let mut seen = HashSet::default();
        for raw in strings.iter().filter(|raw| seen.insert(**raw)) {
            detector.feed(&unwrapped(raw), false);
            detector.feed(b" ", false);
        }
        detector.feed(b"", true);
        let guess = detector.guess(None, Utf8Detection::Deny);
        let evidence: Vec<u8> = seen.into_iter().flat_map(|raw| [&unwrapped(raw)[..], b" "].concat()).collect();
        Self(if evidence.iter().filter(|byte| !byte.is_ascii()).count() < ENOUGH_EVIDENCE {
            among_the_usual(&evidence, guess)
        } else {
            guess
        })
    }

    pub(super) fn fits(self, raw: &[u8]) -> bool {
        self.0.decode_without_bom_handling_and_without_replacement(&unwrapped(raw)).is_some()
    }

    pub(crate) fn decode(self, bytes: &[u8]) -> Cow<'_, str> {
        self.0.decode_without_bom_handling(bytes).0
    }

    /// Whether the second byte of `character` is a backslash, as it can be in Shift-JIS, GBK and Big5.
    pub(super) fn ends_in_backslash(self, character: char) -> bool {
        !character.is_ascii() && self.0.encode(character.encode_utf8(&mut [0; 4])).0.ends_with(b"\\")
    }
}
