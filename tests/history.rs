//! Reading the past, and following the present.

use std::io::{BufRead, BufReader};

use proptest::prelude::*;

use crate::support::records::Set;
use crate::support::*;

#[test]
fn a_record_has_its_changes_with_author_time_and_message() {
    let server = start();
    let path = format!("/products/{}", server.create("/products?message=first", json!({"number": "A"})));
    server.with("tenon-message", "renamed").patch(&path, json!({"number": "B"})).ok();
    server.post("/batch", json!({"message": "gone", "operations": [{"method": "DELETE", "path": path}]})).ok();
    let history: Value = server.paged(&format!("{path}/history?"), "items", 2).into();
    assert_eq!(
        [column(&history, "action"), column(&history, "message")],
        [json!(["created", "updated", "deleted"]), json!(["first", "renamed", "gone"])]
    );
    assert_eq!(
        (column(&column(&history, "record"), "number"), &history[0]["author"]),
        (json!(["A", "B", "B"]), &json!("anonymous"))
    );

    assert_eq!(server.get(&format!("{path}?as_of={}", text(&history[1]["time"]))).ok()["number"], "B");
    assert_eq!(server.items("/products?as_of=1&q=a")[0]["number"], "A");
    for moment in ["3", "0", "2001-01-01", "2001-01-01T01:00:00+01:00"] {
        server.get(&format!("{path}?as_of={moment}")).problem(404, "not_found", "no product");
    }
    server.get(&format!("{path}?as_of=4")).problem(404, "not_found", "newest is 3");
    server.get(&format!("{path}?as_of=2001-01-01T01:00:00")).problem(400, "invalid_parameter", "zone");
    server.get("/products/9/history").problem(404, "not_found", "never");
}

#[test]
fn a_baseline_names_a_state_for_every_question_and_the_export() {
    let server = start();
    let ids = crate::round_trips::one_of_everything().store(&server);
    let paths = [
        "/bom?product=TOP&stock=true&configuration=I".to_owned(),
        "/where-used?product=B".to_owned(),
        "/rollup?product=TOP&property=mass".to_owned(),
        "/audit?namespace=default".to_owned(),
        "/mates?product=HINGE".to_owned(),
        format!("/make-from-groups?member_id={}", ids.of("a")),
        format!("{}/variants?", ids.path("C")),
        format!("{}/lineage?", ids.path("dip")),
        format!("{}?", ids.path("optional")),
        "/export?namespace=default&schema=full".to_owned(),
    ];
    let answers = |more: &str| {
        paths.clone().map(|path| {
            server
                .get(&format!("{path}{more}"))
                .text()
                .lines()
                .filter(|line| !line.starts_with("FILE_NAME"))
                .collect::<String>()
        })
    };
    let before = answers("");
    let baseline = server.post("/baselines", json!({"name": "review"})).expect(201);
    server.post("/baselines", json!({"name": "review"})).breaks("tenon.baseline_unique");
    server.post("/baselines", json!({"name": "future", "change": 9})).problem(422, "invalid_field", "newest");
    server.patch(&format!("/baselines/{}", baseline["id"]), json!({"change": 0})).problem(
        422,
        "invalid_field",
        "cannot be changed",
    );

    for (name, change) in [
        ("TOP>SUB", json!({"quantity": 7})),
        ("X", json!({"number": "Z"})),
        ("A.product", json!({"number": "AA"})),
        ("PIN.product", json!({"number": "P"})),
    ] {
        server.patch(&ids.path(name), change).ok();
    }
    for name in ["group", "n1", "tinned"] {
        server.delete(&ids.path(name)).expect(204);
    }
    assert!(answers("").iter().zip(&before).all(|(now, then)| now != then));
    assert_eq!(answers("&baseline=review"), before);
    server.get("/bom?product=TOP&baseline=none").problem(404, "not_found", "baseline");
}

#[test]
fn every_state_after_random_edits_comes_back() {
    let server = start();
    let ids = Set::of_parts("N0 N1 N2 N3 N4").store(&server);
    let mut states = Vec::new();
    let edits = prop::collection::vec((0..7usize, 0..4usize, 1..5usize, 1..9u32), 80);
    let bom = |more: &str| server.get(&format!("/bom?definition={}&date=2025-01-05{more}", ids.of("N0"))).ok();
    for (what, a, b, n) in proptest::strategy::ValueTree::current(&edits.new_tree(&mut seeded(1)).unwrap()) {
        let (node, usages) = (|n: usize| ids.of(&format!("N{n}")), server.items("/usages"));
        let usage = |pick: usize| usages.get(pick % usages.len().max(1)).map_or(json!(0), |usage| usage["id"].clone());
        // Some of these are refused, and then must leave no trace.
        let reply = match what {
            0 | 1 => server.post("/usages", json!({"parent_id": node(a.min(b)), "child_id": node(b), "quantity": n})),
            2 => server.patch(&format!("/usages/{}", usage(a * b)), json!({"quantity": n, "child_id": node(b)})),
            3 => server.delete(&format!("/usages/{}", usage(a * b))),
            4 => server.patch(&ids.path(&format!("N{b}.product")), json!({"name": n.to_string()})),
            5 => server.post("/substitutes", json!({"base_id": usage(a), "substitute_id": usage(n as usize)})),
            _ => server
                .post("/effectivities", json!({"usage_id": usage(a * b), "dates": {"end": format!("2025-01-0{n}")}})),
        };
        states.extend((reply.status < 300).then(|| (reply.change(), bom(""))));
    }
    assert!(states.windows(2).filter(|pair| pair[0].1 != pair[1].1).count() > 15);
    for (change, then) in states {
        assert_eq!(bom(&format!("&as_of={change}")), then, "{change}");
    }
}

fn events(server: &Server, resume_at: i64) -> impl Iterator<Item = Value> + use<> {
    let agent: ureq::Agent = ureq::Agent::config_builder().proxy(None).build().into();
    let request = agent
        .get(format!("{}/api/v1/changes", server.url))
        .header("accept", "text/event-stream")
        .header("last-event-id", resume_at.to_string());
    let lines = BufReader::new(request.call().unwrap().into_body().into_reader()).lines().map_while(Result::ok);
    lines.filter_map(|line| serde_json::from_str(line.strip_prefix("data: ")?).ok())
}

#[test]
fn a_feed_reader_beside_eight_writers_sees_every_change_once_in_order() {
    const EACH: usize = 15;
    let servers = [start()];
    let servers = [&servers[0], &servers[0].twin()];
    let (streamed, polled, written) = std::thread::scope(|scope| {
        let streamed = scope.spawn(|| {
            let first: Vec<_> = events(servers[0], 0).take(50).collect();
            first.into_iter().chain(events(servers[1], 50).take(8 * EACH - 50)).collect::<Vec<_>>()
        });
        let polled = scope.spawn(|| {
            let mut seen: Vec<Value> = Vec::new();
            for turn in 0..100_000 {
                seen.extend(servers[turn % 2].items(&format!(
                    "/changes?limit=7&after={}",
                    seen.last().map_or(json!(0), |last| last["number"].clone())
                )));
                if seen.len() >= 8 * EACH {
                    break;
                }
            }
            seen
        });
        let write = |writer: usize| {
            (0..EACH)
                .map(|n| servers[writer % 2].post("/products", json!({"number": format!("{writer}.{n}")})))
                .collect::<Vec<_>>()
        };
        let writers: Vec<_> = (0..8).map(|writer| scope.spawn(move || write(writer))).collect();
        let written: Vec<Reply> = writers.into_iter().flat_map(|writer| writer.join().unwrap()).collect();
        (streamed.join().unwrap(), polled.join().unwrap(), written)
    });
    assert_eq!(streamed, polled);
    assert_eq!(column(&polled.clone().into(), "number"), json!((1..=8 * EACH).collect::<Vec<_>>()));
    for reply in written {
        assert_eq!(
            polled[reply.change() as usize - 1]["records"],
            json!([{"collection": "products", "id": reply.expect(201)["id"], "action": "created"}])
        );
    }
}

#[test]
fn a_large_import_is_one_event_and_a_stream_does_not_keep_a_server_from_stopping() {
    let mut server = start();
    server.import("", step::ladder(100, 2)).expect(201);
    let mut feed = events(&server, 0);
    let event = feed.next().unwrap();
    assert_eq!(
        [&event["counts"]["usages"], &event["records"], &event["import_id"]],
        [&json!({"created": 200}), &json!([]), &json!(1)]
    );
    assert!(server.terminate().success() && feed.next().is_none());
}
