//! How files get in: wrappers, dry runs, the background, refusals and the source.

use std::io::{Read, Write};

use crate::support::records::Set;
use crate::support::step::{HEAD_LINES, file, nauo, part};
use crate::support::*;

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn wheel() -> String {
    Set::of_parts("WHEEL SPOKE").tree("WHEEL>SPOKE 32").to_step()
}

pub fn assert_empty(server: &Server) {
    for table in ["products", "usages", "changes", "sources", "import_files"] {
        assert_eq!(server.database().sql(&format!("SELECT count(*)::text FROM {table}")), ["0"], "{table}");
    }
}

#[test]
fn the_report_says_what_happened_and_the_source_comes_back() {
    let server = start();
    let sent = gzip(wheel().replace("ENDSEC;\nEND", "#90=APPROVAL($,'');#91=!OURS();\nENDSEC;\nEND").as_bytes());
    let reply = server.import("filename=wheel.stp.gz", &sent);
    let report = reply.expect(201);
    assert_eq!((reply.header("location"), reply.change()), ("/api/v1/imports/1", 1));
    assert_eq!([&report["status"], &report["schema"], &report["encoding"]], ["done", "AUTOMOTIVE_DESIGN", "ascii"]);
    assert_eq!(report["created"], json!({"products": 2, "versions": 2, "definitions": 2, "usages": 1}));
    assert_eq!(report["read"]["instances"], 14);
    assert_eq!(
        report["roots"],
        json!([{"definition_id": 1, "number": "WHEEL", "name": "", "revision": "A", "view": "design"}])
    );
    assert_eq!(report["not_interpreted"], json!({"APPROVAL": 1, "!OURS": 1}));
    assert_eq!(server.get("/imports/1").ok()["roots"], report["roots"]);
    assert_eq!(server.get("/imports/1/source").bytes, sent);
    assert_eq!(server.flat("product=WHEEL"), "SPOKE 32");
    server.get("/imports/2").problem(404, "not_found", "import 2");
}

#[test]
fn a_large_source_is_kept_compressed_and_whole() {
    let server = start();
    let sent = wheel().replace("DATA;", &format!("DATA;/*{}*/", "padding é ".repeat(900_000)));
    server.import("", &sent).expect(201);
    assert_eq!(server.get("/imports/1/source").bytes, sent.as_bytes());
    assert_eq!(server.database().sql("SELECT (sum(length(bytes)) < 100000)::text FROM source_chunks"), ["true"]);
}

#[test]
fn a_file_is_known_as_step_with_a_line_break_in_its_first_marker() {
    let (server, one_line) = (start(), wheel().replace('\n', ""));
    for width in [1, 4, 10] {
        let lines: Vec<_> = one_line.as_bytes().chunks(width).collect();
        server.import(&format!("namespace=n{width}"), lines.join(&b"\r\n"[..])).expect(201);
        assert_eq!(server.flat(&format!("product=WHEEL&namespace=n{width}")), "SPOKE 32");
    }
}

#[test]
fn several_files_are_one_transaction() {
    let server = start();
    let (wheel, bike) = (wheel(), Set::of_parts("BIKE WHEEL").tree("BIKE>WHEEL 2").to_step());
    let refused = server.import_several("", &[("wheel.stp", wheel.as_bytes()), ("bad.stp", &bike.as_bytes()[..300])]);
    assert_eq!(refused.problem(422, "syntax_error", "bad.stp, line")["file"], "bad.stp");
    assert_empty(&server);

    let report =
        server.import_several("", &[("wheel.stp", wheel.as_bytes()), ("bike.stp", &gzip(bike.as_bytes()))]).expect(201);
    assert_eq!(column(&report["roots"], "number"), json!(["BIKE"]));
    assert_eq!(server.leaves("product=BIKE"), "SPOKE 64");
    assert_eq!(server.get("/imports/1/source?file=wheel.stp").text(), wheel);
    let both = server.get("/imports/1/source").bytes;
    let mut unpacked = String::new();
    zip::ZipArchive::new(std::io::Cursor::new(&both))
        .unwrap()
        .by_name("wheel.stp")
        .unwrap()
        .read_to_string(&mut unpacked)
        .unwrap();
    assert_eq!(unpacked, wheel);
    assert_eq!(server.import("namespace=zipped", both).expect(201)["created"]["usages"], 2);
}

#[test]
fn names_in_a_zip_without_the_flag_for_utf8_are_decoded() {
    let reference = "#30=DOCUMENT_TYPE('');#31=DOCUMENT_FILE('Gehäuse.stp','','',#30,'',$);\
        #32=APPLIED_DOCUMENT_REFERENCE(#31,'',(#20));";
    let top = file(&[&part(10, "TOP", "", "A"), &part(20, "BOX", "", "A"), &nauo(40, "1", 10, 20), reference].concat());
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, text) in [("top.stp", top), ("Geh_use.stp", wheel())] {
        archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    let mut bytes = archive.finish().unwrap().into_inner();
    for at in memchr::memmem::find_iter(&bytes.clone(), b"Geh_use") {
        bytes[at + 3] = 0x84;
    }
    let server = start();
    assert!(!warnings(&server.import("", bytes).expect(201)).contains_key("missing_file"));
    assert_eq!(server.leaves("product=TOP"), "SPOKE 32");
}

#[test]
fn a_dry_run_and_a_refused_file_leave_nothing() {
    let server = start();
    let report = server.import("dry_run=true", wheel()).ok();
    assert_eq!(
        (&report["created"]["usages"], &report["id"], &report["roots"][0]["definition_id"]),
        (&json!(1), &Value::Null, &Value::Null)
    );

    let problem =
        server.import("", wheel().replace("FORMATION('A',$", "FORMATION('A' $")).problem(422, "syntax_error", "");
    assert_eq!([&problem["line"], &problem["column"], &problem["instance"]], [HEAD_LINES + 2, 34, 11]);
    server.import("", "").problem(422, "syntax_error", "empty");
    server.import("", &gzip(wheel().as_bytes())[..100]).problem(422, "damaged_archive", "unpacked");
    server.import("", (0..5).fold(wheel().into_bytes(), |bytes, _| gzip(&bytes))).problem(413, "too_large", "nested");
    server.import("encoding=klingon", wheel()).problem(400, "invalid_parameter", "klingon");
    assert_empty(&server);
    assert!(server.items("/imports").is_empty());
}

#[test]
fn a_file_that_is_scanned_in_pieces_is_read_whole_and_its_first_fault_named() {
    let server = start();
    let usage = |position: u64| nauo(100 + position, &position.to_string(), 10, 20);
    let padding = |position: u64| {
        format!("#{}=REMARK('{}');\n", 5000 + position, "; #7=PRODUCT(".repeat(position as usize % 9 * 50))
    };
    let data: String = (0..1000).map(|position| usage(position) + &padding(position)).collect();
    let sound = file(&(part(10, "TOP", "", "A") + &part(20, "BOLT", "", "A") + &data));
    assert!(sound.len() > 2 << 20);

    let without_end = |text: &str, position| text.replace(&usage(position), &usage(position).replace(");", ")"));
    let late = without_end(&sound, 900);
    for (text, position) in [(&late, 900), (&without_end(&late, 100), 100)] {
        let problem = server.import("", text).problem(422, "syntax_error", "`;`");
        assert_eq!([&problem["line"], &problem["instance"]], [HEAD_LINES + 4 + 2 * position, 100 + position]);
    }
    let report = server.import("", sound).expect(201);
    assert_eq!([&report["created"]["usages"], &report["not_interpreted"]["REMARK"]], [1000, 1000]);
}

#[test]
fn every_violation_is_reported_with_its_line_or_skipped() {
    let server = start();
    let usages = [
        nauo(40, "1", 10, 20),
        nauo(41, "2", 20, 10),
        nauo(42, "3", 10, 99),
        nauo(43, "4", 10, 30).replace("#30", "$"),
        nauo(44, "5", 20, 30),
    ];
    let substitute = "#45=ASSEMBLY_COMPONENT_USAGE_SUBSTITUTE('',$,#40,#42);";
    let broken = file(
        &[
            part(10, "A", "", "1"),
            part(20, "B", "", "1"),
            part(30, "C", "", "1"),
            usages.concat(),
            substitute.to_owned(),
        ]
        .concat(),
    );
    let problem = server.import("", &broken).problem(422, "rule_violation", "A > B > A");
    assert_eq!(
        column(&problem["violations"], "rule"),
        json!(["product_definition_usage.WR1", "tenon.reference", "tenon.reference"])
    );
    assert_eq!(column(&problem["violations"], "instance"), json!([41, 42, 43]));
    assert_eq!(problem["violations"][0]["line"], HEAD_LINES + 5);
    assert_empty(&server);

    let report = server.import("on_invalid=skip", &broken).expect(201);
    assert_eq!((column(&report["skipped"], "instance"), warnings(&report)["skipped"]), (json!([41, 42, 43, 45]), 4));
    assert_eq!(server.flat("product=A"), "B 1, C 1");
}

#[test]
fn a_background_import_ends_with_its_report_or_its_problem() {
    let server = start();
    let (background, other) = (server.with("prefer", "respond-async"), server.twin());
    let failed = other.finished(&background.import("", wheel().replace("(32)", "(0)")));
    assert_eq!(
        [&failed["status"], &failed["problem"]["violations"][0]["rule"]],
        ["failed", "quantified_assembly_component_usage.WR1"]
    );
    assert_eq!(other.finished(&background.import("dry_run=true", wheel()))["created"]["products"], 2);
    assert_empty(&server);

    let keyed = background.with("idempotency-key", "once");
    let accepted = keyed.import("", step::ladder(3000, 1));
    assert_eq!(accepted.expect(202)["status"], "running");
    assert_eq!(keyed.import("", step::ladder(3000, 1)).header("location"), accepted.header("location"));
    let done = other.finished(&accepted);
    assert_eq!(
        (&done["status"], &done["created"]["usages"], &done["change"]),
        (&json!("done"), &json!(3000), &json!(1))
    );
}

#[test]
fn check_gives_the_same_verdict_with_no_database() {
    let folder = tempfile::tempdir().unwrap();
    let check = |content: &str, flags: &[&str]| {
        std::fs::write(folder.path().join("w.stp"), content).unwrap();
        let output = command().arg("check").arg(folder.path().join("w.stp")).args(flags).output().unwrap();
        (output.status.code().unwrap(), String::from_utf8(output.stdout).unwrap())
    };
    let (status, report) = check(&wheel(), &["--json"]);
    let report: Value = serde_json::from_str(&report).unwrap();
    assert_eq!((status, &report["read"]["usages"], &report["roots"][0]["number"]), (0, &json!(1), &json!("WHEEL")));
    assert!(check(&wheel(), &[]).1.contains("Root:     WHEEL revision A"));
    let (status, message) = check(&wheel().replace("(32)", "(-1)"), &[]);
    assert!(
        status == 1 && message.starts_with("w.stp:17: ") && message.contains("quantified_assembly_component_usage.WR1"),
        "{message}"
    );
    assert_eq!(command().args(["check", "no such file"]).output().unwrap().status.code(), Some(2));
}

#[test]
fn skipping_a_base_takes_its_substitute_and_skipping_a_limit_is_announced() {
    let server = start();
    let set = Set::of_parts("T X Y Z").tree("T>X 0, T>Y, T>Z").substitute("s", "T>X", "T>Y", None);
    let file = set.effectivity("e", "T>Z", None, json!({"dates": {"end": "2025-13-01"}})).to_step();
    assert!(warnings(&server.import("on_invalid=skip", file).expect(201)).contains_key("limit_skipped"));
    assert_eq!(server.flat("product=T"), "Z 1");
}
