//! The background threads: commands in, snapshots out.
//!
//! Every channel holds one message, and a newer one replaces it. So memory is bounded, neither side ever
//! waits for the other, and each message must be complete in itself.

mod mailbox;
mod painter;
mod runner;
mod snapshot;
mod task;

use std::any::Any;
use std::sync::Arc;

use crossbeam_channel::Receiver;
use mailbox::{Mailbox, mailbox};
pub(crate) use painter::{PaintRequest, PaintedMaps, Painter};
pub(crate) use snapshot::{OfJob, Snapshot, Status};
pub(crate) use task::BackgroundTask;

use crate::base::platform::threads;
use crate::base::{Cancel, Error};
use crate::discrete::State;
use crate::runs::result::RunResult;
use crate::scenario::Scenario;

/// Called on a background thread whenever there is something new to show.
pub(crate) type RequestRepaint = Arc<dyn Fn() + Send + Sync>;

/// A panic as a message.
fn breakdown(panic: &(dyn Any + Send)) -> Error {
    let cause = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
    let cause = cause.unwrap_or("no reason given");
    Error::Failed(format!("the calculation broke down ({cause}). This is a bug; any edit starts it again"))
}

/// What to compute.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) enum JobKind {
    #[default]
    Equilibrium,
    /// The equilibrium, and then a simulation to compare it with.
    Sampling,
    Sweep,
    Dynamics,
}

/// All that the front end wants at present.
#[derive(Clone, Default)]
struct JobRequest {
    /// Counts the jobs, from one.
    job: u64,
    scenario: Arc<Scenario>,
    job_kind: JobKind,
    /// A state for dynamics to start from, in place of the scenario's.
    given_start: Option<Arc<State>>,
    cancel: Cancel,
    /// Counts the requests to start afresh.
    resets: u64,
    /// The saved result that the last of those starts from.
    record: Option<RunResult>,
    /// Whether the pointer is down, so that more edits are likely to follow.
    is_dragging: bool,
    paused: bool,
    /// Counts the single steps asked of this job.
    steps: u64,
}

/// The handle of the solver's thread, which ends when this is dropped.
pub(crate) struct Worker {
    request: JobRequest,
    outbox: Mailbox<JobRequest>,
    snapshots: Receiver<Snapshot>,
}

impl Worker {
    pub fn start(request_repaint: RequestRepaint) -> Self {
        let (outbox, request) = mailbox();
        let (results, snapshots) = mailbox();
        threads::spawn(move || runner::serve(&request, &results, &request_repaint));
        Self { request: JobRequest::default(), outbox, snapshots }
    }

    /// Cancels the running job, and starts on `scenario` from the last solution.
    pub fn submit(&mut self, scenario: &Scenario, job_kind: JobKind) {
        self.request.cancel.raise();
        let (job, cancel) = (self.request.job + 1, Cancel::default());
        let scenario = Arc::new(scenario.clone());
        self.request = JobRequest { job, scenario, job_kind, cancel, steps: 0, ..self.request.clone() };
        self.outbox.post(self.request.clone());
    }

    /// Says whether the pointer is down. While it is, a contact line is followed roughly.
    pub fn set_dragging(&mut self, is_dragging: bool) {
        if std::mem::replace(&mut self.request.is_dragging, is_dragging) && !is_dragging {
            self.outbox.post(self.request.clone());
        }
    }

    /// Makes the next job start cold, or from a saved result.
    pub fn start_afresh(&mut self, record: Option<RunResult>) {
        self.request.resets += 1;
        self.request.record = record;
    }

    /// Sets the state that later runs start from.
    pub fn set_given_start(&mut self, state: Option<Arc<State>>) {
        self.request.given_start = state;
    }

    pub fn given_start(&self) -> Option<&Arc<State>> {
        self.request.given_start.as_ref()
    }

    /// The number of the newest job. A snapshot with a lower one is out of date.
    pub fn job(&self) -> u64 {
        self.request.job
    }

    pub fn is_paused(&self) -> bool {
        self.request.paused
    }

    pub fn set_paused(&mut self, paused: bool) {
        self.request.paused = paused;
        self.outbox.post(self.request.clone());
    }

    /// Lets a paused job take one step.
    pub fn step(&mut self) {
        self.request.steps += 1;
        self.set_paused(true);
    }

    /// The newest snapshot, if one has come since the last call.
    pub fn poll(&self) -> Option<Snapshot> {
        self.snapshots.try_recv().ok()
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.request.cancel.raise();
    }
}

#[cfg(test)]
mod tests;
