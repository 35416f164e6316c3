//! The surfaces on which faces lie.

use std::f64::consts::TAU;

use glam::{DMat2, DVec2, DVec3};

use super::splines::SplineSurface;
use super::{Gauge, TOLERANCE, is_near};

/// A spline surface that needs more points than this is compared as it is written.
const MAX_GRID: usize = 250_000;
const NEWTON_STEPS: usize = 16;

/// Each `axis` is of length one.
pub enum Surface {
    Plane {
        origin: DVec3,
        axis: DVec3,
    },
    /// With no `slope` it is a cylinder.
    Cone {
        origin: DVec3,
        axis: DVec3,
        radius: f64,
        slope: f64,
    },
    /// With no `major` radius it is a sphere.
    Torus {
        origin: DVec3,
        axis: DVec3,
        major: f64,
        minor: f64,
    },
    Spline {
        spline: SplineSurface,
        grid: Vec<([f64; 2], DVec3)>,
    },
}

/// The point of a surface that is nearest to another.
struct Foot {
    point: DVec3,
    normal: DVec3,
}

/// The direction from an axis to a point.
fn outward(from_origin: DVec3, axis: DVec3) -> DVec3 {
    from_origin.reject_from_normalized(axis).normalize_or(axis.any_orthonormal_vector())
}

impl Surface {
    pub fn spline(spline: SplineSurface) -> Option<Self> {
        let [rows, columns] = [0, 1].map(|axis| spline.knots[axis].stations());
        let grid = rows.iter().flat_map(|u| columns.iter().map(|v| ([*u, *v], spline.point([*u, *v]))));
        let grid = (rows.len() * columns.len() <= MAX_GRID).then(|| grid.collect())?;
        Some(Self::Spline { spline, grid })
    }

    fn foot(&self, point: DVec3) -> Foot {
        let along = |normal: DVec3, on_it: DVec3| Foot { point: point - normal * (point - on_it).dot(normal), normal };
        match *self {
            Self::Plane { origin, axis } => along(axis, origin),
            Self::Cone { origin, axis, radius, slope } => {
                let outward = outward(point - origin, axis);
                along((outward - axis * slope).normalize(), origin + outward * radius)
            }
            Self::Torus { origin, axis, major, minor } => {
                let core = origin + outward(point - origin, axis) * major;
                let normal = (point - core).normalize_or(axis);
                along(normal, core + normal * minor)
            }
            Self::Spline { ref spline, ref grid } => {
                let apart = |(_, other): &&([f64; 2], DVec3)| other.distance_squared(point);
                let start = grid.iter().min_by(|first, second| apart(first).total_cmp(&apart(second)));
                let at = descend(spline, start.map_or([0.0; 2], |(at, _)| *at), point);
                let [first, second] = spline.tangents(at);
                Foot { point: spline.point(at), normal: first.cross(second).normalize_or_zero() }
            }
        }
    }

    /// Points that tell it from another surface, where those of a face's rim do not.
    fn probes(&self) -> Vec<DVec3> {
        match *self {
            Self::Plane { .. } => Vec::new(),
            Self::Cone { origin, axis, radius, slope } => {
                Vec::from_iter((slope.abs() > 0.01).then(|| origin - axis * (radius / slope)))
            }
            Self::Torus { origin, axis, major, minor } => {
                let (x, y) = axis.any_orthonormal_pair();
                let turns = || (0..5).map(|step| (TAU * f64::from(step) / 5.0).sin_cos());
                let ring = |outward: DVec3| turns().map(move |(up, out)| (outward * out + axis * up, outward));
                let spokes = turns().flat_map(|(sine, cosine)| ring(x * cosine + y * sine));
                // A torus that runs through itself has no inner side.
                let spokes =
                    spokes.filter(|(spoke, outward)| major == 0.0 || major + minor * spoke.dot(*outward) > 0.0);
                spokes.map(|(spoke, outward)| origin + outward * major + spoke * minor).collect()
            }
            Self::Spline { ref grid, .. } => grid.iter().map(|(_, point)| *point).collect(),
        }
    }

    fn cost_of_a_foot(&self) -> usize {
        if let Self::Spline { grid, .. } = self { grid.len() + 2000 } else { 1 }
    }

    /// If they are one in and around a face's `rim`: whether their normals point the same way.
    pub fn agreement(&self, other: &Self, rim: &[DVec3], gauge: &Gauge) -> Option<bool> {
        if let (Self::Spline { grid: own, .. }, Self::Spline { grid: others, .. }) = (self, other)
            && own.len() == others.len()
            && own.iter().zip(others).all(|(first, second)| is_near(first.1, second.1))
        {
            return Some(true);
        }
        let probes = [self.probes(), other.probes()];
        let feet = rim.len() + probes[0].len() + probes[1].len();
        if !gauge.spend(feet * (self.cost_of_a_foot() + other.cost_of_a_foot())) {
            return None;
        }
        let mut alignment = 0.0;
        for point in rim.iter().chain(probes[0].iter().filter(|_| rim.len() < 3)) {
            let (own, others) = (self.foot(*point), other.foot(*point));
            is_near(own.point, others.point).then_some(())?;
            alignment += own.normal.dot(others.normal);
        }
        let is_one =
            probes[0].iter().all(|point| other.passes(*point)) && probes[1].iter().all(|point| self.passes(*point));
        is_one.then_some(alignment > 0.0)
    }

    /// A spline's patch may end before the point: then the point is no part of the face, as long as the patch leads to it.
    fn passes(&self, point: DVec3) -> bool {
        let foot = self.foot(point);
        let (above, beside) =
            ((point - foot.point).dot(foot.normal), (point - foot.point).reject_from_normalized(foot.normal));
        is_near(point, foot.point)
            || (foot.normal != DVec3::ZERO && above.abs() <= TOLERANCE.max(0.2 * beside.length()))
    }
}

/// From parameters near `point` to those nearest to it (Gauss and Newton).
fn descend(spline: &SplineSurface, mut at: [f64; 2], point: DVec3) -> [f64; 2] {
    let moved = |at: [f64; 2], by: DVec2| {
        [0, 1].map(|axis| {
            let [start, end] = spline.knots[axis].range();
            (at[axis] + by[axis]).clamp(start, end)
        })
    };
    let apart = |at: &[f64; 2]| spline.point(*at).distance_squared(point);
    for _ in 0..NEWTON_STEPS {
        let ([u, v], off) = (spline.tangents(at), point - spline.point(at));
        let (metric, pull) =
            (DMat2::from_cols_array(&[u.dot(u), u.dot(v), u.dot(v), v.dot(v)]), DVec2::new(u.dot(off), v.dot(off)));
        let whole = metric.inverse_or_zero() * pull;
        // At the patch's edge, only a step along it may lead on.
        let steps = [whole, whole / 4.0, DVec2::X * pull.x / u.dot(u), DVec2::Y * pull.y / v.dot(v)];
        let tried = steps.into_iter().filter(|step| step.is_finite()).map(|step| moved(at, step));
        match tried.map(|next| (apart(&next), next)).min_by(|first, second| first.0.total_cmp(&second.0)) {
            Some((distance, next)) if distance < off.length_squared() - 1e-18 => at = next,
            _ => break,
        }
    }
    at
}
