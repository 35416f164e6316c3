//! Placements, in the length unit of the representation that they stand in.

use super::Reader;
use crate::exchange::step::source::{Attributes, Fail, Instance, invalid};
use crate::model::{Placement, Vector, millimetres_in, scaled};
use crate::part21::{Slot, SyntaxError, Value};

impl Reader<'_> {
    /// The length unit of a representation, in millimetres. One that states none is taken to be in those.
    pub(super) fn length_unit(&mut self, representation: Slot) -> Result<f64, SyntaxError> {
        if let Some((unit, _)) = self.spaces.get(&representation) {
            return Ok(*unit);
        }
        let source = self.source;
        let instance = source.peek(representation)?;
        let (own, mut units) = (instance.taken_as("representation"), Vec::new());
        if let Some(context) = own.link(2) {
            units.extend(
                source
                    .open(context)?
                    .after("global_unit_assigned_context", 2)
                    .links(0)
                    .filter_map(|slot| self.unit(slot, 0).ok()),
            );
        }
        let unit = units.iter().find_map(|one| millimetres_in(&one.value, &one.unit)).unwrap_or(1.0);
        self.spaces.insert(representation, (unit, own.links(1).collect()));
        Ok(unit)
    }

    /// The axis2_placement in `slot`, whose lengths are `unit` millimetres each.
    pub(super) fn placement(&self, slot: Slot, unit: f64) -> Result<Placement, Fail> {
        let instance = self.source.open(slot)?;
        if instance.is("cartesian_transformation_operator_3d") {
            return self.operator(&instance, unit);
        }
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

    /// One that neither scales nor mirrors. Schemas differ in how many names come before its axes.
    fn operator(&self, instance: &Instance<'_>, unit: f64) -> Result<Placement, Fail> {
        let all = instance.of("cartesian_transformation_operator_3d");
        let own = all.skip(all.values.len().saturating_sub(5));
        let placement = Placement::new(
            scaled(self.vector(own, 2)?.unwrap_or_default(), unit),
            self.vector(own, 4)?,
            self.vector(own, 0)?,
        )
        .map_err(invalid)?;
        let is_scaled = own.number(3, "scale").is_ok_and(|scale| (scale.to_f64() - 1.0).abs() > 1e-9);
        if is_scaled || self.vector(own, 1)?.is_some_and(|y_axis| placement.is_mirrored_by(y_axis)) {
            return Err(invalid("it scales or mirrors, and a placement does neither"));
        }
        Ok(placement)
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
        let (from_unit, to_unit) = (self.length_unit(from)?, self.length_unit(to)?);
        if !source.is(slot, "item_defined_transformation") {
            return self.placement(slot, to_unit);
        }
        let instance = source.open(slot)?;
        let items = instance.of("item_defined_transformation");
        let (mut origin, mut target) =
            (items.reference(2, "transform_item_1")?, items.reference(3, "transform_item_2")?);
        // Some systems write the two axes in the other order than their representations.
        let fits = |origin, target| self.spaces[&from].1.contains(&origin) && self.spaces[&to].1.contains(&target);
        if !fits(origin, target) && fits(target, origin) {
            (origin, target) = (target, origin);
        }
        Ok(self.placement(target, to_unit)?.then(&self.placement(origin, from_unit)?.inverse()).tidied())
    }
}
