//! Brings a guess onto the curve of solutions, by Newton's method.

use std::sync::Arc;

use super::Scale;
use crate::adapt::tuning::{Accuracy, RESOLVED};
use crate::base::algebra::{add_scaled, dot, max_abs, norm};
use crate::base::platform::Instant;
use crate::base::{Cancel, Error, Result};
use crate::discrete::carry::carry_field;
use crate::discrete::{DiscreteProblem, SilentObserver, State};
use crate::discretisations::{GridChoice, grids_taking_over, resolution_for_curve};
use crate::equilibrium::euler_lagrange::{EulerLagrange, Iterate};
use crate::equilibrium::film::Film;
use crate::equilibrium::iterate::gmres;
use crate::equilibrium::{Cache, Equilibrium};
use crate::geometry::Resolution;
use crate::scenario::{Model, Scenario, SweepRange};
use crate::setups;
use crate::solve::refine;

const MOST_STEPS: usize = 9;
const MOST_PRODUCTS: usize = 150;
/// A first solution that needs more iterations than this is growing an endless film.
const MOST_ITERATIONS: usize = 1500;
/// A change of ln n by this much, everywhere, is as long a way as the whole range of the value.
const LOGARITHMS: f64 = 3.0;
/// A residual may rise to this many k_BT on the way to a solution. It does where a step moves a soft part, such as the edge of a film.
const PASSING_RESIDUAL: f64 = 0.02;
/// The most times that one step refines the grid under a film.
const MOST_REFINEMENTS: usize = 6;

pub(super) struct Corrector<'a> {
    pub cache: &'a mut Cache,
    pub scenario: &'a Scenario,
    /// The range, in the coordinate of `scale`.
    pub range: &'a SweepRange,
    pub scale: Scale,
    pub cancel: &'a Cancel,
}

/// A solution and its value.
#[derive(Clone, Copy)]
pub(super) struct SolutionAt<'a>(pub f64, pub &'a Equilibrium);

/// The grids on which a step is taken.
enum StepGrids {
    /// Those that a single solve would begin with.
    Default(Resolution),
    /// Those of a state with a film. Its edge would catch on the sparse nodes of a default grid, and each node would seem a spinodal.
    OfFilm(State),
}

/// The factor that turns a change of the field into a length.
fn scale(problem: &DiscreteProblem) -> f64 {
    1.0 / (LOGARITHMS * problem.temperature() * (problem.guess.len() as f64).sqrt())
}

/// The way from one field to another, on the grids of `on`.
fn field_difference(from: &Equilibrium, to: &Equilibrium, on: &DiscreteProblem) -> Vec<f64> {
    let mut field_difference = carry_field(&to.field, &to.state.problem, on);
    add_scaled(&mut field_difference, -1.0, &carry_field(&from.field, &from.state.problem, on));
    field_difference.iter().map(|part| part * scale(on)).collect()
}

pub(super) fn distance(from: &Equilibrium, to: &Equilibrium) -> f64 {
    norm(&field_difference(from, to, &to.state.problem))
}

impl Corrector<'_> {
    fn span(&self) -> f64 {
        (self.range.to - self.range.from).abs()
    }

    /// The way from one solution to another, with the value last.
    pub fn chord(&self, from: SolutionAt<'_>, to: SolutionAt<'_>, on: &DiscreteProblem) -> Vec<f64> {
        let mut chord = field_difference(from.1, to.1, on);
        chord.push((to.0 - from.0) / self.span());
        chord
    }

    pub fn length(&self, from: SolutionAt<'_>, to: SolutionAt<'_>) -> f64 {
        norm(&self.chord(from, to, &to.1.state.problem))
    }

    /// Curves are followed without a tolerance.
    fn model(&self, value: f64) -> Result<Model> {
        let mut model = self.scenario.at(&self.range.key, self.scale.value(value))?.model()?;
        model.grid.tolerance = None;
        Ok(model)
    }

    /// The film that a single wall could bear at this `value`.
    pub fn film(&self, value: f64) -> Option<Film> {
        Film::of(&self.model(value).ok()?)
    }

    fn problem(&mut self, value: f64, grids: &StepGrids) -> Result<Arc<DiscreteProblem>> {
        let mut model = self.model(value)?;
        let shape = |model: &Model| (model.domain, model.fluid.interactions.particles());
        let choice = match grids {
            StepGrids::Default(resolution) => GridChoice::Resolution(*resolution),
            StepGrids::OfFilm(State { problem, .. }) if shape(&problem.model) == shape(&model) => {
                GridChoice::Refined(problem.resolution, problem.grids.clone())
            }
            StepGrids::OfFilm(state) => {
                let (resolution, grids) = grids_taking_over(state, &model, self.cancel)?;
                GridChoice::Refined(resolution, grids)
            }
        };
        model.solver.keep_unstable = true;
        let problem = setups::problem(self.cache, &model, &choice, &mut SilentObserver(self.cancel.clone()))?;
        self.cache.operators(&problem, self.cancel)?;
        Ok(Arc::new(problem))
    }

    /// The minimum that a cold start leads to.
    pub fn cold(&mut self, value: f64) -> Result<Equilibrium> {
        let started = Instant::now();
        let mut silent = SilentObserver(self.cancel.clone());
        let mut model = self.model(value)?;
        if model.domain.kind.walls() < 2 && !model.domain.kind.is_pore() {
            model.solver.max_iterations.get_or_insert(MOST_ITERATIONS);
        }
        let choice = if model.solids().is_some() {
            GridChoice::Resolution(resolution_for_curve(&model))
        } else {
            GridChoice::Default
        };
        let problem = setups::problem(self.cache, &model, &choice, &mut silent)?;
        self.cache.forget_solutions();
        let found = setups::solution(self.cache, problem, &mut silent)?;
        Ok(Equilibrium { elapsed: started.elapsed(), ..self.with_film_resolved(found)? })
    }

    /// A minimum from which a curve is to start, on a grid that resolves its film if it has one.
    pub fn with_film_resolved(&mut self, seed: Equilibrium) -> Result<Equilibrium> {
        if Film::thickness_of(&seed.state).is_none() {
            return Ok(seed);
        }
        let model = seed.state.problem.model.clone();
        refine::refined(self.cache, &model, seed, &mut SilentObserver(self.cancel.clone()))
    }

    /// Starts from `share` of the way from one solution to another, which may lie beyond it.
    ///
    /// With a `value`, that is held. Without, the value is free, and the guess moves only across the line.
    /// Nothing if the iteration does not settle quickly, or leaves the values that are possible.
    pub fn correct(
        &mut self,
        [from, to]: [SolutionAt<'_>; 2],
        share: f64,
        value: Option<f64>,
    ) -> Result<Option<(f64, Equilibrium)>> {
        match self.resolved([from, to], share, value) {
            Err(Error::Input { .. }) => Ok(None),
            other => other,
        }
    }

    /// The same, on grids that are refined until they resolve a film.
    fn resolved(
        &mut self,
        line @ [from, to]: [SolutionAt<'_>; 2],
        share: f64,
        held: Option<f64>,
    ) -> Result<Option<(f64, Equilibrium)>> {
        let value = held.unwrap_or(from.0 + share * (to.0 - from.0));
        let model = self.model(value)?;
        let has_film = |state: &State| model.has_automatic_grid() && Film::thickness_of(state).is_some();
        let with_film = line.into_iter().map(|end| &end.1.state).filter(|state| has_film(state));
        let grids = match with_film.max_by_key(|state| state.problem.nodes()) {
            Some(state) => StepGrids::OfFilm(state.clone()),
            None => StepGrids::Default(resolution_for_curve(&model)),
        };
        let problem = self.problem(value, &grids)?;
        let mut field = carry_field(&from.1.field, &from.1.state.problem, &problem);
        add_scaled(&mut field, share / scale(&problem), &field_difference(from.1, to.1, &problem));
        let held = held.is_some();
        let mut found = self.newton(line, &grids, (value, problem, field), held)?;
        if !found.as_ref().is_some_and(|(_, found)| has_film(&found.state)) {
            return Ok(found);
        }
        let accuracy = Accuracy::of(&model);
        for _ in 0..MOST_REFINEMENTS {
            let Some((value, coarse)) =
                found.as_ref().filter(|(_, found)| found.grid_error() > accuracy.threshold)
            else {
                break;
            };
            let Some((finer, _)) = refine::finer_grids(coarse, accuracy, 1.0, self.cancel)? else { break };
            let own = &coarse.state.problem;
            let problem = Arc::new(setups::discretise(own.model.clone(), own.resolution, Arc::new(finer))?);
            self.cache.operators(&problem, self.cancel)?;
            let field = carry_field(&coarse.field, own, &problem);
            let grids = StepGrids::OfFilm(State::of_field(&problem, &field));
            let Some(refined) = self.newton(line, &grids, (*value, problem, field), held)? else { break };
            found = Some(refined);
        }
        Ok(found.filter(|(_, found)| found.grid_error() < RESOLVED))
    }

    /// Iterates from a value, its problem and a field. Unless the value is `held`, each step lies across the line.
    fn newton(
        &mut self,
        [from, to]: [SolutionAt<'_>; 2],
        grids: &StepGrids,
        (mut value, mut problem, mut field): (f64, Arc<DiscreteProblem>, Vec<f64>),
        held: bool,
    ) -> Result<Option<(f64, Equilibrium)>> {
        let (started, cancel) = (Instant::now(), self.cancel);
        let tolerance = problem.model.solver.tolerance;
        let mut allowed = f64::INFINITY;
        let mut slope = Vec::<f64>::new();
        for iterations in 0..=MOST_STEPS {
            problem.pin(&mut field);
            let excess = problem.excess(cancel)?;
            let equation = EulerLagrange { problem: &problem, excess: &excess };
            let Some(current) = equation.evaluate(field.clone()).filter(|current| current.error < allowed)
            else {
                break;
            };
            if current.error <= tolerance {
                return Ok(Some((
                    value,
                    Equilibrium {
                        elapsed: started.elapsed(),
                        ..Equilibrium::new(&problem, current, iterations, excess.clone())
                    },
                )));
            }
            let jacobian = equation.jacobian(&current);
            let length = field.len();
            let mut right: Vec<f64> = current.residual.iter().map(|part| -part).collect();
            let accuracy = current.error.clamp(1e-5, 0.01).max(0.2 * tolerance / current.error);
            let step = if held {
                gmres::solve(
                    |change: &[f64]| cancel.check().map(|()| jacobian(change)),
                    &right,
                    accuracy,
                    MOST_PRODUCTS,
                )?
            } else {
                if iterations < 2 || slope.len() != length {
                    slope = self.slope(&equation, &current, value, grids)?;
                }
                // The last unknown is the change of the value, in the units of the field.
                let chord = self.chord(from, to, &problem);
                let size = norm(&chord);
                right.push(0.0);
                let product = |change: &[f64]| {
                    let mut product = jacobian(&change[..length]);
                    add_scaled(&mut product, change[length] * scale(&problem) * self.span(), &slope);
                    product.push(dot(&chord, change) / size);
                    cancel.check().map(|()| product)
                };
                gmres::solve(product, &right, accuracy, MOST_PRODUCTS)?
            };
            if max_abs(&step.solution[..length]) > 3.0 * problem.temperature() {
                break;
            }
            add_scaled(&mut field, 1.0, &step.solution);
            allowed = (2.0 * current.error).max(PASSING_RESIDUAL * problem.temperature());
            drop(jacobian);
            if let Some(change) = step.solution.get(length) {
                value += change * scale(&problem) * self.span();
                let moved = self.problem(value, grids)?;
                field = carry_field(&field, &problem, &moved);
                problem = moved;
            }
        }
        Ok(None)
    }

    /// The derivative of the residual by the value. Any key may be varied, so it is a finite difference.
    fn slope(
        &mut self,
        equation: &EulerLagrange<'_>,
        Iterate { field, residual, .. }: &Iterate,
        value: f64,
        grids: &StepGrids,
    ) -> Result<Vec<f64>> {
        let here = equation.problem;
        let step = match self.scale {
            Scale::Linear => 1e-5 * self.span().min(value.abs().max(1e-3 * self.span())),
            Scale::Logarithmic => 1e-5,
        };
        let (step, there) = match self.problem(value + step, grids) {
            Err(Error::Input { .. }) => (-step, self.problem(value - step, grids)?),
            other => (step, other?),
        };
        let mut field = carry_field(field, here, &there);
        there.pin(&mut field);
        let moved = EulerLagrange { problem: &there, excess: &*there.excess(self.cancel)? }.evaluate(field);
        let moved = moved.map_or(residual.to_vec(), |moved| carry_field(&moved.residual, &there, here));
        Ok(moved.iter().zip(residual).map(|(moved, here)| (moved - here) / step).collect())
    }
}
