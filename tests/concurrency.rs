//! Writers on two servers.

use std::sync::Barrier;

use crate::support::records::Set;
use crate::support::*;

/// Runs the requests at the same moment.
pub fn race(requests: &[&(dyn Fn() -> Reply + Sync)]) -> Vec<Reply> {
    let barrier = Barrier::new(requests.len());
    std::thread::scope(|scope| {
        let barrier = &barrier;
        let racers: Vec<_> =
            requests.iter().map(|request| scope.spawn(move || (barrier.wait(), request()).1)).collect();
        racers.into_iter().map(|racer| racer.join().unwrap()).collect()
    })
}

#[test]
fn halves_of_a_cycle_cannot_both_commit() {
    let first = start();
    let second = first.twin();
    for round in 0..30 {
        // The two new usages share no definition, so no row lock brings them together.
        let ids = Set::of_parts("A B C D").tree("A>B, C>D").in_namespace(&round.to_string()).store(&first);
        let usage = |parent, child| json!({"parent_id": ids.of(parent), "child_id": ids.of(child)});
        let mut replies =
            race(&[&|| first.post("/usages", usage("B", "C")), &|| second.post("/usages", usage("D", "A"))]);
        replies.sort_by_key(|reply| reply.status);
        replies[0].expect(201);
        assert_eq!(list(&replies[1].breaks("product_definition_usage.WR1")["path"]).len(), 5);
    }
}

#[test]
fn a_substitute_and_a_move_of_its_base_cannot_both_commit() {
    let first = start();
    let second = first.twin();
    for round in 0..15 {
        let ids = Set::of_parts("A B C D").tree("A>B, A>C").in_namespace(&round.to_string()).store(&first);
        let link = || first.post("/substitutes", json!({"base_id": ids.of("A>B"), "substitute_id": ids.of("A>C")}));
        let mut replies = race(&[&link, &|| second.patch(&ids.path("A>B"), json!({"parent_id": ids.of("D")}))]);
        replies.sort_by_key(|reply| reply.status);
        assert!(replies[0].status < 300);
        replies[1].breaks("assembly_component_usage_substitute.WR1");
    }
}

#[test]
fn batches_that_deadlock_both_get_through() {
    let first = start();
    let second = first.twin();
    let ids = Set::of_parts("A B").store(&first);
    let rename = |names: [&str; 2], to: String| json!({"operations": names.map(|name| json!({"method": "PATCH", "path": ids.path(name), "body": {"name": to}}))});
    for round in 0..2 {
        let forward = || first.post("/batch", rename(["A", "B"], format!("forward {round}")));
        let replies = race(&[&forward, &|| second.post("/batch", rename(["B", "A"], format!("backward {round}")))]);
        assert_eq!((replies[0].status, replies[1].status), (200, 200));
        assert_eq!(first.get(&ids.path("A")).ok()["name"], first.get(&ids.path("B")).ok()["name"]);
    }
}

#[test]
fn one_file_sent_to_two_servers_at_once_is_stored_once() {
    let first = start();
    let (second, file) = (first.twin(), step::ladder(200, 2));
    let replies = race(&[&|| first.import("", &file), &|| second.import("", &file)]);
    let mut created: Vec<_> = replies.iter().map(|reply| reply.expect(201)["created"]["usages"].as_u64()).collect();
    created.sort();
    assert_eq!(created, [Some(0), Some(400)]);
}
