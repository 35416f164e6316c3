//! Conditions as people write them. From tight to loose: NOT, AND, XOR and ONEOF, OR, IMPLIES.

use crate::model::{
    Condition, Id, MAX_CONDITION_NESTING, MAX_CONDITION_TERMS, MAX_IDENTIFIER_LENGTH, Operator, Term, check_text,
};

#[derive(Debug, PartialEq)]
pub struct ParseError {
    /// In characters, from 1.
    pub column: usize,
    pub message: String,
}

/// A condition whose features are still names: `Term::Feature(n)` is `names[n]`.
#[derive(Debug)]
pub struct Parsed {
    pub terms: Vec<Term>,
    /// Each with its column.
    pub names: Vec<(String, usize)>,
}

#[derive(Debug, Clone, PartialEq)]
enum Token {
    Name(String),
    Operator(Operator),
    Punctuation(char),
    End,
}

fn is_special(character: char) -> bool {
    character.is_whitespace() || "(),\"'[]".contains(character)
}

fn tokens(text: &str) -> Result<Vec<(Token, usize)>, ParseError> {
    let mut characters = text.chars().zip(1..).peekable();
    let mut tokens = Vec::new();
    while let Some((first, column)) = characters.next() {
        let error = |message: String| ParseError { column, message };
        let mut word = String::new();
        let token = match first {
            _ if first.is_whitespace() => continue,
            '"' | '\'' | '[' => {
                let close = if first == '[' { ']' } else { first };
                loop {
                    let (character, _) =
                        characters.next().ok_or_else(|| error(format!("this {first} is never closed")))?;
                    // The closing sign twice is that sign.
                    if character == close && characters.next_if(|(next, _)| *next == close).is_none() {
                        break;
                    }
                    word.push(character);
                }
                if first == '[' { Token::Operator(word.clone().into()) } else { Token::Name(word.trim().to_owned()) }
            }
            _ if is_special(first) => Token::Punctuation(first),
            _ => {
                word.push(first);
                word.extend(std::iter::from_fn(|| {
                    characters.next_if(|(next, _)| !is_special(*next)).map(|(next, _)| next)
                }));
                Operator::known(&word).map_or_else(|| Token::Name(word.clone()), Token::Operator)
            }
        };
        check_text(&word, MAX_IDENTIFIER_LENGTH).map_err(|fault| error(format!("this name {fault}")))?;
        if tokens.len() > 4 * MAX_CONDITION_TERMS {
            return Err(error(too_long()));
        }
        tokens.push((token, column));
    }
    tokens.push((Token::End, text.chars().count() + 1));
    Ok(tokens)
}

fn too_long() -> String {
    format!("a condition has at most {MAX_CONDITION_TERMS} features and operators")
}

fn too_deep() -> String {
    format!("a condition nests at most {MAX_CONDITION_NESTING} deep")
}

fn tightness(operator: &Operator) -> u8 {
    match operator {
        Operator::Not => 5,
        Operator::And => 4,
        Operator::Xor | Operator::OneOf | Operator::Unknown(_) => 3,
        Operator::Or => 2,
        Operator::Implies => 1,
    }
}

struct Parser {
    tokens: Vec<(Token, usize)>,
    next: usize,
    parsed: Parsed,
}

pub fn parse(text: &str) -> Result<Parsed, ParseError> {
    let mut parser = Parser { tokens: tokens(text)?, next: 0, parsed: Parsed { terms: Vec::new(), names: Vec::new() } };
    parser.expression(0)?;
    parser.expect(&Token::End, "an operator such as AND")?;
    let condition = Condition::boxed(std::mem::take(&mut parser.parsed.terms));
    // Operators nest without brackets too, and what is stored must be writable again.
    let fault = (condition.terms.len() > MAX_CONDITION_TERMS)
        .then(too_long)
        .or_else(|| (nesting(&condition) > MAX_CONDITION_NESTING).then(too_deep));
    fault.map_or(Ok(Parsed { terms: condition.terms, ..parser.parsed }), |message| {
        Err(ParseError { column: 1, message })
    })
}

impl Parser {
    fn expected(&self, wanted: &str) -> ParseError {
        let (token, column) = &self.tokens[self.next];
        let found = match token {
            Token::Name(name) => format!("'{name}'"),
            Token::Operator(operator) => operator.name().to_owned(),
            Token::Punctuation(sign) => format!("'{sign}'"),
            Token::End => "the end".to_owned(),
        };
        ParseError { column: *column, message: format!("expected {wanted}, found {found}") }
    }

    fn take(&mut self, token: &Token) -> bool {
        let is_there = self.tokens[self.next].0 == *token;
        self.next += usize::from(is_there);
        is_there
    }

    fn expect(&mut self, token: &Token, wanted: &str) -> Result<(), ParseError> {
        if self.take(token) { Ok(()) } else { Err(self.expected(wanted)) }
    }

    fn expression(&mut self, depth: usize) -> Result<(), ParseError> {
        let mut waiting: Vec<Operator> = Vec::new();
        loop {
            self.operand(depth)?;
            let operator = match &self.tokens[self.next].0 {
                Token::Operator(operator) if *operator != Operator::Not => operator.clone(),
                _ => break,
            };
            self.next += 1;
            // IMPLIES groups to the right, all others to the left.
            let floor = tightness(&operator) + u8::from(operator == Operator::Implies);
            while let Some(earlier) = waiting.pop_if(|earlier| tightness(earlier) >= floor) {
                self.parsed.terms.push(Term::Operator(earlier));
            }
            waiting.push(operator);
        }
        self.parsed.terms.extend(waiting.into_iter().rev().map(Term::Operator));
        Ok(())
    }

    fn operand(&mut self, depth: usize) -> Result<(), ParseError> {
        let (token, column) = self.tokens[self.next].clone();
        if depth > MAX_CONDITION_NESTING {
            return Err(ParseError { column, message: too_deep() });
        }
        if !matches!(token, Token::Name(_) | Token::Operator(Operator::Not | Operator::OneOf) | Token::Punctuation('('))
        {
            return Err(self.expected("a feature"));
        }
        self.next += 1;
        match token {
            Token::Name(name) => {
                self.parsed.terms.push(Term::Feature(self.parsed.names.len() as Id));
                self.parsed.names.push((name, column));
                return Ok(());
            }
            Token::Operator(Operator::Not) => {
                self.operand(depth + 1)?;
                self.parsed.terms.push(Term::Operator(Operator::Not));
                return Ok(());
            }
            Token::Operator(_) => self.alternatives(depth + 1)?,
            _ => self.expression(depth + 1)?,
        }
        self.expect(&Token::Punctuation(')'), "an operator or ')'")
    }

    /// `(A, B, C` after ONEOF.
    fn alternatives(&mut self, depth: usize) -> Result<(), ParseError> {
        self.expect(&Token::Punctuation('('), "'(' after ONEOF")?;
        self.expression(depth)?;
        self.expect(&Token::Punctuation(','), "',' and a second alternative")?;
        loop {
            self.expression(depth)?;
            self.parsed.terms.push(Term::Operator(Operator::OneOf));
            if !self.take(&Token::Punctuation(',')) {
                return Ok(());
            }
        }
    }
}

/// Part of a condition as text.
struct Phrase {
    /// For ONEOF, what stands inside its brackets.
    text: String,
    operator: Option<Operator>,
    depth: usize,
}

impl Phrase {
    fn whole(self) -> Self {
        match self.operator {
            Some(Operator::OneOf) => {
                Self { text: format!("ONEOF({})", self.text), operator: None, depth: self.depth + 1 }
            }
            _ => self,
        }
    }

    /// Brackets wherever operators mix, so that a reader needs no table of precedence.
    fn operand(self) -> Self {
        match self.whole() {
            plain @ Self { operator: None | Some(Operator::Not), .. } => plain,
            Self { text, depth, .. } => Self { text: format!("({text})"), operator: None, depth: depth + 1 },
        }
    }
}

fn phrase(condition: &Condition, name: impl Fn(Id) -> String) -> Phrase {
    let leaf = |id| {
        let name = name(id);
        let is_bare = !name.is_empty() && !name.contains(is_special) && Operator::known(&name).is_none();
        Phrase {
            text: if is_bare { name } else { format!("\"{}\"", name.replace('"', "\"\"")) },
            operator: None,
            depth: 0,
        }
    };
    let node = |operator: &Operator, left: Option<Phrase>, right: Phrase| {
        let Some(left) = left else {
            let right = right.operand();
            return Phrase {
                text: format!("NOT {}", right.text),
                operator: Some(Operator::Not),
                depth: right.depth + 1,
            };
        };
        let continues = left.operator.as_ref() == Some(operator) && *operator != Operator::Implies;
        let (prepare, joint): (fn(Phrase) -> Phrase, _) = match operator {
            Operator::OneOf => (Phrase::whole, ", ".to_owned()),
            Operator::Unknown(name) => (Phrase::operand, format!(" [{}] ", name.replace(']', "]]"))),
            known => (Phrase::operand, format!(" {} ", known.name())),
        };
        let (left, right) = (if continues { left } else { prepare(left) }, prepare(right));
        Phrase {
            text: left.text + &joint + &right.text,
            operator: Some(operator.clone()),
            depth: left.depth.max(right.depth),
        }
    };
    condition.fold(leaf, node).whole()
}

/// The text that [`parse`] reads as the same tree.
pub fn spell(condition: &Condition, name: impl Fn(Id) -> String) -> String {
    phrase(condition, name).text
}

/// How deep its text nests.
pub fn nesting(condition: &Condition) -> usize {
    phrase(condition, |_| "x".to_owned()).depth
}

#[cfg(test)]
mod tests {
    use super::*;

    fn respelled(text: &str) -> String {
        let parsed = parse(text).unwrap();
        let spelled = spell(&Condition::boxed(parsed.terms.clone()), |id| parsed.names[id as usize].0.clone());
        assert_eq!(parse(&spelled).unwrap().terms, parsed.terms, "{spelled}");
        spelled
    }

    #[test]
    fn precedence_is_the_ordinary_one() {
        for (text, spelled) in [
            ("a or b and not c implies d xor e", "(a OR (b AND NOT c)) IMPLIES (d XOR e)"),
            ("a IMPLIES b implication c", "a IMPLIES (b IMPLIES c)"),
            ("((a AND b) AND c) OR NOT(a AND b)", "(a AND b AND c) OR NOT (a AND b)"),
            ("a AND (b AND c)", "a AND (b AND c)"),
            ("a oneof b ONEOF c", "ONEOF(a, b, c)"),
            ("NOT ONEOF(a OR b, ONEOF(c, d))", "NOT ONEOF(a OR b, ONEOF(c, d))"),
            (
                "'air con' AND \"19\"\" rim\" AND 'and' AND V-8.2",
                "\"air con\" AND \"19\"\" rim\" AND \"and\" AND V-8.2",
            ),
            ("a [nand] b", "a [nand] b"),
        ] {
            assert_eq!(respelled(text), spelled);
        }
        assert_eq!(respelled(&vec!["a"; 5000].join(" OR ")).len(), 5000 * 5 - 4);
        assert!(respelled(&("NOT ".repeat(64) + "a")).ends_with('a'));
    }

    #[test]
    fn errors_point_at_the_column() {
        let (deep, chain, long) = ("(".repeat(9000), vec!["a"; 100].join(" IMPLIES "), vec!["a"; 5001].join(" OR "));
        for (text, column, words) in [
            ("", 1, "expected a feature, found the end"),
            ("é AND", 6, "expected a feature"),
            ("a ADN b", 3, "found 'ADN'"),
            ("(a OR b", 8, "')'"),
            ("a OR b)", 7, "found ')'"),
            ("a AND \"b", 7, "never closed"),
            ("ONEOF(a)", 8, "second alternative"),
            (&deep, 66, "64 deep"),
            (&chain, 1, "64 deep"),
            (&long, 1, "10000"),
        ] {
            let error = parse(text).unwrap_err();
            assert!(error.column == column && error.message.contains(words), "{error:?}");
        }
    }
}
