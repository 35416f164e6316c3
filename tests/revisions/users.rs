//! Assemblies that use an older revision of a child.

use super::{Draft, release};
use crate::support::records::Set;
use crate::support::*;

#[test]
fn where_used_covers_every_revision_of_the_part() {
    let server = start();
    let ids = Set::of_parts("P1 P2 X").tree("P1>X 2, P2>X 5").store(&server);
    ["P1", "P2"].iter().for_each(|top| release(&server, &ids, top));
    let new_part = Draft::b(&server, &ids, "X");
    new_part.release(&server, Value::Null);
    assert_eq!(summarise(&server.lines("/where-used?product=X")), "P1 2, P2 5");
    assert!(server.lines("/where-used?product=X&revision=B").is_empty());

    let new_top = Draft::b(&server, &ids, "P1");
    server.uses(new_top.definition, new_part.definition, "1");
    let uncached = server.database().serve(&["--graph-memory", "0"]);
    let users = |server: &Server, more: &str| {
        let spell = |line: &Value| {
            let [number, revision, state] = ["number", "revision", "state"].map(|field| text(&line[field]));
            format!(
                "{number} {revision} {state} {} of {} {}",
                amount(&line["quantity"]),
                line["holds"],
                line["current"]
            )
        };
        let mut lines: Vec<_> = server.lines(&format!("/where-used?product=X{more}")).iter().map(spell).collect();
        lines.sort();
        lines
    };
    for server in [&server, &uncached] {
        let all = [
            r#"P1 A released 2 of ["A"] true"#,
            r#"P1 B draft 3 of ["A","B"] false"#,
            r#"P2 A released 5 of ["A"] true"#,
        ];
        assert_eq!(users(server, ""), all);
        assert_eq!(users(server, "&current=true"), [all[0], all[2]]);
    }
}

#[test]
fn children_are_taken_as_stored_released_or_newest() {
    let server = start();
    let ids = Set::of_parts("TOP SUB X Y").tree("TOP>SUB 2, SUB>X 4").store(&server);
    release(&server, &ids, "TOP");
    let released = Draft::b(&server, &ids, "SUB");
    released.change(&server, ids.of("X"), json!({"quantity": 6}));
    released.release(&server, Value::Null);
    let newest = Draft::of(&server, released.version, "C");
    newest.change(&server, ids.of("X"), json!({"child_id": ids.of("Y")}));

    let uncached = server.database().serve(&["--graph-memory", "0"]);
    for server in [&server, &uncached] {
        let leaves =
            ["stored", "released", "newest"].map(|rule| server.leaves(&format!("product=TOP&children={rule}")));
        assert_eq!(leaves, ["X 8", "X 12", "Y 12"]);
        assert_eq!(summarise(&server.lines("/where-used?product=Y&children=newest")), "SUB 6, TOP 12");
        let diff = server.get("/diff?product=TOP&from_children=stored&to_children=released").ok();
        assert_eq!(column(&diff["changes"], "kind"), json!(["revised", "requantified"]));
    }
    assert_eq!(server.leaves("product=TOP&children=released&as_of=2"), "X 8");
    server.get("/bom?product=TOP&children=latest").problem(400, "invalid_parameter", "children");

    server.uses(newest.definition, ids.of("TOP"), "1");
    for server in [&server, &uncached] {
        server.get("/bom?product=TOP&children=newest").problem(422, "children_cycle", "SUB");
        assert_eq!(server.leaves("product=TOP&children=released"), "X 12");
    }
}

#[test]
fn the_audit_finds_superseded_children_and_counts_by_kind() {
    let server = start();
    let ids = Set::of_parts("TOP SUB LOOSE A B").tree("TOP>SUB, LOOSE>A, LOOSE>B").store(&server);
    release(&server, &ids, "TOP");
    let new = Draft::b(&server, &ids, "SUB");
    let codes = |query: &str| column(&server.get(&format!("/audit?{query}")).ok()["findings"], "code");
    assert_eq!(codes("product=TOP"), json!([]));
    new.release(&server, Value::Null);
    assert_eq!(codes("product=TOP"), json!(["superseded_in_use"]));
    assert_eq!(server.get("/audit?limit=1").ok()["summary"], json!({"draft_in_use": 2, "superseded_in_use": 1}));
    assert_eq!(codes("code=superseded_in_use,obsolete_in_use"), json!(["superseded_in_use"]));
    assert_eq!(codes("code=draft_in_use"), json!(["draft_in_use", "draft_in_use"]));
    server.get("/audit?code=nonsense").problem(400, "invalid_parameter", "nonsense");

    let top = Draft::b(&server, &ids, "TOP");
    top.change(&server, ids.of("SUB"), json!({"child_id": new.definition}));
    top.release(&server, Value::Null);
    assert_eq!(codes("code=superseded_in_use"), json!([]), "an old revision may keep its old children");
}
