//! Whole solves, each of which goes through many discrete problems: refinement, a drag, and continuation.

pub(crate) mod continuation;
#[cfg(feature = "cli")]
mod drag;
mod metastable;
pub(crate) mod refine;

use continuation::Curves;
#[cfg(feature = "cli")]
use drag::Drag;

use std::sync::Arc;

use crate::base::platform::Instant;
use crate::base::{Cancel, Result};
#[cfg(feature = "cli")]
use crate::discrete::SilentObserver;
use crate::discrete::{Observer, State};
#[cfg(feature = "cli")]
use crate::discretisations::GridChoice;
use crate::equilibrium::{Cache, Equilibrium};
use crate::scenario::{Scenario, SweepRange};
#[cfg(feature = "cli")]
use crate::setups;

/// Solves one scenario after another, and keeps what each leaves for the next.
#[derive(Default)]
pub(crate) struct Workspace {
    pub cache: Cache,
    #[cfg(feature = "cli")]
    drag: Drag,
}

impl Workspace {
    pub fn solve(&mut self, scenario: &Scenario, observer: &mut dyn Observer) -> Result<Equilibrium> {
        let started = Instant::now();
        self.end_drag();
        let found = refine::resolved(&mut self.cache, &scenario.model()?, observer)?;
        let lower_state = metastable::lower_state(&mut self.cache, &found, observer.cancel())?.map(Arc::new);
        Ok(Equilibrium { elapsed: started.elapsed(), lower_state, ..found })
    }

    /// The cold start of a scenario, on the grid that it would first be solved on.
    #[cfg(feature = "cli")]
    pub fn cold_state(&mut self, scenario: &Scenario) -> Result<State> {
        let (model, mut silent) = (scenario.model()?, SilentObserver::default());
        let problem = Arc::new(setups::problem(&mut self.cache, &model, &GridChoice::Default, &mut silent)?);
        Ok(State::of_field(&problem, &problem.guess))
    }

    fn end_drag(&mut self) {
        #[cfg(feature = "cli")]
        drop(std::mem::take(&mut self.drag));
    }

    /// See [`Drag::step_to`].
    #[cfg(feature = "cli")]
    pub fn drag_to(&mut self, scenario: &Scenario, cancel: &Cancel) -> Result<Option<State>> {
        self.drag.step_to(&mut self.cache, scenario, cancel)
    }

    /// The curves of solutions over a `range`. `report` sees them after each step.
    pub fn follow(
        &mut self,
        scenario: &Scenario,
        range: &SweepRange,
        cancel: &Cancel,
        report: &mut dyn FnMut(&Curves),
    ) -> Result<Curves> {
        self.end_drag();
        continuation::follow(&mut self.cache, scenario, range, cancel, report)
    }

    /// See [`refine::refine_state`].
    pub fn refine_state(
        &mut self,
        scenario: &Scenario,
        state: &Equilibrium,
        cancel: &Cancel,
    ) -> Result<Equilibrium> {
        refine::refine_state(&mut self.cache, scenario, state, cancel)
    }

    /// Makes an equilibrium that was read from a file the start of the next solve.
    pub fn remember(&mut self, state: &State, cancel: &Cancel) -> Result<()> {
        self.cache.remember(state, cancel)
    }

    /// Makes the next solve a cold one.
    pub fn forget_solutions(&mut self) {
        self.cache.forget_solutions();
        self.end_drag();
    }
}

#[cfg(test)]
mod tests;
