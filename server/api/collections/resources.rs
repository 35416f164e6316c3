//! The collections, with what the OpenAPI document says of each.

use serde_json::{Value, json};
use utoipa::ToSchema;

use crate::api::openapi::Schemas;
use crate::model::*;

pub struct Resource {
    pub kind: Kind,
    name: String,
    /// The record's own schema.
    pub schema: Value,
    pub example: Value,
    /// Fields that only a POST takes, and those that only its answer has.
    extras: (Value, Value),
    /// Fields that a POST can derive.
    derived: &'static [&'static str],
}

pub fn all(schemas: &mut Schemas) -> Vec<Resource> {
    let id = |description: &str| json!({"type": "integer", "format": "int64", "description": description});
    let feature = |definition: i64, name: &str| json!({"definition_id": definition, "name": name, "representations": [{"name": "axis"}]});
    let new_feature = json!({"$ref": "#/components/schemas/NewAssemblyFeature"});
    let link = |name: &str| json!({"relating_id": 1, "related_id": 2, "name": name});
    vec![
        Resource {
            extras: (
                json!({"revision": {"type": ["string", "null"], "description": "Also creates this version and its `design` definition."}}),
                json!({"version_id": id("With `revision`."), "definition_id": id("With `revision`.")}),
            ),
            ..Resource::new::<Product>(
                Kind::Product,
                schemas,
                json!({"number": "WHEEL", "name": "Front wheel", "revision": "A"}),
            )
        },
        Resource::new::<Version>(
            Kind::Version,
            schemas,
            json!({"product_id": 1, "revision": "B", "make_or_buy": "made"}),
        ),
        Resource::new::<Definition>(
            Kind::Definition,
            schemas,
            json!({"version_id": 1, "view": "manufacturing", "properties": {"mass": {"value": "0.9", "unit": "kg"}, "finish": "anodised"}}),
        ),
        Resource {
            extras: (
                json!({"path": {
                    "type": "array",
                    "items": id("A usage of kind `next`."),
                    "description": "For `higher`: the usages from the top down. The higher usages between are found or made.",
                }}),
                json!({}),
            ),
            derived: &["parent_id", "child_id"],
            ..Resource::new::<Usage>(
                Kind::Usage,
                schemas,
                json!({"parent_id": 1, "child_id": 2, "quantity": {"value": "32"}}),
            )
        },
        Resource::new::<Substitute>(Kind::Substitute, schemas, json!({"base_id": 1, "substitute_id": 2, "ranking": 1})),
        Resource::new::<Alternate>(
            Kind::Alternate,
            schemas,
            json!({"base_id": 1, "alternate_id": 2, "basis": "same form, fit and function"}),
        ),
        Resource::new::<MakeFromGroup>(Kind::MakeFromGroup, schemas, json!({"member_ids": [3, 4]})),
        Resource::new::<OccurrenceRelationship>(
            Kind::OccurrenceRelationship,
            schemas,
            json!({"occurrence_id": 3, "usage_id": 1}),
        ),
        Resource::new::<DefinitionRelationship>(
            Kind::DefinitionRelationship,
            schemas,
            json!({"relating_id": 2, "related_id": 3, "name": "definition usage"}),
        ),
        Resource::new::<Concept>(
            Kind::Concept,
            schemas,
            json!({"number": "SALOON", "market_context": "passenger cars"}),
        ),
        Resource::new::<Feature>(
            Kind::Feature,
            schemas,
            json!({"number": "POWER", "condition": "(AC AND EW) IMPLIES SB"}),
        ),
        Resource::new::<FeatureAssociation>(
            Kind::FeatureAssociation,
            schemas,
            json!({"concept_id": 1, "feature_id": 1}),
        ),
        Resource::new::<ConceptRelationship>(Kind::ConceptRelationship, schemas, link("successor")),
        Resource::new::<FeatureRelationship>(Kind::FeatureRelationship, schemas, link("recommends")),
        Resource::new::<ConfigurationItem>(
            Kind::ConfigurationItem,
            schemas,
            json!({"number": "SALOON-D", "concept_id": 1, "feature_association_ids": [1]}),
        ),
        Resource::new::<ItemRelationship>(Kind::ItemRelationship, schemas, link("derived from")),
        Resource::new::<ConfigurationDesign>(
            Kind::ConfigurationDesign,
            schemas,
            json!({"configuration_item_id": 1, "version_id": 1}),
        ),
        Resource::new::<Effectivity>(
            Kind::Effectivity,
            schemas,
            json!({"usage_id": 1, "configuration_design_id": 1, "serials": {"start": "SN10"}}),
        ),
        Resource::new::<AssemblyFeature>(Kind::AssemblyFeature, schemas, feature(1, "bore")),
        Resource {
            extras: (json!({"relating": new_feature, "related": new_feature}), json!({})),
            derived: &["relating_id", "related_id"],
            ..Resource::new::<Mate>(
                Kind::Mate,
                schemas,
                json!({"relating": feature(1, "bore"), "related": feature(2, "shank"), "representation": {"kind": "constrained_motion"}}),
            )
        },
        Resource::new::<Package>(
            Kind::Package,
            schemas,
            json!({"definition_id": 2, "original_id": 1, "geometric_status": "standard_datum_condition"}),
        ),
        Resource::new::<Terminal>(
            Kind::Terminal,
            schemas,
            json!({"package_id": 2, "name": "1", "original_id": 1, "trimmed_length": {"value": "3", "unit": "mm", "tolerance": {"value": "0.1", "unit": "mm"}}}),
        ),
        Resource::new::<Baseline>(Kind::Baseline, schemas, json!({"name": "design review"})),
    ]
}

impl Resource {
    fn new<T: ToSchema>(kind: Kind, schemas: &mut Schemas, example: Value) -> Self {
        let mut schema = schemas.inline::<T>();
        if super::software::has_derived_kind(kind) {
            schema["properties"]["kind"] = json!({"type": "string", "enum": ["part", "software", "document"], "description": "Its product's. A write may only repeat it."});
        }
        Self { kind, name: T::name().into_owned(), schema, example, extras: (json!({}), json!({})), derived: &[] }
    }

    /// What a POST takes, a stored record, what a POST answers, and a patch.
    pub fn schemas(&self, schemas: &mut Schemas) -> [Value; 4] {
        let with = |base: &Value, more: &Value| {
            let mut schema = base.clone();
            more.as_object().into_iter().flatten().for_each(|(name, field)| schema["properties"][name] = field.clone());
            schema
        };
        let mut new = with(&self.schema, &self.extras.0);
        if let Some(required) = new["required"].as_array_mut() {
            required.retain(|name| !self.derived.iter().any(|derived| name == derived));
        }

        let mut stored = with(&self.schema, &json!({"id": {"type": "integer", "format": "int64"}}));
        stored["required"] =
            stored["properties"].as_object().into_iter().flat_map(|fields| fields.keys().cloned()).collect();
        // Later releases may add fields to an answer.
        stored["additionalProperties"] = true.into();
        let created = with(&stored, &self.extras.1);

        let mut patch = self.schema.clone();
        patch["required"] = json!([]);
        patch["description"] = "A JSON merge patch: a field that is left out stays, and null clears one.".into();

        let name = &self.name;
        let created = (created != stored).then(|| schemas.add(&format!("Created{name}"), created));
        let stored = schemas.add(name, stored);
        [
            schemas.add(&format!("New{name}"), new),
            stored.clone(),
            created.unwrap_or(stored),
            schemas.add(&format!("{name}Patch"), patch),
        ]
    }
}
