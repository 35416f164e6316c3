//! Whose serial and lot an effectivity means when it names no configuration: those of the nearest product around its
//! usage that a named item is designed as.

use std::cell::{OnceCell, RefCell};

use foldhash::{HashMap, HashSet};
use smallvec::SmallVec;

use crate::model::{Id, UsageKind};
use crate::structure::{Edge, Graph, NodeIx};

/// The one unit of a product that is asked about.
#[derive(Default, Clone, Copy, PartialEq)]
pub struct Built<'f> {
    pub serial: Option<&'f str>,
    pub lot: Option<&'f str>,
}

/// What a definition lies within, on some path.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Scope {
    /// The product of a named item. None outside them all.
    product_id: Option<Id>,
    /// Whether a product with serials of its own, whose item is not named, lies between.
    pub is_assumed: bool,
}

impl Scope {
    pub const OUTSIDE: Self = Self { product_id: None, is_assumed: false };
}

type Scopes = SmallVec<[Scope; 1]>;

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
    /// Empty for a definition that no path reaches.
    scopes: RefCell<HashMap<NodeIx, Scopes>>,
    /// Of the parents that may have children which are not within them.
    children_within: RefCell<HashMap<NodeIx, HashSet<NodeIx>>>,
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
        Self {
            graph,
            root,
            products,
            named,
            unnamed,
            foreign,
            scopes: RefCell::default(),
            children_within: RefCell::default(),
            around: OnceCell::new(),
        }
    }

    pub fn scopes_of(&self, ix: NodeIx) -> Scopes {
        let product_of = |ix: NodeIx| self.graph.node(ix).product_id;
        match self.root {
            Some(root) if self.unnamed.is_empty() && self.named.iter().all(|id| *id == product_of(root)) => {
                [self.entered(Scope::OUTSIDE, root)].into()
            }
            None if self.named.is_empty() => [Scope::OUTSIDE].into(),
            _ => {
                let mut scopes = self.scopes.borrow_mut();
                if !scopes.contains_key(&ix) {
                    self.settle(ix, &mut scopes);
                }
                if scopes[&ix].is_empty() { [Scope::OUTSIDE].into() } else { scopes[&ix].clone() }
            }
        }
    }

    /// The one scope of `ix`, if that alone says whose serial is meant there.
    pub fn deciding_scope(&self, ix: NodeIx) -> Option<Scope> {
        let [only] = self.scopes_of(ix)[..] else { return None };
        (only.product_id.is_some() || self.root.is_some() || self.products.is_empty()).then_some(only)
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

    /// The definitions that `ix` is directly within.
    fn containers(&self, ix: NodeIx) -> impl Iterator<Item = NodeIx> {
        let graph = self.graph;
        let holds = move |parent: &&NodeIx| {
            let is_within = |edge: &&Edge| !matches!(edge.kind, UsageKind::Higher | UsageKind::General);
            let children = || graph.node(**parent).edges.iter().filter(is_within).map(|edge| edge.child).collect();
            !graph.glance(**parent).has_other_kinds
                || self.children_within.borrow_mut().entry(**parent).or_insert_with(children).contains(&ix)
        };
        let occurrences = graph.occurrences_of(ix).iter().filter(move |each| graph.holders_of(**each)[0] == ix);
        graph.node(ix).parents.iter().filter(holds).chain(occurrences).copied()
    }

    /// Finds the scopes of `ix` and of all above it. Little lies above a definition, however much lies below the root.
    fn settle(&self, ix: NodeIx, scopes: &mut HashMap<NodeIx, Scopes>) {
        let (mut unsettled, mut arriving) = (vec![ix], Vec::new());
        let mut contents: HashMap<NodeIx, Vec<NodeIx>> = [(ix, Vec::new())].into_iter().collect();
        while let Some(inner) = unsettled.pop() {
            crate::budget::checkpoint();
            let is_start =
                self.root.map_or(self.named.contains(&self.graph.node(inner).product_id), |root| root == inner);
            arriving.extend(is_start.then_some((Scope::OUTSIDE, inner)));
            for outer in self.containers(inner) {
                if let Some(settled) = scopes.get(&outer) {
                    arriving.extend(settled.iter().map(|scope| (*scope, inner)));
                    continue;
                }
                unsettled.extend((!contents.contains_key(&outer)).then_some(outer));
                contents.entry(outer).or_default().push(inner);
            }
        }
        scopes.extend(contents.keys().map(|ix| (*ix, Scopes::new())));
        while let Some((outer, ix)) = arriving.pop() {
            let (scope, known) = (self.entered(outer, ix), scopes.entry(ix).or_default());
            if !known.contains(&scope) {
                known.push(scope);
                arriving.extend(contents[&ix].iter().map(|inner| (scope, *inner)));
            }
        }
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
