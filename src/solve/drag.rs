//! Following a contact line while one of its values is dragged.
//!
//! Each step is solved roughly, on the grid of the step before, from an extrapolation of the last few. Its state is only a
//! picture: it has no summary, and the solve that follows the drag starts from it.

use std::collections::VecDeque;
use std::sync::Arc;

use crate::base::algebra::add_scaled;
use crate::base::{Cancel, Result};
use crate::convolution::RoughTerms;
use crate::discrete::functional::KnownEvaluation;
use crate::discrete::{DiscreteProblem, SilentObserver, State};
use crate::discretisations::GridChoice;
use crate::equilibrium::euler_lagrange::EulerLagrange;
use crate::equilibrium::iterate::{self, IterationMonitor};
use crate::equilibrium::warm_start::WarmStart;
use crate::equilibrium::{Cache, SolutionRole};
use crate::scenario::tables::Method;
use crate::scenario::{Model, Scenario};
use crate::setups;

/// The residual at which a step ends.
const TOLERANCE: f64 = 1e-4;
/// A step that needs more iterations than this is no small one, and is left to a full solve.
const MOST_ITERATIONS: usize = 60;
/// The grid is kept while cot θ stays this close to its shear, and the logarithm of the interface's width this close to the first.
const MOST_TILT: f64 = 0.25;
const MOST_WIDENING: f64 = 0.15;
/// The most by which an extrapolation may magnify the errors of the rough steps. Three even steps give 7.
const MOST_GAIN: f64 = 12.0;

/// The steps of the present drag, the newest first.
#[derive(Default)]
pub(super) struct Drag {
    steps: VecDeque<WarmStart>,
    /// The problem that the grid in use was laid out for.
    anchor: Option<Arc<DiscreteProblem>>,
    /// The first evaluation on that grid. All later ones are in single precision.
    known: Option<Arc<KnownEvaluation>>,
}

/// The numbers that a drag of the temperature, the strength or the angle changes.
fn place(problem: &DiscreteProblem) -> [f64; 2] {
    [problem.temperature(), problem.model.externals[0].strength(0.0)]
}

/// The weights that give the value at zero of the polynomial through values at `places`.
fn extrapolation(places: &[f64]) -> Vec<f64> {
    let weight = |(own, place): (usize, &f64)| {
        let others = places.iter().enumerate().filter(|(index, _)| *index != own);
        others.map(|(_, other)| other / (other - place)).product()
    };
    places.iter().enumerate().map(weight).collect()
}

impl Drag {
    /// A rough state of `scenario`, a step further in a drag. Nothing unless it is a contact line on an automatic grid, and near to
    /// the last one.
    pub fn step_to(
        &mut self,
        cache: &mut Cache,
        scenario: &Scenario,
        cancel: &Cancel,
    ) -> Result<Option<State>> {
        let mut model = scenario.model()?;
        let is_plain = model.has_automatic_grid()
            && model.solver.method == Method::Auto
            && model.solver.max_iterations.is_none();
        if !model.domain.kind.is_contact_line()
            || !is_plain
            || !cache.starts.contains_key(&SolutionRole::Main)
        {
            return Ok(None);
        }
        model.grid.tolerance = None;
        model.solver.tolerance = TOLERANCE;
        model.planar_tolerance = 0.1 * TOLERANCE;
        model.solver.max_iterations = Some(MOST_ITERATIONS);
        let mut observer = SilentObserver(cancel.clone());
        let problem = self.dragged_problem(cache, &model, &mut observer)?;
        let Some(start) = self.predict(&problem).or_else(|| cache.warm_field(&problem)) else {
            return Ok(None);
        };

        let excess = cache.operators(&problem, cancel)?;
        let equation = EulerLagrange { problem: &problem, excess: &excess };
        let known =
            self.known.get_or_insert_with(|| Arc::new(excess.room_for_evaluation(RoughTerms::All))).clone();
        let Some(start) = equation.evaluate_near(start, &known) else { return Ok(None) };
        let mut monitor = IterationMonitor::new(&problem, &mut observer);
        monitor.known = Some(known);

        monitor.past = cache.starts.get_mut(&SolutionRole::Main).and_then(|warm| warm.take_history(&problem));
        let Some(found) = iterate::run(&equation, start, false, &mut monitor)? else {
            *self = Drag::default();
            return Ok(None);
        };
        let history = monitor.past.map(|past| past.0);
        cache.starts.insert(SolutionRole::Main, WarmStart::new(&problem, &found.field, history));
        self.steps.push_front(WarmStart::new(&problem, &found.field, None));
        self.steps.truncate(3);
        Ok(Some(State::of_field(&problem, &found.field)))
    }

    /// The problem on the grid of the drag so far, and so with its operators, for as long as that grid suits it.
    fn dragged_problem(
        &mut self,
        cache: &mut Cache,
        model: &Model,
        observer: &mut SilentObserver,
    ) -> Result<Arc<DiscreteProblem>> {
        let suits = |anchor: &Arc<DiscreteProblem>| {
            anchor.model.fluid.interactions == model.fluid.interactions
                && anchor.model.domain == model.domain
                && anchor.model.solver.operator_kind() == model.solver.operator_kind()
                && (anchor.model.interface_width() / model.interface_width()).ln().abs() < MOST_WIDENING
        };
        if let Some(anchor) = self.anchor.clone().filter(suits) {
            let problem = setups::problem(
                cache,
                model,
                &GridChoice::Refined(anchor.resolution, anchor.grids.clone()),
                observer,
            )?;
            let tilt = problem
                .tensions
                .map_or(0.0, |tensions| tensions.angle().tan().recip() - anchor.resolution.shear);
            if tilt.abs() < MOST_TILT {
                return Ok(Arc::new(problem));
            }
        }
        // Steps on another grid predict worse than the last one alone.
        *self = Drag::default();
        let problem = Arc::new(setups::problem(cache, model, &GridChoice::Default, observer)?);
        Ok(self.anchor.insert(problem).clone())
    }

    /// The start for `problem` that the steps so far suggest. Nothing if it is not on their way.
    fn predict(&self, problem: &DiscreteProblem) -> Option<Vec<f64>> {
        let away = |step: &WarmStart| [0, 1].map(|axis| place(&step.problem)[axis] - place(problem)[axis]);
        let last = away(self.steps.front()?);
        let along = |[a, b]: [f64; 2]| (a * last[0] + b * last[1]) / (last[0] * last[0] + last[1] * last[1]);
        let places: Vec<f64> = self.steps.iter().map(away).map(along).collect();
        let is_gentle =
            |weights: &Vec<f64>| weights.iter().map(|weight| weight.abs()).sum::<f64>() < MOST_GAIN;
        let weights =
            (2..=places.len()).rev().map(|count| extrapolation(&places[..count])).find(is_gentle)?;
        let mut field = vec![0.0; problem.guess.len()];
        for (step, weight) in self.steps.iter().zip(weights) {
            add_scaled(&mut field, weight, &step.start(problem)?);
        }
        Some(field)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solve::Workspace;
    use crate::testing::{assert_close, preset};

    #[test]
    fn a_drag_stays_near_the_solutions_and_the_solve_after_it_is_the_cold_one() {
        let cancel = Cancel::default();
        for (key, values) in [
            ("wall.contact_angle", [90.0, 89.0, 88.5, 86.0, 87.0, 87.0, 80.0, 74.0, 73.0]),
            ("fluid.temperature", [0.75, 0.76, 0.77, 0.78, 0.77, 0.8, 0.81, 0.83, 0.84]),
        ] {
            let [first, steps @ .., last] =
                values.map(|value| preset("contact-line", &[&format!("{key}={value}")]));
            let mut workspace = Workspace::default();
            assert!(workspace.drag_to(&first, &cancel).unwrap().is_none());
            workspace.solve(&first, &mut SilentObserver::default()).unwrap();
            for step in &steps {
                workspace.drag_to(step, &cancel).unwrap().unwrap();
            }
            let rough = workspace.drag_to(&last, &cancel).unwrap().unwrap();
            let cold = crate::solve(&last).unwrap();
            for place in [[0.0, 0.0], [2.0, 1.0], [-2.0, 0.5], [1.0, 4.0]] {
                let found = rough.densities_at(place)[0];
                assert_close(found, cold.density_at(place[0], place[1])[0], 5e-3);
            }
            let polished = workspace.solve(&last, &mut SilentObserver::default()).unwrap();
            assert!(polished.residual <= 1e-10);
            let [polished, cold] = [polished, cold].map(|found| found.summary().contact_line.unwrap());
            assert_close(polished.angle, cold.angle, 1e-8);
            assert_close(polished.disjoining_minimum, cold.disjoining_minimum, 1e-5);
        }
    }
}
