//! The size of the motion, against which the errors of a run are measured.

use crate::base::algebra::max_abs;
use crate::discrete::carry::carry;
use crate::discrete::{DiscreteProblem, State, vacuum};

/// A motion of this size, relative to the peak of the density, or a larger one, gets the tolerance as it is given.
const LARGE: f64 = 0.2;
/// A step is never asked for a smaller relative error, which rounding would not allow.
const TIGHTEST: f64 = 1e-11;
/// With inertia, the errors of the steps add up for as long as sound rings. Beyond this time each must be smaller.
const BRIEF: f64 = 1.0;

pub(in crate::dynamics) struct MotionScale {
    /// The density that the run began with, on the present grid.
    pub start: Vec<f64>,
    /// The largest change so far or soon to come, relative to the peak of each species.
    size: f64,
}

impl MotionScale {
    /// For a run that began in the state `first`, and is now on the grids of `problem`.
    pub fn new(first: &State, problem: &DiscreteProblem) -> Self {
        let carried = |species: usize| {
            carry(first.density_of(species), first.problem.grid(species), problem.grid(species))
        };
        Self { start: (0..problem.model.species()).flat_map(carried).collect(), size: 0.0 }
    }

    /// The size as a share of a large motion, from 0 to 1.
    pub fn share(&self) -> f64 {
        (self.size / LARGE).min(1.0)
    }

    /// An error of the density, relative to the motion.
    pub fn relative(&self, error: f64) -> f64 {
        error / self.size.clamp(1e-9, 1.0)
    }

    /// Takes in how far the chemical potential is from flat, given the external `potential` and the `excess` one.
    pub fn expect_relaxation(
        &mut self,
        problem: &DiscreteProblem,
        [density, potential, excess]: [&[f64]; 3],
    ) {
        for (species, excess) in excess.chunks(problem.nodes()).enumerate() {
            let [density, potential] = [density, potential].map(|all| problem.part(all, species));
            let peak = max_abs(density);
            let mu = |k: usize| density[k].ln() + (potential[k] + excess[k]) / problem.temperature();
            let at_peak = density.iter().position(|n| *n == peak).map_or(0.0, mu);
            let occupied = (0..density.len()).filter(|k| density[*k] > 1e-3 * peak);
            self.expect(occupied.map(|k| density[k] / peak * (mu(k) - at_peak).abs()).fold(0.0, f64::max));
        }
    }

    /// Takes in an imbalance of the chemical potential, in k_BT, which is about to move the fluid.
    fn expect(&mut self, imbalance: f64) {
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
            let peak = vacuum::peak(own);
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
