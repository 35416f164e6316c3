//! Finds where instances stand and what their entities are called, and decodes nothing else.

use foldhash::HashMap;
use memchr::{memchr, memchr3, memmem};

use super::Fault;
use super::lexer::{Lexer, Token};
use super::value;

/// Comments are looked for this far ahead, which keeps the search for `;` to three needles.
pub const LOOK_AHEAD_BYTES: usize = 32 << 10;
/// From `#` to the bracket. A longer one is made into tokens, like a number that might overflow.
const LONGEST_PLAIN_HEAD: usize = 128;
const MOST_PLAIN_DIGITS: usize = 18;

#[derive(Debug, PartialEq)]
pub struct Entry {
    pub number: u64,
    /// Where the entity name, or a complex instance's bracket, stands.
    pub body: usize,
    /// How far before that `#n` stands.
    lead: u32,
    /// A position in [`Instances::types`].
    pub entity_type: u32,
}

impl Entry {
    fn new(number: u64, start: usize, body: usize, entity_type: u32) -> Self {
        Self { number, body, lead: u32::try_from(body - start).unwrap_or(0), entity_type }
    }

    /// The place that a message about it names.
    pub fn start(&self) -> usize {
        self.body - self.lead as usize
    }
}

#[derive(Debug, Default, PartialEq)]
pub struct Instances<'a> {
    pub entries: Vec<Entry>,
    /// Each distinct entity name, or list of names of a complex instance, as it is written.
    pub types: Vec<Vec<&'a [u8]>>,
    /// The strings that hold bytes outside ASCII: the evidence for the encoding.
    pub foreign_strings: Vec<&'a [u8]>,
}

pub struct Scanner<'a> {
    bytes: &'a [u8],
    pub lexer: Lexer<'a>,
    pub found: Instances<'a>,
    simple_types: HashMap<&'a [u8], u32>,
    complex_types: HashMap<Vec<&'a [u8]>, u32>,
    /// No comment begins between the lexer and here.
    uncommented_until: usize,
}

impl<'a> Scanner<'a> {
    pub fn new(bytes: &'a [u8], position: usize) -> Self {
        Self {
            bytes,
            lexer: Lexer::new(bytes, position),
            found: Instances::default(),
            simple_types: HashMap::default(),
            complex_types: HashMap::default(),
            uncommented_until: position,
        }
    }

    /// Takes the instances that begin before `end`. It stops early in front of anything else, such as a scope.
    pub fn instances_before(&mut self, end: usize) -> Result<(), Fault> {
        while self.lexer.peek()? == Some(b'#') && self.lexer.position < end {
            if self.plain_instance()? {
                continue;
            }
            let start = self.lexer.position;
            match self.instance_name()? {
                Some(number) if self.lexer.peek()? != Some(b'&') => self.instance(number, start)?,
                _ => {
                    self.lexer.position = start;
                    break;
                }
            }
        }
        Ok(())
    }

    /// Takes `#n=`, or else one other token.
    pub fn instance_name(&mut self) -> Result<Option<u64>, Fault> {
        let Token::Reference(number) = self.lexer.next()? else { return Ok(None) };
        self.lexer.expect(Token::Equals, "`=`").map_err(|fault| fault.within(number))?;
        Ok(Some(number))
    }

    /// Takes what another scanner found from this one's place on, and goes on where that stopped.
    pub fn adopt(&mut self, other: Self) {
        let Instances { mut entries, types, foreign_strings } = other.found;
        let own_types: Vec<u32> = types.into_iter().map(|keywords| self.type_of(keywords)).collect();
        entries.iter_mut().for_each(|entry| entry.entity_type = own_types[entry.entity_type as usize]);
        match self.found.entries.is_empty() {
            true => self.found.entries = entries,
            false => self.found.entries.append(&mut entries),
        }
        self.found.foreign_strings.extend(foreign_strings);
        self.lexer.position = other.lexer.position;
    }

    /// Takes an instance that begins as nearly all do, `#12=NAME(` with a name that was met before, without making
    /// tokens of that.
    #[inline(always)]
    fn plain_instance(&mut self) -> Result<bool, Fault> {
        let (bytes, start) = (self.bytes, self.lexer.position);
        let head = &bytes[start..bytes.len().min(start + LONGEST_PLAIN_HEAD)];
        let past_spaces = |from: usize| from + head[from..].iter().take_while(|byte| **byte == b' ').count();
        let digits = head[1..].iter().take(MOST_PLAIN_DIGITS).take_while(|byte| byte.is_ascii_digit());
        let (number, digit_count) =
            digits.fold((0, 0), |(number, count), digit| (number * 10 + u64::from(digit - b'0'), count + 1));
        let equals = past_spaces(1 + digit_count);
        if digit_count == 0 || head.get(equals) != Some(&b'=') {
            return Ok(false);
        }
        let body = past_spaces(equals + 1);
        let Some(open) = memchr(b'(', &head[body..]).map(|length| body + length) else { return Ok(false) };
        let known = self.simple_types.get(head[body..open].trim_ascii_end());
        let Some(&entity_type) = known.filter(|_| head[body] != b'&') else { return Ok(false) };
        self.lexer.position = start + if head[open..].starts_with(b"('',") { open + 4 } else { open };
        self.finish_instance(Entry::new(number, start, start + body, entity_type)).map(|()| true)
    }

    /// Takes what follows the `#n=` that stands at `start`.
    pub fn instance(&mut self, number: u64, start: usize) -> Result<(), Fault> {
        let within = |fault: Fault| fault.within(number);
        let first = self.lexer.next().map_err(within)?;
        let body = self.lexer.token_start;
        let entity_type = match first {
            Token::Keyword(keyword) => self.simple_type(keyword),
            Token::Open => self.complex_type().map_err(within)?,
            _ => return Err(within(self.lexer.unexpected("an entity name"))),
        };
        self.finish_instance(Entry::new(number, start, body, entity_type))
    }

    #[inline(always)]
    fn finish_instance(&mut self, entry: Entry) -> Result<(), Fault> {
        crate::budget::checkpoint();
        // The skip is too coarse to say what is wrong, so let the full parser look.
        self.skip_statement().map_err(|fault| {
            value::instance(&mut Lexer::new(self.bytes, entry.body)).err().unwrap_or(fault).within(entry.number)
        })?;
        self.found.entries.push(entry);
        Ok(())
    }

    fn simple_type(&mut self, keyword: &'a [u8]) -> u32 {
        let types = &mut self.found.types;
        *self.simple_types.entry(keyword).or_insert_with(|| {
            types.push(vec![keyword]);
            types.len() as u32 - 1
        })
    }

    fn type_of(&mut self, keywords: Vec<&'a [u8]>) -> u32 {
        if let [keyword] = keywords[..] {
            return self.simple_type(keyword);
        }
        let types = &mut self.found.types;
        *self.complex_types.entry(keywords).or_insert_with_key(|keywords| {
            types.push(keywords.clone());
            types.len() as u32 - 1
        })
    }

    fn complex_type(&mut self) -> Result<u32, Fault> {
        let mut keywords = Vec::new();
        let mut depth = 1usize;
        while depth > 0 {
            crate::budget::checkpoint();
            match self.lexer.next()? {
                Token::Keyword(keyword) if depth == 1 => keywords.push(keyword),
                Token::Open => depth += 1,
                Token::Close => depth -= 1,
                Token::String(raw) => self.note_string(raw),
                Token::Semicolon | Token::Equals | Token::End => return Err(self.lexer.unexpected("`)`")),
                _ => {}
            }
        }
        Ok(self.type_of(keywords))
    }

    fn note_string(&mut self, raw: &'a [u8]) {
        crate::budget::checkpoint();
        if !raw.is_ascii() {
            self.found.foreign_strings.push(raw);
        }
    }

    /// Moves past the next semicolon. An `=` on the way means that one is missing, which would hide an instance.
    #[inline(always)]
    pub fn skip_statement(&mut self) -> Result<(), Fault> {
        loop {
            let position = self.lexer.position;
            let mark = memchr3(b';', b'\'', b'=', &self.bytes[position..]).map_or(self.bytes.len(), |at| position + at);
            while let Some(comment) = self.comment_before(mark) {
                self.lexer.position = comment;
                self.lexer.peek()?;
            }
            if self.lexer.position > mark {
                continue;
            }
            if self.bytes.get(mark) == Some(&b';') {
                self.lexer.position = mark + 1;
                return Ok(());
            }
            self.lexer.position = mark;
            match self.lexer.next()? {
                Token::String(raw) => self.note_string(raw),
                _ => return Err(self.lexer.unexpected("`;`")),
            }
        }
    }

    /// Where the first comment between the lexer and `end` begins.
    #[inline]
    fn comment_before(&mut self, end: usize) -> Option<usize> {
        let from = self.uncommented_until.max(self.lexer.position);
        if from >= end {
            return None;
        }
        let to = end + LOOK_AHEAD_BYTES;
        let window = &self.bytes[from..self.bytes.len().min(to + 1)];
        self.uncommented_until = memmem::find(window, b"/*").map_or(to, |at| from + at);
        Some(self.uncommented_until).filter(|comment| *comment < end)
    }
}
