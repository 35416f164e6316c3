//! Concepts, features with their conditions, and configuration items.

use foldhash::HashSet;

use super::Reader;
use crate::exchange::step::source::{Attributes, Fail, Instance, invalid};
use crate::exchange::step::{CARRIER, SAME_FEATURE};
use crate::model::{
    Concept, Condition, ConfigurationDesign, ConfigurationItem, Feature, FeatureAssociation, Field, Id, Kind,
    MAX_CONDITION_NESTING, MAX_CONDITION_TERMS, MAX_IDENTIFIER_LENGTH, Operator, Term, check_text, rules,
};
use crate::part21::{Slot, SyntaxError};
use crate::variants::nesting;

const FEATURE: &str = "product_concept_feature";
const CONDITIONAL: &str = "conditional_concept_feature";
const FEATURE_LINK: &str = "concept_feature_relationship";
const WITH_CONDITION: &str = "concept_feature_relationship_with_condition";
pub(super) const ASSOCIATION: &str = "product_concept_feature_association";

impl Reader<'_> {
    pub(super) fn concepts(&mut self) -> Result<(), SyntaxError> {
        self.each("product_concept", Self::concept)?;
        let needed = self.features_that_must_be_records()?;
        self.each(FEATURE, |reader, instance| reader.feature(instance, &needed))?;
        self.each(CONDITIONAL, |reader, instance| {
            let id = instance.slot as Id;
            if reader.records.features.get(id).is_some() {
                let condition = reader.condition(instance.slot, true)?;
                reader
                    .records
                    .features
                    .get_mut(id)
                    .into_iter()
                    .for_each(|feature| feature.condition = Some(condition.clone()));
            }
            Ok(())
        })?;
        self.each(ASSOCIATION, Self::association)?;
        self.each("configuration_item", Self::item)?;
        self.each("configuration_design", Self::design)?;
        self.each("product_concept_relationship", |reader, instance| {
            reader.link(instance, "product_concept_relationship", Kind::ConceptRelationship)
        })?;
        self.each("configuration_item_relationship", |reader, instance| {
            reader.link(instance, "configuration_item_relationship", Kind::ItemRelationship)
        })?;
        Ok(())
    }

    /// Once all conditions are read. One with an operator that none has used is still a link between its two features.
    pub(super) fn feature_relationships(&mut self) -> Result<(), SyntaxError> {
        let source = self.source;
        let loose: HashSet<Slot> =
            source.all(FEATURE_LINK).into_iter().filter(|slot| !source.is_marked(*slot)).collect();
        self.each("concept_feature_operator", |reader, instance| {
            source.is_marked(instance.slot).then_some(()).ok_or(Fail::NotOne)?;
            reader.warn_of_dropped_words(instance, "concept_feature_operator", &[(1, "description")]);
            Ok(())
        })?;
        self.each(FEATURE_LINK, |reader, instance| {
            if loose.contains(&instance.slot) {
                reader.link(instance, FEATURE_LINK, Kind::FeatureRelationship)?;
                if instance.is(WITH_CONDITION) {
                    reader.warn("operator_dropped", instance.slot, || {
                        "A relationship's operator belongs to no conditional feature, and is not kept.".to_owned()
                    });
                }
            } else if instance.of(FEATURE_LINK).text(0)? != SAME_FEATURE {
                reader.warn_of_dropped_words(instance, FEATURE_LINK, &[(0, "name"), (1, "description")]);
            }
            Ok(())
        })
    }

    /// An id, or for a blank one a stand-in.
    pub(super) fn number_or_name(
        &mut self,
        attributes: Attributes<'_>,
        slot: Slot,
        noun: &str,
    ) -> Result<String, Fail> {
        let number = attributes.identifier(0)?;
        if !number.is_empty() {
            return Ok(number);
        }
        let number = Some(attributes.identifier(1)?).filter(|name| !name.is_empty()).unwrap_or_else(|| noun.to_owned());
        self.warn("blank_id", slot, || format!("A {noun} has no id; it is numbered '{number}'."));
        Ok(number)
    }

    fn concept(&mut self, instance: &Instance<'_>) -> Result<(), Fail> {
        let (attributes, source) = (instance.of("product_concept"), self.source);
        let description = attributes.optional_text(2)?;
        if description.as_deref() == Some(CARRIER) {
            return Ok(());
        }
        let context = source.open(attributes.reference(3, "market_context")?)?;
        let concept = Concept {
            number: self.number_or_name(attributes, instance.slot, "concept")?,
            namespace: self.options.namespace.clone(),
            name: attributes.text(1)?,
            description,
            market_context: context.after("product_concept_context", 2).optional_text(0)?,
        };
        self.records.concepts.insert(instance.slot as Id, concept);
        Ok(())
    }

    /// A conditional feature with no id is only a node in a tree, unless a record refers to it.
    fn features_that_must_be_records(&self) -> Result<HashSet<Slot>, SyntaxError> {
        let mut needed = HashSet::default();
        for slot in self.source.all(ASSOCIATION) {
            let association = self.source.peek(slot)?;
            let attributes = association.of(ASSOCIATION);
            needed.extend(
                attributes.link(3).filter(|_| !attributes.text(1).is_ok_and(|description| description == CARRIER)),
            );
        }
        for slot in self.source.all(FEATURE_LINK).into_iter().filter(|slot| !self.source.is(*slot, WITH_CONDITION)) {
            let link = self.source.peek(slot)?;
            needed.extend([2, 3].into_iter().filter_map(|position| link.of(FEATURE_LINK).link(position)));
        }
        Ok(needed)
    }

    fn feature(&mut self, instance: &Instance<'_>, needed: &HashSet<Slot>) -> Result<(), Fail> {
        let attributes = instance.of(FEATURE);
        if instance.is(CONDITIONAL) && attributes.identifier(0)?.is_empty() && !needed.contains(&instance.slot) {
            self.warn_of_dropped_words(instance, FEATURE, &[(1, "name"), (2, "description")]);
            return Ok(());
        }
        let (number, namespace) =
            (self.number_or_name(attributes, instance.slot, "feature")?, self.options.namespace.clone());
        let feature = Feature {
            number,
            namespace,
            name: attributes.text(1)?,
            description: attributes.optional_text(2)?,
            condition: None,
        };
        self.records.features.insert(instance.slot as Id, feature);
        Ok(())
    }

    /// The feature in `slot` as a condition; with `open_it`, the condition that it has.
    pub(super) fn condition(&self, slot: Slot, open_it: bool) -> Result<Box<Condition>, Fail> {
        enum Work {
            Feature(Slot),
            Open(Slot),
            Close(Slot, Option<Operator>),
        }
        let source = self.source;
        let (mut terms, mut open) = (Vec::new(), HashSet::default());
        let mut stack = vec![if open_it { Work::Open(slot) } else { Work::Feature(slot) }];
        while let Some(work) = stack.pop() {
            match work {
                Work::Feature(slot)
                    if source.is(slot, CONDITIONAL) && self.records.features.get(slot as Id).is_none() =>
                {
                    stack.push(Work::Open(slot))
                }
                Work::Feature(slot) => terms.push(Term::Feature(self.record(Kind::Feature, slot, "an operand")?)),
                Work::Close(slot, operator) => {
                    open.remove(&slot);
                    terms.extend(operator.map(Term::Operator));
                }
                Work::Open(slot) if !open.insert(slot) => {
                    return Err(Fail::Invalid(
                        &rules::CONDITION_ACYCLIC,
                        format!("the condition of {} depends on itself", source.mention(slot)),
                    ));
                }
                Work::Open(slot) => {
                    let link = source.open(source.peek(slot)?.of(CONDITIONAL).reference(0, "condition")?)?;
                    let name = source
                        .open(link.of(WITH_CONDITION).reference(0, "conditional_operator")?)?
                        .taken_as("concept_feature_operator")
                        .identifier(0)?;
                    check_text(&name, MAX_IDENTIFIER_LENGTH)
                        .map_err(|fault| invalid(format!("an operator's name {fault}")))?;
                    let (left, right) = (
                        link.of(FEATURE_LINK).reference(2, "relating")?,
                        link.of(FEATURE_LINK).reference(3, "related")?,
                    );
                    match Operator::from(name) {
                        Operator::Not if left != right => {
                            return Err(invalid("NOT must have the same feature on both sides"));
                        }
                        Operator::Not => stack.extend([Work::Close(slot, Some(Operator::Not)), Work::Feature(left)]),

                        Operator::And if left == right && link.of(FEATURE_LINK).text(0)? == SAME_FEATURE => {
                            stack.extend([Work::Close(slot, None), Work::Feature(left)])
                        }
                        operator => {
                            stack.extend([Work::Close(slot, Some(operator)), Work::Feature(right), Work::Feature(left)])
                        }
                    }
                }
            }
            if terms.len() > MAX_CONDITION_TERMS {
                return Err(invalid(format!("a condition has more than {MAX_CONDITION_TERMS} features and operators")));
            }
        }
        let condition = Condition::boxed(terms);
        if nesting(&condition) > MAX_CONDITION_NESTING {
            return Err(invalid(format!("a condition nests more than {MAX_CONDITION_NESTING} deep")));
        }
        Ok(condition)
    }

    fn association(&mut self, instance: &Instance<'_>) -> Result<(), Fail> {
        let attributes = instance.of(ASSOCIATION);
        let description = attributes.optional_text(1)?;
        if description.as_deref() != Some(CARRIER) {
            let concept_id = self.record_at(Kind::Concept, attributes, 2, "concept")?;
            let feature_id = self.record_at(Kind::Feature, attributes, 3, "feature")?;
            self.records.feature_associations.insert(
                instance.slot as Id,
                FeatureAssociation { concept_id, feature_id, name: attributes.text(0)?, description },
            );
        }
        Ok(())
    }

    fn item(&mut self, instance: &Instance<'_>) -> Result<(), Fail> {
        let attributes = instance.of("configuration_item");
        let associations = instance.of("configurable_item").references(0, "item_concept_feature")?.into_iter();
        let item = ConfigurationItem {
            feature_association_ids: associations
                .map(|slot| self.record(Kind::FeatureAssociation, slot, "item_concept_feature"))
                .collect::<Result<_, _>>()?,
            concept_id: self.record_at(Kind::Concept, attributes, 3, "item_concept")?,
            number: self.number_or_name(attributes, instance.slot, "configuration item")?,
            name: attributes.text(1)?,
            description: attributes.optional_text(2)?,
            purpose: attributes.optional_text(4)?,
        };
        self.records.configuration_items.insert(instance.slot as Id, item);
        Ok(())
    }

    fn design(&mut self, instance: &Instance<'_>) -> Result<(), Fail> {
        let attributes = instance.of("configuration_design");
        let mut design = ConfigurationDesign {
            configuration_item_id: self.record_at(Kind::ConfigurationItem, attributes, 0, "configuration")?,
            ..Default::default()
        };
        if self.source.is(attributes.reference(1, "design")?, "product_definition_formation") {
            design.version_id = Some(self.record_at(Kind::Version, attributes, 1, "design")?);
        } else {
            design.definition_id = Some(self.definition_at(attributes, 1, "design")?);
        }
        self.records.configuration_designs.insert(instance.slot as Id, design);
        Ok(())
    }

    /// An entity of the form (name, description, relating, related).
    fn link(&mut self, instance: &Instance<'_>, entity: &str, kind: Kind) -> Result<(), Fail> {
        let attributes = instance.of(entity);
        let (name, description) = (attributes.text(0)?, attributes.optional_text(1)?);
        let (mut record, mut outcome) = (kind.blank(), Ok(()));
        record.fields(&mut |field_name, field| match field {
            Field::Text(text) => text.clone_from(&name),
            Field::OptionalText(text) => text.clone_from(&description),
            Field::Reference(target, id) if outcome.is_ok() => {
                outcome = self
                    .record_at(target, attributes, if field_name == "relating_id" { 2 } else { 3 }, field_name)
                    .map(|found| *id = found);
            }
            _ => {}
        });
        outcome.map(|()| self.records.table_mut(kind).put(instance.slot as Id, record))
    }
}
