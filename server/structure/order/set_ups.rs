//! A set-up counts once in an order, even where each of several revisions has a usage for it.

use foldhash::{HashMap, HashSet};

use crate::model::{Id, Measure};
use crate::structure::Graph;
use crate::structure::line::Used;

#[derive(Default)]
pub struct SetUps {
    usages: HashSet<Id>,
    /// How many like ones were met: by a definition, the child's product and the amount.
    in_definition: HashMap<(Id, Id, Measure), usize>,
    /// The most of that in any definition of a product.
    in_product: HashMap<(Id, Id, Measure), usize>,
}

impl SetUps {
    pub fn is_new(&mut self, used: &Used<'_>, amount: &Measure, graph: &Graph) -> bool {
        if !self.usages.insert(used.edge.id) {
            return false;
        }
        let (parent, child) = (graph.node(used.owner), graph.node(used.edge.child).product_id);
        let met = self.in_definition.entry((parent.id, child, amount.clone())).or_default();
        let counted = self.in_product.entry((parent.product_id, child, amount.clone())).or_default();
        *met += 1;
        let is_new = *met > *counted;
        *counted += usize::from(is_new);
        is_new
    }
}
