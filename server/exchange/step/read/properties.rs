//! Properties of definitions: a property_definition, its representation, and the values in that.

use super::Reader;
use crate::exchange::step::source::{Fail, invalid};
use crate::model::{Id, Measure, Property, Quantity, check_property};
use crate::part21::{Slot, SyntaxError, Value};

const LINK: &str = "property_definition_representation";

/// Names that the recommended practices give to a whole family; the representation then names the property.
const FAMILIES: [&str; 6] = [
    "",
    "geometric validation property",
    "material property",
    "general property",
    "physical property",
    "user defined attribute",
];

fn repeats_no_name(description: &str, names: [&String; 3]) -> bool {
    let mut known = FAMILIES.into_iter().chain(names.map(String::as_str));
    !known.any(|name| name.eq_ignore_ascii_case(description))
}

impl Reader<'_> {
    /// A property that cannot be read is a warning: no quantity of the structure rests on it.
    pub(super) fn properties(&mut self) -> Result<(), SyntaxError> {
        for slot in self.source.all(LINK) {
            if self.source.is(slot, "shape_definition_representation") || self.source.is_marked(slot) {
                continue;
            }
            match self.property(slot) {
                Err(Fail::Syntax(error)) => return Err(error),
                Err(Fail::Invalid(_, why)) => {
                    self.warn("unreadable_property", slot, || format!("A property was left out: {why}."))
                }
                Ok(()) | Err(Fail::Dependent(_) | Fail::NotOne) => {}
            }
        }
        Ok(())
    }

    /// The definition that a property_definition describes, directly or by way of its shape.
    pub(super) fn described_definition(&self, mut slot: Slot) -> Result<Option<Id>, SyntaxError> {
        for _ in 0..3 {
            if self.records.definitions.get(slot as Id).is_some() {
                return Ok(Some(slot as Id));
            }
            if !self.source.is(slot, "property_definition") {
                break;
            }
            let Some(described) = self.source.peek(slot)?.of("property_definition").link(2) else { break };
            slot = described;
        }
        Ok(None)
    }

    fn property(&mut self, link_slot: Slot) -> Result<(), Fail> {
        let source = self.source;
        let link = source.peek(link_slot)?;
        let (Some(property_slot), Some(representation_slot)) = (link.of(LINK).link(0), link.of(LINK).link(1)) else {
            return Ok(());
        };
        let Some(definition_id) = self.described_definition(property_slot)? else { return Ok(()) };
        let (instance, representation) = (source.peek(property_slot)?, source.peek(representation_slot)?);
        let (property, representation) =
            (instance.of("property_definition"), representation.taken_as("representation"));
        let (property_name, representation_name) = (property.identifier(0)?, representation.identifier(0)?);
        let is_family = FAMILIES.iter().any(|family| family.eq_ignore_ascii_case(&property_name));
        // These count things in the file, to check a translation, and say nothing of the part.
        if !is_family && property_name.ends_with(" validation property") && property_name != representation_name {
            return Ok(());
        }

        let mut values = Vec::new();
        for item in representation.links(1) {
            values.extend(self.item_value(item)?);
        }
        let is_single = values.len() == 1;
        for (item_name, value) in values {
            let names = match (is_single, is_family) {
                (true, false) => [&property_name, &item_name, &representation_name],
                (true, true) => [&representation_name, &item_name, &property_name],
                (false, _) => [&item_name, &representation_name, &property_name],
            };
            let description = property.identifier(1)?;
            let name = names.into_iter().find(|name| !name.is_empty()).unwrap_or(&description);
            check_property(name, &value).map_err(invalid)?;
            self.set_property(definition_id, name, value, link_slot);
            // In a family the description names the kind of property, as "density" does.
            if !is_family && !source.is_marked(property_slot) && repeats_no_name(&description, names) {
                self.warn_of_dropped_words(&instance, "property_definition", &[(1, "description")]);
            }
            [link_slot, property_slot, representation_slot].into_iter().for_each(|slot| source.mark(slot));
        }
        Ok(())
    }

    /// The name and the value of a representation item, if it is of a kind that has a value.
    pub(super) fn item_value(&mut self, slot: Slot) -> Result<Option<(String, Property)>, Fail> {
        let source = self.source;
        let kinds = ["measure_with_unit", "descriptive_representation_item", "value_representation_item"];
        let Some(kind) = kinds.into_iter().find(|kind| source.is(slot, kind)) else { return Ok(None) };
        let item = source.open(slot)?;
        let own = item.after(kind, 1);
        let value = match own.untyped(0) {
            _ if kind == "measure_with_unit" => Property::Quantity(self.quantity(slot)?),
            Value::Number(_) => Property::Quantity(Quantity::Measured(Measure::each(own.number(0, "a value")?))),
            _ => Property::Text(own.text(0)?),
        };
        Ok(Some((item.taken_as("representation_item").identifier(0).unwrap_or_default(), value)))
    }

    fn set_property(&mut self, definition_id: Id, name: &str, value: Property, slot: Slot) {
        let Some(definition) = self.records.definitions.get_mut(definition_id) else { return };
        let mut names = [name.to_owned()].into_iter().chain((2..).map(|ordinal| format!("{name} ({ordinal})")));
        let Some(free) = names.find(|name| definition.properties.get(name).is_none_or(|other| *other == value)) else {
            return;
        };
        let is_renamed = definition.properties.insert(free.clone(), value).is_none() && free != name;
        if is_renamed {
            let number = self.records.part_number(definition_id);
            self.warn("repeated_property", slot, || {
                format!("{number} has several values for '{name}'; one is now '{free}'.")
            });
        }
    }
}
