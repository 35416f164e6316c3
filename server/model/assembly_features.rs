//! The places where components meet (module 1102).

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{Field, FieldError, Id, Identity, Kind, Placement, Record, Records, Visit, visit_words};

/// A feature's geometry is outside the module; only a name and a placement are kept.
#[derive(Debug, Clone, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Representation {
    /// Unique in its feature.
    pub name: String,
    #[serde(default)]
    pub placement: Placement,
}

/// The place on a component where it meets another: a hole, a shank, a face.
#[derive(Debug, Clone, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct AssemblyFeature {
    pub definition_id: Id,
    #[serde(default)]
    pub name: String,
    pub description: Option<String>,
    #[serde(default)]
    pub representations: Vec<Representation>,
}

impl Record for AssemblyFeature {
    fn fields(&mut self, visit: &mut Visit<'_>) {
        visit("definition_id", Field::Reference(Kind::Definition, &mut self.definition_id));
        visit_words(&mut self.name, &mut self.description, visit);
        visit("representations", Field::Document(&mut self.representations));
    }

    fn describe(&self, records: &Records) -> String {
        format!("assembly feature '{}' of {}", self.name, records.part_number(self.definition_id))
    }

    fn identity(&self) -> Identity {
        (&["definition_id", "name"], None)
    }

    fn complete(&mut self) -> Result<(), FieldError> {
        let mut names = foldhash::HashSet::default();
        match self.representations.iter().find(|each| !names.insert(&each.name)) {
            Some(repeat) => Err(FieldError::new("representations", format!("has the name '{}' twice", repeat.name))),
            None => Ok(()),
        }
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum MateKind {
    #[default]
    #[serde(alias = "assembly_geometric_constraint")]
    GeometricConstraint,
    #[serde(alias = "constrained_kinematic_motion")]
    ConstrainedMotion,
    #[serde(alias = "free_kinematic_motion")]
    FreeMotion,
}

/// How a representation of one feature stands to one of the other.
#[derive(Debug, Clone, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct MateRepresentation {
    #[serde(default)]
    #[schema(inline)]
    pub kind: MateKind,
    #[serde(default)]
    pub name: String,
    pub description: Option<String>,
    /// The name of a representation of the relating feature. A POST may leave it out if that has only one.
    #[serde(default)]
    pub rep_1: String,
    /// The same for the related feature.
    #[serde(default)]
    pub rep_2: String,
    /// Where the origin of `rep_1` stands in `rep_2`.
    #[serde(default)]
    pub transformation: Placement,
}

/// A mate: two features, on different definitions, that meet.
#[derive(Debug, Clone, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = AssemblyFeatureRelationship)]
pub struct Mate {
    pub relating_id: Id,
    /// The dependent feature.
    pub related_id: Id,
    #[serde(default)]
    pub name: String,
    pub description: Option<String>,
    pub representation: Option<MateRepresentation>,
}

impl Record for Mate {
    fn fields(&mut self, visit: &mut Visit<'_>) {
        visit("relating_id", Field::Reference(Kind::AssemblyFeature, &mut self.relating_id));
        visit("related_id", Field::Reference(Kind::AssemblyFeature, &mut self.related_id));
        visit_words(&mut self.name, &mut self.description, visit);
        visit("representation", Field::Document(&mut self.representation));
    }

    fn describe(&self, records: &Records) -> String {
        let [relating, related] =
            [self.relating_id, self.related_id].map(|id| records.describe(Kind::AssemblyFeature, id));
        format!("the mate of {relating} with {related}")
    }

    fn identity(&self) -> Identity {
        (&["relating_id", "related_id", "name"], None)
    }
}
