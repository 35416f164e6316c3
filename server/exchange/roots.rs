//! The roots of an upload: the definitions that are the child of no counted usage in any of its files.

use std::hash::Hash;

use foldhash::HashMap;

use super::Root;
use crate::model::{Digraph, Id, Records};

/// A `K` is the same for definitions of different files that are one.
#[derive(Default)]
pub struct Roots<K> {
    positions: HashMap<K, usize>,
    candidates: Vec<(usize, (K, Root))>,
    edges: Vec<(u32, u32)>,
}

/// What [`Roots`] needs of a file, taken before its records go to the database.
pub struct Outline {
    definitions: Vec<Id>,
    /// By positions in `definitions`.
    edges: Vec<(u32, u32)>,
    roots: Vec<(usize, Root)>,
}

impl Outline {
    pub fn of(records: &Records) -> Self {
        let position = |id| records.definitions.position(id).map(|position| position as u32);
        let counted = records.usages.iter().filter(|(_, usage)| usage.is_counted());
        let edges: Vec<_> =
            counted.filter_map(|(_, usage)| position(usage.parent_id).zip(position(usage.child_id))).collect();
        let mut is_child = vec![false; records.definitions.len()];
        edges.iter().for_each(|(_, child)| is_child[*child as usize] = true);
        let root = |position: usize| {
            let (_, definition) = records.definitions.at(position);
            let version = records.versions.get(definition.version_id)?;
            let product = records.products.get(version.product_id)?;
            let (number, name) = (product.number.clone(), product.name.clone());
            Some((
                position,
                Root {
                    definition_id: None,
                    number,
                    name,
                    revision: version.revision.clone(),
                    view: definition.view.clone(),
                    predecessor: None,
                    is_new: false,
                },
            ))
        };
        let roots = (0..is_child.len()).filter(|position| !is_child[*position]).filter_map(root).collect();
        Self { definitions: records.definitions.iter().map(|(id, _)| id).collect(), edges, roots }
    }
}

impl<K: Hash + Eq> Roots<K> {
    pub fn add(&mut self, outline: Outline, key: impl Fn(Id) -> K) {
        let mut position = |id: &Id| {
            let next = self.positions.len();
            *self.positions.entry(key(*id)).or_insert(next)
        };
        let positions: Vec<usize> = outline.definitions.iter().map(&mut position).collect();
        let moved = |at: u32| positions[at as usize] as u32;
        self.edges.extend(outline.edges.iter().map(|(parent, child)| (moved(*parent), moved(*child))));
        let identified = |(at, root): (usize, Root)| (positions[at], (key(outline.definitions[at]), root));
        self.candidates.extend(outline.roots.into_iter().map(identified));
    }

    /// By their number of occurrences, then in file order.
    pub fn largest_first(mut self) -> Vec<(K, Root)> {
        let graph = Digraph::new(
            self.positions.len(),
            self.edges.iter().map(|(parent, child)| (*parent as usize, *child as usize)),
        );
        let mut sizes = vec![0u64; self.positions.len()];
        for node in graph.walk().bottom_up {
            sizes[node] =
                graph.edges_of(node).fold(0, |sum: u64, (_, child)| sum.saturating_add(sizes[child]).saturating_add(1));
        }
        let mut is_taken = vec![false; sizes.len()];
        self.edges.iter().for_each(|(_, child)| is_taken[*child as usize] = true);
        self.candidates.retain(|(position, _)| !std::mem::replace(&mut is_taken[*position], true));
        self.candidates.sort_by_key(|(position, _)| std::cmp::Reverse(sizes[*position]));
        self.candidates.into_iter().map(|(_, root)| root).collect()
    }
}
