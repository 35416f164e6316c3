//! One pass over a file that finds every instance and its entity names, and decodes nothing else.

use foldhash::HashMap;
use memchr::{memchr3, memmem};

use super::Fault;
use super::lexer::{Lexer, Token};
use super::value::{self, Part, upper_case};

pub struct Entry {
    pub number: u64,
    /// Where `#n` stands.
    pub start: usize,
    /// Where the entity name, or a complex instance's bracket, stands.
    pub body: usize,
    /// A position in [`Index::types`].
    pub entity_type: u32,
}

#[derive(Default)]
pub struct Index<'a> {
    pub header: Vec<Part<'a>>,
    pub entries: Vec<Entry>,
    /// Each distinct entity name, or set of names of a complex instance, in upper case.
    pub types: Vec<Vec<String>>,
    /// The strings that hold bytes outside ASCII: the evidence for the encoding.
    pub foreign_strings: Vec<&'a [u8]>,
    /// What was passed over, and at which offset.
    pub skipped: Vec<(String, usize)>,
}

struct Scanner<'a> {
    bytes: &'a [u8],
    lexer: Lexer<'a>,
    index: Index<'a>,
    simple_types: HashMap<&'a [u8], u32>,
    complex_types: HashMap<Vec<&'a [u8]>, u32>,
    /// Where the next `/*` is. Finding it ahead keeps the search for `;` to three needles.
    next_comment: usize,
}

pub fn scan(bytes: &[u8]) -> Result<Index<'_>, Fault> {
    let mut scanner = Scanner {
        bytes,
        lexer: Lexer::new(bytes, 0),
        index: Index::default(),
        simple_types: HashMap::default(),
        complex_types: HashMap::default(),
        next_comment: 0,
    };
    scanner.exchange_structure()?;
    Ok(scanner.index)
}

impl<'a> Scanner<'a> {
    fn exchange_structure(&mut self) -> Result<(), Fault> {
        if self.lexer.peek()?.is_none() {
            return Err(Fault::at(0, "the file is empty"));
        }
        self.marker("ISO-10303-21").map_err(|fault| match fault.message.contains("merge-conflict") {
            true => fault,
            false => Fault::at(fault.offset, "this is not a STEP Part 21 file: it does not begin with ISO-10303-21;"),
        })?;
        self.marker("HEADER")?;
        self.header_section()?;
        loop {
            let wanted = "DATA or END-ISO-10303-21";
            match self.keyword(wanted)?.as_str() {
                "DATA" => self.data_section()?,
                "END-ISO-10303-21" => break,
                name @ ("ANCHOR" | "REFERENCE" | "SIGNATURE") => self.skip_section(name)?,
                // A signature need not have a semicolon, and its first line then joins the keyword.
                name if name.starts_with("SIGNATURE") => self.skip_section("SIGNATURE")?,
                _ => return Err(self.lexer.unexpected(wanted)),
            }
        }
        self.lexer.expect(Token::Semicolon, "`;`")?;
        self.trailer()
    }

    fn keyword(&mut self, wanted: &str) -> Result<String, Fault> {
        match self.lexer.next()? {
            Token::Keyword(raw) => Ok(upper_case(raw)),
            _ => Err(self.lexer.unexpected(wanted)),
        }
    }

    fn marker(&mut self, name: &str) -> Result<(), Fault> {
        if self.keyword(name)? != name {
            return Err(self.lexer.unexpected(name));
        }
        self.lexer.expect(Token::Semicolon, "`;`")
    }

    fn header_section(&mut self) -> Result<(), Fault> {
        loop {
            let Token::Keyword(keyword) = self.lexer.next()? else {
                return Err(self.lexer.unexpected("a header entity or ENDSEC"));
            };
            if upper_case(keyword) == "ENDSEC" {
                return self.lexer.expect(Token::Semicolon, "`;`");
            }
            let start = self.lexer.position;
            // Nothing rests on the header but the schema's name, so a sloppy entity there costs only itself.
            match value::part(&mut self.lexer, keyword) {
                Ok(part) => {
                    self.lexer.position = start;
                    self.skip_statement()?;
                    self.index.header.push(part);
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
        self.lexer.position = start + length.ok_or(fault)? + 1;
        self.index.skipped.push((format!("the malformed header entity {}", upper_case(keyword)), start));
        Ok(())
    }

    fn skip_section(&mut self, name: &str) -> Result<(), Fault> {
        let start = self.lexer.token_start;
        let length = memmem::find(&self.bytes[start..], b"ENDSEC")
            .ok_or_else(|| Fault::at(start, format!("the {name} section has no ENDSEC")))?;
        self.lexer.position = start + length;
        self.index.skipped.push((format!("the {name} section"), start));
        self.marker("ENDSEC")
    }

    fn trailer(&mut self) -> Result<(), Fault> {
        while self.lexer.peek()?.is_some() {
            let start = self.lexer.position;
            let rest = &self.bytes[start..];
            if rest.starts_with(b"SIGNATURE") {
                self.lexer.token_start = start;
                self.skip_section("SIGNATURE")?;
            } else if let Some(second) = memmem::find(rest, b"ISO-10303-21") {
                return Err(Fault::at(start + second, "a second file follows the end of the first; send them apart"));
            } else {
                self.index.skipped.push(("the text after END-ISO-10303-21".to_owned(), start));
                break;
            }
        }
        Ok(())
    }

    fn data_section(&mut self) -> Result<(), Fault> {
        if self.lexer.peek()? == Some(b'(') {
            self.lexer.next()?;
            value::list(&mut self.lexer, 1)?;
        }
        self.lexer.expect(Token::Semicolon, "`;` after DATA")?;
        // Edition 1 lets an instance hold others between &SCOPE and ENDSCOPE, ahead of its own entity.
        let mut open_scopes = Vec::new();
        loop {
            while self.plain_instance()? {}
            match self.lexer.next()? {
                Token::Reference(number) => {
                    let start = self.lexer.token_start;
                    self.lexer.expect(Token::Equals, "`=`").map_err(|fault| fault.within(number))?;
                    if self.lexer.peek()? == Some(b'&') {
                        self.lexer.position += "&SCOPE".len().min(self.bytes.len() - self.lexer.position);
                        open_scopes.push((number, start));
                    } else {
                        self.instance(number, start)?;
                    }
                }
                Token::Keyword(raw) if upper_case(raw) == "ENDSEC" && open_scopes.is_empty() => {
                    return self.lexer.expect(Token::Semicolon, "`;`");
                }
                Token::Keyword(raw) if upper_case(raw).starts_with("ENDSCOPE") => {
                    let (number, start) = open_scopes.pop().ok_or_else(|| self.lexer.unexpected("an instance"))?;
                    self.lexer.position = self.lexer.token_start + "ENDSCOPE".len();
                    self.skip_export_list()?;
                    self.instance(number, start)?;
                }
                _ => return Err(self.lexer.unexpected("an instance or ENDSEC")),
            }
        }
    }

    /// Takes an instance that begins as nearly all do, `#12=NAME(`, without making tokens of that.
    fn plain_instance(&mut self) -> Result<bool, Fault> {
        let bytes = self.bytes;
        let past =
            |from: usize, class: fn(&u8) -> bool| from + bytes[from..].iter().take_while(|byte| class(byte)).count();
        let start = past(self.lexer.position, |byte| matches!(byte, b' ' | b'\n' | b'\r'));
        if bytes.get(start) != Some(&b'#') {
            return Ok(false);
        }
        let digits = &bytes[start + 1..past(start + 1, u8::is_ascii_digit)];
        let equals = past(start + 1 + digits.len(), |byte| *byte == b' ');
        if !(1..19).contains(&digits.len()) || bytes.get(equals) != Some(&b'=') {
            return Ok(false);
        }
        let body = past(equals + 1, |byte| *byte == b' ');
        let name_end = past(body, |byte| matches!(byte, b'A'..=b'Z' | b'0'..=b'9' | b'_'));
        let open = past(name_end, |byte| *byte == b' ');
        if bytes.get(open) != Some(&b'(') || !bytes[body].is_ascii_uppercase() {
            return Ok(false);
        }
        let number = digits.iter().fold(0, |number, digit| number * 10 + u64::from(digit - b'0'));
        let entity_type = self.simple_type(&bytes[body..name_end]);
        self.lexer.position = if bytes[open..].starts_with(b"('',") { open + 4 } else { open };
        self.finish_instance(Entry { number, start, body, entity_type }).map(|()| true)
    }

    fn skip_export_list(&mut self) -> Result<(), Fault> {
        if self.lexer.peek()? == Some(b'/') {
            self.lexer.position += 1;
            while self.lexer.peek()? != Some(b'/') {
                if !matches!(self.lexer.next()?, Token::Reference(_) | Token::Comma) {
                    return Err(self.lexer.unexpected("an exported instance"));
                }
            }
            self.lexer.position += 1;
        }
        Ok(())
    }

    fn instance(&mut self, number: u64, start: usize) -> Result<(), Fault> {
        let within = |fault: Fault| fault.within(number);
        let first = self.lexer.next().map_err(within)?;
        let body = self.lexer.token_start;
        let entity_type = match first {
            Token::Keyword(keyword) => self.simple_type(keyword),
            Token::Open => self.complex_type().map_err(within)?,
            _ => return Err(within(self.lexer.unexpected("an entity name"))),
        };
        self.finish_instance(Entry { number, start, body, entity_type })
    }

    #[inline]
    fn finish_instance(&mut self, entry: Entry) -> Result<(), Fault> {
        crate::budget::checkpoint();
        // The skip is too coarse to say what is wrong, so let the full parser look.
        self.skip_statement().map_err(|fault| {
            value::instance(&mut Lexer::new(self.bytes, entry.body)).err().unwrap_or(fault).within(entry.number)
        })?;
        self.index.entries.push(entry);
        Ok(())
    }

    fn simple_type(&mut self, keyword: &'a [u8]) -> u32 {
        let types = &mut self.index.types;
        *self.simple_types.entry(keyword).or_insert_with(|| {
            types.push(vec![upper_case(keyword)]);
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
        let types = &mut self.index.types;
        Ok(*self.complex_types.entry(keywords).or_insert_with_key(|keywords| {
            types.push(keywords.iter().map(|keyword| upper_case(keyword)).collect());
            types.len() as u32 - 1
        }))
    }

    fn note_string(&mut self, raw: &'a [u8]) {
        crate::budget::checkpoint();
        if !raw.is_ascii() {
            self.index.foreign_strings.push(raw);
        }
    }

    /// Moves past the next semicolon. An `=` on the way means that one is missing, which would hide an instance.
    fn skip_statement(&mut self) -> Result<(), Fault> {
        loop {
            let position = self.lexer.position;
            let rest = &self.bytes[position..];
            if self.next_comment < position {
                self.next_comment = memmem::find(rest, b"/*").map_or(usize::MAX, |at| position + at);
            }
            let found = memchr3(b';', b'\'', b'=', rest).map_or(self.bytes.len(), |at| position + at);
            if self.next_comment < found {
                self.lexer.position = self.next_comment;
                self.lexer.peek()?;
                continue;
            }
            if self.bytes.get(found) == Some(&b';') {
                self.lexer.position = found + 1;
                return Ok(());
            }
            self.lexer.position = found;
            match self.lexer.next()? {
                Token::String(raw) => self.note_string(raw),
                _ => return Err(self.lexer.unexpected("`;`")),
            }
        }
    }
}
