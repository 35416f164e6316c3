//! The one explosion: each definition below a root once, with its lines, in topological order.

use super::by_level::ByLevel;
use super::line::{Line, Role};
use super::slots::Slots;
use super::{Amount, Graph, LeftOut, Node, NodeIx, Refusal, Total, UsageFilter};
use crate::model::{Digraph, Id, Number, Overflow, Unit};

/// A definition's position in its explosion. The root's is 0.
pub type Slot = usize;

pub struct Explosion<'c, 'g> {
    pub usage_filter: &'c UsageFilter<'g>,
    /// In the order in which a breadth-first walk meets them.
    pub members: Vec<Member<'g>>,
    slots: Slots,
    /// Parents before children.
    pub top_down: Vec<Slot>,
    /// The levels in the answer.
    pub depth: u32,
    /// How much of the root is made.
    pub demand: Amount,
    /// The slot of the branch that was asked for, or 0. Those before it are the way there, with one line each.
    pub branch: Slot,
}

/// How much of a structure is opened.
#[derive(Default, Clone, Copy)]
pub struct Extent<'p> {
    /// The ids of the usages that lead from the root to the one branch that is wanted.
    pub path: &'p [Id],
    /// Whether that is the one usage's, and not that of all on its line.
    pub is_one_occurrence: bool,
    /// How many levels below it.
    pub depth: Option<u32>,
}

impl Extent<'_> {
    pub fn levels(depth: Option<u32>) -> Self {
        Self { depth, ..Self::default() }
    }

    /// Of the `lines` at this level, those that are opened.
    fn narrow<'g>(
        &self,
        level: u32,
        lines: Vec<Line<'g>>,
        parent: &Node,
        graph: &Graph,
    ) -> Result<Vec<Line<'g>>, Refusal> {
        let Some(id) = self.path.get(level as usize) else { return Ok(lines) };
        for line in lines {
            if let Some(used) = line.usages.iter().find(|used| used.edge.id == *id) {
                return Ok(vec![if self.is_one_occurrence { Line::new(*used, graph)? } else { line }]);
            }
        }
        let message = format!("`below` names usage {id}, which is no line of {} under these filters.", parent.number);
        Err(Refusal::Invalid { code: "invalid_path", message })
    }
}

pub struct Member<'g> {
    pub ix: NodeIx,
    pub node: &'g Node,
    /// Empty too where the explosion stops short of its children.
    pub lines: Vec<Line<'g>>,
    pub is_leaf: bool,
    /// The longest way down from it.
    pub height: u32,
}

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

impl<'c, 'g> Explosion<'c, 'g> {
    pub fn new(
        usage_filter: &'c UsageFilter<'g>,
        root: NodeIx,
        build: &Number,
        extent: Extent<'_>,
    ) -> Result<Self, Refusal> {
        if !usage_filter.counting.swaps.is_empty() {
            let whole = Self::stopping_at(usage_filter, root, build, Extent::default(), |_| false)?;
            usage_filter.check_swaps(whole.lines().flat_map(|line| line.usages.iter().copied()))?;
        }
        Self::stopping_at(usage_filter, root, build, extent, |_| false)
    }

    /// An explosion that does not open the definitions below the root for which `stop` holds.
    pub fn stopping_at(
        usage_filter: &'c UsageFilter<'g>,
        root: NodeIx,
        build: &Number,
        extent: Extent<'_>,
        stop: impl Fn(&Node) -> bool,
    ) -> Result<Self, Refusal> {
        let (graph, branch) = (usage_filter.graph, extent.path.len());
        let depth = extent.depth.map(|depth| depth.saturating_add(branch as u32));
        let mut slots = Slots::new(graph, root);
        let mut queue = vec![(root, 0)];
        let mut members = Vec::new();
        while let Some(&(ix, level)) = queue.get(members.len()) {
            let node = graph.node(ix);
            let is_closed = depth == Some(level) || (level > 0 && stop(node));
            let lines =
                if is_closed { Vec::new() } else { extent.narrow(level, usage_filter.lines(ix)?, node, graph)? };
            let is_leaf = if is_closed { usage_filter.used(ix, |_| true).is_empty() } else { lines.is_empty() };
            for line in &lines {
                if slots.add(line.child()) {
                    queue.push((line.child(), level + 1));
                }
            }
            members.push(Member { ix, node, lines, is_leaf, height: 0 });
        }
        let demand = Amount::Known(graph.node(root).one().times(build)?);
        let mut explosion = Self { usage_filter, members, slots, top_down: Vec::new(), depth: 0, demand, branch };
        explosion.sort()?;
        explosion.depth = explosion.members[0].height.min(depth.unwrap_or(u32::MAX));
        Ok(explosion)
    }

    fn sort(&mut self) -> Result<(), Refusal> {
        let mut waiting = vec![0u32; self.members.len()];
        self.lines().for_each(|line| waiting[self.slot_of(line)] += 1);
        let mut order = if waiting[0] == 0 { vec![0] } else { Vec::new() };
        let mut next = 0;
        while let Some(&slot) = order.get(next) {
            for child in self.members[slot].lines.iter().map(|line| self.slot_of(line)) {
                waiting[child] -= 1;
                if waiting[child] == 0 {
                    order.push(child);
                }
            }
            next += 1;
        }
        if order.len() < self.members.len() {
            return Err(self.cycle());
        }
        // Apart from the members, so that a million look-ups stay in the processor's cache.
        let mut heights = waiting;
        for &slot in order.iter().rev() {
            heights[slot] =
                self.members[slot].lines.iter().map(|line| heights[self.slot_of(line)] + 1).max().unwrap_or(0);
        }
        self.members.iter_mut().zip(heights).for_each(|(member, height)| member.height = height);
        self.top_down = order;
        Ok(())
    }

    /// No rule forbids a cycle through `definition usage` links, so `follow` can meet one.
    fn cycle(&self) -> Refusal {
        let members = self.members.iter().enumerate();
        let edges: Vec<_> = members
            .flat_map(|(slot, member)| member.lines.iter().map(move |line| (slot, self.slot_of(line))))
            .collect();
        let cycles = Digraph::new(self.members.len(), edges.iter().copied()).walk().cycles;
        Refusal::cycle(cycles[0].1.iter().map(|edge| self.members[edges[*edge].0].node))
    }

    pub fn slot_of(&self, line: &Line<'_>) -> Slot {
        self.slots.get(line.child()).expect("the child of every line is a member")
    }

    pub fn find(&self, ix: NodeIx) -> Option<Slot> {
        self.slots.get(ix)
    }

    pub fn lines(&self) -> impl Iterator<Item = &Line<'g>> {
        self.members.iter().flat_map(|member| &member.lines)
    }

    /// How much of each definition the root needs: quantities multiply down a path and add across paths.
    pub fn totals(&self) -> Result<Totals, Overflow> {
        let mut needed = vec![Total::default(); self.members.len()];
        needed[0] = Total::of(self.demand.clone());
        if self.depth == self.members[0].height {
            for &slot in self.top_down.iter().filter(|slot| self.members[**slot].height > 0) {
                let total = std::mem::take(&mut needed[slot]);
                // Nearly all of a structure is pieces of pieces, which needs no conversion of units.
                let pieces = total.pieces().filter(|_| self.members[slot].node.unit == Unit::EACH);
                for line in &self.members[slot].lines {
                    let sum = &mut needed[self.slot_of(line)];
                    let each = line.quantity.pieces().filter(|_| line.role() != Role::Stock && !line.undecided());
                    if !pieces
                        .zip(each)
                        .and_then(|(pieces, each)| pieces.checked_mul(each))
                        .is_some_and(|more| sum.add_pieces(more))
                    {
                        self.add_share(slot, &total, line, sum)?;
                    }
                }
                needed[slot] = total;
            }
            return Ok(Totals { needed, above_cut: None });
        }

        self.totals_to_depth()
    }

    /// A definition may lie both above and below the cut, so its total is kept apart by level.
    fn totals_to_depth(&self) -> Result<Totals, Overflow> {
        let mut shares: Vec<Vec<ByLevel<Total>>> = vec![Vec::new(); self.members.len()];
        shares[0].push(ByLevel::only(0, Total::of(self.demand.clone())));
        let (mut needed, mut above_cut) = (vec![Total::default(); shares.len()], vec![Total::default(); shares.len()]);
        for &slot in &self.top_down {
            let own = ByLevel::sum(&mut std::mem::take(&mut shares[slot]), &Total::add_all)?;
            for (sum, last) in [(&mut needed[slot], self.depth), (&mut above_cut[slot], self.depth - 1)] {
                for (levels, total) in own.runs(last) {
                    sum.add_all(&total.times(&Number::whole(levels.len() as i64))?)?;
                }
            }
            for line in &self.members[slot].lines {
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

    /// Whether it has no lines only because none of its parts counts. Such an assembly is no part to weigh or to buy.
    pub fn is_emptied(&self, slot: Slot) -> bool {
        self.members[slot].is_leaf && self.usage_filter.is_assembly(self.members[slot].ix)
    }

    /// How many distinct usages in it are undecided.
    pub fn undecided_usages(&self) -> usize {
        self.lines().filter(|line| line.undecided()).map(|line| line.usages.len()).sum()
    }

    /// The usages of its assemblies that the filters take out.
    pub fn left_out(&self) -> Vec<LeftOut<'g>> {
        self.usage_filter.left_out(self.members[self.branch..].iter().map(|member| member.ix), |_| true)
    }
}
