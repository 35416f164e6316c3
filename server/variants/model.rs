//! A concept's options and rules.

use std::collections::BTreeMap;

use foldhash::HashSet;

use super::Unsolvable;
use super::circuit::{Circuit, Truth, Wire, value_of};
use crate::model::{Breach, Condition, ConfigurationItem, Id, Kind, Records, rules};

/// A feature that is wanted, or not wanted.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Choice {
    pub feature_id: Id,
    pub is_on: bool,
}

pub struct Model<'r> {
    pub(super) circuit: Circuit<'r>,
    /// The features with no condition that are associated with the concept or stand in its rules, by id.
    pub(super) options: BTreeMap<Id, Wire>,
    pub(super) rules: BTreeMap<Id, Wire>,
    /// A rule that cannot be evaluated, and so is not among `rules`.
    pub(super) unsolvable: Option<Unsolvable>,
}

impl<'r> Model<'r> {
    /// With no concept, a model that allows everything.
    pub fn of(records: &'r Records, concept_id: Option<Id>) -> Self {
        let mut model = Self {
            circuit: Circuit::new(&records.features),
            options: BTreeMap::new(),
            rules: BTreeMap::new(),
            unsolvable: None,
        };
        for (_, association) in
            records.feature_associations.iter().filter(|(_, each)| Some(each.concept_id) == concept_id)
        {
            let id = association.feature_id;
            let is_option = records.features.get(id).is_some_and(|feature| feature.condition.is_none());
            if is_option || association.makes_a_rule() {
                match model.circuit.feature(id) {
                    Ok(wire) => _ = if is_option { &mut model.options } else { &mut model.rules }.insert(id, wire),
                    Err(unsolvable) => model.unsolvable = Some(unsolvable),
                }
            }
        }
        model.options.extend(model.circuit.inputs(model.rules.values().copied()));
        model
    }

    pub fn options(&self) -> impl Iterator<Item = Id> {
        self.options.keys().copied()
    }

    pub fn has_option(&self, feature_id: Id) -> bool {
        self.options.contains_key(&feature_id)
    }

    /// The features with no condition on which `conditions` rest.
    pub fn options_under(records: &Records, conditions: &[&Condition]) -> Result<Vec<Id>, Unsolvable> {
        let mut circuit = Circuit::new(&records.features);
        let wires = conditions.iter().map(|condition| circuit.condition(condition)).collect::<Result<Vec<_>, _>>()?;
        Ok(circuit.inputs(wires.into_iter()).into_iter().map(|(id, _)| id).collect())
    }

    /// Whether the variant with just these features is known to be valid.
    pub fn allows(&self, on: &HashSet<Id>) -> bool {
        self.unsolvable.is_none() && self.broken_rules(on).is_empty()
    }

    /// The rules that fail when just these features are on.
    fn broken_rules(&self, on: &HashSet<Id>) -> Vec<Id> {
        let mut values = Vec::new();
        self.circuit.evaluate(&mut values, |id| on.contains(&id).into());
        self.rules.iter().filter(|(_, wire)| value_of(&values, **wire) == Truth::False).map(|(id, _)| *id).collect()
    }
}

impl ConfigurationItem {
    pub fn features(&self, records: &Records) -> HashSet<Id> {
        self.feature_association_ids
            .iter()
            .filter_map(|id| Some(records.feature_associations.get(*id)?.feature_id))
            .collect()
    }
}

/// The configurable items in `records` whose features, with all others off, break a rule of their concept.
/// A rule with an unknown operator is not known to be broken.
pub fn check_items(records: &Records) -> Vec<Breach> {
    let mut models = BTreeMap::new();
    let mut breaches = Vec::new();
    for (id, item) in records.configuration_items.iter().filter(|(_, item)| !item.feature_association_ids.is_empty()) {
        let model = models.entry(item.concept_id).or_insert_with(|| Model::of(records, Some(item.concept_id)));
        let broken: Vec<_> = model
            .broken_rules(&item.features(records))
            .into_iter()
            .take(10)
            .map(|id| records.feature_number(id))
            .collect();
        if !broken.is_empty() {
            let detail = format!("its features, with all others off, break {}", broken.join(", "));
            breaches.push(Breach::new(&rules::VARIANT_VALID, Kind::ConfigurationItem, id).because(detail));
        }
    }
    breaches
}
