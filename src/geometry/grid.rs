use crate::base::algebra::{Matrix, add_scaled, as_faer, columns, dot, max_abs, product};
use crate::spectral::{Axis, AxisOperator, Element};

/// A node counts as far beyond this many map lengths, and as noise within this factor of the deepest dip below zero.
const FAR: f64 = 3.0;
const NOISE: f64 = 10.0;

/// A tensor grid, perhaps sheared: node (i, j) lies at y₂ = across[j], y₁ = along[i] + shear · y₂.
///
/// A field on it is a slice in which i runs fastest: an N₁ × N₂ matrix, column by column.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Grid {
    pub along: Axis,
    pub across: Axis,
    /// cot θ, for grid lines that meet the wall at the angle θ.
    pub shear: f64,
}

impl Grid {
    pub fn len(&self) -> usize {
        self.along.len() * self.across.len()
    }

    pub fn is_one_dimensional(&self) -> bool {
        self.along.is_uniform()
    }

    pub fn axes(&self) -> [&Axis; 2] {
        [&self.along, &self.across]
    }

    pub fn ends(&self) -> [[f64; 2]; 2] {
        self.axes().map(Axis::ends)
    }

    /// The region in which a field has values. It is endless in a direction that repeats.
    pub fn extent(&self) -> [[f64; 2]; 2] {
        self.axes().map(Axis::extent)
    }

    /// The coordinates of each node on the two axes, before shear.
    pub fn coordinates(&self) -> impl Iterator<Item = [f64; 2]> + '_ {
        self.across.nodes().iter().flat_map(|&y2| self.along.nodes().iter().map(move |&along| [along, y2]))
    }

    /// The position (y₁, y₂) of each node.
    pub fn points(&self) -> impl Iterator<Item = [f64; 2]> + '_ {
        self.coordinates().map(|[along, y2]| {
            let upright = self.shear == 0.0 || along.is_infinite();
            [if upright { along } else { along + self.shear * y2 }, y2]
        })
    }

    /// The values of `function` at the crossings of the grid lines with these coordinates. It takes the y₁ and the y₂
    /// of an upright mesh.
    pub fn tabulate(
        &self,
        [along, across]: [&[f64]; 2],
        function: impl Fn([&[f64]; 2]) -> Vec<f64>,
    ) -> Vec<f64> {
        if self.shear == 0.0 {
            return function([along, across]);
        }
        let line = |y2: &f64| {
            let sheared = |along: &f64| if along.is_finite() { along + self.shear * y2 } else { *along };
            function([&along.iter().map(sheared).collect::<Vec<f64>>(), &[*y2]])
        };
        across.iter().flat_map(line).collect()
    }

    /// The values of `function` at the nodes, where each side of a joint has its own value.
    pub fn at_nodes(&self, function: impl Fn([&[f64]; 2]) -> Vec<f64>) -> Vec<f64> {
        self.tabulate([&self.along.inner_nodes(), &self.across.inner_nodes()], function)
    }

    /// The quadrature weight of each node. Shear preserves area.
    pub fn weights(&self) -> Vec<f64> {
        let [along, across] = self.axes().map(Axis::weights);
        across.iter().flat_map(|w2| along.iter().map(move |w1| w1 * w2)).collect()
    }

    /// The nodes at the lower or the upper end of the axis of one `direction`.
    pub fn nodes_at_end(&self, direction: usize, side: usize) -> impl Iterator<Item = usize> + use<> {
        let counts = self.axes().map(Axis::len);
        let strides = [1, counts[0]];
        let first = side * (counts[direction] - 1) * strides[direction];
        (0..counts[1 - direction]).map(move |k| first + k * strides[1 - direction])
    }

    /// ∂/∂y₁ and ∂/∂y₂ of a field, element by element.
    pub fn gradient(&self, field: &[f64]) -> [Vec<f64>; 2] {
        let [along, mut across] = [0, 1].map(|direction| {
            let axis = self.axes()[direction];
            let operator = match axis.fourier() {
                Some(fourier) => AxisOperator::Derivative(fourier.clone()),
                None if axis.is_uniform() => AxisOperator::Zero,
                None => AxisOperator::Dense(axis.derivative()),
            };
            operator.apply(field, direction)
        });
        add_scaled(&mut across, -self.shear, &along);
        [along, across]
    }

    pub fn integrate(&self, field: &[f64]) -> f64 {
        dot(&self.weights(), field)
    }

    /// Whether each node counts in integrals over `density`.
    ///
    /// Where a density vanishes far away, a run leaves noise, as large as the dips below zero. It would meet huge
    /// weights, and huge potentials too. So a far node that holds no more than noise does not count.
    pub fn counted_nodes(&self, density: &[f64]) -> Vec<bool> {
        let noise = -NOISE * density.iter().copied().fold(0.0, f64::min);
        let nodes = density.iter().zip(self.remoteness());
        nodes.map(|(n, distance)| n.abs() >= noise || distance <= FAR).collect()
    }

    /// How far out each node lies on an unbounded element, in map lengths. It is zero on a finite element.
    pub fn remoteness(&self) -> Vec<f64> {
        let [along, across] = self.axes().map(|axis| {
            let mut distances = vec![0.0; axis.len()];
            for Element { map, nodes, .. } in axis.elements() {
                if !map.is_finite()
                    && !axis.is_uniform()
                    && let Some((origin, length)) = map.scale()
                {
                    for node in nodes.clone() {
                        distances[node] = (axis.nodes()[node] - origin).abs() / length;
                    }
                }
            }
            distances
        });
        across.iter().flat_map(|across| along.iter().map(move |along| along.max(*across))).collect()
    }

    /// The weights of the nodes that [count](Self::counted_nodes), and zero for the others.
    pub fn weights_without_noise(&self, density: &[f64]) -> Vec<f64> {
        let pairs = self.weights().into_iter().zip(self.counted_nodes(density));
        pairs.map(|(weight, counts)| if counts { weight } else { 0.0 }).collect()
    }

    /// The integral of a density, or nothing if it does not vanish at infinity.
    pub fn total(&self, density: &[f64]) -> Option<f64> {
        let floor = 1e-12 * max_abs(density);
        let is_endless = |(point, n): ([f64; 2], &f64)| *n > floor && point.iter().any(|y| y.is_infinite());
        (!self.coordinates().zip(density).any(is_endless))
            .then(|| dot(&self.weights_without_noise(density), density))
    }

    /// The values of `field` on the grid lines along the wall at `heights`, a column for each.
    pub fn at_heights(&self, field: &[f64], heights: &[f64]) -> Matrix {
        product(columns(field, self.along.len()), as_faer(&self.across.interpolation(heights)).transpose())
    }

    /// The interpolant of `field` at each point (y₁, y₂), or zero outside the grid.
    pub fn values_at(&self, field: &[f64], points: &[[f64; 2]]) -> Vec<f64> {
        if let [[y1, _], rest @ ..] = points
            && self.shear == 0.0
            && rest.iter().all(|point| point[0] == *y1)
        {
            // All lie on one upright line, which need be found only once.
            let line: Vec<f64> =
                field.chunks(self.along.len()).map(|row| self.along.value_at(row, *y1)).collect();
            return points.iter().map(|[_, y2]| self.across.value_at(&line, *y2)).collect();
        }
        let lines = self.at_heights(field, &points.iter().map(|point| point[1]).collect::<Vec<f64>>());
        let value = |(line, [y1, y2]): (&[f64], &[f64; 2])| {
            self.along.value_at(line, if self.shear == 0.0 { *y1 } else { y1 - self.shear * y2 })
        };
        lines.as_slice().chunks(self.along.len()).zip(points).map(value).collect()
    }

    /// The interpolant of `field` on an upright mesh: entry (i, j) is the value at (`y1[i]`, `y2[j]`).
    pub fn sample(&self, field: &[f64], y1: &[f64], y2: &[f64]) -> Matrix {
        let lines = self.at_heights(field, y2);
        if self.shear == 0.0 {
            return product(as_faer(&self.along.interpolation(y1)), as_faer(&lines));
        }
        let count = self.along.len();
        Matrix::from_fn(y1.len(), y2.len(), |i, j| {
            self.along.value_at(&lines.as_slice()[j * count..][..count], y1[i] - self.shear * y2[j])
        })
    }

    /// Convolves `field` with a Gaussian of this standard deviation, in each direction that repeats.
    pub fn blur(&self, field: &mut [f64], width: f64) {
        for (direction, axis) in self.axes().into_iter().enumerate() {
            if let Some(fourier) = axis.fourier() {
                let wavenumbers = fourier.wavenumbers();
                fourier.filter(field, direction, |mode| (-0.5 * (width * wavenumbers[mode]).powi(2)).exp());
            }
        }
    }

    /// The error of interpolating `field` in each direction, judged from its last coefficients.
    pub fn truncation_error(&self, field: &[f64]) -> [f64; 2] {
        let field = columns(field, self.along.len());
        [self.along.truncation_error(field), self.across.truncation_error(field.transpose())]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::spectral::CoordinateMap;
    use crate::testing::assert_close;

    #[test]
    fn a_sheared_grid_integrates_and_interpolates() {
        let grid = Grid {
            along: Axis::new([(CoordinateMap::Line { centre: 0.0, length: 3.0 }, 80)]),
            across: Axis::new([(CoordinateMap::HalfLine { from: 0.0, length: 2.0 }, 60)]),
            shear: 0.6,
        };
        let bump = |[y1, y2]: [f64; 2]| (-y1 * y1 - y2 * y2).exp();
        let field: Vec<f64> = grid.points().map(bump).collect();
        assert_close(grid.integrate(&field), std::f64::consts::FRAC_PI_2, 1e-9);
        assert_close(grid.values_at(&field, &[[0.4, 0.9]])[0], bump([0.4, 0.9]), 1e-9);
        let mesh = grid.sample(&field, &[-1.0, 0.2], &[-0.1, 0.0, 1.3]);
        assert_close(mesh[(0, 2)], bump([-1.0, 1.3]), 1e-9);
        assert_eq!(mesh[(1, 0)], 0.0);
    }
}
