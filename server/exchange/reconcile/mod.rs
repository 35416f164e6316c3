//! Decides what an upload changes, given the stored records that it may be about.

mod carry;
mod content;
mod matching;

use foldhash::{HashMap, HashSet};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use utoipa::ToSchema;

use self::carry::{Succession, hand_on, successions};
use self::content::{Stated, Target};
use self::matching::{Comparison, Matching, own_changes};
use super::{AddedVersion, Rejection, Warnings};
use crate::model::*;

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

#[derive(Default)]
pub struct Plan {
    /// The records to create, under their ids in the file. In a reference, a stored record's id is itself,
    /// and a fresh one's is its bitwise complement, which is negative.
    pub fresh: Records,
    /// From a record of the file to the stored one that it is.
    pub matched: HashMap<(Kind, Id), Id>,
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
    let mut plan = Plan::default();
    let (mut revised, mut handed_on, mut removed, stated) =
        (HashMap::default(), Vec::new(), HashSet::default(), Stated::by(&file));
    if !stored.products.is_empty() {
        let matching = Matching::new(&file, &stored, policy, links);
        plan.matched.extend(matching.products.iter().map(|(id, stored_id)| ((Kind::Product, *id), *stored_id)));
        for (kind, targets) in [
            (Kind::Version, &matching.versions),
            (Kind::Definition, &matching.definitions),
            (Kind::Usage, &matching.usages),
        ] {
            let stored = targets.iter().filter_map(|(id, target)| {
                if let Target::Stored(stored) = target { Some((*id, *stored)) } else { None }
            });
            plan.matched.extend(stored.map(|(id, stored_id)| ((kind, id), stored_id)));
        }
        let mut outcome = Outcome::default();
        outcome.settle_differences(&matching, policy, &mut plan, warnings)?;
        fill_placeholders(&matching, &mut plan);
        warn_of_unapplied(&matching, &plan, warnings);

        (revised, handed_on, removed) = (outcome.revised, outcome.successions, outcome.removed);
        // Effectivities are content: a usage that matched has them already, under whatever numbers.
        let repeated =
            file.effectivities.iter().filter(|(_, each)| plan.matched.contains_key(&(Kind::Usage, each.usage_id)));
        outcome.dropped.extend(repeated.map(|(id, _)| (Kind::Effectivity, id)));
        file.remove_with_dependants(outcome.dropped);
    }
    for (id, definition) in file.definitions.iter() {
        let kept =
            plan.matched.get(&(Kind::Definition, id)).and_then(|id| stored.definitions.get(*id)).unwrap_or(definition);
        if let Some(name) = definition.external_file.as_ref().filter(|_| kept.external_file.is_some()) {
            warnings.add("missing_file", None, || {
                format!(
                    "{} is defined in {name}, which is not in the upload. Import that file to fill it.",
                    file.part_number(id)
                )
            });
        }
    }
    warn_of_unstated(&file, &plan, &revised, warnings);
    for (id, version) in file.versions.iter_mut() {
        version.stated_revision =
            revised.remove(&id).map(|revision| std::mem::replace(&mut version.revision, revision));
    }
    for &kind in Kind::ALL.iter().filter(|kind| !kind.is_core() && **kind != Kind::Effectivity) {
        match_by_identity(kind, &file, &mut stored, &mut plan, warnings);
    }
    for &kind in Kind::ALL {
        file.table_mut(kind).retain(&mut |id, record| {
            point_at_targets(record, &plan.matched);
            !plan.matched.contains_key(&(kind, *id))
        });
    }
    hand_on(&handed_on, stated, &stored, &mut file);
    plan.removed = with_own_records(&mut stored, removed);
    plan.fresh = file;
    Ok(plan)
}

/// No revision is not the stored revision A. So nothing conflicts, and yet the product's newest version changes.
fn warn_of_unstated(file: &Records, plan: &Plan, revised: &HashMap<Id, String>, warnings: &mut Warnings) {
    for (id, version) in file.versions.iter().filter(|(_, version)| version.is_unstated()) {
        let is_added = !plan.matched.contains_key(&(Kind::Version, id)) && !revised.contains_key(&id);
        if is_added && plan.matched.contains_key(&(Kind::Product, version.product_id)) {
            warnings.add("unstated_revision_added", None, || {
                format!(
                    "The file states no revision of {}, so revision {} is added beside the stored ones, and is the default unless one is released. State the revision, or use another namespace.",
                    file.product_number(version.product_id),
                    version.revision
                )
            });
        }
    }
}

#[derive(Default)]
struct Outcome {
    /// From a version of the file to the revision under which it is added.
    revised: HashMap<Id, String>,
    /// Usages of the file that give way to stored content.
    dropped: HashSet<(Kind, Id)>,
    /// Stored usages that give way to the file's.
    removed: HashSet<Id>,
    successions: Vec<Succession>,
}

impl Outcome {
    fn settle_differences(
        &mut self,
        matching: &Matching<'_>,
        policy: OnConflict,
        plan: &mut Plan,
        warnings: &mut Warnings,
    ) -> Result<(), Rejection> {
        let (file, stored) = (matching.file.records, matching.stored.records);
        let mut conflicts = Vec::new();
        for (id, version) in file.versions.iter() {
            let Some((base_id, differing)) = matching.differing.get(&id) else { continue };
            let Some(base) = stored.versions.get(*base_id) else { continue };
            let number = stored.product_number(base.product_id);
            for (id, stored_id, _) in differing.iter().filter(|_| policy != OnConflict::Keep) {
                if matching.file.substitute_count(*id) < matching.stored.substitute_count(*stored_id) {
                    warnings.add("substitute_dropped", None, || format!("The file lacks substitutes that the stored {number} has. A usage that stood by may now count."));
                }
                let (new, old) = (
                    file.definitions.get(*id),
                    stored.definitions.get(*stored_id).filter(|_| policy == OnConflict::Revise),
                );
                for name in old
                    .into_iter()
                    .flat_map(|old| old.properties.keys())
                    .filter(|name| new.is_some_and(|new| !new.properties.contains_key(*name)))
                {
                    warnings.add("property_not_carried", None, || format!("The new version of {number} has no `{name}`: the file states none, and the stored one may be out of date."));
                }
            }
            if policy == OnConflict::Revise {
                let revision = self.free_revision(matching, version, base);
                warnings.add("version_added", None, || {
                    format!(
                        "{number} differs from the stored revision {}, so revision {revision} was added. \
                         If it is an unrelated part with the same number, import the file into its own `namespace`.",
                        base.revision
                    )
                });
                let changes = differing.iter().flat_map(|(.., comparison)| comparison.changes.clone()).collect();
                plan.added_versions.push(AddedVersion {
                    number,
                    revision: revision.clone(),
                    differs_from: base.revision.clone(),
                    changes,
                });
                self.revised.insert(id, revision);
                self.succeed(matching, id, *base_id, plan)?;
                continue;
            }
            for (id, stored_id, Comparison { only_in_file, only_stored, changes, .. }) in differing {
                let (Some(definition), Some(old)) = (file.definitions.get(*id), stored.definitions.get(*stored_id))
                else {
                    continue;
                };
                let summary = || format!("{number} revision {}: {}.", base.revision, changes.join("; "));
                match policy {
                    OnConflict::Keep => {
                        warnings.add("kept", None, || format!("Kept the stored {}", summary()));
                        self.dropped.extend(only_in_file.iter().map(|id| (Kind::Usage, *id)));
                    }
                    OnConflict::Replace if base.state == State::Draft => {
                        warnings.add("replaced", None, || format!("Replaced the stored {}", summary()));
                        self.removed.extend(only_stored);
                        self.successions.extend(successions(
                            matching,
                            only_stored.clone(),
                            only_in_file.clone(),
                            None,
                        )?);
                        plan.rewritten.push((*stored_id, rewritten(old, definition)));
                    }
                    _ => conflicts.push(Conflict {
                        definition_id: *stored_id,
                        number: number.clone(),
                        revision: base.revision.clone(),
                        view: old.view.clone(),
                        state: base.state,
                        changes: changes.clone(),
                    }),
                }
            }
        }
        if conflicts.is_empty() { Ok(()) } else { Err(Rejection::Conflicts(conflicts)) }
    }

    /// Notes what an added version takes over. The newest of the stored ones has the latest word on effectivity.
    fn succeed(
        &mut self,
        matching: &Matching<'_>,
        version_id: Id,
        base_id: Id,
        plan: &mut Plan,
    ) -> Result<(), Rejection> {
        let (file, stored) = (&matching.file, &matching.stored);
        let newest = matching.candidates(version_id).into_iter().max().unwrap_or(base_id);
        for (id, definition) in file.definitions_of(version_id) {
            plan.predecessors.extend(stored.view_of(base_id, &definition.view).map(|stored_id| (id, stored_id)));
            let old = stored
                .view_of(newest, &definition.view)
                .into_iter()
                .flat_map(|id| stored.usages_of(id))
                .map(|(id, _)| id);
            self.successions.extend(successions(
                matching,
                old.collect(),
                file.usages_of(id).map(|(id, _)| id).collect(),
                Some((newest, version_id)),
            )?);
        }
        Ok(())
    }

    /// `2` after an unstated revision, `A.2` after `A`, and on from there.
    fn free_revision(&self, matching: &Matching<'_>, version: &Version, base: &Version) -> String {
        let in_file = matching
            .file
            .versions_of(version.product_id)
            .map(|(id, other)| self.revised.get(&id).unwrap_or(&other.revision));
        let taken: HashSet<_> =
            matching.stored.versions_of(base.product_id).map(|(_, other)| &other.revision).chain(in_file).collect();
        let name = |ordinal: u64| {
            if version.is_unstated() { ordinal.to_string() } else { format!("{}.{ordinal}", version.revision) }
        };
        (2..).map(name).find(|revision| !taken.contains(revision)).unwrap_or_default()
    }
}

/// A stored definition with what a file states of it.
fn rewritten(old: &Definition, stated: &Definition) -> Definition {
    let shaped = if stated.geometry.is_some() { stated } else { old };
    let mut new = Definition {
        geometry: shaped.geometry.clone(),
        shape_source: shaped.shape_source.clone(),
        external_file: None,
        ..old.clone()
    };
    new.properties.extend(stated.properties.clone());
    new
}

/// Their usages are fresh already, as those of any definition that has none stored.
fn fill_placeholders(matching: &Matching<'_>, plan: &mut Plan) {
    for (id, definition) in matching
        .file
        .records
        .definitions
        .iter()
        .filter(|(id, each)| matching.file.has_children(*id) || each.geometry.is_some())
    {
        let stored_id =
            plan.matched.get(&(Kind::Definition, id)).copied().filter(|stored_id| matching.is_placeholder(*stored_id));
        plan.rewritten.extend(stored_id.and_then(|stored_id| {
            Some((stored_id, rewritten(matching.stored.records.definitions.get(stored_id)?, definition)))
        }));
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

fn point_at_targets(record: &mut dyn Record, matched: &HashMap<(Kind, Id), Id>) {
    record.references(|_, kind, id| *id = matched.get(&(kind, *id)).copied().unwrap_or(!*id));
}

/// A record beyond the structure itself is the stored one when its identifying fields agree.
fn match_by_identity(kind: Kind, file: &Records, stored: &mut Records, plan: &mut Plan, warnings: &mut Warnings) {
    let mut by_key: HashMap<String, Vec<Id>> = HashMap::default();
    // An item's number counts only within its concept's namespace, and a file has one namespace.
    let namespace = file.concepts.iter().next().map(|(_, concept)| &concept.namespace);
    let items = stored.configuration_items.iter().filter(|_| kind == Kind::ConfigurationItem);
    let foreign: HashSet<Id> = items
        .filter(|(_, item)| stored.concepts.get(item.concept_id).map(|concept| &concept.namespace) != namespace)
        .map(|(id, _)| id)
        .collect();
    stored.table_mut(kind).for_each(|id, record| {
        if !foreign.contains(&id) {
            by_key.entry(record.key()).or_default().insert(0, id);
        }
    });
    if by_key.is_empty() {
        return;
    }
    let translated = |file: &Records, id, plan: &Plan| {
        let mut record = file.table(kind).duplicate(id)?;
        point_at_targets(&mut *record, &plan.matched);
        record.tidy().ok().map(|()| record)
    };
    let mut pairs = Vec::new();
    for id in file.table(kind).ids() {
        let stored_id = translated(file, id, plan).and_then(|mut record| by_key.get_mut(&record.key())?.pop());
        pairs.extend(stored_id.map(|stored_id| (id, stored_id)));
    }
    plan.matched.extend(pairs.iter().map(|(id, stored_id)| ((kind, *id), *stored_id)));
    for (id, stored_id) in pairs {
        let (Some(mut record), Some(mut old)) = (translated(file, id, plan), stored.table(kind).duplicate(stored_id))
        else {
            continue;
        };
        for ((field, new), (_, old)) in record.values().into_iter().zip(old.values()) {
            let is_stated = !new.is_null() && new != "";
            if is_stated && new != old {
                not_applied(warnings, &stored.describe(kind, stored_id), field, &new, &old);
            }
        }
    }
}

fn not_applied(warnings: &mut Warnings, subject: &str, field: &str, new: &Value, old: &Value) {
    // Ids and trees would mean nothing to a reader.
    let is_readable = !field.ends_with("_id") && !field.ends_with("_ids") && field != "condition";
    warnings.add("not_applied", None, || match is_readable {
        true => format!("{subject}: `{field}` is {new} in the file, and stays {old}."),
        false => format!("{subject}: `{field}` differs in the file, and stays as it is stored."),
    });
}

/// Warns of all that the file states otherwise than the products, versions, definitions and usages that it matched.
fn warn_of_unapplied(matching: &Matching<'_>, plan: &Plan, warnings: &mut Warnings) {
    let (file, stored) = (matching.file.records, matching.stored.records);
    fn pairs<'r, T>(
        kind: Kind,
        file: &'r Table<T>,
        stored: &'r Table<T>,
        plan: &'r Plan,
    ) -> impl Iterator<Item = (Id, Id, &'r T, &'r T)> {
        file.iter().filter_map(move |(id, new)| {
            let stored_id = *plan.matched.get(&(kind, id))?;
            Some((id, stored_id, new, stored.get(stored_id)?))
        })
    }
    let mut compare = |kind, id, field, is_stated: bool, new: &dyn Encoded, old: &dyn Encoded| {
        if is_stated && new.encode() != old.encode() {
            not_applied(warnings, &stored.describe(kind, id), field, &new.encode(), &old.encode());
        }
    };
    let stated = |text: &str| !text.trim().is_empty();
    for (_, id, new, old) in pairs(Kind::Product, &file.products, &stored.products, plan) {
        compare(Kind::Product, id, "name", stated(&new.name), &new.name, &old.name);
        compare(Kind::Product, id, "description", new.description.is_some(), &new.description, &old.description);
        compare(Kind::Product, id, "kind", new.kind != ProductKind::Part, &new.kind, &old.kind);
        compare(Kind::Product, id, "unit", new.unit != Unit::EACH, &new.unit, &old.unit);
        let has_other_category = new.categories.iter().any(|category| !old.categories.contains(category));
        compare(Kind::Product, id, "categories", has_other_category, &new.categories, &old.categories);
    }
    for (_, id, new, old) in pairs(Kind::Version, &file.versions, &stored.versions, plan) {
        compare(Kind::Version, id, "description", new.description.is_some(), &new.description, &old.description);
        compare(
            Kind::Version,
            id,
            "make_or_buy",
            new.make_or_buy != MakeOrBuy::NotKnown,
            &new.make_or_buy,
            &old.make_or_buy,
        );
    }
    for (_, id, new, old) in pairs(Kind::Usage, &file.usages, &stored.usages, plan) {
        compare(Kind::Usage, id, "name", stated(&new.name) && new.name != old.name, &new.name, &old.name);
        compare(Kind::Usage, id, "description", new.description.is_some(), &new.description, &old.description);
    }
    for (_, id, new, old) in pairs(Kind::Definition, &file.definitions, &stored.definitions, plan) {
        compare(Kind::Definition, id, "description", new.description.is_some(), &new.description, &old.description);
        compare(Kind::Definition, id, "life_cycle_stage", true, &new.life_cycle_stage, &old.life_cycle_stage);
    }
    for (file_id, id, new, old) in pairs(Kind::Definition, &file.definitions, &stored.definitions, plan) {
        if !matching.file.has_children(file_id) && new.geometry.is_none() {
            for change in own_changes(new, old) {
                warnings.add("not_applied", None, || {
                    format!("{} is only mentioned, so it stays as it is: {change}.", stored.part_number(id))
                });
            }
        }
    }
}
