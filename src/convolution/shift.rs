//! The shift along the wall, S(a) = Σ_q ℓ_q(a/reach) S_q, with ℓ_q the Lagrange polynomials of a Gauss rule.

use std::f64::consts::PI;

use crate::base::algebra::{Matrix, add_scaled};
use crate::base::{Cancel, Result};
use crate::spectral::{Axis, Rule};

/// Beyond this many terms only modes that the grid cannot resolve would gain.
const MOST_TERMS: usize = 128;

/// The Gauss rule whose polynomials follow the shortest wave on `along` over shifts up to `reach`.
pub(super) fn rule(along: &Axis, reach: f64) -> Rule {
    if along.is_uniform() {
        return Rule::gauss(1);
    }
    let finest = along.nodes().array_windows().map(|[a, b]| b - a).fold(f64::INFINITY, f64::min);
    Rule::gauss(((PI / finest * reach) as usize).saturating_add(14).min(MOST_TERMS))
}

/// The matrices S_q − I, flattened, a column for each.
pub(super) fn increments(along: &Axis, rule: &Rule, reach: f64, cancel: &Cancel) -> Result<Matrix> {
    let count = along.len();
    let mut stack = Matrix::zeros(count * count, rule.len());
    if along.ends()[0].is_finite() {
        project_between_walls(along, rule, reach, &mut stack, cancel)?;
    } else {
        for (q, x) in rule.nodes().iter().enumerate() {
            cancel.check()?;
            let shifted: Vec<f64> = along.nodes().iter().map(|y| y + reach * x).collect();
            stack.column_mut(q).copy_from_slice(along.interpolation(&shifted).as_slice());
        }
    }
    for i in 0..count {
        stack.row_mut(i * (count + 1)).add_scalar_mut(-1.0);
    }
    Ok(stack)
}

/// Between side walls S(a) drops to zero where a node leaves the box, and interpolation in a would
/// ring. Take the least-squares fit instead: S_q = ∫ ℓ_q S dx / w_q.
fn project_between_walls(
    along: &Axis,
    rule: &Rule,
    reach: f64,
    stack: &mut Matrix,
    cancel: &Cancel,
) -> Result<()> {
    let count = along.len();
    let [left, right] = along.ends();
    let fine = Rule::gauss((rule.len() + count) / 2 + 1);
    let mut lagrange = vec![0.0; rule.len()];
    for (i, y) in along.nodes().iter().enumerate() {
        cancel.check()?;
        let mut row = Matrix::zeros(rule.len(), count);
        for (a, weight) in fine.over((left - y).max(-reach), (right - y).min(reach)) {
            rule.basis(a / reach, &mut lagrange);
            let basis = along.interpolation(&[y + a]);
            for (column, value) in row.as_mut_slice().chunks_mut(rule.len()).zip(basis.iter()) {
                add_scaled(column, weight / reach * value, &lagrange);
            }
        }
        for (q, weight) in rule.weights().iter().enumerate() {
            for k in 0..count {
                stack[(i + count * k, q)] = row[(q, k)] / weight;
            }
        }
    }
    Ok(())
}
