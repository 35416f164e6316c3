//! How much of the subject something needs, kept apart by the kind of use.

use smallvec::SmallVec;

use super::Marks;
use crate::model::Overflow;
use crate::structure::per_unit::Factor;
use crate::structure::{Amount, NodeIx, Total};

#[derive(Default, Clone)]
pub struct Need {
    pub total: Total,
    /// The fewest steps down to the subject.
    pub level: u32,
    /// In order.
    pub holds: SmallVec<[NodeIx; 2]>,
}

/// In the order of their marks.
#[derive(Default, Clone)]
pub struct Needs(pub SmallVec<[(Marks, Need); 1]>);

/// How a parent uses a child.
#[derive(Clone, Copy)]
pub struct Via {
    pub marks: Marks,
    pub undecided: bool,
}

impl Needs {
    fn total_for(&mut self, marks: Marks, level: u32, holds: &[NodeIx]) -> &mut Total {
        let position = self.0.partition_point(|(other, _)| *other < marks);
        if self.0.get(position).is_none_or(|(other, _)| *other != marks) {
            self.0.insert(position, (marks, Need { level, ..Need::default() }));
        }
        let need = &mut self.0[position].1;
        need.level = need.level.min(level);
        for held in holds {
            if let Err(place) = need.holds.binary_search(held) {
                need.holds.insert(place, *held);
            }
        }
        &mut need.total
    }

    /// Of a child that is the subject.
    pub fn add_direct(&mut self, via: Via, amount: &Amount, holds: &[NodeIx]) -> Result<(), Overflow> {
        let total = self.total_for(via.marks, 1, holds);
        total.undecided |= via.undecided;
        total.add(amount.clone())
    }

    /// Of a child that needs the subject in turn.
    pub fn add_below(&mut self, via: Via, (of_one, factor): (&Self, Factor)) -> Result<(), Overflow> {
        for (marks, need) in &of_one.0 {
            let total = self.total_for(marks.and(via.marks), need.level + 1, &need.holds);
            total.undecided |= via.undecided || need.total.undecided;
            need.total.parts().iter().try_for_each(|part| total.add(factor.times(part)?))?;
        }
        Ok(())
    }

    /// No build takes two of `options`, so it is the most that one of them needs.
    pub fn add_most_of(&mut self, options: impl Iterator<Item = Result<Self, Overflow>>) -> Result<(), Overflow> {
        let mut most = Self::default();
        for option in options {
            for (marks, need) in option?.0 {
                most.total_for(marks, need.level, &need.holds).raise_to(&need.total)?;
            }
        }
        self.add_all(&most)
    }

    pub fn add_all(&mut self, other: &Self) -> Result<(), Overflow> {
        other
            .0
            .iter()
            .try_for_each(|(marks, need)| self.total_for(*marks, need.level, &need.holds).add_all(&need.total))
    }
}
