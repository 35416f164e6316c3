//! What a new version takes over from an old one.
//!
//! New records are in the form that the bulk load takes: in a reference, a new one's id is complemented.

use foldhash::{HashMap, HashSet};

use crate::model::*;

/// What belongs to a version: each record with the references by which it does.
pub const PARTS_OF_A_VERSION: &[(Kind, &str)] = &[
    (Kind::Definition, "version_id"),
    (Kind::Usage, "parent_id"),
    (Kind::Substitute, "base_id"),
    (Kind::MakeFromGroup, "member_ids"),
    (Kind::OccurrenceRelationship, "usage_id"),
    (Kind::DefinitionRelationship, "related_id"),
    (Kind::ConfigurationDesign, "version_id"),
    (Kind::ConfigurationDesign, "definition_id"),
    (Kind::Effectivity, "usage_id"),
    (Kind::AssemblyFeature, "definition_id"),
    (Kind::Mate, "relating_id"),
    (Kind::Mate, "related_id"),
    (Kind::Package, "definition_id"),
    (Kind::Terminal, "package_id"),
];

/// Turns a version with its parts into a new draft. `context` has the designs that its effectivities name.
pub fn revise(mut parts: Records, context: &Records, version_id: Id, revision: String) -> Records {
    for (_, version) in parts.versions.iter_mut() {
        (version.revision, version.state, version.stated_revision) = (revision.clone(), State::Draft, None);
    }
    let effectivities = std::mem::take(&mut parts.effectivities);
    let copied: HashSet<(Kind, Id)> =
        Kind::ALL.iter().flat_map(|kind| parts.table(*kind).ids().into_iter().map(|id| (*kind, id))).collect();
    for &kind in Kind::ALL {
        parts.table_mut(kind).for_each(|_, record| {
            record.references(|_, target, id| *id = if copied.contains(&(target, *id)) { !*id } else { *id })
        });
    }
    let mut carrier = Carrier::new(&mut parts, context);
    for (_, effectivity) in effectivities {
        let copy = effectivity.configuration_design_id.filter(|id| copied.contains(&(Kind::ConfigurationDesign, *id)));
        let design = copy.map(|id| !id).or_else(|| carrier.design_for(&effectivity, version_id, !version_id));
        carrier.add(&effectivity, !effectivity.usage_id, design);
    }
    parts
}

/// Adds effectivities, and the designs that they need, to new records.
pub(super) struct Carrier<'r> {
    fresh: &'r mut Records,
    stored: &'r Records,
    /// From an item and a version to the design that joins them.
    designs: HashMap<(Id, Id), Id>,
    taken: HashSet<(Id, Option<Id>, String)>,
}

fn next_id<T>(table: &Table<T>) -> Id {
    table.iter().next_back().map_or(0, |(id, _)| id + 1)
}

impl<'r> Carrier<'r> {
    pub fn new(fresh: &'r mut Records, stored: &'r Records) -> Self {
        let designs = fresh
            .configuration_designs
            .iter()
            .filter_map(|(id, each)| Some(((each.configuration_item_id, each.version_id?), !id)))
            .collect();
        Self { fresh, stored, designs, taken: HashSet::default() }
    }

    /// The design for an effectivity that goes from the old version to the new. Its own design lies above the old
    /// version and not above the new one, so the new version itself becomes a design of the same item.
    pub fn design_for(&mut self, effectivity: &Effectivity, old_version: Id, new_version: Id) -> Option<Id> {
        let old = self.stored.configuration_designs.get(effectivity.configuration_design_id?)?;
        let designed = old.version_id.or_else(|| Some(self.stored.definitions.get(old.definition_id?)?.version_id));
        Some(*self.designs.entry((old.configuration_item_id, new_version)).or_insert_with(|| {
            let (id, name) = (
                next_id(&self.fresh.configuration_designs),
                if designed == Some(old_version) { &old.name } else { CARRIED_DESIGN },
            );
            let design = ConfigurationDesign {
                definition_id: None,
                version_id: Some(new_version),
                name: name.to_owned(),
                ..old.clone()
            };
            self.fresh.configuration_designs.insert(id, design);
            !id
        }))
    }

    pub fn add(&mut self, effectivity: &Effectivity, usage_id: Id, configuration_design_id: Option<Id>) {
        let mut copy = Effectivity { usage_id, configuration_design_id, ..effectivity.clone() };
        // Two designs of one item may have become one.
        while configuration_design_id.is_some()
            && !self.taken.insert((usage_id, configuration_design_id, copy.number.clone()))
        {
            copy.number.push('+');
        }
        self.fresh.effectivities.insert(next_id(&self.fresh.effectivities), copy);
    }
}
