//! Placements, and the contexts that give their lengths a unit.

use std::io::Write;

use super::Export;
use crate::exchange::step::WITH_ASSEMBLY_FEATURES;
use crate::model::{Id, Kind, Placement, Unit, Vector, scaled};
use crate::part21::{Argument, Name};

impl<W: Write> Export<'_, W> {
    /// A definition's product_definition_shape. A package is its own.
    pub(super) fn shape_of(&mut self, definition_id: Id) -> Name {
        if let Some(shape) = self.shapes.get(&definition_id) {
            return *shape;
        }
        let description = if self.with_features.contains(&definition_id) { WITH_ASSEMBLY_FEATURES } else { "" };
        let shape = self.out.simple(
            "PRODUCT_DEFINITION_SHAPE",
            &["".into(), description.into(), self.name(Kind::Definition, definition_id)],
        );
        self.shapes.insert(definition_id, shape);
        shape
    }

    /// For a representation whose lengths are `unit` millimetres each.
    pub(super) fn placement(&mut self, placement: &Placement, unit: f64) -> Name {
        let list = |vector: Vector| vector.into_iter().map(|each| Argument::Real(each.to_string())).collect();
        let location = self.out.simple("CARTESIAN_POINT", &["".into(), list(scaled(placement.location, 1.0 / unit))]);
        let [axis, ref_direction] = [placement.axis, placement.ref_direction].map(|vector| {
            let written = self.directions.entry(vector.map(f64::to_bits));
            (*written.or_insert_with(|| self.out.simple("DIRECTION", &["".into(), list(vector)]))).into()
        });
        self.out.simple("AXIS2_PLACEMENT_3D", &["".into(), location.into(), axis, ref_direction])
    }

    /// A space of its own, in millimetres.
    pub(super) fn geometric_context(&mut self) -> Name {
        let length = self.unit(&Unit::named("mm"));
        let [angle, solid_angle] =
            [("PLANE_ANGLE_UNIT", "RADIAN"), ("SOLID_ANGLE_UNIT", "STERADIAN")].map(|(entity, name)| {
                let parts = &mut [
                    (entity, vec![]),
                    ("NAMED_UNIT", vec![Argument::Derived]),
                    ("SI_UNIT", vec![Argument::Null, Argument::Enumeration(name)]),
                ];
                *self.shared.entry(entity).or_default().entry(String::new()).or_insert_with(|| self.out.complex(parts))
            });
        self.out.complex(&mut [
            ("GEOMETRIC_REPRESENTATION_CONTEXT", vec![Argument::Integer(3)]),
            ("GLOBAL_UNIT_ASSIGNED_CONTEXT", vec![Argument::from_iter([length, angle, solid_angle])]),
            ("REPRESENTATION_CONTEXT", vec!["".into(), "3D".into()]),
        ])
    }
}
