use std::f64::consts::TAU;
use std::ops::Range;

use super::{CoordinateMap, Direction, End, FourierTransform, QuadratureRule};
use crate::base::algebra::{Matrix, add_scaled, as_faer, max_abs, owned, product};

/// A map and its number of points: all that describes an [`Element`].
pub(crate) type Piece = (CoordinateMap, usize);

/// How far inside its element a node at an end is taken to lie, relative to its distance from the origin plus one.
const INSET: f64 = 2e-12;

/// The modes of a periodic axis are summed in about this many bands. The sum in a band does not depend on the period.
const BANDS: usize = 24;

/// One mapped interval of an [`Axis`].
#[derive(Debug, Clone)]
pub(crate) struct Element {
    pub map: CoordinateMap,
    pub rule: QuadratureRule,
    /// The indices of its nodes among those of the axis.
    pub nodes: Range<usize>,
}

impl Element {
    /// Writes the value at `y` of the basis function of each node.
    pub fn basis(&self, y: f64, values: &mut [f64]) {
        self.rule.basis(self.computational(y), values);
    }

    /// The computational coordinate of `y`, or of its image within the period.
    fn computational(&self, y: f64) -> f64 {
        let period = self.map.ends()[1];
        let repeats = self.rule.is_periodic() && y.is_finite();
        self.map.computational(if repeats { y.rem_euclid(period) } else { y })
    }
}

/// A line of collocation points: one Chebyshev interval, several end to end, or one period.
///
/// Each joint holds two nodes, one of either element, so that a field may have a kink there.
/// A node at infinity has no quadrature weight: integrands must decay.
#[derive(Debug, Clone)]
pub(crate) struct Axis {
    direction: Direction,
    elements: Vec<Element>,
    nodes: Vec<f64>,
    weights: Vec<f64>,
    fourier: Option<FourierTransform>,
}

impl PartialEq for Axis {
    fn eq(&self, other: &Self) -> bool {
        self.nodes == other.nodes && self.direction == other.direction
    }
}

impl Axis {
    /// A flat Chebyshev axis of these elements, with a wall at each finite end.
    pub fn new(pieces: impl IntoIterator<Item = Piece>) -> Self {
        let mut axis = Self::along(Direction::LINE, pieces);
        axis.direction.ends = axis.ends().map(|end| if end.is_finite() { End::Wall } else { End::Open });
        axis
    }

    /// An axis of these elements, with the basis, the measure and the ends of `direction`.
    pub fn along(direction: Direction, pieces: impl IntoIterator<Item = Piece>) -> Self {
        if !direction.varies() {
            return Self::uniform();
        }
        let mut axis =
            Self { direction, elements: Vec::new(), nodes: Vec::new(), weights: Vec::new(), fourier: None };
        for (map, points) in pieces {
            let rule = direction.basis.rule(points);
            let first = axis.nodes.len();
            axis.fourier = direction.is_periodic().then(|| FourierTransform::new(points, map.ends()[1]));
            for (&x, weight) in rule.nodes().iter().zip(rule.weights()) {
                let (y, slope) = map.physical(x);
                axis.nodes.push(y);
                let volume = weight * slope * direction.measure.area(y);
                axis.weights.push(if y.is_finite() { volume } else { 0.0 });
            }
            axis.elements.push(Element { map, rule, nodes: first..first + points });
        }
        axis
    }

    /// One node of unit weight, for a direction in which nothing varies.
    pub fn uniform() -> Self {
        let direction = Direction::UNIFORM;
        let map = CoordinateMap::Line { centre: 0.0, length: 1.0 };
        let element = Element { map, rule: direction.basis.rule(1), nodes: 0..1 };
        Self { direction, elements: vec![element], nodes: vec![0.0], weights: vec![1.0], fourier: None }
    }

    /// An axis in the same direction, with other elements.
    pub fn with_pieces(&self, pieces: impl IntoIterator<Item = Piece>) -> Self {
        Self::along(self.direction, pieces)
    }

    pub fn direction(&self) -> Direction {
        self.direction
    }

    /// The fast transform, if the axis is periodic.
    pub fn fourier(&self) -> Option<&FourierTransform> {
        self.fourier.as_ref()
    }

    pub fn is_periodic(&self) -> bool {
        self.direction.is_periodic()
    }

    /// Whether it is open at both ends, and has been cut into several elements.
    pub fn is_cut_line(&self) -> bool {
        self.direction.ends == [End::Open; 2] && self.elements.len() > 1
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn is_uniform(&self) -> bool {
        !self.direction.varies()
    }

    pub fn nodes(&self) -> &[f64] {
        &self.nodes
    }

    /// The nodes, with those at the ends of each element moved a hair inside it. A function that jumps at a joint
    /// has its value from either side there.
    pub fn inner_nodes(&self) -> Vec<f64> {
        let mut nodes = self.nodes.clone();
        if self.is_uniform() || self.is_periodic() {
            return nodes;
        }
        for element in &self.elements {
            for (node, inwards) in [(element.nodes.start, 1.0), (element.nodes.end - 1, -1.0)] {
                if nodes[node].is_finite() {
                    nodes[node] += inwards * INSET * (1.0 + nodes[node].abs());
                }
            }
        }
        nodes
    }

    /// The upper of the two nodes at each joint.
    pub fn joints(&self) -> impl Iterator<Item = usize> + '_ {
        self.elements[1..].iter().map(|element| element.nodes.start)
    }

    pub fn weights(&self) -> &[f64] {
        &self.weights
    }

    pub fn elements(&self) -> &[Element] {
        &self.elements
    }

    /// What [`Self::new`] would make this axis from.
    pub fn pieces(&self) -> Vec<Piece> {
        self.elements.iter().map(|element| (element.map, element.rule.len())).collect()
    }

    pub fn ends(&self) -> [f64; 2] {
        [self.elements[0].map.ends()[0], self.elements[self.elements.len() - 1].map.ends()[1]]
    }

    /// The range in which a field has values: between the ends, or everywhere if it repeats.
    pub fn extent(&self) -> [f64; 2] {
        if self.is_periodic() { [f64::NEG_INFINITY, f64::INFINITY] } else { self.ends() }
    }

    fn element_at(&self, y: f64) -> Option<&Element> {
        if self.is_periodic() {
            return self.elements.first();
        }
        self.elements.iter().find(|element| {
            let [from, to] = element.map.ends();
            (from..=to).contains(&y)
        })
    }

    /// Writes the value of each node's basis function at `y`, or at the nearest end if `y` is off the axis.
    pub fn basis(&self, y: f64, values: &mut [f64]) {
        let below = self.elements.partition_point(|element| element.map.ends()[1] < y);
        let element = &self.elements[below.min(self.elements.len() - 1)];
        values[..element.nodes.start].fill(0.0);
        values[element.nodes.end..].fill(0.0);
        element.basis(y, &mut values[element.nodes.clone()]);
    }

    /// The matrix that takes values at the nodes to values at `points`, which are zero off the axis.
    pub fn interpolation(&self, points: &[f64]) -> Matrix {
        let mut matrix = Matrix::zeros(points.len(), self.len());
        let mut basis: Vec<f64> = Vec::new();
        for (row, &y) in points.iter().enumerate() {
            if let Some(element) = self.element_at(y) {
                basis.resize(element.nodes.len(), 0.0);
                element.basis(y, &mut basis);
                let first = row + element.nodes.start * points.len();
                let entries = matrix.as_mut_slice()[first..].iter_mut().step_by(points.len());
                entries.zip(&basis).for_each(|(entry, value)| *entry = *value);
            }
        }
        matrix
    }

    /// The matrix that takes values at the nodes to values at those of `other`, which has the same ends. At a joint
    /// of both, each side keeps its own value.
    pub fn interpolation_onto(&self, other: &Self) -> Matrix {
        if self == other {
            return Matrix::identity(self.len(), self.len());
        }
        self.interpolation(&other.inner_nodes())
    }

    /// The interpolant of `values` at `y`, or zero off the axis.
    pub fn value_at(&self, values: &[f64], y: f64) -> f64 {
        self.element_at(y).map_or(0.0, |element| {
            element.rule.interpolate(&values[element.nodes.clone()], element.computational(y))
        })
    }

    /// The weights that integrate the interpolant over a finite range, of which only the part on the axis counts.
    pub fn weights_between(&self, [from, to]: [f64; 2]) -> Vec<f64> {
        if self.is_uniform() {
            return vec![1.0];
        }
        if let Some(fourier) = &self.fourier {
            // The integral of each cas(ky), taken back to the nodes.
            let integral = |index: usize| match TAU * fourier.mode(index) as f64 / fourier.period() {
                0.0 => to - from,
                k => {
                    ((k * to).sin() - (k * from).sin()
                        + fourier.sign(index) * ((k * from).cos() - (k * to).cos()))
                        / k
                }
            };
            let mut weights: Vec<f64> =
                (0..self.len()).map(|index| integral(index) / self.len() as f64).collect();
            fourier.hartley(&mut weights, 0);
            return weights;
        }
        let mut weights = vec![0.0; self.len()];
        for Element { map, rule, nodes } in &self.elements {
            let [start, stop] = [from, to].map(|y| map.computational(y));
            let mut basis = vec![0.0; rule.len()];
            if stop > start {
                for (x, weight) in QuadratureRule::gauss(rule.len() + 8).over(start, stop) {
                    rule.basis(x, &mut basis);
                    let (y, slope) = map.physical(x);
                    let volume = weight * slope * self.direction.measure.area(y);
                    add_scaled(&mut weights[nodes.clone()], volume, &basis);
                }
            }
        }
        weights
    }

    /// The matrix of d/dy, element by element. It gives zero at infinity.
    pub fn derivative(&self) -> Matrix {
        let mut matrix = Matrix::zeros(self.len(), self.len());
        for Element { map, rule, nodes } in &self.elements {
            let mut block = rule.derivative();
            for (i, &x) in rule.nodes().iter().enumerate() {
                block.row_mut(i).unscale_mut(map.physical(x).1);
            }
            matrix.view_mut((nodes.start, nodes.start), block.shape()).copy_from(&block);
        }
        matrix
    }

    /// The matrix that takes the highest degrees out of a field, on each element that has a gap wider than `spacing`.
    pub fn smoothing(&self, spacing: f64) -> Matrix {
        let mut matrix = Matrix::identity(self.len(), self.len());
        for Element { rule, nodes, .. } in &self.elements {
            if !rule.is_periodic()
                && self.nodes[nodes.clone()].array_windows().any(|[below, above]| above - below > spacing)
            {
                let kept = |node: usize, degree: usize| {
                    // The lower half of the degrees stays whole, the third quarter fades, and the last goes.
                    let share = (3.0 - 4.0 * degree as f64 / rule.len() as f64).clamp(0.0, 1.0);
                    share * (degree as f64 * rule.nodes()[node].acos()).cos()
                };
                let synthesis = Matrix::from_fn(rule.len(), rule.len(), kept);
                let block = product(as_faer(&synthesis), as_faer(&rule.coefficients()));
                matrix.view_mut((nodes.start, nodes.start), block.shape()).copy_from(&block);
            }
        }
        matrix
    }

    /// The size of each element's Chebyshev coefficients: the largest over the columns of `fields`,
    /// whose rows are the nodes. On a periodic axis, bands of Fourier modes take their place.
    pub fn spectra(&self, fields: faer::MatRef<'_, f64>) -> Vec<Vec<f64>> {
        if let Some(fourier) = &self.fourier {
            let amplitudes = fourier.amplitudes(owned(fields).data.into());
            let bands = amplitudes.len().min(BANDS);
            let edge = |band: usize| band * amplitudes.len() / bands;
            let sum = |band: usize| amplitudes[edge(band)..edge(band + 1)].iter().sum();
            return vec![(0..bands).map(sum).collect()];
        }
        let spectrum = |element: &Element| {
            let values = fields.subrows(element.nodes.start, element.nodes.len());
            let by_degree = product(values.transpose(), as_faer(&element.rule.coefficients()).transpose());
            by_degree.as_slice().chunks(fields.ncols()).map(max_abs).collect()
        };
        self.elements.iter().map(spectrum).collect()
    }

    /// The largest among the last tenth of the coefficients of any element, which estimates the error of
    /// interpolation. At least two count, as an even or odd field lacks every other one.
    pub fn truncation_error(&self, fields: faer::MatRef<'_, f64>) -> f64 {
        if self.is_uniform() {
            return 0.0;
        }
        let last = |spectrum: &Vec<f64>| max_abs(&spectrum[spectrum.len() - (spectrum.len() / 10).max(2)..]);
        self.spectra(fields).iter().map(last).fold(0.0, f64::max)
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;
    use crate::base::algebra::{columns, dot};

    fn kinked(y: f64) -> f64 {
        (-(y - 1.0).abs()).exp()
    }

    fn with_joint() -> Axis {
        Axis::new([
            (CoordinateMap::Linear { from: 0.0, to: 1.0 }, 14),
            (CoordinateMap::HalfLine { from: 1.0, length: 4.0 }, 70),
        ])
    }

    fn on(axis: &Axis, f: impl Fn(f64) -> f64) -> Vec<f64> {
        axis.nodes().iter().map(|&y| f(y)).collect()
    }

    #[test]
    fn a_gaussian_integrates_over_the_whole_line() {
        let axis = Axis::new([(CoordinateMap::Line { centre: 0.0, length: 3.0 }, 70)]);
        assert!((dot(axis.weights(), &on(&axis, |y| (-y * y).exp())) - PI.sqrt()).abs() < 1e-12);
    }

    #[test]
    fn a_kink_at_a_joint_costs_no_accuracy() {
        let axis = with_joint();
        let values = on(&axis, kinked);
        assert!((dot(axis.weights(), &values) - (2.0 - (-1.0f64).exp())).abs() < 1e-10);
        let points = [0.0, 0.3, 1.0, 1.01, 7.0, f64::INFINITY];
        let interpolated = product(as_faer(&axis.interpolation(&points)), columns(&values, axis.len()));
        for (&y, value) in points.iter().zip(interpolated.iter()) {
            assert!((value - kinked(y)).abs() < 1e-10);
            assert!((value - axis.value_at(&values, y)).abs() < 1e-14);
        }
        assert_eq!(axis.value_at(&values, -0.1), 0.0);
        let part = dot(&axis.weights_between([-1.0, 2.0]), &values);
        assert!((part - 2.0 * (1.0 - (-1.0f64).exp())).abs() < 1e-10);
    }

    #[test]
    fn the_derivative_is_one_sided_at_a_joint() {
        let axis = with_joint();
        let values = on(&axis, kinked);
        let slopes = product(as_faer(&axis.derivative()), columns(&values, axis.len()));
        for (j, slope) in slopes.iter().enumerate() {
            assert!((slope - if j < 14 { values[j] } else { -values[j] }).abs() < 1e-7);
        }
    }

    #[test]
    fn coefficient_decay_tells_a_resolved_field_from_an_unresolved_one() {
        let error = |axis: &Axis| axis.truncation_error(columns(&on(axis, kinked), axis.len()));
        assert!(error(&with_joint()) < 1e-10);
        assert!(error(&Axis::new([(CoordinateMap::HalfLine { from: 0.0, length: 4.0 }, 84)])) > 1e-5);
    }

    #[test]
    fn a_uniform_axis_has_its_one_value_everywhere() {
        assert_eq!(Axis::uniform().interpolation(&[-7.0, 0.0, f64::INFINITY]).as_slice(), [1.0; 3]);
    }
}
