//! Quantities, shapes, depth and paging of the bill of materials, and where-used.

use crate::support::records::Set;
use crate::support::*;

fn outline(lines: &[Value]) -> Vec<String> {
    let line = |line: &Value| {
        format!(
            "{} {} {} {}",
            line["level"],
            text(&line["number"]),
            amount(&line["quantity"]),
            amount(&line["total_quantity"])
        )
    };
    lines.iter().map(line).collect()
}

#[test]
fn quantities_multiply_down_and_add_across() {
    let server = start();
    let set =
        Set::of_parts("CART AXLE WHEEL BOLT").tree("CART>AXLE, CART>BOLT 3, CART>AXLE, AXLE>WHEEL 2, WHEEL>BOLT 5");
    let ids = set
        .changed("CART>AXLE", json!({"reference_designator": "front"}))
        .changed("CART>AXLE~2", json!({"reference_designator": "rear"}))
        .store(&server);
    let bom = server.get("/bom?product=CART").ok();
    assert_eq!(outline(list(&bom["lines"])), ["1 AXLE 2 2", "2 WHEEL 2 4", "3 BOLT 5 20", "1 BOLT 3 3"]);
    assert_eq!(bom["lines"][0]["reference_designators"], json!(["front", "rear"]));
    assert_eq!(bom["lines"][0]["usage_ids"], json!([ids.of("CART>AXLE"), ids.of("CART>AXLE~2")]));
    assert_eq!([&bom["summary"]["definitions"], &bom["summary"]["occurrences"], &bom["summary"]["depth"]], [3, 7, 3]);
    assert_eq!(server.flat("product=CART"), format!("AXLE 2, BOLT {}, WHEEL 4", 3 + 2 * 2 * 5));
    assert_eq!(server.flat("product=CART&build=2.5"), "AXLE 5, BOLT 57.5, WHEEL 10");

    // The bolts in the wheels lie below the cut, though the bolt itself is met above it.
    assert_eq!(server.flat("product=CART&depth=2"), "AXLE 2, BOLT 3, WHEEL 4");
    assert_eq!(column(&server.lines("/bom?product=CART&depth=1").into(), "leaf"), json!([false, true]));

    let used = server.lines("/where-used?product=BOLT");
    assert_eq!(summarise(&used), "AXLE 10, CART 23, WHEEL 5");
    assert_eq!(summarise(used.iter().filter(|line| line["top"] == true)), "CART 23");
}

#[test]
fn units_convert_within_a_dimension_only() {
    let server = start();
    let set = Set::of_parts("KIT SUB GLUE WIRE")
        .tree("KIT>GLUE 400 g, KIT>SUB, SUB>GLUE 1 kg, KIT>GLUE 2 l, KIT>WIRE 1 ft, KIT>WIRE 1 in, SUB>WIRE 0.1 reel");
    set.tree("KIT>WIRE 0.2 reel").store(&server);
    assert_eq!(server.leaves("product=KIT"), "GLUE 1.4 kg, GLUE 2 l, WIRE 0.3 reel, WIRE 13 in");
    assert_eq!(summarise(&server.lines("/where-used?product=GLUE")), "KIT 1.4 kg, KIT 2 l, SUB 1 kg");
}

#[test]
fn an_unknown_total_is_never_a_number() {
    let server = start();
    let set = Set::of_parts("TOP PASTE OIL GREASE SOAP").part("MIX", json!({"unit": "kg"})).part("SAND", json!({}));
    set.tree("TOP>MIX 2500 g, MIX>SAND 0.8 kg, TOP>PASTE 2 kg, PASTE>OIL 3, TOP>OIL 4, TOP>GREASE as required, GREASE>SOAP 2").store(&server);
    let bom = server.get("/bom?product=TOP&shape=flat").ok();
    assert_eq!(summarise(list(&bom["lines"])), "GREASE ?, MIX 2500 g, OIL ?, PASTE 2 kg, SAND 2 kg, SOAP ?");
    let of = |number| list(&bom["lines"]).iter().find(|line| line["number"] == number).unwrap()["quantity"].clone();
    assert_eq!(
        of("OIL"),
        json!({"unknown": "PASTE is used in kg, but its product's unit is ea", "at_least": {"value": "4", "unit": "ea"}})
    );
    assert_eq!(
        (&of("GREASE")["text"], &of("SOAP")["unknown"]),
        (&json!("as required"), &json!("GREASE is used \"as required\" in TOP"))
    );
    assert_eq!(column(&bom["summary"]["warnings"], "code"), json!(["unknown_total", "unknown_total"]));
    assert_eq!(summarise(&server.lines("/where-used?product=SOAP")), "GREASE 2, TOP ?");
    assert_eq!(summarise(&server.lines("/where-used?product=SAND")), "MIX 0.8 kg, TOP 2 kg");
    assert!(
        server
            .get("/bom?product=TOP&shape=flat&format=csv")
            .text()
            .contains("OIL,,A,unknown,,,,true,false,\"at least 4 ea; PASTE")
    );
}

#[test]
fn the_subject_is_found_by_revision_and_view() {
    let server = start();
    let set = Set::of_parts("P X Y").add("B", "versions", json!({"product_id": "$P.product", "revision": "B"})).add(
        "B.one",
        "definitions",
        json!({"version_id": "$B", "view": "one"}),
    );
    let ids = set.tree("P>X, B.one>Y").store(&server);
    assert_eq!([server.flat("product=P"), server.flat("product=P&revision=A")], ["Y 1", "X 1"]);
    server.create("/definitions", json!({"version_id": ids.of("B"), "view": "two"}));
    server.get("/bom?product=P").problem(422, "ambiguous", "one, two");
    server.get("/bom?product=P&revision=C").problem(404, "not_found", "A, B");
    for name in ["X.version", "P.version"] {
        server.patch(&ids.path(name), json!({"state": "released"})).ok();
    }
    assert_eq!([server.flat("product=P"), server.flat("product=P&revision=*&view=one")], ["X 1", "Y 1"]);
}

#[test]
fn pages_are_of_one_state_of_the_structure() {
    let server = start();
    let ids = Set::of_parts("A B C D").tree("A>B, A>C, A>D").store(&server);
    let first = server.get("/bom?product=A&limit=1").ok();
    server.delete(&ids.path("A>B")).expect(204);
    server.patch(&ids.path("A>D"), json!({"quantity": 9})).ok();
    assert_eq!(summarise(&server.lines(&format!("/bom?product=A&cursor={}", text(&first["next"])))), "C 1, D 1");
}

#[test]
fn a_trillion_paths_are_ordinary_work() {
    let server = start();
    server.import("", step::ladder(40, 2)).expect(201);
    let paths = 1u64 << 40;
    assert_eq!(server.leaves("product=L0"), format!("L40 {paths}"));
    assert_eq!(amount(&server.lines("/where-used?product=L40")[39]["quantity"]), paths.to_string());
    server.get("/bom?product=L0&shape=occurrences").problem(
        422,
        "too_many_lines",
        "`limit`, or for fewer levels with `depth`",
    );
    assert_eq!(server.lines("/bom?product=L0&shape=occurrences&depth=3").len(), 2 + 4 + 8);

    let last = server.get(&format!("/bom?product=L0&shape=occurrences&limit=5&cursor=1.{}", 2 * paths - 3)).ok();
    assert_eq!((&last["summary"]["occurrences"], &last["next"]), (&json!(2 * paths - 2), &Value::Null));
    assert_eq!(last["lines"][0]["label"], (1..=40).map(|level| format!("L{level}#2")).collect::<Vec<_>>().join("/"));
}

#[test]
fn ten_thousand_levels_are_ordinary_work() {
    let server = start();
    server.import("", step::ladder(10_000, 1)).expect(201);
    assert_eq!(server.leaves("product=L0"), "L10000 1");
    assert_eq!(server.lines("/bom?product=L0")[9999]["level"], 10_000);
    assert_eq!(server.lines("/where-used?product=L10000").len(), 10_000);
    let cycle =
        server.post("/usages", json!({"parent_id": 10_001, "child_id": 1})).breaks("product_definition_usage.WR1");
    assert_eq!(
        (list(&cycle["path"]).len(), &cycle["path"][0], &cycle["path"][10_000]),
        (10_002, &json!("L0"), &json!("L10000"))
    );
    assert_eq!(server.import("namespace=again", server.export("product=L0")).expect(201)["created"]["usages"], 10_000);
}

#[test]
fn an_overflow_is_a_clear_error() {
    let server = start();
    server.import("", step::ladder(130, 2)).expect(201);
    assert_eq!(server.leaves("product=L30"), format!("L130 {}", 1u128 << 100));
    for path in ["/bom?product=L0", "/bom?product=L0&shape=flat&format=csv", "/where-used?product=L130"] {
        server.get(path).problem(422, "overflow", "38 digits");
    }
    assert_eq!(server.flat("product=L0&depth=2"), "L1 2, L2 4");
}

#[test]
fn text_stays_text_in_csv_and_headers() {
    let server = start();
    let top = server.part("T\"\r\nX: é");
    let child = server.post("/products", json!({"number": "=1+1", "name": "a \"b\",\nc", "revision": "-"})).expect(201);
    server.uses(top, child["definition_id"].as_i64().unwrap(), "2.5 m");
    let reply = server.get(&format!("/bom?definition={top}&format=csv"));
    assert_eq!(
        reply.header("content-disposition"),
        "attachment; filename=\"T___X___-bom.csv\"; filename*=UTF-8''T%22__X%3A%20%C3%A9-bom.csv"
    );
    let mut table = csv::Reader::from_reader(&reply.bytes[..]);
    assert_eq!(
        table.headers().unwrap().iter().take(6).collect::<Vec<_>>(),
        ["level", "number", "name", "revision", "quantity", "unit"]
    );
    assert_eq!(
        table.records().next().unwrap().unwrap().iter().take(6).collect::<Vec<_>>(),
        ["1", "'=1+1", "a \"b\",\nc", "'-", "2.5", "m"]
    );
}

#[test]
fn every_table_has_a_cell_for_each_column() {
    let server = Database::create().serve(&["--demo"]);
    for question in
        ["bom?", "bom?shape=flat&", "bom?shape=occurrences&", "rollup?property=mass&", "audit?", "where-used?"]
    {
        let reply = server.get(&format!("/{question}product=WHEEL&namespace=demo&format=csv"));
        let rows: Vec<_> = csv::Reader::from_reader(&reply.bytes[..]).records().collect::<Result<_, _>>().unwrap();
        assert!(reply.status == 200 && !rows.is_empty(), "{question}");
    }
}

#[test]
fn a_name_comes_back_whole_wherever_it_needs_an_escape() {
    let (server, mut set, mut names) = (start(), Set::of_parts("TOP"), Vec::new());
    for odd in ["\"", "\\", "\n", "\t", "é", ","] {
        names.extend((1..18).map(|before| format!("{}{odd}{}", "a".repeat(before), "ä".repeat(1 + before % 5))));
    }
    for plain in (1..=18).map(|length| &"abcdefghijklmnopqr"[..length]) {
        names.push(plain.to_owned());
        names.extend(plain.chars().map(|letter| plain.replace(letter, "\"")));
    }
    for (position, name) in names.iter().enumerate() {
        set = set.part(&format!("P{position}"), json!({"name": name})).tree(&format!("TOP>P{position}"));
    }
    set.store(&server);
    assert_eq!(column(&json!(server.lines("/bom?product=TOP&shape=flat")), "name"), json!(names));
}
