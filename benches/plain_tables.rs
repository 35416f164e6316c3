//! The baseline: a plant in plain tables with keys, foreign keys and indexes, on the same PostgreSQL.

use std::fmt::Write as _;
use std::time::Duration;

use crate::plant::{Item, Link, Plant, SERIAL, Style};
use crate::support::*;
use crate::{median, timed};

const TABLES: &str = "
    CREATE TABLE parts (id bigint PRIMARY KEY, number text NOT NULL, revision text NOT NULL, name text NOT NULL,
        properties jsonb, UNIQUE (number, revision));
    CREATE TABLE links (id bigint PRIMARY KEY, parent bigint NOT NULL REFERENCES parts,
        child bigint NOT NULL REFERENCES parts, quantity numeric NOT NULL, designator text, placement jsonb);
    CREATE TABLE ranges (link bigint PRIMARY KEY REFERENCES links, first integer NOT NULL, last integer NOT NULL);
    CREATE INDEX ON links (parent); CREATE INDEX ON links (child)";

const NULL: &str = "\\N";

pub struct PlainTables {
    pub database: Database,
    style: Style,
    /// Of the COPYs that loaded it.
    pub load_time: Duration,
}

fn part_row(item: &Item) -> String {
    let properties = item.grams.as_ref().map(|grams| {
        let texts = item.texts().map(|(name, text)| format!(r#""{name}":"{text}""#)).join(",");
        format!(r#"{{"mass":{{"value":"{grams}","unit":"g"}},{texts}}}"#)
    });
    format!("{0}\t{1}\tItem {0}\t{2}", item.number, item.revision, properties.as_deref().unwrap_or(NULL))
}

fn link_row(link: &Link) -> String {
    let placement = link
        .location
        .as_ref()
        .map(|point| format!(r#"{{"location":[{}],"axis":[0,0,1],"ref_direction":[1,0,0]}}"#, point.join(",")));
    let [designator, placement] = [&link.designator, &placement].map(|cell| cell.as_deref().unwrap_or(NULL));
    format!("{}\t{}\t{}\t{designator}\t{placement}", link.parent, link.child, link.quantity.as_deref().unwrap_or("1"))
}

impl PlainTables {
    pub fn load(plant: &Plant) -> Self {
        let (mut parts, mut links, mut ranges) = (String::new(), String::new(), String::new());
        plant.items.iter().zip(0..).for_each(|(item, id)| writeln!(parts, "{id}\t{}", part_row(item)).unwrap());
        for (link, id) in plant.links.iter().zip(0..) {
            writeln!(links, "{id}\t{}", link_row(link)).unwrap();
            link.serials.iter().for_each(|[first, last]| writeln!(ranges, "{id}\t{first}\t{last}").unwrap());
        }
        let database = Database::create();
        database.sql(TABLES);
        let (mut connection, runtime) = database.connect().unwrap();
        let (load_time, ()) = timed(|| {
            runtime.block_on(async {
                for (table, rows) in [("parts", parts), ("links", links), ("ranges", ranges)] {
                    let mut copy = connection.copy_in_raw(&format!("COPY {table} FROM STDIN")).await.unwrap();
                    for chunk in rows.as_bytes().chunks(1 << 20) {
                        copy.send(chunk).await.unwrap();
                    }
                    copy.finish().await.unwrap();
                }
            });
        });
        database.sql("VACUUM ANALYZE");
        Self { database, style: plant.style, load_time }
    }

    /// Multiplies along paths from `start`, and groups.
    fn recursive_query(&self, start: &str, from: &str, to: &str) -> String {
        let filter = match self.style {
            Style::Plain => String::new(),
            Style::Detailed => {
                format!(
                    "WHERE NOT EXISTS (SELECT FROM ranges WHERE link = links.id AND {SERIAL} NOT BETWEEN first AND last)"
                )
            }
        };
        format!(
            "WITH RECURSIVE paths(id, quantity) AS (
                SELECT id, 1::numeric FROM parts WHERE number = '{start}'
                UNION ALL SELECT {to}, paths.quantity * links.quantity FROM paths JOIN links ON {from} = paths.id {filter})
            SELECT number, name, sum FROM (SELECT id, sum(quantity) FROM paths GROUP BY id) totals JOIN parts USING (id)"
        )
    }

    pub fn flat_bom(&self) -> Duration {
        self.median_time(&self.recursive_query("A0", "parent", "child"), 3)
    }

    pub fn where_used(&self) -> Duration {
        self.median_time(&self.recursive_query("P0", "child", "parent"), 5)
    }

    /// Without an index, in fewer fields than Tenon's. The first two rows only show that it ran.
    pub fn search(&self) -> Duration {
        self.median_time("SELECT id FROM parts WHERE id < 2 OR number ILIKE '%nowhere%' OR name ILIKE '%nowhere%'", 5)
    }

    fn median_time(&self, query: &str, runs: usize) -> Duration {
        let (mut connection, runtime) = self.database.connect().unwrap();
        median(runs, || {
            runtime.block_on(async {
                let rows = connection.copy_out_raw(&format!("COPY ({query}) TO STDOUT")).await.unwrap();
                assert!(futures_util::StreamExt::count(rows).await > 1);
            });
        })
    }
}
