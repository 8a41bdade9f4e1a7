//! The frame at t = 0.

use std::sync::Arc;

use super::{Frame, FrameErrors};
use crate::base::algebra::max_abs;
use crate::base::{Cancel, Error, Result};
use crate::formula::Formula;
use crate::geometry::{Grids, Resolution};
use crate::scenario::{Amount, Model, Plan, Scenario, Start};
use crate::solve::accuracy::{Accuracy, Coefficients};
use crate::solve::grid_fitting::{Fitter, Pattern};
use crate::solve::resolution::{self, GridChoice};
use crate::solve::{Equilibrium, Observer, Setting, State, Workspace, warm_start};

impl Workspace {
    /// The first frame, and the equilibrium that it comes from, if any. A `held` state overrides the plan's start.
    pub fn first_frame(
        &mut self,
        scenario: &Scenario,
        plan: &Plan,
        held: Option<&State>,
        observer: &mut dyn Observer,
    ) -> Result<(Frame, Option<Equilibrium>)> {
        let model = scenario.model()?;
        let mut missed = [0.0; 2];
        let (state, equilibrium) = match (held, &plan.start) {
            (Some(held), _) => (self.quench(held, &model, observer)?, None),
            (None, Start::Equilibrium) => {
                let equilibrium = self.solve(scenario, observer)?;
                (anchored(&equilibrium), Some(equilibrium))
            }
            (None, Start::Quench(before)) => {
                let equilibrium = self.solve(before, observer)?;
                (self.quench(&equilibrium.state, &model, observer)?, Some(equilibrium))
            }
            (None, Start::Typed(formulas)) => {
                let model = self.with_wall_strength(&model, observer)?;
                let (state, misses) = typed_state(model, formulas, observer.cancel())?;
                missed = misses;
                (state, None)
            }
        };
        let excess = self.operators(&state.setting, observer.cancel())?;
        if excess.potential(&state.density, state.setting.temperature()).is_none() {
            return Err(Error::input(
                "dynamics.start",
                "the hard cores of this start overlap; lower its density or the diameters",
            ));
        }
        // The grid of a typed start is judged by the formulas themselves.
        let grid = if matches!((held, &plan.start), (None, Start::Typed(_))) {
            missed
        } else {
            Coefficients::of(&state, Some(&excess)).errors()
        };
        Ok((
            Frame { errors: FrameErrors { grid, ..FrameErrors::default() }, ..Frame::at_rest(state) },
            equilibrium,
        ))
    }

    /// The density of `old` under a new model. Its interface keeps its tilt, so the grid does too.
    fn quench(&mut self, old: &State, model: &Model, observer: &mut dyn Observer) -> Result<State> {
        let before = &old.setting.model;
        if before.domain.kind != model.domain.kind || before.species() != model.species() {
            let problem =
                "the state to start from has another domain or number of species; choose the start again";
            return Err(Error::input("dynamics.start", problem));
        }
        let model = self.with_wall_strength(model, observer)?;
        let Resolution { shear, centre, .. } = old.setting.resolution;
        let choice = GridChoice::Resolution(Resolution { centre, ..resolution::choose(&model, shear) });
        let (resolution, mut grids) = choice.lay_out(&model, shear, observer.cancel())?;
        if model.has_automatic_grid() {
            let pattern = |species: usize| {
                Pattern::of_nodes(old, species, &grids.density[model.fluid.interactions.size_of(species)])
            };
            let (patterns, accuracy): (Vec<Pattern<'_>>, Accuracy) =
                ((0..model.species()).map(pattern).collect(), Accuracy::of(&model));
            // The old density has errors of its own, which are not worth following.
            let noise = 3.0 * max_abs(&Coefficients::of(old, None).errors());
            let fitter = Fitter {
                model: &model,
                patterns: &patterns,
                tolerance: accuracy.target.max(noise),
                cancel: observer.cancel(),
            };
            let fitted = fitter.fitted_if_needed(&grids, accuracy.threshold.max(noise))?;
            drop(patterns);
            grids = Arc::new(fitted);
        }
        let setting = Arc::new(Setting::on(model, resolution, grids)?);
        let carry = |species: usize| {
            let density =
                warm_start::carry(old.of(species), old.setting.grid(species), setting.grid(species));
            scaled(&setting, species, density).ok_or_else(|| {
                let problem = "the state to start from cannot be scaled to this number; give a bulk_density, or choose another start";
                Error::input(format!("species.{species}.particles"), problem)
            })
        };
        let density = (0..before.species()).map(carry).collect::<Result<Vec<_>>>()?.concat();
        Ok(State::new(setting, density))
    }
}

/// The nodes that were frozen are not quite in equilibrium. A faint potential cancels what is left there,
/// so that it drives no flow.
fn anchored(equilibrium: &Equilibrium) -> State {
    let mut setting = Setting::clone(&equilibrium.state.setting);
    if let Some(excess) = equilibrium.excess.potential(&equilibrium.state.density, setting.temperature()) {
        setting.anchor = vec![0.0; excess.len()];
        setting
            .frozen
            .iter()
            .for_each(|&node| setting.anchor[node] = -equilibrium.field[node] - excess[node]);
    }
    State::new(Arc::new(setting), equilibrium.state.density.clone())
}

/// A typed start, on a grid that follows it if that is automatic, and how far the grid misses it in each direction.
fn typed_state(model: Model, formulas: &[Formula], cancel: &Cancel) -> Result<(State, [f64; 2])> {
    let ((resolution, default), accuracy) =
        (GridChoice::Default.lay_out(&model, 0.0, cancel)?, Accuracy::of(&model));
    let pattern = |species: usize| {
        Pattern::of_formula(
            &formulas[species],
            species,
            &default.density[model.fluid.interactions.size_of(species)],
        )
    };
    let patterns: Vec<Pattern<'_>> = (0..formulas.len()).map(pattern).collect();
    let fitter = Fitter { model: &model, patterns: &patterns, tolerance: accuracy.target, cancel };
    let grids = if model.has_automatic_grid() {
        fitter.fitted_if_needed(&default, accuracy.threshold)?
    } else {
        Grids::clone(&default)
    };
    let misses = fitter.misses(&grids);
    let setting = Arc::new(Setting::on(model, resolution, Arc::new(grids))?);
    let density = (0..formulas.len())
        .map(|species| typed(&setting, species, &formulas[species]))
        .collect::<Result<Vec<_>>>()?;
    Ok((State::new(setting, density.concat()), misses))
}

/// Gives both nodes of each joint their mean, which keeps the mass, unless the potential jumps there too.
fn join(setting: &Setting, species: usize, density: &mut [f64]) {
    let (grid, potential) = (setting.grid(species), setting.part(&setting.potential, species));
    let count = grid.along.len();
    let along = grid
        .along
        .joints()
        .flat_map(|i| (0..grid.across.len()).map(move |j| [i - 1 + j * count, i + j * count]));
    let across =
        grid.across.joints().flat_map(|j| (0..count).map(move |i| [i + (j - 1) * count, i + j * count]));
    let weights = setting.part(&setting.weights, species);
    for [below, above] in
        along.chain(across).filter(|[below, above]| (potential[*below] - potential[*above]).abs() < 1e-7)
    {
        let total = weights[below] + weights[above];
        let share = if total > 0.0 { weights[above] / total } else { 0.5 };
        density[below] += share * (density[above] - density[below]);
        density[above] = density[below];
    }
}

/// A typed density on the grid.
fn typed(setting: &Setting, species: usize, formula: &Formula) -> Result<Vec<f64>> {
    let refuse = |problem: &str| Error::input(format!("species.{species}.initial_density"), problem);
    let mut density = setting.grid(species).at_nodes(|mesh| formula.values(mesh, 0.0));
    // No particles can be where the potential is infinite, as in a pore that they do not fit into.
    let places = setting.grid(species).coordinates().zip(setting.part(&setting.potential, species));
    for (n, (point, potential)) in density.iter_mut().zip(places) {
        if potential.is_infinite() && point.iter().all(|y| y.is_finite()) {
            *n = 0.0;
        }
    }
    join(setting, species, &mut density);
    if !density.iter().all(|n| (0.0..1e9).contains(n)) {
        return Err(refuse(
            "this is negative, infinite or undefined somewhere; keep it finite and at or above zero",
        ));
    }
    scaled(setting, species, density).ok_or_else(|| {
        refuse("this cannot be scaled to a number of particles; let it be positive somewhere and vanish far away")
    })
}

/// `density`, scaled to the number of particles if that is fixed. Nothing if it holds none, or endlessly many.
fn scaled(setting: &Setting, species: usize, density: Vec<f64>) -> Option<Vec<f64>> {
    let Amount::Particles(number) = setting.model.amounts[species] else { return Some(density) };
    let total = setting.grid(species).total(&density)?;
    let scale = if number > 0.0 { number / total } else { 0.0 };
    (0.0..f64::MAX).contains(&scale).then(|| density.iter().map(|n| scale * n).collect())
}
