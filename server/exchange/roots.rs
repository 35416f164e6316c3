//! The roots of an upload: the definitions that are the child of no counted usage in any of its files.

use std::hash::Hash;

use foldhash::HashMap;

use super::{FileLink, Rejection, Root, Upload};
use crate::model::{DEFAULT_VIEW, Digraph, Id, Records};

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
    pub fn root_ids(&self) -> impl Iterator<Item = Id> {
        self.roots.iter().map(|(position, _)| self.definitions[*position])
    }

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
                    similar_to: None,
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

/// Gives the largest root of an upload its number. `order` has the links between its files.
pub fn name_root(
    files: &mut [(Option<String>, Upload)],
    order: &[(usize, Vec<FileLink>)],
    number: &str,
) -> Result<(), Rejection> {
    let mut roots = Roots::default();
    for (position, links) in order {
        let targets: HashMap<_, _> = links.iter().map(|link| (link.mention, (link.file, link.definition))).collect();
        roots.add(Outline::of(&files[*position].1.records), |id| targets.get(&id).copied().unwrap_or((*position, id)));
    }
    let Some(((position, id), root)) = roots.largest_first().into_iter().next() else { return Ok(()) };
    if root.number != number
        && files.iter().any(|(_, file)| file.records.products.iter().any(|(_, each)| each.number == number))
    {
        let message = format!(
            "`root_number` is {number}, but that is the number of another part than the root, {}.",
            root.number
        );
        return Err(Rejection::Unreadable { code: "root_number_taken", message });
    }
    let Upload { records, clues, .. } = &mut files[position].1;
    let product_id = records.versions[records.definitions[id].version_id].product_id;
    clues.made_up.remove(&product_id);
    records.products.get_mut(product_id).into_iter().for_each(|product| number.clone_into(&mut product.number));
    // Some CAD systems repeat the product's id as its view.
    let version_id = records.definitions[id].version_id;
    let has_one_view = records.definitions.iter().filter(|(_, each)| each.version_id == version_id).count() == 1;
    if let Some(definition) = records.definitions.get_mut(id).filter(|each| has_one_view && each.view == root.number) {
        DEFAULT_VIEW.clone_into(&mut definition.view);
    }
    Ok(())
}
