use std::f64::consts::PI;

use num_dual::DualNum;

use super::spheres::{SPHERES, SphereDensities};
use super::{FreeEnergyDensity, HardCore, WEIGHTED_DENSITIES};

pub(super) const WHITE_BEAR: HardCore = HardCore::new::<WhiteBear>(
    "white-bear",
    "Spheres (White Bear)",
    "Fundamental measure theory with the Carnahan–Starling equation of state, which is closer to simulation.",
    &SPHERES,
);

/// Φ = −n₀ ln(1 − n₃) + (n₁n₂ − **n₁**·**n₂**)/(1 − n₃) + (n₂³ − 3n₂ **n₂**·**n₂**) f(n₃)/(36π(1 − n₃)²).
///
/// R. Roth, R. Evans, A. Lang and G. Kahl, J. Phys.: Condens. Matter 14, 12063 (2002).
pub(super) struct WhiteBear;

/// f = (n₃ + (1 − n₃)² ln(1 − n₃))/n₃², from that logarithm.
///
/// It cancels as n₃ → 0, where f = 3/2 − Σ_k 2n₃ᵏ/(k(k + 1)(k + 2)) takes over.
#[inline(always)]
pub(super) fn correction<D: DualNum<Primitive = f64> + Copy>(n3: D, logarithm: D) -> D {
    // Below this, ten terms of the series reach rounding error.
    if n3.re().abs() > 0.04 {
        return (n3 + (-n3 + 1.0) * (-n3 + 1.0) * logarithm) / (n3 * n3);
    }
    (1..=10).rev().fold(D::from(0.0), |sum, k: u32| (sum - 2.0 / f64::from(k * (k + 1) * (k + 2))) * n3) + 1.5
}

impl FreeEnergyDensity for WhiteBear {
    #[inline(always)]
    fn density<D: DualNum<Primitive = f64> + Copy>(weighted: [D; WEIGHTED_DENSITIES], logarithm: D) -> D {
        let SphereDensities { n0, n1, n2, n3, v1_v2, v2_v2 } = weighted.into();
        let crowding = (-n3 + 1.0).recip();
        let triple = n2 * (n2 * n2 - v2_v2 * 3.0) * correction(n3, logarithm) * (1.0 / (36.0 * PI));
        -n0 * logarithm + (n1 * n2 - v1_v2 + triple * crowding) * crowding
    }
}
