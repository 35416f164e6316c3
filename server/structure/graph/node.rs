//! A definition and a usage, with only what questions need.

use std::sync::Arc;

use super::NodeIx;
use crate::model::{
    Condition, Id, Measure, Number, Placement, ProductKind, Properties, Quantity, State, Unit, Usage, UsageKind,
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
    pub unit: Unit,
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
    pub(super) fn plain(id: Id, child: NodeIx) -> Self {
        Self { id, child, kind: UsageKind::Next, detail: None }
    }

    pub(super) fn estimated_bytes(&self) -> usize {
        let placement = self.placement().map_or(0, size_of_val);
        size_of::<(Self, NodeIx)>() + self.detail.as_ref().map_or(0, |_| size_of::<Detail>() + 48 + placement)
    }

    pub(super) fn new(id: Id, child: NodeIx, usage: Usage) -> Self {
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

    /// Without its edges.
    pub(super) fn estimated_bytes(&self) -> usize {
        size_of::<Self>() + 168 + self.number.len() + self.name.len() + self.properties.len() * 160
    }

    /// One of it.
    pub fn one(&self) -> Measure {
        Measure { value: Number::ONE, unit: self.unit.clone() }
    }
}
