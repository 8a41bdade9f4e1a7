use super::State;
use crate::base::{Cancel, Result};

/// What a solver is busy with.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Stage {
    /// The planar solutions that give Young's angle.
    Tensions,
    Assembly,
    Iteration,
    #[cfg(feature = "gui")]
    Sampling,
    #[cfg(feature = "gui")]
    Sweep,
    #[cfg(feature = "gui")]
    Dynamics,
}

/// Watches a calculation. It may block to pause it, and ends it by returning an error.
pub(crate) trait Observer {
    /// The flag that every long loop checks, on any thread.
    fn cancel(&self) -> &Cancel;

    fn stage(&mut self, _stage: Stage) {}

    /// The state that the iteration will start from, as soon as it is known.
    fn first_guess(&mut self, _state: &dyn Fn() -> State) {}

    /// Takes note of one iterate, counted from zero. `state` copies it, so call that only to show it.
    fn iterate(&mut self, _iteration: usize, _residual: f64, _state: &dyn Fn() -> State) -> Result<()> {
        self.cancel().check()
    }

    /// Takes note of the share that is done of a long calculation, such as a run in time.
    fn advance(&mut self, _share: f64) {}
}

/// Shows nothing.
#[derive(Default)]
pub(crate) struct SilentObserver(pub Cancel);

impl Observer for SilentObserver {
    fn cancel(&self) -> &Cancel {
        &self.0
    }
}

/// Counts the iterations of several solves as one run.
pub(crate) struct CumulativeObserver<'a> {
    observer: &'a mut dyn Observer,
    /// The iterations of the earlier solves, and the last one of this solve.
    before: usize,
    last: usize,
}

impl<'a> CumulativeObserver<'a> {
    pub fn new(observer: &'a mut dyn Observer) -> Self {
        Self { observer, before: 0, last: 0 }
    }

    pub fn iterations(&self) -> usize {
        self.before + self.last
    }
}

impl Observer for CumulativeObserver<'_> {
    fn cancel(&self) -> &Cancel {
        self.observer.cancel()
    }

    fn stage(&mut self, stage: Stage) {
        self.observer.stage(stage);
    }

    fn first_guess(&mut self, state: &dyn Fn() -> State) {
        self.observer.first_guess(state);
    }

    fn iterate(&mut self, iteration: usize, residual: f64, state: &dyn Fn() -> State) -> Result<()> {
        if iteration == 0 {
            self.before += self.last;
        }
        self.last = iteration;
        self.observer.iterate(self.iterations(), residual, state)
    }
}
