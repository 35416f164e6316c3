//! A plant of a million usages, beside two plain tables and a recursive query on the same PostgreSQL.

use std::fmt::Write as _;
use std::io::{Read, Write as _};
use std::net::TcpStream;
use std::time::{Duration, Instant};

use crate::support::*;
use crate::{median, ratio_row, timed};

const FAN_OUT: usize = 20;
const MILLION: usize = 1_000_000;

const PLAIN_TABLES: &str = "
    CREATE TABLE parts (id bigint PRIMARY KEY, number text NOT NULL UNIQUE, name text NOT NULL);
    CREATE TABLE links (id bigint PRIMARY KEY, parent bigint NOT NULL REFERENCES parts,
        child bigint NOT NULL REFERENCES parts, quantity numeric NOT NULL);
    CREATE INDEX ON links (parent); CREATE INDEX ON links (child)";

/// A search without an index, in fewer fields than Tenon's. The first two rows only show that it ran.
const SCAN: &str =
    "COPY (SELECT id FROM parts WHERE id < 2 OR number ILIKE '%nowhere%' OR name ILIKE '%nowhere%') TO STDOUT";

/// Multiplies along paths from `start`, and groups.
fn recursive_query(start: &str, from: &str, to: &str) -> String {
    format!(
        "COPY (WITH RECURSIVE paths(id, quantity) AS (
            SELECT id, 1::numeric FROM parts WHERE number = '{start}'
            UNION ALL SELECT {to}, paths.quantity * links.quantity FROM paths JOIN links ON {from} = paths.id)
        SELECT number, name, sum FROM (SELECT id, sum(quantity) FROM paths GROUP BY id) totals JOIN parts USING (id)) TO STDOUT"
    )
}

/// Twenty usages an assembly, distinct sub-assemblies, and shared parts of which a few are very common.
struct Plant {
    numbers: Vec<String>,
    /// Positions in `numbers`.
    links: Vec<(usize, usize)>,
}

impl Plant {
    fn new(usages: usize) -> Self {
        let (assemblies, mut random) = (usages / FAN_OUT, Random(44));
        let mut numbers: Vec<_> = (0..assemblies).map(|number| format!("A{number}")).collect();
        let mut positions = vec![None; usages / 5];
        let mut link = |slot: usize| {
            let part = (positions.len() as f64 * random.fraction().powi(3)) as usize;
            let add = || (numbers.len(), numbers.push(format!("P{part}"))).0;
            ((slot - 1) / FAN_OUT, if slot < assemblies { slot } else { *positions[part].get_or_insert_with(add) })
        };
        let links = (1..=usages).map(&mut link).collect();
        Self { numbers, links }
    }

    fn to_step(&self) -> String {
        let mut data = String::new();
        let at = |position: usize| 100 + 10 * position as u64;
        for (position, number) in self.numbers.iter().enumerate() {
            data += &step::part(at(position), number, &format!("Item {number}"), "A");
        }
        for ((parent, child), count) in self.links.iter().zip(0..) {
            data += &step::nauo(at(self.numbers.len()) + count, &count.to_string(), at(*parent), at(*child));
        }
        step::file(&data)
    }

    /// Gives the time of the two COPYs.
    fn load_plainly(&self, database: &Database) -> Duration {
        let (mut parts, mut links) = (String::new(), String::new());
        self.numbers.iter().zip(0..).for_each(|(number, id)| writeln!(parts, "{id}\t{number}\tItem {number}").unwrap());
        self.links
            .iter()
            .zip(0..)
            .for_each(|((parent, child), id)| writeln!(links, "{id}\t{parent}\t{child}\t1").unwrap());
        database.sql(PLAIN_TABLES);
        let (time, ()) = timed(|| {
            [("parts", parts), ("links", links)].iter().for_each(|(table, rows)| database.copy_in(table, rows))
        });
        database.sql("ANALYZE");
        time
    }
}

impl Database {
    fn copy_in(&self, table: &str, rows: &str) {
        let (mut connection, runtime) = self.connect().unwrap();
        runtime.block_on(async {
            let mut copy = connection.copy_in_raw(&format!("COPY {table} FROM STDIN")).await.unwrap();
            copy.read_from(rows.as_bytes()).await.unwrap();
            copy.finish().await.unwrap();
        });
    }

    fn median_copy_out(&self, query: &str, runs: usize) -> Duration {
        let (mut connection, runtime) = self.connect().unwrap();
        median(runs, || {
            runtime.block_on(async {
                let rows = connection.copy_out_raw(query).await.unwrap();
                assert!(futures_util::StreamExt::count(rows).await > 1);
            });
        })
    }
}

fn megabytes(server: &Server, field: &str) -> f64 {
    let status = std::fs::read_to_string(format!("/proc/{}/status", server.child.id())).unwrap_or_default();
    let line = status.lines().find(|line| line.starts_with(field));
    line.and_then(|line| line.split_whitespace().nth(1)?.parse::<f64>().ok()).map_or(f64::NAN, |size| size / 1024.0)
}

/// Reads a whole answer and keeps none of it.
fn fetch(server: &Server, path: &str) -> u64 {
    let agent = ureq::Agent::config_builder().proxy(None).input_buffer_size(1 << 20).build().new_agent();
    let mut body = agent.get(format!("{}/api/v1{path}", server.url)).call().unwrap().into_body().into_reader();
    std::io::copy(&mut std::io::BufReader::with_capacity(1 << 20, &mut body), &mut std::io::sink()).unwrap()
}

/// Requests a second over 32 connections, for two seconds.
fn rate(server: &Server, path: &str) -> f64 {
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

fn definition(server: &Server, number: &str) -> i64 {
    server.get(&format!("/bom?product={number}&depth=1")).ok()["root"]["definition_id"].as_i64().unwrap()
}

/// Gives the import's time, and the longest that a small write took meanwhile.
fn import_while_writing(server: &Server, file: &str) -> (Duration, Duration) {
    std::thread::scope(|scope| {
        let client = Client::clone(server);
        let import = scope.spawn(move || timed(|| client.import("", file).expect(201)).0);
        let mut longest = Duration::ZERO;
        for count in (0..).take_while(|_| !import.is_finished()) {
            longest = longest.max(
                timed(|| server.create("/products", json!({"number": format!("S{count}"), "namespace": "side"}))).0,
            );
            std::thread::sleep(Duration::from_millis(200));
        }
        (import.join().unwrap(), longest)
    })
}

/// Prints the ratios, and gives the figures whose growth is judged.
fn measure(usages: usize, with_growth: bool) -> Vec<(&'static str, f64)> {
    println!("\n| {usages} usages | Tenon | baseline | ratio | target | met |\n|---|---|---|---|---|---|");
    let (plant, plain, writer) = (Plant::new(usages), Database::create(), start());
    let copy = plant.load_plainly(&plain);
    let (import, longest_write) = import_while_writing(&writer, &plant.to_step());
    ratio_row("upload to commit; COPY", import, copy, 0.5);
    let import_memory = megabytes(&writer, "VmHWM");
    println!("| peak memory of that import | {import_memory:.0} MB | | | under 1000 | {} |", import_memory < 1000.0);
    println!(
        "| a small write meanwhile, at worst | {longest_write:.1?} | | | under 1 s | {} |",
        longest_write.as_secs() < 1
    );
    // Neither side is measured while PostgreSQL tidies up after the load.
    [&plain, writer.database()].iter().for_each(|database| drop(database.sql("VACUUM ANALYZE")));

    let (flat, used) = ("/bom?product=A0&shape=flat", "/where-used?product=P0");
    let flat_sql = plain.median_copy_out(&recursive_query("A0", "parent", "child"), 3);
    let used_sql = plain.median_copy_out(&recursive_query("P0", "child", "parent"), 5);
    let server = writer.twin();
    let first = timed(|| fetch(&server, flat)).0;
    ratio_row("flat BOM, first request; recursive query", first, flat_sql, 1.0);
    let (flat_time, used_time) = (median(5, || fetch(&server, flat)), median(9, || fetch(&server, used)));
    ratio_row("flat BOM of the root; recursive query", flat_time, flat_sql, 10.0);
    ratio_row("where-used of the commonest part; recursive query", used_time, used_sql, 5.0);

    let (deep, common) = (definition(&server, &format!("A{}", usages / FAN_OUT - 1)), definition(&server, "P0"));
    let after_edit = |path: &str| {
        let mut times = [(); 5].map(|()| (writer.uses(deep, common, "1"), timed(|| fetch(&server, path)).0).1);
        times.sort();
        times[2]
    };
    ratio_row("flat BOM after an edit elsewhere; recursive query", after_edit(flat), flat_sql, 5.0);
    ratio_row("where-used after an edit elsewhere; recursive query", after_edit(used), used_sql, 5.0);
    let total = server.lines(used).into_iter().find(|line| line["top"] == true).unwrap()["quantity"].take();
    let planted = plant.links.iter().filter(|(_, child)| plant.numbers[*child] == "P0").count();
    assert_eq!(amount(&total), (planted + 10).to_string(), "an answer was stale");
    let memory = megabytes(&server, "VmRSS");
    println!("| memory with the graph | {memory:.0} MB | | | under 300 | {} |", memory < 300.0);

    ratio_row("/order of the root; its flat BOM", median(3, || fetch(&server, "/order?product=A0")), flat_time, 0.5);
    let (search, scan) = ("/products?q=nowhere", plain.median_copy_out(SCAN, 5));
    println!("| a server's first search | {:.1?} | | | | |", timed(|| fetch(&server, search)).0);
    ratio_row("a search that finds nothing; a scan", median(9, || fetch(&server, search)), scan, 5.0);
    ratio_row("a search that finds a few; a scan", median(9, || fetch(&server, "/products?q=itemA4999")), scan, 5.0);

    let empty = start();
    let (parent, child) = (empty.part("A"), empty.part("B"));
    let adding = median(31, || writer.uses(deep, common, "1"));
    ratio_row("adding a usage; in an empty database", adding, median(31, || empty.uses(parent, child, "1")), 1.0 / 3.0);
    let [level, ready] = ["/api/v1/bom?product=A7&depth=1", "/readyz"].map(|path| rate(&server, path));
    println!(
        "| one-level BOM, 32 connections; /readyz | {level:.0}/s | {ready:.0}/s | {:.2} | 0.50 | {} |",
        level / ready,
        level >= ready / 2.0
    );

    let mut figures = vec![("import, MB", import_memory), ("memory with the graph, MB", memory)];
    let mut note = |name, time: Duration| figures.push((name, time.as_secs_f64() * 1000.0));
    let times = [
        ("import", import),
        ("first request", first),
        ("flat BOM", flat_time),
        ("where-used", used_time),
        ("adding a usage", adding),
    ];
    times.into_iter().for_each(|(name, time)| note(name, time));
    if with_growth {
        let usage = writer.uses(deep, common, "1");
        let before = writer.post("/effectivities", json!({"usage_id": usage, "serials": {"start": "5"}})).change() - 3;
        let root = definition(&server, "A0");
        for (name, runs, path) in [
            ("filtered BOM", 3, format!("{flat}&serial=4")),
            ("as_of", 3, format!("{flat}&as_of={before}")),
            ("/diff", 1, format!("/diff?from={root}&to={root}&from_as_of={before}")),
            ("search", 3, search.to_owned()),
            ("last page of a list", 9, format!("/usages?cursor={}", usages - 50)),
            ("/export", 1, "/export?product=A0".to_owned()),
        ] {
            note(name, median(runs, || fetch(&server, &path)));
        }
    }
    let root = writer.get(&format!("/definitions/{}", definition(&server, "A0"))).ok();
    let release = format!("/versions/{}/release", root["version_id"]);
    note("release with cascade", timed(|| writer.post(&release, json!({"cascade": true})).ok()).0);
    if usages == MILLION {
        writer.database().sql("VACUUM ANALYZE");
        crate::change_order::measure(&server);
    }
    figures
}

pub fn run() {
    measure(MILLION, false);
}

pub fn run_with_growth() {
    let [small, large] = [MILLION / 10, MILLION].map(|usages| measure(usages, true));
    println!("\n| growth, in ms unless stated | 100,000 | a million | ratio | at most 13 |\n|---|---|---|---|---|");
    for ((name, small), (_, large)) in small.into_iter().zip(large) {
        println!("| {name} | {small:.0} | {large:.0} | {:.1} | {} |", large / small, large / small <= 13.0);
    }
}
