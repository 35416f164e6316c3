//! Whose serial and lot an effectivity means when it names no configuration: those of the nearest product around its
//! usage that a named item is designed as.

use std::cell::OnceCell;

use foldhash::{HashMap, HashSet};
use smallvec::SmallVec;

use crate::model::{Id, UsageKind};
use crate::structure::{Graph, NodeIx};

/// The one unit of a product that is asked about.
#[derive(Default, Clone, Copy, PartialEq)]
pub struct Built<'f> {
    pub serial: Option<&'f str>,
    pub lot: Option<&'f str>,
}

/// What a definition lies within, on some path.
#[derive(Clone, Copy, PartialEq)]
pub struct Scope {
    /// The product of a named item. None outside them all.
    product_id: Option<Id>,
    /// Whether a product with serials of its own, whose item is not named, lies between.
    pub is_assumed: bool,
}

pub struct Numbering<'g> {
    graph: &'g Graph,
    /// Where all paths begin. None where a question looks upward, or at everything.
    pub root: Option<NodeIx>,
    /// By named item: the products that it is designed as.
    products: HashMap<Id, HashSet<Id>>,
    named: HashSet<Id>,
    /// The products of other concepts than the named ones and the subject's.
    unnamed: HashSet<Id>,
    /// The named items of other concepts than the subject's, if that has any.
    foreign: HashSet<Id>,
    scopes: OnceCell<HashMap<NodeIx, SmallVec<[Scope; 1]>>>,
    /// By named item: all that its products are in.
    around: OnceCell<HashMap<Id, HashSet<NodeIx>>>,
}

impl<'g> Numbering<'g> {
    pub fn new(graph: &'g Graph, root: Option<NodeIx>, named_items: &[Id], subject_items: &HashSet<Id>) -> Self {
        let concept_of = |item: &Id| graph.records.configuration_items.get(*item).map(|item| item.concept_id);
        let concepts: HashSet<_> = named_items.iter().chain(subject_items).map(concept_of).collect();
        let (mut products, mut unnamed) = (HashMap::<Id, HashSet<Id>>::default(), HashSet::default());
        for (item, product) in graph.designs() {
            if named_items.contains(&item) {
                products.entry(item).or_default().insert(product);
            } else if !concepts.contains(&concept_of(&item)) {
                unnamed.insert(product);
            }
        }
        let named = products.values().flatten().copied().collect();
        let is_foreign = |item: &&Id| {
            !subject_items.is_empty() && subject_items.iter().all(|own| concept_of(own) != concept_of(item))
        };
        let foreign = products.keys().filter(is_foreign).copied().collect();
        Self { graph, root, products, named, unnamed, foreign, scopes: OnceCell::new(), around: OnceCell::new() }
    }

    pub fn scopes_of(&self, ix: NodeIx) -> SmallVec<[Scope; 1]> {
        let outside = Scope { product_id: None, is_assumed: false };
        let product_of = |ix: NodeIx| self.graph.node(ix).product_id;
        match self.root {
            Some(root) if self.unnamed.is_empty() && self.named.iter().all(|id| *id == product_of(root)) => {
                [self.entered(outside, root)].into()
            }
            _ => self.scopes.get_or_init(|| self.walk(outside)).get(&ix).cloned().unwrap_or([outside].into()),
        }
    }

    /// Whether the serial of a named item can be meant in a scope of `parent`. An engine's is not the truck's.
    pub fn is_meant(&self, item: Id, scope: Scope, parent: NodeIx) -> bool {
        match scope.product_id {
            Some(product) => self.products.get(&item).is_some_and(|products| products.contains(&product)),
            None if self.root.is_some() && self.foreign.contains(&item) => false,
            None => {
                let around = self
                    .around
                    .get_or_init(|| self.products.iter().map(|(item, all)| (*item, self.above(all))).collect());
                !around.get(&item).is_some_and(|around| around.contains(&self.root.unwrap_or(parent)))
            }
        }
    }

    fn entered(&self, scope: Scope, ix: NodeIx) -> Scope {
        let product = self.graph.node(ix).product_id;
        match self.named.contains(&product) {
            true => Scope { product_id: Some(product), is_assumed: false },
            false => Scope { is_assumed: scope.is_assumed || self.unnamed.contains(&product), ..scope },
        }
    }

    fn definitions(&self, products: &HashSet<Id>) -> Vec<NodeIx> {
        products.iter().flat_map(|id| self.graph.definitions_of(*id)).copied().collect()
    }

    fn walk(&self, outside: Scope) -> HashMap<NodeIx, SmallVec<[Scope; 1]>> {
        let starts = self.root.map_or_else(|| self.definitions(&self.named), |root| vec![root]);
        let mut stack: Vec<_> = starts.into_iter().map(|ix| (outside, ix)).collect();
        let mut scopes: HashMap<NodeIx, SmallVec<[Scope; 1]>> = HashMap::default();
        while let Some((outer, ix)) = stack.pop() {
            let (scope, known) = (self.entered(outer, ix), scopes.entry(ix).or_default());
            if !known.contains(&scope) {
                known.push(scope);
                let edges = self
                    .graph
                    .node(ix)
                    .edges
                    .iter()
                    .filter(|edge| !matches!(edge.kind, UsageKind::Higher | UsageKind::General));
                let below = edges.map(|edge| edge.child).chain(self.graph.holders_of(ix).first().copied());
                stack.extend(below.map(|child| (scope, child)));
            }
        }
        scopes
    }

    fn above(&self, products: &HashSet<Id>) -> HashSet<NodeIx> {
        let (mut stack, mut above) = (self.definitions(products), HashSet::default());
        while let Some(ix) = stack.pop() {
            let users = self.graph.node(ix).parents.iter().chain(self.graph.occurrences_of(ix));
            stack.extend(users.filter(|user| above.insert(**user)));
        }
        above
    }
}
