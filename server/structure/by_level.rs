//! A figure for each level of a structure. Levels with one figure are held as one run, so that a long chain with
//! shortcuts into it costs its length, and not its length times `depth`.

use std::ops::Range;

use crate::model::Overflow;

/// Each figure holds from its level until the next one's. Before the first there is nothing, and the last is nothing.
#[derive(Clone, Default)]
pub struct ByLevel<T>(Vec<(u32, T)>);

impl<T: Clone + Default + PartialEq> ByLevel<T> {
    pub fn only(level: u32, figure: T) -> Self {
        Self(vec![(level, figure), (level + 1, T::default())])
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Those up to the level `last` that have something.
    pub fn runs(&self, last: u32) -> impl Iterator<Item = (Range<u32>, &T)> {
        let runs = self.0.windows(2).map(move |pair| (pair[0].0..pair[1].0.min(last.saturating_add(1)), &pair[0].1));
        runs.take_while(|(levels, _)| !levels.is_empty()).filter(|(_, figure)| **figure != T::default())
    }

    /// What `step` makes of each figure, one level further, up to the level `last`.
    pub fn one_further(&self, last: u32, step: impl Fn(&T) -> Result<T, Overflow>) -> Result<Self, Overflow> {
        let mut moved = Self::default();
        for (levels, figure) in last.checked_sub(1).into_iter().flat_map(|last| self.runs(last)) {
            moved.set_from(levels.start + 1, step(figure)?);
            moved.set_from(levels.end + 1, T::default());
        }
        Ok(moved)
    }

    fn set_from(&mut self, level: u32, figure: T) {
        crate::budget::checkpoint();
        self.0.pop_if(|(last, _)| *last == level);
        if self.0.last().map_or_else(|| figure != T::default(), |(_, before)| *before != figure) {
            self.0.push((level, figure));
        }
    }

    /// By halves, so that one long term is not gone through once for each short one.
    pub fn sum(terms: &mut [Self], add: &impl Fn(&mut T, &T) -> Result<(), Overflow>) -> Result<Self, Overflow> {
        if terms.len() < 2 {
            return Ok(terms.first_mut().map(std::mem::take).unwrap_or_default());
        }
        let (first, second) = terms.split_at_mut(terms.len() / 2);
        let mut steps = [Self::sum(first, add)?, Self::sum(second, add)?].map(|half| half.0.into_iter().peekable());
        let (mut sum, mut figures) = (Self::default(), [T::default(), T::default()]);
        while let Some(level) = steps.iter_mut().filter_map(|half| Some(half.peek()?.0)).min() {
            for (half, figure) in steps.iter_mut().zip(&mut figures) {
                half.next_if(|(own, _)| *own == level).into_iter().for_each(|(_, next)| *figure = next);
            }
            let mut both = figures[0].clone();
            add(&mut both, &figures[1])?;
            sum.set_from(level, both);
        }
        Ok(sum)
    }
}
