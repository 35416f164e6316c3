//! The stretch of a curve between two vertices.

use std::f64::consts::TAU;

use glam::DVec3;

use super::splines::SplineCurve;
use super::{Gauge, TOLERANCE, is_near};

/// Into how many equal steps a stretch is cut, besides those that its knots give.
const STEPS: usize = 8;
/// A curve that is fitted anew is seen only at some points, and so must keep well within the tolerance there.
const REFIT_TOLERANCE: f64 = TOLERANCE / 10.0;
/// Each narrows the search for a nearest point to 0.62 of its range.
const NARROWINGS: usize = 48;

pub enum Curve {
    /// Its direction is of length one.
    Line {
        origin: DVec3,
        direction: DVec3,
    },
    /// A circle or an ellipse, with its two half axes.
    Conic {
        centre: DVec3,
        axes: [DVec3; 2],
    },
    Spline(SplineCurve),
}

/// A parameter with its point.
type Station = (f64, DVec3);

impl Curve {
    fn point(&self, at: f64) -> DVec3 {
        match self {
            Self::Line { origin, direction } => origin + direction * at,
            Self::Conic { centre, axes } => centre + axes[0] * at.cos() + axes[1] * at.sin(),
            Self::Spline(spline) => {
                // Only on a closed one does a stretch go on past the end.
                let [start, end] = spline.knots.range();
                spline.point(if at > end { at - (end - start) } else { at })
            }
        }
    }

    fn period(&self) -> Option<f64> {
        match self {
            Self::Line { .. } => None,
            Self::Conic { .. } => Some(TAU),
            Self::Spline(spline) => {
                let [start, end] = spline.knots.range();
                is_near(spline.point(start), spline.point(end)).then_some(end - start)
            }
        }
    }

    fn knot_stations(&self) -> Vec<f64> {
        if let Self::Spline(spline) = self { spline.knots.stations() } else { Vec::new() }
    }

    fn parameter_of(&self, point: DVec3) -> f64 {
        match self {
            Self::Line { origin, direction } => (point - origin).dot(*direction),
            Self::Conic { centre, axes } => {
                let [x, y] = axes.map(|axis| (point - centre).dot(axis) / axis.length_squared());
                y.atan2(x)
            }
            Self::Spline(_) => {
                let stations: Vec<_> = self.knot_stations().into_iter().map(|at| (at, self.point(at))).collect();
                self.nearest(&stations, point)
            }
        }
    }

    /// The parameter, within that of the `stations`, whose point is nearest to `point`.
    fn nearest(&self, stations: &[Station], point: DVec3) -> f64 {
        let to_chord = |chord: &[Station]| {
            let (from, along) = (chord[0].1, chord[1].1 - chord[0].1);
            let share = (point - from).dot(along) / along.length_squared().max(f64::MIN_POSITIVE);
            point.distance_squared(from + along * share.clamp(0.0, 1.0))
        };
        let chords = stations.windows(2).map(to_chord).enumerate();
        let best = chords.min_by(|first, second| first.1.total_cmp(&second.1)).map_or(0, |(position, _)| position);
        let (mut low, mut high) = (stations[best.saturating_sub(1)].0, stations[(best + 2).min(stations.len() - 1)].0);
        for _ in 0..NARROWINGS {
            let [left, right] = [0.38, 0.62].map(|share| low + (high - low) * share);
            match self.point(left).distance_squared(point) < self.point(right).distance_squared(point) {
                true => high = right,
                false => low = left,
            }
        }
        (low + high) / 2.0
    }
}

pub struct Stretch {
    curve: Curve,
    /// In the curve's own direction, from one end to the other.
    stations: Vec<Station>,
}

impl Stretch {
    /// `ends` are in the curve's own direction.
    pub fn new(curve: Curve, ends: [DVec3; 2]) -> Self {
        let ([start, mut end], period) = (ends.map(|point| curve.parameter_of(point)), curve.period());
        match period {
            Some(period) if ends[0] == ends[1] => end = start + period,
            Some(period) if end <= start => end += period,
            _ => {}
        }
        let steps = if matches!(curve, Curve::Line { .. }) { 2 } else { STEPS };
        let mut all: Vec<f64> = (0..=steps).map(|step| start + (end - start) * step as f64 / steps as f64).collect();
        let knots = curve.knot_stations().into_iter().flat_map(|at| [Some(at), period.map(|period| at + period)]);
        all.extend(knots.flatten().filter(|at| (start.min(end)..start.max(end)).contains(at)));
        all.sort_by(f64::total_cmp);
        all.dedup_by(|second, first| *second - *first < (end - start).abs() * 1e-6);
        all.resize(all.len().max(2), end);
        Self { stations: all.into_iter().map(|at| (at, curve.point(at))).collect(), curve }
    }

    pub fn points(&self) -> impl DoubleEndedIterator<Item = DVec3> + ExactSizeIterator {
        self.stations.iter().map(|(_, point)| *point)
    }

    /// Which way it leaves its first end, or its last if it is run through backwards.
    pub fn heading(&self, is_forward: bool) -> DVec3 {
        let (first, last) = (self.stations[0].0, self.stations[self.stations.len() - 1].0);
        let (from, to) = if is_forward { (first, last) } else { (last, first) };
        self.curve.point(from + (to - from) * 1e-3) - self.curve.point(from)
    }

    pub fn is_like(&self, other: &Self, gauge: &Gauge) -> bool {
        let (own, others) = (self.stations.len(), other.stations.len());
        let follows = |points: &mut dyn Iterator<Item = DVec3>| self.points().zip(points).all(|(a, b)| is_near(a, b));
        let is_in_step = own == others && (follows(&mut other.points()) || follows(&mut other.points().rev()));
        is_in_step
            || (gauge.spend(2 * own * others + 500 * (own + others)) && self.lies_on(other) && other.lies_on(self))
    }

    fn lies_on(&self, other: &Self) -> bool {
        let gap = |point: DVec3| point.distance(other.curve.point(other.curve.nearest(&other.stations, point)));
        self.points().all(|point| gap(point) <= REFIT_TOLERANCE)
    }
}
