//! A run in time, which records its trajectory. It outlives a change of its scenario, so that an edit costs only the
//! frames after it.

use std::sync::Arc;

use super::frame_summary::FrameSummary;
use super::packed_frame::PackedFrame;
use super::trajectory::{RecordedFrame, Trajectory};
use crate::base::algebra::max_abs;
use crate::base::platform::Instant;
use crate::base::{Cancel, Error, Result};
use crate::discrete::{Observer, State};
use crate::dynamics::{Frame, FrameTimes, TimeStepper, first_frame};
use crate::observables::mass_balance::{MassBalance, window};
use crate::observables::{Warning, drop_summaries, solid_summaries};
use crate::scenario::{RunPlan, Scenario};
use crate::solve::Workspace;

/// When the frames take more bytes than this, some of them are dropped.
pub(crate) const MEMORY_CAP: usize = 256_000_000;

/// A scheme with cheap steps gives this many frames at even times, or as many as fill this share of that memory.
const EVEN_FRAMES: f64 = 300.0;
const EVEN_SHARE: f64 = 0.94;
/// A density that has changed by less than this share of its peak needs double precision.
const FAINT: f64 = 1e-3;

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
        run.trajectory.failure = Some(Warning::Interrupted { time: run.trajectory.reached() });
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
        let (mut run, agreed) = match earlier.and_then(|run| run.cut_back(request, &plan)) {
            Some(found) => found,
            None => (Self::begin(request, &plan, workspace, observer)?, 0.0),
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
        let window = window(&trajectory.scenario, &trajectory.frames[0].state());
        if std::mem::replace(&mut trajectory.window, window) != window {
            trajectory.mass_counts.clear();
        }
        run.plan = plan;
        run.count_mass();
        run.report()?;
        // The frames that were shown up to an edit must be there again before anyone sees the run.
        while run.trajectory.reached() < agreed && run.advance(workspace, &Cancel::default()).is_ok() {}
        Ok(run)
    }

    /// Counts the mass in the window for each frame that has no count yet, and gets ready for the frames to come.
    fn count_mass(&mut self) {
        let Trajectory { frames, mass_counts, window, .. } = &mut self.trajectory;
        self.mass_balance = MassBalance::new(*window);
        if let Some(last) = mass_counts.last() {
            self.mass_balance.resume(&frames[mass_counts.len() - 1].frame(), *last);
        }
        let uncounted = &frames[mass_counts.len()..];
        mass_counts.extend(uncounted.iter().map(|recorded| self.mass_balance.follow(&recorded.frame())));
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
        let given_start = request.given_start.as_deref();
        let (frame, equilibrium) = first_frame(workspace, &request.scenario, plan, given_start, observer)?;
        let free_energy = frame.free_energy(observer.cancel())?;
        let frames = vec![Arc::new(RecordedFrame::new(frame, free_energy, None))];
        let trajectory = Trajectory {
            given_start: request.given_start.clone(),
            equilibrium: equilibrium.map(|equilibrium| Arc::new(equilibrium.summary())),
            seconds: started.elapsed().as_secs_f64(),
            ..Trajectory::new(request.scenario.clone(), frames, plan.end)
        };
        Ok(Self::at_end_of(trajectory, plan.clone()))
    }

    /// This run, cut back to where `request` first differs or a little before, and the time up to which it held. Nothing if they
    /// differ before it began.
    fn cut_back(mut self, request: &RunRequest, plan: &RunPlan) -> Option<(Self, f64)> {
        let trajectory = &mut self.trajectory;
        let same_start =
            trajectory.given_start.as_ref().map(Arc::as_ptr) == request.given_start.as_ref().map(Arc::as_ptr);
        if !same_start {
            return None;
        }
        let until = trajectory.scenario.agrees_until(&request.scenario)?;
        let agreed = until.min(plan.end).min(trajectory.reached());
        // At the very time of the last frame, the simulation may already have taken up the old edit.
        if until <= trajectory.reached() || plan.end < trajectory.reached() {
            let ([before, after], share) = trajectory.around(agreed);
            let frame = trajectory.frame_at(agreed);
            if frame.time == trajectory.frames[after].time {
                trajectory.frames.truncate(after + 1);
            } else if frame.is_explicit {
                // Taking the few steps again is quick, and exact where an interpolation is not.
                trajectory.frames.truncate(after);
            } else {
                let [before, next] = [before, after].map(|place| &trajectory.frames[place].diagnostics);
                let free_energy = (1.0 - share) * before.free_energy + share * next.free_energy;
                let cut = RecordedFrame::new(frame, free_energy, trajectory.frames[..after].last());
                trajectory.frames.splice(after.., [Arc::new(cut)]);
            }
            trajectory.mass_counts.truncate(after);
            self.stepper = None;
        }
        Some((self, agreed))
    }

    pub fn last_frame(&self) -> &RecordedFrame {
        &self.trajectory.frames[self.trajectory.frames.len() - 1]
    }

    pub fn is_finished(&self) -> bool {
        self.trajectory.reached() >= self.trajectory.end
    }

    pub fn trajectory(&self) -> Trajectory {
        Trajectory { warnings: super::checks::judge(&self.trajectory), ..self.trajectory.clone() }
    }

    pub fn advance(&mut self, workspace: &mut Workspace, cancel: &Cancel) -> Result<()> {
        let started = Instant::now();
        let outcome = self.step(workspace, cancel);
        self.trajectory.seconds += started.elapsed().as_secs_f64();
        let fault = outcome.as_ref().err().filter(|error| **error != Error::Cancelled);
        self.trajectory.failure = fault.map(|error| Warning::BrokeOff(error.message()));
        outcome
    }

    fn step(&mut self, workspace: &mut Workspace, cancel: &Cancel) -> Result<()> {
        let last = &self.trajectory.frames[self.trajectory.frames.len() - 1];
        let mut stepper = match self.stepper.take() {
            Some(stepper) => stepper,
            None => {
                let first = self.trajectory.frames[0].frame();
                TimeStepper::resume(workspace, self.plan.clone(), [&first, &last.frame()], cancel)?
            }
        };
        stepper.effort = self.trajectory.effort;
        let fitting = EVEN_SHARE * MEMORY_CAP as f64
            / (PackedFrame::BYTES * last.problem.nodes() * last.problem.model.species()) as f64;
        let times = FrameTimes {
            spacing: self.plan.end / EVEN_FRAMES.min(fitting.ceil()),
            wanted: self.times.get(self.trajectory.reports.len()).copied().unwrap_or(f64::INFINITY),
        };
        let outcome = stepper.advance(times, workspace, cancel).and_then(|frame| self.keep(frame));
        self.trajectory.effort = stepper.effort;
        self.stepper = Some(stepper).filter(|stepper| stepper.time() == self.trajectory.reached());
        outcome
    }

    fn keep(&mut self, frame: Frame) -> Result<()> {
        let previous = self.trajectory.frames.last();
        let (free_energy, mut recorded) = rayon::join(
            || frame.free_energy(&Cancel::default()),
            || RecordedFrame::new(frame.clone(), 0.0, previous),
        );
        recorded.diagnostics.free_energy = free_energy?;
        self.trajectory.mass_counts.push(self.mass_balance.follow(&frame));
        let is_packed =
            EVEN_FRAMES * frame.bytes() as f64 > MEMORY_CAP as f64 && !self.is_faint(&frame.state);
        self.trajectory.frames.push(Arc::new(if is_packed { recorded.packed() } else { recorded }));
        self.report()?;
        if self.trajectory.bytes() > self.memory_cap {
            self.thin();
        }
        Ok(())
    }

    /// Whether `state` differs so little from the start that single precision would blur the change.
    fn is_faint(&self, state: &State) -> bool {
        let first = self.trajectory.frames[0].state();
        let largest = FAINT * max_abs(&first.density);
        first.density.len() == state.density.len()
            && first.density.iter().zip(&state.density).all(|(first, now)| (now - first).abs() < largest)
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
            let solids = solid_summaries(&frame.state, frame.forces_on_solids().as_deref());
            let drops = drop_summaries(&frame.state, frame.time);
            let report = trajectory.report(&frame, mass_counts, change, drops, solids);
            Arc::make_mut(&mut trajectory.reports).push(report);
        }
        Ok(())
    }

    /// Keeps both ends, the frames that earn warnings, and both sides of each move of the grid, across which nothing can be
    /// interpolated.
    fn thin(&mut self) {
        let trajectory = &mut self.trajectory;
        let grids =
            |place: usize| trajectory.frames.get(place).map(|recorded| Arc::as_ptr(&recorded.problem.grids));
        let wanted = self.memory_cap > 0;
        let kept_for_warnings =
            [trajectory.least_resolved(), trajectory.least_balanced(), trajectory.fastest()];
        // Frames go where they lie closest, so a burst of short steps displaces no others. A viscous flow keeps its pace, but other
        // runs slow down, and are measured in √t to keep more of their quick start.
        let power = if trajectory.scenario.is_viscous() { 1.0 } else { 0.5 };
        let root = |place: usize| trajectory.frames[place].time.powf(power);
        let mut crowded: Vec<usize> = (1..trajectory.frames.len().saturating_sub(1)).step_by(2).collect();
        crowded.sort_by(|a, b| (root(a + 1) - root(a - 1)).total_cmp(&(root(b + 1) - root(b - 1))));
        crowded.retain(|place| !kept_for_warnings.contains(place) && grids(place - 1) == grids(place + 1));
        crowded.truncate(trajectory.frames.len().div_ceil(32));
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
