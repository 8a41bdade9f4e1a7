//! Fundamental measure theory: βF = ∫ Φ({n_α}), with weighted densities n_α = Σ_i n_i ∗ ω_α,i.
//!
//! A functional is one formula for Φ. Dual numbers supply its derivatives.

pub(crate) mod disks;
mod local;
mod rods;
mod rosenfeld;
pub(crate) mod spheres;
mod white_bear;
mod white_bear_2;

use num_dual::{Dual64, DualNum};

use super::WeightedTerm;
use super::weights::{
    BLOCK_NODES, Hessian, NodeBlock, WEIGHTED_DENSITIES, Weight, WeightedDensities, coefficients,
};
use crate::base::simd;

/// The values of `fluid.hard_core`, beside `none`.
pub(crate) static HARD_CORES: [HardCore; 6] = [
    rosenfeld::ROSENFELD,
    disks::ROTH_MECKE_OETTEL,
    white_bear::WHITE_BEAR,
    white_bear_2::WHITE_BEAR_2,
    local::LOCAL,
    rods::PERCUS,
];

/// PeTS has the cores of White Bear.
pub(crate) static CORE_OF_PETS: &HardCore = &HARD_CORES[2];

/// The place of n₃, the local packing fraction, among the weighted densities of hard cores.
pub(crate) const PACKING: usize = 0;

/// A free-energy density Φ, in units of k_BT.
trait FreeEnergyDensity {
    /// `logarithm` is ln(1 − n₃), which every functional needs, and which is taken once for all derivatives.
    fn density<D: DualNum<Primitive = f64> + Copy>(weighted: [D; WEIGHTED_DENSITIES], logarithm: D) -> D;
}

/// What the functionals for one shape of particle share.
#[derive(Debug)]
pub(crate) struct CoreShape {
    pub dimension: usize,
    /// Whether the weights are points. The particles then have no extent, and all reach y₂ = 0.
    pub local: bool,
    /// The packing fraction of the densest lattice.
    pub close_packing: f64,
    /// The weights of a particle of a given radius.
    pub weights: fn(f64) -> Vec<Weight>,
    /// The places of the weighted densities that are worth a plot: n₃, n₂, and the y₂ and y₁ components of **n₂**.
    pub plotted: [usize; 4],
}

/// A functional, ready for use.
#[derive(Debug)]
#[cfg_attr(not(feature = "gui"), expect(dead_code, reason = "only the window lists the choices"))]
pub(crate) struct HardCore {
    pub name: &'static str,
    pub label: &'static str,
    pub description: &'static str,
    pub shape: &'static CoreShape,
    /// Φ and ∂Φ/∂n_α.
    pub gradient: fn(&WeightedDensities) -> (f64, WeightedDensities),
    /// Puts ∂Φ/∂n_α in place of the first nodes of a block, and tells whether n₃ was below one at all of them.
    pub gradients: fn(&mut NodeBlock, usize) -> bool,
    pub hessian: fn(&WeightedDensities) -> Hessian,
}

impl PartialEq for HardCore {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

/// Φ and its derivatives, by one scalar dual number for each weighted density. Inlined, the passes share their real
/// parts, which is three times as fast as one pass with a vector of derivatives.
#[inline(always)]
fn partials<F: FreeEnergyDensity>(n: [f64; WEIGHTED_DENSITIES]) -> [Dual64; WEIGHTED_DENSITIES] {
    #[inline(always)]
    fn partial<F: FreeEnergyDensity, const BY: usize>(
        n: [f64; WEIGHTED_DENSITIES],
        logarithm: f64,
    ) -> Dual64 {
        let seed = |k: usize| Dual64::new(n[k], f64::from(k == BY));
        let logarithm = Dual64::new(logarithm, if BY == PACKING { -(1.0 - n[PACKING]).recip() } else { 0.0 });
        F::density([seed(0), seed(1), seed(2), seed(3), seed(4), seed(5), seed(6), seed(7)], logarithm)
    }
    let logarithm = simd::ln(1.0 - n[PACKING]);
    [
        partial::<F, 0>(n, logarithm),
        partial::<F, 1>(n, logarithm),
        partial::<F, 2>(n, logarithm),
        partial::<F, 3>(n, logarithm),
        partial::<F, 4>(n, logarithm),
        partial::<F, 5>(n, logarithm),
        partial::<F, 6>(n, logarithm),
        partial::<F, 7>(n, logarithm),
    ]
}

fn gradient<F: FreeEnergyDensity>(weighted: &WeightedDensities) -> (f64, WeightedDensities) {
    let partials = partials::<F>((*weighted).into());
    (partials[0].re, partials.map(|partial| partial.eps).into())
}

fn gradients<F: FreeEnergyDensity>(block: &mut NodeBlock, nodes: usize) -> bool {
    simd::widest(
        #[inline(always)]
        || {
            let possible = block[PACKING][..nodes].iter().fold(true, |all, packing| all & (*packing < 1.0));
            // Spelt out, or the compiler would not take several nodes at once.
            let [a, b, c, d, e, f, g, h] = block;
            for k in 0..nodes.min(BLOCK_NODES) {
                let by = partials::<F>([a[k], b[k], c[k], d[k], e[k], f[k], g[k], h[k]]);
                (a[k], b[k], c[k], d[k]) = (by[0].eps, by[1].eps, by[2].eps, by[3].eps);
                (e[k], f[k], g[k], h[k]) = (by[4].eps, by[5].eps, by[6].eps, by[7].eps);
            }
            possible
        },
    )
}

fn hessian<F: FreeEnergyDensity>(weighted: &WeightedDensities) -> Hessian {
    fn density<F: FreeEnergyDensity, D: DualNum<Primitive = f64> + Copy>(n: [D; WEIGHTED_DENSITIES]) -> D {
        F::density(n, (-n[PACKING] + 1.0).ln())
    }
    num_dual::hessian(|n| density::<F, _>(n.into()), weighted).2
}

impl HardCore {
    const fn new<F: FreeEnergyDensity>(
        name: &'static str,
        label: &'static str,
        description: &'static str,
        shape: &'static CoreShape,
    ) -> Self {
        let (gradient, gradients, hessian) = (gradient::<F>, gradients::<F>, hessian::<F>);
        Self { name, label, description, shape, gradient, gradients, hessian }
    }

    /// The weighted densities of a uniform unit density of particles of one size.
    pub fn uniform(&self, radius: f64) -> WeightedDensities {
        (self.shape.weights)(radius).iter().map(|weight| weight.coefficients * weight.integral).sum()
    }
}

/// The hard cores of a mixture, as a term of its excess free energy.
#[derive(Debug)]
pub(super) struct HardCoreTerm {
    functional: &'static HardCore,
    diameters: Vec<f64>,
    /// The weighted densities of a uniform unit density of each species.
    uniform: Vec<WeightedDensities>,
}

impl HardCoreTerm {
    pub fn new(functional: &'static HardCore, diameters: &[f64]) -> Self {
        let uniform = diameters.iter().map(|diameter| functional.uniform(0.5 * diameter)).collect();
        Self { functional, diameters: diameters.to_vec(), uniform }
    }
}

impl WeightedTerm for HardCoreTerm {
    fn weights(&self, species: usize) -> Vec<Weight> {
        (self.functional.shape.weights)(0.5 * self.diameters[species])
    }

    fn has_same_weights(&self, one: usize, other: usize) -> bool {
        self.diameters[one] == self.diameters[other]
    }

    fn uniform(&self, species: usize, _: f64) -> WeightedDensities {
        self.uniform[species]
    }

    fn gradient(&self, weighted: &WeightedDensities, _: f64) -> (f64, WeightedDensities) {
        (self.functional.gradient)(weighted)
    }

    fn hessian(&self, weighted: &WeightedDensities, _: f64) -> Hessian {
        (self.functional.hessian)(weighted)
    }

    fn gradients(&self, block: &mut NodeBlock, nodes: usize, _: f64) -> bool {
        (self.functional.gradients)(block, nodes)
    }

    fn is_athermal(&self) -> bool {
        true
    }

    fn is_local(&self) -> bool {
        self.functional.shape.local
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::testing::seeded(32))]
        #[test]
        fn derivatives_match_finite_differences(values in prop::array::uniform8(0.05..0.6f64)) {
            let weighted = WeightedDensities::from(values);
            for core in &HARD_CORES {
                let (gradient, hessian) = ((core.gradient)(&weighted).1, (core.hessian)(&weighted));
                for index in 0..WEIGHTED_DENSITIES {
                    let step = WeightedDensities::ith(index, 1e-6);
                    let (up, down) = ((core.gradient)(&(weighted + step)), (core.gradient)(&(weighted - step)));
                    prop_assert!(((up.0 - down.0) / 2e-6 - gradient[index]).abs() < 1e-8);
                    prop_assert!(((up.1 - down.1) / 2e-6 - hessian.column(index)).amax() < 1e-7);
                }
            }
        }
    }
}
