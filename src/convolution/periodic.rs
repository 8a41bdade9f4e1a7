//! Convolutions along a periodic wall.
//!
//! There each A_r is diagonal in the Fourier modes. A few terms describe the slices of a kernel at all wavenumbers, so
//! the modes share their matrices across the wall.

use std::sync::Arc;

use super::Kernel;
use super::factored::{FactoredConvolution, with_scratch};
use super::factors::{AlongFactors, KernelFactors, SliceProfiles};
use super::waves::WaveQuadrature;
use crate::base::algebra::{Float, Matrix, add_scaled, as_faer, columns, columns_mut, multiply, product};
use crate::base::{Cancel, Error, Result};
use crate::spectral::FourierTransform;

/// The diagonals of the A_r.
pub(super) struct ModeFactors {
    fourier: FourierTransform,
    /// A column for each term, with the factor on each Hartley coefficient.
    factors: Matrix,
    /// Whether the kernels are odd along the wall, so that each product goes to the opposite wavenumber.
    is_odd: bool,
}

impl ModeFactors {
    pub fn rank(&self) -> usize {
        self.factors.ncols()
    }

    /// The first terms alone.
    pub fn first(&self, terms: usize) -> Self {
        Self {
            fourier: self.fourier.clone(),
            factors: self.factors.columns(0, terms).into(),
            is_odd: self.is_odd,
        }
    }

    /// Adds A_r times the coefficients in `line` to `sum`.
    fn add_product<In: Float, Out: Float>(&self, sum: &mut [Out], term: usize, line: &[In]) {
        let factors = &self.factors.as_slice()[term * line.len()..];
        let products = line.iter().zip(factors).map(|(value, factor)| Out::nearest((*value).into() * factor));
        if self.is_odd {
            sum[1..].iter_mut().rev().zip(products.skip(1)).for_each(|(sum, product)| *sum += product);
        } else {
            sum.iter_mut().zip(products).for_each(|(sum, product)| *sum += product);
        }
    }
}

impl KernelFactors {
    /// The kernels are all even along the wall, or all odd. As on an open axis, the part that acts on a constant is
    /// kept whole, and only the rest is cut at `tolerance`.
    pub(super) fn periodic(
        kernels: &[&dyn Kernel],
        fourier: &FourierTransform,
        tolerance: f64,
        cancel: &Cancel,
    ) -> Result<Self> {
        let wavenumbers = fourier.wavenumbers();
        let (modes, is_odd) = (wavenumbers.len(), kernels[0].is_odd()[0]);
        let waves = WaveQuadrature::new(kernels[0], &wavenumbers);
        let tabulate = |kernel: &&dyn Kernel| {
            let add = |sums: &mut [f64], b: f64, scale: f64| waves.add_slice(sums, *kernel, b, scale);
            SliceProfiles::tabulate(*kernel, modes, waves.whole.len().min(128), add, cancel)
        };
        let mut tables: Vec<SliceProfiles> = kernels.iter().map(tabulate).collect::<Result<_>>()?;
        let nodes = tables[0].values.ncols();
        // Each kernel counts by its strongest mode.
        let strongest =
            |table: &SliceProfiles| table.values.row_iter().map(|row| row.norm()).fold(1e-300, f64::max);
        let sizes: Vec<f64> = tables.iter().map(strongest).collect();
        let changes = Matrix::from_fn(modes, kernels.len() * nodes, |mode, k| {
            let values = &tables[k / nodes].values;
            (values[(mode, k % nodes)] - values[(0, k % nodes)]) / sizes[k / nodes]
        });
        let svd = as_faer(&changes)
            .thin_svd()
            .map_err(|_| Error::Failed("a convolution could not be factored".into()))?;
        let above = |tolerance: f64| {
            svd.S()
                .column_vector()
                .iter()
                .take_while(|value| **value > tolerance * (modes as f64).sqrt())
                .count()
        };
        let (kept, leading) = (above(tolerance), above(tolerance.max(super::rough::TOLERANCE)));
        let profiles = svd.V().subcols(0, kept);
        let by_mode = product(as_faer(&changes), profiles);
        let planar = usize::from(!is_odd);
        let (count, rank) = (fourier.len(), planar + kept);
        let factors = Matrix::from_fn(count, rank, |index, term| {
            let factor = term.checked_sub(planar).map_or(1.0, |term| by_mode[(fourier.mode(index), term)]);
            factor / count as f64 * if is_odd { fourier.sign(index) } else { 1.0 }
        });
        let values = Matrix::from_fn(kernels.len() * rank, nodes, |row, node| {
            let kernel = row / rank;
            match (row % rank).checked_sub(planar) {
                Some(term) => sizes[kernel] * profiles[(kernel * nodes + node, term)],
                None => tables[kernel].values[(0, node)],
            }
        });
        let profiles = SliceProfiles { values, ..tables.swap_remove(0) };
        let along = AlongFactors::periodic(
            count,
            ModeFactors { fourier: fourier.clone(), factors, is_odd },
            planar + leading,
        );
        Ok(Self {
            along: Arc::new(along),
            kernels: kernels.len(),
            coefficients: profiles.coefficients(),
            profiles,
        })
    }
}

/// Copies `values` into another precision.
fn convert<In: Float, Out: Float>(target: &mut [Out], values: &[In]) {
    for (target, value) in target.iter_mut().zip(values) {
        *target = Out::nearest((*value).into());
    }
}

impl<T: Float> FactoredConvolution<T> {
    /// [`FactoredConvolution::spread`] along a periodic wall.
    pub(super) fn spread_modes(&self, modes: &ModeFactors, stack: &mut [f64], field: &[f64]) {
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
                let sources = &terms[band.sources.start * rank * count..band.sources.end * rank * count];
                with_scratch(part.len(), |result: &mut [f64]| {
                    with_scratch(part.len(), |products: &mut [T]| {
                        multiply(
                            columns_mut(products, count),
                            columns(sources, count),
                            as_faer(&band.entries),
                        );
                        convert(result, products);
                    });
                    modes.fourier.hartley(result, 0);
                    add_scaled(part, 1.0, result);
                });
            });
        });
    }

    /// [`FactoredConvolution::gather`] along a periodic wall. It overwrites `stack`.
    pub(super) fn gather_modes(&self, modes: &ModeFactors, field: &mut [f64], stack: &mut [f64]) {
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
