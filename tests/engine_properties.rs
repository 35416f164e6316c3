//! The engine against a plain expansion of every path.

use std::cell::Cell;
use std::collections::BTreeMap;

use proptest::prelude::*;

use crate::support::records::Set;
use crate::support::*;

const NODES: usize = 8;

/// (parent, child, halves): the quantity is `halves / 2`, so that floats hold every total exactly.
type Edge = (usize, usize, u32);

/// Every path below `node`, depth first: its end, its length and its quantity.
fn expand(edges: &[Edge], node: usize, level: usize, factor: f64, depth: usize, paths: &mut Vec<(usize, usize, f64)>) {
    for (_, child, halves) in edges.iter().filter(|edge| edge.0 == node && level < depth) {
        let total = factor * f64::from(*halves) / 2.0;
        paths.push((*child, level + 1, total));
        expand(edges, *child, level + 1, total, depth, paths);
    }
}

fn paths(edges: &[Edge], root: usize, build: f64, depth: usize) -> Vec<(usize, usize, f64)> {
    let mut paths = Vec::new();
    expand(edges, root, 0, build, depth, &mut paths);
    paths
}

fn sums(lines: &[Value], field: &str) -> BTreeMap<String, f64> {
    totals(lines.iter().map(|line| (text(&line["number"]).to_owned(), amount(&line[field]).parse().unwrap())))
}

fn totals(terms: impl Iterator<Item = (String, f64)>) -> BTreeMap<String, f64> {
    let mut sums = BTreeMap::new();
    terms.for_each(|(number, value)| *sums.entry(number).or_default() += value);
    sums
}

#[test]
fn every_shape_agrees_with_a_naive_expansion() {
    let (server, round) = (start(), Cell::new(0));
    let edge = (0..NODES - 1).prop_flat_map(|parent| (Just(parent), parent + 1..NODES.min(parent + 4), 1..7u32));
    let cases = (prop::collection::vec(edge, 0..18), 1..NODES + 1, 1..4u32, 1..9usize);
    let outcome = seeded(40).run(&cases, |(edges, depth, build, limit)| {
        let namespace = round.replace(round.get() + 1).to_string();
        let parts = Set::of_parts(&(0..NODES).map(|node| format!("N{node} ")).collect::<String>());
        let set = edges.iter().fold(parts, |set, (parent, child, halves)| {
            set.tree(&format!("N{parent}>N{child} {}", f64::from(*halves) / 2.0))
        });
        server.import(&format!("namespace={namespace}"), set.to_step()).expect(201);
        let bom = |shape| format!("/bom?product=N0&namespace={namespace}&depth={depth}&build={build}&shape={shape}");

        let mut expected = paths(&edges, 0, build.into(), depth);
        let flat = totals(expected.iter().map(|(node, _, total)| (format!("N{node}"), *total)));
        prop_assert_eq!(server.lines(&bom("flat")).len(), flat.len());
        prop_assert_eq!(&sums(&server.lines(&bom("flat")), "quantity"), &flat);
        prop_assert_eq!(&sums(&server.lines(&bom("indented")), "total_quantity"), &flat);

        let occurrence = |line: &Value| {
            (
                text(&line["number"])[1..].parse().unwrap(),
                list(&line["path"]).len(),
                amount(&line["total_quantity"]).parse().unwrap(),
            )
        };
        let mut occurrences: Vec<(usize, usize, f64)> =
            server.lines(&bom("occurrences")).iter().map(occurrence).collect();
        [&mut occurrences, &mut expected].into_iter().for_each(|paths| paths.sort_by(|a, b| a.partial_cmp(b).unwrap()));
        prop_assert_eq!(&occurrences, &expected);
        for shape in ["indented", "flat", "occurrences"] {
            prop_assert_eq!(server.paged(&bom(shape), "lines", limit + expected.len() / 8), server.lines(&bom(shape)));
        }

        let needs = (0..NODES)
            .flat_map(|top| paths(&edges, top, 1.0, NODES).into_iter().map(move |(node, _, total)| (top, node, total)));
        let used = totals(needs.filter(|need| need.1 == NODES - 2).map(|(top, _, total)| (format!("N{top}"), total)));
        prop_assert_eq!(
            sums(&server.lines(&format!("/where-used?product=N{}&namespace={namespace}", NODES - 2)), "quantity"),
            used
        );
        Ok(())
    });
    outcome.unwrap();
}
