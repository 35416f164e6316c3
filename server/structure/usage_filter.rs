//! Which usages of a parent count. Every question takes its lines from here.

use std::borrow::Cow;
use std::cell::RefCell;

use foldhash::{HashMap, HashSet};

use super::line::{Line, Role, Used, join_alike};
use super::{Edge, Graph, NodeIx, Refusal, Selection};
use crate::model::{Id, Overflow, Substitute, UsageKind};
use crate::variants::Truth;

#[derive(Debug, Clone, Default)]
pub struct Counting {
    pub promissory: bool,
    pub stock: bool,
    pub follow: bool,
    /// Ids of substitute records.
    pub swaps: Vec<Id>,
}

pub struct UsageFilter<'g> {
    pub graph: &'g Graph,
    pub counting: Counting,
    pub selection: Selection<'g>,
    /// From a base usage to the usage that takes its place.
    swaps: HashMap<Id, Id>,
    /// For a promised child: all that really use it, and whether that is undecided.
    real_users: RefCell<HashMap<NodeIx, HashMap<NodeIx, bool>>>,
}

/// A usage that may take the place of one that counts.
pub struct Standby<'g> {
    pub id: Id,
    pub link: &'g Substitute,
    pub used: Used<'g>,
}

impl<'g> UsageFilter<'g> {
    pub fn new(graph: &'g Graph, counting: Counting, selection: Selection<'g>) -> Result<Self, Refusal> {
        let mut swaps = HashMap::default();
        for id in &counting.swaps {
            let link =
                graph.records.substitutes.get(*id).ok_or_else(|| unswappable(*id, "is not in this structure"))?;
            if swaps.insert(link.base_id, link.substitute_id).is_some_and(|other| other != link.substitute_id) {
                return Err(unswappable(*id, "has the same base as another substitute in `swap`"));
            }
        }
        Ok(Self { graph, counting, selection, swaps, real_users: RefCell::default() })
    }

    pub fn lines(&self, parent: NodeIx) -> Result<Vec<Line<'g>>, Overflow> {
        let mut lines = Vec::new();
        self.push_lines(parent, |_| true, &mut lines).map(|()| lines)
    }

    /// Whether it is plain at a glance that `parent` has no lines.
    #[inline]
    pub fn is_childless(&self, parent: NodeIx) -> bool {
        !self.graph.glance(parent).has_edges && (!self.counting.follow || self.graph.holders_of(parent).is_empty())
    }

    /// The usages of `parent` that count, and whose child is `wanted`.
    pub fn used(&self, parent: NodeIx, wanted: impl Fn(NodeIx) -> bool) -> Vec<Used<'g>> {
        let mut usages = Vec::new();
        self.visit_used(parent, wanted, |used| usages.push(used));
        usages
    }

    #[inline]
    fn visit_used(&self, parent: NodeIx, wanted: impl Fn(NodeIx) -> bool, mut visit: impl FnMut(Used<'g>)) {
        self.visit_assembled(parent, &wanted, |mut used| {
            if used.role != Role::Promissory || self.is_still_promised(parent, &mut used) {
                visit(used);
            }
        });
        if self.counting.stock {
            self.chosen_stock(parent).into_iter().filter(|used| wanted(used.edge.child)).for_each(visit);
        }
    }

    /// Adds to `lines` those of `parent` whose child is `wanted`, in the order of their oldest usages.
    pub fn push_lines(
        &self,
        parent: NodeIx,
        wanted: impl Fn(NodeIx) -> bool,
        lines: &mut Vec<Line<'g>>,
    ) -> Result<(), Overflow> {
        let (first, mut outcome) = (lines.len(), Ok(()));
        // A bit for each of some classes of children. Where none is met twice, there is nothing to join.
        let (mut met, mut may_repeat) = ([0u64; 64], false);
        self.visit_used(parent, wanted, |used| {
            let (word, bit) = (&mut met[used.edge.child as usize / 64 % 64], 1 << (used.edge.child % 64));
            may_repeat |= *word & bit != 0;
            *word |= bit;
            match Line::new(used, self.graph) {
                Ok(line) => lines.push(line),
                Err(overflow) => outcome = Err(overflow),
            }
        });
        if may_repeat { outcome.and_then(|()| join_alike(lines, first)) } else { outcome }
    }

    /// `parent`, and with `follow` the chain of definitions that hold its children.
    pub fn owners(&self, parent: NodeIx) -> smallvec::SmallVec<[NodeIx; 2]> {
        if self.counting.follow { self.with_holders(parent) } else { smallvec::smallvec![parent] }
    }

    pub(super) fn with_holders(&self, parent: NodeIx) -> smallvec::SmallVec<[NodeIx; 2]> {
        let mut owners: smallvec::SmallVec<_> = smallvec::smallvec![parent];
        while let Some(holder) = self.graph.holders_of(owners[owners.len() - 1]).first()
            && !owners.contains(holder)
        {
            owners.push(*holder);
        }
        owners
    }

    /// The nodes that may have a line to `child`, with repeats.
    pub fn users(&self, child: NodeIx) -> Cow<'g, [NodeIx]> {
        let mut users = Cow::Borrowed(&self.graph.node(child).parents[..]);
        if self.counting.follow {
            let users = users.to_mut();
            let mut seen: HashSet<NodeIx> = users.iter().copied().collect();
            let mut next = 0;
            while let Some(holder) = users.get(next) {
                users.extend(self.graph.occurrences_of(*holder).iter().filter(|occurrence| seen.insert(**occurrence)));
                next += 1;
            }
        }
        users
    }

    /// The counted and promised usages of `parent` that pass the filters, after any swap.
    pub fn assembled(&self, parent: NodeIx) -> Vec<Used<'g>> {
        let mut usages = Vec::new();
        self.visit_assembled(parent, |_| true, |used| usages.push(used));
        usages
    }

    #[inline]
    fn visit_assembled(&self, parent: NodeIx, wanted: impl Fn(NodeIx) -> bool, mut visit: impl FnMut(Used<'g>)) {
        crate::budget::checkpoint();
        for owner in self.owners(parent) {
            let standing_by = self.standing_by(owner);
            let has_substitutes = !standing_by.is_empty() || !self.swaps.is_empty();
            for edge in &self.graph.node(owner).edges {
                let used = match has_substitutes {
                    true if standing_by.contains(&edge.id) => None,
                    true if self.swaps.contains_key(&edge.id) => {
                        self.swapped(edge, owner).filter(|used| wanted(used.edge.child))
                    }
                    _ if !wanted(edge.child) => None,
                    _ => self.role_of(edge).and_then(|role| self.applied(edge, owner, role)),
                };
                if let Some(used) = used {
                    visit(used);
                }
            }
        }
    }

    /// What counts for a base that the question swaps.
    fn swapped(&self, edge: &'g Edge, owner: NodeIx) -> Option<Used<'g>> {
        let base = self.applied(edge, owner, self.role_of(edge)?)?;
        // A higher usage names an occurrence that is counted already.
        let swapped = self.in_place_of(&base, self.swaps[&edge.id]).filter(|used| used.edge.kind != UsageKind::Higher);
        Some(swapped.map_or(base, |used| Used { is_swapped_in: true, ..used }))
    }

    /// None for a kind that is no part of an assembly's lines.
    #[inline]
    pub(super) fn role_of(&self, edge: &Edge) -> Option<Role> {
        match edge.kind {
            UsageKind::Promissory if self.counting.promissory => Some(Role::Promissory),
            _ => edge.is_counted().then_some(Role::Component),
        }
    }

    /// Whether it has parts, whatever the filters make of them.
    pub fn is_assembly(&self, parent: NodeIx) -> bool {
        !self.is_childless(parent)
            && self
                .owners(parent)
                .iter()
                .flat_map(|owner| &self.graph.node(*owner).edges)
                .any(|edge| self.role_of(edge).is_some())
    }

    /// The make-from usages of `parent` that pass the filters, best first.
    pub fn stock_options(&self, parent: NodeIx) -> Vec<Used<'g>> {
        let mut options = Vec::new();
        for owner in self.owners(parent).into_iter().filter(|owner| self.graph.glance(*owner).has_other_kinds) {
            let edges = self.graph.node(owner).edges.iter().filter(|edge| edge.kind == UsageKind::MakeFrom);
            options.extend(edges.filter_map(|edge| self.applied(edge, owner, Role::Stock)));
        }
        // Of equal ranking, an occurrence's own go before its holder's, and then the older.
        options.sort_by_key(|used| used.edge.ranking());
        options
    }

    /// The best option; while it is undecided, also those that would be taken without it.
    pub fn chosen_stock(&self, parent: NodeIx) -> Vec<Used<'g>> {
        let mut options = self.stock_options(parent);
        options.truncate(options.iter().position(|used| !used.undecided).map_or(usize::MAX, |sure| sure + 1));
        options.iter_mut().skip(1).for_each(|fallback| fallback.undecided = true);
        options
    }

    /// What may take the place of `base`, best first.
    pub fn standbys(&self, base: &Used<'g>) -> impl Iterator<Item = Standby<'g>> {
        // Substitutes do not chain.
        let links = self.graph.substitutes_for(base.edge.id).filter(|_| !base.is_swapped_in);
        links.filter_map(|(id, link)| Some(Standby { id, link, used: self.in_place_of(base, link.substitute_id)? }))
    }

    /// Refuses a swap that has no effect on the `counted` usages: the answer would look swapped and not be.
    pub fn check_swaps(&self, counted: impl Iterator<Item = Used<'g>>) -> Result<(), Refusal> {
        if self.swaps.is_empty() {
            return Ok(());
        }
        let mut applied = HashSet::default();
        for used in counted.filter(|used| used.is_swapped_in) {
            let standing_by = self.standing_by(used.owner);
            let bases = self
                .swaps
                .iter()
                .filter(|(base, substitute)| **substitute == used.edge.id && !standing_by.contains(base));
            applied.extend(bases.map(|(base, _)| *base));
        }
        let idle =
            |id: &&Id| self.graph.records.substitutes.get(**id).is_none_or(|link| !applied.contains(&link.base_id));
        match self.counting.swaps.iter().find(idle) {
            Some(id) => {
                Err(unswappable(*id, "has a base that this answer does not count, or is itself left out of it"))
            }
            None => Ok(()),
        }
    }

    #[inline]
    pub(super) fn applied(&self, edge: &'g Edge, owner: NodeIx, role: Role) -> Option<Used<'g>> {
        let verdict = self.selection.judge(owner, edge);
        (verdict != Truth::False).then_some(Used {
            edge,
            owner,
            role,
            undecided: verdict == Truth::Undecided,
            is_swapped_in: false,
        })
    }

    fn in_place_of(&self, base: &Used<'g>, usage_id: Id) -> Option<Used<'g>> {
        let used = self.applied(self.graph.node(base.owner).edge(usage_id)?, base.owner, base.role)?;
        Some(Used { undecided: used.undecided || base.undecided, ..used })
    }

    /// A promise counts only until the child is really used below the parent.
    fn is_still_promised(&self, parent: NodeIx, promise: &mut Used<'g>) -> bool {
        let mut known = self.real_users.borrow_mut();
        let users = known.entry(promise.edge.child).or_insert_with(|| self.find_real_users(promise.edge.child));
        promise.undecided |= users.contains_key(&parent);
        users.get(&parent) != Some(&false)
    }

    fn find_real_users(&self, child: NodeIx) -> HashMap<NodeIx, bool> {
        let mut users: HashMap<NodeIx, bool> = HashMap::default();
        let mut stack = vec![(child, false)];
        while let Some((below, undecided_below)) = stack.pop() {
            let mut parents = self.users(below).into_owned();
            parents.dedup();
            for parent in parents {
                let real = self
                    .assembled(parent)
                    .into_iter()
                    .filter(|used| used.role == Role::Component && used.edge.child == below);
                let Some(undecided) = real.map(|used| used.undecided || undecided_below).min() else { continue };
                if users.get(&parent).is_none_or(|was_undecided| *was_undecided && !undecided) {
                    users.insert(parent, undecided);
                    stack.push((parent, undecided));
                }
            }
        }
        users
    }
}

fn unswappable(id: Id, why: &str) -> Refusal {
    Refusal::Invalid { code: "invalid_swap", message: format!("Substitute {id} cannot be swapped in: it {why}.") }
}
