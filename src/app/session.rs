//! The model behind the widgets: the scenario being edited, and what the worker has made of it.

use std::sync::Arc;

use crate::analysis::comparison::Comparison;
use crate::base::Error;
use crate::scenario::Scenario;
use crate::worker::{Snapshot, Status, Task, View, Wake, Worker};

pub(super) struct Session {
    /// The controls change this freely, and [`Self::commit`] sends it off.
    pub scenario: Scenario,
    pub task: Task,
    /// Counts the scenarios loaded, so that views know when to return home.
    pub loads: u64,
    submitted: (Scenario, Task),
    worker: Worker,
    snapshot: Snapshot,
    /// The last failure. It stays up until a job gets past that point, so that it does not flicker.
    error: Option<Error>,
}

impl Session {
    pub fn new(scenario: Scenario, wake: Wake) -> Self {
        let (task, worker, snapshot) = (Task::default(), Worker::start(wake), Snapshot::default());
        let submitted = (scenario.clone(), task);
        let mut session =
            Self { scenario: scenario.clone(), task, loads: 0, submitted, worker, snapshot, error: None };
        session.load(scenario);
        session
    }

    pub fn load(&mut self, scenario: Scenario) {
        (self.scenario, self.task, self.error) = (scenario, Task::Equilibrium, None);
        self.loads += 1;
        self.worker.set_paused(false);
        self.restart();
    }

    pub fn switch(&mut self, task: Task) {
        self.task = task;
        self.worker.set_paused(false);
    }

    /// Takes the newest snapshot.
    pub fn receive(&mut self) {
        let Some(snapshot) = self.worker.poll() else { return };
        if let Status::Failed(error) = &snapshot.status {
            self.error = Some(error.clone());
        } else if snapshot.view.as_ref().is_some_and(|view| view.job == snapshot.job) {
            self.error = None;
        }
        self.snapshot = snapshot;
    }

    /// Starts a job if anything was edited, and tells whether it did.
    pub fn commit(&mut self) -> bool {
        // A typed NaN differs from itself, but not in writing.
        let (scenario, task) = &self.submitted;
        let edited = *task != self.task
            || (*scenario != self.scenario && scenario.to_toml() != self.scenario.to_toml());
        if edited {
            self.submitted = (self.scenario.clone(), self.task);
            self.worker.submit(&self.scenario, self.task);
        }
        edited
    }

    /// Solves again from a cold start.
    pub fn restart(&mut self) {
        self.submitted = (self.scenario.clone(), self.task);
        self.worker.restart(&self.scenario, self.task);
    }

    /// Whether the solver is at work, or about to be.
    pub fn is_running(&self) -> bool {
        !self.worker.is_paused() && !self.is_finished()
    }

    fn is_finished(&self) -> bool {
        matches!(self.status(), Status::Done | Status::Failed(_))
    }

    /// Pauses a running job, resumes a paused one, and runs a finished one again.
    pub fn toggle(&mut self) {
        self.worker.set_paused(self.is_running());
        if self.is_finished() {
            self.restart();
        }
    }

    /// Takes one step; after the last, goes back to the start.
    pub fn step(&mut self) {
        if self.is_finished() {
            self.rewind();
        } else {
            self.worker.step();
        }
    }

    /// Goes back to the cold start, and waits there.
    pub fn rewind(&mut self) {
        self.worker.set_paused(true);
        self.restart();
    }

    /// The state of the newest job.
    pub fn status(&self) -> Status {
        if self.snapshot.job == self.worker.job() { self.snapshot.status.clone() } else { Status::default() }
    }

    pub fn error(&self) -> Option<&Error> {
        self.error.as_ref()
    }

    pub fn snapshot(&self) -> &Snapshot {
        &self.snapshot
    }

    pub fn comparison(&self) -> Option<&Comparison> {
        self.snapshot.comparison.as_deref().filter(|_| self.task == Task::Sampling)
    }

    pub fn view(&self) -> Option<&Arc<View>> {
        self.snapshot.view.as_ref()
    }

    /// Whether `view` belongs to the scenario in the controls.
    pub fn is_current(&self, view: &View) -> bool {
        view.job == self.worker.job()
    }
}
