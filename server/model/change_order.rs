//! A change to released structures, which is approved as a whole and then carried out as one.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{CutIn, Field, FieldError, Id, Identity, Kind, Record, Records, Visit, rules, visit_words};

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum OrderState {
    #[default]
    Open,
    Approved,
    Applied,
    Rejected,
    Cancelled,
}

impl OrderState {
    pub fn name(self) -> &'static str {
        ["open", "approved", "applied", "rejected", "cancelled"][self as usize]
    }

    pub fn is_final(self) -> bool {
        matches!(self, Self::Applied | Self::Cancelled)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = OrderReplacement)]
pub struct Replacement {
    /// The definition that goes.
    pub from_id: Id,
    /// The definition that takes its place. If it is a draft, the order releases it.
    pub to_id: Id,
}

/// Releases drafts and replaces parts, and revises every released assembly between them and the tops.
#[derive(Debug, Clone, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct ChangeOrder {
    /// Assigned when absent.
    #[schema(required = false)]
    pub number: String,
    #[serde(default)]
    pub name: String,
    pub description: Option<String>,
    /// Set by `/approve`, `/reject`, `/apply` and `/cancel`. Any patch makes it `open` again.
    #[serde(default)]
    #[schema(inline)]
    pub state: OrderState,
    /// Drafts to release, with the drafts that they use. Each named one takes the place of its product's released
    /// versions where those are used.
    #[serde(default)]
    pub version_ids: Vec<Id>,
    #[serde(default)]
    pub replacements: Vec<Replacement>,
    /// The top definitions to carry it to. With none, every current released top above the change.
    #[serde(default)]
    pub root_ids: Vec<Id>,
    /// The cut-in of the new top revisions. A serial needs exactly one top.
    pub in_force_from: Option<CutIn>,
    /// Who created it, or last changed what it does.
    #[serde(default)]
    #[schema(read_only)]
    pub author: String,
    #[schema(read_only)]
    pub approved_by: Option<String>,
    /// Of all that the approved impact rests on.
    #[serde(skip)]
    pub approved_digest: Option<String>,
    /// As JSON. Once the order is applied it could not be worked out again.
    #[serde(skip)]
    pub approved_impact: Option<String>,
}

impl ChangeOrder {
    pub fn what_it_does(&self) -> (&[Id], &[Replacement], &[Id], &Option<CutIn>) {
        (&self.version_ids, &self.replacements, &self.root_ids, &self.in_force_from)
    }

    /// Moves it to a state in which no approval holds.
    pub fn withdraw_to(&mut self, state: OrderState) {
        (self.state, self.approved_by, self.approved_digest, self.approved_impact) = (state, None, None, None);
    }
}

impl Record for ChangeOrder {
    fn fields(&mut self, visit: &mut Visit<'_>) {
        visit("number", Field::Identifier(&mut self.number));
        visit_words(&mut self.name, &mut self.description, visit);
        visit("state", Field::Choice(&mut self.state));
        visit("version_ids", Field::References(Kind::Version, &mut self.version_ids));
        visit("replacements", Field::Replacements(&mut self.replacements));
        visit("root_ids", Field::References(Kind::Definition, &mut self.root_ids));
        CutIn::fields(&mut self.in_force_from, visit);
        visit("author", Field::Text(&mut self.author));
        visit("approved_by", Field::OptionalText(&mut self.approved_by));
        visit("approved_digest", Field::Internal(&mut self.approved_digest));
        visit("approved_impact", Field::Internal(&mut self.approved_impact));
    }

    fn describe(&self, _: &Records) -> String {
        format!("change order {}", self.number)
    }

    fn identity(&self) -> Identity {
        (&["number"], Some(&rules::ORDER_UNIQUE))
    }

    fn complete(&mut self) -> Result<(), FieldError> {
        match self.replacements.iter().position(|each| each.from_id == each.to_id) {
            Some(at) => Err(FieldError::new(format!("replacements[{at}].to_id"), "must differ from `from_id`")),
            None => Ok(()),
        }
    }
}
