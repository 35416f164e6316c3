//! `q` on `/products`.

use crate::support::*;

fn found(server: &Client, query: &str) -> Value {
    column(&server.items(&format!("/products?q={query}")).into(), "number")
}

#[test]
fn a_part_is_found_by_any_of_its_words_with_or_without_the_index() {
    let server = start();
    let unindexed = server.database().serve(&["--graph-memory", "0"]);
    let sheet = "Part Number,Qty,MPN,Supplier Part,Description,Rating\n100-001,1,LM317T,C3126,Regulator,\n100-002,1,NE555,,100% _tested_,4.7 µF\n";
    server.import("product=TOP", sheet).expect(201);
    let cases = [
        ("lm317", json!(["100-001"])),
        ("c3126", json!(["100-001"])),
        ("REGULATOR 001", json!(["100-001"])),
        ("4.7uf", json!(["100-002"])),
        ("NE 555", json!(["100-002"])),
        ("%", json!(["100-002"])),
        ("100-", json!(["100-001", "100-002"])),
        ("lm317 ne555", json!([])),
    ];
    for ((words, expected), server) in cases.iter().flat_map(|case| [(case, &server), (case, &unindexed)]) {
        assert_eq!(found(server, &encoded(words)), *expected, "{words}");
    }
    assert_eq!(found(&server, "lm317&namespace=other"), json!([]));
    assert_eq!(server.paged("/products?q=100-", "items", 1).len(), 2);
}

#[test]
fn a_search_follows_writes_through_another_server_and_reads_the_past() {
    let server = start();
    let (twin, definition) = (server.twin(), server.part("X"));
    assert_eq!(found(&server, "zinc"), json!([]));
    let offer = twin.post("/offers", json!({"product_id": 1, "sku": "ZINC-4"}));
    assert_eq!(found(&server, "zinc"), json!(["X"]));
    twin.delete(&format!("/offers/{}", offer.expect(201)["id"])).expect(204);
    assert_eq!(
        [found(&server, "zinc"), found(&server, &format!("zinc&as_of={}", offer.change()))],
        [json!([]), json!(["X"])]
    );
    twin.patch(&format!("/definitions/{definition}"), json!({"properties": {"finish": "Zinc"}})).ok();
    assert_eq!(found(&server, "zinc"), json!(["X"]));
    twin.delete("/products/1?cascade=true").expect(204);
    assert_eq!(found(&server, "zinc"), json!([]));
}
