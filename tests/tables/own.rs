//! Tenon's own tables.

use std::io::{Cursor, read_to_string};

use super::*;
use crate::support::records::Set;

#[test]
fn the_indented_table_imports_back_to_the_same_bom() {
    let server = start();
    Set::of_parts("TOP SUB =SUM(A1) 007 RESIN GLUE LABEL SHEET SPARE")
        .part("MIX", json!({"unit": "kg"}))
        .tree("TOP>SUB 2, SUB>=SUM(A1) 1.125, TOP>MIX 500 g, MIX>RESIN 0.4 kg, TOP>GLUE a thin coat")
        .usage("left", "TOP>007", json!({"reference_designator": "left front"}))
        .usage("right", "TOP>007", json!({"reference_designator": "J1-J3"}))
        .usage("promise", "TOP>LABEL", json!({"kind": "promissory"}))
        .usage("spare", "TOP>SPARE", json!({"quantity": {"value": "2"}}))
        .substitute("instead", "TOP>SUB", "spare", Some(1))
        .made_from("cut", "007>SHEET", "6", 1)
        .store(&server);
    let shown = |subject: &str| -> Vec<Value> {
        let fields = ["level", "number", "revision", "quantity", "total_quantity", "reference_designators", "stock"];
        let line = |line: &Value| json!([fields.map(|field| &line[field]), column(&line["substitutes"], "number")]);
        server.lines(&format!("/bom?{subject}")).iter().map(line).collect()
    };
    for format in ["csv", "xlsx"] {
        let file =
            server.get(&format!("/bom?product=TOP&namespace=default&stock=true&promissory=true&format={format}")).bytes;
        server.import(&format!("product=TOP&namespace={format}"), file).expect(201);
        for counting in ["", "&stock=true&promissory=true"] {
            let copy = shown(&format!("product=TOP&namespace={format}{counting}"));
            assert_eq!(copy, shown(&format!("product=TOP&namespace=default{counting}")), "{format}{counting}");
        }
    }
    assert!(server.items("/definitions").iter().all(|definition| definition["properties"] == json!({})));
}

#[test]
fn a_workbook_has_an_outline_a_frozen_header_and_real_numbers() {
    let server = start();
    Set::of_parts("A B =C").tree("A>B 2, B>=C 2.5").store(&server);
    let reply = server.get("/bom?product=A&format=xlsx");
    assert!(reply.header("content-type").ends_with("spreadsheetml.sheet"));
    let mut archive = zip::ZipArchive::new(Cursor::new(reply.bytes)).unwrap();
    let sheet = read_to_string(archive.by_name("xl/worksheets/sheet1.xml").unwrap()).unwrap();
    for wanted in [r#"state="frozen""#, r#"<c r="E3"><v>2.5</v>"#, "<t>=C</t>"] {
        assert!(sheet.contains(wanted), "no {wanted} in {sheet}");
    }
    assert_eq!((sheet.matches(r#"outlineLevel="1""#).count(), sheet.contains("<f>")), (1, false));
    for question in ["where-used?product=B", "rollup?product=A&property=mass", "audit?product=A"] {
        assert!(server.get(&format!("/{question}&format=xlsx")).bytes.starts_with(b"PK"), "{question}");
    }
}

#[test]
fn more_rows_than_a_workbook_holds_are_refused_at_once() {
    let server = start();
    let parts: Vec<_> = (0..=20).map(|level| format!("P{level}")).collect();
    let usages: Vec<_> = parts.windows(2).flat_map(|pair| [pair.join(">"), pair.join(">")]).collect();
    Set::of_parts(&parts.join(" ")).tree(&usages.join(", ")).store(&server);
    server.get("/bom?product=P0&shape=occurrences&format=xlsx").problem(422, "too_many_lines", "1048576");
}
