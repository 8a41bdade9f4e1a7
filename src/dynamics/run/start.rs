//! The frame at t = 0.

use std::sync::Arc;

use super::{noise, settling};
use crate::adapt::fitting::{self, FitTarget};
use crate::base::{Cancel, Error, Result};
use crate::discrete::{DiscreteProblem, Observer, State};
use crate::discretisations::{self, GridChoice, discretiser, grids_taking_over};
use crate::dynamics::{Frame, FrameErrors};
use crate::equilibrium::Equilibrium;
use crate::formula::Formula;
use crate::geometry::Grids;
use crate::scenario::{Amount, InitialCondition, Model, RunPlan, Scenario};
use crate::setups::drops::start_density;
use crate::setups::{completed, discretise};
use crate::solve::Workspace;

/// The first frame, and the equilibrium that it comes from, if any. A `given_start` state overrides the plan's start.
pub(crate) fn first_frame(
    workspace: &mut Workspace,
    scenario: &Scenario,
    plan: &RunPlan,
    given_start: Option<&State>,
    observer: &mut dyn Observer,
) -> Result<(Frame, Option<Equilibrium>)> {
    let model = scenario.model()?;
    let mut potential_errors = [0.0; 2];
    let (mut state, equilibrium) = match (given_start, &plan.start) {
        (Some(given_start), _) => (quench(workspace, given_start, &model, observer)?, None),
        (None, InitialCondition::Equilibrium) => {
            let equilibrium = workspace.solve(scenario, observer)?;
            (anchored(&equilibrium), Some(equilibrium))
        }
        (None, InitialCondition::Quench(before)) => {
            let equilibrium = workspace.solve(before, observer)?;
            (quench(workspace, &equilibrium.state, &model, observer)?, Some(equilibrium))
        }
        (None, InitialCondition::Typed(formulas)) => {
            let model = completed(&mut workspace.cache, &model, observer)?;
            let (state, errors_between_nodes) = typed_state(model, formulas, observer.cancel())?;
            potential_errors = errors_between_nodes;
            (state, None)
        }
    };

    if equilibrium.is_none() {
        discretisations::of(&state.problem).remove_undamped_waves(&state.problem, &mut state.density);
    }
    noise::add(&mut state, plan.noise, plan.seed);
    let excess = workspace.cache.operators(&state.problem, observer.cancel())?;
    if excess.potential(&state.density, state.problem.temperature()).is_none() {
        return Err(Error::input(
            "dynamics.start",
            "the hard cores of this start overlap; lower its density or the diameters",
        ));
    }
    let has_drops = equilibrium.is_none() && given_start.is_none() && !model.drops.is_empty();
    if has_drops && settling::is_needed(&state.problem, plan.model) {
        state.density = settling::settled(&state.problem, &state.density, 0.0, observer.cancel())?;
    }
    // The grid of a typed start is judged by the formulas themselves.
    let grid = if matches!((given_start, &plan.start), (None, InitialCondition::Typed(_))) {
        potential_errors
    } else {
        discretisations::of(&state.problem).errors_of_start(&state, &excess)
    };
    Ok((
        Frame { errors: FrameErrors { grid, ..FrameErrors::default() }, ..Frame::at_rest(state) },
        equilibrium,
    ))
}

/// The density of `old` under a new model.
fn quench(
    workspace: &mut Workspace,
    old: &State,
    model: &Model,
    observer: &mut dyn Observer,
) -> Result<State> {
    let before = &old.problem.model;
    if before.domain.kind != model.domain.kind || before.species() != model.species() {
        let message =
            "the state to start from has another domain or number of species; choose the start again";
        return Err(Error::input("dynamics.start", message));
    }
    let model = completed(&mut workspace.cache, model, observer)?;
    let (resolution, grids) = grids_taking_over(old, &model, observer.cancel())?;
    let problem = Arc::new(discretise(model, resolution, grids)?);
    let carry = |species: usize| {
        let density = discretisations::of(&problem).carried(old, &problem, species);
        scaled(&problem, species, density).ok_or_else(|| {
            let message = "the state to start from cannot be scaled to this number; give a bulk density, or choose another start";
            Error::input(format!("species.{species}.particles"), message)
        })
    };
    let density = (0..before.species()).map(carry).collect::<Result<Vec<_>>>()?.concat();
    let density =
        discretisations::of(&problem).displaced(&problem, &density, &old.problem).unwrap_or(density);
    Ok(State::new(problem, density))
}

/// The nodes that were frozen are not quite in equilibrium. A faint potential cancels what is left there,
/// so that it drives no flow.
fn anchored(equilibrium: &Equilibrium) -> State {
    let mut problem = DiscreteProblem::clone(&equilibrium.state.problem);
    if let Some(excess) = equilibrium.excess.potential(&equilibrium.state.density, problem.temperature()) {
        problem.holding_potential = vec![0.0; excess.len()];
        for &node in &problem.frozen {
            problem.holding_potential[node] = -equilibrium.field[node] - excess[node];
        }
    }
    State::new(Arc::new(problem), equilibrium.state.density.clone())
}

/// A typed start, on a grid that follows it if that is automatic, and how far the grid misses it in each direction.
fn typed_state(mut model: Model, formulas: &[Option<Formula>], cancel: &Cancel) -> Result<(State, [f64; 2])> {
    model.guesses = formulas.to_vec();
    let (resolution, default) = GridChoice::Default.lay_out(&model, 0.0, cancel)?;
    let fit_target = |species: usize| {
        let grid = &default.density[model.fluid.interactions.size_of(species)];
        formulas[species].as_ref().map(|formula| FitTarget::of_formula(formula, species, grid))
    };
    let targets: Vec<FitTarget<'_>> = (0..formulas.len()).filter_map(fit_target).collect();
    let grids = if model.has_automatic_grid() {
        discretiser(default.discretisation).fitted_to_typed(&model, &targets, &default, cancel)?
    } else {
        Grids::clone(&default)
    };
    let errors_between_nodes = fitting::errors_between_nodes(&model, &targets, &grids);
    drop(targets);
    let problem = Arc::new(discretise(model, resolution, Arc::new(grids))?);
    let density = (0..formulas.len()).map(|species| typed(&problem, species)).collect::<Result<Vec<_>>>()?;
    Ok((State::new(problem, density.concat()), errors_between_nodes))
}

/// Gives both nodes of each joint their mean, which keeps the mass, unless the potential jumps there too.
fn join(problem: &DiscreteProblem, species: usize, density: &mut [f64]) {
    let grid = problem.grid(species);
    let potential = problem.part(&problem.potential, species);
    let count = grid.along.len();
    let along = grid
        .along
        .joints()
        .flat_map(|i| (0..grid.across.len()).map(move |j| [i - 1 + j * count, i + j * count]));
    let across =
        grid.across.joints().flat_map(|j| (0..count).map(move |i| [i + (j - 1) * count, i + j * count]));
    let weights = problem.part(&problem.weights, species);
    for [below, above] in
        along.chain(across).filter(|[below, above]| (potential[*below] - potential[*above]).abs() < 1e-7)
    {
        let total = weights[below] + weights[above];
        let share = if total > 0.0 { weights[above] / total } else { 0.5 };
        density[below] += share * (density[above] - density[below]);
        density[above] = density[below];
    }
}

/// A typed density, with its drops, on the grid.
fn typed(problem: &DiscreteProblem, species: usize) -> Result<Vec<f64>> {
    let refuse = |message: &str| Error::input(format!("species.{species}.initial_density"), message);
    let mut density = start_density(problem, species)?.unwrap_or_default();
    // No particles can be where the potential is infinite, as in a pore that they do not fit into.
    let places = problem.grid(species).coordinates().zip(problem.part(&problem.potential, species));
    for (n, (point, potential)) in density.iter_mut().zip(places) {
        if potential.is_infinite() && point.iter().all(|y| y.is_finite()) {
            *n = 0.0;
        }
    }
    join(problem, species, &mut density);
    if !density.iter().all(|n| (0.0..1e9).contains(n)) {
        return Err(refuse(
            "this is negative, infinite or undefined somewhere; keep it finite and at or above zero",
        ));
    }
    scaled(problem, species, density).ok_or_else(|| {
        refuse("this cannot be scaled to a number of particles; let it be positive somewhere and vanish far away")
    })
}

/// `density`, scaled to the number of particles if that is given. Nothing if it holds none, or endlessly many.
fn scaled(problem: &DiscreteProblem, species: usize, density: Vec<f64>) -> Option<Vec<f64>> {
    let Amount::Particles(number) = problem.model.amounts[species] else { return Some(density) };
    if problem.model.counts_start[species] {
        return Some(density);
    }
    let total = problem.grid(species).total(&density)?;
    let scale = if number > 0.0 { number / total } else { 0.0 };
    (0.0..f64::MAX).contains(&scale).then(|| density.iter().map(|n| scale * n).collect())
}
