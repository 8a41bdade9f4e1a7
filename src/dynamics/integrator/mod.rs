//! Methods of stepping an equation y′ = f(t, y) with error control, which know nothing of fluids' grids.

mod bdf;
mod chebyshev;
mod motion_scale;
mod newton;

pub(super) use bdf::Bdf;
pub(super) use chebyshev::{Chebyshev, ExplicitEquation, StepBounds};
pub(super) use motion_scale::MotionScale;
pub(super) use newton::{ImplicitEquation, ImplicitStep, KrylovBuffers};

use crate::base::algebra::max_abs;
use crate::discrete::vacuum::LEAST_PEAK;

/// The work that a run has taken.
#[derive(Debug, Clone, Copy, Default, PartialEq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Effort {
    /// Accepted time steps.
    pub steps: usize,
    /// Steps that failed, and were tried again shorter.
    pub rejected: usize,
    /// Evaluations of the equation of motion.
    pub evaluations: usize,
}

/// The error that a step may leave at each node of `density`, whose species have this many `nodes` each. It is relative to the
/// density, except where that is small beside its peak.
pub(super) fn allowed_density_errors(density: &[f64], nodes: usize, tolerance: f64) -> Vec<f64> {
    let of_species = |field: &'_ [f64]| {
        let floor = (0.02 * max_abs(field)).max(LEAST_PEAK);
        field.iter().map(|n| tolerance * (n.abs() + floor)).collect::<Vec<f64>>()
    };
    density.chunks(nodes).flat_map(of_species).collect()
}

/// The size of an `error` in units of what is `allowed`. It is a mean of fourth powers, since most nodes lie at rest and would
/// dilute a mean square.
fn error_size(error: &[f64], allowed: &[f64]) -> f64 {
    let sum: f64 = error.iter().zip(allowed).map(|(error, allowed)| (error / allowed).powi(4)).sum();
    (sum / allowed.len() as f64).powf(0.25)
}
