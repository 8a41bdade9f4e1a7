//! The part of a convolution that does not depend on the axis across the wall.

use std::sync::Arc;

use rayon::prelude::*;

use super::across::PlanarIntegrals;
use super::along::{AlongFactors, Diagonals, LEADING};
use super::bands::Bands;
use super::shift::ShiftRules;
use super::slices::SliceProfiles;
use super::transform::add_slice;
use super::{FactoredConvolution, Kernel, Pass, WaveQuadrature};
use crate::base::algebra::{Matrix, as_faer, max_abs, product};
use crate::base::{Cancel, Error, Result};
use crate::spectral::{Axis, FourierTransform};

/// M(b) = Σ_r A_r k_r(b), for some kernels that share the A_r: see the [module](super).
pub(crate) struct KernelFactors {
    pub(super) along: Arc<AlongFactors>,
    pub(super) kernels: usize,
    /// Kernel α has the rows α · rank + r.
    pub(super) profiles: SliceProfiles,
    /// For each piece, their Chebyshev coefficients in t/(π/2), a column for each.
    pub(super) coefficients: Vec<Matrix>,
}

fn not_factored<E>(_: E) -> Error {
    Error::Failed("a convolution could not be factored".into())
}

impl KernelFactors {
    /// Terms are dropped below `tolerance` times the norm of each operator. Fields that do not vary along the wall
    /// are exact whatever it is, and the first to feel it are the modes that a grid barely resolves.
    pub fn new(
        kernels: &[&dyn Kernel],
        along: &Axis,
        shear: f64,
        tolerance: f64,
        cancel: &Cancel,
    ) -> Result<Self> {
        if let Some(fourier) = along.fourier() {
            return Self::periodic(kernels, fourier, tolerance, cancel);
        } else if let [kernel] = kernels
            && kernel.is_separable()
            && shear == 0.0
            && !along.is_uniform()
        {
            return Self::separable(*kernel, along, cancel);
        }
        let shifts = ShiftRules::new(along, kernels[0].radii().last().copied().unwrap_or(1.0), shear);
        let moments = |kernel: &&dyn Kernel| SliceProfiles::moments(*kernel, &shifts, shear, cancel);
        let (moments, increments) = if along.is_uniform() {
            (kernels.iter().map(moments).collect::<Result<Vec<SliceProfiles>>>(), Ok(None))
        } else {
            rayon::join(
                || kernels.par_iter().map(moments).collect(),
                || {
                    let increments = shifts.increments(along, cancel)?;
                    Ok(Some((as_faer(&increments).qr().thin_R().to_owned(), increments)))
                },
            )
        };
        let (mut moments, increments): (Vec<SliceProfiles>, Option<(faer::Mat<f64>, Matrix)>) =
            (moments?, increments?);
        let (count, nodes) = (along.len(), moments[0].values.ncols());

        // Since Σ ℓ_q = 1, M(b) = k₀(b) I + Σ_q moment_q(b) (S_q − I). Only the sum is cut short, and it
        // vanishes on constants, so the far field of a 2D problem is exactly the planar problem.
        let planar: Vec<_> = moments.iter().map(|moments| moments.values.row_sum()).collect();
        // A kernel that is odd along the wall has no planar part.
        let identity = planar.iter().zip(&moments).any(|(planar, moments)| {
            max_abs(planar.as_slice()) > 1e-13 * max_abs(moments.values.as_slice()).max(1e-2)
        });
        let mut factors = Matrix::zeros(0, 0);
        let mut modes = Matrix::zeros(0, 0);
        let mut sizes = Vec::<f64>::new();
        let mut leading = 0;
        if let Some((triangle, increments)) = increments {
            let size = |(moments, planar): (&SliceProfiles, &nalgebra::RowDVector<f64>)| {
                product(triangle.as_ref(), as_faer(&moments.values))
                    .norm()
                    .max(planar.norm() * (count as f64).sqrt())
                    .max(1e-300)
            };
            sizes = moments.iter().zip(&planar).map(size).collect();
            let scaled = Matrix::from_fn(shifts.len(), kernels.len() * nodes, |q, k| {
                moments[k / nodes].values[(q, k % nodes)] / sizes[k / nodes]
            });
            cancel.check()?;
            let svd =
                as_faer(&product(triangle.as_ref(), as_faer(&scaled))).thin_svd().map_err(not_factored)?;
            let above =
                |least: f64| svd.S().column_vector().iter().take_while(|value| **value > least).count();
            let rank = above(tolerance);
            leading = above(tolerance.max(LEADING));
            modes = Matrix::from_fn(scaled.ncols(), rank, |k, r| svd.V()[(k, r)]);
            factors = product(as_faer(&increments), as_faer(&product(as_faer(&scaled), as_faer(&modes))));
        }
        let along = AlongFactors { leading, ..AlongFactors::new(count, identity, factors.as_slice()) };
        let rank = along.rank();
        let values = Matrix::from_fn(kernels.len() * rank, nodes, |row, node| {
            match (row / rank, (row % rank).checked_sub(usize::from(identity))) {
                (kernel, Some(mode)) => sizes[kernel] * modes[(kernel * nodes + node, mode)],
                (kernel, None) => planar[kernel][node],
            }
        });
        let profiles = SliceProfiles { values, ..moments.swap_remove(0) };
        Ok(Self::of_terms(along, kernels.len(), profiles))
    }

    fn of_terms(along: AlongFactors, kernels: usize, profiles: SliceProfiles) -> Self {
        Self { along: Arc::new(along), kernels, coefficients: profiles.coefficients(), profiles }
    }

    /// One term: the planar operator in either direction, which counts the kernel's integral twice.
    fn separable(kernel: &dyn Kernel, along: &Axis, cancel: &Cancel) -> Result<Self> {
        let planar = Self::new(&[kernel], &Axis::uniform(), 0.0, 1.0, cancel)?;
        let count = along.len();
        let integral = planar.profiles.integral();
        let operator = planar.between(along, along, Pass::Spread, cancel)?;
        let mut factor = vec![0.0; count * count * planar.along.rank()];
        if integral != 0.0 {
            for (node, column) in factor.chunks_mut(count).enumerate() {
                let unit: Vec<f64> = (0..count).map(|other| f64::from(other == node) / integral).collect();
                operator.spread(column, &unit);
            }
        }
        Ok(Self { along: Arc::new(AlongFactors::new(count, false, &factor)), ..planar })
    }

    /// Along a periodic wall, a few terms describe the slices at all wavenumbers, so the modes share their matrices across the wall.
    ///
    /// The kernels are all even along the wall, or all odd. As on an open axis, the part that acts on a constant is
    /// kept whole, and only the rest is cut at `tolerance`.
    fn periodic(
        kernels: &[&dyn Kernel],
        fourier: &FourierTransform,
        tolerance: f64,
        cancel: &Cancel,
    ) -> Result<Self> {
        let wavenumbers = fourier.wavenumbers();
        let (modes, is_odd) = (wavenumbers.len(), kernels[0].is_odd()[0]);
        let waves = WaveQuadrature::new(kernels[0].reach(), &wavenumbers);
        let tabulate = |kernel: &&dyn Kernel| {
            let add = |sums: &mut [f64], b: f64, scale: f64| add_slice(&waves, sums, *kernel, b, scale);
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
        let svd = as_faer(&changes).thin_svd().map_err(not_factored)?;
        let above = |tolerance: f64| {
            let least = tolerance * (modes as f64).sqrt();
            svd.S().column_vector().iter().take_while(|value| **value > least).count()
        };
        let (kept, leading) = (above(tolerance), above(tolerance.max(LEADING)));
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
        let diagonals = Diagonals { fourier: fourier.clone(), factors, is_odd };
        let along = AlongFactors::periodic(count, diagonals, planar + leading);
        Ok(Self::of_terms(along, kernels.len(), profiles))
    }

    /// The operator from fields on the axis `source` to fields on the axis `target`.
    pub fn between(
        &self,
        source: &Axis,
        target: &Axis,
        pass: Pass,
        cancel: &Cancel,
    ) -> Result<FactoredConvolution> {
        let integrals = || PlanarIntegrals::new(&self.profiles, &self.coefficients);
        let reach = self.profiles.pieces[0][0].abs();
        let bands = Bands { along: self.along.clone(), kernels: self.kernels, reach, pass };
        bands.assemble(source, target, target.nodes(), integrals, cancel)
    }
}
