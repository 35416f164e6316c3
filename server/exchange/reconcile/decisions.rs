//! What becomes of each version that differs from the stored one, under the import's policy.

use foldhash::{HashMap, HashSet};

use super::carry::{Succession, successions};
use super::matching::{Comparison, Difference, Matching};
use super::{Conflict, OnConflict};
use crate::exchange::{AddedVersion, Rejection, StandIns, Warnings};
use crate::model::{Definition, Id, Kind, State, Version};

#[derive(Default)]
pub struct Decisions {
    /// From a version of the file to the revision under which it is added.
    pub revisions: HashMap<Id, String>,
    pub added_versions: Vec<AddedVersion>,
    /// From a definition in an added version to the stored one that it differs from.
    pub predecessors: HashMap<Id, Id>,
    /// Stored definitions, as they are to be.
    pub rewritten: Vec<(Id, Definition)>,
    /// Records of the file that give way to stored content.
    pub dropped: HashSet<(Kind, Id)>,
    /// Stored usages that give way to the file's.
    pub removed: HashSet<Id>,
    pub successions: Vec<Succession>,
}

/// A version of the file, and the stored one of its revision, from which it differs.
struct Differing<'m> {
    id: Id,
    version: &'m Version,
    base_id: Id,
    base: &'m Version,
    number: String,
    differences: &'m [Difference],
}

struct Decider<'m> {
    matching: &'m Matching<'m>,
    warnings: &'m mut Warnings,
    decisions: Decisions,
    conflicts: Vec<Conflict>,
}

pub fn decide(
    matching: &Matching<'_>,
    matched: &StandIns,
    policy: OnConflict,
    warnings: &mut Warnings,
) -> Result<Decisions, Rejection> {
    let mut decider = Decider { matching, warnings, decisions: Decisions::default(), conflicts: Vec::new() };
    for differing in differing_versions(matching) {
        decider.warn_of_losses(&differing, policy);
        match policy {
            OnConflict::Revise => decider.add_version(&differing)?,
            OnConflict::Keep => decider.keep_stored(&differing),
            OnConflict::Replace if differing.base.state == State::Draft => decider.replace_stored(&differing)?,
            OnConflict::Replace | OnConflict::Reject => decider.note_conflicts(&differing),
        }
    }
    if !decider.conflicts.is_empty() {
        return Err(Rejection::Conflicts(decider.conflicts));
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
    fn warn_of_losses(&mut self, differing: &Differing<'_>, policy: OnConflict) {
        let (Matching { file, stored, .. }, number) = (self.matching, &differing.number);
        for (id, stored_id, _) in differing.pairs().filter(|_| policy != OnConflict::Keep) {
            if file.substitute_count(id) < stored.substitute_count(stored_id) {
                self.warnings.add("substitute_dropped", None, || {
                    format!(
                        "The file lacks substitutes that the stored {number} has. A usage that stood by may now count."
                    )
                });
            }
            let pair = file.records.definitions.get(id).zip(stored.records.definitions.get(stored_id));
            let Some((new, old)) = pair.filter(|_| policy == OnConflict::Revise) else { continue };
            for name in old.properties.keys().filter(|name| !new.properties.contains_key(*name)) {
                self.warnings.add("property_not_carried", None, || {
                    format!(
                        "The new version of {number} has no `{name}`: the file states none, \
                         and the stored one may be out of date."
                    )
                });
            }
        }
    }

    fn add_version(&mut self, differing: &Differing<'_>) -> Result<(), Rejection> {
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
        self.take_over(*id, *base_id)
    }

    /// Notes what an added version takes over. The newest of the stored ones has the latest word on effectivity.
    fn take_over(&mut self, version_id: Id, base_id: Id) -> Result<(), Rejection> {
        let Matching { file, stored, .. } = self.matching;
        let newest = self.matching.candidates(version_id).into_iter().max().unwrap_or(base_id);
        for (id, definition) in file.definitions_of(version_id) {
            self.decisions.predecessors.extend(stored.view_of(base_id, &definition.view).map(|old| (id, old)));
            let old = stored.view_of(newest, &definition.view).into_iter().flat_map(|id| stored.usages_of(id));
            let (old, new) = (old.map(|(id, _)| id).collect(), file.usages_of(id).map(|(id, _)| id).collect());
            self.decisions.successions.extend(successions(self.matching, old, new, Some((newest, version_id)))?);
        }
        Ok(())
    }

    /// `2` after an unstated revision, `A.2` after `A`, and on from there.
    fn free_revision(&self, version: &Version, base: &Version) -> String {
        let Matching { file, stored, .. } = self.matching;
        let in_file = file.versions_of(version.product_id);
        let in_file = in_file.map(|(id, other)| self.decisions.revisions.get(&id).unwrap_or(&other.revision));
        let taken: HashSet<_> =
            stored.versions_of(base.product_id).map(|(_, other)| &other.revision).chain(in_file).collect();
        let name = |ordinal: u64| {
            if version.is_unstated() { ordinal.to_string() } else { format!("{}.{ordinal}", version.revision) }
        };
        (2..).map(name).find(|revision| !taken.contains(revision)).unwrap_or_default()
    }

    fn keep_stored(&mut self, differing: &Differing<'_>) {
        for (.., comparison) in differing.pairs() {
            self.warnings.add("kept", None, || format!("Kept the stored {}", differing.summary(comparison)));
            self.decisions.dropped.extend(comparison.only_in_file.iter().map(|id| (Kind::Usage, *id)));
        }
    }

    fn replace_stored(&mut self, differing: &Differing<'_>) -> Result<(), Rejection> {
        for (id, stored_id, comparison) in differing.pairs() {
            self.warnings.add("replaced", None, || format!("Replaced the stored {}", differing.summary(comparison)));
            let (old, new) = (comparison.only_stored.clone(), comparison.only_in_file.clone());
            self.decisions.removed.extend(&old);
            self.decisions.successions.extend(successions(self.matching, old, new, None)?);
            self.rewrite(stored_id, id);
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
        let file = &self.matching.file;
        for (id, _) in
            file.records.definitions.iter().filter(|(id, each)| file.has_children(*id) || each.geometry.is_some())
        {
            if let Some(stored_id) = matched.get(Kind::Definition, id).filter(|id| self.matching.is_placeholder(*id)) {
                self.rewrite(stored_id, id);
            }
        }
    }

    /// Effectivities are content: a usage that matched has them already, under whatever numbers.
    fn drop_repeated_effectivities(&mut self, matched: &StandIns) {
        let effectivities = self.matching.file.records.effectivities.iter();
        let repeated = effectivities.filter(|(_, each)| matched.get(Kind::Usage, each.usage_id).is_some());
        self.decisions.dropped.extend(repeated.map(|(id, _)| (Kind::Effectivity, id)));
    }

    /// Gives a stored definition what the file states of it.
    fn rewrite(&mut self, stored_id: Id, id: Id) {
        let Matching { file, stored, .. } = self.matching;
        let Some((old, stated)) = stored.records.definitions.get(stored_id).zip(file.records.definitions.get(id))
        else {
            return;
        };
        let shaped = if stated.geometry.is_some() { stated } else { old };
        let mut new = Definition {
            geometry: shaped.geometry.clone(),
            shape_source: shaped.shape_source.clone(),
            external_file: None,
            ..old.clone()
        };
        new.properties.extend(stated.properties.clone());
        self.decisions.rewritten.push((stored_id, new));
    }
}
