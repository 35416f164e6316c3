//! Shapes from their source files, renumbered, and the current placements between them.

use std::io::Write;

use foldhash::{HashMap, HashSet};

use super::Export;
use super::library::{Library, Shape};
use crate::exchange::step::source::Source;
use crate::model::{Digraph, Id, Kind, PackedRecords, Placement, Table, UsageKind};
use crate::part21::{Argument, Name, Part, Slot, SyntaxError, Value};

/// The instances of one source file that were written.
type Copies = HashMap<Slot, Name>;

/// A definition's own representation: it holds the axes of its children, and its geometry is tied to it.
struct Frame {
    representation: Name,
    origin: Name,
}

/// The usages that get a place: those that have one, and those that lead to a shape, at the origin.
fn placed_usages(records: &PackedRecords, library: &Library<'_>, standing_by: &HashSet<Id>) -> Vec<Id> {
    let shown = records.usages.outlines();
    let shown =
        shown.filter(|usage| (usage.kind == UsageKind::Next || usage.is_placed) && !standing_by.contains(&usage.id));
    if library.shapes.is_empty() {
        return shown.filter(|usage| usage.is_placed).map(|usage| usage.id).collect();
    }
    let position = |id| records.definitions.position(id).unwrap_or_default();
    let edges = shown.clone().map(|usage| (position(usage.parent_id), position(usage.child_id)));
    let graph = Digraph::new(records.definitions.len(), edges);
    let mut is_visible: Vec<bool> =
        records.definitions.rows().map(|row| library.shapes.contains_key(&row.id)).collect();
    for node in graph.walk().bottom_up {
        is_visible[node] |= graph.edges_of(node).any(|(_, child)| is_visible[child]);
    }
    shown.filter(|usage| usage.is_placed || is_visible[position(usage.child_id)]).map(|usage| usage.id).collect()
}

impl<W: Write> Export<'_, W> {
    pub(super) fn shapes(&mut self, library: &Library<'_>, standing_by: &HashSet<Id>) -> Result<(), SyntaxError> {
        let records = self.packed;
        let placed = placed_usages(records, library, standing_by);
        let mut axes: std::collections::BTreeMap<Id, Vec<Name>> =
            library.shapes.keys().map(|id| (*id, Vec::new())).collect();
        let mut targets = Vec::new();
        for usage in placed.iter().filter_map(|id| records.usages.get(*id)) {
            let unit = library.shapes.get(&usage.parent_id).map_or(1.0, |shape| shape.unit);
            targets.push(self.placement(usage.placement.as_deref().unwrap_or(&Placement::IDENTITY), unit));
            axes.entry(usage.parent_id).or_default().extend(targets.last());
            axes.entry(usage.child_id).or_default();
        }

        let mut copies = vec![Copies::default(); library.sources.len()];
        let mut frames = Table::default();
        for (id, axes) in axes {
            let shape = library.shapes.get(&id);
            let context = match shape {
                Some(shape) => self.copy(&library.sources[shape.file], shape.context, &mut copies[shape.file])?,
                None => self.geometric_context(),
            };
            let origin = self.placement(&Placement::IDENTITY, 1.0);
            let name = records.product_of(id).map(|product| product.number).unwrap_or_default();
            let representation = self.out.simple(
                "SHAPE_REPRESENTATION",
                &[(&name).into(), [origin].into_iter().chain(axes).collect(), context.into()],
            );
            let of = self.shape_of(id);
            self.out.simple("SHAPE_DEFINITION_REPRESENTATION", &[of.into(), representation.into()]);
            if let Some(shape) = shape {
                self.geometry(&library.sources[shape.file], shape, representation, &mut copies[shape.file])?;
            }
            frames.insert(id, Frame { representation, origin });
        }

        for (usage, target) in placed.into_iter().filter_map(|id| records.usages.outline(id)).zip(targets) {
            let (parent, child) = (&frames[usage.parent_id], &frames[usage.child_id]);
            let transformation = self
                .out
                .simple("ITEM_DEFINED_TRANSFORMATION", &["".into(), "".into(), child.origin.into(), target.into()]);
            let relationship = self.out.complex(&mut [
                (
                    "REPRESENTATION_RELATIONSHIP",
                    vec!["".into(), "".into(), child.representation.into(), parent.representation.into()],
                ),
                ("REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION", vec![transformation.into()]),
                ("SHAPE_REPRESENTATION_RELATIONSHIP", vec![]),
            ]);
            let shape =
                self.out.simple("PRODUCT_DEFINITION_SHAPE", &["".into(), "".into(), self.name(Kind::Usage, usage.id)]);
            self.out.simple("CONTEXT_DEPENDENT_SHAPE_REPRESENTATION", &[relationship.into(), shape.into()]);
        }

        for (file, styles) in library.styles.iter().enumerate().filter(|(_, styles)| !styles.is_empty()) {
            let Some(shape) = library.shapes.values().find(|shape| shape.file == file) else { continue };
            let items = styles
                .iter()
                .map(|slot| self.copy(&library.sources[file], *slot, &mut copies[file]))
                .collect::<Result<_, _>>()?;
            self.out.simple(
                "MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION",
                &["".into(), items, copies[file][&shape.context].into()],
            );
        }
        Ok(())
    }

    /// Copies a shape's representations without the axes of their time, and ties each to `frame`.
    fn geometry(
        &mut self,
        source: &Source<'_>,
        shape: &Shape,
        frame: Name,
        copies: &mut Copies,
    ) -> Result<(), SyntaxError> {
        for (slot, items) in &shape.representations {
            let mut parts = source.file.decode(*slot)?;
            if let Some(list) =
                parts.iter_mut().find_map(|part| part.values.get_mut(1).filter(|value| matches!(value, Value::List(_))))
            {
                *list = Value::List(items.iter().map(|item| Value::Reference(source.file.number(*item))).collect());
            }
            for needed in references(source, &parts) {
                self.copy(source, needed, copies)?;
            }
            let copy = self.write_copy(source, *slot, &parts, copies);
            copies.entry(*slot).or_insert(copy);
            self.out.simple("SHAPE_REPRESENTATION_RELATIONSHIP", &["".into(), "".into(), frame.into(), copy.into()]);
        }
        Ok(())
    }

    /// Writes an instance after all that it refers to. The library has made sure that this has no cycle.
    fn copy(&mut self, source: &Source<'_>, root: Slot, copies: &mut Copies) -> Result<Name, SyntaxError> {
        let mut stack = vec![(root, None)];
        let mut open = HashSet::default();
        while let Some((slot, parts)) = stack.pop() {
            match parts {
                Some::<Vec<Part<'_>>>(parts) => _ = copies.insert(slot, self.write_copy(source, slot, &parts, copies)),
                None if copies.contains_key(&slot) || !open.insert(slot) => {}
                None => {
                    let parts = source.file.decode(slot)?;
                    let needed = references(source, &parts);
                    stack.push((slot, Some(parts)));
                    stack.extend(needed.into_iter().rev().map(|each| (each, None)));
                }
            }
        }
        Ok(copies[&root])
    }

    fn write_copy(&mut self, source: &Source<'_>, slot: Slot, parts: &[Part<'_>], copies: &Copies) -> Name {
        let names = &source.file.types()[source.file.type_of(slot)];
        let arguments =
            |part: &'_ Part<'_>| part.values.iter().map(|value| argument(source, value, copies)).collect::<Vec<_>>();
        if let [only] = parts {
            return self.out.simple(&names[0], &arguments(only));
        }
        let mut parts: Vec<_> = names.iter().map(String::as_str).zip(parts.iter().map(arguments)).collect();
        // Some systems leave a converted unit's dimensions to be derived, which only an SI unit's are.
        let has = |entity: &str| names.iter().any(|name| name == entity);
        for (_, values) in parts.iter_mut().filter(|(name, _)| *name == "NAMED_UNIT" && has("CONVERSION_BASED_UNIT")) {
            if matches!(values[..], [Argument::Derived]) {
                let like = [("LENGTH_UNIT", "m"), ("AREA_UNIT", "m2"), ("VOLUME_UNIT", "m3"), ("MASS_UNIT", "kg")];
                let like = like.iter().find(|(entity, _)| has(entity)).map_or("ea", |(_, unit)| unit);
                values[0] = self.exponents(&crate::model::Unit::named(like)).into();
            }
        }
        self.out.complex(&mut parts)
    }
}

fn references(source: &Source<'_>, parts: &[Part<'_>]) -> Vec<Slot> {
    let (mut found, mut values): (_, Vec<_>) = (Vec::new(), parts.iter().flat_map(|part| &part.values).rev().collect());
    while let Some(value) = values.pop() {
        match value {
            Value::Reference(number) => found.extend(source.file.find(*number)),
            Value::List(items) => values.extend(items.iter().rev()),
            Value::Typed(_, inner) => values.push(inner),
            _ => {}
        }
    }
    found
}

fn argument(source: &Source<'_>, value: &Value<'_>, copies: &Copies) -> Argument<'static> {
    match value {
        Value::Null | Value::External(_) => Argument::Null,
        Value::Derived => Argument::Derived,
        Value::Reference(number) => source.file.find(*number).and_then(|slot| copies.get(&slot).copied()).into(),
        Value::List(items) => items.iter().map(|item| argument(source, item, copies)).collect(),
        Value::String(raw) => Argument::OwnedText(source.file.text(raw)),
        Value::Number(digits) => Argument::Token(digits.to_string()),
        Value::Enumeration(name) => Argument::Token(format!(".{name}.")),
        Value::Binary(raw) => {
            Argument::Token(format!("\"{}\"", String::from_utf8_lossy(&crate::part21::unwrapped(raw))))
        }
        Value::Typed(name, inner) => Argument::Typed(name.clone().into(), Box::new(argument(source, inner, copies))),
    }
}
