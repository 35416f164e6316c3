//! Names for occurrences: a label for each, and the higher usage that stands for it, if there is one.

use foldhash::HashMap;

use super::line::Line;
use super::tree::Step;
use super::{Edge, Explosion};
use crate::model::Id;

pub struct Naming<'g> {
    /// From a usage to its part of a label.
    labels: HashMap<Id, String>,
    /// From (upper usage, next usage) to the higher usage.
    higher: HashMap<(Id, Id), &'g Edge>,
}

impl<'g> Naming<'g> {
    pub fn new(explosion: &Explosion<'_, 'g>) -> Self {
        let graph = explosion.usage_filter.graph;
        let mut naming = Self { labels: HashMap::default(), higher: HashMap::default() };
        for (slot, member) in explosion.members.iter().enumerate() {
            let edges = explosion.usage_filter.owners(member.ix).into_iter().flat_map(|owner| &graph.node(owner).edges);
            naming
                .higher
                .extend(edges.filter_map(|edge| edge.higher().map(|path| ((path.upper_id, path.next_id), edge))));

            let mut siblings: HashMap<String, Vec<Id>> = HashMap::default();
            // On the way to a branch the explosion has just one of them.
            let all = if slot < explosion.branch { explosion.usage_filter.lines(member.ix).ok() } else { None };
            for edge in
                all.as_deref().unwrap_or(explosion.lines_of(slot)).iter().flat_map(Line::usages).map(|used| used.edge)
            {
                let number = &graph.node(edge.child).number;
                let label = edge
                    .designator()
                    .map_or_else(|| number.to_string(), |designator| format!("{number}[{designator}]"));
                siblings.entry(label).or_default().push(edge.id);
            }
            for (label, ids) in siblings {
                let numbered = |ordinal| if ids.len() > 1 { format!("{label}#{ordinal}") } else { label.clone() };
                naming.labels.extend(ids.iter().zip(1..).map(|(id, ordinal)| (*id, numbered(ordinal))));
            }
        }
        naming
    }

    /// Such as `BRACKET[left]/BOLT#2`.
    pub fn label(&self, steps: &[Step<'_, '_>]) -> String {
        steps.iter().map(|step| self.labels[&step.line.usages()[0].edge.id].as_str()).collect::<Vec<_>>().join("/")
    }

    /// The higher usage whose path is the longest end of this path.
    pub fn higher_usage(&self, steps: &[Step<'_, '_>]) -> Option<&'g Edge> {
        let mut named: Vec<&Edge> = Vec::new();
        for pair in steps.windows(2).filter(|_| !self.higher.is_empty()) {
            let [above, last] = [&pair[0], &pair[1]].map(|step| step.line.usages()[0].edge.id);
            let uppers = named.iter().map(|edge| edge.id).chain([above]);
            named = uppers.filter_map(|upper| self.higher.get(&(upper, last)).copied()).collect();
        }
        named.first().copied()
    }
}
