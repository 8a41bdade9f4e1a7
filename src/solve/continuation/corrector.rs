//! Brings a guess onto the curve of solutions, by Newton's method.

use std::sync::Arc;

use crate::base::algebra::{add_scaled, dot, max_abs, norm};
use crate::base::platform::Instant;
use crate::base::{Cancel, Error, Result};
use crate::discrete::carry::carry_field;
use crate::discrete::{DiscreteProblem, SilentObserver};
use crate::discretisations::{GridChoice, resolution_for_curve};
use crate::equilibrium::euler_lagrange::{EulerLagrange, Iterate};
use crate::equilibrium::iterate::gmres;
use crate::equilibrium::{Cache, Equilibrium};
use crate::geometry::Resolution;
use crate::scenario::{Model, Scenario, SweepRange};
use crate::setups;

const MOST_STEPS: usize = 9;
const MOST_PRODUCTS: usize = 150;
/// A first solution that needs more iterations than this is growing an endless film.
const MOST_ITERATIONS: usize = 1500;
/// A change of ln n by this much, everywhere, is as long a way as the whole range of the value.
const LOGARITHMS: f64 = 3.0;

pub(super) struct Corrector<'a> {
    pub cache: &'a mut Cache,
    pub scenario: &'a Scenario,
    pub range: &'a SweepRange,
    pub cancel: &'a Cancel,
}

/// A solution and its value.
#[derive(Clone, Copy)]
pub(super) struct SolutionAt<'a>(pub f64, pub &'a Equilibrium);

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

    /// Curves are followed without a tolerance, on the grid that a single solve would begin with.
    fn model(&self, value: f64) -> Result<Model> {
        let mut model = self.scenario.at(&self.range.key, value)?.model()?;
        model.grid.tolerance = None;
        Ok(model)
    }

    fn problem(&mut self, value: f64, resolution: Resolution) -> Result<Arc<DiscreteProblem>> {
        let mut model = self.model(value)?;
        let choice = GridChoice::Resolution(resolution);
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
        Ok(Equilibrium { elapsed: started.elapsed(), ..found })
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
        match self.newton([from, to], share, value) {
            Err(Error::Input { .. }) => Ok(None),
            other => other,
        }
    }

    fn newton(
        &mut self,
        [from, to]: [SolutionAt<'_>; 2],
        share: f64,
        held: Option<f64>,
    ) -> Result<Option<(f64, Equilibrium)>> {
        let (started, cancel) = (Instant::now(), self.cancel);
        let mut value = held.unwrap_or(from.0 + share * (to.0 - from.0));
        let resolution = resolution_for_curve(&self.model(value)?);
        let mut problem = self.problem(value, resolution)?;
        let tolerance = problem.model.solver.tolerance;
        let mut field = carry_field(&from.1.field, &from.1.state.problem, &problem);
        add_scaled(&mut field, share / scale(&problem), &field_difference(from.1, to.1, &problem));
        let mut previous = f64::INFINITY;
        let mut slope = Vec::<f64>::new();
        for iterations in 0..=MOST_STEPS {
            problem.pin(&mut field);
            let excess = problem.excess(cancel)?;
            let equation = EulerLagrange { problem: &problem, excess: &excess };
            let Some(current) =
                equation.evaluate(field.clone()).filter(|current| current.error < 2.0 * previous)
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
            let step = if held.is_some() {
                gmres::solve(
                    |change: &[f64]| cancel.check().map(|()| jacobian(change)),
                    &right,
                    accuracy,
                    MOST_PRODUCTS,
                )?
            } else {
                if iterations < 2 || slope.len() != length {
                    slope = self.slope(&equation, &current, value, resolution)?;
                }
                // The last unknown is the change of the value, in the units of the field. Each step lies across the line.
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
            previous = current.error;
            drop(jacobian);
            if let Some(change) = step.solution.get(length) {
                value += change * scale(&problem) * self.span();
                let moved = self.problem(value, resolution)?;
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
        resolution: Resolution,
    ) -> Result<Vec<f64>> {
        let here = equation.problem;
        let step = 1e-5 * self.span().min(value.abs().max(1e-3 * self.span()));
        let (step, there) = match self.problem(value + step, resolution) {
            Err(Error::Input { .. }) => (-step, self.problem(value - step, resolution)?),
            other => (step, other?),
        };
        let mut field = carry_field(field, here, &there);
        there.pin(&mut field);
        let moved = EulerLagrange { problem: &there, excess: &*there.excess(self.cancel)? }.evaluate(field);
        let moved = moved.map_or(residual.to_vec(), |moved| carry_field(&moved.residual, &there, here));
        Ok(moved.iter().zip(residual).map(|(moved, here)| (moved - here) / step).collect())
    }
}
