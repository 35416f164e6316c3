//! One case of each kind in which two features once gave a wrong answer together.

use crate::support::records::{Set, quantity};
use crate::support::*;

fn codes(warnings: &Value) -> Vec<&str> {
    list(warnings).iter().map(|warning| text(&warning["code"])).collect()
}

fn weighing(set: Set, masses: &[(&str, &str)]) -> Set {
    masses.iter().fold(set, |set, (part, mass)| set.changed(part, json!({"properties": {"mass": quantity(mass)}})))
}

fn occurrence(set: Set, own: &str, holder: &str) -> Set {
    let link =
        json!({"relating_id": format!("${holder}"), "related_id": format!("${own}"), "name": "definition usage"});
    set.add(&format!("{own}~{holder}"), "definition-relationships", link)
}

fn designed(set: Set, item: &str, part: &str) -> Set {
    let design = json!({"configuration_item_id": format!("${item}"), "version_id": format!("${part}.version")});
    let concept = format!("of {item}");
    set.concept(&concept, "", &[]).item(item, &concept, "").add(
        &format!("{item}.design"),
        "configuration-designs",
        design,
    )
}

fn whole_pieces(server: &Server, query: &str) -> Vec<String> {
    let pieces = |line: &Value| Some(format!("{} {}", text(&line["number"]), line["whole_pieces"].as_str()?));
    server.lines(&format!("/bom?stock=true&{query}")).iter().filter_map(pieces).collect()
}

#[test]
fn an_emptied_assembly_is_no_leaf_to_a_rollup() {
    let server = start();
    let set = Set::of_parts("TOP BODY KIT HOOK BAG").tree("TOP>BODY, TOP>KIT, KIT>HOOK, TOP>BAG, BAG>HOOK");
    let late = json!({"serials": {"start": "10"}});
    let set = set.effectivity("e", "KIT>HOOK", None, late.clone()).effectivity("f", "BAG>HOOK", None, late);
    weighing(set, &[("BODY", "100 kg"), ("KIT", "20 kg"), ("HOOK", "19 kg")]).store(&server);
    let rollup = |query: &str| server.get(&format!("/rollup?property=mass&serial=5&{query}")).ok();
    assert_eq!(amount(&rollup("product=TOP&own=ignore")["total"]), "100 kg");
    assert_eq!(amount(&rollup("product=BAG&unit=g")["total"]), "0 g");
    let weighed = rollup("product=TOP");
    assert_eq!(amount(&weighed["total"]), "120 kg");
    assert_eq!(codes(&weighed["warnings"]), ["emptied_assembly", "emptied_assembly", "own_value"]);
}

#[test]
fn a_serial_is_that_of_the_nearest_configured_product() {
    let server = start();
    let set = Set::of_parts("TRUCK ENGINE PUMP HORN CLAMP PAD");
    let set = set.tree("TRUCK>ENGINE, ENGINE>PUMP, TRUCK>HORN, TRUCK>CLAMP, ENGINE>CLAMP, CLAMP>PAD");
    let from_100 =
        |set: Set, usage| set.effectivity(&format!("e{usage}"), usage, None, json!({"serials": {"start": "100"}}));
    let set = ["ENGINE>PUMP", "TRUCK>HORN", "CLAMP>PAD"].into_iter().fold(set, from_100);
    designed(designed(set, "T", "TRUCK"), "E", "ENGINE").store(&server);
    let answer = |query: &str| {
        let bom = server.get(&format!("/bom?product=TRUCK&shape=flat&{query}")).ok();
        let [undecided, decided] = [true, false]
            .map(|wanted| summarise(list(&bom["lines"]).iter().filter(|line| line["undecided"] == wanted)));
        format!("{decided}; {undecided}; {}", codes(&bom["summary"]["warnings"]).join(" "))
    };
    for items in ["configuration=T&configuration=E", "configuration=E&configuration=T"] {
        for serials in ["serial[T]=5&serial[E]=500", "serial=5&serial[E]=500", "serial[T]=5&serial=500"] {
            assert_eq!(answer(&format!("{items}&{serials}")), "CLAMP 2, ENGINE 1, PUMP 1; PAD 2; serial_ambiguous");
        }
        assert_eq!(
            answer(&format!("{items}&serial=100&serial[E]=500")),
            "CLAMP 2, ENGINE 1, HORN 1, PAD 2, PUMP 1; ; "
        );
        let users = server.lines(&format!("/where-used?product=PUMP&{items}&serial[T]=5&serial[E]=500"));
        assert_eq!(summarise(&users), "ENGINE 1, TRUCK 1");
    }
    assert_eq!(
        answer("configuration=T&configuration=E&serial=5"),
        "CLAMP 2, ENGINE 1; PAD 2, PUMP 1; serial_ambiguous"
    );
    assert!(answer("configuration=E&configuration=T&serial=5").contains("serial_assumed"));
    assert_eq!(answer("configuration=T&serial=500"), "CLAMP 2, ENGINE 1, HORN 1, PAD 2, PUMP 1; ; serial_assumed");
    assert_eq!(answer("configuration=E&serial=5"), "CLAMP 2, ENGINE 1; HORN 1, PAD 2; serial_ambiguous");
}

#[test]
fn whole_pieces_carry_down_and_a_part_is_rounded_once() {
    let server = start();
    let chain = Set::of_parts("TOP A B BLANK SHEET").tree("TOP>A, TOP>B").made_from("a", "A>BLANK", "2", 1);
    chain.made_from("b", "B>BLANK", "2", 1).made_from("s", "BLANK>SHEET", "0.5", 1).store(&server);
    assert_eq!(whole_pieces(&server, "product=TOP&shape=flat"), ["BLANK 2", "SHEET 4"]);
    assert_eq!(whole_pieces(&server, "product=A"), ["BLANK 1", "SHEET 2"]);

    let frame = Set::of_parts("FRAME LEFT RIGHT POST BAR")
        .tree("FRAME>LEFT, FRAME>RIGHT, FRAME>POST")
        .made_from("p", "POST>BAR", "3", 1);
    occurrence(occurrence(frame, "LEFT", "POST"), "RIGHT", "POST").store(&server);
    assert_eq!(whole_pieces(&server, "product=FRAME&shape=flat&follow=true"), ["BAR 1"]);
}

fn mutual() -> Set {
    let set = Set::of_parts("TOP A B").tree("TOP>A, TOP>B");
    set.substitute("ab", "TOP>A", "TOP>B", None).substitute("ba", "TOP>B", "TOP>A", None)
}

#[test]
fn of_mutual_substitutes_the_oldest_that_applies_counts() {
    let server = start();
    mutual().effectivity("e", "TOP>A", None, json!({"serials": {"end": "9"}})).store(&server);
    assert_eq!(["serial=5", "serial=50"].map(|serial| server.flat(&format!("product=TOP&{serial}"))), ["A 1", "B 1"]);
    let left_out = &server.get("/bom?product=TOP&serial=50&explain=true").ok()["left_out"];
    assert_eq!(column(left_out, "number"), json!(["A"]));
    server.import("namespace=copy", server.export("product=TOP&serial=50")).expect(201);
    assert_eq!(server.flat("product=TOP&namespace=copy"), "B 1");
}

#[test]
fn no_import_changes_which_of_mutual_substitutes_counts() {
    let server = start();
    let reversed = Set::of_parts("TOP A B").tree("TOP>B, TOP>A 2");
    let reversed = reversed.substitute("ab", "TOP>A", "TOP>B", None).substitute("ba", "TOP>B", "TOP>A", None).to_step();
    let files = ["Part Number,Qty\nB,1\nA,2\n", "Part Number,Qty\nA,2\n", &reversed];
    for ((file, at), policy) in
        files.into_iter().zip(0..).flat_map(|file| ["revise", "replace"].map(|policy| (file, policy)))
    {
        let namespace = format!("{policy}{at}");
        mutual().in_namespace(&namespace).store(&server);
        let product = if file == reversed { "" } else { "&product=TOP" };
        for _ in 0..2 {
            server.import(&format!("namespace={namespace}&on_conflict={policy}{product}"), file).expect(201);
            let lines = server.lines(&format!("/bom?product=TOP&namespace={namespace}"));
            assert_eq!(
                (&*summarise(&lines), column(&lines[0]["substitutes"], "number")),
                ("A 2", json!(["B"])),
                "{namespace}"
            );
        }
    }
}

#[test]
fn a_table_cannot_state_the_way_back_between_mutual_substitutes_and_so_keeps_it() {
    let server = start();
    for policy in ["revise", "replace"] {
        mutual().effectivity("e", "TOP>A", None, json!({"serials": {"end": "9"}})).in_namespace(policy).store(&server);
        let subject = format!("product=TOP&namespace={policy}");
        let own = server.get(&format!("/bom?{subject}&format=csv")).text().replace("true", "false");
        let same = server.import(&format!("{subject}&on_conflict={policy}"), &own).expect(201);
        assert_eq!(
            (&same["created"]["usages"], server.flat(&format!("{subject}&serial=50"))),
            (&json!(0), "B 1".to_owned())
        );
        server.import(&format!("{subject}&on_conflict={policy}"), own.replace(",1,ea", ",3,ea")).expect(201);
        assert_eq!([5, 50].map(|serial| server.flat(&format!("{subject}&serial={serial}"))), ["A 3", "B 3"]);
    }
}

#[test]
fn an_emptied_root_is_warned_of_and_nothing_below_the_depth_takes_stock() {
    let server = start();
    let kit = Set::of_parts("KIT HOOK").tree("KIT>HOOK");
    kit.effectivity("e", "KIT>HOOK", None, json!({"serials": {"start": "10"}})).store(&server);
    assert_eq!(codes(&server.get("/bom?product=KIT&serial=5").ok()["summary"]["warnings"]), ["emptied_assembly"]);

    let top = Set::of_parts("TOP A BLANK SHEET").tree("TOP>A, TOP>BLANK");
    top.made_from("a", "A>BLANK", "4", 1).made_from("b", "BLANK>SHEET", "1", 1).store(&server);
    assert_eq!(whole_pieces(&server, "product=TOP&shape=flat&depth=2"), ["BLANK 2", "SHEET 1"]);
    assert_eq!(whole_pieces(&server, "product=TOP&shape=flat"), ["BLANK 2", "SHEET 2"]);
}

#[test]
fn a_yield_in_another_unit_gives_every_question_the_same_stock() {
    let server = start();
    let set = Set::of_parts("TOP TUBE BAR").tree("TOP>TUBE 9000 mm").made_from("cut", "TUBE>BAR", "6 m", 1);
    weighing(set, &[("BAR", "30 kg")]).store(&server);
    assert_eq!(server.leaves("product=TOP&stock=true"), "BAR 1.5");
    assert_eq!(amount(&server.get("/rollup?product=TOP&property=mass&stock=true").ok()["total"]), "45 kg");
    assert_eq!(summarise(&server.lines("/where-used?product=BAR")), "TOP 1.5, TUBE ?");
}

#[test]
fn every_question_has_the_same_warnings() {
    let server = start();
    let set =
        Set::of_parts("TOP OCC HOLDER SUB BOLT LATER").tree("TOP>OCC, HOLDER>BOLT 50, TOP>SUB, SUB>BOLT, TOP>BOLT");
    let set = occurrence(set, "OCC", "HOLDER").usage("promise", "TOP>LATER", json!({"kind": "promissory"}));
    let higher = json!({"kind": "higher", "upper_usage_id": "$TOP>SUB", "next_usage_id": "$SUB>BOLT"});
    let set = set.substitute("s", "promise", "TOP>BOLT", None).usage("one", "TOP>BOLT", higher);
    set.effectivity("e", "one", None, json!({"serials": {"end": "9"}})).store(&server);
    let questions =
        ["bom?product=TOP", "rollup?product=TOP&property=mass", "where-used?product=BOLT", "diff?product=TOP"];
    for question in questions {
        let header =
            |serial| server.get(&format!("/{question}&serial={serial}&format=csv")).header("tenon-warnings").to_owned();
        assert_eq!(header(50), "hidden_children, higher_usage_not_applied, stranded_substitute", "{question}");
        assert_eq!(header(5), "hidden_children, stranded_substitute", "{question}");
    }
    assert_eq!(server.get("/export?product=TOP&serial=50").header("tenon-warnings"), "higher_usage_not_applied");
}

#[test]
fn a_part_is_found_inside_an_alternate_and_two_options_are_not_added() {
    let server = start();
    let set = Set::of_parts("CAR TOP BRACKET ALT HEAVY BOLT")
        .tree("CAR>TOP 2, TOP>BRACKET, ALT>BOLT 4, HEAVY>BOLT 6, HEAVY>BRACKET");
    let alternate = |set: Set, other| {
        let link = json!({"base_id": "$BRACKET.product", "alternate_id": format!("${other}.product"), "basis": "fit"});
        set.add(&format!("for {other}"), "alternates", link)
    };
    ["ALT", "HEAVY"].into_iter().fold(set, alternate).store(&server);
    let lines = server.lines("/where-used?product=BOLT");
    let [marked, plain] =
        [true, false].map(|wanted| summarise(lines.iter().filter(|line| (line["alternate"] == true) == wanted)));
    assert_eq!([plain, marked], ["ALT 4, HEAVY 6", "CAR 12, HEAVY 6, TOP 6"]);
}
