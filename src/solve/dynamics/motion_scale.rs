//! The size of the motion, against which the errors of a run are measured.

use super::TimeStepper;
use crate::base::algebra::evenly;
use crate::base::algebra::max_abs;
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

impl TimeStepper {
    /// The time in which sound dies away or the run ends, and the highest order of step that does not amplify it.
    pub(super) fn sound(&self, density: &[f64]) -> (f64, usize) {
        let (problem, plan) = (&self.equation.problem, &self.plan);
        let Some(viscosity) = problem.model.flow.viscosity.as_ref().filter(|_| plan.model.has_momentum())
        else {
            return (plan.model.ringing_time().min(plan.end), if plan.model.has_momentum() { 2 } else { 5 });
        };
        let peak = max_abs(density).max(1e-100);
        let kinematic = |n: f64| (4.0 / 3.0 * viscosity.shear.at(n) + viscosity.bulk.at(n)) / n;
        let least = kinematic(peak).min(kinematic(0.3 * peak));
        // The waves that a high order amplifies have a period of a few steps, so their damping must be strong.
        let damping =
            least / (problem.temperature() * self.bdf.step) + problem.model.flow.friction * self.bdf.step;
        let order = 2 + [0.5, 2.0, 6.0].iter().filter(|needed| damping > **needed).count();
        // A wave of wavenumber one stands for all.
        ((2.0 / (problem.model.flow.friction + least)).min(plan.end), order)
    }

    /// The size of the motion that the walls and the body force drive between two `times`, or have driven: as a share of the
    /// thermal speed, or of k_BT across a diameter.
    pub(super) fn driven_motion(&self, [from, to]: [f64; 2]) -> f64 {
        let (flow, temperature) = (&self.equation.problem.model.flow, self.equation.problem.temperature());
        let speeds: Vec<f64> =
            evenly(from, to, 7).into_iter().flat_map(|time| flow.wall_velocities(time)).collect();
        let mut size = (max_abs(&speeds) / temperature.sqrt()).max(max_abs(&flow.force) / temperature);
        if flow.viscosity.is_some() {
            let (layout, values) = (self.equation.layout, self.bdf.values());
            size = size.max(
                max_abs(layout.momentum(values))
                    / (max_abs(layout.density(values)).max(1e-100) * temperature.sqrt()),
            );
        }
        size
    }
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
        self.include(0.2 * imbalance);
    }

    pub fn include(&mut self, size: f64) {
        self.size = self.size.max(size);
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
    pub fn tolerance(&self, given: f64, ringing_time: f64, step: f64) -> f64 {
        // The error that second-order steps gather in a given time goes as their tolerance to the power 2/3.
        let ringing_factor = (BRIEF.max(20.0 * step) / ringing_time).min(1.0).powf(1.5);
        (given * self.share() * ringing_factor).max(TIGHTEST)
    }
}
