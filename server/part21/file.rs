//! An indexed file, whose instances are decoded on demand.

use std::borrow::Cow;

use foldhash::HashMap;

use super::encoding::Encoding;
use super::grammar::Grammar;
use super::lexer::{Lexer, Token};
use super::lines::Lines;
use super::scanner::{Entry, Instances};
use super::value::{self, Part, Value, upper_case};
use super::{Fault, SyntaxError, index, text};
use crate::budget;

/// A smaller piece of a file is scanned sooner than a thread is started for it.
const LEAST_PIECE_BYTES: usize = 512 << 10;

/// An instance's position in file order.
pub type Slot = usize;

/// Something that a user should know about how the file was read.
pub struct Note {
    pub code: &'static str,
    pub line: u64,
    pub message: String,
}

pub struct File<'a> {
    bytes: Cow<'a, [u8]>,
    lines: Lines,
    entries: Vec<Entry>,
    types: Vec<Vec<String>>,
    slots: Slots,
    string_encoding: Encoding,
    pub encoding_name: String,
    /// The first name in FILE_SCHEMA, in upper case and without its object identifier.
    pub schema: String,
    /// All of them.
    pub schemas: Vec<String>,
    /// The system that wrote it, as FILE_NAME says.
    pub system: String,
    pub notes: Vec<Note>,
}

/// From instance numbers to slots, in memory that follows the count of instances and never their numbers.
enum Slots {
    Dense(Vec<u32>),
    Sparse(HashMap<u64, u32>),
}

const VACANT: u32 = u32::MAX;

impl Slots {
    /// Fails with the two slots that share a number.
    fn new(entries: &[Entry]) -> Result<Self, (Slot, Slot)> {
        let largest = entries.iter().map(|entry| entry.number).max().unwrap_or(0);
        let mut slots = match largest <= 4 * entries.len() as u64 {
            true => Self::Dense(vec![VACANT; largest as usize + 1]),
            false => Self::Sparse(HashMap::default()),
        };
        for (slot, entry) in entries.iter().enumerate() {
            let cell = match &mut slots {
                Self::Dense(table) => &mut table[entry.number as usize],
                Self::Sparse(map) => map.entry(entry.number).or_insert(VACANT),
            };
            if *cell != VACANT {
                return Err((*cell as Slot, slot));
            }
            *cell = slot as u32;
        }
        Ok(slots)
    }
}

impl<'a> File<'a> {
    /// Indexes `bytes`. `stated` overrides the detection of the encoding, though not a byte-order mark.
    pub fn index(bytes: &'a [u8], stated: Option<Encoding>) -> Result<Self, SyntaxError> {
        let marked = Encoding::marked(bytes);
        let bytes = match marked {
            Some((wide, mark)) if wide.is_utf16() => Cow::Owned(wide.decode(&bytes[mark..]).into_owned().into_bytes()),
            Some((_, mark)) => Cow::Borrowed(&bytes[mark..]),
            None => Cow::Borrowed(bytes),
        };
        let lines = Lines::default();
        let known = marked.map(|_| Encoding::UTF_8).or(stated.filter(|encoding| !encoding.is_utf16()));
        let locate = |fault| locate(&bytes, &lines, known.unwrap_or(Encoding::UTF_8), fault);
        let index = index::scan(&bytes, budget::parts_for(bytes.len(), LEAST_PIECE_BYTES)).map_err(locate)?;
        let Instances { entries, types, foreign_strings: strings } = index.instances;

        let slots = Slots::new(&entries).map_err(|(first, second)| {
            let (line, entry) = (lines.line(&bytes, entries[first].start()), &entries[second]);
            let message = format!("#{} is already defined on line {line}", entry.number);
            locate(Fault::at(entry.start(), message).within(entry.number))
        })?;

        let string_encoding = known.unwrap_or_else(|| Encoding::detect(&strings));
        let encoding_name = match marked {
            Some((encoding, _)) => encoding.name(),
            None if strings.is_empty() => "ascii".to_owned(),
            None => string_encoding.name(),
        };
        let line_of = |raw: &[u8]| lines.line(&bytes, raw.as_ptr() as usize - bytes.as_ptr() as usize);
        let mut notes = Vec::new();
        if known.is_none() && string_encoding != Encoding::UTF_8 {
            let message = format!(
                "The file does not declare its encoding and was read as {encoding_name}. \
                 If names look wrong, state the right one with `encoding`."
            );
            notes.push(Note { code: "encoding_detected", line: line_of(strings[0]), message });
        }
        for raw in strings.iter().filter(|raw| !string_encoding.fits(raw)) {
            let message = format!("A string has bytes that are not {encoding_name}; they were read as U+FFFD.");
            notes.push(Note { code: "undecodable_text", line: line_of(raw), message });
        }
        for (what, offset) in &index.skipped {
            let message = format!("Passed over {what}.");
            notes.push(Note { code: "section_skipped", line: lines.line(&bytes, *offset), message });
        }

        let schemas = schema_names(&index.header, string_encoding);
        let schema = schemas.first().cloned().unwrap_or_default();
        let system = originating_system(&index.header, string_encoding).unwrap_or_default();
        let types = types.into_iter().map(|keywords| keywords.into_iter().map(upper_case).collect()).collect();
        Ok(Self { bytes, lines, entries, types, slots, string_encoding, encoding_name, schema, schemas, system, notes })
    }

    pub fn instance_count(&self) -> usize {
        self.entries.len()
    }

    pub fn find(&self, number: u64) -> Option<Slot> {
        let slot = match &self.slots {
            Slots::Dense(table) => table.get(usize::try_from(number).ok()?),
            Slots::Sparse(map) => map.get(&number),
        };
        slot.filter(|slot| **slot != VACANT).map(|slot| *slot as Slot)
    }

    pub fn number(&self, slot: Slot) -> u64 {
        self.entries[slot].number
    }

    pub fn line(&self, slot: Slot) -> u64 {
        self.lines.line(&self.bytes, self.entries[slot].start())
    }

    /// The entity names of each distinct type in the file; a complex type has several.
    pub fn types(&self) -> &[Vec<String>] {
        &self.types
    }

    /// A position in [`Self::types`].
    pub fn type_of(&self, slot: Slot) -> usize {
        self.entries[slot].entity_type as usize
    }

    /// The parts of an instance, in the order of its type's names.
    pub fn decode(&self, slot: Slot) -> Result<Vec<Part<'_>>, SyntaxError> {
        value::instance(&mut Lexer::new(&self.bytes, self.entries[slot].body)).map_err(|fault| self.error(slot, fault))
    }

    /// Shows each token of an instance to `visit`, which is cheaper than decoding it. It fails where that would.
    pub fn visit_tokens<'s>(&'s self, slot: Slot, mut visit: impl FnMut(Token<'s>)) -> Result<(), SyntaxError> {
        let mut lexer = Lexer::new(&self.bytes, self.entries[slot].body);
        let mut grammar = Grammar::default();
        loop {
            match lexer.next().map_err(|fault| self.error(slot, fault))? {
                Token::Semicolon | Token::End if grammar.is_plainly_sound() => return Ok(()),
                Token::Semicolon | Token::End => return self.decode(slot).map(drop),
                token => {
                    grammar.follow(token);
                    visit(token);
                }
            }
        }
    }

    pub fn text(&self, raw: &[u8]) -> String {
        text::decode(raw, self.string_encoding)
    }

    fn error(&self, slot: Slot, fault: Fault) -> SyntaxError {
        locate(&self.bytes, &self.lines, self.string_encoding, fault.within(self.number(slot)))
    }
}

fn locate(bytes: &[u8], lines: &Lines, encoding: Encoding, fault: Fault) -> SyntaxError {
    SyntaxError {
        line: lines.line(bytes, fault.offset),
        column: encoding.decode(Lines::line_before(bytes, fault.offset)).chars().count() as u64 + 1,
        instance: fault.instance,
        message: fault.message,
    }
}

fn originating_system(header: &[Part<'_>], encoding: Encoding) -> Option<String> {
    let entity = header.iter().find(|entity| entity.keyword.eq_ignore_ascii_case(b"FILE_NAME"))?;
    let Value::String(raw) = entity.values.get(5)? else { return None };
    Some(text::decode(raw, encoding))
}

fn schema_names(header: &[Part<'_>], encoding: Encoding) -> Vec<String> {
    let values =
        header.iter().find(|part| upper_case(part.keyword) == "FILE_SCHEMA").map_or(&[][..], |part| &part.values);
    let values = if let [Value::List(names), ..] = values { names } else { values };
    let name = |value: &Value<'_>| {
        let Value::String(raw) = value else { return None };
        text::decode(raw, encoding)
            .replace(char::is_control, "")
            .split(['{', ' '])
            .find(|word| !word.is_empty())
            .map(str::to_ascii_uppercase)
    };
    values.iter().filter_map(name).collect()
}

/// Whether `bytes` are meant as Part 21, however broken. So is an empty file, for want of anything else.
pub fn is_part21(bytes: &[u8]) -> bool {
    let (encoding, mark) = Encoding::marked(bytes).unwrap_or((Encoding::UTF_8, 0));
    let head = encoding.decode(&bytes[mark..bytes.len().min(4096)]).to_ascii_uppercase();
    let begins = |start: &str| head.split(['\n', '\r']).any(|line| line.trim_start().starts_with(start));
    head.trim().is_empty()
        || head.trim_start().starts_with("/*")
        || head.replace(['\n', '\r'], "").trim_start().starts_with("ISO-10303-2")
        || begins("ISO-10303-2")
        || begins("HEADER;")
        || begins("DATA;")
}
