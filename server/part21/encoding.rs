//! Which encoding a file's strings are in. Part 21 allows ASCII and UTF-8; CAD systems write code pages too.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{BIG5, EUC_KR, GBK, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE};
use foldhash::HashSet;

use super::lexer::unwrapped;

const WINDOWS_NAMES: [(&str, &encoding_rs::Encoding); 4] =
    [("cp932", SHIFT_JIS), ("cp936", GBK), ("cp949", EUC_KR), ("cp950", BIG5)];

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Encoding(pub(super) &'static encoding_rs::Encoding);

impl Encoding {
    pub(super) const UTF_8: Self = Self(UTF_8);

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

    pub(super) fn is_utf16(self) -> bool {
        self.0 == UTF_16LE || self.0 == UTF_16BE
    }

    /// The encoding that the first bytes prove, and the length of the byte-order mark.
    pub(super) fn marked(bytes: &[u8]) -> Option<(Self, usize)> {
        match bytes {
            [1..=127, 0, 1..=127, 0, ..] => Some((Self(UTF_16LE), 0)),
            [0, 1..=127, 0, 1..=127, ..] => Some((Self(UTF_16BE), 0)),
            _ => encoding_rs::Encoding::for_bom(bytes).map(|(encoding, length)| (Self(encoding), length)),
        }
    }

    /// The likeliest encoding of all the strings together: one part name alone says too little.
    pub(super) fn detect(strings: &[&[u8]]) -> Self {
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
        Self(detector.guess(None, Utf8Detection::Deny))
    }

    pub(super) fn fits(self, raw: &[u8]) -> bool {
        self.0.decode_without_bom_handling_and_without_replacement(&unwrapped(raw)).is_some()
    }

    pub(super) fn decode(self, bytes: &[u8]) -> Cow<'_, str> {
        self.0.decode_without_bom_handling(bytes).0
    }

    /// Whether the second byte of `character` is a backslash, as it can be in Shift-JIS, GBK and Big5.
    pub(super) fn ends_in_backslash(self, character: char) -> bool {
        !character.is_ascii() && self.0.encode(character.encode_utf8(&mut [0; 4])).0.ends_with(b"\\")
    }
}
