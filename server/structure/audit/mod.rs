//! Faults that break no rule.

mod conditions;
mod positions;

use std::collections::{BTreeMap, VecDeque};

use foldhash::HashSet;
use serde::Serialize;
use utoipa::ToSchema;

use self::conditions::Conditions;
use super::{Node, NodeIx, UsageFilter};
use crate::model::{Id, State};
use crate::variants::spell;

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
        Self { code, message, definition_id: node.id, number: node.number.to_string(), usage_ids }
    }
}

/// The findings in and below `tops`, with what stands by and what serves as stock.
pub fn audit(usage_filter: &UsageFilter<'_>, tops: Vec<NodeIx>) -> Vec<Finding> {
    let graph = usage_filter.graph;
    let (mut findings, mut conditions) = (Vec::new(), Conditions::new(&graph.records));
    let mut unreleased: BTreeMap<Id, (NodeIx, NodeIx, Vec<Id>)> = BTreeMap::new();
    let mut reached: HashSet<NodeIx> = tops.iter().copied().collect();
    let mut queue = VecDeque::from(tops);
    while let Some(parent) = queue.pop_front() {
        let usages = usage_filter.assembled(parent);
        positions::audit(graph, graph.node(parent), &usages, &mut conditions, &mut findings);
        impossible_conditions(usage_filter, graph.node(parent), &mut conditions, &mut findings);
        let standbys = usages.iter().flat_map(|base| usage_filter.standbys(base)).map(|standby| standby.used);
        let mut seen = HashSet::default();
        for used in usages.iter().copied().chain(standbys).chain(usage_filter.stock_options(parent)) {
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
