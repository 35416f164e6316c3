//! The commands that are clients, and the tutorial that uses them.

use crate::support::*;

#[test]
fn import_bom_and_export_work_against_a_server_with_a_token() {
    let (server, folder) = (start(), tempfile::tempdir().unwrap());
    let token = server.database().token("script", "editor");
    let run = |words: &str| {
        let mut command = command();
        command.current_dir(&folder).env("TENON_URL", &server.url).env("TENON_TOKEN", &token);
        let output = command.args(words.split(' ')).output().unwrap();
        (output.status.code().unwrap(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
    };
    let says = |words: &str, status: i32, expected: &str| {
        let outcome = run(words);
        assert!(outcome.0 == status && outcome.1.contains(expected), "{words}: {outcome:?}");
    };
    std::fs::write(folder.path().join("a.stp"), step::ladder(2, 3)).unwrap();
    std::fs::write(folder.path().join("bad.stp"), step::file("#9=PRODUCT('a',")).unwrap();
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
    assert!(!folder.path().join("out.stp").exists());
    says("export L0 --schema ap214 -o out.stp", 0, "");
    says("check out.stp", 0, "6 usages");
    says("completions bash", 0, "--on-conflict");
}

/// Each `sh` block of the page runs in one shell, and each line of the `text` block after it must be in its output.
#[test]
fn the_tutorial_does_what_it_says() {
    let (server, folder) = (start(), tempfile::tempdir().unwrap());
    let (mut script, mut expected) = (String::from("set -e\n"), Vec::new());
    for block in crate::project::read("docs/tutorial.md").split("```").skip(1).step_by(2) {
        match block.split_once('\n').unwrap() {
            ("sh", commands) => script += commands,
            ("text", output) => expected.extend(output.lines().map(str::to_owned)),
            _ => {}
        }
    }
    let programs = std::path::Path::new(env!("CARGO_BIN_EXE_tenon")).parent().unwrap();
    let mut shell = std::process::Command::new("sh");
    shell.env_clear().env("PATH", format!("{}:{}", programs.display(), std::env::var("PATH").unwrap()));
    let output = shell.env("TENON_URL", &server.url).current_dir(&folder).args(["-c", &script]).output().unwrap();
    let printed = String::from_utf8_lossy(&output.stdout);
    assert!(output.status.success(), "{printed}{}", String::from_utf8_lossy(&output.stderr));
    assert!(expected.len() > 10);
    let mut rest = &*printed;
    for line in &expected {
        rest = rest.split_once(line).unwrap_or_else(|| panic!("no `{line}` in:\n{printed}")).1;
    }
}
