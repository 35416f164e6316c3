//! Every way in which a parent uses a child: counted, standing by, or as stock.

use foldhash::HashSet;

use super::Marks;
use crate::model::Overflow;
use crate::structure::line::Line;
use crate::structure::{NodeIx, UsageFilter, Used};

pub type MarkedLine<'g> = (Line<'g>, Marks);

pub struct Ways<'g> {
    /// The lines that a bill of materials has.
    pub counted: Vec<MarkedLine<'g>>,
    /// The substitutes of each base, and the stock that is not chosen. A build takes at most one of each list.
    pub options: Vec<Vec<MarkedLine<'g>>>,
}

impl<'g> Ways<'g> {
    pub fn of(
        usage_filter: &UsageFilter<'g>,
        parent: NodeIx,
        wanted: impl Fn(NodeIx) -> bool,
    ) -> Result<Self, Overflow> {
        let with_marks = |line: Line<'g>| {
            let marks = Marks::of(line.role());
            (line, marks)
        };
        let counted = usage_filter.lines_to(parent, &wanted)?.into_iter().map(with_marks).collect();
        let mut options = Vec::new();
        // Of several options with one child only the best is shown.
        let mut add = |usages: &mut dyn Iterator<Item = Used<'g>>, marks: Marks| {
            let mut seen = HashSet::default();
            let best = usages.filter(|used| wanted(used.edge.child) && seen.insert(used.edge.child));
            let lines = best.map(|used| Ok((Line::new(used, usage_filter.graph)?, marks.and(Marks::of(used.role)))));
            options.extend(Some(lines.collect::<Result<Vec<_>, _>>()?).filter(|lines| !lines.is_empty()));
            Ok(())
        };
        if !usage_filter.graph.records.substitutes.is_empty() {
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
        Ok(Self { counted, options })
    }

    pub fn lines(&self) -> impl Iterator<Item = &Line<'g>> {
        self.counted.iter().chain(self.options.iter().flatten()).map(|(line, _)| line)
    }
}
