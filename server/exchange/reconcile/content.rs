//! The content of a definition, reduced to one signature a usage so that a file and the database can be compared.

use std::cell::OnceCell;
use std::hash::{Hash, Hasher};

use foldhash::{HashMap, HashSet};

use super::places::Places;
use super::stated::Stated;
use crate::model::{
    Definition, Effectivity, Id, Kind, Measure, Quantity, Records, Substitute, Table, Usage, UsageKind, Version,
    is_instance_label,
};

/// Up to this many, looking through them is quicker than an index.
const FEW_VERSIONS: usize = 8;

/// What a record of a file turned out to be.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Counterpart {
    Stored(Id),
    /// Any version of this stored product.
    AnyOf(Id),
    New,
    /// Not decided yet: versions can depend on each other in a ring, though definitions cannot.
    Pending,
}

/// The ids of the records that each owner has. Most have one.
type Groups = HashMap<Id, smallvec::SmallVec<[Id; 2]>>;

/// A set of records, indexed downwards.
pub struct Content<'r> {
    pub records: &'r Records,
    versions: Groups,
    /// By product, and by their revision or the one that their file stated.
    by_revision: OnceCell<HashMap<(Id, String), Vec<Id>>>,
    definitions: Groups,
    usages: Groups,
    substitutes: Groups,
    /// The same links, by the usage that stands by.
    standbys: Groups,
    effectivities: Groups,
    stated: Stated,
    /// Definitions that are stated to be empty, if they are.
    pub emptied: HashSet<Id>,
}

fn group<T>(table: &Table<T>, owner: impl Fn(&T) -> Id) -> Groups {
    let mut groups: Groups = HashMap::default();
    table.iter().for_each(|(id, record)| groups.entry(owner(record)).or_default().push(id));
    groups
}

fn members<'g, 'r, T>(
    groups: &'g Groups,
    owner: Id,
    table: &'r Table<T>,
) -> impl Iterator<Item = (Id, &'r T)> + use<'g, 'r, T> {
    groups.get(&owner).into_iter().flatten().filter_map(|id| Some((*id, table.get(*id)?)))
}

pub fn digest(value: impl Hash) -> u128 {
    crate::budget::checkpoint();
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
            by_revision: OnceCell::new(),
            definitions: group(&records.definitions, |definition| definition.version_id),
            usages: group(&records.usages, |usage| usage.parent_id),
            substitutes: group(&records.substitutes, |link| link.base_id),
            standbys: group(&records.substitutes, |link| link.substitute_id),
            effectivities: group(&records.effectivities, |effectivity| effectivity.usage_id),
            stated,
            emptied: HashSet::default(),
        }
    }

    pub fn versions_of(&self, product_id: Id) -> impl Iterator<Item = (Id, &'r Version)> {
        members(&self.versions, product_id, &self.records.versions)
    }

    /// Those that have this revision, or were made from a file that stated it. Oldest first.
    pub fn versions_called(&self, product_id: Id, revision: &str) -> Vec<(Id, &'r Version)> {
        let is_called =
            |version: &Version| version.revision == revision || version.stated_revision.as_deref() == Some(revision);
        if self.versions_of(product_id).nth(FEW_VERSIONS).is_none() {
            return self.versions_of(product_id).filter(|(_, version)| is_called(version)).collect();
        }
        let index = self.by_revision.get_or_init(|| {
            let mut index: HashMap<_, Vec<Id>> = HashMap::default();
            for (id, Version { product_id, revision, stated_revision, .. }) in self.records.versions.iter() {
                let names = stated_revision.iter().filter(|stated| *stated != revision).chain([revision]);
                names.for_each(|name| index.entry((*product_id, name.clone())).or_default().push(id));
            }
            index
        });
        index
            .get(&(product_id, revision.to_owned()))
            .into_iter()
            .flatten()
            .map(|id| (*id, &self.records.versions[*id]))
            .collect()
    }

    pub fn definitions_of(&self, version_id: Id) -> impl Iterator<Item = (Id, &'r Definition)> {
        members(&self.definitions, version_id, &self.records.definitions)
    }

    pub fn usages_of(&self, parent_id: Id) -> impl Iterator<Item = (Id, &'r Usage)> {
        members(&self.usages, parent_id, &self.records.usages)
    }

    pub fn view_of(&self, version_id: Id, view: &str) -> Option<Id> {
        self.definitions_of(version_id).find(|(_, definition)| definition.view == view).map(|(id, _)| id)
    }

    pub fn substitutes_in(&self, parent_id: Id) -> impl Iterator<Item = &'r Substitute> {
        let links =
            self.usages_of(parent_id).flat_map(|(id, _)| members(&self.substitutes, id, &self.records.substitutes));
        links.map(|(_, link)| link)
    }

    pub fn effectivities_of(&self, usage_id: Id) -> impl Iterator<Item = &'r Effectivity> {
        members(&self.effectivities, usage_id, &self.records.effectivities).map(|(_, effectivity)| effectivity)
    }

    pub fn stands_by(&self, usage_id: Id) -> bool {
        self.standbys.contains_key(&usage_id)
    }

    /// Whether it both stands by and has substitutes, as those do that substitute for each other. Of these the oldest counts.
    pub fn counts_by_age(&self, usage_id: Id) -> bool {
        self.stands_by(usage_id) && self.substitutes.contains_key(&usage_id)
    }

    /// The usages for which one stands by.
    pub fn bases_of(&self, usage_id: Id) -> impl Iterator<Item = Id> {
        members(&self.standbys, usage_id, &self.records.substitutes).map(|(_, link)| link.base_id)
    }

    /// Whether a link leads from the younger of two that substitute for each other, and the file could not state it.
    pub fn is_unstated_way_back(&self, link: &Substitute) -> bool {
        !self.stated.ways_back
            && link.substitute_id < link.base_id
            && self.bases_of(link.base_id).any(|base| base == link.substitute_id)
    }

    /// The definitions that stand by for a usage.
    fn standbys_of(&self, usage_id: Id) -> Vec<Id> {
        let links = members(&self.substitutes, usage_id, &self.records.substitutes);
        links.map(|(_, link)| self.records.usages[link.substitute_id].child_id).collect()
    }

    /// All of a usage on which the file is silent and that bears on what is counted.
    pub fn unstated_terms(&self, usage_id: Id) -> (Vec<String>, Vec<Id>, bool) {
        (self.unstated_limits(usage_id), self.standbys_of(usage_id), self.stands_by(usage_id))
    }

    /// Whether nothing limits a usage, and it has no part in a substitution.
    pub fn is_plain(&self, usage_id: Id) -> bool {
        let links = [&self.effectivities, &self.substitutes, &self.standbys];
        self.records.usages[usage_id].condition.is_none() && links.iter().all(|links| !links.contains_key(&usage_id))
    }

    /// Whether it has a designator that is more than the label of an instance.
    pub fn is_position(&self, usage: &Usage) -> bool {
        let named =
            usage.reference_designator.as_ref().and_then(|own| Some((own, self.records.product_of(usage.child_id)?)));
        named.is_some_and(|(designator, child)| !is_instance_label(designator, [&child.number, &child.name]))
    }

    /// Whether a definition has neither children nor a shape, and so can only name a stored one.
    pub fn is_mention(&self, definition_id: Id) -> bool {
        !self.has_children(definition_id)
            && !self.emptied.contains(&definition_id)
            && self.records.definitions[definition_id].geometry.is_none()
    }

    pub fn has_children(&self, definition_id: Id) -> bool {
        self.usages.contains_key(&definition_id)
    }

    /// A signature for each usage of a definition. `target` translates the ids of children and next usages.
    pub fn signatures(
        &self,
        parent_id: Id,
        places: &mut Places,
        mut target: impl FnMut(Kind, Id) -> Counterpart,
    ) -> HashMap<Id, u128> {
        let (one_each, stated) = (Quantity::Measured(Measure::ONE_EACH), self.stated);
        let mut plain = HashMap::default();
        for (id, usage) in self.usages_of(parent_id) {
            // Only for a component does "one each" differ from no quantity.
            let quantity =
                usage.quantity.as_ref().filter(|quantity| usage.kind == UsageKind::Component || **quantity != one_each);
            // An export gives a substitute no place, lest a CAD system show it.
            let is_placed = stated.placements && !(stated.substitutes && self.stands_by(id));
            let place = places.number_of(usage.placement.as_deref().filter(|_| is_placed));
            let ends =
                (target(Kind::Definition, usage.child_id), usage.next_usage_id.map(|id| target(Kind::Usage, id)));
            plain.insert(
                id,
                digest((usage.kind, ends, quantity, stated.position(self.records, usage), usage.ranking, place)),
            );
        }

        let own = |id: Id| {
            let links = members(&self.substitutes, id, &self.records.substitutes)
                .filter(|(_, link)| stated.substitutes && !self.is_unstated_way_back(link));
            let mut substitutes: Vec<_> = links
                .map(|(_, link)| (plain.get(&link.substitute_id), link.ranking.filter(|_| stated.rankings)))
                .collect();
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
        self.limits_within(usage_id, true)
    }

    /// Those of its limits on which the file is silent.
    pub fn unstated_limits(&self, usage_id: Id) -> Vec<String> {
        self.limits_within(usage_id, false)
    }

    fn limits_within(&self, usage_id: Id, are_stated: bool) -> Vec<String> {
        let records = self.records;
        let effectivities = members(&self.effectivities, usage_id, &records.effectivities)
            .filter(|_| self.stated.effectivities == are_stated);
        let size = |effectivity: &Effectivity| {
            effectivity.lot.as_ref().and_then(|lot| lot.size.as_ref()).map(|size| format!(" of {size}"))
        };
        let mut limits: Vec<_> =
            effectivities.map(|(_, each)| each.spell_out(records) + &size(each).unwrap_or_default()).collect();
        limits.sort_unstable();
        let condition = (self.stated.conditions == are_stated)
            .then(|| records.usages.get(usage_id)?.condition.as_deref())
            .flatten();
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
