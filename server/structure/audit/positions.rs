//! One position in an assembly should be filled by one usage at a time, and at all times.
//!
//! A position is a designator. Among usages that have none, the versions of one product make one.

use std::collections::{BTreeMap, BTreeSet};

use super::Finding;
use super::conditions::Conditions;
use super::overlap::Limits;
use crate::model::{Effectivity, Id, natural_key};
use crate::structure::{Edge, Graph, Node, Used};

/// Of more usages at one position, each is compared with only so many that follow it.
const MAX_COMPARED: usize = 200;

pub fn audit(
    graph: &Graph,
    parent: &Node,
    usages: &[Used<'_>],
    conditions: &mut Conditions<'_>,
    findings: &mut Vec<Finding>,
) {
    let is_limited = |edge: &Edge| !edge.effectivities().is_empty();
    let mut positions: BTreeMap<(bool, &str), Vec<&Edge>> = BTreeMap::new();
    for edge in usages.iter().map(|used| used.edge).filter(|edge| edge.designator().is_some() || is_limited(edge)) {
        let position =
            edge.designator().map_or((false, &*graph.node(edge.child).number), |designator| (true, designator));
        positions.entry(position).or_default().push(edge);
    }
    for ((is_designator, name), edges) in positions {
        let place = if is_designator { format!("at {name}") } else { format!("of {name}") };
        let mut together: BTreeSet<Id> = BTreeSet::new();
        let limits: Vec<_> = edges.iter().filter(|_| edges.len() > 1).map(|edge| Limits::of(graph, edge)).collect();
        for (position, first) in edges.iter().enumerate() {
            // With no designator, one child twice is simply two of it.
            for (second, of_second) in edges
                .iter()
                .zip(&limits)
                .skip(position + 1)
                .take(MAX_COMPARED)
                .filter(|(second, _)| is_designator || second.child != first.child)
            {
                let both: Vec<_> = first.condition().into_iter().chain(second.condition()).collect();
                if limits[position].overlap(of_second) && conditions.can_hold(&both).unwrap_or(false) {
                    together.extend([first.id, second.id]);
                }
            }
        }
        let limited = || edges.iter().filter(|edge| together.contains(&edge.id)).flat_map(|edge| edge.effectivities());
        let ranges: Vec<_> = limited().take(6).map(|each| each.spell_out(&graph.records)).collect();
        if !together.is_empty() {
            let subject = format!("{} has {} usages {place}", parent.number, together.len());
            let (code, message) = match ranges.is_empty() {
                true => ("repeated_designator", format!("{subject} that count together.")),
                false => {
                    ("effectivity_overlap", format!("{subject} that are effective together: {}.", ranges.join("; ")))
                }
            };
            findings.push(Finding::new(code, parent, together.into_iter().collect(), message));
        }
        for gap in gaps(graph, &edges) {
            let ids = edges.iter().map(|edge| edge.id).collect();
            findings.push(Finding::new(
                "effectivity_gap",
                parent,
                ids,
                format!("{} has no usage {place} {gap}.", parent.number),
            ));
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Axis {
    Dates,
    Serials,
}

impl Axis {
    fn ends(self, effectivity: &Effectivity) -> Option<[Option<String>; 2]> {
        match self {
            Self::Dates => {
                effectivity.dates.as_ref().map(|dates| [dates.start, dates.end].map(|day| day.map(String::from)))
            }
            Self::Serials => effectivity.serials.clone().map(|serials| [serials.start, serials.end]),
        }
    }

    /// Whether something surely lies between two values. Serials of different patterns leave that open.
    fn has_room(self, low: &str, high: &str) -> bool {
        match self {
            Self::Dates => low
                .parse::<jiff::civil::Date>()
                .and_then(|day| day.tomorrow())
                .is_ok_and(|next| next.to_string().as_str() < high),
            Self::Serials => {
                let split = |serial: &str| {
                    let stem = serial.trim_end_matches(|each: char| each.is_ascii_digit());
                    Some((natural_key(stem), serial[stem.len()..].parse::<u128>().ok()?))
                };
                split(low)
                    .zip(split(high))
                    .is_some_and(|(low, high)| low.0 == high.0 && high.1.saturating_sub(low.1) > 1)
            }
        }
    }
}

/// Such as `between 2025-01-31 and 2025-03-01 for SALOON-D`. Before the first range and after the last is no gap.
fn gaps(graph: &Graph, edges: &[&Edge]) -> Vec<String> {
    let records = &graph.records;
    let all = || edges.iter().flat_map(|edge| edge.effectivities());
    let items: BTreeMap<Id, &str> =
        all().filter_map(|each| records.item_of(each)).map(|(id, item)| (id, item.number.as_str())).collect();
    let scopes: Vec<_> = if items.is_empty() { vec![None] } else { items.into_iter().map(Some).collect() };
    let mut gaps = Vec::new();
    for (scope, axis) in scopes.into_iter().flat_map(|scope| [(scope, Axis::Dates), (scope, Axis::Serials)]) {
        let mut ranges: Vec<[Option<String>; 2]> = Vec::new();
        for edge in edges {
            let (configured, general): (Vec<_>, Vec<_>) =
                edge.effectivities().iter().partition(|each| each.configuration_design_id.is_some());
            let own: Vec<_> = configured
                .iter()
                .copied()
                .filter(|each| records.item_of(each).map(|(id, _)| id) == scope.map(|(id, _)| id))
                .collect();
            // What does not limit this axis covers all of it.
            let limiting = [&own, &general]
                .into_iter()
                .find(|group| !group.is_empty() && group.iter().all(|each| axis.ends(each).is_some()));
            match limiting {
                _ if own.is_empty() && !configured.is_empty() => {}
                Some(group) => ranges.extend(group.iter().filter_map(|each| axis.ends(each))),
                None => ranges.push([None, None]),
            }
        }
        ranges.sort_by_cached_key(|[start, _]| start.as_deref().map(natural_key));
        let mut covered_to: Option<&String> = None;
        for [start, end] in &ranges {
            if let Some((low, high)) = covered_to.zip(start.as_ref()).filter(|(low, high)| axis.has_room(low, high)) {
                gaps.push(format!(
                    "between {low} and {high}{}",
                    scope.map(|(_, item)| format!(" for {item}")).unwrap_or_default()
                ));
            }
            let Some(end) = end else { break };
            covered_to = covered_to.into_iter().chain([end]).max_by_key(|end| natural_key(end));
        }
    }
    gaps
}
