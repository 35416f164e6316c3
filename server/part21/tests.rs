use proptest::prelude::*;

use super::scanner::LOOK_AHEAD_BYTES;
use super::*;

const HEAD: &str = "ISO-10303-21;\nHEADER;\nFILE_SCHEMA(('Some_Schema { 1 2 }'));\nENDSEC;\n";

fn wrap(data: &[u8]) -> Vec<u8> {
    [HEAD.as_bytes(), b"DATA;\n", data, b"\nENDSEC;\nEND-ISO-10303-21;\n"].concat()
}

fn first_text(bytes: &[u8], encoding: Option<&str>) -> String {
    let file = File::index(bytes, encoding.and_then(Encoding::from_label)).unwrap();
    let Value::String(raw) = file.decode(0).unwrap()[0].values[0] else { panic!("not a string") };
    file.text(raw)
}

fn refusal(bytes: &[u8]) -> SyntaxError {
    match File::index(bytes, None) {
        Err(error) => error,
        Ok(file) => (0..file.instance_count()).find_map(|slot| file.decode(slot).err()).expect("a refusal"),
    }
}

#[test]
fn strings_decode() {
    for (raw, text) in [
        ("", ""),
        ("it''s", "it's"),
        ("''''", "''"),
        ("a;b=c /* d */ #1", "a;b=c /* d */ #1"),
        (r"a\\b", r"a\b"),
        (r"C:\parts\x", r"C:\parts\x"),
        (r"\X\E9\X\e9", "éé"),
        (r"\X2\03B103b2\X0\!", "αβ!"),
        (r"\X2\D83DDE00\X0\", "😀"),
        (r"\X4\0001F600\X0\", "😀"),
        (r"\S\D", "Ä"),
        (r"\PE\\S\0\PA\\S\0", "А°"),
        (r"\S\' 5", "§ 5"),
        (r"\S\'' 5", "§ 5"),
        (r"\PA\\S\' 5", "§ 5"),
        (r"\S\'", "§"),
        (r"\S\\", "Ü"),
        (r"\X2\03B\X0\", r"\X2\03B\X0\"),
        ("wrap\r\nped \\X2\\03\nB1\\X0\\", "wrapped α"),
        ("it'\n's", "it's"),
        ("Ωμέγα", "Ωμέγα"),
    ] {
        assert_eq!(first_text(&wrap(format!("#1=A('{raw}');").as_bytes()), None), text, "{raw}");
    }
}

#[test]
fn a_trail_byte_may_be_a_backslash() {
    assert_eq!(first_text(&wrap(b"#1=A('\x83\x5CX\\X\\E9\x95\x5C');"), Some("cp932")), "ソXé表");
    assert_eq!(first_text(&wrap(b"#1=A('\x83\x5C\x5Ca');"), Some("shift_jis")), "ソa");
    assert_eq!(first_text(&wrap(b"#1=A('\x83\n\x5C');"), Some("sjis")), "ソ");
}

#[test]
fn one_short_name_is_enough_to_tell_the_usual_code_pages() {
    for (encoding, names) in [
        (encoding_rs::WINDOWS_1251, "Болт ВАЛ БОЛТ Гайка Деталь1 ось Сборка Ротор"),
        (encoding_rs::GBK, "零件1 轴 盖 螺栓 装配体1 底座 齿轮 电机 螺母M5"),
        (encoding_rs::SHIFT_JIS, "部品1 ねじ 軸 ボルト 標準品"),
        (encoding_rs::WINDOWS_1252, "Größe Pièce1 PEÇA Ø12 90° Écrou JUNÇÃO Tête"),
    ] {
        for name in names.split(' ') {
            assert_eq!(first_text(&wrap(&encoding.encode(&format!("#1=A('{name}');")).0), None), name);
        }
    }
}

#[test]
fn values_of_every_kind_decode() {
    let bytes =
        wrap(b"#7 = /* ; ' */ a_b($,*,#1\n2,-1.5e\n+3,.t.,\"0F\",(),((1)),M(2.),@3,<a#b>);#12=(X(1)!MINE('x'));");
    let file = File::index(&bytes, None).unwrap();
    let number = |text: &str| Value::Number(text.to_owned().into());
    assert_eq!(file.types(), [vec!["A_B"], vec!["X", "!MINE"]]);
    assert_eq!(file.schema, "SOME_SCHEMA");
    assert_eq!(
        file.decode(0).unwrap()[0].values,
        [
            Value::Null,
            Value::Derived,
            Value::Reference(12),
            number("-1.5E+3"),
            Value::Enumeration("T".into()),
            Value::Binary(b"0F"),
            Value::List(vec![]),
            Value::List(vec![Value::List(vec![number("1")])]),
            Value::Typed("M".into(), Box::new(number("2."))),
            Value::External(b"@3"),
            Value::External(b"a#b"),
        ]
    );
    assert_eq!(file.decode(file.find(12).unwrap()).unwrap().len(), 2);
}

#[test]
fn sections_scopes_and_huge_numbers_are_indexed() {
    let text = format!(
        "{HEAD}ANCHOR;\n<a;'>=#1;\nENDSEC;\nREFERENCE;\n#9=<b.stp#c>;\nENDSEC;\nDATA('one',('S'));\n#1=A();\nENDSEC;\n\
         DATA;\n#18446744073709551615=&SCOPE #2=B(); ENDSCOPE /#2/ C(#2);\nENDSEC;\nEND-ISO-10303-21;\n\
         SIGNATURE\nMIIG+/==\nENDSEC;\n"
    );
    let file = File::index(text.as_bytes(), None).unwrap();
    assert_eq!([1, 2, u64::MAX, 9].map(|number| file.find(number)), [Some(0), Some(1), Some(2), None]);
    assert_eq!(file.notes.iter().map(|note| note.line).collect::<Vec<_>>(), [5, 8, 18]);
}

#[test]
fn marks_and_line_ends_change_nothing() {
    let text = String::from_utf8(wrap("#1=A('Größe');\n#2=A(;".as_bytes())).unwrap();
    let wide = |to_bytes: fn(u16) -> [u8; 2], text: &str| text.encode_utf16().flat_map(to_bytes).collect::<Vec<u8>>();
    for bytes in [
        format!("\u{feff}{text}").into_bytes(),
        text.replace('\n', "\r\n").into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        wide(u16::to_le_bytes, &format!("\u{feff}{text}")),
        wide(u16::to_be_bytes, &format!("\u{feff}{text}")),
        wide(u16::to_le_bytes, &text),
    ] {
        assert_eq!(first_text(&bytes, None), "Größe");
        let error = refusal(&bytes);
        assert_eq!((error.line, error.column, error.instance), (7, 6, Some(2)));
    }
}

#[test]
fn a_sloppy_header_entity_costs_only_itself() {
    let bytes = String::from_utf8(wrap(b"#1=A();")).unwrap().replace("HEADER;", "HEADER;FILE_NAME('Bob's part');");
    let file = File::index(bytes.as_bytes(), None).unwrap();
    assert_eq!((file.schema.as_str(), file.notes.len()), ("SOME_SCHEMA", 1));
}

#[test]
fn errors_give_the_place_and_the_cause() {
    let deep = format!("#1=A({}{});", "(".repeat(100), ")".repeat(100));
    for (data, place, cause) in [
        ("#1=A(1)\n#2=B();", (7, 1, Some(1)), "expected `;`"),
        ("#1=A('x,1);\n#2=B('y');", (6, 6, Some(1)), "not closed"),
        ("#1=A('it's');", (6, 6, Some(1)), "apostrophe"),
        ("#1=A(1,);", (6, 8, Some(1)), "expected a value"),
        ("#1=A('é',1.2.3);", (6, 10, Some(1)), "expected a number"),
        ("#1=(A()B(;", (6, 10, Some(1)), "expected `)`"),
        ("#1=A();\n#1=B();", (7, 1, Some(1)), "already defined on line 6"),
        ("#1=A(); /* open", (6, 9, None), "comment"),
        ("<<<<<<< HEAD\n#1=A();", (6, 1, None), "merge-conflict"),
        ("#1=A(1,\n=======\n2);", (7, 1, Some(1)), "merge-conflict"),
        ("#99999999999999999999=A();", (6, 1, None), "64 bits"),
        (deep.as_str(), (6, 70, Some(1)), "nested"),
    ] {
        let error = refusal(&wrap(data.as_bytes()));
        assert_eq!((error.line, error.column, error.instance), place, "{data}: {error}");
        assert!(error.message.contains(cause), "{data}: {error}");
    }
    assert!(refusal(b"number,quantity\n").message.contains("not a STEP"));
    assert!(refusal(&[wrap(b""), wrap(b"")].concat()).message.contains("second file"));
}

#[test]
fn a_file_cut_anywhere_is_refused_as_cut_short() {
    let bytes = wrap(b"#1=A('x',(#2,1.5),.T.);/* c */#2=(B()C(\"0\"));");
    for length in 0..bytes.len() - 1 {
        let error = File::index(&bytes[..length], None).err().expect("a refusal");
        let is_between_markers = ("ISO-10303-21;".len()..bytes.len() - ";\n".len()).contains(&length);
        assert_eq!(error.message.contains("cut short"), is_between_markers, "{length}: {error}");
    }
    assert!(!refusal(&wrap(b"#1=A('x);")).message.contains("cut short"));
}

/// Instances, things that look like them from the middle of a file, and a few faults.
fn statement() -> impl Strategy<Value = &'static str> {
    let sound = prop::sample::select(vec![
        "#1=A(1);",
        "\n#2 = b('é',#1) ;\r\n",
        "#3=(A()B('x'));",
        "#4=(C());",
        "#5=C('; #6=D(1); #7=D('');#8=D(',2);",
        "/* ;#9=E('ö'); #10=E( */",
        "#11=F(/* ; */1/* ' */,/**/2);",
        "#12=&SCOPE #13=G();#14=G(); ENDSCOPE /#13/ H();",
        "#1\n5=I\nJ();",
        "ENDSEC;ANCHOR;#16=K();#17=K();ENDSEC;DATA;",
    ]);
    let broken = prop::sample::select(vec!["#1=A(1)", "#1=A('x);", "/* ", "#1 A();", "#PI=A();", "ENDSCOPE A();", ";"]);
    prop_oneof![60 => sound, 1 => broken]
}

#[test]
fn every_piece_of_a_plain_file_is_scanned_ahead() {
    let data: String = (1..=100).map(|number| format!("#{number}=A('x');\n")).collect();
    let counts: Vec<_> =
        pieces::scan(data.as_bytes(), 0, 4).iter().map(|piece| piece.scanner.found.entries.len()).collect();
    assert_eq!((counts.len(), counts.iter().sum::<usize>()), (4, 100));
}

#[test]
fn a_comment_counts_at_any_distance() {
    for padding in LOOK_AHEAD_BYTES - HEAD.len() - 10..LOOK_AHEAD_BYTES {
        let bytes = wrap(format!("{}#1=A(/*;*/1);#2=B();", " ".repeat(padding)).as_bytes());
        assert_eq!(File::index(&bytes, None).unwrap().instance_count(), 2);
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(21), failure_persistence: None, ..Default::default() })]

    #[test]
    fn a_scan_in_pieces_finds_what_one_pass_does(statements in prop::collection::vec(statement(), 0..40)) {
        let bytes = wrap(statements.concat().as_bytes());
        let whole = index::scan(&bytes, 1);
        for count in [2, 3, 7, 16] {
            prop_assert_eq!(&index::scan(&bytes, count), &whole);
        }
    }

    #[test]
    fn written_text_reads_back(text in r"(\\|'|S|X|X2|X0|PA|\*/|, |\)|\n|.){0,12}") {
        let mut bytes = Vec::new();
        let header = Header { description: &text, name: &text, time_stamp: "", system: "", schemas: &["S"] };
        let mut writer = Writer::start(&mut bytes, &header);
        writer.comment(&text);
        writer.simple("A", &[text.as_str().into(), Argument::Integer(1)]);
        writer.finish().unwrap();
        prop_assert!(bytes.is_ascii());
        prop_assert_eq!(first_text(&bytes, None), text);
    }
}
