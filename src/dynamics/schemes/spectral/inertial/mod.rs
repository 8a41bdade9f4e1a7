//! Motion with inertia and no viscosity: ∂n/∂t = −∇·j, and ∂j/∂t = −∇·(j j/n) − γ j − n (∇μ − g).

mod inertia;

pub(super) use inertia::Inertia;

use super::layout::StateLayout;
use super::{ChemicalForces, EquationOfMotion, Ringing};
use crate::base::Result;
use crate::dynamics::FrameErrors;
use crate::dynamics::integrator::ImplicitEquation;

pub(super) struct Inertial {
    inertia: Inertia,
    /// The time in which friction damps sound.
    ringing_time: f64,
}

impl Inertial {
    pub fn new(forces: ChemicalForces, ringing_time: f64) -> Self {
        Self { inertia: Inertia::new(forces), ringing_time }
    }
}

impl EquationOfMotion for Inertial {
    fn forces(&self) -> &ChemicalForces {
        &self.inertia.forces
    }

    fn forces_mut(&mut self) -> &mut ChemicalForces {
        &mut self.inertia.forces
    }

    fn layout(&self) -> StateLayout {
        self.inertia.layout()
    }

    fn adapt_to(&mut self, density: &[f64]) {
        self.inertia.adapt_to(density);
    }

    fn ringing(&self, _density: &[f64], _step: f64) -> Ringing {
        Ringing { time: self.ringing_time, most_order: 2 }
    }

    fn grid_tolerance(&self) -> f64 {
        self.inertia.grid_tolerance()
    }

    fn defocusing(&self) -> Option<Vec<f64>> {
        inertia::defocusing(&self.forces().problem)
    }

    fn note_errors(&self, errors: &mut FrameErrors, values: &[f64], gathered: f64) {
        self.inertia.note_errors(errors, values, gathered);
    }
}

impl ImplicitEquation for Inertial {
    fn allowed_errors(&self, values: &[f64], tolerance: f64) -> Vec<f64> {
        self.inertia.allowed_errors(values, tolerance)
    }

    fn prepare_step(&mut self, time: f64, _predicted: &[f64], _c: f64) -> Result<()> {
        self.inertia.forces.prepare_step(time)
    }

    fn rate(&mut self, unknowns: &[f64]) -> Option<Vec<f64>> {
        self.inertia.rates(unknowns, |forces| self.inertia.subtract_transport(forces, unknowns))
    }

    fn precondition(&self, residual: &[f64], c: f64) -> Vec<f64> {
        let mut change = residual.to_vec();
        self.inertia.solve_sound(&mut change, c);
        change
    }

    fn is_nearly_linear(&self) -> bool {
        self.inertia.is_nearly_linear()
    }

    fn finish_step(&self, _change: &mut [f64], _remainder: &[f64], _c: f64) {}
}
