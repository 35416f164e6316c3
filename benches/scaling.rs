//! Inputs whose cost could grow faster than their size, each at one and at ten times that.

use std::time::Duration;

use crate::support::records::Set;
use crate::support::step::{file, nauo, part};
use crate::support::*;
use crate::{median, timed};

/// A little more than tenfold is noise, or the logarithm of a sort.
const MOST_GROWTH: f64 = 15.0;

fn chain_with_shortcuts(server: &Server, size: usize) -> Duration {
    let links = (0..size).map(|at| (at, at + 1)).chain((2..size).map(|at| (0, at)));
    let rows: String = links.map(|(parent, child)| format!("C{parent},C{child},1\n")).collect();
    server.import("", format!("Parent,Child,Qty\n{rows}")).expect(201);
    median(3, || server.get(&format!("/bom?product=C0&shape=flat&limit=1&depth={}", size / 2)).ok())
}

fn effectivities_at_one_position(server: &Server, size: usize) -> Duration {
    let mut set = Set::of_parts("TOP A B").concept("C", "", &[]).item("I", "C", "");
    set = set.add("design", "configuration-designs", json!({"configuration_item_id": "$I", "definition_id": "$TOP"}));
    for (part, first_year) in [("A", 2000), ("B", 4000)] {
        let usage = format!("u{part}");
        set = set.usage(&usage, &format!("TOP>{part}"), json!({"reference_designator": "U1"}));
        for (at, year) in (first_year..).take(size / 4).enumerate() {
            let serials = json!({"serials": {"start": format!("{at}0"), "end": format!("{at}5")}});
            let dates = json!({"dates": {"start": format!("{year}-01-01"), "end": format!("{year}-06-01")}});
            set = set.effectivity(&format!("s{year}"), &usage, Some("design"), serials);
            set = set.effectivity(&format!("d{year}"), &usage, None, dates);
        }
    }
    set.store(server);
    median(3, || server.get("/audit?product=TOP&limit=1").ok())
}

fn nested_higher_usages(server: &Server, size: usize) -> Duration {
    let at = |level: u64| 100 + 10 * level;
    let mut data: String = (0..=size as u64).map(|level| part(at(level), &format!("C{level}"), "", "A")).collect();
    for level in 0..size as u64 {
        let (usage, higher) = (at(level) + 5, at(level) + 6);
        data += &nauo(usage, "1", at(level), at(level + 1));
        if level > 0 {
            let (top, child, upper) = (at(0), at(level + 1), if level == 1 { usage - 10 } else { higher - 10 });
            data +=
                &format!("#{higher}=SPECIFIED_HIGHER_USAGE_OCCURRENCE('h','','',#{top},#{child},$,#{upper},#{usage});");
        }
    }
    timed(|| server.import("", file(&data)).expect(201)).0
}

fn versions(server: &Server, size: usize, second: &str) -> Duration {
    let sheet =
        |prefix: &str| format!("PN,Rev,Qty\n{}", (0..size).map(|at| format!("P,{prefix}{at},1\n")).collect::<String>());
    server.import("product=X", sheet("r")).expect(201);
    timed(|| server.import("product=X", sheet(second)).expect(201)).0
}

fn files_with_one_top(server: &Server, size: usize) -> Duration {
    let one = |at: usize| {
        let child = |child: u64| {
            part(child * 100, &format!("B{at}-{child}"), "", "A") + &nauo(child * 100 + 5, "1", 10, child * 100)
        };
        (format!("{at}.stp"), file(&(part(10, "TOP", "", "A") + &(1..=10).map(child).collect::<String>())))
    };
    let files: Vec<_> = (0..size).map(one).collect();
    let files: Vec<_> = files.iter().map(|(name, content)| (&**name, content.as_bytes())).collect();
    timed(|| server.import_several("", &files).expect(201)).0
}

fn two_units_on_each_child(server: &Server, size: usize) -> Duration {
    let rows = ["kg", "m"].map(|unit| (0..size).map(|at| format!("P{at},1,{unit}\n")).collect::<String>());
    server.import("product=X", format!("PN,Qty,Unit\n{}", rows.concat())).expect(201);
    median(3, || server.get("/bom?product=X&shape=flat&limit=1").ok())
}

fn row(name: &str, size: usize, measure: impl Fn(&Server, usize) -> Duration) {
    let [small, large] = [size, size * 10].map(|size| measure(&start(), size));
    let growth = large.as_secs_f64() / small.as_secs_f64();
    println!("| {name} | {size} | {small:.1?} | {large:.1?} | {growth:.1} | {} |", growth <= MOST_GROWTH);
}

pub fn run() {
    println!(
        "\n| input | size | time | at ten times that | growth | at most {MOST_GROWTH} |\n|---|---|---|---|---|---|"
    );
    row("`depth` in a chain with shortcuts", 1000, chain_with_shortcuts);
    row("`/audit` of effectivities at one position", 480, effectivities_at_one_position);
    row("an upload of nested higher usages", 500, nested_higher_usages);
    row("versions of one product, sent again", 1000, |server, size| versions(server, size, "r"));
    row("as many further versions of it", 300, |server, size| versions(server, size, "s"));
    row("an upload of files with one top", 50, files_with_one_top);
    row("children that are each used in two units", 2000, two_units_on_each_child);
}
