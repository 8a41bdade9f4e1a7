//! Cholesky factors of a sparse matrix, for many solves with one right-hand side each.
//!
//! faer orders and factors the matrix. Its own solve calls a dense routine for each supernode, and for one right-hand side
//! those calls take longer than the arithmetic.

use std::sync::Arc;

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::linalg::SupernodalThreshold;
use faer::sparse::linalg::cholesky::supernodal::SupernodalLltRef;
use faer::sparse::linalg::cholesky::{
    CholeskySymbolicParams, SymbolicCholesky, SymbolicCholeskyRaw, SymmetricOrdering,
    factorize_symbolic_cholesky,
};
use faer::sparse::{SparseColMatRef, SymbolicSparseColMatRef};
use faer::{Par, Side};

use super::{Error, Result, simd};

/// The order of elimination, and the places of the entries of the factors.
#[derive(Clone)]
pub(crate) struct CholeskyPattern(Arc<SymbolicCholesky<usize>>);

pub(crate) struct SparseCholesky {
    pattern: CholeskyPattern,
    values: Vec<f64>,
}

pub(crate) fn failure(error: impl std::fmt::Debug) -> Error {
    Error::Failed(format!("the equations of a step could not be factored ({error:?}); make the cell smaller"))
}

impl CholeskyPattern {
    /// The pattern for symmetric matrices with this `lower` triangle.
    pub fn new(lower: SymbolicSparseColMatRef<'_, usize>) -> Result<Self> {
        let choices = CholeskySymbolicParams {
            supernodal_flop_ratio_threshold: SupernodalThreshold::FORCE_SUPERNODAL,
            ..Default::default()
        };
        let symbolic = factorize_symbolic_cholesky(lower, Side::Lower, SymmetricOrdering::Amd, choices);
        Ok(Self(Arc::new(symbolic.map_err(failure)?)))
    }

    /// The factors of the positive matrix with this `lower` triangle.
    pub fn factor(&self, lower: SparseColMatRef<'_, usize, f64>) -> Result<SparseCholesky> {
        let mut values: Vec<f64> = Vec::new();
        values.try_reserve_exact(self.0.len_val()).map_err(failure)?;
        values.resize(self.0.len_val(), 0.0);
        let needed = self.0.factorize_numeric_llt_scratch::<f64>(Par::Seq, Default::default());
        let mut scratch = MemBuffer::try_new(needed).map_err(failure)?;
        let stack = MemStack::new(&mut scratch);
        let (regularisation, choices) = Default::default();
        self.0
            .factorize_numeric_llt(&mut values, lower, Side::Lower, regularisation, Par::Seq, stack, choices)
            .map_err(failure)?;
        Ok(SparseCholesky { pattern: self.clone(), values })
    }
}

#[inline(always)]
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, rest_a), (b, rest_b)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (a, b) in a.iter().zip(b) {
        for k in 0..8 {
            sums[k] += a[k] * b[k];
        }
    }
    let halves = (sums[0] + sums[4]) + (sums[1] + sums[5]) + ((sums[2] + sums[6]) + (sums[3] + sums[7]));
    halves + rest_a.iter().zip(rest_b).map(|(a, b)| a * b).sum::<f64>()
}

impl SparseCholesky {
    /// Replaces `right` by the solution.
    pub fn solve(&self, right: &mut [f64]) {
        let (SymbolicCholeskyRaw::Supernodal(symbolic), Some(order)) =
            (self.pattern.0.raw(), self.pattern.0.perm())
        else {
            // Only an empty matrix has neither.
            return;
        };
        let (factors, order) = (SupernodalLltRef::new(symbolic, &self.values), order.arrays().0);
        let mut x: Vec<f64> = order.iter().map(|place| right[*place]).collect();
        // The values of a supernode's own rows, and then of the rows below that it reaches.
        let mut rows: Vec<f64> = Vec::new();
        let forwards = (0..symbolic.n_supernodes()).map(|index| (index, true));
        let backwards = (0..symbolic.n_supernodes()).rev().map(|index| (index, false));
        simd::widest(
            #[inline(always)]
            || {
                for (index, is_forward) in forwards.chain(backwards) {
                    let supernode = factors.supernode(index);
                    let (start, below, (height, width)) =
                        (supernode.start(), supernode.pattern(), supernode.val().shape());
                    let columns = self.values[symbolic.col_ptr_for_val()[index]..][..height * width]
                        .chunks_exact(height);
                    rows.clear();
                    rows.extend_from_slice(&x[start..start + width]);
                    rows.extend(below.iter().map(|row| x[*row]));
                    if is_forward {
                        for (j, column) in columns.enumerate() {
                            let known = rows[j] / column[j];
                            rows[j] = known;
                            for (row, entry) in rows[j + 1..].iter_mut().zip(&column[j + 1..]) {
                                *row -= known * entry;
                            }
                        }
                        for (row, value) in below.iter().zip(&rows[width..]) {
                            x[*row] = *value;
                        }
                    } else {
                        for (j, column) in columns.enumerate().rev() {
                            rows[j] = (rows[j] - dot(&column[j + 1..], &rows[j + 1..])) / column[j];
                        }
                    }
                    x[start..start + width].copy_from_slice(&rows[..width]);
                }
            },
        );
        for (place, value) in order.iter().zip(x) {
            right[*place] = value;
        }
    }
}

#[cfg(test)]
mod tests {
    use faer::sparse::{SparseColMat, Triplet};

    use super::*;

    #[test]
    fn a_screened_laplacian_is_solved_at_any_size() {
        for side in [0, 1, 2, 7, 40] {
            let count = side * side;
            let exact: Vec<f64> = (0..count).map(|node| (node as f64).sin()).collect();
            let mut right: Vec<f64> = exact.iter().map(|value| 4.5 * value).collect();
            let mut entries: Vec<_> = (0..count).map(|node| Triplet::new(node, node, 4.5)).collect();
            let links = (0..count).flat_map(|node| [(node, node + 1), (node, node + side)]);
            for (node, next) in links.filter(|link| link.1 < count) {
                entries.push(Triplet::new(next, node, -1.0));
                right[node] -= exact[next];
                right[next] -= exact[node];
            }
            let matrix = SparseColMat::try_new_from_triplets(count, count, &entries).unwrap();
            let pattern = CholeskyPattern::new(matrix.symbolic()).unwrap();
            pattern.factor(matrix.as_ref()).unwrap().solve(&mut right);
            assert!(right.iter().zip(&exact).all(|(found, exact)| (found - exact).abs() < 1e-13), "{side}");
        }
    }
}
