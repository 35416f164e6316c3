//! Columns are known by their headers and their cells together.

use super::*;

#[test]
fn a_header_is_known_by_its_words_in_eight_languages() {
    assert_read(&[
        ("Qty,Name,Initech Part Number\n3,Knob,55-01\n1,Knob,55-02\n", "55-01 3, 55-02 1"),
        ("ITEM NO.,CAD PART NUMBER,QTY.\n1,hinge_l,2\n2,hinge_r,3\n", "hinge_l 2, hinge_r 3"),
        ("Part Number,Qty (Items)\nHINGE,2\n", "HINGE 2"),
        ("Component name,Component amount\nRelay,3\nFuse,7\n", "Fuse 7, Relay 3"),
        ("Bauteilname;Menge\nLager;2\nWelle;1\n", "Lager 2, Welle 1"),
        ("Réf.;Qté;Matière\nPorte;2;Chêne\nFond;1;Chêne\n", "Fond 1, Porte 2"),
        ("Pieza;Cantidad necesaria\nTuerca;6\nEje;1\n", "Eje 1, Tuerca 6"),
        ("Codice articolo;Q.tà\nV-10;8\n", "V-10 8"),
        ("Наименование;Кол-во, шт\nВинт;5\n", "Винт 5"),
        ("型号,位号,单机用量\nLM1,\"U1,U2\",2\n", "LM1 2"),
        ("番号,部品名,単価,個数\n1,ねじ,10,6\n2,歯車,90,2\n", "ねじ 6, 歯車 2"),
    ]);
}

#[test]
fn the_cells_decide_between_columns() {
    assert_read(&[
        ("Designator,Reference,MPN\n,\"D1,D2\",DIODE\n,Q1,FET\n", "DIODE 2, FET 1"),
        ("level,part_number,extended_qty,quantity\n1,ARM,3,3\n2,BUSH,6,2\n", "ARM 3, BUSH 6"),
        ("Part Number,Rate,Wanted,Sum\nA,0.5,4,2\nB,1.25,2,2.5\nC,3.1,3,9.3\n", "A 4, B 2, C 3"),
        ("Seq,Name,Quantity\n1,Door,2\n1.1,Hinge,3\n2,Shelf,1\n", "Door 2, Hinge 6, Shelf 1"),
        ("N°,Reference,Quantity\n1,Pump,2\n1.1,seal_a,3\n", "Pump 2, seal_a 6"),
        ("Kind,File,Quantity\nprint,lid.stl,2\nprint,box.stl,1\n", "box.stl 1, lid.stl 2"),
        ("Called,Price,Part Number\nMCU,$2,PIC16\nRed lamp,$1,\nSocket,$1,\n", "PIC16 1, Red lamp 1, Socket 1"),
        ("product_id,material,quantity\nT7,oak,4\nT7,glue,1\n", "glue 1, oak 4"),
        ("Part Name,Quantity\nFan,2\nRivets,1 pack\n", "Fan 2, Rivets 1 pack"),
    ]);
    let server = start();
    imported(&server, "T", "", "Part Number,Qty,Ref,Ref Designator\nRELAY,2,Bought,\"K1,K2\"\n");
    assert_eq!(server.lines("/bom?product=T&namespace=T")[0]["reference_designators"], json!(["K1", "K2"]));
}

#[test]
fn rows_are_one_part_only_if_nothing_tells_them_apart() {
    assert_read(&[
        ("Name,Finish,Qty\nScrew,zinc,4\nScrew,black,2\nScrew,zinc,1\n", "Screw (2) 2, Screw 5"),
        ("Item Name,Item Description,Quantity\nBolt,M3,4\nBolt,M5,2\n", "Bolt (2) 2, Bolt 4"),
        ("Anzahl;Bauteil;Wert\n2;Spule;1A\n1;Schalter;1A\n", "1A (2) 1, 1A 2"),
        ("Designator,Footprint,Qty,Value\nC1,0603,1,1u\n\"L1,L2\",0603,2,1u\n", "1u 0603 (2) 2, 1u 0603 1"),
        ("Designator,Maker/MPN,Qty,Description\nU1,X 1,1,Gate\nU2,Y 2,1,Gate\n", "Gate (2) 1, Gate 1"),
        ("RefDes,Value,Name\nR1,5k,RES\nR2,5K,RES\nR3,9k,RES\n", "RES (2) 1, RES 2"),
        ("Name,Price,Qty\nClip,0.1,4\nClip,0.2,2\n", "Clip 6"),
    ]);
}

#[test]
fn what_may_change_the_totals_is_never_passed_over_in_silence() {
    let server = start();
    let tables = [
        ("top_quantity", "Level,Part Number,Qty\n0,SET,5\n1,CUP,5\n"),
        ("lengths_differ", "Part Number,Qty,Length (mm)\nRAIL,2,300\nRAIL,4,120\n"),
        ("maybe_not_mounted", "Designator,Qty,Value\nR1,1,1k\nR2,1,NA(4k7)\n"),
        ("maybe_not_mounted", "Designator,Value,Variant B\nR1,1k,yes\nR2,2k,no\n"),
        ("maybe_not_mounted", "Designator,Qty,Value\nR1,1,1k\nR2,1,0603R NC\n"),
        ("heading", "Designator,Qty,Value\nR1,1,1k\nR2 1 2k\nR3,1,3k\n"),
        ("maybe_hierarchy", "Tier,Part Number,Qty\n1,ARM,2\n2,PIN,3\n2,CAP,1\n1,LID,1\n"),
        ("maybe_effectivity", "Part Number,Qty,Valid To\nOLD,1,2024-05-01\nNEW,1,\n"),
    ];
    for (at, (code, table)) in tables.into_iter().enumerate() {
        let (report, _) = imported(&server, &format!("T{at}"), "", table);
        assert!(warnings(&report).contains_key(code), "{table}: {}", report["warnings"]);
    }
    assert_eq!(imported(&server, "A", "&column[level]=Tier", tables[6].1).1, "ARM 2, CAP 2, LID 1, PIN 6");
    let (report, flat) = imported(&server, "B", "&column[mounted]=Variant B", tables[3].1);
    assert_eq!((warnings(&report).get("maybe_not_mounted"), &*flat), (None, "1k 1"));
}

#[test]
fn following_the_hint_of_a_refusal_works() {
    let server = start();
    let tables = [
        "Thing,How many\nBOLT,4\nNUT,2\n",
        "PN,Wanted,Wanted\nBOLT,x,4\nNUT,y,2\n",
        "PN,Barcode,Quantity\nBOLT,4,\nNUT,2,\n",
        "PN,Long/QTY.,Short/QTY.\nBOLT,4,1\nNUT,2,3\n",
    ];
    for (at, table) in tables.into_iter().enumerate() {
        let remedy = hints(&server.import("product=X", table).expect(422)["detail"]);
        assert_eq!(imported(&server, &format!("T{at}"), &remedy, table).1, "BOLT 4, NUT 2", "{table}");
    }
}

#[test]
fn the_report_shows_the_first_rows_and_the_reason_for_each_column() {
    let rows: String = (1..=12).map(|at| format!("1.{at},P-{at},Pin,2\n")).collect();
    let table = format!("Seq,Our Part Number,Name,Qty\n1,HUB,Hub,3\n{rows}");
    let table = imported(&start(), "T", "", table).0["table"].take();
    assert_eq!(list(&table["first_rows"]).len(), 10);
    assert_eq!(
        table["first_rows"][1],
        json!({"row": 3, "parent": "HUB", "number": "P-1", "name": "Pin", "quantity": "2 ea", "designators": []})
    );
    for (field, words) in [("item", "1.2"), ("number", "words of its header"), ("quantity", "usual")] {
        assert!(text(&table["reasons"][field]).contains(words), "{}", table["reasons"]);
    }
}
