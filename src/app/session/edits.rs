//! From the controls to the worker: whether an edit starts afresh, or joins the run at the playhead.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::{Session, Tab, differ};
use crate::base::Result;
use crate::discrete::State;
use crate::runs::result::RunResult;
use crate::runs::{Residuals, Solution};
use crate::scenario::tables::{DropTable, DynamicsTable, WallTable};
use crate::scenario::{Scenario, editing};
use crate::worker::JobKind;

/// During a drag, a run takes up an edit this often, and has the time between to make headway.
const EDIT_INTERVAL: Duration = Duration::from_millis(200);

/// What the user has said about edits that start a run again.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum RestartConsent {
    #[default]
    NotAsked,
    Awaited,
    Once,
    Always,
}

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
        self.scenario =
            self.full_scenario.clone().with_editable_keys_of(&self.full_scenario.after_edits(due));
        self.shown = (self.scenario.clone(), due);
        self.rejected_edit = None;
    }

    pub(super) fn is_edited(&self) -> bool {
        differ(&self.scenario, &self.shown.0)
    }

    /// Starts a job if anything was edited, and tells whether anything was.
    pub fn commit(&mut self, dragging: bool) -> bool {
        self.worker.set_dragging(dragging);
        self.rejected_edit = None;
        let was_allowed = self.restart_consent == RestartConsent::Once;
        if self.restart_consent != RestartConsent::Always {
            self.restart_consent = RestartConsent::NotAsked;
        }
        if !self.is_edited() {
            return false;
        }
        let full_scenario = match self.edited_scenario() {
            Ok(full_scenario) => full_scenario,
            Err(error) => {
                self.rejected_edit = Some(error);
                return false;
            }
        };
        let is_running = self.job_kind() == JobKind::Dynamics;
        let continues = is_running && self.full_scenario.agrees_until(&full_scenario).is_some();
        let may_restart = was_allowed || self.restart_consent == RestartConsent::Always;
        if is_running && !continues && self.playback.time > 0.0 && !may_restart {
            self.restart_consent = RestartConsent::Awaited;
            return false;
        }
        let is_recorded = continues && full_scenario.edits() != self.full_scenario.edits();
        if is_recorded && dragging && self.sent.elapsed() < EDIT_INTERVAL {
            return true;
        }
        self.playback.playing |=
            is_recorded && full_scenario.dynamics.as_ref().map(|run| run.end) > self.end();
        if !full_scenario.same_domain_and_species(&self.full_scenario) {
            self.worker.set_given_start(None);
        }
        self.send(full_scenario, continues);
        true
    }

    fn end(&self) -> Option<f64> {
        self.full_scenario.dynamics.as_ref().map(|dynamics| dynamics.end)
    }

    /// The whole scenario, with what the controls have changed. During a run that may be a recorded edit.
    fn edited_scenario(&self) -> Result<Scenario> {
        let (old, new) = (&self.shown.0, &self.scenario);
        if !old.same_domain_and_species(new)
            || old.wall.kinds() != new.wall.kinds()
            || old.is_viscous() != new.is_viscous()
        {
            return Ok(new.unedited());
        }
        if self.job_kind() != JobKind::Dynamics {
            let mut full_scenario = new.clone();
            if old.wells.len() != new.wells.len() {
                full_scenario.forget_edits_of("well");
            }
            if old.solids.len() != new.solids.len() {
                full_scenario.forget_edits_of("solid");
            }
            if old.drops != new.drops {
                full_scenario.forget_edits_of("drop");
            }
            return Ok(full_scenario);
        }
        let same_shapes = old.solids.len() == new.solids.len()
            && old.solids.iter().zip(&new.solids).all(|(old, new)| old.has_shape_of(new));
        if (old.drops != new.drops || !same_shapes) && self.edits_start() {
            return Ok(new.unedited());
        }
        let renamed =
            (0..new.species.len()).find(|index| old.species_name(*index) != new.species_name(*index));
        if let Some(index) = renamed {
            let mut full_scenario = self.full_scenario.clone();
            full_scenario.rename_species(index, &new.species_name(index));
            return Ok(full_scenario);
        }
        let mut full_scenario = new.clone().with_editable_keys_of(&self.full_scenario);
        if !old.starts_alike_with(new) {
            // A parameter of the start cannot change later than the start.
            full_scenario.parameters.clone_from(&new.parameters);
        } else if self.playback.time == 0.0 && old.grid != new.grid && old.grid == self.full_scenario.grid {
            // The start itself is then solved on the new grid.
            full_scenario.grid = new.grid.clone();
        } else if old.clone().with_editable_keys_of(new) != *old {
            new.check_edit_of(old)?;
            full_scenario.record(self.playback.time, old, new);
            if let Some(dynamics) =
                full_scenario.dynamics.as_mut().filter(|run| run.end <= self.playback.time)
            {
                // An edit at the very end should still be seen to act.
                dynamics.end *= 2.0;
            }
        }
        Ok(full_scenario)
    }

    /// Whether a change of the drops or of the shapes of solids changes the start, and is not painted onto a run that is under way.
    pub fn edits_start(&self) -> bool {
        self.job_kind() != JobKind::Dynamics || (self.playback.time == 0.0 && !self.has_given_start())
    }

    /// Adds a drop or a stroke of the brush: to the start, or to the run at the playhead.
    pub fn paint(&mut self, drop: DropTable) {
        if self.edits_start() {
            editing::add_to_start(&mut self.scenario, drop)
        } else {
            self.scenario.drops.push(drop)
        }
    }

    /// Moves to a closed domain, where a run waits at t = 0 for its drops.
    pub fn make_room_for_drops(&mut self) {
        let mut full_scenario = self.scenario.unedited();
        editing::make_room_for_drops(&mut full_scenario);
        self.tab = Tab::Dynamics;
        self.start_paused(full_scenario);
    }

    pub(super) fn start_paused(&mut self, full_scenario: Scenario) {
        self.playback.playing = false;
        self.worker.set_given_start(None);
        self.worker.set_paused(false);
        self.send(full_scenario, false);
    }

    /// Whether an edit that would start the run again is waiting for the user's word.
    pub fn awaits_restart(&self) -> bool {
        self.restart_consent == RestartConsent::Awaited
    }

    pub fn allow_restart(&mut self, always: bool) {
        self.restart_consent = if always { RestartConsent::Always } else { RestartConsent::Once };
    }

    /// Moves the recorded edits within `times` by `shift`, or with none removes them.
    pub fn move_edits(&mut self, times: &std::ops::RangeInclusive<f64>, shift: Option<f64>) {
        let mut full_scenario = self.full_scenario.clone();
        full_scenario.move_edits(times, shift);
        self.send(full_scenario, true);
    }

    /// Starts a run from the contact line on screen, at a wall that is wetted better or worse by 30°.
    pub fn set_moving(&mut self) {
        let tensions = self.solution().and_then(|solution| solution.state.problem.tensions);
        let young = tensions.map_or(90.0, |tensions| tensions.angle().to_degrees().round());
        let was_saved = !self.is_unsaved();
        let before = self.full_scenario.unedited();
        let mut after = before.clone();
        after.wall.attract_like(WallTable::of_angle(if young > 75.0 { young - 30.0 } else { young + 30.0 }));
        let mut full_scenario = before.clone();
        full_scenario.dynamics = Some(DynamicsTable { end: 1e4, ..DynamicsTable::default() });
        full_scenario.record(0.0, &before, &after);
        if was_saved {
            self.saved = Some(full_scenario.clone());
        }
        self.tab = Tab::Dynamics;
        self.playback.playing = true;
        self.worker.set_paused(false);
        self.send(full_scenario, false);
    }

    /// Hands `full_scenario` to the worker. Unless it `may_continue` the run and does, the playhead goes back to zero.
    pub(super) fn send(&mut self, full_scenario: Scenario, may_continue: bool) {
        let continues = may_continue && self.full_scenario.agrees_until(&full_scenario).is_some();
        self.keep_run_for_undo();
        self.full_scenario = full_scenario;
        self.sent = Instant::now();
        self.worker.submit(&self.full_scenario, self.job_kind());
        self.playback.time = self.playback.time.min(self.end().map_or(0.0, |end| end.max(0.0)));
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
        let solved = self.snapshot.solved.as_ref().filter(|_| self.job_kind() == JobKind::Equilibrium)?;
        solved.lower_state.as_ref().filter(|_| self.is_current(solved))?.state.as_ref()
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
        self.send(self.scenario.clone().with_editable_keys_of(&self.full_scenario), false);
    }
}
