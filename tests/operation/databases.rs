//! Databases that have lost changes, take no writes, or have no schema.

use std::os::unix::fs::PermissionsExt;

use super::{asked, listening, read_until, rest_of};
use crate::support::*;

#[test]
fn after_a_restore_an_old_etag_and_an_old_place_in_the_feed_are_refused() {
    let (server, folder) = (start(), tempfile::tempdir().unwrap());
    let (database, backup) = (server.database(), folder.path().join("backup"));
    let run = |action: &str| assert!(database.command().arg(action).arg(&backup).status().unwrap().success());
    server.part("A");
    run("backup");
    let lost = server.patch("/products/1", json!({"name": "lost"}));
    let (time, stream) = (server.items("/changes")[1]["time"].clone(), listening(&server, 2, ""));

    database.sql("DROP SCHEMA public, history CASCADE; CREATE SCHEMA public");
    server.get("//readyz").problem(503, "database_unmigrated", "schema");
    server.get("/products").problem(503, "database_unmigrated", "schema");
    run("restore");
    server.get("//readyz").ok();
    server.get("/changes?after=2").problem(409, "changes_lost", "change 2");
    assert!(!rest_of(stream).contains("data:"));

    assert_eq!(server.patch("/products/1", json!({"name": "another's"})).change(), lost.change());
    server.with("if-match", lost.header("etag")).patch("/products/1", json!({"name": "stale"})).expect(412);
    let resumed = |time: &Value| server.get(&format!("/changes?after=2&after_time={}", text(time)));
    resumed(&time).problem(409, "changes_lost", "change 2");
    let reconnected = |id: &str| {
        asked(&server, "/changes?timed_ids=true", &format!("accept: text/event-stream\r\nlast-event-id: {id}\r\n"))
    };
    read_until(&mut reconnected(&format!("2@{}", text(&time))), "changes_lost");
    read_until(&mut reconnected("1"), &format!("id: 2@{}", text(&server.items("/changes")[1]["time"])));
    resumed(&server.items("/changes")[1]["time"]).ok();
}

#[test]
fn a_read_only_database_is_a_503_for_writes_until_it_takes_them_again() {
    let server = start();
    server.part("A");
    let set = |value: &str| {
        let name = &server.database().sql("SELECT current_database()::text")[0];
        let (mut connection, runtime) = server.database().connect().unwrap();
        for statement in [
            "SET default_transaction_read_only = off".to_owned(),
            format!("ALTER DATABASE {name} SET default_transaction_read_only = {value}"),
        ] {
            runtime.block_on(sqlx::raw_sql(sqlx::AssertSqlSafe(statement)).execute(&mut connection)).unwrap();
        }
    };
    set("on");
    server.database().sql("SELECT pg_terminate_backend(pid)::text FROM pg_stat_activity WHERE datname = current_database() AND application_name = 'tenon'");
    eventually(|| server.get("//readyz").text().contains("database_read_only"));
    eventually(|| server.get("/products").status == 200);
    server.post("/products", json!({"number": "B"})).problem(503, "database_read_only", "no writes");
    assert_eq!(server.twin().items("/products").len(), 1);
    set("off");
    eventually(|| server.post("/products", json!({"number": "B"})).status == 201);
    eventually(|| server.get("//readyz").status == 200);
}

#[test]
fn the_local_log_is_private_and_has_no_refused_row() {
    let folder = tempfile::tempdir().unwrap();
    let mut server = Server::local(folder.path(), &[]);
    let usage = json!({"parent_id": server.part("A"), "child_id": server.part("B"), "quantity": 0, "description": "confidential"});
    server.post("/usages", usage).expect(422);
    assert!(server.terminate().success());
    let path = folder.path().join("postgres.log");
    let log = std::fs::read_to_string(&path).unwrap();
    assert!(log.contains("violates") && !log.contains("confidential"), "{log}");
    assert_eq!(std::fs::metadata(path).unwrap().permissions().mode() & 0o777, 0o600);
}
