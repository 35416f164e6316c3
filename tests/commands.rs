//! The commands that are clients, and the examples in the manual.

use std::path::{Path, PathBuf};

use crate::support::*;

/// A folder in which the command runs against one server.
struct Terminal {
    server: Server,
    folder: tempfile::TempDir,
    token: String,
}

impl Terminal {
    fn at(server: Server) -> Self {
        let token = server.database().token("script", "editor");
        Self { server, folder: tempfile::tempdir().unwrap(), token }
    }

    fn at_the_demo() -> Self {
        Self::at(Database::create().serve(&["--demo"]))
    }

    fn file(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// What it printed, with single spaces, so that a test does not depend on the width of a column.
    #[track_caller]
    fn says(&self, words: &str, status: i32, expected: &str) -> String {
        let mut command = command();
        command.current_dir(&self.folder).env("TENON_URL", &self.server.url).env("TENON_TOKEN", &self.token);
        let output = command.args(words.split(' ')).output().unwrap();
        let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        let squeezed = printed.split(' ').filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ");
        let is_found = printed.contains(expected) || squeezed.contains(expected);
        assert!(output.status.code() == Some(status) && is_found, "{words}: {}\n{printed}", output.status);
        squeezed
    }
}

#[test]
fn import_bom_and_export_work_against_a_server_with_a_token() {
    let terminal = Terminal::at(start());
    let says = |words: &str, status: i32, expected: &str| drop(terminal.says(words, status, expected));
    std::fs::write(terminal.file("a.stp"), step::ladder(2, 3)).unwrap();
    std::fs::write(terminal.file("bad.stp"), step::file("#9=PRODUCT('a',")).unwrap();
    says("import a.stp --dry-run", 0, "Would add: 3 definitions");
    says("import a.stp bad.stp --json", 1, "\"syntax_error\"");
    says("import missing.stp", 2, "cannot read missing.stp");
    says("import a.stp", 0, "Created:  3 definitions");
    says("bom L0 --shape flat", 0, ",9,ea,");
    says("bom L0 --format tree", 0, "   └─ L2");
    says("bom L0 --json --build 2", 0, "\"18\"");
    says("bom NOTHING", 1, "no product NOTHING");
    says("bom L0 -p seriall=7", 1, "seriall");
    says("bom L0 --token wrong", 1, "unauthorized");
    says("export NOTHING -o out.stp", 1, "not_found");
    assert!(!terminal.file("out.stp").exists());
    says("export L0 --schema ap214 -o out.stp", 0, "");
    says("check out.stp", 0, "6 usages");
    says("completions bash", 0, "--on-conflict");
}

#[test]
fn where_used_lists_the_assemblies_above_a_part() {
    let terminal = Terminal::at_the_demo();
    let printed = terminal.says("where-used SPOKE -n demo --format text", 0, "1 WHEEL A released 36 A Wheel");
    assert!(printed.contains("2 BIKE A released 72 A City bike (top, not current)"), "{printed}");
    assert!(!terminal.says("where-used SPOKE -n demo --current --format text", 0, "BIKE B").contains("BIKE A"));
    terminal.says("where-used MOTOR -n demo --format text", 0, "Warning: undecided lines count");
    terminal.says("where-used BOLT-M5-A2 -n demo --format text", 0, "Frame set (alternate)");
    terminal.says("where-used BIKE -n demo --format text", 0, "No assembly uses BIKE.");
    terminal.says("where-used SPOKE -n demo", 0, "2,TRAILER,");
    terminal.says("where-used SPOKE", 1, "no product SPOKE");
}

#[test]
fn diff_shows_the_changed_lines_and_the_net_change() {
    let terminal = Terminal::at_the_demo();
    let bike = "diff BIKE -n demo --from A --to B --serial 120 --format text";
    let printed = terminal.says(bike, 0, "BIKE revision A → BIKE revision B");
    for expected in ["BOLT-M5 quantity A 4 → 6", "SADDLE → SADDLE-GEL replaced A 1 seat", "BELL 1 0 -1", "Warning:"]
    {
        assert!(printed.contains(expected), "no `{expected}` in:\n{printed}");
    }
    let pump = "diff PUMP -n demo --from-serial 499 --to-serial 500";
    assert!(!terminal.says(&format!("{pump} --totals --format text"), 0, "SEAL-EPDM 0 2 +2").contains("VALVE"));
    terminal.says(pump, 0, "revised,1,PUMP,VALVE");
    assert!(!terminal.says(&format!("{pump} --totals"), 0, "SEAL-EPDM").contains("VALVE"));
    terminal.says("diff PUMP -n demo -p from_serial=500 --format text", 0, "No differences.");
    terminal.says("diff PUMP -n demo --from Z", 1, "not_found");
    terminal.says("diff PUMP -n demo", 2, "say what to compare");
}

#[test]
fn an_order_of_the_demo_has_a_total_and_names_what_has_no_price() {
    let terminal = Terminal::at_the_demo();
    let order = "order BIKE -n demo --configuration CITY-E --serial 120 --date 2026-01-01 --format text";
    let printed = terminal.says(order, 0, "Total: ");
    for expected in ["SPOKE 72 100 35 EUR", "PLATE 0.1666… 1 19 EUR", "MOTOR-FW 1 1 unknown", "Warning: 1 of"] {
        assert!(printed.contains(expected), "no `{expected}` in:\n{printed}");
    }
    terminal.says("order BIKE -n demo --build many", 1, "build");
}

#[test]
fn search_finds_parts_by_all_their_words() {
    let terminal = Terminal::at_the_demo();
    let printed = terminal.says("search STAINLESS bolt", 0, "BOLT-M5-A2 demo Bolt M5 x 12, stainless");
    assert_eq!(printed.lines().count(), 2);
    terminal.says("search bolt --limit 1", 0, "more parts match");
    terminal.says("search bolt -n default", 0, "No part has all these words.");
    terminal.says("search bolt --json", 0, "\"number\":\"BOLT-M5\"");
    terminal.says("search bolt --limit many", 1, "limit");
}

#[test]
fn revert_undoes_an_import_once_nothing_rests_on_it() {
    let terminal = Terminal::at(start());
    for (name, nuts) in [("first.csv", 4), ("second.csv", 6)] {
        std::fs::write(terminal.file(name), format!("Part Number,Quantity\nNUT,{nuts}\n")).unwrap();
    }
    terminal.says("import first.csv --product CART", 0, "Undo: tenon revert --import 1");
    terminal.says("import second.csv --product CART", 0, "Undo: tenon revert --import 2");
    assert!(!terminal.says("import second.csv --product CART", 0, "nothing").contains("Undo"));
    terminal.says("revert --import 1", 1, "Later changes rest on it");
    terminal.says("revert --import 1 --json", 1, "\"later_changes\": [");
    terminal.says("revert --import 2 --dry-run", 0, "Would undo change 2.");
    terminal.says("bom CART", 0, ",6,ea,");

    terminal.says("revert --import 2 -m mistaken", 0, "Undid change 2, as change 3.\nRemoved: 1 definition,");
    terminal.says("bom CART", 0, ",4,ea,");
    let changes = terminal.server.with("authorization", &format!("Bearer {}", terminal.token)).items("/changes");
    assert_eq!(changes[2]["message"], "mistaken");
    terminal.says("revert 3", 0, "Restored: 1 definition,");
    terminal.says("bom CART", 0, ",6,ea,");
    terminal.says("revert 99", 1, "not_found");
    terminal.says("revert", 2, "required");
}

#[test]
fn an_output_has_the_format_that_its_name_promises_or_is_refused() {
    let terminal = Terminal::at_the_demo();
    for (words, name, beginning) in [
        ("bom HUB", "a.txt", "NUMBER"),
        ("bom HUB", "no-ending", "level,"),
        ("bom HUB --format csv", "a.tmp", "level,"),
        ("bom HUB --format csv", "b.txt", "level,"),
        ("order HUB", "a.XLSX", "PK"),
        ("where-used HUB", "a.csv", "level,"),
        ("diff BIKE --from A", "b.xlsx", "PK"),
        ("search hub", "a.json", "{"),
        ("export HUB", "a.step", "ISO-10303-21"),
        ("export HUB", "a.cdx.json", "{"),
    ] {
        terminal.says(&format!("{words} -n demo -o {name}"), 0, "");
        assert!(std::fs::read(terminal.file(name)).unwrap().starts_with(beginning.as_bytes()), "{words}: {name}");
    }
    for (words, name) in [
        ("bom HUB", "refused.pdf"),
        ("bom HUB --json", "refused.xlsx"),
        ("order HUB", "refused.xls"),
        ("where-used HUB", "refused.stp"),
        ("diff BIKE --from A --format xlsx", "refused.txt"),
        ("search hub", "refused.csv"),
        ("export HUB", "refused.xlsx"),
        ("export HUB --format cyclonedx", "refused.stp"),
    ] {
        terminal.says(&format!("{words} -n demo -o {name}"), 2, &format!("cannot write {name}"));
        assert!(!terminal.file(name).exists());
    }
    terminal.says("bom HUB -n demo --format tree -o -", 0, "└─ BEARING");
}

/// The page's examples: each `sh` block, with the `text` block that follows it.
fn examples_of(page: &str) -> Vec<(String, String)> {
    let page = crate::project::read(page);
    let blocks: Vec<_> = page.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap()).collect();
    let example = |pair: &[(&str, &str)]| match pair {
        [("sh", commands), ("text", output)] => Some((commands.to_string(), output.to_string())),
        _ => None,
    };
    blocks.windows(2).filter_map(example).collect()
}

/// All commands run in one shell, and each line that the page shows must be in their output, in order.
fn assert_examples_hold(examples: &[(String, String)], server: &Server) {
    let script: String = examples.iter().map(|(commands, _)| commands.as_str()).collect();
    let script = format!("set -e\n{}", script.replace("localhost:8044", &server.url));
    let (folder, programs) = (tempfile::tempdir().unwrap(), Path::new(env!("CARGO_BIN_EXE_tenon")).parent().unwrap());
    let mut shell = std::process::Command::new("sh");
    shell.env_clear().env("PATH", format!("{}:{}", programs.display(), std::env::var("PATH").unwrap()));
    let output = shell.env("TENON_URL", &server.url).current_dir(&folder).args(["-c", &script]).output().unwrap();
    let printed = String::from_utf8_lossy(&output.stdout);
    assert!(output.status.success(), "{script}{printed}{}", String::from_utf8_lossy(&output.stderr));
    let mut rest = &*printed;
    for line in examples.iter().flat_map(|(_, output)| output.lines()) {
        rest = rest.split_once(line).unwrap_or_else(|| panic!("no `{line}` from:\n{script}\n{printed}")).1;
    }
}

#[test]
fn the_tutorial_does_what_it_says() {
    let examples = examples_of("docs/tutorial.md");
    assert!(examples.len() > 5);
    assert_examples_hold(&examples, &start());
}

/// The pages share one server, as they do for a reader, so no example may disturb a later one.
#[test]
fn the_examples_of_the_manual_hold_on_the_demo() {
    if std::process::Command::new("jq").arg("--version").output().is_err() {
        return eprintln!("skipped: the examples need jq");
    }
    let server = Database::create().serve(&["--demo"]);
    let topics = "api assembly-features bom change-orders commands configuration conformance dashboards lifecycle \
        ordering packages reimports revisions software step tables";
    for page in topics.split(' ').map(|topic| format!("docs/{topic}.md")).chain(["README.md".to_owned()]) {
        let examples = examples_of(&page);
        assert!(!examples.is_empty(), "{page} has no example");
        assert_examples_hold(&examples, &server);
    }
}
