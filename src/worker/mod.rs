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
pub(crate) use painter::{Painted, Painter, Sitting};
pub(crate) use snapshot::{OfJob, Snapshot, Status};
pub(crate) use task::Errand;

use crate::base::{Cancel, Error};
use crate::runs::result::Record;
use crate::scenario::Scenario;
use crate::solve::State;

/// Called on a background thread whenever there is something new to show.
pub(crate) type Wake = Arc<dyn Fn() + Send + Sync>;

/// A panic as a message.
fn breakdown(panic: &(dyn Any + Send)) -> Error {
    let cause = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
    Error::Failed(format!(
        "the calculation broke down ({}). This is a bug; any edit starts it again",
        cause.unwrap_or("no reason given")
    ))
}

/// What to compute.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) enum Task {
    #[default]
    Equilibrium,
    /// The equilibrium, and then a simulation to compare it with.
    Sampling,
    Sweep,
    Dynamics,
}

/// All that the front end wants at present.
#[derive(Clone, Default)]
struct Orders {
    /// Counts the jobs, from one.
    job: u64,
    scenario: Arc<Scenario>,
    task: Task,
    /// A state for dynamics to start from, in place of the scenario's.
    held: Option<Arc<State>>,
    cancel: Cancel,
    /// Counts the requests to start afresh.
    resets: u64,
    /// The saved result that the last of those starts from.
    record: Option<Record>,
    paused: bool,
    /// Counts the single steps asked of this job.
    steps: u64,
}

/// The handle of the solver's thread, which ends when this is dropped.
pub(crate) struct Worker {
    orders: Orders,
    outbox: Mailbox<Orders>,
    snapshots: Receiver<Snapshot>,
}

impl Worker {
    pub fn start(wake: Wake) -> Self {
        let ((outbox, orders), (results, snapshots)) = (mailbox(), mailbox());
        std::thread::spawn(move || runner::serve(&orders, &results, &wake));
        Self { orders: Orders::default(), outbox, snapshots }
    }

    /// Cancels the running job, and starts on `scenario` from the last solution.
    pub fn submit(&mut self, scenario: &Scenario, task: Task) {
        self.orders.cancel.raise();
        let (job, scenario) = (self.orders.job + 1, Arc::new(scenario.clone()));
        self.orders =
            Orders { job, scenario, task, cancel: Cancel::default(), steps: 0, ..self.orders.clone() };
        self.outbox.post(self.orders.clone());
    }

    /// Makes the next job start cold, or from a saved result.
    pub fn start_afresh(&mut self, record: Option<Record>) {
        (self.orders.resets, self.orders.record) = (self.orders.resets + 1, record);
    }

    /// Sets the state that later runs start from.
    pub fn hold(&mut self, state: Option<Arc<State>>) {
        self.orders.held = state;
    }

    pub fn held(&self) -> Option<&Arc<State>> {
        self.orders.held.as_ref()
    }

    /// The number of the newest job. A snapshot with a lower one is out of date.
    pub fn job(&self) -> u64 {
        self.orders.job
    }

    pub fn is_paused(&self) -> bool {
        self.orders.paused
    }

    pub fn set_paused(&mut self, paused: bool) {
        self.orders.paused = paused;
        self.outbox.post(self.orders.clone());
    }

    /// Lets a paused job take one step.
    pub fn step(&mut self) {
        self.orders.steps += 1;
        self.set_paused(true);
    }

    /// The newest snapshot, if one has come since the last call.
    pub fn poll(&self) -> Option<Snapshot> {
        self.snapshots.try_recv().ok()
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.orders.cancel.raise();
    }
}

#[cfg(test)]
mod tests;
