//! The slices of a kernel, tabulated against their height.

use std::f64::consts::FRAC_PI_2;

use super::Kernel;
use super::shift::ShiftRules;
use crate::base::algebra::{Matrix, as_faer, product};
use crate::base::{Cancel, Result};
use crate::spectral::QuadratureRule;

/// The fewest nodes that hold the slices of any kernel to rounding error.
const FEWEST_SLICES: usize = 40;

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
    pub fn moments(kernel: &dyn Kernel, shifts: &ShiftRules, shear: f64, cancel: &Cancel) -> Result<Self> {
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
    pub fn integral(&self) -> f64 {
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
