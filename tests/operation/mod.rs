//! What keeps a server up, and what it meets where it is deployed. Each fault is set up on purpose.

mod backups;
mod budgets;
mod databases;
mod neighbours;
mod stalls;

use std::io::{Read, Write};
use std::net::TcpStream;
use std::time::Duration;

use crate::support::*;

/// A client that has sent this, and has read nothing yet.
fn sent(server: &Client, request: &str) -> TcpStream {
    let mut stream = TcpStream::connect(server.url.trim_start_matches("http://")).unwrap();
    stream.set_read_timeout(Some(Duration::from_secs(60))).unwrap();
    stream.write_all(request.as_bytes()).unwrap();
    stream
}

fn asked(server: &Client, path: &str, headers: &str) -> TcpStream {
    sent(server, &format!("GET /api/v1{path} HTTP/1.1\r\nhost: localhost\r\nconnection: close\r\n{headers}\r\n"))
}

/// Fails if the connection ends first.
#[track_caller]
fn read_until(stream: &mut TcpStream, words: &str) -> String {
    let (mut all, mut piece) = (String::new(), [0; 4096]);
    while !all.contains(words) {
        let length = stream.read(&mut piece).unwrap();
        assert!(length > 0, "no `{words}` in {all}");
        all += &String::from_utf8_lossy(&piece[..length]);
    }
    all
}

/// Fails unless the server ends the connection.
#[track_caller]
fn rest_of(mut stream: TcpStream) -> String {
    let mut all = Vec::new();
    stream.read_to_end(&mut all).unwrap();
    String::from_utf8_lossy(&all).into_owned()
}

fn listening(server: &Client, after: i64, headers: &str) -> TcpStream {
    let mut stream =
        asked(server, &format!("/changes?after={after}"), &format!("accept: text/event-stream\r\n{headers}"));
    read_until(&mut stream, "retry:");
    stream
}

fn metric(server: &Client, name: &str) -> u64 {
    let all = server.get("//metrics").text();
    all.lines().find_map(|line| line.strip_prefix(&format!("tenon_{name} "))?.parse().ok()).unwrap()
}
