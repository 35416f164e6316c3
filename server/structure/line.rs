//! A line: the like children of one parent, and the arithmetic of one step down.

use foldhash::HashMap;
use smallvec::{SmallVec, smallvec};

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

/// An explosion has a million of these in one list, so the usual one is small and owns nothing.
#[derive(Debug, Clone)]
pub struct Line<'g> {
    first: Used<'g>,
    /// That of the usages. Every pass over the lines needs it, and here it costs no trip to the graph.
    child: NodeIx,
    /// Its quantity, if that is whole pieces of a component with no allowance. Else 0.
    pieces: u32,
    /// For several usages, or for stock.
    worked_out: Option<Box<WorkedOut<'g>>>,
}

#[derive(Debug, Clone)]
struct WorkedOut<'g> {
    quantity: Amount,
    usages: SmallVec<[Used<'g>; 2]>,
}

impl<'g> Line<'g> {
    #[inline(always)]
    pub fn new(used: Used<'g>, graph: &Graph) -> Result<Self, Overflow> {
        let mut line = Self { first: used, child: used.edge.child, pieces: 0, worked_out: None };
        if used.role != Role::Stock {
            line.pieces = used.edge.pieces().map_or(0, u32::from);
        } else if let Some(Quantity::Measured(yielded)) = used.edge.quantity() {
            let one = Measure { value: Number::ONE.over(&yielded.value)?, unit: graph.node(line.child).unit.clone() };
            line.worked_out = Some(Box::new(WorkedOut { quantity: Amount::Known(one), usages: smallvec![used] }));
        }
        Ok(line)
    }

    /// In one parent; for stock, in one of the yield's unit.
    #[inline]
    pub fn quantity(&self) -> Amount {
        match (self.pieces(), &self.worked_out) {
            (Some(pieces), _) => Amount::of_pieces(pieces),
            (None, Some(worked_out)) => worked_out.quantity.clone(),
            (None, None) => Amount::of(self.first.edge.quantity()),
        }
    }

    /// Its quantity, if the line is of the usual sort: whole pieces, no stock, and no allowance.
    #[inline]
    pub fn pieces(&self) -> Option<i64> {
        (self.pieces > 0).then_some(self.pieces.into())
    }

    /// Never empty, and alike in child, role and whether they are decided.
    #[inline]
    pub fn usages(&self) -> &[Used<'g>] {
        self.worked_out.as_ref().map_or(std::slice::from_ref(&self.first), |worked_out| &worked_out.usages)
    }

    pub fn child(&self) -> NodeIx {
        self.child
    }

    pub fn role(&self) -> Role {
        self.first.role
    }

    pub fn undecided(&self) -> bool {
        self.first.undecided
    }

    /// Equal for the lines that [`Self::absorb`] can join.
    fn likeness(&self) -> (NodeIx, Role, bool, Option<Unit>, Option<&'g str>) {
        let words =
            if let Some(Quantity::Described { text }) = self.first.edge.quantity() { Some(&**text) } else { None };
        (self.child, self.role(), self.undecided(), self.quantity().known().map(|measure| measure.unit.base()), words)
    }

    /// Takes `other` in, if the two are alike.
    fn absorb(&mut self, other: &Self) -> Result<bool, Overflow> {
        // Two options for one stock are alternatives, with yields that may be in different units.
        if self.role() == Role::Stock
            || (self.child(), self.role(), self.undecided()) != (other.child(), other.role(), other.undecided())
        {
            return Ok(false);
        }
        let Some(quantity) = self.quantity().plus(&other.quantity())? else { return Ok(false) };
        self.pieces =
            if self.pieces.min(other.pieces) > 0 { self.pieces.checked_add(other.pieces).unwrap_or(0) } else { 0 };
        let mut usages = self.worked_out.take().map_or_else(|| smallvec![self.first], |worked_out| worked_out.usages);
        usages.extend_from_slice(other.usages());
        self.worked_out = Some(Box::new(WorkedOut { quantity, usages }));
        Ok(true)
    }

    /// How much of the child `demand` of the parent needs.
    pub fn needed_for(&self, demand: &Amount, parent: &Node, graph: &Graph) -> Result<Amount, Overflow> {
        crate::budget::checkpoint();
        let quantity = self.quantity();
        let demand = match (demand, &quantity) {
            (Amount::Unknown(unknown), _) => return Ok(quantity.times_unknown(&unknown.reason)),
            (_, Amount::Unknown(described)) => {
                let (child, text) = (&graph.node(self.child()).number, described.text.as_deref().unwrap_or_default());
                return Ok(quantity.times_unknown(&format!("{child} is used \"{text}\" in {}", parent.number)));
            }
            (Amount::Known(demand), Amount::Known(_)) => demand,
        };
        let yield_unit = self.yield_unit();
        if yield_unit.is_none() && demand.unit == parent.unit {
            return quantity.times(&demand.value);
        }
        match (parent.convert(demand, yield_unit.unwrap_or(&parent.unit))?, yield_unit) {
            (Some(factor), _) => quantity.times(&factor),
            (None, None) => Ok(quantity.times_unknown(&unit_mismatch(parent, &demand.unit))),
            (None, Some(unit)) => Ok(quantity.times_unknown(&format!(
                "{} is needed in {}, but its yield from {} is in {unit}",
                parent.number,
                demand.unit,
                graph.node(self.child()).number
            ))),
        }
    }

    fn yield_unit(&self) -> Option<&Unit> {
        let used = Some(&self.first).filter(|used| used.role == Role::Stock)?;
        Some(&used.edge.quantity()?.measure()?.unit)
    }
}

/// Of the lines from `first` on, each takes in the later ones that are like it.
pub fn join_alike(lines: &mut Vec<Line<'_>>, first: usize) -> Result<(), Overflow> {
    /// Up to this many lines, looking through them is quicker than hashing.
    const FEW_LINES: usize = 32;
    let (is_wide, mut like_lines, mut end) = (lines.len() - first > FEW_LINES, HashMap::default(), first);
    'lines: for next in first..lines.len() {
        crate::budget::checkpoint();
        let (kept, [line, ..]) = lines.split_at_mut(next) else { break };
        let at = is_wide.then(|| *like_lines.entry(line.likeness()).or_insert(end));
        for earlier in &mut kept[at.map_or(first..end, |at| at..end.min(at + 1))] {
            if earlier.child == line.child && earlier.absorb(line)? {
                continue 'lines;
            }
        }
        lines.swap(end, next);
        end += 1;
    }
    lines.truncate(end);
    Ok(())
}

pub fn unit_mismatch(node: &Node, used_in: &Unit) -> String {
    format!("{} is used in {used_in}, but its product's unit is {}", node.number, node.unit)
}
