//! The weights of a sphere, integrated along y₃.

use std::f64::consts::{PI, SQRT_2};

use super::{MEASURES, PACKING, Shape, Weight};
use crate::convolution::Kernel;
use crate::convolution::dense::shapes::Support;
use crate::spectral::Rule;

pub(crate) const SPHERES: Shape = Shape {
    dimension: 3,
    local: false,
    close_packing: PI / (3.0 * SQRT_2),
    weights,
    plotted: [PACKING, 3, 7, 6],
};

/// The weighted densities of spheres by name, with the products of the vector ones.
pub(super) struct Weighted<D> {
    pub n0: D,
    pub n1: D,
    pub n2: D,
    pub n3: D,
    /// **n₁** · **n₂**
    pub v1_v2: D,
    /// **n₂** · **n₂**
    pub v2_v2: D,
}

impl<D: num_dual::DualNum + Copy> From<[D; MEASURES]> for Weighted<D> {
    #[inline(always)]
    fn from([n3, n0, n1, n2, v1x, v1y, v2x, v2y]: [D; MEASURES]) -> Self {
        Self { n0, n1, n2, n3, v1_v2: v1x * v2x + v1y * v2y, v2_v2: v2x * v2x + v2y * v2y }
    }
}

/// ω₃ = Θ(R − r), ω₂ = δ(R − r), and the components of **ω₂** = **r̂** δ(R − r).
#[derive(Clone, Copy)]
enum Part {
    Volume,
    Surface,
    NormalAlong,
    NormalAcross,
}

struct Sphere(Part, f64);

fn weights(radius: f64) -> Vec<Weight> {
    let (area, curvature) = (4.0 * PI * radius * radius, 1.0 / (4.0 * PI * radius));
    let weight =
        |name: &'static str, part: Part, parity: f64, integral: f64, factors: &[(usize, f64)]| Weight {
            name,
            kernel: Box::new(Sphere(part, radius)),
            parity,
            integral,
            feeds: super::feeds(factors),
        };
    vec![
        weight("ω₃", Part::Volume, 1.0, area * radius / 3.0, &[(PACKING, 1.0)]),
        weight("ω₂", Part::Surface, 1.0, area, &[(1, 1.0 / area), (2, curvature), (3, 1.0)]),
        weight("vector ω₂ in y₁", Part::NormalAlong, -1.0, 0.0, &[(4, curvature), (6, 1.0)]),
        weight("vector ω₂ in y₂", Part::NormalAcross, -1.0, 0.0, &[(5, curvature), (7, 1.0)]),
    ]
}

impl Kernel for Sphere {
    fn radii(&self) -> Vec<f64> {
        vec![self.1]
    }

    fn supports(&self) -> Vec<Support> {
        vec![if matches!(self.0, Part::Volume) { Support::Ball(self.1) } else { Support::Sphere(self.1) }]
    }

    fn weight(&self, a: f64, b: f64) -> f64 {
        let Self(part, radius) = *self;
        match part {
            Part::Volume => 2.0 * (radius * radius - a * a - b * b).max(0.0).sqrt(),
            Part::Surface => 1.0,
            Part::NormalAlong => -a / radius,
            Part::NormalAcross => -b / radius,
        }
    }

    /// The slice is a circle of radius ρ, with a = ρ cos ψ. The integrand is periodic in ψ, where even
    /// spacing beats Gauss. The surface element is R dψ db.
    fn slice(&self, b: f64, rule: &Rule, point: &mut dyn FnMut(f64, f64)) {
        let Self(part, radius) = *self;
        let rho = (radius * radius - b * b).max(0.0).sqrt();
        let step = PI / rule.len() as f64;
        for k in 0..rule.len() {
            let a = rho * (step * (k as f64 + 0.5)).cos();
            let weight = match part {
                Part::Volume => rho * rho - a * a,
                Part::Surface => radius,
                Part::NormalAlong => -a,
                Part::NormalAcross => -b,
            };
            point(a, 2.0 * step * weight);
        }
    }
}
