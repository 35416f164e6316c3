//! Packages of electronic components and their terminals, as made and as altered for mounting (module 1601).

use serde::{Deserialize, Deserializer, Serialize};
use utoipa::ToSchema;

use super::rules;
use super::{
    Dimension, Field, FieldError, Id, Identity, Kind, Measure, Number, Quantity, Record, Records, Unit, Visit,
    visit_words,
};

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum GeometricStatus {
    Undefined,
    StandardDatumCondition,
    PerpendicularPrimaryDatumAxis,
    PerpendicularPrimaryDatumPlane,
}

/// Makes a definition a package. With an original it is an altered one.
#[derive(Debug, Clone, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Package {
    pub definition_id: Id,
    #[serde(default)]
    pub name: String,
    pub description: Option<String>,
    /// The package that it was made from.
    pub original_id: Option<Id>,
    #[schema(inline)]
    pub geometric_status: Option<GeometricStatus>,
    /// A status that some other standard defines.
    pub external_geometric_status: Option<String>,
    /// A length.
    pub terminal_separation: Option<Quantity>,
}

fn require_length(field: &str, quantity: &Quantity, least: std::cmp::Ordering) -> Result<(), FieldError> {
    let is_length = quantity
        .measure()
        .is_some_and(|each| each.unit.dimension() == Some(Dimension::Length) && each.value.cmp(&Number::ZERO) >= least);
    if is_length {
        Ok(())
    } else {
        Err(FieldError::new(field, format!("must be a length such as 2.5 mm, not {quantity}")))
    }
}

impl Record for Package {
    fn fields(&mut self, visit: &mut Visit<'_>) {
        visit("definition_id", Field::Reference(Kind::Definition, &mut self.definition_id));
        visit_words(&mut self.name, &mut self.description, visit);
        visit("original_id", Field::OptionalReference(Kind::Package, &mut self.original_id));
        visit("geometric_status", Field::Choice(&mut self.geometric_status));
        visit("external_geometric_status", Field::OptionalIdentifier(&mut self.external_geometric_status));
        visit("terminal_separation", Field::Quantity(&mut self.terminal_separation));
    }

    fn describe(&self, records: &Records) -> String {
        format!("package {}", records.part_number(self.definition_id))
    }

    fn identity(&self) -> Identity {
        (&["definition_id"], Some(&rules::PACKAGE_UNIQUE))
    }

    fn complete(&mut self) -> Result<(), FieldError> {
        self.terminal_separation
            .iter()
            .try_for_each(|each| require_length("terminal_separation", each, std::cmp::Ordering::Greater))
    }
}

/// The least allowed length of a trimmed terminal.
#[derive(Debug, Clone, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct TrimmedLength {
    #[schema(value_type = Option<String>)]
    pub value: Option<Number>,
    #[serde(default)]
    #[schema(value_type = String)]
    pub unit: Unit,
    /// A plain number is in the length's unit.
    pub tolerance: Option<Quantity>,
}

impl TrimmedLength {
    pub fn length(&self) -> Option<Quantity> {
        Some(Quantity::Measured(Measure { value: self.value.clone()?, unit: self.unit.clone() }))
    }
}

/// A lead, pad or ball of a package. With an original it is an altered one: formed, trimmed, prepared, or any mix.
#[derive(Debug, Clone, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Terminal {
    pub package_id: Id,
    #[serde(default)]
    pub name: String,
    pub description: Option<String>,
    /// The terminal, on the original package, that it was made from.
    pub original_id: Option<Id>,
    #[serde(default)]
    pub shape_formed: bool,
    pub trimmed_length: Option<TrimmedLength>,
    /// The specification of its surface finish.
    #[serde(default, deserialize_with = "one_specification")]
    pub surface_preparation: Option<String>,
}

/// A list of none or of several becomes blank, which the rule that there is exactly one then refuses.
fn one_specification<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<String>, D::Error> {
    let json = match serde_json::Value::deserialize(deserializer)? {
        serde_json::Value::Array(mut items) if items.len() == 1 => items.remove(0),
        serde_json::Value::Array(_) => "".into(),
        other => other,
    };
    serde_json::from_value(json).map_err(serde::de::Error::custom)
}

impl Terminal {
    /// In words, such as `trimmed to 3 mm ± 0.1 mm`.
    pub fn alterations(&self) -> Vec<String> {
        let trimmed = self.trimmed_length.as_ref().map(|trimmed| {
            let tolerance = trimmed.tolerance.as_ref().map(|tolerance| format!(" ± {tolerance}")).unwrap_or_default();
            format!("trimmed to {}{tolerance}", trimmed.length().map(|length| length.to_string()).unwrap_or_default())
        });
        let prepared = self.surface_preparation.as_ref().map(|specification| format!("prepared to {specification}"));
        self.shape_formed.then(|| "formed".to_owned()).into_iter().chain(trimmed).chain(prepared).collect()
    }
}

impl Record for Terminal {
    fn fields(&mut self, visit: &mut Visit<'_>) {
        visit("package_id", Field::Reference(Kind::Package, &mut self.package_id));
        visit_words(&mut self.name, &mut self.description, visit);
        visit("original_id", Field::OptionalReference(Kind::Terminal, &mut self.original_id));
        visit("shape_formed", Field::Flag(&mut self.shape_formed));
        visit("trimmed_length", Field::Document(&mut self.trimmed_length));
        visit("surface_preparation", Field::OptionalText(&mut self.surface_preparation));
    }

    fn describe(&self, records: &Records) -> String {
        format!("terminal '{}' of {}", self.name, records.describe(Kind::Package, self.package_id))
    }

    fn identity(&self) -> Identity {
        (&["package_id", "name"], None)
    }

    fn complete(&mut self) -> Result<(), FieldError> {
        let Some((length, trimmed)) =
            self.trimmed_length.as_mut().and_then(|trimmed| Some((trimmed.length()?, trimmed)))
        else {
            return Ok(());
        };
        require_length("trimmed_length", &length, std::cmp::Ordering::Greater)?;
        if let Some(Quantity::Measured(Measure { unit, .. })) = &mut trimmed.tolerance
            && *unit == Unit::EACH
        {
            unit.clone_from(&trimmed.unit);
        }
        trimmed
            .tolerance
            .iter()
            .try_for_each(|each| require_length("trimmed_length.tolerance", each, std::cmp::Ordering::Equal))
    }
}
