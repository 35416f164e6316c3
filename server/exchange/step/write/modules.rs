//! Assembly features, packages and terminals.

use std::io::Write;

use foldhash::HashMap;

use super::{Export, Schema};
use crate::exchange::step::MATE_KINDS;
use crate::exchange::step::packages::{
    ALTERATIONS, GEOMETRIC_STATUS, PACKAGE_ALTERATION, SURFACE_PREPARATION, TERMINAL_ALTERATION, TERMINAL_SEPARATION,
    TOLERANCE,
};
use crate::model::{Encoded, Id, Kind, MateKind, Placement, Property, Representation, Terminal};
use crate::part21::{Argument, Name};

impl<W: Write> Export<'_, W> {
    pub(super) fn assembly_features(&mut self) {
        let (records, is_full) = (self.records, self.schema == Schema::Full);
        let mut representations: HashMap<(Id, &str), Name> = HashMap::default();
        for (id, feature) in records.assembly_features.iter() {
            let arguments = self.aspect(&feature.name, &feature.description, feature.definition_id);
            let name = self.record(
                Kind::AssemblyFeature,
                id,
                if is_full { "INSTANCED_ASSEMBLY_FEATURE" } else { "SHAPE_ASPECT" },
                &arguments,
            );
            for Representation { name: own_name, placement } in &feature.representations {
                let (axes, context) = (self.placement(placement, 1.0), self.geometric_context());
                let representation = self.out.simple(
                    "REPRESENTATIVE_SHAPE_REPRESENTATION",
                    &[own_name.into(), Argument::from_iter([axes]), context.into()],
                );
                let property = self.out.simple("PROPERTY_DEFINITION", &["shape".into(), Argument::Null, name.into()]);
                self.out.simple("SHAPE_DEFINITION_REPRESENTATION", &[property.into(), representation.into()]);
                representations.insert((id, own_name), representation);
            }
        }
        for (id, mate) in records.assembly_feature_relationships.iter() {
            let ends = [mate.relating_id, mate.related_id].map(|id| self.name(Kind::AssemblyFeature, id));
            let entity = if is_full { "INSTANCED_ASSEMBLY_FEATURE_RELATIONSHIP" } else { "SHAPE_ASPECT_RELATIONSHIP" };
            let name = self.link(Kind::Mate, id, entity, (&mate.name, &mate.description), ends);
            let Some(link) = &mate.representation else { continue };
            let Some(&(kind, entity, label)) = MATE_KINDS.iter().find(|(kind, ..)| *kind == link.kind) else {
                continue;
            };
            let [from, to] =
                [&Placement::IDENTITY, &link.transformation].map(|placement| self.placement(placement, 1.0).into());
            let transformation =
                self.out.simple("ITEM_DEFINED_TRANSFORMATION", &[label.into(), Argument::Null, from, to]);
            let [rep_1, rep_2] = [(mate.relating_id, &*link.rep_1), (mate.related_id, &*link.rep_2)]
                .map(|key| representations[&key].into());
            let mut arguments =
                vec![(&link.name).into(), link.description.as_ref().into(), rep_1, rep_2, transformation.into()];
            // In the protocols a constraint is no relationship of representations, and a free motion needs a path.
            let entity = if is_full || kind == MateKind::ConstrainedMotion {
                entity
            } else {
                "REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION"
            };
            arguments.extend((is_full && kind == MateKind::FreeMotion).then_some(Argument::Null));
            let relationship = self.out.simple(entity, &arguments);
            let entity = if is_full {
                "INSTANCED_ASSEMBLY_FEATURE_RELATIONSHIP_REPRESENTATION_ASSOCIATION"
            } else {
                "SHAPE_ASPECT_RELATIONSHIP_REPRESENTATION_ASSOCIATION"
            };
            self.out.simple(entity, &[name.into(), relationship.into()]);
        }
    }

    /// The attributes of a shape_aspect.
    fn aspect<'a>(&mut self, name: &'a str, description: &'a Option<String>, definition_id: Id) -> Vec<Argument<'a>> {
        vec![name.into(), description.as_ref().into(), self.shape_of(definition_id).into(), Argument::Enumeration("T")]
    }

    /// The packages themselves were written as definitions.
    pub(super) fn packages(&mut self) {
        let records = self.records;
        for (_, package) in records.packages.iter() {
            let Some(original) = package.original_id.and_then(|id| records.packages.get(id)) else { continue };
            let [original, own] = [original, package].map(|each| self.names.of(Kind::Definition, each.definition_id));
            let description =
                self.packed.definitions.get(package.definition_id).and_then(|definition| definition.description);
            self.out.simple(
                "PRODUCT_DEFINITION_RELATIONSHIP",
                &["".into(), PACKAGE_ALTERATION.into(), description.as_ref().into(), original.into(), own.into()],
            );
            if let Some(status) = package.geometric_status.encode().as_str() {
                self.out.simple(
                    "PROPERTY_DEFINITION",
                    &[GEOMETRIC_STATUS.into(), (&status.replace('_', " ")).into(), own.into()],
                );
            }
            if let Some(status) = &package.external_geometric_status {
                let role = self.shared("", "IDENTIFICATION_ROLE", &["geometric status".into(), Argument::Null]);
                let source =
                    self.shared("", "EXTERNAL_SOURCE", &[Argument::Typed("IDENTIFIER".into(), Box::new("".into()))]);
                self.out.simple(
                    "APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT",
                    &[status.into(), role.into(), source.into(), Argument::from_iter([own])],
                );
            }
            if let Some(separation) = package.terminal_separation.clone() {
                self.property(own, TERMINAL_SEPARATION, &[(TERMINAL_SEPARATION, &Property::Quantity(separation))]);
            }
        }
        records.terminals.iter().for_each(|(id, terminal)| self.terminal(id, terminal));
        for (id, original_id) in records.terminals.iter().filter_map(|(id, terminal)| Some((id, terminal.original_id?)))
        {
            let [original, altered] = [original_id, id].map(|id| self.name(Kind::Terminal, id));
            self.out
                .simple("SHAPE_ASPECT_RELATIONSHIP", &[TERMINAL_ALTERATION.into(), Argument::Null, original, altered]);
        }
    }

    fn terminal(&mut self, id: Id, terminal: &Terminal) {
        let definition_id = self.records.packages[terminal.package_id].definition_id;
        let aspect = self.aspect(&terminal.name, &terminal.description, definition_id);
        let has = [terminal.shape_formed, terminal.trimmed_length.is_some(), terminal.surface_preparation.is_some()];
        let name = match ALTERATIONS
            .into_iter()
            .zip(has)
            .filter_map(|(entity, has)| has.then_some(entity))
            .collect::<Vec<_>>()
            .as_slice()
        {
            [] => self.out.simple("PACKAGE_TERMINAL", &aspect),
            [only] => self.out.simple(only, &aspect),
            several => {
                let bare = ["ALTERED_PACKAGE_TERMINAL", "PACKAGE_TERMINAL", "PLACED_FEATURE"]
                    .iter()
                    .chain(several)
                    .map(|entity| (*entity, vec![]));
                self.out.complex(&mut bare.chain([("SHAPE_ASPECT", aspect)]).collect::<Vec<_>>())
            }
        };
        self.names.set(Kind::Terminal, id, name);
        if let Some(trimmed) = &terminal.trimmed_length {
            let values = [("trimmed length", trimmed.length()), (TOLERANCE, trimmed.tolerance.clone())]
                .map(|(name, value)| Some((name, Property::Quantity(value?))));
            self.property(
                name,
                "trimmed length",
                &values.iter().flatten().map(|(name, value)| (*name, value)).collect::<Vec<_>>(),
            );
        }
        if let Some(specification) = &terminal.surface_preparation {
            let kind = self.shared("", "DOCUMENT_TYPE", &["surface finish specification".into()]);
            let document = self.shared(
                specification,
                "DOCUMENT",
                &[specification.into(), specification.into(), Argument::Null, kind.into()],
            );
            let reference = self
                .out
                .simple("APPLIED_DOCUMENT_REFERENCE", &[document.into(), "".into(), Argument::from_iter([name])]);
            let role = self.shared(SURFACE_PREPARATION, "OBJECT_ROLE", &[SURFACE_PREPARATION.into(), Argument::Null]);
            self.out.simple("ROLE_ASSOCIATION", &[role.into(), reference.into()]);
        }
    }
}
