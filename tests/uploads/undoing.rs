//! Reverting changes and imports, and deleting a product with what it owns.

use super::{definition, release, table, upload, usage, version};
use crate::round_trips::one_of_everything;
use crate::support::records::Set;
use crate::support::*;

fn revert(client: &Client, change: i64) -> Reply {
    client.post(&format!("/changes/{change}/revert"), json!({}))
}

fn later_changes(reply: &Reply) -> Value {
    column(&reply.problem(409, "later_changes", "Undo those first")["later_changes"], "number")
}

#[test]
fn a_mistaken_upload_is_taken_back_and_history_keeps_both() {
    let server = start();
    upload(&server, "", table("A", "X 2"));
    let wrong: Vec<_> = (0..150).map(|part| format!("W{part} 1")).collect();
    let mistake = upload(&server, "", table("A", &wrong.join(", ")));
    let path = format!("/imports/{}/revert", mistake["id"]);
    let preview = server.post(&format!("{path}?dry_run=true"), json!({})).ok();
    assert_eq!((&preview["counts"]["products"], server.items("/changes").len()), (&json!({"deleted": 150}), 2));

    assert_eq!(server.send("POST", &path, b"").ok()["counts"], preview["counts"]);
    assert_eq!((server.flat("product=TOP"), server.items("/products").len()), ("X 2".to_owned(), 2));
    assert_eq!(server.lines("/bom?product=TOP&as_of=2").len(), 150);
    assert_eq!(column(&server.get("/products/3/history").ok()["items"], "action"), json!(["created", "deleted"]));
    let change = server.items("/changes").remove(2);
    assert_eq!((&change["reverts"], &change["message"]), (&json!(2), &json!("Revert change 2")));
    for (number, action) in [(2, "created"), (3, "deleted")] {
        let records = server.paged(&format!("/changes/{number}/records?"), "items", 77);
        assert!(records.len() == 602 && records.iter().all(|each| each["action"] == action), "{}", records.len());
        assert_eq!([&records[0]["collection"], &records[0]["record"]["number"]], ["products", "W0"]);
    }
    server.post(&path, json!({})).problem(409, "already_reverted", "change 2");
    revert(&server, 3).ok();
    assert_eq!(server.lines("/bom?product=TOP").len(), 150);

    let idle = upload(&server, "", table("A", "X 2"));
    server.post(&format!("/imports/{}/revert", idle["id"]), json!({})).problem(
        409,
        "not_revertible",
        "changed nothing",
    );
    for missing in
        [revert(&server, 99), server.get("/changes/99/records"), server.post("/imports/99/revert", json!({}))]
    {
        missing.problem(404, "not_found", "99");
    }
}

#[test]
fn a_change_that_others_rest_on_is_undone_only_after_them() {
    let server = start();
    upload(&server, "", table("A", "X 2, Y 1"));
    let other = server.part("OTHER");
    server.uses(other, definition(&server, "X"), "1");
    server.patch(&format!("/usages/{}", usage(&server, "TOP", "Y")["id"]), json!({"quantity": 5})).ok();
    assert_eq!(later_changes(&server.post("/imports/1/revert", json!({"dry_run": true}))), json!([4, 3]));
    assert_eq!(server.flat("product=TOP"), "X 2, Y 5");
    [4, 3, 1].into_iter().for_each(|change| _ = revert(&server, change).ok());
    assert_eq!(column(&server.get("/products").ok()["items"], "number"), json!(["OTHER"]));

    let ids = Set::of_parts("A B").tree("A>B").store(&server);
    let unlinked = server.delete(&ids.path("A>B")).change();
    let deleted = server.delete(&ids.path("B")).change();
    assert_eq!(later_changes(&revert(&server, unlinked)), json!([deleted]));
    let renamed = server.patch(&ids.path("B.product"), json!({"number": "C"})).change();
    server.part("B");
    revert(&server, renamed).problem(409, "not_revertible", "unique");
}

#[test]
fn a_release_is_not_undone_and_no_role_is_passed_by() {
    let server = start();
    let [editor, releaser] = ["editor", "releaser"].map(|role| server.as_user(role, role));
    upload(&editor, "", table("A", "X 2"));
    let edited =
        editor.patch(&format!("/usages/{}", usage(&editor, "TOP", "X")["id"]), json!({"quantity": 3})).change();
    release(&releaser, "TOP");
    revert(&releaser, edited + 1).problem(409, "not_revertible", "released");
    assert_eq!([edited, 1].map(|change| later_changes(&revert(&releaser, change))), [json!([3]), json!([3, 2])]);

    let cut_in = json!({"in_force_from": {"serial": "5"}});
    let dated = releaser.patch(&format!("/versions/{}", version(&editor, "TOP")), cut_in).change();
    revert(&editor, dated).problem(403, "forbidden", "releaser");
    revert(&releaser, dated).ok();

    let replacement = json!({"from_id": definition(&editor, "X"), "to_id": editor.part("Y")});
    let order = format!("/change-orders/{}", editor.create("/change-orders", json!({"replacements": [replacement]})));
    releaser.post(&format!("{order}/approve"), json!({})).ok();
    let rejected = releaser.post(&format!("{order}/reject"), json!({})).change();
    revert(&editor, rejected).problem(409, "not_revertible", "change order");
}

/// Every record, and some answers from the graph in memory.
fn everything(client: &Client, collections: &[String]) -> Vec<Value> {
    let lists = collections.iter().map(|collection| client.get(&format!("/{collection}?limit=1000")).ok());
    let questions = [
        "/bom?product=TOP&stock=true&follow=true",
        "/where-used?product=A",
        "/rollup?product=TOP&property=mass",
        "/audit",
    ];
    lists.chain(questions.map(|path| client.get(path)).map(|reply| reply.expect(reply.status))).collect()
}

#[test]
fn random_imports_and_edits_are_undone_to_the_last_field() {
    let (server, random) = (start(), &mut Random(15));
    let collections = collections(&server);
    let empty = everything(&server, &collections);
    one_of_everything().store(&server);
    revert(&server, 1).ok();
    assert_eq!(everything(&server, &collections), empty);
    let (mut newest, mut undone) = (revert(&server, 2).change(), 0);
    let editable: Vec<_> = collections.iter().filter(|name| *name != "change-orders").cloned().collect();
    for _ in 0..25 {
        let mut done = Vec::new();
        for _ in 0..5 {
            let before = everything(&server, &collections);
            let reply = if random.below(3) == 0 {
                let children = ["SUB", "A", "B", "N1", "N2"].map(|part| format!("{part} {}", 1 + random.below(3)));
                let file = table(["A", "B", ""][random.below(3)], &children[random.below(4)..].join(", "));
                Some(server.import(["", "on_conflict=replace"][random.below(2)], file))
            } else {
                random.edit(&server, &editable)
            };
            if let Some(change) =
                reply.filter(|reply| reply.status < 300).map(|reply| reply.change()).filter(|change| *change > newest)
            {
                newest = change;
                done.push((change, before));
            }
        }
        // Some stay, so that later rounds begin from other states.
        for (change, before) in done.into_iter().skip(random.below(2)).rev() {
            let reply = revert(&server, change);
            reply.ok();
            (newest, undone) = (reply.change(), undone + 1);
            assert_eq!(everything(&server, &collections), before, "after undoing change {change}");
        }
    }
    assert!(undone > 40, "only {undone} were undone");
}

#[test]
fn a_batch_that_needs_its_own_order_is_undone() {
    let server = start();
    let ids = Set::of_parts("TOP A").tree("TOP>A").store(&server);
    let operations = json!([
        {"method": "POST", "path": "/definitions", "body": {"version_id": ids.of("A.version"), "view": "new"}, "ref": "new"},
        {"method": "PATCH", "path": ids.path("TOP>A"), "body": {"child_id": "$new"}},
        {"method": "DELETE", "path": ids.path("A")},
        {"method": "PATCH", "path": ids.path("A.product"), "body": {"number": "B"}},
        {"method": "POST", "path": "/products", "body": {"number": "A"}},
    ]);
    revert(&server, server.post("/batch", json!({"operations": operations})).change()).ok();
    assert_eq!((server.flat("product=TOP"), server.items("/products").len()), ("A 1".to_owned(), 2));
    assert_eq!(server.lines("/bom?product=TOP")[0]["definition_id"], ids.of("A"));
}

#[test]
fn a_product_is_deleted_with_its_drafts_unless_something_else_uses_them() {
    let server = start();
    let ids = one_of_everything().store(&server);
    let cascade = |name: &str| server.delete(&format!("{}?cascade=true", ids.path(&format!("{name}.product"))));
    server.delete(&ids.path("TOP.product")).problem(409, "in_use", "TOP revision A");
    for used in ["SUB", "BAR", "WALL", "TOP"] {
        cascade(used).problem(409, "in_use", "");
    }
    ["dates", "lot", "always"].iter().for_each(|effectivity| _ = server.delete(&ids.path(effectivity)).expect(204));
    ids.act(&server, "TOP", "revise", json!({"revision": "B"})).expect(201);
    let before = server.flat("product=TOP");
    let deleted = cascade("TOP");
    deleted.expect(204);
    assert!(server.lines("/where-used?product=SUB").is_empty());
    revert(&server, deleted.change()).ok();
    assert_eq!(server.flat("product=TOP"), before);

    let operation = json!({"method": "DELETE", "path": format!("{}?cascade=true", ids.path("TOP.product"))});
    server.post("/batch", json!({"operations": [operation]})).ok();
    release(&server, "SUB");
    cascade("SUB").breaks("tenon.released_frozen");
    server.delete(&format!("{}?cascade=true", ids.path("SUB"))).problem(400, "unknown_parameter", "cascade");
}
