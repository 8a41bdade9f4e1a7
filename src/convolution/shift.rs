//! The shift along the wall, S(a) = Σ_q ℓ_q(a) S_q, with ℓ_q the Lagrange polynomials of Gauss rules.

use std::f64::consts::PI;

use super::NEAR;
use crate::base::algebra::{Matrix, add_scaled, as_faer, product};
use crate::base::{Cancel, Result};
use crate::spectral::{Axis, CoordinateMap, QuadratureRule};

/// Beyond this many terms only modes that the grid cannot resolve would gain.
const MOST_TERMS: usize = 128;
/// A kernel that reaches far has a middle panel of this radius, and then panels that triple in length.
const MIDDLE: f64 = 3.0;
/// The terms of those. They follow less and less of S(a), as the kernel's weight in each is a 27th of the last.
const OUTER_TERMS: [usize; 5] = [24, 20, 12, 6, 2];

/// Ranges of the shift, each with its rule. The first lies in the middle.
pub(super) struct ShiftRules(Vec<([f64; 2], QuadratureRule)>);

impl ShiftRules {
    /// The rules for a kernel of this `radius`. The middle rule follows the shortest wave on `along`.
    pub fn new(along: &Axis, radius: f64, shear: f64) -> Self {
        let stretch = shear.hypot(1.0);
        let reach = radius * stretch;
        if along.is_uniform() {
            return Self(vec![([-reach, reach], QuadratureRule::gauss(1))]);
        }
        let mut edge = if radius > NEAR && along.direction().walls() == 0 { MIDDLE * stretch } else { reach };
        let finest = match along.elements() {
            [_] => along.nodes().array_windows().map(|[a, b]| b - a).fold(f64::INFINITY, f64::min),
            // Nodes crowd at a joint, but the shortest wave that an element resolves is set by its middle.
            elements => elements
                .iter()
                .map(|element| 0.5 * PI * element.map.physical(0.0).1 / element.rule.len() as f64)
                .fold(f64::INFINITY, f64::min),
        };
        let terms = ((PI / finest * edge) as usize).saturating_add(14).min(MOST_TERMS);
        let mut panels = vec![([-edge, edge], QuadratureRule::gauss(terms))];
        for (index, terms) in OUTER_TERMS.into_iter().enumerate() {
            let next = if index + 1 < OUTER_TERMS.len() { reach.min(3.0 * edge) } else { reach };
            if next > edge {
                panels.extend(
                    [[edge, next], [-next, -edge]].map(|range| (range, QuadratureRule::gauss(terms))),
                );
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
        let is_broken = along.direction().walls() > 0 || along.elements().len() > 1;
        if is_broken {
            let ([_, reach], rule) = &self.0[0];
            project(along, rule, *reach, &mut stack, cancel)?;
        }
        let shifts = self.0.iter().flat_map(|([from, to], rule)| rule.over(*from, *to)).enumerate();
        for (q, (shift, _)) in shifts.skip(if is_broken { self.finest() } else { 0 }) {
            cancel.check()?;
            let shifted: Vec<f64> = along.nodes().iter().map(|y| y + shift).collect();
            stack.column_mut(q).copy_from_slice(along.interpolation(&shifted).as_slice());
        }
        for i in 0..count {
            stack.row_mut(i * (count + 1)).add_scalar_mut(-1.0);
        }
        Ok(stack)
    }
}

/// S(a) jumps where a node leaves a box or passes a joint, and interpolation in a would ring. Take the least-squares
/// fit instead: S_q = ∫ ℓ_q S dx / w_q.
fn project(
    along: &Axis,
    rule: &QuadratureRule,
    reach: f64,
    stack: &mut Matrix,
    cancel: &Cancel,
) -> Result<()> {
    let count = along.len();
    for element in along.elements() {
        let [left, right] = element.map.ends();
        let points = element.rule.len();
        // Under a linear map the integrand is a polynomial, which needs no points to spare.
        let spare = if matches!(element.map, CoordinateMap::Linear { .. }) { 1 } else { 12 };
        let fine = QuadratureRule::gauss((rule.len() + points) / 2 + spare);
        let mut lagrange = Matrix::zeros(rule.len(), fine.len());
        let mut basis = Matrix::zeros(points, fine.len());
        for (i, y) in along.nodes().iter().enumerate() {
            cancel.check()?;
            if y.is_infinite() {
                stack.view_mut((i + count * i, 0), (1, rule.len())).fill(1.0);
                continue;
            }
            let from = (left - y).max(-reach);
            let to = (right - y).min(reach);
            if to <= from {
                continue;
            }
            let columns =
                lagrange.as_mut_slice().chunks_mut(rule.len()).zip(basis.as_mut_slice().chunks_mut(points));
            for ((a, weight), (lagrange, basis)) in fine.over(from, to).zip(columns) {
                rule.basis(a / reach, lagrange);
                element.basis(y + a, basis);
                for value in basis.iter_mut() {
                    *value *= weight / reach;
                }
            }
            let block = product(as_faer(&basis), as_faer(&lagrange).transpose());
            for (q, weight) in rule.weights().iter().enumerate() {
                for (k, node) in element.nodes.clone().enumerate() {
                    stack[(i + count * node, q)] = block[(k, q)] / weight;
                }
            }
        }
    }
    Ok(())
}
