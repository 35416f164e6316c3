//! Definitions as nodes and usages as edges. A copy shares all that it does not change.

mod build;
mod children;
mod current;
mod edge;
mod fetching;
mod node;

use std::collections::BTreeSet;
use std::sync::Arc;

use foldhash::HashMap;
use smallvec::SmallVec;

pub use self::children::Children;
pub use self::current::CurrentVersions;
pub use self::edge::Edge;
pub use self::fetching::{FETCHED_AHEAD, Fetch, fetch, fetch_ahead};
pub use self::node::{Glance, Node};
use super::Revisions;
use crate::model::{Alternate, ConfigurationDesign, DEFAULT_VIEW, Id, Kind, Product, Records, Substitute};

/// A node's position in its graph.
pub type NodeIx = u32;

/// How many nodes are copied when one of them changes.
const BLOCK: usize = 128;
const LINK_BYTES: usize = 320;

#[derive(Debug, Clone, Default)]
pub struct Graph {
    blocks: Vec<Arc<Vec<Node>>>,
    /// By node.
    glances: Arc<Vec<Glance>>,
    by_id: Arc<HashMap<Id, NodeIx>>,
    /// The definitions of all versions of each product.
    by_product: Arc<HashMap<Id, SmallVec<[NodeIx; 2]>>>,
    /// The records that are neither nodes nor edges, and the products and versions that those name.
    pub records: Arc<Records>,
    links: Arc<Links>,
    /// Each namespace with one that it uses, or has used.
    crossings: Arc<BTreeSet<[Arc<str>; 2]>>,
    usage_count: usize,
    bytes: usize,
}

#[derive(Debug, Default)]
struct Links {
    /// From a base usage to its substitute records, best first.
    substitutes: HashMap<Id, Vec<Id>>,
    /// From a base product to its alternate records.
    alternates: HashMap<Id, Vec<Id>>,
    /// From an occurrence to the definitions that hold its children, and back.
    holders: HashMap<NodeIx, Vec<NodeIx>>,
    occurrences: HashMap<NodeIx, Vec<NodeIx>>,
}

#[inline]
fn listed<'m, K: std::hash::Hash + Eq, V>(map: &'m HashMap<K, Vec<V>>, key: &K) -> &'m [V] {
    if map.is_empty() { &[] } else { map.get(key).map_or(&[], Vec::as_slice) }
}

impl Graph {
    pub fn find(&self, definition_id: Id) -> Option<NodeIx> {
        self.by_id.get(&definition_id).copied()
    }

    pub fn node(&self, ix: NodeIx) -> &Node {
        &self.blocks[ix as usize / BLOCK][ix as usize % BLOCK]
    }

    pub fn glance(&self, ix: NodeIx) -> Glance {
        self.glances[ix as usize]
    }

    pub fn nodes(&self) -> impl Iterator<Item = (NodeIx, &Node)> {
        (0..)
            .zip(self.blocks.iter().flat_map(|block| block.iter()))
            .filter(|(ix, node)| self.find(node.id) == Some(*ix))
    }

    /// With the places of removed nodes: every [`NodeIx`] is below it.
    pub fn node_count(&self) -> usize {
        self.glances.len()
    }

    pub fn usage_count(&self) -> usize {
        self.usage_count
    }

    pub fn estimated_bytes(&self) -> usize {
        self.bytes + Kind::ALL.iter().map(|kind| self.records.table(*kind).count() * LINK_BYTES).sum::<usize>()
    }

    /// Best first: by ranking, then the unranked by age.
    pub fn substitutes_for(&self, base_usage_id: Id) -> impl Iterator<Item = (Id, &Substitute)> {
        listed(&self.links.substitutes, &base_usage_id)
            .iter()
            .filter_map(|id| Some((*id, self.records.substitutes.get(*id)?)))
    }

    pub fn alternates_for(&self, product_id: Id) -> impl Iterator<Item = (Id, &Alternate, &Product)> {
        listed(&self.links.alternates, &product_id).iter().filter_map(|id| {
            let link = self.records.alternates.get(*id)?;
            Some((*id, link, self.records.products.get(link.alternate_id)?))
        })
    }

    /// These namespaces, with those that they use; if `is_upward`, also those that use them.
    pub fn namespaces_around<'g>(&'g self, mut reached: BTreeSet<&'g str>, is_upward: bool) -> BTreeSet<&'g str> {
        for (from, to) in is_upward.then_some((1, 0)).into_iter().chain([(0, 1)]) {
            let mut known = 0;
            while std::mem::replace(&mut known, reached.len()) < reached.len() {
                for pair in self.crossings.iter() {
                    reached.extend(reached.contains(&*pair[from]).then_some(&*pair[to]));
                }
            }
        }
        reached
    }

    /// The definitions of all versions of a product.
    pub fn definitions_of(&self, product_id: Id) -> &[NodeIx] {
        self.by_product.get(&product_id).map_or(&[], |siblings| siblings)
    }

    /// Those that have a definition.
    pub fn revisions_of(&self, product_id: Id) -> Revisions<'_> {
        Revisions::of(self.definitions_of(product_id).iter().map(|ix| self.node(*ix)))
    }

    /// The items that have a version of this product as a design, with repeats.
    pub fn items_designed_as(&self, product_id: Id) -> impl Iterator<Item = Id> {
        self.designs().filter(move |(_, designed)| *designed == product_id).map(|(item_id, _)| item_id)
    }

    /// Each item with a product that it is designed as.
    pub fn designs(&self) -> impl Iterator<Item = (Id, Id)> {
        let designs = self.records.configuration_designs.iter();
        designs.filter_map(|(_, design)| Some((design.configuration_item_id, self.product_of_design(design)?)))
    }

    /// What a product's number means: its current version, in the usual view or else its first.
    pub fn current_definition(&self, product_id: Id) -> Option<NodeIx> {
        let version_id = self.revisions_of(product_id).current()?.version_id;
        let views =
            self.definitions_of(product_id).iter().copied().filter(|ix| self.node(*ix).version_id == version_id);
        views.min_by_key(|ix| (*self.node(*ix).view != *DEFAULT_VIEW, self.node(*ix).id))
    }

    /// The product that a design says its item is.
    fn product_of_design(&self, design: &ConfigurationDesign) -> Option<Id> {
        match design.target()? {
            _ if design.only_carries_effectivities => None,
            (Kind::Definition, id) => Some(self.node(self.find(id)?).product_id),
            (_, id) => Some(self.records.versions.get(id)?.product_id),
        }
    }

    /// The definitions of which `occurrence` is an occurrence, oldest link first.
    pub fn holders_of(&self, occurrence: NodeIx) -> &[NodeIx] {
        listed(&self.links.holders, &occurrence)
    }

    pub fn occurrences_of(&self, holder: NodeIx) -> &[NodeIx] {
        listed(&self.links.occurrences, &holder)
    }
}
