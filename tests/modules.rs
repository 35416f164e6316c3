//! Software, assembly features and altered packages.

use crate::round_trips::Dump;
use crate::support::records::{Set, quantity};
use crate::support::*;

fn controller() -> Set {
    let software = || json!({"kind": "software"});
    let set = Set::of_parts("UNIT BOARD CASE")
        .part("FW", software())
        .part("TLS", software())
        .part("MODEM", software())
        .concept("C", "RADIO", &[]);
    set.tree("UNIT>CASE, UNIT>BOARD 2, BOARD>FW, FW>TLS, BOARD>MODEM, MODEM>TLS")
        .changed("BOARD>MODEM", json!({"condition": "RADIO"}))
}

#[test]
fn a_bom_can_be_narrowed_to_its_software() {
    let server = start();
    controller().store(&server);
    assert_eq!(server.flat("product=UNIT&kind=software&features="), "FW 2, TLS 2");
    assert_eq!(server.flat("product=UNIT&kind=part"), "BOARD 2, CASE 1");
    for shape in ["indented", "occurrences"] {
        let path = format!("/bom?product=UNIT&kind=software&shape={shape}");
        let lines = server.lines(&path);
        assert_eq!(
            (column(&lines.clone().into(), "number"), column(&lines.clone().into(), "level")),
            (json!(["FW", "TLS", "MODEM", "TLS"]), json!([2, 3, 2, 3]))
        );
        assert_eq!(server.paged(&path, "lines", 1), lines);
    }
}

#[test]
fn cyclonedx_has_the_resolved_components_and_their_graph() {
    let server = start();
    let ids = controller().store(&server);
    let bom = server.get("/export?product=UNIT&format=cyclonedx&features=").ok();
    assert_eq!([&bom["bomFormat"], &bom["metadata"]["component"]["name"]], ["CycloneDX", "UNIT"]);
    assert_eq!(column(&bom["components"], "name"), json!(["CASE", "BOARD", "FW", "TLS"]));
    assert_eq!(column(&bom["components"], "type"), json!(["device", "device", "firmware", "library"]));
    assert_eq!(bom["components"][3]["properties"][1], json!({"name": "cdx:device:quantity", "value": "2"}));
    let reference = |name| format!("definition-{}", ids.of(name));
    assert_eq!(bom["dependencies"][2], json!({"ref": reference("BOARD"), "dependsOn": [reference("FW")]}));
    server.get("/export?product=UNIT&build=2").problem(400, "invalid_parameter", "`build`");
}

/// One mate of each kind.
pub fn hinge() -> Set {
    let axis = json!([{"name": "axis", "placement": {"location": [1, 2, 0.5], "axis": [1, 1, 0], "unit": "in"}}]);
    let set = Set::of_parts("HINGE LEAF PIN WALL").tree("HINGE>LEAF 2, HINGE>PIN");
    [("LEAF", "PIN", "constrained_motion"), ("WALL", "LEAF", "geometric_constraint"), ("HINGE", "WALL", "free_motion")].into_iter().fold(set, |set, (a, b, kind)| {
        let feature = |on: &str| json!({"definition_id": format!("${on}"), "name": kind, "representations": axis});
        let link = json!({"kind": kind, "name": "n", "transformation": {"location": [0, 0, 3], "ref_direction": [0, 1, 0]}});
        set.add(kind, "assembly-feature-relationships", json!({"relating": feature(a), "related": feature(b), "representation": link}))
    })
}

#[test]
fn mates_are_found_for_a_part_and_inside_an_assembly() {
    let server = start();
    let ids = hinge().store(&server);
    let mates = |query: &str| {
        let line = |line: &Value| {
            format!(
                "{} {}-{}",
                text(&line["scope"]),
                text(&line["relating"]["number"]),
                text(&line["related"]["number"])
            )
        };
        server.lines(&format!("/mates?{query}")).iter().map(line).collect::<Vec<_>>()
    };
    assert_eq!(mates("product=LEAF"), ["own LEAF-PIN", "own WALL-LEAF"]);
    assert_eq!(mates("product=HINGE"), ["inside LEAF-PIN", "own HINGE-WALL"]);
    assert_eq!(mates("product=HINGE&scope=inside"), ["inside LEAF-PIN"]);
    assert_eq!(
        server.items("/assembly-features")[0]["representations"][0]["placement"]["location"],
        json!([25.4, 50.8, 12.7])
    );

    for (schema, query, expected) in [("ap242", "product=HINGE", 1), ("ap210", "namespace=default", 2)] {
        server
            .import(&format!("namespace={schema}"), server.export(&format!("{query}&schema={schema}&strict=true")))
            .expect(201);
        assert_eq!(mates(&format!("product=HINGE&namespace={schema}")).len(), expected);
    }
    let kinds: Vec<_> =
        server.items("/assembly-feature-relationships").iter().map(|mate| mate["representation"].clone()).collect();
    assert_eq!(kinds[..3], kinds[4..]);

    let mate = server.get(&ids.path("free_motion")).ok();
    let paths = [
        ids.path("free_motion"),
        format!("/assembly-features/{}", mate["relating_id"]),
        format!("/assembly-features/{}", mate["related_id"]),
    ];
    server.post("/batch", json!({"operations": paths.map(|path| json!({"method": "DELETE", "path": path}))})).ok();
}

/// A package, altered twice, with every attribute.
pub fn bent_package() -> Set {
    let trimmed = json!({"value": "3", "unit": "mm", "tolerance": "0.1"});
    Set::of_parts("DIP DIP-BENT DIP-TINNED")
        .changed("DIP-BENT", json!({"description": "gull wing"}))
        .add("dip", "packages", json!({"definition_id": "$DIP", "name": "DIP-8"}))
        .add("bent", "packages", json!({"definition_id": "$DIP-BENT", "original_id": "$dip", "geometric_status": "standard_datum_condition", "terminal_separation": quantity("0.1 in")}))
        .add("tinned", "packages", json!({"definition_id": "$DIP-TINNED", "original_id": "$bent", "external_geometric_status": "IPC-7351"}))
        .add("t1", "terminals", json!({"package_id": "$dip", "name": "1"}))
        .add("t2", "terminals", json!({"package_id": "$dip", "name": "2"}))
        .add("b1", "terminals", json!({"package_id": "$bent", "name": "1", "original_id": "$t1", "shape_formed": true, "trimmed_length": trimmed}))
        .add("b2", "terminals", json!({"package_id": "$bent", "name": "2", "original_id": "$t2", "shape_formed": true}))
        .add("b3", "terminals", json!({"package_id": "$bent", "name": "3", "original_id": "$t2", "trimmed_length": {"value": "2", "unit": "mm"}}))
        .add("n1", "terminals", json!({"package_id": "$tinned", "name": "1", "original_id": "$b1", "surface_preparation": "J-STD-001"}))
}

#[test]
fn a_package_is_traced_both_ways_and_survives_ap210() {
    let (server, mut dump) = (start(), Dump::default());
    let ids = bent_package().store(&server);
    let lineage = |name: &str| server.get(&format!("{}/lineage", ids.path(name))).ok();
    let chain = lineage("tinned")["chain"].take();
    assert_eq!(column(&chain, "number"), json!(["DIP-TINNED", "DIP-BENT", "DIP"]));
    assert_eq!(
        [&chain[0]["terminals"][0]["changes"], &chain[1]["terminals"][0]["changes"]],
        [&json!(["prepared to J-STD-001"]), &json!(["formed", "trimmed to 3 mm ± 0.1 mm"])]
    );
    assert_eq!(column(&lineage("dip")["derived"], "number"), json!(["DIP-BENT", "DIP-TINNED"]));
    server.patch(&ids.path("bent"), json!({"terminal_separation": quantity("2 kg")})).problem(
        422,
        "invalid_field",
        "length",
    );

    let (first, exported) = (dump.new_records(&server), server.export("product=DIP-TINNED&schema=ap210&strict=true"));
    assert_lints(&exported, "packages");
    assert_eq!(server.import("namespace=copy", exported).expect(201)["not_interpreted"], json!({}));
    assert_eq!(dump.new_records(&server), first);
}

#[test]
fn a_real_package_shows_its_terminals() {
    let Some(file) = sample("step/ap210-package-do214aa.stp") else { return };
    let server = start();
    server.import("", &file).expect(201);
    let terminals = server.items(&format!("/terminals?package_id={}", server.items("/packages?limit=5")[0]["id"]));
    assert_eq!(
        (&server.items("/packages")[0]["name"], column(&terminals.into(), "name")),
        (&json!("DO-214AA"), json!(["1", "2"]))
    );
}
