//! What a change order does: which assemblies it revises, which usages it moves, and to which tops it is carried.
//!
//! It works on versions and not on definitions, since a revision copies all views of a version at once.

mod cut_ins;
mod reach;
mod swaps;

use std::collections::{BTreeMap, BTreeSet};

use foldhash::HashMap;

use self::reach::Reach;
use self::swaps::Swaps;
use super::{Revision, Revisions};
use crate::model::{Breach, ChangeOrder, CutIn, Id, Kind, Records, State, rules};

/// The numbers of the changes in which a version was made, and in which it went past draft.
#[derive(Debug, Clone, Copy)]
pub struct Age {
    pub made: i64,
    pub frozen: Option<i64>,
}

/// An order with the part of the database that it is about.
pub struct Situation<'r> {
    pub order_id: Id,
    pub order: &'r ChangeOrder,
    /// The drafts that the order names, and those that they use: all are released.
    pub drafts: &'r [Id],
    /// What the order names, every usage and `definition usage` link above what it replaces, and all versions of the
    /// products of these with their definitions.
    pub records: &'r Records,
    /// Of the versions of the products of its drafts and its roots.
    pub ages: &'r HashMap<Id, Age>,
    /// The change in which the order was made.
    pub made: i64,
}

/// A version that is revised is named by the id of the one that it is made from.
#[derive(Default)]
pub struct Plan {
    /// From a released version to the revision of its copy.
    pub revised: BTreeMap<Id, String>,
    /// The drafts that are released, each with the version whose place it takes as the current one.
    pub released: BTreeMap<Id, Option<Id>>,
    /// From a usage or a `definition usage` link to the definition that it is to lead to.
    pub moves: BTreeMap<(Kind, Id), Id>,
    pub tops: Vec<Top>,
    /// A draft keeps the date or the serial that it has and this does not.
    pub cut_ins: BTreeMap<Id, CutIn>,
    /// The versions that go on using what is replaced or revised.
    pub left: BTreeSet<Id>,
    /// While there is one, the order cannot be carried out.
    pub faults: Vec<Breach>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Top {
    /// None for a product's first release.
    pub from: Option<Id>,
    /// A draft that is released, or a version that is revised.
    pub to: Id,
}

struct Planner<'r> {
    situation: &'r Situation<'r>,
    records: &'r Records,
    revisions: HashMap<Id, Revisions<'r>>,
    plan: Plan,
}

pub fn plan(situation: &Situation<'_>) -> Plan {
    let records = situation.records;
    let mut planner = Planner { situation, records, revisions: Revisions::by_product(records), plan: Plan::default() };
    let swaps = planner.swaps();
    let reach = Reach::new(records, &swaps);
    let candidates = planner.candidate_tops(&swaps, &reach);
    let carried = reach.carry(candidates.iter().map(|top| top.to).chain(planner.plan.released.keys().copied()));
    planner.refuse_missing_views(&swaps, &carried.moves);
    planner.name_revisions(&carried.changed);
    planner.plan.left = reach.left_behind(&swaps, &carried, &planner.plan.released);
    planner.settle_tops(candidates, &carried.used);
    planner.plan.moves = carried.moves.into_iter().filter_map(|(edge, target)| Some((edge, target?))).collect();
    planner.set_cut_ins();
    planner.plan
}

impl<'r> Planner<'r> {
    fn fault(&mut self, detail: String) {
        self.plan
            .faults
            .push(Breach::new(&rules::ORDER_SOUND, Kind::ChangeOrder, self.situation.order_id).because(detail));
    }

    fn name(&self, version_id: Id) -> String {
        self.records.describe(Kind::Version, version_id)
    }

    fn state(&self, version_id: Id) -> State {
        self.records.versions[version_id].state
    }

    fn siblings(&self, version_id: Id) -> &Revisions<'r> {
        &self.revisions[&self.records.versions[version_id].product_id]
    }

    fn is_current_release(&self, version_id: Id) -> bool {
        self.siblings(version_id).newest_released().is_some_and(|current| current.version_id == version_id)
    }

    fn frozen_since(&self, version_id: Id, change: i64) -> bool {
        self.situation.ages.get(&version_id).is_some_and(|age| age.frozen > Some(change))
    }

    /// The order's roots, or else each current released version above the change that no other such lies above.
    fn candidate_tops(&mut self, swaps: &Swaps, reach: &Reach<'_>) -> Vec<Top> {
        let mut versions = BTreeSet::new();
        for root_id in &self.situation.order.root_ids {
            versions.extend(self.root_version(self.records.definitions[*root_id].version_id));
        }
        if self.situation.order.root_ids.is_empty() {
            let current: Vec<Id> = reach.versions().filter(|id| self.is_current_release(*id)).collect();
            let covered = reach.below(&current);
            versions.extend(current.into_iter().filter(|id| !covered.contains(id)));
        }
        let top = |id: Id| {
            let to = swaps.successor_of(id).unwrap_or(id);
            Top { from: self.plan.released.get(&to).copied().unwrap_or(Some(id)), to }
        };
        versions.into_iter().map(top).collect::<BTreeSet<_>>().into_iter().collect()
    }

    /// A root that was superseded while the order was open means its successor, or the change would miss it.
    fn root_version(&mut self, version_id: Id) -> Option<Id> {
        let successor = self.siblings(version_id).superseding(version_id).map(|successor| successor.version_id);
        match (self.state(version_id), successor) {
            (State::Draft, _) if !self.plan.released.contains_key(&version_id) => {
                self.fault(format!("the root {} is a draft that the order does not release", self.name(version_id)));
                None
            }
            (State::Released | State::Obsolete, Some(successor))
                if self.frozen_since(successor, self.situation.made) =>
            {
                Some(successor)
            }
            _ => Some(version_id),
        }
    }

    /// `used` are the versions that something uses once the order is carried out.
    fn settle_tops(&mut self, candidates: Vec<Top>, used: &BTreeSet<Id>) {
        let is_stated = !self.situation.order.root_ids.is_empty();
        for top in candidates {
            if !self.plan.revised.contains_key(&top.to) && !self.plan.released.contains_key(&top.to) {
                if is_stated {
                    self.fault(format!("nothing changes below the root {}", self.name(top.to)));
                }
            } else if is_stated || !used.contains(&top.to) {
                self.plan.tops.push(top);
            }
        }
        let order = self.situation.order;
        if self.plan.tops.is_empty() && !is_stated && order.replacements.is_empty() {
            let unused = self.plan.released.iter().filter(|(id, _)| !used.contains(id));
            self.plan.tops = unused.map(|(&to, &from)| Top { from, to }).collect();
        }
        if order.version_ids.is_empty() && order.replacements.is_empty() {
            self.fault("it has no `version_ids` and no `replacements`".to_owned());
        }
    }

    fn name_revisions(&mut self, changed: &BTreeSet<Id>) {
        let mut by_product: BTreeMap<Id, Vec<Id>> = BTreeMap::new();
        for &id in changed.iter().filter(|id| self.records.versions[**id].state != State::Draft) {
            by_product.entry(self.records.versions[id].product_id).or_default().push(id);
        }
        for version_ids in by_product.into_values() {
            let mut labels: Vec<String> = Vec::new();
            for &id in &version_ids {
                let base = (id, &self.records.versions[id]).into();
                labels.push(self.siblings(id).next_after(base, |label| labels.iter().any(|taken| taken == label)));
                if self.state(id) == State::Obsolete {
                    self.fault(format!(
                        "{} lies between the change and a top, and is obsolete; replace it",
                        self.name(id)
                    ));
                }
            }
            self.refuse_overtaking(&version_ids, &labels);
            self.plan.revised.extend(version_ids.into_iter().zip(labels));
        }
    }

    /// The copy of a superseded version lacks what superseded it, so it must not become its product's current one.
    fn refuse_overtaking(&mut self, version_ids: &[Id], labels: &[String]) {
        let siblings = self.siblings(version_ids[0]).clone();
        let first_free = siblings.iter().map(|each| each.version_id + 1).max().unwrap_or_default();
        let copies = labels.iter().zip(first_free..);
        let copies =
            copies.map(|(label, version_id)| Revision { version_id, label, state: State::Released, cut_in: None });
        let current = Revisions::of(siblings.iter().chain(copies)).current().map(|current| current.version_id);
        for ((&id, label), copy_id) in version_ids.iter().zip(labels).zip(first_free..) {
            if let Some(newer) = siblings.superseding(id).filter(|_| current == Some(copy_id)) {
                self.fault(format!(
                    "{} is used but superseded by {}, and its next revision {label} would supersede that in turn; \
                     add a replacement of it by the newer one",
                    self.name(id),
                    newer.label
                ));
            }
        }
    }
}
