//! From a solution of δΩ/δn = 0 to a minimum, and from one minimum to a lower one.

use std::sync::Arc;

use super::euler_lagrange::EulerLagrange;
use super::film::Film;
use super::guess::{cold_guess, cold_start, start_from};
use super::iterate::{self, IterationMonitor};
use super::stability::unstable_direction;
use super::{Cache, Equilibrium, LowerState, SolutionRole, converge, hollows};
use crate::base::algebra::{add_scaled, max_abs};
use crate::base::{Cancel, Result};
use crate::discrete::{DiscreteProblem, Observer, SilentObserver, State};
use crate::integrals::grand_potential;
use crate::scenario::Amount;

/// The change of ln n with which a descent leaves a saddle.
const NUDGE: f64 = 0.2;
/// The most saddles that one descent passes.
const MOST_SADDLES: i32 = 5;
/// The packing fraction of a start that stands for a liquid.
const LIQUID: f64 = 0.34;
/// The error of a free energy is the square of the residual, so a comparison needs no smaller one than this.
const COMPARED: f64 = 1e-4;

/// The first minimum downhill from `found`, or the lowest saddle that was reached.
fn descended(mut found: Equilibrium, observer: &mut dyn Observer) -> Result<Equilibrium> {
    let problem = found.state.problem.clone();
    let excess = found.excess.clone();
    let equation = EulerLagrange { problem: &problem, excess: &excess };
    for saddle in 0..=MOST_SADDLES {
        let mode = unstable_direction(&found, observer.cancel())?;
        found.stable = Some(mode.is_none());
        let Some(mode) = mode.filter(|_| saddle < MOST_SADDLES && !problem.model.solver.keep_unstable) else {
            break;
        };
        let Some(at) = equation.evaluate(found.field.clone()) else { break };
        let nudged = |sign: f64| {
            let step: Vec<f64> = mode.iter().map(|part| sign * part).collect();
            let (start, _) = equation.advance(&at, &step, f64::INFINITY, NUDGE)?;
            Some((grand_potential(&State::new(problem.clone(), start.density.clone()), &excess, 0.0), start))
        };
        let Some((_, start)) = [1.0, -1.0].into_iter().filter_map(nudged).min_by(|a, b| a.0.total_cmp(&b.0))
        else {
            break;
        };
        // If the quicker method has climbed back to a saddle, the descent stopped too early.
        let enough = 1e-4 * 0.03f64.powi(saddle);
        let mut monitor = IterationMonitor::new(&problem, observer);
        let Some(lower) = iterate::descend(&equation, start, enough, &mut monitor)? else { break };
        found = Equilibrium::new(&problem, lower, 0, excess.clone());
    }
    Ok(found)
}

/// The minimum that each of the other starts leads to, to the residual `tolerance`.
pub(crate) fn alternatives(found: &Equilibrium, tolerance: f64, cancel: &Cancel) -> Result<Vec<Equilibrium>> {
    let mut minima: Vec<Equilibrium> = Vec::new();
    for guess in other_starts(&found.state) {
        let mut problem = DiscreteProblem { guess, ..DiscreteProblem::clone(&found.state.problem) };
        problem.model.solver.tolerance = tolerance;
        problem.model.solver.max_iterations = Some(3000);
        let problem = Arc::new(problem);
        let mut silent = SilentObserver(cancel.clone());
        let equation = EulerLagrange { problem: &problem, excess: &found.excess };
        let Ok(start) = cold_start(&equation) else { continue };
        let other = iterate::descend(
            &equation,
            start,
            tolerance.max(1e-4),
            &mut IterationMonitor::new(&problem, &mut silent),
        )?;
        minima.extend(
            other.map(|other| Equilibrium::new(&found.state.problem, other, 0, found.excess.clone())),
        );
    }
    Ok(minima)
}

/// A lower minimum, if one of the other starts leads to one.
pub(crate) fn lower_state(found: &Equilibrium, cancel: &Cancel) -> Result<Option<LowerState>> {
    let others = alternatives(found, COMPARED * found.state.problem.temperature(), cancel)?;
    let Some((energy, lowest)) =
        others.iter().map(|other| (other.energy(), other)).min_by(|a, b| a.0.total_cmp(&b.0))
    else {
        return Ok(None);
    };
    let problem = &found.state.problem;
    let domain = &problem.model.domain;
    let area = if domain.kind.is_radial() { domain.wall_area() } else { domain.periods()[0].unwrap_or(1.0) };
    let gain = (found.energy() - energy) / area;
    let mut difference = lowest.state.density.clone();
    add_scaled(&mut difference, -1.0, &found.state.density);
    let peak = max_abs(&found.state.density);
    let is_lower = gain > 1e-5 * problem.temperature() * peak && max_abs(&difference) > 0.01 * peak;
    let middle = lowest.state.densities_at([0.0, domain.middle()]);
    Ok(is_lower.then(|| LowerState { state: Some(lowest.state.clone()), gain, middle }))
}

/// The fields from which a pore, or a closed periodic domain with a reservoir, may reach other minima than `state`: empty, filled, filled with one species, and for a
/// fixed number, gathered at either wall. Solids and a single wall have starts of their own.
fn other_starts(state: &State) -> Vec<Vec<f64>> {
    let (problem, model) = (&state.problem, &state.problem.model);
    if let Some(starts) = hollows::starts_among_solids(state) {
        return starts;
    } else if let Some(film) = Film::of(model) {
        return film.starts(state);
    }
    let fluid = &model.fluid;
    let count = model.species();
    let width = model.domain.size[1];
    let condenses = fluid.critical_point().is_some_and(|critical| fluid.temperature < critical.temperature);
    let has_phases = fluid.has_soft_forces() && (count > 1 || condenses);
    let is_open_to_reservoir = model.domain.kind.holds_drops()
        && model.amounts.iter().all(|amount| matches!(amount, Amount::Bulk(_)));
    if !has_phases || !(model.domain.kind.is_pore() || is_open_to_reservoir) {
        return Vec::new();
    }
    let bulk = model.bulk_densities();
    let uniform = |densities: Vec<f64>| {
        let mut problem = DiscreteProblem::clone(problem);
        for (species, density) in
            densities.into_iter().enumerate().filter(|(species, _)| bulk[*species] > 0.0)
        {
            start_from(&mut problem, species, &vec![density; state.problem.nodes()]);
        }
        problem.guess
    };
    let mut starts: Vec<Vec<f64>> = Vec::new();
    let total = bulk.iter().sum::<f64>();
    let packing = fluid.packing(&bulk);
    if total > 0.0 {
        // Of a single species, only the phase that the middle of the pore does not hold is worth a try.
        let is_full = fluid.packing(&state.densities_at([0.0, model.domain.middle()])) > 0.13;
        if count > 1 || is_full {
            starts.push(uniform(bulk.iter().map(|n| n * (0.01 / packing).min(0.3)).collect()));
        }
        if packing > 0.0 && (count > 1 || !is_full) {
            starts.push(uniform(bulk.iter().map(|n| n * LIQUID / packing).collect()));
        }
        for rich in (0..count).filter(|species| count > 1 && bulk[*species] > 0.0) {
            let dense = if packing > 0.0 { LIQUID / fluid.volume(rich) } else { total };
            starts.push(uniform(
                (0..count)
                    .map(|species| if species == rich { dense } else { 0.01 * bulk[species] })
                    .collect(),
            ));
        }
    }
    if model.amounts.iter().any(|amount| matches!(amount, Amount::Particles(1e-300..))) {
        for sign in [1.0, -1.0] {
            // As if under gravity, which in a mixture without attraction pulls every other species the other way.
            let parts = |species: usize| {
                if fluid.repels(0, species) && species % 2 == 1 { -sign } else { sign }
            };
            let slope = problem.temperature() * (10.0 / width).max(2.0);
            let gravity = |species: usize| {
                let own = if bulk[species] > 0.0 { 0.0 } else { parts(species) * slope };
                problem.grid(species).across.nodes().iter().map(move |y2| own * (y2 - 0.5 * width))
            };
            let gravity: Vec<f64> = (0..count).flat_map(gravity).collect();
            let mut tilted = DiscreteProblem::clone(problem);
            add_scaled(&mut tilted.potential, 1.0, &gravity);
            let mut field = cold_guess(&tilted, LIQUID);
            add_scaled(&mut field, -1.0, &gravity);
            // The rest of the pore holds a vapour, and not a vacuum.
            for part in field.chunks_mut(problem.nodes()) {
                let floor = part.iter().copied().fold(f64::MIN, f64::max) - 5.0 * problem.temperature();
                for w in part.iter_mut() {
                    *w = w.max(floor);
                }
            }
            starts.push(field);
        }
    }
    starts
}

/// A local minimum for `problem`, unless the scenario keeps a saddle or no way down from it converges.
pub(crate) fn minimum(
    cache: &mut Cache,
    problem: DiscreteProblem,
    observer: &mut dyn Observer,
) -> Result<Equilibrium> {
    let mut found = converge(cache, problem, SolutionRole::Main, observer)?;
    let model = &found.state.problem.model;
    found.stable = Some(unstable_direction(&found, observer.cancel())?.is_none());
    // Where the bulk itself is unstable to layering, there is no minimum to reach.
    if found.stable == Some(true)
        || model.solver.keep_unstable
        || model.least_inverse_structure_factor() < 0.0
    {
        return Ok(found);
    }
    // A saddle prefers no minimum, so take the lowest that is within reach.
    let others = alternatives(&found, model.solver.tolerance, observer.cancel())?;
    let mut minima: Vec<Equilibrium> = vec![descended(found, observer)?];
    for other in others {
        minima.push(descended(other, &mut SilentObserver(observer.cancel().clone()))?);
    }
    let rank = |minimum: &Equilibrium| (minimum.stable != Some(true), minimum.energy());
    let mut ranked: Vec<((bool, f64), Equilibrium)> =
        minima.into_iter().map(|minimum| (rank(&minimum), minimum)).collect();
    ranked.sort_by(|(a, _), (b, _)| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    let lowest = ranked.swap_remove(0).1;
    cache.start_from(&lowest);
    Ok(lowest)
}
