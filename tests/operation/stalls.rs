//! Clients, writers and servers that do not go on.

use super::{asked, listening, read_until, rest_of, sent};
use crate::support::*;

#[test]
fn unfinished_headers_and_a_stalled_form_time_out() {
    let server = Database::create().serve(&["--client-timeout", "1"]);
    let silent = sent(&server, "GET /api/v1/me HTTP/1.1\r\nHo");
    let form = "POST /api/v1/imports HTTP/1.1\r\nhost: localhost\r\ncontent-length: 900\r\n\
        content-type: multipart/form-data; boundary=b\r\n\r\n--b\r\nContent-Dis";
    assert!(rest_of(sent(&server, form)).contains("body_timeout"));
    assert!(!rest_of(silent).contains("200 OK"));
}

#[test]
fn unread_answers_leave_room_for_small_ones() {
    let server = start();
    server.import("", step::ladder(18, 2)).expect(201);
    // One part with a long name fills a connection's buffers at little cost.
    server.patch("/products/19", json!({"name": "x".repeat(60_000)})).ok();
    let long = "/bom?product=L0&shape=occurrences&format=csv";
    let begun = |_| {
        let mut stream = asked(&server, long, "");
        read_until(&mut stream, "200 OK");
        stream
    };
    let unread: Vec<_> = (0..128).map(begun).collect();
    server.get(long).problem(503, "busy", "long answers");
    assert_eq!(server.flat("product=L17"), "L18 2");
    drop(unread);
    eventually(|| server.get(&format!("{long}&limit=50")).status == 200);
}

#[test]
fn waiting_writers_and_exports_leave_connections_for_reads() {
    let server = Database::create().serve(&["--connections", "6", "--max-exports", "1"]);
    server.part("A");
    let lock = server.database().lock("usages, baselines");
    std::thread::scope(|scope| {
        let client: &Client = &server;
        for at in 0..8 {
            scope.spawn(move || client.create("/baselines", json!({"name": at.to_string()})));
            scope.spawn(|| client.export("product=A"));
        }
        eventually(|| lock.waiters() == 5);
        server.get("//readyz").ok();
        assert_eq!((server.items("/products").len(), lock.waiters()), (1, 5));
        drop(lock);
    });
    assert_eq!(server.items("/baselines").len(), 8);
}

#[test]
fn a_server_that_freezes_with_the_commit_lock_loses_it_and_its_place_in_the_queue() {
    let frozen = start();
    let (database, other) = (frozen.database(), frozen.database().serve(&["--stall-timeout", "1"]));
    // Readers pass, and the writer of a change is held up while it has the commit lock.
    let lock = database.lock("changes IN SHARE MODE");
    let waiting_for = |event: &str| {
        database
            .sql(&format!(
                "SELECT '' FROM pg_stat_activity WHERE datname = current_database() AND wait_event = '{event}'"
            ))
            .len()
    };
    std::thread::scope(|scope| {
        let client: &Client = &frozen;
        let writes = ["A", "B", "C"]
            .map(|number| scope.spawn(move || client.post("/products", json!({"number": number})).status));
        eventually(|| (waiting_for("relation"), waiting_for("advisory")) == (1, 2));
        frozen.freeze();
        drop(lock);
        let written = other.post("/products", json!({"number": "D"}));
        frozen.thaw();
        written.expect(201);
        assert_eq!(writes.map(|write| write.join().unwrap()), [503; 3]);
    });
    assert_eq!(column(&frozen.items("/products").into(), "number"), json!(["D"]));
}

#[test]
fn batches_that_lock_each_other_out_all_get_through() {
    let server = start();
    (0..6).for_each(|at| _ = server.part(&format!("P{at}")));
    std::thread::scope(|scope| {
        let client: &Client = &server;
        for first in 0..6 {
            let rename = move |at| json!({"method": "PATCH", "path": format!("/products/{}", (first + at) % 6 + 1), "body": {"name": first.to_string()}});
            scope
                .spawn(move || client.post("/batch", json!({"operations": Value::from_iter((0..6).map(rename))})).ok());
        }
    });
    let products = server.items("/products");
    assert!(products.iter().all(|product| product["name"] == products[0]["name"] && product["name"] != ""));
}

#[test]
fn an_event_stream_ends_with_its_token() {
    let server = start();
    let (database, admin) = (server.database(), server.as_user("root", "admin"));
    let [revoked, expired, mut valid] = ["revoked", "expired", "valid"]
        .map(|name| listening(&server, 0, &format!("authorization: Bearer {}\r\n", database.token(name, "viewer"))));
    database.sql("UPDATE tokens SET expires_at = now() WHERE name = 'expired'");
    assert!(!rest_of(expired).contains("data:"));
    admin.delete("/tokens/2").expect(204);
    admin.part("SECRET");
    read_until(&mut valid, "data:");
    assert!(!rest_of(revoked).contains("data:"));
}
