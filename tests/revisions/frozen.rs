//! No write but an effectivity changes what a released version counts, and neither does revising it.

use std::cell::{Cell, RefCell};

use super::{Draft, release};
use crate::round_trips::{one_of_everything, structures};
use crate::support::records::{Set, quantity};
use crate::support::*;

const FROZEN: &str = "tenon.released_frozen";

fn link(name: &str) -> Value {
    json!({"name": name, "relating_id": "$HOLDER", "related_id": "$OCC"})
}

#[test]
fn the_holder_of_an_occurrence_is_released_with_it() {
    let server = start();
    let set = Set::of_parts("TOP OCC HOLDER BOLT").tree("TOP>OCC, HOLDER>BOLT 2");
    let ids = set.add("link", "definition-relationships", link("Definition Usage")).store(&server);
    ids.act(&server, "OCC", "release", json!({})).problem(409, "rule_violation", "HOLDER revision A");
    release(&server, &ids, "TOP");
    server.patch(&ids.path("HOLDER>BOLT"), json!({"quantity": 99})).breaks(FROZEN);
    server.patch(&ids.path("link"), json!({"name": "other"})).breaks(FROZEN);
    assert_eq!(server.flat("product=TOP&follow=true"), "BOLT 2, OCC 1");
}

#[test]
fn no_spelling_of_a_link_passes_the_freeze() {
    let server = start();
    let ids = Set::of_parts("TOP OCC HOLDER BOLT").tree("TOP>OCC, HOLDER>BOLT 2").store(&server);
    ["TOP", "HOLDER"].iter().for_each(|name| release(&server, &ids, name));
    for name in ["definition usage\n", "\tdefinition usage", "DEFINITION USAGE\u{a0}", "definition usage\u{2003}"] {
        server.post("/definition-relationships", ids.resolve(&link(name))).breaks(FROZEN);
    }
    let plain = server.create("/definition-relationships", ids.resolve(&link("see also")));
    server.patch(&format!("/definition-relationships/{plain}"), json!({"name": "definition usage\r\n"})).breaks(FROZEN);
    assert_eq!(server.flat("product=TOP&follow=true"), "OCC 1");
}

#[test]
fn kinds_groups_and_the_meaning_of_features_are_frozen_too() {
    let server = start();
    let ids = one_of_everything().store(&server);
    let changes = [
        ("A.product", json!({"kind": "software"})),
        ("R", json!({"condition": "X"})),
        ("I", json!({"feature_association_ids": ["$C:X", "$C:Y"]})),
    ];
    let mut writes: Vec<_> = changes
        .iter()
        .map(|(name, body)| json!({"method": "PATCH", "path": ids.path(name), "body": ids.resolve(body)}))
        .collect();
    writes.push(json!({"method": "DELETE", "path": ids.path("group")}));
    release(&server, &ids, "TOP");
    for write in &writes {
        server.post("/batch", json!({"operations": [write]})).breaks(FROZEN);
    }

    let drafts = start();
    one_of_everything().store(&drafts);
    drafts.delete(&ids.path("alternate")).expect(204);
    drafts.post("/batch", json!({"operations": writes})).ok();
}

/// A random structure, with options and limits on some of its usages. Its root is P0.
fn configured(set: Set, random: &mut Random) -> Set {
    let counts = |entry: &&records::Entry| entry.collection == "usages" && entry.body["kind"] == "next";
    let usages: Vec<_> = set.0.iter().filter(counts).map(|entry| entry.name.clone()).collect();
    let concept = Set::default().concept("C", "X Y", &[("EITHER", "X OR Y")]).item("I", "C", "X");
    let concept = concept.add("BOTH", "features", json!({"number": "BOTH", "condition": "X AND Y"}));
    let design = json!({"configuration_item_id": "$I", "definition_id": "$P0"});
    let set = concept.and(&set).add("design", "configuration-designs", design);
    let set = set.usage("first", "P0>P1", json!({})).usage("second", "P1>P2", json!({"quantity": 3}));
    usages.iter().chain([&"second".to_owned()]).fold(set, |set, usage| {
        let name = format!("{usage}.limit");
        match random.below(6) {
            0 => set.changed(usage, json!({"condition": "BOTH"})),
            1 => set.changed(usage, json!({"condition": "NOT Y"})),
            2 => set.effectivity(&name, usage, None, json!({"dates": {"end": "2025-01-01"}})),
            3 if usage == "second" => set.effectivity(&name, usage, Some("design"), json!({"serials": {"end": "9"}})),
            _ => set,
        }
    })
}

/// The `fields` of each line of many answers, or the code of the refusal.
fn answers(client: &Client, definition: i64, filters: &[&str], fields: &[&str]) -> Vec<String> {
    let answer = |path: String| {
        let reply = client.get(&format!("{path}&definition={definition}"));
        let body = reply.expect(reply.status);
        let spell = |line: &Value| fields.iter().map(|field| format!("{} ", line[field])).collect::<String>();
        let mut lines: Vec<_> = body["lines"].as_array().into_iter().flatten().map(spell).collect();
        lines.sort();
        format!("{path}: {} {} {lines:?}", body["code"], amount(&body["total"]))
    };
    let boms = filters.iter().map(|filters| format!("/bom?shape=flat&{filters}"));
    boms.chain(["/rollup?property=mass".to_owned()]).map(answer).collect()
}

/// Gives a field of a record a value that another record has there, or one that is likely to matter.
fn hostile_write(client: &Client, random: &mut Random) -> Option<Reply> {
    let collections = [
        "products",
        "versions",
        "definitions",
        "usages",
        "substitutes",
        "make-from-groups",
        "occurrence-relationships",
        "definition-relationships",
        "features",
    ];
    let collection = collections[random.below(collections.len())];
    let records = client.items(&format!("/{collection}"));
    let mut record = records.get(random.below(records.len()))?.as_object()?.clone();
    let path = format!("/{collection}/{}", record.shift_remove("id")?);
    let field = record.keys().nth(random.below(record.len()))?.clone();
    let value = match field.as_str() {
        "name" => ["definition usage", "definition usage\n", "other"][random.below(3)].into(),
        "quantity" => quantity(["7", "2 kg"][random.below(2)]),
        "condition" => ["X", "NOT X", "X XOR Y"][random.below(3)].into(),
        _ if field.ends_with("_id") => (1 + random.below(12)).into(),
        _ => records[random.below(records.len())][&field].clone(),
    };
    Some(match random.below(6) {
        0 if collection == "products" => client.delete(&format!("{path}?cascade=true")),
        0 | 1 => client.delete(&path),
        2 | 3 => {
            record.insert(field, value);
            record.entry("number").and_modify(|number| *number = format!("N{}", random.below(99_999)).into());
            client.post(&format!("/{collection}"), record.into())
        }
        _ => client.patch(&path, json!({field: value})),
    })
}

#[test]
fn no_random_write_changes_a_released_answer() {
    let (random, stored, refused) = (RefCell::new(Random(14)), Cell::new(0), Cell::new(0));
    let filters =
        ["stock=true&promissory=true&follow=true", "kind=software", "configuration=I&serial=5&date=2026-01-01"];
    let outcome = seeded(6).run(&structures(), |set| {
        let (server, random) = (start(), &mut random.borrow_mut());
        let holder = json!({"name": "definition usage", "relating_id": "$P4", "related_id": "$P2"});
        let ids = configured(set, random).add("holder", "definition-relationships", holder).store(&server);
        release(&server, &ids, "P0");
        let ask =
            || answers(&server, ids.of("P0"), &filters, &["definition_id", "quantity", "undecided", "whole_pieces"]);
        let released = ask();
        for _ in 0..120 {
            let Some(reply) = hostile_write(&server, random) else { continue };
            assert!(reply.status < 500, "{}", reply.text());
            refused.set(refused.get() + usize::from(reply.text().contains(FROZEN)));
            if reply.status < 300 {
                stored.set(stored.get() + 1);
                assert_eq!(ask(), released, "after {} {}", reply.status, reply.text());
            }
        }
        Ok(())
    });
    outcome.unwrap();
    assert!(stored.get() > 100 && refused.get() > 40, "{stored:?} were stored and {refused:?} refused");
}

#[test]
fn a_revision_that_changes_nothing_gives_the_same_answers() {
    let (server, random, round) = (start(), RefCell::new(Random(44)), Cell::new(0));
    let filters = [
        "",
        "stock=true&promissory=true&follow=true&build=7",
        "serial=5",
        "serial=10",
        "date=2026-01-01",
        "features=X,Y",
        "features=Y&serial=10",
        "configuration=I",
        "configuration=I&serial=5&date=2024-01-01",
        "configuration=I&serial=10",
    ];
    let outcome = seeded(15).run(&structures(), |set| {
        let namespace = format!("n{}", round.replace(round.get() + 1));
        let ids = configured(set, &mut random.borrow_mut()).in_namespace(&namespace).store(&server);
        release(&server, &ids, "P0");
        let ask = |definition| answers(&server, definition, &filters, &["number", "quantity", "undecided", "leaf"]);
        for name in ["P0", "P1"] {
            assert_eq!(ask(Draft::b(&server, &ids, name).definition), ask(ids.of(name)), "{name}");
        }

        // An order revises all that lies above P2.
        let top = Draft::of(&server, ids.of("P2.version"), "B");
        let order = server.create("/change-orders", json!({"version_ids": [top.version], "root_ids": [ids.of("P0")]}));
        crate::change_orders::carry_out(&server, order);
        let revised = &server.get(&format!("/bom?product=P0&namespace={namespace}")).ok()["root"];
        assert_eq!(revised["revision"], "C");
        assert_eq!(ask(revised["definition_id"].as_i64().unwrap()), ask(ids.of("P0")));
        Ok(())
    });
    outcome.unwrap();
}
