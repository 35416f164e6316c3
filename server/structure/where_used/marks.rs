//! The ways in which a use can differ from a plain one.

use serde::Serialize;
use utoipa::ToSchema;

use crate::structure::Role;

fn is_false(flag: &bool) -> bool {
    !flag
}

/// How a use differs from a plain one. Uses that differ are never added together.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, ToSchema)]
pub struct Marks {
    /// It, or an assembly between, stands by as a substitute.
    #[serde(skip_serializing_if = "is_false")]
    #[schema(required = false)]
    pub substitute: bool,
    /// It is, or is in, an alternate for a product that is used.
    #[serde(skip_serializing_if = "is_false")]
    #[schema(required = false)]
    pub alternate: bool,
    /// It is, or is in, the stock from which something is made.
    #[serde(skip_serializing_if = "is_false")]
    #[schema(required = false)]
    pub stock: bool,
    /// That stock is not the best-ranked option.
    #[serde(skip_serializing_if = "is_false")]
    #[schema(required = false)]
    pub second_choice: bool,
    /// It is only promised.
    #[serde(skip_serializing_if = "is_false")]
    #[schema(required = false)]
    pub promissory: bool,
}

impl Marks {
    pub fn of(role: Role) -> Self {
        Self { stock: role == Role::Stock, promissory: role == Role::Promissory, ..Self::default() }
    }

    pub(super) fn and(self, other: Self) -> Self {
        Self {
            substitute: self.substitute || other.substitute,
            alternate: self.alternate || other.alternate,
            stock: self.stock || other.stock,
            second_choice: self.second_choice || other.second_choice,
            promissory: self.promissory || other.promissory,
        }
    }

    pub fn words(self) -> impl Iterator<Item = &'static str> {
        let flags = [self.substitute, self.alternate, self.stock, self.second_choice, self.promissory];
        let words = ["substitute", "alternate", "stock", "second_choice", "promissory"];
        words.into_iter().zip(flags).filter_map(|(word, is_set)| is_set.then_some(word))
    }
}
