//! Hard disks in the plane: their weights and their functional.

use std::f64::consts::PI;

use num_dual::DualNum;

use super::{CoreShape, FreeEnergyDensity, HardCore, PACKING, WEIGHTED_DENSITIES, Weight};
use crate::convolution::Kernel;
use crate::convolution::shapes::Support;
use crate::spectral::QuadratureRule;

pub(crate) const DISKS: CoreShape = CoreShape {
    dimension: 2,
    local: false,
    close_packing: 0.906_899_682_117_108_9,
    weights,
    plotted: [PACKING, 2, 4, 3],
};

pub(super) const ROTH_MECKE_OETTEL: HardCore = HardCore::new::<RothMeckeOettel>(
    "disks",
    "Disks (Roth–Mecke–Oettel)",
    "Hard disks in two dimensions, with the scaled-particle equation of state.",
    &DISKS,
);

/// Φ = −n₀ ln(1 − n₃) + (19 n₂² − 5 **v**·**v** − 14 **t**:**t**)/(48π(1 − n₃)), where **v** and **t** have the
/// weights **r̂** δ(R − r) and **r̂**⊗**r̂** δ(R − r).
///
/// R. Roth, K. Mecke and M. Oettel, J. Chem. Phys. 136, 081101 (2012).
struct RothMeckeOettel;

impl FreeEnergyDensity for RothMeckeOettel {
    #[inline(always)]
    fn density<D: DualNum<Primitive = f64> + Copy>(
        [n3, n0, n2, v1, v2, t11, t12, t22]: [D; WEIGHTED_DENSITIES],
        logarithm: D,
    ) -> D {
        let vector = v1 * v1 + v2 * v2;
        let tensor = t11 * t11 + t12 * t12 * 2.0 + t22 * t22;
        -n0 * logarithm + (n2 * n2 * 19.0 - vector * 5.0 - tensor * 14.0) / ((-n3 + 1.0) * (48.0 * PI))
    }
}

/// Θ(R − r).
struct Area(f64);

/// r̂₁ⁱ r̂₂ʲ δ(R − r), for the powers [i, j].
struct Rim(f64, [i32; 2]);

fn weights(radius: f64) -> Vec<Weight> {
    let length = 2.0 * PI * radius;
    let rim = |name: &'static str, powers: [i32; 2], share: f64, factors: &[(usize, f64)]| Weight {
        name,
        kernel: Box::new(Rim(radius, powers)),
        parity: (-1.0f64).powi(powers[0] + powers[1]),
        integral: share * length,
        coefficients: super::coefficients(factors),
    };
    let area = PI * radius * radius;
    vec![
        Weight {
            name: "ω₃",
            kernel: Box::new(Area(radius)),
            parity: 1.0,
            integral: area,
            coefficients: super::coefficients(&[(PACKING, 1.0)]),
        },
        rim("vector ω₂ in y₁", [1, 0], 0.0, &[(3, 1.0)]),
        rim("vector ω₂ in y₂", [0, 1], 0.0, &[(4, 1.0)]),
        rim("tensor ω₁₂", [1, 1], 0.0, &[(6, 1.0)]),
        // n₂ is the trace of the tensor, and needs no convolution of its own.
        rim("tensor ω₁₁", [2, 0], 0.5, &[(1, 1.0 / length), (2, 1.0), (5, 1.0)]),
        rim("tensor ω₂₂", [0, 2], 0.5, &[(1, 1.0 / length), (2, 1.0), (7, 1.0)]),
    ]
}

impl Kernel for Area {
    fn supports(&self) -> Vec<Support> {
        vec![Support::Disk(self.0)]
    }

    fn weight(&self, _: f64, _: f64) -> f64 {
        1.0
    }

    fn radii(&self) -> Vec<f64> {
        vec![self.0]
    }

    fn slice(&self, b: f64, rule: &QuadratureRule, point: &mut dyn FnMut(f64, f64)) {
        let half = ((self.0 - b) * (self.0 + b)).sqrt();
        for (a, weight) in rule.over(-half, half) {
            point(a, weight);
        }
    }
}

impl Kernel for Rim {
    fn supports(&self) -> Vec<Support> {
        vec![Support::Circle(self.0)]
    }

    fn weight(&self, a: f64, b: f64) -> f64 {
        let Self(radius, [i, j]) = *self;
        (-a / radius).powi(i) * (-b / radius).powi(j)
    }

    fn radii(&self) -> Vec<f64> {
        vec![self.0]
    }

    fn is_odd(&self) -> [bool; 2] {
        self.1.map(|power| power % 2 == 1)
    }

    /// The slice is two points, where the rim has the length R/|a| per unit of b.
    fn slice(&self, b: f64, _: &QuadratureRule, point: &mut dyn FnMut(f64, f64)) {
        let radius = self.0;
        let half = ((radius - b) * (radius + b)).sqrt();
        for a in [-half, half] {
            point(a, radius / half * self.weight(a, b));
        }
    }
}
