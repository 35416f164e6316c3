//! The conventions that every collection shares.

use crate::support::records::Set;
use crate::support::*;

#[test]
fn a_record_is_created_read_patched_and_deleted() {
    let server = start();
    let created = server.post(
        "/products",
        json!({"number": " NUT ", "name": "Nut", "description": "M5", "categories": ["a\"\\,b"], "unit": null}),
    );
    let product = created.expect(201);
    let expected = json!({"id": 1, "number": "NUT", "namespace": "default", "name": "Nut", "description": "M5", "kind": "part", "categories": ["a\"\\,b"], "unit": "ea", "equals": []});
    assert_eq!((&product, created.header("location"), created.change()), (&expected, "/api/v1/products/1", 1));
    let read = server.get("/products/1");
    assert_eq!((read.ok(), read.header("etag")), (expected, created.header("etag")));
    server.with("if-none-match", read.header("etag")).get("/products/1").expect(304);

    let unchanged = server.patch("/products/1", product);
    assert_eq!((unchanged.change(), unchanged.header("etag")), (1, read.header("etag")));
    let as_seen = server.with("if-match", read.header("etag"));
    let patched = as_seen.patch("/products/1", json!({"description": null, "unit": "KG"}));
    assert_eq!(
        (&patched.ok()["description"], &patched.ok()["unit"], &patched.ok()["name"]),
        (&Value::Null, &json!("kg"), &json!("Nut"))
    );
    as_seen.patch("/products/1", json!({"name": "lost"})).problem(412, "precondition_failed", "changed");
    as_seen.delete("/products/1").problem(412, "precondition_failed", "changed");

    let deleted = server.with("if-match", patched.header("etag")).delete("/products/1");
    assert_eq!((deleted.status, deleted.change()), (204, 3));
    server.get("/products/1").problem(404, "not_found", "no product 1");
    assert_eq!(server.database().sql("SELECT unit FROM history.products ORDER BY ended_txn"), ["ea", "kg"]);
    assert_eq!(server.database().sql("SELECT number::text FROM changes ORDER BY committed_at"), ["1", "2", "3"]);
}

#[test]
fn a_patch_merges_into_quantities_and_properties() {
    let server = start();
    let ids = Set::of_parts("A B").tree("A>B 2 m").store(&server);
    let quantity = |change| server.patch(&ids.path("A>B"), json!({"quantity": change})).ok()["quantity"].take();
    assert_eq!(quantity(json!({"value": 0.1})), json!({"value": "0.1", "unit": "m"}));
    assert_eq!(quantity(json!({"text": "as required"})), json!({"text": "as required"}));
    let exact = serde_json::from_str::<Value>(r#"{"value": 1234567890.12345678901234567890}"#).unwrap();
    assert_eq!(quantity(exact), json!({"value": "1234567890.1234567890123456789", "unit": "ea"}));
    assert_eq!(quantity(Value::Null), Value::Null);

    server
        .patch(
            &ids.path("A"),
            json!({"properties": {"mass": {"value": "2", "unit": "kg"}, "value": "10k", "finish": "raw"}}),
        )
        .ok();
    server.patch(&ids.path("A"), json!({"properties": {"mass": {"value": "3"}, "finish": null, "text": "x"}})).ok();
    assert_eq!(
        server.get(&ids.path("A")).ok()["properties"],
        json!({"mass": {"value": "3", "unit": "kg"}, "value": "10k", "text": "x"})
    );
}

#[test]
fn lists_page_filter_and_search() {
    let server = start();
    let ids = Set::of_parts("A B C 100% Öl_X")
        .changed("B.product", json!({"name": "Hex bolt", "categories": ["fastener"]}))
        .tree("A>B, A>C, B>C")
        .store(&server);
    let numbers = |path: &str| column(&server.items(path).into(), "number");
    assert_eq!(
        column(&server.paged("/products?", "items", 2).into(), "number"),
        json!(["A", "B", "C", "100%", "Öl_X"])
    );
    assert_eq!(server.get("/products?limit=5").ok()["next"], Value::Null);
    assert_eq!(numbers("/products?q=BOLT hex"), json!(["B"]));
    assert_eq!(numbers("/products?q=%25"), json!(["100%"]));
    assert_eq!(numbers(&format!("/products?q={}", encoded("öl_"))), json!(["Öl_X"]));
    assert_eq!(numbers("/products?category=fastener&kind=part&namespace=default"), json!(["B"]));
    assert_eq!(numbers(&format!("/products?number={}", encoded("' OR ''='"))), json!([]));
    assert_eq!(numbers(&format!("/usages?child_id={}", ids.of("C"))), json!(["A>C", "B>C"]));
    assert_eq!(numbers(&format!("/usages?child_id={}&parent_id={}", ids.of("C"), ids.of("B"))), json!(["B>C"]));
}

#[test]
fn every_error_is_a_problem_that_names_its_cause() {
    let server = start();
    let (a, b) = (server.part("A"), server.part("B"));
    for (path, code, words) in [
        ("/products?nummer=A", "unknown_parameter", "`nummer`"),
        ("/bom?product=A&serail=1", "unknown_parameter", "`serail`"),
        ("/products?limit=0", "invalid_parameter", "`limit`"),
        ("/products?cursor=x", "invalid_parameter", "`cursor`"),
        ("/products?kind=prat", "invalid_parameter", "part, software"),
        ("/products?number=%00", "invalid_parameter", "NUL"),
        ("/usages?parent_id=x", "invalid_parameter", "`parent_id`"),
        ("/bom?product=A&product=B", "invalid_parameter", "twice"),
        ("/bom?product=A&build=0", "invalid_parameter", "above zero"),
        ("/bom?definition=1&revision=B", "invalid_parameter", "only with `product`"),
        ("/bom", "missing_parameter", "subject"),
    ] {
        server.get(path).problem(400, code, words);
    }
    let usage = |quantity: Value| json!({"parent_id": a, "child_id": b, "quantity": quantity});
    for (path, body, code, words) in [
        ("/products", json!({"number": "X", "colour": null}), "unknown_field", "colour"),
        ("/products", json!({"name": "X"}), "missing_field", "`number`"),
        ("/products", json!({"number": " "}), "invalid_field", "blank"),
        ("/products", json!({"number": "x".repeat(301)}), "invalid_field", "300 characters"),
        ("/products", json!({"number": "X", "name": "a\0"}), "invalid_field", "NUL"),
        ("/products", json!({"number": "X", "revision": ""}), "invalid_field", "`revision`"),
        ("/products", json!(["X"]), "invalid_body", "object"),
        ("/usages", usage(json!({"value": "1e30"})), "invalid_field", "out of range"),
        ("/usages", usage(json!({"value": "NaN"})), "invalid_field", "not a decimal"),
        ("/usages", usage(json!({"value": "1", "units": "kg"})), "unknown_field", "`units`"),
        ("/usages", json!({"parent_id": a, "child_id": b, "ranking": 1}), "invalid_field", "`ranking`"),
        ("/usages", json!({"parent_id": a, "child_id": 99}), "rule_violation", "`child_id`"),
    ] {
        server.post(path, body).problem(422, code, words);
    }
    assert_eq!(server.items("/products").len(), 2);
    server.patch("/products/1", json!({"nme": null})).problem(422, "unknown_field", "nme");
    server.with("content-type", "application/json").send("POST", "/products", b"{").problem(
        400,
        "malformed_json",
        "line 1",
    );
    server.with("content-type", "text/plain").send("POST", "/products", b"{}").problem(
        415,
        "unsupported_media_type",
        "text/plain",
    );
    server.get("/nothing").problem(404, "not_found", "route");
    server.get("/products/x").problem(404, "not_found", "integer");
    server.get("/bom?product=Z").problem(404, "not_found", "no product Z");
    let wrong_method = server.send("PUT", "/products/1", b"");
    wrong_method.problem(405, "method_not_allowed", "method");
    assert!(wrong_method.header("allow").contains("PATCH"));
}

#[test]
fn a_record_in_use_names_its_users() {
    let server = start();
    let ids = Set::of_parts("FRAME BOLT").tree("FRAME>BOLT").store(&server);
    let problem = server.delete(&ids.path("BOLT")).problem(409, "in_use", "BOLT in FRAME");
    assert_eq!(
        (&problem["users"][0]["collection"], &problem["users"][0]["id"]),
        (&json!("usages"), &json!(ids.of("FRAME>BOLT")))
    );
    server.delete(&ids.path("BOLT.product")).problem(409, "in_use", "BOLT revision A");
    for name in ["FRAME>BOLT", "BOLT", "BOLT.version", "BOLT.product"] {
        server.delete(&ids.path(name)).expect(204);
    }
}

#[test]
fn an_idempotency_key_writes_once() {
    let server = start();
    let (a, b) = (server.part("A"), server.part("B"));
    let (keyed, usage) = (server.with("idempotency-key", "k1"), json!({"parent_id": a, "child_id": b}));
    let replies: Vec<Reply> = std::thread::scope(|scope| {
        let posts: Vec<_> = (0..6).map(|_| scope.spawn(|| keyed.post("/usages", usage.clone()))).collect();
        posts.into_iter().map(|post| post.join().unwrap()).collect()
    });
    for reply in &replies {
        assert_eq!(
            (reply.expect(201), reply.change(), reply.header("location")),
            (replies[0].expect(201), 3, "/api/v1/usages/1")
        );
    }
    assert_eq!(server.flat("product=A"), "B 1");
    keyed.post("/usages", json!({"parent_id": b, "child_id": a})).problem(422, "idempotency_key_reused", "k1");

    // A refused request does not use up its key.
    let keyed = server.with("idempotency-key", "k2");
    keyed.post("/products", json!({"number": "A"})).breaks("product.UR1");
    keyed.post("/products", json!({"number": "C"})).expect(201);
}

#[test]
fn a_batch_is_one_transaction_judged_at_its_end() {
    let server = start();
    let post = |path, body, name| json!({"method": "POST", "path": path, "body": body, "ref": name});
    let mut operations = vec![
        post("/products", json!({"number": "A", "revision": "1"}), "a"),
        post("/products", json!({"number": "B", "revision": "1", "name": "$a"}), "b"),
        post("/usages", json!({"parent_id": "$a.definition_id", "child_id": "$b.definition_id"}), "down"),
        post("/usages", json!({"parent_id": "$b.definition_id", "child_id": "$a.definition_id"}), "up"),
    ];
    let batch = |operations: &[Value]| server.post("/batch", json!({"operations": operations}));
    assert_eq!(batch(&operations).breaks("product_definition_usage.WR1")["path"], json!(["A", "B", "A"]));
    let zero = post(
        "/usages",
        json!({"parent_id": "$a.definition_id", "child_id": "$b.definition_id", "quantity": 0}),
        "zero",
    );
    assert_eq!(
        batch(&[&operations[..2], &[zero]].concat()).problem(422, "rule_violation", "of B in A")["operation"],
        2
    );
    batch(&operations[2..]).problem(422, "unknown_ref", "$a.definition_id");
    assert!(server.items("/products").is_empty());

    operations.push(json!({"method": "DELETE", "path": "/usages/$down"}));
    let done = batch(&operations);
    assert_eq!(
        (done.change(), &done.ok()["results"][1]["name"], &done.ok()["results"][4]),
        (1, &json!("$a"), &Value::Null)
    );
    assert_eq!(server.flat("product=B"), "A 1");
}

#[test]
fn an_assigned_number_avoids_those_in_use() {
    let server = start();
    let (a, b) = (server.part("A"), server.part("B"));
    server.create("/usages", json!({"parent_id": a, "child_id": b, "number": "2"}));
    assert_eq!(server.post("/usages", json!({"parent_id": a, "child_id": b})).expect(201)["number"], "2 (2)");
}
