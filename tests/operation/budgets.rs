//! Memory, disk, and inputs whose cost grew faster than their size.

use super::{metric, sent};
use crate::support::records::Set;
use crate::support::*;

/// Small once packed, and 32 bytes a member once read.
fn long_list(members: usize) -> String {
    step::file(&format!("#99=PRODUCT('x','x','',({}#2));", "#2,".repeat(members)))
}

#[test]
fn a_request_past_its_own_budget_or_the_shared_one_is_refused_and_the_server_goes_on() {
    let database = Database::create();
    let (own, shared) = (["--request-memory", "16MiB"], ["--request-memory", "1GiB", "--max-memory", "16MiB"]);
    for (settings, status, code) in [(&own[..], 413, "too_large"), (&shared[..], 503, "busy")] {
        let server = database.serve(settings);
        server.import("", long_list(1_000_000)).problem(status, code, "memory");
        let background = server.with("prefer", "respond-async").import("", long_list(1_000_000));
        assert_eq!(server.finished(&background)["problem"]["code"], code);
        server.import("dry_run=true", long_list(1000)).ok();
        eventually(|| metric(&server, "request_bytes") < 1 << 20);
    }
}

#[test]
fn an_answer_may_be_longer_than_the_budget_and_a_page_or_a_batch_may_not() {
    let server = Database::create().serve(&["--request-memory", "8MiB"]);
    server.import("", step::ladder(16, 2)).expect(201);
    assert!(server.get("/bom?product=L0&shape=occurrences&format=csv").bytes.len() > 16 << 20);

    let roomy = server.twin();
    let properties: serde_json::Map<_, _> = (0..100).map(|at| (format!("p{at}"), "x".repeat(60_000).into())).collect();
    (1..=5).for_each(|id| _ = roomy.patch(&format!("/definitions/{id}"), json!({"properties": properties})).ok());
    server.get("/definitions").problem(413, "too_large", "8 MiB");
    let reads = vec![json!({"method": "GET", "path": "/definitions/1"}); 1000];
    roomy.post("/batch", json!({"operations": reads})).problem(413, "too_large", "64 MiB");
}

#[test]
fn an_export_and_the_stored_side_of_an_upload_take_far_less_memory_than_their_records() {
    // As records, these usages take over 20 MiB.
    let (roomy, file) = (start(), step::ladder(600, 100));
    roomy.import("", &file).expect(201);
    let export = roomy.database().serve(&["--request-memory", "12MiB"]).get("/export?product=L0").text();
    assert_eq!(export.matches("NEXT_ASSEMBLY_USAGE_OCCURRENCE").count(), 60_000);
    let again = roomy.database().serve(&["--request-memory", "44MiB"]).import("", &file).expect(201);
    assert!(crate::reimports::created_nothing(&again));
}

#[test]
fn reading_a_file_stops_when_its_client_leaves() {
    let server = start();
    let file = long_list(20_000_000);
    let client = sent(
        &server,
        &format!("POST /api/v1/imports HTTP/1.1\r\nhost: localhost\r\ncontent-length: {}\r\n\r\n{file}", file.len()),
    );
    eventually(|| metric(&server, "request_bytes") > 4 << 20);
    drop(client);
    // Read to its end, the list would take a gigabyte.
    eventually(|| {
        assert!(metric(&server, "request_bytes") < 500 << 20);
        metric(&server, "imports_running") == 0
    });
}

#[test]
fn a_full_temporary_disk_is_a_507() {
    let (folder, database) = (tempfile::tempdir().unwrap(), Database::create());
    let with_small_disk = |words: &[&str]| {
        // Root needs no user namespace, and in one could not reach the database's socket.
        let mut command = process::clean(std::process::Command::new("unshare"));
        command.arg(if nix::unistd::Uid::effective().is_root() { "-m" } else { "-rm" });
        command.args(["sh", "-c", r#"mount -t tmpfs -o size=1m tmpfs "$TMPDIR" && exec "$@""#, "sh"]).args(words);
        command.env("TMPDIR", folder.path()).env("DATABASE_URL", &*database.url);
        command
    };
    if !with_small_disk(&["true"]).status().is_ok_and(|status| status.success()) {
        return eprintln!("a full disk was skipped: no file system can be mounted here");
    }
    let server = Server::spawn(&mut with_small_disk(&[process::TENON, "serve"]));
    server.import("", step::ladder(2, 2)).expect(201);
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    std::io::Write::write_all(&mut packed, &vec![b' '; 2 << 20]).unwrap();
    server.import("", packed.finish().unwrap()).problem(507, "disk_full", "temporary disk");
    server.get("/bom?product=L0&format=xlsx").problem(507, "disk_full", "temporary disk");
    assert_eq!(server.leaves("product=L0"), "L2 4");
}

#[test]
fn a_chain_with_shortcuts_is_cut_at_any_depth() {
    let server = Database::create().serve(&["--request-memory", "32MiB"]);
    let chain = (0..3000).map(|at| format!("C{at},C{},1\n", at + 1)).chain((2..3000).map(|at| format!("C0,C{at},1\n")));
    server.import("", format!("Parent,Child,Qty\n{}", chain.collect::<String>())).expect(201);
    let answer = server.get("/bom?product=C0&shape=flat&depth=1500&q=C2999").ok();
    // C1 to C2999 each have a path of every length up to their number, and C3000 one less.
    let paths = (1..3000).map(|at: u64| at.min(1500)).sum::<u64>() + 1499;
    assert_eq!(
        (summarise(list(&answer["lines"])), &answer["summary"]["occurrences"]),
        ("C2999 1500".to_owned(), &json!(paths))
    );
}

#[test]
fn many_effectivities_on_one_position_are_audited() {
    let server = start();
    let mut set = Set::of_parts("TOP A B").concept("C", "", &[]).item("I", "C", "");
    set = set.add("design", "configuration-designs", json!({"configuration_item_id": "$I", "definition_id": "$TOP"}));
    for (part, year) in [("A", 2000), ("B", 3000)] {
        set = set.usage(&format!("u{part}"), &format!("TOP>{part}"), json!({"reference_designator": "U1"}));
        for at in 0..120 {
            let serials = json!({"serials": {"start": format!("{}", at * 10), "end": format!("{}", at * 10 + 5)}});
            let dates =
                json!({"dates": {"start": format!("{}-01-01", year + at), "end": format!("{}-06-01", year + at)}});
            set = set.effectivity(&format!("s{part}{at}"), &format!("u{part}"), Some("design"), serials);
            set = set.effectivity(&format!("d{part}{at}"), &format!("u{part}"), None, dates);
        }
    }
    let ids = set.store(&server);
    let overlaps =
        || server.get("/audit?product=TOP&limit=1").ok()["summary"]["effectivity_overlap"].as_u64().unwrap_or(0);
    assert_eq!(overlaps(), 0);
    server.create(
        "/effectivities",
        json!({"usage_id": ids.of("uB"), "dates": {"start": "2119-06-01", "end": "2119-06-01"}}),
    );
    assert_eq!(overlaps(), 1);
}

#[test]
fn a_part_in_too_many_units_has_no_total() {
    let server = start();
    let unit = |at: usize| format!("u{}{}", char::from(b'a' + (at / 26) as u8), char::from(b'a' + (at % 26) as u8));
    let table = |count: usize| {
        format!("PN,Qty,Unit\n{}", (0..count).map(|at| format!("P,1,{}\n", unit(at)).repeat(2)).collect::<String>())
    };
    server.import("product=MOST", table(200)).expect(201);
    let lines = server.lines("/bom?product=MOST");
    assert!(lines.len() == 200 && lines.iter().all(|line| line["quantity"]["value"] == "2"));
    server.import("product=MORE", table(201)).expect(201);
    server.get("/bom?product=MORE").problem(422, "overflow", "200 units");
}

#[test]
fn many_files_with_one_top_each_get_their_version_and_are_known_again() {
    let server = start();
    for (namespace, revision, last) in [("stated", "A", "A.30"), ("unstated", "", "30")] {
        let one = |at: usize| {
            let parts = step::part(10, "TOP", "", revision) + &step::part(20, &format!("P{at}"), "", "A");
            (format!("{at}.stp"), step::file(&(parts + &step::nauo(30, "1", 10, 20))))
        };
        let files: Vec<_> = (1..=30).chain([29]).map(one).collect();
        let files: Vec<_> = files.iter().map(|(name, content)| (&**name, content.as_bytes())).collect();
        let upload = || {
            server.import_several(&format!("namespace={namespace}"), &files).expect(201)["created"]["versions"].take()
        };
        assert_eq!([upload(), upload()], [60, 0]);
        assert_eq!(server.flat(&format!("product=TOP&namespace={namespace}&revision={last}")), "P30 1");
    }
}
