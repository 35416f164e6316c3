//! Export, then import.

use std::cell::Cell;
use std::collections::BTreeMap;

use proptest::prelude::*;

use crate::reimports::created_nothing;
use crate::support::records::{Set, merged, quantity};
use crate::support::*;

/// The collection that a reference leads to.
fn target(collection: &str, field: &str) -> &'static str {
    match (collection, field) {
        (_, "product_id") | ("alternates", _) => "products",
        (_, "version_id") => "versions",
        (_, "parent_id" | "child_id" | "occurrence_id" | "definition_id") | ("definition-relationships", _) => {
            "definitions"
        }
        ("assembly-feature-relationships", _) => "assembly-features",
        (_, "package_id") | ("packages", _) => "packages",
        ("terminals", _) => "terminals",
        (_, "concept_id") | ("concept-relationships", _) => "concepts",
        (_, "feature_id") | ("feature-relationships", _) => "features",
        (_, "feature_association_ids") => "feature-associations",
        (_, "configuration_item_id") | ("configuration-item-relationships", _) => "configuration-items",
        (_, "configuration_design_id") => "configuration-designs",
        _ => "usages",
    }
}

const COLLECTIONS: &[&str] = &[
    "products",
    "versions",
    "definitions",
    "usages",
    "substitutes",
    "alternates",
    "make-from-groups",
    "occurrence-relationships",
    "definition-relationships",
    "features",
    "concepts",
    "feature-associations",
    "concept-relationships",
    "feature-relationships",
    "configuration-items",
    "configuration-item-relationships",
    "configuration-designs",
    "effectivities",
    "assembly-features",
    "assembly-feature-relationships",
    "packages",
    "terminals",
];

/// The records that each call finds new, with every reference spelled out in place of its id.
#[derive(Default)]
pub struct Dump {
    last_ids: BTreeMap<&'static str, i64>,
}

impl Dump {
    pub fn new_records(&mut self, server: &Server) -> Vec<String> {
        let mut spelled: BTreeMap<(&str, i64), String> = BTreeMap::new();
        for &collection in COLLECTIONS {
            let last = self.last_ids.entry(collection).or_default();
            for mut record in server.items(&format!("/{collection}?limit=10000&cursor={last}")) {
                let fields = record.as_object_mut().unwrap();
                *last = fields.remove("id").unwrap().as_i64().unwrap();
                fields.remove("namespace");
                for (field, value) in fields
                    .iter_mut()
                    .filter(|(field, value)| (field.ends_with("_id") || field.ends_with("_ids")) && !value.is_null())
                {
                    let ids = value.as_array().cloned().unwrap_or_else(|| vec![value.clone()]);
                    let mut targets: Vec<_> =
                        ids.iter().map(|id| &spelled[&(target(collection, field), id.as_i64().unwrap())]).collect();
                    targets.sort();
                    *value = format!("{:x}", xxhash_rust::xxh3::xxh3_64(format!("{targets:?}").as_bytes())).into();
                }
                spelled.insert((collection, *last), format!("{collection} {record}"));
            }
        }
        let mut records: Vec<_> = spelled.into_values().collect();
        records.sort();
        records
    }
}

fn words() -> impl Strategy<Value = Value> {
    let text = || r"[a-z]('|\\|é|語|😀|/\*|\*/|;|#1|\n|S| ){0,4}[a-z]";
    (prop::option::of(text()), prop::option::of(text()))
        .prop_map(|(name, description)| json!({"name": name, "description": description}))
}

fn any_quantity() -> impl Strategy<Value = Value> {
    let units = prop::sample::select(vec![
        "ea", "kg", "mg", "in", "lb", "m2", "in3", "ml", "h", "s", "kW", "EUR", "kg/m3", "reel",
    ]);
    let value =
        prop::sample::select(vec!["1", "2.5", "0.000000000000000000000000000001", "1234567890123456789012345678"]);
    prop_oneof![6 => (value, units).prop_map(|(value, unit)| quantity(&format!("{value} {unit}"))), 1 => Just(quantity("as 'required'"))]
}

const PARTS: usize = 6;

/// A valid structure that may hold every kind of record.
pub fn structures() -> impl Strategy<Value = Set> {
    let property = prop_oneof![any_quantity(), Just(json!("some text")), Just(json!(""))];
    let properties = prop::collection::btree_map(
        prop::sample::select(vec!["mass", "cost", "material property", "größe"]),
        property,
        0..3,
    );
    let categories = prop::sample::subsequence(vec!["part", "fastener", "raw material"], 0..3).prop_shuffle();
    let part = (words(), words(), words(), properties, categories, 0..12usize);
    let usage = (0..PARTS - 1, 1..3usize, 0..8usize, prop::option::of(any_quantity()), words());
    let links = prop::collection::vec((0..6usize, 0..40usize, words()), 0..16);
    (prop::collection::vec(part, PARTS), prop::collection::vec(usage, 1..16), links).prop_map(
        |(parts, usages, links)| {
            let mut set = Set::default();
            for (n, (product, version, definition, properties, categories, choice)) in parts.into_iter().enumerate() {
                let (kind, unit, source) = (
                    ["part", "part", "software", "document"][choice % 4],
                    ["ea", "kg", "reel"][choice % 3],
                    ["made", "bought", "not_known"][choice / 4],
                );
                set = set.part(
                    &format!("P{n}"),
                    merged(product, json!({"kind": kind, "unit": unit, "categories": categories})),
                );
                set = set.changed(&format!("P{n}.version"), merged(version, json!({"make_or_buy": source})));
                set = set.changed(&format!("P{n}"), merged(definition, json!({"properties": properties})));
                set = set.add(
                    &format!("O{n}"),
                    "definitions",
                    json!({"version_id": format!("$P{n}.version"), "view": "other", "life_cycle_stage": "use"}),
                );
            }
            let mut edges = Vec::new();
            for (n, (parent, step, choice, amount, words)) in usages.into_iter().enumerate() {
                let (child, kind) = (
                    (parent + step).min(PARTS - 1),
                    ["next", "next", "next", "make_from", "make_from", "promissory", "component", "general"][choice],
                );
                let more = match kind {
                    "general" => json!({}),
                    "make_from" => json!({"quantity": amount, "ranking": n, "ranking_rationale": words["name"]}),
                    _ => json!({"quantity": amount, "reference_designator": words["name"]}),
                };
                set = set.usage(
                    &format!("u{n}"),
                    &format!("P{parent}>P{child}"),
                    merged(merged(words, more), json!({"kind": kind})),
                );
                edges.push((format!("$u{n}"), parent, child, kind));
            }
            for (what, pick, words) in links {
                let is_assembly = |kind: &str| !["make_from", "general"].contains(&kind);
                let kind_of =
                    |n: usize| &set.0.iter().find(|entry| entry.name == format!("P{n}.product")).unwrap().body["kind"];
                let pairs = edges.iter().flat_map(|a| edges.iter().map(move |b| (a, b)));
                let possible = pairs.filter_map(|(a, b)| match what {
                    0 if a != b && a.1 == b.1 && is_assembly(a.3) && is_assembly(b.3) => Some((
                        "substitutes",
                        json!({"base_id": a.0, "substitute_id": b.0}),
                        json!({"ranking": (pick % 2 == 0).then_some(pick)}),
                    )),
                    1 if a.2 != b.2 && kind_of(a.2) == kind_of(b.2) => Some((
                        "alternates",
                        json!({"base_id": format!("$P{}.product", a.2), "alternate_id": format!("$P{}.product", b.2)}),
                        json!({"basis": "fits"}),
                    )),
                    2 if a.0 < b.0 && a.2 == b.2 && a.3 == "make_from" && b.3 == "make_from" => {
                        Some(("make-from-groups", json!({"member_ids": [a.0, b.0]}), json!({})))
                    }
                    3 if is_assembly(a.3) => Some((
                        "occurrence-relationships",
                        json!({"occurrence_id": format!("$O{}", a.2), "usage_id": a.0}),
                        json!({}),
                    )),
                    4 => Some((
                        "definition-relationships",
                        json!({"relating_id": format!("$P{}", a.1), "related_id": format!("$O{}", b.2)}),
                        json!({}),
                    )),
                    5 if a.2 == b.1 && a.3 == "next" && b.3 == "next" => Some((
                        "usages",
                        json!({"path": [a.0, b.0]}),
                        json!({"quantity": (pick % 2 == 0).then(|| quantity("2"))}),
                    )),
                    _ => None,
                });
                let possible: Vec<_> = possible
                    .filter(|(_, key, _)| {
                        !set.0.iter().map(|entry| &entry.name).collect::<Vec<_>>().contains(&&key.to_string())
                    })
                    .collect();
                if let Some((collection, key, more)) = possible.get(pick % possible.len().max(1)).cloned() {
                    set = set.add(&key.to_string(), collection, merged(merged(words, key), more));
                }
            }
            set
        },
    )
}

#[test]
fn random_structures_come_back_equal_from_the_full_schema() {
    let (server, round, dump) = (start(), Cell::new(0), std::cell::RefCell::new(Dump::default()));
    let outcome = seeded(30).run(&structures(), |set| {
        let n = round.replace(round.get() + 1);
        set.in_namespace(&format!("first{n}")).store(&server);
        let first = dump.borrow_mut().new_records(&server);
        let exported = server.export(&format!("namespace=first{n}&schema=full&strict=true"));
        let report = server.import(&format!("namespace=second{n}&strict=true"), &exported).expect(201);
        prop_assert_eq!(dump.borrow_mut().new_records(&server), first);
        prop_assert_eq!((&report["warnings"], &report["not_interpreted"]), (&json!([]), &json!({})));
        let again = server.import(&format!("namespace=first{n}"), &exported).expect(201);
        prop_assert!(created_nothing(&again) && again["warnings"] == json!([]), "{}", again);
        let schema = ["ap242", "ap214", "ap203", "ap210"][n % 4];
        assert_lints(&server.export(&format!("namespace=first{n}&schema={schema}")), schema);
        Ok(())
    });
    outcome.unwrap();
    for collection in &COLLECTIONS[..9] {
        assert!(server.items(&format!("/{collection}")).len() > 4, "too few {collection} were tried");
    }
}

#[test]
fn what_a_schema_cannot_hold_is_counted_listed_or_refused() {
    let server = start();
    let set = Set::of_parts("TOP A B BAR")
        .tree("TOP>A, TOP>B")
        .substitute("s", "TOP>A", "TOP>B", Some(1))
        .made_from("a", "A>BAR", "2", 1)
        .made_from("b", "B>BAR", "3", 1);
    set.add("g", "make-from-groups", json!({"member_ids": ["$a", "$b"]}))
        .changed("A", json!({"properties": {"mass": quantity("1 kg")}}))
        .store(&server);
    for (schema, omitted) in [("full", 0), ("ap242", 2), ("ap214", 2), ("ap203", 5)] {
        let reply = server.get(&format!("/export?product=TOP&schema={schema}"));
        assert_eq!(
            (reply.header("tenon-omitted"), reply.text().matches("/* Omitted").count()),
            (&*omitted.to_string(), omitted),
            "{schema}"
        );
        server.import(&format!("namespace={schema}"), reply.bytes).expect(201);
        assert_eq!(server.flat(&format!("product=TOP&namespace={schema}")), "A 1");
    }
    server.get("/export?product=TOP&strict=true").problem(422, "not_representable", "the ranking 1 of usage 'TOP>B'");
    server.get("/export?namespace=none").problem(404, "not_found", "none");
}

#[test]
fn an_export_differs_from_the_last_only_in_its_time_stamp() {
    let server = Database::create().serve(&["--demo"]);
    let export = |server: &Server| String::from_utf8(server.export("product=BIKE&namespace=demo")).unwrap();
    let (first, second) = (export(&server), export(&server.twin()));
    let untimed =
        |text: &str| text.lines().filter(|line| !line.starts_with("FILE_NAME(")).map(str::to_owned).collect::<Vec<_>>();
    assert!(untimed(&first).len() > 100 && untimed(&first) == untimed(&second));
}

/// At least one record of every kind and form.
pub fn one_of_everything() -> Set {
    Set::of_parts("TOP SUB A B BAR")
        .changed("A.version", json!({"make_or_buy": "made"}))
        .changed("A", json!({"properties": {"mass": quantity("1 lb"), "finish": "raw"}}))
        .add("A.here", "definitions", json!({"version_id": "$A.version", "view": "here"}))
        .tree("TOP>SUB 2, SUB>A, SUB>B")
        .add("higher", "usages", json!({"path": ["$TOP>SUB", "$SUB>A"]}))
        .concept("C", "X Y", &[("R", "X OR NOT Y")])
        .concept("D", "", &[])
        .and(&crate::modules::hinge())
        .and(&crate::modules::bent_package())
        .item("I", "C", "X")
        .item("J", "C", "")
        .usage("optional", "TOP>A", json!({"condition": "X AND NOT R"}))
        .add("concepts", "concept-relationships", json!({"relating_id": "$C", "related_id": "$D"}))
        .add("features", "feature-relationships", json!({"relating_id": "$X", "related_id": "$Y"}))
        .add("items", "configuration-item-relationships", json!({"relating_id": "$I", "related_id": "$J"}))
        .add(
            "design",
            "configuration-designs",
            json!({"configuration_item_id": "$I", "definition_id": "$TOP", "name": "n", "description": "d"}),
        )
        .effectivity("dates", "SUB>A", Some("design"), json!({"dates": {"end": "2025-01-02"}, "name": "n"}))
        .effectivity("serials", "SUB>A", None, json!({"serials": {"end": "9"}}))
        .effectivity("lot", "SUB>A", Some("design"), json!({"lot": {"number": "L"}}))
        .effectivity("always", "SUB>B", Some("design"), json!({}))
        .usage("promised", "TOP>B", json!({"kind": "promissory"}))
        .usage("component", "TOP>B", json!({"kind": "component"}))
        .usage("general", "TOP>B", json!({"kind": "general"}))
        .substitute("ranked", "SUB>A", "SUB>B", Some(1))
        .substitute("plain", "SUB>B", "SUB>A", None)
        .made_from("a", "A>BAR", "2", 1)
        .made_from("b", "B>BAR", "3", 1)
        .add("group", "make-from-groups", json!({"member_ids": ["$a", "$b"]}))
        .add("alternate", "alternates", json!({"base_id": "$A.product", "alternate_id": "$B.product", "basis": "fits"}))
        .add("occurrence", "occurrence-relationships", json!({"occurrence_id": "$A.here", "usage_id": "$SUB>A"}))
        .add(
            "link",
            "definition-relationships",
            json!({"relating_id": "$A", "related_id": "$A.here", "name": "definition usage"}),
        )
}

#[test]
fn one_of_everything_comes_back_equal_from_the_full_schema() {
    let (server, mut dump) = (start(), Dump::default());
    one_of_everything().store(&server);
    let first = dump.new_records(&server);
    assert!(COLLECTIONS.iter().all(|collection| first.iter().any(|record| record.starts_with(collection))));
    let exported = server.export("namespace=default&schema=full");
    server.import("namespace=copy&strict=true", &exported).expect(201);
    assert_eq!(dump.new_records(&server), first);
    let again = server.import("", &exported).expect(201);
    assert!(
        created_nothing(&again) && again["warnings"] == json!([]) && again["not_interpreted"] == json!({}),
        "{again}"
    );
}

#[test]
fn products_of_one_number_in_two_namespaces_stay_two() {
    let server = start();
    let theirs =
        Set::of_parts("BOLT").changed("BOLT.version", json!({"revision": "B"})).in_namespace("supplier").store(&server);
    let ours = Set::of_parts("T BOLT").tree("T>BOLT 2").store(&server);
    server.uses(ours.of("T"), theirs.of("BOLT"), "3");
    let reply = server.get("/export?product=T&schema=full");
    assert_eq!(reply.header("tenon-omitted"), "1");
    server.import("namespace=copy", reply.bytes).expect(201);
    assert_eq!(server.flat("product=T&namespace=copy"), "BOLT (2) 3, BOLT 2");
}
