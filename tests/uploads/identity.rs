//! Which stored part a part of a file is.

use super::{definition, release, revised, table, upload, version};
use crate::reimports::created_nothing;
use crate::revisions::Draft;
use crate::support::step::{file, nauo, part, sphere};
use crate::support::*;

fn sheet(children: &str) -> String {
    format!("Part Number,Qty\n{}\n", children.replace(", ", "\n").replace(' ', ","))
}

#[test]
fn no_revision_means_the_current_one_and_a_repeat_creates_nothing() {
    let server = start();
    upload(&server, "product=SUB", sheet("X 4"));
    release(&server, "SUB");
    upload(&server, "product=OLD", sheet("SUB 1"));
    let new = Draft::of(&server, version(&server, "SUB"), "2");
    new.change(&server, definition(&server, "X"), json!({"quantity": 6}));
    new.release(&server, Value::Null);
    Draft::of(&server, new.version, "3");

    upload(&server, "product=TOP", sheet("SUB 2"));
    assert_eq!(server.leaves("product=TOP"), "X 12");
    upload(&server, "product=SPARE", "Part Number,Qty,Substitutes\nOTHER,1,SUB\n");
    assert_eq!(server.lines("/bom?product=SPARE")[0]["substitutes"][0]["revision"], "2");

    let repeat = upload(&server, "product=OLD", sheet("SUB 1"));
    assert!(created_nothing(&repeat) && warnings(&repeat)["older_child_kept"] == 1);
    assert!(created_nothing(&upload(&server, "product=SUB", sheet("X 4"))));
    let next = upload(&server, "product=SUB", sheet("X 7"));
    assert_eq!([&next["added_versions"][0]["differs_from"], &next["roots"][0]["revision"]], ["2", "4"]);
}

#[test]
fn a_sheet_finds_an_assembly_whatever_its_revision_and_view_are_called() {
    let server = start();
    let cad = file(&(part(10, "HUB", "", "C") + &part(20, "BALL", "", "C") + &nauo(30, "1", 10, 20)));
    upload(&server, "", cad.replace("PRODUCT_DEFINITION('design'", "PRODUCT_DEFINITION('UNKNOWN'"));
    upload(&server, "product=WHEEL", sheet("HUB 2"));
    assert_eq!(server.flat("product=WHEEL"), "BALL 2, HUB 2");
    let report = upload(&server, "product=HUB", sheet("BALL 9"));
    assert_eq!([&report["roots"][0]["revision"], &report["roots"][0]["view"]], ["C.2", "UNKNOWN"]);
    assert_eq!(server.flat("product=HUB"), "BALL 9");
}

#[test]
fn replace_rewrites_the_current_draft() {
    let server = start();
    for (quantity, policy) in [(4, "revise"), (40, "revise"), (5, "replace"), (4, "replace")] {
        upload(&server, &format!("product=TOP&on_conflict={policy}"), sheet(&format!("X {quantity}")));
        assert_eq!(server.flat("product=TOP"), format!("X {quantity}"));
    }
    assert_eq!(server.items("/versions").len(), 3);
}

/// A board whose parts are spheres: each with its id, its radius and its name.
fn board(top: &str, parts: &[(&str, &str, &str)]) -> String {
    let one = |(&(id, radius, name), at): (&(&str, &str, &str), u64)| {
        part(100 * at, id, name, "")
            + &nauo(100 * at + 5, &at.to_string(), 10, 100 * at)
            + &sphere(100 * at + 10, 100 * at, radius)
    };
    file(&(part(10, top, "", "") + &parts.iter().zip(1..).map(one).collect::<String>()))
}

fn parts_of(client: &Client, top: &str) -> String {
    let lines = client.lines(&format!("/bom?product={top}"));
    lines
        .iter()
        .map(|line| format!("{} {}", text(&line["number"]), text(&line["revision"])))
        .collect::<Vec<_>>()
        .join(", ")
}

#[test]
fn a_made_up_name_is_matched_by_content_then_by_its_parent_and_never_by_order() {
    let server = start();
    upload(&server, "", board("A", &[("SOLID", "1.", ""), ("SOLID", "2.", ""), ("SOLID", "3.", "")]));
    let shuffled = board("A", &[("SOLID", "3.", ""), ("SOLID", "1.0000001", ""), ("SOLID", "2.", "")]);
    assert!(created_nothing(&upload(&server, "", shuffled)));

    let other = upload(&server, "", board("B", &[("SOLID", "9.", ""), ("Body1", "2.", "")]));
    assert_eq!((revised(&other).len(), warnings(&other)["renumbered"]), (0, 1));
    assert_eq!(parts_of(&server, "B"), "SOLID (4) 1, SOLID (2) 1");

    let one_changed = board("A", &[("SOLID", "2.5", ""), ("SOLID", "3.", ""), ("SOLID", "1.", "")]);
    assert_eq!(revised(&upload(&server, "", &one_changed)), ["A", "SOLID (2)"]);
    assert_eq!(
        [parts_of(&server, "A"), parts_of(&server, "B")],
        ["SOLID (2) 2, SOLID (3) 1, SOLID 1", "SOLID (4) 1, SOLID (2) 1"]
    );
    assert!(created_nothing(&upload(&server, "", &one_changed)));

    let two_changed = board("A", &[("SOLID", "7.", ""), ("SOLID", "8.", ""), ("SOLID", "1.", "")]);
    assert_eq!(revised(&upload(&server, "on_conflict=replace", two_changed)), [""; 0]);
    assert_eq!(parts_of(&server, "A"), "SOLID 1, SOLID (5) 1, SOLID (6) 1");
    for query in ["product=A", "product=B&geometry=false", "product=A&schema=ap203", "namespace=default"] {
        assert!(created_nothing(&upload(&server, "", server.export(query))), "{query}");
    }
}

#[test]
fn an_id_that_repeats_is_no_identity_but_a_stated_number_is_one() {
    let server = start();
    let translator = |counter: u32| format!("Open CASCADE STEP translator 7.5 {counter}.1");
    upload(&server, "", board("A", &[("PCB", "1.", "Header"), ("PCB", "2.", "Resistor"), (&translator(20), "4.", "")]));
    let next = board("A", &[(&translator(21), "4.", ""), ("PCB", "2.2", "Resistor"), ("PCB", "1.1", "Header")]);
    assert_eq!(revised(&upload(&server, "", next)), ["A", "PCB", "PCB (2)"]);
    assert_eq!(parts_of(&server, "A"), format!("{} 1, PCB (2) 2, PCB 2", translator(20)));

    assert_eq!(revised(&upload(&server, "", board("A", &[("PCB", "2.2", "Resistor")]))), ["A"]);
    assert_eq!(parts_of(&server, "A"), "PCB (2) 2");

    upload(&server, "", board("B", &[("BALL-1", "4.", ""), ("BALL-2", "4.", "")]));
    assert_eq!(parts_of(&server, "B"), "BALL-1 1, BALL-2 1");
}

#[test]
fn a_value_and_a_footprint_are_one_part_only_with_the_same_ratings() {
    let server = start();
    let capacitors = |voltages: &[&str]| {
        let rows = voltages.iter().map(|voltage| format!("C{},0402,1,1u,{voltage}\n", voltage.len()));
        format!("Designator,Footprint,Quantity,Value,Voltage\n{}", rows.collect::<String>())
    };
    upload(&server, "product=B1", capacitors(&["6.3V", "50V"]));
    assert!(created_nothing(&upload(&server, "product=B1", capacitors(&["50V", "6.3V"]))));
    upload(&server, "product=B2", capacitors(&["50 V"]));
    assert_eq!(server.flat("product=B2"), "1u 0402 (2) 1");
    upload(&server, "product=B2", capacitors(&["100V"]));
    assert_eq!(server.flat("product=B2"), "1u 0402 (3) 1");

    let plain = "Designator,Footprint,Quantity,Value\nR1,0603,1,10k\n";
    upload(&server, "product=B3", plain);
    server
        .patch(&format!("/definitions/{}", definition(&server, "10k 0603")), json!({"properties": {"Power": "0.1 W"}}))
        .ok();
    assert!(created_nothing(&upload(&server, "product=B3", plain)));
}

#[test]
fn a_renamed_root_is_pointed_out_and_follows_by_its_number() {
    let server = start();
    let arm =
        |name: &str, last: &str| board(name, &[("A", "1.", ""), ("B", "2.", ""), ("C", "3.", ""), (last, "4.", "")]);
    upload(&server, "", arm("Arm v13", "D"));
    let preview = server.import("dry_run=true", arm("Arm v17", "E")).ok();
    assert_eq!((&preview["roots"][0]["similar_to"], warnings(&preview)["similar_top"]), (&json!("Arm v13"), 1));
    let report = upload(&server, "root_number=Arm v13", arm("Arm v17", "E"));
    assert_eq!((revised(&report), warnings(&report).get("looks_unrelated")), (vec!["Arm v13"], None));
    server.import("root_number=A", arm("Arm v17", "E")).problem(422, "root_number_taken", "Arm v17");

    assert_eq!(upload(&server, "root_number=KIT", sheet("A 1"))["roots"][0].get("similar_to"), None);
    let unrelated = upload(&server, "root_number=KIT", table("B", "P 1, Q 2"));
    assert_eq!((&unrelated["roots"][0]["number"], warnings(&unrelated)["looks_unrelated"]), (&json!("KIT"), 1));
}

#[test]
fn an_empty_component_and_an_assembly_with_a_shape_are_pointed_out() {
    let server = start();
    upload(&server, "", board("A", &[("BALL", "1.", "")]));
    let cad = part(10, "B", "", "") + &part(20, "BALL", "", "") + &nauo(30, "1", 10, 20) + &sphere(40, 10, "5.");
    let report = upload(&server, "", file(&cad));
    assert_eq!(["mention_has_children", "assembly_has_own_shape"].map(|code| warnings(&report)[code]), [1, 1]);
}
