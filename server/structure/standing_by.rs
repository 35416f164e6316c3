//! Which usages do not count because they are substitutes.

use foldhash::{HashMap, HashSet};

use super::{Edge, NodeIx, Role, UsageFilter};
use crate::model::Id;

/// Adds to `reached` all that `next` leads to from `start`. Gives whether `start` was not reached before.
fn reach<I: Iterator<Item = Id>>(start: Id, next: impl Fn(Id) -> I, reached: &mut HashSet<Id>) -> bool {
    let is_new = reached.insert(start);
    let mut stack = if is_new { vec![start] } else { Vec::new() };
    while let Some(id) = stack.pop() {
        stack.extend(next(id).filter(|id| reached.insert(*id)));
    }
    is_new
}

impl<'g> UsageFilter<'g> {
    pub fn has_substitutes(&self, parent: NodeIx) -> bool {
        let is_base = |edge: &Edge| self.graph.substitutes_for(edge.id).next().is_some();
        !self.graph.records.substitutes.is_empty() && self.graph.node(parent).edges.iter().any(is_base)
    }

    /// The usages of `parent` that are substitutes. Where some only substitute for each other, the oldest that can
    /// count under the filters is not among them.
    pub fn standing_by(&self, parent: NodeIx) -> HashSet<Id> {
        let (node, mut reached) = (self.graph.node(parent), HashSet::default());
        if !self.has_substitutes(parent) {
            return reached;
        }
        let substitutes = |base: Id| self.graph.substitutes_for(base).map(|(_, link)| link.substitute_id);
        let bases = || node.edges.iter().map(|edge| edge.id).filter(|id| substitutes(*id).next().is_some());
        let starts: Vec<Id> = bases().filter(|id| reach(*id, substitutes, &mut reached)).collect();
        let mut bases_of: HashMap<Id, Vec<Id>> = HashMap::default();
        bases().for_each(|base| substitutes(base).for_each(|id| bases_of.entry(id).or_default().push(base)));
        let can_count =
            |id: &Id| node.edge(*id).and_then(|edge| self.applied(edge, parent, self.role_of(edge)?)).is_some();

        // A later start may reach an earlier one, but not the other way round.
        let mut reached_again = HashSet::default();
        for start in starts.into_iter().rev().filter(|id| reach(*id, substitutes, &mut reached_again)) {
            // Nothing outside its ring leads to such a start.
            let mut ring = HashSet::default();
            if bases_of.contains_key(&start) {
                reach(start, |id| bases_of.get(&id).into_iter().flatten().copied(), &mut ring);
            }
            reached.remove(&ring.into_iter().filter(can_count).min().unwrap_or(start));
        }
        reached
    }

    /// The usages that would count, but stand by only for bases of a kind that never does.
    pub fn stranded(&self, parent: NodeIx) -> Vec<&'g Edge> {
        let (graph, mut stranded) = (self.graph, Vec::new());
        for owner in self.owners(parent).into_iter().filter(|owner| graph.glance(*owner).has_other_kinds) {
            let node = graph.node(owner);
            let bases = node.edges.iter().filter(|edge| self.role_of(edge).is_none());
            let standing_by = bases
                .flat_map(|base| graph.substitutes_for(base.id))
                .filter_map(|(_, link)| node.edge(link.substitute_id));
            stranded.extend(
                standing_by.filter(|edge| edge.is_counted() && self.applied(edge, owner, Role::Component).is_some()),
            );
        }
        if !stranded.is_empty() {
            let with_standbys =
                |base| self.standbys(&base).map(|standby| standby.used).chain([base]).collect::<Vec<_>>();
            let mut seen: HashSet<Id> =
                self.assembled(parent).into_iter().flat_map(with_standbys).map(|used| used.edge.id).collect();
            stranded.retain(|edge| seen.insert(edge.id));
        }
        stranded
    }
}
