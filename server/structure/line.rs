//! A line: the like children of one parent, and the arithmetic of one step down.

use smallvec::SmallVec;

use super::{Amount, Edge, Graph, Node, NodeIx};
use crate::model::{Measure, Number, Overflow, Quantity, Unit};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Role {
    Component,
    Promissory,
    Stock,
}

/// A usage that counts.
#[derive(Debug, Clone, Copy)]
pub struct Used<'g> {
    pub edge: &'g Edge,
    /// The node that has the edge: the line's parent, or the holder of its children.
    pub owner: NodeIx,
    pub role: Role,
    pub undecided: bool,
    pub is_swapped_in: bool,
}

#[derive(Debug, Clone)]
pub struct Line<'g> {
    /// In one parent; for stock, in one of the yield's unit.
    pub quantity: Amount,
    /// Never empty, and alike in child, role and whether they are decided.
    pub usages: SmallVec<[Used<'g>; 1]>,
    /// That of the usages. Every pass over the lines needs it, and here it costs no trip to the graph.
    child: NodeIx,
}

impl<'g> Line<'g> {
    pub fn new(used: Used<'g>, graph: &Graph) -> Result<Self, Overflow> {
        let quantity = match (used.role, used.edge.quantity()) {
            (Role::Stock, Some(Quantity::Measured(yielded))) => {
                let unit = graph.node(used.edge.child).unit.clone();
                Amount::Known(Measure { value: Number::ONE.over(&yielded.value)?, unit })
            }
            (_, quantity) => Amount::of(quantity),
        };
        Ok(Self { quantity, usages: [used].into(), child: used.edge.child })
    }

    pub fn child(&self) -> NodeIx {
        self.child
    }

    pub fn role(&self) -> Role {
        self.usages[0].role
    }

    pub fn undecided(&self) -> bool {
        self.usages[0].undecided
    }

    /// Equal for the lines that [`Self::absorb`] can join.
    pub fn likeness(&self) -> (NodeIx, Role, bool, Option<Unit>, Option<&'g str>) {
        let words =
            if let Some(Quantity::Described { text }) = self.usages[0].edge.quantity() { Some(&**text) } else { None };
        (self.child, self.role(), self.undecided(), self.quantity.known().map(|measure| measure.unit.base()), words)
    }

    /// Takes `other` in, if the two are alike.
    pub fn absorb(&mut self, other: &Self) -> Result<bool, Overflow> {
        // Two options for one stock are alternatives, with yields that may be in different units.
        if self.role() == Role::Stock
            || (self.child(), self.role(), self.undecided()) != (other.child(), other.role(), other.undecided())
        {
            return Ok(false);
        }
        let Some(sum) = self.quantity.plus(&other.quantity)? else { return Ok(false) };
        self.quantity = sum;
        self.usages.extend_from_slice(&other.usages);
        Ok(true)
    }

    /// How much of the child `demand` of the parent needs.
    pub fn needed_for(&self, demand: &Amount, parent: &Node, graph: &Graph) -> Result<Amount, Overflow> {
        crate::budget::checkpoint();
        let demand = match (demand, &self.quantity) {
            (Amount::Unknown(unknown), _) => return Ok(self.quantity.times_unknown(&unknown.reason)),
            (_, Amount::Unknown(described)) => {
                let (child, text) = (&graph.node(self.child()).number, described.text.as_deref().unwrap_or_default());
                return Ok(self.quantity.times_unknown(&format!("{child} is used \"{text}\" in {}", parent.number)));
            }
            (Amount::Known(demand), Amount::Known(_)) => demand,
        };
        let yield_unit = self.yield_unit();
        match (parent.convert(demand, yield_unit.unwrap_or(&parent.unit))?, yield_unit) {
            (Some(factor), _) => self.quantity.times(&factor),
            (None, None) => Ok(self.quantity.times_unknown(&unit_mismatch(parent, &demand.unit))),
            (None, Some(unit)) => Ok(self.quantity.times_unknown(&format!(
                "{} is needed in {}, but its yield from {} is in {unit}",
                parent.number,
                demand.unit,
                graph.node(self.child()).number
            ))),
        }
    }

    fn yield_unit(&self) -> Option<&Unit> {
        let used = self.usages.first().filter(|used| used.role == Role::Stock)?;
        Some(&used.edge.quantity()?.measure()?.unit)
    }
}

pub fn unit_mismatch(node: &Node, used_in: &Unit) -> String {
    format!("{} is used in {used_in}, but its product's unit is {}", node.number, node.unit)
}
