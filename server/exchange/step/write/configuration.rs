//! Concepts, features, configurations, effectivities and the conditions of usages.

use std::io::Write;

use super::{Export, Schema};
use crate::exchange::step::{CARRIER, SAME_FEATURE, UNSTATED_LOT_SIZE};
use crate::model::{
    Condition, DEFINITION_USAGE, Dates, Day, Digraph, Effectivity, Id, Kind, Lot, Operator, PART_USAGE, Quantity,
    Serials, Term,
};
use crate::part21::{Argument, Name};

impl<W: Write> Export<'_, W> {
    pub(super) fn configuration(&mut self) {
        let records = self.records;
        for (id, concept) in records.concepts.iter() {
            let context = self.market(concept.market_context.as_deref().unwrap_or_default());
            let arguments = [
                (&concept.number).into(),
                (&concept.name).into(),
                self.description(&concept.description),
                context.into(),
            ];
            self.record(Kind::Concept, id, "PRODUCT_CONCEPT", &arguments);
        }
        self.features();
        for (id, link) in records.feature_associations.iter() {
            let ends = [self.name(Kind::Concept, link.concept_id), self.name(Kind::Feature, link.feature_id)];
            self.link(
                Kind::FeatureAssociation,
                id,
                "PRODUCT_CONCEPT_FEATURE_ASSOCIATION",
                (&link.name, &link.description),
                ends,
            );
        }
        for (id, item) in records.configuration_items.iter() {
            let concept = self.name(Kind::Concept, item.concept_id);
            let mut arguments = vec![
                (&item.number).into(),
                (&item.name).into(),
                item.description.as_ref().into(),
                concept,
                item.purpose.as_ref().into(),
            ];
            let is_configurable = !item.feature_association_ids.is_empty();
            arguments.extend(is_configurable.then(|| {
                item.feature_association_ids.iter().map(|id| self.name(Kind::FeatureAssociation, *id)).collect()
            }));
            self.record(
                Kind::ConfigurationItem,
                id,
                if is_configurable { "CONFIGURABLE_ITEM" } else { "CONFIGURATION_ITEM" },
                &arguments,
            );
        }
        for (id, design) in records.configuration_designs.iter() {
            let (kind, designed) = design.target().expect("a stored design has a definition or a version");
            let arguments =
                [self.name(Kind::ConfigurationItem, design.configuration_item_id), self.name(kind, designed)];
            let name = self.record(Kind::ConfigurationDesign, id, "CONFIGURATION_DESIGN", &arguments);
            self.attach_words(name, &design.name, design.description.as_ref());
        }
        for (id, link) in records.concept_relationships.iter() {
            let ends = [link.relating_id, link.related_id].map(|id| self.name(Kind::Concept, id));
            self.link(
                Kind::ConceptRelationship,
                id,
                "PRODUCT_CONCEPT_RELATIONSHIP",
                (&link.name, &link.description),
                ends,
            );
        }
        for (id, link) in records.feature_relationships.iter() {
            let ends = [link.relating_id, link.related_id].map(|id| self.name(Kind::Feature, id));
            self.link(
                Kind::FeatureRelationship,
                id,
                "CONCEPT_FEATURE_RELATIONSHIP",
                (&link.name, &link.description),
                ends,
            );
        }
        for (id, link) in records.configuration_item_relationships.iter() {
            let ends = [link.relating_id, link.related_id].map(|id| self.name(Kind::ConfigurationItem, id));
            self.link(
                Kind::ItemRelationship,
                id,
                "CONFIGURATION_ITEM_RELATIONSHIP",
                (&link.name, &link.description),
                ends,
            );
        }
        records.effectivities.iter().for_each(|(_, effectivity)| self.effectivity(effectivity));
        self.usage_conditions();
    }

    fn market(&mut self, segment: &str) -> Name {
        self.shared(segment, "PRODUCT_CONCEPT_CONTEXT", &["".into(), self.application.into(), segment.into()])
    }

    /// Operands before the features that rest on them.
    fn features(&mut self) {
        let features = &self.records.features;
        let operands = |at| features.at(at).1.condition.iter().flat_map(|condition| condition.features());
        let edges =
            (0..features.len()).flat_map(|at| operands(at).filter_map(move |id| Some((at, features.position(id)?))));
        let mut order = Digraph::new(features.len(), edges).walk().bottom_up;
        // Plain ones in their own order, which is that of a concept's options.
        order.sort_by_key(|at| features.at(*at).1.condition.as_ref().map_or(*at, |_| usize::MAX));
        for (id, feature) in order.into_iter().map(|at| features.at(at)) {
            let mut arguments =
                vec![(&feature.number).into(), (&feature.name).into(), feature.description.as_ref().into()];
            arguments.extend(feature.condition.as_deref().map(|condition| self.condition(condition).into()));
            self.record(
                Kind::Feature,
                id,
                if feature.condition.is_some() { "CONDITIONAL_CONCEPT_FEATURE" } else { "PRODUCT_CONCEPT_FEATURE" },
                &arguments,
            );
        }
    }

    /// The relationship at the top of a condition's tree. The nodes below are conditional features with no id.
    fn condition(&mut self, condition: &Condition) -> Name {
        enum Node {
            Feature(Id),
            Relationship(Name),
        }
        let mut relate = |operator: &Operator, left: Option<Node>, right: Node| {
            let mut feature = |node| match node {
                Node::Feature(id) => self.names.of(Kind::Feature, id),
                Node::Relationship(name) => self.unnamed_feature(name),
            };
            let (left, right) = (left.map(&mut feature), feature(right));
            let name = match operator {
                Operator::Unknown(name) => name.clone(),
                known if self.schema == Schema::Full => known.name().to_owned(),
                Operator::Implies => "implication".to_owned(),
                known => known.name().to_ascii_lowercase(),
            };
            let operator = self.shared(&name, "CONCEPT_FEATURE_OPERATOR", &[(&name).into(), Argument::Null]);
            let arguments = [
                if condition.terms.len() == 1 { SAME_FEATURE } else { "" }.into(),
                Argument::Null,
                left.unwrap_or(right).into(),
                right.into(),
                operator.into(),
            ];
            self.out.simple("CONCEPT_FEATURE_RELATIONSHIP_WITH_CONDITION", &arguments)
        };
        match condition.fold(Node::Feature, |operator, left, right| Node::Relationship(relate(operator, left, right))) {
            Node::Relationship(name) => name,
            lone => relate(&Operator::And, None, lone),
        }
    }

    fn unnamed_feature(&mut self, condition: Name) -> Name {
        self.out.simple("CONDITIONAL_CONCEPT_FEATURE", &["".into(), "".into(), Argument::Null, condition.into()])
    }

    fn effectivity(&mut self, effectivity: &Effectivity) {
        let usage = self.name(Kind::Usage, effectivity.usage_id);
        let design = effectivity.configuration_design_id.map(|id| self.name(Kind::ConfigurationDesign, id));
        let range = if let Some(Dates { start, end }) = effectivity.dates {
            let needs_start = matches!(self.schema, Schema::Ap203 | Schema::Ap214);
            let [start, end] =
                [start.or(needs_start.then_some(Day::FIRST)), end].map(|day| day.map(|day| self.day(day)).into());
            Some(("DATED_EFFECTIVITY", if self.schema == Schema::Ap203 { vec![start, end] } else { vec![end, start] }))
        } else if let Some(Serials { start, end }) = &effectivity.serials {
            Some((
                "SERIAL_NUMBERED_EFFECTIVITY",
                vec![start.as_deref().unwrap_or_default().into(), end.as_ref().into()],
            ))
        } else {
            effectivity.lot.as_ref().map(|Lot { number, size }| {
                let size =
                    self.measure(&size.clone().unwrap_or(Quantity::Described { text: UNSTATED_LOT_SIZE.to_owned() }));
                ("LOT_EFFECTIVITY", vec![number.into(), size.into()])
            })
        };
        let mut parts =
            vec![("EFFECTIVITY", vec![(&effectivity.number).into()]), ("PRODUCT_DEFINITION_EFFECTIVITY", vec![usage])];
        parts.extend(design.map(|design| ("CONFIGURATION_EFFECTIVITY", vec![design])));
        let name = match range {
            Some(range) => self.out.complex(&mut [parts, vec![range]].concat()),
            None => self
                .out
                .simple(parts[parts.len() - 1].0, &parts.iter().flat_map(|(_, own)| own.clone()).collect::<Vec<_>>()),
        };
        self.attach_words(name, &effectivity.name, effectivity.description.as_ref());
    }

    fn day(&mut self, Day(day): Day) -> Name {
        let parts = [day.year(), day.day().into(), day.month().into()].map(|part| Argument::Integer(part.into()));
        let date = self.shared(&day.to_string(), "CALENDAR_DATE", &parts);
        if self.schema != Schema::Ap203 {
            return date;
        }
        let zone = self.shared(
            "",
            "COORDINATED_UNIVERSAL_TIME_OFFSET",
            &[Argument::Integer(0), Argument::Null, Argument::Enumeration("AHEAD")],
        );
        let midnight =
            self.shared("", "LOCAL_TIME", &[Argument::Integer(0), Argument::Null, Argument::Null, zone.into()]);
        self.shared(&day.to_string(), "DATE_AND_TIME", &[date.into(), midnight.into()])
    }

    /// The protocols configure occurrence definitions and not usages, so each condition gets one to carry it.
    fn usage_conditions(&mut self) {
        let (records, packed) = (self.records, self.packed);
        let concept_of: foldhash::HashMap<Id, Id> =
            records.feature_associations.iter().rev().map(|(_, link)| (link.feature_id, link.concept_id)).collect();
        for (id, usage) in packed.usages.iter_with(&["condition"]) {
            let Some((condition, version_id)) = usage.condition.as_deref().zip(packed.version_of(usage.child_id))
            else {
                continue;
            };
            let feature = match condition.terms.as_slice() {
                [Term::Feature(id)] => self.names.of(Kind::Feature, *id),
                _ => {
                    let top = self.condition(condition);
                    self.unnamed_feature(top)
                }
            };
            let concept = match condition.features().find_map(|id| concept_of.get(&id)) {
                Some(id) => self.names.of(Kind::Concept, *id),
                None => {
                    let market = self.market("");
                    self.shared(CARRIER, "PRODUCT_CONCEPT", &["".into(), "".into(), CARRIER.into(), market.into()])
                }
            };
            let association = self.out.simple(
                "PRODUCT_CONCEPT_FEATURE_ASSOCIATION",
                &[PART_USAGE.into(), CARRIER.into(), concept.into(), feature.into()],
            );

            let context = self.shared(
                CARRIER,
                "PRODUCT_DEFINITION_CONTEXT",
                &["part occurrence".into(), self.application.into(), "design".into()],
            );
            let version = self.name(Kind::Version, version_id);
            let view = format!("occurrence {}", packed.usages.position(id).unwrap_or_default() + 1);
            let occurrence =
                self.out.simple("PRODUCT_DEFINITION", &[(&view).into(), CARRIER.into(), version, context.into()]);
            let child = self.name(Kind::Definition, usage.child_id);
            self.out.simple(
                "PRODUCT_DEFINITION_RELATIONSHIP",
                &["".into(), DEFINITION_USAGE.into(), Argument::Null, child, occurrence.into()],
            );
            self.out.simple(
                "PRODUCT_DEFINITION_OCCURRENCE_RELATIONSHIP",
                &["".into(), Argument::Null, occurrence.into(), self.name(Kind::Usage, id)],
            );

            let effectivity = self.shared("", "EFFECTIVITY", &["configuration validity".into()]);
            let assignment = self
                .out
                .simple("CONFIGURED_EFFECTIVITY_ASSIGNMENT", &[effectivity.into(), Argument::from_iter([occurrence])]);
            let role = self.shared("usage", "OBJECT_ROLE", &["usage".into(), "occurrence".into()]);
            self.out.simple("ROLE_ASSOCIATION", &[role.into(), assignment.into()]);
            let role =
                self.shared("", "EFFECTIVITY_CONTEXT_ROLE", &["specification based condition".into(), Argument::Null]);
            self.out.simple(
                "CONFIGURED_EFFECTIVITY_CONTEXT_ASSIGNMENT",
                &[assignment.into(), role.into(), Argument::from_iter([association])],
            );
        }
    }
}
