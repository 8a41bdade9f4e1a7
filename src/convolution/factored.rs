//! The product of factored operators with a field.
//!
//! Several kernels share their factors along the wall. A *stack* holds their results height by height: the N₁ values
//! of kernel α at height j begin at (j · kernels + α) · N₁.

use std::cell::RefCell;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use nalgebra::DMatrix;
use rayon::prelude::*;

use super::along::{AlongFactors, Diagonals};
use crate::base::algebra::{Float, add_scaled, as_faer, columns, columns_mut, multiply, multiply_add};
use crate::geometry::Grid;

/// Below this many multiplications, handing a part of a product to another thread costs more than it saves.
const PARALLEL_WORK: usize = 250_000;

/// Which way an operator is applied.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Pass {
    /// Convolves one field with each kernel.
    Spread,
    /// Convolves a field with each kernel, and adds the results.
    Gather,
}

/// The source grid and the target grid of an operator, and the pass that it serves.
pub(crate) type GridPair<'a> = ([&'a Grid; 2], Pass);

/// F ↦ Σ_r A_r F B_rᵀ for each kernel: see the [module](super).
pub(crate) struct FactoredConvolution<T: Float = f64> {
    pub(super) along: Arc<AlongFactors<T>>,
    pub(super) kernels: usize,
    /// The bands cover the nodes of the target, in order.
    pub(super) bands: Vec<Band<T>>,
    /// The [rough](super::rough) copies, with the leading terms and with all, once they have been needed.
    pub(super) rough: [OnceLock<Box<FactoredConvolution<f32>>>; 2],
}

/// The rows of every B_r for some neighbouring nodes of the target, which feel only the source elements in reach.
pub(super) struct Band<T: Float = f64> {
    pub targets: Range<usize>,
    pub sources: Range<usize>,
    /// To spread, B_r[j, l] of kernel α stands in row l · rank + r of column j · kernels + α, with j and l counted
    /// within the band. To gather, r and α change places.
    pub entries: DMatrix<T>,
}

thread_local! {
    /// A thread that waits for its helpers may start another product, so it may need several.
    static SPARE: RefCell<Vec<Vec<f64>>> = const { RefCell::new(Vec::new()) };
}

/// Lends `work` a buffer of any content.
pub(crate) fn with_scratch<T: Float, R>(length: usize, work: impl FnOnce(&mut [T]) -> R) -> R {
    let mut buffer = SPARE.with_borrow_mut(Vec::pop).unwrap_or_default();
    buffer.resize(buffer.len().max(length), 0.0);
    let result = work(&mut bytemuck::cast_slice_mut(&mut buffer)[..length]);
    SPARE.with_borrow_mut(|spare| spare.push(buffer));
    result
}

impl FactoredConvolution {
    /// Adds the convolution of `field` with each kernel to `stack`.
    pub fn spread(&self, stack: &mut [f64], field: &[f64]) {
        match &self.along.modes {
            _ if self.along.rank() == 0 => {}
            Some(modes) => self.spread_modes(modes, stack, field),
            None => self.spread_by_matrices(stack, field),
        }
    }

    /// Adds to `field` the sum of the convolutions of each kernel with its own part of `stack`.
    pub fn gather(&self, field: &mut [f64], stack: &[f64]) {
        match &self.along.modes {
            _ if self.along.rank() == 0 => {}
            Some(modes) => with_scratch(stack.len(), |copy| {
                copy.copy_from_slice(stack);
                self.gather_modes(modes, field, copy);
            }),
            None => self.gather_by_matrices(field, stack),
        }
    }
}

impl<T: Float> FactoredConvolution<T> {
    /// The multiplications and additions of one application, between grids of these numbers of heights.
    pub fn flops(&self, single_heights: usize) -> usize {
        let across: usize = self.bands.iter().map(|band| band.entries.len()).sum();
        2 * (self.along.count * across + self.along.stacked.len() * single_heights)
    }

    /// Calls `work` for each band, with its part of `whole`, which has `per_target` values for each node of the target.
    pub(super) fn each_band<V: Send>(
        &self,
        whole: &mut [V],
        per_target: usize,
        work: impl Fn(&Band<T>, &mut [V]) + Sync,
    ) {
        let mut rest = whole;
        let parts = self
            .bands
            .iter()
            .filter_map(|band| Some((band, rest.split_off_mut(..band.targets.len() * per_target)?)));
        if rayon::current_num_threads() == 1 || self.flops(0) < 2 * PARALLEL_WORK {
            return parts.for_each(|(band, part)| work(band, part));
        }
        parts.collect::<Vec<_>>().into_par_iter().with_max_len(1).for_each(|(band, part)| work(band, part));
    }

    /// [`FactoredConvolution::spread`] along an axis that is not periodic.
    pub(super) fn spread_by_matrices(&self, stack: &mut [T], field: &[T]) {
        let count = self.along.count;
        let rows = self.along.rank() * self.along.count;
        let across = |stack: &mut [T], shifted: &[T]| {
            // Read with N₁ rows, the same memory has column l of A_r F at l · rank + r: the order of a band.
            self.each_band(stack, self.kernels * count, |band, part| {
                let shifted = columns(&shifted[band.sources.start * rows..band.sources.end * rows], count);
                multiply_add(columns_mut(part, count), T::from(1.0), shifted, as_faer(&band.entries));
            });
        };
        if self.along.stacked.is_empty() {
            return across(stack, field);
        }
        with_scratch(rows * field.len() / count, |shifted| {
            let first = rows - self.along.stacked.nrows();
            let half = field.len() / count / 2;
            let shift = |shifted: &mut [T], field: &[T]| {
                let others = columns_mut(shifted, rows).subrows_mut(first, rows - first);
                multiply(others, as_faer(&self.along.stacked), columns(field, count));
                for (all, own) in shifted.chunks_mut(rows).zip(field.chunks(count)) {
                    all[..first].copy_from_slice(&own[..first]);
                }
            };
            if rayon::current_num_threads() == 1 || self.along.stacked.len() * half < PARALLEL_WORK {
                shift(shifted, field);
            } else {
                let (lower, upper) = shifted.split_at_mut(half * rows);
                let (below, above) = field.split_at(half * count);
                rayon::join(|| shift(lower, below), || shift(upper, above));
            }
            across(stack, shifted);
        });
    }

    /// [`FactoredConvolution::gather`] along an axis that is not periodic.
    pub(super) fn gather_by_matrices(&self, field: &mut [T], stack: &[T]) {
        let count = self.along.count;
        let rows = self.along.rank() * self.along.count;
        let width = self.kernels * self.along.count;
        self.each_band(field, count, |band, part| {
            let sources = columns(&stack[band.sources.start * width..band.sources.end * width], count);
            if self.along.stacked.is_empty() {
                return multiply_add(columns_mut(part, count), T::from(1.0), sources, as_faer(&band.entries));
            }
            with_scratch(rows * band.targets.len(), |summed| {
                multiply(columns_mut(summed, count), sources, as_faer(&band.entries));
                let first = rows - self.along.stacked.nrows();
                let others = columns(summed, rows).subrows(first, rows - first);
                multiply_add(columns_mut(part, count), T::from(1.0), as_faer(&self.along.abreast), others);
                for (own, all) in part.chunks_mut(count).zip(summed.chunks(rows)) {
                    own.iter_mut().zip(&all[..first]).for_each(|(sum, value)| *sum += *value);
                }
            });
        });
    }

    /// [`FactoredConvolution::spread`] along a periodic wall.
    pub(super) fn spread_modes(&self, modes: &Diagonals, stack: &mut [f64], field: &[f64]) {
        let (count, rank) = (self.along.count, modes.rank());
        let mut coefficients = field.to_vec();
        modes.fourier.hartley(&mut coefficients, 0);
        with_scratch(field.len() * rank, |terms: &mut [T]| {
            terms.fill(T::from(0.0));
            for (index, term) in terms.chunks_mut(count).enumerate() {
                modes.add_product(term, index % rank, &coefficients[index / rank * count..][..count]);
            }
            let terms: &[T] = terms;
            self.each_band(stack, self.kernels * count, |band, part| {
                let width = rank * count;
                let sources = columns(&terms[band.sources.start * width..band.sources.end * width], count);
                with_scratch(part.len(), |result: &mut [f64]| {
                    with_scratch(part.len(), |products: &mut [T]| {
                        multiply(columns_mut(products, count), sources, as_faer(&band.entries));
                        convert(result, products);
                    });
                    modes.fourier.hartley(result, 0);
                    add_scaled(part, 1.0, result);
                });
            });
        });
    }

    /// [`FactoredConvolution::gather`] along a periodic wall. It overwrites `stack`.
    pub(super) fn gather_modes(&self, modes: &Diagonals, field: &mut [f64], stack: &mut [f64]) {
        let (count, rank) = (self.along.count, modes.rank());
        let width = self.kernels * count;
        modes.fourier.hartley(stack, 0);
        with_scratch(stack.len(), |coefficients: &mut [T]| {
            convert(coefficients, stack);
            let coefficients: &[T] = coefficients;
            self.each_band(field, count, |band, part| {
                let sources =
                    columns(&coefficients[band.sources.start * width..band.sources.end * width], count);
                let mut sum = vec![0.0; part.len()];
                with_scratch(part.len() * rank, |terms: &mut [T]| {
                    multiply(columns_mut(terms, count), sources, as_faer(&band.entries));
                    for (index, term) in terms.chunks(count).enumerate() {
                        modes.add_product(&mut sum[index / rank * count..][..count], index % rank, term);
                    }
                });
                modes.fourier.hartley(&mut sum, 0);
                add_scaled(part, 1.0, &sum);
            });
        });
    }
}

/// Copies `values` into another precision.
fn convert<In: Float, Out: Float>(target: &mut [Out], values: &[In]) {
    for (target, value) in target.iter_mut().zip(values) {
        *target = Out::nearest((*value).into());
    }
}
