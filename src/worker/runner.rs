//! The solver's thread.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::Duration;

use crossbeam_channel::Receiver;

use super::{JobKind, JobRequest, Mailbox, OfJob, RequestRepaint, Snapshot, Status, breakdown};
use crate::base::platform::Instant;
use crate::base::{Cancel, Error, Result};
use crate::discrete::{Observer, Stage, State};
use crate::runs::comparison::SamplingRun;
use crate::runs::recorder::{RunRecorder, RunRequest};
use crate::runs::result::RunResult;
use crate::runs::sweep::Sweep;
use crate::runs::{Residuals, Solution};
use crate::scenario::Scenario;
use crate::solve::Workspace;

/// The least time between two pictures of a running job.
const FRAME: Duration = Duration::from_millis(33);

/// A drag that rests for this long is solved in full.
const REST: Duration = Duration::from_millis(150);

/// Runs jobs until the front end hangs up.
pub(super) fn serve(
    inbox: &Receiver<JobRequest>,
    outbox: &Mailbox<Snapshot>,
    request_repaint: &RequestRepaint,
) {
    let mut runner = Runner {
        inbox,
        outbox,
        request_repaint,
        request: JobRequest::default(),
        last_equilibrium: None,
        next: None,
        snapshot: Snapshot::default(),
        stepped: 0,
        due: Instant::now(),
        waited: Duration::ZERO,
    };
    let mut workspace = Workspace::default();
    let mut run = None::<RunRecorder>;
    while let Some(request) = runner.next.take().or_else(|| inbox.recv().ok()) {
        let request = inbox.try_recv().unwrap_or(request);
        if request.job == runner.request.job {
            continue;
        }
        let afresh = request.resets != runner.request.resets;
        runner.begin(request);
        let outcome = catch_unwind(AssertUnwindSafe(|| runner.work(&mut workspace, &mut run, afresh)));
        let outcome = outcome.unwrap_or_else(|panic| {
            workspace = Workspace::default();
            run = None;
            Err(breakdown(panic.as_ref()))
        });
        match outcome {
            Ok(()) => runner.publish(Status::Done),
            Err(Error::Cancelled) => {}
            Err(error) => {
                runner.snapshot.solution = runner.snapshot.solved.clone();
                runner.publish(Status::Failed(error));
            }
        }
    }
}

struct Runner<'a> {
    inbox: &'a Receiver<JobRequest>,
    outbox: &'a Mailbox<Snapshot>,
    request_repaint: &'a RequestRepaint,
    request: JobRequest,
    /// A newer job that arrived during this one.
    next: Option<JobRequest>,
    snapshot: Snapshot,
    /// The last equilibrium with its residuals, so that a look at another tab does not change it.
    last_equilibrium: Option<(Solution, Residuals)>,
    /// The single steps that this job has taken.
    stepped: u64,
    /// When the next picture is wanted.
    due: Instant,
    /// The time that this job has spent paused.
    waited: Duration,
}

impl Runner<'_> {
    fn begin(&mut self, request: JobRequest) {
        request.cancel.defer(true);
        self.snapshot.job = request.job;
        self.snapshot.residuals = Residuals::default();
        self.snapshot.reopened = false;
        self.request = request;
        self.stepped = 0;
        self.waited = Duration::ZERO;
    }

    fn work(&mut self, workspace: &mut Workspace, run: &mut Option<RunRecorder>, afresh: bool) -> Result<()> {
        let JobRequest { scenario, job_kind, .. } = self.request.clone();
        let record = if afresh { self.request.record.clone() } else { None };
        if afresh {
            workspace.forget_solutions();
            self.last_equilibrium = None;
            let saved = record.as_ref().and_then(RunResult::trajectory);
            *run = saved.map(|run| RunRecorder::reopen(run)).transpose()?;
        }
        if let Some(RunResult::Equilibrium(saved, residuals)) = record {
            workspace.remember(&saved.state, &Cancel::default())?;
            if job_kind == JobKind::Equilibrium && saved.is_result() && saved.scenario == scenario {
                self.snapshot.residuals = residuals;
                self.snapshot.reopened = true;
                self.conclude(Solution::new(&scenario, saved.state.clone(), saved.summary.clone()));
                return Ok(());
            }
        }
        if job_kind == JobKind::Dynamics {
            return self.evolve(workspace, run);
        }
        // The run is kept, so that a look at another tab does not cost its frames.
        self.snapshot.trajectory = None;
        if job_kind == JobKind::Sweep {
            return self.sweep(workspace);
        }
        let at_rest = scenario.at_rest();
        let physics = |scenario: &Scenario| {
            let mut physics = scenario.at_rest();
            physics.sweep = None;
            physics
        };
        let known =
            self.last_equilibrium.clone().filter(|(known, _)| physics(&known.scenario) == physics(&scenario));
        let mut solution = if let Some((known, residuals)) = known {
            self.snapshot.residuals = residuals;
            known
        } else {
            self.follow(workspace, &at_rest)?;
            let mut equilibrium = workspace.solve(&at_rest, self)?;
            equilibrium.elapsed = equilibrium.elapsed.saturating_sub(self.waited);
            Solution::of_equilibrium(&scenario, &equilibrium)
        };
        solution.scenario = scenario.clone();
        let state = solution.state.clone();
        self.conclude(solution);
        if job_kind == JobKind::Sampling {
            self.sample(SamplingRun::new(&scenario, &state)?)?;
        }
        Ok(())
    }

    /// Shows a rough state if the scenario is being dragged, and waits a moment for its next step.
    fn follow(&mut self, workspace: &mut Workspace, scenario: &Scenario) -> Result<()> {
        if !self.request.is_dragging || self.request.paused {
            return Ok(());
        }
        // The cancellation is still deferred, so that even a quick drag gets its pictures.
        let Some(state) = workspace.drag_to(scenario, &self.request.cancel)? else { return Ok(()) };
        self.show(&|| state.clone());
        self.publish(Status::Working(Stage::Iteration));
        if let Ok(request) = self.inbox.recv_timeout(REST) {
            self.accept(request);
        }
        self.request.cancel.defer(false);
        self.request.cancel.check()
    }

    fn conclude(&mut self, solution: Solution) {
        self.last_equilibrium = Some((solution.clone(), self.snapshot.residuals.clone()));
        let solution = Some(OfJob::new(self.request.job, solution));
        self.snapshot.solution = solution.clone();
        self.snapshot.solved = solution;
        self.snapshot.comparison = None;
        self.snapshot.trajectory = None;
        self.snapshot.sweep = None;
    }

    /// Goes on with the kept run as far as it still holds, or else begins another.
    fn evolve(&mut self, workspace: &mut Workspace, kept: &mut Option<RunRecorder>) -> Result<()> {
        let request = self.request.clone();
        // A scenario that is refused must not cost the frames so far.
        request.scenario.plan()?;
        let run_request =
            RunRequest { scenario: request.scenario.clone(), given_start: request.given_start.clone() };
        let run = RunRecorder::start(&run_request, kept.take(), workspace, self)?;
        let run = kept.insert(run);
        if request.scenario.domain_kind()?.is_one_dimensional() {
            // The window plots the weighted densities, and must not be the one to assemble a reopened run's operators.
            run.trajectory().frames[0].problem.excess(&request.cancel)?;
        }
        self.snapshot.trajectory = Some(OfJob::new(self.request.job, run.trajectory()));
        while !run.is_finished() {
            self.publish(Status::Working(Stage::Dynamics));
            let outcome = run.advance(workspace, &request.cancel);
            self.snapshot.trajectory = Some(OfJob::new(self.request.job, run.trajectory()));
            outcome?;
            // A deferred cancellation has now had its frame.
            request.cancel.defer(false);
        }
        Ok(())
    }

    fn sweep(&mut self, workspace: &mut Workspace) -> Result<()> {
        let JobRequest { scenario, cancel, .. } = self.request.clone();
        cancel.defer(false);
        self.publish(Status::Working(Stage::Sweep));
        let whole = Sweep::run(&scenario, workspace, &cancel, &mut |sweep| {
            if self.must_wait() || Instant::now() >= self.due {
                self.snapshot.sweep = Some(OfJob::new(self.request.job, sweep.clone()));
                self.publish(Status::Working(Stage::Sweep));
                self.due = Instant::now() + FRAME;
            }
            // A cancellation that ends the wait is met again by the next step.
            _ = self.await_step();
        })?;
        self.snapshot.sweep = Some(OfJob::new(self.request.job, whole));
        Ok(())
    }

    fn sample(&mut self, mut experiment: SamplingRun) -> Result<()> {
        self.request.cancel.defer(false);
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
            experiment.sampler.advance(&self.request.cancel)?;
        }
    }

    fn publish(&mut self, status: Status) {
        self.snapshot.status = status;
        self.outbox.post(self.snapshot.clone());
        (self.request_repaint)();
    }

    fn show(&mut self, state: &dyn Fn() -> State) {
        let started = Instant::now();
        self.snapshot.solution =
            Some(OfJob::new(self.request.job, Solution::new(&self.request.scenario, state(), None)));
        // Pictures may take a fifth of the time at most.
        self.due = Instant::now() + FRAME.max(4 * started.elapsed());
    }

    fn accept(&mut self, request: JobRequest) {
        if request.job == self.request.job {
            self.request = request;
        } else {
            self.next = Some(request);
        }
    }

    /// Whether the request says to wait before the next step.
    fn must_wait(&mut self) -> bool {
        if let Ok(request) = self.inbox.try_recv() {
            self.accept(request);
        }
        self.request.paused && self.request.steps <= self.stepped
    }

    /// Blocks for as long as the job is paused, and counts the step that follows.
    fn await_step(&mut self) -> Result<()> {
        let started = Instant::now();
        while self.must_wait() {
            if self.next.is_some() {
                return Err(Error::Cancelled);
            }
            self.publish(Status::Paused);
            let request = self.inbox.recv().map_err(|_| Error::Cancelled)?;
            self.accept(request);
        }
        self.waited += started.elapsed();
        self.stepped = self.request.steps.min(self.stepped + 1);
        self.request.cancel.check()
    }
}

impl Observer for Runner<'_> {
    fn cancel(&self) -> &Cancel {
        &self.request.cancel
    }

    fn stage(&mut self, stage: Stage) {
        self.publish(Status::Working(stage));
    }

    fn first_guess(&mut self, state: &dyn Fn() -> State) {
        if self.request.scenario.domain_kind().is_ok_and(|kind| kind.is_one_dimensional()) {
            // The solution itself is only milliseconds away, and a guess would flicker.
            self.due = Instant::now() + 3 * FRAME;
        } else {
            self.show(state);
            self.request.cancel.defer(false);
        }
    }

    fn iterate(&mut self, iteration: usize, residual: f64, state: &dyn Fn() -> State) -> Result<()> {
        self.snapshot.residuals.push(iteration, residual);
        if self.must_wait() || Instant::now() >= self.due {
            self.show(state);
            self.publish(Status::Working(Stage::Iteration));
        }
        // Pausing is for the task in hand, and not for the equilibrium that it starts from.
        if self.request.job_kind == JobKind::Equilibrium {
            self.await_step()
        } else {
            self.request.cancel.check()
        }
    }
}
