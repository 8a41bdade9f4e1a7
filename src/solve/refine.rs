//! Refines an automatic grid until it resolves the solution, or until the solution stands still to a tolerance.

use std::f64::consts::FRAC_PI_4;
use std::sync::Arc;

use crate::adapt::tuning::{
    Accuracy, COEFFICIENT_NOISE, FORCE_BALANCE, INTERFACE_NOISE, LEAST_GROWTH, MOST_FRUITLESS_ROUNDS,
    MOST_REFINED_ITERATIONS, MOST_ROUNDS, RESOLVED, SAME_STATE, SOLID_BALANCE,
};
use crate::base::algebra::max_abs;
use crate::base::{Cancel, Error, Result};
use crate::discrete::{CumulativeObserver, Observer, SilentObserver};
use crate::discretisations::{self, GridChoice, Refinement, default_resolution};
use crate::equilibrium::{Cache, Equilibrium};
use crate::geometry::Grids;
use crate::scenario::tables::{Method, SolverTable};
use crate::scenario::{Model, Scenario};
use crate::setups;

/// The error of the balance of forces, at a contact line or on solids, relative to what is allowed.
fn excess_imbalance(found: &Equilibrium) -> Option<f64> {
    let of_solids = || {
        found
            .solid_forces()
            .filter(|_| !found.state.problem.model.has_dynamics)
            .map(|forces| forces.imbalance / SOLID_BALANCE)
    };
    found.force_balance_error().map(|error| error / FORCE_BALANCE).or_else(of_solids)
}

/// The next grids for `found`, and whether they are finer everywhere. Nothing if there is no room for any.
pub(super) fn finer_grids(
    found: &Equilibrium,
    accuracy: Accuracy,
    elsewhere: f64,
    cancel: &Cancel,
) -> Result<Option<(Grids, bool)>> {
    let request = Refinement {
        state: &found.state,
        excess: &found.excess,
        errors: found.errors(),
        accuracy,
        elsewhere,
    };
    discretisations::of(&found.state.problem).finer_grids(&request, cancel)
}

/// The equilibrium on the grid that the user fixed, or else on one that resolves it.
pub(crate) fn resolved(cache: &mut Cache, model: &Model, observer: &mut dyn Observer) -> Result<Equilibrium> {
    let mut cumulative = CumulativeObserver::new(observer);
    let found = match model.grid.tolerance {
        Some(tolerance) => refined_to_tolerance(cache, model, tolerance, &mut cumulative)?,
        None => {
            let problem = setups::problem(cache, model, &GridChoice::Default, &mut cumulative)?;
            let found = setups::solution(cache, problem, &mut cumulative)?;
            let found = refined(cache, model, found, &mut cumulative)?;
            refined_for_force_balance(cache, model, found, &mut cumulative)?
        }
    };
    Ok(Equilibrium { iterations: cumulative.iterations(), ..found })
}

/// A state of a sweep on a grid that resolves it. Newton's method keeps it on its branch, even an unstable one. If
/// refining ends on another state, the coarse one is kept, with its warning.
pub(super) fn refine_state(
    cache: &mut Cache,
    scenario: &Scenario,
    state: &Equilibrium,
    cancel: &Cancel,
) -> Result<Equilibrium> {
    let mut model = scenario.model()?;
    let mut silent = SilentObserver(cancel.clone());
    model.solver.method = Method::Newton;
    model.solver.keep_unstable = true;
    let found = if model.grid.tolerance.is_none() {
        refined(cache, &model, state.clone(), &mut silent)?
    } else {
        cache.refine_from(state);
        resolved(cache, &model, &mut silent)?
    };
    Ok(if change(state, &found) < SAME_STATE { found } else { state.clone() })
}

/// The solution on `grids`, from `coarse`. Nothing if it does not converge there.
fn solve_on(
    cache: &mut Cache,
    model: &Model,
    grids: Grids,
    coarse: &Equilibrium,
    observer: &mut dyn Observer,
) -> Result<Option<Equilibrium>> {
    let choice = GridChoice::Refined(coarse.state.problem.resolution, Arc::new(grids));
    let mut problem = setups::problem(cache, model, &choice, observer)?;
    cache.refine_from(coarse);
    // The verdict of a grid that resolves the solution stands. In 2D the test also costs as much as a solve.
    let planar = model.domain.kind.is_one_dimensional();
    let found = if planar && (coarse.grid_error() > RESOLVED || coarse.stable.is_none()) {
        setups::solution(cache, problem, observer)
    } else {
        if !planar {
            problem.model.solver.max_iterations.get_or_insert(MOST_REFINED_ITERATIONS);
        }
        setups::nearest_solution(cache, problem, observer)
            .map(|found| Equilibrium { stable: coarse.stable, ..found })
    };
    match found {
        Err(Error::NotConverged { .. }) => Ok(None),
        other => other.map(Some),
    }
}

/// Refines an automatic grid wherever it does not resolve `found`, and returns the best solution that was had.
pub(super) fn refined(
    cache: &mut Cache,
    model: &Model,
    mut found: Equilibrium,
    observer: &mut dyn Observer,
) -> Result<Equilibrium> {
    let mut accuracy = Accuracy::of(model);
    if let Some(tensions) = found.state.problem.tensions.filter(|tensions| tensions.angle() < FRAC_PI_4) {
        // The balance of forces at a flat wedge magnifies every error.
        let share = (tensions.angle().sin() / FRAC_PI_4.sin()).powi(4);
        accuracy = accuracy.scaled(share);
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
        let Some((grids, _)) = finer_grids(&found, accuracy, 1.0, observer.cancel())? else { break };
        let Some(finer) = solve_on(cache, model, grids, &found, observer)? else { break };
        fruitless_rounds =
            if finer.grid_error() < 0.7 * best.grid_error() { 0 } else { fruitless_rounds + 1 };
        // A finer grid that shows a larger error may have met what the coarser one missed.
        if finer.grid_error() < best.grid_error().max(accuracy.threshold)
            || change(&best, &finer) > 10.0 * best.grid_error()
        {
            best = finer.clone();
        }
        found = finer;
        if found.grid_error() <= accuracy.threshold || fruitless_rounds >= MOST_FRUITLESS_ROUNDS.of(kind) {
            break;
        }
    }
    cache.start_from(&best);
    Ok(best)
}

/// Refines an automatic grid everywhere, and the operators too, while that balances the forces at a contact line or on solids.
fn refined_for_force_balance(
    cache: &mut Cache,
    model: &Model,
    mut found: Equilibrium,
    observer: &mut dyn Observer,
) -> Result<Equilibrium> {
    let mut model = model.clone();
    model.solver.rank_tolerance.get_or_insert(0.01 * SolverTable::RANK_TOLERANCE);
    if model.has_automatic_grid() {
        for _ in 0..2 {
            let Some(error) = excess_imbalance(&found).filter(|error| *error > 1.0) else {
                break;
            };
            let everywhere = Accuracy { threshold: 1.0, target: 1.0 };
            let Some((grids, _)) = finer_grids(&found, everywhere, 1.3, observer.cancel())? else { break };
            match solve_on(cache, &model, grids, &found, observer)? {
                Some(finer) if excess_imbalance(&finer) < Some(error) => found = finer,
                _ => break,
            }
        }
    }
    cache.start_from(&found);
    Ok(found)
}

/// The solution on the first grid whose estimated error is below `tolerance`, or on the best that could be had.
///
/// The estimate is the change from a grid that has fewer points in every element. While refining gains a factor
/// of two or more, that exceeds the error of the finer one.
fn refined_to_tolerance(
    cache: &mut Cache,
    model: &Model,
    tolerance: f64,
    observer: &mut dyn Observer,
) -> Result<Equilibrium> {
    let (mut model, planar) = (model.clone(), model.domain.kind.is_one_dimensional());
    model.solver.tolerance = model.solver.tolerance.min((1e-3 * tolerance).max(1e-12));
    model.solver.rank_tolerance.get_or_insert((10.0 * tolerance).clamp(1e-9, SolverTable::RANK_TOLERANCE));
    let mut resolution = default_resolution(&model, 0.0);
    let share = if planar && tolerance < 1e-6 { 1.0 } else { 0.7 };
    for (count, direction) in resolution.points.iter_mut().zip(model.domain.kind.directions()) {
        if !direction.is_periodic() {
            *count = (share * *count as f64).ceil() as usize | 1;
        }
    }
    let choice = GridChoice::Resolution(resolution);
    let problem = setups::problem(cache, &model, &choice, observer)?;
    let mut found = match setups::solution(cache, problem, observer) {
        // A dense fluid may not let the residual fall as far as the tolerance would like.
        Err(Error::NotConverged { residual, .. }) if residual < 1e-9 => {
            model.solver.tolerance = 3.0 * residual;
            let problem = setups::problem(cache, &model, &choice, observer)?;
            setups::solution(cache, problem, observer)?
        }
        other => other?,
    };

    let mut accuracy = Accuracy::of(&model);
    let mut best = None::<Equilibrium>;
    let mut fruitless_rounds = 0;
    for _ in 0..MOST_ROUNDS.of(model.domain.kind) + 2 {
        // Far from the tolerance, an estimate is not yet worth the points that it takes.
        let is_near =
            found.grid_error() < 30.0 * tolerance.max(COEFFICIENT_NOISE) || fruitless_rounds > 0 || !planar;
        let elsewhere = if is_near { LEAST_GROWTH } else { 1.0 };
        let Some((grids, everywhere)) = finer_grids(&found, accuracy, elsewhere, observer.cancel())? else {
            break;
        };
        let Some(mut finer) = solve_on(cache, &model, grids, &found, observer)? else { break };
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
            accuracy = accuracy.scaled(0.3);
        }
        found = finer;
    }
    let best = best.unwrap_or(found);
    cache.start_from(&best);
    Ok(best)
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
