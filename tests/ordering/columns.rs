//! More on a line, fewer lines, and one branch.

use super::offer;
use crate::support::records::Set;
use crate::support::*;

const SHEET: &str =
    "Find No,Part Number,Qty,Manufacturer,Mass (g),Note\n30,C,1,Acme,5,\n10,A,12,Bolt,1200,torque\n20,B,3,=1+1,,\n";

fn numbers(server: &Server, query: &str) -> Value {
    column(&server.lines(&format!("/bom?product=TOP&shape=flat&{query}")).into(), "number")
}

#[test]
fn a_sheets_properties_and_find_numbers_come_back_on_the_lines() {
    let server = start();
    server.import("product=TOP", SHEET).expect(201);
    for shape in ["indented", "flat", "occurrences"] {
        let line =
            &server.lines(&format!("/bom?product=TOP&shape={shape}&columns=find_number,property.Manufacturer,sku"))[0];
        let expected = json!({"find_number": "30", "property.Manufacturer": "Acme", "sku": null});
        assert_eq!((&line["state"], &line["columns"]), (&json!("draft"), &expected));
    }
    let [plain, wide] = ["", "&columns=*"].map(|more| server.get(&format!("/bom?product=TOP&format=csv{more}")).text());
    for (plain, wide) in plain.lines().zip(wide.lines()) {
        assert!(wide.starts_with(plain) && wide.len() > plain.len(), "{wide}");
    }
    assert!(wide.contains("price,property.Manufacturer,property.mass") && wide.contains(",'=1+1,"), "{wide}");
    let user = &server.lines("/where-used?product=A&columns=find_number,note")[0];
    assert_eq!(user["columns"], json!({"find_number": "10", "note": "Note: torque"}));
    server.get("/bom?product=TOP&columns=colour").problem(400, "invalid_parameter", "property.NAME");

    let names: Value = server.lines("/properties?product=TOP").into();
    assert_eq!(
        (column(&names, "name"), column(&names, "dimensions")),
        (json!(["Manufacturer", "mass"]), json!([["text"], ["mass"]]))
    );
    assert_eq!(Value::from(server.lines("/properties")), names);
    assert!(server.lines("/properties?namespace=other").is_empty());
}

#[test]
fn a_flat_bom_is_searched_sorted_and_cut_to_its_leaves() {
    let server = start();
    server.import("product=TOP", SHEET).expect(201);
    assert_eq!(numbers(&server, "sort=find_number"), json!(["A", "B", "C"]));
    assert_eq!(numbers(&server, "sort=quantity"), json!(["C", "B", "A"]));
    assert_eq!(numbers(&server, "sort=-property.mass"), json!(["A", "C", "B"]));
    assert_eq!(numbers(&server, "q=BOLT"), json!(["A"]));
    assert_eq!(numbers(&server, "leaf=false"), json!([]));
    let paged = server.paged("/bom?product=TOP&shape=flat&sort=-number", "lines", 2);
    assert_eq!(column(&paged.into(), "number"), json!(["C", "B", "A"]));
    server.get("/bom?product=TOP&sort=number").problem(400, "invalid_parameter", "shape=flat");
}

#[test]
fn a_branch_has_the_lines_that_the_whole_answer_has_below_it() {
    let server = start();
    let set = Set::of_parts("TOP ARM HAND OLD PIN").tree("TOP>ARM 2, ARM>HAND 3, HAND>PIN 4, HAND>OLD, TOP>PIN");
    let set = set.effectivity("e", "HAND>OLD", None, json!({"serials": {"end": "9"}}));
    let ids = offer(set, "PIN", &[(1, "0.5")], json!({"mpn": "P-1"})).store(&server);
    let question = "/bom?product=TOP&build=5&serial=20&columns=mpn,price";
    let (whole, arm, hand) = (server.lines(question), ids.of("TOP>ARM"), ids.of("ARM>HAND"));
    assert_eq!(whole[2]["columns"], json!({"mpn": "P-1", "price": {"value": "0.5", "unit": "EUR"}}));
    assert_eq!(server.lines(&format!("{question}&below={arm}")), whole[1..3]);
    assert_eq!(server.lines(&format!("{question}&below={arm}&depth=1")), whole[1..2]);
    assert_eq!(server.lines(&format!("{question}&below={arm},{hand}")), whole[2..3]);
    assert_eq!(server.flat(&format!("product=TOP&serial=20&below={arm}")), "HAND 6, PIN 24");
    server.get(&format!("{question}&below={hand}")).problem(422, "invalid_path", "no line of TOP");
}
