//! What each [`Discretisation`] does. Solvers ask its [`Discretiser`] to act, and do not ask which it is.

mod choice;
pub(crate) mod nested;
mod spectral;

pub(crate) use choice::{GridChoice, default_resolution, grids_taking_over, resolution_for_curve};

use std::borrow::Cow;

use crate::adapt::accuracy::GridErrors;
use crate::adapt::fitting::FitTarget;
use crate::adapt::tuning::Accuracy;
use crate::base::{Cancel, Result};
use crate::discrete::{DiscreteProblem, ExcessFunctional, State};
use crate::geometry::{Discretisation, Domain, Grid, Grids, Resolution};
use crate::scenario::Model;

pub(crate) fn discretiser(discretisation: Discretisation) -> &'static dyn Discretiser {
    match discretisation {
        Discretisation::Elements | Discretisation::Interface | Discretisation::Cell => &spectral::Spectral,
        Discretisation::Nested => &nested::Nested,
    }
}

pub(crate) fn of(problem: &DiscreteProblem) -> &'static dyn Discretiser {
    discretiser(problem.grids.discretisation)
}

/// An equilibrium whose grids are to be refined.
pub(crate) struct Refinement<'a> {
    pub state: &'a State,
    pub excess: &'a ExcessFunctional,
    pub errors: GridErrors,
    pub accuracy: Accuracy,
    /// The factor on the points wherever the accuracy is met already.
    pub elsewhere: f64,
}

/// The behaviour of a discretisation. The defaults suit one grid that has no solids and is not fitted.
pub(crate) trait Discretiser {
    /// The default for whatever `model` leaves open, with grid lines at the angle whose cotangent is `shear`.
    fn resolution(&self, model: &Model, shear: f64) -> Resolution;

    /// The resolution for a curve of solutions, which is refined on the way only for a film.
    fn resolution_for_curve(&self, model: &Model) -> Resolution {
        self.resolution(model, 0.0)
    }

    /// The grids of this `resolution`, with what the potentials of `model` need.
    fn lay_out(&self, model: &Model, resolution: &Resolution, cancel: &Cancel) -> Result<Grids>;

    /// Automatic `grids`, made to follow the typed densities `targets`.
    fn fitted_to_typed(
        &self,
        _model: &Model,
        _targets: &[FitTarget<'_>],
        grids: &Grids,
        _cancel: &Cancel,
    ) -> Result<Grids> {
        Ok(grids.clone())
    }

    /// Automatic `grids`, made to follow the density of an `old` state.
    fn fitted_to_state(
        &self,
        _model: &Model,
        _old: &State,
        grids: &Grids,
        _cancel: &Cancel,
    ) -> Result<Grids> {
        Ok(grids.clone())
    }

    /// How far the grids of an equilibrium err.
    fn errors(&self, state: &State, excess: &ExcessFunctional) -> GridErrors;

    /// How far the grids err in each direction at the start of a run.
    fn errors_of_start(&self, state: &State, excess: &ExcessFunctional) -> [f64; 2];

    /// The next grids, and whether they are finer everywhere. Nothing if there is no room for any.
    fn finer_grids(&self, request: &Refinement<'_>, cancel: &Cancel) -> Result<Option<(Grids, bool)>>;

    /// Whether the functional costs so much that solvers do without its Hessians, and without their slowest fallbacks.
    fn has_costly_evaluations(&self) -> bool {
        false
    }

    /// A density, and the quadrature weights, at the nodes of the effective field.
    fn on_field_grid<'a>(&self, problem: &'a DiscreteProblem, density: &'a [f64]) -> [Cow<'a, [f64]>; 2] {
        [density.into(), problem.weights.as_slice().into()]
    }

    /// The effective field of a species on its own grid, given as a `field` at the nodes of the density.
    fn coarsened(&self, _problem: &DiscreteProblem, _species: usize, field: Vec<f64>) -> Vec<f64> {
        field
    }

    /// The share of a painted density that stands where the potential is `height` k_BT.
    fn admitted(&self, domain: &Domain, height: f64) -> f64;

    /// The density of a species of `old` on the grid of `problem`, whose domain may have another size.
    fn carried(&self, old: &State, problem: &DiscreteProblem, species: usize) -> Vec<f64>;

    /// The density of `state` and its `flux` on the grid of `onto`. Nothing if plain interpolation serves.
    fn carried_flow(&self, _state: &State, _flux: &[f64], _onto: &DiscreteProblem) -> Option<[Vec<f64>; 2]> {
        None
    }

    /// Whether a run can stay on the grids of `old` when an edit gives it the solids of `model`.
    fn resolves_solids(&self, _old: &DiscreteProblem, _model: &Model) -> bool {
        false
    }

    /// Grids for an edited `model` on which the density keeps the nodes of the `old` ones, if there are any.
    fn grids_with_same_nodes(&self, _old: &Grids, _model: &Model) -> Option<Grids> {
        None
    }

    /// `density`, moved from among the solids of `old` out of those of `problem`. Nothing if there can be no solids.
    fn displaced(
        &self,
        _problem: &DiscreteProblem,
        _density: &[f64],
        _old: &DiscreteProblem,
    ) -> Option<Vec<f64>> {
        None
    }

    /// Takes out of `density` the waves that would never die away in a run.
    fn remove_undamped_waves(&self, _problem: &DiscreteProblem, _density: &mut [f64]) {}

    /// Lifts the traces below zero that a step or an interpolation leaves next to a solid.
    fn fill_dips(&self, _problem: &DiscreteProblem, _density: &mut [f64]) {}

    /// ∂/∂y₁ and ∂/∂y₂ of a `field` of a run.
    fn gradient(&self, grid: &Grid, field: &[f64]) -> [Vec<f64>; 2];
}
