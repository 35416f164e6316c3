//! Files as CAD systems really write them.

use crate::support::step::{file, nauo, part};
use crate::support::*;

/// TOP, with one usage of each of the parts that are numbered `#20`, `#30` and on.
fn assembly(parts: &[String]) -> String {
    let usages = (0..parts.len() as u64).map(|n| nauo(500 + n, &n.to_string(), 10, 20 + 10 * n));
    file(&[part(10, "TOP", "", "A"), parts.concat(), usages.collect()].concat())
}

#[test]
fn parts_that_share_an_id_stay_apart() {
    let server = start();
    let repeats = assembly(&[
        part(20, "X", "", ""),
        part(30, "X", "", ""),
        part(40, "X (2)", "", "A"),
        part(50, "Y", "", "A"),
        part(60, "Y", "", "B"),
        part(70, "Y", "", "A"),
    ]);
    server.import("strict=true", &repeats).breaks("product.UR1");
    let report = server.import("", &repeats).expect(201);
    assert_eq!(warnings(&report), [("blank_revision", 2), ("repeated_product_id", 2)].into());
    assert_eq!(server.flat("product=TOP"), "X (2) 1, X (3) 1, X 1, Y (2) 1, Y 1, Y 1");
    assert_eq!(
        (&report["read"]["products"], &report["created"]["products"], &report["created"]["versions"]),
        (&json!(7), &json!(6), &json!(7))
    );
    assert_eq!(server.import("", &repeats).expect(201)["created"]["versions"], 0);
}

#[test]
fn blanks_get_stand_ins() {
    let server = start();
    let blanks = assembly(&[
        part(20, " ", "Named", "A"),
        part(30, "", "", "A"),
        part(40, "/NULL", " ", "B").replace("'design',''", "$,$"),
    ]);
    let report = server.import("filename=parts/Gear box.stp", blanks.replace("#20,$", "#20,' '")).expect(201);
    assert_eq!(warnings(&report), [("blank_product_id", 3), ("blank_view", 1), ("repeated_product_id", 1)].into());
    assert_eq!(server.flat("product=TOP"), "Gear box (2) 1, Gear box 1, Named 1");
    assert_eq!(column(&server.items("/usages").into(), "reference_designator"), json!([null, null, null]));
}

#[test]
fn repeated_usages_and_views_are_numbered_and_never_dropped() {
    let server = start();
    let more = "#30=PRODUCT_DEFINITION('design','',#21,#3);\n".to_owned()
        + &nauo(40, "1", 10, 20)
        + &nauo(41, "1", 10, 20)
        + &nauo(42, "1", 10, 30);
    let repeats = file(&[part(10, "TOP", "", "A"), part(20, "PIN", "", "A"), more].concat());
    let refused = server.import("strict=true", &repeats);
    assert_eq!(
        (&refused.breaks("product_definition_usage.UR1")["instance"], &refused.breaks("tenon.view_unique")["instance"]),
        (&json!(41), &json!(30))
    );
    server.import("", &repeats).expect(201);
    assert_eq!(server.flat("product=TOP"), "PIN 1, PIN 2");
    assert_eq!(column(&server.items("/definitions").into(), "view"), json!(["design", "design", "design (2)"]));
}

#[test]
fn short_names_subtypes_and_unknown_schemas_are_read() {
    let server = start();
    let data = "#50=NAUO('1','','',#12,#22,$);#51=nauo('2','','',#12,#23,$);#52=NAUO('3','','',#12,#24,$);
        #53=NEXT_ASSEMBLY_USAGE_OCCURRENCE_RELATIONSHIP('4','',$,#12,#25,'U1','',$,#25,*);
        #9=PART_TEMPLATE_DEFINITION('an aspect in the first edition','',#25,.F.);#10=PRDCT('TOP','',$,(#2));#11=PDFWSS('A',$,#10,.BOUGHT.);#12=PRDDFN('design',$,#11,#3);
        #20=PRODUCT('P','',$,(#2));#21=PRDFFR('A',$,#20);#22=PDWAD('a',$,#21,#3,());
        #23=ITEM_RESTRICTED_REQUIREMENT('other attributes',$,'b',$,#21,#3);#24=!VENDOR_VIEW('c',$,#21,#3,42);
        #25=(PHYSICAL_UNIT()PRODUCT_DEFINITION('d',$,#21,#3)PRODUCT_DEFINITION_SHAPE()PROPERTY_DEFINITION('',$,*));";
    let report = server.import("", file(data).replace("AUTOMOTIVE_DESIGN", "ccdclg")).expect(201);
    assert_eq!(
        (&report["schema"], warnings(&report)),
        (&json!("CCDCLG"), [("unknown_definition_entity", 1), ("occurrence_dropped", 1), ("empty_set", 1)].into())
    );
    assert_eq!(column(&server.lines("/bom?product=TOP").into(), "view"), json!(["a", "b", "c", "d"]));
    assert_eq!(server.items("/versions")[0]["make_or_buy"], "bought");
}

#[test]
fn undeclared_code_pages_are_detected() {
    let server = start();
    for (encoding, reported, names) in [
        (encoding_rs::WINDOWS_1251, "cp1251", ["Корпус", "Винт М4", "Шайба"]),
        (encoding_rs::GBK, "gbk", ["螺栓", "外壳", "垫圈"]),
        (encoding_rs::GBK, "gbk", ["電機", "底座", "運動部件診斷"]),
        (encoding_rs::SHIFT_JIS, "cp932", ["ソケット", "表", "ねじ"]),
        (encoding_rs::WINDOWS_1252, "cp1252", ["Gehäuse", "Écrou", "Ø 12"]),
        (encoding_rs::UTF_8, "utf-8", ["Корпус", "螺栓", "Ø"]),
    ] {
        let parts: Vec<_> = names
            .iter()
            .zip([20, 30, 40])
            .map(|(name, at)| part(at, name, &format!("{name}\\X2\\03B1\\X0\\"), "A"))
            .collect();
        let namespace = encoded(names[0]) + reported;
        let report = server.import(&format!("namespace={namespace}"), encoding.encode(&assembly(&parts)).0).expect(201);
        let lines = server.lines(&format!("/bom?product=TOP&namespace={namespace}")).into();
        assert_eq!((column(&lines, "number"), &report["encoding"]), (json!(names), &json!(reported)));
        assert_eq!(column(&lines, "name"), json!(names.map(|name| format!("{name}α"))));
    }
    server.import("encoding=koi8-r", encoding_rs::KOI8_R.encode(&assembly(&[part(20, "Ось", "", "A")])).0).expect(201);
    assert_eq!(server.flat("product=TOP"), "Ось 1");
}

#[test]
fn units_come_through_by_name_or_by_factor() {
    let server = start();
    let units = "#60=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.CENTI.,.METRE.));#61=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(2.54),#60);
        #62=(CONVERSION_BASED_UNIT('INCH',#61)LENGTH_UNIT()NAMED_UNIT($));#63=NAMED_UNIT($);#64=MEASURE_WITH_UNIT(COUNT_MEASURE(12.),#63);
        #65=CONVERSION_BASED_UNIT($,'dozen',#64);#66=(MASS_UNIT()NAMED_UNIT(*)SI_UNIT(.MEGA.,.GRAM.));
        #67=DERIVED_UNIT((#68));#68=DERIVED_UNIT_ELEMENT(#60,2.);";
    let usage = |(unit, n): (u64, u64)| {
        format!("#{}=MEASURE_WITH_UNIT(X(2.),#{unit});#{}=QACU('{n}','',$,#10,#20,$,#{0});", 70 + n, 80 + n)
    };
    let usages: String = [62, 65, 66, 67].into_iter().zip(0..).map(usage).collect();
    server
        .import("", file(&[part(10, "TOP", "", "A"), part(20, "P", "", "A"), units.to_owned(), usages].concat()))
        .expect(201);
    assert_eq!(server.flat("product=TOP"), "P 2 cm2, P 2 in, P 2000000 g, P 24");
}

#[test]
fn text_that_cannot_be_stored_is_refused_with_its_place() {
    let server = start();
    for name in ["a\\X\\00b".to_owned(), "x".repeat(301)] {
        assert_eq!(server.import("", assembly(&[part(20, &name, "", "A")])).breaks("tenon.value")["instance"], 22);
    }
    server.import("", assembly(&[part(20, "tab\\X\\09 \\\\N ''q''\\X\\0A.", "", "A")])).expect(201);
    assert_eq!(server.flat("product=TOP"), "tab\t \\N 'q'\n. 1");
}

#[test]
fn a_printers_line_and_page_breaks_are_no_part_of_a_string() {
    let server = start();
    server.import("", step::file(r"#9=PRODUCT('A','hex \N\nut\F\ C:\\N\\x','',(#2));")).expect(201);
    assert_eq!(server.items("/products")[0]["name"], r"hex nut C:\N\x");
}
