//! Usages, and the records that relate them.

use super::Reader;
use crate::exchange::step::source::{Attributes, Fail, Instance, invalid};
use crate::exchange::step::{FIND_NUMBER, SCRAP, SETUP_QUANTITY};
use crate::model::{
    Alternate, DefinitionRelationship, Id, Kind, MakeFromGroup, OccurrenceRelationship, Quantity, Substitute, Usage,
    UsageKind, rules,
};
use crate::part21::{Slot, SyntaxError};

const RELATIONSHIP: &str = "product_definition_relationship";
const HIGHER: &str = "specified_higher_usage_occurrence";
const MAKE_FROM: &str = "make_from_usage_option";
const QUANTIFIED: &str = "quantified_assembly_component_usage";
const SUBSTITUTE: &str = "assembly_component_usage_substitute";
const RANKED: &str = "assembly_component_usage_substitute_with_ranking";

/// The most specific entity comes first.
const KINDS: [(&str, UsageKind); 6] = [
    (HIGHER, UsageKind::Higher),
    ("next_assembly_usage_occurrence", UsageKind::Next),
    ("promissory_usage_occurrence", UsageKind::Promissory),
    (MAKE_FROM, UsageKind::MakeFrom),
    ("assembly_component_usage", UsageKind::Component),
    ("product_definition_usage", UsageKind::General),
];

impl Reader<'_> {
    pub(super) fn structure(&mut self) -> Result<(), SyntaxError> {
        self.each(RELATIONSHIP, Self::relationship)?;
        // A higher usage may refer ahead, so its references are checked once all usages are there.
        self.each(HIGHER, Self::higher_usage)?;
        // A CAD file has a shape for each definition and usage, and those need not be decoded here.
        for slot in self
            .source
            .all("property_definition")
            .into_iter()
            .filter(|slot| !self.source.is(*slot, "product_definition_shape"))
            .collect::<Vec<_>>()
        {
            self.read_one("property_definition", slot, Self::allowance)?;
        }
        self.each(SUBSTITUTE, Self::substitute)?;
        self.each("alternate_product_relationship", Self::alternate)?;
        self.each("make_from_usage_option_group", Self::group)?;
        self.each("product_definition_occurrence_relationship", Self::occurrence)
    }

    fn relationship(&mut self, instance: &Instance<'_>) -> Result<(), Fail> {
        let attributes = instance.of(RELATIONSHIP);
        let kind = KINDS.iter().find(|(entity, _)| instance.is(entity)).map(|(_, kind)| *kind);
        // In AP210's first edition a component is a definition alone, and many relationships are between shapes.
        if kind.is_none()
            && attributes.values.len() < 5
            && !self.source.is_named(instance.slot, |name| name == RELATIONSHIP)
        {
            return Err(Fail::NotOne);
        }
        let (id, name, description) = (instance.slot as Id, attributes.text(1)?, attributes.optional_text(2)?);
        let relating_id = self.definition_at(attributes, 3, "relating_product_definition")?;
        let related_id = self.definition_at(attributes, 4, "related_product_definition")?;
        let Some(kind) = kind else {
            let number = attributes.optional_text(0)?;
            let link = DefinitionRelationship { relating_id, related_id, number, name, description };
            self.records.definition_relationships.insert(id, link);
            return Ok(());
        };

        let mut usage =
            Usage { kind, parent_id: relating_id, child_id: related_id, name, description, ..Usage::default() };
        usage.number = attributes.identifier(0)?;
        if usage.number.is_empty() {
            self.warn("blank_usage_id", instance.slot, || "A usage has no id; it is numbered '1'.".to_owned());
            usage.number = "1".to_owned();
        }
        usage.reference_designator = instance.of("assembly_component_usage").optional_text(0)?;
        if instance.is(QUANTIFIED) {
            usage.quantity = Some(self.quantity(instance.of(QUANTIFIED).reference(0, "quantity")?)?);
        }
        if kind == UsageKind::MakeFrom {
            let option = instance.of(MAKE_FROM);
            (usage.ranking, usage.ranking_rationale) = (Some(option.integer(0, "ranking")?), option.optional_text(1)?);
            usage.quantity = Some(self.quantity(option.reference(2, "quantity")?)?);
        }
        if kind == UsageKind::Higher {
            usage.upper_usage_id = Some(instance.of(HIGHER).reference(0, "upper_usage")? as Id);
            usage.next_usage_id = Some(instance.of(HIGHER).reference(1, "next_usage")? as Id);
        }
        self.records.usages.insert(id, usage);
        Ok(())
    }

    fn allowance(&mut self, instance: &Instance<'_>) -> Result<(), Fail> {
        let attributes = instance.of("property_definition");
        let usage = attributes.link(2).and_then(|slot| self.records.usages.get_mut(slot as Id)).ok_or(Fail::NotOne)?;
        match attributes.text(0).unwrap_or_default().as_str() {
            FIND_NUMBER => usage.find_number = attributes.optional_text(1)?,
            SCRAP => usage.scrap = Some(attributes.text(1)?.parse().map_err(invalid)?),
            SETUP_QUANTITY => {
                usage.setup_quantity = Some(Quantity::Measured(attributes.text(1)?.parse().map_err(invalid)?))
            }
            _ => return Err(Fail::NotOne),
        }
        Ok(())
    }

    fn higher_usage(&mut self, instance: &Instance<'_>) -> Result<(), Fail> {
        if !self.failed.contains(&instance.slot) {
            self.usage_at(instance.of(HIGHER), 0, "upper_usage", &rules::HIGHER_UPPER_KIND)?;
            self.usage_at(instance.of(HIGHER), 1, "next_usage", &rules::HIGHER_NEXT_KIND)?;
        }
        Ok(())
    }

    /// The usage referred to. A general relationship in its place breaks `rule`.
    pub(super) fn usage_at(
        &self,
        attributes: Attributes<'_>,
        position: usize,
        name: &str,
        rule: &'static rules::Rule,
    ) -> Result<Id, Fail> {
        self.usage_in(attributes.reference(position, name)?, name, rule)
    }

    pub(super) fn usage_in(&self, slot: Slot, name: &str, rule: &'static rules::Rule) -> Result<Id, Fail> {
        self.record(Kind::Usage, slot, name).map_err(|fail| match fail {
            Fail::Invalid(_, why) if self.source.is(slot, RELATIONSHIP) => Fail::Invalid(rule, why),
            other => other,
        })
    }

    fn substitute(&mut self, instance: &Instance<'_>) -> Result<(), Fail> {
        let (attributes, ranked) = (instance.of(SUBSTITUTE), instance.of(RANKED));
        let substitute = Substitute {
            name: attributes.text(0)?,
            description: attributes.optional_text(1)?,
            base_id: self.usage_at(attributes, 2, "base", &rules::SUBSTITUTE_SAME_PARENT)?,
            substitute_id: self.usage_at(attributes, 3, "substitute", &rules::SUBSTITUTE_SAME_PARENT)?,
            ranking: instance.is(RANKED).then(|| ranked.integer(0, "ranking")).transpose()?,
            ranking_rationale: ranked.optional_text(1)?,
        };
        self.records.substitutes.insert(instance.slot as Id, substitute);
        Ok(())
    }

    /// The record of `kind` that an attribute refers to.
    pub(super) fn record_at(
        &self,
        kind: Kind,
        attributes: Attributes<'_>,
        position: usize,
        name: &str,
    ) -> Result<Id, Fail> {
        self.record(kind, attributes.reference(position, name)?, name)
    }

    fn alternate(&mut self, instance: &Instance<'_>) -> Result<(), Fail> {
        let attributes = instance.of("alternate_product_relationship");
        let alternate = Alternate {
            name: attributes.text(0)?,
            description: attributes.optional_text(1)?,
            alternate_id: self.record_at(Kind::Product, attributes, 2, "alternate")?,
            base_id: self.record_at(Kind::Product, attributes, 3, "base")?,
            basis: attributes.text(4)?,
        };
        self.records.alternates.insert(instance.slot as Id, alternate);
        Ok(())
    }

    fn group(&mut self, instance: &Instance<'_>) -> Result<(), Fail> {
        let members = instance.of("make_from_usage_option_group").references(0, "members")?;
        let member_ids = members.into_iter().map(|slot| self.usage_in(slot, "a member", &rules::GROUP_MEMBERS));
        let group = MakeFromGroup { member_ids: member_ids.collect::<Result<_, _>>()?, ..MakeFromGroup::default() };
        self.records.make_from_groups.insert(instance.slot as Id, group);
        Ok(())
    }

    fn occurrence(&mut self, instance: &Instance<'_>) -> Result<(), Fail> {
        let attributes = instance.of("product_definition_occurrence_relationship");
        let link = OccurrenceRelationship {
            name: attributes.text(0)?,
            description: attributes.optional_text(1)?,
            occurrence_id: self.definition_at(attributes, 2, "occurrence")?,
            usage_id: self.usage_at(attributes, 3, "occurrence_usage", &rules::OCCURRENCE_USAGE_KIND)?,
        };
        self.records.occurrence_relationships.insert(instance.slot as Id, link);
        Ok(())
    }
}
