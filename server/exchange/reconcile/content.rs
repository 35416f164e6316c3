//! The content of a definition, reduced to one signature a usage so that a file and the database can be compared.

use std::hash::{Hash, Hasher};

use foldhash::HashMap;

use crate::model::{
    Definition, Effectivity, Id, Kind, Measure, Placement, Quantity, Records, Table, Usage, UsageKind, Version,
};

/// What a record of a file turned out to be.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Counterpart {
    Stored(Id),
    New,
    /// Not decided yet: versions can depend on each other in a ring, though definitions cannot.
    Pending,
}

/// A set of records, indexed downwards.
pub struct Content<'r> {
    pub records: &'r Records,
    versions: HashMap<Id, Vec<Id>>,
    definitions: HashMap<Id, Vec<Id>>,
    usages: HashMap<Id, Vec<Id>>,
    substitutes: HashMap<Id, Vec<Id>>,
    effectivities: HashMap<Id, Vec<Id>>,
    stated: Stated,
}

/// What a file speaks of at all. A CAD system knows no effectivity, and its silence does not contradict any.
#[derive(Clone, Copy)]
pub struct Stated {
    pub effectivities: bool,
    pub conditions: bool,
    placements: bool,
}

impl Stated {
    pub fn by(file: &Records) -> Self {
        Self {
            placements: file.usages.iter().any(|(_, usage)| usage.placement.is_some()),
            effectivities: !file.effectivities.is_empty(),
            conditions: file.usages.iter().any(|(_, usage)| usage.condition.is_some()),
        }
    }
}

fn group<T>(table: &Table<T>, owner: impl Fn(&T) -> Id) -> HashMap<Id, Vec<Id>> {
    let mut groups: HashMap<Id, Vec<Id>> = HashMap::default();
    table.iter().for_each(|(id, record)| groups.entry(owner(record)).or_default().push(id));
    groups
}

fn members<'r, T>(
    groups: &'r HashMap<Id, Vec<Id>>,
    owner: Id,
    table: &'r Table<T>,
) -> impl Iterator<Item = (Id, &'r T)> {
    groups.get(&owner).into_iter().flatten().filter_map(|id| Some((*id, table.get(*id)?)))
}

fn digest(value: impl Hash) -> u128 {
    struct Bytes(smallvec::SmallVec<[u8; 256]>);
    impl Hasher for Bytes {
        fn write(&mut self, bytes: &[u8]) {
            self.0.extend_from_slice(bytes);
        }
        fn finish(&self) -> u64 {
            xxhash_rust::xxh3::xxh3_64(&self.0)
        }
    }
    let mut bytes = Bytes(Default::default());
    value.hash(&mut bytes);
    xxhash_rust::xxh3::xxh3_128(&bytes.0)
}

impl<'r> Content<'r> {
    pub fn new(records: &'r Records, stated: Stated) -> Self {
        Self {
            records,
            versions: group(&records.versions, |version| version.product_id),
            definitions: group(&records.definitions, |definition| definition.version_id),
            usages: group(&records.usages, |usage| usage.parent_id),
            substitutes: group(&records.substitutes, |link| link.base_id),
            effectivities: group(&records.effectivities, |effectivity| effectivity.usage_id),
            stated,
        }
    }

    pub fn versions_of(&self, product_id: Id) -> impl Iterator<Item = (Id, &Version)> {
        members(&self.versions, product_id, &self.records.versions)
    }

    pub fn definitions_of(&self, version_id: Id) -> impl Iterator<Item = (Id, &Definition)> {
        members(&self.definitions, version_id, &self.records.definitions)
    }

    pub fn usages_of(&self, parent_id: Id) -> impl Iterator<Item = (Id, &Usage)> {
        members(&self.usages, parent_id, &self.records.usages)
    }

    pub fn view_of(&self, version_id: Id, view: &str) -> Option<Id> {
        self.definitions_of(version_id).find(|(_, definition)| definition.view == view).map(|(id, _)| id)
    }

    pub fn substitute_count(&self, definition_id: Id) -> usize {
        self.usages_of(definition_id).filter_map(|(id, _)| self.substitutes.get(&id)).map(Vec::len).sum()
    }

    pub fn has_children(&self, definition_id: Id) -> bool {
        self.usages.contains_key(&definition_id)
    }

    /// A signature for each usage of a definition. `target` translates the ids of children and next usages.
    /// With `with_words`, a usage's number, name and description count too.
    pub fn signatures(
        &self,
        parent_id: Id,
        with_words: bool,
        mut target: impl FnMut(Kind, Id) -> Counterpart,
    ) -> HashMap<Id, u128> {
        let one_each = Quantity::Measured(Measure::ONE_EACH);
        let mut plain = HashMap::default();
        // An export gives a substitute no place, lest a CAD system show it.
        let links =
            self.usages_of(parent_id).flat_map(|(id, _)| members(&self.substitutes, id, &self.records.substitutes));
        let unplaced: foldhash::HashSet<Id> = links.map(|(_, link)| link.substitute_id).collect();
        for (id, usage) in self.usages_of(parent_id) {
            // Only for a component does "one each" differ from no quantity.
            let quantity =
                usage.quantity.as_ref().filter(|quantity| usage.kind == UsageKind::Component || **quantity != one_each);
            let placement = usage
                .placement
                .as_deref()
                .filter(|_| self.stated.placements && !unplaced.contains(&id))
                .unwrap_or(&Placement::IDENTITY)
                .coarse();
            let words =
                with_words.then_some((&usage.number, &usage.name, &usage.description, &usage.ranking_rationale));
            let ends =
                (target(Kind::Definition, usage.child_id), usage.next_usage_id.map(|id| target(Kind::Usage, id)));
            plain.insert(
                id,
                digest((usage.kind, ends, quantity, &usage.reference_designator, usage.ranking, words, placement)),
            );
        }

        let own = |id: Id| {
            let links = members(&self.substitutes, id, &self.records.substitutes);
            let mut substitutes: Vec<_> =
                links.map(|(_, link)| (plain.get(&link.substitute_id), link.ranking)).collect();
            substitutes.sort_unstable();
            digest((plain.get(&id), substitutes, self.limits(id)))
        };
        let upper_of = |id: &Id| self.records.usages.get(*id)?.upper_usage_id.filter(|upper| plain.contains_key(upper));
        let mut signatures: HashMap<Id, u128> = HashMap::default();
        for id in plain.keys() {
            let chain = std::iter::successors(Some(*id), upper_of).take_while(|id| !signatures.contains_key(id));
            for id in chain.take(plain.len()).collect::<Vec<_>>().into_iter().rev() {
                let upper = upper_of(&id).and_then(|upper| signatures.get(&upper).copied());
                signatures.insert(id, digest((own(id), upper)));
            }
        }
        signatures
    }

    /// When a usage applies, in words that do not depend on ids.
    fn limits(&self, usage_id: Id) -> Vec<String> {
        self.limits_within(usage_id, self.stated)
    }

    /// Those of its limits on which the file is silent.
    pub fn unstated_limits(&self, usage_id: Id) -> Vec<String> {
        self.limits_within(
            usage_id,
            Stated { effectivities: !self.stated.effectivities, conditions: !self.stated.conditions, ..self.stated },
        )
    }

    fn limits_within(&self, usage_id: Id, wanted: Stated) -> Vec<String> {
        let records = self.records;
        let effectivities =
            members(&self.effectivities, usage_id, &records.effectivities).filter(|_| wanted.effectivities);
        let size = |effectivity: &Effectivity| {
            effectivity.lot.as_ref().and_then(|lot| lot.size.as_ref()).map(|size| format!(" of {size}"))
        };
        let mut limits: Vec<_> =
            effectivities.map(|(_, each)| each.spell_out(records) + &size(each).unwrap_or_default()).collect();
        limits.sort_unstable();
        let condition = wanted.conditions.then(|| records.usages.get(usage_id)?.condition.as_deref()).flatten();
        limits.extend(
            condition
                .map(|condition| format!("if {}", crate::variants::spell(condition, |id| records.feature_number(id)))),
        );
        limits
    }

    /// Such as `2 ea of NUT revision A at R12`.
    pub fn spell_out(&self, usage_id: Id) -> String {
        let Some(usage) = self.records.usages.get(usage_id) else { return String::new() };
        let Some(child) = self.records.definitions.get(usage.child_id) else { return String::new() };
        let quantity = usage.quantity.clone().unwrap_or(Quantity::Measured(Measure::ONE_EACH));
        let location = usage
            .placement
            .as_ref()
            .filter(|_| self.stated.placements)
            .map(|each| format!(" placed at {:?}", each.location));
        let place =
            usage.reference_designator.as_ref().map(|designator| format!(" at {designator}")).unwrap_or_default();
        let links = members(&self.substitutes, usage_id, &self.records.substitutes);
        let standbys = links.filter_map(|(_, link)| {
            Some(format!(
                "substitute {}",
                self.records.part_number(self.records.usages.get(link.substitute_id)?.child_id)
            ))
        });
        let limits: String =
            self.limits(usage_id).into_iter().chain(standbys).map(|limit| format!(" ({limit})")).collect();
        format!(
            "usage '{}', {quantity} of {}{place}{}{limits}",
            usage.number,
            self.records.describe(Kind::Version, child.version_id),
            location.unwrap_or_default()
        )
    }
}
