//! Overdamped motion: ∂n/∂t = −∇·j, with j = −n (∇μ − g).

use std::sync::Arc;

use super::layout::StateLayout;
use super::{ChemicalForces, EquationOfMotion, Ringing};
use crate::base::algebra::{add_scaled, max_abs};
use crate::base::{Cancel, Result};
use crate::discrete::DiscreteProblem;
use crate::discrete::calculus::fields_mut;
use crate::dynamics::integrator::{ImplicitEquation, allowed_density_errors};

pub(in crate::dynamics) struct Overdamped {
    forces: ChemicalForces,
}

impl Overdamped {
    pub(super) fn new(forces: ChemicalForces) -> Self {
        Self { forces }
    }

    /// The equation by which `density` relaxes in the potentials of `problem` alone.
    pub fn without_body_force(
        problem: &Arc<DiscreteProblem>,
        density: &[f64],
        cancel: &Cancel,
    ) -> Result<Self> {
        let mut forces = ChemicalForces::new(problem.clone(), problem.excess(cancel)?, cancel)?;
        forces.body_force = [0.0; 2];
        forces.adapt_to(density);
        Ok(Self { forces })
    }
}

impl EquationOfMotion for Overdamped {
    fn forces(&self) -> &ChemicalForces {
        &self.forces
    }

    fn forces_mut(&mut self) -> &mut ChemicalForces {
        &mut self.forces
    }

    fn layout(&self) -> StateLayout {
        StateLayout::without_momentum(&self.forces.problem)
    }

    fn adapt_to(&mut self, density: &[f64]) {
        self.forces.adapt_to(density);
    }

    fn ringing(&self, _density: &[f64], _step: f64) -> Ringing {
        Ringing { time: 0.0, most_order: 5 }
    }

    fn grid_tolerance(&self) -> f64 {
        let problem = &self.forces.problem;
        match problem.grid(0).is_one_dimensional() {
            // The error of the grid is all there is in an endless vacuum, where it meets huge weights.
            true if self.forces.has_vacuum() && !problem.model.domain.kind.is_bounded() => 3e-7,
            true => 2e-5,
            false => 5e-4,
        }
    }
}

impl ImplicitEquation for Overdamped {
    fn allowed_errors(&self, values: &[f64], tolerance: f64) -> Vec<f64> {
        allowed_density_errors(self.layout().density(values), self.forces.problem.nodes(), tolerance)
    }

    fn prepare_step(&mut self, time: f64, _predicted: &[f64], _c: f64) -> Result<()> {
        self.forces.prepare_step(time)
    }

    /// The rate of the density, and the flux, which is the rate of the integrated flux.
    fn rate(&mut self, density: &[f64]) -> Option<Vec<f64>> {
        let (forces, problem) = (&self.forces, &self.forces.problem);
        let excess = forces.excess_potential(density)?;
        let mut rates = vec![0.0; 3 * density.len()];
        let (of_density, flux) = rates.split_at_mut(density.len());
        let each = of_density.chunks_mut(problem.nodes()).zip(flux.chunks_mut(2 * problem.nodes()));
        for (species, (rate, flux)) in each.enumerate() {
            let [own, excess] = [density, &excess].map(|all| problem.part(all, species));
            let [along, across] = fields_mut(flux);
            forces.add_force([along, across], species, own, excess);
            forces.calculus(species).write_divergence(rate, -1.0, [along, across]);
            forces.add_exchange(rate, species, own, excess);
        }
        max_abs(&rates).is_finite().then_some(rates)
    }

    /// Solves (I − c T Δ) δn = `residual`, the implicit diffusion of an ideal gas, which holds all the stiffness.
    fn precondition(&self, residual: &[f64], c: f64) -> Vec<f64> {
        let (forces, mut change) = (&self.forces, residual.to_vec());
        let spread = c * forces.problem.temperature();
        for (species, field) in change.chunks_mut(forces.problem.nodes()).enumerate() {
            forces.calculus(species).solve_diffusion(field, spread, forces.kept_jumps(c));
        }
        change
    }

    fn is_nearly_linear(&self) -> bool {
        true
    }

    /// The small error left in the density means a large one in the flux, which is stiff. So the integrated flux gains what the
    /// `remainder` would carry by diffusion.
    fn finish_step(&self, change: &mut [f64], remainder: &[f64], c: f64) {
        let problem = &self.forces.problem;
        let carried = change[remainder.len()..].chunks_mut(2 * problem.nodes());
        for (species, (carried, field)) in carried.zip(remainder.chunks(problem.nodes())).enumerate() {
            let slopes = self.forces.calculus(species).gradient(field);
            for (carried, slope) in carried.chunks_mut(problem.nodes()).zip(slopes) {
                add_scaled(carried, -c * problem.temperature(), &slope);
            }
        }
    }
}
