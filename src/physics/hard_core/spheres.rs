//! The weights of a sphere, integrated along y₃.

use std::f64::consts::{PI, SQRT_2};

use super::{CoreShape, PACKING, WEIGHTED_DENSITIES, Weight};
use crate::convolution::Kernel;
use crate::convolution::shapes::Support;
use crate::spectral::QuadratureRule;

pub(crate) const SPHERES: CoreShape = CoreShape {
    dimension: 3,
    local: false,
    close_packing: PI / (3.0 * SQRT_2),
    weights,
    plotted: [PACKING, 3, 7, 6],
};

/// The weighted densities of spheres by name, with the products of the vector ones.
pub(super) struct SphereDensities<D> {
    pub n0: D,
    pub n1: D,
    pub n2: D,
    pub n3: D,
    /// **n₁** · **n₂**
    pub v1_v2: D,
    /// **n₂** · **n₂**
    pub v2_v2: D,
}

impl<D: num_dual::DualNum + Copy> From<[D; WEIGHTED_DENSITIES]> for SphereDensities<D> {
    #[inline(always)]
    fn from([n3, n0, n1, n2, v1x, v1y, v2x, v2y]: [D; WEIGHTED_DENSITIES]) -> Self {
        Self { n0, n1, n2, n3, v1_v2: v1x * v2x + v1y * v2y, v2_v2: v2x * v2x + v2y * v2y }
    }
}

/// ω₃ = Θ(R − r), ω₂ = δ(R − r), and the components of **ω₂** = **r̂** δ(R − r).
#[derive(Clone, Copy)]
enum SphereWeight {
    Volume,
    Surface,
    NormalAlong,
    NormalAcross,
}

struct SphereKernel(SphereWeight, f64);

/// Θ(R − r).
pub(in crate::physics) fn ball(radius: f64) -> Box<dyn Kernel> {
    Box::new(SphereKernel(SphereWeight::Volume, radius))
}

fn weights(radius: f64) -> Vec<Weight> {
    let area = 4.0 * PI * radius * radius;
    let curvature = 1.0 / (4.0 * PI * radius);
    let weight = |name, part: SphereWeight, parity: f64, integral: f64, factors: &[(usize, f64)]| Weight {
        name,
        kernel: Box::new(SphereKernel(part, radius)),
        parity,
        integral,
        coefficients: super::coefficients(factors),
    };
    vec![
        weight("ω₃", SphereWeight::Volume, 1.0, area * radius / 3.0, &[(PACKING, 1.0)]),
        weight("ω₂", SphereWeight::Surface, 1.0, area, &[(1, 1.0 / area), (2, curvature), (3, 1.0)]),
        weight("vector ω₂ in y₁", SphereWeight::NormalAlong, -1.0, 0.0, &[(4, curvature), (6, 1.0)]),
        weight("vector ω₂ in y₂", SphereWeight::NormalAcross, -1.0, 0.0, &[(5, curvature), (7, 1.0)]),
    ]
}

impl Kernel for SphereKernel {
    fn radii(&self) -> Vec<f64> {
        vec![self.1]
    }

    fn is_odd(&self) -> [bool; 2] {
        [matches!(self.0, SphereWeight::NormalAlong), matches!(self.0, SphereWeight::NormalAcross)]
    }

    fn supports(&self) -> Vec<Support> {
        let Self(part, radius) = *self;
        vec![if matches!(part, SphereWeight::Volume) {
            Support::Ball(radius)
        } else {
            Support::Sphere(radius)
        }]
    }

    fn weight(&self, a: f64, b: f64) -> f64 {
        let Self(part, radius) = *self;
        match part {
            SphereWeight::Volume => 2.0 * (radius * radius - a * a - b * b).max(0.0).sqrt(),
            SphereWeight::Surface => 1.0,
            SphereWeight::NormalAlong => -a / radius,
            SphereWeight::NormalAcross => -b / radius,
        }
    }

    /// The slice is a circle of radius ρ, with a = ρ cos ψ. The integrand is periodic in ψ, where even
    /// spacing beats Gauss. The surface element is R dψ db.
    fn slice(&self, b: f64, rule: &QuadratureRule, point: &mut dyn FnMut(f64, f64)) {
        let Self(part, radius) = *self;
        let rho = (radius * radius - b * b).max(0.0).sqrt();
        let step = PI / rule.len() as f64;
        for k in 0..rule.len() {
            let a = rho * (step * (k as f64 + 0.5)).cos();
            let weight = match part {
                SphereWeight::Volume => rho * rho - a * a,
                SphereWeight::Surface => radius,
                SphereWeight::NormalAlong => -a,
                SphereWeight::NormalAcross => -b,
            };
            point(a, 2.0 * step * weight);
        }
    }
}
