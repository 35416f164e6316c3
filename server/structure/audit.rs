//! Faults that break no rule.

use std::collections::BTreeMap;

use foldhash::HashSet;
use serde::Serialize;
use utoipa::ToSchema;

use super::{Counter, Node, NodeIx, Used};
use crate::model::{Id, State};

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
    pub fn new(code: &'static str, node: &Node, usage_ids: Vec<Id>, message: String) -> Self {
        Self { code, message, definition_id: node.id, number: node.number.to_string(), usage_ids }
    }
}

/// The findings in and below `tops`, with what stands by and what serves as stock.
pub fn audit(counter: &Counter<'_>, tops: Vec<NodeIx>) -> Vec<Finding> {
    let graph = counter.graph;
    let mut findings = Vec::new();
    let mut unreleased: BTreeMap<Id, (NodeIx, NodeIx, Vec<Id>)> = BTreeMap::new();
    let mut reached: HashSet<NodeIx> = tops.iter().copied().collect();
    let mut queue = std::collections::VecDeque::from(tops);
    while let Some(parent) = queue.pop_front() {
        let usages = counter.assembled(parent);
        repeated_designators(graph.node(parent), &usages, &mut findings);
        let standbys = usages.iter().flat_map(|base| counter.standbys(base)).map(|standby| standby.used);
        let mut seen = HashSet::default();
        for used in usages.iter().copied().chain(standbys).chain(counter.stock_options(parent)) {
            queue.extend(reached.insert(used.edge.child).then_some(used.edge.child));
            let child = graph.node(used.edge.child);
            if child.state != State::Released && seen.insert(used.edge.id) {
                unreleased.entry(child.id).or_insert((used.edge.child, parent, Vec::new())).2.push(used.edge.id);
            }
        }
    }
    for (child, first_user, usage_ids) in unreleased.into_values() {
        let (child, user) = (graph.node(child), &graph.node(first_user).number);
        let (code, state) =
            if child.state == State::Draft { ("draft_in_use", "a draft") } else { ("obsolete_in_use", "obsolete") };
        let message = format!("{} revision {} is {state} and is used in {user}.", child.number, child.revision);
        findings.push(Finding::new(code, child, usage_ids, message));
    }
    // Drafts are the commonest and the least alarming.
    findings.sort_by_key(|finding| finding.code == "draft_in_use");
    findings
}

fn repeated_designators(parent: &Node, usages: &[Used<'_>], findings: &mut Vec<Finding>) {
    let mut by_designator: BTreeMap<&str, Vec<Id>> = BTreeMap::new();
    for used in usages {
        if let Some(designator) = used.edge.designator() {
            by_designator.entry(designator).or_default().push(used.edge.id);
        }
    }
    for (designator, ids) in by_designator.into_iter().filter(|(_, ids)| ids.len() > 1) {
        let message = format!("{} has {} usages at {designator} that all count.", parent.number, ids.len());
        findings.push(Finding::new("repeated_designator", parent, ids, message));
    }
}
