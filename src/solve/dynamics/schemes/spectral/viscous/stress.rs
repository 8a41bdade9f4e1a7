//! The viscous force on a spectral grid, in weak form.
//!
//! A wall then acts through its traction, −η (v − U)/ℓ. No slip, and no flow through the wall, are a slip length far below
//! the spacing of any grid.

use super::preconditioner::StepCoefficients;
use crate::base::Result;
use crate::base::algebra::{add_scaled, dot};
use crate::geometry::Grid;
use crate::solve::DiscreteProblem;
use crate::solve::calculus::GridCalculus;
use crate::solve::dynamics::flow_field::wall_friction;
use crate::solve::dynamics::schemes::spectral::EquationOfMotion;
use crate::solve::dynamics::{EnergyTerms, FlowField};
use crate::spectral::AxisModes;

const NO_SLIP: f64 = 1e-6;

/// A wall at the lower or the upper `side` of the axis of a `direction`.
struct Wall {
    direction: usize,
    side: usize,
    /// For each component of the velocity.
    slip_lengths: [f64; 2],
    /// The force on each line along the wall, for a unit of traction.
    load: Vec<f64>,
}

pub(in crate::solve::dynamics) struct SpectralStress {
    walls: Vec<Wall>,
    /// For each component of the velocity and each axis, the modes that meet the conditions at the walls.
    pub(super) modes: [[AxisModes; 2]; 2],
    /// The friction of the lower and of the upper wall at each node, or nothing if it is not solid.
    pub(super) frictions: [Vec<f64>; 2],
    /// The velocities of the lower and the upper wall.
    pub speeds: [f64; 2],
    pub(super) step: StepCoefficients,
}

impl SpectralStress {
    pub fn new(problem: &DiscreteProblem, calculus: &GridCalculus) -> Result<Self> {
        let axes = problem.grid(0).axes();
        let node = |direction: usize, side: usize| side * (axes[direction].len() - 1);
        let wall = |direction: usize, side: usize| {
            let mut slip_lengths = [problem.model.flow.walls[side].slip_length.max(NO_SLIP); 2];
            slip_lengths[direction] = NO_SLIP;
            Wall {
                direction,
                side,
                slip_lengths,
                load: calculus.axes()[direction].point_load(node(direction, side)),
            }
        };
        let walls: Vec<Wall> = (0..2)
            .flat_map(|direction| {
                (0..axes[direction].direction().walls()).map(move |side| wall(direction, side))
            })
            .collect();
        let modes = |component: usize, direction: usize| {
            let own = walls.iter().filter(|wall| wall.direction == direction);
            calculus.axes()[direction].modes_with_slip(
                &own.map(|wall| (node(direction, wall.side), wall.slip_lengths[component]))
                    .collect::<Vec<(usize, f64)>>(),
            )
        };
        Ok(Self {
            modes: [[modes(0, 0)?, modes(0, 1)?], [modes(1, 0)?, modes(1, 1)?]],
            frictions: [0, 1].map(|side| wall_friction(problem, side)),
            walls,
            speeds: [0.0; 2],
            step: StepCoefficients::default(),
        })
    }

    /// The velocity of a `wall`. The sides of a box are at rest.
    fn velocity_of(&self, wall: &Wall) -> [f64; 2] {
        [if wall.direction == 1 { self.speeds[wall.side] } else { 0.0 }, 0.0]
    }

    /// `force` times `factors`. The part of it that is a traction has the factor of its wall, although its load reaches further.
    pub(super) fn scaled(&self, grid: &Grid, force: &[f64], factors: &[f64]) -> Vec<f64> {
        let (mut rest, mut scaled) = (force.to_vec(), vec![0.0; force.len()]);
        for walls in self.walls.chunk_by(|one, other| one.direction == other.direction) {
            let (direction, last) = (walls[0].direction, walls[0].load.len() - 1);
            let stride = [1, grid.along.len()][direction];
            for first in grid.nodes_at_end(direction, 0) {
                let (lower, upper) = (rest[first], rest[first + last * stride]);
                let tractions = match walls {
                    [Wall { load: a, .. }, Wall { load: b, .. }] => {
                        [lower * b[last] - upper * b[0], upper * a[0] - lower * a[last]]
                            .map(|part| part / (a[0] * b[last] - a[last] * b[0]))
                    }
                    _ => [lower / walls[0].load[0], 0.0],
                };
                for (wall, traction) in walls.iter().zip(tractions) {
                    let factor = factors[first + wall.side * last * stride];
                    for (k, load) in wall.load.iter().enumerate() {
                        rest[first + k * stride] -= traction * load;
                        scaled[first + k * stride] += factor * traction * load;
                    }
                }
            }
        }
        scaled.iter().zip(rest).zip(factors).map(|((scaled, rest), factor)| scaled + rest * factor).collect()
    }

    /// ∇·S, with the traction of the walls.
    fn force(&self, problem: &DiscreteProblem, calculus: &GridCalculus, field: &FlowField) -> [Vec<f64>; 2] {
        let [along, mixed, across] = field.stress();
        let mut force = [calculus.divergence([&along, &mixed]), calculus.divergence([&mixed, &across])];
        let (grid, [shear, bulk]) = (problem.grid(0), &field.viscosities);
        for (force, velocity) in force.iter_mut().zip(&field.velocity) {
            calculus.add_diffusion_of_shortest_waves(force, shear, velocity);
        }
        let count = grid.along.len();
        for wall in &self.walls {
            for (component, force) in force.iter_mut().enumerate() {
                let traction = |node: usize| {
                    let viscosity = if component == wall.direction {
                        4.0 / 3.0 * shear[node] + bulk[node]
                    } else {
                        shear[node]
                    };
                    viscosity * (self.velocity_of(wall)[component] - field.velocity[component][node])
                        / wall.slip_lengths[component]
                };
                let tractions: Vec<f64> =
                    grid.nodes_at_end(wall.direction, wall.side).map(traction).collect();
                let (within, between) =
                    if wall.direction == 1 { (&tractions, &wall.load) } else { (&wall.load, &tractions) };
                for (line, factor) in force.chunks_mut(count).zip(between) {
                    add_scaled(line, *factor, within);
                }
            }
        }
        force
    }
}

impl EquationOfMotion {
    /// The total density below which the fluid counts as a vacuum, or zero if some species has none.
    pub(super) fn common_vacuum(&self) -> f64 {
        self.vacuum_threshold.iter().copied().sum::<Option<f64>>().unwrap_or(0.0)
    }

    fn flow_field(&self, unknowns: &[f64]) -> FlowField {
        let fields = [self.layout.density(unknowns), self.layout.momentum(unknowns)];
        FlowField::new(&self.problem, fields, self.common_vacuum(), |field| self.calculus(0).gradient(field))
    }

    /// The share of a species in the density at each node. In a vacuum all have the same.
    pub(super) fn shares(&self, density: &[f64], total: &[f64], species: usize) -> Vec<f64> {
        let (count, least) = (self.problem.model.species() as f64, self.common_vacuum().powi(2) + 1e-200);
        self.problem
            .part(density, species)
            .iter()
            .zip(total)
            .map(|(n, total)| (n * total + least / count) / (total * total + least))
            .collect()
    }

    /// Adds the viscous force and the grip of solid walls to the `forces` on all species, and makes those continuous, as the
    /// velocity must be.
    pub(in crate::solve::dynamics) fn add_viscous_forces(
        &self,
        stress: &SpectralStress,
        unknowns: &[f64],
        forces: &mut [f64],
    ) {
        let (problem, calculus) = (&self.problem, self.calculus(0));
        let (density, momentum) = (self.layout.density(unknowns), self.layout.momentum(unknowns));
        let field = self.flow_field(unknowns);
        let viscous = stress.force(problem, calculus, &field);
        for (species, forces) in forces.chunks_mut(2 * problem.nodes()).enumerate() {
            let vacuum = self.vacuum_threshold[species].unwrap_or(0.0);
            let (shares, own) =
                (self.shares(density, &field.density, species), problem.part(density, species));
            for (component, force) in forces.chunks_mut(problem.nodes()).enumerate() {
                for ((force, share), viscous) in force.iter_mut().zip(&shares).zip(&viscous[component]) {
                    *force += share * viscous;
                }
                let flux = self.components(momentum, species)[component];
                for (frictions, speed) in stress.frictions.iter().zip(stress.speeds) {
                    for (node, friction) in frictions.iter().enumerate() {
                        force[node] -=
                            friction * (flux[node] - own[node].hypot(vacuum) * [speed, 0.0][component]);
                    }
                }
                force.copy_from_slice(&calculus.continuous(force.to_vec()));
            }
        }
    }

    /// The powers of the walls and the body force, and those that are dissipated, in a closed domain.
    pub(super) fn spectral_powers(&self, stress: &SpectralStress, unknowns: &[f64]) -> EnergyTerms {
        let (problem, field) = (&self.problem, self.flow_field(unknowns));
        let (flow, weights) = (&problem.model.flow, problem.grid(0).weights());
        let mut powers =
            EnergyTerms { viscosity: dot(&weights, &field.dissipation()), ..EnergyTerms::default() };
        for wall in &stress.walls {
            let speed = stress.velocity_of(wall)[0];
            let [force, slip] = field.traction(problem, [wall.direction, wall.side], speed);
            powers.walls -= force * speed;
            powers.slip += slip;
        }
        let least = self.common_vacuum().powi(2) + 1e-200;
        for (species, density) in self.layout.density(unknowns).chunks(problem.nodes()).enumerate() {
            let [along, across] = self.components(self.layout.momentum(unknowns), species);
            for (node, (weight, n)) in weights.iter().zip(density).enumerate() {
                let inverse = (n * n + least).sqrt().recip();
                powers.force += weight * (flow.force[0] * along[node] + flow.force[1] * across[node]);
                powers.friction +=
                    weight * flow.friction * inverse * (along[node].powi(2) + across[node].powi(2));
                for (frictions, speed) in
                    stress.frictions.iter().zip(stress.speeds).filter(|(frictions, _)| !frictions.is_empty())
                {
                    let slip = along[node] - speed / inverse;
                    powers.walls -= weight * frictions[node] * slip * speed;
                    powers.slip += weight * frictions[node] * inverse * (slip * slip + across[node].powi(2));
                }
            }
        }
        powers
    }
}
