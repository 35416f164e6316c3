//! A definition and a usage, with only what questions need.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::NodeIx;
use crate::model::{
    Condition, Id, MakeOrBuy, Measure, Number, Offer, Overflow, Placement, ProductKind, Properties, Property, Quantity,
    State, Unit, Usage, UsageKind, push_searchable,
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
    pub properties: Properties,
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
    find_number: Option<Box<str>>,
    note: Option<Box<str>>,
    allowance: Option<Box<Allowance>>,
}

/// What an order adds to a usage's quantity.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Allowance {
    pub scrap: Option<Number>,
    pub setup: Option<Measure>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Higher {
    pub number: String,
    pub upper_id: Id,
    pub next_id: Id,
}

impl Edge {
    pub(super) fn plain(id: Id, child: NodeIx) -> Self {
        Self { id, child, kind: UsageKind::Next, detail: None }
    }

    pub(super) fn estimated_bytes(&self) -> usize {
        let placement = self.placement().map_or(0, size_of_val);
        size_of::<(Self, NodeIx)>()
            + self.detail.as_ref().map_or(0, |_| size_of::<Detail>() + 48 + placement + self.note().map_or(0, str::len))
    }

    pub(super) fn new(id: Id, child: NodeIx, usage: Usage) -> Self {
        let path = usage.upper_usage_id.zip(usage.next_usage_id);
        let allowance =
            Allowance { scrap: usage.scrap, setup: usage.setup_quantity.and_then(|setup| setup.measure().cloned()) };
        let detail = Detail {
            find_number: usage.find_number.map(Into::into),
            note: usage.description.map(Into::into),
            allowance: (allowance != Allowance::default()).then(|| Box::new(allowance)),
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

    pub fn find_number(&self) -> Option<&str> {
        self.detail.as_ref()?.find_number.as_deref()
    }

    /// Its description.
    pub fn note(&self) -> Option<&str> {
        self.detail.as_ref()?.note.as_deref()
    }

    pub fn allowance(&self) -> Option<&Allowance> {
        self.detail.as_ref()?.allowance.as_deref()
    }

    pub fn is_counted(&self) -> bool {
        self.kind.is_counted(self.quantity().is_some())
    }
}

impl Node {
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
        size_of::<Self>() + 168 + self.number.len() + self.name.len() + self.properties.len() * 160 + particulars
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
        self.properties.get(name).or_else(|| {
            let mut alike = self.properties.iter().filter(|(other, _)| other.eq_ignore_ascii_case(name));
            alike.next().filter(|_| alike.next().is_none()).map(|(_, value)| value)
        })
    }

    /// The fields by which its product is found, as `store/search.rs` has them.
    pub fn searchable(&self) -> String {
        let texts = self
            .properties
            .values()
            .filter_map(|value| if let Property::Text(text) = value { Some(&**text) } else { None });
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
