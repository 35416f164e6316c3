//! What a new version takes over from an old one.

use foldhash::{HashMap, HashSet};

use super::{Additions, Target};
use crate::model::{CARRIER_NAME, ConfigurationDesign, Effectivity, Id, Kind, Records, State};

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
    (Kind::Attachment, "version_id"),
];

/// Turns versions with their parts into new drafts, which use each other as the old ones do. `revisions` has the new
/// revision of each, and `context` the designs that their effectivities name.
pub fn revise(mut parts: Records, context: &Records, revisions: &HashMap<Id, String>) -> Additions {
    for (id, version) in parts.versions.iter_mut() {
        (version.revision, version.state) = (revisions[&id].clone(), State::Draft);
        (version.stated_revision, version.in_force_from, version.change_order_id) = (None, None, None);
    }
    let effectivities = std::mem::take(&mut parts.effectivities).into_iter().map(|(_, effectivity)| {
        let version_id = parts.definitions[parts.usages[effectivity.usage_id].parent_id].version_id;
        let design = effectivity.configuration_design_id.and_then(|id| parts.configuration_designs.get(id));
        let has_own_design = design.is_some_and(|design| parts.version_of_design(design) == Some(version_id));
        (effectivity, version_id, has_own_design)
    });
    let effectivities: Vec<_> = effectivities.collect();
    let mut copy = Additions::copies_of(parts);
    let mut carrier = Carrier::new(&mut copy, context);
    // A copy's local id is that of its original.
    for (effectivity, version_id, has_own_design) in effectivities {
        let design = match has_own_design {
            true => effectivity.configuration_design_id,
            false => carrier.design_for(&effectivity, version_id, version_id),
        };
        carrier.add(&effectivity, effectivity.usage_id, design);
    }
    copy
}

/// Adds stored effectivities, and the designs that they need, to new records.
pub(super) struct Carrier<'r> {
    additions: &'r mut Additions,
    stored: &'r Records,
    /// From an item and a new version to the design that joins them.
    designs: HashMap<(Target, Id), Id>,
    taken: HashSet<(Id, Target, String)>,
}

impl<'r> Carrier<'r> {
    pub fn new(additions: &'r mut Additions, stored: &'r Records) -> Self {
        let item = |design: &ConfigurationDesign| {
            additions.stand_ins.target(Kind::ConfigurationItem, design.configuration_item_id)
        };
        let designs = additions.records.configuration_designs.iter();
        let designs = designs.filter_map(|(id, design)| Some(((item(design), design.version_id?), id))).collect();
        Self { additions, stored, designs, taken: HashSet::default() }
    }

    /// The design for an effectivity that goes from a stored version to a new one. Its own design lies above the old
    /// version and not above the new one, so the new version itself becomes a design of the same item.
    pub fn design_for(&mut self, effectivity: &Effectivity, old_version: Id, new_version: Id) -> Option<Id> {
        let old = self.stored.configuration_designs.get(effectivity.configuration_design_id?)?;
        let designed = self.stored.version_of_design(old);
        Some(*self.designs.entry((Target::Stored(old.configuration_item_id), new_version)).or_insert_with(|| {
            let mut design = ConfigurationDesign {
                configuration_item_id: self.additions.stand_in_for(Kind::ConfigurationItem, old.configuration_item_id),
                definition_id: None,
                version_id: Some(new_version),
                ..old.clone()
            };
            if designed != Some(old_version) {
                (design.only_carries_effectivities, design.name) = (true, CARRIER_NAME.to_owned());
            }
            self.additions.add(Kind::ConfigurationDesign, design)
        }))
    }

    /// The design for an effectivity that stays within its version.
    pub fn same_design(&mut self, effectivity: &Effectivity) -> Option<Id> {
        Some(self.additions.stand_in_for(Kind::ConfigurationDesign, effectivity.configuration_design_id?))
    }

    /// The usage and the design are local ids.
    pub fn add(&mut self, effectivity: &Effectivity, usage_id: Id, configuration_design_id: Option<Id>) {
        let mut copy = Effectivity { usage_id, configuration_design_id, ..effectivity.clone() };
        let design = configuration_design_id.map(|id| self.additions.stand_ins.target(Kind::ConfigurationDesign, id));
        // Two designs of one item may have become one.
        while design.is_some_and(|design| !self.taken.insert((usage_id, design, copy.number.clone()))) {
            copy.number.push('+');
        }
        self.additions.add(Kind::Effectivity, copy);
    }
}
