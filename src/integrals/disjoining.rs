//! The disjoining pressure along a wall.

use super::wall_pressure;
use crate::base::search::minimise;
use crate::discrete::State;
use crate::spectral::Axis;

/// The iteration leaves less noise than this in Π, which would meet the huge weights of the far nodes.
const NOISE: f64 = 3e-9;

/// Π(y₁): the pressure on the lower wall, less that of the bulk. In a closed channel the vapour stands for the bulk:
/// Π is zero where there is least fluid above the wall.
#[derive(Debug, Clone)]
pub(crate) struct DisjoiningPressure {
    axis: Axis,
    values: Vec<f64>,
}

/// The node along the wall above which there are fewest particles.
fn emptiest_column(state: &State) -> usize {
    let count = state.problem.grid(0).along.len();
    let mut columns = vec![0.0; count];
    for (node, (n, weight)) in state.density.iter().zip(&state.problem.weights).enumerate() {
        columns[node % count] += n * weight;
    }
    (0..count).min_by(|a, b| columns[*a].total_cmp(&columns[*b])).unwrap_or(0)
}

impl DisjoiningPressure {
    /// Π of a density, if its domain varies along a single wall, or along a periodic one.
    pub fn of(state: &State, time: f64) -> Option<Self> {
        let kind = state.problem.model.domain.kind;
        ((kind.walls() == 1 && !kind.is_one_dimensional()) || kind.has_period()).then(|| {
            let pressures = wall_pressure(state, time);
            let bulk =
                if kind.walls() == 1 { state.far_pressure() } else { pressures[emptiest_column(state)] };
            let values = pressures.iter().map(|pressure| pressure - bulk).collect();
            Self { axis: state.problem.grid(0).along.clone(), values }
        })
    }

    /// The axis along the wall, and the value at each of its nodes.
    pub fn at_nodes(&self) -> (&Axis, &[f64]) {
        (&self.axis, &self.values)
    }

    pub fn at(&self, y1: f64) -> f64 {
        self.axis.value_at(&self.values, y1)
    }

    /// The curve that lies `share` of the way to `next`.
    pub fn towards(&self, next: &Self, share: f64) -> Self {
        let blend = |(y1, value): (&f64, &f64)| share * value + (1.0 - share) * self.at(*y1);
        Self {
            axis: next.axis.clone(),
            values: next.axis.nodes().iter().zip(&next.values).map(blend).collect(),
        }
    }

    /// The least value of the interpolated curve.
    pub fn minimum(&self) -> f64 {
        let inner = 2..self.values.len() - 2;
        let lowest = inner.min_by(|a, b| self.values[*a].total_cmp(&self.values[*b])).unwrap_or(2);
        // A joint has two nodes, so look two nodes to either side.
        let [from, to] = [(lowest - 2).max(1), (lowest + 2).min(self.values.len() - 2)]
            .map(|node| self.axis.nodes()[node]);
        self.at(minimise(|y1| self.at(y1), from, to)).min(self.values[lowest])
    }

    /// The larger of |Π| at the two far ends, where it should vanish.
    pub fn far_error(&self) -> f64 {
        self.values[0].abs().max(self.values[self.values.len() - 1].abs())
    }

    /// ∫ Π dy₁ over the nodes where |Π| exceeds twice its far error, as the paper takes it, and also the noise.
    pub fn integral(&self) -> f64 {
        let floor = (2.0 * self.far_error()).max(NOISE);
        self.values
            .iter()
            .zip(self.axis.weights())
            .filter(|(value, _)| value.abs() > floor)
            .map(|(v, w)| v * w)
            .sum()
    }
}
