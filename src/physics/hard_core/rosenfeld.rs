use std::f64::consts::PI;

use num_dual::DualNum;

use super::spheres::{SPHERES, SphereDensities};
use super::{FreeEnergyDensity, HardCore, WEIGHTED_DENSITIES};

pub(super) const ROSENFELD: HardCore = HardCore::new::<Rosenfeld>(
    "rosenfeld",
    "Spheres (Rosenfeld)",
    "Rosenfeld's fundamental measure theory, with the Percus–Yevick equation of state.",
    &SPHERES,
);

/// Φ = −n₀ ln(1 − n₃) + (n₁n₂ − **n₁**·**n₂**)/(1 − n₃) + (n₂³ − 3n₂ **n₂**·**n₂**)/(24π(1 − n₃)²).
///
/// Y. Rosenfeld, Phys. Rev. Lett. 63, 980 (1989).
struct Rosenfeld;

impl FreeEnergyDensity for Rosenfeld {
    #[inline(always)]
    fn density<D: DualNum<Primitive = f64> + Copy>(weighted: [D; WEIGHTED_DENSITIES], logarithm: D) -> D {
        let SphereDensities { n0, n1, n2, n3, v1_v2, v2_v2 } = weighted.into();
        let crowding = (-n3 + 1.0).recip();
        let triple = n2 * (n2 * n2 - v2_v2 * 3.0) * (1.0 / (24.0 * PI));
        -n0 * logarithm + (n1 * n2 - v1_v2 + triple * crowding) * crowding
    }
}
