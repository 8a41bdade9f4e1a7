//! Weights, and the weighted densities that they give.

use nalgebra::{SMatrix, SVector};

use crate::convolution::Kernel;

/// The most weighted densities that one term may have. Spheres and disks need all of them in two dimensions.
pub(crate) const MEASURES: usize = 8;

pub(crate) type Measures = SVector<f64, MEASURES>;
pub(crate) type Hessian = SMatrix<f64, MEASURES, MEASURES>;

/// The most nodes that are worked on at once. A line along the wall must fit.
pub(crate) const BLOCK: usize = 304;
/// The weighted densities of some nodes, each in a row, as vector instructions want them.
pub(crate) type Block = [[f64; BLOCK]; MEASURES];

/// One convolution, and the weighted densities that are multiples of it.
pub(crate) struct Weight {
    pub name: &'static str,
    pub kernel: Box<dyn Kernel>,
    /// −1 for a weight that is odd in r, whose sign flips in the second convolution; else 1.
    pub parity: f64,
    /// Its value for a uniform unit density.
    pub integral: f64,
    /// The factor with which it adds to each weighted density.
    pub feeds: Measures,
}

/// Factors by their places among the weighted densities.
pub(super) fn feeds(factors: &[(usize, f64)]) -> Measures {
    factors.iter().map(|(index, factor)| Measures::ith(*index, *factor)).sum()
}
