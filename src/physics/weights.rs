//! Weights, and the weighted densities that they give.

use nalgebra::{SMatrix, SVector};

use crate::convolution::Kernel;

/// The most weighted densities that one term may have. Spheres and disks need all of them in two dimensions.
pub(crate) const WEIGHTED_DENSITIES: usize = 8;

pub(crate) type WeightedDensities = SVector<f64, WEIGHTED_DENSITIES>;
pub(crate) type Hessian = SMatrix<f64, WEIGHTED_DENSITIES, WEIGHTED_DENSITIES>;

/// The most nodes that are worked on at once.
pub(crate) const BLOCK_NODES: usize = 304;
/// The weighted densities of some nodes, each in a row, as vector instructions want them.
pub(crate) type NodeBlock = [[f64; BLOCK_NODES]; WEIGHTED_DENSITIES];

/// One convolution, and the weighted densities that are multiples of it.
pub(crate) struct Weight {
    #[cfg_attr(not(any(test, feature = "cli")), expect(dead_code, reason = "only figures name a weight"))]
    pub name: &'static str,
    pub kernel: Box<dyn Kernel>,
    /// −1 for a weight that is odd in r, whose sign flips in the second convolution; else 1.
    pub parity: f64,
    /// The value of the convolution for a uniform unit density.
    pub integral: f64,
    /// The factor with which it adds to each weighted density.
    pub coefficients: WeightedDensities,
}

/// Factors by their places among the weighted densities.
pub(super) fn coefficients(factors: &[(usize, f64)]) -> WeightedDensities {
    factors.iter().map(|(index, factor)| WeightedDensities::ith(*index, *factor)).sum()
}
