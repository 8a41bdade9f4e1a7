//! The shift along the wall, S(a) = Σ_q ℓ_q(a) S_q, with ℓ_q the Lagrange polynomials of Gauss rules.

use std::f64::consts::PI;

use super::NEAR;
use crate::base::algebra::{Matrix, add_scaled};
use crate::base::{Cancel, Result};
use crate::spectral::{Axis, Rule};

/// Beyond this many terms only modes that the grid cannot resolve would gain.
const MOST_TERMS: usize = 128;
/// A kernel that reaches far has a middle panel of this radius, and then panels that triple in length.
const MIDDLE: f64 = 3.0;
/// The terms of those. They follow less and less of S(a), as the kernel's weight in each is a 27th of the last.
const OUTER_TERMS: [usize; 5] = [24, 20, 12, 6, 2];

/// Ranges of the shift, each with its rule. The first lies in the middle.
pub(super) struct Shifts(Vec<([f64; 2], Rule)>);

impl Shifts {
    /// For a kernel of this `radius`. The middle rule follows the shortest wave on `along`.
    pub fn new(along: &Axis, radius: f64, shear: f64) -> Self {
        let (stretch, reach) = (shear.hypot(1.0), radius * shear.hypot(1.0));
        if along.is_uniform() {
            return Self(vec![([-reach, reach], Rule::gauss(1))]);
        }
        let mut edge = if radius > NEAR && along.ends()[0].is_infinite() { MIDDLE * stretch } else { reach };
        let finest = along.nodes().array_windows().map(|[a, b]| b - a).fold(f64::INFINITY, f64::min);
        let mut panels = vec![(
            [-edge, edge],
            Rule::gauss(((PI / finest * edge) as usize).saturating_add(14).min(MOST_TERMS)),
        )];
        for (index, terms) in OUTER_TERMS.into_iter().enumerate() {
            let next = if index + 1 < OUTER_TERMS.len() { reach.min(3.0 * edge) } else { reach };
            if next > edge {
                panels.extend([[edge, next], [-next, -edge]].map(|range| (range, Rule::gauss(terms))));
            }
            edge = next;
        }
        Self(panels)
    }

    pub fn len(&self) -> usize {
        self.0.iter().map(|(_, rule)| rule.len()).sum()
    }

    /// The terms of the middle panel.
    pub fn finest(&self) -> usize {
        self.0[0].1.len()
    }

    /// Adds `weight` times ℓ_q(`shift`) to each moment. `scratch` is as long as those.
    pub fn add(&self, moments: &mut [f64], shift: f64, weight: f64, scratch: &mut [f64]) {
        let mut first = 0;
        for ([from, to], rule) in &self.0 {
            // Rounding may carry a shift just past the reach.
            if (shift - 0.5 * (from + to)).abs() <= 0.500_001 * (to - from) {
                rule.basis((2.0 * shift - from - to) / (to - from), &mut scratch[..rule.len()]);
                return add_scaled(&mut moments[first..], weight, &scratch[..rule.len()]);
            }
            first += rule.len();
        }
    }

    /// The matrices S_q − I, flattened, a column for each.
    pub fn increments(&self, along: &Axis, cancel: &Cancel) -> Result<Matrix> {
        let count = along.len();
        let mut stack = Matrix::zeros(count * count, self.len());
        if along.ends()[0].is_finite() {
            let ([_, reach], rule) = &self.0[0];
            project_between_walls(along, rule, *reach, &mut stack, cancel)?;
        } else {
            for (q, (shift, _)) in
                self.0.iter().flat_map(|([from, to], rule)| rule.over(*from, *to)).enumerate()
            {
                cancel.check()?;
                let shifted: Vec<f64> = along.nodes().iter().map(|y| y + shift).collect();
                stack.column_mut(q).copy_from_slice(along.interpolation(&shifted).as_slice());
            }
        }
        for i in 0..count {
            stack.row_mut(i * (count + 1)).add_scalar_mut(-1.0);
        }
        Ok(stack)
    }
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
