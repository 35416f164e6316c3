//! Rows that are no parts, parts that take several rows, and parts that are not mounted.

use super::*;

#[test]
fn sums_and_footers_are_no_parts() {
    assert_read(&[
        ("Item,Reference,Part\n1,D1,red\n1,D2,red\n2,D3,green\n,,3\n", "green 1, red 2"),
        ("#,Part Number,Remark,Quantity\n1,HUB,,1\n2,RIM,,2\nChecked,,Total,3\n", "HUB 1, RIM 2"),
        ("Refs,Qty,Part No.\nU1,1,MCU\n\"R1, R2\",2,RES\nBoard,3,\n\n,1,CASE\n", "CASE 1, MCU 1, RES 2"),
        ("Part Number,Qty\n-----,---\nHUB,2\n", "HUB 2"),
    ]);
}

#[test]
fn a_part_may_take_several_rows() {
    assert_read(&[
        ("Reference\tValue\tMPN\n________\n\nC1,C2,\t1u\tCAP\nC3\nR1\t1k\tRES\n", "CAP 3, RES 1"),
        ("Level,Part Number,Qty,MPN\n1,PCB,3,\n2,LED,2,L-ONE\n,,,L-TWO\n", "LED 6, PCB 3"),
        ("Item,Part Number,Designator,Qty,MPN\n1,LED,\"D1,D2\",2,L-ONE\n1,LED,\"D1,D2\",2,L-TWO\n", "LED 2"),
        ("Item,Part Number,Designator,Qty,MPN\n1,LED,D1,1,L-ONE\n2,LED,D2,1,L-TWO\n", "LED 2"),
    ]);
}

#[test]
fn a_part_that_is_not_mounted_is_left_out_however_that_is_said() {
    assert_read(&[
        ("Reference,MPN,Qty,Assembled\nD1,LED,1,yes\nD2,LED,1,no\n", "LED 1"),
        ("part_number,quantity,do_not_load\nLED,2,False\nFET,1,True\n", "LED 2"),
        ("Designator,Qty,MPN,DNP\n\"D1,D2,D3\",3,LED,D2\nJ1,1,PLUG,J1\n", "LED 2"),
        ("Designator,Type,Value,Qty\nD1,Lamp,LED,1\nTP1,Test point (DNP),,1\n", "LED 1"),
        ("Designator,MPN,Qty,Group\nD1,LED,1,\nQ1,FET,1,Do not populate\n", "LED 1"),
    ]);
}

#[test]
fn the_layouts_of_erp_systems_keep_their_hierarchy() {
    let odoo = "product_tmpl_id,product_qty,bom_line_ids/product_id,bom_line_ids/product_qty\n";
    assert_read(&[
        (&format!("{odoo}T0,1,Leg,4\n,,Top,1\nLeg,2,Tube,2\n,,Foot,4\n"), "Foot 8, Leg 4, Top 1, Tube 4"),
        ("id,bom_id/id,product_id/id,product_qty\nl1,T1,leg,3\nl2,T1,leg,1\n", "leg 4"),
        ("ID,Item,Quantity,Item Code (Items),Qty (Items)\nB-1,T2,1,LEG,4\n,,,TOP,1\n", "LEG 4, TOP 1"),
        ("ID;Artikel;Menge;Artikel-Code (Artikel);Menge (Artikel)\nB-1;T3;1;BEIN;4\n;;;PLATTE;1\n", "BEIN 4, PLATTE 1"),
        ("Level,Part Number,,Quantity\n1,LEG,,4\n2,,FOOT,2\n1,TOP,,1\n", "FOOT 8, LEG 4, TOP 1"),
        ("Part Number,,Quantity\nLEG,,4\n,FOOT,2\nTOP,,1\n", "FOOT 8, LEG 4, TOP 1"),
    ]);
}

#[test]
fn the_parent_column_decides_where_the_rows_are_sorted_by_level() {
    let server = start();
    let table = "Level,Parent,Part Number,Qty\n0,,T,1\n1,T,LEG,4\n1,T,TOP,1\n2,LEG,FOOT,2\n";
    let (report, flat) = imported(&server, "T", "", table);
    assert_eq!((warnings(&report)["parent_decides"], &*flat), (1, "FOOT 8, LEG 4, TOP 1"));
    let (report, _) = imported(&server, "U", "", "Level,Parent,Part Number,Qty\n1,U,LEG,4\n2,LEG,FOOT,2\n");
    assert_eq!((text(&report["table"]["layout"]), warnings(&report).len()), ("level", 0));
}
