//! Decides what an upload changes, given the stored records that it may be about.

mod amendments;
mod carry;
mod comparison;
mod content;
mod counterparts;
mod decisions;
mod identity;
mod matching;
mod naming;
mod places;
mod recognition;
mod rivals;
mod stated;
mod successors;
#[cfg(test)]
mod tests;
mod unchanged;

use foldhash::{HashMap, HashSet};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

pub use self::amendments::Amendment;
use self::content::Content;
pub use self::counterparts::Counterparts;
use self::decisions::Decisions;
use self::matching::Matching;
pub use self::recognition::doubt_former_repeats;
pub use self::rivals::rivals;
use self::stated::Stated;
use self::unchanged::Unchanged;
use super::quotes::{self, Reach};
use super::{AddedVersion, Additions, Clues, Rejection, StandIns, Warnings, Writer};
use crate::model::{Id, Kind, RecordSet, Records, State, Unit, Version};

#[derive(Debug, Clone, Copy, Default, PartialEq, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum OnConflict {
    #[default]
    Revise,
    Reject,
    Replace,
    Keep,
}

/// A stored definition whose content differs from the file's.
#[derive(Debug, Clone, Serialize, ToSchema)]
pub struct Conflict {
    pub definition_id: Id,
    pub number: String,
    pub revision: String,
    pub view: String,
    #[schema(inline)]
    pub state: State,
    pub changes: Vec<String>,
}

/// How a file is to be matched.
pub struct Terms {
    pub policy: OnConflict,
    pub clues: Clues,
    /// From definitions that the file only mentions to the stored ones that other files of the upload gave.
    pub links: HashMap<Id, Id>,
    /// Whether these very bytes were imported into the namespace before.
    pub is_repeat: bool,
    /// Stored versions that the file is not held against. Only their revisions matter, as being taken.
    pub passed_over: Vec<Version>,
}

impl Terms {
    /// Whether some parts are known by more than their numbers: by their content and their use, or by a link.
    pub fn needs_every_usage(&self) -> bool {
        !self.clues.made_up.is_empty() || !self.links.is_empty()
    }

    /// An old file does not bring back old prices. Sent again with a currency, it gives those that it could not before.
    fn reach_of_quotes(&self) -> Reach {
        match (self.is_repeat, self.policy) {
            (true, _) if !self.clues.names_currency => Reach::Nothing,
            (true, _) | (_, OnConflict::Keep) => Reach::Filling,
            _ => Reach::SinglePrices,
        }
    }
}

#[derive(Default)]
pub struct Plan {
    /// The records to create. Their local ids are those of the file.
    pub additions: Additions,
    /// Dependants first.
    pub removed: Vec<(Kind, Id)>,
    pub amendments: Vec<Amendment>,
    /// The stored definitions that get usages.
    pub refilled: Vec<Id>,
    pub added_versions: Vec<AddedVersion>,
    /// The new versions of stored products.
    pub successors: Vec<Id>,
    /// From a definition in one of those to the stored one that it differs from or follows.
    pub predecessors: HashMap<Id, Id>,
}

/// Gives the file's parts the numbers and views of the stored ones that they are. `stored` holds the products with
/// the file's numbers and their namesakes, and all that belongs to them.
pub fn identify(file: &mut Records, stored: &Records, terms: &mut Terms, warnings: &mut Warnings) {
    if stored.products.is_empty() {
        return;
    }
    // A file that is referred to by name is found by its number.
    let waiting = stored.definitions.iter().filter(|(_, each)| each.external_file.is_some());
    let waiting: HashSet<&str> = waiting.filter_map(|(id, _)| Some(&*stored.product_of(id)?.number)).collect();
    terms.clues.made_up.retain(|id| !waiting.contains(&*file.products[*id].number));
    for id in terms.links.keys() {
        terms.clues.made_up.remove(&file.versions[file.definitions[*id].version_id].product_id);
    }
    recognition::recognise(file, stored, &terms.clues, warnings);
    naming::adopt_views(file, stored, &terms.clues);
}

/// The file has been through [`identify`].
pub fn reconcile(
    mut file: Records,
    stored: Counterparts,
    terms: &Terms,
    warnings: &mut Warnings,
) -> Result<Plan, Rejection> {
    let stated = Stated::by(&file, &terms.clues);
    let (mut stored, (mut matched, decisions)) = match_structure(&mut file, stored, terms, stated, warnings)?;
    let Decisions { revisions, added_versions, successors, predecessors, amendments, dropped, handovers } = decisions;
    file.remove_with_dependants(dropped);
    warn_of_missing_files(&file, &stored, &matched, warnings);
    name_added_versions(&mut file, revisions);
    for &kind in Kind::ALL.iter().filter(|kind| !kind.is_core() && **kind != Kind::Effectivity) {
        identity::match_by_identity(kind, &file, &mut stored, &mut matched, warnings);
    }
    let mut additions = Additions::new(file, matched);
    for (id, unit) in &terms.clues.units {
        additions
            .records
            .products
            .get_mut(*id)
            .filter(|new| new.unit == Unit::EACH)
            .into_iter()
            .for_each(|new| new.unit = unit.clone());
    }
    if !handovers.is_empty() {
        carry::hand_on(&handovers, &Content::new(&stored, stated), stated, &mut additions, warnings);
    }
    let rewritten = || handovers.iter().filter(|handover| handover.versions.is_none());
    let refilled = rewritten().filter(|each| !each.new.is_empty()).map(|each| each.stored_parent).collect();
    let removed = with_own_records(&mut stored, rewritten().flat_map(|each| each.old.clone()).collect());
    let mut plan = Plan { additions, removed, amendments, refilled, added_versions, successors, predecessors };
    quotes::settle(terms.clues.quotes.clone(), &stored, terms.reach_of_quotes(), &mut plan, warnings);
    Ok(plan)
}

/// Which products, versions, definitions and usages are stored ones, and what becomes of those that differ.
/// The usages that are just as stored may be gone from `file`, and are then not among the stored records that it gives.
fn match_structure(
    file: &mut Records,
    stored: Counterparts,
    terms: &Terms,
    stated: Stated,
    warnings: &mut Warnings,
) -> Result<(Records, (StandIns, Decisions)), Rejection> {
    if stored.records.products.is_empty() {
        return Ok((stored.records, Default::default()));
    }
    if stored.usages.is_empty() {
        let outcome = conclude(&Matching::new(file, &stored.records, terms, stated), warnings)?;
        return Ok((stored.records, outcome));
    }
    let expect = |file: &Records, stored: &Records| Matching::first_candidates(file, stored, terms, stated);
    let (mut unchanged, mut stored) = Unchanged::set_aside(file, stored, expect);
    loop {
        let matching = Matching::new(file, &stored, terms, stated);
        let doubted = unchanged.doubt(unchanged.surprises(&matching), file);
        if doubted.is_empty() {
            let outcome = conclude(&matching, warnings)?;
            return Ok((stored, outcome));
        }
        unchanged.bring_back(&doubted, file, &mut stored);
    }
}

fn conclude(matching: &Matching<'_>, warnings: &mut Warnings) -> Result<(StandIns, Decisions), Rejection> {
    let matched = matching.stand_ins();
    let mut decisions = decisions::decide(matching, &matched, warnings)?;
    amendments::amend(matching, &matched, &mut decisions.amendments, warnings);
    warn_of_mentions(matching, &matched, matching.terms, warnings);
    Ok((matched, decisions))
}

/// Where a part that the file only names may not be the one that its author had in mind.
fn warn_of_mentions(
    Matching { file, stored, .. }: &Matching<'_>,
    matched: &StandIns,
    terms: &Terms,
    warnings: &mut Warnings,
) {
    let mentions = file.records.definitions.iter().filter(|(id, each)| {
        terms.clues.writer == Writer::Cad
            && file.is_mention(*id)
            && each.external_file.is_none()
            && !terms.links.contains_key(id)
    });
    for id in mentions.filter_map(|(id, _)| matched.get(Kind::Definition, id)) {
        if stored.records.definitions[id].geometry.is_some()
            || stored.usages_of(id).any(|(_, usage)| usage.is_counted())
        {
            warnings.add("mention_has_children", None, || {
                format!(
                    "{} is empty in the file, and has the children or the shape of the stored part of that number.",
                    stored.records.part_number(id)
                )
            });
        }
    }
    for (id, usage) in file.records.usages.iter().filter(|_| terms.is_repeat) {
        let kept = matched.get(Kind::Usage, id).map(|id| stored.records.usages[id].child_id);
        if let Some(kept) = kept.filter(|kept| matched.get(Kind::Definition, usage.child_id) != Some(*kept)) {
            warnings.add("older_child_kept", None, || {
                let child = stored.records.describe(Kind::Version, stored.records.definitions[kept].version_id);
                format!(
                    "This file was imported before, so {} keeps {child}, which is no longer current.",
                    file.records.part_number(usage.parent_id)
                )
            });
        }
    }
}

fn warn_of_missing_files(file: &Records, stored: &Records, matched: &StandIns, warnings: &mut Warnings) {
    for (id, definition) in file.definitions.iter() {
        let kept = matched.get(Kind::Definition, id).and_then(|id| stored.definitions.get(id)).unwrap_or(definition);
        if let Some(name) = definition.external_file.as_ref().filter(|_| kept.external_file.is_some()) {
            warnings.add("missing_file", None, || {
                let number = file.part_number(id);
                format!("{number} is defined in {name}, which is not in the upload. Import that file to fill it.")
            });
        }
    }
}

/// Each keeps the revision that the file stated, by which the same file finds it again.
fn name_added_versions(file: &mut Records, mut revisions: HashMap<Id, String>) {
    for (id, version) in file.versions.iter_mut() {
        version.stated_revision =
            revisions.remove(&id).map(|revision| std::mem::replace(&mut version.revision, revision));
    }
}

/// `usages`, with the records that are a part of them. Any other user keeps its reference, so that the database
/// refuses the removal.
fn with_own_records(stored: &mut Records, usages: HashSet<Id>) -> Vec<(Kind, Id)> {
    let mut removed: Vec<_> = usages.iter().map(|id| (Kind::Usage, *id)).collect();
    for kind in [Kind::Substitute, Kind::Effectivity] {
        stored.table_mut(kind).for_each(|id, record| {
            let mut is_part = false;
            record.references(|_, target, id| is_part |= target == Kind::Usage && usages.contains(id));
            removed.extend(is_part.then_some((kind, id)));
        });
    }
    removed.sort_unstable_by(|first, second| second.cmp(first));
    removed
}
