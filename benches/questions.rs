//! The questions about a plant, beside the recursive query.

use std::time::Duration;

use crate::plain_tables::PlainTables;
use crate::plant::{Plant, Style};
use crate::probes::{fetch, memory, rate};
use crate::support::*;
use crate::table::Table;
use crate::{median, timed};

pub fn definition(server: &Server, number: &str) -> i64 {
    server.get(&format!("/bom?product={number}&depth=1")).ok()["root"]["definition_id"].as_i64().unwrap()
}

/// Each is about the whole plant, under its filters.
pub struct Questions<'b> {
    pub table: &'b mut Table,
    pub plant: &'b Plant,
    pub plain: &'b PlainTables,
    /// Another server on the same database.
    pub writer: &'b Server,
    /// One that has just started.
    pub server: Server,
}

impl Questions<'_> {
    fn path(&self, question: &str) -> String {
        format!("{question}{}", self.plant.filters())
    }

    /// With another `build` each time, so that no answer is reused.
    fn time_builds(&self, question: &str, runs: usize) -> Duration {
        let mut builds = 2..;
        median(runs, || fetch(&self.server, &self.path(&format!("{question}&build={}", builds.next().unwrap()))))
    }

    /// Gives the time of the recursive query for the flat BOM.
    pub fn totals(&mut self, size: f64) -> Duration {
        let loading = timed(|| fetch(&self.server, "/bom?product=A7&depth=2&limit=1")).0;
        self.table.memory("memory with the graph", memory(&self.server), 300.0 * size);
        let (flat_sql, used_sql) = (self.plain.flat_bom(), self.plain.where_used());
        self.table.within("from start until the graph is loaded; recursive query", loading, flat_sql, 0.5);

        let (flat, used) = ("/bom?product=A0&shape=flat", self.path("/where-used?product=P0"));
        let flat_time = self.time_builds(flat, 9);
        self.table.faster("flat BOM of the root; recursive query", flat_time, flat_sql, 20.0);
        let used_time = median(15, || fetch(&self.server, &used));
        self.table.faster("where-used of the commonest part; recursive query", used_time, used_sql, 10.0);
        self.table.within(
            "`/rollup`; flat BOM",
            self.time_builds("/rollup?product=A0&property=mass", 5),
            flat_time,
            1.5,
        );
        self.table.within("`/order`; flat BOM", self.time_builds("/order?product=A0", 5), flat_time, 2.0);

        let (deep, common) = self.ends_of_edits();
        let after_edit = |path: &str| {
            let mut times =
                [(); 5].map(|()| (self.writer.uses(deep, common, "1"), timed(|| fetch(&self.server, path)).0).1);
            times.sort();
            times[2]
        };
        let (flat_time, used_time) = (after_edit(&self.path(flat)), after_edit(&used));
        self.table.faster("flat BOM just after an edit through another server", flat_time, flat_sql, 10.0);
        self.table.faster("where-used just after such an edit", used_time, used_sql, 5.0);
        let top = self.server.lines(&used).into_iter().find(|line| line["number"] == "A0").unwrap();
        assert_eq!(amount(&top["quantity"]), (self.plant.pieces_of("P0") + 10).to_string(), "an answer was wrong");
        flat_sql
    }

    /// The last assembly, and the commonest part.
    fn ends_of_edits(&self) -> (i64, i64) {
        let deepest = self.plant.items.iter().rfind(|item| item.number.starts_with('A') && item.successor.is_none());
        (definition(&self.server, &deepest.unwrap().number), definition(&self.server, "P0"))
    }

    pub fn pages(&mut self) {
        let list = median(21, || fetch(&self.server, "/products?limit=100&cursor=1000"));
        for (name, question) in [
            ("the flat BOM", "/bom?product=A0&shape=flat"),
            ("the indented BOM", "/bom?product=A0"),
            ("where-used", "/where-used?product=P0"),
            ("`/order`", "/order?product=A0"),
        ] {
            let first = self.path(&format!("{question}&limit=100"));
            let mut next = fetch(&self.server, &first);
            let time = median(11, || next = fetch(&self.server, &format!("{first}&cursor={}", next.take().unwrap())));
            self.table.within(&format!("a further page of {name}; a page of `/products`"), time, list, 2.0);
        }
        let (branch, mut steps) = (self.path("/bom?product=A0&depth=1"), String::new());
        for _ in 0..2 {
            let below = if steps.is_empty() { String::new() } else { format!("&below={}", &steps[1..]) };
            steps += &format!(",{}", self.server.lines(&format!("{branch}{below}"))[0]["usage_ids"][0]);
        }
        let opening = median(21, || fetch(&self.server, &format!("{branch}&below={}", &steps[1..])));
        self.table.within("opening a branch with `below`; a page of `/products`", opening, list, 2.0);
    }

    pub fn small_requests(&mut self) {
        let (search, scan) = ("/products?q=nowhere", self.plain.search());
        self.table.time("a server's first search", timed(|| fetch(&self.server, search)).0, None);
        self.table.faster("a search that finds nothing; a scan", median(9, || fetch(&self.server, search)), scan, 5.0);

        let (empty, (deep, common)) = (start(), self.ends_of_edits());
        let (parent, child) = (empty.part("A"), empty.part("B"));
        let [adding, in_empty] = [(self.writer, deep, common), (&empty, parent, child)]
            .map(|(server, parent, child)| median(31, || server.uses(parent, child, "1")));
        self.table.within("adding a usage deep down; in an empty database", adding, in_empty, 3.0);
        if self.plant.style == Style::Plain {
            let each = |path| Duration::from_secs(1).div_f64(rate(&self.server, path));
            let (level, ready) = (each("/api/v1/bom?product=A7&depth=1"), each("/readyz"));
            self.table.within("one-level BOM over 32 connections, each; `/readyz`", level, ready, 2.0);
        }
    }

    pub fn past(&mut self) {
        let (deep, common) = self.ends_of_edits();
        let usage = self.writer.uses(deep, common, "1");
        let before =
            self.writer.post("/effectivities", json!({"usage_id": usage, "serials": {"start": "5"}})).change() - 3;
        let earlier = self.time_builds(&format!("/bom?product=A0&shape=flat&as_of={before}"), 3);
        self.table.time("flat BOM with `as_of`, three changes back", earlier, None);
        let diff = self.path(&format!("/diff?product=A0&from_as_of={before}"));
        self.table.time("`/diff` of the root over those", timed(|| fetch(&self.server, &diff)).0, None);
    }
}
