//! Convolutions in a cell, where they are diagonal in the Fourier modes.

use rayon::prelude::*;

use super::transform::transform;
use super::{Kernel, with_scratch};
use crate::base::algebra::add_scaled;
use crate::base::{Cancel, Result};
use crate::spectral::FourierTransform;

/// Below this many nodes, a transform is too quick to be handed to another thread.
const PARALLEL_NODES: usize = 30_000;

pub(crate) struct CellConvolution {
    axes: [FourierTransform; 2],
    /// For each kernel, the factor on each Hartley coefficient, and the directions in which the kernel is odd. There
    /// the product goes to the opposite wavenumber.
    kernels: Vec<(Vec<f64>, [bool; 2])>,
}

impl CellConvolution {
    pub(super) fn new(
        kernels: &[&dyn Kernel],
        axes: [&FourierTransform; 2],
        cancel: &Cancel,
    ) -> Result<Self> {
        let [along, across] = axes;
        let nodes = along.len() * across.len();
        let factors = |kernel: &&dyn Kernel| {
            let transform = transform(*kernel, [&along.wavenumbers(), &across.wavenumbers()], cancel)?;
            let is_odd = kernel.is_odd();
            let sign = |d: usize, index: usize| if is_odd[d] { axes[d].sign(index) } else { 1.0 };
            let factor = |node: usize| {
                let (i, j) = (node % along.len(), node / along.len());
                sign(0, i) * sign(1, j) * transform[(along.mode(i), across.mode(j))] / nodes as f64
            };
            Ok(((0..nodes).map(factor).collect(), is_odd))
        };
        let kernels = kernels.par_iter().map(factors).collect::<Result<_>>()?;
        Ok(Self { axes: axes.map(Clone::clone), kernels })
    }

    fn transform(&self, field: &mut [f64]) {
        self.axes[0].hartley(field, 0);
        self.axes[1].hartley(field, 1);
    }

    /// Transforms each of the fields that lie one after the other in `fields`.
    fn transform_all(&self, fields: &mut [f64]) {
        let nodes = self.axes[0].len() * self.axes[1].len();
        if nodes < PARALLEL_NODES || rayon::current_num_threads() == 1 {
            fields.chunks_mut(nodes).for_each(|field| self.transform(field));
        } else {
            fields.par_chunks_mut(nodes).for_each(|field| self.transform(field));
        }
    }

    /// Adds to `sum` the coefficients of the convolution of one kernel with the field that has these `coefficients`.
    fn add_product(&self, sum: &mut [f64], kernel: usize, coefficients: &[f64]) {
        let (factors, is_odd) = &self.kernels[kernel];
        let count = self.axes[0].len();
        for (j, (line, factors)) in coefficients.chunks(count).zip(factors.chunks(count)).enumerate() {
            let target = &mut sum[count * if is_odd[1] { self.axes[1].mirror(j) } else { j }..][..count];
            let products = line.iter().zip(factors).map(|(value, factor)| value * factor);
            if is_odd[0] {
                target[1..].iter_mut().rev().zip(products.skip(1)).for_each(|(sum, product)| *sum += product);
            } else {
                target.iter_mut().zip(products).for_each(|(sum, product)| *sum += product);
            }
        }
    }

    /// Adds the convolution of `field` with each kernel to `stack`.
    pub fn spread(&self, stack: &mut [f64], field: &[f64]) {
        let (count, kernels) = (self.axes[0].len(), self.kernels.len());
        with_scratch(field.len() * (1 + kernels), |scratch| {
            let (coefficients, results) = scratch.split_at_mut(field.len());
            coefficients.copy_from_slice(field);
            self.transform(coefficients);
            results.fill(0.0);
            for (kernel, result) in results.chunks_mut(field.len()).enumerate() {
                self.add_product(result, kernel, coefficients);
            }
            self.transform_all(results);
            for (index, line) in stack.chunks_mut(count).enumerate() {
                add_scaled(line, 1.0, &results[index % kernels * field.len() + index / kernels * count..]);
            }
        });
    }

    /// Adds to `field` the sum of the convolutions of each kernel with its own part of `stack`.
    pub fn gather(&self, field: &mut [f64], stack: &[f64]) {
        let (count, kernels, nodes) = (self.axes[0].len(), self.kernels.len(), field.len());
        with_scratch(nodes * (1 + kernels), |scratch| {
            let (sum, parts) = scratch.split_at_mut(nodes);
            for (index, line) in stack.chunks(count).enumerate() {
                parts[index % kernels * nodes + index / kernels * count..][..count].copy_from_slice(line);
            }
            self.transform_all(parts);
            sum.fill(0.0);
            for (kernel, part) in parts.chunks(nodes).enumerate() {
                self.add_product(sum, kernel, part);
            }
            self.transform(sum);
            add_scaled(field, 1.0, sum);
        });
    }
}
