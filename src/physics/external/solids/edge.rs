//! The potential of a solid as a sum over its edges.
//!
//! Since ∇·(**s** s⁻ᵖ) = (2 − p) s⁻ᵖ in the plane, the integral of s⁻ᵖ over a solid is Σ h ∫ s⁻ᵖ dl / (2 − p), where h is the
//! distance of the edge's line along its outward normal **n**. The gradient of each term is −**n** ∫ s⁻ᵖ dl, and a part from each of its
//! ends, which cancels against that of the next edge.

use std::f64::consts::PI;

use super::Material;
use crate::base::simd;
use crate::geometry::Region;
use crate::geometry::polygon::{self, Point, Side};

#[derive(Debug, Clone, Copy)]
pub(super) struct Edge {
    side: Side,
    normal: Point,
    length: f64,
    /// The factors on s⁻⁵ and on s⁻¹¹.
    weights: [f64; 2],
}

/// A sum of s⁻⁵ and s⁻¹¹ with these `weights`, on a line at the distance √`square`. Returns 1/s at `along`, and the integral
/// from there to the nearer infinity. This form loses no digits as the distance vanishes.
#[inline(always)]
fn tail(weights: [f64; 2], square: f64, along: f64) -> (f64, f64) {
    let s = (square + along * along).sqrt();
    let inverse = (s * (s + along.abs())).recip();
    let nearness = (s + along.abs()) * inverse;
    let (cosine, second) = (along.abs() * nearness, inverse * inverse);
    let polynomial = 128.0 + cosine * (325.0 + cosine * (345.0 + cosine * (175.0 + 35.0 * cosine)));
    let sum = second
        * (weights[0] * (2.0 + cosine) * (1.0 / 3.0)
            + weights[1] * second * inverse * polynomial * (1.0 / 315.0));
    (nearness, if along < 0.0 { -sum } else { sum })
}

impl Edge {
    pub fn new(side: Side, material: Material) -> Self {
        let weights = [-1.5 * PI * material.strength, 63.0 * PI / 64.0 * material.repulsion];
        Self { side, normal: side.normal(), length: side.length(), weights }
    }

    pub fn shifted(self, by: Point) -> Self {
        Self { side: self.side.shifted(by), ..self }
    }

    /// A lower bound on its distance from `region`.
    pub fn distance_from(&self, region: Region) -> f64 {
        let own = polygon::bounds(&[self.side.from, self.side.to]);
        let gaps = [0, 1].map(|d| (own[d][0] - region[d][1]).max(region[d][0] - own[d][1]).max(0.0));
        let across = |d: usize| self.normal[d] * (0.5 * (region[d][0] + region[d][1]) - self.side.from[d]);
        let spread = |d: usize| 0.5 * self.normal[d].abs() * (region[d][1] - region[d][0]);
        polygon::distance(gaps, [0.0; 2]).max((across(0) + across(1)).abs() - spread(0) - spread(1))
    }

    /// Adds `term(h, ends, integral)` at each point. `integral` is that of the sum with these `weights` over the edge, and each
    /// of the `ends` is given by its place along the edge and by 1/s.
    #[inline(always)]
    fn add(
        &self,
        sums: &mut [f64],
        [y1, y2]: [&[f64]; 2],
        weights: [f64; 2],
        term: impl Fn(f64, [[f64; 2]; 2], f64) -> f64,
    ) {
        let (from, normal, length) = (self.side.from, self.normal, self.length);
        simd::widest(
            #[inline(always)]
            || {
                for ((sum, y1), y2) in sums.iter_mut().zip(y1).zip(y2) {
                    let offset = [from[0] - y1, from[1] - y2];
                    let height = offset[0] * normal[0] + offset[1] * normal[1];
                    let start = offset[1] * normal[0] - offset[0] * normal[1];
                    let (square, stop) = (height * height, start + length);
                    let (first, last) = (tail(weights, square, start), tail(weights, square, stop));
                    let inverse = square.recip();
                    let line = inverse
                        * inverse
                        * (4.0 / 3.0 * weights[0] + 256.0 / 315.0 * weights[1] * inverse * inverse * inverse);
                    let integral = first.1 - last.1 + if (start < 0.0) & (stop >= 0.0) { line } else { 0.0 };
                    *sum += term(height, [[start, first.0], [stop, last.0]], integral);
                }
            },
        );
    }

    /// Adds its part of V, or of the `derivative` of V in a direction, at the points with these coordinates.
    pub fn add_to(&self, sums: &mut [f64], points: [&[f64]; 2], derivative: Option<usize>) {
        let reduced = [self.weights[0] / -3.0, self.weights[1] / -9.0];
        let Some(direction) = derivative else {
            return self.add(
                sums,
                points,
                reduced,
                #[inline(always)]
                |height, _, integral| height * integral,
            );
        };
        let (normal, tangent) = (self.normal[direction], [-self.normal[1], self.normal[0]][direction]);
        self.add(
            sums,
            points,
            self.weights,
            #[inline(always)]
            |height, [first, last], integral| {
                let of_end = |[along, nearness]: [f64; 2]| {
                    let square = nearness * nearness;
                    let fifth = square * square * nearness;
                    fifth * (reduced[0] + reduced[1] * fifth * nearness) * (along * normal - height * tangent)
                };
                of_end(last) - of_end(first) - normal * integral
            },
        );
    }
}
