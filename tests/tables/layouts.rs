//! Hierarchies, headers, and the rows that count nothing.

use super::*;

#[test]
fn every_layout_gives_the_same_structure() {
    let server = start();
    let tables = [
        ("level", "Level,Part Number,Qty\n1,AXLE,2\n2,WHEEL,2\n3,NUT,5\n1,WHEEL,1\n2,NUT,5\n"),
        ("level", "Level,Part Number,Qty\n0,T1,\n.1,AXLE,2\n..2,WHEEL,2\n...3,NUT,5\n.1,WHEEL,1\n"),
        ("dotted", "ITEM NO.,PART NUMBER,Default/QTY.\n1,AXLE,2\n1.1,WHEEL,2\n1.1.1,NUT,5\n2,WHEEL,1\n2.1,NUT,5\n"),
        ("parent_child", "Parent,Child,Qty\nWHEEL,NUT,5\nT3,AXLE,2\nAXLE,WHEEL,2\nT3,WHEEL,1\n"),
        ("parent_child", "Parent,Child,Qty\nT4,AXLE,2\nAXLE,WHEEL,2\nWHEEL,NUT,5\nT4,WHEEL,1\nWHEEL,NUT,5\n"),
        (
            "parent_child",
            "Assembly,Component,Component.Ipn,Quantity\n9,1,AXLE,2\n1,2,WHEEL,2\n2,3,NUT,5\n9,2,WHEEL,1\n",
        ),
        ("indented", "ITEM NO.,PART NUMBER,QTY.\n1,AXLE,2\n,  WHEEL,2\n,    NUT,5\n2,WHEEL,1\n,  NUT,5\n"),
    ];
    for (at, (layout, table)) in tables.into_iter().enumerate() {
        let (report, flat) = imported(&server, &format!("T{at}"), "", table);
        assert_eq!((text(&report["table"]["layout"]), &*flat), (layout, "AXLE 2, NUT 25, WHEEL 5"), "{table}");
    }
}

#[test]
fn item_one_point_ten_may_have_lost_its_zero() {
    let middle: String = (2..10).map(|item| format!("1.{item},PIN,1\n")).collect();
    let table = format!("Item,Part Number,QTY\n1,A,1\n1.1,B,1\n{middle}1.1,C,3\n1.10.1,D,2\n");
    assert_eq!(imported(&start(), "T", "", table).1, "A 1, B 1, C 3, D 6, PIN 8");
}

#[test]
fn a_hierarchy_in_doubt_is_refused_with_its_row() {
    let server = start();
    assert_eq!(refused(&server, "Level,PN,Qty\n1,A,1\n3,B,1\n", "no parent"), json!([3, 1]));
    assert_eq!(refused(&server, "Level,PN,Qty\n1,A,1\n2,B,1\n1,A,1\n2,B,2\n", "than below row 2"), json!([4, null]));
    assert_eq!(refused(&server, "Item,PN,Qty\n1,A,1\n2.1,B,1\n", "no item 2"), json!([3, 1]));
    assert_eq!(refused(&server, "Item,PN,Qty\n1,A,1\n1.1E+00,B,1\n", "1.2.3"), json!([3, 1]));
    assert_eq!(refused(&server, "Item,PN,Qty\n1,A,1\n01-Jan,B,1\n", "date"), json!([3, 1]));
    server.import("product=X", "Level,PN,Qty\n1,A,1\n2,B,1\n3,A,1\n").breaks("product_definition_usage.WR1");
}

#[test]
fn designators_substitutes_properties_and_skipped_rows() {
    let server = start();
    let table = "Board 7\n\nReference,Value,Footprint,MPN,MPN 2,Qty,DNP,Mass (g),Note\n\
        \"C1-C3, C7\",1u,0402,CAP,CAP-B,4,,0.5,glue\nR1 R2,10k,0603,,,3,,,\nR9,0R,0603,,,1,DNP,,\n\
        Total,,,,,8,,,\nNOT MOUNTED\nJ1,Header,1x4,,,1,,,\n";
    let (report, flat) = imported(&server, "T", "", table);
    assert_eq!(flat, "10k 0603 3, CAP 4");
    assert_eq!([&report["table"]["header_row"], &report["table"]["rows"]], [3, 2]);
    assert_eq!(skipped_rows(&report), json!([1, 2, 6, 7, 8, 9]));
    assert_eq!(warnings(&report)["designator_count"], 1);
    let lines = server.lines("/bom?product=T&namespace=T");
    assert_eq!(lines[0]["reference_designators"], json!(["C1", "C2", "C3", "C7"]));
    assert_eq!(lines[0]["substitutes"][0]["number"], "CAP-B");
    assert_eq!(
        server.get(&format!("/definitions/{}", lines[0]["definition_id"])).ok()["properties"],
        json!({"Footprint": "0402", "MPN": "CAP", "Value": "1u", "mass": {"value": "0.5", "unit": "g"}})
    );
}

#[test]
fn the_habits_of_other_programs_are_understood() {
    let server = start();
    let tables = [
        (
            "Comment,Description,Designator,Footprint\n1u,16V,\"C1, C2\",0402\n1u,50V,C3,0402\n",
            "1u 0402 (2) 1, 1u 0402 2",
        ),
        (
            "Item,Part Number,BOM Structure,Unit QTY,QTY\n1,BAR,Normal,25 mm,50 mm\n2,JIG,Reference,Each,1\n",
            "BAR 50 mm",
        ),
        ("Item,Qty,Reference(s),Value\n,,R1,1k\n,,R2,1k\n\nItem,Qty,Reference(s),Value\n1,2,\"R1, R2\",1k\n", "1k 2"),
        ("Item Number,Description,Qty\nA-100,Bolt,2\nA-200,Glue,A/R\n", "A-100 2, A-200 ?"),
        ("Item,PN,Qty\n1,A,2\n1-1,B,3\n", "A 2, B 6"),
        ("Comment,Designator\nDNP,R1\n1k,R2\n", "1k 1"),
        ("Qty,Comment,Footprint,Value\n1,RED,0603,\n2,BLUE,0603,\n", "BLUE 0603 2, RED 0603 1"),
        ("Qty,Value,Voltage\n1,1u,16V\n2,1u,50V\n", "1u (2) 2, 1u 1"),
        ("Level,PN,Qty\n1,A,0\n2,B,2\n1,C,1\n", "C 1"),
    ];
    for (at, (table, flat)) in tables.into_iter().enumerate() {
        assert_eq!(imported(&server, &format!("T{at}"), "", table).1, flat);
    }
}

#[test]
fn the_user_settles_the_mapping() {
    let server = start();
    let table = "PN,Wanted,Shelf\nBOLT,4,12\n";
    server.import("product=T", table).problem(422, "ambiguous_table", "'Wanted' (column 2)");
    server.import("product=T", "PN,Long/QTY.,Short/QTY.\nBOLT,4,2\n").problem(422, "ambiguous_table", "Short");
    server.import("product=T&column%5Bquantity%5D=Neded", table).problem(422, "invalid_parameter", "Neded");
    server.import("product=T&column%5Bqty%5D=Wanted", table).problem(422, "invalid_parameter", "quantity");
    let (report, flat) = imported(&server, "T", "&column%5Bquantity%5D=Wanted", table);
    assert_eq!((&report["table"]["columns"], &*flat), (&json!({"number": "PN", "quantity": "Wanted"}), "BOLT 4"));
}

#[test]
fn one_of_several_sheets_is_chosen_by_name() {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    for (name, quantity) in [("Old", 1.0), ("New", 0.1 + 0.2)] {
        let sheet = workbook.add_worksheet().set_name(name).unwrap();
        sheet.write_row(0, 0, ["PN", "Qty"]).unwrap().write(1, 0, "OIL").unwrap().write(1, 1, quantity).unwrap();
    }
    let (server, file) = (start(), workbook.save_to_buffer().unwrap());
    server.import("product=T", &file).problem(422, "ambiguous_table", "'Old', 'New'");
    assert_eq!(imported(&server, "T", "&sheet=New", &file).1, "OIL 0.3");
}
