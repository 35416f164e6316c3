//! A condition over features, as it is stored: the standard's binary tree, in postfix order.

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::Id;

/// How deep brackets and NOTs may nest.
pub const MAX_CONDITION_NESTING: usize = 64;
/// How many features and operators one condition may have.
pub const MAX_CONDITION_TERMS: usize = 10_000;

#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(from = "String", into = "String")]
pub enum Operator {
    Not,
    And,
    Xor,
    /// Nested ones together mean exactly one.
    OneOf,
    Or,
    Implies,
    /// Kept and exported, but not evaluated.
    Unknown(String),
}

impl Operator {
    pub fn name(&self) -> &str {
        match self {
            Self::Not => "NOT",
            Self::And => "AND",
            Self::Xor => "XOR",
            Self::OneOf => "ONEOF",
            Self::Or => "OR",
            Self::Implies => "IMPLIES",
            Self::Unknown(name) => name,
        }
    }

    /// In any letter case.
    pub fn known(name: &str) -> Option<Self> {
        let name = name.trim();
        let all = [Self::Not, Self::And, Self::Xor, Self::OneOf, Self::Or, Self::Implies];
        all.into_iter()
            .find(|known| known.name().eq_ignore_ascii_case(name))
            .or(name.eq_ignore_ascii_case("implication").then_some(Self::Implies))
    }
}

impl From<String> for Operator {
    fn from(name: String) -> Self {
        Self::known(&name).unwrap_or(Self::Unknown(name))
    }
}

impl From<Operator> for String {
    fn from(operator: Operator) -> Self {
        operator.name().to_owned()
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Term {
    Feature(Id),
    Operator(Operator),
}

/// In JSON it is its text, which the API fills in from the terms and the other way round.
#[derive(Debug, Clone, Default)]
pub struct Condition {
    pub terms: Vec<Term>,
    pub text: String,
}

impl Condition {
    pub fn boxed(terms: Vec<Term>) -> Box<Self> {
        Box::new(Self { terms, text: String::new() })
    }

    pub fn features(&self) -> impl Iterator<Item = Id> {
        self.terms.iter().filter_map(|term| if let Term::Feature(id) = term { Some(*id) } else { None })
    }

    /// Works out a value from the leaves up, without recursion. NOT is given its one operand alone.
    pub fn fold<T>(&self, mut leaf: impl FnMut(Id) -> T, mut node: impl FnMut(&Operator, Option<T>, T) -> T) -> T {
        const WELL_FORMED: &str = "only the parser and the file reader make conditions";
        let mut stack = Vec::new();
        for term in &self.terms {
            let value = match term {
                Term::Feature(id) => leaf(*id),
                Term::Operator(operator) => {
                    let right = stack.pop().expect(WELL_FORMED);
                    node(operator, (*operator != Operator::Not).then(|| stack.pop().expect(WELL_FORMED)), right)
                }
            };
            stack.push(value);
        }
        stack.pop().expect(WELL_FORMED)
    }

    /// Such as `[1, 2, "AND"]`.
    pub fn to_stored(&self) -> serde_json::Value {
        let stored = |term: &Term| match term {
            Term::Feature(id) => serde_json::Value::from(*id),
            Term::Operator(operator) => operator.name().into(),
        };
        self.terms.iter().map(stored).collect()
    }

    pub fn from_stored(json: &str) -> serde_json::Result<Box<Self>> {
        let term = |stored: serde_json::Value| match stored.as_i64() {
            Some(id) => Ok(Term::Feature(id)),
            None => serde_json::from_value(stored).map(Term::Operator),
        };
        serde_json::from_str::<Vec<_>>(json)?.into_iter().map(term).collect::<Result<_, _>>().map(Self::boxed)
    }
}

impl PartialEq for Condition {
    fn eq(&self, other: &Self) -> bool {
        self.terms == other.terms
    }
}

impl Serialize for Condition {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.text.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Condition {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer).map(|text| Self { terms: Vec::new(), text })
    }
}
