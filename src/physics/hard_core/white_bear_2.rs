use std::f64::consts::PI;

use num_dual::DualNum;

use super::spheres::{SPHERES, SphereDensities};
use super::white_bear::correction;
use super::{FreeEnergyDensity, HardCore, WEIGHTED_DENSITIES};

pub(super) const WHITE_BEAR_2: HardCore = HardCore::new::<WhiteBear2>(
    "white-bear-2",
    "Spheres (White Bear II)",
    "Carnahan–Starling for one species, and for mixtures an equation of state that agrees with scaled-particle theory.",
    &SPHERES,
);

/// Φ = −n₀ ln(1 − n₃) + (n₁n₂ − **n₁**·**n₂**)(1 + φ₂/3)/(1 − n₃) + (n₂³ − 3n₂ **n₂**·**n₂**)(1 − φ₃/3)/(24π(1 − n₃)²).
///
/// With the f of White Bear, φ₂ = n₃(2f − 3 + n₃)/(1 − n₃) and φ₃ = 2f − 3 + 2n₃, which are sound at n₃ = 0.
///
/// H. Hansen-Goos and R. Roth, J. Phys.: Condens. Matter 18, 8413 (2006).
struct WhiteBear2;

impl FreeEnergyDensity for WhiteBear2 {
    #[inline(always)]
    fn density<D: DualNum<Primitive = f64> + Copy>(weighted: [D; WEIGHTED_DENSITIES], logarithm: D) -> D {
        let SphereDensities { n0, n1, n2, n3, v1_v2, v2_v2 } = weighted.into();
        let crowding = (-n3 + 1.0).recip();
        let common = correction(n3, logarithm) * 2.0 - 3.0 + n3;
        let double = (n1 * n2 - v1_v2) * (n3 * common * crowding * (1.0 / 3.0) + 1.0);
        let triple =
            n2 * (n2 * n2 - v2_v2 * 3.0) * (-(common + n3) * (1.0 / 3.0) + 1.0) * (1.0 / (24.0 * PI));
        -n0 * logarithm + (double + triple * crowding) * crowding
    }
}
