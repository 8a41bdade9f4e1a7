//! The size of the motion, against which the errors of a run are measured.

use crate::base::algebra::max_abs;
use crate::scenario::RunPlan;
use crate::solve::DiscreteProblem;

/// A motion of this size, relative to the peak of the density, or a larger one, gets the tolerance as it is given.
const LARGE: f64 = 0.2;
/// A step is never asked for a smaller relative error, which rounding would not allow.
const TIGHTEST: f64 = 1e-11;
/// With inertia, the errors of the steps add up for as long as sound rings. Beyond this time each must be smaller.
const BRIEF: f64 = 1.0;

pub(super) struct MotionScale {
    /// The density that the run began with, on the present grid.
    pub start: Vec<f64>,
    /// The largest change so far or soon to come, relative to the peak of each species.
    size: f64,
}

/// The time in which sound dies away, or the run ends.
pub(super) fn ringing_time(plan: &RunPlan) -> f64 {
    plan.model.ringing_time().min(plan.end)
}

impl MotionScale {
    pub fn new(start: Vec<f64>) -> Self {
        Self { start, size: 0.0 }
    }

    /// The size as a share of a large motion, from 0 to 1.
    pub fn share(&self) -> f64 {
        (self.size / LARGE).min(1.0)
    }

    /// An error of the density, relative to the motion.
    pub fn relative(&self, error: f64) -> f64 {
        error / self.size.clamp(1e-9, 1.0)
    }

    /// Takes in an imbalance of the chemical potential, in k_BT, which is about to move the fluid.
    pub fn expect(&mut self, imbalance: f64) {
        // A liquid gives way less than an ideal gas.
        self.size = self.size.max(0.2 * imbalance);
    }

    /// Takes in how far `density` has moved, and how the potentials change between `times`.
    pub fn observe(&mut self, problem: &DiscreteProblem, density: &[f64], times: Option<[f64; 2]>) {
        if self.share() == 1.0 {
            return;
        }
        // A potential that fails later must not stop the run before it does.
        let potentials = times
            .and_then(|times| problem.potential_at(times[0]).ok().zip(problem.potential_at(times[1]).ok()));
        for species in 0..problem.model.species() {
            let own = problem.part(density, species);
            let start = problem.part(&self.start, species);
            let peak = max_abs(own).max(1e-100);
            self.size = own
                .iter()
                .zip(start)
                .map(|(now, start)| (now - start).abs() / peak)
                .fold(self.size, f64::max);
            if let Some((now, later)) = &potentials {
                let changes = problem
                    .part(now, species)
                    .iter()
                    .zip(problem.part(later, species))
                    .map(|(now, later)| later - now);
                let pushes = changes.zip(own).map(|(change, n)| change.abs().min(1e3) * n / peak);
                self.expect(pushes.fold(0.0, f64::max) / problem.temperature());
            }
        }
    }

    /// The error, relative to the density, that is allowed in a step of about this length.
    pub fn tolerance(&self, plan: &RunPlan, step: f64) -> f64 {
        // The error that second-order steps gather in a given time goes as their tolerance to the power 2/3.
        let ringing_factor = (BRIEF.max(20.0 * step) / ringing_time(plan)).min(1.0).powf(1.5);
        (plan.tolerance * self.share() * ringing_factor).max(TIGHTEST)
    }
}
