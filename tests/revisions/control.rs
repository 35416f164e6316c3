//! Who may alter what a released version answers.

use super::release;
use crate::support::records::Set;
use crate::support::*;

#[test]
fn only_a_releaser_sets_a_cut_in() {
    let server = start();
    let [editor, releaser] = ["editor", "releaser"].map(|role| server.as_user(role, role));
    let ids = Set::of_parts("TOP").store(&editor);
    let cut_in = json!({"in_force_from": {"serial": "5"}});
    editor.patch(&ids.path("TOP.version"), cut_in.clone()).problem(403, "forbidden", "releaser");
    editor.post("/versions", json!({"product_id": 1, "revision": "B", "in_force_from": {"serial": "5"}})).expect(403);
    assert_eq!(releaser.patch(&ids.path("TOP.version"), cut_in).ok()["in_force_from"]["serial"], "5");
    editor.patch(&ids.path("TOP.version"), json!({"in_force_from": null})).expect(403);
    editor.patch(&ids.path("TOP.version"), json!({"name": "First"})).ok();
}

#[test]
fn change_control_needs_a_releaser_for_all_that_alters_a_released_answer() {
    let server = Database::create().serve(&["--change-control"]);
    let [editor, releaser] = ["editor", "releaser"].map(|role| server.as_user(role, role));
    let set = Set::of_parts("TOP X Y DRAFT").tree("TOP>X, DRAFT>X").concept("C", "", &[]).item("I", "C", "");
    let set = set.effectivity("limit", "TOP>X", None, json!({"serials": {"end": "9"}}));
    let ids = set.add("baseline", "baselines", json!({"name": "review"})).store(&editor);
    release(&releaser, &ids, "TOP");

    let until = |usage: &str| json!({"usage_id": ids.of(usage), "dates": {"end": "2030-01-01"}});
    let design = json!({"configuration_item_id": ids.of("I"), "definition_id": ids.of("TOP")});
    let alternate = json!({"base_id": ids.of("X.product"), "alternate_id": ids.of("Y.product"), "basis": "fits"});
    for (method, path, body) in [
        ("POST", "/effectivities".to_owned(), until("TOP>X")),
        ("PATCH", ids.path("limit"), json!({"serials": {"end": "99"}})),
        ("DELETE", ids.path("limit"), Value::Null),
        ("PATCH", ids.path("X.product"), json!({"number": "Z"})),
        ("POST", "/configuration-designs".to_owned(), design),
        ("POST", "/alternates".to_owned(), alternate),
        ("DELETE", ids.path("baseline"), Value::Null),
    ] {
        let send =
            |client: &Client| if body.is_null() { client.delete(&path) } else { client.json(method, &path, &body) };
        send(&editor).problem(403, "forbidden", "releaser");
        let operations = [json!({"method": method, "path": path, "body": body})];
        editor.post("/batch", json!({"operations": operations})).problem(403, "forbidden", "releaser");
        assert!(send(&releaser).status < 300, "{method} {path}");
    }

    editor.create("/effectivities", until("DRAFT>X"));
    editor.patch(&ids.path("DRAFT.product"), json!({"number": "SKETCH"})).ok();
    editor.patch(&ids.path("TOP.product"), json!({"name": "A better name"})).ok();
    let draft = ids.act(&editor, "X", "revise", json!({"revision": "B"})).expect(201);
    let design = json!({"configuration_item_id": ids.of("I"), "version_id": draft["id"]});
    editor.post("/configuration-designs", design).problem(403, "forbidden", "draft");
    ids.act(&editor, "TOP", "revise", json!({"revision": "B"})).expect(201);
    let order = json!({"replacements": [{"from_id": ids.of("X"), "to_id": ids.of("Y")}]});
    let order = editor.create("/change-orders", order);
    releaser.post(&format!("/change-orders/{order}/approve"), json!({})).ok();
    editor.post(&format!("/change-orders/{order}/apply"), json!({})).ok();

    let uncontrolled = server.database().serve(&[]);
    uncontrolled.as_user("other", "editor").create("/effectivities", until("TOP>X"));
}
