//! Where something stands in another's coordinates: a rigid motion, in millimetres.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{Number, Unit};

pub type Vector = [f64; 3];

/// The largest coordinate, in millimetres.
const REACH: f64 = 1e15;

/// As STEP's axis2_placement_3d. Answers are in millimetres, with axes of length one at right angles.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(try_from = "Stated")]
#[schema(examples(json!({"location": [10, 0, 2.5], "axis": [0, 0, 1], "ref_direction": [1, 0, 0], "unit": "mm"})))]
pub struct Placement {
    #[schema(required = false, min_items = 3, max_items = 3, value_type = Vec<f64>)]
    pub location: Vector,
    /// Where its z axis points.
    #[schema(required = false, min_items = 3, max_items = 3, value_type = Vec<f64>)]
    pub axis: Vector,
    /// Where its x axis points.
    #[schema(required = false, min_items = 3, max_items = 3, value_type = Vec<f64>)]
    pub ref_direction: Vector,
    /// Of `location`. A request may use any length.
    #[schema(required = false, value_type = String)]
    unit: Millimetre,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
enum Millimetre {
    #[serde(rename = "mm")]
    Always,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Stated {
    location: Option<Vector>,
    axis: Option<Vector>,
    ref_direction: Option<Vector>,
    unit: Option<Unit>,
}

impl TryFrom<Stated> for Placement {
    type Error = String;

    fn try_from(Stated { location, axis, ref_direction, unit }: Stated) -> Result<Self, String> {
        let size = unit
            .map_or(Some(1.0), |unit| millimetres_in(&Number::ONE, &unit))
            .ok_or("the unit of a placement must be a length")?;
        Self::new(scaled(location.unwrap_or_default(), size), axis, ref_direction)
    }
}

pub fn millimetres_in(value: &Number, unit: &Unit) -> Option<f64> {
    Some(unit.convert(value, &Unit::named("mm")).ok()??.to_f64())
}

pub fn scaled(vector: Vector, factor: f64) -> Vector {
    vector.map(|each| each * factor)
}

fn sum(a: Vector, b: Vector) -> Vector {
    [a[0] + b[0], a[1] + b[1], a[2] + b[2]]
}

fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

fn cross(a: Vector, b: Vector) -> Vector {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

/// A vector that is as good as of length one stays, so that a stored placement reads back unchanged.
fn normalised(vector: Vector) -> Option<Vector> {
    let length = dot(vector, vector).sqrt();
    (length.is_finite() && length > 1e-9)
        .then(|| if (length - 1.0).abs() < 1e-9 { vector } else { scaled(vector, 1.0 / length) })
}

/// Takes off the noise of floating point, and the sign of a zero.
fn rounded(vector: Vector, steps: f64) -> Vector {
    vector.map(|each| if (each * steps).abs() < 1e15 { (each * steps).round() / steps + 0.0 } else { each })
}

impl Default for Placement {
    fn default() -> Self {
        Self::IDENTITY
    }
}

impl Placement {
    pub const IDENTITY: Self =
        Self { location: [0.0; 3], axis: [0.0, 0.0, 1.0], ref_direction: [1.0, 0.0, 0.0], unit: Millimetre::Always };

    /// With the defaults and the projection that ISO 10303-42 prescribes.
    pub fn new(location: Vector, axis: Option<Vector>, ref_direction: Option<Vector>) -> Result<Self, String> {
        if !location.iter().all(|each| each.abs() < REACH) {
            return Err(format!("a placement lies within {REACH:e} mm of the origin"));
        }
        let axis = normalised(axis.unwrap_or(Self::IDENTITY.axis)).ok_or("the axis of a placement has no length")?;
        let along_x = axis[1].abs() + axis[2].abs() < 1e-9;
        let wanted = ref_direction.unwrap_or(if along_x { [0.0, 1.0, 0.0] } else { [1.0, 0.0, 0.0] });
        let upright = |wanted| {
            normalised(if dot(wanted, axis).abs() < 1e-9 {
                wanted
            } else {
                sum(wanted, scaled(axis, -dot(wanted, axis)))
            })
        };
        let ref_direction = normalised(wanted)
            .and_then(upright)
            .ok_or("the ref_direction of a placement must not lie along its axis")?;
        Ok(Self { location, axis, ref_direction, ..Self::IDENTITY }.tidied())
    }

    pub fn tidied(self) -> Self {
        Self {
            location: rounded(self.location, 1e9),
            axis: rounded(self.axis, 1e12),
            ref_direction: rounded(self.ref_direction, 1e12),
            ..self
        }
    }

    fn axes(&self) -> [Vector; 3] {
        [self.ref_direction, cross(self.axis, self.ref_direction), self.axis]
    }

    /// Whether axes with this y axis would be left-handed.
    pub fn is_mirrored_by(&self, y_axis: Vector) -> bool {
        dot(self.axes()[1], y_axis) < 0.0
    }

    /// To a nanometre, so that the rounding in a file's numbers is no difference.
    pub fn coarse(&self) -> [[i64; 3]; 3] {
        [self.location, self.axis, self.ref_direction].map(|vector| vector.map(|each| (each * 1e6).round() as i64))
    }

    /// Within a thousandth of a millimetre, at its origin and a metre away.
    pub fn is_near(&self, other: &Self) -> bool {
        let within =
            |first: Vector, second: Vector, most: f64| first.iter().zip(second).all(|(a, b)| (a - b).abs() <= most);
        within(self.location, other.location, 1e-3)
            && within(self.axis, other.axis, 1e-6)
            && within(self.ref_direction, other.ref_direction, 1e-6)
    }

    fn turn(&self, vector: Vector) -> Vector {
        self.axes().into_iter().zip(vector).fold([0.0; 3], |total, (axis, length)| sum(total, scaled(axis, length)))
    }

    /// Where something that stands at `inner` in this one's coordinates stands outside.
    pub fn then(&self, inner: &Self) -> Self {
        Self {
            location: sum(self.location, self.turn(inner.location)),
            axis: self.turn(inner.axis),
            ref_direction: self.turn(inner.ref_direction),
            ..*self
        }
    }

    pub fn inverse(&self) -> Self {
        let back = |vector| self.axes().map(|axis| dot(axis, vector));
        Self {
            location: scaled(back(self.location), -1.0),
            axis: back(Self::IDENTITY.axis),
            ref_direction: back(Self::IDENTITY.ref_direction),
            ..*self
        }
    }
}
