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
fn crossed_batches_wait_for_each_other_and_do_not_deadlock() {
    let first = start();
    let (second, numbers) = (first.twin(), ["A", "B", "C", "D", "E", "F"]);
    let ids = Set::of_parts(&numbers.join(" ")).store(&first);
    for round in 0..5 {
        let send = |start: usize| {
            let rename = |number| json!({"method": "PATCH", "path": ids.path(number), "body": {"name": format!("{round}.{start}")}});
            let operations: Vec<_> = numbers.into_iter().cycle().skip(start).take(numbers.len()).map(rename).collect();
            [&first, &second][start % 2].post("/batch", json!({"operations": operations}))
        };
        let replies = race(&[&|| send(0), &|| send(1), &|| send(2), &|| send(3), &|| send(4), &|| send(5)]);
        replies.iter().for_each(|reply| drop(reply.ok()));
        let names = numbers.map(|number| first.get(&ids.path(number)).ok()["name"].take());
        assert!(names.iter().all(|name| *name == names[0]), "{names:?}");
    }
    // Every try draws a number.
    assert_eq!(first.database().sql("SELECT last_value::text FROM txns"), ["31"]);
}

#[test]
fn the_victim_of_a_deadlock_is_tried_again() {
    let server = start();
    let ids = Set::of_parts("A B").store(&server);
    let (mut rival, runtime) = server.database().connect().unwrap();
    let mut run = |statement: String| {
        runtime.block_on(sqlx::raw_sql(sqlx::AssertSqlSafe(statement)).execute(&mut rival)).unwrap()
    };
    let lock = |number| format!("SELECT FROM products WHERE number = '{number}' FOR UPDATE");
    run(format!("BEGIN; SET deadlock_timeout = '1min'; {}", lock("B")));
    let operations = ["A", "B"].map(
        |number| json!({"method": "PATCH", "path": ids.path(&format!("{number}.product")), "body": {"name": "new"}}),
    );
    std::thread::scope(|scope| {
        let batch = scope.spawn(|| server.post("/batch", json!({"operations": operations})));
        let waiting = "SELECT '' FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'";
        eventually(|| !server.database().sql(waiting).is_empty());
        run(lock("A"));
        run("ROLLBACK".to_owned());
        batch.join().unwrap().ok();
    });
    assert_eq!(server.get(&ids.path("B.product")).ok()["name"], "new");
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
