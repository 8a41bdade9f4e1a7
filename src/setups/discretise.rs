//! Lays a model on given grids, and refuses what only the nodes show to be impossible.

use std::sync::Arc;

use super::drops::start_density;
use crate::base::units::Dimension;
use crate::base::{Error, Message, Quantity, Result, say};
use crate::discrete::DiscreteProblem;
use crate::discrete::vacuum::{CONFINING, OCCUPIED};
use crate::equilibrium::guess::{COLD_PACKING, cold_guess, start_from};
use crate::geometry::{Grids, Resolution};
use crate::scenario::{Amount, Model};

/// `model` on `grids`, with its potential and its cold start. `resolution` is what the grids were first laid out for; they may
/// have been refined since.
pub(crate) fn discretise(model: Model, resolution: Resolution, grids: Arc<Grids>) -> Result<DiscreteProblem> {
    let mut problem = DiscreteProblem::bare(model, resolution, grids);
    problem.potential = problem.potential_at(0.0)?;
    check_room_among_solids(&problem)?;
    problem.free_directions = find_free_directions(&problem);
    let starts: Vec<Option<Vec<f64>>> = (0..problem.model.species())
        .map(|species| start_density(&problem, species))
        .collect::<Result<_>>()?;
    for (species, start) in starts.iter().enumerate() {
        if let Some(start) = start.as_ref().filter(|_| problem.model.counts_start[species]) {
            count(&mut problem, species, start)?;
        }
    }
    check_confinement(&problem)?;
    let has_all_starts = starts.iter().all(Option::is_some);
    problem.guess = if has_all_starts {
        vec![0.0; starts.len() * problem.field_nodes()]
    } else {
        cold_guess(&problem, COLD_PACKING)
    };
    // The field of a species that fits nowhere has no effect, and could be too large to converge.
    let nodes = problem.field_nodes();
    for species in 0..problem.model.species() {
        if problem.is_excluded(species) {
            problem.frozen.extend(species * nodes..(species + 1) * nodes);
        }
    }
    for (species, start) in starts.iter().enumerate() {
        if let Some(start) = start {
            start_from(&mut problem, species, start);
        }
    }
    Ok(problem)
}

/// Gives a species the number of particles of its `start`.
fn count(problem: &mut DiscreteProblem, species: usize, start: &[f64]) -> Result<()> {
    if !start.iter().all(|n| (0.0..1e9).contains(n)) {
        let message =
            "this is negative, infinite or undefined somewhere; keep it finite and at or above zero";
        return Err(Error::input(format!("species.{species}.initial_density"), message));
    }
    let potential = problem.part(&problem.potential, species);
    let reachable: Vec<f64> =
        start.iter().zip(potential).map(|(n, v)| if v.is_finite() { *n } else { 0.0 }).collect();
    problem.model.amounts[species] = Amount::Particles(problem.grid(species).integrate(&reachable));
    Ok(())
}

/// A fixed number of particles must have somewhere to be, and no way out to infinity.
fn check_confinement(problem: &DiscreteProblem) -> Result<()> {
    for (species, amount) in problem.model.amounts.iter().enumerate() {
        let potential = problem.part(&problem.potential, species);
        let lowest = potential.iter().copied().fold(f64::INFINITY, f64::min);
        if !matches!(amount, Amount::Particles(number) if *number > 0.0) {
            continue;
        }
        let refuse = |message: Message| Err(Error::input(format!("species.{species}.potential"), message));
        if lowest.is_infinite() {
            return refuse(say!("this is infinite everywhere; leave room for the particles"));
        }
        let escapes = |(point, value): &([f64; 2], &f64)| {
            point.iter().any(|y| y.is_infinite()) && **value - lowest < CONFINING * problem.temperature()
        };
        if let Some((point, _)) = problem.grid(species).points().zip(potential).find(escapes) {
            return refuse(say!(
                "this lets a fixed number of particles escape to ",
                problem.place(point),
                "; add a confining term such as 0.01*y2^2 for each open direction, or give a bulk density"
            ));
        }
    }
    Ok(())
}

/// Refuses solids that leave no room, or too little for a fixed number of particles.
pub(crate) fn check_room_among_solids(problem: &DiscreteProblem) -> Result<()> {
    let Some(solids) = problem.model.solids() else { return Ok(()) };
    if problem.solid_potential().iter().all(|v| *v > OCCUPIED * problem.temperature()) {
        let message = say!(
            "the solids leave no room for the fluid, which keeps about ",
            Dimension::Length.of(0.8).digits(2),
            " from each; part them further, or enlarge the cell"
        );
        return Err(Error::input("solid", message));
    }
    let fluid = &problem.model.fluid;
    let Some(core) = fluid.interactions.hard_core else { return Ok(()) };
    // The hard cores of large particles reach into the solids.
    let overhang = (0.5 * fluid.interactions.diameters.iter().copied().fold(0.0, f64::max) - 0.6).max(0.0);
    let dimension = (problem.model.dimension() == 3).then_some(Dimension::PerLength);
    let mut room = core.shape.close_packing
        * (solids.regions().free_area() + overhang * solids.regions().surface_length());
    for (species, amount) in problem.model.amounts.iter().enumerate() {
        if let Amount::Particles(number) = amount {
            let most = Quantity::new(room / fluid.volume(species), dimension);
            room -= number * fluid.volume(species);
            if room <= 0.0 {
                let message = say!(
                    "so many do not fit between the solids, even at close packing; keep well below ",
                    most
                );
                return Err(Error::input(format!("species.{species}.particles"), message));
            }
        }
    }
    Ok(())
}

/// The periodic directions in which no potential varies.
fn find_free_directions(problem: &DiscreteProblem) -> [bool; 2] {
    let count = problem.grid(0).along.len();
    let is_flat = |direction: usize, field: &[f64]| {
        let first = |node: usize| if direction == 0 { node - node % count } else { node % count };
        field
            .iter()
            .enumerate()
            .all(|(node, v)| *v == field[first(node)] || (v - field[first(node)]).abs() < 1e-13)
    };
    [0, 1].map(|d| {
        problem.grid(0).axes()[d].is_periodic()
            && problem.potential.chunks(problem.nodes()).all(|field| is_flat(d, field))
    })
}
