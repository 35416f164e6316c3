//! What becomes of each version that differs from the stored one, under the import's policy.

use foldhash::{HashMap, HashSet};

use super::amendments::Amendment;
use super::comparison::Comparison;
use super::matching::{Difference, Matching};
use super::successors::Handover;
use super::{Conflict, OnConflict};
use crate::exchange::{AddedVersion, NotApplied, Rejection, StandIns, Warnings, Writer};
use crate::model::{Definition, Id, Kind, State, Version};
use crate::structure::Revisions;

#[derive(Default)]
pub struct Decisions {
    /// From a version of the file to the revision under which it is added.
    pub revisions: HashMap<Id, String>,
    pub added_versions: Vec<AddedVersion>,
    /// The new versions of stored products.
    pub successors: Vec<Id>,
    /// From a definition in one of those to the stored one that it differs from or follows.
    pub predecessors: HashMap<Id, Id>,
    pub amendments: Vec<Amendment>,
    /// Records of the file that give way to stored content.
    pub dropped: HashSet<(Kind, Id)>,
    pub handovers: Vec<Handover>,
}

/// A version of the file, and the stored one that it means, from which it differs.
struct Differing<'m> {
    id: Id,
    version: &'m Version,
    base: &'m Version,
    base_id: Id,
    number: String,
    differences: &'m [Difference],
}

struct Decider<'m> {
    matching: &'m Matching<'m>,
    warnings: &'m mut Warnings,
    decisions: Decisions,
    conflicts: Vec<Conflict>,
    /// Both by stored product, so that a file with many versions of one goes through the stored ones once.
    predecessors: HashMap<Id, Finder<'m>>,
    taken: HashMap<Id, HashSet<String>>,
}

type Finder<'m> = Box<dyn Fn(&str) -> Option<Id> + 'm>;

pub fn decide(matching: &Matching<'_>, matched: &StandIns, warnings: &mut Warnings) -> Result<Decisions, Rejection> {
    let mut decider = Decider {
        matching,
        warnings,
        decisions: Decisions::default(),
        conflicts: Vec::new(),
        predecessors: HashMap::default(),
        taken: HashMap::default(),
    };
    for differing in differing_versions(matching) {
        match matching.policy_for(differing.id) {
            OnConflict::Revise => decider.add_version(&differing),
            OnConflict::Keep => decider.keep_stored(&differing),
            OnConflict::Replace if differing.base.state == State::Draft => decider.replace_stored(&differing)?,
            OnConflict::Replace | OnConflict::Reject => decider.note_conflicts(&differing),
        }
    }
    if !decider.conflicts.is_empty() {
        return Err(Rejection::Conflicts(decider.conflicts));
    }
    for (id, version) in
        matching.file.records.versions.iter().filter(|(id, _)| matched.get(Kind::Version, *id).is_none())
    {
        matched
            .get(Kind::Product, version.product_id)
            .map(|product_id| decider.take_over(id, product_id, matched))
            .transpose()?;
    }
    decider.fill_placeholders(matched);
    decider.drop_repeated_effectivities(matched);
    Ok(decider.decisions)
}

/// In the order of the file.
fn differing_versions<'m>(matching: &'m Matching<'_>) -> impl Iterator<Item = Differing<'m>> {
    let stored = matching.stored.records;
    matching.file.records.versions.iter().filter_map(|(id, version)| {
        let (base_id, differences) = matching.differing.get(&id)?;
        let base = stored.versions.get(*base_id)?;
        Some(Differing {
            id,
            version,
            base_id: *base_id,
            base,
            number: stored.product_number(base.product_id),
            differences,
        })
    })
}

impl Differing<'_> {
    /// Each definition of the file that has a stored one, that one, and how they differ.
    fn pairs(&self) -> impl Iterator<Item = (Id, Id, &Comparison)> {
        self.differences.iter().filter_map(|each| Some((each.id, each.stored_id?, &each.comparison)))
    }

    fn summary(&self, comparison: &Comparison) -> String {
        format!("{} revision {}: {}.", self.number, self.base.revision, comparison.changes.join("; "))
    }
}

impl Decider<'_> {
    fn add_version(&mut self, differing: &Differing<'_>) {
        let Differing { id, version, base_id, base, number, differences } = differing;
        let revision = self.free_revision(version, base);
        self.warnings.add("version_added", None, || {
            format!(
                "{number} differs from the stored revision {}, so revision {revision} was added. \
                 If it is an unrelated part with the same number, import the file into its own `namespace`.",
                base.revision
            )
        });
        self.decisions.added_versions.push(AddedVersion {
            number: number.clone(),
            revision: revision.clone(),
            differs_from: base.revision.clone(),
            changes: differences.iter().flat_map(|each| each.comparison.changes.clone()).collect(),
        });
        self.decisions.revisions.insert(*id, revision);
        for (id, definition) in self.matching.file.definitions_of(*id) {
            self.decisions
                .predecessors
                .extend(self.matching.stored.view_of(*base_id, &definition.view).map(|old| (id, old)));
        }
    }

    /// `A.2` after a stated `A`. Where the file states none: `2` after `1`, and `B.2` after the newest, `B`.
    fn free_revision(&mut self, version: &Version, base: &Version) -> String {
        let Matching { file, stored, terms, .. } = self.matching;
        let all = || Revisions::of(stored.versions_of(base.product_id));
        let taken = self.taken.entry(base.product_id).or_insert_with(|| {
            let known = stored.versions_of(base.product_id).chain(file.versions_of(version.product_id));
            let passed_over = terms.passed_over.iter().filter(|each| each.product_id == base.product_id);
            known.map(|(_, each)| each).chain(passed_over).map(|each| each.revision.clone()).collect()
        });
        let newest = version.is_unstated().then(all).and_then(|all| all.newest()).map(|newest| newest.label);
        let (stem, last) = match newest.map(|label| (label, label.rsplit_once('.').unwrap_or(("", label)))) {
            Some((label, (major, minor))) => match minor.parse::<u32>() {
                Ok(ordinal) if label.contains('.') => (format!("{major}."), ordinal),
                Ok(ordinal) => (String::new(), ordinal),
                Err(_) => (format!("{label}."), 1),
            },
            None => (format!("{}.", version.revision), 1),
        };
        let mut revisions = (u64::from(last) + 1..).map(|ordinal| format!("{stem}{ordinal}"));
        revisions.find(|revision| taken.insert(revision.clone())).unwrap_or_default()
    }

    /// The stored version that a new one follows.
    fn version_before(&mut self, version_id: Id, product_id: Id) -> Option<Id> {
        let Matching { file, stored, .. } = self.matching;
        let label = self.decisions.revisions.get(&version_id).unwrap_or(&file.records.versions[version_id].revision);
        let finder = || Box::new(Revisions::of(stored.versions_of(product_id)).finder_of_predecessors()) as Finder<'_>;
        self.predecessors.entry(product_id).or_insert_with(finder)(label)
    }

    fn take_over(&mut self, version_id: Id, product_id: Id, matched: &StandIns) -> Result<(), Rejection> {
        let Matching { file, stored, .. } = self.matching;
        let Some(before) = self.version_before(version_id, product_id) else { return Ok(()) };
        self.decisions.successors.push(version_id);
        for (parent, definition) in
            file.definitions_of(version_id).filter(|(id, _)| matched.get(Kind::Definition, *id).is_none())
        {
            let Some(stored_parent) = stored.view_of(before, &definition.view) else { continue };
            self.decisions.predecessors.entry(parent).or_insert(stored_parent);
            self.warn_of_losses(parent, stored_parent);
            let [old, new] = [(stored, stored_parent), (file, parent)]
                .map(|(side, id)| side.usages_of(id).map(|(id, _)| id).collect());
            let versions = Some((before, version_id));
            let handover = Handover { parent, stored_parent, versions, old, new, ..Handover::default() };
            self.decisions.handovers.push(handover.settled(self.matching, self.warnings)?);
        }
        Ok(())
    }

    fn warn_of_losses(&mut self, id: Id, stored_id: Id) {
        let Matching { file, stored, .. } = self.matching;
        let (new, old) = (&file.records.definitions[id], &stored.records.definitions[stored_id]);
        let number = || file.records.part_number(id);
        for name in old.properties.keys().filter(|name| !new.properties.contains_key(*name)) {
            self.warnings.add("property_not_carried", None, || {
                format!("The new version of {} has no `{name}`: the file states none, and the stored one may be out of date.", number())
            });
        }
        if file.is_mention(id) && stored.usages_of(stored_id).any(|(_, usage)| usage.is_counted()) {
            self.warnings.add("new_version_is_empty", None, || {
                format!("The file names a new revision of {} and none of its parts, so that has none. The one before it has.", number())
            });
        }
    }

    fn keep_stored(&mut self, differing: &Differing<'_>) {
        let Matching { file, stored, .. } = self.matching;
        for (id, stored_id, comparison) in differing.pairs() {
            self.warnings.add("kept", None, || format!("Kept the stored {}", differing.summary(comparison)));
            self.decisions.dropped.extend(comparison.only_in_file.iter().map(|id| (Kind::Usage, *id)));
            let added = comparison.only_in_file.iter().map(|id| ("usage", Some(file.spell_out(*id)), None));
            let removed = comparison.only_stored.iter().map(|id| ("usage", None, Some(stored.spell_out(*id))));
            let [new, old] = [&file.records.definitions[id], &stored.records.definitions[stored_id]]
                .map(|each| each.geometry.clone());
            let reshaped = (new.is_some() && new != old).then_some(("shape", new, old));
            for (field, new, old) in added.chain(removed).chain(reshaped) {
                self.warnings.list_not_applied(NotApplied::new(
                    stored.records,
                    Kind::Definition,
                    stored_id,
                    field,
                    new.into(),
                    old.into(),
                ));
            }
        }
    }

    fn replace_stored(&mut self, differing: &Differing<'_>) -> Result<(), Rejection> {
        for (parent, stored_parent, comparison) in differing.pairs() {
            self.warnings.add("replaced", None, || format!("Replaced the stored {}", differing.summary(comparison)));
            let (old, new) = (comparison.only_stored.clone(), comparison.only_in_file.clone());
            let handover = Handover { parent, stored_parent, old, new, ..Handover::default() };
            self.decisions.handovers.push(handover.settled(self.matching, self.warnings)?);
            self.reshape(stored_parent, parent);
        }
        Ok(())
    }

    fn note_conflicts(&mut self, differing: &Differing<'_>) {
        let definitions = &self.matching.stored.records.definitions;
        self.conflicts.extend(differing.pairs().filter_map(|(_, stored_id, comparison)| {
            Some(Conflict {
                definition_id: stored_id,
                number: differing.number.clone(),
                revision: differing.base.revision.clone(),
                view: definitions.get(stored_id)?.view.clone(),
                state: differing.base.state,
                changes: comparison.changes.clone(),
            })
        }));
    }

    /// Their usages are new already, as those of any definition that has none stored.
    fn fill_placeholders(&mut self, matched: &StandIns) {
        for (id, _) in self.matching.file.records.definitions.iter() {
            if let Some(stored_id) =
                matched.get(Kind::Definition, id).filter(|stored_id| self.matching.fills_placeholder(id, *stored_id))
            {
                self.reshape(stored_id, id);
            }
        }
    }

    /// Effectivities are content: a usage that matched has them already, under whatever numbers. Nor does it need the
    /// designs that an export wrote only for their sake.
    fn drop_repeated_effectivities(&mut self, matched: &StandIns) {
        let file = self.matching.file.records;
        let (repeated, new): (Vec<_>, Vec<_>) =
            file.effectivities.iter().partition(|(_, each)| matched.get(Kind::Usage, each.usage_id).is_some());
        let [served, needed]: [HashSet<Id>; 2] =
            [&repeated, &new].map(|all| all.iter().filter_map(|(_, each)| each.configuration_design_id).collect());
        let is_own = self.matching.terms.clues.writer == Writer::Tenon;
        let idle = served.difference(&needed).filter(|_| is_own).map(|id| (Kind::ConfigurationDesign, *id));
        self.decisions.dropped.extend(repeated.iter().map(|(id, _)| (Kind::Effectivity, *id)).chain(idle));
    }

    /// Gives a stored definition the file's shape, if that has one.
    fn reshape(&mut self, stored_id: Id, id: Id) {
        let Definition { geometry, shape_source, .. } = self.matching.file.records.definitions[id].clone();
        self.decisions.amendments.push(Amendment::new(Kind::Definition, stored_id, move |stored: &mut Definition| {
            stored.external_file = None;
            if geometry.is_some() && geometry != stored.geometry {
                (stored.geometry, stored.shape_source) = (geometry.clone(), shape_source.clone());
            }
        }));
    }
}
