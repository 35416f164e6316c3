//! Placements, in the length unit of the representation that they stand in.

use super::Reader;
use crate::exchange::step::source::{Attributes, Fail, invalid};
use crate::model::{Placement, Vector, millimetres_in, scaled};
use crate::part21::{Slot, SyntaxError, Value};

impl Reader<'_> {
    /// The length unit of a representation, in millimetres. One that states none is taken to be in those.
    pub(super) fn length_unit(&mut self, representation: Slot) -> Result<f64, SyntaxError> {
        let source = self.source;
        let Some(context) = source.peek(representation)?.taken_as("representation").link(2) else { return Ok(1.0) };
        if let Some(known) = self.length_units.get(&context) {
            return Ok(*known);
        }
        let instance = source.open(context)?;
        let units: Vec<_> = instance
            .after("global_unit_assigned_context", 2)
            .links(0)
            .filter_map(|slot| self.unit(slot, 0).ok())
            .collect();
        let size = units.iter().find_map(|one| millimetres_in(&one.value, &one.unit)).unwrap_or(1.0);
        self.length_units.insert(context, size);
        Ok(size)
    }

    /// The axis2_placement in `slot`, whose lengths are `unit` millimetres each.
    pub(super) fn placement(&self, slot: Slot, unit: f64) -> Result<Placement, Fail> {
        let instance = self.source.open(slot)?;
        let own = instance.after("placement", 1);
        let (axis, ref_direction) = if instance.is("axis2_placement_3d") {
            let axes = instance.after("axis2_placement_3d", 2);
            (self.vector(axes, 0)?, self.vector(axes, 1)?)
        } else if instance.is("axis2_placement_2d") {
            (None, self.vector(instance.after("axis2_placement_2d", 2), 0)?)
        } else {
            return Err(invalid(format!("{} is no axis placement", self.source.mention(slot))));
        };
        Placement::new(scaled(self.vector(own, 0)?.unwrap_or_default(), unit), axis, ref_direction).map_err(invalid)
    }

    /// The point or direction that an attribute refers to.
    fn vector(&self, attributes: Attributes<'_>, position: usize) -> Result<Option<Vector>, Fail> {
        let Some(slot) = attributes.optional_reference(position, "a point or direction")? else { return Ok(None) };
        let instance = self.source.open(slot)?;
        let coordinates =
            instance.after(if instance.is("direction") { "direction" } else { "cartesian_point" }, 1).list(0);
        let mut vector = Vector::default();
        for (coordinate, value) in vector.iter_mut().zip(coordinates.values) {
            *coordinate = if let Value::Number(text) = value { text.parse().unwrap_or(f64::NAN) } else { f64::NAN };
        }
        Ok(Some(vector))
    }

    /// The item_defined_transformation in `slot`, as the place of the representation `from` in `to`.
    pub(super) fn transformation(&mut self, slot: Slot, from: Slot, to: Slot) -> Result<Placement, Fail> {
        let source = self.source;
        if !source.is(slot, "item_defined_transformation") {
            return Err(invalid(format!("{} is not supported as a transformation", source.mention(slot))));
        }
        let instance = source.open(slot)?;
        let items = instance.of("item_defined_transformation");
        let (from_unit, to_unit) = (self.length_unit(from)?, self.length_unit(to)?);
        let origin = self.placement(items.reference(2, "transform_item_1")?, from_unit)?;
        Ok(self.placement(items.reference(3, "transform_item_2")?, to_unit)?.then(&origin.inverse()).tidied())
    }
}
