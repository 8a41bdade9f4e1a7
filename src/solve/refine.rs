//! Refines an automatic grid until it resolves the solution, or until the solution stands still to a tolerance.

use std::f64::consts::FRAC_PI_4;
use std::sync::Arc;

use super::Workspace;
use crate::adapt::accuracy::{Accuracy, StateSpectra};
use crate::adapt::resolution::{self, GridChoice};
use crate::base::algebra::max_abs;
use crate::base::{Cancel, Error, Result};
use crate::discrete::{CumulativeObserver, Observer, SilentObserver};
use crate::equilibrium::Equilibrium;
use crate::equilibrium::solution::SolutionRole;
use crate::geometry::{ByDimension, Grids, Layout};
use crate::scenario::tables::{Method, SolverTable};
use crate::scenario::{Model, Scenario};

/// The most rounds of refinement, and the most in a row that gain nothing: in a planar domain and in 2D.
const MOST_ROUNDS: ByDimension<usize> = ByDimension { one: 24, two: 6 };
const MOST_FRUITLESS_ROUNDS: ByDimension<usize> = ByDimension { one: 5, two: 2 };
/// To estimate the error, every element grows by this much at least, so that the change shows the error of each.
const LEAST_GROWTH: f64 = 1.2;
/// A contact line is refined further while its force balance is off by more than this.
const FORCE_BALANCE: f64 = 7e-4;
/// So is a cell with solids, while their forces cancel to less than this.
const SOLID_BALANCE: f64 = 1e-4;

/// The most iterations on a refined 2D grid, which has a good start.
const MOST_ITERATIONS: usize = 600;
/// A solution with a smaller error than this is not tested again for stability on a finer grid.
const RESOLVED: f64 = 1e-4;
/// Below this, coefficients are the noise of the iteration.
const NOISE: f64 = 1e-12;
/// Rounding moves the tension of a free interface by up to this from one good grid to another.
const INTERFACE_NOISE: f64 = 5e-10;

impl Equilibrium {
    /// The error of the density in each direction, relative to its peak: from the last Chebyshev coefficients of all
    /// fields, and from a look between the nodes.
    pub(crate) fn grid_errors(&self) -> [f64; 2] {
        let [at_nodes, beyond, between] = self.indicators();
        [0, 1].map(|direction| at_nodes[direction].max(beyond[direction]).max(between[direction]))
    }

    fn indicators(&self) -> [[f64; 2]; 3] {
        *self.indicators.get_or_init(|| {
            if self.state.problem.grids.is_nested() {
                return [
                    self.state.field_grid_errors(&self.excess),
                    [0.0; 2],
                    self.state.problem.fine_grid_errors(0.0),
                ];
            }
            let coefficients = StateSpectra::of(&self.state, Some(&self.excess));
            [coefficients.errors(), coefficients.remainders(), self.state.errors_between_nodes()]
        })
    }

    fn grid_error(&self) -> f64 {
        max_abs(&self.grid_errors())
    }

    /// The error of the balance of forces, at a contact line or on solids, relative to what is allowed.
    fn excess_imbalance(&self) -> Option<f64> {
        let of_solids = || {
            self.solid_forces()
                .filter(|_| !self.state.problem.model.moves)
                .map(|forces| forces.imbalance / SOLID_BALANCE)
        };
        self.force_balance_error().map(|error| error / FORCE_BALANCE).or_else(of_solids)
    }

    /// The next grids, and whether every element of them is finer. Nothing if there is no room for any.
    fn finer_grids(
        &self,
        accuracy: Accuracy,
        elsewhere: f64,
        cancel: &Cancel,
    ) -> Result<Option<(Grids, bool)>> {
        let [at_nodes, beyond, between] = self.indicators().map(|errors| max_abs(&errors));
        let problem = &self.state.problem;
        if problem.grids.is_nested() {
            let points = problem.finer_field_points(self.indicators()[0], accuracy.threshold, elsewhere);
            let grids = points
                .map(|points| crate::adapt::nested::nest(&problem.model, &problem.grids, points, cancel))
                .transpose()?;
            return Ok(grids.map(|grids| (grids, elsewhere > 1.0)));
        }
        // Coefficients cannot tell where to refine for what no node has met.
        if between > accuracy.threshold.max(20.0 * at_nodes) && problem.model.grid.layout == Layout::Elements
        {
            let fitted = self.state.fitted_grids(accuracy.target.max(0.01 * between.min(1e-3)), cancel)?;
            if fitted != *problem.grids {
                return Ok(Some((fitted, false)));
            }
        }
        // The error between the nodes is a few times the last coefficients, so the aim is lower by as much.
        let share = (at_nodes / between.max(beyond)).clamp(0.05, 1.0);
        let accuracy = Accuracy {
            threshold: (share * accuracy.threshold).max(NOISE),
            target: (share * accuracy.target).max(0.3 * NOISE),
        };
        let refined =
            StateSpectra::of(&self.state, Some(&self.excess)).refined(accuracy, elsewhere, 0.0, None);
        Ok(refined.filter(|grids| *grids != *problem.grids).map(|grids| (grids, elsewhere > 1.0)))
    }
}

impl Workspace {
    /// The equilibrium on the grid that the user fixed, or else on one that resolves it.
    pub(crate) fn resolved(&mut self, model: &Model, observer: &mut dyn Observer) -> Result<Equilibrium> {
        let mut cumulative = CumulativeObserver::new(observer);
        let found = match model.grid.tolerance {
            Some(tolerance) => self.refined_to_tolerance(model, tolerance, &mut cumulative)?,
            None => {
                let problem = self.problem(model, &GridChoice::Default, &mut cumulative)?;
                let found = self.minimum(problem, &mut cumulative)?;
                let found = self.refined(model, found, &mut cumulative)?;
                self.refined_for_force_balance(model, found, &mut cumulative)?
            }
        };
        Ok(Equilibrium { iterations: cumulative.iterations(), ..found })
    }

    /// A state of a sweep on a grid that resolves it. Newton's method keeps it on its branch, even an unstable one.
    pub fn refine_state(
        &mut self,
        scenario: &Scenario,
        state: &Equilibrium,
        cancel: &Cancel,
    ) -> Result<Equilibrium> {
        let mut model = scenario.model()?;
        let mut silent = SilentObserver(cancel.clone());
        model.solver.method = Method::Newton;
        model.solver.keep_unstable = true;
        if model.grid.tolerance.is_none() {
            return self.refined(&model, state.clone(), &mut silent);
        }
        self.refine_from(state);
        self.resolved(&model, &mut silent)
    }

    /// The solution on `grids`, from `coarse`. Nothing if it does not converge there.
    fn solve_on(
        &mut self,
        model: &Model,
        grids: Grids,
        coarse: &Equilibrium,
        observer: &mut dyn Observer,
    ) -> Result<Option<Equilibrium>> {
        let choice = GridChoice::Refined(coarse.state.problem.resolution, Arc::new(grids));
        let mut problem = self.problem(model, &choice, observer)?;
        self.refine_from(coarse);
        // The verdict of a grid that resolves the solution stands. In 2D the test also costs as much as a solve.
        let planar = model.domain.kind.is_one_dimensional();
        let found = if planar && (coarse.grid_error() > RESOLVED || coarse.stable.is_none()) {
            self.minimum(problem, observer)
        } else {
            if !planar {
                problem.model.solver.max_iterations.get_or_insert(MOST_ITERATIONS);
            }
            self.converge(problem, SolutionRole::Main, observer)
                .map(|found| Equilibrium { stable: coarse.stable, ..found })
        };
        match found {
            Err(Error::NotConverged { .. }) => Ok(None),
            other => other.map(Some),
        }
    }

    /// Refines an automatic grid wherever it does not resolve `found`, and returns the best solution that was had.
    fn refined(
        &mut self,
        model: &Model,
        mut found: Equilibrium,
        observer: &mut dyn Observer,
    ) -> Result<Equilibrium> {
        let mut accuracy = Accuracy::of(model);
        if let Some(tensions) = found.state.problem.tensions.filter(|tensions| tensions.angle() < FRAC_PI_4) {
            // The balance of forces at a flat wedge magnifies every error.
            let share = (tensions.angle().sin() / FRAC_PI_4.sin()).powi(4);
            accuracy = Accuracy { threshold: share * accuracy.threshold, target: share * accuracy.target };
        }
        // Layers that never die away would take any number of points.
        if !model.has_automatic_grid()
            || found.grid_error() <= accuracy.threshold
            || model.least_inverse_structure_factor() < 0.0
        {
            return Ok(found);
        }
        let kind = model.domain.kind;
        // Once the grid has to change, a little more accuracy is cheap.
        accuracy.threshold = accuracy.threshold.min(3.0 * accuracy.target);
        let (mut best, mut fruitless_rounds) = (found.clone(), 0);
        for _ in 0..MOST_ROUNDS.of(kind) {
            let Some((grids, _)) = found.finer_grids(accuracy, 1.0, observer.cancel())? else { break };
            let Some(finer) = self.solve_on(model, grids, &found, observer)? else { break };
            fruitless_rounds =
                if finer.grid_error() < 0.7 * best.grid_error() { 0 } else { fruitless_rounds + 1 };
            // A finer grid that shows a larger error may have met what the coarser one missed.
            if finer.grid_error() < best.grid_error().max(accuracy.threshold)
                || change(&best, &finer) > 10.0 * best.grid_error()
            {
                best = finer.clone();
            }
            found = finer;
            if found.grid_error() <= accuracy.threshold || fruitless_rounds >= MOST_FRUITLESS_ROUNDS.of(kind)
            {
                break;
            }
        }
        self.start_from(&best);
        Ok(best)
    }

    /// Refines an automatic grid everywhere, and the operators too, while that balances the forces at a contact line or on solids.
    fn refined_for_force_balance(
        &mut self,
        model: &Model,
        mut found: Equilibrium,
        observer: &mut dyn Observer,
    ) -> Result<Equilibrium> {
        let mut model = model.clone();
        model.solver.rank_tolerance.get_or_insert(0.01 * SolverTable::RANK_TOLERANCE);
        if model.has_automatic_grid() {
            for _ in 0..2 {
                let Some(error) = found.excess_imbalance().filter(|error| *error > 1.0) else {
                    break;
                };
                let everywhere = Accuracy { threshold: 1.0, target: 1.0 };
                let Some((grids, _)) = found.finer_grids(everywhere, 1.3, observer.cancel())? else { break };
                match self.solve_on(&model, grids, &found, observer)? {
                    Some(finer) if finer.excess_imbalance() < Some(error) => found = finer,
                    _ => break,
                }
            }
        }
        self.start_from(&found);
        Ok(found)
    }

    /// The solution on the first grid whose estimated error is below `tolerance`, or on the best that could be had.
    ///
    /// The estimate is the change from a grid that has fewer points in every element. While refining gains a factor
    /// of two or more, that exceeds the error of the finer one.
    fn refined_to_tolerance(
        &mut self,
        model: &Model,
        tolerance: f64,
        observer: &mut dyn Observer,
    ) -> Result<Equilibrium> {
        let (mut model, planar) = (model.clone(), model.domain.kind.is_one_dimensional());
        model.solver.tolerance = model.solver.tolerance.min((1e-3 * tolerance).max(1e-12));
        model
            .solver
            .rank_tolerance
            .get_or_insert((10.0 * tolerance).clamp(1e-9, SolverTable::RANK_TOLERANCE));
        let mut resolution = resolution::choose(&model, 0.0);
        let share = if planar && tolerance < 1e-6 { 1.0 } else { 0.7 };
        for (count, direction) in resolution.points.iter_mut().zip(model.domain.kind.directions()) {
            if !direction.is_periodic() {
                *count = (share * *count as f64).ceil() as usize | 1;
            }
        }
        let choice = GridChoice::Resolution(resolution);
        let problem = self.problem(&model, &choice, observer)?;
        let mut found = match self.minimum(problem, observer) {
            // A dense fluid may not let the residual fall as far as the tolerance would like.
            Err(Error::NotConverged { residual, .. }) if residual < 1e-9 => {
                model.solver.tolerance = 3.0 * residual;
                let problem = self.problem(&model, &choice, observer)?;
                self.minimum(problem, observer)?
            }
            other => other?,
        };

        let mut accuracy = Accuracy::of(&model);
        let mut best = None::<Equilibrium>;
        let mut fruitless_rounds = 0;
        for _ in 0..MOST_ROUNDS.of(model.domain.kind) + 2 {
            // Far from the tolerance, an estimate is not yet worth the points that it takes.
            let is_near = found.grid_error() < 30.0 * tolerance.max(NOISE) || fruitless_rounds > 0 || !planar;
            let elsewhere = if is_near { LEAST_GROWTH } else { 1.0 };
            let Some((grids, everywhere)) = found.finer_grids(accuracy, elsewhere, observer.cancel())? else {
                break;
            };
            let Some(mut finer) = self.solve_on(&model, grids, &found, observer)? else { break };
            let moved = change(&found, &finer).max(30.0 * finer.residual / model.fluid.temperature);
            // What was not refined may be as far off as its coefficients say, and several times that.
            let estimate = moved.max(finer.grid_error() * if everywhere { 1.0 } else { 10.0 });
            finer.error_estimate = Some(estimate);
            let record = best.as_ref().and_then(|best| best.error_estimate).unwrap_or(f64::INFINITY);
            fruitless_rounds = if estimate < 0.7 * record || finer.grid_error() < 0.5 * found.grid_error() {
                0
            } else {
                fruitless_rounds + 1
            };
            if estimate < record || moved > 10.0 * record {
                best = Some(finer.clone());
            }
            if (estimate <= tolerance && everywhere) || fruitless_rounds >= if planar { 3 } else { 2 } {
                break;
            }
            if finer.grid_error() < accuracy.threshold {
                accuracy = Accuracy { threshold: 0.3 * accuracy.threshold, target: 0.3 * accuracy.target };
            }
            found = finer;
        }
        let best = best.unwrap_or(found);
        self.start_from(&best);
        Ok(best)
    }
}

/// The largest change of the density, relative to its peak, of the tension and of the adsorption.
fn change(coarse: &Equilibrium, fine: &Equilibrium) -> f64 {
    let problem = &fine.state.problem;
    let temperature = fine.state.problem.temperature();
    // Above its pin, a contact line is prescribed.
    let pin_height = problem.resolution.pin_height.unwrap_or(f64::INFINITY);
    let mut worst: f64 = 0.0;
    for species in 0..problem.model.species() {
        let grid = problem.grid(species);
        let density = fine.state.density_of(species);
        let [along, across] = grid.axes().map(|axis| axis.inner_nodes());
        let free = &across[..across.partition_point(|y2| *y2 <= pin_height)];
        let [before, now] =
            [coarse, fine].map(|solution| solution.state.on_grid_lines(species, [&along, free]));
        let differences: Vec<f64> = before.iter().zip(now).map(|(before, now)| before - now).collect();
        worst = worst.max(max_abs(&differences) / max_abs(density).max(1e-300));
    }
    let relative =
        |before: f64, now: f64, least: f64| (before - now).abs() / now.abs().max(least).max(1e-300);
    if let [Some(before), Some(now)] = [coarse, fine].map(Equilibrium::surface_tension) {
        worst = worst.max(if problem.model.domain.kind.walls() == 0 { INTERFACE_NOISE } else { 0.0 });
        worst = worst.max(relative(before, now, 0.1 * temperature * max_abs(&fine.state.density)));
    }
    if problem.model.domain.kind.is_nucleus() {
        worst = worst.max(relative(coarse.excess_grand_potential(), fine.excess_grand_potential(), 0.0));
    }
    for (species, pair) in coarse.adsorptions().into_iter().zip(fine.adsorptions()).enumerate() {
        if let (Some(before), Some(now)) = pair {
            worst = worst.max(relative(before, now, max_abs(fine.state.density_of(species))));
        }
    }
    worst
}
