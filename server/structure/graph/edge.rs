//! A usage, with only what questions need.

use std::sync::Arc;

use super::NodeIx;
use crate::model::{Condition, Effectivity, Id, Measure, Number, Placement, Quantity, Unit, Usage, UsageKind};

/// An explosion passes over a million of these, so each says in itself what decides the usual cases.
#[derive(Debug, Clone)]
pub struct Edge {
    pub id: Id,
    pub child: NodeIx,
    pub kind: UsageKind,
    limits: Limits,
    /// Its quantity, if that is so few whole pieces and it has no allowance. Else 0.
    pieces: u16,
    detail: Option<Box<Detail>>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Limits {
    None,
    Effectivities,
    /// Perhaps with effectivities.
    Condition,
}

/// What a bare usage lacks.
#[derive(Debug, Clone, Default, PartialEq)]
struct Detail {
    effectivities: Option<Arc<[Effectivity]>>,
    quantity: Option<Quantity>,
    designator: Option<Box<str>>,
    placement: Option<Box<Placement>>,
    find_number: Option<Box<str>>,
    rare: Option<Box<Rare>>,
}

/// What most usages lack.
#[derive(Debug, Clone, Default, PartialEq)]
struct Rare {
    ranking: Option<i32>,
    higher: Option<Higher>,
    condition: Option<Box<Condition>>,
    note: Option<Box<str>>,
    allowance: Option<Allowance>,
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

fn boxed_unless_empty<T: Default + PartialEq>(value: T) -> Option<Box<T>> {
    (value != T::default()).then(|| Box::new(value))
}

impl Edge {
    pub(super) fn plain(id: Id, child: NodeIx) -> Self {
        Self { id, child, kind: UsageKind::Next, limits: Limits::None, pieces: 1, detail: None }
    }

    pub(super) fn new(id: Id, child: NodeIx, usage: Usage, effectivities: Option<Arc<[Effectivity]>>) -> Self {
        let path = usage.upper_usage_id.zip(usage.next_usage_id);
        let allowance =
            Allowance { scrap: usage.scrap, setup: usage.setup_quantity.and_then(|setup| setup.measure().cloned()) };
        let rare = Rare {
            note: usage.description.map(Into::into),
            allowance: (allowance != Allowance::default()).then_some(allowance),
            ranking: usage.ranking,
            condition: usage.condition,
            higher: path.map(|(upper_id, next_id)| Higher { number: usage.number, upper_id, next_id }),
        };
        let limits = match (&rare.condition, &effectivities) {
            (Some(_), _) => Limits::Condition,
            (None, Some(_)) => Limits::Effectivities,
            (None, None) => Limits::None,
        };
        let one = Measure::ONE_EACH;
        let measure = usage.quantity.as_ref().map_or(Some(&one), Quantity::measure);
        let measure = measure.filter(|measure| measure.unit == Unit::EACH && rare.allowance.is_none());
        let pieces = measure.and_then(|measure| measure.value.as_whole()?.try_into().ok()).unwrap_or(0);
        let detail = Detail {
            effectivities,
            quantity: usage.quantity,
            designator: usage.reference_designator.map(Into::into),
            placement: usage.placement,
            find_number: usage.find_number.map(Into::into),
            rare: boxed_unless_empty(rare),
        };
        Self { id, child, kind: usage.kind, limits, pieces, detail: boxed_unless_empty(detail) }
    }

    pub(super) fn estimated_bytes(&self) -> usize {
        let of_detail = |detail: &Detail| {
            let texts = [self.designator(), self.find_number(), self.note()].into_iter().flatten();
            // A guess: several usages have one list.
            let shares = size_of_val(self.effectivities()) / 4;
            size_of_val(detail)
                + self.placement().map_or(0, size_of_val)
                + self.rare().map_or(0, size_of_val)
                + texts.map(|text| text.len() + 8).sum::<usize>()
                + shares
        };
        size_of::<Self>() + size_of::<NodeIx>() + self.detail.as_deref().map_or(0, of_detail)
    }

    fn rare(&self) -> Option<&Rare> {
        self.detail.as_ref()?.rare.as_deref()
    }

    /// Its quantity, if that is a few whole pieces and it has no allowance.
    pub fn pieces(&self) -> Option<u16> {
        (self.pieces > 0).then_some(self.pieces)
    }

    /// Whether it has an effectivity or a condition.
    pub fn is_limited(&self) -> bool {
        self.limits != Limits::None
    }

    /// Without their numbers and names. Usages with like ones may have the very same list.
    pub fn effectivities(&self) -> &[Effectivity] {
        self.detail.as_ref().and_then(|detail| detail.effectivities.as_deref()).unwrap_or_default()
    }

    pub fn quantity(&self) -> Option<&Quantity> {
        self.detail.as_ref()?.quantity.as_ref()
    }

    pub fn designator(&self) -> Option<&str> {
        self.detail.as_ref()?.designator.as_deref()
    }

    pub fn ranking(&self) -> Option<i32> {
        self.rare()?.ranking
    }

    pub fn higher(&self) -> Option<&Higher> {
        self.rare()?.higher.as_ref()
    }

    pub fn condition(&self) -> Option<&Condition> {
        (self.limits == Limits::Condition).then(|| self.rare()?.condition.as_deref())?
    }

    pub fn placement(&self) -> Option<&Placement> {
        self.detail.as_ref()?.placement.as_deref()
    }

    pub fn find_number(&self) -> Option<&str> {
        self.detail.as_ref()?.find_number.as_deref()
    }

    /// Its description.
    pub fn note(&self) -> Option<&str> {
        self.rare()?.note.as_deref()
    }

    pub fn allowance(&self) -> Option<&Allowance> {
        self.rare()?.allowance.as_ref()
    }

    pub fn is_counted(&self) -> bool {
        self.kind == UsageKind::Next || self.kind.is_counted(self.quantity().is_some())
    }
}
