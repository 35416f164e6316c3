//! The same structure with each child in another of its versions.

use foldhash::HashMap;
use serde::Deserialize;
use utoipa::ToSchema;

use super::{Graph, NodeIx};
use crate::model::{Digraph, Id, Records, State, UsageKind};
use crate::structure::{Refusal, Revisions};

/// In which version each child is taken.
#[derive(Debug, Clone, Copy, Default, PartialEq, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Children {
    #[default]
    Stored,
    /// The newest released one, if there is one.
    Released,
    /// The newest that is not obsolete, if there is one.
    Newest,
}

impl Graph {
    /// `around` are the definitions that the question is about; with none it is about all.
    pub fn with_children(&self, children: Children, around: &[Id], is_upward: bool) -> Result<Self, Refusal> {
        let (mut graph, successors) = (self.clone(), self.successors(children));
        for (&old, &new) in &successors {
            let mut parents = std::mem::take(&mut graph.node_mut(old).parents);
            graph.node_mut(new).parents.extend(&parents);
            parents.sort_unstable();
            parents.dedup();
            for parent in parents {
                let edges = graph.node_mut(parent).edges.iter_mut();
                edges.filter(|edge| edge.child == old).for_each(|edge| edge.child = new);
            }
        }
        if !self.links.holders.is_empty() {
            graph.set_links(self.with_holders_among(&successors));
        }
        graph.refuse_cycle(around, is_upward)?;
        Ok(graph)
    }

    /// From a definition to the one of the same view that stands in its place. No target is replaced in turn.
    fn successors(&self, children: Children) -> HashMap<NodeIx, NodeIx> {
        let mut successors = HashMap::default();
        for siblings in self.by_product.values().filter(|siblings| siblings.len() > 1) {
            let mut by_view: HashMap<&str, Vec<NodeIx>> = HashMap::default();
            siblings.iter().for_each(|ix| by_view.entry(&self.node(*ix).view).or_default().push(*ix));
            for members in by_view.into_values() {
                let revisions = Revisions::of(members.iter().map(|ix| self.node(*ix)));
                let wanted = match children {
                    Children::Stored => None,
                    Children::Released => revisions.newest_released(),
                    Children::Newest => revisions.only(|each| each.state != State::Obsolete).newest(),
                };
                let is_wanted =
                    |ix: &&NodeIx| wanted.is_some_and(|wanted| wanted.version_id == self.node(**ix).version_id);
                if let Some(&new) = members.iter().find(is_wanted) {
                    successors.extend(members.into_iter().filter(|old| *old != new).map(|old| (old, new)));
                }
            }
        }
        successors
    }

    /// The definition that holds an occurrence's children is taken in its other version too.
    fn with_holders_among(&self, successors: &HashMap<NodeIx, NodeIx>) -> Records {
        let mut links = Records::clone(&self.records);
        for (_, link) in links.definition_relationships.iter_mut() {
            let ends = self.find(link.relating_id).zip(self.find(link.related_id));
            let apart = ends.filter(|(holder, other)| self.node(*holder).version_id != self.node(*other).version_id);
            if let Some(new) = apart.and_then(|(holder, _)| successors.get(&holder)) {
                link.relating_id = self.node(*new).id;
            }
        }
        links
    }

    fn refuse_cycle(&self, around: &[Id], is_upward: bool) -> Result<(), Refusal> {
        let below = |ix: NodeIx| {
            let edges = self.node(ix).edges.iter();
            edges.filter(|edge| !matches!(edge.kind, UsageKind::Higher | UsageKind::General)).map(|edge| edge.child)
        };
        let mut reached: Vec<NodeIx> = match around {
            [] => self.nodes().map(|(ix, _)| ix).collect(),
            _ => around.iter().filter_map(|id| self.find(*id)).collect(),
        };
        let mut is_reached = vec![false; self.node_count()];
        reached.iter().for_each(|ix| is_reached[*ix as usize] = true);
        let mut next = 0;
        while let Some(&ix) = reached.get(next) {
            let neighbours = if is_upward { self.node(ix).parents.clone() } else { below(ix).collect() };
            reached.extend(neighbours.into_iter().filter(|ix| !std::mem::replace(&mut is_reached[*ix as usize], true)));
            next += 1;
        }
        reached.sort_by_key(|ix| self.node(*ix).id);
        let places: HashMap<NodeIx, usize> = reached.iter().copied().zip(0..).collect();
        let edges_of =
            |place: usize| below(reached[place]).filter_map(|child| places.get(&child)).map(move |to| (place, *to));
        let edges: Vec<_> = (0..reached.len()).flat_map(edges_of).collect();
        let cycles = Digraph::new(reached.len(), edges.iter().copied()).walk().cycles;
        let Some((_, cycle)) = cycles.first() else { return Ok(()) };
        let steps = cycle.iter().chain(cycle.first()).map(|edge| self.node(reached[edges[*edge].0]));
        let path: Vec<_> = steps.map(|node| format!("{} {}", node.number, node.revision)).collect();
        let message =
            format!("In the versions that `children` asks for, the structure has a cycle: {}.", path.join(" > "));
        Err(Refusal::Invalid { code: "children_cycle", message })
    }
}
