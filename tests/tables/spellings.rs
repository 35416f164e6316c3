//! Encodings, separators and numbers, and what is no table.

use super::*;

#[test]
fn a_table_saved_another_way_is_the_same() {
    let server = start();
    let plain = "Part Number,Qty,Unit\nGehäuse,1200,\nÖl,2.5,l\n";
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    let files = [
        plain.replace('\n', "\r").into_bytes(),
        format!("\u{feff}{}", plain.replace('\n', "\r\n")).into_bytes(),
        utf16(&format!("\u{feff}{}", plain.replace(',', "\t"))),
        encoding_rs::WINDOWS_1252
            .encode(&plain.replace(',', ";").replace("2.5", "2,5").replace("1200", "1.200"))
            .0
            .into(),
        format!("sep=|\n{}", plain.replace(',', " | ").replace("1200", "1\u{a0}200")).into_bytes(),
        plain.replace("1200", "1.2E+03").into_bytes(),
    ];
    for (at, file) in files.iter().enumerate() {
        assert_eq!(imported(&server, &format!("T{at}"), "", file).1, "Gehäuse 1200, Öl 2.5 l", "{at}");
    }
}

#[test]
fn a_doubtful_quantity_is_a_message_with_row_and_column() {
    let server = start();
    let table = "PN;Qty\nNUT;2\nBOLT;1,000\n";
    assert_eq!(refused(&server, table, "ambiguous"), json!([3, 2]));
    assert_eq!(imported(&server, "A", "&decimal=point", table).1, "BOLT 1000, NUT 2");
    assert_eq!(imported(&server, "B", "&decimal=comma", table).1, "BOLT 1, NUT 2");
    let (report, flat) = imported(&server, "C", "&on_invalid=skip", table);
    assert_eq!((skipped_rows(&report), &*flat), (json!([3]), "NUT 2"));
    for (cell, words) in [("10k", "not a number"), ("2-3", "not a number"), ("-1", "below zero"), ("", "blank")] {
        assert_eq!(refused(&server, &format!("PN,Qty\nNUT,2\nBOLT,{cell}\n"), words), json!([3, 2]));
    }
    assert_eq!(refused(&server, "PN,Qty\nA,2\n,5\nB,1\n", "no part number"), json!([3, 1]));
    assert_eq!(refused(&server, "PN,Qty\nOIL,2,5\n", "more cells"), json!([2, 3]));
    assert_eq!(refused(&server, "PN,Qty\n\"A,1\nB,2\n", "not closed"), json!([2, 1]));
    assert_eq!(refused(&server, "PN,Refs\nA,R1-R999999999\n", "more than 10000"), json!([2, 2]));
}

#[test]
fn what_is_no_table_is_named_as_such() {
    let server = start();
    server.import("product=T", b"\x89PNG\r\n\x1a\n\0\0\0\r").problem(422, "unknown_format", "binary");
    server.import("product=T", "Dear all,\nthe parts are late.\n").problem(422, "unknown_format", "Dear all");
    server.import("product=T", "PN,Qty\n").problem(422, "empty_table", "row 1");
    server.import("", "PN,Qty\nA,1\n").problem(422, "root_unnamed", "`product`");
    server.import("product=T", b"PN,Qty\n\xC3\x96l,1\nA\xFF,1\n").problem(422, "wrong_encoding", "Line 3");
    server.import("product=T&encoding=utf-8", b"PN,Qty\n\xD6l,1\n").problem(422, "wrong_encoding", "Line 2");
    server.import("product=T", format!("PN,Qty{}\nA,1", ",".repeat(2000))).expect(413);
}
