//! Kills, outages, and backups.

use std::collections::BTreeSet;
use std::io::{Read, Write};
use std::net::TcpStream;

use nix::sys::signal::Signal;

use crate::support::*;

/// Writes from two threads until `fault`, which runs once some are acknowledged, has made them fail.
fn acknowledged_until(client: &Client, fault: impl FnOnce()) -> BTreeSet<String> {
    std::thread::scope(|scope| {
        let writers = ["A", "B"].map(|prefix| {
            scope.spawn(move || {
                let is_stored = |number: &String| {
                    let body = json!({"number": number, "namespace": "writes"}).to_string();
                    let reply =
                        client.with("content-type", "application/json").try_send("POST", "/products", body.as_bytes());
                    reply.is_ok_and(|reply| {
                        assert!([201, 503].contains(&reply.status), "{}", reply.text());
                        reply.status == 201
                    })
                };
                (0..100_000).map(|count| format!("{prefix}{count}")).take_while(is_stored).collect::<Vec<_>>()
            })
        });
        eventually(|| client.items("/products?namespace=writes").len() > 20);
        fault();
        writers.into_iter().flat_map(|writer| writer.join().unwrap()).collect()
    })
}

fn assert_recovered(server: &Client, acknowledged: &BTreeSet<String>, import: &Reply) {
    let stored = server.items("/products?namespace=writes&limit=10000");
    assert!(acknowledged.is_subset(&stored.iter().map(|product| text(&product["number"]).to_owned()).collect()));
    assert_ne!(server.finished(import)["status"], "done");
    assert!(server.items("/products?namespace=default").is_empty() && server.items("/usages").is_empty());
    server.import("", step::ladder(3, 2)).expect(201);
    assert_eq!(server.leaves("product=L0"), "L3 8");
}

#[test]
fn a_killed_server_loses_nothing_that_it_acknowledged() {
    let mut server = start();
    let (client, lock) = (Client::clone(&server), server.database().lock("sources"));
    let import = client.with("prefer", "respond-async").import("", step::ladder(3, 2));
    lock.await_waiter();
    let acknowledged = acknowledged_until(&client, || server.kill());
    drop(lock);
    let server = server.twin();
    assert_eq!(server.finished(&import)["problem"]["code"], "import_interrupted");
    assert_recovered(&server, &acknowledged, &import);
}

#[test]
fn a_killed_database_is_a_503_and_then_comes_back_whole() {
    let folder = tempfile::tempdir().unwrap();
    let mut owner = Server::local(folder.path(), &[]);
    let server = Database::at(&Database::sockets_of(folder.path()), "postgres").serve(&[]);
    let lock = server.database().lock("sources");
    let import = server.with("prefer", "respond-async").import("", step::ladder(3, 2));
    lock.await_waiter();
    let pid_file = std::fs::read_to_string(folder.path().join("postgres/postmaster.pid")).unwrap();
    // The server that runs PostgreSQL would start it again at once.
    owner.freeze();
    let acknowledged =
        acknowledged_until(&server, || signal(pid_file.lines().next().unwrap().parse().unwrap(), Signal::SIGKILL));
    let away = server.get("/products");
    away.problem(503, "database_unavailable", "");
    assert_eq!(away.header("retry-after"), "1");
    server.get("//healthz").ok();

    owner.thaw();
    eventually(|| (0..5).all(|_| server.get("//readyz").status == 200 && owner.get("//readyz").status == 200));
    assert_eq!(server.finished(&import)["status"], "interrupted");
    assert_recovered(&server, &acknowledged, &import);
    drop((lock, server));
    assert!(owner.terminate().success());
}

#[test]
fn a_server_that_is_told_to_stop_finishes_its_work() {
    let mut server = start();
    let (client, lock) = (Client::clone(&server), server.database().lock("usages"));
    let import = client.with("prefer", "respond-async").import("", step::ladder(3, 2));
    std::thread::scope(|scope| {
        let request = scope.spawn(|| client.get("/usages"));
        eventually(|| lock.waiters() == 2);
        signal(server.child.id(), Signal::SIGTERM);
        eventually(|| client.try_send("GET", "//healthz", b"").is_err());
        drop(lock);
        request.join().unwrap().ok();
    });
    assert!(server.child.wait().unwrap().success());
    assert_eq!(server.twin().finished(&import)["status"], "done");
}

#[test]
fn an_answer_that_breaks_off_does_not_look_whole() {
    let mut server = start();
    server.import("", step::ladder(20, 2)).expect(201);
    let mut client = TcpStream::connect(server.url.trim_start_matches("http://")).unwrap();
    client
        .write_all(b"GET /api/v1/bom?product=L0&shape=occurrences&format=csv HTTP/1.1\r\nhost: localhost\r\n\r\n")
        .unwrap();
    let mut answer = vec![0; 1000];
    client.read_exact(&mut answer).unwrap();
    assert!(String::from_utf8_lossy(&answer).contains("transfer-encoding: chunked"));
    server.kill();
    _ = client.read_to_end(&mut answer);
    assert!(!answer.ends_with(b"\r\n0\r\n\r\n"));
}

#[test]
fn a_backup_restores_records_history_sources_and_tokens() {
    let (server, folder) = (start(), tempfile::tempdir().unwrap());
    crate::round_trips::one_of_everything().store(&server);
    server.import("namespace=file", step::ladder(3, 2)).expect(201);
    server.patch("/products/1", json!({"name": "Renamed"})).ok();
    server.send("POST", "/versions/1/files?filename=note.txt", b"kept").expect(201);
    server.create("/offers", json!({"product_id": 1, "sku": "S-1"}));
    let bearer = format!("Bearer {}", server.database().token("keeper", "admin"));
    let backup = folder.path().join("tenon.dump");
    let run = |database: &Database, action: &str| database.command().arg(action).arg(&backup).output().unwrap();
    assert!(run(server.database(), "backup").status.success());
    assert!(String::from_utf8_lossy(&run(server.database(), "restore").stderr).contains("new database"));

    let fresh = Database::create();
    let restored = run(&fresh, "restore");
    assert!(restored.status.success(), "{}", String::from_utf8_lossy(&restored.stderr));
    let copy = fresh.serve(&[]);
    let [before, after] = [&server, &copy].map(|server| server.with("authorization", &bearer));
    let others =
        ["changes", "products/1/history", "imports/1/source", "versions/1/files/1", "bom?definition=1&as_of=1"]
            .map(str::to_owned);
    for path in collections(&server).into_iter().chain(others).map(|path| format!("/{path}")) {
        assert_eq!((200, before.get(&path).text()), (after.get(&path).status, after.get(&path).text()), "{path}");
    }
    assert_eq!(after.post("/products", json!({"number": "AFTER"})).change(), 6);

    std::fs::write(&backup, &std::fs::read(&backup).unwrap()[..20_000]).unwrap();
    let untouched = Database::create();
    assert_eq!(run(&untouched, "restore").status.code(), Some(2));
    assert_eq!(untouched.sql("SELECT count(*)::text FROM pg_tables WHERE schemaname = 'public'"), ["0"]);
}

#[test]
fn a_data_folder_of_another_major_version_is_refused_with_the_way_on() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("postgres")).unwrap();
    std::fs::write(folder.path().join("postgres/PG_VERSION"), "99\n").unwrap();
    let refused = command().args(["serve", "--data-dir"]).arg(folder.path()).output().unwrap();
    let message = String::from_utf8_lossy(&refused.stderr);
    assert!(message.contains("PostgreSQL 99") && message.contains("tenon restore"), "{message}");
}
