//! A definition, with only what questions need.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{Edge, NodeIx};
use crate::model::{
    Id, MakeOrBuy, Measure, Number, Offer, Overflow, ProductKind, Property, State, Unit, push_searchable,
};

#[derive(Debug, Clone)]
pub struct Node {
    pub id: Id,
    pub version_id: Id,
    pub product_id: Id,
    pub number: Box<str>,
    pub namespace: Arc<str>,
    pub name: Box<str>,
    pub revision: Arc<str>,
    pub view: Arc<str>,
    pub kind: ProductKind,
    pub state: State,
    pub make_or_buy: MakeOrBuy,
    pub unit: Unit,
    pub(super) particulars: Option<Box<Particulars>>,
    /// In the order of their names.
    pub properties: Box<[(Arc<str>, Property)]>,
    /// The fingerprint of its shape.
    pub geometry: Option<Box<str>>,
    /// The file that it waits for, if it is a placeholder.
    pub missing_file: Option<Box<str>>,
    /// The usages of which it is the parent, oldest first.
    pub edges: Vec<Edge>,
    /// The parent of each usage of which it is the child.
    pub parents: Vec<NodeIx>,
}

/// What many definitions lack.
#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Particulars {
    /// Its product's, like the two that follow.
    pub description: Option<String>,
    pub equals: Vec<Measure>,
    /// The preferred one first.
    pub offers: Vec<(Id, Offer)>,
    /// Of its version: from the name of each to its digest.
    pub files: BTreeMap<String, String>,
}

/// What a walk over many nodes asks of each. It is kept apart from them, so that most need not be fetched from memory.
#[derive(Debug, Clone, Copy, Default)]
pub struct Glance {
    pub has_edges: bool,
    /// Whether it has a usage that is not of the kind `next`.
    pub has_other_kinds: bool,
    pub is_placeholder: bool,
}

impl Node {
    pub(super) fn glance(&self) -> Glance {
        Glance {
            has_edges: !self.edges.is_empty(),
            has_other_kinds: self.edges.iter().any(|edge| edge.kind != crate::model::UsageKind::Next),
            is_placeholder: self.missing_file.is_some(),
        }
    }

    pub fn edge(&self, usage_id: Id) -> Option<&Edge> {
        self.edges.binary_search_by_key(&usage_id, |edge| edge.id).ok().map(|position| &self.edges[position])
    }

    /// Without its edges.
    pub(super) fn estimated_bytes(&self) -> usize {
        let particulars = self.particulars.as_ref().map_or(0, |own| {
            size_of::<Particulars>()
                + self.description().map_or(0, str::len)
                + own.offers.len() * 600
                + own.files.len() * 200
        });
        size_of::<Self>() + 96 + self.number.len() + self.name.len() + self.properties.len() * 64 + particulars
    }

    pub fn description(&self) -> Option<&str> {
        self.particulars.as_ref()?.description.as_deref()
    }

    pub fn equals(&self) -> &[Measure] {
        self.particulars.as_ref().map_or(&[], |own| &own.equals)
    }

    /// The preferred one first.
    pub fn offers(&self) -> &[(Id, Offer)] {
        self.particulars.as_ref().map_or(&[], |own| &own.offers)
    }

    /// From the name of each to its digest.
    pub fn files(&self) -> &BTreeMap<String, String> {
        static NONE: BTreeMap<String, String> = BTreeMap::new();
        self.particulars.as_ref().map_or(&NONE, |own| &own.files)
    }

    /// The one of that name, else the only one that differs from it in letter case alone.
    pub fn property(&self, name: &str) -> Option<&Property> {
        let exact = self.properties.binary_search_by(|(other, _)| (**other).cmp(name)).ok();
        let found = exact.map(|position| &self.properties[position]).or_else(|| {
            let mut alike = self.properties.iter().filter(|(other, _)| other.eq_ignore_ascii_case(name));
            alike.next().filter(|_| alike.next().is_none())
        });
        found.map(|(_, value)| value)
    }

    /// The fields by which its product is found, as `store/search.rs` has them.
    pub fn searchable(&self) -> String {
        let texts = self
            .properties
            .iter()
            .filter_map(|(_, value)| if let Property::Text(text) = value { Some(&**text) } else { None });
        let of_offers =
            self.offers().iter().flat_map(|(_, offer)| [&offer.manufacturer, &offer.mpn, &offer.sku]).flatten();
        let fields = [&*self.number, &*self.name]
            .into_iter()
            .chain(self.description())
            .chain(texts)
            .chain(of_offers.map(String::as_str));
        let mut searchable = String::new();
        fields.for_each(|field| push_searchable(&mut searchable, field));
        searchable
    }

    /// So much of it, in another unit. Every question converts here.
    pub fn convert(&self, amount: &Measure, target: &Unit) -> Result<Option<Number>, Overflow> {
        amount.in_unit(target, &self.unit, self.equals())
    }

    /// One of it.
    pub fn one(&self) -> Measure {
        Measure { value: Number::ONE, unit: self.unit.clone() }
    }
}
