//! The states along a range of one key.

use super::Profile;
use crate::base::Error;
use crate::observables::Summary;
use crate::runs::sweep::{Sweep, SweepPoint};

/// One solution of a sweep.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct SweepState {
    /// The value of the key that was varied.
    pub value: f64,
    /// The results, with their warnings and whether the state is stable.
    pub summary: Summary,
    /// The density and the other fields.
    pub profile: Profile,
}

/// What [`Solver::sweep`](super::Solver::sweep) found.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct SweepResult {
    /// The states at the values that were asked for, in their order along each curve. A value may have several.
    pub states: Vec<SweepState>,
    /// The states at which a curve turns back.
    pub spinodals: Vec<SweepState>,
    /// The pairs of states that have equal grand potential.
    pub transitions: Vec<[SweepState; 2]>,
    /// The values that gave no solution, each with the reason.
    pub failures: Vec<(f64, String)>,
    /// Reasons to doubt the curves.
    pub warnings: Vec<String>,
}

impl SweepState {
    fn of(point: &SweepPoint) -> Option<Self> {
        let mut summary = point.solution.summary.clone()?;
        summary.stable = point.stable.or(summary.stable);
        Some(Self { value: point.value, summary, profile: Profile(point.solution.clone()) })
    }
}

impl SweepResult {
    pub(super) fn of(sweep: &Sweep) -> Self {
        let values = sweep.range.values();
        let sides =
            |[first, second]: &[SweepPoint; 2]| Some([SweepState::of(first)?, SweepState::of(second)?]);
        let units = sweep.scenario.units();
        let failure = |(index, reason): &(usize, Error)| (values[*index], reason.message().for_file(units));
        Self {
            states: sweep.asked().filter_map(SweepState::of).collect(),
            spinodals: sweep.spinodals().filter_map(SweepState::of).collect(),
            transitions: sweep.transitions.iter().filter_map(sides).collect(),
            failures: sweep.failures.iter().map(failure).collect(),
            warnings: sweep.warnings(),
        }
    }
}
