//! An order's way from open to applied.

use super::{UNSOUND, carry_out, impact, replacing, robot, step, successions};
use crate::concurrency::race;
use crate::revisions::{Draft, release};
use crate::support::records::Set;
use crate::support::*;

#[test]
fn a_screw_three_levels_down_changes_from_serial_100() {
    let server = start();
    let ids = robot(&server);
    let order =
        replacing(&server, &ids, ["OLD", "NEW"], json!({"name": "Longer screw", "in_force_from": {"serial": "100"}}));
    let changes = server.items("/changes").len();
    let planned = impact(&server, order);
    assert_eq!(successions(&planned["assemblies"]), "ARM A>B, JOINT A>B, TOP A>B");
    assert_eq!([successions(&planned["released"]), successions(&planned["tops"])], ["NEW >A", "TOP A>B"]);
    let totals =
        list(&planned["tops"][0]["totals"]).iter().map(|each| (text(&each["number"]), amount(&each["change"])));
    assert_eq!(totals.collect::<Vec<_>>(), [("OLD", "-24".to_owned()), ("NEW", "24".to_owned())]);
    assert_eq!(
        [&planned["violations"], &planned["left"], &planned["approved"]],
        [&json!([]), &json!([]), &json!(false)]
    );
    assert_eq!(impact(&server.database().serve(&["--graph-memory", "0"]), order), planned);
    assert_eq!((server.items("/changes").len(), server.items("/versions").len()), (changes, 6));

    step(&server, order, "apply").problem(409, "wrong_state", "approved");
    let applied = carry_out(&server, order);
    assert_eq!([&applied["state"], &applied["number"]], ["applied", "CO-1"]);
    let leaves = ["serial=99", "serial=100", ""].map(|at| server.leaves(&format!("product=TOP&{at}")));
    assert_eq!(leaves, ["BASE 1, OLD 24", "BASE 1, NEW 24", "BASE 1, NEW 24"]);
    assert_eq!(server.items(&format!("/versions?change_order_id={order}")).len(), 4);
    assert_eq!(server.items("/changes").len(), changes + 2);
    assert_eq!(server.leaves(&format!("product=TOP&serial=100&as_of={}", changes + 1)), "BASE 1, OLD 24");
    assert_eq!(server.get("/audit").ok()["findings"], json!([]));
    assert_eq!(impact(&server, order)["tops"], planned["tops"]);

    let path = format!("/change-orders/{order}");
    for refused in [step(&server, order, "apply"), step(&server, order, "cancel"), server.delete(&path)] {
        refused.problem(409, "wrong_state", "applied");
    }
    server.patch(&path, json!({"name": "other"})).problem(409, "wrong_state", "applied");
    let states =
        server.items(&format!("{path}/history")).iter().map(|each| each["record"]["state"].clone()).collect::<Vec<_>>();
    assert_eq!(states, ["open", "approved", "applied"]);
}

#[test]
fn an_order_is_a_record_whose_state_only_its_steps_set() {
    let server = start();
    let ids = robot(&server);
    let order = replacing(&server, &ids, ["OLD", "NEW"], json!({"number": "ECO 7"}));
    let path = format!("/change-orders/{order}");
    server.post("/change-orders", json!({"number": "ECO 7"})).breaks("tenon.order_unique");
    server.post("/change-orders", json!({"state": "approved"})).problem(422, "invalid_field", "state");
    server.patch(&path, json!({"state": "applied"})).problem(422, "invalid_field", "state");
    server.patch(&ids.path("NEW.version"), json!({"change_order_id": order})).expect(422);
    server.post("/change-orders", json!({"version_ids": [999]})).expect(422);
    server.delete(&ids.path("NEW")).expect(409);
    step(&server, server.create("/change-orders", json!({})), "approve").breaks(UNSOUND);

    assert_eq!(step(&server, order, "reject").ok()["state"], "rejected");
    step(&server, order, "approve").problem(409, "wrong_state", "rejected");
    assert_eq!(server.patch(&path, json!({"description": "With a reason"})).ok()["state"], "open");
    step(&server, order, "approve").ok();
    assert_eq!(column(&server.get("/change-orders?state=approved").ok()["items"], "number"), json!(["ECO 7"]));
    assert_eq!(step(&server, order, "cancel").ok()["state"], "cancelled");
    step(&server, order, "apply").problem(409, "wrong_state", "cancelled");
    server.delete(&path).expect(204);
    server.get(&format!("{path}/impact")).expect(404);
}

#[test]
fn a_releaser_other_than_its_author_approves_an_order() {
    let server = start();
    let [ann, ben] = ["ann", "ben"].map(|name| server.as_user(name, "releaser"));
    let editor = server.as_user("eve", "editor");
    let order = replacing(&ann, &robot(&ann), ["OLD", "NEW"], json!({}));
    for review in ["approve", "reject"] {
        step(&ann, order, review).problem(403, "own_order", "author");
        step(&editor, order, review).problem(403, "forbidden", "releaser");
    }
    ann.patch(&format!("/change-orders/{order}"), json!({"author": "eve"})).problem(422, "invalid_field", "author");
    assert_eq!(impact(&server.as_user("vic", "viewer"), order)["violations"], json!([]));
    ben.patch(&format!("/change-orders/{order}"), json!({"name": "A better name"})).ok();
    step(&ben, order, "approve").ok();
    ben.patch(&format!("/change-orders/{order}"), json!({"in_force_from": {"serial": "7"}})).ok();
    step(&ben, order, "approve").problem(403, "own_order", "author");
    step(&ann, order, "approve").ok();
    let applied = step(&editor, order, "apply").ok();
    assert_eq!([&applied["author"], &applied["approved_by"]], ["ben", "ann"]);
}

#[test]
fn an_approval_holds_for_just_the_impact_that_it_saw() {
    let server = start();
    let ids = robot(&server);
    let joint = Draft::b(&server, &ids, "JOINT");
    let order = server.create("/change-orders", json!({"version_ids": [joint.version]}));
    let another_top = || {
        let top = server.post("/products", json!({"number": "TOP2", "revision": "A"})).expect(201);
        server.uses(top["definition_id"].as_i64().unwrap(), ids.of("ARM"), "1");
        server.post(&format!("/versions/{}/release", top["version_id"]), json!({})).ok();
    };
    let limit = json!({"usage_id": ids.of("ARM>JOINT"), "dates": {"end": "2040-01-01"}});
    let changes: [&dyn Fn(); 4] = [
        &|| joint.change(&server, ids.of("OLD"), json!({"quantity": 5})),
        &|| _ = server.patch(&format!("/definitions/{}", joint.definition), json!({"properties": {"mass": 1}})).ok(),
        &|| _ = server.create("/effectivities", limit.clone()),
        &another_top,
    ];
    for change in changes {
        let seen = impact(&server, order)["digest"].take();
        step(&server, order, "approve").ok();
        assert_eq!(impact(&server, order)["approved"], true);
        change();
        assert_eq!(impact(&server, order)["approved"], false);
        step(&server, order, "apply").problem(409, "impact_changed", "approve it again");
        server.post(&format!("/change-orders/{order}/approve"), json!({"digest": seen})).problem(
            409,
            "impact_changed",
            "",
        );
    }

    step(&server, order, "approve").ok();
    server.patch(&format!("/change-orders/{order}"), json!({"in_force_from": {"date": "2030-01-01"}})).ok();
    step(&server, order, "apply").problem(409, "wrong_state", "open");
    step(&server, order, "approve").ok();
    server.uses(server.part("ELSEWHERE"), ids.of("BASE"), "1");
    step(&server, order, "apply").ok();
    assert_eq!(["TOP", "TOP2"].map(|top| server.leaves(&format!("product={top}"))), ["BASE 1, OLD 30", "OLD 15"]);
}

#[test]
fn two_orders_on_one_assembly_lose_neither_change() {
    let first = start();
    let second = first.twin();
    for round in 0..12 {
        let set = Set::of_parts("TOP SUB A B A2 B2").tree("TOP>SUB 2, SUB>A, SUB>B 3");
        let ids = set.in_namespace(&round.to_string()).store(&first);
        release(&first, &ids, "TOP");
        let roots = if round % 2 == 0 { json!({}) } else { json!({"root_ids": ["$TOP"]}) };
        let orders = [["A", "A2"], ["B", "B2"]].map(|parts| replacing(&first, &ids, parts, roots.clone()));
        orders.iter().for_each(|order| _ = step(&first, *order, "approve").ok());
        let replies = race(&[&|| step(&first, orders[0], "apply"), &|| step(&second, orders[1], "apply")]);
        let loser = usize::from(replies[0].status == 200);
        replies[1 - loser].ok();
        replies[loser].problem(409, "impact_changed", "");
        carry_out(&second, orders[loser]);

        assert_eq!(first.leaves(&format!("product=TOP&namespace={round}")), "A2 2, B2 6");
        for name in ["TOP.product", "SUB.product"] {
            let versions = first.get(&format!("/versions?product_id={}", ids.of(name))).ok();
            assert_eq!(column(&versions["items"], "revision"), json!(["A", "B", "C"]));
        }
    }
}

#[test]
fn the_demo_has_an_applied_order_and_an_open_one() {
    let server = Database::create().serve(&["--demo"]);
    let orders = server.get("/change-orders").ok()["items"].take();
    assert_eq!(column(&orders, "state"), json!(["applied", "open"]));
    let pump = |serial| server.leaves(&format!("product=PUMP&namespace=demo&serial={serial}"));
    assert_eq!([pump(499), pump(500)], ["BARREL 1, SEAL 2", "BARREL 1, SEAL-EPDM 2"]);
    let bike = |serial| server.leaves(&format!("product=BIKE&namespace=demo&configuration=CITY-E&serial={serial}"));
    let before = bike(299);
    carry_out(&server, orders[1]["id"].as_i64().unwrap());
    assert_eq!(bike(299), before);
    assert!(bike(300).contains("BOLT-M5-A2") && !bike(300).contains("BOLT-M5 "), "{}", bike(300));
}
