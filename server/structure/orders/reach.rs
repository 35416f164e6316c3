//! The versions above a change, and how far down from the tops and up again the change is carried.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::{HashMap, HashSet};

use super::swaps::Swaps;
use crate::model::{Id, Kind, Records, State, UsageKind};

/// A usage, or the link from an occurrence to the definition that holds its children.
#[derive(Clone, Copy)]
struct Step {
    record: (Kind, Id),
    /// A definition.
    child: Id,
}

pub struct Reach<'r> {
    records: &'r Records,
    swaps: &'r Swaps,
    /// From a version to its steps towards the change.
    steps: BTreeMap<Id, Vec<Step>>,
    /// For a version that takes another's place: it and all below it. There the old one stays, since a kit may well
    /// hold the part that it replaces.
    insides: HashMap<Id, HashSet<Id>>,
}

#[derive(Default)]
pub struct Carried {
    /// The versions whose content changes: drafts in place, the others in a copy.
    pub changed: BTreeSet<Id>,
    /// The steps that get another child than a plain copy of their version would have.
    pub moves: BTreeMap<(Kind, Id), Option<Id>>,
    /// The versions that another uses afterwards.
    pub used: BTreeSet<Id>,
}

impl<'r> Reach<'r> {
    pub fn new(records: &'r Records, swaps: &'r Swaps) -> Self {
        let mut reach = Self { records, swaps, steps: BTreeMap::new(), insides: HashMap::default() };
        let usages = records.usages.iter().filter(|(_, usage)| usage.kind != UsageKind::Higher);
        let usages =
            usages.map(|(id, usage)| (usage.parent_id, Step { record: (Kind::Usage, id), child: usage.child_id }));
        let links = records.definition_relationships.iter().filter(|(_, link)| link.is_definition_usage());
        let links = links.map(|(id, link)| {
            (link.related_id, Step { record: (Kind::DefinitionRelationship, id), child: link.relating_id })
        });
        for (parent, step) in usages.chain(links) {
            reach.steps.entry(records.definitions[parent].version_id).or_default().push(step);
        }
        for (old, new) in swaps.iter() {
            reach.steps.entry(reach.version_of(old)).or_default();
            if let Some(version_id) = new.map(|new| reach.version_of(new)).filter(|id| !reach.insides.contains_key(id))
            {
                reach.insides.insert(version_id, reach.below(&[version_id]).into_iter().chain([version_id]).collect());
            }
        }
        reach
    }

    fn version_of(&self, definition_id: Id) -> Id {
        self.records.definitions[definition_id].version_id
    }

    fn steps_of(&self, version_id: Id) -> &[Step] {
        self.steps.get(&version_id).map_or(&[], Vec::as_slice)
    }

    /// Those above the change, and those that it replaces.
    pub fn versions(&self) -> impl Iterator<Item = Id> {
        self.steps.keys().copied()
    }

    /// The versions that any of `starts` uses, directly or not, as things are stored.
    pub fn below(&self, starts: &[Id]) -> HashSet<Id> {
        let (mut reached, mut stack) = (HashSet::default(), starts.to_vec());
        while let Some(parent) = stack.pop() {
            let children = self.steps_of(parent).iter().map(|step| self.version_of(step.child));
            stack.extend(children.filter(|child| *child != parent && reached.insert(*child)));
        }
        reached
    }

    fn swap(&self, parent: Id, step: &Step) -> Option<Option<Id>> {
        let is_inside = |new: Id| self.insides[&self.version_of(new)].contains(&parent);
        self.swaps.of_definition(step.child).filter(|new| !new.is_some_and(is_inside))
    }

    /// Goes down from `starts` through the structure as it will be, and then up from each step that is swapped.
    pub fn carry(&self, starts: impl Iterator<Item = Id>) -> Carried {
        let mut carried = Carried::default();
        let mut users: HashMap<Id, Vec<(Id, Step, Id)>> = HashMap::default();
        let mut stack: Vec<Id> = starts.collect::<BTreeSet<_>>().into_iter().collect();
        let mut reached: HashSet<Id> = stack.iter().copied().collect();
        while let Some(parent) = stack.pop() {
            for step in self.steps_of(parent) {
                let swapped = self.swap(parent, step);
                if let Some(new) = swapped {
                    carried.moves.insert(step.record, new);
                    carried.changed.insert(parent);
                }
                let child = swapped.flatten().unwrap_or(step.child);
                if self.version_of(child) != parent {
                    users.entry(self.version_of(child)).or_default().push((parent, *step, child));
                    stack.extend(reached.insert(self.version_of(child)).then_some(self.version_of(child)));
                }
            }
        }
        carried.used = users.keys().copied().collect();

        // A draft changes in place, so those that use it need not.
        let is_draft = |id: Id| self.records.versions[id].state == State::Draft;
        let mut stack: Vec<Id> = carried.changed.iter().copied().filter(|id| !is_draft(*id)).collect();
        while let Some(revised) = stack.pop() {
            for (parent, step, child) in users.remove(&revised).unwrap_or_default() {
                if is_draft(parent) {
                    carried.moves.insert(step.record, Some(child));
                }
                stack.extend((carried.changed.insert(parent) && !is_draft(parent)).then_some(parent));
            }
        }
        carried
    }

    /// The versions that directly use something that is replaced or revised, and are not succeeded themselves.
    pub fn left_behind(&self, swaps: &Swaps, carried: &Carried, released: &BTreeMap<Id, Option<Id>>) -> BTreeSet<Id> {
        let is_revised = |id: Id| carried.changed.contains(&id) && !released.contains_key(&id);
        let is_outdated = |parent: Id, step: &Step| {
            let version_id = self.version_of(step.child);
            version_id != parent && (swaps.of_definition(step.child).is_some() || is_revised(version_id))
        };
        let stays = |id: &Id| !carried.changed.contains(id) && swaps.successor_of(*id).is_none();
        self.versions()
            .filter(stays)
            .filter(|id| self.steps_of(*id).iter().any(|step| is_outdated(*id, step)))
            .collect()
    }
}
