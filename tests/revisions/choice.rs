//! Which version a part number means.

use super::{Draft, release, two_revisions};
use crate::support::records::Set;
use crate::support::*;

/// The root's revision, what chose it, and the codes of the warnings.
fn chosen(client: &Client, filters: &str) -> String {
    let answer = client.get(&format!("/bom?product=TOP&{filters}")).ok();
    let codes = list(&answer["summary"]["warnings"]).iter().map(|warning| text(&warning["code"]));
    let words = [text(&answer["root"]["revision"]), text(&answer["root"]["chosen_by"])];
    words.into_iter().chain(codes).collect::<Vec<_>>().join(" ")
}

fn table(revision: &str, child: &str, quantity: u32) -> String {
    format!("Level,Part Number,Revision,Quantity\n0,TOP,{revision},1\n1,{child},A,{quantity}\n")
}

/// Imports and releases TOP, and gives its version.
fn load_released(client: &Client, revision: &str, child: &str, quantity: u32) -> Value {
    let definition = &client.import("", table(revision, child, quantity)).expect(201)["roots"][0]["definition_id"];
    let version = client.get(&format!("/definitions/{definition}")).ok()["version_id"].take();
    client.post(&format!("/versions/{version}/release"), json!({"cascade": true})).ok();
    version
}

#[test]
fn a_serial_or_a_date_gets_the_revision_that_was_in_force() {
    let server = start();
    let (ids, _) = two_revisions(&server, json!({"serial": "SN100", "date": "2025-03-01"}));
    let uncached = server.database().serve(&["--graph-memory", "0"]);
    for (filters, choice, parts) in [
        ("", "B default", "NEW 8"),
        ("serial=SN57", "A cut_in", "OLD 8"),
        ("serial=sn99", "A cut_in", "OLD 8"),
        ("serial=SN100", "B cut_in", "NEW 8"),
        ("serial=SN1000", "B cut_in", "NEW 8"),
        ("date=2025-02-28", "A cut_in", "OLD 8"),
        ("date=2025-03-01", "B cut_in", "NEW 8"),
        ("date=2026-01-01&serial=SN57", "A cut_in", "OLD 8"),
        ("serial=SN57&revision=B", "B revision", "NEW 8"),
        ("as_of=2", "A default", "OLD 8"),
    ] {
        for server in [&server, &uncached] {
            assert_eq!([chosen(server, filters), server.flat(&format!("product=TOP&{filters}"))], [choice, parts]);
        }
    }
    assert!(chosen(&server, "serial=57").ends_with("serial_pattern"));

    let exported = String::from_utf8(server.export("product=TOP&serial=SN57")).unwrap();
    assert!(exported.contains("'OLD'") && !exported.contains("'NEW'"));
    let diff = server.get("/diff?product=TOP&from_serial=SN99&to_serial=SN100").ok();
    assert_eq!(column(&diff["changes"], "kind"), json!(["removed", "added"]));
    assert_eq!(server.get("/rollup?product=TOP&property=mass&serial=SN57").ok()["root"]["revision"], "A");

    ids.act(&server, "TOP", "obsolete", json!({})).ok();
    assert_eq!(chosen(&server, "serial=SN57"), "A cut_in");
}

#[test]
fn a_version_without_a_cut_in_has_that_of_the_one_before() {
    let server = start();
    let (ids, second) = two_revisions(&server, json!({"serial": "100"}));
    let third = Draft::of(&server, second.version, "C");
    assert_eq!(server.get(&format!("/versions/{}", third.version)).ok()["in_force_from"], Value::Null);
    assert_eq!(chosen(&server, "serial=500"), "B cut_in");
    third.release(&server, Value::Null);
    assert_eq!(["serial=99", "serial=500"].map(|at| chosen(&server, at)), ["A cut_in", "C cut_in revision_assumed"]);

    server.patch(&format!("/versions/{}", third.version), json!({"in_force_from": {"serial": "600"}})).ok();
    assert_eq!(["serial=500", "serial=600"].map(|at| chosen(&server, at)), ["B cut_in", "C cut_in"]);
    server.patch(&ids.path("TOP.version"), json!({"in_force_from": {"serial": "10"}})).ok();
    assert!(text(&server.get("/bom?product=TOP&serial=9").expect(404)["detail"]).contains("serial 10"));
    server.patch(&ids.path("TOP.version"), json!({"in_force_from": {"date": "soon"}})).expect(422);
}

#[test]
fn an_answer_says_so_when_nothing_tells_which_revision_was_built() {
    let server = start();
    two_revisions(&server, Value::Null);
    for filters in ["serial=57", "date=2020-01-01"] {
        assert_eq!(chosen(&server, filters), "B default revision_assumed");
        for path in ["/bom?format=csv&", "/export?"] {
            assert_eq!(
                server.get(&format!("{path}product=TOP&{filters}")).header("tenon-warnings"),
                "revision_assumed"
            );
        }
    }
    assert_eq!([chosen(&server, ""), chosen(&server, "serial=57&revision=A")], ["B default", "A revision"]);
}

#[test]
fn released_comes_before_draft_and_draft_before_obsolete() {
    let server = start();
    let ids = Set::of_parts("TOP X").tree("TOP>X").store(&server);
    let new = Draft::b(&server, &ids, "TOP");
    assert_eq!(chosen(&server, ""), "B default");
    new.release(&server, Value::Null);
    Draft::of(&server, new.version, "C");
    assert_eq!([chosen(&server, ""), chosen(&server, "revision=*")], ["B default", "C revision"]);

    let server = start();
    let ids = Set::of_parts("TOP X").tree("TOP>X").store(&server);
    let new = Draft::b(&server, &ids, "TOP");
    new.release(&server, Value::Null);
    server.post(&format!("/versions/{}/obsolete", new.version), json!({})).ok();
    assert_eq!(chosen(&server, ""), "A default");
}

#[test]
fn the_highest_revision_answers_whenever_it_was_loaded() {
    for (revisions, highest) in [("C B", "C"), ("10 9", "10"), ("AA Z A.2", "AA"), ("A.2 A", "A.2"), ("P2 P1 B A", "B")]
    {
        let server = start();
        for (quantity, revision) in (1..).zip(revisions.split(' ')) {
            load_released(&server, revision, "X", quantity);
        }
        assert_eq!(chosen(&server, ""), format!("{highest} default"));
    }
}

#[test]
fn a_configuration_gets_the_revision_that_is_its_design() {
    let server = start();
    let ids = Set::default().concept("C", "", &[]).item("MK1", "C", "").item("MK2", "C", "").item("MK3", "C", "");
    let ids = ids.store(&server);
    let versions = [("A", "X", "MK1"), ("B", "Y", "MK2")].map(|(revision, child, item)| {
        let version = load_released(&server, revision, child, 1);
        server.create("/configuration-designs", json!({"configuration_item_id": ids.of(item), "version_id": version}));
        version
    });
    assert_eq!(server.flat("product=TOP&configuration=MK1"), "X 1");
    assert_eq!(chosen(&server, "configuration=MK1"), "A configuration newer_revision");
    assert_eq!(chosen(&server, "configuration=MK2"), "B configuration");
    assert!(chosen(&server, "configuration=MK3").starts_with("B default"));

    Draft::of(&server, versions[1].as_i64().unwrap(), "C").release(&server, json!({"serial": "10"}));
    assert_eq!(chosen(&server, "configuration=MK2"), "C configuration");
    assert_eq!(chosen(&server, "configuration=MK2&serial=9"), "B cut_in");
    assert_eq!(server.flat("product=TOP&configuration=MK1&serial=50"), "X 1");
}

#[test]
fn the_serial_of_a_top_does_not_choose_the_revision_of_a_part_of_it_in_silence() {
    let server = start();
    let (_, new) = two_revisions(&server, json!({"serial": "100"}));
    let set = Set::of_parts("TRUCK").concept("C", "", &[]).item("I", "C", "");
    let ids = set
        .add("design", "configuration-designs", json!({"configuration_item_id": "$I", "definition_id": "$TRUCK"}))
        .store(&server);
    server.uses(ids.of("TRUCK"), new.definition, "1");
    assert_eq!(chosen(&server, "configuration=I&serial=57"), "B default revision_assumed");
    let warnings =
        |query| column(&server.get(&format!("/where-used?product=NEW{query}")).ok()["summary"]["warnings"], "code");
    assert_eq!([warnings(""), warnings("&serial=57")], [json!([]), json!(["cut_ins_not_applied"])]);
}

#[test]
fn a_draft_hands_its_cut_in_on_to_no_released_version() {
    let server = start();
    let (_, second) = two_revisions(&server, json!({"serial": "100"}));
    let [draft, released] = ["C", "D"].map(|revision| Draft::of(&server, second.version, revision));
    released.release(&server, Value::Null);
    let before = chosen(&server, "serial=200");
    server.patch(&format!("/versions/{}", draft.version), json!({"in_force_from": {"serial": "500"}})).ok();
    assert_eq!(chosen(&server, "serial=200"), before);
}

#[test]
fn a_plain_serial_still_filters_below_a_revised_assembly() {
    let server = start();
    let set =
        Set::of_parts("TOP SUB OLD NEW").tree("TOP>SUB, SUB>OLD, SUB>NEW").concept("C", "", &[]).item("I", "C", "");
    let ids = set
        .add("design", "configuration-designs", json!({"configuration_item_id": "$I", "definition_id": "$TOP"}))
        .effectivity("old", "SUB>OLD", Some("design"), json!({"serials": {"end": "9"}}))
        .effectivity("new", "SUB>NEW", Some("design"), json!({"serials": {"start": "10"}}))
        .store(&server);
    release(&server, &ids, "TOP");
    let [sub, top] = ["SUB", "TOP"].map(|name| Draft::b(&server, &ids, name).definition);
    server.post("/replacements", json!({"from_id": ids.of("SUB"), "to_id": sub, "root_id": top})).ok();
    for revision in ["A", "B"] {
        let leaves = |serial| server.leaves(&format!("product=TOP&revision={revision}&serial={serial}"));
        assert_eq!([leaves(5), leaves(10)], ["OLD 1", "NEW 1"]);
    }
}
