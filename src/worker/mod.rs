//! The background threads: commands in, snapshots out.
//!
//! Every channel holds one message, and a newer one replaces it. So memory is bounded, neither side ever
//! waits for the other, and each message must be complete in itself.

mod mailbox;
mod painter;
mod runner;
mod snapshot;

use std::sync::Arc;

use crossbeam_channel::Receiver;
use mailbox::{Mailbox, mailbox};
pub(crate) use painter::{Painted, Painter, Sitting};
pub(crate) use snapshot::{Snapshot, Status, View};

use crate::base::Cancel;
use crate::scenario::Scenario;

/// Called on a background thread whenever there is something new to show.
pub(crate) type Wake = Arc<dyn Fn() + Send + Sync>;

/// What to compute.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) enum Task {
    #[default]
    Equilibrium,
    /// The equilibrium, and then a simulation to compare it with.
    Sampling,
}

/// All that the front end wants at present.
#[derive(Clone, Default)]
struct Orders {
    /// Counts the jobs, from one.
    job: u64,
    scenario: Arc<Scenario>,
    task: Task,
    cancel: Cancel,
    /// Counts the requests to start afresh.
    resets: u64,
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
        self.orders = Orders { job, scenario, task, cancel: Cancel::default(), steps: 0, ..self.orders };
        self.outbox.post(self.orders.clone());
    }

    /// The same from a cold start.
    pub fn restart(&mut self, scenario: &Scenario, task: Task) {
        self.orders.resets += 1;
        self.submit(scenario, task);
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
