//! Assembly features, their relationships, and the representations of both.

use foldhash::HashMap;

use super::Reader;
use crate::exchange::step::source::{Fail, Instance};
use crate::exchange::step::{MATE_KINDS, WITH_ASSEMBLY_FEATURES};
use crate::model::{AssemblyFeature, Encoded, Id, Kind, Mate, MateRepresentation, Representation, rules};
use crate::part21::{Slot, SyntaxError};

const ASSOCIATION: &str = "shape_aspect_relationship_representation_association";

impl Reader<'_> {
    pub(super) fn assembly_features(&mut self) -> Result<(), SyntaxError> {
        self.each("instanced_assembly_feature", Self::assembly_feature)?;
        // No protocol has the module's entities, so an export marks the shapes whose plain aspects are features.
        let source = self.source;
        let mut marked = foldhash::HashSet::default();
        for slot in source
            .all("shape_aspect_relationship")
            .first()
            .map(|_| source.all("product_definition_shape"))
            .unwrap_or_default()
        {
            marked.extend(
                source
                    .peek(slot)?
                    .of("property_definition")
                    .text(1)
                    .is_ok_and(|text| text == WITH_ASSEMBLY_FEATURES)
                    .then_some(slot),
            );
        }
        if !marked.is_empty() {
            self.each("shape_aspect", |reader, instance| match instance.of("shape_aspect").link(2) {
                Some(shape) if marked.contains(&shape) && source.type_name(instance.slot) == "SHAPE_ASPECT" => {
                    reader.assembly_feature(instance)
                }
                _ => Err(Fail::NotOne),
            })?;
        }
        self.each("instanced_assembly_feature_relationship", Self::mate)?;
        if self.records.assembly_features.is_empty() {
            return Ok(());
        }
        self.each("shape_aspect_relationship", |reader, instance| {
            let is_of_feature = instance
                .of("shape_aspect_relationship")
                .link(2)
                .is_some_and(|slot| reader.records.assembly_features.get(slot as Id).is_some());
            if is_of_feature { reader.mate(instance) } else { Err(Fail::NotOne) }
        })?;

        let mut names: HashMap<(Id, Slot), String> = HashMap::default();
        self.each("property_definition_representation", |reader, instance| {
            reader.representation(instance, &mut names)
        })?;
        for entity in [ASSOCIATION, "instanced_assembly_feature_relationship_representation_association"] {
            self.each(entity, |reader, instance| reader.mate_representation(instance, &names))?;
        }
        Ok(())
    }

    fn assembly_feature(&mut self, instance: &Instance<'_>) -> Result<(), Fail> {
        let attributes = instance.taken_as("shape_aspect");
        let shape = attributes.reference(2, "of_shape")?;
        let definition_id =
            self.described_definition(shape)?.map_or_else(|| self.record(Kind::Definition, shape, "of_shape"), Ok)?;
        self.source.mark(shape);
        let feature = AssemblyFeature {
            definition_id,
            name: attributes.text(0)?,
            description: attributes.optional_text(1)?,
            representations: Vec::new(),
        };
        self.records.assembly_features.insert(instance.slot as Id, feature);
        Ok(())
    }

    fn mate(&mut self, instance: &Instance<'_>) -> Result<(), Fail> {
        let attributes = instance.taken_as("shape_aspect_relationship");
        let mate = Mate {
            relating_id: self.record_at(Kind::AssemblyFeature, attributes, 2, "relating_shape_aspect")?,
            related_id: self.record_at(Kind::AssemblyFeature, attributes, 3, "related_shape_aspect")?,
            name: attributes.text(0)?,
            description: attributes.optional_text(1)?,
            representation: None,
        };
        self.records.assembly_feature_relationships.insert(instance.slot as Id, mate);
        Ok(())
    }

    /// The property_definition, its subject and its representation, of a property_definition_representation.
    pub(super) fn represented(&self, instance: &Instance<'_>) -> Result<(Slot, Slot, Slot), Fail> {
        let link = instance.of("property_definition_representation");
        let (property, representation) = link.link(0).zip(link.link(1)).ok_or(Fail::NotOne)?;
        Ok((
            property,
            self.source.peek(property)?.of("property_definition").link(2).ok_or(Fail::NotOne)?,
            representation,
        ))
    }

    fn representation(&mut self, instance: &Instance<'_>, names: &mut HashMap<(Id, Slot), String>) -> Result<(), Fail> {
        let (source, (property, subject, slot)) = (self.source, self.represented(instance)?);
        self.records.assembly_features.get(subject as Id).ok_or(Fail::NotOne)?;
        source.mark(property);
        let (representation, unit) = (source.open(slot)?, self.length_unit(slot)?);
        let representation = representation.taken_as("representation");
        let axes =
            representation.links(1).find(|item| source.is_named(*item, |name| name.starts_with("axis2_placement")));
        let placement = axes.map(|item| self.placement(item, unit)).transpose()?.unwrap_or_default();
        let (stated, feature) =
            (representation.text(0)?, self.records.assembly_features.get_mut(subject as Id).ok_or(Fail::NotOne)?);
        let mut candidates = [stated.clone()].into_iter().chain((2..).map(|ordinal| format!("{stated} ({ordinal})")));
        let name =
            candidates.find(|name| feature.representations.iter().all(|other| other.name != *name)).unwrap_or_default();
        names.insert((subject as Id, slot), name.clone());
        feature.representations.push(Representation { name, placement });
        Ok(())
    }

    fn mate_representation(
        &mut self,
        instance: &Instance<'_>,
        names: &HashMap<(Id, Slot), String>,
    ) -> Result<(), Fail> {
        let (source, ends) = (self.source, instance.taken_as(ASSOCIATION));
        let mate_id = ends.link(0).ok_or(Fail::NotOne)? as Id;
        let &Mate { relating_id, related_id, .. } =
            self.records.assembly_feature_relationships.get(mate_id).ok_or(Fail::NotOne)?;
        let link = source.open(ends.reference(1, "representing_representation_relationship")?)?;
        let own = link.taken_as("representation_relationship");
        let (first, second) = (own.reference(2, "rep_1")?, own.reference(3, "rep_2")?);
        let (Some(rep_1), Some(rep_2)) = (names.get(&(relating_id, first)), names.get(&(related_id, second))) else {
            return Err(Fail::Invalid(
                &rules::MATE_REPRESENTATIONS,
                "rep_1 must represent the relating feature, and rep_2 the related one".to_owned(),
            ));
        };
        let operator = link
            .after("representation_relationship_with_transformation", 4)
            .optional_reference(0, "transformation_operator")?;
        let label = operator
            .map(|slot| source.peek(slot)?.of("item_defined_transformation").text(0))
            .transpose()?
            .unwrap_or_default();
        let kind = MATE_KINDS
            .iter()
            .find(|(_, entity, _)| link.is(&entity.to_ascii_lowercase()))
            .or(MATE_KINDS.iter().find(|(.., name)| *name == label));
        let representation = MateRepresentation {
            kind: kind.map(|(kind, ..)| *kind).unwrap_or_default(),
            name: own.text(0)?,
            description: own.optional_text(1)?,
            rep_1: rep_1.clone(),
            rep_2: rep_2.clone(),
            transformation: operator
                .map(|slot| self.transformation(slot, first, second))
                .transpose()?
                .unwrap_or_default(),
        };
        let mate = self.records.assembly_feature_relationships.get_mut(mate_id).ok_or(Fail::NotOne)?;
        if mate.representation.get_or_insert(representation.clone()).encode() != representation.encode() {
            self.warn("representation_dropped", instance.slot, || {
                "A relationship of features has several representations; the first is kept.".to_owned()
            });
        }
        Ok(())
    }
}
