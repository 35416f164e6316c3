//! The one explosion: each definition below a root once, with its lines, in topological order.

use std::ops::Range;

use super::line::Line;
use super::slots::Slots;
use super::{Amount, Fetch, Graph, LeftOut, Node, NodeIx, Refusal, UsageFilter, fetch_ahead};
use crate::model::{Digraph, Id, Number};

/// A definition's position in its explosion. The root's is 0.
pub type Slot = usize;

pub struct Explosion<'c, 'g> {
    pub usage_filter: &'c UsageFilter<'g>,
    /// In the order in which a breadth-first walk meets them.
    pub members: Vec<Member<'g>>,
    slots: Slots,
    /// Those of each member stand together.
    lines: Vec<Line<'g>>,
    /// One for each line.
    hops: Vec<Hop>,
    undecided_usages: usize,
    /// The members that have lines, parents before children.
    pub top_down: Vec<Slot>,
    /// The levels in the answer.
    pub depth: u32,
    /// How much of the root is made.
    pub demand: Amount,
    /// The slot of the branch that was asked for, or 0. Those before it are the way there, with one line each.
    pub branch: Slot,
}

/// What most passes need of a line, in a quarter of its size.
#[derive(Clone, Copy)]
pub struct Hop {
    child: u32,
    /// 0 where only the line can tell, like the next.
    pieces: u16,
    usages: u16,
}

impl Hop {
    pub fn child(self) -> Slot {
        self.child as Slot
    }

    /// [`Line::pieces`], for most lines that have those and are decided.
    pub fn pieces(self) -> Option<i64> {
        (self.pieces > 0).then_some(self.pieces.into())
    }

    pub fn usage_count(self, line: &Line<'_>) -> usize {
        if self.usages > 0 { self.usages.into() } else { line.usages().len() }
    }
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

    /// Leaves of the lines from `first` on, which are those of `parent` at this level, the ones that are opened.
    fn narrow(
        &self,
        level: u32,
        lines: &mut Vec<Line<'_>>,
        first: usize,
        parent: &Node,
        graph: &Graph,
    ) -> Result<(), Refusal> {
        let Some(id) = self.path.get(level as usize) else { return Ok(()) };
        for line in lines.split_off(first) {
            if let Some(used) = line.usages().iter().find(|used| used.edge.id == *id) {
                lines.push(if self.is_one_occurrence { Line::new(*used, graph)? } else { line });
                return Ok(());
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
    lines: Range<u32>,
    pub is_leaf: bool,
    /// The longest way down from it.
    pub height: u32,
}

impl<'g> Member<'g> {
    fn new(graph: &'g Graph, ix: NodeIx) -> Self {
        Self { ix, node: graph.node(ix), lines: 0..0, is_leaf: true, height: 0 }
    }

    pub fn has_lines(&self) -> bool {
        !self.lines.is_empty()
    }

    fn line_range(&self) -> Range<usize> {
        self.lines.start as usize..self.lines.end as usize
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
            usage_filter.check_swaps(whole.lines().flat_map(|line| line.usages().iter().copied()))?;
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
        let mut explosion = Self {
            usage_filter,
            members: vec![Member::new(graph, root)],
            slots: Slots::new(graph, root),
            lines: Vec::new(),
            hops: Vec::new(),
            top_down: Vec::new(),
            depth: 0,
            demand: Amount::Known(graph.node(root).one().times(build)?),
            branch,
            undecided_usages: 0,
        };
        let (mut slot, mut level, mut level_end) = (0, 0, 1);
        while let Some(&Member { ix, node, .. }) = explosion.members.get(slot) {
            if slot == level_end {
                (level, level_end) = (level + 1, explosion.members.len());
            }
            fetch_ahead(Fetch::Edges, &explosion.members, slot, |next| {
                graph.glance(next.ix).has_edges.then_some(next.node)
            });
            let first = explosion.lines.len();
            if usage_filter.is_childless(ix) {
                extent.narrow(level, &mut explosion.lines, first, node, graph)?;
            } else if depth == Some(level) || (level > 0 && stop(node)) {
                explosion.members[slot].is_leaf = usage_filter.used(ix, |_| true).is_empty();
            } else {
                usage_filter.push_lines(ix, |_| true, &mut explosion.lines)?;
                extent.narrow(level, &mut explosion.lines, first, node, graph)?;
                explosion.take_lines(slot, first);
            }
            slot += 1;
        }
        explosion.sort()?;
        explosion.depth = explosion.members[0].height.min(depth.unwrap_or(u32::MAX));
        Ok(explosion)
    }

    /// The lines from `first` on are those of `parent`. Their children become members.
    fn take_lines(&mut self, parent: Slot, first: usize) {
        let Self { members, slots, lines, hops, usage_filter, .. } = self;
        (members[parent].lines, members[parent].is_leaf) = (first as u32..lines.len() as u32, first == lines.len());
        for line in &lines[first..] {
            let slot = slots.get(line.child()).unwrap_or_else(|| {
                members.push(Member::new(usage_filter.graph, line.child()));
                slots.push(line.child())
            });
            let pieces = line.pieces().filter(|_| !line.undecided()).and_then(|pieces| pieces.try_into().ok());
            hops.push(Hop {
                child: slot as u32,
                pieces: pieces.unwrap_or(0),
                usages: line.usages().len().try_into().unwrap_or(0),
            });
            self.undecided_usages += if line.undecided() { line.usages().len() } else { 0 };
        }
    }

    fn sort(&mut self) -> Result<(), Refusal> {
        // Only the members with lines have an order to find. This list is small enough for the processor's cache.
        let has_lines: Vec<bool> = self.members.iter().map(Member::has_lines).collect();
        let opened_below = |slot| self.children_of(slot).filter(|child| has_lines[*child]);
        let mut waiting = vec![0u32; self.members.len()];
        self.hops.iter().filter(|hop| has_lines[hop.child()]).for_each(|hop| waiting[hop.child()] += 1);
        let (mut order, mut arcs) = (Vec::from_iter((has_lines[0] && waiting[0] == 0).then_some(0)), Vec::new());
        let mut next = 0;
        while let Some(&slot) = order.get(next) {
            for child in opened_below(slot) {
                arcs.push((slot as u32, child as u32));
                waiting[child] -= 1;
                order.extend((waiting[child] == 0).then_some(child));
            }
            next += 1;
        }
        if order.len() < has_lines.iter().filter(|has| **has).count() {
            return Err(self.cycle());
        }
        order.iter().for_each(|slot| self.members[*slot].height = 1);
        for (parent, child) in arcs.into_iter().rev() {
            let through_child = self.members[child as usize].height + 1;
            let height = &mut self.members[parent as usize].height;
            *height = through_child.max(*height);
        }
        self.top_down = order;
        Ok(())
    }

    /// No rule forbids a cycle through `definition usage` links, so `follow` can meet one.
    fn cycle(&self) -> Refusal {
        let edges: Vec<_> =
            (0..self.members.len()).flat_map(|slot| self.children_of(slot).map(move |child| (slot, child))).collect();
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
        self.lines.iter()
    }

    pub fn lines_of(&self, slot: Slot) -> &[Line<'g>] {
        &self.lines[self.members[slot].line_range()]
    }

    fn children_of(&self, slot: Slot) -> impl Iterator<Item = Slot> {
        self.hops[self.members[slot].line_range()].iter().map(|hop| hop.child())
    }

    pub fn steps_from(&self, slot: Slot) -> impl Iterator<Item = (&Line<'g>, Hop)> + Clone {
        self.lines_of(slot).iter().zip(self.hops[self.members[slot].line_range()].iter().copied())
    }

    /// With the members that have no lines.
    pub fn all_top_down(&self) -> impl Iterator<Item = Slot> {
        self.top_down.iter().copied().chain((0..self.members.len()).filter(|slot| !self.members[*slot].has_lines()))
    }

    /// Whether it has no lines only because none of its parts counts. Such an assembly is no part to weigh or to buy.
    pub fn is_emptied(&self, slot: Slot) -> bool {
        self.members[slot].is_leaf && self.usage_filter.is_assembly(self.members[slot].ix)
    }

    /// How many distinct usages in it are undecided.
    pub fn undecided_usages(&self) -> usize {
        self.undecided_usages
    }

    /// The usages of its assemblies that the filters take out.
    pub fn left_out(&self) -> Vec<LeftOut<'g>> {
        self.usage_filter.left_out(self.members[self.branch..].iter().map(|member| member.ix), |_| true)
    }
}
