//! Builds a graph, and changes one.

use std::collections::BTreeMap;
use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use super::node::Particulars;
use super::{BLOCK, Edge, Graph, Links, Node, NodeIx, listed};
use crate::model::{AnyTable, Effectivity, Id, Kind, PackedRecords, Records, Table, Usage};

const UNPACKED_AT_ONCE: usize = 10_000;

/// The one among `known` that is equal to `value`.
fn shared<T: ?Sized + Eq + std::hash::Hash>(known: &mut HashSet<Arc<T>>, value: &T) -> Arc<T>
where
    Arc<T>: for<'v> From<&'v T>,
{
    known.get(value).cloned().unwrap_or_else(|| {
        let new = Arc::from(value);
        known.insert(new.clone());
        new
    })
}

impl Graph {
    /// A usage or a link whose ends are not both in `records` is left out.
    pub fn new(mut records: Records) -> Self {
        let mut graph = Self::default();
        graph.put_nodes(&mut records);
        graph.add_usages(std::mem::take(&mut records.usages), std::mem::take(&mut records.effectivities));
        graph.set_links(records);
        graph
    }

    /// The same, with no more than a piece of them unpacked at a time.
    pub fn of_packed(packed: &PackedRecords) -> Self {
        let (mut graph, mut links) = (Self::default(), packed.others.clone());
        for ids in packed.definitions.ids().chunks(UNPACKED_AT_ONCE) {
            let mut piece = Records::default();
            piece.copy_from(packed, Kind::Definition, ids.iter().copied().collect());
            piece.copy_from(packed, Kind::Version, piece.definitions.iter().map(|(_, each)| each.version_id).collect());
            piece.copy_from(packed, Kind::Product, piece.versions.iter().map(|(_, each)| each.product_id).collect());
            graph.put_nodes(&mut piece);
        }
        let mut limits = Vec::from_iter(std::mem::take(&mut links.effectivities));
        limits.sort_by_key(|(_, effectivity)| effectivity.usage_id);
        let mut limits = limits.into_iter().peekable();
        for ids in packed.usages.ids().chunks(UNPACKED_AT_ONCE) {
            let mut piece = Records::default();
            piece.copy_from(packed, Kind::Usage, ids.iter().copied().collect());
            while let Some((id, effectivity)) = limits.next_if(|(_, each)| Some(&each.usage_id) <= ids.last()) {
                piece.effectivities.push(id, effectivity);
            }
            piece.effectivities.sort_by_id();
            graph.add_usages(piece.usages, piece.effectivities);
        }
        let (products, versions) = Self::named_by(&links);
        links.copy_from(packed, Kind::Version, versions.into_iter().collect());
        links.copy_from(packed, Kind::Product, products.into_iter().collect());
        graph.set_links(links);
        graph
    }

    pub(super) fn node_mut(&mut self, ix: NodeIx) -> &mut Node {
        &mut Arc::make_mut(&mut self.blocks[ix as usize / BLOCK])[ix as usize % BLOCK]
    }

    /// Takes the definitions, offers and attachments out of `records`. One that is a node already keeps its usages.
    pub fn put_nodes(&mut self, records: &mut Records) {
        let (has_nodes, mut words) = (!records.definitions.is_empty(), HashSet::<Arc<str>>::default());
        let mut shared = |word: &str| shared(&mut words, word);
        let (mut offers, mut files) = (HashMap::<Id, Vec<_>>::default(), HashMap::<Id, BTreeMap<_, _>>::default());
        std::mem::take(&mut records.offers)
            .into_iter()
            .for_each(|(id, offer)| offers.entry(offer.product_id).or_default().push((id, offer)));
        offers.values_mut().for_each(|offers| offers.sort_by_key(|(_, offer)| offer.preference()));
        for (_, file) in std::mem::take(&mut records.attachments) {
            files.entry(file.version_id).or_default().insert(file.name, file.digest);
        }
        for (id, definition) in std::mem::take(&mut records.definitions) {
            let Some(version) = records.versions.get(definition.version_id) else { continue };
            let Some(product) = records.products.get(version.product_id) else { continue };
            let particulars = Particulars {
                description: product.description.clone(),
                equals: product.equals.clone(),
                offers: offers.get(&version.product_id).cloned().unwrap_or_default(),
                files: files.get(&definition.version_id).cloned().unwrap_or_default(),
            };
            self.put_node(Node {
                id,
                version_id: definition.version_id,
                product_id: version.product_id,
                number: product.number.as_str().into(),
                namespace: shared(&product.namespace),
                name: product.name.as_str().into(),
                revision: shared(&version.revision),
                view: shared(&definition.view),
                kind: product.kind,
                state: version.state,
                make_or_buy: version.make_or_buy,
                unit: product.unit.clone(),
                particulars: (particulars != Particulars::default()).then(|| Box::new(particulars)),
                properties: definition.properties.into_iter().map(|(name, value)| (shared(&name), value)).collect(),
                geometry: definition.geometry.map(Into::into),
                missing_file: definition.external_file.map(Into::into),
                edges: Vec::new(),
                parents: Vec::new(),
            });
        }
        if has_nodes {
            self.note_linked_namespaces();
        }
    }

    fn put_node(&mut self, mut node: Node) {
        self.bytes += node.estimated_bytes();
        if let Some(ix) = self.find(node.id) {
            if self.node(ix).product_id != node.product_id {
                self.leave_product(ix);
                Arc::make_mut(&mut self.by_product).entry(node.product_id).or_default().push(ix);
            }
            let old = self.node_mut(ix);
            (node.edges, node.parents) = (std::mem::take(&mut old.edges), std::mem::take(&mut old.parents));
            let old = std::mem::replace(old, node);
            self.bytes -= old.estimated_bytes();
            self.glance_again(ix);
            if old.namespace != self.node(ix).namespace {
                let Node { edges, parents, .. } = self.node(ix).clone();
                edges.iter().for_each(|edge| self.note_crossing(ix, edge.child));
                parents.iter().for_each(|parent| self.note_crossing(*parent, ix));
            }
            return;
        }
        let position = self.node_count();
        Arc::make_mut(&mut self.by_id).insert(node.id, position as NodeIx);
        Arc::make_mut(&mut self.by_product).entry(node.product_id).or_default().push(position as NodeIx);
        if position.is_multiple_of(BLOCK) {
            self.blocks.push(Arc::new(Vec::with_capacity(BLOCK)));
        }
        Arc::make_mut(&mut self.glances).push(node.glance());
        Arc::make_mut(&mut self.blocks[position / BLOCK]).push(node);
    }

    fn glance_again(&mut self, ix: NodeIx) {
        let glance = self.node(ix).glance();
        Arc::make_mut(&mut self.glances)[ix as usize] = glance;
    }

    fn note_crossing(&mut self, user: NodeIx, used: NodeIx) {
        let [user, used] = [user, used].map(|ix| &self.node(ix).namespace);
        if user != used {
            self.note_use([user.clone(), used.clone()]);
        }
    }

    fn note_use(&mut self, namespaces: [Arc<str>; 2]) {
        if !self.crossings.contains(&namespaces) {
            Arc::make_mut(&mut self.crossings).insert(namespaces);
        }
    }

    /// Its place stays, so that no other node moves. It must have no usage left.
    pub fn remove_node(&mut self, id: Id) {
        if let Some(ix) = self.find(id) {
            self.leave_product(ix);
            Arc::make_mut(&mut self.by_id).remove(&id);
        }
    }

    fn leave_product(&mut self, ix: NodeIx) {
        let product_id = self.node(ix).product_id;
        Arc::make_mut(&mut self.by_product).entry(product_id).or_default().retain(|sibling| *sibling != ix);
    }

    /// `effectivities` are all that these usages have.
    pub fn add_usages(&mut self, usages: impl IntoIterator<Item = (Id, Usage)>, effectivities: Table<Effectivity>) {
        let mut by_usage: HashMap<Id, Vec<Effectivity>> = HashMap::default();
        for (_, Effectivity { usage_id, configuration_design_id, dates, serials, lot, .. }) in effectivities {
            let limit = Effectivity { configuration_design_id, dates, serials, lot, ..Effectivity::default() };
            by_usage.entry(usage_id).or_default().push(limit);
        }
        let mut lists = HashSet::default();
        self.add_edges(usages.into_iter().map(|(id, usage)| {
            let own = by_usage.remove(&id).map(|own| shared(&mut lists, &own[..]));
            (usage.parent_id, usage.child_id, move |child| Edge::new(id, child, usage, own))
        }));
    }

    /// Each is the ids of a `next` usage, its parent and its child.
    pub fn add_plain_usages(&mut self, usages: impl Iterator<Item = [Id; 3]>) {
        self.add_edges(usages.map(|[id, parent, child]| (parent, child, move |child| Edge::plain(id, child))));
    }

    fn add_edges<E: FnOnce(NodeIx) -> Edge>(&mut self, edges: impl Iterator<Item = (Id, Id, E)>) {
        let mut added: Vec<(NodeIx, Edge)> =
            edges.filter_map(|(parent, child, edge)| Some((self.find(parent)?, edge(self.find(child)?)))).collect();
        self.bytes += added.iter().map(|(_, edge)| edge.estimated_bytes()).sum::<usize>();
        self.usage_count += added.len();
        // Node by node, so that each is fetched from memory once, and grows once.
        let mut ends: Vec<_> = added.iter().map(|(parent, edge)| (edge.child, *parent)).collect();
        ends.sort_unstable();
        for users in ends.chunk_by(|first, second| first.0 == second.0) {
            self.node_mut(users[0].0).parents.extend(users.iter().map(|(_, parent)| parent));
            users.iter().for_each(|(child, parent)| self.note_crossing(*parent, *child));
        }
        added.sort_by_key(|(parent, _)| *parent);
        while let Some(&(parent, _)) = added.last() {
            let first = added.partition_point(|(other, _)| *other < parent);
            let own = &mut self.node_mut(parent).edges;
            own.extend(added.drain(first..).map(|(_, edge)| edge));
            own.sort_by_key(|edge| edge.id);
            self.glance_again(parent);
        }
    }

    /// Each is the ids of a usage and of a parent that it may have.
    pub fn remove_usages(&mut self, usages: &[(Id, Id)]) {
        let doomed: HashSet<Id> = usages.iter().map(|(id, _)| *id).collect();
        let parents: HashSet<NodeIx> = usages.iter().filter_map(|(_, parent)| self.find(*parent)).collect();
        let mut lost: HashMap<NodeIx, HashMap<NodeIx, usize>> = HashMap::default();
        for parent in parents {
            let edges = &mut self.node_mut(parent).edges;
            for edge in edges.extract_if(.., |edge| doomed.contains(&edge.id)).collect::<Vec<_>>() {
                self.bytes -= edge.estimated_bytes();
                self.usage_count -= 1;
                *lost.entry(edge.child).or_default().entry(parent).or_default() += 1;
            }
            self.glance_again(parent);
        }
        for (child, mut counts) in lost {
            self.node_mut(child)
                .parents
                .retain(|parent| counts.get_mut(parent).filter(|count| **count > 0).map(|count| *count -= 1).is_none());
        }
    }

    /// Gives back the room that was kept for more usages.
    pub fn shrink(&mut self) {
        for node in self.blocks.iter_mut().flat_map(Arc::make_mut) {
            node.edges.shrink_to_fit();
            node.parents.shrink_to_fit();
        }
    }

    /// The products and the versions that [`Self::set_links`] needs beside the links themselves.
    pub fn named_by(links: &Records) -> (Vec<Id>, Vec<Id>) {
        (
            links.alternates.iter().map(|(_, link)| link.alternate_id).collect(),
            links.configuration_designs.iter().filter_map(|(_, design)| design.version_id).collect(),
        )
    }

    /// Replaces all that is neither a node nor an edge.
    pub fn set_links(&mut self, mut records: Records) {
        let (products, versions) = Self::named_by(&records);
        let (products, versions): (HashSet<Id>, HashSet<Id>) =
            (products.into_iter().collect(), versions.into_iter().collect());
        records.products.retain(&mut |id, _| products.contains(id));
        records.versions.retain(&mut |id, _| versions.contains(id));

        let mut links = Links::default();
        let mut ranked: Vec<_> = records.substitutes.iter().collect();
        ranked.sort_by_key(|(_, link)| (link.ranking.is_none(), link.ranking));
        for (id, link) in ranked {
            links.substitutes.entry(link.base_id).or_default().push(id);
        }
        for (id, link) in records.alternates.iter() {
            links.alternates.entry(link.base_id).or_default().push(id);
        }
        for (_, link) in records.definition_relationships.iter().filter(|(_, link)| link.is_definition_usage()) {
            if let Some((holder, occurrence)) = self.find(link.relating_id).zip(self.find(link.related_id))
                && holder != occurrence
                && !listed(&links.holders, &occurrence).contains(&holder)
            {
                links.holders.entry(occurrence).or_default().push(holder);
                links.occurrences.entry(holder).or_default().push(occurrence);
            }
        }
        (self.records, self.links) = (Arc::new(records), Arc::new(links));
        self.note_linked_namespaces();
    }

    /// A link between two namespaces bears on the answers of both.
    fn note_linked_namespaces(&mut self) {
        let records = &self.records;
        let of_definition = |id: Id| Some(&*self.node(self.find(id)?).namespace);
        let of_product = |id: Id| match self.definitions_of(id).first() {
            Some(ix) => Some(&*self.node(*ix).namespace),
            None => Some(&*records.products.get(id)?.namespace),
        };
        let of_feature = |id: Id| of_definition(records.assembly_features.get(id)?.definition_id);
        let alternates = records.alternates.iter().map(|(_, link)| [link.base_id, link.alternate_id].map(of_product));
        let relationships = records.definition_relationships.iter();
        let mates = records.assembly_feature_relationships.iter();
        let ends = alternates
            .chain(relationships.map(|(_, link)| [link.relating_id, link.related_id].map(of_definition)))
            .chain(mates.map(|(_, link)| [link.relating_id, link.related_id].map(of_feature)));
        let apart: HashSet<_> =
            ends.filter_map(|[one, other]| one.zip(other)).filter(|(one, other)| one != other).collect();
        let pairs: Vec<[Arc<str>; 2]> = apart
            .into_iter()
            .flat_map(|(one, other)| [[one, other], [other, one]])
            .map(|pair| pair.map(Arc::from))
            .collect();
        pairs.into_iter().for_each(|pair| self.note_use(pair));
    }
}
