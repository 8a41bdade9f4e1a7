//! The paper's quadrature shapes, which cover the support of a weight where a wall cuts it.
//!
//! Each map is derived from its geometry, as the printed tables have slips. Positions (a, b) are relative to the
//! centre of the weight, and a wall at `depth` below it is the line b = −depth.

mod intersection;
mod slab;

use std::f64::consts::{FRAC_PI_2, PI, TAU};

pub(crate) use intersection::Support;
use slab::Slab;

use crate::base::algebra::add_scaled;
use crate::spectral::{CoordinateMap, QuadratureRule};

/// A position and its quadrature weight.
pub(crate) type QuadratureNode = ([f64; 2], f64);

/// `radii` are the inner and the outer one. `angles` are polar, from straight up. Half of the points of an
/// unbounded ray lie within `length` of its start. `side` is the sign of a.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum QuadratureShape {
    /// A disk.
    D1 { radius: f64 },
    /// All that lies outside a disk.
    D2 { radius: f64, length: f64 },
    /// An annulus.
    D3 { radii: [f64; 2] },
    /// A zone of the surface of a sphere, seen along y₃.
    S1 { radius: f64, angles: [f64; 2] },
    /// A zone of a disk, in the angles of the sphere above it. A square root at the rim is smooth in those.
    S2 { radius: f64, angles: [f64; 2] },
    /// The upper half of D₂.
    P1 { radius: f64, length: f64 },
    /// One side of the strip between P₁ and a wall that cuts the disk.
    P2 { radius: f64, length: f64, depth: f64, side: f64 },
    /// The strip between P₁ and a wall that clears the disk.
    P3 { radius: f64, length: f64, depth: f64 },
    /// One side of the rays of an annulus that end on a wall which cuts its hole.
    P4 { radii: [f64; 2], depth: f64, side: f64 },
    /// The rays of an annulus that end on a wall which clears its hole.
    P5 { radii: [f64; 2], depth: f64 },
    /// The rays of an annulus that do not reach the wall.
    P6 { radii: [f64; 2], depth: f64 },
    /// Both arcs of a circle between two polar angles, for the rim of a hard disk.
    Arcs { radius: f64, angles: [f64; 2] },
    /// A horizontal slab, which stands in for the cuts that the paper does not cover.
    Slab(Slab),
}

/// The even steps of a periodic grid round the circle, on which the trapezoidal rule is spectral.
fn periodic(points: usize) -> Vec<(f64, f64)> {
    (0..points).map(|k| (TAU * k as f64 / points as f64, TAU / points as f64)).collect()
}

/// The nodes of `rule` under `map`, without any at infinity.
fn mapped(rule: &QuadratureRule, map: CoordinateMap) -> Vec<(f64, f64)> {
    let nodes = rule.nodes().iter().zip(rule.weights()).map(|(x, weight)| (map.physical(*x), weight));
    nodes
        .map(|((y, slope), weight)| (y, slope * weight))
        .filter(|(y, weight)| y.is_finite() && weight.is_finite())
        .collect()
}

/// A quadrature in polar coordinates: for each angle from the a axis, the nodes of its ray.
fn polar(
    angles: impl IntoIterator<Item = (f64, f64)>,
    ray: impl Fn(f64) -> Vec<(f64, f64)>,
) -> Vec<QuadratureNode> {
    let along = |(angle, step): (f64, f64)| {
        let (sin, cos) = angle.sin_cos();
        ray(sin).into_iter().map(move |(r, weight)| ([r * cos, r * sin], step * weight * r))
    };
    angles.into_iter().flat_map(along).collect()
}

/// The outer half of an even Chebyshev grid on a diameter, which has no node at the centre.
///
/// Averaged over the angle, a field is even in r. The weights integrate its interpolant times r, since
/// Clenshaw–Curtis weights would meet the kink of |r|. They are divided by r again for [`polar`].
fn half_diameter(radius: f64, points: usize) -> Vec<(f64, f64)> {
    let rule = QuadratureRule::chebyshev(2 * points);
    let mut basis = vec![0.0; 2 * points];
    let mut moments = vec![0.0; 2 * points];
    for (x, weight) in QuadratureRule::gauss(points + 1).over(0.0, 1.0) {
        rule.basis(x, &mut basis);
        add_scaled(&mut moments, weight * x, &basis);
    }
    let node = |k: usize| {
        (radius * rule.nodes()[k], radius * (moments[k] + moments[2 * points - 1 - k]) / rule.nodes()[k])
    };
    (points..2 * points).map(node).collect()
}

impl QuadratureShape {
    #[cfg(feature = "cli")]
    pub fn name(&self) -> &'static str {
        match self {
            Self::D1 { .. } => "D₁",
            Self::D2 { .. } => "D₂",
            Self::D3 { .. } => "D₃",
            Self::S1 { .. } => "S₁",
            Self::S2 { .. } => "S₂",
            Self::P1 { .. } => "P₁",
            Self::P2 { side, .. } if *side > 0.0 => "P₂ right",
            Self::P2 { .. } => "P₂ left",
            Self::P3 { .. } => "P₃",
            Self::P4 { side, .. } if *side > 0.0 => "P₄ right",
            Self::P4 { .. } => "P₄ left",
            Self::P5 { .. } => "P₅",
            Self::P6 { .. } => "P₆",
            Self::Arcs { .. } => "arcs",
            Self::Slab(_) => "slab",
        }
    }

    /// With the points of `rule`, which is Chebyshev's, in each direction.
    pub fn nodes(&self, rule: &QuadratureRule) -> Vec<QuadratureNode> {
        let segment = |[from, to]: [f64; 2]| rule.over(from, to).collect::<Vec<(f64, f64)>>();
        let endless = |from: f64, length: f64| mapped(rule, CoordinateMap::HalfLine { from, length });
        // The finite algebraic map, whose length passes smoothly from a third of a short ray to that of an endless one.
        let to_wall = |from: f64, length: f64, depth: f64, sin: f64| match depth / sin.abs() {
            to if to > 1e12 || sin.abs() < 1e-15 => endless(from, length),
            to if to <= from => Vec::new(),
            to => {
                let length = length * (to - from) / (3.0 * length + to - from);
                mapped(rule, CoordinateMap::Graded { from, to, length })
            }
        };
        // The angles on one side, between two dips below the horizontal.
        let dipping = |side: f64, dips: [f64; 2]| {
            segment(dips).into_iter().map(move |(dip, step)| (if side > 0.0 { -dip } else { PI + dip }, step))
        };
        let dip = |depth: f64, radius: f64| (depth / radius).min(1.0).asin();
        let spherical =
            |radius: f64, angles: [f64; 2], azimuths: Vec<(f64, f64)>, measure: fn(f64, f64) -> f64| {
                let ring = |(theta, step): (f64, f64)| {
                    let (sin, cos) = theta.sin_cos();
                    azimuths.iter().map(move |(psi, weight)| {
                        let area = radius * radius * step * weight * measure(sin, psi.sin());
                        ([radius * sin * psi.cos(), radius * cos], area)
                    })
                };
                segment(angles).into_iter().flat_map(ring).collect()
            };
        let round = || periodic(rule.len());
        match *self {
            Self::D1 { radius } => {
                let ray = half_diameter(radius, rule.len());
                polar(round(), |_| ray.clone())
            }
            Self::D2 { radius, length } => polar(round(), |_| endless(radius, length)),
            Self::D3 { radii } => polar(round(), |_| segment(radii)),
            Self::S1 { radius, angles } => spherical(radius, angles, round(), |theta, _| theta),
            Self::S2 { radius, angles } => {
                spherical(radius, angles, segment([0.0, PI]), |theta, psi| theta * theta * psi)
            }
            Self::P1 { radius, length } => polar(segment([0.0, PI]), |_| endless(radius, length)),
            Self::P2 { radius, length, depth, side } => {
                polar(dipping(side, [0.0, dip(depth, radius)]), |sin| to_wall(radius, length, depth, sin))
            }
            Self::P3 { radius, length, depth } => {
                polar(dipping(1.0, [0.0, PI]), |sin| to_wall(radius, length, depth, sin))
            }
            Self::P4 { radii: [inner, outer], depth, side } => {
                let dips = [dip(depth, outer), dip(depth, inner)];
                polar(dipping(side, dips), |sin| segment([inner, depth / sin.abs()]))
            }
            Self::P5 { radii: [inner, outer], depth } => {
                let dips = [dip(depth, outer), PI - dip(depth, outer)];
                polar(dipping(1.0, dips), |sin| segment([inner, depth / sin.abs()]))
            }
            Self::P6 { radii, depth } => {
                polar(segment([-dip(depth, radii[1]), PI + dip(depth, radii[1])]), |_| segment(radii))
            }
            Self::Arcs { radius, angles } => {
                let both = segment(angles)
                    .into_iter()
                    .flat_map(|(theta, step)| [(FRAC_PI_2 - theta, step), (FRAC_PI_2 + theta, step)]);
                let around = if angles == [0.0, PI] { periodic(2 * rule.len()) } else { both.collect() };
                polar(around, |_| vec![(radius, 1.0)])
            }
            Self::Slab(slab) => slab.nodes(rule),
        }
    }
}

#[cfg(test)]
mod tests;
