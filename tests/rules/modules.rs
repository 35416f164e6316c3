//! Software, assembly features and altered packages.

use super::Case;
use crate::support::records::{Set, merged};
use crate::support::*;

pub fn cases() -> Vec<Case> {
    let software = |number: &str| json!({"number": number, "kind": "software"});
    let products = || Set::of_parts("A").add("FW", "products", software("FW")).add("OS", "products", software("OS"));
    let mut cases = vec![
        Case::new("software.UR1", products())
            .refuses(|set| set.add("x", "products", software("FW")))
            .refuses_change("OS", json!({"number": "FW"})),
        Case::new("product.UR1", products()).refuses(|set| set.add("x", "products", software("A"))),
    ];
    cases.extend(mates().into_iter().chain(packages()));
    cases
}

fn mates() -> Vec<Case> {
    let feature = |on: &str, name: &str| json!({"definition_id": format!("${on}"), "name": name, "representations": [{"name": name}]});
    let mate = |relating: &str, related: &str| json!({"relating_id": format!("${relating}"), "related_id": format!("${related}")});
    let represented = |first: &str, second: &str| {
        merged(mate("bore", "shank"), json!({"representation": {"rep_1": first, "rep_2": second}}))
    };
    let set = || {
        let set = Set::of_parts("PLATE BOLT").add("bore", "assembly-features", feature("PLATE", "bore")).add(
            "shank",
            "assembly-features",
            feature("BOLT", "shank"),
        );
        let set = set.add("head", "assembly-features", feature("BOLT", "head")).add(
            "seat",
            "assembly-feature-relationships",
            mate("bore", "head"),
        );
        set.add("fit", "assembly-feature-relationships", represented("bore", "shank"))
    };
    vec![
        Case::new("instanced_assembly_feature.WR1", set())
            .refuses(|set| set.add("x", "assembly-features", feature("PLATE", "face")))
            .refuses_change("seat", json!({"related_id": "$shank"}))
            .needs("fit"),
        Case::new("instanced_assembly_feature_relationship.WR1", set())
            .refuses(|set| set.add("x", "assembly-feature-relationships", mate("head", "shank")))
            .refuses_change("head", json!({"definition_id": "$PLATE"})),
        Case::new("shape_aspect_relationship_representation_association.WR2", set())
            .refuses(|set| set.add("x", "assembly-feature-relationships", represented("shank", "bore")))
            .refuses_change("shank", json!({"representations": [{"name": "other"}]})),
    ]
}

fn packages() -> Vec<Case> {
    let set = || {
        let set = Set::of_parts("DIP BENT OTHER NEW").add("dip", "packages", json!({"definition_id": "$DIP"})).add(
            "other",
            "packages",
            json!({"definition_id": "$OTHER"}),
        );
        set.add("bent", "packages", json!({"definition_id": "$BENT", "original_id": "$dip", "geometric_status": "undefined"}))
            .add("1", "terminals", json!({"package_id": "$dip"}))
            .add("foreign", "terminals", json!({"package_id": "$other"}))
            .add("1 bent", "terminals", json!({"package_id": "$bent", "original_id": "$1", "shape_formed": true}))
            .add("1 cut", "terminals", json!({"package_id": "$bent", "original_id": "$1", "trimmed_length": {"value": "2", "unit": "mm"}, "surface_preparation": ["tin"]}))
    };
    let package =
        |more: Value| move |set: Set| set.add("x", "packages", merged(json!({"definition_id": "$NEW"}), more));
    let terminal = |more: Value| {
        move |set: Set| set.add("x", "terminals", merged(json!({"package_id": "$bent", "original_id": "$1"}), more))
    };
    vec![
        Case::new("altered_package.WR1", set())
            .refuses(package(json!({"original_id": "$dip"})))
            .refuses_change("bent", json!({"external_geometric_status": "flat"})),
        Case::new("altered_package.WR2", set().changed("DIP", json!({"name": "allowed"})))
            .refuses_change("BENT", json!({"name": "bent"})),
        Case::new("altered_package.package_to_be_altered", set())
            .refuses(package(json!({"geometric_status": "undefined"})))
            .needs("dip"),
        Case::new("altered_package_terminal.terminal_to_be_altered", set())
            .refuses(terminal(json!({"original_id": null, "shape_formed": true})))
            .needs("1"),
        Case::new("altered_package_terminal.abstract", set())
            .refuses(terminal(json!({})))
            .refuses_change("1 bent", json!({"shape_formed": false})),
        Case::new("altered_package_terminal.associated_definition", set())
            .refuses(terminal(json!({"package_id": "$other", "shape_formed": true})))
            .refuses_change("bent", json!({"original_id": null, "geometric_status": null})),
        Case::new("length_trimmed_terminal.trimmed_length", set())
            .refuses(terminal(json!({"trimmed_length": {"tolerance": "0.1"}}))),
        Case::new("surface_prepped_terminal.surface_preparation", set())
            .refuses(terminal(json!({"surface_preparation": []})))
            .refuses_change("1 cut", json!({"surface_preparation": ["tin", "gold"]})),
        Case::new("tenon.alteration_source", set())
            .refuses(terminal(json!({"original_id": "$foreign", "shape_formed": true})))
            .refuses_change("dip", json!({"original_id": "$bent", "geometric_status": "undefined"}))
            .refuses_change("bent", json!({"original_id": "$other"}))
            .refuses_change("1", json!({"package_id": "$other"})),
    ]
}

/// A file has no way to say these: there a version has no kind, and a package is its definition.
#[test]
fn rules_that_only_the_api_can_break() {
    let server = start();
    let ids = Set::default().part("FW", json!({"categories": ["Software"]})).store(&server);
    let version =
        |kind| server.post("/versions", json!({"product_id": ids.of("FW.product"), "revision": "2", "kind": kind}));
    version("part").breaks("software_version_constraint.WR1");
    assert_eq!(version("software").expect(201)["kind"], "software");
    server.patch(&ids.path("FW"), json!({"kind": "document"})).breaks("software_definition_constraint.WR1");
    assert_eq!(server.patch(&ids.path("FW"), server.get(&ids.path("FW")).ok()).ok()["kind"], "software");
    server.create("/packages", json!({"definition_id": ids.of("FW")}));
    server.post("/packages", json!({"definition_id": ids.of("FW")})).breaks("tenon.package_unique");
}
