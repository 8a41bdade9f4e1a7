//! The part of a convolution that does not depend on the axis across the wall.

use std::f64::consts::FRAC_PI_2;
use std::sync::Arc;

use super::Kernel;
use super::shift::Shifts;
use crate::base::algebra::{Matrix, columns, max_abs, norm, product, view};
use crate::base::{Cancel, Error, Result};
use crate::spectral::{Axis, Rule};

/// The fewest nodes that hold the slices of any kernel to rounding error.
const FEWEST_SLICES: usize = 40;

/// M(b) = Σ_r A_r k_r(b): see the [module](super).
pub(crate) struct Stencil {
    /// The A_r, one above the other.
    pub(super) along: Arc<Matrix>,
    pub(super) profiles: Profiles,
}

/// The functions k_r(b), tabulated piece by piece between the kernel's kinks.
///
/// Each piece is mapped by b = middle + half · sin t, and holds k_r db/dt, which is smooth in t even
/// where k_r has a square root or its inverse at an end.
pub(super) struct Profiles {
    pub pieces: Vec<[f64; 2]>,
    /// The nodes of each piece, in t/(π/2).
    pub rule: Rule,
    /// A row for each r, and a column for each node of each piece.
    pub values: Matrix,
}

impl Profiles {
    /// The moments ∫ K(a, b) ℓ_q(a − b · shear) da, a row for each q.
    fn moments(kernel: &dyn Kernel, shifts: &Shifts, shear: f64, cancel: &Cancel) -> Result<Self> {
        let pieces = kernel.pieces();
        let rule = Rule::gauss(FEWEST_SLICES.max(shifts.finest()));
        let slice_rule = Rule::gauss(FEWEST_SLICES.max(shifts.finest() * 3 / 4));
        let mut values = Matrix::zeros(shifts.len(), pieces.len() * rule.len());
        let mut slices = values.as_mut_slice().chunks_mut(shifts.len());
        let mut lagrange = vec![0.0; shifts.len()];
        for [from, to] in &pieces {
            for (x, moments) in rule.nodes().iter().zip(&mut slices) {
                cancel.check()?;
                let (half, (sin, cos)) = (0.5 * (to - from), (FRAC_PI_2 * x).sin_cos());
                let b = from + half * (1.0 + sin);
                kernel.slice(b, &slice_rule, &mut |a, weight| {
                    shifts.add(moments, a - shear * b, weight * half * cos, &mut lagrange);
                });
            }
        }
        Ok(Self { pieces, rule, values })
    }

    /// ∫ k_r db, summed over r.
    fn integral(&self) -> f64 {
        let weights = self.rule.weights().iter().cycle();
        FRAC_PI_2 * self.values.column_iter().zip(weights).map(|(column, w)| w * column.sum()).sum::<f64>()
    }
}

impl Stencil {
    /// Terms are dropped below `tolerance` times the operator's norm. Fields that do not vary along the wall are
    /// exact whatever it is, and the first to feel it are the modes that a grid barely resolves.
    pub fn new(
        kernel: &dyn Kernel,
        along: &Axis,
        shear: f64,
        tolerance: f64,
        cancel: &Cancel,
    ) -> Result<Self> {
        if kernel.is_separable() && shear == 0.0 && !along.is_uniform() {
            return Self::separable(kernel, along, cancel);
        }
        let shifts = Shifts::new(along, kernel.radii().last().copied().unwrap_or(1.0), shear);
        let moments = Profiles::moments(kernel, &shifts, shear, cancel)?;
        let increments = shifts.increments(along, cancel)?;
        let count = along.len();

        // Since Σ ℓ_q = 1, M(b) = k₀(b) I + Σ_q moment_q(b) (S_q − I). Only the sum is cut short, and it
        // vanishes on constants, so the far field of a 2D problem is exactly the planar problem.
        let planar = moments.values.row_sum();
        let triangle = view(&increments).qr().thin_R().to_owned();
        let core = product(triangle.as_ref(), view(&moments.values));
        cancel.check()?;
        let svd = view(&core)
            .thin_svd()
            .map_err(|_| Error::Failed("a convolution could not be factored".into()))?;
        let size = norm(core.as_slice()).max(planar.norm() * (count as f64).sqrt());
        let rank = svd.S().column_vector().iter().take_while(|value| **value > tolerance * size).count();
        let modes = svd.V().subcols(0, rank);
        let factors = product(view(&increments), view(&product(view(&moments.values), modes)));

        let mut terms: Vec<(Matrix, Vec<f64>)> = Vec::new();
        // A kernel that is odd along the wall has no planar part.
        if max_abs(planar.as_slice()) > 1e-13 * max_abs(moments.values.as_slice()).max(1e-2) {
            terms.push((Matrix::identity(count, count), planar.as_slice().to_vec()));
        }
        for (r, factor) in factors.as_slice().chunks(count * count).enumerate() {
            terms.push((
                Matrix::from_column_slice(count, count, factor),
                modes.col(r).iter().copied().collect(),
            ));
        }
        let stacked = Matrix::from_fn(terms.len() * count, count, |i, k| terms[i / count].0[(i % count, k)]);
        let values = Matrix::from_fn(terms.len(), planar.len(), |r, node| terms[r].1[node]);
        Ok(Self { along: Arc::new(stacked), profiles: Profiles { values, ..moments } })
    }

    /// One term: the planar operator in either direction, which counts the kernel's integral twice.
    fn separable(kernel: &dyn Kernel, along: &Axis, cancel: &Cancel) -> Result<Self> {
        let planar = Self::new(kernel, &Axis::uniform(), 0.0, 1.0, cancel)?;
        let count = along.len();
        let operator = planar.between(along, along, cancel)?;
        let mut factor = Matrix::zeros(count, count);
        let integral = planar.profiles.integral();
        if integral != 0.0 {
            for (unit, column) in Matrix::identity(count, count)
                .as_slice()
                .chunks(count)
                .zip(factor.as_mut_slice().chunks_mut(count))
            {
                operator.add_to(column, integral.recip(), unit);
            }
        }
        let rows = count * planar.rank();
        Ok(Self { along: Arc::new(factor.rows(0, rows).into_owned()), ..planar })
    }

    /// The number of Kronecker products.
    pub fn rank(&self) -> usize {
        self.profiles.values.nrows()
    }

    /// The k_r db/dt of one piece, a column for each node of the table.
    pub(super) fn table(&self, piece: usize) -> faer::MatRef<'_, f64> {
        let length = self.rank() * self.profiles.rule.len();
        columns(&self.profiles.values.as_slice()[piece * length..][..length], self.rank())
    }
}
