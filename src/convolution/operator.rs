//! A convolution in either form.

use super::dense::Dense;
use super::{Convolution, Kernel, Stencil};
use crate::base::algebra::add_scaled;
use crate::base::{Cancel, Result};
use crate::geometry::Grid;

/// How operators are built.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Form {
    /// Terms are dropped below this fraction of the operator's norm.
    Factored { tolerance: f64 },
    /// With M points in each direction of a shape, or else the paper's number.
    Dense { points: Option<usize> },
}

pub(crate) enum Operator {
    Factored(Convolution),
    Dense(Dense),
    Identity,
}

impl Form {
    /// The paper's M: 20 + N/4 for the weights of a hard core, and 20 + N/2 for a pair potential, which reaches further.
    pub fn paper_points(kernel: &dyn Kernel, grid_points: usize) -> usize {
        20 + grid_points / if kernel.is_pair_potential() { 2 } else { 4 }
    }

    /// The operator for each route from one grid to another. All the grids share their axis along the wall.
    pub fn build(self, kernel: &dyn Kernel, routes: &[[&Grid; 2]], cancel: &Cancel) -> Result<Vec<Operator>> {
        use rayon::prelude::*;
        match self {
            _ if kernel.is_point() => Ok(routes.iter().map(|_| Operator::Identity).collect()),
            Self::Factored { tolerance } => {
                let stencil =
                    Stencil::new(kernel, &routes[0][0].along, routes[0][0].shear, tolerance, cancel)?;
                routes
                    .par_iter()
                    .map(|[from, to]| {
                        stencil.between(&from.across, &to.across, cancel).map(Operator::Factored)
                    })
                    .collect()
            }
            Self::Dense { points } => {
                let points = |count: usize| points.unwrap_or(Self::paper_points(kernel, count));
                routes
                    .iter()
                    .map(|[from, to]| Dense::new(kernel, from, to, points, cancel).map(Operator::Dense))
                    .collect()
            }
        }
    }
}

impl Operator {
    /// Adds `scale` times the convolution of `field` to `sum`.
    pub fn add_to(&self, sum: &mut [f64], scale: f64, field: &[f64]) {
        match self {
            Self::Factored(factored) => factored.add_to(sum, scale, field),
            Self::Dense(dense) => dense.add_to(sum, scale, field),
            Self::Identity => add_scaled(sum, scale, field),
        }
    }
}
