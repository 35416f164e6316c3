//! Release, obsolete, revise and replace.

use crate::concurrency::race;
use crate::effectivity::{CAR_ANSWERS, truck};
use crate::reimports::created_nothing;
use crate::support::records::Set;
use crate::support::*;

const FROZEN: &str = "tenon.released_frozen";

fn bike() -> Set {
    Set::of_parts("BIKE WHEEL SPOKE RIM ALT LOOSE")
        .tree("BIKE>WHEEL 2, WHEEL>SPOKE 32, WHEEL>RIM, WHEEL>ALT, LOOSE>RIM")
        .substitute("s", "WHEEL>RIM", "WHEEL>ALT", None)
}

#[test]
fn a_release_needs_all_below_it_and_names_what_is_not() {
    let server = start();
    let ids = bike().store(&server);
    let refused = ids.act(&server, "BIKE", "release", json!({})).problem(409, "rule_violation", "WHEEL revision A");
    assert_eq!(column(&refused["violations"], "rule"), json!(vec!["tenon.release_complete"; 4]));
    server.patch(&ids.path("BIKE.version"), json!({"state": "released"})).breaks("tenon.release_complete");
    ids.act(&server, "SPOKE", "release", json!({})).ok();
    assert_eq!(list(&ids.act(&server, "BIKE", "release", json!({"cascade": true})).ok()["released"]).len(), 4);
    assert_eq!(ids.act(&server, "BIKE", "release", json!({})).ok()["released"], json!([]));
    server.post("/versions/999/release", json!({})).problem(404, "not_found", "999");
}

#[test]
fn a_released_version_changes_by_no_route() {
    let server = start();
    let ids = bike().concept("C", "X", &[]).store(&server);
    ids.act(&server, "BIKE", "release", json!({"cascade": true})).ok();
    for (name, change) in [
        ("WHEEL>SPOKE", json!({"quantity": 36})),
        ("WHEEL>SPOKE", json!({"condition": "X"})),
        ("WHEEL>SPOKE", json!({"parent_id": "$LOOSE"})),
        ("LOOSE>RIM", json!({"parent_id": "$BIKE"})),
        ("WHEEL", json!({"properties": {"mass": 1}})),
        ("WHEEL", json!({"version_id": "$LOOSE.version", "view": "moved"})),
        ("LOOSE", json!({"version_id": "$BIKE.version", "view": "moved"})),
        ("s", json!({"ranking": 1})),
        ("WHEEL.version", json!({"state": "draft"})),
        ("WHEEL.version", json!({"revision": "Z"})),
        ("WHEEL.product", json!({"unit": "kg"})),
    ] {
        server.patch(&ids.path(name), ids.resolve(&change)).breaks(FROZEN);
    }
    for name in ["s", "WHEEL>SPOKE"] {
        server.delete(&ids.path(name)).problem(409, "rule_violation", "WHEEL revision A");
    }
    let link = json!({"name": "definition usage", "relating_id": "$LOOSE", "related_id": "$SPOKE"});
    for more in [
        Set::default().tree("BIKE>RIM"),
        Set::default().substitute("x", "WHEEL>SPOKE", "WHEEL>ALT", None),
        Set::default().add("x", "definitions", json!({"version_id": "$BIKE.version", "view": "more"})),
        Set::default().add("x", "definition-relationships", link),
    ] {
        more.send(&server, &ids).breaks(FROZEN);
    }
    let patch = |name, body| json!({"method": "PATCH", "path": ids.path(name), "body": body});
    let thaw = [
        patch("WHEEL.version", json!({"state": "draft"})),
        patch("WHEEL>SPOKE", json!({"quantity": 1})),
        patch("WHEEL.version", json!({"state": "released"})),
    ];
    server.post("/batch", json!({"operations": thaw})).breaks(FROZEN);
    let with_view = bike().add("more", "definitions", json!({"version_id": "$RIM.version", "view": "more"})).to_step();
    server.import("on_conflict=keep", &with_view).breaks(FROZEN);
    assert_eq!(server.import("dry_run=true", &with_view).ok()["added_versions"][2]["number"], "RIM");
    assert_eq!(server.leaves("product=BIKE"), "RIM 2, SPOKE 64");

    let effectivity =
        server.create("/effectivities", json!({"usage_id": ids.of("WHEEL>SPOKE"), "dates": {"end": "2030-01-01"}}));
    server.delete(&format!("/effectivities/{effectivity}")).expect(204);
    server.patch(&ids.path("WHEEL.product"), json!({"name": "A better name"})).ok();
}

#[test]
fn an_obsolete_version_is_not_newly_used_but_can_be_revised_away() {
    let server = start();
    let ids = bike().store(&server);
    assert_eq!(ids.act(&server, "SPOKE", "obsolete", json!({})).ok()["state"], "obsolete");
    for ends in ["WHEEL>SPOKE", "LOOSE>SPOKE"] {
        Set::default().usage("x", ends, json!({})).send(&server, &ids).breaks("tenon.obsolete_unused");
    }
    server.patch(&ids.path("LOOSE>RIM"), json!({"child_id": ids.of("SPOKE")})).breaks("tenon.obsolete_unused");
    server.import("", Set::of_parts("NEW SPOKE").tree("NEW>SPOKE").to_step()).breaks("tenon.obsolete_unused");
    ids.act(&server, "WHEEL", "release", json!({"cascade": true})).problem(409, "rule_violation", "obsolete");
    ids.act(&server, "SPOKE", "release", json!({})).breaks(FROZEN);
    server.patch(&ids.path("WHEEL>SPOKE"), json!({"quantity": 36})).ok();
    ids.act(&server, "WHEEL", "revise", json!({"revision": "B"})).expect(201);
    server.import("", bike().to_step()).expect(201);
}

#[test]
fn a_release_that_races_an_edit_never_yields_a_changed_released_version() {
    let first = start();
    let second = first.twin();
    for round in 0..30 {
        let ids = Set::of_parts("A B C").tree("A>B").in_namespace(&round.to_string()).store(&first);
        let edit = || match round % 2 {
            0 => second.patch(&ids.path("A>B"), json!({"quantity": 2})),
            _ => second.post("/usages", json!({"parent_id": ids.of("A"), "child_id": ids.of("C")})),
        };
        let replies = race(&[&|| ids.act(&first, "A", "release", json!({"cascade": true})), &edit]);
        assert!(
            replies.iter().all(|reply| reply.status < 300 || reply.status == 409)
                && replies.iter().any(|reply| reply.status < 300)
        );
        if replies[0].status == 200 {
            let subject = format!("definition={}", ids.of("A"));
            assert_eq!(first.flat(&subject), first.flat(&format!("{subject}&as_of={}", replies[0].change())));
            assert_eq!(first.get(&format!("/audit?{subject}")).ok()["findings"], json!([]));
        }
    }
}

#[test]
fn a_revision_is_a_copy_that_is_linked_within_itself() {
    let server = start();
    let ids = crate::round_trips::one_of_everything().store(&server);
    let answer = |query: &str| {
        let lines = server.lines(&format!("/bom?{query}&shape=occurrences&stock=true&promissory=true"));
        lines
            .iter()
            .map(|line| {
                format!("{} {} {} {}", line["label"], line["quantity"], line["undecided"], line["shuo"]["number"])
            })
            .collect::<Vec<_>>()
    };
    for name in ["TOP", "SUB", "A", "LEAF", "DIP-BENT"] {
        let before = answer(&format!("product={name}"));
        let revised = ids.act(&server, name, "revise", json!({"revision": "B"})).expect(201);
        assert_eq!(
            (&revised["state"], answer(&format!("definition={}", revised["definition_id"]))),
            (&json!("draft"), before),
            "{name}"
        );
    }
    ids.act(&server, "TOP", "revise", json!({"revision": "B"})).breaks("product_definition_formation.UR1");
    assert_eq!(server.flat("product=SUB&configuration=I&date=2026-01-01&lot=other"), "B 1");
    assert_eq!(amount(&server.get("/rollup?product=A&property=mass").ok()["total"]), "1 lb");
    assert_eq!(
        [
            server.items("/substitutes").len(),
            server.items("/make-from-groups").len(),
            server.items("/terminals").len(),
            server.lines("/mates?product=LEAF").len()
        ],
        [4, 2, 9, 2]
    );
    server.patch(&ids.path("TOP>SUB"), json!({"quantity": 9})).ok();
    assert!(server.flat("product=TOP&revision=B").contains("SUB 2"));
}

#[test]
fn the_revised_car_gives_the_same_answers() {
    let Some(car) = sample("examples/car.stp") else { return };
    let server = start();
    server.import("", car).expect(201);
    server.post("/versions/1/revise", json!({"revision": "B"})).expect(201);
    let filters = CAR_ANSWERS
        .iter()
        .flat_map(|(filters, _)| [format!("configuration=SALOON-D&{filters}"), (*filters).to_owned()]);
    for filters in filters.chain(["", "configuration=SALOON-D", "features=DE"].map(str::to_owned)) {
        let answer = |revision| server.lines(&format!("/bom?product=CAR&shape=flat&revision={revision}&{filters}"));
        assert_eq!(answer("B"), answer("A"), "{filters}");
    }
}

#[test]
fn a_version_that_an_import_adds_keeps_its_effectivities_or_is_refused() {
    let server = start();
    truck().store(&server);
    // As a CAD system would send it: with no effectivity and no condition.
    let plain = |hooks: &str| {
        let set = Set::of_parts("TRUCK ENGINE OLD NEW SPARE CRANE HOOK")
            .tree(&format!("TRUCK>ENGINE, ENGINE>OLD, ENGINE>NEW, ENGINE>SPARE, TRUCK>CRANE, {hooks}"));
        set.substitute("spare", "ENGINE>OLD", "ENGINE>SPARE", None).to_step()
    };
    assert!(created_nothing(&server.import("", plain("CRANE>HOOK 2")).expect(201)));
    let ambiguous = plain("CRANE>HOOK, CRANE>HOOK").replace("'CRANE>HOOK'", "'other'");
    server.import("", &ambiguous).problem(422, "effectivity_not_carried", "dates up to 2030-01-01");

    for (query, hooks) in [("", 3), ("on_conflict=replace", 4)] {
        let file = plain(&format!("CRANE>HOOK {hooks}"));
        let root = server.import(query, &file).expect(201)["roots"][0]["definition_id"].take();
        let leaves = |filters: &str| {
            server.leaves(&format!("definition={root}&configuration=T-LIFT&configuration=E1&serial[E1]=1&{filters}"))
        };
        assert_eq!(
            [leaves("date=2030-01-01"), leaves("date=2030-01-02")],
            [format!("HOOK {hooks}, OLD 1"), "CRANE 1, OLD 1".to_owned()]
        );
        assert_eq!(server.leaves(&format!("definition={root}&features=&configuration=E1&serial=1")), "OLD 1");
        assert!(created_nothing(&server.import(query, &file).expect(201)));
    }
}

#[test]
fn a_replacement_is_previewed_then_made_at_once() {
    let server = start();
    let set = bike().part("NEW", json!({})).part("OLD", json!({})).tree("OLD>RIM").add(
        "higher",
        "usages",
        json!({"path": ["$BIKE>WHEEL", "$WHEEL>RIM"]}),
    );
    let ids = set.store(&server);
    ids.act(&server, "OLD", "release", json!({"cascade": true})).ok();
    let replace = |more: Value| {
        server.post("/replacements", records::merged(json!({"from_id": ids.of("RIM"), "to_id": ids.of("NEW")}), more))
    };
    let preview = replace(json!({"dry_run": true})).ok();
    let numbers = ["assemblies", "tops", "released"].map(|list| column(&preview[list], "number"));
    assert_eq!(numbers, [json!(["BIKE", "WHEEL", "LOOSE"]), json!(["BIKE", "LOOSE"]), json!(["OLD"])]);
    replace(json!({})).problem(409, "rule_violation", "OLD revision A");
    assert_eq!(
        replace(json!({"to_id": ids.of("BIKE"), "dry_run": true})).ok()["violations"][0]["rule"],
        "product_definition_usage.WR1"
    );
    assert!(server.lines("/where-used?product=NEW").is_empty());

    replace(json!({"root_id": ids.of("WHEEL")})).ok();
    assert_eq!(summarise(&server.lines("/where-used?product=NEW")), "BIKE 2, WHEEL 1");
    replace(json!({"skip_released": true})).ok();
    assert_eq!(summarise(&server.lines("/where-used?product=RIM")), "OLD 1");
}

#[test]
fn a_replacement_keeps_what_a_bare_quantity_means_or_is_refused() {
    let server = start();
    let cost = |text| json!({"properties": {"cost": records::quantity(text)}});
    let set = Set::of_parts("TOP TIN").part("PAINT", json!({"unit": "kg"})).part("FINE", json!({"unit": "g"}));
    let ids = set.changed("PAINT", cost("10 EUR")).changed("FINE", cost("0.01 EUR")).tree("TOP>PAINT 2").store(&server);
    let replace = |to: &str| server.post("/replacements", json!({"from_id": ids.of("PAINT"), "to_id": ids.of(to)}));
    replace("TIN").breaks("tenon.replacement_unit");
    replace("FINE").ok();
    assert_eq!(server.flat("product=TOP"), "FINE 2 kg");
    assert_eq!(amount(&server.get("/rollup?product=TOP&property=cost").ok()["total"]), "20 EUR");
}

#[test]
fn a_higher_usage_into_a_released_assembly_is_skipped_with_it() {
    let server = start();
    let set = Set::of_parts("TOP SUB BOLT BOLT2").tree("TOP>BOLT, TOP>SUB, SUB>BOLT");
    let ids = set.add("higher", "usages", json!({"path": ["$TOP>SUB", "$SUB>BOLT"]})).store(&server);
    ids.act(&server, "SUB", "release", json!({"cascade": true})).ok();
    let body = json!({"from_id": ids.of("BOLT"), "to_id": ids.of("BOLT2"), "skip_released": true});
    server.post("/replacements", body).ok();
    assert_eq!(server.leaves("product=TOP"), "BOLT 1, BOLT2 1");
    assert_eq!(server.get(&ids.path("higher")).ok()["child_id"], ids.of("BOLT"));
}

#[test]
fn a_design_carries_effectivities_by_its_field_and_not_by_its_name() {
    let server = start();
    let ids = truck().store(&server);
    let by_serial = |namespace: &str| server.leaves(&format!("product=ENGINE&namespace={namespace}&serial=100"));
    let carrier_name = json!({"name": "carries effectivities"});
    for (change, leaves, copy) in [
        (carrier_name, "NEW 1", "named"),
        (json!({"name": "mine", "only_carries_effectivities": true}), "NEW 1, OLD 1", "marked"),
    ] {
        server.patch(&ids.path("engine"), change).ok();
        let exported = server.get("/export?product=ENGINE&schema=full");
        assert_eq!(exported.header("tenon-omitted"), "1");
        server.import(&format!("namespace={copy}"), exported.bytes).expect(201);
        assert_eq!([by_serial("default"), by_serial(copy)], [leaves; 2]);
    }
}
