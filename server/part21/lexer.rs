//! Tokens of the exchange structure. A line break means nothing anywhere, even inside a token.

use std::borrow::Cow;
use std::mem::discriminant;

use memchr::{memchr, memchr2, memmem};

use super::Fault;

/// Slices are raw: they may hold line breaks (see [`unwrapped`]) and, in strings, escapes.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Token<'a> {
    Keyword(&'a [u8]),
    Reference(u64),
    Number(&'a [u8]),
    String(&'a [u8]),
    Enumeration(&'a [u8]),
    Binary(&'a [u8]),
    /// Edition 3's value instances (`@1`), constants (`#PI`) and resources (`<uri>`).
    External(&'a [u8]),
    Null,
    Derived,
    Open,
    Close,
    Comma,
    Equals,
    Semicolon,
    End,
}

pub struct Lexer<'a> {
    bytes: &'a [u8],
    pub position: usize,
    /// Where the latest token began.
    pub token_start: usize,
}

/// `raw` without its line breaks.
pub fn unwrapped(raw: &[u8]) -> Cow<'_, [u8]> {
    match memchr2(b'\n', b'\r', raw) {
        None => Cow::Borrowed(raw),
        Some(_) => raw.iter().copied().filter(|byte| !is_line_break(*byte)).collect(),
    }
}

fn is_line_break(byte: u8) -> bool {
    byte == b'\n' || byte == b'\r'
}

fn is_keyword_byte(byte: u8) -> bool {
    const TABLE: [bool; 256] = {
        let (mut table, mut byte) = ([false; 256], 0u8);
        while byte.is_ascii() {
            table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'-';
            byte += 1;
        }
        table
    };
    TABLE[usize::from(byte)]
}

/// Whether `text` ends with the escape `\S\`, and not with a doubled backslash and an S.
fn ends_in_shift(text: &[u8]) -> bool {
    text.strip_suffix(b"\\S\\").is_some_and(|before| {
        let backslashes = before.iter().rev().take_while(|byte| **byte == b'\\').count();
        backslashes % 2 == 0 || matches!(before, [.., b'\\', b'P' | b'X', _, b'\\'])
    })
}

impl<'a> Lexer<'a> {
    pub fn new(bytes: &'a [u8], position: usize) -> Self {
        crate::budget::checkpoint();
        Self { bytes, position, token_start: position }
    }

    /// The next byte that is neither white space nor in a comment; it is not consumed.
    #[inline(always)]
    pub fn peek(&mut self) -> Result<Option<u8>, Fault> {
        loop {
            let rest = &self.bytes[self.position..];
            match rest {
                [] => return Ok(None),
                // NUL pads fixed-size records, and 0x1A ends a DOS file.
                [b' ' | b'\t'..=b'\r' | 0 | 0x1A, ..] => self.position += 1,
                [b'/', b'*', comment @ ..] => match memmem::find(comment, b"*/") {
                    Some(length) => self.position += length + 4,
                    None => return Err(Fault::at(self.position, "this comment is never closed")),
                },
                [b'\\', b'N' | b'F', b'\\', ..] => self.position += 3,
                [byte, ..] => return Ok(Some(*byte)),
            }
        }
    }

    /// It is part of each caller: handing a token back through memory costs more than finding it.
    #[inline(always)]
    pub fn next(&mut self) -> Result<Token<'a>, Fault> {
        let first = self.peek()?;
        self.token_start = self.position;
        let Some(first) = first else { return Ok(Token::End) };
        self.position += 1;
        Ok(match first {
            b'(' => Token::Open,
            b')' => Token::Close,
            b',' => Token::Comma,
            b';' => Token::Semicolon,
            b'$' => Token::Null,
            b'*' => Token::Derived,
            b'\'' => Token::String(self.string()?),
            b'#' if let Some(number) = self.plain_reference() => Token::Reference(number),
            b'0'..=b'9' | b'+' | b'-' => self.number(),
            b'A'..=b'Z' | b'a'..=b'z' | b'_' | b'!' | b'&' => Token::Keyword(self.keyword()),
            _ => self.rarer_token(first)?,
        })
    }

    #[inline(never)]
    fn rarer_token(&mut self, first: u8) -> Result<Token<'a>, Fault> {
        Ok(match first {
            b'=' if !self.at_conflict_marker() => Token::Equals,
            b'#' => self.reference()?,
            b'.' if self.bytes.get(self.position).is_some_and(u8::is_ascii_digit) => self.number(),
            b'.' => Token::Enumeration(self.delimited(is_keyword_byte, b'.', "an enumeration value")?),
            b'"' => Token::Binary(self.delimited(|byte| byte.is_ascii_hexdigit(), b'"', "a binary value")?),
            b'<' if !self.at_conflict_marker() => {
                Token::External(self.delimited(|byte| byte != b'>' && byte > b' ', b'>', "a resource")?)
            }
            b'@' => Token::External(self.keyword()),
            _ => return Err(self.unexpected("a Part 21 token")),
        })
    }

    /// `mark` is a token with no text of its own.
    #[inline(always)]
    pub fn expect(&mut self, mark: Token<'_>, wanted: &str) -> Result<(), Fault> {
        if discriminant(&self.next()?) == discriminant(&mark) { Ok(()) } else { Err(self.unexpected(wanted)) }
    }

    /// The fault of finding the latest token in place of `wanted`.
    #[cold]
    pub fn unexpected(&self, wanted: &str) -> Fault {
        let rest = &self.bytes[self.token_start..];
        let message = if rest.is_empty() {
            format!("the file ends where {wanted} should be")
        } else if self.at_conflict_marker() {
            "this is a merge-conflict marker; resolve the conflict in the file first".to_owned()
        } else {
            let shown = rest.iter().take(24).take_while(|byte| !is_line_break(**byte)).count();
            let found = String::from_utf8_lossy(&rest[..shown]).replace(char::is_control, "\u{fffd}");
            format!("expected {wanted}, found `{found}`")
        };
        Fault::at(self.token_start, message)
    }

    fn at_conflict_marker(&self) -> bool {
        let rest = &self.bytes[self.token_start..];
        [b"<<<<<<<", b"=======", b">>>>>>>"].iter().any(|marker| rest.starts_with(*marker))
    }

    fn after_line_breaks(&self, mut position: usize) -> usize {
        while self.bytes.get(position).copied().is_some_and(is_line_break) {
            position += 1;
        }
        position
    }

    /// Consumes bytes of a class, across line breaks, and gives all from `start`.
    fn run(&mut self, start: usize, class: impl Fn(u8) -> bool) -> &'a [u8] {
        loop {
            let rest = &self.bytes[self.position..];
            self.position += rest.iter().position(|byte| !class(*byte)).unwrap_or(rest.len());
            let resumed = self.after_line_breaks(self.position);
            if !self.bytes.get(resumed).is_some_and(|byte| class(*byte)) {
                return &self.bytes[start..self.position];
            }
            self.position = resumed;
        }
    }

    fn delimited(&mut self, class: impl Fn(u8) -> bool, close: u8, what: &str) -> Result<&'a [u8], Fault> {
        let content = self.run(self.position, class);
        let end = self.after_line_breaks(self.position);
        if self.bytes.get(end) != Some(&close) {
            return Err(Fault::at(self.token_start, format!("{what} lacks its closing {}", close as char)));
        }
        self.position = end + 1;
        Ok(content)
    }

    fn keyword(&mut self) -> &'a [u8] {
        self.run(self.token_start, is_keyword_byte)
    }

    #[inline(always)]
    fn number(&mut self) -> Token<'a> {
        Token::Number(self.run(self.token_start, |byte| matches!(byte, b'0'..=b'9' | b'.' | b'E' | b'e' | b'+' | b'-')))
    }

    /// Takes the digits of an instance number that stands on one line and cannot overflow.
    #[inline(always)]
    fn plain_reference(&mut self) -> Option<u64> {
        const MOST_DIGITS: usize = 18;
        let mut number = 0;
        for (count, &byte) in self.bytes[self.position..].iter().take(MOST_DIGITS + 1).enumerate() {
            if !byte.is_ascii_digit() {
                if count == 0 || is_line_break(byte) {
                    return None;
                }
                self.position += count;
                return Some(number);
            }
            number = number * 10 + u64::from(byte - b'0');
        }
        None
    }

    fn reference(&mut self) -> Result<Token<'a>, Fault> {
        let digits = self.run(self.position, |byte| byte.is_ascii_digit());
        if digits.is_empty() {
            return match self.run(self.position, is_keyword_byte) {
                [] => Err(self.unexpected("an instance number after #")),
                constant => Ok(Token::External(constant)),
            };
        }
        digits
            .iter()
            .filter(|byte| byte.is_ascii_digit())
            .try_fold(0u64, |number, digit| number.checked_mul(10)?.checked_add(u64::from(digit - b'0')))
            .map(Token::Reference)
            .ok_or_else(|| Fault::at(self.token_start, "this instance number does not fit in 64 bits"))
    }

    fn string(&mut self) -> Result<&'a [u8], Fault> {
        let start = self.position;
        // Nearly all names in geometry are empty.
        if self.bytes[start..].starts_with(b"',") {
            self.position += 1;
            return Ok(&self.bytes[start..start]);
        }
        let unclosed = || Fault::at(start - 1, "this string is not closed, or holds an apostrophe that is not doubled");
        loop {
            let first = self.position + memchr(b'\'', &self.bytes[self.position..]).ok_or_else(unclosed)?;
            let (mut last, mut count) = (first, 1);
            while let next = self.after_line_breaks(last + 1)
                && self.bytes.get(next) == Some(&b'\'')
            {
                (last, count) = (next, count + 1);
            }
            self.position = last + 1;
            // `\S\'` is a character, and writers differ on doubling its apostrophe, so parity says nothing.
            let shifted = ends_in_shift(&self.bytes[start..first]);
            if !shifted && count % 2 == 0 {
                continue;
            }
            // Checking what follows finds a stray apostrophe at once, before it swallows whole instances.
            if matches!(Lexer::new(self.bytes, self.position).peek(), Ok(Some(b',' | b')') | None)) {
                return Ok(&self.bytes[start..last]);
            }
            if !shifted {
                return Err(unclosed());
            }
        }
    }
}
