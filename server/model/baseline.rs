//! A name for a state of the database.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::rules;
use super::{Field, Identity, Record, Records, Visit};

/// A name for a change number, to be used as `baseline` wherever `as_of` is.
#[derive(Debug, Clone, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Baseline {
    pub name: String,
    pub description: Option<String>,
    /// The newest unless stated. It cannot be changed.
    pub change: Option<i32>,
}

impl Record for Baseline {
    fn fields(&mut self, visit: &mut Visit<'_>) {
        visit("name", Field::Identifier(&mut self.name));
        visit("description", Field::OptionalText(&mut self.description));
        visit("change", Field::Integer(&mut self.change));
    }

    fn describe(&self, _: &Records) -> String {
        format!("baseline {}", self.name)
    }

    fn identity(&self) -> Identity {
        (&["name"], Some(&rules::BASELINE_UNIQUE))
    }
}
