//! Whether two shapes are one, whatever their units, the order of their entities, and the way their curves are written.
//!
//! Faces and edges are compared by where they lie. All else must be written alike, but for its unit and for rounding.
//! Every doubt is a difference.

mod curves;
mod faces;
mod reading;
mod splines;
mod surfaces;
mod trees;

use std::cell::Cell;

use glam::DVec3;

use self::faces::Face;
pub use self::reading::read_forms;
use self::trees::Tree;

/// In millimetres.
const TOLERANCE: f64 = 1e-3;
/// How many points one comparison may look at. That takes about a second.
const MAX_EFFORT: usize = 200_000_000;
/// Things are sorted by their place along this line, on which those of a regular pattern do not fall together.
const ASKEW: DVec3 = DVec3::new(0.48, 0.613, 0.627);

/// A definition's shape, in millimetres.
#[derive(Default)]
pub struct Form {
    /// How many solids and shells it has.
    bodies: usize,
    /// Both are sorted by their keys.
    faces: Vec<Face>,
    others: Vec<Tree>,
    /// The distance of its farthest point from the origin.
    reach: f64,
}

/// What the comparison of two forms goes by.
struct Gauge {
    /// For directions and other pure numbers: what moves the farthest point by the tolerance.
    ratio: f64,
    effort: Cell<usize>,
}

impl Gauge {
    /// Whether there is effort left for this many points.
    fn spend(&self, points: usize) -> bool {
        self.effort.set(self.effort.get().saturating_add(points));
        self.effort.get() <= MAX_EFFORT
    }
}

impl Form {
    pub fn is_like(&self, other: &Self) -> bool {
        let gauge = Gauge { ratio: TOLERANCE / self.reach.max(other.reach).max(1.0), effort: Cell::new(0) };
        (self.bodies, self.faces.len(), self.others.len()) == (other.bodies, other.faces.len(), other.others.len())
            && pair_off([&self.faces, &other.faces], |face| face.key, &gauge, Face::is_like)
            && pair_off([&self.others, &other.others], |tree| tree.key, &gauge, Tree::is_like)
    }
}

fn is_near(first: DVec3, second: DVec3) -> bool {
    first.distance(second) <= TOLERANCE
}

/// Points that are near each other have keys that are, and so have sets of such points.
fn key_of(points: impl Iterator<Item = DVec3>) -> f64 {
    let (count, sum) = points.fold((0.0, 0.0), |(count, sum), point| (count + 1.0, sum + point.dot(ASKEW)));
    sum / f64::max(count, 1.0)
}

/// Whether each on one side is like one of its own on the other. Both are sorted by `key`.
fn pair_off<T>(
    [first, second]: [&[T]; 2],
    key: impl Fn(&T) -> f64,
    gauge: &Gauge,
    is_like: impl Fn(&T, &T, &Gauge) -> bool,
) -> bool {
    let mut is_taken = vec![false; second.len()];
    first.len() == second.len()
        && first.iter().all(|one| {
            let start = second.partition_point(|other| key(other) < key(one) - 2.0 * TOLERANCE);
            let near = (start..second.len()).take_while(|at| key(&second[*at]) <= key(one) + 2.0 * TOLERANCE);
            let mut near = near.take_while(|_| gauge.spend(1));
            near.find(|at| !is_taken[*at] && is_like(one, &second[*at], gauge)).map(|at| is_taken[at] = true).is_some()
        })
}
