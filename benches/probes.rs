//! What is measured of a server from outside.

use std::io::{Read, Write};
use std::net::TcpStream;
use std::time::{Duration, Instant};

use crate::support::*;
use crate::timed;

fn megabytes(server: &Server, field: &str) -> f64 {
    let status = std::fs::read_to_string(format!("/proc/{}/status", server.child.id())).unwrap_or_default();
    let line = status.lines().find(|line| line.starts_with(field));
    line.and_then(|line| line.split_whitespace().nth(1)?.parse::<f64>().ok()).map_or(f64::NAN, |size| size / 1024.0)
}

/// In megabytes, like the next.
pub fn memory(server: &Server) -> f64 {
    megabytes(server, "VmRSS")
}

/// The most that the server held during `work`.
pub fn peak_memory<T>(server: &Server, work: impl FnOnce() -> T) -> (f64, T) {
    _ = std::fs::write(format!("/proc/{}/clear_refs", server.child.id()), "5");
    let outcome = work();
    (megabytes(server, "VmHWM"), outcome)
}

/// Reads a whole answer and keeps none of it. Gives the cursor of its next page.
pub fn fetch(server: &Server, path: &str) -> Option<String> {
    let agent = ureq::Agent::config_builder().proxy(None).input_buffer_size(1 << 18).build().new_agent();
    let (head, body) = agent.get(format!("{}/api/v1{path}", server.url)).call().unwrap().into_parts();
    std::io::copy(&mut std::io::BufReader::with_capacity(1 << 18, body.into_reader()), &mut std::io::sink()).unwrap();
    head.headers.get("tenon-next").map(|next| next.to_str().unwrap().to_owned())
}

/// Requests a second over 32 connections, for two seconds.
pub fn rate(server: &Server, path: &str) -> f64 {
    let (started, request) = (Instant::now(), format!("GET {path} HTTP/1.1\r\nhost: localhost\r\n\r\n"));
    let client = || {
        let mut stream = TcpStream::connect(server.url.trim_start_matches("http://")).unwrap();
        let (mut count, mut buffer) = (0, vec![0; 1 << 16]);
        while started.elapsed() < Duration::from_secs(2) {
            stream.write_all(request.as_bytes()).unwrap();
            let mut length = stream.read(&mut buffer).unwrap();
            assert!(buffer.starts_with(b"HTTP/1.1 200"));
            while !(buffer[..length].ends_with(b"]}\n") || buffer[..length].ends_with(b"\"ok\"}")) {
                length += stream.read(&mut buffer[length..]).unwrap();
            }
            count += 1;
        }
        count
    };
    let answers: u32 = std::thread::scope(|scope| {
        [(); 32].map(|()| scope.spawn(client)).map(|each| each.join().unwrap()).iter().sum()
    });
    f64::from(answers) / started.elapsed().as_secs_f64()
}

/// Gives the time of `work`, and the longest that a small write took meanwhile.
pub fn while_writing(server: &Server, work: impl FnOnce(&Client) + Send) -> (Duration, Duration) {
    std::thread::scope(|scope| {
        let client = Client::clone(server);
        let (work, mut longest) = (scope.spawn(move || timed(|| work(&client)).0), Duration::ZERO);
        while !work.is_finished() {
            let part = json!({"number": jiff::Timestamp::now().to_string(), "namespace": "side", "revision": "A"});
            longest = longest.max(timed(|| server.create("/products", part)).0);
            std::thread::sleep(Duration::from_millis(200));
        }
        (work.join().unwrap(), longest)
    })
}
