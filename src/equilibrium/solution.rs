//! A converged state, and what is measured on it.

use std::sync::{Arc, OnceLock};
use std::time::Duration;

use super::adsorption;
#[cfg(feature = "cli")]
use super::euler_lagrange::EulerLagrange;
use super::euler_lagrange::Iterate;
use crate::adapt::accuracy::GridErrors;
use crate::base::algebra::{dot, max_abs};
use crate::discrete::{DiscreteProblem, ExcessFunctional, State};
use crate::discretisations;
use crate::integrals::{
    DisjoiningPressure, SolidForces, force_along_wall, grand_potential, solid_forces, tail_corrections,
};
use crate::scenario::Amount;

/// A converged solution. Only [`solve`](crate::solve()) makes one.
#[derive(Clone)]
pub struct Equilibrium {
    pub(crate) state: State,
    /// The effective field w = T ln n + V − μ.
    pub(crate) field: Vec<f64>,
    pub(crate) chemical_potentials: Vec<f64>,
    pub(crate) residual: f64,
    pub(crate) iterations: usize,
    pub(crate) elapsed: Duration,
    /// The estimated error, if the grid was refined to a tolerance.
    pub(crate) error_estimate: Option<f64>,
    /// Whether it is a local minimum, once that has been tested.
    pub(crate) stable: Option<bool>,
    /// A state of lower free energy, if this one was found to be metastable.
    pub(crate) lower_state: Option<Arc<LowerState>>,
    pub(crate) errors: OnceLock<GridErrors>,
    pub(crate) disjoining: OnceLock<Option<DisjoiningPressure>>,
    pub(crate) solid_forces: OnceLock<Option<SolidForces>>,
    pub(crate) excess: Arc<ExcessFunctional>,
}

/// A state of the same problem with a lower free energy.
#[derive(Debug, Clone)]
pub(crate) struct LowerState {
    /// The state, near enough to its minimum to start from. Nothing if it is that of the far ends of a channel.
    pub state: Option<State>,
    /// The amount by which its free energy is lower, per area of wall.
    pub gain: f64,
    /// The density of each species in the middle of the pore.
    pub middle: Vec<f64>,
}

impl std::fmt::Debug for Equilibrium {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut fields = out.debug_struct("Equilibrium");
        fields.field("residual", &self.residual).field("iterations", &self.iterations).finish_non_exhaustive()
    }
}

impl Equilibrium {
    /// Evaluates δΩ/δn once more, as an iteration does, and returns its size.
    #[cfg(feature = "cli")]
    pub(crate) fn reevaluate(&self) -> Option<f64> {
        EulerLagrange { problem: &self.state.problem, excess: &self.excess }
            .evaluate(self.field.clone())
            .map(|again| again.error)
    }

    pub(crate) fn new(
        problem: &Arc<DiscreteProblem>,
        found: Iterate,
        iterations: usize,
        excess: Arc<ExcessFunctional>,
    ) -> Self {
        let Iterate { field, chemical_potentials, error: residual, .. } = found;
        let (state, elapsed) = (State::of_field(problem, &field), Duration::ZERO);
        Self {
            state,
            field,
            chemical_potentials,
            residual,
            iterations,
            elapsed,
            error_estimate: None,
            stable: None,
            lower_state: None,
            errors: OnceLock::new(),
            disjoining: OnceLock::new(),
            solid_forces: OnceLock::new(),
            excess,
        }
    }

    pub(crate) fn errors(&self) -> GridErrors {
        *self
            .errors
            .get_or_init(|| discretisations::of(&self.state.problem).errors(&self.state, &self.excess))
    }

    /// The error of the density in each direction, relative to its peak.
    pub(crate) fn grid_errors(&self) -> [f64; 2] {
        self.errors().largest()
    }

    /// The larger of the errors in the two directions.
    pub(crate) fn grid_error(&self) -> f64 {
        max_abs(&self.grid_errors())
    }

    /// See [`grand_potential`].
    pub(crate) fn energy(&self) -> f64 {
        grand_potential(&self.state, &self.excess, 0.0)
    }

    /// Γ of each species, where it has one and the integral converges.
    pub(crate) fn adsorptions(&self) -> Vec<Option<f64>> {
        adsorption::adsorptions(&self.state, &self.field, &self.excess)
    }

    /// Ω + pV of a one-dimensional solution, per area of its walls if it has any. V is counted from where particles of unit diameter
    /// stop.
    pub(crate) fn excess_grand_potential(&self) -> f64 {
        let model = &self.state.problem.model;
        let total = self.energy();
        let of_bulk = if model.domain.kind.is_bounded() {
            model.fluid.pressure(&model.bulk_densities()) * model.domain.pore_volume()
        } else {
            0.0
        };
        (total + of_bulk) / model.domain.wall_area()
    }

    /// The surface tension, with the far tail of the potential. Nothing if there is no tension, or if its integral
    /// diverges.
    pub(crate) fn surface_tension(&self) -> Option<f64> {
        let tails = self.state.problem.model.has_tension().then(|| tail_corrections(&self.state))??;
        Some(
            self.excess_grand_potential()
                + dot(&self.state.far_densities(), &tails) / self.state.problem.model.domain.wall_area(),
        )
    }

    /// F + ∫ n V, with T n (ln n − 1) as the ideal part. Nothing unless the domain is bounded.
    pub(crate) fn free_energy(&self) -> Option<f64> {
        let problem = &self.state.problem;
        let model = &self.state.problem.model;
        let of_reservoir = |species: usize| match model.amounts[species] {
            Amount::Bulk(1e-300..) => {
                problem.reservoir[species] * problem.grid(species).integrate(self.state.density_of(species))
            }
            _ => 0.0,
        };
        model
            .domain
            .kind
            .is_bounded()
            .then(|| self.energy() + (0..model.species()).map(of_reservoir).sum::<f64>())
    }

    /// The angle at which the interface balances the tensions and the pull F of the potentials along the wall:
    /// γ_lv cos θ = γ_wv − γ_wl − F. Without such a pull it is Young's.
    pub(crate) fn held_angle(&self) -> Option<f64> {
        let tensions = self.state.problem.tensions?;
        let is_plain =
            self.state.problem.model.externals.iter().all(|external| external.has_only_even_walls());
        let pull = if is_plain { 0.0 } else { force_along_wall(&self.state) };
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

    pub(crate) fn solid_forces(&self) -> Option<&SolidForces> {
        self.solid_forces.get_or_init(|| solid_forces(&self.state, 0.0)).as_ref()
    }
}
