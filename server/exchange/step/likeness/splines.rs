//! B-spline curves and surfaces, rational or not.

use glam::{DVec3, DVec4, Vec4Swizzles};

const MAX_DEGREE: usize = 25;

pub struct Knots {
    degree: usize,
    /// Each as often as it counts.
    values: Vec<f64>,
}

impl Knots {
    /// None unless they fit that many poles.
    pub fn new(degree: f64, multiplicities: &[f64], distinct: &[f64], poles: usize) -> Option<Self> {
        let degree = Some(degree as usize).filter(|degree| (1..=MAX_DEGREE).contains(degree) && *degree < poles)?;
        let repeated = distinct.iter().zip(multiplicities);
        let repeated = repeated.flat_map(|(knot, times)| std::iter::repeat_n(*knot, *times as usize));
        let values: Vec<f64> = repeated.take(poles + degree + 2).collect();
        let is_sound = values.len() == poles + degree + 1 && values.is_sorted() && values[degree] < values[poles];
        is_sound.then_some(Self { degree, values })
    }

    fn poles(&self) -> usize {
        self.values.len() - self.degree - 1
    }

    pub fn range(&self) -> [f64; 2] {
        [self.values[self.degree], self.values[self.poles()]]
    }

    /// Enough parameters in each span that no pole can move unseen.
    pub fn stations(&self) -> Vec<f64> {
        let steps = self.degree + 1;
        let spans = self.values[self.degree..=self.poles()].windows(2).filter(|span| span[0] < span[1]);
        let inside = spans
            .flat_map(|span| (0..steps).map(move |step| span[0] + (span[1] - span[0]) * step as f64 / steps as f64));
        inside.chain([self.range()[1]]).collect()
    }

    /// The poles that bear on a parameter, each with its share (Cox and de Boor).
    fn shares(&self, at: f64) -> impl Iterator<Item = (usize, f64)> + Clone + use<> {
        let (Self { degree, values }, [start, end]) = (self, self.range());
        let at = at.clamp(start, end);
        let span = values.partition_point(|knot| *knot <= at && *knot < end).max(degree + 1) - 1;
        let mut shares = [0.0; MAX_DEGREE + 1];
        shares[0] = 1.0;
        for level in 1..=*degree {
            let mut carried = 0.0;
            for (position, share) in shares.iter_mut().enumerate().take(level) {
                let (low, high) = (values[span + position + 1 - level], values[span + position + 1]);
                let part = *share / (high - low);
                (*share, carried) = (carried + (high - at) * part, (at - low) * part);
            }
            shares[level] = carried;
        }
        (span - degree..=span).zip(shares)
    }
}

/// A pole in homogeneous coordinates.
pub fn weighted(point: DVec3, weight: f64) -> DVec4 {
    (point * weight).extend(weight)
}

pub struct SplineCurve {
    pub knots: Knots,
    pub poles: Vec<DVec4>,
}

impl SplineCurve {
    pub fn point(&self, at: f64) -> DVec3 {
        let sum: DVec4 = self.knots.shares(at).map(|(pole, share)| self.poles[pole] * share).sum();
        sum.xyz() / sum.w
    }
}

pub struct SplineSurface {
    pub knots: [Knots; 2],
    /// By the first parameter, then by the second.
    pub poles: Vec<Vec<DVec4>>,
}

impl SplineSurface {
    pub fn point(&self, [u, v]: [f64; 2]) -> DVec3 {
        let across = self.knots[1].shares(v);
        let row = |row: usize| across.clone().map(|(pole, share)| self.poles[row][pole] * share).sum::<DVec4>();
        let sum: DVec4 = self.knots[0].shares(u).map(|(position, share)| row(position) * share).sum();
        sum.xyz() / sum.w
    }

    /// How the point moves with each parameter.
    pub fn tangents(&self, at: [f64; 2]) -> [DVec3; 2] {
        [0, 1].map(|axis| {
            let ([start, end], mut before, mut after) = (self.knots[axis].range(), at, at);
            let step = (end - start) * 1e-6;
            (before[axis], after[axis]) = ((at[axis] - step).max(start), (at[axis] + step).min(end));
            (self.point(after) - self.point(before)) / (after[axis] - before[axis])
        })
    }
}
