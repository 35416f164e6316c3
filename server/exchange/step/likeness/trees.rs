//! An instance with all that it refers to, as it is written: its layout, and its numbers by what they measure.

use std::cell::Cell;

use glam::DVec3;
use xxhash_rust::xxh3::Xxh3;

use super::{Gauge, TOLERANCE, key_of};
use crate::exchange::step::source::Source;
use crate::part21::{Slot, Value};

/// Past this an instance is not compared.
const MAX_DEPTH: usize = 100;

/// The entities whose real numbers are all lengths, and those in which none is.
const OF_LENGTHS: &str = "cartesian_point vector circle ellipse hyperbola parabola cylindrical_surface spherical_surface \
    toroidal_surface degenerate_toroidal_surface offset_surface offset_curve_2d offset_curve_3d sphere block torus \
    right_circular_cylinder right_angular_wedge extruded_area_solid extruded_face_solid coordinates_list";
const OF_RATIOS: &str = "direction b_spline_curve_with_knots b_spline_surface_with_knots rational_b_spline_curve \
    rational_b_spline_surface trimmed_curve triangulated_face complex_triangulated_face triangulated_surface_set \
    complex_triangulated_surface_set";

#[derive(Default)]
pub struct Tree {
    pub key: f64,
    layout: u64,
    /// In millimetres.
    lengths: Vec<f64>,
    ratios: Vec<f64>,
}

impl Tree {
    /// `units` are those of its representation: a length in millimetres, and an angle in radians. Each value takes
    /// one of the `budget`, as often as it is referred to.
    pub fn read(source: &Source<'_>, slot: Slot, units: [f64; 2], budget: &Cell<usize>) -> Option<Self> {
        let mut walk = Walk { source, units, tree: Self::default(), layout: Xxh3::new(), budget };
        walk.instance(slot, 0)?;
        let key = key_of(walk.tree.lengths.iter().map(|length| DVec3::X * *length));
        Some(Self { key, layout: walk.layout.digest(), ..walk.tree })
    }

    pub fn reach(&self) -> f64 {
        self.lengths.iter().fold(0.0, |most, length| length.abs().max(most))
    }

    pub fn is_like(&self, other: &Self, gauge: &Gauge) -> bool {
        let within =
            |own: &[f64], others: &[f64], most: f64| own.iter().zip(others).all(|(a, b)| (a - b).abs() <= most);
        self.layout == other.layout
            && gauge.spend(self.lengths.len() + self.ratios.len())
            && within(&self.lengths, &other.lengths, TOLERANCE)
            // A knot or a weight can move a point by a multiple of its own change.
            && within(&self.ratios, &other.ratios, gauge.ratio / 100.0)
    }
}

#[derive(Clone, Copy)]
enum Measures {
    Lengths,
    Ratios,
    Unknown,
}

struct Walk<'s> {
    source: &'s Source<'s>,
    units: [f64; 2],
    tree: Tree,
    layout: Xxh3,
    budget: &'s Cell<usize>,
}

impl Walk<'_> {
    fn instance(&mut self, slot: Slot, depth: usize) -> Option<()> {
        let is_among = |names: &str| self.source.is_named(slot, |name| names.split(' ').any(|each| each == name));
        let measures = match (is_among(OF_LENGTHS), is_among(OF_RATIOS)) {
            (true, _) => Measures::Lengths,
            (false, true) => Measures::Ratios,
            (false, false) => Measures::Unknown,
        };
        self.layout.update(self.source.type_name(slot).as_bytes());
        let parts = self.source.file.decode(slot).ok()?;
        parts.iter().flat_map(|part| &part.values).try_for_each(|value| self.value(value, measures, depth + 1))
    }

    fn value(&mut self, value: &Value<'_>, measures: Measures, depth: usize) -> Option<()> {
        self.budget.set(self.budget.get().checked_sub(1).filter(|_| depth <= MAX_DEPTH)?);
        self.layout.update(b",");
        match value {
            Value::Reference(number) => self.instance(self.source.file.find(*number)?, depth)?,
            Value::List(items) => {
                self.layout.update(&items.len().to_le_bytes());
                items.iter().try_for_each(|item| self.value(item, measures, depth + 1))?;
            }
            Value::Typed(_, inner) => self.value(inner, measures, depth + 1)?,
            Value::Number(real) if real.contains(['.', 'E']) => self.real(real.parse().ok()?, measures),
            Value::Number(whole) => self.layout.update(whole.as_bytes()),
            Value::Enumeration(word) => self.layout.update(word.as_bytes()),
            Value::Binary(raw) | Value::External(raw) => self.layout.update(raw),
            Value::Null | Value::Derived | Value::String(_) => {}
        }
        Some(())
    }

    fn real(&mut self, value: f64, measures: Measures) {
        match measures {
            Measures::Lengths => self.tree.lengths.push(value * self.units[0]),
            Measures::Ratios => self.tree.ratios.push(value),
            Measures::Unknown => {
                // It may be a length or an angle, so it is the same only in the same units.
                self.layout.update(format!("{:.8e}{:.8e}", self.units[0], self.units[1]).as_bytes());
                self.tree.ratios.push(value);
            }
        }
        self.layout.update(b"0");
    }
}
