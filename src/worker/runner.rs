//! The solver's thread.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::{Duration, Instant};

use crossbeam_channel::Receiver;

use super::{Mailbox, OfJob, Orders, Snapshot, Status, Task, Wake, breakdown};
use crate::base::{Cancel, Error, Result};
use crate::runs::comparison::Experiment;
use crate::runs::recorder::{Brief, Run};
use crate::runs::result::Record;
use crate::runs::sweep::Sweep;
use crate::runs::{Residuals, View};
use crate::solve::{Observer, Stage, State, Workspace};

/// The least time between two pictures of a running job.
const FRAME: Duration = Duration::from_millis(33);

/// Runs jobs until the front end hangs up.
pub(super) fn serve(inbox: &Receiver<Orders>, outbox: &Mailbox<Snapshot>, wake: &Wake) {
    let (orders, snapshot) = Default::default();
    let (due, waited) = (Instant::now(), Duration::ZERO);
    let mut runner = Runner { inbox, outbox, wake, orders, next: None, snapshot, stepped: 0, due, waited };
    let (mut workspace, mut run) = (Workspace::default(), None::<Run>);
    while let Some(orders) = runner.next.take().or_else(|| inbox.recv().ok()) {
        let orders = inbox.try_recv().unwrap_or(orders);
        if orders.job == runner.orders.job {
            continue;
        }
        let afresh = orders.resets != runner.orders.resets;
        runner.begin(orders);
        let outcome = catch_unwind(AssertUnwindSafe(|| runner.work(&mut workspace, &mut run, afresh)));
        let outcome = outcome.unwrap_or_else(|panic| {
            (workspace, run) = (Workspace::default(), None);
            Err(breakdown(panic.as_ref()))
        });
        match outcome {
            Ok(()) => runner.publish(Status::Done),
            Err(Error::Cancelled) => {}
            Err(error) => {
                runner.snapshot.view = runner.snapshot.solved.clone();
                runner.publish(Status::Failed(error));
            }
        }
    }
}

struct Runner<'a> {
    inbox: &'a Receiver<Orders>,
    outbox: &'a Mailbox<Snapshot>,
    wake: &'a Wake,
    orders: Orders,
    /// A newer job that arrived during this one.
    next: Option<Orders>,
    snapshot: Snapshot,
    /// The single steps that this job has taken.
    stepped: u64,
    /// When the next picture is wanted.
    due: Instant,
    /// The time that this job has spent paused.
    waited: Duration,
}

impl Runner<'_> {
    fn begin(&mut self, orders: Orders) {
        orders.cancel.defer(true);
        (self.snapshot.job, self.snapshot.residuals, self.snapshot.reopened) =
            (orders.job, Residuals::default(), false);
        (self.orders, self.stepped, self.waited) = (orders, 0, Duration::ZERO);
    }

    fn work(&mut self, workspace: &mut Workspace, run: &mut Option<Run>, afresh: bool) -> Result<()> {
        let Orders { scenario, task, .. } = self.orders.clone();
        let record = self.orders.record.clone().filter(|_| afresh);
        if afresh {
            workspace.forget_solutions();
            *run = record.as_ref().and_then(Record::film).map(|film| Run::reopen(film)).transpose()?;
        }
        if let Some(Record::Equilibrium(saved, residuals)) = record {
            workspace.remember(&saved.state, &Cancel::default())?;
            if task == Task::Equilibrium && saved.is_result() && saved.scenario == scenario {
                (self.snapshot.residuals, self.snapshot.reopened) = (residuals, true);
                self.conclude(View::new(&scenario, saved.state.clone(), saved.summary.clone()));
                return Ok(());
            }
        }
        if task == Task::Dynamics {
            return self.evolve(workspace, run);
        }
        // The run is kept, so that a look at another tab does not cost its frames.
        self.snapshot.film = None;
        if task == Task::Sweep {
            return self.sweep(workspace);
        }
        let mut equilibrium = workspace.solve(&scenario, self)?;
        equilibrium.elapsed = equilibrium.elapsed.saturating_sub(self.waited);
        self.conclude(View::of_equilibrium(&scenario, &equilibrium));
        if task == Task::Sampling {
            self.sample(Experiment::new(&scenario, &equilibrium.state)?)?;
        }
        Ok(())
    }

    fn conclude(&mut self, view: View) {
        let view = Some(OfJob::new(self.orders.job, view));
        (self.snapshot.view, self.snapshot.solved) = (view.clone(), view);
        (self.snapshot.comparison, self.snapshot.film, self.snapshot.sweep) = (None, None, None);
    }

    /// Goes on with the kept run as far as it still holds, or else begins another.
    fn evolve(&mut self, workspace: &mut Workspace, kept: &mut Option<Run>) -> Result<()> {
        let orders = self.orders.clone();
        // A scenario that is refused must not cost the frames so far.
        orders.scenario.plan()?;
        let brief = Brief { scenario: orders.scenario.clone(), held: orders.held.clone() };
        let run = Run::start(&brief, kept.take(), workspace, self)?;
        let run = kept.insert(run);
        if orders.scenario.domain_kind()?.is_one_dimensional() {
            // The window plots the weighted densities, and must not be the one to assemble a reopened run's operators.
            run.film().shots[0].frame.state.setting.excess(&orders.cancel)?;
        }
        self.snapshot.film = Some(OfJob::new(self.orders.job, run.film()));
        while !run.is_finished() {
            self.publish(Status::Working(Stage::Dynamics));
            let outcome = run.advance(workspace, &orders.cancel);
            self.snapshot.film = Some(OfJob::new(self.orders.job, run.film()));
            outcome?;
            // A deferred cancellation has now had its frame.
            orders.cancel.defer(false);
        }
        Ok(())
    }

    fn sweep(&mut self, workspace: &mut Workspace) -> Result<()> {
        let Orders { scenario, cancel, .. } = self.orders.clone();
        cancel.defer(false);
        self.publish(Status::Working(Stage::Sweep));
        let whole = Sweep::run(&scenario, workspace, &cancel, &mut |sweep| {
            if self.must_wait() || Instant::now() >= self.due {
                self.snapshot.sweep = Some(OfJob::new(self.orders.job, sweep.clone()));
                self.publish(Status::Working(Stage::Sweep));
                self.due = Instant::now() + FRAME;
            }
            // A cancellation that ends the wait is met again by the next step.
            _ = self.await_step();
        })?;
        self.snapshot.sweep = Some(OfJob::new(self.orders.job, whole));
        Ok(())
    }

    fn sample(&mut self, mut experiment: Experiment) -> Result<()> {
        self.orders.cancel.defer(false);
        self.due = Instant::now();
        loop {
            let finished = experiment.sampler.is_finished();
            if finished || self.must_wait() || Instant::now() >= self.due {
                self.snapshot.comparison = Some(Arc::new(experiment.comparison()));
                self.publish(Status::Working(Stage::Sampling));
                self.due = Instant::now() + 3 * FRAME;
            }
            if finished {
                return Ok(());
            }
            self.await_step()?;
            experiment.sampler.advance(&self.orders.cancel)?;
        }
    }

    fn publish(&mut self, status: Status) {
        self.snapshot.status = status;
        self.outbox.post(self.snapshot.clone());
        (self.wake)();
    }

    fn show(&mut self, state: &dyn Fn() -> State) {
        let started = Instant::now();
        self.snapshot.view =
            Some(OfJob::new(self.orders.job, View::new(&self.orders.scenario, state(), None)));
        // Pictures may take a fifth of the time at most.
        self.due = Instant::now() + FRAME.max(4 * started.elapsed());
    }

    fn accept(&mut self, orders: Orders) {
        if orders.job == self.orders.job {
            self.orders = orders;
        } else {
            self.next = Some(orders);
        }
    }

    /// Whether the orders say to wait before the next step.
    fn must_wait(&mut self) -> bool {
        if let Ok(orders) = self.inbox.try_recv() {
            self.accept(orders);
        }
        self.orders.paused && self.orders.steps <= self.stepped
    }

    /// Blocks for as long as the job is paused, and counts the step that follows.
    fn await_step(&mut self) -> Result<()> {
        let started = Instant::now();
        while self.must_wait() {
            if self.next.is_some() {
                return Err(Error::Cancelled);
            }
            self.publish(Status::Paused);
            let orders = self.inbox.recv().map_err(|_| Error::Cancelled)?;
            self.accept(orders);
        }
        self.waited += started.elapsed();
        self.stepped = self.orders.steps.min(self.stepped + 1);
        self.orders.cancel.check()
    }
}

impl Observer for Runner<'_> {
    fn cancel(&self) -> &Cancel {
        &self.orders.cancel
    }

    fn stage(&mut self, stage: Stage) {
        self.publish(Status::Working(stage));
    }

    fn first_guess(&mut self, state: &dyn Fn() -> State) {
        if self.orders.scenario.domain_kind().is_ok_and(|kind| kind.is_one_dimensional()) {
            // The solution itself is only milliseconds away, and a guess would flicker.
            self.due = Instant::now() + 3 * FRAME;
        } else {
            self.show(state);
            self.orders.cancel.defer(false);
        }
    }

    fn iterate(&mut self, iteration: usize, residual: f64, state: &dyn Fn() -> State) -> Result<()> {
        self.snapshot.residuals.push(iteration, residual);
        if self.must_wait() || Instant::now() >= self.due {
            self.show(state);
            self.publish(Status::Working(Stage::Iteration));
        }
        // Pausing is for the task in hand, and not for the equilibrium that it starts from.
        if self.orders.task == Task::Equilibrium { self.await_step() } else { self.orders.cancel.check() }
    }
}
