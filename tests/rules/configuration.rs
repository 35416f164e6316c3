//! Concepts, configurations and effectivity.

use super::Case;
use crate::support::records::Set;
use crate::support::*;

pub fn cases() -> Vec<Case> {
    concepts().into_iter().chain(effectivities()).collect()
}

fn concepts() -> Vec<Case> {
    let car = || {
        Set::default()
            .concept("CAR", "AC SB", &[("POWER", "AC IMPLIES SB")])
            .concept("VAN", "TOW", &[])
            .item("HOT", "CAR", "AC SB")
    };
    vec![
        Case::new("product_concept.UR1", car())
            .refuses(|set| set.add("x", "concepts", json!({"number": "CAR"})))
            .refuses_change("VAN", json!({"number": "CAR"})),
        Case::new("tenon.feature_unique", car()).refuses(|set| set.add("x", "features", json!({"number": "AC"}))),
        Case::new("tenon.configuration_item_unique", car().item("COLD", "VAN", ""))
            .refuses(|set| set.add("x", "configuration-items", json!({"number": "HOT", "concept_id": "$VAN"})))
            .refuses_change("COLD", json!({"number": "HOT"})),
        Case::new(
            "tenon.condition_acyclic",
            car().add("BOTH", "features", json!({"number": "BOTH", "condition": "POWER AND POWER"})),
        )
        .refuses(|set| set.add("SELF", "features", json!({"number": "SELF", "condition": "AC OR SELF"})))
        .refuses_change("SB", json!({"condition": "NOT BOTH"})),
        Case::new("configurable_item.concept", car())
            .refuses(|set| {
                set.add(
                    "x",
                    "configuration-items",
                    json!({"number": "X", "concept_id": "$CAR", "feature_association_ids": ["$VAN:TOW"]}),
                )
            })
            .refuses_change("CAR:AC", json!({"concept_id": "$VAN"})),
        Case::new("tenon.variant_valid", car().item("PLAIN", "CAR", ""))
            .refuses(|set| set.item("X", "CAR", "AC"))
            .refuses(|set| set.rule("CAR", "NEVER", "NOT SB"))
            .refuses_change("POWER", json!({"condition": "AC XOR SB"}))
            .refuses_change("CAR:SB", json!({"feature_id": "$TOW"}))
            .refuses_change("HOT", json!({"feature_association_ids": ["$CAR:AC"]})),
    ]
}

fn effectivities() -> Vec<Case> {
    let design = |target: Value| records::merged(json!({"configuration_item_id": "$ITEM"}), target);
    let car = || {
        let set = Set::of_parts("CAR ENGINE PUMP SEAL VAN")
            .tree("CAR>ENGINE, ENGINE>PUMP, PUMP>SEAL, VAN>SEAL")
            .concept("C", "", &[])
            .item("ITEM", "C", "");
        set.add("design", "configuration-designs", design(json!({"version_id": "$CAR.version"})))
            .add("view", "configuration-designs", design(json!({"definition_id": "$CAR"})))
            .effectivity("E1", "PUMP>SEAL", Some("design"), json!({"serials": {"start": "SN9", "end": "sn10"}}))
            .effectivity(
                "E2",
                "CAR>ENGINE",
                Some("view"),
                json!({"number": "E1", "dates": {"start": "2025-01-02", "end": "2025-01-02"}}),
            )
    };
    let adding = |usage: &'static str, more: Value| move |set: Set| set.effectivity("x", usage, Some("design"), more);
    vec![
        Case::new("configuration_design.UR1", car())
            .refuses(|set| set.add("x", "configuration-designs", design(json!({"version_id": "$CAR.version"}))))
            .refuses(|set| set.add("x", "configuration-designs", design(json!({"definition_id": "$CAR"})))),
        Case::new("configuration_effectivity.UR1", car())
            .refuses(adding("PUMP>SEAL", json!({"number": "E1"})))
            .refuses_change("E2", json!({"usage_id": "$PUMP>SEAL", "configuration_design_id": "$design"})),
        Case::new("configuration_effectivity.WR1", car()).needs("PUMP>SEAL"),
        Case::new("configuration_effectivity.IP1", car())
            .refuses(adding("VAN>SEAL", json!({})))
            .refuses_change("ENGINE>PUMP", json!({"parent_id": "$VAN"}))
            .refuses_change("ENGINE>PUMP", json!({"child_id": "$SEAL"}))
            .refuses_change("PUMP>SEAL", json!({"parent_id": "$VAN"}))
            .refuses_change("design", json!({"version_id": "$VAN.version"}))
            .refuses_change("CAR", json!({"version_id": "$VAN.version", "view": "moved"}))
            .needs("ENGINE>PUMP"),
        Case::new("tenon.effectivity_range", car())
            .refuses(adding("CAR>ENGINE", json!({"serials": {"start": "SN10", "end": "SN9"}})))
            .refuses(adding("CAR>ENGINE", json!({"dates": {"start": "2025-02-01", "end": "2025-01-02"}})))
            .refuses(adding("CAR>ENGINE", json!({"lot": {"number": "L1", "size": {"value": "0"}}})))
            .refuses_change("E1", json!({"dates": {"start": "2025-01-01"}})),
    ]
}

/// The API has no way to say these: a record has one name, and a usage's id is that of a usage.
#[test]
fn rules_that_only_a_file_can_break() {
    let server = start();
    let set = Set::of_parts("A B")
        .add("link", "definition-relationships", json!({"relating_id": "$A", "related_id": "$B"}))
        .concept("C", "", &[])
        .item("I", "C", "");
    let set = set.add("design", "configuration-designs", json!({"configuration_item_id": "$I", "definition_id": "$A"}));
    let with = |more: String| set.to_step().replace("ENDSEC;\nEND", &format!("{more}\nENDSEC;\nEND"));
    let [name, description] = [("90", "NAME"), ("91", "DESCRIPTION")]
        .map(|(at, what)| format!("#{at}={what}_ATTRIBUTE('{what}',#{});", 9 + set.0.len()));
    server.import("", with(name.clone() + &name.replace("#90", "#92"))).breaks("configuration_design.WR1");
    server
        .import("", with(description.clone() + &description.replace("#91", "#92")))
        .breaks("configuration_design.WR2");
    server
        .import("", set.clone().effectivity("E", "link", Some("design"), json!({})).to_step())
        .breaks("configuration_effectivity.WR1");
    server.import("", with(name + &description)).expect(201);
    let design = &server.items("/configuration-designs")[0];
    assert_eq!([&design["name"], &design["description"]], ["NAME", "DESCRIPTION"]);
    server.post("/effectivities", json!({"usage_id": 1})).breaks("configuration_effectivity.WR1");
}
