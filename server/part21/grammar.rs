//! A quick look at whether the tokens of an instance are in order. Where it has a doubt, decoding decides.

use super::Token;

/// Deeper lists are left to the decoder, which knows the limit.
const PLAIN_DEPTH: i64 = 3;

#[derive(Default, Clone, Copy, PartialEq)]
enum Last {
    #[default]
    Nothing,
    Keyword,
    Open,
    Comma,
    Value,
}

#[derive(Default)]
pub struct Grammar {
    depth: i64,
    last: Last,
    has_doubt: bool,
}

impl Grammar {
    /// Complex instances and typed values are few, and count as doubts.
    #[inline(always)]
    pub fn follow(&mut self, token: Token<'_>) {
        let expects_value = matches!(self.last, Last::Open | Last::Comma);
        let (fits, last) = match token {
            Token::Keyword(_) => (self.last == Last::Nothing, Last::Keyword),
            Token::Open => (expects_value || self.last == Last::Keyword, Last::Open),
            Token::Close => (self.depth > 0 && matches!(self.last, Last::Open | Last::Value), Last::Value),
            Token::Comma => (self.depth > 0 && self.last == Last::Value, Last::Comma),
            Token::Equals => (false, Last::Value),
            _ => (expects_value, Last::Value),
        };
        self.depth += i64::from(matches!(token, Token::Open)) - i64::from(matches!(token, Token::Close));
        self.has_doubt |= !fits || self.depth > PLAIN_DEPTH;
        self.last = last;
    }

    pub fn is_plainly_sound(&self) -> bool {
        !self.has_doubt && self.depth == 0 && self.last == Last::Value
    }
}
