//! The viscous force in a planar domain with solid walls.
//!
//! Into such a wall the density falls by many decades within one element. An exact mass matrix would spread the forces of the dense
//! nodes over those that have next to no mass. So for the flow along the wall each node has the mass of its own weight of quadrature,
//! which makes the stress dissipate at any contrast, and no stress acts where the grid ends inside the wall.
//!
//! The flow across the wall keeps the exact mass matrix of the density that it moves, and stops where the grid ends. No constant
//! viscosity could stand for the layer at the wall, so each implicit step is factored.

use faer::linalg::solvers::{PartialPivLu, Solve};

use super::walls::Wall;
use super::{Stress, ViscousFluid};
use crate::base::algebra::{Matrix, add_scaled, as_faer, columns, columns_mut, multiply_add};
use crate::discrete::calculus::update;
use crate::discrete::vacuum::empty_below;
use crate::dynamics::flow_field::wall_friction;
use crate::dynamics::frame::total;
use crate::dynamics::schemes::spectral::ChemicalForces;
use crate::dynamics::{EnergyTerms, FlowField};
use crate::spectral::AxisOperator;

/// The factors of a step serve another while its length, and the mass at each node, differ by less than this share.
const ALIKE: f64 = 0.02;

/// The implicit step of each component of the flux, factored for one `c` and the `masses` of the flow along the wall.
#[derive(Default)]
struct FactoredStep {
    c: f64,
    masses: Vec<f64>,
    factors: Vec<PartialPivLu<f64>>,
}

pub(super) struct SolidWallStress {
    /// The friction of the lower and of the upper wall at each node, or nothing if it is not solid.
    frictions: [Vec<f64>; 2],
    /// Each wall, with the force on each node for a unit of its traction on either component.
    walls: Vec<(Wall, [Vec<f64>; 2])>,
    /// The weight of each node, and the upper node of each joint.
    weights: Vec<f64>,
    joints: Vec<usize>,
    /// The derivative within each element, as a matrix and as an operator.
    derivative: (Matrix, AxisOperator),
    /// For each component, the negative adjoint of that derivative under its masses, which takes a stress to its force.
    forces_of_stress: [AxisOperator; 2],
    /// The divergence that moves the density, and the gradient of that.
    divergence: Matrix,
    compression: Matrix,
    /// The density below which the fluid has no velocity of its own, along the wall and across it.
    vacua: [f64; 2],
    step: FactoredStep,
    /// The flux along the wall that each added particle has, if the velocity is to stay the same.
    carried: Vec<f64>,
}

impl SolidWallStress {
    pub fn new(forces: &ChemicalForces) -> Self {
        let (problem, calculus) = (&forces.problem, forces.calculus(0).axes()[1]);
        let axis = &problem.grid(0).across;
        let (count, weights) = (axis.len(), axis.weights().to_vec());
        let mut derivative = axis.derivative();
        let far: Vec<usize> = (0..count).filter(|node| axis.nodes()[*node].is_infinite()).collect();
        far.iter().for_each(|node| derivative.row_mut(*node).fill(0.0));
        let adjoint = Matrix::from_fn(count, count, |i, j| {
            if far.contains(&i) || far.contains(&j) {
                0.0
            } else {
                -derivative[(j, i)] * weights[j] / weights[i]
            }
        });
        let in_blocks = |matrix: &Matrix| {
            AxisOperator::in_blocks(matrix, axis.elements().iter().map(|element| element.nodes.clone()))
        };
        let applied = |operator: &AxisOperator, matrix: &Matrix| {
            Matrix::from_vec(count, count, operator.apply(matrix.as_slice(), 0))
        };
        let divergence = applied(&calculus.divergence, &Matrix::identity(count, count));
        let loaded = |wall: Wall| {
            let (node, mut lumped) = (wall.side * (count - 1), vec![0.0; count]);
            lumped[node] = weights[node].recip();
            (wall, [lumped, calculus.point_load(node)])
        };
        Self {
            frictions: [0, 1].map(|side| wall_friction(problem, side)),
            walls: Wall::all(problem).map(loaded).collect(),
            weights,
            joints: axis.joints().collect(),
            forces_of_stress: [in_blocks(&adjoint), calculus.divergence.clone()],
            derivative: (derivative.clone(), in_blocks(&derivative)),
            compression: applied(&calculus.gradient, &divergence),
            divergence,
            vacua: [0.0; 2],
            step: FactoredStep::default(),
            carried: Vec::new(),
        }
    }

    /// The share of one `component` of the flux that a wall grips, where the density is `n`. Along the wall it grips only the
    /// particles, and not the mass that a vacuum is lent.
    fn gripped_share(&self, component: usize, n: f64) -> f64 {
        if component == 0 { n.abs() / n.hypot(self.vacua[0]) } else { 1.0 }
    }

    /// The node at a `wall`, and the traction there for each unit by which one `component` of the velocity lags.
    fn resistance(&self, wall: Wall, field: &FlowField, component: usize) -> (usize, f64) {
        let node = wall.side * (self.weights.len() - 1);
        (node, wall.resistance(component, field.viscosities.each_ref().map(|values| values[node])))
    }

    /// The derivative of the viscous force and the friction on one `component` of the flux by that component, column by column.
    fn damping(
        &self,
        fluid: &ViscousFluid,
        field: &FlowField,
        predicted: &[f64],
        component: usize,
    ) -> Vec<f64> {
        let (count, [shear, bulk]) = (self.weights.len(), &field.viscosities);
        let masses: Vec<f64> = field.density.iter().map(|n| n.hypot(self.vacua[component])).collect();
        let viscosity = |node: usize| [shear[node], 4.0 / 3.0 * shear[node] + bulk[node]][component];
        let viscosities: Vec<f64> = (0..count).map(viscosity).collect();
        let mut stresses = self.derivative.0.as_slice().to_vec();
        for (column, mass) in stresses.chunks_mut(count).zip(&masses) {
            let inverse = mass.recip();
            update(column, [&viscosities], |slope, [viscosity]| viscosity * slope * inverse);
        }
        let mut matrix = self.forces_of_stress[component].apply(&stresses, 0);
        let mut frictions = vec![0.0; count];
        if fluid.inertia.damps_vacuum[component] {
            fluid.inertia.write_vacuum_friction(&mut frictions, 0, &predicted[..count]);
        }
        for (wall, loads) in &self.walls {
            let (node, resistance) = self.resistance(*wall, field, component);
            add_scaled(&mut matrix[node * count..], -resistance / masses[node], &loads[component]);
        }
        for (node, n) in field.density.iter().enumerate() {
            let grip = self.gripped_share(component, *n)
                * self.frictions.iter().filter_map(|own| own.get(node)).sum::<f64>();
            matrix[node * (count + 1)] -=
                frictions[node] + grip + fluid.inertia.forces.problem.model.flow.friction;
        }
        matrix
    }
}

impl Stress for SolidWallStress {
    /// The flux across the wall also compresses the fluid, which answers as an ideal gas in the potential would.
    fn prepare_step(&mut self, fluid: &ViscousFluid, predicted: &[f64], c: f64) {
        let (forces, count) = (&fluid.inertia.forces, self.weights.len());
        self.vacua = [empty_below(fluid.inertia.layout().density(predicted)), fluid.inertia.common_vacuum()];
        let field = self.flow_field(fluid, predicted);
        let masses: Vec<f64> = field.density.iter().map(|n| n.hypot(self.vacua[0])).collect();
        self.carried =
            (0..count).map(|node| field.velocity[0][node] * field.density[node] / masses[node]).collect();
        let is_alike = |(now, then): (&f64, &f64)| (now - then).abs() < ALIKE * now;
        if is_alike((&c, &self.step.c)) && masses.iter().zip(&self.step.masses).all(is_alike) {
            return;
        }
        let factor = |component: usize| {
            let mut matrix = self.damping(fluid, &field, predicted, component);
            if component == 1 {
                add_scaled(&mut matrix, c * forces.problem.temperature(), self.compression.as_slice());
                for (column, divergence) in
                    matrix.chunks_mut(count).zip(self.divergence.as_slice().chunks(count))
                {
                    for ((entry, divergence), slope) in
                        column.iter_mut().zip(divergence).zip(&forces.slopes[0][1])
                    {
                        *entry += c * slope * divergence;
                    }
                }
            }
            for (node, column) in matrix.chunks_mut(count).enumerate() {
                self.make_continuous(column, fluid, component);
                column.iter_mut().for_each(|entry| *entry *= -c);
                column[node] += 1.0;
            }
            columns_mut(&mut matrix, count).partial_piv_lu()
        };
        let (along, across) = rayon::join(|| factor(0), || factor(1));
        self.step = FactoredStep { c, masses, factors: vec![along, across] };
    }

    fn add_forces(&self, forces: &mut [f64], fluid: &ViscousFluid, unknowns: &[f64]) {
        let (inertia, count) = (&fluid.inertia, self.weights.len());
        let (density, momentum) = (inertia.layout().density(unknowns), inertia.layout().momentum(unknowns));
        let field = self.flow_field(fluid, unknowns);
        let [_, along, across] = field.stress();
        let stresses = [along, across];
        let viscous = [0, 1].map(|component| {
            let mut force = self.forces_of_stress[component].apply(&stresses[component], 0);
            for (wall, loads) in &self.walls {
                let (node, resistance) = self.resistance(*wall, &field, component);
                let lag = wall.velocity(fluid.speeds)[component] - field.velocity[component][node];
                add_scaled(&mut force, resistance * lag, &loads[component]);
            }
            self.make_continuous(&mut force, fluid, component);
            force
        });
        fluid.add_shared(forces, [&viscous[0], &viscous[1]], density, &field.density);
        for (index, (force, flux)) in forces.chunks_mut(count).zip(momentum.chunks(count)).enumerate() {
            let own = inertia.forces.problem.part(density, index / 2);
            for (frictions, speed) in self.frictions.iter().zip(fluid.speeds) {
                for (node, friction) in frictions.iter().enumerate() {
                    let gripped = self.gripped_share(index % 2, field.density[node]) * flux[node];
                    force[node] -= friction * (gripped - own[node].abs() * [speed, 0.0][index % 2]);
                }
            }
        }
        inertia.subtract_transport(forces, unknowns);
    }

    fn make_continuous(&self, force: &mut [f64], fluid: &ViscousFluid, component: usize) {
        if component == 1 {
            return fluid.inertia.forces.calculus(0).make_continuous(force);
        }
        for &above in &self.joints {
            let share = self.weights[above] / (self.weights[above - 1] + self.weights[above]);
            force[above - 1] += share * (force[above] - force[above - 1]);
            force[above] = force[above - 1];
        }
    }

    fn solve_step(&self, [density, along, across]: [&mut [f64]; 3], fluid: &ViscousFluid, c: f64) {
        let (forces, count) = (&fluid.inertia.forces, self.weights.len());
        let [_, mut push] = forces.calculus(0).gradient(density);
        push.iter_mut().for_each(|push| *push *= forces.problem.temperature());
        for ((push, n), slope) in push.iter_mut().zip(&*density).zip(&forces.slopes[0][1]) {
            *push += n * slope;
        }
        self.make_continuous(&mut push, fluid, 1);
        add_scaled(across, -c, &push);
        self.step.factors[1].solve_in_place(columns_mut(across, count));
        multiply_add(columns_mut(density, count), -c, as_faer(&self.divergence), columns(across, count));
        forces.calculus(0).scale_jumps(density, forces.kept_jumps(c));
        update(along, [density, &self.carried], |j, [n, carried]| j - n * carried);
        self.step.factors[0].solve_in_place(columns_mut(along, count));
        update(along, [density, &self.carried], |j, [n, carried]| j + n * carried);
    }

    /// A liquid is far stiffer than the ideal gas of the factors, so they overshoot in its compression.
    fn is_reliable(&self) -> [bool; 3] {
        [false, true, false]
    }

    /// In a vacuum the allowed error of the flux is a large one of the velocity, which a constant viscosity would dissipate.
    fn residual_target(&self) -> f64 {
        5e-4
    }

    fn flow_field(&self, fluid: &ViscousFluid, values: &[f64]) -> FlowField {
        let layout = fluid.inertia.layout();
        let fields = [layout.density(values), layout.momentum(values)];
        let gradient = |field: &[f64]| [vec![0.0; field.len()], self.derivative.1.apply(field, 0)];
        FlowField::at_solid_walls(
            &fluid.inertia.forces.problem,
            fields,
            (&fluid.viscosity, self.vacua),
            gradient,
        )
    }

    fn add_powers_of_grip(
        &self,
        powers: &mut EnergyTerms,
        fluid: &ViscousFluid,
        values: &[f64],
        speeds: [f64; 2],
    ) {
        let (layout, count) = (fluid.inertia.layout(), self.weights.len());
        let whole = total(layout.density(values), count, 1, 0);
        for (species, density) in layout.density(values).chunks(count).enumerate() {
            let [along, across] = fluid.inertia.forces.components(layout.momentum(values), species);
            for (frictions, speed) in self.frictions.iter().zip(speeds) {
                for (node, friction) in frictions.iter().enumerate() {
                    let (n, friction) = (density[node], self.weights[node] * friction);
                    let slip = self.gripped_share(0, whole[node]) * along[node] - n.abs() * speed;
                    powers.walls -= friction * slip * speed;
                    powers.slip += friction * (slip * slip + across[node].powi(2)) / n.hypot(self.vacua[0]);
                }
            }
        }
    }
}
