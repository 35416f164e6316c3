//! Which definitions are of their product's current version.

use foldhash::HashMap;

use super::{Graph, Node};
use crate::model::Id;

/// Works each product out once, however many versions it has.
pub struct CurrentVersions<'g> {
    graph: &'g Graph,
    by_product: HashMap<Id, Option<Id>>,
}

impl<'g> CurrentVersions<'g> {
    pub fn new(graph: &'g Graph) -> Self {
        Self { graph, by_product: HashMap::default() }
    }

    pub fn has(&mut self, node: &Node) -> bool {
        let current = || self.graph.revisions_of(node.product_id).current().map(|current| current.version_id);
        self.graph.definitions_of(node.product_id).len() == 1
            || *self.by_product.entry(node.product_id).or_insert_with(current) == Some(node.version_id)
    }
}
