//! Usages, and the records that relate them.

use std::io::Write;

use super::Export;
use crate::exchange::step::{FIND_NUMBER, SCRAP, SETUP_QUANTITY};
use crate::model::{Id, Kind, Usage, UsageKind};
use crate::part21::Argument;

const COMPONENT: &str = "ASSEMBLY_COMPONENT_USAGE";
const QUANTIFIED: &str = "QUANTIFIED_ASSEMBLY_COMPONENT_USAGE";

impl<W: Write> Export<'_, W> {
    pub(super) fn structure(&mut self) {
        let (records, usages) = (self.records, &self.packed.usages);
        // Oldest first, since age decides among usages that substitute for each other.
        let mut higher = Vec::new();
        for (id, usage) in usages.iter() {
            match usage.kind {
                UsageKind::Higher => higher.push(id),
                _ => self.usage(id, &usage),
            }
        }
        for id in higher {
            let chain = std::iter::successors(Some(id), |id| usages.get(*id)?.upper_usage_id);
            let unwritten: Vec<Id> = chain.take_while(|id| self.names.get(Kind::Usage, *id).is_none()).collect();
            for (id, usage) in unwritten.into_iter().rev().filter_map(|id| Some((id, usages.get(id)?))) {
                self.usage(id, &usage);
            }
        }

        for (id, link) in records.substitutes.iter() {
            let [base, substitute] = [link.base_id, link.substitute_id].map(|id| self.name(Kind::Usage, id));
            let mut arguments = vec![(&link.name).into(), self.description(&link.description), base, substitute];
            let mut entity = "ASSEMBLY_COMPONENT_USAGE_SUBSTITUTE";
            if let Some(ranking) = link.ranking {
                entity = "ASSEMBLY_COMPONENT_USAGE_SUBSTITUTE_WITH_RANKING";
                arguments.extend(ranking_arguments(ranking, &link.ranking_rationale));
            }
            self.record(Kind::Substitute, id, entity, &arguments);
        }
        for (id, link) in records.alternates.iter() {
            let [alternate, base] = [link.alternate_id, link.base_id].map(|id| self.name(Kind::Product, id));
            let arguments =
                [(&link.name).into(), self.description(&link.description), alternate, base, (&link.basis).into()];
            self.record(Kind::Alternate, id, "ALTERNATE_PRODUCT_RELATIONSHIP", &arguments);
        }
        for (id, group) in records.make_from_groups.iter() {
            let members = group.member_ids.iter().map(|id| self.name(Kind::Usage, *id)).collect();
            let name = self.record(Kind::MakeFromGroup, id, "MAKE_FROM_USAGE_OPTION_GROUP", &[members]);
            self.attach_words(name, &group.name, group.description.as_ref());
        }
        for (id, link) in records.occurrence_relationships.iter() {
            let ends = [self.name(Kind::Definition, link.occurrence_id), self.name(Kind::Usage, link.usage_id)];
            self.link(
                Kind::OccurrenceRelationship,
                id,
                "PRODUCT_DEFINITION_OCCURRENCE_RELATIONSHIP",
                (&link.name, &link.description),
                ends,
            );
        }
        for (id, link) in records.definition_relationships.iter() {
            let [relating, related] = [link.relating_id, link.related_id].map(|id| self.name(Kind::Definition, id));
            let number = link.number.as_deref().unwrap_or_default().into();
            let arguments = [number, (&link.name).into(), self.description(&link.description), relating, related];
            self.record(Kind::DefinitionRelationship, id, "PRODUCT_DEFINITION_RELATIONSHIP", &arguments);
        }
    }

    fn usage(&mut self, id: Id, usage: &Usage) {
        let [parent, child] = [usage.parent_id, usage.child_id].map(|id| self.name(Kind::Definition, id));
        let relationship =
            vec![(&usage.number).into(), (&usage.name).into(), self.description(&usage.description), parent, child];
        let designator = Vec::from_iter(usage.kind.is_assembly().then(|| usage.reference_designator.as_ref().into()));
        let quantity = usage.quantity.as_ref().map(|quantity| Argument::from(self.measure(quantity)));
        let path =
            [usage.upper_usage_id, usage.next_usage_id].into_iter().flatten().map(|id| self.name(Kind::Usage, id));
        let (entity, own, quantity) = match (usage.kind, quantity) {
            (UsageKind::Next, quantity) => ("NEXT_ASSEMBLY_USAGE_OCCURRENCE", vec![], quantity),
            (UsageKind::Promissory, quantity) => ("PROMISSORY_USAGE_OCCURRENCE", vec![], quantity),
            (UsageKind::Higher, quantity) => ("SPECIFIED_HIGHER_USAGE_OCCURRENCE", path.collect(), quantity),
            (UsageKind::Component, Some(quantity)) => (QUANTIFIED, vec![quantity], None),
            (UsageKind::Component, None) => (COMPONENT, vec![], None),
            (UsageKind::General, _) => ("PRODUCT_DEFINITION_USAGE", vec![], None),
            (UsageKind::MakeFrom, quantity) => {
                let ranking = ranking_arguments(usage.ranking.unwrap_or(1), &usage.ranking_rationale);
                ("MAKE_FROM_USAGE_OPTION", ranking.into_iter().chain(quantity).collect(), None)
            }
        };
        let name = match quantity {
            None => self.out.simple(entity, &[relationship, designator, own].concat()),
            Some(quantity) => self.out.complex(&mut [
                ("PRODUCT_DEFINITION_RELATIONSHIP", relationship),
                ("PRODUCT_DEFINITION_USAGE", vec![]),
                (COMPONENT, designator),
                (entity, own),
                (QUANTIFIED, vec![quantity]),
            ]),
        };
        self.names.set(Kind::Usage, id, name);
        let (scrap, setup) =
            (usage.scrap.as_ref().map(ToString::to_string), usage.setup_quantity.as_ref().map(ToString::to_string));
        for (property, value) in [(FIND_NUMBER, &usage.find_number), (SCRAP, &scrap), (SETUP_QUANTITY, &setup)] {
            if let Some(value) = value {
                self.out.simple("PROPERTY_DEFINITION", &[property.into(), value.into(), name.into()]);
            }
        }
    }
}

fn ranking_arguments(ranking: i32, rationale: &Option<String>) -> [Argument<'_>; 2] {
    [Argument::Integer(ranking.into()), rationale.as_deref().unwrap_or_default().into()]
}
