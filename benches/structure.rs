//! The life of a plant, beside plain tables and a recursive query on the same PostgreSQL.

use std::time::Duration;

use crate::plain_tables::PlainTables;
use crate::plant::{Plant, Style};
use crate::probes::{fetch, memory, peak_memory, while_writing};
use crate::questions::{Questions, definition};
use crate::support::*;
use crate::table::Table;
use crate::{plant_file, timed};

const MILLION: usize = 1_000_000;
const SECOND: Duration = Duration::from_secs(1);
/// Of the recursive query's time: a third of what an export took in the first release.
const EXPORT_TARGET: f64 = 0.85;
/// For more than a million usages.
const MORE_MEMORY: &[&str] = &["--max-memory", "20GiB"];

fn measure(usages: usize, style: Style) -> Table {
    let name = if style == Style::Plain { "plain" } else { "detailed" };
    let (mut table, size) = (Table::new(&format!("{usages} usages, {name}")), usages.div_ceil(MILLION) as f64);
    let mut plant = Plant::new(usages, style);
    let (plain, database) = (PlainTables::load(&plant), Database::create());
    let upload_time = upload(&mut table, &plant, &plain, &database, usages);
    // Neither side is measured while PostgreSQL tidies up after the load.
    database.sql("VACUUM ANALYZE");
    upload_again(&mut table, &mut plant, &database, upload_time, size);

    let writer = database.serve(&["--graph-memory", "0"]);
    let mut questions = Questions {
        table: &mut table,
        plant: &plant,
        plain: &plain,
        writer: &writer,
        server: serve(&database, usages),
    };
    let recursive_query = questions.totals(size);
    questions.pages();
    questions.small_requests();
    questions.past();
    drop(questions);

    let server = serve(&database, usages);
    fetch(&server, "/bom?product=A7&depth=2&limit=1");
    let at_rest = memory(&server);
    let (peak, (time, _)) = peak_memory(&server, || timed(|| fetch(&server, "/export?product=A0")));
    table.within("`/export`; recursive query", time, recursive_query, EXPORT_TARGET);
    table.memory("its memory above the graph", peak - at_rest, 200.0 * size);

    let root = writer.get(&format!("/definitions/{}", definition(&server, "A0"))).ok();
    let release = format!("/versions/{}/release", root["version_id"]);
    let (time, longest) = while_writing(&writer, |client| drop(client.post(&release, json!({"cascade": true})).ok()));
    table.time("release with cascade", time, None);
    table.time("a small write during that, at worst", longest, Some(SECOND));
    if usages == MILLION && style == Style::Plain {
        database.sql("VACUUM ANALYZE");
        crate::change_order::measure(&server, &mut table);
    }
    table
}

/// Up to a million usages, with the default settings.
fn serve(database: &Database, usages: usize) -> Server {
    database.serve(&if usages > MILLION { [MORE_MEMORY, &["--graph-memory", "4GiB"]].concat() } else { Vec::new() })
}

fn upload(table: &mut Table, plant: &Plant, plain: &PlainTables, database: &Database, usages: usize) -> Duration {
    let (server, file) = (serve(database, usages), plant_file::write(plant));
    let (peak, (time, longest)) =
        peak_memory(&server, || while_writing(&server, |client| drop(client.import("", &file).expect(201))));
    table.within("upload to commit; COPY", time, plain.load_time, 1.5);
    table.memory("its peak memory", peak, 1000.0 * usages.div_ceil(MILLION) as f64);
    table.time("a small write meanwhile, at worst", longest, Some(SECOND));
    if plant.style == Style::Detailed {
        server.import("target=offers&currency=EUR", plant.price_list()).expect(201);
    }
    time
}

/// The changed file is undone, so that the plant stays as it was.
fn upload_again(table: &mut Table, plant: &mut Plant, database: &Database, first_time: Duration, size: f64) {
    let (same, last) =
        (plant_file::write(plant), plant.links.iter().rposition(|link| plant.items[link.parent].successor.is_none()));
    let designator = plant.links[last.unwrap()].designator.replace("CHANGED".to_owned());
    let changed = plant_file::write(plant);
    plant.links[last.unwrap()].designator = designator;
    for (name, file, is_changed) in [("the same file again", same, false), ("with one usage changed", changed, true)] {
        let more_memory = if size > 1.0 { MORE_MEMORY } else { &[] };
        let server = database.serve(&[more_memory, &["--graph-memory", "0"]].concat());
        let (peak, (time, report)) = peak_memory(&server, || timed(|| server.import("", &file).expect(201)));
        table.within(&format!("{name}; the first upload"), time, first_time, 0.25);
        table.memory(&format!("peak memory, {name}"), peak, 1000.0 * size);
        assert_eq!(report["created"]["versions"].as_u64().unwrap_or(0) > 0, is_changed, "{report}");
        if is_changed {
            server.post(&format!("/imports/{}/revert", report["id"]), json!({})).ok();
        }
    }
}

fn grow(sizes: &[usize]) {
    let mut smaller: Option<Table> = None;
    for usages in sizes {
        let table = measure(*usages, Style::Plain);
        smaller.iter().for_each(|smaller| smaller.print_growth(&table));
        smaller = Some(table);
    }
}

pub fn run_plain() {
    grow(&[MILLION / 10, MILLION]);
}

pub fn run_detailed() {
    measure(MILLION, Style::Detailed);
}

pub fn run_ten_million() {
    grow(&[MILLION / 10, MILLION, 10 * MILLION]);
}
