//! Packages and terminals, and their alterations.

use super::Reader;
use crate::exchange::step::packages::{
    ALTERATIONS, ALTERED_PACKAGE, GEOMETRIC_STATUS, PACKAGE_ALTERATION, SURFACE_PREPARATION, TERMINAL_ALTERATION,
    TERMINAL_SEPARATION, TOLERANCE,
};
use crate::exchange::step::source::{Fail, Instance, invalid};
use crate::model::{
    AnyTable, DefinitionRelationship, Dimension, Encoded, Id, Kind, Measure, Package, Property, Quantity, Records,
    Terminal, TrimmedLength, rules,
};
use crate::part21::{Slot, SyntaxError};

impl Reader<'_> {
    pub(super) fn packages(&mut self) -> Result<(), SyntaxError> {
        let mut said_to_be_altered = Vec::new();
        self.each("package", |reader, instance| reader.package(instance, &mut said_to_be_altered))?;
        if self.records.packages.is_empty() {
            return Ok(());
        }
        self.alterations();
        self.each("package_terminal", Self::terminal)?;
        self.each("property_definition", Self::geometric_status)?;
        self.each("applied_external_identification_assignment", Self::external_status)?;
        self.each("property_definition_representation", Self::length)?;
        self.each("shape_aspect_relationship", Self::terminal_alteration)?;
        self.each("applied_document_reference", Self::surface_preparation)?;

        let source = self.source;
        let altered_terminals = source
            .all("altered_package_terminal")
            .into_iter()
            .chain(ALTERATIONS.iter().flat_map(|entity| source.all(&entity.to_ascii_lowercase())));
        for slot in said_to_be_altered.into_iter().chain(altered_terminals).collect::<std::collections::BTreeSet<_>>() {
            let rule = match (self.records.packages.get(slot as Id), self.records.terminals.get(slot as Id)) {
                (Some(Package { original_id: None, .. }), _) => &rules::PACKAGE_ORIGINAL,
                (_, Some(terminal @ Terminal { original_id: None, .. })) if terminal.alterations().is_empty() => {
                    &rules::TERMINAL_ORIGINAL
                }
                _ => continue,
            };
            self.note_failure(
                slot,
                Err(Fail::Invalid(rule, "it is altered, and does not name its original".to_owned())),
            )?;
        }
        Ok(())
    }

    fn package(&mut self, instance: &Instance<'_>, said_to_be_altered: &mut Vec<Slot>) -> Result<(), Fail> {
        let (id, shape) = (instance.slot as Id, instance.of("property_definition"));
        let definition = self.records.definitions.get_mut(id).ok_or(Fail::NotOne)?;
        let mut package = Package {
            definition_id: id,
            name: shape.text(0)?,
            description: shape.optional_text(1)?,
            ..Package::default()
        };
        let is_mark = |description: &mut String| description.trim().eq_ignore_ascii_case(ALTERED_PACKAGE);
        if definition.description.take_if(is_mark).or(package.description.take_if(is_mark)).is_some() {
            said_to_be_altered.push(instance.slot);
        }
        self.records.packages.insert(id, package);
        Ok(())
    }

    /// These were read as general relationships. The description is the altered definition's, whose own is taken.
    fn alterations(&mut self) {
        let Records { definition_relationships, definitions, packages, .. } = &mut self.records;
        definition_relationships.retain(&mut |_, link| {
            let link = link.downcast::<DefinitionRelationship>().filter(|link| {
                link.name.eq_ignore_ascii_case(PACKAGE_ALTERATION) && packages.get(link.relating_id).is_some()
            });
            let Some((package, link)) = link.and_then(|link| {
                Some((packages.get_mut(link.related_id).filter(|each| each.original_id.is_none())?, link))
            }) else {
                return true;
            };
            package.original_id = Some(link.relating_id);
            if let Some(definition) = definitions.get_mut(link.related_id) {
                definition.description = definition.description.take().or(link.description.take());
            }
            false
        });
    }

    fn terminal(&mut self, instance: &Instance<'_>) -> Result<(), Fail> {
        let attributes = instance.taken_as("shape_aspect");
        let [is_formed, is_trimmed, is_prepared] = ALTERATIONS.map(|entity| instance.is(&entity.to_ascii_lowercase()));
        let package_id = match self
            .described_definition(attributes.reference(2, "of_shape")?)?
            .filter(|id| self.records.packages.get(*id).is_some())
        {
            Some(id) => id,
            None if is_formed || is_trimmed || is_prepared => {
                return Err(Fail::Invalid(&rules::TERMINAL_ON_ALTERED_PACKAGE, "it is on no package".to_owned()));
            }
            None => return Err(Fail::NotOne),
        };
        let terminal = Terminal {
            package_id,
            name: attributes.text(0)?,
            description: attributes.optional_text(1)?,
            original_id: None,
            shape_formed: is_formed,
            // Empty until their values are met; if none is, the rules say so.
            trimmed_length: is_trimmed.then(TrimmedLength::default),
            surface_preparation: is_prepared.then(String::new),
        };
        self.records.terminals.insert(instance.slot as Id, terminal);
        Ok(())
    }

    fn geometric_status(&mut self, instance: &Instance<'_>) -> Result<(), Fail> {
        let attributes = instance.of("property_definition");
        let subject = attributes
            .link(2)
            .filter(|_| attributes.text(0).is_ok_and(|name| name.eq_ignore_ascii_case(GEOMETRIC_STATUS)));
        let package = subject.and_then(|slot| self.records.packages.get_mut(slot as Id)).ok_or(Fail::NotOne)?;
        let status = attributes.identifier(1)?;
        package
            .geometric_status
            .decode(status.to_lowercase().replace(' ', "_").into())
            .map_err(|_| invalid(format!("'{status}' is no geometric status")))
    }

    fn external_status(&mut self, instance: &Instance<'_>) -> Result<(), Fail> {
        let (own, mut outcome) = (instance.taken_as("identification_assignment"), Err(Fail::NotOne));
        for item in instance.after("applied_external_identification_assignment", 3).links(0) {
            // On a package that is not altered it identifies something else.
            if let Some(package) =
                self.records.packages.get_mut(item as Id).filter(|package| package.original_id.is_some())
            {
                package.external_geometric_status = own.optional_text(0)?;
                [1, 2].into_iter().filter_map(|position| own.link(position)).for_each(|slot| self.source.mark(slot));
                outcome = Ok(());
            }
        }
        outcome
    }

    /// A package's terminal separation, or a terminal's trimmed length.
    fn length(&mut self, instance: &Instance<'_>) -> Result<(), Fail> {
        let (source, (property, subject, representation)) = (self.source, self.represented(instance)?);
        let name = source.peek(property)?.of("property_definition").text(0).unwrap_or_default().to_lowercase();
        let is_separation = name == TERMINAL_SEPARATION && self.records.packages.get(subject as Id).is_some();
        let trimmed = self.records.terminals.get(subject as Id).and_then(|terminal| terminal.trimmed_length.as_ref());
        if !is_separation && !trimmed.is_some_and(|trimmed| trimmed.value.is_none() || name.contains("trim")) {
            return Err(Fail::NotOne);
        }
        let (mut length, mut tolerance) = (None, None);
        for item in source
            .peek(representation)?
            .taken_as("representation")
            .links(1)
            .filter(|item| source.is(*item, "measure_with_unit"))
        {
            let Some((name, Property::Quantity(Quantity::Measured(measure)))) = self.item_value(item)? else {
                continue;
            };
            if measure.unit.dimension() != Some(Dimension::Length) {
                continue;
            }
            for qualifier in source
                .peek(item)?
                .of("qualified_representation_item")
                .links(0)
                .filter(|slot| source.is(*slot, "standard_uncertainty"))
            {
                tolerance = Some(Measure {
                    value: source.open(qualifier)?.after("standard_uncertainty", 2).number(0, "uncertainty_value")?,
                    ..measure.clone()
                });
            }
            *if name.to_lowercase().contains(TOLERANCE) && (length.is_some() || name.eq_ignore_ascii_case(TOLERANCE)) {
                &mut tolerance
            } else {
                &mut length
            } = Some(measure);
        }
        let length = length.ok_or(Fail::NotOne)?;
        [property, representation].into_iter().for_each(|slot| source.mark(slot));
        match (self.records.packages.get_mut(subject as Id), self.records.terminals.get_mut(subject as Id)) {
            (Some(package), _) => package.terminal_separation = Some(Quantity::Measured(length)),
            (_, Some(terminal)) => {
                terminal.trimmed_length = Some(TrimmedLength {
                    value: Some(length.value),
                    unit: length.unit,
                    tolerance: tolerance.map(Quantity::Measured),
                })
            }
            _ => {}
        }
        Ok(())
    }

    fn terminal_alteration(&mut self, instance: &Instance<'_>) -> Result<(), Fail> {
        let attributes = instance.of("shape_aspect_relationship");
        if !attributes.text(0).is_ok_and(|name| name.eq_ignore_ascii_case(TERMINAL_ALTERATION)) {
            return Err(Fail::NotOne);
        }
        let original_id = self.record_at(Kind::Terminal, attributes, 2, "relating_shape_aspect")?;
        let altered_id = self.record_at(Kind::Terminal, attributes, 3, "related_shape_aspect")?;
        match self.records.terminals.get_mut(altered_id).and_then(|terminal| terminal.original_id.replace(original_id))
        {
            Some(other) if other != original_id => {
                Err(Fail::Invalid(&rules::TERMINAL_ORIGINAL, "a terminal has two originals".to_owned()))
            }
            _ => Ok(()),
        }
    }

    fn surface_preparation(&mut self, instance: &Instance<'_>) -> Result<(), Fail> {
        let source = self.source;
        let is_prepared = |slot: &Slot| {
            self.records.terminals.get(*slot as Id).is_some_and(|terminal| terminal.surface_preparation.is_some())
        };
        let terminals: Vec<Slot> =
            instance.after("applied_document_reference", 2).links(0).filter(is_prepared).collect();
        if terminals.is_empty()
            || self.role_of(instance.slot)?.is_some_and(|role| !role.eq_ignore_ascii_case(SURFACE_PREPARATION))
        {
            return Err(Fail::NotOne);
        }
        let document = source.open(instance.taken_as("document_reference").reference(0, "assigned_document")?)?;
        let document = document.taken_as("document");
        document.link(3).into_iter().for_each(|kind| source.mark(kind));
        let specification = document.optional_text(0)?.unwrap_or(document.text(1)?);
        for slot in terminals {
            let terminal = self.records.terminals.get_mut(slot as Id).ok_or(Fail::NotOne)?;
            if terminal.surface_preparation.replace(specification.clone()).is_some_and(|other| !other.is_empty()) {
                return Err(Fail::Invalid(
                    &rules::TERMINAL_SPECIFICATION,
                    format!("{} has a second specification", source.mention(slot)),
                ));
            }
        }
        Ok(())
    }

    fn role_of(&mut self, item: Slot) -> Result<Option<String>, Fail> {
        let source = self.source;
        if self.roles.is_empty() {
            for slot in source.all("role_association") {
                let association = source.peek(slot)?;
                self.roles
                    .extend(association.of("role_association").link(1).zip(association.of("role_association").link(0)));
            }
        }
        self.roles.get(&item).map(|role| source.peek(*role)?.taken_as("object_role").identifier(0)).transpose()
    }
}
