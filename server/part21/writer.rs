//! Writes an exchange structure, one instance a line, numbered in the order of writing.

use std::io::{self, Write};
use std::num::NonZeroU64;

use super::text;

/// The number of a written instance.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Name(NonZeroU64);

#[derive(Debug, Clone)]
pub enum Argument<'a> {
    Null,
    Derived,
    Reference(Name),
    Integer(i64),
    /// Decimal digits with an optional sign and point.
    Real(String),
    Text(&'a str),
    OwnedText(String),
    /// A number, an enumeration or a binary value as the lexer read it.
    Token(String),
    Enumeration(&'a str),
    List(Vec<Argument<'a>>),
    Typed(std::borrow::Cow<'a, str>, Box<Argument<'a>>),
}

impl From<Name> for Argument<'_> {
    fn from(name: Name) -> Self {
        Self::Reference(name)
    }
}

impl<'a> From<&'a str> for Argument<'a> {
    fn from(text: &'a str) -> Self {
        Self::Text(text)
    }
}

impl<'a> From<&'a String> for Argument<'a> {
    fn from(text: &'a String) -> Self {
        Self::Text(text)
    }
}

impl<'a, T: Into<Argument<'a>>> From<Option<T>> for Argument<'a> {
    fn from(optional: Option<T>) -> Self {
        optional.map_or(Self::Null, Into::into)
    }
}

impl<'a, T: Into<Argument<'a>>> FromIterator<T> for Argument<'a> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Self::List(items.into_iter().map(Into::into).collect())
    }
}

pub struct Header<'a> {
    pub description: &'a str,
    pub name: &'a str,
    pub time_stamp: &'a str,
    pub system: &'a str,
    pub schemas: &'a [&'a str],
}

/// After a failed write it does nothing, and [`Writer::finish`] reports the failure.
pub struct Writer<W: Write> {
    out: W,
    line: String,
    count: u64,
    failure: Option<io::Error>,
}

impl<W: Write> Writer<W> {
    pub fn start(out: W, header: &Header<'_>) -> Self {
        let mut writer = Self { out, line: "ISO-10303-21;\nHEADER;\n".to_owned(), count: 0, failure: None };
        let one = |text| Argument::from_iter([text]);
        let system = || Argument::Text(header.system);
        writer.header_entity("FILE_DESCRIPTION", &[one(header.description), "2;1".into()]);
        let (name, time) = (header.name.into(), header.time_stamp.into());
        writer.header_entity("FILE_NAME", &[name, time, one(""), one(""), system(), system(), "".into()]);
        writer.header_entity("FILE_SCHEMA", &[header.schemas.iter().copied().collect()]);
        writer.end_line("ENDSEC;\nDATA;\n");
        writer
    }

    pub fn simple(&mut self, entity: &str, arguments: &[Argument<'_>]) -> Name {
        let name = self.begin_instance();
        self.part(entity, arguments);
        self.end_line(";\n");
        name
    }

    /// Sorts the parts, as the standard requires.
    pub fn complex(&mut self, parts: &mut [(&str, Vec<Argument<'_>>)]) -> Name {
        let name = self.begin_instance();
        parts.sort_by_key(|(entity, _)| *entity);
        self.line.push('(');
        for (entity, arguments) in parts.iter() {
            self.part(entity, arguments);
        }
        self.end_line(");\n");
        name
    }

    /// Any text is safe: it is escaped as a string is, and cannot end the comment.
    pub fn comment(&mut self, comment: &str) {
        let mut escaped = String::new();
        text::encode(comment, &mut escaped);
        self.line.push_str("/* ");
        self.line.push_str(&escaped[1..escaped.len() - 1].replace("*/", "* /").replace("/*", "/ *"));
        self.end_line(" */\n");
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.end_line("ENDSEC;\nEND-ISO-10303-21;\n");
        self.failure.map_or(Ok(()), Err)
    }

    fn header_entity(&mut self, entity: &str, arguments: &[Argument<'_>]) {
        self.part(entity, arguments);
        self.end_line(";\n");
    }

    fn begin_instance(&mut self) -> Name {
        let name = Name(NonZeroU64::MIN.saturating_add(self.count));
        self.count += 1;
        self.argument(&Argument::Reference(name));
        self.line.push('=');
        name
    }

    fn end_line(&mut self, ending: &str) {
        self.line.push_str(ending);
        if self.failure.is_none() {
            self.failure = self.out.write_all(self.line.as_bytes()).err();
        }
        self.line.clear();
    }

    fn part(&mut self, keyword: &str, arguments: &[Argument<'_>]) {
        self.line.push_str(keyword);
        self.line.push('(');
        for (position, argument) in arguments.iter().enumerate() {
            if position > 0 {
                self.line.push(',');
            }
            self.argument(argument);
        }
        self.line.push(')');
    }

    fn argument(&mut self, argument: &Argument<'_>) {
        match argument {
            Argument::Null => self.line.push('$'),
            Argument::Derived => self.line.push('*'),
            Argument::Reference(Name(number)) => self.line.extend(["#", itoa::Buffer::new().format(number.get())]),
            Argument::Integer(integer) => self.line.push_str(itoa::Buffer::new().format(*integer)),
            Argument::Real(digits) => self.line.extend([digits.as_str(), if digits.contains('.') { "" } else { "." }]),
            Argument::Text(content) => text::encode(content, &mut self.line),
            Argument::OwnedText(content) => text::encode(content, &mut self.line),
            Argument::Token(token) => self.line.push_str(token),
            Argument::Enumeration(name) => self.line.extend([".", name, "."]),
            Argument::List(items) => self.part("", items),
            Argument::Typed(keyword, inner) => self.part(keyword, std::slice::from_ref(inner)),
        }
    }
}
