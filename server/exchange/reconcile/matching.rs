//! Finds the stored version that each version of a file is, children before parents.

use std::collections::BTreeSet;

use foldhash::{HashMap, HashSet};

use super::comparison::Comparison;
use super::content::{Content, Counterpart};
use super::naming::stored_products;
use super::stated::Stated;
use super::{OnConflict, Terms};
use crate::exchange::StandIns;
use crate::model::{Definition, Digraph, Id, Kind, Records, State, Version};
use crate::structure::Revisions;

/// A definition of the file that is not as it is stored.
pub struct Difference {
    pub id: Id,
    /// None if a frozen version lacks its view.
    pub stored_id: Option<Id>,
    pub comparison: Comparison,
}

pub struct Matching<'r> {
    pub file: Content<'r>,
    pub stored: Content<'r>,
    pub stated: Stated,
    pub policy: OnConflict,
    pub terms: &'r Terms,
    pub products: HashMap<Id, Id>,
    pub versions: HashMap<Id, Counterpart>,
    pub definitions: HashMap<Id, Counterpart>,
    pub usages: HashMap<Id, Counterpart>,
    /// For a version that agrees with no stored one: the one that it means, and how each definition differs.
    pub differing: HashMap<Id, (Id, Vec<Difference>)>,
    /// Stored versions that seemed to fit a version of the file until the whole ring was known.
    ruled_out: HashSet<(Id, Id)>,
    /// The stored products of which any version will do as a child.
    pub unpinned: HashSet<Id>,
    /// The stored usages that `replace` takes out.
    pub replaced: HashSet<Id>,
}

impl<'r> Matching<'r> {
    pub fn new(file: &'r Records, stored: &'r Records, terms: &'r Terms, stated: Stated) -> Self {
        let mut matching = Self::undecided(file, stored, terms, stated);
        if terms.is_repeat && terms.policy != OnConflict::Replace {
            matching.unpin_mentions();
        }
        let order = bottom_up(file);
        while !matching.try_all(&order) {}
        matching
    }

    /// From each definition of the file to the stored one that it is held against first.
    pub fn first_candidates(
        file: &'r Records,
        stored: &'r Records,
        terms: &'r Terms,
        stated: Stated,
    ) -> HashMap<Id, Id> {
        let matching = Self::undecided(file, stored, terms, stated);
        let first = |(id, definition): (Id, &Definition)| {
            Some((id, matching.stored.view_of(matching.base_of(definition.version_id)?, &definition.view)?))
        };
        file.definitions.iter().filter_map(first).collect()
    }

    fn undecided(file: &'r Records, stored: &'r Records, terms: &'r Terms, stated: Stated) -> Self {
        let mut matching = Self {
            file: Content::new(file, stated),
            stored: Content::new(stored, stated),
            stated,
            policy: terms.policy,
            terms,
            products: stored_products(file, stored),
            versions: HashMap::default(),
            definitions: HashMap::default(),
            usages: HashMap::default(),
            differing: HashMap::default(),
            ruled_out: HashSet::default(),
            unpinned: HashSet::default(),
            replaced: HashSet::default(),
        };
        matching.file.emptied.clone_from(&terms.clues.emptied);
        for (id, stored_id) in &terms.links {
            let product =
                |records: &Records, id| Some(records.versions.get(records.definitions.get(id)?.version_id)?.product_id);
            matching.products.extend(product(file, *id).zip(product(stored, *stored_id)));
        }
        matching
    }

    /// Whether a definition of the file is this stored one, in a version that differs in nothing.
    pub fn is_as_stored(&self, id: Id, stored_id: Id) -> bool {
        let (version_id, stored_version_id) =
            (self.file.records.definitions[id].version_id, self.stored.records.definitions[stored_id].version_id);
        self.definitions.get(&id) == Some(&Counterpart::Stored(stored_id))
            && self.versions.get(&version_id) == Some(&Counterpart::Stored(stored_version_id))
            && !self.differing.contains_key(&version_id)
    }

    /// The products, versions, definitions and usages of the file that are stored ones.
    pub fn stand_ins(&self) -> StandIns {
        let mut stand_ins = StandIns::default();
        self.products.iter().for_each(|(id, stored_id)| stand_ins.insert(Kind::Product, *id, *stored_id));
        for (kind, counterparts) in
            [(Kind::Version, &self.versions), (Kind::Definition, &self.definitions), (Kind::Usage, &self.usages)]
        {
            for (id, counterpart) in counterparts {
                if let Counterpart::Stored(stored_id) = counterpart {
                    stand_ins.insert(kind, *id, *stored_id);
                }
            }
        }
        stand_ins
    }

    /// Whether every assumption held. If not, one more candidate is ruled out, so the tries come to an end.
    fn try_all(&mut self, order: &[(Id, Vec<Id>)]) -> bool {
        for map in [&mut self.versions, &mut self.definitions, &mut self.usages] {
            map.clear();
        }
        self.differing.clear();
        self.replaced.clear();
        let provisional: Vec<_> =
            order.iter().filter(|(version, definitions)| self.settle(*version, definitions)).collect();
        for (version_id, definitions) in provisional {
            let Counterpart::Stored(candidate) = self.versions[version_id] else { continue };
            let differing = self.assume(*version_id, Counterpart::Stored(candidate), definitions).1;
            if let Some((_, known)) = self.differing.get_mut(version_id) {
                *known = differing;
            } else if !differing.is_empty() {
                self.ruled_out.insert((*version_id, candidate));
                return false;
            }
        }
        true
    }

    /// Decides one version. Gives whether the decision is provisional.
    fn settle(&mut self, version_id: Id, definitions: &[Id]) -> bool {
        if let Some(linked) =
            definitions.iter().find_map(|id| self.stored.records.definitions.get(*self.terms.links.get(id)?))
        {
            return self.assume(version_id, Counterpart::Stored(linked.version_id), definitions).0;
        }
        let candidates = self.candidates(version_id);
        let mut first_differences = None;
        for &candidate in &candidates {
            let (is_provisional, differing) = self.assume(version_id, Counterpart::Stored(candidate), definitions);
            if differing.is_empty() && !self.ruled_out.contains(&(version_id, candidate)) {
                return is_provisional;
            }
            first_differences.get_or_insert((candidate, differing));
        }
        // With no version of that very revision left there is nothing to differ from.
        let base = first_differences.filter(|(candidate, _)| Some(*candidate) == self.base_of(version_id));
        let target = match &base {
            Some((base, _)) if self.policy_for(version_id) != OnConflict::Revise => Counterpart::Stored(*base),
            _ => Counterpart::New,
        };
        if let Some((_, differences)) = base.as_ref().filter(|_| self.policy_for(version_id) == OnConflict::Replace) {
            self.replaced.extend(differences.iter().flat_map(|each| &each.comparison.only_stored));
        }
        self.differing.extend(base.map(|base| (version_id, base)));
        self.assume(version_id, target, definitions).0
    }

    /// A part with a made-up number may be shared with other assemblies by chance, so no file rewrites it.
    pub fn policy_for(&self, version_id: Id) -> OnConflict {
        let is_made_up = self.terms.clues.made_up.contains(&self.file.records.versions[version_id].product_id);
        if is_made_up && self.policy == OnConflict::Replace { OnConflict::Revise } else { self.policy }
    }

    /// Whether a version of the file states no revision, and is the only one of its product.
    fn means_current(&self, version_id: Id) -> bool {
        let version = &self.file.records.versions[version_id];
        version.is_unstated() && self.file.versions_of(version.product_id).nth(1).is_none()
    }

    fn stored_versions(&self, version_id: Id) -> impl Iterator<Item = (Id, &'r Version)> {
        let product = self.products.get(&self.file.records.versions[version_id].product_id);
        product.into_iter().flat_map(|id| self.stored.versions_of(*id))
    }

    /// The stored versions that have the revision which one of the file states, or were made from it.
    fn namesakes(&self, version_id: Id) -> Vec<(Id, &'r Version)> {
        let Version { product_id, revision, .. } = &self.file.records.versions[version_id];
        self.products.get(product_id).map(|id| self.stored.versions_called(*id, revision)).unwrap_or_default()
    }

    /// The stored version that one of the file means.
    fn base_of(&self, version_id: Id) -> Option<Id> {
        if self.means_current(version_id) {
            return Revisions::of(self.stored_versions(version_id)).current().map(|current| current.version_id);
        }
        let revision = &self.file.records.versions[version_id].revision;
        self.namesakes(version_id).into_iter().find(|(_, stored)| stored.revision == *revision).map(|(id, _)| id)
    }

    /// The base, and then those that this very file may have made, newest first.
    fn candidates(&self, version_id: Id) -> Vec<Id> {
        let base = self.base_of(version_id);
        let is_draft = base.is_some_and(|base| self.stored.records.versions[base].state == State::Draft);
        if is_draft && self.means_current(version_id) && self.policy_for(version_id) == OnConflict::Replace {
            return Vec::from_iter(base);
        }
        let newest = self.means_current(version_id).then(|| Revisions::of(self.stored_versions(version_id)).newest());
        let newest = newest.flatten().filter(|newest| newest.state != State::Obsolete).map(|newest| newest.version_id);
        let others: BTreeSet<Id> = self.namesakes(version_id).into_iter().map(|(id, _)| id).chain(newest).collect();
        let mut others: Vec<Id> = others.into_iter().rev().filter(|id| Some(*id) != base).collect();
        if !self.terms.is_repeat && !others.is_empty() {
            // An older one would lack the limits that have been set since, which a new version takes over.
            let usable = Revisions::of(self.stored_versions(version_id)).only(|each| each.state != State::Obsolete);
            let limited = usable.newest().map(|newest| self.limited_parts(newest.version_id)).unwrap_or_default();
            others.retain(|id| {
                self.stored.records.versions[*id].state != State::Obsolete
                    && (limited.is_empty() || limited.is_subset(&self.limited_parts(*id)))
            });
        }
        base.into_iter().chain(others).collect()
    }

    /// The parts of a stored version whose usages have limits or substitutes on which the file is silent.
    fn limited_parts(&self, version_id: Id) -> HashSet<(String, Vec<String>, bool)> {
        let usages = self.stored.definitions_of(version_id).flat_map(|(id, _)| self.stored.usages_of(id));
        let terms = usages.filter(|(id, _)| !self.stored.is_plain(*id)).map(|(id, usage)| {
            let stands_by = !self.stated.substitutes && self.stored.stands_by(id);
            (self.stored.records.part_number(usage.child_id), self.stored.unstated_limits(id), stands_by)
        });
        terms.filter(|(_, limits, stands_by)| *stands_by || !limits.is_empty()).collect()
    }

    /// A file that is sent again is what it was, though a part that it only names has had a new revision since.
    fn unpin_mentions(&mut self) {
        for (id, version) in self.file.records.versions.iter() {
            if self.means_current(id) && self.file.definitions_of(id).all(|(id, _)| self.file.is_mention(id)) {
                self.unpinned.extend(self.products.get(&version.product_id));
            }
        }
    }

    /// Takes a version to be `target` and follows that through its definitions and usages.
    fn assume(&mut self, version_id: Id, target: Counterpart, definitions: &[Id]) -> (bool, Vec<Difference>) {
        crate::budget::checkpoint();
        self.versions.insert(version_id, target);
        let (records, base) = (self.file.records, self.base_of(version_id));
        let (mut is_provisional, mut differing) = (false, Vec::new());
        for (id, definition) in definitions.iter().filter_map(|id| Some((*id, records.definitions.get(*id)?))) {
            let is_mention = self.file.is_mention(id);
            let own = if let Counterpart::Stored(version) = target {
                self.stored.view_of(version, &definition.view)
            } else {
                None
            };
            // An empty copy in a new version would hide the children of the assembly that is mentioned.
            let mentioned = || {
                self.stored.view_of(base?, &definition.view).filter(|id| is_mention && self.stored.has_children(*id))
            };
            let stored_id = self.terms.links.get(&id).copied().or(own).or_else(mentioned);
            self.definitions.insert(id, stored_id.map_or(Counterpart::New, Counterpart::Stored));
            self.usages.extend(self.file.usages_of(id).map(|(id, _)| (id, Counterpart::New)));
            let is_frozen = |version| {
                self.stored.records.versions.get(version).is_some_and(|version| version.state != State::Draft)
            };
            if stored_id.is_none() && matches!(target, Counterpart::Stored(version) if is_frozen(version)) {
                let changes = vec![format!("the view {} is not stored", definition.view)];
                let comparison = Comparison { changes, ..Comparison::default() };
                differing.push(Difference { id, stored_id: None, comparison });
            }
            let Some(stored_id) = stored_id.filter(|_| !is_mention) else { continue };
            if self.is_placeholder(stored_id) {
                continue;
            }

            let comparison = self.compare(id, stored_id);
            self.usages.extend(comparison.pairs.iter().map(|(id, stored_id)| (*id, Counterpart::Stored(*stored_id))));
            is_provisional |= comparison.is_provisional;
            if !comparison.changes.is_empty() && !comparison.is_provisional {
                differing.push(Difference { id, stored_id: Some(stored_id), comparison });
            }
        }
        (is_provisional, differing)
    }

    /// Whether a stored definition still waits for the file that has its content.
    pub fn is_placeholder(&self, stored_id: Id) -> bool {
        let records = self.stored.records;
        let waits =
            |definition: &&Definition| definition.external_file.is_some() && !self.stored.has_children(stored_id);
        let version = records
            .definitions
            .get(stored_id)
            .filter(waits)
            .and_then(|definition| records.versions.get(definition.version_id));
        version.is_some_and(|version| version.state == State::Draft)
    }

    /// Whether a definition of the file is the one that a stored placeholder waits for.
    pub fn fills_placeholder(&self, id: Id, stored_id: Id) -> bool {
        self.is_placeholder(stored_id) && !self.file.is_mention(id)
    }
}

/// The file's versions, each with its definitions, children first as far as there is such an order.
fn bottom_up(file: &Records) -> Vec<(Id, Vec<Id>)> {
    let position = |id| file.definitions.position(id);
    let mut edges = Vec::new();
    for (_, usage) in file.usages.iter() {
        let next_parent = usage.next_usage_id.and_then(|id| file.usages.get(id)).map(|next| next.parent_id);
        let below = [Some(usage.child_id), next_parent].into_iter().flatten();
        edges.extend(below.filter_map(|id| position(usage.parent_id).zip(position(id))));
    }
    let version_of: Vec<usize> =
        file.definitions.iter().map(|(_, each)| file.versions.position(each.version_id).unwrap_or(0)).collect();
    let mut definitions = vec![Vec::new(); file.versions.len()];
    for definition in Digraph::new(file.definitions.len(), edges.iter().copied()).walk().bottom_up {
        definitions[version_of[definition]].push(file.definitions.at(definition).0);
    }
    let between_versions = edges.iter().map(|(parent, child)| (version_of[*parent], version_of[*child]));
    let order =
        Digraph::new(file.versions.len(), between_versions.filter(|(parent, child)| parent != child)).walk().bottom_up;
    order.into_iter().map(|version| (file.versions.at(version).0, std::mem::take(&mut definitions[version]))).collect()
}
