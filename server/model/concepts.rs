//! Product concepts, their features and their configurations (ISO 10303-44 clauses 5 and 6).

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::rules;
use super::{
    Condition, Effectivity, Field, FieldError, Id, Identity, Kind, Record, Records, Visit, default_namespace,
    visit_words,
};

/// The name of an association that makes a conditional feature only a named condition, and not a rule.
pub const PART_USAGE: &str = "part usage";

/// The name that Tenon gives a design that only carries effectivities. Part 21 has no other place for that fact.
pub const CARRIER_NAME: &str = "carries effectivities";

/// A product as the market sees it.
#[derive(Debug, Clone, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Concept {
    pub number: String,
    #[serde(default = "default_namespace")]
    #[schema(default = "default")]
    pub namespace: String,
    #[serde(default)]
    pub name: String,
    pub description: Option<String>,
    pub market_context: Option<String>,
}

impl Record for Concept {
    fn fields(&mut self, visit: &mut Visit<'_>) {
        visit("number", Field::Identifier(&mut self.number));
        visit("namespace", Field::Identifier(&mut self.namespace));
        visit_words(&mut self.name, &mut self.description, visit);
        visit("market_context", Field::OptionalText(&mut self.market_context));
    }

    fn describe(&self, _: &Records) -> String {
        format!("concept {}", self.number)
    }

    fn identity(&self) -> Identity {
        (&["namespace", "number"], Some(&rules::CONCEPT_UNIQUE))
    }
}

/// What tells the variants of a concept apart.
#[derive(Debug, Clone, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Feature {
    pub number: String,
    #[serde(default = "default_namespace")]
    #[schema(default = "default")]
    pub namespace: String,
    #[serde(default)]
    pub name: String,
    pub description: Option<String>,
    /// Makes it a conditional feature, such as `(AC AND EW) IMPLIES SB`.
    #[schema(value_type = Option<String>)]
    pub condition: Option<Box<Condition>>,
}

impl Record for Feature {
    fn fields(&mut self, visit: &mut Visit<'_>) {
        visit("number", Field::Identifier(&mut self.number));
        visit("namespace", Field::Identifier(&mut self.namespace));
        visit_words(&mut self.name, &mut self.description, visit);
        visit("condition", Field::Condition(&mut self.condition));
    }

    fn describe(&self, _: &Records) -> String {
        format!("feature {}", self.number)
    }

    fn identity(&self) -> Identity {
        (&["namespace", "number"], Some(&rules::FEATURE_UNIQUE))
    }
}

/// Gives a concept an option or, with a conditional feature, a rule that every variant must satisfy.
#[derive(Debug, Clone, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct FeatureAssociation {
    pub concept_id: Id,
    pub feature_id: Id,
    /// `part usage` and `design case` make a conditional feature a named condition, and not a rule.
    #[serde(default)]
    pub name: String,
    pub description: Option<String>,
}

impl FeatureAssociation {
    pub fn makes_a_rule(&self) -> bool {
        ![PART_USAGE, "design case"].iter().any(|name| self.name.trim().eq_ignore_ascii_case(name))
    }
}

impl Record for FeatureAssociation {
    fn fields(&mut self, visit: &mut Visit<'_>) {
        visit("concept_id", Field::Reference(Kind::Concept, &mut self.concept_id));
        visit("feature_id", Field::Reference(Kind::Feature, &mut self.feature_id));
        visit_words(&mut self.name, &mut self.description, visit);
    }

    fn describe(&self, records: &Records) -> String {
        format!(
            "{} of {}",
            records.describe(Kind::Feature, self.feature_id),
            records.describe(Kind::Concept, self.concept_id)
        )
    }

    fn identity(&self) -> Identity {
        (&["concept_id", "feature_id", "name"], None)
    }
}

/// A variant of a concept that is built and tracked.
#[derive(Debug, Clone, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct ConfigurationItem {
    /// Unique in its concept's namespace.
    pub number: String,
    pub concept_id: Id,
    #[serde(default)]
    pub name: String,
    pub description: Option<String>,
    pub purpose: Option<String>,
    /// With any, it is a configurable item: these features are on, and its concept's others are off.
    #[serde(default)]
    pub feature_association_ids: Vec<Id>,
}

impl Record for ConfigurationItem {
    fn fields(&mut self, visit: &mut Visit<'_>) {
        visit("number", Field::Identifier(&mut self.number));
        visit("concept_id", Field::Reference(Kind::Concept, &mut self.concept_id));
        visit_words(&mut self.name, &mut self.description, visit);
        visit("purpose", Field::OptionalText(&mut self.purpose));
        visit(
            "feature_association_ids",
            Field::References(Kind::FeatureAssociation, &mut self.feature_association_ids),
        );
    }

    fn describe(&self, _: &Records) -> String {
        format!("configuration item {}", self.number)
    }

    /// Among items of one namespace, as those of a file are.
    fn identity(&self) -> Identity {
        (&["number"], Some(&rules::ITEM_UNIQUE))
    }
}

/// Says which design realises a configuration item: one definition, or a version with all of its.
#[derive(Debug, Clone, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct ConfigurationDesign {
    pub configuration_item_id: Id,
    pub definition_id: Option<Id>,
    pub version_id: Option<Id>,
    #[serde(default)]
    pub name: String,
    pub description: Option<String>,
    /// Whether it is there only to keep effectivities valid below it, and does not say what the item is.
    #[serde(default)]
    pub only_carries_effectivities: bool,
}

impl ConfigurationDesign {
    /// None only before it is checked.
    pub fn target(&self) -> Option<(Kind, Id)> {
        self.definition_id.map(|id| (Kind::Definition, id)).or(self.version_id.map(|id| (Kind::Version, id)))
    }
}

impl Record for ConfigurationDesign {
    fn fields(&mut self, visit: &mut Visit<'_>) {
        visit("configuration_item_id", Field::Reference(Kind::ConfigurationItem, &mut self.configuration_item_id));
        visit("definition_id", Field::OptionalReference(Kind::Definition, &mut self.definition_id));
        visit("version_id", Field::OptionalReference(Kind::Version, &mut self.version_id));
        visit_words(&mut self.name, &mut self.description, visit);
        visit("only_carries_effectivities", Field::Flag(&mut self.only_carries_effectivities));
    }

    fn describe(&self, records: &Records) -> String {
        format!(
            "{} as the design of {}",
            self.target().map_or("nothing".to_owned(), |(kind, id)| records.describe(kind, id)),
            records.describe(Kind::ConfigurationItem, self.configuration_item_id)
        )
    }

    fn identity(&self) -> Identity {
        (&["configuration_item_id", "definition_id", "version_id"], Some(&rules::DESIGN_UNIQUE))
    }

    fn complete(&mut self) -> Result<(), FieldError> {
        match self.definition_id.is_some() == self.version_id.is_some() {
            true => Err(FieldError::new("definition_id", "or `version_id` must be given, and not both")),
            false => Ok(()),
        }
    }
}

/// The three relationships that differ only in what they relate.
macro_rules! relationship {
    ($record:ident, $target:ident, $about:literal) => {
        #[doc = $about]
        #[derive(Debug, Clone, Default, Serialize, Deserialize, ToSchema)]
        #[serde(deny_unknown_fields)]
        pub struct $record {
            pub relating_id: Id,
            pub related_id: Id,
            #[serde(default)]
            pub name: String,
            pub description: Option<String>,
        }

        impl Record for $record {
            fn fields(&mut self, visit: &mut Visit<'_>) {
                visit("relating_id", Field::Reference(Kind::$target, &mut self.relating_id));
                visit("related_id", Field::Reference(Kind::$target, &mut self.related_id));
                visit_words(&mut self.name, &mut self.description, visit);
            }

            fn describe(&self, records: &Records) -> String {
                let [relating, related] =
                    [self.relating_id, self.related_id].map(|id| records.describe(Kind::$target, id));
                format!("relationship '{}' from {relating} to {related}", self.name)
            }

            fn identity(&self) -> Identity {
                (&["relating_id", "related_id", "name"], None)
            }
        }
    };
}

relationship!(ConceptRelationship, Concept, "A general link between two concepts.");
relationship!(FeatureRelationship, Feature, "A general link between two features.");
relationship!(ItemRelationship, ConfigurationItem, "A general link between two configuration items.");

impl Records {
    pub fn feature_number(&self, id: Id) -> String {
        self.features.get(id).map_or_else(|| format!("feature {id}"), |feature| feature.number.clone())
    }

    /// The version that a design names, itself or by one of its definitions.
    pub fn version_of_design(&self, design: &ConfigurationDesign) -> Option<Id> {
        design.version_id.or_else(|| Some(self.definitions.get(design.definition_id?)?.version_id))
    }

    /// The item of an effectivity that has a configuration.
    pub fn item_of(&self, effectivity: &Effectivity) -> Option<(Id, &ConfigurationItem)> {
        let id = self.configuration_designs.get(effectivity.configuration_design_id?)?.configuration_item_id;
        Some((id, self.configuration_items.get(id)?))
    }
}
