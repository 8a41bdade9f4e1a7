//! The part of a convolution that does not depend on the axis across the wall.

use std::f64::consts::FRAC_PI_2;
use std::sync::Arc;

use nalgebra::DMatrix;
use rayon::prelude::*;

use super::periodic::ModeFactors;
use super::shift::ShiftRules;
use super::{Kernel, Pass};
use crate::base::algebra::{Float, Matrix, as_faer, max_abs, product};
use crate::base::{Cancel, Error, Result};
use crate::spectral::{Axis, QuadratureRule};

/// The fewest nodes that hold the slices of any kernel to rounding error.
const FEWEST_SLICES: usize = 40;

/// M(b) = Σ_r A_r k_r(b), for some kernels that share the A_r: see the [module](super).
pub(crate) struct KernelFactors {
    pub(super) along: Arc<AlongFactors>,
    pub(super) kernels: usize,
    /// Kernel α has the rows α · rank + r.
    pub(super) profiles: SliceProfiles,
    /// For each piece, their Chebyshev coefficients in t/(π/2), a column for each.
    pub(super) coefficients: Vec<Matrix>,
}

/// The A_r.
pub(super) struct AlongFactors<T: Float = f64> {
    /// The nodes along the wall.
    pub count: usize,
    /// Whether the first is the identity, which is not stored.
    pub identity: bool,
    /// The number of terms, besides the identity, that a [rough](super::rough) copy keeps. They come first.
    pub leading: usize,
    /// The others, one above the other and side by side.
    pub stacked: DMatrix<T>,
    pub abreast: DMatrix<T>,
    /// On a periodic axis, all of them are here instead.
    pub modes: Option<ModeFactors>,
}

impl<T: Float> AlongFactors<T> {
    /// `factors` holds the matrices one after the other.
    pub fn new(count: usize, identity: bool, factors: &[T]) -> Self {
        let abreast = DMatrix::from_column_slice(count, factors.len() / count, factors);
        let stacked =
            DMatrix::from_fn(abreast.ncols(), count, |i, k| abreast[(i % count, i / count * count + k)]);
        Self { count, identity, leading: abreast.ncols() / count, stacked, abreast, modes: None }
    }

    pub fn periodic(count: usize, modes: ModeFactors, leading: usize) -> Self {
        Self { modes: Some(modes), leading, ..Self::new(count, false, &[]) }
    }

    /// The number of Kronecker products.
    pub fn rank(&self) -> usize {
        self.modes
            .as_ref()
            .map_or(self.stacked.nrows() / self.count + usize::from(self.identity), ModeFactors::rank)
    }
}

/// The functions k_r(b), tabulated piece by piece between the kernel's kinks.
///
/// Each piece is mapped by b = middle + half · sin t, and holds k_r db/dt, which is smooth in t even
/// where k_r has a square root or its inverse at an end.
pub(super) struct SliceProfiles {
    pub pieces: Vec<[f64; 2]>,
    /// The nodes of each piece, in t/(π/2).
    pub rule: QuadratureRule,
    /// A row for each r, and a column for each node of each piece.
    pub values: Matrix,
}

impl SliceProfiles {
    /// A table with this many `rows`, on at least `nodes` for each piece. `add(column, b, scale)` adds `scale` times the
    /// values at the height b.
    pub fn tabulate(
        kernel: &dyn Kernel,
        rows: usize,
        nodes: usize,
        mut add: impl FnMut(&mut [f64], f64, f64),
        cancel: &Cancel,
    ) -> Result<Self> {
        let pieces = kernel.pieces();
        let rule = QuadratureRule::gauss(FEWEST_SLICES.max(nodes));
        let mut values = Matrix::zeros(rows, pieces.len() * rule.len());
        let mut slices = values.as_mut_slice().chunks_mut(rows);
        for [from, to] in &pieces {
            for (x, column) in rule.nodes().iter().zip(&mut slices) {
                cancel.check()?;
                let half = 0.5 * (to - from);
                let (sin, cos) = (FRAC_PI_2 * x).sin_cos();
                add(column, from + half * (1.0 + sin), half * cos);
            }
        }
        Ok(Self { pieces, rule, values })
    }

    /// The moments ∫ K(a, b) ℓ_q(a − b · shear) da, a row for each q.
    fn moments(kernel: &dyn Kernel, shifts: &ShiftRules, shear: f64, cancel: &Cancel) -> Result<Self> {
        let slice_rule = QuadratureRule::gauss(FEWEST_SLICES.max(shifts.finest() * 3 / 4));
        let mut lagrange = vec![0.0; shifts.len()];
        let add = |moments: &mut [f64], b: f64, scale: f64| {
            kernel.slice(b, &slice_rule, &mut |a, weight| {
                shifts.add(moments, a - shear * b, weight * scale, &mut lagrange);
            });
        };
        Self::tabulate(kernel, shifts.len(), shifts.finest(), add, cancel)
    }

    /// ∫ k_r db, summed over r.
    fn integral(&self) -> f64 {
        let weights = self.rule.weights().iter().cycle();
        FRAC_PI_2 * self.values.column_iter().zip(weights).map(|(column, w)| w * column.sum()).sum::<f64>()
    }

    /// For each piece, the Chebyshev coefficients of its profiles, a column for each.
    pub fn coefficients(&self) -> Vec<Matrix> {
        let count = self.rule.len();
        // Gauss's rule integrates the products of polynomials exactly, but not with Chebyshev's weight.
        let lobatto = QuadratureRule::chebyshev(count);
        let mut resampling = Matrix::zeros(count, count);
        for (x, lagrange) in lobatto.nodes().iter().zip(resampling.as_mut_slice().chunks_mut(count)) {
            self.rule.basis(*x, lagrange);
        }
        let transform = product(as_faer(&lobatto.coefficients()), as_faer(&resampling).transpose());
        let of = |piece: usize| {
            product(as_faer(&transform), as_faer(&self.values).subcols(piece * count, count).transpose())
        };
        (0..self.pieces.len()).map(of).collect()
    }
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
            let svd = as_faer(&product(triangle.as_ref(), as_faer(&scaled)))
                .thin_svd()
                .map_err(|_| Error::Failed("a convolution could not be factored".into()))?;
            let above =
                |least: f64| svd.S().column_vector().iter().take_while(|value| **value > least).count();
            let rank = above(tolerance);
            leading = above(tolerance.max(super::rough::TOLERANCE));
            modes = Matrix::from_fn(scaled.ncols(), rank, |k, r| svd.V()[(k, r)]);
            factors = product(as_faer(&increments), as_faer(&product(as_faer(&scaled), as_faer(&modes))));
        }
        let along = AlongFactors { leading, ..AlongFactors::new(count, identity, factors.as_slice()) };
        let rank = along.rank();
        let values = Matrix::from_fn(kernels.len() * rank, nodes, |row, node| {
            match (row / rank, (row % rank).checked_sub(if identity { 1 } else { 0 })) {
                (kernel, Some(mode)) => sizes[kernel] * modes[(kernel * nodes + node, mode)],
                (kernel, None) => planar[kernel][node],
            }
        });
        let profiles = SliceProfiles { values, ..moments.swap_remove(0) };
        Ok(Self {
            along: Arc::new(along),
            kernels: kernels.len(),
            coefficients: profiles.coefficients(),
            profiles,
        })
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
                operator.spread(
                    column,
                    &(0..count).map(|other| f64::from(other == node) / integral).collect::<Vec<f64>>(),
                );
            }
        }
        Ok(Self { along: Arc::new(AlongFactors::new(count, false, &factor)), ..planar })
    }
}
