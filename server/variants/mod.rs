//! Conditions over features: parse, evaluate, solve, count.

mod circuit;
mod count;
mod model;
mod solve;
mod text;

pub use circuit::{Evaluator, Truth};
pub use count::Variants;
pub use model::{Choice, Model, check_items};
pub use solve::{Constraint, Solver};
pub use text::{ParseError, nesting, parse, spell};

/// Why a condition or a concept cannot be worked out.
#[derive(Debug, Clone, thiserror::Error)]
pub enum Unsolvable {
    #[error("The operator '{0}' is not known, so a condition that has it cannot be evaluated.")]
    UnknownOperator(String),
    #[error("The rules are too hard: {0}.")]
    TooHard(String),
}

impl Unsolvable {
    pub fn code(&self) -> &'static str {
        match self {
            Self::UnknownOperator(_) => "unknown_operator",
            Self::TooHard(_) => "too_hard",
        }
    }
}
