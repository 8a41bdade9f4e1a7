//! Solves mixtures of very unequal hard cores, by adding the large ones to the solvent a little at a time.
//!
//! A large particle feels the pressure of the solvent over its whole volume, which is thousands of k_BT at a size ratio
//! of twenty. So the least error in the solvent throws its density far off, and no iteration finds its way from a rough
//! guess. But while the large ones are a mere trace, their field follows from the solvent alone.

use super::{IterationMonitor, MIXING, anderson, is_large, newton, solve_easier};
use crate::base::Result;
use crate::base::algebra::{add_scaled, max_abs};
use crate::discrete::DiscreteProblem;
use crate::equilibrium::euler_lagrange::{EulerLagrange, Iterate};
use crate::equilibrium::guess::{COLD_PACKING, cold_guess, cold_start};
use crate::physics::hard_core::PACKING;
use crate::scenario::Amount;

/// The large particles count as a trace while they fill no more than this share of space anywhere.
const TRACE: f64 = 1e-3;
/// The first and the least step in the logarithm of their amount.
const STEPS: [f64; 2] = [1.0, 0.01];
/// The Newton iterations for one step, and the most steps.
const EFFORT: [usize; 2] = [9, 200];

/// The problem with `share` of the large particles. The solvent fills the room that they leave.
fn diluted(problem: &DiscreteProblem, share: f64) -> DiscreteProblem {
    let mut diluted = problem.clone();
    let fluid = &problem.model.fluid;
    let bulk = problem.model.bulk_densities();
    let filled: f64 = (0..bulk.len())
        .filter(|species| is_large(problem, *species))
        .map(|species| bulk[species] * fluid.volume(species))
        .sum();
    for (species, amount) in diluted.model.amounts.iter_mut().enumerate() {
        match amount {
            Amount::Bulk(own) | Amount::Particles(own) if is_large(problem, species) => *own *= share,
            Amount::Bulk(density) => *density *= (1.0 - share * filled) / (1.0 - filled),
            Amount::Particles(_) => {}
        }
    }
    diluted.reservoir = fluid.chemical_potentials(&diluted.model.bulk_densities());
    diluted.model.solver.tolerance = problem.model.solver.tolerance.max(1e-4);
    diluted
}

/// Adds `sign` times the excess chemical potentials of the reservoir, without which a field changes little with `share`.
fn shifted(problem: &DiscreteProblem, mut field: Vec<f64>, sign: f64) -> Vec<f64> {
    let excess = problem.model.fluid.excess(&problem.model.bulk_densities()).1;
    for (part, excess) in field.chunks_mut(problem.field_nodes()).zip(excess) {
        for w in part.iter_mut() {
            *w += sign * excess;
        }
    }
    field
}

/// The shifted field of the solvent alone, with that of a trace of large particles in it, and the logarithm of the share
/// that is such a trace.
fn trace(
    equation: &EulerLagrange<'_>,
    monitor: &mut IterationMonitor<'_>,
) -> Result<Option<(f64, Vec<f64>)>> {
    let problem = equation.problem;
    let nodes = equation.problem.nodes();
    let large: Vec<usize> =
        (0..problem.guess.len()).filter(|node| is_large(problem, node / problem.field_nodes())).collect();
    let mut solvent = diluted(problem, 0.0);
    solvent.model.solver.tolerance = 1e-8;
    solvent.guess = cold_guess(&solvent, COLD_PACKING);
    solvent.frozen.extend(&large);
    let found = solve_easier(equation, solvent.clone(), monitor, |easier, own| {
        let Ok(start) = cold_start(easier) else { return Ok(None) };
        match anderson::run(easier, start.clone(), MIXING, own)? {
            None => super::descend(easier, start, 1e-4, own),
            found => Ok(found),
        }
    })?;
    let Some(Iterate { mut field, density, .. }) = found else { return Ok(None) };
    let Some(excess) = equation.excess.field_potential(&density, problem.temperature()) else {
        return Ok(None);
    };
    for node in large.iter() {
        field[*node] = -excess[*node];
    }
    let field = shifted(&solvent, field, 1.0);

    let mut full = problem.density(&shifted(problem, field.clone(), -1.0)).0;
    for (_, part) in full.chunks_mut(nodes).enumerate().filter(|(species, _)| !is_large(problem, *species)) {
        part.fill(0.0);
    }
    let packing: Vec<f64> =
        equation.excess.hard_core_densities(&full).iter().map(|node| node[PACKING]).collect();
    Ok(Some(((TRACE / max_abs(&packing)).ln().clamp(-600.0, 0.0), field)))
}

pub(super) fn run(
    equation: &EulerLagrange<'_>,
    monitor: &mut IterationMonitor<'_>,
) -> Result<Option<Iterate>> {
    let Some((first, guess)) = trace(equation, monitor)? else { return Ok(None) };
    let mut solved = Vec::<(f64, Vec<f64>)>::new();
    let mut step = STEPS[0];
    for _ in 0..EFFORT[1] {
        let logarithm = solved.last().map_or(first, |(last, _)| (last + step).min(0.0));
        let mut field = solved.last().map_or(guess.clone(), |(_, field)| field.clone());
        if let [.., (before, older), (last, newer)] = &solved[..] {
            add_scaled(&mut field, (logarithm - last) / (last - before), newer);
            add_scaled(&mut field, -(logarithm - last) / (last - before), older);
        }
        let mut problem = diluted(equation.problem, logarithm.exp());
        problem.model.solver.max_iterations = Some(EFFORT[0]);
        let field = shifted(&problem, field, -1.0);
        let before = monitor.seen;
        let found = solve_easier(equation, problem.clone(), monitor, |easier, own| {
            easier.evaluate(field).map_or(Ok(None), |start| newton::run(easier, start, own))
        })?;
        match found {
            Some(found) if logarithm == 0.0 => {
                return equation
                    .evaluate(found.field)
                    .map_or(Ok(None), |start| newton::run(equation, start, monitor));
            }
            Some(found) => {
                solved.push((logarithm, shifted(&problem, found.field, 1.0)));
                step *= if monitor.seen - before < 5 { 1.6 } else { 1.0 };
            }
            None => step = 0.4 * solved.last().map_or(0.0, |(last, _)| logarithm - last),
        }
        if step < STEPS[1] || monitor.is_out_of_iterations() {
            break;
        }
    }
    Ok(None)
}
