//! A file against what is stored.

use crate::support::records::Set;
use crate::support::step::{file, nauo, part, sphere};
use crate::support::*;

fn bike(spokes: &str) -> Set {
    Set::of_parts("BIKE WHEEL SPOKE SEAT").tree(&format!("BIKE>WHEEL 2, BIKE>SEAT, WHEEL>SPOKE {spokes}"))
}

pub fn created_nothing(report: &Value) -> bool {
    report["created"].as_object().unwrap().values().all(|count| count == 0)
}

fn added(report: &Value) -> Vec<String> {
    list(&report["added_versions"])
        .iter()
        .map(|version| format!("{} {}", text(&version["number"]), text(&version["revision"])))
        .collect()
}

#[test]
fn a_difference_adds_versions_up_to_the_root_once() {
    let server = start();
    server.import("", bike("32").to_step()).expect(201);
    let again = server.import("", bike("32").to_step());
    assert!(created_nothing(&again.expect(201)) && again.change() == 1);

    let revised = server.import("", bike("36").to_step()).expect(201);
    assert_eq!(
        (added(&revised), &revised["roots"][0]["revision"]),
        (vec!["BIKE A.2".to_owned(), "WHEEL A.2".to_owned()], &json!("A.2"))
    );
    assert!(text(&revised["warnings"][0]["message"]).contains("`namespace`"));
    assert_eq!(
        [server.leaves("product=BIKE"), server.leaves("product=BIKE&revision=A")],
        ["SEAT 1, SPOKE 72", "SEAT 1, SPOKE 64"]
    );
    assert_eq!(added(&server.import("", bike("40").to_step()).expect(201)), ["BIKE A.3", "WHEEL A.3"]);
    for (spokes, revision) in [("32", "A"), ("36", "A.2"), ("40", "A.3")] {
        let repeat = server.import("on_conflict=reject", bike(spokes).to_step()).expect(201);
        assert!(created_nothing(&repeat) && repeat["roots"][0]["revision"] == revision);
    }
}

#[test]
fn a_difference_can_be_rejected_kept_or_replaced() {
    let server = start();
    let ids = bike("32").store(&server);
    let problem =
        server.import("on_conflict=reject", bike("36").to_step()).problem(409, "import_conflict", "WHEEL revision A");
    let changes = [
        "only stored: usage 'WHEEL>SPOKE', 32 ea of SPOKE revision A",
        "only in the file: usage 'WHEEL>SPOKE', 36 ea of SPOKE revision A",
    ];
    assert_eq!((list(&problem["conflicts"]).len(), &problem["conflicts"][0]["changes"]), (1, &json!(changes)));

    let kept = server.import("on_conflict=keep", bike("36").to_step()).expect(201);
    assert!(created_nothing(&kept) && warnings(&kept)["kept"] == 1);
    assert_eq!(server.leaves("product=BIKE"), "SEAT 1, SPOKE 64");

    let replaced = server.import("on_conflict=replace", bike("36").to_step()).expect(201);
    assert_eq!(
        (&replaced["created"]["versions"], server.leaves("product=BIKE")),
        (&json!(0), "SEAT 1, SPOKE 72".to_owned())
    );
    server.get(&ids.path("BIKE>SEAT")).ok();

    for name in ["SPOKE.version", "WHEEL.version"] {
        server.patch(&ids.path(name), json!({"state": "released"})).ok();
    }
    assert_eq!(
        server.import("on_conflict=replace", bike("40").to_step()).problem(409, "import_conflict", "")["conflicts"][0]
            ["state"],
        "released"
    );
}

#[test]
fn a_replacement_obeys_the_rules_of_what_is_stored() {
    let server = start();
    let ids = bike("32").store(&server);
    // The file has no cycle; it only mentions BIKE, whose stored children close one.
    let upside_down = Set::of_parts("SPOKE BIKE").tree("SPOKE>BIKE").to_step();
    assert_eq!(
        server.import("on_conflict=replace", upside_down).breaks("product_definition_usage.WR1")["path"],
        json!(["BIKE", "WHEEL", "SPOKE", "BIKE"])
    );

    server.create("/usages", json!({"path": [ids.of("BIKE>WHEEL"), ids.of("WHEEL>SPOKE")]}));
    let wheel = Set::of_parts("WHEEL SPOKE").tree("WHEEL>SPOKE 36").to_step();
    server.import("on_conflict=replace", wheel).breaks("specified_higher_usage_occurrence.next_usage");
    assert_eq!(server.leaves("product=BIKE"), "SEAT 1, SPOKE 64");
}

#[test]
fn a_definition_with_nothing_in_it_only_mentions_the_stored_one() {
    let server = start();
    bike("32").changed("WHEEL.product", json!({"name": "Wheel"})).store(&server);
    let cart = Set::of_parts("CART WHEEL").changed("WHEEL.product", json!({"name": "Roue"})).tree("CART>WHEEL 4");
    let report = server.import("", cart.to_step()).expect(201);
    assert_eq!(report["warnings"][0]["message"], "product WHEEL: `name` is \"Roue\" in the file, and stays \"Wheel\".");
    assert_eq!(server.leaves("product=CART"), "SPOKE 128");
}

#[test]
fn order_and_usage_numbers_are_not_content_but_substitutes_are() {
    let server = start();
    let parts = || Set::of_parts("A B C");
    server.import("", parts().tree("A>B, A>C").to_step()).expect(201);
    let reordered = parts().usage("x", "A>C", json!({"quantity": records::quantity("1")})).usage("y", "A>B", json!({}));
    assert!(created_nothing(&server.import("", reordered.to_step()).expect(201)));
    assert_eq!(added(&server.import("", reordered.substitute("s", "y", "x", None).to_step()).expect(201)), ["A A.2"]);
    assert_eq!([server.flat("product=A"), server.flat("product=A&revision=A")], ["B 1", "B 1, C 1"]);
}

#[test]
fn a_part_finds_its_revision_by_its_geometry() {
    let server = start();
    let with_solid = |top: &str, at: u64, radius| {
        file(&[part(10, top, "", ""), part(20, "BALL", "", ""), nauo(30, "1", 10, 20), sphere(at, 20, radius)].concat())
    };
    server.import("", with_solid("LAMP", 100, "5.")).expect(201);
    assert_eq!(added(&server.import("", with_solid("FAN", 100, "6.")).expect(201)), ["BALL 2"]);
    let revision = |top: &str| server.lines(&format!("/bom?product={top}"))[0]["revision"].clone();
    assert_eq!([revision("LAMP"), revision("FAN")], ["1", "2"]);

    // Other instance numbers, spacing and spelling of numbers; then another unit.
    server.import("", with_solid("BELL", 7000, " 0.600E+01\n")).expect(201);
    server.import("", with_solid("DOME", 100, "6.").replace(".MILLI.", "$")).expect(201);
    assert_eq!([revision("BELL"), revision("DOME")], ["2", "3"]);
    assert!(created_nothing(&server.import("", server.export("product=FAN&geometry=false")).expect(201)));
}

#[test]
fn versions_that_use_each_other_are_matched_as_a_whole() {
    let server = start();
    let ring = |quantity: &str| {
        let view = |name: &str| json!({"version_id": format!("${name}.version"), "view": "tool"});
        let set =
            Set::of_parts("A B C").add("A.tool", "definitions", view("A")).add("B.tool", "definitions", view("B"));
        set.tree(&format!("A>B, B.tool>A.tool, B>C {quantity}")).to_step()
    };
    server.import("", ring("1")).expect(201);
    assert_eq!(added(&server.import("", ring("2")).expect(201)), ["A A.2", "B A.2"]);
    for quantity in ["1", "2"] {
        assert!(created_nothing(&server.import("", ring(quantity)).expect(201)));
    }
    assert_eq!([server.leaves("product=A&revision=A"), server.leaves("product=A")], ["C 1", "C 2"]);
}

#[test]
fn what_a_new_version_lacks_and_an_old_match_are_warnings() {
    let server = start();
    let plain = Set::of_parts("A B C").tree("A>B, A>C");
    let enriched = plain.clone().substitute("s", "A>B", "A>C", None);
    enriched.clone().changed("A", json!({"properties": {"cost": 5}})).store(&server);
    let report = server.import("", plain.substitute("s", "A>C", "A>B", None).to_step()).expect(201);
    assert_eq!(
        warnings(&report),
        [("substitute_dropped", 1), ("property_not_carried", 1), ("version_added", 1)].into()
    );
    assert!(text(&report["added_versions"][0]["changes"][0]).ends_with("(substitute C)"));
    assert_eq!(warnings(&server.import("", enriched.to_step()).expect(201)), [("not_newest", 1)].into());
}
