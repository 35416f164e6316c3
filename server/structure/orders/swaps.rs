//! What an order puts in place of what, and the drafts that it releases.

use std::collections::BTreeMap;

use foldhash::HashMap;

use super::Planner;
use crate::model::{Id, Kind, Replacement, State};

#[derive(Default)]
pub struct Swaps {
    /// From a definition to the one that takes its place. None where a draft lacks its view.
    definitions: HashMap<Id, Option<Id>>,
    /// From a released or obsolete version to the draft that takes its place.
    versions: HashMap<Id, Id>,
}

impl Swaps {
    pub fn of_definition(&self, id: Id) -> Option<Option<Id>> {
        self.definitions.get(&id).copied()
    }

    pub fn successor_of(&self, version_id: Id) -> Option<Id> {
        self.versions.get(&version_id).copied()
    }

    /// Each definition that goes, with the one that comes.
    pub fn iter(&self) -> impl Iterator<Item = (Id, Option<Id>)> {
        self.definitions.iter().map(|(old, new)| (*old, *new))
    }
}

impl Planner<'_> {
    pub(super) fn swaps(&mut self) -> Swaps {
        let (order, mut swaps) = (self.situation.order, Swaps::default());
        self.situation.drafts.iter().for_each(|draft| self.release(*draft));
        for &draft in &order.version_ids {
            if self.state(draft) == State::Draft {
                let frozen = self.siblings(draft).iter().filter(|each| each.state != State::Draft);
                swaps.versions.extend(frozen.map(|old| (old.version_id, draft)));
            } else {
                self.fault(format!("{} is {}, and no draft", self.name(draft), self.state(draft).name()));
            }
        }
        let views: HashMap<_, Id> =
            self.records.definitions.iter().map(|(id, each)| ((each.version_id, &each.view), id)).collect();
        for (id, definition) in self.records.definitions.iter() {
            if let Some(draft) = swaps.successor_of(definition.version_id) {
                swaps.definitions.insert(id, views.get(&(draft, &definition.view)).copied());
            }
        }
        order.replacements.iter().for_each(|replacement| self.add_replacement(*replacement, &mut swaps));
        for Replacement { to_id, .. } in
            order.replacements.iter().filter(|each| swaps.definitions.contains_key(&each.to_id))
        {
            self.fault(format!("{} both replaces and is replaced", self.records.describe(Kind::Definition, *to_id)));
        }
        self.refuse_rival_drafts();
        swaps
    }

    fn add_replacement(&mut self, Replacement { from_id, to_id }: Replacement, swaps: &mut Swaps) {
        if swaps.definitions.insert(from_id, Some(to_id)).flatten().is_some_and(|other| other != to_id) {
            self.fault(format!("{} is replaced in two ways", self.records.describe(Kind::Definition, from_id)));
        }
        let version_id = self.records.definitions[to_id].version_id;
        if self.state(version_id) == State::Obsolete {
            self.fault(format!("{} is obsolete, and can replace nothing", self.name(version_id)));
        }
    }

    /// A draft that was made before its product's last change lacks that change, and would take it back.
    fn release(&mut self, draft: Id) {
        let siblings = self.siblings(draft).clone();
        let current = siblings.newest_released();
        self.plan.released.insert(draft, current.map(|current| current.version_id));
        let Some((current, age)) = current.zip(self.situation.ages.get(&draft)) else { return };
        let had_a_base =
            siblings.iter().any(|each| each.state != State::Draft && !self.frozen_since(each.version_id, age.made));
        if siblings.superseding(draft).is_some() || (had_a_base && self.frozen_since(current.version_id, age.made)) {
            self.fault(format!(
                "the draft {} does not follow from revision {}, which is released, and would undo its changes; revise that one",
                self.name(draft),
                current.label
            ));
        }
    }

    fn refuse_rival_drafts(&mut self) {
        let mut by_product = BTreeMap::new();
        for &draft in &self.situation.order.version_ids {
            if let Some(other) = by_product.insert(self.records.versions[draft].product_id, draft) {
                self.fault(format!("{} and {} would take one place", self.name(other), self.name(draft)));
            }
        }
    }

    /// Also refuses a replacement that moves nothing: it is not what its author meant.
    pub(super) fn refuse_missing_views(&mut self, swaps: &Swaps, moves: &BTreeMap<(Kind, Id), Option<Id>>) {
        let records = self.records;
        let old_end = |(kind, id): (Kind, Id)| match kind {
            Kind::Usage => records.usages[id].child_id,
            _ => records.definition_relationships[id].relating_id,
        };
        let moved: BTreeMap<Id, Option<Id>> = moves.iter().map(|(edge, target)| (old_end(*edge), *target)).collect();
        for (old, _) in moved.iter().filter(|(_, target)| target.is_none()) {
            let draft =
                swaps.successor_of(records.definitions[*old].version_id).map(|id| self.name(id)).unwrap_or_default();
            self.fault(format!("{} is in use, and {draft} has no such view", records.describe(Kind::Definition, *old)));
        }
        for idle in self.situation.order.replacements.iter().filter(|each| !moved.contains_key(&each.from_id)) {
            let old = records.describe(Kind::Definition, idle.from_id);
            self.fault(format!("{old} is used below none of the order's released tops, so nothing would replace it"));
        }
    }
}
