//! Each limit, just within and past.

use std::io::{Read, Write};
use std::net::TcpStream;

use crate::support::*;

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn sizes_and_counts_are_refused_past_their_limits() {
    let settings = "--max-upload 4KiB --max-unpacked 8KiB --max-files 2 --max-nesting 4 --max-text 10 --max-json 1KiB --max-batch 1";
    let server = Database::create().serve(&settings.split(' ').collect::<Vec<_>>());
    let padded = |spaces: usize| step::ladder(1, 1) + &" ".repeat(spaces);
    server.import("", padded(5000)).problem(413, "too_large", "4096");
    server.import("", gzip(padded(5000).as_bytes())).expect(201);
    server.import("", gzip(padded(9000).as_bytes())).problem(413, "too_large", "8192");
    let file = padded(0);
    server.import_several("", &[("a", file.as_bytes()); 2]).expect(201);
    server.import_several("", &[("a", file.as_bytes()); 3]).problem(413, "too_large", "2 files");
    server.import("", step::file("#9=PRODUCT('a','','',(((((((#1))))))));")).problem(422, "syntax_error", "4 deep");
    server.create("/products", json!({"number": "A", "name": "x".repeat(10)}));
    server.post("/products", json!({"number": "B", "name": "x".repeat(11)})).problem(422, "invalid_field", "10");
    server.post("/products", json!({"number": "x".repeat(2000)})).problem(413, "too_large", "1024");
    let read = json!({"method": "GET", "path": "/products/1"});
    server.post("/batch", json!({"operations": [read]})).ok();
    server.post("/batch", json!({"operations": [read, read]})).problem(413, "too_large", "at most 1");
}

#[test]
fn a_token_that_asks_too_often_is_told_to_wait() {
    let server = Database::create().serve(&["--max-rate", "1"]);
    let [eager, other] = ["eager", "other"]
        .map(|name| server.with("authorization", &format!("Bearer {}", server.database().token(name, "viewer"))));
    let refused = (0..200).map(|_| eager.get("/me")).find(|reply| reply.status != 200).unwrap();
    refused.problem(429, "too_many_requests", "1 requests");
    assert_eq!(refused.header("retry-after"), "1");
    other.get("/me").ok();
    eventually(|| eager.get("/me").status == 200);
}

#[test]
fn a_slow_client_and_a_long_import_stall_nobody() {
    let server = Database::create().serve(&["--max-imports", "1"]);
    let mut slow = TcpStream::connect(server.url.trim_start_matches("http://")).unwrap();
    slow.write_all(b"POST /api/v1/imports HTTP/1.1\r\nhost: localhost\r\ncontent-length: 900\r\n\r\nISO").unwrap();
    let lock = server.database().lock("sources");
    let accepted = server.with("prefer", "respond-async").import("", step::ladder(2, 2));
    accepted.expect(202);
    lock.await_waiter();
    server.import("", step::ladder(1, 1)).problem(429, "too_many_imports", "1 imports");
    server.uses(server.part("KIT"), server.part("NUT"), "2");
    assert_eq!(server.flat("product=KIT"), "NUT 2");
    drop(lock);
    assert_eq!(server.finished(&accepted)["status"], "done");
}

#[test]
fn a_query_ends_in_the_database_too_when_it_is_late_or_dropped() {
    let server = Database::create().serve(&["--query-timeout", "2"]);
    let lock = server.database().lock("usages");
    server.get("/usages").problem(503, "query_timeout", "2 seconds");
    eventually(|| lock.waiters() == 0);

    let mut client = TcpStream::connect(server.url.trim_start_matches("http://")).unwrap();
    let file = step::ladder(2, 2);
    write!(client, "POST /api/v1/imports HTTP/1.1\r\nhost: localhost\r\ncontent-length: {}\r\n\r\n{file}", file.len())
        .unwrap();
    lock.await_waiter();
    drop(client);
    eventually(|| lock.waiters() == 0);
    drop(lock);
    assert!(server.items("/products").is_empty());
}

#[test]
fn answers_are_compressed_for_a_client_that_asks() {
    let server = start();
    let reply = server.with("accept-encoding", "gzip").get("/rules");
    assert_eq!(reply.header("content-encoding"), "gzip");
    let mut plain = Vec::new();
    flate2::read::GzDecoder::new(&reply.bytes[..]).read_to_end(&mut plain).unwrap();
    assert_eq!(plain, server.get("/rules").bytes);
}
