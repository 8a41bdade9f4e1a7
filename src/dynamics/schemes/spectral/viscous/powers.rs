//! The powers that drive a viscous flow in a closed domain, and those that it dissipates.

use super::walls::Wall;
use super::{Stress, ViscousFluid};
use crate::base::algebra::dot;
use crate::discrete::calculus::{update, with_fields};
use crate::discrete::vacuum::empty_below;
use crate::dynamics::EnergyTerms;

/// The powers of the flow in these `values` at `time`, but for that of changing potentials.
pub(super) fn of(fluid: &ViscousFluid, stress: &dyn Stress, values: &[f64], time: f64) -> EnergyTerms {
    let (forces, layout) = (&fluid.inertia.forces, fluid.inertia.layout());
    let (problem, flow) = (&forces.problem, &forces.problem.model.flow);
    let (speeds, weights) = (flow.wall_velocities(time), problem.part(&problem.weights, 0));
    let field = stress.flow_field(fluid, values);
    let mut powers = EnergyTerms { viscosity: dot(weights, &field.dissipation()), ..EnergyTerms::default() };
    for wall in Wall::all(problem) {
        let speed = wall.velocity(speeds)[0];
        let [force, slip] = field.traction(problem, [wall.direction, wall.side], speed);
        powers.walls -= force * speed;
        powers.slip += slip;
    }
    let least = empty_below(layout.density(values)).powi(2);
    for (species, density) in layout.density(values).chunks(problem.nodes()).enumerate() {
        let [along, across] = forces.components(layout.momentum(values), species);
        powers.force += flow.force[0] * dot(weights, along) + flow.force[1] * dot(weights, across);
        with_fields(problem.nodes(), |[squares]| {
            update(squares, [density, along, across], |_, [n, along, across]| {
                (along * along + across * across) / (n * n + least).sqrt()
            });
            powers.friction += flow.friction * dot(weights, squares);
        });
    }
    stress.add_powers_of_grip(&mut powers, fluid, values, speeds);
    powers
}
