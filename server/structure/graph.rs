//! Definitions as nodes and usages as edges, holding only what questions need.

use foldhash::{HashMap, HashSet};

use crate::model::*;

/// A node's position in its graph.
pub type NodeIx = u32;

#[derive(Debug, Clone)]
pub struct Node {
    pub id: Id,
    pub product_id: Id,
    pub number: Box<str>,
    pub namespace: Box<str>,
    pub name: Box<str>,
    pub revision: Box<str>,
    pub view: Box<str>,
    pub kind: ProductKind,
    pub state: State,
    pub unit: Unit,
    pub properties: Properties,
    /// The file that it waits for, if it is a placeholder.
    pub missing_file: Option<Box<str>>,
    /// The usages of which it is the parent, oldest first.
    pub edges: Vec<Edge>,
    /// The parent of each usage of which it is the child.
    pub parents: Vec<NodeIx>,
}

#[derive(Debug, Clone)]
pub struct Edge {
    pub id: Id,
    pub child: NodeIx,
    pub kind: UsageKind,
    detail: Option<Box<Detail>>,
}

/// What most usages lack.
#[derive(Debug, Clone, Default, PartialEq)]
struct Detail {
    quantity: Option<Quantity>,
    designator: Option<String>,
    ranking: Option<i32>,
    higher: Option<Box<Higher>>,
    condition: Option<Box<Condition>>,
    placement: Option<Box<Placement>>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Higher {
    pub number: String,
    pub upper_id: Id,
    pub next_id: Id,
}

impl Edge {
    fn new(id: Id, child: NodeIx, usage: Usage) -> Self {
        let path = usage.upper_usage_id.zip(usage.next_usage_id);
        let detail = Detail {
            quantity: usage.quantity,
            designator: usage.reference_designator,
            ranking: usage.ranking,
            condition: usage.condition,
            placement: usage.placement,
            higher: path.map(|(upper_id, next_id)| Box::new(Higher { number: usage.number, upper_id, next_id })),
        };
        Self { id, child, kind: usage.kind, detail: (detail != Detail::default()).then(|| Box::new(detail)) }
    }

    pub fn quantity(&self) -> Option<&Quantity> {
        self.detail.as_ref()?.quantity.as_ref()
    }

    pub fn designator(&self) -> Option<&str> {
        self.detail.as_ref()?.designator.as_deref()
    }

    pub fn ranking(&self) -> Option<i32> {
        self.detail.as_ref()?.ranking
    }

    pub fn higher(&self) -> Option<&Higher> {
        self.detail.as_ref()?.higher.as_deref()
    }

    pub fn condition(&self) -> Option<&Condition> {
        self.detail.as_ref()?.condition.as_deref()
    }

    pub fn placement(&self) -> Option<&Placement> {
        self.detail.as_ref()?.placement.as_deref()
    }

    pub fn is_counted(&self) -> bool {
        self.kind.is_counted(self.quantity().is_some())
    }
}

impl Node {
    pub fn edge(&self, usage_id: Id) -> Option<&Edge> {
        self.edges.binary_search_by_key(&usage_id, |edge| edge.id).ok().map(|position| &self.edges[position])
    }

    /// One of it.
    pub fn one(&self) -> Measure {
        Measure { value: Number::ONE, unit: self.unit.clone() }
    }
}

#[derive(Debug, Clone, Default)]
pub struct Graph {
    nodes: Vec<Node>,
    by_id: HashMap<Id, NodeIx>,
    /// The records that are neither nodes nor edges, and the products and versions that those name.
    pub records: Records,
    /// From a base usage to its substitute records, best first.
    substitutes: HashMap<Id, Vec<Id>>,
    /// From a base product to its alternate records.
    alternates: HashMap<Id, Vec<Id>>,
    /// From a usage to its effectivities.
    effectivities: HashMap<Id, Vec<Id>>,
    /// From an occurrence to the definitions that hold its children, and back.
    holders: HashMap<NodeIx, Vec<NodeIx>>,
    occurrences: HashMap<NodeIx, Vec<NodeIx>>,
}

fn listed<'m, K: std::hash::Hash + Eq, V>(map: &'m HashMap<K, Vec<V>>, key: &K) -> &'m [V] {
    map.get(key).map_or(&[], Vec::as_slice)
}

impl Graph {
    /// A usage or a link whose ends are not both in `records` is left out.
    pub fn new(mut records: Records) -> Self {
        let mut graph = Self::default();
        for (id, definition) in std::mem::take(&mut records.definitions) {
            let Some(version) = records.versions.get(definition.version_id) else { continue };
            let Some(product) = records.products.get(version.product_id) else { continue };
            graph.by_id.insert(id, graph.nodes.len() as NodeIx);
            graph.nodes.push(Node {
                id,
                product_id: version.product_id,

                number: product.number.as_str().into(),
                namespace: product.namespace.as_str().into(),
                name: product.name.as_str().into(),
                revision: version.revision.as_str().into(),
                view: definition.view.into(),
                kind: product.kind,
                state: version.state,
                unit: product.unit.clone(),
                properties: definition.properties,
                missing_file: definition.external_file.map(Into::into),
                edges: Vec::new(),
                parents: Vec::new(),
            });
        }
        for (id, usage) in std::mem::take(&mut records.usages) {
            let Some((parent, child)) = graph.find(usage.parent_id).zip(graph.find(usage.child_id)) else { continue };
            graph.nodes[parent as usize].edges.push(Edge::new(id, child, usage));
            graph.nodes[child as usize].parents.push(parent);
        }
        let named: HashSet<Id> = records.alternates.iter().map(|(_, link)| link.alternate_id).collect();
        records.products.retain(&mut |id, _| named.contains(id));
        let designed: HashSet<Id> =
            records.configuration_designs.iter().filter_map(|(_, design)| design.version_id).collect();
        records.versions.retain(&mut |id, _| designed.contains(id));
        graph.records = records;
        graph.index_links();
        graph
    }

    fn index_links(&mut self) {
        let mut ranked: Vec<_> = self.records.substitutes.iter().collect();
        ranked.sort_by_key(|(_, link)| (link.ranking.is_none(), link.ranking));
        for (id, link) in ranked {
            self.substitutes.entry(link.base_id).or_default().push(id);
        }
        for (id, effectivity) in self.records.effectivities.iter() {
            self.effectivities.entry(effectivity.usage_id).or_default().push(id);
        }
        for (id, link) in self.records.alternates.iter() {
            self.alternates.entry(link.base_id).or_default().push(id);
        }
        for (_, link) in self.records.definition_relationships.iter().filter(|(_, link)| link.is_definition_usage()) {
            if let Some((holder, occurrence)) = self.find(link.relating_id).zip(self.find(link.related_id))
                && holder != occurrence
                && !listed(&self.holders, &occurrence).contains(&holder)
            {
                self.holders.entry(occurrence).or_default().push(holder);
                self.occurrences.entry(holder).or_default().push(occurrence);
            }
        }
    }

    pub fn find(&self, definition_id: Id) -> Option<NodeIx> {
        self.by_id.get(&definition_id).copied()
    }

    pub fn node(&self, ix: NodeIx) -> &Node {
        &self.nodes[ix as usize]
    }

    pub fn nodes(&self) -> impl Iterator<Item = (NodeIx, &Node)> {
        (0..).zip(&self.nodes)
    }

    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// Best first: by ranking, then the unranked by age.
    pub fn substitutes_for(&self, base_usage_id: Id) -> impl Iterator<Item = (Id, &Substitute)> {
        listed(&self.substitutes, &base_usage_id)
            .iter()
            .filter_map(|id| Some((*id, self.records.substitutes.get(*id)?)))
    }

    pub fn alternates_for(&self, product_id: Id) -> impl Iterator<Item = (Id, &Alternate, &Product)> {
        listed(&self.alternates, &product_id).iter().filter_map(|id| {
            let link = self.records.alternates.get(*id)?;
            Some((*id, link, self.records.products.get(link.alternate_id)?))
        })
    }

    pub fn effectivities_of(&self, usage_id: Id) -> impl Iterator<Item = &Effectivity> {
        listed(&self.effectivities, &usage_id).iter().filter_map(|id| self.records.effectivities.get(*id))
    }

    /// The product that a design says its item is.
    pub fn product_of_design(&self, design: &ConfigurationDesign) -> Option<Id> {
        match design.target() {
            _ if design.name == CARRIED_DESIGN => None,
            (Kind::Definition, id) => Some(self.node(self.find(id)?).product_id),
            (_, id) => Some(self.records.versions.get(id)?.product_id),
        }
    }

    /// The definitions of which `occurrence` is an occurrence, oldest link first.
    pub fn holders_of(&self, occurrence: NodeIx) -> &[NodeIx] {
        listed(&self.holders, &occurrence)
    }

    pub fn occurrences_of(&self, holder: NodeIx) -> &[NodeIx] {
        listed(&self.occurrences, &holder)
    }
}
