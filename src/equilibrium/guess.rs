//! The effective fields that an iteration starts from when it has no solution to go by.

use super::euler_lagrange::{EulerLagrange, Iterate};
use crate::base::{Error, Remedy, Result, say};
use crate::discrete::DiscreteProblem;
use crate::discretisations;
use crate::scenario::Amount;

/// A cold start packs a fixed number of particles no more tightly than this, which is short of jamming.
pub(crate) const COLD_PACKING: f64 = 0.55;

/// Makes `density` the guess for one species, except where the potential keeps it out.
pub(crate) fn start_from(problem: &mut DiscreteProblem, species: usize, density: &[f64]) {
    let (temperature, nodes) = (problem.temperature(), problem.field_nodes());
    let potential = problem.part(&problem.potential, species);
    let (offset, ceiling) = match problem.model.amounts[species] {
        Amount::Bulk(bulk) if bulk > 0.0 => (problem.reservoir[species], 0.0),
        _ => (0.0, potential.iter().copied().fold(f64::MAX, f64::min) + 10.0 * temperature),
    };
    let floor = 1e-8 * density.iter().copied().filter(|n| n.is_finite()).fold(1e-30, f64::max);
    let field = |(n, v): (&f64, &f64)| temperature * n.max(floor).min(1e9).ln() + v.min(ceiling) - offset;
    let field = discretisations::of(problem).coarsened(
        problem,
        species,
        density.iter().zip(potential).map(field).collect(),
    );
    problem.guess[species * nodes..][..nodes].copy_from_slice(&field);
}

/// The field that gives the species, each of which has a reservoir, these densities.
pub(crate) fn field_of(problem: &DiscreteProblem, density: impl Iterator<Item = f64>) -> Vec<f64> {
    let field = |(node, (n, v)): (usize, (f64, &f64))| {
        problem.temperature() * n.max(1e-300).ln() + v - problem.reservoir[node / problem.nodes()]
    };
    density
        .zip(&problem.potential)
        .enumerate()
        .map(field)
        .map(|w| if w.is_finite() { w } else { 0.0 })
        .collect()
}

/// A start that cannot overpack: Boltzmann's distribution, with the wells of the potential filled level.
///
/// A reservoir sets the level at V = 0. Fixed numbers set it so that together they pack to `packing`.
pub(crate) fn cold_guess(problem: &DiscreteProblem, packing: f64) -> Vec<f64> {
    let fluid = &problem.model.fluid;
    let bulk = problem.model.bulk_densities();
    let excess = fluid.excess(&bulk).1;
    let filled = |species: usize| match problem.model.amounts[species] {
        Amount::Particles(number) => number * fluid.volume(species),
        Amount::Bulk(_) => 0.0,
    };
    let total: f64 = (0..bulk.len()).map(filled).sum();
    let of = |species: usize| {
        let potential = problem.part(&problem.potential, species);
        let field = |level: f64| potential.iter().map(|v| (v - level).min(0.0) - excess[species]).collect();
        if matches!(problem.model.amounts[species], Amount::Bulk(_)) {
            return field(0.0);
        }
        let room = (packing - fluid.packing(&bulk)).max(0.1 * packing) * filled(species) / total.max(1e-300);
        let lowest = potential.iter().copied().fold(f64::MAX, f64::min);
        let levels = (0..80).map(|step| lowest + problem.temperature() * (1.25f64.powi(step) - 1.0));
        let fits = |level: &f64| {
            let mut density: Vec<f64> = field(*level);
            problem.fill_density(species, &mut density);
            density.iter().all(|n| n * fluid.volume(species) <= room)
        };
        // If nothing fits, the walls confine and not the potential: spread evenly.
        let highest = potential.iter().copied().filter(|v| v.is_finite()).fold(lowest, f64::max);
        field(levels.into_iter().find(fits).unwrap_or(highest).min(highest))
    };
    (0..bulk.len())
        .flat_map(|species| discretisations::of(problem).coarsened(problem, species, of(species)))
        .collect()
}

/// The cold start, thinned if the layers of the guess overpack.
pub(crate) fn cold_start(equation: &EulerLagrange<'_>) -> Result<Iterate> {
    let problem = equation.problem;
    let thinned = |step: i32| {
        let change = 0.1 * f64::from(step * step) * problem.temperature();
        let mut field: Vec<f64> = problem.guess.iter().map(|w| w - change).collect();
        problem.pin(&mut field);
        equation.evaluate(field)
    };
    // A fixed number cannot be thinned, but it can be spread out.
    let flattened = |share: &f64| {
        let even = cold_guess(problem, COLD_PACKING).into_iter().zip(&problem.guess);
        equation.evaluate(even.map(|(even, guess)| even + share * (guess - even)).collect())
    };
    let shares: &[f64] = if problem.frozen.is_empty() { &[0.5, 0.25, 0.1, 0.0] } else { &[] };
    (0..6).find_map(thinned).or_else(|| shares.iter().find_map(flattened)).ok_or_else(|| {
        match problem.model.amounts.iter().position(|amount| matches!(amount, Amount::Particles(_))) {
            Some(species) => Error::input(
                format!("species.{species}.particles"),
                say!(
                    "so many hard cores do not fit on this grid; use fewer, make more room, or ",
                    Remedy::AddPoints
                ),
            ),
            None => Error::input(
                "grid.points",
                "the grid cannot represent this potential; add points or soften it",
            ),
        }
    })
}
