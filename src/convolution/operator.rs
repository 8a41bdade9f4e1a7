//! The convolutions with some kernels, in either form.

use std::sync::Arc;

use rayon::prelude::*;

use super::cell::CellConvolution;
use super::dense::DenseConvolution;
use super::factored::GridPair;
use super::{FactoredConvolution, Kernel, KernelFactors};
use crate::base::algebra::add_scaled;
use crate::base::{Cancel, Result};
use crate::geometry::Grid;

/// How operators are built.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum OperatorKind {
    /// Terms are dropped below this fraction of the operator's norm.
    Factored { tolerance: f64 },
    /// With M points in each direction of a shape, or else the paper's number.
    Dense { points: Option<usize> },
}

/// Its results for several kernels make a [stack](super::factored).
pub(crate) enum Operator {
    Factored(FactoredConvolution),
    Cell(Arc<CellConvolution>),
    /// A matrix for each kernel, and the number of nodes along the wall.
    Dense(Vec<DenseConvolution>, usize),
    Identity,
}

impl OperatorKind {
    /// The paper's M: 20 + N/4 for the weights of a hard core, and 20 + N/2 for a pair potential, which reaches further.
    pub fn paper_points(kernel: &dyn Kernel, grid_points: usize) -> usize {
        20 + grid_points / if kernel.is_pair_potential() { 2 } else { 4 }
    }

    /// The operator for each route. The kernels have the same radii, and the grids the same axis along the wall.
    pub fn build(
        self,
        kernels: &[&dyn Kernel],
        routes: &[GridPair<'_>],
        cancel: &Cancel,
    ) -> Result<Vec<Operator>> {
        let first = routes[0].0[0];
        match self {
            _ if kernels[0].is_point() => Ok(routes.iter().map(|_| Operator::Identity).collect()),
            _ if first.across.direction().is_radial() => {
                let operators = super::radial::operators(kernels, routes, cancel)?;
                Ok(operators.into_iter().map(Operator::Factored).collect())
            }
            _ if kernels[0].as_rod().is_some() => routes
                .iter()
                .map(|route| super::rods::operator(kernels, route, cancel).map(Operator::Factored))
                .collect(),
            Self::Factored { tolerance } => {
                if let [Some(along), Some(across)] = first.axes().map(|axis| axis.fourier()) {
                    // All grids of a cell are the same, so one operator serves every route.
                    let convolution = Arc::new(CellConvolution::new(kernels, [along, across], cancel)?);
                    return Ok(routes.iter().map(|_| Operator::Cell(convolution.clone())).collect());
                }
                let kernel_factors =
                    KernelFactors::new(kernels, &first.along, first.shear, tolerance, cancel)?;
                let build = |([from, to], pass): &GridPair<'_>| {
                    kernel_factors.between(&from.across, &to.across, *pass, cancel)
                };
                routes.par_iter().map(|route| build(route).map(Operator::Factored)).collect()
            }
            Self::Dense { points } => {
                let matrix = |kernel: &dyn Kernel, [from, to]: [&Grid; 2]| {
                    let points = |count| points.unwrap_or(Self::paper_points(kernel, count));
                    DenseConvolution::new(kernel, from, to, points, cancel)
                };
                let build = |(grids, _): &GridPair<'_>| {
                    let matrices = kernels.iter().map(|kernel| matrix(*kernel, *grids));
                    Ok(Operator::Dense(matrices.collect::<Result<_>>()?, first.along.len()))
                };
                routes.iter().map(build).collect()
            }
        }
    }
}

impl Operator {
    /// Adds the convolution of `field` with each kernel to `stack`.
    pub fn spread(&self, stack: &mut [f64], field: &[f64]) {
        match self {
            Self::Factored(factored) => factored.spread(stack, field),
            Self::Cell(cell) => cell.spread(stack, field),
            Self::Identity => add_scaled(stack, 1.0, field),
            Self::Dense(matrices, count) => {
                let results: Vec<_> = matrices.par_iter().map(|dense| dense.times(field)).collect();
                for (kernel, result) in results.iter().enumerate() {
                    let own = stack.chunks_mut(*count).skip(kernel).step_by(matrices.len());
                    for (line, values) in own.zip(result.chunks(*count)) {
                        add_scaled(line, 1.0, values);
                    }
                }
            }
        }
    }

    /// Adds to `field` the sum of the convolutions of each kernel with its own part of `stack`.
    pub fn gather(&self, field: &mut [f64], stack: &[f64]) {
        match self {
            Self::Factored(factored) => factored.gather(field, stack),
            Self::Cell(cell) => cell.gather(field, stack),
            Self::Identity => add_scaled(field, 1.0, stack),
            Self::Dense(matrices, count) => {
                let result = |(kernel, dense): (usize, &DenseConvolution)| {
                    let own = stack.chunks(*count).skip(kernel).step_by(matrices.len());
                    dense.times(&own.flatten().copied().collect::<Vec<f64>>())
                };
                let results: Vec<_> = matrices.par_iter().enumerate().map(result).collect();
                for result in &results {
                    add_scaled(field, 1.0, result);
                }
            }
        }
    }

    /// The multiplications and additions in the matrix products of one application. `heights` is the number across
    /// the wall of the single field that it takes or gives.
    #[cfg(feature = "cli")]
    pub fn flops(&self, heights: usize) -> usize {
        match self {
            Self::Factored(factored) => factored.flops(heights),
            Self::Dense(matrices, _) => matrices.iter().map(|dense| 2 * dense.transposed.len()).sum(),
            Self::Cell(_) | Self::Identity => 0,
        }
    }
}
