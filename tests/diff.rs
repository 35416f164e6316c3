//! Comparing two structures.

use crate::revisions::Draft;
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

#[test]
fn limits_substitutes_properties_and_places_are_changes_too() {
    let server = start();
    let ids = Set::of_parts("TOP A B SPARE").concept("C", "X", &[]).tree("TOP>A, TOP>B").store(&server);
    let new = Draft::b(&server, &ids, "TOP");
    let path = format!("/diff?from={}&to={}", ids.of("TOP"), new.definition);
    assert_eq!(server.get(&path).ok()["changes"], json!([]));

    let (base, spare) = (new.usage(&server, ids.of("A")), server.uses(new.definition, ids.of("SPARE"), "1"));
    server.create("/substitutes", json!({"base_id": base, "substitute_id": spare}));
    server.create("/effectivities", json!({"usage_id": base, "serials": {"end": "9"}}));
    new.change(&server, ids.of("B"), json!({"condition": "NOT X", "placement": {"location": [0, 0, 5]}}));
    server.patch(&format!("/definitions/{}", new.definition), json!({"properties": {"mass": quantity("2 kg")}})).ok();
    let diff = server.get(&path).ok();
    let spell =
        |change: &Value| format!("{} {}: {}", text(&change["kind"]), text(&change["number"]), text(&change["detail"]));
    let expected = [
        "property TOP: mass: none → 2 kg",
        "effectivity A: always → serials up to 9",
        "substitute A: none → 1 ea of SPARE revision A",
        "repositioned B: not placed → at [0.0, 0.0, 5.0] mm",
        "condition B: none → NOT X",
    ];
    assert_eq!(list(&diff["changes"]).iter().map(spell).collect::<Vec<_>>(), expected);
    assert_eq!(server.get(&format!("{path}&format=csv")).text().lines().count(), 6);
}

#[test]
fn another_shape_is_a_change() {
    use crate::support::step::{file, nauo, part, sphere};
    let server = start();
    for radius in ["5.", "6."] {
        let parts = part(10, "JIG", "Jig", "A") + &part(20, "BALL", "Ball", "A");
        server.import("", file(&(parts + &sphere(100, 20, radius) + &nauo(40, "1", 10, 20)))).expect(201);
    }
    let diff = server.get("/diff?product=JIG&from_revision=A").ok();
    assert_eq!(changes(&diff), ["revised BALL in JIG", "reshaped BALL in JIG"]);
}

#[test]
fn fewer_cad_instances_are_another_quantity_but_positions_are_removed() {
    for (label, kinds) in
        [("BOLT:", vec!["requantified"]), ("Arm v17:", vec!["requantified"]), ("R", vec!["removed"; 2])]
    {
        let server = start();
        let set = (0..4).fold(Set::of_parts("TOP BOLT"), |set, index| {
            set.usage(&format!("u{index}"), "TOP>BOLT", json!({"reference_designator": format!("{label}{index}")}))
        });
        let ids = set.store(&server);
        let new = Draft::b(&server, &ids, "TOP");
        for _ in 0..2 {
            server.delete(&format!("/usages/{}", new.usage(&server, ids.of("BOLT")))).expect(204);
        }
        let path = "/diff?product=TOP&from_revision=A&to_revision=B";
        assert_eq!(column(&server.get(path).ok()["changes"], "kind"), json!(kinds), "{label}");
        let table = server.get(&format!("{path}&format=csv&table=totals")).text();
        assert!(table.lines().count() == 2 && table.contains("BOLT") && table.contains(",4,ea,2,ea,-2,ea"), "{table}");
    }
}
