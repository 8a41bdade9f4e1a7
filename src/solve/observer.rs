use super::State;
use crate::base::{Cancel, Result};

/// What a solver is busy with.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Stage {
    /// The planar solutions that give Young's angle.
    Tensions,
    Assembly,
    Iteration,
    Sampling,
    Sweep,
    Dynamics,
}

/// Watches a calculation. It may block to pause it, and ends it by returning an error.
pub(crate) trait Observer {
    /// The flag that every long loop checks, on any thread.
    fn cancel(&self) -> &Cancel;

    fn stage(&mut self, _stage: Stage) {}

    /// The state that the iteration will start from, as soon as it is known.
    fn first_guess(&mut self, _state: &dyn Fn() -> State) {}

    /// One iterate, counted from zero. `state` copies it, so call that only to show it.
    fn iterate(&mut self, _iteration: usize, _residual: f64, _state: &dyn Fn() -> State) -> Result<()> {
        self.cancel().check()
    }
}

/// Shows nothing.
#[derive(Default)]
pub(crate) struct Quiet(pub Cancel);

impl Observer for Quiet {
    fn cancel(&self) -> &Cancel {
        &self.0
    }
}
