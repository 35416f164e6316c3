//! The rules of concepts and configurations, but for the one that needs conditions evaluated.

use foldhash::{HashMap, HashSet};

use super::Findings;
use crate::model::rules::{CONDITION_ACYCLIC, EFFECTIVITY_IN_DESIGN, EFFECTIVITY_RANGE, ITEM_OWN_CONCEPT};
use crate::model::{Breach, Digraph, Id, Kind, Records};

pub fn check(records: &Records, found: &mut Findings) {
    found.0.extend(condition_cycles(records));
    for (id, item) in records.configuration_items.iter() {
        let mut associations =
            item.feature_association_ids.iter().filter_map(|id| records.feature_associations.get(*id));
        found.require(
            associations.all(|each| each.concept_id == item.concept_id),
            &ITEM_OWN_CONCEPT,
            Kind::ConfigurationItem,
            id,
        );
    }
    for (id, effectivity) in records.effectivities.iter() {
        found.require(effectivity.has_valid_range(), &EFFECTIVITY_RANGE, Kind::Effectivity, id);
    }
    let usages = records.usages.iter().map(|(_, usage)| ((Kind::Definition, usage.parent_id), usage.child_id));
    let views = records.definitions.iter().map(|(id, definition)| ((Kind::Version, definition.version_id), id));
    found.0.extend(
        effectivities_outside_their_design(records, |id| Some(records.usages.get(id)?.parent_id), usages.chain(views))
            .into_iter()
            .map(|id| Breach::new(&EFFECTIVITY_IN_DESIGN, Kind::Effectivity, id)),
    );
}

pub fn condition_cycles(records: &Records) -> Vec<Breach> {
    let features = &records.features;
    let operands = |position| features.at(position).1.condition.iter().flat_map(|condition| condition.features());
    let edges: Vec<_> = (0..features.len())
        .flat_map(|from| operands(from).filter_map(move |id| Some((from, features.position(id)?))))
        .collect();
    let breach = |(closing, path): (usize, Vec<usize>)| {
        let numbers = [closing].into_iter().chain(path).map(|edge| features.at(edges[edge].0).1.number.as_str());
        let detail = format!("its condition depends on itself: {}", numbers.collect::<Vec<_>>().join(" > "));
        Breach::new(&CONDITION_ACYCLIC, Kind::Feature, features.at(edges[closing].0).0).because(detail)
    };
    Digraph::new(features.len(), edges.iter().copied()).walk().cycles.into_iter().map(breach).collect()
}

/// The effectivities whose usage's parent is neither their design nor below it. `steps_down` lead from each
/// definition to its children, and from each version to its definitions.
pub fn effectivities_outside_their_design(
    records: &Records,
    parent_of_usage: impl Fn(Id) -> Option<Id>,
    steps_down: impl Iterator<Item = ((Kind, Id), Id)>,
) -> Vec<Id> {
    let mut by_design: std::collections::BTreeMap<(Kind, Id), Vec<(Id, Id)>> = Default::default();
    for (id, effectivity) in records.effectivities.iter() {
        let design = effectivity.configuration_design_id.and_then(|id| records.configuration_designs.get(id));
        if let Some((design, parent_id)) = design.zip(parent_of_usage(effectivity.usage_id)) {
            design.target().into_iter().for_each(|target| by_design.entry(target).or_default().push((id, parent_id)));
        }
    }
    if by_design.is_empty() {
        return Vec::new();
    }
    let mut below: HashMap<(Kind, Id), Vec<Id>> = HashMap::default();
    steps_down.for_each(|(from, to)| below.entry(from).or_default().push(to));
    let mut outside = Vec::new();
    for (design, effectivities) in by_design {
        let (mut reached, mut stack) = (HashSet::from_iter([design]), vec![design]);
        while let Some(node) = stack.pop() {
            stack.extend(
                below
                    .get(&node)
                    .into_iter()
                    .flatten()
                    .map(|id| (Kind::Definition, *id))
                    .filter(|next| reached.insert(*next)),
            );
        }
        outside.extend(
            effectivities
                .into_iter()
                .filter(|(_, parent)| !reached.contains(&(Kind::Definition, *parent)))
                .map(|(id, _)| id),
        );
    }
    outside
}
