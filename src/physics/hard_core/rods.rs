//! Hard rods on a line, whose functional is exact.

use num_dual::DualNum;

use super::{CoreShape, FreeEnergyDensity, HardCore, PACKING};
use crate::convolution::RodKernel;
use crate::physics::weights::{WEIGHTED_DENSITIES, Weight, coefficients};

pub(super) const PERCUS: HardCore = HardCore::new::<Percus>(
    "rods",
    "Rods (Percus)",
    "Hard rods on a line, for which the functional is exact. The diameter is their length.",
    &RODS,
);

const RODS: CoreShape =
    CoreShape { dimension: 1, local: false, close_packing: 1.0, weights, plotted: [PACKING, 1, 1, 1] };

/// Φ = −½ n₂ ln(1 − n₃), where n₃ is the density integrated over a rod, and n₂ its sum at the two ends.
///
/// J. K. Percus, J. Stat. Phys. 15, 505 (1976); for mixtures, T. K. Vanderlick, H. T. Davis and J. K. Percus,
/// J. Chem. Phys. 91, 7136 (1989).
struct Percus;

impl FreeEnergyDensity for Percus {
    #[inline(always)]
    fn density<D: DualNum<Primitive = f64> + Copy>(weighted: [D; WEIGHTED_DENSITIES], logarithm: D) -> D {
        weighted[1] * logarithm * -0.5
    }
}

fn weights(radius: f64) -> Vec<Weight> {
    let weight = |name: &'static str, kernel: RodKernel, integral: f64, place: usize| Weight {
        name,
        kernel: Box::new(kernel),
        parity: 1.0,
        integral,
        coefficients: coefficients(&[(place, 1.0)]),
    };
    vec![
        weight("ω₃", RodKernel::Length(radius), 2.0 * radius, PACKING),
        weight("ω₂", RodKernel::Ends(radius), 2.0, 1),
    ]
}
