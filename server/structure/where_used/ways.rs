//! Every way in which a parent uses a child: counted, standing by, or as stock.

use foldhash::{HashMap, HashSet};

use super::Marks;
use crate::model::Overflow;
use crate::structure::line::Line;
use crate::structure::{NodeIx, UsageFilter, Used};

pub type MarkedLine<'g> = (Line<'g>, Marks);

/// Those of several parents, each by its slot.
#[derive(Default)]
pub struct Ways<'g> {
    /// The lines that a bill of materials has. Those of a parent stand together.
    counted: Vec<Line<'g>>,
    /// By slot: where its lines end.
    ends: Vec<usize>,
    /// The substitutes of each base, and the stock that is not chosen. A build takes at most one of each list.
    options: HashMap<usize, Vec<Vec<MarkedLine<'g>>>>,
}

impl<'g> Ways<'g> {
    /// For the next slot.
    pub fn push(
        &mut self,
        usage_filter: &UsageFilter<'g>,
        parent: NodeIx,
        wanted: impl Fn(NodeIx) -> bool,
    ) -> Result<(), Overflow> {
        usage_filter.push_lines(parent, &wanted, &mut self.counted)?;
        let mut options = Vec::new();
        // Of several options with one child only the best is shown.
        let mut add = |usages: &mut dyn Iterator<Item = Used<'g>>, marks: Marks| {
            let mut seen = HashSet::default();
            let best = usages.filter(|used| wanted(used.edge.child) && seen.insert(used.edge.child));
            let lines = best.map(|used| Ok((Line::new(used, usage_filter.graph)?, marks.and(Marks::of(used.role)))));
            options.extend(Some(lines.collect::<Result<Vec<_>, _>>()?).filter(|lines| !lines.is_empty()));
            Ok(())
        };
        if usage_filter.owners(parent).into_iter().any(|owner| usage_filter.has_substitutes(owner)) {
            for base in usage_filter.assembled(parent) {
                add(
                    &mut usage_filter.standbys(&base).map(|standby| standby.used),
                    Marks { substitute: true, ..Marks::default() },
                )?;
            }
        }
        let stock = usage_filter.stock_options(parent);
        if stock.len() > 1 {
            let chosen = usage_filter.chosen_stock(parent);
            let is_other = |used: &Used<'g>| chosen.iter().all(|each| each.edge.child != used.edge.child);
            add(&mut stock.into_iter().filter(is_other), Marks { second_choice: true, ..Marks::default() })?;
        }
        self.options.extend((!options.is_empty()).then_some((self.ends.len(), options)));
        self.ends.push(self.counted.len());
        Ok(())
    }

    pub fn counted(&self, slot: usize) -> &[Line<'g>] {
        &self.counted[slot.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[slot]]
    }

    pub fn options(&self, slot: usize) -> &[Vec<MarkedLine<'g>>] {
        self.options.get(&slot).map_or(&[], Vec::as_slice)
    }

    /// Each with the slot of its parent.
    pub fn lines(&self) -> impl Iterator<Item = (usize, &Line<'g>)> {
        (0..self.ends.len()).flat_map(move |slot| {
            let options = self.options(slot).iter().flatten().map(|(line, _)| line);
            self.counted(slot).iter().chain(options).map(move |line| (slot, line))
        })
    }
}
