//! The paper's convolution matrices: each row is a quadrature over the support, cut by the domain, of the
//! interpolated field.

use rayon::prelude::*;

use super::Kernel;
use super::shapes::{QuadratureNode, QuadratureShape};
use crate::base::algebra::{Matrix, as_faer, columns, columns_mut, multiply_add, product};
use crate::base::{Cancel, Result};
use crate::geometry::Grid;
use crate::spectral::{Element, QuadratureRule};

/// The quadrature nodes that are interpolated onto at once, so that their bases stay in cache.
const BATCH: usize = 512;

pub(crate) struct DenseConvolution {
    /// A column for each node of the target.
    pub transposed: Matrix,
}

/// The shapes of a kernel about `centre`, cut to `ends`.
pub(crate) fn intersection(
    kernel: &dyn Kernel,
    centre: [f64; 2],
    ends: [[f64; 2]; 2],
) -> Vec<QuadratureShape> {
    let window = [0, 1].map(|d| ends[d].map(|end| if end.is_finite() { end - centre[d] } else { end }));
    kernel.supports().into_iter().flat_map(|support| support.cut(window)).collect()
}

impl DenseConvolution {
    /// `points` gives M, the points in each direction of a shape, from N, those of the grid. Each element of the
    /// source is cut out by itself, since fields have kinks between them.
    pub fn new(
        kernel: &dyn Kernel,
        source: &Grid,
        target: &Grid,
        points: impl Fn(usize) -> usize,
        cancel: &Cancel,
    ) -> Result<Self> {
        let (count, along) = (source.along.len(), source.along.extent());
        let rule = |element: &Element| QuadratureRule::chebyshev(points(count.max(element.rule.len())));
        let rules: Vec<QuadratureRule> = source.across.elements().iter().map(rule).collect();
        // Away from side walls, all rows at one height have the same quadrature.
        let together = if source.along.direction().walls() > 0 { 1 } else { count };
        let mut transposed = Matrix::zeros(source.len(), target.len());
        let fill = |(group, rows): (usize, &mut [f64])| {
            let first = group * together;
            let positions = &target.along.nodes()[first % count..][..together];
            let y2 = target.across.nodes()[first / count];
            for (element, rule) in source.across.elements().iter().zip(&rules) {
                let across =
                    if source.across.is_periodic() { source.across.extent() } else { element.map.ends() };
                for shape in intersection(kernel, [positions[0], y2], [along, across]) {
                    for batch in shape.nodes(rule).chunks(BATCH) {
                        cancel.check()?;
                        add_batch(rows, kernel, batch, source, element, positions, y2);
                    }
                }
            }
            Ok(())
        };
        transposed.as_mut_slice().par_chunks_mut(together * source.len()).enumerate().try_for_each(fill)?;
        Ok(Self { transposed })
    }

    pub fn times(&self, field: &[f64]) -> Vec<f64> {
        product(as_faer(&self.transposed).transpose(), columns(field, field.len())).data.into()
    }
}

/// Adds w diag(K) IP, for some nodes of a quadrature, to the rows of the targets at `positions` and the height `y2`.
fn add_batch(
    rows: &mut [f64],
    kernel: &dyn Kernel,
    nodes: &[QuadratureNode],
    source: &Grid,
    element: &Element,
    positions: &[f64],
    y2: f64,
) {
    let count = source.along.len();
    let mut along = Matrix::zeros(count, nodes.len());
    let mut across = Matrix::zeros(element.rule.len(), nodes.len());
    for (basis, ([a, b], weight)) in across.as_mut_slice().chunks_mut(element.rule.len()).zip(nodes) {
        let weight = weight * kernel.weight(*a, *b);
        element.basis(y2 + b, basis);
        for value in basis.iter_mut() {
            *value *= weight;
        }
    }
    for (row, position) in rows.chunks_mut(source.len()).zip(positions) {
        for (basis, ([a, b], _)) in along.as_mut_slice().chunks_mut(count).zip(nodes) {
            source.along.basis(position + a - source.shear * b, basis);
        }
        let block = &mut row[element.nodes.start * count..element.nodes.end * count];
        multiply_add(columns_mut(block, count), 1.0, as_faer(&along), as_faer(&across).transpose());
    }
}
