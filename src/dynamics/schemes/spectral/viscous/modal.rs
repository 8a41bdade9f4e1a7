//! The viscous force in weak form with exact mass matrices, whose implicit step is solved mode by mode.

use super::preconditioner::StepCoefficients;
use super::walls::Wall;
use super::{Stress, ViscousFluid};
use crate::base::algebra::{add_scaled, max_abs};
use crate::base::{Result, simd};
use crate::discrete::calculus::{GridCalculus, update, with_fields};
use crate::discrete::vacuum::LEAST_SQUARE;
use crate::dynamics::FlowField;
use crate::dynamics::schemes::spectral::ChemicalForces;
use crate::geometry::Grid;
use crate::spectral::AxisModes;

/// A wall, with the force that a unit of its traction puts on each node of a grid line which ends at it.
pub(super) struct LoadedWall {
    pub wall: Wall,
    pub load: Vec<f64>,
}

impl LoadedWall {
    /// Adds to `force` the load of `scale` times the `tractions` along the wall.
    pub fn add_load(&self, force: &mut [f64], scale: f64, tractions: &[f64]) {
        let (within, between) =
            if self.wall.direction == 1 { (tractions, &self.load[..]) } else { (&self.load[..], tractions) };
        simd::widest(
            #[inline(always)]
            || {
                for (line, factor) in force.chunks_mut(within.len()).zip(between) {
                    add_scaled(line, scale * factor, within);
                }
            },
        );
    }
}

pub(super) struct ModalStress {
    pub walls: Vec<LoadedWall>,
    /// For each component of the velocity and each axis, the modes that meet the conditions at the walls.
    pub modes: [[AxisModes; 2]; 2],
    pub step: StepCoefficients,
}

impl ModalStress {
    pub fn new(forces: &ChemicalForces) -> Result<Self> {
        let (axes, calculi) = (forces.problem.grid(0).axes(), forces.calculus(0).axes());
        let node = |wall: Wall| wall.side * (axes[wall.direction].len() - 1);
        let modes = |component: usize, direction: usize| {
            let own = Wall::all(&forces.problem).filter(|wall| wall.direction == direction);
            let slips: Vec<(usize, f64)> =
                own.map(|wall| (node(wall), wall.slip_lengths[component])).collect();
            calculi[direction].modes_with_slip(&slips)
        };
        let loaded = |wall: Wall| LoadedWall { wall, load: calculi[wall.direction].point_load(node(wall)) };
        Ok(Self {
            modes: [[modes(0, 0)?, modes(0, 1)?], [modes(1, 0)?, modes(1, 1)?]],
            walls: Wall::all(&forces.problem).map(loaded).collect(),
            step: StepCoefficients::default(),
        })
    }

    /// Overwrites one `component` of a `force` with the divergence of its row of the `stress`, and adds what acts on that component
    /// of the `velocity` directly: the traction of the walls, and the viscosity of the waves that have no slope at the nodes.
    fn write_force(
        &self,
        force: &mut [f64],
        fluid: &ViscousFluid,
        component: usize,
        (stress, velocity): ([&[f64]; 2], &[f64]),
        [shear, bulk]: &[Vec<f64>; 2],
    ) {
        let forces = &fluid.inertia.forces;
        forces.calculus(0).write_divergence(force, 1.0, stress);
        forces.calculus(0).add_diffusion_of_shortest_waves(force, shear, velocity);
        for loaded @ LoadedWall { wall, .. } in &self.walls {
            let traction = |node: usize| {
                let lag = wall.velocity(fluid.speeds)[component] - velocity[node];
                wall.resistance(component, [shear[node], bulk[node]]) * lag
            };
            let nodes = forces.problem.grid(0).nodes_at_end(wall.direction, wall.side);
            loaded.add_load(force, 1.0, &nodes.map(traction).collect::<Vec<f64>>());
        }
    }
}

/// Replaces the gradient ∂v_i/∂y_k, row by row, by the stress S_ik of these viscosities.
fn turn_into_stress([a, b, c, d]: [&mut [f64]; 4], [shear, bulk]: &[Vec<f64>; 2]) {
    simd::widest(
        #[inline(always)]
        || {
            for (((a, d), shear), bulk) in a.iter_mut().zip(d).zip(shear).zip(bulk) {
                let pressure = (bulk - 2.0 / 3.0 * shear) * (*a + *d);
                (*a, *d) = (2.0 * shear * *a + pressure, 2.0 * shear * *d + pressure);
            }
        },
    );
    update(b, [c, shear], |b, [c, shear]| shear * (b + c));
    c.copy_from_slice(b);
}

/// Overwrites `sum` with the sum of every `stride`-th field of `fields`.
fn write_total(sum: &mut [f64], fields: &[f64], stride: usize) {
    sum.copy_from_slice(&fields[..sum.len()]);
    for field in fields.chunks(sum.len()).step_by(stride).skip(1) {
        add_scaled(sum, 1.0, field);
    }
}

// The approximate solution of an implicit step.
impl ModalStress {
    /// Overwrites `scaled` with `force` times the fluidity, and spoils `force`. The part of it that is a traction has the fluidity
    /// at its wall, although its load reaches further.
    fn write_over_viscosity(&self, scaled: &mut [f64], grid: &Grid, force: &mut [f64]) {
        let fluidity = &self.step.fluidity;
        scaled.fill(0.0);
        for walls in self.walls.chunk_by(|one, other| one.wall.direction == other.wall.direction) {
            let (direction, last) = (walls[0].wall.direction, walls[0].load.len() - 1);
            let at_end = |side: usize| grid.nodes_at_end(direction, side);
            let tractions = |(lower, upper): (usize, usize)| match (walls, force[lower], force[upper]) {
                ([LoadedWall { load: a, .. }, LoadedWall { load: b, .. }], lower, upper) => {
                    [lower * b[last] - upper * b[0], upper * a[0] - lower * a[last]]
                        .map(|part| part / (a[0] * b[last] - a[last] * b[0]))
                }
                (_, lower, _) => [lower / walls[0].load[0], 0.0],
            };
            let tractions: Vec<[f64; 2]> = at_end(0).zip(at_end(1)).map(tractions).collect();
            for (side, wall) in walls.iter().enumerate() {
                let mut own: Vec<f64> = tractions.iter().map(|both| both[side]).collect();
                wall.add_load(force, -1.0, &own);
                own.iter_mut().zip(at_end(side)).for_each(|(traction, node)| *traction *= fluidity[node]);
                wall.add_load(scaled, 1.0, &own);
            }
        }
        update(scaled, [force, fluidity], |scaled, [rest, fluidity]| scaled + rest * fluidity);
    }

    /// Replaces a `push` on one `component` of the total flux by the change that an implicit viscous step makes of it.
    fn solve_viscosity(&self, push: &mut [f64], forces: &ChemicalForces, component: usize, c: f64) {
        let (calculus, step, modes) = (forces.calculus(0), &self.step, self.modes[component].each_ref());
        if max_abs(push) == 0.0 {
            return;
        }
        with_fields(push.len(), |[field, scaled]| {
            // No force acts on a jump at a joint, so it stays as it is.
            field.copy_from_slice(push);
            calculus.make_continuous(field);
            add_scaled(push, -1.0, field);
            self.write_over_viscosity(scaled, forces.problem.grid(0), field);
            let mut shares = [step.shear_share; 2];
            shares[component] = 1.0;
            GridCalculus::with_amplitudes(modes, scaled, |amplitudes| {
                for (level, weights) in &step.levels {
                    let spreads = shares.map(|share| c * level * share);
                    calculus.write_sum_of_modes(field, modes, amplitudes, |[along, across]| {
                        (1.0 + spreads[0] * along + spreads[1] * across).recip()
                    });
                    update(push, [field, weights], |sum, [own, weight]| sum + weight * own);
                }
            });
        });
    }

    /// Replaces the residuals of the total density and flux by their changes.
    fn solve_by_modes(&self, [density, along, across]: [&mut [f64]; 3], forces: &ChemicalForces, c: f64) {
        let (calculus, problem) = (forces.calculus(0), &forces.problem);
        forces.excess.both(
            || self.solve_viscosity(along, forces, 0, c),
            || self.solve_viscosity(across, forces, 1, c),
        );
        with_fields(density.len(), |[inflow]| {
            calculus.write_divergence(inflow, -c, [along, across]);
            add_scaled(density, 1.0, inflow);
        });
        let (sound, spread) =
            (c * c * self.step.stiffness / (1.0 + c * problem.model.flow.friction), c * self.step.mean);
        let factor = |square: f64| (1.0 + spread * square) / (1.0 + (spread + sound) * square);
        calculus.filter(density, factor, forces.kept_jumps(c));
    }
}

impl Stress for ModalStress {
    fn prepare_step(&mut self, fluid: &ViscousFluid, predicted: &[f64], c: f64) {
        self.step = StepCoefficients::new(fluid, fluid.inertia.layout().density(predicted), c);
    }

    fn add_forces(&self, forces: &mut [f64], fluid: &ViscousFluid, unknowns: &[f64]) {
        let (inertia, chemical) = (&fluid.inertia, &fluid.inertia.forces);
        let (density, momentum) = (inertia.layout().density(unknowns), inertia.layout().momentum(unknowns));
        let (nodes, vacuum) = (chemical.problem.nodes(), inertia.common_vacuum());
        with_fields(nodes, |[whole, v1, v2, a, b, c, d, along, across]| {
            write_total(whole, density, 1);
            let least = vacuum * vacuum + LEAST_SQUARE;
            for (velocity, flux) in [(&mut *v1, momentum), (&mut *v2, &momentum[nodes..])] {
                write_total(velocity, flux, 2);
                update(velocity, [whole], |j, [n]| j / (n * n + least).sqrt());
            }
            let viscosities = fluid.viscosity.at(whole, vacuum);
            chemical.calculus(0).write_gradient([a, b], v1);
            chemical.calculus(0).write_gradient([c, d], v2);
            turn_into_stress([a, b, c, d], &viscosities);
            let is_alone = density.len() == nodes;
            if is_alone {
                // The flux of momentum joins the stress, and so needs no divergence of its own.
                let flux = chemical.components(momentum, 0);
                inertia.write_velocity([along, across], 0, density, flux);
                for (index, stress) in [&mut *a, b, c, d].into_iter().enumerate() {
                    update(stress, [flux[index / 2], [&*along, across][index % 2]], |stress, [j, v]| {
                        stress - j * v
                    });
                }
            }
            self.write_force(along, fluid, 0, ([a, b], v1), &viscosities);
            self.write_force(across, fluid, 1, ([c, d], v2), &viscosities);
            if is_alone {
                add_scaled(forces, 1.0, along);
                add_scaled(&mut forces[nodes..], 1.0, across);
            } else {
                fluid.add_shared(forces, [along, across], density, whole);
                inertia.subtract_transport(forces, unknowns);
            }
        });
    }

    fn make_continuous(&self, force: &mut [f64], fluid: &ViscousFluid, _component: usize) {
        fluid.inertia.forces.calculus(0).make_continuous(force);
    }

    fn solve_step(&self, residual: [&mut [f64]; 3], fluid: &ViscousFluid, c: f64) {
        self.solve_by_modes(residual, &fluid.inertia.forces, c);
    }

    /// Where the kinematic viscosity varies, the preconditioner overshoots in some modes, and they would grow.
    fn is_reliable(&self) -> [bool; 3] {
        [self.step.is_even(); 3]
    }

    /// Where the kinematic viscosity varies, the residual understates the error of short waves of the density at an interface.
    /// Viscosity keeps those waves from dying away, so they would add up from step to step.
    fn residual_target(&self) -> f64 {
        if self.step.is_even() { 0.02 } else { 0.002 }
    }

    fn flow_field(&self, fluid: &ViscousFluid, values: &[f64]) -> FlowField {
        let (inertia, forces) = (&fluid.inertia, &fluid.inertia.forces);
        let fields = [inertia.layout().density(values), inertia.layout().momentum(values)];
        FlowField::new(&forces.problem, fields, inertia.common_vacuum(), |field| {
            forces.calculus(0).gradient(field)
        })
    }
}
