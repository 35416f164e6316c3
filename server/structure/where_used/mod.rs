//! Where a definition is used, and how much of it each assembly above needs.

use std::collections::BTreeMap;

use foldhash::HashSet;
use serde::Serialize;
use smallvec::SmallVec;
use utoipa::ToSchema;

use super::line::{Line, Role, scale};
use super::slots::Slots;
use super::{Amount, LeftOut, NodeIx, Refusal, Total, UsageFilter};
use crate::model::{Digraph, Overflow};

fn is_false(flag: &bool) -> bool {
    !flag
}

/// How a use differs from a plain one. Uses that differ are never added together.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, ToSchema)]
pub struct Marks {
    /// It, or an assembly between, stands by as a substitute.
    #[serde(skip_serializing_if = "is_false")]
    #[schema(required = false)]
    pub substitute: bool,
    /// It is an alternate for a product that is used.
    #[serde(skip_serializing_if = "is_false")]
    #[schema(required = false)]
    pub alternate: bool,
    /// It is, or is in, the stock from which something is made.
    #[serde(skip_serializing_if = "is_false")]
    #[schema(required = false)]
    pub stock: bool,
    /// That stock is not the best-ranked option.
    #[serde(skip_serializing_if = "is_false")]
    #[schema(required = false)]
    pub second_choice: bool,
    /// It is only promised.
    #[serde(skip_serializing_if = "is_false")]
    #[schema(required = false)]
    pub promissory: bool,
}

impl Marks {
    pub fn of(role: Role) -> Self {
        Self { stock: role == Role::Stock, promissory: role == Role::Promissory, ..Self::default() }
    }

    fn and(self, other: Self) -> Self {
        Self {
            substitute: self.substitute || other.substitute,
            alternate: self.alternate || other.alternate,
            stock: self.stock || other.stock,
            second_choice: self.second_choice || other.second_choice,
            promissory: self.promissory || other.promissory,
        }
    }

    pub fn words(self) -> impl Iterator<Item = &'static str> {
        let flags = [self.substitute, self.alternate, self.stock, self.second_choice, self.promissory];
        let words = ["substitute", "alternate", "stock", "second_choice", "promissory"];
        words.into_iter().zip(flags).filter_map(|(word, is_set)| is_set.then_some(word))
    }
}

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

#[derive(Default, Clone)]
struct Need {
    total: Total,
    level: Option<u32>,
    /// In order.
    holds: SmallVec<[NodeIx; 2]>,
}

/// In the order of their marks.
type Needs = SmallVec<[(Marks, Need); 1]>;

/// `subjects` are definitions of one product, and at least one. Nearest assemblies first; and the usages on the way up that the filters leave out.
pub fn where_used<'g>(
    usage_filter: &UsageFilter<'g>,
    subjects: &[NodeIx],
    explain: bool,
) -> Result<(Vec<Use>, Option<Vec<LeftOut<'g>>>), Refusal> {
    let graph = usage_filter.graph;
    let (subject, seeds) = (subjects[0], seeds(usage_filter, subjects));
    let (mut above, mut slots) = (vec![subject], Slots::new(graph, subject));
    above.extend(seeds.keys().filter(|seed| slots.add(**seed)));
    let mut next = 0;
    while let Some(&below) = above.get(next) {
        above.extend(usage_filter.users(below).into_iter().filter(|user| slots.add(*user)));
        next += 1;
    }

    let lines = above.iter().map(|ix| marked_lines(usage_filter, *ix, &slots)).collect::<Result<Vec<_>, _>>()?;
    let slot_of = |line: &Line<'_>| slots.get(line.child()).expect("only lines to what is above were taken");
    let edges: Vec<_> = lines
        .iter()
        .enumerate()
        .flat_map(|(slot, lines)| lines.iter().map(move |(line, _)| (slot, slot_of(line))))
        .collect();
    let walk = Digraph::new(above.len(), edges.iter().copied()).walk();
    if let Some((_, cycle)) = walk.cycles.first() {
        return Err(Refusal::cycle(cycle.iter().map(|edge| graph.node(above[edges[*edge].0]))));
    }

    let mut needs = vec![Needs::new(); above.len()];
    let mut is_top = vec![true; above.len()];
    for slot in walk.bottom_up {
        let parent = graph.node(above[slot]);
        let mut own = Needs::new();
        for (line, line_marks) in &lines[slot] {
            let child = slot_of(line);
            is_top[child] = false;
            let in_one = line.needed_for(&Amount::Known(parent.one()), parent, graph)?;
            let mut add = |marks: Marks, amount, undecided, level: u32, holds: &[NodeIx]| {
                let marks = marks.and(*line_marks);
                let position = own.partition_point(|(other, _)| *other < marks);
                if own.get(position).is_none_or(|(other, _)| *other != marks) {
                    own.insert(position, (marks, Need::default()));
                }
                let need = &mut own[position].1;
                need.level = Some(need.level.map_or(level, |nearest| nearest.min(level)));
                for held in holds {
                    if let Err(place) = need.holds.binary_search(held) {
                        need.holds.insert(place, *held);
                    }
                }
                need.total.undecided |= undecided || line.undecided();
                need.total.add(amount)
            };
            // Alternates and substitutes do not chain.
            if let Some(marks) = seeds.get(&line.child()).filter(|marks| !(marks.alternate && line_marks.substitute)) {
                add(*marks, in_one.clone(), false, 1, (!marks.alternate).then_some(line.child()).as_slice())?;
            }
            for (marks, need) in &needs[child] {
                for part in need.total.parts() {
                    let amount = scale(part, &in_one, graph.node(line.child()))?;
                    add(*marks, amount, need.total.undecided, need.level.unwrap_or(0) + 1, &need.holds)?;
                }
            }
        }
        needs[slot] = own;
    }

    let is_reached = |ix: NodeIx| subjects.contains(&ix) || slots.get(ix).is_some_and(|slot| !needs[slot].is_empty());
    let left_out = explain.then(|| {
        let mut assemblies = above.clone();
        assemblies.sort_by_key(|ix| graph.node(*ix).id);
        usage_filter.left_out(assemblies.into_iter(), is_reached)
    });
    let mut uses = Vec::new();
    for ((needs, assembly), is_top) in needs.into_iter().zip(above).zip(is_top) {
        for (marks, Need { total, level, holds }) in needs {
            let (level, undecided) = (level.unwrap_or(0), total.undecided);
            uses.extend(total.amounts().into_iter().map(|quantity| Use {
                assembly,
                marks,
                quantity,
                level,
                is_top,
                holds: holds.clone(),
                undecided,
            }));
        }
    }
    uses.sort_by_cached_key(|each| (each.level, graph.node(each.assembly).id));
    Ok((uses, left_out))
}

/// The subjects, and every definition of a product for which theirs is an alternate.
fn seeds(usage_filter: &UsageFilter<'_>, subjects: &[NodeIx]) -> BTreeMap<NodeIx, Marks> {
    let graph = usage_filter.graph;
    let product_id = graph.node(subjects[0]).product_id;
    let links = graph.records.alternates.iter().filter(|(_, link)| link.alternate_id == product_id);
    let replaced = links.flat_map(|(_, link)| graph.definitions_of(link.base_id));
    let as_alternate = replaced.map(|ix| (*ix, Marks { alternate: true, ..Marks::default() }));
    subjects.iter().map(|ix| (*ix, Marks::default())).chain(as_alternate).collect()
}

/// Every way in which `parent` uses a definition among `wanted`: counted, standing by, or as stock.
fn marked_lines<'g>(
    usage_filter: &UsageFilter<'g>,
    parent: NodeIx,
    wanted: &Slots,
) -> Result<Vec<(Line<'g>, Marks)>, Overflow> {
    let counted = usage_filter.lines_to(parent, |child| wanted.get(child).is_some())?.into_iter();
    let mut lines: Vec<_> =
        counted.filter(|line| line.role() != Role::Stock).map(|line| (Marks::of(line.role()), line)).collect();
    // Of several options with one child only the best is shown: no build takes two of them.
    let mut add_best = |options: &mut dyn Iterator<Item = (super::Used<'g>, Marks)>| {
        let mut seen = HashSet::default();
        for (used, marks) in
            options.filter(|(used, _)| wanted.get(used.edge.child).is_some() && seen.insert(used.edge.child))
        {
            lines.push((marks.and(Marks::of(used.role)), Line::new(used, usage_filter.graph)?));
        }
        Ok(())
    };
    if !usage_filter.graph.records.substitutes.is_empty() {
        let marks = Marks { substitute: true, ..Marks::default() };
        for base in usage_filter.assembled(parent) {
            add_best(&mut usage_filter.standbys(&base).map(|standby| (standby.used, marks)))?;
        }
    }
    let options = usage_filter.stock_options(parent).into_iter().enumerate();
    add_best(&mut options.map(|(rank, used)| (used, Marks { second_choice: rank > 0, ..Marks::default() })))?;
    Ok(lines.into_iter().map(|(marks, line)| (line, marks)).collect())
}
