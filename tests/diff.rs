//! Comparing two structures.

use crate::support::records::{Set, quantity};
use crate::support::*;

fn changes(diff: &Value) -> Vec<String> {
    list(&diff["changes"])
        .iter()
        .map(|change| format!("{} {} in {}", text(&change["kind"]), text(&change["number"]), text(&change["parent"])))
        .collect()
}

fn totals(diff: &Value) -> Vec<String> {
    list(&diff["totals"])
        .iter()
        .map(|total| format!("{} {}", text(&total["number"]), amount(&total["change"])))
        .collect()
}

#[test]
fn each_kind_of_change_is_one_change() {
    let server = start();
    let at = |designator| json!({"reference_designator": designator});
    let set = Set::of_parts("TOP PCB R1K R2K CAP GLUE PIN GONE NEW")
        .tree("TOP>PCB, TOP>PCB, TOP>GLUE 1 kg, TOP>PIN, TOP>PIN, TOP>GONE, GONE>PIN 3");
    let ids = set
        .usage("r11", "PCB>R1K", at("R11"))
        .usage("r12", "PCB>R1K", at("R12"))
        .usage("c", "PCB>CAP", at("C1"))
        .store(&server);
    server.create("/baselines", json!({"name": "before"}));
    for (name, change) in [
        ("r12", json!({"child_id": "$R2K"})),
        ("c", at("C7")),
        ("TOP>GLUE", json!({"quantity": quantity("1400 g")})),
        ("TOP>PIN", json!({"quantity": 2})),
    ] {
        server.patch(&ids.path(name), ids.resolve(&change)).ok();
    }
    for name in ["TOP>GONE", "TOP>PIN~2"] {
        server.delete(&ids.path(name)).expect(204);
    }
    server.uses(ids.of("TOP"), ids.of("NEW"), "1");
    let revised = ids.act(&server, "PCB", "revise", json!({"revision": "B"})).expect(201);
    server.post("/replacements", json!({"from_id": ids.of("PCB"), "to_id": revised["definition_id"]})).ok();

    let diff = server.get("/diff?product=TOP&from_baseline=before").ok();
    let expected = [
        "revised PCB in TOP",
        "requantified GLUE in TOP",
        "removed GONE in TOP",
        "added NEW in TOP",
        "replaced R2K in PCB",
        "moved CAP in PCB",
    ];
    assert_eq!(changes(&diff), expected);
    assert_eq!(totals(&diff), ["GLUE 0.4 kg", "PIN -3", "GONE -1", "R1K -2", "NEW 1", "R2K 2"]);
    assert_eq!(server.paged("/diff?product=TOP&from_baseline=before", "changes", 4), list(&diff["changes"]));
    assert_eq!(
        changes(&server.get(&format!("/diff?from={}&to={}", ids.of("PCB"), revised["definition_id"])).ok()),
        Vec::<String>::new()
    );
    assert_eq!(server.get("/diff?product=PCB&from_revision=A&from_as_of=1&format=csv").text().lines().count(), 3);
    server.get("/diff?from=1").problem(400, "missing_parameter", "`to`");
}

#[test]
fn each_side_has_its_own_filters() {
    let server = start();
    crate::effectivity::truck().store(&server);
    let diff = server.get("/diff?product=TRUCK&configuration=E1&features=&from_serial=99&to_serial=100").ok();
    assert_eq!(
        (changes(&diff), &diff["summary"]["undecided"]),
        (vec!["removed OLD in ENGINE".to_owned(), "added NEW in ENGINE".to_owned()], &json!(false))
    );
}

#[test]
fn its_cost_follows_usages_and_not_paths() {
    let server = start();
    server.import("", step::ladder(40, 2)).expect(201);
    server.delete("/usages/80").expect(204);
    let diff = server.get("/diff?from=1&to=1&from_as_of=1").ok();
    assert_eq!(
        (changes(&diff), totals(&diff)),
        (vec!["removed L40 in L39".to_owned()], vec![format!("L40 -{}", 1u64 << 39)])
    );
}

#[test]
fn a_sample_with_one_usage_less_differs_by_that_and_its_ancestors() {
    let Some(as1) = sample("step/as1-oc-214.stp") else { return };
    let (server, whole) = (start(), String::from_utf8(as1).unwrap());
    let first = server.import("", &whole).expect(201);
    // The instance keeps its number, so that what refers to it still finds something.
    let start = whole.find("NEXT_ASSEMBLY_USAGE_OCCURRENCE('5'").unwrap();
    let without_bolt =
        format!("{}APPLICATION_CONTEXT(''){}", &whole[..start], &whole[start + whole[start..].find(';').unwrap()..]);
    let expected = [
        "revised l-bracket-assembly in as1",
        "revised nut-bolt-assembly in l-bracket-assembly",
        "removed bolt in nut-bolt-assembly",
    ];
    let preview = server.import("dry_run=true", &without_bolt).ok();
    assert_eq!((list(&preview["diff"]).len(), changes(&preview["diff"][0])), (1, expected.map(str::to_owned).to_vec()));
    assert_eq!(
        changes(&server.import("dry_run=true&on_conflict=replace", &without_bolt).ok()["diff"][0]),
        expected[2..]
    );

    let second = server.import("", &without_bolt).expect(201);
    assert_eq!(column(&second["added_versions"], "number"), json!(["as1", "l-bracket-assembly", "nut-bolt-assembly"]));
    let diff = server
        .get(&format!("/diff?from={}&to={}", first["roots"][0]["definition_id"], second["roots"][0]["definition_id"]))
        .ok();
    assert_eq!((changes(&diff), totals(&diff)), (expected.map(str::to_owned).to_vec(), vec!["bolt -6".to_owned()]));
}
