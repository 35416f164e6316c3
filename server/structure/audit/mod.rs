//! Faults that break no rule.

mod conditions;
mod overlap;
mod positions;

use std::collections::{BTreeMap, VecDeque};

use foldhash::HashSet;
use serde::Serialize;
use utoipa::ToSchema;

use self::conditions::Conditions;
use super::{CurrentVersions, Node, NodeIx, UsageFilter};
use crate::model::{Id, State};
use crate::variants::spell;

pub const CODES: &[&str] = &[
    "repeated_designator",
    "effectivity_overlap",
    "effectivity_gap",
    "impossible_condition",
    "unchecked_condition",
    "obsolete_in_use",
    "superseded_in_use",
    "draft_in_use",
];

#[derive(Debug, Serialize, ToSchema)]
pub struct Finding {
    #[schema(example = "repeated_designator")]
    pub code: &'static str,
    pub message: String,
    /// The definition at fault.
    pub definition_id: Id,
    pub number: String,
    pub usage_ids: Vec<Id>,
}

impl Finding {
    fn new(code: &'static str, node: &Node, usage_ids: Vec<Id>, message: String) -> Self {
        debug_assert!(CODES.contains(&code));
        Self { code, message, definition_id: node.id, number: node.number.to_string(), usage_ids }
    }
}

/// From a definition's id to it, the first parent that was met, and its usages.
#[derive(Default)]
struct Uses<'g>(BTreeMap<Id, (&'g Node, &'g Node, Vec<Id>)>);

impl<'g> Uses<'g> {
    fn add(&mut self, child: &'g Node, parent: &'g Node, usage_id: Option<Id>) {
        self.0.entry(child.id).or_insert((child, parent, Vec::new())).2.extend(usage_id);
    }

    /// `fault` gives the code, and what the child is.
    fn findings(self, fault: impl Fn(&Node) -> Option<(&'static str, String)>) -> impl Iterator<Item = Finding> {
        self.0.into_values().filter_map(move |(child, parent, usage_ids)| {
            let (code, state) = fault(child)?;
            let message =
                format!("{} revision {} is {state} and is used in {}.", child.number, child.revision, parent.number);
            Some(Finding::new(code, child, usage_ids, message))
        })
    }
}

/// The findings in and below `tops`, with what stands by and what serves as stock.
pub fn audit(usage_filter: &UsageFilter<'_>, tops: Vec<NodeIx>) -> Vec<Finding> {
    let graph = usage_filter.graph;
    let (mut findings, mut conditions) = (Vec::new(), Conditions::new(&graph.records));
    let (mut unreleased, mut with_siblings, mut current) =
        (Uses::default(), Uses::default(), CurrentVersions::new(graph));
    let mut reached: HashSet<NodeIx> = tops.iter().copied().collect();
    let mut queue = VecDeque::from(tops);
    while let Some(ix) = queue.pop_front() {
        let (parent, usages) = (graph.node(ix), usage_filter.assembled(ix));
        positions::audit(graph, parent, &usages, &mut conditions, &mut findings);
        impossible_conditions(usage_filter, parent, &mut conditions, &mut findings);
        let standbys = usages.iter().flat_map(|base| usage_filter.standbys(base)).map(|standby| standby.used);
        let (mut seen, is_current) = (HashSet::default(), current.has(parent));
        let used = usages.iter().copied().chain(standbys).chain(usage_filter.stock_options(ix));
        let children = used.filter(|used| seen.insert(used.edge.id)).map(|used| (used.edge.child, Some(used.edge.id)));
        let holders = graph.holders_of(ix).iter().filter(|holder| graph.node(**holder).version_id != parent.version_id);
        for (child_ix, usage_id) in children.chain(holders.map(|holder| (*holder, None))) {
            queue.extend(reached.insert(child_ix).then_some(child_ix));
            let child = graph.node(child_ix);
            if child.state != State::Released {
                unreleased.add(child, parent, usage_id);
            }
            if is_current && graph.definitions_of(child.product_id).len() > 1 {
                with_siblings.add(child, parent, usage_id);
            }
        }
    }
    findings.extend(with_siblings.findings(|child| {
        let newer = graph.revisions_of(child.product_id).superseding(child.version_id)?;
        Some(("superseded_in_use", format!("superseded by {}", newer.label)))
    }));
    findings.extend(unreleased.findings(|child| match child.state {
        State::Draft => Some(("draft_in_use", "a draft".to_owned())),
        _ => Some(("obsolete_in_use", "obsolete".to_owned())),
    }));
    // Drafts are the commonest and the least alarming.
    findings.sort_by_key(|finding| (finding.code == "draft_in_use", finding.code == "superseded_in_use"));
    findings
}

fn impossible_conditions(
    usage_filter: &UsageFilter<'_>,
    parent: &Node,
    conditions: &mut Conditions<'_>,
    findings: &mut Vec<Finding>,
) {
    for (edge, condition) in parent.edges.iter().filter_map(|edge| Some((edge, edge.condition()?))) {
        let (code, fault) = match conditions.can_hold(&[condition]) {
            Ok(true) => continue,
            Ok(false) => ("impossible_condition", "can never hold.".to_owned()),
            Err(unsolvable) => ("unchecked_condition", format!("could not be checked. {unsolvable}")),
        };
        let (child, text) = (
            &usage_filter.graph.node(edge.child).number,
            spell(condition, |id| usage_filter.graph.records.feature_number(id)),
        );
        findings.push(Finding::new(
            code,
            parent,
            vec![edge.id],
            format!("The condition of {child} in {}, {text}, {fault}", parent.number),
        ));
    }
}
