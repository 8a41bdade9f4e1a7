//! A kernel and two grids become an operator.
//!
//! Hold a field as an N₁ × N₂ matrix F, and let S(a) interpolate onto the nodes shifted by a along the
//! wall. The slice of the kernel at height b acts as the matrix M(b) = ∫ K(a, b) S(a − b cot θ) da, and a
//! few terms M(b) = Σ_r A_r k_r(b) describe all slices: that is a [`KernelFactors`]. The convolution is then
//! Σ_r A_r F B_rᵀ with B_r[j, l] = ∫ k_r(b) P_l(y₂ⱼ + b) db, over the support cut by the walls: that is a
//! [`FactoredConvolution`]. The paper's matrices, which these stand in for, are [`DenseConvolution`].
//!
//! About a centre, and for rods, there is one term, whose B comes from integrals of its own.

mod across;
mod along;
mod bands;
mod cell;
mod dense;
mod factored;
mod factors;
mod kernel;
mod mode_factors;
mod operator;
mod radial;
mod rods;
mod rough;
pub(crate) mod shapes;
mod shift;
mod slices;
mod transform;
mod waves;

#[cfg(feature = "cli")]
pub(crate) use dense::{DenseConvolution, intersection};
use factored::FactoredConvolution;
pub(crate) use factored::{Pass, with_scratch};
use factors::KernelFactors;
pub(crate) use kernel::{DeltaKernel, Kernel, RodKernel, radial_slice};
pub(crate) use mode_factors::ModeFactors;
pub(crate) use operator::{Operator, OperatorKind};
pub(crate) use rough::{KnownConvolution, RoughTerms};
pub(crate) use waves::WaveQuadrature;

/// A kernel that reaches further than this counts as long-ranged.
pub(crate) const NEAR: f64 = 10.0;

#[cfg(test)]
mod tests;
