//! Undo and redo.

use std::collections::VecDeque;
use std::sync::Arc;

use super::{Session, Tab, differ};
use crate::discrete::State;
use crate::runs::result::RunResult;
use crate::runs::trajectory::Trajectory;
use crate::scenario::Scenario;

const MOST_STEPS: usize = 1000;
/// Only this many steps on either side keep their frames. The others compute them again.
const MOST_RUNS: usize = 3;

/// All that an edit can change.
#[derive(Clone, Default)]
pub(super) struct UndoStep {
    full_scenario: Scenario,
    given_start: Option<Arc<State>>,
    /// Its frames and its playhead, as they were when it was left.
    run: Option<(Arc<Trajectory>, f64)>,
}

#[derive(Default)]
pub(super) struct UndoHistory {
    past: VecDeque<UndoStep>,
    present: UndoStep,
    future: Vec<UndoStep>,
    /// Whether the gesture that made the present step is still going on.
    open: bool,
    /// Whether that gesture went on to an edit that was refused, so that one undo takes back both.
    ended_refused: bool,
}

impl From<UndoStep> for UndoHistory {
    fn from(present: UndoStep) -> Self {
        Self { present, ..Self::default() }
    }
}

impl UndoStep {
    fn is(&self, full_scenario: &Scenario, given_start: Option<&Arc<State>>) -> bool {
        !differ(&self.full_scenario, full_scenario)
            && self.given_start.as_ref().map(Arc::as_ptr) == given_start.map(Arc::as_ptr)
    }
}

impl Session {
    pub(super) fn step_now(&self) -> UndoStep {
        UndoStep {
            full_scenario: self.full_scenario.clone(),
            given_start: self.worker.given_start().cloned(),
            run: None,
        }
    }

    /// Keeps the frames on screen with the present step, before another scenario takes its place.
    pub(super) fn keep_run_for_undo(&mut self) {
        let present = &self.history.present;
        let run = self.trajectory().filter(|run| present.is(&run.scenario, run.given_start.as_ref()));
        if let Some(run) =
            run.map(|run| run.result.clone()).filter(|_| !differ(&present.full_scenario, &self.full_scenario))
        {
            self.history.present.run = Some((run, self.playback.time));
        }
        let UndoHistory { past, future, .. } = &mut self.history;
        for step in past.iter_mut().rev().skip(MOST_RUNS).chain(future.iter_mut().rev().skip(MOST_RUNS)) {
            step.run = None;
        }
    }

    /// Notes what has been edited. All that changes while one gesture `goes_on` is a single step.
    pub fn note_edits(&mut self, goes_on: bool) {
        if !self.history.present.is(&self.full_scenario, self.worker.given_start()) {
            let (now, history) = (self.step_now(), &mut self.history);
            let before = std::mem::replace(&mut history.present, now);
            if !std::mem::replace(&mut history.open, true) {
                history.past.push_back(before);
            }
            if history.past.len() > MOST_STEPS {
                history.past.pop_front();
            }
            history.future.clear();
        }
        self.history.ended_refused = self.is_edited() && (self.history.open || self.history.ended_refused);
        self.history.open &= goes_on;
    }

    pub fn can_undo(&self) -> bool {
        !self.history.past.is_empty() || self.is_edited()
    }

    pub fn can_redo(&self) -> bool {
        !self.history.future.is_empty()
    }

    pub fn undo(&mut self) {
        if self.is_edited() {
            // This edit was refused, and never became a step.
            self.show();
            if !std::mem::take(&mut self.history.ended_refused) {
                return;
            }
        }
        if let Some(step) = self.history.past.pop_back() {
            let left = self.go_to(step);
            self.history.future.push(left);
        }
    }

    pub fn redo(&mut self) {
        if let Some(step) = self.history.future.pop() {
            let left = self.go_to(step);
            self.history.past.push_back(left);
        }
    }

    /// Returns the step that was left.
    fn go_to(&mut self, step: UndoStep) -> UndoStep {
        let same_start = step.is(&step.full_scenario, self.worker.given_start());
        self.worker.set_given_start(step.given_start.clone());
        let continues = same_start && self.full_scenario.agrees_until(&step.full_scenario).is_some();
        let run = step.run.clone().filter(|_| self.tab == Tab::Dynamics);
        if let Some((run, _)) = &run {
            self.worker.start_afresh(Some(RunResult::Run(run.clone())));
        }
        self.adopt_scenario(step.full_scenario.clone(), same_start);
        if let Some((_, playhead)) = run.filter(|_| !continues) {
            self.playback.time = playhead;
            self.playback.playing = false;
            self.show();
        }
        self.history.open = false;
        std::mem::replace(&mut self.history.present, step)
    }
}
