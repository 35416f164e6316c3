//! Random writes: the rules hold after them, and the graph in memory keeps up with them.

use std::collections::{BTreeMap, BTreeSet};

use crate::round_trips::one_of_everything;
use crate::support::*;

#[test]
fn every_rule_holds_after_concurrent_writes_through_two_servers() {
    let first = start();
    let second = first.twin();
    one_of_everything().store(&first);
    let collections = &collections(&first);
    let accepted: usize = std::thread::scope(|scope| {
        let writer = |(client, seed): (Client, u64)| {
            scope.spawn(move || {
                let mut random = Random(seed);
                let replies: Vec<_> = (0..120).filter_map(|_| random.write(&client, collections)).collect();
                replies.iter().for_each(|reply| assert!(reply.status < 500, "{}", reply.text()));
                replies.iter().filter(|reply| reply.status < 300).count()
            })
        };
        let clients = [&first, &second, &first, &second].map(|server| Client::clone(server));
        let writers: Vec<_> = clients.into_iter().zip(1..).map(writer).collect();
        writers.into_iter().map(|writer| writer.join().unwrap()).sum()
    });
    assert!(accepted > 100, "only {accepted} writes were accepted");

    // Writes are judged in SQL. The reader of files has its own code for the rules of the standards.
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, first.export("namespace=default&schema=full")).unwrap();
    let verdict = command().args(["check", "--strict"]).arg(file.path()).output().unwrap();
    assert!(verdict.status.success(), "{}", String::from_utf8_lossy(&verdict.stdout));

    let id = |value: &Value| value.as_i64().unwrap();
    let usages = first.items("/usages?limit=10000");
    let mut links: Vec<_> = usages.iter().map(|usage| (id(&usage["parent_id"]), id(&usage["child_id"]))).collect();
    while !links.is_empty() {
        let (parents, before): (BTreeSet<_>, _) = (links.iter().map(|link| link.0).collect(), links.len());
        links.retain(|(_, child)| parents.contains(child));
        assert!(links.len() < before, "a cycle is among {links:?}");
    }

    let definitions = first.items("/definitions?limit=10000");
    let version_of: BTreeMap<_, _> =
        definitions.iter().map(|each| (id(&each["id"]), id(&each["version_id"]))).collect();
    for version in first.items("/versions?limit=10000").iter().filter(|version| version["state"] != "draft") {
        let history = first.items(&format!("/versions/{}/history", version["id"]));
        let frozen = history.iter().find(|event| event["record"]["state"] != "draft").unwrap();
        for (definition, _) in version_of.iter().filter(|(_, owner)| version["id"] == **owner) {
            let now = first.items(&format!("/usages?parent_id={definition}"));
            let then = first.items(&format!("/usages?parent_id={definition}&as_of={}", frozen["change"]));
            let content = |usages: &[Value]| ["id", "child_id", "quantity"].map(|field| column(&json!(usages), field));
            assert_eq!(content(&now), content(&then), "{version}");
            for usage in now.iter().filter(|_| version["state"] == "released") {
                let used = first.get(&format!("/versions/{}", version_of[&id(&usage["child_id"])])).ok();
                assert_ne!(used["state"], "draft", "{usage}");
            }
        }
    }
}

#[test]
fn the_graph_in_memory_and_the_database_agree_while_edits_go_on() {
    let writer = start();
    let (fast, plain) = (writer.twin(), writer.database().serve(&["--graph-memory", "0"]));
    one_of_everything().store(&writer);
    let (collections, mut random, mut newest, mut lines) = (collections(&writer), Random(44), 1, 0);
    for _ in 0..40 {
        for _ in 0..3 {
            let accepted = random.write(&writer, &collections).filter(|reply| reply.status < 300);
            newest = accepted.map_or(newest, |reply| reply.change());
        }
        let subject = format!("definition={}", 1 + random.below(12));
        for question in [
            "/bom?definition=1&stock=true&promissory=true&follow=true".to_owned(),
            format!("/bom?{subject}&shape=flat&date=2025-01-01&explain=true"),
            format!("/bom?definition=1&shape=occurrences&as_of={}", 1 + random.below(newest as usize)),
            format!("/where-used?{subject}&explain=true"),
            "/audit?namespace=default".to_owned(),
        ] {
            let answer = fast.get(&question);
            assert_eq!(answer.text(), plain.get(&question).text(), "{question} at {newest}");
            lines += answer.text().lines().count() - 1;
        }
    }
    assert!(newest > 30 && lines > 250, "{newest} changes, {lines} lines");
    assert!(fast.get("//metrics").text().contains(&format!("tenon_graph_change {newest}\n")));
    assert!(plain.get("//metrics").text().contains("tenon_graph_usages 0\n"));
}

#[test]
fn a_graph_over_the_cap_is_not_kept_and_answers_stay_right() {
    let server = Database::create().serve(&["--graph-memory", "2KiB"]);
    server.import("", step::ladder(20, 2)).expect(201);
    assert_eq!(server.leaves("product=L0"), "L20 1048576");
    assert!(server.get("//metrics").text().contains("tenon_graph_usages 0\n"));
}

#[test]
fn a_poll_gets_304_until_something_is_written() {
    let (first, question) = (start(), "/bom?product=KIT&shape=flat");
    let second = first.twin();
    let usage = first.uses(first.part("KIT"), first.part("NUT"), "2");
    let etag = first.get(question).header("etag").to_owned();
    let poller = second.with("if-none-match", &etag);
    assert_eq!(poller.get(question).status, 304);
    assert_eq!(poller.flat("product=KIT&build=2"), "NUT 4");
    first.patch(&format!("/usages/{usage}"), json!({"quantity": {"value": 3}})).ok();
    assert_eq!(summarise(&poller.lines(question)), "NUT 3");
}
