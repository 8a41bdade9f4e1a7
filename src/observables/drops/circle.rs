//! A circle through measured points. A straight line is one of them.

use nalgebra::{Matrix3, Vector3};

/// The curve a |y − origin|² + b · (y − origin) + c = 0. The left side is negative inside, and has unit slope on the curve.
#[derive(Debug, Clone, Copy)]
pub(crate) struct FittedCircle {
    origin: [f64; 2],
    a: f64,
    b: [f64; 2],
    c: f64,
    /// The root mean square distance of the points from it.
    pub error: f64,
}

/// A point of an interface, and roughly the direction that leads out of the drop there.
#[derive(Debug, Clone, Copy)]
pub(super) struct EdgePoint {
    pub place: [f64; 2],
    pub outwards: [f64; 2],
}

impl FittedCircle {
    /// The circle through `points` that all count alike.
    pub(super) fn through(points: &[EdgePoint]) -> Option<Self> {
        Self::weighted(points, &vec![1.0; points.len()])
    }

    /// Taubin's fit (IEEE Trans. Pattern Anal. Mach. Intell. 13, 1115 (1991)). Nothing if too few points have a weight.
    pub(super) fn weighted(points: &[EdgePoint], weights: &[f64]) -> Option<Self> {
        if weights.iter().filter(|weight| **weight > 0.0).count() < 6 {
            return None;
        }
        let total: f64 = weights.iter().sum();
        let shares = || points.iter().zip(weights).map(|(point, weight)| (point, weight / total));
        let origin = [0, 1].map(|d| shares().map(|(point, share)| share * point.place[d]).sum::<f64>());
        let offsets = || shares().map(|(point, share)| ([0, 1].map(|d| point.place[d] - origin[d]), share));
        let spread = offsets().map(|([x, y], share)| share * (x * x + y * y)).sum::<f64>();
        let row = |[x, y]: [f64; 2]| Vector3::new((x * x + y * y - spread) / (2.0 * spread.sqrt()), x, y);
        let moments: Matrix3<f64> =
            offsets().map(|(offset, share)| row(offset) * row(offset).transpose() * share).sum();
        let eigen = moments.try_symmetric_eigen(1e-15, 200)?;
        let (least, square) = eigen.eigenvalues.argmin();
        let best = eigen.eigenvectors.column(least);
        let a = best[0] / (2.0 * spread.sqrt());
        let circle = Self { origin, a, b: [best[1], best[2]], c: -a * spread, error: square.max(0.0).sqrt() };
        let agreement = |point: &EdgePoint| {
            (0..2).map(|d| circle.normal(point.place)[d] * point.outwards[d]).sum::<f64>()
        };
        let sign = shares().map(|(point, share)| share * agreement(point)).sum::<f64>().signum();
        Some(Self { a: sign * a, b: circle.b.map(|b| sign * b), c: sign * circle.c, ..circle })
    }

    /// The inverse radius, which is positive if the inside is convex.
    pub fn curvature(self) -> f64 {
        2.0 * self.a
    }

    /// The centre, which lies at infinity for a straight line.
    pub fn centre(self) -> [f64; 2] {
        [0, 1].map(|d| self.origin[d] - self.b[d] / self.curvature())
    }

    /// The outward unit normal at a `point` of the curve.
    pub fn normal(self, point: [f64; 2]) -> [f64; 2] {
        [0, 1].map(|d| self.curvature() * (point[d] - self.origin[d]) + self.b[d])
    }

    /// The point of the curve that is nearest to `point`, which lies close to it.
    pub fn nearest(self, mut point: [f64; 2]) -> [f64; 2] {
        for _ in 0..3 {
            let ([x, y], slope) = ([0, 1].map(|d| point[d] - self.origin[d]), self.normal(point));
            let step = (self.a * (x * x + y * y) + self.b[0] * x + self.b[1] * y + self.c)
                / (slope[0] * slope[0] + slope[1] * slope[1]);
            point = [0, 1].map(|d| point[d] - step * slope[d]);
        }
        point
    }

    /// The point at the height `y2` where the normal has a y₁ of the sign of `side`, if the curve gets there.
    pub fn crossing(self, y2: f64, side: f64) -> Option<[f64; 2]> {
        let y = y2 - self.origin[1];
        let constant = (self.a * y + self.b[1]) * y + self.c;
        let aside =
            side * Some(self.b[0].powi(2) - 4.0 * self.a * constant).filter(|square| *square > 0.0)?.sqrt();
        // Of the two forms of the root, this takes the one without cancellation.
        let x = if aside * self.b[0] > 0.0 {
            -2.0 * constant / (aside + self.b[0])
        } else {
            (aside - self.b[0]) / self.curvature()
        };
        x.is_finite().then_some([self.origin[0] + x, y2])
    }
}
