//! ISO 10303-21 syntax: index a file, decode instances on demand, write a file. Knows no product.

mod encoding;
mod file;
mod grammar;
mod index;
mod lexer;
mod lines;
mod pieces;
mod scanner;
mod text;
mod value;
mod writer;

#[cfg(test)]
mod tests;

pub use encoding::Encoding;
pub use file::{File, Slot, is_part21};
pub use lexer::{Token, unwrapped};
pub use value::{DEFAULT_NESTING, MAX_NESTING, Part, Value};
pub use writer::{Argument, Header, Name, Writer};

/// A place where the bytes are not Part 21.
#[derive(Debug, Clone, thiserror::Error)]
#[error("line {line}, column {column}{}: {message}", .instance.map(|n| format!(", in #{n}")).unwrap_or_default())]
pub struct SyntaxError {
    pub message: String,
    pub line: u64,
    pub column: u64,
    pub instance: Option<u64>,
}

/// A syntax error that so far knows only its byte offset; lines are counted when one is reported.
#[derive(Debug, PartialEq)]
struct Fault {
    offset: usize,
    message: String,
    instance: Option<u64>,
}

impl Fault {
    fn at(offset: usize, message: impl Into<String>) -> Self {
        Self { offset, message: message.into(), instance: None }
    }

    fn within(self, instance: u64) -> Self {
        Self { instance: Some(instance), ..self }
    }
}
