//! How far an order carries its change, and what it refuses.

use super::{UNSOUND, carry_out, impact, replacing, robot, step, successions};
use crate::effectivity::truck;
use crate::revisions::{Draft, release};
use crate::support::records::Set;
use crate::support::*;

#[track_caller]
fn assert_refused(client: &Client, order: i64, rule: &str, words: &str) {
    let violations = impact(client, order)["violations"].take();
    assert!(
        list(&violations).iter().any(|each| each["rule"] == rule && text(&each["message"]).contains(words)),
        "{violations}"
    );
    step(client, order, "approve").breaks(rule);
}

#[test]
fn a_shared_assembly_is_revised_once_and_other_users_are_left() {
    let server = start();
    let set = Set::of_parts("T1 T2 LEFT RIGHT SUB OLD NEW SKETCH");
    let ids =
        set.tree("T1>LEFT, T1>RIGHT 2, LEFT>SUB, RIGHT>SUB, T1>OLD, T2>SUB 5, SUB>OLD 2, SKETCH>OLD").store(&server);
    ["T1", "T2"].iter().for_each(|top| release(&server, &ids, top));
    Draft::b(&server, &ids, "LEFT");

    let everywhere = replacing(&server, &ids, ["OLD", "NEW"], json!({}));
    assert_eq!(successions(&impact(&server, everywhere)["tops"]), "T1 A>B, T2 A>B");
    server.patch(&format!("/change-orders/{everywhere}"), json!({"in_force_from": {"serial": "9"}})).ok();
    assert_refused(&server, everywhere, UNSOUND, "2 tops");

    let order =
        replacing(&server, &ids, ["OLD", "NEW"], json!({"root_ids": ["$T1"], "in_force_from": {"serial": "9"}}));
    let planned = impact(&server, order);
    assert_eq!(successions(&planned["assemblies"]), "LEFT A>C, RIGHT A>B, SUB A>B, T1 A>B");
    assert_eq!(column(&planned["left"], "number"), json!(["T2", "SKETCH", "LEFT"]));
    carry_out(&server, order);
    assert_eq!(["T1", "T2"].map(|top| server.leaves(&format!("product={top}"))), ["NEW 7", "OLD 10"]);

    // T2 still has the superseded SUB, whose next revision must not take the newer one's place.
    let other = Set::of_parts("THIRD").store(&server).of("THIRD");
    let body = json!({"replacements": [{"from_id": ids.of("OLD"), "to_id": other}], "root_ids": [ids.of("T2")]});
    let order = server.create("/change-orders", body);
    assert_eq!(successions(&impact(&server, order)["assemblies"]), "SUB A>A.2, T2 A>B");
    carry_out(&server, order);
    assert_eq!(["SUB", "T2"].map(|top| server.leaves(&format!("product={top}"))), ["NEW 2", "THIRD 10"]);
}

#[test]
fn a_shared_assembly_that_two_orders_date_is_as_it_was_before_both() {
    let server = start();
    let ids = Set::of_parts("T1 T2 SUB OLD NEW").tree("T1>SUB, T2>SUB, SUB>OLD 4").store(&server);
    ["T1", "T2"].iter().for_each(|top| release(&server, &ids, top));
    for (root, date) in [("$T1", "2027-01-01"), ("$T2", "2028-01-01")] {
        carry_out(
            &server,
            replacing(&server, &ids, ["OLD", "NEW"], json!({"root_ids": [root], "in_force_from": {"date": date}})),
        );
    }
    let on = |product: &str| {
        ["2026", "2027", "2028"].map(|year| server.leaves(&format!("product={product}&date={year}-06-01")))
    };
    assert_eq!([on("SUB"), on("T2")], [["OLD 4", "NEW 4", "NEW 4"], ["OLD 4", "OLD 4", "NEW 4"]]);
}

#[test]
fn a_draft_takes_the_place_of_its_released_versions() {
    let server = start();
    let ids = robot(&server);
    let [joint, top] = ["JOINT", "TOP"].map(|name| Draft::b(&server, &ids, name));
    joint.change(&server, ids.of("OLD"), json!({"child_id": ids.of("NEW")}));
    top.change(&server, ids.of("ARM"), json!({"quantity": 3}));
    let body = json!({"version_ids": [joint.version, top.version], "in_force_from": {"date": "2030-01-01"}});
    let order = server.create("/change-orders", body);
    let planned = impact(&server, order);
    let lists = ["assemblies", "released", "tops"].map(|list| successions(&planned[list]));
    assert_eq!(lists, ["ARM A>B", "JOINT A>B, NEW >A, TOP A>B", "TOP A>B"]);
    carry_out(&server, order);
    let on =
        |product: &str| ["2029-12-31", "2030-01-01"].map(|day| server.leaves(&format!("product={product}&date={day}")));
    assert_eq!([on("TOP"), on("ARM")], [["BASE 1, OLD 24", "BASE 1, NEW 36"], ["OLD 12", "NEW 12"]]);
}

#[test]
fn an_order_that_would_undo_or_do_nothing_is_refused() {
    let server = start();
    let ids = robot(&server);
    let stale = Draft::of(&server, ids.of("ARM.version"), "X");
    carry_out(&server, replacing(&server, &ids, ["OLD", "NEW"], json!({"in_force_from": {"serial": "100"}})));
    let order = |body: Value| server.create("/change-orders", ids.resolve(&body));
    assert_refused(&server, order(json!({"version_ids": [stale.version]})), UNSOUND, "would undo");
    assert_refused(&server, order(json!({"version_ids": ["$BASE.version"]})), UNSOUND, "no draft");
    assert_refused(&server, replacing(&server, &ids, ["OLD", "NEW"], json!({})), UNSOUND, "nothing would replace it");
    let earlier = replacing(&server, &ids, ["NEW", "OLD"], json!({"in_force_from": {"serial": "99"}}));
    assert_refused(&server, earlier, UNSOUND, "before");
    ids.act(&server, "OLD", "obsolete", json!({})).ok();
    assert_refused(&server, replacing(&server, &ids, ["NEW", "OLD"], json!({})), UNSOUND, "obsolete");
    let wrapper = Set::of_parts("KIT").store(&server).of("KIT");
    server.uses(wrapper, server.part("CLIP"), "1");
    let clip = &server.items("/versions").pop().unwrap()["id"];
    server.post(&format!("/versions/{clip}/obsolete"), json!({})).ok();
    let kit = order(json!({"replacements": [{"from_id": "$BASE", "to_id": wrapper}]}));
    assert_refused(&server, kit, "tenon.release_complete", "CLIP");
    assert_eq!(server.items("/versions").len(), 12);
}

#[test]
fn a_revised_assembly_keeps_its_conditions_substitutes_effectivities_and_designs() {
    let server = start();
    let set = truck().part("HOOK2", json!({})).part("OLD2", json!({}));
    let ids = set.add("higher", "usages", json!({"path": ["$TRUCK>ENGINE", "$ENGINE>OLD"]})).store(&server);
    release(&server, &ids, "TRUCK");
    let questions = [
        "",
        "configuration=T-LIFT&configuration=E1&serial[E1]=99&date=2030-01-01",
        "configuration=T-LIFT&configuration=E1&serial[E1]=100&date=2030-01-02",
        "features=&serial=5",
    ];
    let ask = || {
        questions.map(|filters| {
            let spell = |line: &Value| {
                let standing_by = column(&line.get("substitutes").cloned().unwrap_or(json!([])), "number");
                format!(
                    "{} {} {} {standing_by} {}",
                    line["number"], line["quantity"], line["undecided"], line["shuo"]["number"]
                )
            };
            let lines = server.lines(&format!("/bom?product=TRUCK&shape=occurrences&{filters}"));
            lines.iter().map(spell).collect::<Vec<_>>().join("\n")
        })
    };
    let before = ask();
    let pairs =
        [["HOOK", "HOOK2"], ["OLD", "OLD2"]].map(|[from, to]| json!({"from_id": ids.of(from), "to_id": ids.of(to)}));
    carry_out(&server, server.create("/change-orders", json!({"replacements": pairs})));
    assert_eq!(ask(), before.map(|lines| lines.replace("\"HOOK\"", "\"HOOK2\"").replace("\"OLD\"", "\"OLD2\"")));
    assert_eq!(server.get("/bom?product=ENGINE&configuration=E1").ok()["root"]["revision"], "B");
    server.import("namespace=copy&strict=true", server.export("product=TRUCK&schema=full")).expect(201);
    assert_eq!(server.flat("product=TRUCK&namespace=copy"), server.flat("product=TRUCK"));
}

#[test]
fn an_order_reaches_stock_and_the_holders_of_occurrences() {
    let server = start();
    let set = Set::of_parts("TOP OCC HOLDER PLATE SHEET SHEET2").tree("TOP>OCC 2, HOLDER>PLATE 3");
    let link = json!({"name": "definition usage", "relating_id": "$HOLDER", "related_id": "$OCC"});
    let ids = set.made_from("cut", "PLATE>SHEET", "6", 1).add("link", "definition-relationships", link).store(&server);
    release(&server, &ids, "TOP");
    let order = replacing(&server, &ids, ["SHEET", "SHEET2"], json!({}));
    assert_eq!(successions(&impact(&server, order)["assemblies"]), "HOLDER A>B, OCC A>B, PLATE A>B, TOP A>B");
    carry_out(&server, order);
    let flat = |revision| server.flat(&format!("product=TOP&revision={revision}&stock=true&follow=true"));
    assert_eq!([flat("A"), flat("B")], ["OCC 2, PLATE 6, SHEET 1", "OCC 2, PLATE 6, SHEET2 1"]);
}
