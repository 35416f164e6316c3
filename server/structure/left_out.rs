//! The usages that a question's filters take out, and why.

use std::collections::BTreeMap;

use serde::Serialize;
use utoipa::ToSchema;

use super::{NodeIx, UsageFilter};
use crate::model::{Id, UsageKind};
use crate::variants::Truth;

#[derive(Debug, Serialize, ToSchema)]
pub struct LeftOut<'g> {
    pub usage_id: Id,
    pub parent: &'g str,
    /// The child's.
    pub number: &'g str,
    pub reference_designator: Option<&'g str>,
    pub reason: String,
}

impl<'g> UsageFilter<'g> {
    /// Of the usages in `parents` whose child is `wanted`. What lies below one of them is not listed.
    pub fn left_out(&self, parents: impl Iterator<Item = NodeIx>, wanted: impl Fn(NodeIx) -> bool) -> Vec<LeftOut<'g>> {
        let mut found = Vec::new();
        for ix in parents.flat_map(|parent| self.owners(parent)) {
            let parent = self.graph.node(ix);
            let is_out = |edge: &&'g super::Edge| self.selection.judge(ix, edge) == Truth::False;
            let shown = parent.edges.iter().filter(|edge| !matches!(edge.kind, UsageKind::Higher | UsageKind::General));
            let mut bases: Vec<_> = shown.filter(is_out).collect();
            let mut reasons: BTreeMap<Id, String> =
                bases.iter().map(|edge| (edge.id, self.selection.reason(ix, edge))).collect();
            while let Some(base) = bases.pop() {
                for (_, link) in self.graph.substitutes_for(base.id) {
                    reasons.entry(link.substitute_id).or_insert_with(|| {
                        bases.extend(parent.edge(link.substitute_id));
                        format!("it is a substitute for {}, which is left out", self.graph.node(base.child).number)
                    });
                }
            }
            if reasons.is_empty() {
                continue;
            }
            // A substitute stays while another of its bases does.
            for base in self.assembled(ix) {
                reasons.remove(&base.edge.id);
                self.standbys(&base).for_each(|standby| _ = reasons.remove(&standby.used.edge.id));
            }
            for (edge, reason) in reasons
                .into_iter()
                .filter_map(|(id, reason)| Some((parent.edge(id)?, reason)))
                .filter(|(edge, _)| wanted(edge.child))
            {
                let number = &self.graph.node(edge.child).number;
                found.push(LeftOut {
                    usage_id: edge.id,
                    parent: &parent.number,
                    number,
                    reference_designator: edge.designator(),
                    reason,
                });
            }
        }
        found
    }
}
