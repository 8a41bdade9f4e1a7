//! The disjoining pressure along a wall, and the balance of forces at a contact line.

use crate::base::search::minimise;
use crate::discrete::State;
use crate::equilibrium::Equilibrium;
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
            let pressures = state.wall_pressure(time);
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

impl Equilibrium {
    /// The angle at which the interface balances the tensions and the pull F of the potentials along the wall:
    /// γ_lv cos θ = γ_wv − γ_wl − F. Without such a pull it is Young's.
    pub(crate) fn held_angle(&self) -> Option<f64> {
        let tensions = self.state.problem.tensions?;
        let is_plain =
            self.state.problem.model.externals.iter().all(|external| external.has_only_even_walls());
        let pull = if is_plain { 0.0 } else { self.state.force_along_wall() };
        Some((tensions.angle().cos() - pull / tensions.liquid_vapour).clamp(-1.0, 1.0).acos())
    }

    /// The relative error of −∫ Π dy₁ = γ_lv sin θ at a contact line.
    pub(crate) fn force_balance_error(&self) -> Option<f64> {
        let lift = self.state.problem.tensions?.liquid_vapour * self.held_angle()?.sin().max(1e-3);
        Some((1.0 + self.disjoining()?.integral() / lift).abs())
    }

    pub(crate) fn disjoining(&self) -> Option<&DisjoiningPressure> {
        self.disjoining.get_or_init(|| DisjoiningPressure::of(&self.state, 0.0)).as_ref()
    }
}
