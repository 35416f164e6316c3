//! Which encoding a file's strings are in. Part 21 allows ASCII and UTF-8; CAD systems write code pages too.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{BIG5, EUC_KR, GBK, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1251, WINDOWS_1252};
use foldhash::HashSet;
use oem_cp::code_table::DECODING_TABLE_CP_MAP;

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
    let is_japanese = text.iter().any(|byte| (0x81..=0x9F).contains(byte)) && Encoding::Web(SHIFT_JIS).fits(text);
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
pub enum Encoding {
    Web(&'static encoding_rs::Encoding),
    /// A code page of DOS for Latin letters, by its number. encoding_rs has only the Cyrillic one.
    Dos(u16),
}

impl Encoding {
    pub(crate) const UTF_8: Self = Self::Web(UTF_8);

    /// Takes the WHATWG labels and the Windows code page names.
    pub fn from_label(label: &str) -> Option<Self> {
        let label = label.trim().to_ascii_lowercase();
        let dos = label.trim_start_matches("cp").trim_start_matches("ibm").trim_start_matches('-').parse().ok();
        if let Some(page) = dos.filter(|page| [437, 850, 852].contains(page)) {
            return Some(Self::Dos(page));
        }
        let windows = WINDOWS_NAMES.iter().find(|(name, _)| *name == label).map(|(_, encoding)| *encoding);
        [label.clone(), label.replace('_', "-"), label.replace(['-', '_'], ""), label.replace("utf16", "utf-16")]
            .iter()
            .find_map(|label| encoding_rs::Encoding::for_label_no_replacement(label.as_bytes()))
            .or(windows)
            .filter(|encoding| encoding.is_ascii_compatible() || Self::Web(encoding).is_utf16())
            .map(Self::Web)
    }

    pub fn name(self) -> String {
        match self {
            Self::Web(web) if web == SHIFT_JIS => "cp932".to_owned(),
            Self::Web(web) => web.name().to_ascii_lowercase().replace("windows-", "cp"),
            Self::Dos(page) => format!("cp{page}"),
        }
    }

    pub(crate) fn is_utf16(self) -> bool {
        self == Self::Web(UTF_16LE) || self == Self::Web(UTF_16BE)
    }

    /// The encoding that the first bytes prove, and the length of the byte-order mark.
    pub(crate) fn marked(bytes: &[u8]) -> Option<(Self, usize)> {
        match bytes {
            [1..=127, 0, 1..=127, 0, ..] => Some((Self::Web(UTF_16LE), 0)),
            [0, 1..=127, 0, 1..=127, ..] => Some((Self::Web(UTF_16BE), 0)),
            _ => encoding_rs::Encoding::for_bom(bytes).map(|(encoding, length)| (Self::Web(encoding), length)),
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
        Self::Web(if evidence.iter().filter(|byte| !byte.is_ascii()).count() < ENOUGH_EVIDENCE {
            among_the_usual(&evidence, guess)
        } else {
            guess
        })
    }

    /// For the cells of a table and the names in a zip, which programs of DOS wrote too.
    pub fn detect_with_dos(strings: &[&[u8]]) -> Self {
        if is_dos_latin(strings) { Self::Dos(850) } else { Self::detect(strings) }
    }

    pub(super) fn fits(self, raw: &[u8]) -> bool {
        let Self::Web(web) = self else { return true };
        web.decode_without_bom_handling_and_without_replacement(&unwrapped(raw)).is_some()
    }

    pub(crate) fn decode(self, bytes: &[u8]) -> Cow<'_, str> {
        match self {
            Self::Web(web) => web.decode_without_bom_handling(bytes).0,
            Self::Dos(page) => DECODING_TABLE_CP_MAP[&page].decode_string_lossy(bytes).into(),
        }
    }

    /// Whether the second byte of `character` is a backslash, as it can be in Shift-JIS, GBK and Big5.
    pub(super) fn ends_in_backslash(self, character: char) -> bool {
        let Self::Web(web) = self else { return false };
        !character.is_ascii() && web.encode(character.encode_utf8(&mut [0; 4])).0.ends_with(b"\\")
    }
}

/// Whether the bytes outside ASCII are accented letters in code page 850, where in 1252 they would be marks in words.
fn is_dos_latin(strings: &[&[u8]]) -> bool {
    let letters = "üéâäàçêëèïîìÄÉôöòûùÖÜáíóúñÑßµ°";
    let high = || strings.iter().flat_map(|raw| raw.iter().copied()).filter(|byte| !byte.is_ascii());
    let is_letter = |byte: u8| letters.contains(&*Encoding::Dos(850).decode(&[byte]));
    let tells = |pair: &[u8]| {
        pair[0].is_ascii_alphabetic() && matches!(pair[1], 0x81 | 0x82 | 0x84 | 0x87 | 0x8A | 0xA1 | 0xA2 | 0xA4)
    };
    // In 1252 this byte closes a quotation.
    let is_umlaut = |three: &[u8]| {
        three[0].is_ascii_alphabetic() && three[1] == 0x94 && (three[2].is_ascii_lowercase() || three[2] == 0xE1)
    };
    let has_words = |raw: &&[u8]| raw.iter().filter(|byte| !byte.is_ascii()).count() * 3 <= raw.len();
    high().all(is_letter)
        && strings.iter().all(has_words)
        && strings.iter().any(|raw| raw.windows(2).any(tells) || raw.windows(3).any(is_umlaut))
}
