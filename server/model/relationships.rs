//! The records that relate usages, products and definitions to each other (ISO 10303-44 clause 4, module 1046).

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::rules;
use super::{Field, FieldError, Id, Identity, Kind, Record, Records, Visit, visit_words};

/// The name of the definition relationship that says which definition holds an occurrence's children.
pub const DEFINITION_USAGE: &str = "definition usage";

/// One usage may stand in for another in the same assembly.
#[derive(Debug, Clone, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Substitute {
    /// The usage that is counted.
    pub base_id: Id,
    /// The usage that stands by.
    pub substitute_id: Id,
    #[serde(default)]
    pub name: String,
    pub description: Option<String>,
    /// The lowest is the best.
    pub ranking: Option<i32>,
    pub ranking_rationale: Option<String>,
}

impl Record for Substitute {
    fn fields(&mut self, visit: &mut Visit<'_>) {
        visit("base_id", Field::Reference(Kind::Usage, &mut self.base_id));
        visit("substitute_id", Field::Reference(Kind::Usage, &mut self.substitute_id));
        visit_words(&mut self.name, &mut self.description, visit);
        visit("ranking", Field::Integer(&mut self.ranking));
        visit("ranking_rationale", Field::OptionalText(&mut self.ranking_rationale));
    }

    fn describe(&self, records: &Records) -> String {
        let [base, substitute] = [self.base_id, self.substitute_id].map(|id| records.describe(Kind::Usage, id));
        format!("{substitute} as a substitute for {base}")
    }

    fn identity(&self) -> Identity {
        (&["base_id", "substitute_id"], Some(&rules::SUBSTITUTE_UNIQUE))
    }

    fn complete(&mut self) -> Result<(), FieldError> {
        match (self.ranking, &self.ranking_rationale) {
            (None, Some(_)) => Err(FieldError::new("ranking_rationale", "needs a `ranking`")),
            _ => Ok(()),
        }
    }
}

/// One product may stand in for another anywhere.
#[derive(Debug, Clone, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Alternate {
    pub base_id: Id,
    pub alternate_id: Id,
    #[serde(default)]
    pub name: String,
    pub description: Option<String>,
    /// Why it may: the same form, fit and function, say.
    #[serde(default)]
    #[schema(required = true)]
    pub basis: String,
}

impl Record for Alternate {
    fn fields(&mut self, visit: &mut Visit<'_>) {
        visit("base_id", Field::Reference(Kind::Product, &mut self.base_id));
        visit("alternate_id", Field::Reference(Kind::Product, &mut self.alternate_id));
        visit_words(&mut self.name, &mut self.description, visit);
        visit("basis", Field::Text(&mut self.basis));
    }

    fn describe(&self, records: &Records) -> String {
        let [base, alternate] = [self.base_id, self.alternate_id].map(|id| records.product_number(id));
        format!("{alternate} as an alternate for {base}")
    }

    fn identity(&self) -> Identity {
        (&["base_id", "alternate_id"], Some(&rules::ALTERNATE_UNIQUE))
    }
}

/// One way to cut one piece of stock into several products at once.
#[derive(Debug, Clone, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct MakeFromGroup {
    /// Usages of kind `make_from`.
    pub member_ids: Vec<Id>,
    #[serde(default)]
    pub name: String,
    pub description: Option<String>,
}

impl Record for MakeFromGroup {
    fn fields(&mut self, visit: &mut Visit<'_>) {
        visit("member_ids", Field::References(Kind::Usage, &mut self.member_ids));
        visit_words(&mut self.name, &mut self.description, visit);
    }

    fn describe(&self, records: &Records) -> String {
        let members: Vec<_> = self.member_ids.iter().take(5).map(|id| records.describe(Kind::Usage, *id)).collect();
        format!("make-from group of [{}]", members.join(", "))
    }

    fn identity(&self) -> Identity {
        (&["member_ids"], None)
    }
}

/// Says that a definition stands for one occurrence of a usage's child.
#[derive(Debug, Clone, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct OccurrenceRelationship {
    /// A definition.
    pub occurrence_id: Id,
    pub usage_id: Id,
    #[serde(default)]
    pub name: String,
    pub description: Option<String>,
}

impl Record for OccurrenceRelationship {
    fn fields(&mut self, visit: &mut Visit<'_>) {
        visit("occurrence_id", Field::Reference(Kind::Definition, &mut self.occurrence_id));
        visit("usage_id", Field::Reference(Kind::Usage, &mut self.usage_id));
        visit_words(&mut self.name, &mut self.description, visit);
    }

    fn describe(&self, records: &Records) -> String {
        let occurrence = records.describe(Kind::Definition, self.occurrence_id);
        format!("{occurrence} as the occurrence of {}", records.describe(Kind::Usage, self.usage_id))
    }

    fn identity(&self) -> Identity {
        (&["occurrence_id", "usage_id", "name"], None)
    }
}

/// A general link between two definitions. One named `definition usage` makes `related_id` an occurrence of
/// `relating_id`.
#[derive(Debug, Clone, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct DefinitionRelationship {
    pub relating_id: Id,
    pub related_id: Id,
    pub number: Option<String>,
    #[serde(default)]
    pub name: String,
    pub description: Option<String>,
}

impl DefinitionRelationship {
    pub fn is_definition_usage(&self) -> bool {
        self.name.trim().eq_ignore_ascii_case(DEFINITION_USAGE)
    }
}

impl Record for DefinitionRelationship {
    fn fields(&mut self, visit: &mut Visit<'_>) {
        visit("relating_id", Field::Reference(Kind::Definition, &mut self.relating_id));
        visit("related_id", Field::Reference(Kind::Definition, &mut self.related_id));
        visit("number", Field::OptionalIdentifier(&mut self.number));
        visit_words(&mut self.name, &mut self.description, visit);
        // Only written, so that SQL need not decide it again in a way of its own.
        visit("is_definition_usage", Field::Flag(&mut self.is_definition_usage()));
    }

    fn describe(&self, records: &Records) -> String {
        let [relating, related] = [self.relating_id, self.related_id].map(|id| records.part_number(id));
        format!("relationship '{}' from {relating} to {related}", self.name)
    }

    fn identity(&self) -> Identity {
        (&["relating_id", "related_id", "number", "name"], None)
    }
}
