//! The contact theorem at a wall, and the solvation force in a slit.

use crate::discrete::State;
use crate::integrals::{contact_pressure, wall_pressure};

/// The pressure on the upper wall of a slit, by contact and by its attraction, less that of the reservoir.
pub(crate) fn solvation_force(state: &State) -> f64 {
    let model = &state.problem.model;
    let species = 0..state.problem.model.species();
    let touching: Vec<f64> =
        species.clone().map(|species| state.density_of(species)[state.problem.nodes() - 1]).collect();
    let pull = |species: usize| {
        let grid = state.problem.grid(species);
        let wall = &model.externals[species].walls[1];
        let slope = |y2: f64| wall.strength_at(0.0, 0.0).0 * wall.attraction(y2).1 + wall.barrier(y2).1;
        let forces = grid.across.nodes().iter().zip(state.density_of(species)).map(|(y2, n)| -n * slope(*y2));
        grid.integrate(&forces.collect::<Vec<f64>>())
    };
    let contact = contact_pressure(state, &touching);
    contact - species.map(pull).sum::<f64>() - model.fluid.pressure(&model.bulk_densities())
}

/// The relative error of the contact theorem: a planar or periodic wall bears, on average, the pressure of the bulk.
pub(crate) fn contact_theorem_error(state: &State) -> Option<f64> {
    let count = state.problem.grid(0).along.len();
    let mean = |line: &[f64]| line[..count].iter().sum::<f64>() / count as f64;
    let contact: f64 =
        (0..state.problem.model.species()).map(|species| mean(state.density_of(species))).sum();
    let pressure = state.far_pressure();
    // The paper divides by the contact density, which a repulsive potential can make vanish.
    let peak = state.density.iter().copied().fold(0.0, f64::max);
    let least = if state.problem.model.domain.has_solid_wall() { peak } else { 0.01 * peak };
    let scale = (state.problem.temperature() * contact.max(least)).max(pressure.abs());
    Some((mean(&wall_pressure(state, 0.0)) - pressure).abs() / scale).filter(|error| error.is_finite())
}
