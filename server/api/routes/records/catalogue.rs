//! The collections, each with an example.

use serde_json::json;
use utoipa::ToSchema;
use utoipa::openapi::Ref;

use super::schemas::Collection;
use crate::model::{
    Alternate, AssemblyFeature, Attachment, Baseline, ChangeOrder, Concept, ConceptRelationship, ConfigurationDesign,
    ConfigurationItem, Definition, DefinitionRelationship, Effectivity, Feature, FeatureAssociation,
    FeatureRelationship, Id, ItemRelationship, Kind, MakeFromGroup, Mate, OccurrenceRelationship, Offer, Package,
    Product, Substitute, Terminal, Usage, Version,
};
use crate::service::records::FirstVersion;

#[derive(ToSchema)]
#[expect(dead_code, reason = "it only describes")]
struct FirstRevision {
    /// Also creates this version and its `design` definition.
    revision: Option<String>,
}

#[derive(ToSchema)]
#[expect(dead_code, reason = "it only describes")]
struct UsagePath {
    /// For `higher`: the `next` usages from the top down. The higher usages between are found or made.
    path: Vec<Id>,
}

#[derive(ToSchema)]
#[expect(dead_code, reason = "it only describes")]
struct NewFeatures {
    #[schema(schema_with = new_feature)]
    relating: AssemblyFeature,
    #[schema(schema_with = new_feature)]
    related: AssemblyFeature,
}

fn new_feature() -> Ref {
    Ref::from_schema_name(format!("New{}", AssemblyFeature::name()))
}

pub fn all() -> Vec<Collection> {
    [structure(), configuration(), modules(), history(), purchasing()].into_iter().flatten().collect()
}

fn structure() -> Vec<Collection> {
    let properties = json!({"mass": {"value": "0.9", "unit": "kg"}, "finish": "anodised"});
    vec![
        Collection::of::<Product>(Kind::Product, json!({"number": "WHEEL", "name": "Front wheel", "revision": "A"}))
            .also_taking::<FirstRevision>(&[])
            .also_answering::<FirstVersion>(),
        Collection::of::<Version>(Kind::Version, json!({"product_id": 1, "revision": "B", "make_or_buy": "made"})),
        Collection::of::<Definition>(
            Kind::Definition,
            json!({"version_id": 1, "view": "manufacturing", "properties": properties}),
        ),
        Collection::of::<Usage>(Kind::Usage, json!({"parent_id": 1, "child_id": 2, "quantity": {"value": "32"}}))
            .also_taking::<UsagePath>(&["parent_id", "child_id"]),
        Collection::of::<Substitute>(Kind::Substitute, json!({"base_id": 1, "substitute_id": 2, "ranking": 1})),
        Collection::of::<Alternate>(
            Kind::Alternate,
            json!({"base_id": 1, "alternate_id": 2, "basis": "same form, fit and function"}),
        ),
        Collection::of::<MakeFromGroup>(Kind::MakeFromGroup, json!({"member_ids": [3, 4]})),
        Collection::of::<OccurrenceRelationship>(
            Kind::OccurrenceRelationship,
            json!({"occurrence_id": 3, "usage_id": 1}),
        ),
        Collection::of::<DefinitionRelationship>(
            Kind::DefinitionRelationship,
            json!({"relating_id": 2, "related_id": 3, "name": "definition usage"}),
        ),
    ]
}

fn configuration() -> Vec<Collection> {
    let link = |name: &str| json!({"relating_id": 1, "related_id": 2, "name": name});
    vec![
        Collection::of::<Concept>(Kind::Concept, json!({"number": "SALOON", "market_context": "passenger cars"})),
        Collection::of::<Feature>(Kind::Feature, json!({"number": "POWER", "condition": "(AC AND EW) IMPLIES SB"})),
        Collection::of::<FeatureAssociation>(Kind::FeatureAssociation, json!({"concept_id": 1, "feature_id": 1})),
        Collection::of::<ConceptRelationship>(Kind::ConceptRelationship, link("successor")),
        Collection::of::<FeatureRelationship>(Kind::FeatureRelationship, link("recommends")),
        Collection::of::<ConfigurationItem>(
            Kind::ConfigurationItem,
            json!({"number": "SALOON-D", "concept_id": 1, "feature_association_ids": [1]}),
        ),
        Collection::of::<ItemRelationship>(Kind::ItemRelationship, link("derived from")),
        Collection::of::<ConfigurationDesign>(
            Kind::ConfigurationDesign,
            json!({"configuration_item_id": 1, "version_id": 1}),
        ),
        Collection::of::<Effectivity>(
            Kind::Effectivity,
            json!({"usage_id": 1, "configuration_design_id": 1, "serials": {"start": "SN10"}}),
        ),
    ]
}

fn modules() -> Vec<Collection> {
    let feature =
        |id: Id, name: &str| json!({"definition_id": id, "name": name, "representations": [{"name": "axis"}]});
    let motion = json!({"kind": "constrained_motion"});
    let trimmed = json!({"value": "3", "unit": "mm", "tolerance": {"value": "0.1", "unit": "mm"}});
    vec![
        Collection::of::<AssemblyFeature>(Kind::AssemblyFeature, feature(1, "bore")),
        Collection::of::<Mate>(
            Kind::Mate,
            json!({"relating": feature(1, "bore"), "related": feature(2, "shank"), "representation": motion}),
        )
        .also_taking::<NewFeatures>(&["relating_id", "related_id"]),
        Collection::of::<Package>(
            Kind::Package,
            json!({"definition_id": 2, "original_id": 1, "geometric_status": "standard_datum_condition"}),
        ),
        Collection::of::<Terminal>(
            Kind::Terminal,
            json!({"package_id": 2, "name": "1", "original_id": 1, "trimmed_length": trimmed}),
        ),
    ]
}

fn purchasing() -> Vec<Collection> {
    let prices = json!([{"from": 250, "price": {"value": "0.04", "unit": "EUR"}}]);
    let digest = "e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855";
    vec![
        Collection::of::<Offer>(
            Kind::Offer,
            json!({"product_id": 1, "supplier": "Acme", "sku": "A-17", "multiple": 50, "prices": prices}),
        ),
        Collection::of::<Attachment>(
            Kind::Attachment,
            json!({"version_id": 1, "name": "notes.txt", "digest": digest, "size": 0}),
        ),
    ]
}

fn history() -> Vec<Collection> {
    let order = json!({"name": "Longer screw", "replacements": [{"from_id": 4, "to_id": 9}], "in_force_from": {"serial": "100"}});
    vec![
        Collection::of::<Baseline>(Kind::Baseline, json!({"name": "design review"})),
        Collection::of::<ChangeOrder>(Kind::ChangeOrder, order),
    ]
}
