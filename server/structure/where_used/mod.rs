//! Where a definition is used, and how much of it each assembly above needs.

mod marks;
mod needs;
mod ways;

use foldhash::{HashMap, HashSet};
use smallvec::SmallVec;

pub use self::marks::Marks;
use self::needs::{Need, Needs, Via};
use self::ways::Ways;
use super::line::Line;
use super::per_unit::PerUnit;
use super::slots::Slots;
use super::{Amount, Fetch, LeftOut, NodeIx, Refusal, UsageFilter, Warnings, fetch_ahead};
use crate::model::{Digraph, Id, Overflow};

pub struct Use {
    pub assembly: NodeIx,
    pub marks: Marks,
    /// In one of the assembly.
    pub quantity: Amount,
    /// The fewest steps up from the subject.
    pub level: u32,
    pub is_top: bool,
    /// Which of the subjects it holds. An alternate is of no one version.
    pub holds: SmallVec<[NodeIx; 2]>,
    pub undecided: bool,
}

pub struct WhereUsed<'g> {
    /// Nearest assemblies first.
    pub uses: Vec<Use>,
    /// The usages on the way up that the filters leave out.
    pub left_out: Option<Vec<LeftOut<'g>>>,
    pub warnings: Warnings,
}

/// What may take the place of a product, and is or holds the subject.
#[derive(Clone, Copy)]
enum Alternate {
    Subject,
    /// By its slot.
    Assembly(usize),
}

/// All that is above the subjects, and above what they can stand in for.
struct Above<'c, 'g> {
    usage_filter: &'c UsageFilter<'g>,
    members: Vec<NodeIx>,
    slots: Slots,
    /// By the product that they replace.
    alternates: HashMap<Id, Vec<Alternate>>,
    ways: Ways<'g>,
    bottom_up: Vec<usize>,
}

/// `subjects` are definitions of one product, and at least one. `usage_filter` counts stock.
pub fn where_used<'g>(
    usage_filter: &UsageFilter<'g>,
    subjects: &[NodeIx],
    explain: bool,
) -> Result<WhereUsed<'g>, Refusal> {
    let (graph, above) = (usage_filter.graph, Above::new(usage_filter, subjects)?);
    let needs = above.needs(subjects)?;
    let is_reached = |ix: NodeIx| {
        subjects.contains(&ix)
            || above.alternates.contains_key(&graph.node(ix).product_id)
            || above.slots.get(ix).is_some_and(|slot| !needs[slot].0.is_empty())
    };
    let left_out = explain.then(|| {
        let mut assemblies = above.members.clone();
        assemblies.sort_by_key(|ix| graph.node(*ix).id);
        usage_filter.left_out(assemblies.into_iter(), is_reached)
    });
    let mut warnings = above.warnings(is_reached);

    let mut is_top = vec![true; above.members.len()];
    above.ways.lines().for_each(|(_, line)| is_top[above.slot_of(line.child())] = false);
    let mut uses = Vec::with_capacity(needs.len());
    for ((needs, &assembly), is_top) in needs.into_iter().zip(&above.members).zip(is_top) {
        for (marks, Need { total, level, holds }) in needs.0 {
            warnings.of_unknown(&total);
            let undecided = total.undecided;
            let line = |quantity| Use { assembly, marks, quantity, level, is_top, holds: holds.clone(), undecided };
            uses.extend(total.amounts().into_iter().map(line));
        }
    }
    uses.sort_by_cached_key(|each| (each.level, graph.node(each.assembly).id));
    Ok(WhereUsed { uses, left_out, warnings })
}

impl<'c, 'g> Above<'c, 'g> {
    fn new(usage_filter: &'c UsageFilter<'g>, subjects: &[NodeIx]) -> Result<Self, Refusal> {
        let graph = usage_filter.graph;
        let (members, slots) = (vec![subjects[0]], Slots::new(graph, subjects[0]));
        let mut above = Self {
            usage_filter,
            members,
            slots,
            alternates: HashMap::default(),
            ways: Ways::default(),
            bottom_up: Vec::new(),
        };
        above.climb_from(0, subjects.to_vec());
        for (_, link) in graph.records.alternates.iter() {
            let alternate = match link.alternate_id == graph.node(subjects[0]).product_id {
                true => Some(Alternate::Subject),
                false => graph
                    .current_definition(link.alternate_id)
                    .and_then(|ix| above.slots.get(ix))
                    .map(Alternate::Assembly),
            };
            alternate
                .into_iter()
                .for_each(|alternate| above.alternates.entry(link.base_id).or_default().push(alternate));
        }
        let mut replaced: Vec<NodeIx> =
            above.alternates.keys().flat_map(|id| graph.definitions_of(*id)).copied().collect();
        replaced.sort_by_key(|ix| graph.node(*ix).id);
        above.climb_from(above.members.len(), replaced);

        for (slot, ix) in above.members.iter().enumerate() {
            fetch_ahead(Fetch::Edges, &above.members, slot, |next| Some(graph.node(*next)));
            above.ways.push(usage_filter, *ix, |child| above.slots.get(child).is_some())?;
        }
        let edges: Vec<_> = above.ways.lines().map(|(slot, line)| (slot, above.slot_of(line.child()))).collect();
        let walk = Digraph::new(above.members.len(), edges.iter().copied()).walk();
        match walk.cycles.first() {
            Some((_, cycle)) => Err(Refusal::cycle(cycle.iter().map(|edge| graph.node(above.members[edges[*edge].0])))),
            None => Ok(Self { bottom_up: walk.bottom_up, ..above }),
        }
    }

    /// Adds `starts`, and all that is above them and above the members from the slot `next` on.
    fn climb_from(&mut self, mut next: usize, starts: Vec<NodeIx>) {
        self.members.extend(starts.into_iter().filter(|ix| self.slots.add(*ix)));
        while let Some(&below) = self.members.get(next) {
            fetch_ahead(Fetch::Fields, &self.members, next, |ix| Some(self.usage_filter.graph.node(*ix)));
            self.members.extend(self.usage_filter.users(below).iter().filter(|user| self.slots.add(**user)));
            next += 1;
        }
    }

    fn slot_of(&self, ix: NodeIx) -> usize {
        self.slots.get(ix).expect("only lines to what is above were taken")
    }

    fn alternates_of(&self, ix: NodeIx) -> &[Alternate] {
        if self.alternates.is_empty() {
            return &[];
        }
        self.alternates.get(&self.usage_filter.graph.node(ix).product_id).map_or(&[], Vec::as_slice)
    }

    /// By slot. A path has at most one alternate, so those with one rest on those with none.
    fn needs(&self, subjects: &[NodeIx]) -> Result<Vec<Needs>, Overflow> {
        let (graph, subjects): (_, HashSet<NodeIx>) = (self.usage_filter.graph, subjects.iter().copied().collect());
        let plain = self.work_out(|child, via, amount, needs| match subjects.contains(&child) {
            true => needs.add_direct(via, amount, &[child]),
            false => Ok(()),
        })?;
        if self.alternates.is_empty() {
            return Ok(plain.into_own());
        }
        let swapped = self.work_out(|child, via, amount, needs| {
            // Alternates and substitutes do not chain.
            let alternates = self.alternates_of(child).iter().filter(|_| !via.marks.substitute);
            let via = Via { marks: Marks { alternate: true, ..via.marks }, ..via };
            needs.add_most_of(alternates.map(|alternate| {
                let mut option = Needs::default();
                match *alternate {
                    Alternate::Subject => option.add_direct(via, amount, &[])?,
                    Alternate::Assembly(slot) => {
                        option.add_below(via, plain.for_demand(slot, graph.node(self.members[slot]), amount)?)?
                    }
                }
                Ok(option)
            }))
        })?;
        let mut all = plain.into_own();
        all.iter_mut().enumerate().try_for_each(|(slot, needs)| needs.add_all(swapped.own(slot)))?;
        Ok(all)
    }

    /// Carries upward what `begin` adds for so much of a child.
    fn work_out(
        &self,
        begin: impl Fn(NodeIx, Via, &Amount, &mut Needs) -> Result<(), Overflow>,
    ) -> Result<PerUnit<Needs>, Overflow> {
        let (graph, mut all) = (self.usage_filter.graph, PerUnit::new(self.members.len()));
        for (_, line) in self.ways.lines() {
            all.expect(self.slot_of(line.child()), line, || graph.node(line.child()));
            for alternate in self.alternates_of(line.child()) {
                if let Alternate::Assembly(slot) = *alternate {
                    all.expect(slot, line, || graph.node(self.members[slot]));
                }
            }
        }
        for (position, &slot) in self.bottom_up.iter().enumerate() {
            fetch_ahead(Fetch::Fields, &self.bottom_up, position, |next| Some(graph.node(self.members[*next])));
            let parent = graph.node(self.members[slot]);
            all.work_out(slot, parent, |all: &PerUnit<Needs>, one| {
                let add_line = |line: &Line<'_>, marks, needs: &mut Needs| {
                    let (child, via) = (line.child(), Via { marks, undecided: line.undecided() });
                    let amount = line.needed_for(one, parent, graph)?;
                    begin(child, via, &amount, needs)?;
                    needs.add_below(via, all.for_demand(self.slot_of(child), graph.node(child), &amount)?)
                };
                let alone = |(line, marks): &(Line<'_>, Marks)| {
                    let mut option = Needs::default();
                    add_line(line, *marks, &mut option).map(|()| option)
                };
                let mut needs = Needs::default();
                self.ways
                    .counted(slot)
                    .iter()
                    .try_for_each(|line| add_line(line, Marks::of(line.role()), &mut needs))?;
                self.ways.options(slot).iter().try_for_each(|options| needs.add_most_of(options.iter().map(alone)))?;
                Ok(needs)
            })?;
        }
        Ok(all)
    }

    /// Also of the occurrences that are not followed to a member.
    fn warnings(&self, is_reached: impl Fn(NodeIx) -> bool) -> Warnings {
        let (graph, mut warnings, mut seen) = (self.usage_filter.graph, Warnings::default(), HashSet::default());
        let (mut parents, mut next) = (self.members.clone(), 0);
        while let Some(&parent) = parents.get(next) {
            self.usage_filter.warn_of(parent, &is_reached, &mut warnings);
            parents.extend(
                graph.occurrences_of(parent).iter().filter(|ix| self.slots.get(**ix).is_none() && seen.insert(**ix)),
            );
            next += 1;
        }
        warnings
    }
}
