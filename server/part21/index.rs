//! The sections of a file, from its first marker to its last.

use std::collections::VecDeque;

use memchr::memmem;

use super::Fault;
use super::lexer::Token;
use super::pieces::{self, Piece};
use super::scanner::{Instances, Scanner};
use super::value::{self, Part, upper_case};

const LAST_MARKER: &str = "END-ISO-10303-21";

#[derive(Debug, PartialEq)]
pub struct Index<'a> {
    pub header: Vec<Part<'a>>,
    pub instances: Instances<'a>,
    /// What was passed over, and at which offset.
    pub skipped: Vec<(String, usize)>,
}

struct Sections<'a> {
    bytes: &'a [u8],
    scanner: Scanner<'a>,
    header: Vec<Part<'a>>,
    skipped: Vec<(String, usize)>,
    piece_count: usize,
    /// Those that the scanner has not reached, from the first DATA section on.
    pieces: Option<VecDeque<Piece<'a>>>,
}

/// The outcome is the same for any `piece_count`.
pub fn scan(bytes: &[u8], piece_count: usize) -> Result<Index<'_>, Fault> {
    let scanner = Scanner::new(bytes, 0);
    let mut sections = Sections { bytes, scanner, header: Vec::new(), skipped: Vec::new(), piece_count, pieces: None };
    sections.first_marker()?;
    sections.exchange_structure().map_err(|fault| noting_a_cut(bytes, fault))?;
    Ok(Index { header: sections.header, instances: sections.scanner.found, skipped: sections.skipped })
}

/// A cut looks like a fault of whichever token it went through, such as a string with a stray apostrophe.
fn noting_a_cut(bytes: &[u8], mut fault: Fault) -> Fault {
    const TAIL_BYTES: usize = 1 << 16;
    if !upper_case(&bytes[bytes.len().saturating_sub(TAIL_BYTES)..]).contains(LAST_MARKER) {
        fault.message += "; the file lacks its last line, so it may have been cut short";
    }
    fault
}

impl Sections<'_> {
    fn first_marker(&mut self) -> Result<(), Fault> {
        if self.scanner.lexer.peek()?.is_none() {
            return Err(Fault::at(0, "the file is empty"));
        }
        self.marker("ISO-10303-21").map_err(|fault| match fault.message.contains("merge-conflict") {
            true => fault,
            false => Fault::at(fault.offset, "this is not a STEP Part 21 file: it does not begin with ISO-10303-21;"),
        })
    }

    /// All that follows the first marker.
    fn exchange_structure(&mut self) -> Result<(), Fault> {
        self.marker("HEADER")?;
        self.header_section()?;
        loop {
            let wanted = "DATA or END-ISO-10303-21";
            match self.keyword(wanted)?.as_str() {
                "DATA" => self.data_section()?,
                LAST_MARKER => break,
                name @ ("ANCHOR" | "REFERENCE" | "SIGNATURE") => self.skip_section(name)?,
                // A signature need not have a semicolon, and its first line then joins the keyword.
                name if name.starts_with("SIGNATURE") => self.skip_section("SIGNATURE")?,
                _ => return Err(self.scanner.lexer.unexpected(wanted)),
            }
        }
        self.scanner.lexer.expect(Token::Semicolon, "`;`")?;
        self.trailer()
    }

    fn keyword(&mut self, wanted: &str) -> Result<String, Fault> {
        match self.scanner.lexer.next()? {
            Token::Keyword(raw) => Ok(upper_case(raw)),
            _ => Err(self.scanner.lexer.unexpected(wanted)),
        }
    }

    fn marker(&mut self, name: &str) -> Result<(), Fault> {
        if self.keyword(name)? != name {
            return Err(self.scanner.lexer.unexpected(name));
        }
        self.scanner.lexer.expect(Token::Semicolon, "`;`")
    }

    fn header_section(&mut self) -> Result<(), Fault> {
        loop {
            let Token::Keyword(keyword) = self.scanner.lexer.next()? else {
                return Err(self.scanner.lexer.unexpected("a header entity or ENDSEC"));
            };
            if upper_case(keyword) == "ENDSEC" {
                return self.scanner.lexer.expect(Token::Semicolon, "`;`");
            }
            let start = self.scanner.lexer.position;
            // Nothing rests on the header but the schema's name, so a sloppy entity there costs only itself.
            match value::part(&mut self.scanner.lexer, keyword) {
                Ok(part) => {
                    self.scanner.lexer.position = start;
                    self.scanner.skip_statement()?;
                    self.header.push(part);
                }
                Err(fault) => self.skip_broken_header_entity(keyword, start, fault)?,
            }
        }
    }

    fn skip_broken_header_entity(&mut self, keyword: &[u8], start: usize, fault: Fault) -> Result<(), Fault> {
        let rest = &self.bytes[start..];
        let section = memmem::find(rest, b"ENDSEC").map(|end| &rest[..end]);
        let length = section.filter(|section| memmem::find(section, b"<<<<<<<").is_none()).and_then(|section| {
            memchr::memchr_iter(b';', section).find(|end| section[..*end].trim_ascii_end().ends_with(b")"))
        });
        self.scanner.lexer.position = start + length.ok_or(fault)? + 1;
        self.skipped.push((format!("the malformed header entity {}", upper_case(keyword)), start));
        Ok(())
    }

    fn skip_section(&mut self, name: &str) -> Result<(), Fault> {
        let start = self.scanner.lexer.token_start;
        let length = memmem::find(&self.bytes[start..], b"ENDSEC")
            .ok_or_else(|| Fault::at(start, format!("the {name} section has no ENDSEC")))?;
        self.scanner.lexer.position = start + length;
        self.skipped.push((format!("the {name} section"), start));
        self.marker("ENDSEC")
    }

    fn trailer(&mut self) -> Result<(), Fault> {
        while self.scanner.lexer.peek()?.is_some() {
            let start = self.scanner.lexer.position;
            let rest = &self.bytes[start..];
            if rest.starts_with(b"SIGNATURE") {
                self.scanner.lexer.token_start = start;
                self.skip_section("SIGNATURE")?;
            } else if let Some(second) = memmem::find(rest, b"ISO-10303-21") {
                return Err(Fault::at(start + second, "a second file follows the end of the first; send them apart"));
            } else {
                self.skipped.push(("the text after END-ISO-10303-21".to_owned(), start));
                break;
            }
        }
        Ok(())
    }

    fn data_section(&mut self) -> Result<(), Fault> {
        if self.scanner.lexer.peek()? == Some(b'(') {
            self.scanner.lexer.next()?;
            value::list(&mut self.scanner.lexer, 1)?;
        }
        self.scanner.lexer.expect(Token::Semicolon, "`;` after DATA")?;
        // Edition 1 lets an instance hold others between &SCOPE and ENDSCOPE, ahead of its own entity.
        let mut open_scopes = Vec::new();
        loop {
            self.instances()?;
            let start = self.scanner.lexer.position;
            if let Some(number) = self.scanner.instance_name()? {
                self.scanner.lexer.peek()?;
                self.scanner.lexer.position = self.bytes.len().min(self.scanner.lexer.position + "&SCOPE".len());
                open_scopes.push((number, start));
                continue;
            }
            self.scanner.lexer.position = start;
            match self.scanner.lexer.next()? {
                Token::Keyword(raw) if upper_case(raw) == "ENDSEC" && open_scopes.is_empty() => {
                    return self.scanner.lexer.expect(Token::Semicolon, "`;`");
                }
                Token::Keyword(raw) if upper_case(raw).starts_with("ENDSCOPE") => {
                    let (number, start) =
                        open_scopes.pop().ok_or_else(|| self.scanner.lexer.unexpected("an instance"))?;
                    self.scanner.lexer.position = self.scanner.lexer.token_start + "ENDSCOPE".len();
                    self.skip_export_list()?;
                    self.scanner.instance(number, start)?;
                }
                _ => return Err(self.scanner.lexer.unexpected("an instance or ENDSEC")),
            }
        }
    }

    /// Takes instances up to whatever else comes next.
    fn instances(&mut self) -> Result<(), Fault> {
        let scanner = &mut self.scanner;
        scanner.lexer.peek()?;
        let scan_ahead = || pieces::scan(self.bytes, scanner.lexer.position, self.piece_count).into();
        let pieces = self.pieces.get_or_insert_with(scan_ahead);
        while let Some(start) = pieces.front().map(|piece| piece.start) {
            scanner.instances_before(start)?;
            if scanner.lexer.position < start {
                return Ok(());
            }
            if let Some(piece) = pieces.pop_front().filter(|_| scanner.lexer.position == start) {
                scanner.adopt(piece.scanner);
            }
        }
        scanner.instances_before(self.bytes.len())
    }

    fn skip_export_list(&mut self) -> Result<(), Fault> {
        if self.scanner.lexer.peek()? == Some(b'/') {
            self.scanner.lexer.position += 1;
            while self.scanner.lexer.peek()? != Some(b'/') {
                if !matches!(self.scanner.lexer.next()?, Token::Reference(_) | Token::Comma) {
                    return Err(self.scanner.lexer.unexpected("an exported instance"));
                }
            }
            self.scanner.lexer.position += 1;
        }
        Ok(())
    }
}
