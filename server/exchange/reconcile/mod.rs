//! Decides what an upload changes, given the stored records that it may be about.

mod carry;
mod content;
mod decisions;
mod identity;
mod matching;
mod unapplied;

use foldhash::{HashMap, HashSet};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use self::content::Stated;
use self::decisions::Decisions;
use self::matching::Matching;
use super::{AddedVersion, Additions, Rejection, StandIns, Warnings};
use crate::model::{Definition, Id, Kind, Records, State};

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

pub struct Plan {
    /// The records to create. Their local ids are those of the file.
    pub additions: Additions,
    /// Dependants first.
    pub removed: Vec<(Kind, Id)>,
    pub rewritten: Vec<(Id, Definition)>,
    pub added_versions: Vec<AddedVersion>,
    /// From a definition in an added version to the stored one that it differs from.
    pub predecessors: HashMap<Id, Id>,
}

/// `stored` holds the products with the file's numbers, and all that belongs to them. `links` lead from
/// definitions that the file only mentions to the stored ones that other files of the upload gave.
pub fn reconcile(
    mut file: Records,
    mut stored: Records,
    policy: OnConflict,
    links: &HashMap<Id, Id>,
    warnings: &mut Warnings,
) -> Result<Plan, Rejection> {
    let stated = Stated::by(&file);
    let (mut matched, decisions) = match_structure(&file, &stored, policy, links, warnings)?;
    let Decisions { revisions, added_versions, predecessors, rewritten, dropped, removed, successions } = decisions;
    file.remove_with_dependants(dropped);
    warn_of_missing_files(&file, &stored, &matched, warnings);
    warn_of_unstated(&file, &matched, &revisions, warnings);
    name_added_versions(&mut file, revisions);
    for &kind in Kind::ALL.iter().filter(|kind| !kind.is_core() && **kind != Kind::Effectivity) {
        identity::match_by_identity(kind, &file, &mut stored, &mut matched, warnings);
    }
    let mut additions = Additions::new(file, matched);
    carry::hand_on(&successions, stated, &stored, &mut additions);
    Ok(Plan { additions, removed: with_own_records(&mut stored, removed), rewritten, added_versions, predecessors })
}

/// Which products, versions, definitions and usages are stored ones, and what becomes of those that differ.
fn match_structure(
    file: &Records,
    stored: &Records,
    policy: OnConflict,
    links: &HashMap<Id, Id>,
    warnings: &mut Warnings,
) -> Result<(StandIns, Decisions), Rejection> {
    if stored.products.is_empty() {
        return Ok(Default::default());
    }
    let matching = Matching::new(file, stored, policy, links);
    let matched = matching.stand_ins();
    let decisions = decisions::decide(&matching, &matched, policy, warnings)?;
    unapplied::warn_of_unapplied(&matching, &matched, warnings);
    Ok((matched, decisions))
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

/// No revision is not the stored revision A. So nothing conflicts, and yet the product's newest version changes.
fn warn_of_unstated(file: &Records, matched: &StandIns, revisions: &HashMap<Id, String>, warnings: &mut Warnings) {
    for (id, version) in file.versions.iter().filter(|(_, version)| version.is_unstated()) {
        let is_added = matched.get(Kind::Version, id).is_none() && !revisions.contains_key(&id);
        if is_added && matched.get(Kind::Product, version.product_id).is_some() {
            warnings.add("unstated_revision_added", None, || {
                format!(
                    "The file states no revision of {}, so revision {} is added beside the stored ones, and is the \
                     default unless one is released. State the revision, or use another namespace.",
                    file.product_number(version.product_id),
                    version.revision
                )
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
