//! The values of query parameters that many routes have. An error goes on from "The parameter `name` ".

use serde::Deserialize;
use utoipa::ToSchema;

use crate::model::tidy_identifier;

pub const NO_CURSOR: &str = "is not the `next` of a page";

/// Trimmed, and not blank.
#[derive(Clone, Deserialize, ToSchema)]
#[serde(try_from = "String")]
pub struct Identifier(String);

impl TryFrom<String> for Identifier {
    type Error = String;

    fn try_from(mut text: String) -> Result<Self, String> {
        tidy_identifier(&mut text).map(|()| Self(text))
    }
}

impl From<Identifier> for String {
    fn from(Identifier(text): Identifier) -> Self {
        text
    }
}

/// Given any number of times, or once with commas.
#[derive(Clone, Deserialize, ToSchema)]
#[serde(from = "Vec<String>")]
pub struct CommaList(pub Vec<String>);

impl From<Vec<String>> for CommaList {
    fn from(values: Vec<String>) -> Self {
        let items = values.iter().flat_map(|value| value.split(',')).map(str::trim);
        Self(items.filter(|item| !item.is_empty()).map(str::to_owned).collect())
    }
}
