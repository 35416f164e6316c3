//! Faces, and the edges round them.

use std::sync::Arc;

use glam::DVec3;

use super::curves::Stretch;
use super::surfaces::Surface;
use super::trees::Tree;
use super::{Gauge, is_near, key_of, pair_off};

/// A curve or a surface that can be evaluated, or else as it is written.
pub enum Geometry<T> {
    Known(T),
    Written(Tree),
}

/// An edge as a face runs through it, or a lone vertex.
#[derive(Clone)]
pub struct Side {
    pub ends: [DVec3; 2],
    /// Arc with the face on its other side.
    pub curve: Option<Arc<Geometry<Stretch>>>,
    /// Whether it goes the curve's own way.
    pub is_forward: bool,
}

impl Side {
    fn key(&self) -> f64 {
        key_of(self.ends.into_iter())
    }

    fn is_like(&self, other: &Self, gauge: &Gauge) -> bool {
        self.ends.iter().zip(other.ends).all(|(first, second)| is_near(*first, second))
            && match (self.curve.as_deref(), other.curve.as_deref()) {
                (Some(Geometry::Known(own)), Some(Geometry::Known(others))) => {
                    // The ends of a ring do not tell its way round.
                    let is_same_way = || own.heading(self.is_forward).dot(others.heading(other.is_forward)) >= 0.0;
                    (self.ends[0] != self.ends[1] || is_same_way()) && own.is_like(others, gauge)
                }
                (Some(Geometry::Written(own)), Some(Geometry::Written(others))) => {
                    self.is_forward == other.is_forward && own.is_like(others, gauge)
                }
                (own, others) => own.is_none() && others.is_none(),
            }
    }

    pub fn points(&self) -> impl Iterator<Item = DVec3> {
        let stretch = if let Some(Geometry::Known(stretch)) = self.curve.as_deref() { Some(stretch) } else { None };
        stretch.into_iter().flat_map(Stretch::points).chain([self.ends[0]])
    }
}

pub struct Face {
    pub key: f64,
    surface: Arc<Geometry<Surface>>,
    /// Whether its outside is where the surface's normal points.
    has_same_sense: bool,
    /// Of all its loops, sorted by their keys.
    sides: Vec<Side>,
}

impl Face {
    pub fn new(surface: Arc<Geometry<Surface>>, has_same_sense: bool, mut sides: Vec<Side>) -> Self {
        sides.sort_by(|first, second| first.key().total_cmp(&second.key()));
        Self { key: key_of(sides.iter().map(|side| side.ends[0])), surface, has_same_sense, sides }
    }

    pub fn rim(&self) -> impl Iterator<Item = DVec3> {
        self.sides.iter().flat_map(Side::points)
    }

    pub fn is_like(&self, other: &Self, gauge: &Gauge) -> bool {
        let normals_agree = || match (&*self.surface, &*other.surface) {
            (Geometry::Known(own), Geometry::Known(others)) => {
                own.agreement(others, &self.rim().collect::<Vec<_>>(), gauge)
            }
            (Geometry::Written(own), Geometry::Written(others)) => own.is_like(others, gauge).then_some(true),
            _ => None,
        };
        pair_off([&self.sides, &other.sides], Side::key, gauge, Side::is_like)
            && normals_agree() == Some(self.has_same_sense == other.has_same_sense)
    }
}
