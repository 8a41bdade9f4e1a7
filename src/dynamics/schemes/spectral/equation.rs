//! What the spectral scheme needs to know of a model of motion.

use super::ChemicalForces;
use super::layout::StateLayout;
use crate::dynamics::integrator::ImplicitEquation;
use crate::dynamics::{EnergyTerms, FrameErrors};

/// How sound limits the steps.
pub(super) struct Ringing {
    /// The time in which it dies away.
    pub time: f64,
    /// The highest order of step that does not amplify it.
    pub most_order: usize,
}

pub(super) trait EquationOfMotion: ImplicitEquation + Send + Sync {
    fn forces(&self) -> &ChemicalForces;

    fn forces_mut(&mut self) -> &mut ChemicalForces;

    fn layout(&self) -> StateLayout;

    /// Chooses the form of the equations that suits `density`: with or without a vacuum, and jumps.
    fn adapt_to(&mut self, density: &[f64]);

    /// How sound rings in this `density`, for steps of about the length `step`.
    fn ringing(&self, density: &[f64], step: f64) -> Ringing;

    /// The error of the density, relative to its peak, at which the grid changes during a large motion.
    fn grid_tolerance(&self) -> f64;

    /// The factors by which the density counts when the grid is judged, if they differ from one.
    fn defocusing(&self) -> Option<Vec<f64>> {
        None
    }

    /// The size of a flow in these `values` that may leave the density as it is, as a share of the thermal speed.
    fn size_of_flow(&self, _values: &[f64]) -> f64 {
        0.0
    }

    /// Notes the `errors` of a step that ended in these `values`. Those of the steps so far have `gathered` to this share of the motion.
    fn note_errors(&self, _errors: &mut FrameErrors, _values: &[f64], _gathered: f64) {}

    /// The powers of the energy budget at `time`, but for that of changing potentials. Only a viscous flow has a budget.
    fn powers(&self, _values: &[f64], _time: f64) -> EnergyTerms {
        EnergyTerms::default()
    }
}
