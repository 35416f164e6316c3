//! What a bill of materials counts: kinds of usage, substitutes, stock, roll-ups and the audit.

use crate::support::records::{Set, quantity};
use crate::support::*;

#[test]
fn only_next_and_quantified_component_usages_count() {
    let server = start();
    let set = Set::of_parts("TOP SUB A B C D E").tree("TOP>SUB 2, SUB>A 3");
    let ids = set
        .usage("counted", "TOP>B", json!({"kind": "component", "quantity": quantity("4")}))
        .usage("bare", "TOP>C", json!({"kind": "component"}))
        .usage("general", "TOP>D", json!({"kind": "general"}))
        .usage("kept promise", "TOP>A", json!({"kind": "promissory", "quantity": quantity("9")}))
        .usage("open promise", "SUB>E", json!({"kind": "promissory", "quantity": quantity("5")}))
        .add("higher", "usages", json!({"path": ["$TOP>SUB", "$SUB>A"], "quantity": quantity("7")}))
        .store(&server);
    assert_eq!(server.leaves("product=TOP"), "A 6, B 4");
    assert_eq!(server.leaves("product=TOP&promissory=true"), "A 6, B 4, E 10");
    assert_eq!(server.flat("product=TOP&promissory=true&depth=1"), "B 4, SUB 2");
    assert!(server.lines("/where-used?product=E").is_empty());
    assert_eq!(
        column(&server.lines("/where-used?product=E&promissory=true").into(), "promissory"),
        json!([true, true])
    );
    server.uses(ids.of("A"), ids.of("E"), "1");
    assert_eq!(server.leaves("product=TOP&promissory=true"), "B 4, E 6");
}

#[test]
fn a_path_builds_its_chain_of_higher_usages_once() {
    let server = start();
    let ids = Set::of_parts("A B C D E").tree("A>B, B>C, C>D, C>E").store(&server);
    let higher = |names: &[&str]| {
        server.post("/usages", json!({"path": names.iter().map(|name| ids.of(name)).collect::<Vec<_>>()}))
    };
    let [first, second] = ["C>D", "C>E"].map(|last| higher(&["A>B", "B>C", last]).expect(201));
    assert_eq!(
        (&first["parent_id"], &first["child_id"], &first["upper_usage_id"]),
        (&json!(ids.of("A")), &json!(ids.of("D")), &second["upper_usage_id"])
    );
    assert_eq!(server.items("/usages?kind=higher").len(), 3);
    higher(&["A>B", "B>C"]).breaks("specified_higher_usage_occurrence.UR1");
    higher(&["A>B", "C>D"]).breaks("specified_higher_usage_occurrence.WR4");
    higher(&["A>B"]).problem(422, "invalid_field", "`path`");

    let inner = higher(&["B>C", "C>D"]).expect(201);
    let named = |root: &str| {
        server
            .lines(&format!("/bom?product={root}&shape=occurrences"))
            .iter()
            .find(|line| line["number"] == "D")
            .unwrap()["shuo"]["id"]
            .clone()
    };
    assert_eq!([named("A"), named("B")], [first["id"].clone(), inner["id"].clone()]);
}

#[test]
fn substitutes_stand_by_until_swapped_in() {
    let server = start();
    let set = Set::of_parts("TOP BASE GOOD BEST PLAIN CHAINED PIN")
        .tree("TOP>BASE 2, TOP>PLAIN, TOP>GOOD 3, TOP>BEST, TOP>CHAINED, GOOD>PIN 2");
    let ids = set
        .substitute("plain", "TOP>BASE", "TOP>PLAIN", None)
        .substitute("good", "TOP>BASE", "TOP>GOOD", Some(5))
        .substitute("best", "TOP>BASE", "TOP>BEST", Some(-1))
        .substitute("chained", "TOP>GOOD", "TOP>CHAINED", None)
        .store(&server);
    let lines = server.lines("/bom?product=TOP");
    assert_eq!(
        (summarise(&lines), column(&lines[0]["substitutes"], "number")),
        ("BASE 2".to_owned(), json!(["BEST", "GOOD", "PLAIN"]))
    );
    assert_eq!(server.flat(&format!("product=TOP&swap={}", ids.of("good"))), "GOOD 3, PIN 6");
    for swap in [
        format!("{},{}", ids.of("good"), ids.of("best")),
        format!("{}&swap={}", ids.of("good"), ids.of("chained")),
        "999".to_owned(),
    ] {
        server.get(&format!("/bom?product=TOP&depth=1&swap={swap}")).problem(
            422,
            "invalid_swap",
            "cannot be swapped in",
        );
    }
    let used = server.lines("/where-used?product=PIN");
    assert_eq!(
        (summarise(&used), column(&used.into(), "substitute")),
        ("GOOD 2, TOP 6".to_owned(), json!([null, true]))
    );
}

#[test]
fn of_usages_that_only_substitute_for_each_other_the_oldest_counts() {
    let server = start();
    let set = Set::of_parts("TOP X A B C").tree("TOP>X, TOP>A, TOP>B, TOP>C");
    let ring = set
        .substitute("1", "TOP>B", "TOP>A", None)
        .substitute("2", "TOP>A", "TOP>B", None)
        .substitute("3", "TOP>B", "TOP>X", None);
    let ids = ring.store(&server);
    assert_eq!(server.flat("product=TOP"), "A 1, C 1");
    server.create("/substitutes", json!({"base_id": ids.of("TOP>C"), "substitute_id": ids.of("TOP>B")}));
    assert_eq!(server.flat("product=TOP"), "C 1");
}

#[test]
fn where_used_marks_alternates_and_stock_and_keeps_them_apart() {
    let server = start();
    let set = Set::of_parts("TOP BOLT OTHER THIRD CLIP WIRE")
        .tree("TOP>BOLT 4, TOP>OTHER, TOP>CLIP 10")
        .made_from("a", "CLIP>WIRE", "5", 1)
        .made_from("b", "CLIP>OTHER", "2", 2);
    let alternate = |base: &str, other: &str| json!({"base_id": format!("${base}.product"), "alternate_id": format!("${other}.product"), "basis": "fits"});
    set.add("1", "alternates", alternate("BOLT", "OTHER"))
        .add("2", "alternates", alternate("OTHER", "THIRD"))
        .store(&server);
    let uses = |number: &str| {
        let table = server.get(&format!("/where-used?product={number}&format=csv")).bytes;
        csv::Reader::from_reader(&table[..])
            .records()
            .flatten()
            .map(|row| format!("{} {} {}", &row[1], &row[4], &row[7]))
            .collect::<Vec<_>>()
    };
    assert_eq!(
        uses("OTHER"),
        ["TOP 1 ", "TOP 4 alternate", "CLIP 0.5 stock, second_choice", "TOP 5 stock, second_choice"]
    );
    assert_eq!(uses("WIRE"), ["CLIP 0.2 stock", "TOP 2 stock"]);
    assert_eq!(uses("BOLT"), ["TOP 4 "]);
    assert!(!uses("THIRD").contains(&"TOP 4 alternate".to_owned()));
}

#[test]
fn stock_is_demand_over_yield_with_the_division_last() {
    let server = start();
    let set = Set::of_parts("RACK CARD BOARD PANEL LEAD REEL GASKET MAT")
        .tree("RACK>CARD 2, CARD>BOARD, RACK>BOARD 4, RACK>LEAD 750 mm, RACK>GASKET");
    set.made_from("a", "BOARD>PANEL", "6", 1)
        .made_from("b", "LEAD>REEL", "3 m", 1)
        .made_from("c", "GASKET>MAT", "2 m2", 1)
        .store(&server);
    let bom = server.get("/bom?product=RACK&shape=flat&stock=true").ok();
    let line = |number| list(&bom["lines"]).iter().find(|line| line["number"] == number).unwrap();
    assert_eq!(summarise(["PANEL", "REEL", "MAT"].map(line)), "MAT ?, PANEL 1, REEL 0.25");
    assert_eq!([&line("PANEL")["whole_pieces"], &line("REEL")["whole_pieces"]], ["1", "1"]);
    assert!(
        text(&bom["summary"]["warnings"][0]["message"])
            .contains("GASKET is needed in ea, but its yield from MAT is in m2")
    );
    let sixth = json!({"value": "0.1666666666666666666666666667", "unit": "ea", "fraction": "1/6"});
    assert_eq!(server.lines("/bom?product=BOARD&stock=true")[0]["total_quantity"], sixth);
    assert_eq!(server.flat("product=BOARD&stock=true&build=6"), "PANEL 1");
}

#[test]
fn a_group_says_how_many_bars_and_what_is_left() {
    let server = start();
    let set = Set::of_parts("BAR X Y Z T KIT")
        .tree("KIT>X 3, KIT>Y")
        .made_from("x", "X>BAR", "1", 1)
        .made_from("y", "Y>BAR", "1", 1)
        .made_from("z", "Z>BAR", "1", 1);
    let set = set.made_from("xx", "X>BAR", "2", 2).made_from("t", "T>BAR", "1", 1);
    let ids = set
        .add("xyz", "make-from-groups", json!({"member_ids": ["$x", "$y", "$z"]}))
        .add("xxt", "make-from-groups", json!({"member_ids": ["$xx", "$t"]}))
        .store(&server);
    let plan = |group: &str, demand: &str| {
        let plan = server.get(&format!("{}/pieces?{demand}", ids.path(group))).ok();
        let left: Vec<_> = list(&plan["lines"])
            .iter()
            .map(|line| format!("{} {}", text(&line["number"]), amount(&line["left_over"])))
            .collect();
        format!("{} {}; left {}", text(&plan["pieces"]), text(&plan["stock"]["number"]), left.join(", "))
    };
    assert_eq!(plan("xyz", "demand[X]=5&demand[Y]=2"), "5 BAR; left X 0, Y 3, Z 5");
    assert_eq!(plan("xxt", "demand=X:5,T:1"), "3 BAR; left X 1, T 2");
    assert_eq!(plan("xxt", "product=KIT&build=3"), "5 BAR; left X 1, T 5");
    server.get(&format!("{}/pieces?demand[Y]=1", ids.path("xxt"))).problem(400, "invalid_parameter", "names Y");
    server.get(&format!("{}/pieces?demand[X]=1 kg", ids.path("xxt"))).problem(422, "unit_mismatch", "1 kg of X");
    assert_eq!(server.items(&format!("/make-from-groups?member_id={}", ids.of("t"))).len(), 1);
}

#[test]
fn an_occurrence_hides_children_until_followed() {
    let server = start();
    let set =
        Set::of_parts("TOP PUMP SEAL").add("P1", "definitions", json!({"version_id": "$PUMP.version", "view": "P1"}));
    let link = json!({"name": "definition usage", "relating_id": "$PUMP", "related_id": "$P1"});
    let ids = set.tree("TOP>P1 2, PUMP>SEAL 3").add("link", "definition-relationships", link).store(&server);
    let bom = server.get("/bom?product=TOP").ok();
    assert_eq!(
        (summarise(list(&bom["lines"])), &bom["lines"][0]["occurrence_of"]),
        ("PUMP 2".to_owned(), &json!(ids.of("PUMP")))
    );
    assert_eq!(bom["summary"]["warnings"][0]["code"], "hidden_children");
    assert_eq!(server.flat("product=TOP&follow=true&depth=2"), "PUMP 2, SEAL 6");
    assert_eq!(summarise(&server.lines("/where-used?product=SEAL&follow=true")), "PUMP 3, PUMP 3, TOP 6");
    server.import("namespace=copy", server.export("product=TOP")).expect(201);
    assert_eq!(server.leaves("product=TOP&namespace=copy&follow=true"), "SEAL 6");

    server.uses(ids.of("SEAL"), ids.of("TOP"), "1");
    for question in ["bom", "where-used"] {
        server.get(&format!("/{question}?product=TOP&follow=true")).problem(422, "occurrence_cycle", "SEAL > TOP");
    }
}

#[test]
fn a_roll_up_converts_units_and_never_takes_a_missing_value_for_zero() {
    let server = start();
    let values = |mass: &str, cost: &str| json!({"properties": {"mass": quantity(mass), "cost": quantity(cost)}});
    let set = Set::of_parts("TOP SUB PIN CLIP WIRE")
        .part("SILVER", json!({"unit": "kg"}))
        .tree("TOP>SUB 2, TOP>SILVER 400 g, SUB>PIN 3, SUB>CLIP");
    let ids = set
        .changed("SILVER", values("1 kg", "430 EUR"))
        .changed("PIN", values("50 g", "0.1 EUR"))
        .changed("WIRE", values("9 g/m", "2 USD"))
        .store(&server);
    let rollup = |query: &str| server.get(&format!("/rollup?product=TOP&{query}")).ok();
    let cost = rollup("property=cost");
    assert_eq!(
        (amount(&cost["total"]), amount(&cost["total"]["at_least"]), &cost["complete"]),
        ("?".to_owned(), "172.6 EUR".to_owned(), &json!(false))
    );
    assert_eq!(
        (summarise(list(&cost["missing"])), amount(&cost["lines"][1]["share"])),
        ("CLIP 2".to_owned(), "172 EUR".to_owned())
    );

    server.patch(&ids.path("CLIP"), values("0.01 kg", "0 EUR")).ok();
    assert_eq!(
        [amount(&rollup("property=Mass")["total"]), amount(&rollup("property=mass&unit=g&build=10")["total"])],
        ["0.72 kg", "7200 g"]
    );
    server.patch(&ids.path("SUB"), json!({"properties": {"cost": quantity("5 EUR")}})).ok();
    let totals = ["replace", "add", "ignore"].map(|own| amount(&rollup(&format!("property=cost&own={own}"))["total"]));
    assert_eq!(totals, ["182 EUR", "182.6 EUR", "172.6 EUR"]);

    let wire = server.uses(ids.of("TOP"), ids.of("WIRE"), "500 cm");
    assert_eq!(
        (amount(&rollup("property=mass")["total"]), amount(&rollup("property=cost")["total"])),
        ("0.765 kg".to_owned(), "?".to_owned())
    );
    server.patch(&format!("/usages/{wire}"), json!({"quantity": quantity("3")})).ok();
    let mixed = rollup("property=cost");
    assert_eq!((amount(&mixed["total"]), column(&mixed["subtotals"], "value")), ("?".to_owned(), json!(["182", "6"])));
}

#[test]
fn the_audit_finds_repeated_designators_and_unreleased_parts() {
    let server = start();
    let at = |designator| json!({"reference_designator": designator});
    let set = Set::of_parts("PCB A B C")
        .usage("1", "PCB>A", at("R1"))
        .usage("2", "PCB>B", at("R1"))
        .usage("3", "PCB>A", at("R2"))
        .usage("4", "PCB>C", at("R2"));
    let ids = set.substitute("s", "3", "4", None).store(&server);
    for (name, state) in [("A.version", "released"), ("B.version", "released"), ("B.version", "obsolete")] {
        server.patch(&ids.path(name), json!({"state": state})).ok();
    }
    for query in ["product=PCB", "namespace=default", ""] {
        let findings = server.get(&format!("/audit?{query}")).ok()["findings"].take();
        assert_eq!(column(&findings, "code"), json!(["repeated_designator", "obsolete_in_use", "draft_in_use"]));
        assert_eq!(
            (column(&findings, "number"), &findings[0]["usage_ids"]),
            (json!(["PCB", "B", "C"]), &json!([ids.of("1"), ids.of("2")]))
        );
    }
}

#[test]
fn a_substitute_never_vanishes_unannounced_nor_makes_a_higher_usage_count() {
    let server = start();
    let set = Set::of_parts("T X Y Z").tree("T>X 4, T>Y, Y>Z 3").add("h", "usages", json!({"path": ["$T>Y", "$Y>Z"]}));
    let ids = set.substitute("higher", "T>X", "h", None).substitute("s", "T>X", "T>Y", None).store(&server);
    server.get(&format!("/bom?product=T&swap={}", ids.of("higher"))).problem(422, "invalid_swap", "");
    server.patch(&ids.path("T>X"), json!({"kind": "promissory"})).ok();
    assert_eq!(server.get("/bom?product=T").ok()["summary"]["warnings"][0]["code"], "stranded_substitute");
}

#[test]
fn while_the_best_stock_is_undecided_the_next_is_listed_too() {
    let server = start();
    let set = Set::of_parts("T S1 S2 S3")
        .made_from("1", "T>S1", "1", 1)
        .made_from("2", "T>S2", "1", 2)
        .made_from("3", "T>S3", "1", 3);
    set.effectivity("e", "1", None, json!({"dates": {"end": "2020-12-31"}})).store(&server);
    let lines = server.lines("/bom?product=T&stock=true");
    assert_eq!((summarise(&lines), column(&lines.into(), "undecided")), ("S1 1, S2 1".to_owned(), json!([true, true])));
    assert_eq!(
        ["2020-01-01", "2021-01-01"].map(|day| server.flat(&format!("product=T&stock=true&date={day}"))),
        ["S1 1", "S2 1"]
    );
}
