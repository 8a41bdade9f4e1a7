use std::f64::consts::PI;
use std::num::NonZeroUsize;

use crate::base::algebra::{Matrix, dot};
use crate::base::simd;

/// Ascending nodes on [−1, 1], with the weights that integrate and interpolate on them.
#[derive(Debug, Clone)]
pub(crate) struct QuadratureRule {
    nodes: Vec<f64>,
    weights: Vec<f64>,
    barycentric: Vec<f64>,
    /// For a periodic rule, the sine and the cosine of half the phase of each node. It is empty otherwise.
    half_phases: Vec<(f64, f64)>,
}

fn alternating(j: usize) -> f64 {
    if j.is_multiple_of(2) { 1.0 } else { -1.0 }
}

impl QuadratureRule {
    /// Chebyshev–Lobatto nodes, at least two, with Clenshaw–Curtis weights.
    pub fn chebyshev(points: usize) -> Self {
        let n = points - 1;
        let degree = n as f64;
        let end_factor = |j: usize| if j == 0 || j == n { 0.5 } else { 1.0 };
        // The sine form is exactly symmetric about zero, where −cos(πj/n) is not.
        let nodes = (0..=n).map(|j| (PI * (2.0 * j as f64 - degree) / (2.0 * degree)).sin()).collect();
        let cosines: Vec<f64> = (0..n).map(|m| (2.0 * PI * m as f64 / degree).cos()).collect();
        let weight = |j: usize| {
            let term = |k: usize| 2.0 * end_factor(2 * k) * cosines[k * j % n] / (4 * k * k - 1) as f64;
            2.0 * end_factor(j) / degree * (1.0 - (1..=n / 2).map(term).sum::<f64>())
        };
        Self {
            nodes,
            weights: (0..=n).map(weight).collect(),
            barycentric: (0..=n).map(|j| alternating(j) * end_factor(j)).collect(),
            half_phases: Vec::new(),
        }
    }

    /// Gauss–Legendre nodes, which avoid the ends and integrate twice the degree.
    pub fn gauss(points: usize) -> Self {
        let rule = gauss_quad::GaussLegendre::new(NonZeroUsize::new(points).unwrap_or(NonZeroUsize::MIN));
        let mut pairs = rule.as_node_weight_pairs().to_vec();
        pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
        let barycentric =
            pairs.iter().enumerate().map(|(j, (x, w))| alternating(j) * ((1.0 - x * x) * w).sqrt()).collect();
        let (nodes, weights) = pairs.into_iter().unzip();
        Self { nodes, weights, barycentric, half_phases: Vec::new() }
    }

    /// Even nodes with the trapezoidal rule, for functions of period two. They interpolate by waves.
    pub fn periodic(points: usize) -> Self {
        let nodes: Vec<f64> = (0..points).map(|j| 2.0 * j as f64 / points as f64 - 1.0).collect();
        Self {
            weights: vec![2.0 / points as f64; points],
            barycentric: (0..points).map(alternating).collect(),
            half_phases: nodes.iter().map(|x| (0.5 * PI * x).sin_cos()).collect(),
            nodes,
        }
    }

    pub fn is_periodic(&self) -> bool {
        !self.half_phases.is_empty()
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn nodes(&self) -> &[f64] {
        &self.nodes
    }

    pub fn weights(&self) -> &[f64] {
        &self.weights
    }

    /// Nodes and weights for an integral from `from` to `to`.
    pub fn over(&self, from: f64, to: f64) -> impl Iterator<Item = (f64, f64)> + '_ {
        let (middle, half) = (0.5 * (from + to), 0.5 * (to - from));
        self.nodes.iter().zip(&self.weights).map(move |(x, w)| (middle + half * x, half * w))
    }

    /// The nodes and weights on an interval after the substitution y = middle + half · sin t, which makes a square root at either
    /// end smooth.
    pub fn over_with_roots(&self, from: f64, to: f64) -> impl Iterator<Item = (f64, f64)> + '_ {
        let (middle, half) = (0.5 * (from + to), 0.5 * (to - from));
        self.over(-0.5 * PI, 0.5 * PI).map(move |(t, w)| (middle + half * t.sin(), half * t.cos() * w))
    }

    /// Writes the value at `x` of each node's basis function, by the barycentric formula.
    pub fn basis(&self, x: f64, values: &mut [f64]) {
        if self.is_periodic() {
            // The cotangent of half the difference in phase takes the place of 1/(x − node), or the cosecant if the count is odd.
            let (sin, cos) = (0.5 * PI * x).sin_cos();
            let is_even = self.len().is_multiple_of(2);
            for ((value, (own_sin, own_cos)), weight) in
                values.iter_mut().zip(&self.half_phases).zip(&self.barycentric)
            {
                let numerator = if is_even { cos * own_cos + sin * own_sin } else { 1.0 };
                *value = weight * numerator / (sin * own_cos - cos * own_sin);
            }
        } else {
            for ((value, node), weight) in values.iter_mut().zip(&self.nodes).zip(&self.barycentric) {
                *value = weight / (x - node);
            }
        }
        let total = simd::sum(values);
        if total.is_finite() {
            let scale = total.recip();
            for value in values.iter_mut() {
                *value *= scale;
            }
        } else {
            // x is a node.
            for value in values.iter_mut() {
                *value = f64::from(value.is_infinite());
            }
        }
    }

    /// The interpolant of `values` at `x`.
    pub fn interpolate(&self, values: &[f64], x: f64) -> f64 {
        if self.is_periodic() {
            let mut basis = vec![0.0; self.len()];
            self.basis(x, &mut basis);
            return dot(&basis, values);
        }
        let term = |(node, weight): (&f64, &f64)| weight / (x - node);
        let terms = || self.nodes.iter().zip(&self.barycentric).map(term).zip(values);
        let (sum, total) = simd::widest(
            #[inline(always)]
            || {
                let mut sums = [[0.0; 4]; 2];
                let [nodes, weights, own] = [&self.nodes[..], &self.barycentric, &values[..self.len()]]
                    .map(|all| all.as_chunks::<4>().0);
                for ((nodes, weights), own) in nodes.iter().zip(weights).zip(own) {
                    for k in 0..4 {
                        let term = weights[k] / (x - nodes[k]);
                        sums[0][k] += term * own[k];
                        sums[1][k] += term;
                    }
                }
                let [sum, total] = sums.map(|lanes| lanes.iter().sum::<f64>());
                terms()
                    .skip(4 * nodes.len())
                    .fold((sum, total), |(sum, total), (term, value)| (sum + term * value, total + term))
            },
        );
        // x may be a node.
        if total.is_finite() {
            sum / total
        } else {
            terms().find(|(term, _)| term.is_infinite()).map_or(f64::NAN, |(_, value)| *value)
        }
    }

    /// The matrix that takes values at the nodes to the derivative there.
    pub fn derivative(&self) -> Matrix {
        let (x, w) = (&self.nodes, &self.barycentric);
        let entry = |i: usize, j: usize| if i == j { 0.0 } else { w[j] / w[i] / (x[i] - x[j]) };
        let mut matrix = Matrix::from_fn(x.len(), x.len(), entry);
        for i in 0..x.len() {
            // Rows that sum to zero differentiate a constant without rounding error.
            matrix[(i, i)] = -matrix.row(i).sum();
        }
        matrix
    }

    /// The matrix that takes values at Chebyshev–Lobatto nodes to Chebyshev coefficients.
    pub fn coefficients(&self) -> Matrix {
        let n = self.len() - 1;
        let cosines: Vec<f64> = (0..2 * n).map(|m| (PI * m as f64 / n as f64).cos()).collect();
        let by_degree: Vec<f64> = self.barycentric.iter().map(|weight| 2.0 / n as f64 * weight).collect();
        let mut matrix = Matrix::zeros(n + 1, n + 1);
        for (j, column) in matrix.as_mut_slice().chunks_mut(n + 1).enumerate() {
            // The angle of degree k at node j is k j π/n, less whole turns.
            let (end, mut angle) = (self.barycentric[j].abs(), 0);
            for (entry, factor) in column.iter_mut().zip(&by_degree) {
                *entry = factor * end * cosines[angle];
                angle = if angle + j >= 2 * n { angle + j - 2 * n } else { angle + j };
            }
        }
        matrix
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::assert_close;

    fn integral(rule: &QuadratureRule, power: i32) -> f64 {
        rule.over(0.0, 1.0).map(|(x, w)| w * x.powi(power)).sum()
    }

    #[test]
    fn rules_integrate_polynomials_up_to_their_degree() {
        for points in [2, 3, 8, 9, 40] {
            let degree = points as i32 - 1;
            assert_close(integral(&QuadratureRule::chebyshev(points), degree), 1.0 / points as f64, 1e-14);
            assert_close(
                integral(&QuadratureRule::gauss(points), 2 * degree + 1),
                0.5 / points as f64,
                1e-14,
            );
        }
    }

    #[test]
    fn the_sine_substitution_integrates_square_roots() {
        let area: f64 =
            QuadratureRule::gauss(14).over_with_roots(-1.0, 1.0).map(|(x, w)| w * (1.0 - x * x).sqrt()).sum();
        assert!((area - PI / 2.0).abs() < 1e-14);
    }

    #[test]
    fn a_chebyshev_polynomial_has_one_coefficient() {
        let rule = QuadratureRule::chebyshev(9);
        for degree in [0, 3, 8] {
            let values = Matrix::from_fn(9, 1, |j, _| (degree as f64 * rule.nodes[j].acos()).cos());
            for (k, c) in (rule.coefficients() * values).iter().enumerate() {
                assert!((c - f64::from(k == degree)).abs() < 1e-14);
            }
        }
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(64))]
        #[test]
        fn interpolation_is_exact_on_and_between_nodes(x in -1.0..1.0f64, points in 20..60usize) {
            for rule in [QuadratureRule::chebyshev(points), QuadratureRule::gauss(points)] {
                let values: Vec<f64> = rule.nodes.iter().map(|x| x.exp()).collect();
                let mut basis = vec![0.0; points];
                for x in [x, rule.nodes[3]] {
                    rule.basis(x, &mut basis);
                    prop_assert!((dot(&basis, &values) - x.exp()).abs() < 1e-13);
                }
            }
        }
    }
}
