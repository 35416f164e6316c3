//! Decodes one instance into its values.

use std::borrow::Cow;

use super::Fault;
use super::lexer::{Lexer, Token, unwrapped};

/// The deepest nesting of lists and typed values.
pub const DEFAULT_NESTING: usize = 64;
/// Set once, when a server starts.
pub static MAX_NESTING: std::sync::OnceLock<usize> = std::sync::OnceLock::new();

#[derive(Debug, Clone, PartialEq)]
pub enum Value<'a> {
    Null,
    Derived,
    Reference(u64),
    Number(Cow<'a, str>),
    /// Still encoded: see [`super::File::text`].
    String(&'a [u8]),
    Enumeration(String),
    Binary(&'a [u8]),
    External(&'a [u8]),
    List(Vec<Value<'a>>),
    Typed(String, Box<Value<'a>>),
}

/// A simple instance, or one entity of a complex instance.
#[derive(Debug, Clone, PartialEq)]
pub struct Part<'a> {
    pub keyword: &'a [u8],
    pub values: Vec<Value<'a>>,
}

pub fn upper_case(raw: &[u8]) -> String {
    String::from_utf8_lossy(&unwrapped(raw)).to_ascii_uppercase()
}

fn digits(raw: &[u8]) -> Cow<'_, str> {
    match str::from_utf8(raw) {
        Ok(digits) if !raw.iter().any(|byte| matches!(byte, b'e' | b'\n' | b'\r')) => Cow::Borrowed(digits),
        _ => Cow::Owned(upper_case(raw)),
    }
}

/// Reads what follows `#n=`, through the semicolon.
pub fn instance<'a>(lexer: &mut Lexer<'a>) -> Result<Vec<Part<'a>>, Fault> {
    let mut parts = Vec::with_capacity(1);
    match lexer.next()? {
        Token::Keyword(keyword) => parts.push(part(lexer, keyword)?),
        Token::Open => loop {
            match lexer.next()? {
                Token::Keyword(keyword) => parts.push(part(lexer, keyword)?),
                Token::Close if !parts.is_empty() => break,
                _ => return Err(lexer.unexpected("an entity name")),
            }
        },
        _ => return Err(lexer.unexpected("an entity name")),
    }
    lexer.expect(Token::Semicolon, "`;`")?;
    Ok(parts)
}

pub fn part<'a>(lexer: &mut Lexer<'a>, keyword: &'a [u8]) -> Result<Part<'a>, Fault> {
    lexer.expect(Token::Open, "`(`")?;
    Ok(Part { keyword, values: list(lexer, 1)? })
}

/// Reads the values after an opening bracket, through the closing one.
pub fn list<'a>(lexer: &mut Lexer<'a>, depth: usize) -> Result<Vec<Value<'a>>, Fault> {
    if lexer.peek()? == Some(b')') {
        lexer.next()?;
        return Ok(Vec::new());
    }
    // Few entities have more attributes.
    let mut values = Vec::with_capacity(if depth == 1 { 6 } else { 3 });
    loop {
        values.push(value(lexer, depth)?);
        match lexer.next()? {
            Token::Comma => {}
            Token::Close => return Ok(values),
            _ => return Err(lexer.unexpected("`,` or `)`")),
        }
    }
}

fn value<'a>(lexer: &mut Lexer<'a>, depth: usize) -> Result<Value<'a>, Fault> {
    crate::budget::checkpoint();
    let most = MAX_NESTING.get().copied().unwrap_or(DEFAULT_NESTING);
    if depth > most {
        return Err(Fault::at(lexer.position, format!("lists are nested more than {most} deep")));
    }
    Ok(match lexer.next()? {
        Token::Null => Value::Null,
        Token::Derived => Value::Derived,
        Token::Reference(number) => Value::Reference(number),
        Token::Number(raw) => match digits(raw) {
            number if number.parse::<f64>().is_ok() => Value::Number(number),
            _ => return Err(lexer.unexpected("a number")),
        },
        Token::String(raw) => Value::String(raw),
        Token::Enumeration(raw) => Value::Enumeration(upper_case(raw)),
        Token::Binary(raw) => Value::Binary(raw),
        Token::External(raw) => Value::External(raw),
        Token::Open => Value::List(list(lexer, depth + 1)?),
        Token::Keyword(keyword) => {
            lexer.expect(Token::Open, "`(` after a type name")?;
            let inner = value(lexer, depth + 1)?;
            lexer.expect(Token::Close, "`)` after a typed value")?;
            Value::Typed(upper_case(keyword), Box::new(inner))
        }
        _ => return Err(lexer.unexpected("a value")),
    })
}
