//! GMRES without restarts, for an operator known by its products.

use crate::base::Result;
use crate::base::algebra::{add_scaled, norm, orthogonalise};

pub(crate) struct GmresOutcome {
    pub solution: Vec<f64>,
    /// The solution is the sum of the vectors that the products were taken of, times these.
    pub shares: Vec<f64>,
    /// The right-hand side less the product with the solution.
    pub remainder: Vec<f64>,
    /// The norm of the residual, relative to that of the right-hand side.
    pub residual: f64,
}

/// Solves A x = `right` to the relative `accuracy`, or as far as `most` products reach.
pub(crate) fn solve(
    product: impl FnMut(&[f64]) -> Result<Vec<f64>>,
    right: &[f64],
    accuracy: f64,
    most: usize,
) -> Result<GmresOutcome> {
    solve_in(&mut Vec::new(), product, right, accuracy, most)
}

/// [`solve`] with the memory of `basis`, whose content it replaces.
pub(crate) fn solve_in(
    basis: &mut Vec<f64>,
    mut product: impl FnMut(&[f64]) -> Result<Vec<f64>>,
    right: &[f64],
    accuracy: f64,
    most: usize,
) -> Result<GmresOutcome> {
    let (length, size) = (right.len(), norm(right));
    basis.clear();
    basis.extend(right.iter().map(|value| value / size));
    // The Hessenberg matrix is made triangular, column by column, with Givens rotations.
    let mut triangle: Vec<Vec<f64>> = Vec::new();
    let mut rotations: Vec<(f64, f64)> = Vec::new();
    let mut rotated: Vec<f64> = Vec::new();
    let mut left = size;
    while left.abs() > accuracy * size && triangle.len() < most.min(length) {
        let mut next = product(&basis[basis.len() - length..])?;
        let mut column = orthogonalise(&mut next, basis);
        let novelty = norm(&next);
        for (k, (cos, sin)) in rotations.iter().enumerate() {
            (column[k], column[k + 1]) =
                (cos * column[k] + sin * column[k + 1], cos * column[k + 1] - sin * column[k]);
        }
        let diagonal = column[rotations.len()];
        let radius = diagonal.hypot(novelty);
        if !radius.is_normal() {
            break;
        }
        column[rotations.len()] = radius;
        rotations.push((diagonal / radius, novelty / radius));
        rotated.push(left * diagonal / radius);
        left *= -novelty / radius;
        triangle.push(column);
        let inverse = if novelty.is_normal() { novelty.recip() } else { 0.0 };
        basis.extend(next.iter().map(|value| value * inverse));
    }
    let mut solution = vec![0.0; length];
    let mut shares = vec![0.0; triangle.len()];
    for (k, column) in triangle.iter().enumerate().rev() {
        let share = rotated[k] / column[k];
        shares[k] = share;
        add_scaled(&mut rotated[..k], -share, column);
        add_scaled(&mut solution, share, &basis[k * length..][..length]);
    }
    // The rotations, undone, take the last entry of the rotated right-hand side back to the basis.
    let mut remainder = vec![0.0; length];
    let mut carried = left;
    for (k, (cos, sin)) in rotations.iter().enumerate().rev() {
        add_scaled(&mut remainder, cos * carried, &basis[(k + 1) * length..][..length]);
        carried *= -sin;
    }
    add_scaled(&mut remainder, if size > 0.0 { carried / size } else { 0.0 }, right);
    Ok(GmresOutcome {
        solution,
        shares,
        remainder,
        residual: if size == 0.0 { 0.0 } else { left.abs() / size },
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::algebra::{Matrix, max_abs};

    #[test]
    fn an_unsymmetric_system_is_solved() {
        let matrix =
            Matrix::from_fn(30, 30, |i, j| f64::from(i == j) * 3.0 + ((i * 7 + j * j) as f64).sin() / 4.0);
        let apply = |x: &[f64]| Ok((&matrix * Matrix::from_column_slice(30, 1, x)).as_slice().to_vec());
        let exact: Vec<f64> = (0..30).map(f64::from).collect();
        let mut outcome = solve(apply, &apply(&exact).unwrap(), 1e-13, 30).unwrap();
        add_scaled(&mut outcome.solution, -1.0, &exact);
        assert!(max_abs(&outcome.solution) < 1e-10 && outcome.residual < 1e-13);

        let right = apply(&exact).unwrap();
        let mut early = solve(apply, &right, 1e-13, 2).unwrap();
        assert!(early.residual > 1e-4);
        add_scaled(&mut early.remainder, 1.0, &apply(&early.solution).unwrap());
        add_scaled(&mut early.remainder, -1.0, &right);
        assert!(max_abs(&early.remainder) < 1e-11);
    }
}
