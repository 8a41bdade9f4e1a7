//! The local-density approximation: each point has the free energy of a uniform fluid of its own density.
//!
//! That is White Bear with every weight shrunk to a point. It has no layers, which shows what the weights add.

use super::spheres::SPHERES;
use super::white_bear::{WHITE_BEAR, WhiteBear};
use super::{CoreShape, HardCore, Weight};
use crate::convolution::DeltaKernel;

pub(super) const LOCAL: HardCore = HardCore::new::<WhiteBear>(
    "lda",
    "Spheres (local density)",
    "The Carnahan–Starling free energy of the local density. It knows nothing of packing, and shows no layers.",
    &POINTS,
);

const POINTS: CoreShape = CoreShape { local: true, weights, ..SPHERES };

fn weights(radius: f64) -> Vec<Weight> {
    vec![Weight {
        name: "δ",
        kernel: Box::new(DeltaKernel),
        parity: 1.0,
        integral: 1.0,
        coefficients: WHITE_BEAR.uniform(radius),
    }]
}
