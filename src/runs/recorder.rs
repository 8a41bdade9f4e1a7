//! A run in time, which records its trajectory. It outlives a change of its scenario, so that an edit costs only the
//! frames after it.

use std::sync::Arc;
use std::time::Instant;

use super::evolution::FrameSummary;
use super::trajectory::{RecordedFrame, Trajectory};
use crate::base::text::shortest;
use crate::base::{Cancel, Error, Result};
use crate::observables::mass_balance::{MassBalance, window};
use crate::scenario::{RunPlan, Scenario};
use crate::solve::dynamics::{Frame, TimeStepper};
use crate::solve::{Observer, State, Workspace};

/// When the frames take more bytes than this, a quarter of them are dropped.
const MEMORY_CAP: usize = 256_000_000;

/// What is to be run.
#[derive(Debug, Clone, Default)]
pub(crate) struct RunRequest {
    pub scenario: Arc<Scenario>,
    /// A state to start from, in place of the scenario's.
    pub given_start: Option<Arc<State>>,
}

pub(crate) struct RunRecorder {
    trajectory: Trajectory,
    plan: RunPlan,
    /// The times at which it reports.
    times: Vec<f64>,
    mass_balance: MassBalance,
    /// The stepper stands at the last frame. After that was cut or failed, it is made anew from there.
    stepper: Option<TimeStepper>,
    pub memory_cap: usize,
}

/// Runs `request` to its end, from as much of `earlier` as holds for it, and tells `observer` the share that is done.
///
/// A run that breaks off or is called off after its start gives a trajectory with a `failure`. Unless the frames are `wanted`, only
/// those that the summary needs are kept.
pub(crate) fn complete(
    request: &RunRequest,
    earlier: Option<&Trajectory>,
    workspace: &mut Workspace,
    wanted: bool,
    observer: &mut dyn Observer,
) -> Result<Trajectory> {
    request.scenario.report_times(request.scenario.plan()?.end)?;
    let mut run =
        RunRecorder::start(request, earlier.map(RunRecorder::reopen).transpose()?, workspace, observer)?;
    run.memory_cap = if wanted { MEMORY_CAP } else { 0 };
    while !run.is_finished() {
        match run.advance(workspace, observer.cancel()) {
            Ok(()) => observer.advance(run.trajectory.reached() / run.trajectory.end),
            Err(error @ Error::Input { .. }) if run.trajectory.reached() == 0.0 => return Err(error),
            Err(_) => break,
        }
    }
    if !run.is_finished() && run.trajectory.failure.is_none() {
        run.trajectory.failure =
            Some(format!("interrupted at t = {}", shortest(run.trajectory.reached(), 5)));
    }
    Ok(run.trajectory())
}

impl RunRecorder {
    /// Goes on with `earlier` as far as it still holds, or else begins afresh.
    pub fn start(
        request: &RunRequest,
        earlier: Option<Self>,
        workspace: &mut Workspace,
        observer: &mut dyn Observer,
    ) -> Result<Self> {
        let plan = request.scenario.plan()?;
        let mut run = match earlier.and_then(|run| run.cut_back(request, &plan)) {
            Some(run) => run,
            None => Self::begin(request, &plan, workspace, observer)?,
        };
        if let Some(stepper) = &mut run.stepper {
            stepper.replan(plan.clone());
        }
        // Times that do not fit the run are an error only for those who ask for the reports.
        run.times = request.scenario.report_times(plan.end).unwrap_or_default();
        let trajectory = &mut run.trajectory;
        if trajectory.scenario.measure != request.scenario.measure {
            trajectory.thinned = trajectory.thinned.map(|_| 0.0);
            trajectory.reports = Arc::default();
        }
        let holds =
            |(report, time): &(&FrameSummary, &f64)| report.time == **time && **time <= trajectory.reached();
        let kept = trajectory.reports.iter().zip(&run.times).take_while(holds).count();
        Arc::make_mut(&mut trajectory.reports).truncate(kept);
        trajectory.scenario = request.scenario.clone();
        trajectory.end = plan.end;
        trajectory.failure = None;
        trajectory.window = window(&trajectory.scenario, &trajectory.frames[0].frame.state);
        run.plan = plan;
        run.mass_balance = MassBalance::new(trajectory.window);
        trajectory.mass_counts =
            trajectory.frames.iter().map(|recorded| run.mass_balance.follow(&recorded.frame)).collect();
        run.report()?;
        Ok(run)
    }

    /// A run that stands at the end of a saved trajectory.
    pub fn reopen(trajectory: &Trajectory) -> Result<Self> {
        Ok(Self::at_end_of(trajectory.clone(), trajectory.scenario.plan()?))
    }

    fn at_end_of(trajectory: Trajectory, plan: RunPlan) -> Self {
        let mass_balance = MassBalance::new(trajectory.window);
        Self { trajectory, plan, times: Vec::new(), mass_balance, stepper: None, memory_cap: MEMORY_CAP }
    }

    fn begin(
        request: &RunRequest,
        plan: &RunPlan,
        workspace: &mut Workspace,
        observer: &mut dyn Observer,
    ) -> Result<Self> {
        let started = Instant::now();
        let (frame, equilibrium) =
            workspace.first_frame(&request.scenario, plan, request.given_start.as_deref(), observer)?;
        let free_energy = frame.free_energy(observer.cancel())?;
        let trajectory = Trajectory {
            given_start: request.given_start.clone(),
            equilibrium: equilibrium.map(|equilibrium| Arc::new(equilibrium.summary())),
            seconds: started.elapsed().as_secs_f64(),
            ..Trajectory::new(
                request.scenario.clone(),
                vec![RecordedFrame::new(frame, free_energy, None)],
                plan.end,
            )
        };
        Ok(Self::at_end_of(trajectory, plan.clone()))
    }

    /// This run, cut back to where `request` first differs. Nothing if that is before it began.
    fn cut_back(mut self, request: &RunRequest, plan: &RunPlan) -> Option<Self> {
        let trajectory = &mut self.trajectory;
        let same_start =
            trajectory.given_start.as_ref().map(Arc::as_ptr) == request.given_start.as_ref().map(Arc::as_ptr);
        if !same_start {
            return None;
        }
        let until = trajectory.scenario.agrees_until(&request.scenario)?;
        // At the very time of the last frame, the simulation may already have taken up the old edit.
        if until <= trajectory.reached() || plan.end < trajectory.reached() {
            let until = until.min(plan.end);
            let ([before, after], share) = trajectory.around(until);
            let frame = trajectory.frame_at(until);
            let [before, next] = [before, after].map(|place| &trajectory.frames[place].diagnostics);
            let free_energy = (1.0 - share) * before.free_energy + share * next.free_energy;
            let cut = RecordedFrame::new(frame, free_energy, trajectory.frames[..after].last());
            trajectory.frames.splice(after.., [cut]);
            self.stepper = None;
        }
        Some(self)
    }

    pub fn last_frame(&self) -> &RecordedFrame {
        &self.trajectory.frames[self.trajectory.frames.len() - 1]
    }

    pub fn is_finished(&self) -> bool {
        self.trajectory.reached() >= self.trajectory.end
    }

    pub fn trajectory(&self) -> Trajectory {
        Trajectory { warnings: self.trajectory.warnings(), ..self.trajectory.clone() }
    }

    pub fn advance(&mut self, workspace: &mut Workspace, cancel: &Cancel) -> Result<()> {
        let started = Instant::now();
        let outcome = self.step(workspace, cancel);
        self.trajectory.seconds += started.elapsed().as_secs_f64();
        self.trajectory.failure =
            outcome.as_ref().err().filter(|error| **error != Error::Cancelled).map(Error::to_string);
        outcome
    }

    fn step(&mut self, workspace: &mut Workspace, cancel: &Cancel) -> Result<()> {
        let last = &self.trajectory.frames[self.trajectory.frames.len() - 1].frame;
        let mut stepper = match self.stepper.take() {
            Some(stepper) => stepper,
            None => TimeStepper::resume(
                workspace,
                self.plan.clone(),
                [&self.trajectory.frames[0].frame, last],
                cancel,
            )?,
        };
        stepper.effort = self.trajectory.effort;
        let outcome = stepper.advance(workspace, cancel).and_then(|frame| self.keep(frame));
        self.trajectory.effort = stepper.effort;
        self.stepper = Some(stepper).filter(|stepper| stepper.time() == self.trajectory.reached());
        outcome
    }

    fn keep(&mut self, frame: Frame) -> Result<()> {
        let free_energy = frame.free_energy(&Cancel::default())?;
        self.trajectory.mass_counts.push(self.mass_balance.follow(&frame));
        self.trajectory.frames.push(RecordedFrame::new(frame, free_energy, self.trajectory.frames.last()));
        self.report()?;
        if self.trajectory.bytes() > self.memory_cap {
            self.thin();
        }
        Ok(())
    }

    /// Sums up each time of report that has been reached, while the frames on either side are still there.
    fn report(&mut self) -> Result<()> {
        let trajectory = &mut self.trajectory;
        while let Some(time) =
            self.times.get(trajectory.reports.len()).filter(|time| **time <= trajectory.reached())
        {
            let frame = trajectory.frame_at(*time);
            let change =
                frame.free_energy(&Cancel::default())? - trajectory.frames[0].diagnostics.free_energy;
            let mass_counts = [trajectory.mass_counts[0], self.mass_balance.balance(&frame)];
            let mut solids = frame.state.solid_summaries(frame.state.solid_forces(frame.time).as_ref());
            for (solid, drag) in solids.iter_mut().zip(frame.record.iter().flat_map(|record| &record.drags)) {
                solid.force = solid.force.map(|force| [force[0] + drag[0], force[1] + drag[1]]);
            }
            let report = FrameSummary::new(
                trajectory,
                &frame,
                mass_counts,
                change,
                frame.state.drops(frame.time),
                solids,
            );
            Arc::make_mut(&mut trajectory.reports).push(report);
        }
        Ok(())
    }

    /// Keeps both ends, the frames that earn warnings, and both sides of each move of the grid, across which nothing can be
    /// interpolated.
    fn thin(&mut self) {
        let trajectory = &mut self.trajectory;
        let grids = |place: usize| {
            trajectory.frames.get(place).map(|recorded| Arc::as_ptr(&recorded.frame.state.problem.grids))
        };
        let least_resolved = trajectory.least_resolved();
        let [least_balanced, fastest] = trajectory.extremes_of_flow();
        let wanted = self.memory_cap > 0;
        let kept_for_warnings = [least_resolved, least_balanced, fastest];
        // Frames go where they lie closest in √t. That keeps more of the quick start, and a burst of short steps displaces no others.
        let root = |place: usize| trajectory.frames[place].frame.time.sqrt();
        let mut crowded: Vec<usize> = (1..trajectory.frames.len().saturating_sub(1)).step_by(2).collect();
        crowded.sort_by(|a, b| (root(a + 1) - root(a - 1)).total_cmp(&(root(b + 1) - root(b - 1))));
        crowded.retain(|place| !kept_for_warnings.contains(place) && grids(place - 1) == grids(place + 1));
        crowded.truncate(trajectory.frames.len().div_ceil(4));
        let stays = |place: &usize| {
            [0, trajectory.frames.len() - 1].contains(place)
                || kept_for_warnings.contains(place)
                || (wanted && !crowded.contains(place))
        };
        let kept: Vec<usize> = (0..trajectory.frames.len()).filter(stays).collect();
        trajectory.thinned = Some(trajectory.mass_error());
        (trajectory.frames, trajectory.mass_counts) = kept
            .iter()
            .map(|place| (trajectory.frames[*place].clone(), trajectory.mass_counts[*place]))
            .unzip();
    }
}
