//! What is kept from one request for the next never makes an answer differ.

use std::collections::BTreeMap;

use crate::round_trips::one_of_everything;
use crate::support::records::Set;
use crate::support::*;

fn gauge(server: &Server, name: &str) -> u64 {
    let metrics = server.get("//metrics").text();
    metrics.lines().find_map(|line| line.strip_prefix(&format!("tenon_{name} "))).unwrap().parse().unwrap()
}

#[test]
fn the_graph_is_read_before_any_question() {
    let first = start();
    first.import("", step::ladder(20, 2)).expect(201);
    let second = first.twin();
    eventually(|| gauge(&second, "graph_usages") == 40);
}

#[test]
fn a_page_of_a_kept_answer_is_what_another_server_works_out() {
    let keeper = start();
    let ids = Set::of_parts("TOP SUB A B C D")
        .tree("TOP>SUB 2, TOP>A, TOP>D, SUB>A 3, SUB>B 1.5 m, SUB>B, SUB>C")
        .store(&keeper);
    let questions = [
        "/bom?product=TOP",
        "/bom?product=TOP&shape=flat&sort=-number&columns=*",
        "/bom?product=TOP&shape=occurrences&format=csv",
        "/where-used?product=A",
        "/rollup?product=TOP&property=mass",
        "/order?product=TOP&build=3",
        "/audit?product=TOP",
    ];
    for (question, round) in questions.into_iter().zip(4..) {
        let first = keeper.get(&format!("{question}&limit=1"));
        let mut next = Some(first.header("tenon-next").to_owned());
        while let Some(cursor) = next {
            assert_eq!(gauge(&keeper, "kept_answers"), 1, "{question}");
            keeper.patch(&ids.path("SUB>A"), json!({"quantity": {"value": round}})).ok();
            let kept = keeper.get(&format!("{question}&limit=2&cursor={cursor}"));
            let afresh = keeper.twin().get(&format!("{question}&limit=2&cursor={cursor}"));
            assert_eq!(kept.text(), afresh.text(), "{question} at {cursor}");
            for name in ["tenon-next", "tenon-change", "tenon-warnings", "content-type", "content-disposition"] {
                assert_eq!(kept.headers.get(name), afresh.headers.get(name), "{name} of {question}");
            }
            next = kept.headers.get("tenon-next").map(|next| next.to_str().unwrap().to_owned());
        }
        assert_eq!(gauge(&keeper, "kept_answers"), 0);
    }
}

#[test]
fn a_cursor_of_one_question_gets_no_lines_of_another() {
    let server = start();
    Set::of_parts("TOP A B").tree("TOP>A 2, TOP>B 3").store(&server);
    let cursor = server.get("/bom?product=TOP&limit=1").header("tenon-next").to_owned();
    assert_eq!(server.flat(&format!("product=TOP&cursor={cursor}&build=10")), "B 30");
    for build in 2..40 {
        server.get(&format!("/bom?product=TOP&limit=1&build={build}")).ok();
    }
    assert_eq!(gauge(&server, "kept_answers"), 16);
    assert_eq!(summarise(&server.lines(&format!("/bom?product=TOP&cursor={cursor}"))), "B 3");
}

#[test]
fn a_write_in_another_namespace_leaves_a_poll_its_304() {
    let writer = start();
    let server = writer.twin();
    let library = Set::of_parts("KIT NUT").tree("KIT>NUT 2").in_namespace("library").store(&writer);
    let [cart, boat] = ["cart", "boat"].map(|namespace| Set::of_parts("TOP").in_namespace(namespace).store(&writer));
    writer.uses(cart.of("TOP"), library.of("KIT"), "1");
    let of_cart = ["bom?", "order?", "rollup?property=mass&", "audit?", "properties?", "bom?serial=5&"]
        .map(|route| format!("/{route}product=TOP&namespace=cart"));
    let questions: Vec<_> =
        of_cart.into_iter().chain(["/where-used?product=NUT&namespace=library".to_owned()]).collect();
    let statuses_after = |write: &dyn Fn()| {
        let tags: Vec<_> = questions.iter().map(|question| server.get(question).header("etag").to_owned()).collect();
        write();
        let poll = |(question, tag): (&String, &String)| server.with("if-none-match", tag).get(question).status;
        let statuses: Vec<_> = questions.iter().zip(&tags).map(poll).collect();
        assert_eq!(statuses, questions.iter().zip(&tags).map(poll).collect::<Vec<_>>());
        statuses
    };
    assert_eq!(statuses_after(&|| _ = writer.import("namespace=side", step::ladder(30, 2)).expect(201)), [304; 7]);
    let usage = std::cell::Cell::new(0);
    let uses_nut = [304, 304, 304, 304, 304, 304, 200];
    assert_eq!(statuses_after(&|| usage.set(writer.uses(boat.of("TOP"), library.of("NUT"), "4"))), uses_nut);
    assert_eq!(statuses_after(&|| assert!(writer.delete(&format!("/usages/{}", usage.get())).status < 300)), uses_nut);
    let concept = || _ = writer.create("/concepts", json!({"number": "C", "namespace": "side"}));
    assert_eq!(statuses_after(&concept), [304, 304, 304, 200, 304, 200, 304]);
    assert_eq!(
        statuses_after(&|| _ = writer.patch(&library.path("NUT.product"), json!({"name": "M6"})).ok()),
        [200; 7]
    );
    assert_eq!(
        statuses_after(&|| _ = writer.patch(&library.path("KIT.product"), json!({"namespace": "side"})).ok()),
        [200; 7]
    );
    assert_eq!(statuses_after(&|| _ = writer.patch(&library.path("KIT>NUT"), json!({"quantity": 3})).ok()), [200; 7]);
}

#[test]
fn an_alternate_in_another_namespace_bears_on_a_view_that_is_made_later() {
    let server = start();
    let [base, other] =
        ["one", "two"].map(|namespace| server.create("/products", json!({"number": "NUT", "namespace": namespace})));
    let (version, top) = (server.create("/versions", json!({"product_id": base, "revision": "A"})), server.part("TOP"));
    server.create("/alternates", json!({"base_id": base, "alternate_id": other, "basis": "fit"}));
    let question = "/bom?product=TOP";
    server.get(question).ok();
    server.uses(top, server.create("/definitions", json!({"version_id": version})), "1");
    let poller = server.with("if-none-match", server.get(question).header("etag"));
    server.patch(&format!("/products/{other}"), json!({"number": "LOCKNUT"})).ok();
    assert_eq!(poller.lines(question)[0]["alternates"][0]["number"], "LOCKNUT");
}

#[test]
fn a_304_is_never_given_for_an_answer_that_differs() {
    let writer = start();
    let server = writer.twin();
    for namespace in ["one", "two"] {
        one_of_everything().in_namespace(namespace).store(&writer);
    }
    let (collections, mut random, mut unchanged) = (collections(&writer), Random(7), 0);
    let definitions = writer.items("/definitions");
    let routes = [
        "bom?stock=true&follow=true",
        "where-used?follow=true",
        "order?serial=3",
        "audit?",
        "mates?",
        "bom?children=newest",
    ];
    let question =
        |(at, definition): (usize, &Value)| format!("/{}&definition={}", routes[at % routes.len()], definition["id"]);
    let questions: Vec<String> = definitions.iter().enumerate().map(question).collect();
    let mut known: BTreeMap<&String, Reply> = BTreeMap::new();
    for _ in 0..60 {
        if random.write(&writer, &collections).is_none_or(|reply| reply.status >= 300) {
            continue;
        }
        for question in &questions {
            let afresh = server.get(question);
            if let Some(old) = known.get(question).filter(|old| old.status == 200)
                && server.with("if-none-match", old.header("etag")).get(question).status == 304
            {
                assert_eq!(old.text(), afresh.text(), "{question}");
                unchanged += 1;
            } else {
                known.insert(question, afresh);
            }
        }
    }
    assert!(unchanged > 30, "only {unchanged} polls got a 304");
}

#[test]
fn an_effectivity_counts_at_once_on_a_server_that_has_the_graph() {
    let writer = start();
    let (server, ids) = (writer.twin(), Set::of_parts("TOP A B").tree("TOP>A, TOP>B").store(&writer));
    let leaves = |more: &str| server.leaves(&format!("product=TOP&serial=5{more}"));
    assert_eq!(leaves(""), "A 1, B 1");
    let made = writer.post("/effectivities", json!({"usage_id": ids.of("TOP>A"), "serials": {"start": "9"}}));
    let path = format!("/effectivities/{}", made.expect(201)["id"]);
    assert_eq!(leaves(""), "B 1");
    writer.patch(&ids.path("TOP>A"), json!({"quantity": 2})).ok();
    assert_eq!(leaves(""), "B 1");
    writer.patch(&path, json!({"usage_id": ids.of("TOP>B")})).ok();
    assert_eq!(leaves(""), "A 2");
    writer.delete(&path);
    assert_eq!((leaves(""), leaves(&format!("&as_of={}", made.change()))), ("A 2, B 1".to_owned(), "B 1".to_owned()));
}

#[test]
fn pieces_are_exact_past_the_size_of_any_machine_word() {
    let server = start();
    let usages =
        "TOP>A 65535, TOP>A 65536, A>B 65535, B>C 65535, C>D 65535, TOP>D 1, TOP>D 0.5, TOP>E 65535, TOP>E 65535";
    Set::of_parts("TOP A B C D E").tree(usages).store(&server);
    let needed = 131_071 * 65_535u128.pow(3) + 1;
    assert_eq!(server.leaves("product=TOP"), format!("D {needed}.5, E 131070"));
    assert_eq!(amount(&server.lines("/order?product=TOP")[0]["order"]), (needed + 1).to_string());
}

/// A large release is checked before it takes the commit lock, and under the lock only for what was committed since.
#[test]
fn a_large_release_sees_a_draft_that_slips_in_after_its_check() {
    let server = start();
    server.import("", step::ladder(1200, 1)).expect(201);
    let (top, draft) =
        (server.get("/bom?product=L0&depth=1").ok()["root"]["definition_id"].take(), server.part("LATE"));
    let release = format!("/versions/{}/release", server.get(&format!("/definitions/{top}")).ok()["version_id"]);
    let (mut holder, runtime) = server.database().connect().unwrap();
    let mut run = |statement: &'static str| runtime.block_on(sqlx::raw_sql(statement).execute(&mut holder)).unwrap();
    let waiting = |count: usize| {
        let query = "SELECT '' FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'advisory'";
        eventually(|| server.database().sql(query).len() == count);
    };
    run("SELECT pg_advisory_lock(2118123521, hashtext(''))");
    std::thread::scope(|scope| {
        let usage = scope.spawn(|| server.post("/usages", json!({"parent_id": top, "child_id": draft})));
        waiting(1);
        let released = scope.spawn(|| server.post(&release, json!({"cascade": true})));
        waiting(2);
        run("SELECT pg_advisory_unlock_all()");
        usage.join().unwrap().expect(201);
        assert!(released.join().unwrap().breaks("tenon.release_complete").to_string().contains("LATE"));
    });
    assert_eq!(list(&server.post(&release, json!({"cascade": true})).ok()["released"]).len(), 1202);
}
