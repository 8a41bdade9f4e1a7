//! Lets the layers form where liquid has been painted against a wall.
//!
//! With inertia they would form in a shock. So the density first moves overdamped for a moment, while the clock of the
//! run stands still. That keeps the particles, and is too short to move a drop.

use std::sync::Arc;

use crate::base::{Cancel, Error, Result};
use crate::discrete::DiscreteProblem;
use crate::dynamics::Effort;
use crate::dynamics::integrator::{Bdf, ImplicitStep};
use crate::dynamics::schemes::spectral::Overdamped;
use crate::scenario::MotionModel;

/// The overdamped time, and the tolerance of its steps.
const DURATION: f64 = 1.0;
const TOLERANCE: f64 = 1e-3;

/// Whether painted liquid needs it. The explicit steps in a cell follow the forming layers as they are.
pub(super) fn is_needed(problem: &DiscreteProblem, motion: MotionModel) -> bool {
    motion.has_momentum() && problem.model.has_walls_or_solids() && !problem.grids.is_nested()
}

/// `density` after that moment, in the potentials of `time`.
pub(super) fn settled(
    problem: &Arc<DiscreteProblem>,
    density: &[f64],
    time: f64,
    cancel: &Cancel,
) -> Result<Vec<f64>> {
    let mut equation = Overdamped::without_body_force(problem, density, cancel)?;
    let mut bdf = Bdf::new(time, [density, &vec![0.0; 2 * density.len()]].concat());
    let mut effort = Effort::default();
    while bdf.time < time + DURATION {
        let mut system = ImplicitStep::new(&mut equation, bdf.values(), TOLERANCE, cancel, &mut effort);
        system.latest = time;
        let failed = || {
            Error::Failed("the painted liquid does not settle at the wall; weaken the wall, or use the overdamped model".into())
        };
        bdf.step(&mut system, time + DURATION, DURATION, 5)?.ok_or_else(failed)?;
    }
    Ok(bdf.values()[..density.len()].to_vec())
}
