//! An explosion read as a tree, depth first, from any row on. Nothing is expanded ahead of the reader.

use std::borrow::Cow;

use super::Amount;
use super::by_level::ByLevel;
use super::explosion::{Explosion, Hop, Member, Slot};
use super::line::{Line, Role};
use crate::model::{Measure, Number, Overflow, ProductKind};

pub struct Tree<'e, 'g> {
    explosion: &'e Explosion<'e, 'g>,
    /// Whether each usage is a row of its own, or like usages share one.
    per_usage: bool,
    /// Lines of other kinds are passed through, and are no rows.
    kind: Option<ProductKind>,
    /// The rows below each slot, when all its levels are shown.
    whole_sizes: Vec<u128>,
    /// In their place where `depth` cuts the structure: the rows on each level below each slot.
    cut_sizes: Vec<ByLevel<u128>>,
}

/// One row, and the way to it: `steps[0]` is in the root and the last step is the row itself.
pub struct Cursor<'t, 'e, 'g> {
    tree: &'t Tree<'e, 'g>,
    pub steps: Vec<Step<'e, 'g>>,
}

pub struct Step<'e, 'g> {
    pub parent: Slot,
    /// Which line of the parent, and which usage of that line.
    position: (usize, usize),
    pub line: Cow<'e, Line<'g>>,
    pub total: Amount,
    /// For stock: how many whole pieces this path takes.
    pub whole_pieces: Option<Number>,
    /// In place of `total`, at and below stock that comes in whole pieces.
    rounded: Option<Amount>,
    /// Whether it, or a step above it, is undecided.
    pub undecided: bool,
}

impl<'e, 'g> Tree<'e, 'g> {
    pub fn new(explosion: &'e Explosion<'e, 'g>, per_usage: bool, kind: Option<ProductKind>) -> Result<Self, Overflow> {
        let mut tree = Self { explosion, per_usage, kind, whole_sizes: Vec::new(), cut_sizes: Vec::new() };
        if explosion.depth < explosion.members[0].height {
            tree.count_by_level()?;
            return Ok(tree);
        }
        let has_lines: Vec<bool> = explosion.members.iter().map(Member::has_lines).collect();
        tree.whole_sizes = vec![0; explosion.members.len()];
        for &slot in explosion.top_down.iter().rev() {
            tree.whole_sizes[slot] = tree.sum_children(slot, &has_lines)?;
        }
        Ok(tree)
    }

    fn count_by_level(&mut self) -> Result<(), Overflow> {
        let explosion = self.explosion;
        // What no path has room for is not counted, lest it overflow.
        let mut room = vec![0; explosion.members.len()];
        room[0] = explosion.depth;
        for &slot in &explosion.top_down {
            for child in explosion.lines_of(slot).iter().map(|line| explosion.slot_of(line)) {
                room[child] = room[child].max(room[slot].saturating_sub(1));
            }
        }
        self.cut_sizes = vec![ByLevel::default(); room.len()];
        let add = |sum: &mut u128, more: &u128| sum.checked_add(*more).map(|both| *sum = both).ok_or(Overflow);
        for &slot in explosion.top_down.iter().rev() {
            let lines = explosion.lines_of(slot);
            let own = lines.iter().filter(|line| self.shows(line)).map(|line| self.rows_in(line) as u128).sum();
            let mut terms = vec![ByLevel::only(1, own)];
            for line in lines.iter().filter(|line| !self.cut_sizes[explosion.slot_of(line)].is_empty()) {
                let repeated = |rows: &u128| rows.checked_mul(self.rows_in(line) as u128).ok_or(Overflow);
                terms.push(self.cut_sizes[explosion.slot_of(line)].one_further(room[slot], repeated)?);
            }
            self.cut_sizes[slot] = ByLevel::sum(&mut terms, &add)?;
        }
        self.size(0, explosion.depth).map(drop).ok_or(Overflow)
    }

    /// The rows below a slot. None if they are too many to count.
    fn size(&self, slot: Slot, levels: u32) -> Option<u128> {
        let Some(by_level) = self.cut_sizes.get(slot) else { return Some(self.whole_sizes[slot]) };
        by_level
            .runs(levels)
            .try_fold(0, |sum: u128, (levels, rows)| sum.checked_add(rows.checked_mul(levels.len() as u128)?))
    }

    /// One row with all that is below it.
    fn span(&self, line: &Line<'_>, levels_below: u32) -> u128 {
        self.size(self.explosion.slot_of(line), levels_below).unwrap_or(0).saturating_add(self.shows(line).into())
    }

    fn shows(&self, line: &Line<'_>) -> bool {
        self.kind.is_none_or(|kind| self.explosion.usage_filter.graph.node(line.child()).kind == kind)
    }

    fn rows_in(&self, line: &Line<'_>) -> usize {
        if self.per_usage { line.usages().len() } else { 1 }
    }

    fn sum_children(&self, slot: Slot, has_lines: &[bool]) -> Result<u128, Overflow> {
        let add = |sum: u128, (line, hop): (&Line<'_>, Hop)| {
            let below = if has_lines[hop.child()] { self.whole_sizes[hop.child()] } else { 0 };
            let (span, rows) =
                (below.checked_add(self.shows(line).into())?, if self.per_usage { hop.usage_count(line) } else { 1 });
            sum.checked_add(if rows == 1 { span } else { span.checked_mul(rows as u128)? })
        };
        self.explosion.steps_from(slot).try_fold(0, add).ok_or(Overflow)
    }

    /// Those on the way to the explosion's branch are not counted, here or in [`Self::seek`].
    pub fn row_count(&self) -> u128 {
        self.size(0, self.explosion.depth).unwrap_or(0) - self.rows_above_branch()
    }

    fn rows_above_branch(&self) -> u128 {
        let way = (0..self.explosion.branch).map(|slot| &self.explosion.lines_of(slot)[0]);
        way.rev().fold(0, |below: u128, line| (below + u128::from(self.shows(line))) * self.rows_in(line) as u128)
    }

    /// A cursor on the row with this number, from 0. Past the last row it has no steps.
    pub fn seek(&self, mut row: u128) -> Result<Cursor<'_, 'e, 'g>, Overflow> {
        let mut cursor = Cursor { tree: self, steps: Vec::new() };
        let (mut parent, is_within) = (0, row < self.row_count());
        row += self.rows_above_branch();
        if !is_within {
            return Ok(cursor);
        }
        'levels: loop {
            let levels_below = self.explosion.depth - cursor.steps.len() as u32 - 1;
            for (index, line) in self.explosion.lines_of(parent).iter().enumerate() {
                let span = self.span(line, levels_below);
                if span == 0 || row / span >= self.rows_in(line) as u128 {
                    row -= span * self.rows_in(line) as u128;
                    continue;
                }
                cursor.push(parent, (index, (row / span) as usize))?;
                let Some(below) = (row % span).checked_sub(self.shows(line).into()) else { break 'levels };
                (row, parent) = (below, self.explosion.slot_of(line));
                break;
            }
        }
        Ok(cursor)
    }
}

impl<'e, 'g> Cursor<'_, 'e, 'g> {
    fn push(&mut self, parent: Slot, position: (usize, usize)) -> Result<(), Overflow> {
        crate::budget::checkpoint();
        let explosion = self.tree.explosion;
        let (member, graph) = (&explosion.members[parent], explosion.usage_filter.graph);
        let shared = &explosion.lines_of(parent)[position.0];
        let line = match self.tree.rows_in(shared) {
            1 => Cow::Borrowed(shared),
            _ => Cow::Owned(Line::new(shared.usages()[position.1], graph)?),
        };
        let above = self.steps.last();
        let total = line.needed_for(above.map_or(&explosion.demand, |step| &step.total), member.node, graph)?;
        let undecided = line.undecided() || above.is_some_and(|step| step.undecided);
        let demand = above.and_then(|step| step.rounded.as_ref());
        let mut rounded = demand.map(|demand| line.needed_for(demand, member.node, graph)).transpose()?;
        let of_stock = rounded.as_ref().unwrap_or(&total).known().filter(|_| line.role() == Role::Stock);
        let whole = of_stock.map(|exact| Ok(Measure { value: exact.value.ceiling()?, ..exact.clone() })).transpose()?;
        let whole_pieces = whole.as_ref().map(|whole| whole.value.clone());
        rounded = whole.filter(|whole| whole.unit.counts_pieces()).map(Amount::Known).or(rounded);
        self.steps.push(Step { parent, position, line, total, whole_pieces, rounded, undecided });
        Ok(())
    }

    pub fn advance(&mut self) -> Result<(), Overflow> {
        self.step()?;
        while self.steps.last().is_some_and(|step| !self.tree.shows(&step.line)) {
            self.step()?;
        }
        Ok(())
    }

    /// The first line of `parent`, from `from` on, that is a row or has one below it.
    fn next_line(&self, parent: Slot, from: usize) -> Option<usize> {
        let levels_below = self.tree.explosion.depth.checked_sub(self.steps.len() as u32 + 1)?;
        let lines = self.tree.explosion.lines_of(parent);
        (from..lines.len()).find(|line| self.tree.kind.is_none() || self.tree.span(&lines[*line], levels_below) > 0)
    }

    fn step(&mut self) -> Result<(), Overflow> {
        let explosion = self.tree.explosion;
        if let Some(child) = self.steps.last().map(|step| explosion.slot_of(&step.line))
            && let Some(first) = self.next_line(child, 0)
        {
            return self.push(child, (first, 0));
        }
        while let Some(Step { parent, position: (line, usage), .. }) = self.steps.pop() {
            if usage + 1 < self.tree.rows_in(&explosion.lines_of(parent)[line]) {
                return self.push(parent, (line, usage + 1));
            }
            if let Some(next) = self.next_line(parent, line + 1) {
                return self.push(parent, (next, 0));
            }
        }
        Ok(())
    }
}
