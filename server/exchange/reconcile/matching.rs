//! Finds the stored version that each version of a file is, children before parents.

use foldhash::{HashMap, HashSet};

use super::OnConflict;
use super::content::{Content, Counterpart, Stated};
use crate::exchange::StandIns;
use crate::model::{Definition, Digraph, Id, Kind, Product, Records, State, Version};

/// How many differences of one definition are spelled out.
const MAX_CHANGES: usize = 50;

/// A definition of the file beside a stored one.
#[derive(Default)]
pub struct Comparison {
    /// The file's usages that are stored ones.
    pub pairs: Vec<(Id, Id)>,
    pub only_in_file: Vec<Id>,
    pub only_stored: Vec<Id>,
    pub changes: Vec<String>,
    /// Whether it had to assume a child that was not decided yet.
    is_provisional: bool,
}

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
    policy: OnConflict,
    /// From a definition to the stored one that another file of the upload made of it.
    links: &'r HashMap<Id, Id>,
    pub products: HashMap<Id, Id>,
    pub versions: HashMap<Id, Counterpart>,
    pub definitions: HashMap<Id, Counterpart>,
    pub usages: HashMap<Id, Counterpart>,
    /// For a version that agrees with no stored one: that of its revision, and how each definition differs.
    pub differing: HashMap<Id, (Id, Vec<Difference>)>,
    /// Stored versions that seemed to fit a version of the file until the whole ring was known.
    ruled_out: HashSet<(Id, Id)>,
}

impl<'r> Matching<'r> {
    pub fn new(file: &'r Records, stored: &'r Records, policy: OnConflict, links: &'r HashMap<Id, Id>) -> Self {
        let by_number: HashMap<_, _> =
            stored.products.iter().map(|(id, each)| ((&each.namespace, &each.number), id)).collect();
        let stored_id = |product: &Product| by_number.get(&(&product.namespace, &product.number)).copied();
        let mut matching = Self {
            file: Content::new(file, Stated::by(file)),
            stored: Content::new(stored, Stated::by(file)),
            policy,
            links,
            products: file.products.iter().filter_map(|(id, product)| Some((id, stored_id(product)?))).collect(),
            versions: HashMap::default(),
            definitions: HashMap::default(),
            usages: HashMap::default(),
            differing: HashMap::default(),
            ruled_out: HashSet::default(),
        };
        for (id, stored_id) in links {
            let product =
                |records: &Records, id| Some(records.versions.get(records.definitions.get(id)?.version_id)?.product_id);
            matching.products.extend(product(file, *id).zip(product(stored, *stored_id)));
        }
        let order = bottom_up(file);
        while !matching.try_all(&order) {}
        matching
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
            definitions.iter().find_map(|id| self.stored.records.definitions.get(*self.links.get(id)?))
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
            Some((base, _)) if self.policy != OnConflict::Revise => Counterpart::Stored(*base),
            _ => Counterpart::New,
        };
        self.differing.extend(base.map(|base| (version_id, base)));
        self.assume(version_id, target, definitions).0
    }

    fn stored_versions(&self, version_id: Id) -> impl Iterator<Item = (Id, &Version, &Version)> {
        let version = self.file.records.versions.get(version_id);
        let product = version.and_then(|version| self.products.get(&version.product_id));
        let stored = product.into_iter().flat_map(|id| self.stored.versions_of(*id));
        stored.filter_map(move |(id, stored)| Some((id, stored, version?)))
    }

    fn base_of(&self, version_id: Id) -> Option<Id> {
        self.stored_versions(version_id)
            .find(|(_, stored, version)| stored.revision == version.revision)
            .map(|(id, ..)| id)
    }

    /// The stored version of the same revision, then those that earlier imports added beside it.
    pub fn candidates(&self, version_id: Id) -> Vec<Id> {
        let added = self
            .stored_versions(version_id)
            .filter(|(_, stored, version)| stored.stated_revision.as_ref() == Some(&version.revision));
        self.base_of(version_id).into_iter().chain(added.map(|(id, ..)| id)).collect()
    }

    /// Takes a version to be `target` and follows that through its definitions and usages.
    fn assume(&mut self, version_id: Id, target: Counterpart, definitions: &[Id]) -> (bool, Vec<Difference>) {
        self.versions.insert(version_id, target);
        let (records, base) = (self.file.records, self.base_of(version_id));
        let (mut is_provisional, mut differing) = (false, Vec::new());
        for (id, definition) in definitions.iter().filter_map(|id| Some((*id, records.definitions.get(*id)?))) {
            let is_mention = !self.file.has_children(id) && definition.geometry.is_none();
            let own = if let Counterpart::Stored(version) = target {
                self.stored.view_of(version, &definition.view)
            } else {
                None
            };
            // An empty copy in a new version would hide the children of the assembly that is mentioned.
            let mentioned = || {
                self.stored.view_of(base?, &definition.view).filter(|id| is_mention && self.stored.has_children(*id))
            };
            let stored_id = self.links.get(&id).copied().or(own).or_else(mentioned);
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

            let mut comparison = self.compare(id, stored_id, false);
            if !comparison.changes.is_empty() && self.policy == OnConflict::Replace {
                comparison = self.compare(id, stored_id, true);
            }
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

    fn compare(&self, id: Id, stored_id: Id, with_words: bool) -> Comparison {
        let mut comparison = Comparison::default();
        let in_file = self.file.signatures(id, with_words, |kind, id| {
            let known = if kind == Kind::Usage { &self.usages } else { &self.definitions };
            comparison.is_provisional |= !known.contains_key(&id);
            known.get(&id).copied().unwrap_or(Counterpart::Pending)
        });
        let stored = self.stored.signatures(stored_id, with_words, |_, id| Counterpart::Stored(id));

        // Among like usages those of one number pair first, since higher usages tell them apart by that.
        let mut by_number: HashMap<_, _> =
            self.stored.usages_of(stored_id).map(|(id, usage)| ((stored[&id], &usage.number), id)).collect();
        let mut unpaired = Vec::new();
        for (id, usage) in self.file.usages_of(id) {
            match by_number.remove(&(in_file[&id], &usage.number)) {
                Some(stored_id) => comparison.pairs.push((id, stored_id)),
                None => unpaired.push(id),
            }
        }
        let mut left: Vec<Id> = by_number.into_values().collect();
        left.sort_unstable();
        let mut alike: HashMap<u128, Vec<Id>> = HashMap::default();
        left.iter().rev().for_each(|id| alike.entry(stored[id]).or_default().push(*id));
        for id in unpaired {
            match alike.get_mut(&in_file[&id]).and_then(Vec::pop) {
                Some(stored_id) => comparison.pairs.push((id, stored_id)),
                None => comparison.only_in_file.push(id),
            }
        }
        comparison.only_stored = alike.into_values().flatten().collect();
        comparison.only_stored.sort_unstable();

        let removed = comparison.only_stored.iter().map(|id| format!("only stored: {}", self.stored.spell_out(*id)));
        let added = comparison.only_in_file.iter().map(|id| format!("only in the file: {}", self.file.spell_out(*id)));
        let own = self.file.records.definitions.get(id).zip(self.stored.records.definitions.get(stored_id));
        let own = own.into_iter().flat_map(|(definition, stored)| own_changes(definition, stored));
        comparison.changes = own.chain(removed).chain(added).take(MAX_CHANGES).collect();
        comparison
    }
}

/// What a file does not state, it does not contradict.
pub fn own_changes(definition: &Definition, stored: &Definition) -> Vec<String> {
    let mut changes = Vec::new();
    if definition.geometry.is_some() && definition.geometry != stored.geometry {
        changes.push("the geometry differs".to_owned());
    }
    for (name, value) in &definition.properties {
        match stored.properties.get(name) {
            Some(other) if other == value => {}
            Some(other) => changes.push(format!("{name} is {value} in the file, and stored as {other}")),
            None => changes.push(format!("{name} is {value} in the file, and is not stored")),
        }
    }
    changes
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
