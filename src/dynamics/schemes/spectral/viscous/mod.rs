//! Viscous flow: inertial motion with the force ∇·S, where S = η (∇v + ∇vᵀ − ⅔ ∇·v I) + ζ ∇·v I.
//!
//! A mixture has the stress of its total density and its mean velocity, and its species share the force by density.

mod modal;
mod powers;
mod preconditioner;
mod solid_walls;
mod walls;

use modal::ModalStress;
use solid_walls::SolidWallStress;

use super::inertial::Inertia;
use super::layout::StateLayout;
use super::{ChemicalForces, EquationOfMotion, Ringing};
use crate::base::Result;
use crate::base::algebra::{add_scaled, max_abs};
use crate::discrete::calculus::{fields_mut, update};
use crate::discrete::vacuum::{self, LEAST_SQUARE, WALL_LAYER};
use crate::dynamics::frame::total;
use crate::dynamics::integrator::ImplicitEquation;
use crate::dynamics::{EnergyTerms, FlowField, FrameErrors};
use crate::physics::flow::Viscosity;

/// The viscous fluid, as a [`Stress`] sees it.
struct ViscousFluid {
    inertia: Inertia,
    viscosity: Viscosity,
    /// The velocities of the lower and the upper wall in the present step.
    speeds: [f64; 2],
}

/// One way to discretise the stress and what the walls do to the flow.
trait Stress: Send + Sync {
    /// Gets ready for an implicit step of `c` that ends near the `predicted` unknowns.
    fn prepare_step(&mut self, fluid: &ViscousFluid, predicted: &[f64], c: f64);

    /// Adds the viscous force, that of the walls and the transport of momentum to the `forces` on all species.
    fn add_forces(&self, forces: &mut [f64], fluid: &ViscousFluid, unknowns: &[f64]);

    /// Makes one `component` of a `force` continuous at the joints, as the velocity must be.
    fn make_continuous(&self, force: &mut [f64], fluid: &ViscousFluid, component: usize);

    /// Replaces the `residual` of the total density and flux by roughly the change that the implicit step makes of it.
    fn solve_step(&self, residual: [&mut [f64]; 3], fluid: &ViscousFluid, c: f64);

    /// Whether [`Self::solve_step`] is so near the truth for the density, and for either component of the flux, that one more
    /// application of it improves them.
    fn is_reliable(&self) -> [bool; 3];

    /// See [`ImplicitEquation::residual_target`].
    fn residual_target(&self) -> f64;

    fn flow_field(&self, fluid: &ViscousFluid, values: &[f64]) -> FlowField;

    /// Adds the powers of the grip of solid walls in these `values`, if there are any.
    fn add_powers_of_grip(
        &self,
        _powers: &mut EnergyTerms,
        _fluid: &ViscousFluid,
        _values: &[f64],
        _speeds: [f64; 2],
    ) {
    }
}

pub(super) struct Viscous {
    fluid: ViscousFluid,
    stress: Box<dyn Stress>,
    /// For each species of a mixture, its share of the density at each node and of all particles, in the present step.
    shares: Vec<(Vec<f64>, f64)>,
}

impl ViscousFluid {
    /// The share of a species in the `whole` density at each node. In a vacuum all have the same.
    fn shares(&self, density: &[f64], whole: &[f64], species: usize) -> Vec<f64> {
        let problem = &self.inertia.forces.problem;
        let (count, least) =
            (problem.model.species() as f64, self.inertia.common_vacuum().powi(2) + LEAST_SQUARE);
        let share = |(n, whole): (&f64, &f64)| (n * whole + least / count) / (whole * whole + least);
        problem.part(density, species).iter().zip(whole).map(share).collect()
    }

    /// Shares a `force` on the `whole` fluid among its species, and adds it to their `forces`.
    fn add_shared(&self, forces: &mut [f64], force: [&[f64]; 2], density: &[f64], whole: &[f64]) {
        for (species, forces) in forces.chunks_mut(2 * whole.len()).enumerate() {
            let shares = self.shares(density, whole, species);
            for (own, force) in forces.chunks_mut(whole.len()).zip(force) {
                update(own, [&shares, force], |own, [share, force]| own + share * force);
            }
        }
    }
}

impl Viscous {
    pub fn new(forces: ChemicalForces, viscosity: Viscosity) -> Result<Self> {
        let mut inertia = Inertia::new(forces);
        let stress: Box<dyn Stress> = if !inertia.forces.problem.model.domain.has_solid_wall() {
            Box::new(ModalStress::new(&inertia.forces)?)
        } else {
            // Along a solid wall only its grip holds the fluid.
            inertia.damps_vacuum[0] = false;
            inertia.least_vacuum = WALL_LAYER;
            Box::new(SolidWallStress::new(&inertia.forces))
        };
        Ok(Self { fluid: ViscousFluid { inertia, viscosity, speeds: [0.0; 2] }, stress, shares: Vec::new() })
    }

    /// Adds to the `unknowns` of a mixture `scale` times each species' share of a density and a flux of the `whole` fluid.
    fn add_shares(&self, unknowns: &mut [f64], scale: f64, whole: &[Vec<f64>; 3]) {
        let nodes = whole[0].len();
        let (densities, fluxes) = unknowns.split_at_mut(self.shares.len() * nodes);
        let each = densities.chunks_mut(nodes).zip(fluxes.chunks_mut(2 * nodes));
        for ((density, flux), (shares, share)) in each.zip(&self.shares) {
            // A constant share of the density keeps the mass of each species.
            add_scaled(density, scale * share, &whole[0]);
            for (flux, whole) in flux.chunks_mut(nodes).zip(&whole[1..]) {
                update(flux, [shares, whole], |own, [share, whole]| own + scale * share * whole);
            }
        }
    }
}

impl EquationOfMotion for Viscous {
    fn forces(&self) -> &ChemicalForces {
        &self.fluid.inertia.forces
    }

    fn forces_mut(&mut self) -> &mut ChemicalForces {
        &mut self.fluid.inertia.forces
    }

    fn layout(&self) -> StateLayout {
        self.fluid.inertia.layout()
    }

    fn adapt_to(&mut self, density: &[f64]) {
        self.fluid.inertia.adapt_to(density);
    }

    fn ringing(&self, density: &[f64], step: f64) -> Ringing {
        let (problem, viscosity) = (&self.forces().problem, &self.fluid.viscosity);
        let (peak, friction) = (vacuum::peak(density), problem.model.flow.friction);
        let kinematic = |n: f64| (4.0 / 3.0 * viscosity.shear.at(n) + viscosity.bulk.at(n)) / n;
        let least = kinematic(peak).min(kinematic(0.3 * peak));
        // The waves that a high order amplifies have a period of a few steps, so their damping must be strong.
        let damping = least / (problem.temperature() * step) + friction * step;
        let most_order = 2 + [0.5, 2.0, 6.0].iter().filter(|needed| damping > **needed).count();
        // A wave of wavenumber one stands for all.
        Ringing { time: 2.0 / (friction + least), most_order }
    }

    fn grid_tolerance(&self) -> f64 {
        self.fluid.inertia.grid_tolerance()
    }

    fn size_of_flow(&self, values: &[f64]) -> f64 {
        let (layout, speed) = (self.layout(), self.forces().problem.temperature().sqrt());
        max_abs(layout.momentum(values)) / (vacuum::peak(layout.density(values)) * speed)
    }

    fn note_errors(&self, errors: &mut FrameErrors, values: &[f64], gathered: f64) {
        self.fluid.inertia.note_errors(errors, values, gathered);
    }

    fn powers(&self, values: &[f64], time: f64) -> EnergyTerms {
        powers::of(&self.fluid, self.stress.as_ref(), values, time)
    }
}

impl ImplicitEquation for Viscous {
    fn allowed_errors(&self, values: &[f64], tolerance: f64) -> Vec<f64> {
        self.fluid.inertia.allowed_errors(values, tolerance)
    }

    fn prepare_step(&mut self, time: f64, predicted: &[f64], c: f64) -> Result<()> {
        self.forces_mut().prepare_step(time)?;
        self.fluid.speeds = self.forces().problem.model.flow.wall_velocities(time);
        self.stress.prepare_step(&self.fluid, predicted, c);
        let (problem, density) = (&self.forces().problem, self.layout().density(predicted));
        if problem.model.species() > 1 {
            let (whole, sum) =
                (total(density, problem.nodes(), 1, 0), |values: &[f64]| values.iter().sum::<f64>());
            let share = |(species, own)| {
                (self.fluid.shares(density, &whole, species), sum(own) / sum(&whole).max(1e-300))
            };
            self.shares = density.chunks(problem.nodes()).enumerate().map(share).collect();
        }
        Ok(())
    }

    fn rate(&mut self, unknowns: &[f64]) -> Option<Vec<f64>> {
        let Self { fluid, stress, .. } = &*self;
        let mut rates = fluid.inertia.rates(unknowns, |forces| stress.add_forces(forces, fluid, unknowns))?;
        let forces = rates[unknowns.len() / 3..unknowns.len()].chunks_mut(self.forces().problem.nodes());
        for (index, force) in forces.enumerate() {
            stress.make_continuous(force, fluid, index % 2);
        }
        Some(rates)
    }

    /// Viscosity acts on the fluid as a whole. The motion of the species against each other has none.
    fn precondition(&self, residual: &[f64], c: f64) -> Vec<f64> {
        let (problem, mut change) = (&self.forces().problem, residual.to_vec());
        if problem.model.species() == 1 {
            self.stress.solve_step(fields_mut(&mut change), &self.fluid, c);
            return change;
        }
        let [along, across] = [0, 1].map(|d| total(self.layout().momentum(residual), problem.nodes(), 2, d));
        let mut whole = [total(self.layout().density(residual), problem.nodes(), 1, 0), along, across];
        self.add_shares(&mut change, -1.0, &whole);
        self.fluid.inertia.solve_sound(&mut change, c);
        self.stress.solve_step(whole.each_mut().map(Vec::as_mut_slice), &self.fluid, c);
        self.add_shares(&mut change, 1.0, &whole);
        change
    }

    fn is_nearly_linear(&self) -> bool {
        self.fluid.inertia.is_nearly_linear()
    }

    fn residual_target(&self) -> f64 {
        self.stress.residual_target()
    }

    /// This last correction is free, and removes most of the error in the stiff modes, which the stress magnifies.
    fn finish_step(&self, change: &mut [f64], remainder: &[f64], c: f64) {
        let (problem, is_reliable) = (&self.forces().problem, self.stress.is_reliable());
        let (nodes, species) = (problem.nodes(), problem.model.species());
        for (index, remainder) in remainder.chunks(nodes).enumerate() {
            let component = index.checked_sub(species).map(|of_flux| of_flux % 2);
            if is_reliable[component.map_or(0, |component| 1 + component)] {
                add_scaled(&mut change[index * nodes..], 1.0, remainder);
                if component.is_some() {
                    // The integrated flux follows the flux.
                    add_scaled(&mut change[(index + 2 * species) * nodes..], c, remainder);
                }
            }
        }
    }
}
