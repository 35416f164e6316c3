//! Which features a question has on and off, and whether its concepts allow that.

use std::collections::BTreeSet;

use foldhash::HashSet;
use serde::Serialize;
use utoipa::ToSchema;

use super::find_by_number;
use crate::model::{Id, Kind, Records};
use crate::structure::{Graph, Node, Refusal};
use crate::variants::{Choice, Constraint, Model, Solver, Truth, spell};

/// A choice or a rule in a conflict.
#[derive(Debug, Serialize, ToSchema)]
pub struct ConflictItem {
    /// `selected`, `excluded` or `rule`.
    pub kind: &'static str,
    /// The feature's number.
    pub number: String,
    /// Of a rule.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub condition: Option<String>,
}

pub fn spell_conflict(records: &Records, conflict: &[Constraint]) -> Vec<ConflictItem> {
    let item = |constraint: &Constraint| match *constraint {
        Constraint::Choice(Choice { feature_id, is_on }) => ConflictItem {
            kind: if is_on { "selected" } else { "excluded" },
            number: records.feature_number(feature_id),
            condition: None,
        },
        Constraint::Rule(id) => {
            let condition = records.features.get(id).and_then(|rule| rule.condition.as_deref());
            ConflictItem {
                kind: "rule",
                number: records.feature_number(id),
                condition: condition.map(|each| spell(each, |id| records.feature_number(id))),
            }
        }
    };
    conflict.iter().map(item).collect()
}

/// Finds features by number, in `namespace` first.
pub fn feature_named<'r>(records: &'r Records, namespace: &'r str) -> impl Fn(&str) -> Result<Id, Refusal> {
    let mut by_number: foldhash::HashMap<&str, Vec<(Id, &str)>> = Default::default();
    records
        .features
        .iter()
        .for_each(|(id, feature)| by_number.entry(&feature.number).or_default().push((id, &feature.namespace)));
    move |number| find_by_number("feature", number, namespace, by_number.get(number).cloned().unwrap_or_default())
}

#[derive(Default)]
pub struct Features {
    on: HashSet<Id>,
    /// The options of the configurable items' concepts, which are off unless they are on.
    decided: HashSet<Id>,
    are_all_decided: bool,
}

impl Features {
    pub fn new(
        graph: &Graph,
        chosen: Option<&[String]>,
        items: &[Id],
        subject: Option<&Node>,
        namespace: &str,
    ) -> Result<Self, Refusal> {
        let records = &graph.records;
        let mut features = Self { are_all_decided: chosen.is_some(), ..Self::default() };
        if let Some(chosen) = chosen {
            let find = feature_named(records, namespace);
            for number in chosen {
                let id = find(number)?;
                if records.features.get(id).is_some_and(|feature| feature.condition.is_some()) {
                    return Err(super::invalid_filter(format!(
                        "{number} is a conditional feature: it follows from the others and cannot be chosen."
                    )));
                }
                features.on.insert(id);
            }
        }
        let items: Vec<_> = items.iter().filter_map(|id| records.configuration_items.get(*id)).collect();
        for item in items.iter().filter(|item| !item.feature_association_ids.is_empty()) {
            features.on.extend(item.features(records));
            features.decided.extend(Model::of(records, Some(item.concept_id)).options());
        }
        // An item's own features were checked when it was written.
        if chosen.is_some() {
            features.validate(graph, items.iter().map(|item| item.concept_id).collect(), subject)?;
        }
        Ok(features)
    }

    pub fn is_silent(&self) -> bool {
        !self.are_all_decided && self.decided.is_empty()
    }

    pub fn value(&self, id: Id) -> Truth {
        let is_on = self.on.contains(&id);
        (is_on || self.are_all_decided || self.decided.contains(&id)).then_some(is_on).into()
    }

    /// The choice must suit each named concept. Failing any, one of those that the subject is designed for; and
    /// for each chosen feature beyond these, one of the concepts that offer it, since concepts may share features.
    fn validate(&self, graph: &Graph, named: Vec<Id>, subject: Option<&Node>) -> Result<(), Refusal> {
        let records = &graph.records;
        let models: Vec<(Id, Model<'_>)> =
            records.concepts.iter().map(|(id, _)| (id, Model::of(records, Some(id)))).collect();
        let items = subject.into_iter().flat_map(|node| graph.items_designed_as(node.product_id));
        let designed: BTreeSet<Id> =
            items.filter_map(|id| Some(records.configuration_items.get(id)?.concept_id)).collect();
        let mut groups: Vec<BTreeSet<Id>> =
            if named.is_empty() { vec![designed] } else { named.iter().map(|id| [*id].into()).collect() };
        let primary: BTreeSet<Id> = groups.iter().flatten().copied().collect();
        for feature in self.on.iter().collect::<BTreeSet<_>>() {
            let offering: BTreeSet<Id> =
                models.iter().filter(|(_, model)| model.has_option(*feature)).map(|(id, _)| *id).collect();
            let preferred = &offering & &primary;
            groups.push(if preferred.is_empty() { offering } else { preferred });
        }
        let allowing: HashSet<Id> =
            models.iter().filter(|(_, model)| model.allows(&self.on)).map(|(id, _)| *id).collect();
        let Some(concept_id) =
            groups.iter().filter(|group| !group.iter().any(|id| allowing.contains(id))).find_map(BTreeSet::first)
        else {
            return Ok(());
        };

        let mut solver = Solver::new(Model::of(records, Some(*concept_id)))?;
        let choices: Vec<_> = solver
            .model()
            .options()
            .map(|feature_id| Choice { feature_id, is_on: self.on.contains(&feature_id) })
            .collect();
        let conflict = spell_conflict(records, &solver.conflict(&choices)?.0);
        let listed: Vec<_> = conflict.iter().map(|item| format!("{} {}", item.kind, item.number)).collect();
        let concept = records.describe(Kind::Concept, *concept_id);
        Err(Refusal::Choice {
            message: format!("The features are no valid variant of the {concept}. In conflict: {}.", listed.join(", ")),
            conflict,
        })
    }
}
