//! Keeps effectivities valid in a part of the structure that leaves their design behind.

use foldhash::{HashMap, HashSet};

use crate::model::{
    CARRIER_NAME, ConfigurationDesign, Id, Kind, PackedRecords, RecordSet, Records, effectivities_outside_their_design,
};

/// Gives each effectivity for which `target` names a design a configuration design of its item for that target,
/// found or added. An effectivity is judged by its item, so it still means the same.
pub fn move_to_designs(records: &mut Records, as_carriers: bool, target: impl Fn(&Records, Id) -> Option<(Kind, Id)>) {
    let key = |design: &ConfigurationDesign| (design.configuration_item_id, design.target());
    let mut designs: HashMap<_, Id> =
        records.configuration_designs.iter().map(|(id, design)| (key(design), id)).collect();
    let mut last_id = records.configuration_designs.iter().next_back().map_or(0, |(id, _)| id);
    let mut taken: HashSet<_> = records
        .effectivities
        .iter()
        .map(|(_, each)| (each.configuration_design_id, each.usage_id, each.number.clone()))
        .collect();
    for id in records.table(Kind::Effectivity).ids() {
        let item = records.effectivities.get(id).and_then(|effectivity| records.item_of(effectivity)).map(|(id, _)| id);
        let Some((configuration_item_id, (kind, target_id))) = item.zip(target(records, id)) else { continue };
        let (definition_id, version_id) =
            ((kind == Kind::Definition).then_some(target_id), (kind == Kind::Version).then_some(target_id));
        let design_id = *designs.entry((configuration_item_id, Some((kind, target_id)))).or_insert_with(|| {
            last_id += 1;
            records.configuration_designs.insert(
                last_id,
                ConfigurationDesign {
                    configuration_item_id,
                    definition_id,
                    version_id,
                    name: if as_carriers { CARRIER_NAME } else { "" }.to_owned(),
                    only_carries_effectivities: as_carriers,
                    ..Default::default()
                },
            );
            last_id
        });
        let Some(effectivity) = records.effectivities.get_mut(id) else { continue };
        effectivity.configuration_design_id = Some(design_id);
        while !taken.insert((Some(design_id), effectivity.usage_id, effectivity.number.clone())) {
            effectivity.number.push('+');
        }
    }
}

/// For an export: an effectivity whose design is not in `records`, or no longer above its usage there, gets the
/// usage's parent (or with `Kind::Version`, its version) as its design. Dropping it would make the usage apply always.
pub fn anchor_effectivities(records: &mut PackedRecords, kind: Kind) {
    let PackedRecords { usages, definitions, others, .. } = records;
    let parent_of = |usage_id| Some(usages.row(usage_id)?.owner_id());
    let children = usages.outlines().map(|usage| ((Kind::Definition, usage.parent_id), usage.child_id));
    let views = definitions.rows().map(|definition| ((Kind::Version, definition.owner_id()), definition.id));
    let stranded: HashSet<Id> =
        effectivities_outside_their_design(others, parent_of, children.chain(views)).into_iter().collect();
    if !stranded.is_empty() {
        // In a file the mark of a carrier is a name, and the schemas that take only versions have none.
        move_to_designs(others, kind != Kind::Version, |others, id| {
            let parent_id = parent_of(others.effectivities.get(id).filter(|_| stranded.contains(&id))?.usage_id)?;
            Some((kind, if kind == Kind::Version { definitions.row(parent_id)?.owner_id() } else { parent_id }))
        });
    }
    let is_absent = |(kind, id): (Kind, Id)| !records.has(kind, id);
    let absent =
        records.others.configuration_designs.iter().filter(|(_, design)| design.target().is_none_or(is_absent));
    let absent = absent.map(|(id, _)| (Kind::ConfigurationDesign, id)).collect();
    records.remove_with_dependants(absent);
}
