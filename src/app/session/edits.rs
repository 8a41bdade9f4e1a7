//! From the controls to the worker: whether an edit starts afresh, or joins the run at the playhead.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::{Session, differ};
use crate::runs::result::RunResult;
use crate::runs::{Residuals, Solution};
use crate::scenario::Scenario;
use crate::solve::State;
use crate::worker::JobKind;

/// During a drag, a run takes up an edit this often, and has the time between to make headway.
const EDIT_INTERVAL: Duration = Duration::from_millis(200);

impl Session {
    pub(super) fn edits_due(&self) -> usize {
        if self.job_kind() != JobKind::Dynamics {
            return 0;
        }
        self.full_scenario.edits().iter().take_while(|edit| edit.time <= self.playback.time).count()
    }

    /// Puts the scenario as it stands at the playhead into the controls.
    pub(super) fn show(&mut self) {
        let due = self.edits_due();
        self.scenario = self.full_scenario.clone().with_potentials_of(&self.full_scenario.after_edits(due));
        self.shown = (self.scenario.clone(), due);
        self.rejected_edit = None;
    }

    pub(super) fn is_edited(&self) -> bool {
        differ(&self.scenario, &self.shown.0)
    }

    /// Starts a job if anything was edited, and tells whether anything was.
    pub fn commit(&mut self, dragging: bool) -> bool {
        self.rejected_edit = None;
        if !self.is_edited() {
            return false;
        }
        let (old, new) = (&self.shown.0, &self.scenario);
        let renamed =
            (0..new.species.len()).find(|index| old.species_name(*index) != new.species_name(*index));
        if !old.same_domain_and_species(new) {
            self.worker.set_given_start(None);
            self.send(new.unedited(), false);
        } else if self.job_kind() != JobKind::Dynamics {
            let mut full_scenario = new.clone();
            if old.wells.len() != new.wells.len() {
                full_scenario.forget_well_edits();
            }
            self.send(full_scenario, false);
        } else if let Some(index) = renamed {
            let mut full_scenario = self.full_scenario.clone();
            full_scenario.rename_species(index, &new.species_name(index));
            self.send(full_scenario, false);
        } else if !old.starts_alike_with(new) {
            // A parameter of the start cannot change later than the start.
            let mut full_scenario = new.clone().with_potentials_of(&self.full_scenario);
            full_scenario.parameters.clone_from(&new.parameters);
            self.send(full_scenario, false);
        } else if old.clone().with_potentials_of(new) == *old {
            self.send(new.clone().with_potentials_of(&self.full_scenario), true);
        } else if let Err(error) = new.check_potentials() {
            self.rejected_edit = Some(error);
            return false;
        } else if !dragging || self.sent.elapsed() > EDIT_INTERVAL {
            let mut full_scenario = new.clone().with_potentials_of(&self.full_scenario);
            full_scenario.record(self.playback.time, old, new);
            if let Some(dynamics) =
                full_scenario.dynamics.as_mut().filter(|dynamics| dynamics.end <= self.playback.time)
            {
                // An edit at the very end should still be seen to act.
                dynamics.end *= 2.0;
                self.playback.playing = true;
            }
            self.send(full_scenario, true);
        }
        true
    }

    /// Hands `full_scenario` to the worker. Unless it `may_continue` the run and does, the playhead goes back to zero.
    pub(super) fn send(&mut self, full_scenario: Scenario, may_continue: bool) {
        let continues = may_continue && self.full_scenario.agrees_until(&full_scenario).is_some();
        self.full_scenario = full_scenario;
        self.sent = Instant::now();
        self.worker.submit(&self.full_scenario, self.job_kind());
        self.playback.time = self
            .playback
            .time
            .min(self.full_scenario.dynamics.as_ref().map_or(0.0, |dynamics| dynamics.end.max(0.0)));
        if !continues {
            self.first_valid = self.worker.job();
            self.playback.time = 0.0;
        }
        self.show();
    }

    /// Solves again from a cold start, or takes up a saved result.
    pub(super) fn restart(&mut self, record: Option<RunResult>) {
        self.worker.start_afresh(record);
        self.send(self.full_scenario.clone(), false);
    }

    /// A state with a lower free energy than the equilibrium on screen, if that is metastable.
    pub fn lower_state(&self) -> Option<&State> {
        let solved = self
            .snapshot
            .solved
            .as_ref()
            .filter(|solution| self.job_kind() == JobKind::Equilibrium && self.is_current(solution))?;
        solved.lower_state.as_ref()?.state.as_ref()
    }

    /// Solves again, from the lower state.
    pub fn go_to_lower_state(&mut self) {
        let Some(state) = self.lower_state().cloned() else { return };
        let start = Solution::new(&Arc::new(self.full_scenario.clone()), state, None);
        self.worker.set_paused(false);
        self.restart(Some(RunResult::Equilibrium(Arc::new(start), Residuals::default())));
    }

    pub fn has_given_start(&self) -> bool {
        self.worker.given_start().is_some()
    }

    /// Makes the state on screen the start of the run, with the potentials that it has now.
    pub fn set_given_start(&mut self) {
        self.worker.set_given_start(self.solution().map(|solution| Arc::new(solution.state.clone())));
        self.playback.playing = false;
        self.send(self.scenario.unedited(), false);
    }

    /// Goes back to the start that the scenario names.
    pub fn release(&mut self) {
        self.worker.set_given_start(None);
        self.send(self.scenario.clone().with_potentials_of(&self.full_scenario), false);
    }
}
