//! How much of each definition of an explosion its root needs.

use super::by_level::ByLevel;
use super::explosion::Slot;
use super::line::Line;
use super::{Amount, Explosion, Fetch, Total, fetch_ahead};
use crate::model::{Number, Overflow, Unit};

pub struct Totals {
    /// By slot.
    pub needed: Vec<Total>,
    /// Where `depth` cuts the structure: the part of each total that lies above the cut, and so has children.
    above_cut: Option<Vec<Total>>,
}

impl Totals {
    /// The part of a total for which the explosion has the children.
    pub fn opened(&self, slot: Slot) -> &Total {
        &self.above_cut.as_ref().unwrap_or(&self.needed)[slot]
    }
}

/// A sum for each slot. Nearly all are whole pieces, which add up in a list small enough for the processor's cache.
struct Sums {
    /// Until something else is added to a slot. From then on its sum is among `totals`, and here it is [`MOVED`].
    pieces: Vec<i64>,
    totals: Vec<Total>,
}

const MOVED: i64 = -1;

impl Sums {
    /// Gives whether that could be done in pieces.
    #[inline]
    fn add_pieces(&mut self, slot: Slot, more: i64) -> bool {
        let sum = &mut self.pieces[slot];
        sum.checked_add(more).filter(|_| *sum != MOVED).map(|both| *sum = both).is_some()
    }

    fn total(&mut self, slot: Slot) -> &mut Total {
        let total = &mut self.totals[slot];
        if let pieces @ 1.. = std::mem::replace(&mut self.pieces[slot], MOVED) {
            let undecided = total.undecided;
            *total = Total::of(Amount::of_pieces(pieces));
            total.undecided = undecided;
        }
        total
    }
}

impl Explosion<'_, '_> {
    /// Quantities multiply down a path and add across paths.
    pub fn totals(&self) -> Result<Totals, Overflow> {
        if self.depth < self.members[0].height {
            return self.totals_to_depth();
        }
        Ok(Totals { needed: self.needed_for(Total::of(self.demand.clone()))?, above_cut: None })
    }

    /// By slot, on all levels that are opened.
    pub(super) fn needed_for(&self, demand: Total) -> Result<Vec<Total>, Overflow> {
        let count = self.members.len();
        let mut sums =
            Sums { pieces: vec![0; count], totals: std::iter::repeat_with(Total::default).take(count).collect() };
        *sums.total(0) = demand;
        for (position, &slot) in self.top_down.iter().enumerate() {
            fetch_ahead(Fetch::Fields, &self.top_down, position, |next| Some(self.members[*next].node));
            let total = std::mem::take(sums.total(slot));
            let pieces = total.pieces().filter(|pieces| *pieces > 0 && self.members[slot].node.unit == Unit::EACH);
            for (line, hop) in self.steps_from(slot) {
                let (child, each) = (hop.child(), hop.pieces().or_else(|| line.pieces()));
                let more = pieces.zip(each).and_then(|(pieces, each)| pieces.checked_mul(each));
                if !more.is_some_and(|more| sums.add_pieces(child, more)) {
                    self.add_share(slot, &total, line, sums.total(child))?;
                } else if total.undecided || (hop.pieces().is_none() && line.undecided()) {
                    sums.totals[child].undecided = true;
                }
            }
            sums.totals[slot] = total;
        }
        (0..count).for_each(|slot| _ = sums.total(slot));
        Ok(sums.totals)
    }

    /// A definition may lie both above and below the cut, so its total is kept apart by level.
    fn totals_to_depth(&self) -> Result<Totals, Overflow> {
        let mut shares: Vec<Vec<ByLevel<Total>>> = vec![Vec::new(); self.members.len()];
        shares[0].push(ByLevel::only(0, Total::of(self.demand.clone())));
        let (mut needed, mut above_cut) = (vec![Total::default(); shares.len()], vec![Total::default(); shares.len()]);
        for slot in self.all_top_down() {
            let own = ByLevel::sum(&mut std::mem::take(&mut shares[slot]), &Total::add_all)?;
            for (sum, last) in [(&mut needed[slot], self.depth), (&mut above_cut[slot], self.depth - 1)] {
                for (levels, total) in own.runs(last) {
                    sum.add_all(&total.times(&Number::whole(levels.len() as i64))?)?;
                }
            }
            for line in self.lines_of(slot) {
                let share_of = |demand: &Total| {
                    let mut share = Total::default();
                    self.add_share(slot, demand, line, &mut share).map(|()| share)
                };
                shares[self.slot_of(line)].push(own.one_further(self.depth, share_of)?);
            }
        }
        Ok(Totals { needed, above_cut: Some(above_cut) })
    }

    pub(super) fn add_share(
        &self,
        parent: Slot,
        demand: &Total,
        line: &Line<'_>,
        sum: &mut Total,
    ) -> Result<(), Overflow> {
        sum.undecided |= demand.undecided || line.undecided();
        let parent = self.members[parent].node;
        demand.parts().iter().try_for_each(|part| sum.add(line.needed_for(part, parent, self.usage_filter.graph)?))
    }
}
