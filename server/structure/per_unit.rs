//! What a walk from the bottom up works out for one of each definition.
//!
//! One is not always enough to know: 6 m of a tube that is counted in pieces need no known number of its children, but
//! a known number of bars if its yield is in metres. So it is worked out for each unit that does not convert, too.

use foldhash::HashMap;

use super::line::{Line, unit_mismatch};
use super::{Amount, Node};
use crate::model::{Measure, Number, Overflow, Unit};

pub struct PerUnit<T> {
    /// By slot: for one of the product's unit.
    own: Vec<T>,
    others: HashMap<usize, Vec<(Unit, T)>>,
}

/// How many times a demand holds the one for which something is worked out, or why that is not known.
pub struct Factor(Result<Number, String>);

impl Factor {
    pub fn of(demand: &Amount, node: &Node) -> Result<Self, Overflow> {
        Ok(Self(match demand {
            Amount::Unknown(unknown) => Err(unknown.reason.clone()),
            Amount::Known(demand) if demand.unit == node.unit => Ok(demand.value.clone()),
            Amount::Known(demand) => node.convert(demand, &node.unit)?.ok_or_else(|| unit_mismatch(node, &demand.unit)),
        }))
    }

    pub fn times(&self, per_one: &Amount) -> Result<Amount, Overflow> {
        match &self.0 {
            Ok(factor) => per_one.times(factor),
            Err(reason) => Ok(per_one.times_unknown(reason)),
        }
    }
}

impl<T: Default + Clone> PerUnit<T> {
    pub fn new(slots: usize) -> Self {
        Self { own: vec![T::default(); slots], others: HashMap::default() }
    }

    /// Says that `line` may ask for the definition in `slot`.
    pub fn expect<'n>(&mut self, slot: usize, line: &Line<'_>, node: impl FnOnce() -> &'n Node) {
        if line.pieces().is_some() {
            return;
        }
        let quantity = line.quantity();
        let unit = quantity.known().map(|measure| &measure.unit).filter(|unit| **unit != Unit::EACH);
        if let Some(unit) = unit.filter(|unit| !unit.converts_to(&node().unit)) {
            let others = self.others.entry(slot).or_default();
            if others.iter().all(|(known, _)| known != unit) {
                others.push((unit.clone(), T::default()));
            }
        }
    }

    /// `work` gets what is worked out so far, and one of the definition.
    pub fn work_out(
        &mut self,
        slot: usize,
        node: &Node,
        work: impl Fn(&Self, &Amount) -> Result<T, Overflow>,
    ) -> Result<(), Overflow> {
        self.own[slot] = work(self, &Amount::Known(node.one()))?;
        if let Some(mut others) = self.others.remove(&slot) {
            for (unit, result) in &mut others {
                *result = work(self, &Amount::Known(Measure { value: Number::ONE, unit: unit.clone() }))?;
            }
            self.others.insert(slot, others);
        }
        Ok(())
    }

    /// What is worked out, and by what it is to be multiplied for `demand`.
    pub fn for_demand(&self, slot: usize, node: &Node, demand: &Amount) -> Result<(&T, Factor), Overflow> {
        let in_other_unit = demand.known().zip(self.others.get(&slot)).and_then(|(demand, others)| {
            let (_, result) = others.iter().find(|(unit, _)| *unit == demand.unit)?;
            Some((result, Factor(Ok(demand.value.clone()))))
        });
        in_other_unit.map_or_else(|| Ok((&self.own[slot], Factor::of(demand, node)?)), Ok)
    }

    /// For one of each product's own unit, by slot.
    pub fn into_own(self) -> Vec<T> {
        self.own
    }

    pub fn own(&self, slot: usize) -> &T {
        &self.own[slot]
    }
}
