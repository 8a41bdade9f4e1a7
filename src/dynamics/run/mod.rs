//! A run in time: its start, its edits, and the frames that it gives.

mod easing;
mod edits;
mod noise;
mod settling;
mod start;
mod time_dependence;

pub(crate) use start::first_frame;
use time_dependence::TimeDependence;

use super::schemes::{self, Scheme, StepContext, Stretch};
use super::{Effort, Frame};
use crate::base::bands::in_pool;
use crate::base::{Cancel, Error, Result};
use crate::scenario::{ROUNDING, RunPlan};
use crate::solve::Workspace;

/// A sudden change needs a few dozen very short steps. Far more mean that the solution is breaking down.
const MOST_SHORT_STEPS: usize = 300;

/// When a scheme with cheap steps gives its frames. They have no effect on the steps themselves.
#[derive(Debug, Clone, Copy)]
pub(crate) struct FrameTimes {
    /// The first step past each multiple of this gives one, and so do others where the steps are short.
    pub spacing: f64,
    /// The steps on either side of this time both give one.
    pub wanted: f64,
}

pub(crate) struct TimeStepper {
    plan: RunPlan,
    scheme: Box<dyn Scheme>,
    /// The frame at t = 0, against which a scheme measures the size of the motion.
    first: Frame,
    /// The edits that are already in force.
    applied: usize,
    time_dependence: Option<TimeDependence>,
    /// The time of the last sudden change: the start, an edit or a switch.
    last_sudden_change: f64,
    /// Whether the last step ended where the potentials jump.
    switch_is_due: bool,
    /// The very short steps just taken in a row.
    short_steps: usize,
    pub effort: Effort,
}

impl TimeStepper {
    /// Goes on from `frame` of a run that began with `first`. Its problem has the potentials of the earlier edits.
    pub fn resume(
        workspace: &mut Workspace,
        plan: RunPlan,
        [first, frame]: [&Frame; 2],
        cancel: &Cancel,
    ) -> Result<Self> {
        Ok(Self {
            scheme: schemes::begin(workspace, &plan, [first, frame], cancel)?,
            first: first.clone(),
            applied: plan.edits.iter().take_while(|edit| edit.time < frame.time).count(),
            time_dependence: TimeDependence::of(&frame.state.problem, frame.time, plan.end),
            last_sudden_change: frame.time,
            switch_is_due: false,
            short_steps: 0,
            effort: Effort::default(),
            plan,
        })
    }

    pub fn time(&self) -> f64 {
        self.scheme.time()
    }

    /// Takes a plan that differs only in what is still to come.
    pub fn replan(&mut self, plan: RunPlan) {
        self.time_dependence = TimeDependence::of(self.scheme.problem(), self.time(), plan.end);
        self.plan = plan;
    }

    /// Moves on to the next frame: some steps later, or at the same time after an edit or on other grids.
    pub fn advance(
        &mut self,
        times: FrameTimes,
        workspace: &mut Workspace,
        cancel: &Cancel,
    ) -> Result<Frame> {
        in_pool(|| {
            if !self.take_up_staggered_grids(workspace, cancel)? && !self.apply_edits(workspace, cancel)? {
                self.step_to_next_frame(times, workspace, cancel)?;
            }
            Ok(self.scheme.frame())
        })
    }

    fn step_to_next_frame(
        &mut self,
        times: FrameTimes,
        workspace: &mut Workspace,
        cancel: &Cancel,
    ) -> Result<()> {
        let (began, due) = (self.time(), self.next_frame_time(times.spacing));
        let grids = self.scheme.problem().grids.clone();
        let [fewest, most] = self.scheme.steps_per_frame();
        // The steps may shrink on the way, and are then allowed twice their number.
        for taken in 1..2 * most {
            let before = self.time();
            let (stretch, ends_in_switch) = self.stretch();
            let mut context =
                StepContext { plan: &self.plan, stretch, workspace, effort: &mut self.effort, cancel };
            match self.scheme.advance(&mut context) {
                // The steps so far are not thrown away.
                Err(Error::Cancelled) if before > began => break,
                outcome => outcome?,
            }
            let now = self.time();
            if now > before {
                self.count_short_steps(stretch)?;
                self.switch_is_due = ends_in_switch && now == stretch.stop;
            }
            let is_regridded = !std::sync::Arc::ptr_eq(&grids, &self.scheme.problem().grids);
            if is_regridded
                || (now >= due && taken >= fewest)
                || now == stretch.stop
                || now + self.scheme.steps()[1] >= times.wanted
            {
                break;
            }
        }
        Ok(())
    }

    /// The next multiple of `spacing`, or an even share of the way there if that would take too many steps.
    fn next_frame_time(&self, spacing: f64) -> f64 {
        let (now, longest) = (self.time(), self.scheme.steps()[1] * self.scheme.steps_per_frame()[1] as f64);
        let way = spacing * ((now / spacing + ROUNDING).floor() + 1.0) - now;
        now + way / (way / longest).ceil().max(1.0)
    }

    /// The stretch up to the next edit, switch or the end, and whether the potentials jump at its stop.
    fn stretch(&self) -> (Stretch, bool) {
        let (now, end, timing) = (self.time(), self.plan.end, self.time_dependence.as_ref());
        let edit = self.plan.edits.get(self.applied).map_or(end, |edit| edit.time);
        let switch = timing.and_then(|timing| timing.next_switch(now));
        let first = switch.map_or(edit, |switch| switch.min(edit));
        let ends_in_switch = switch.is_some_and(|switch| switch <= first + ROUNDING * end);
        let stop = if first >= end * (1.0 - ROUNDING) { end } else { first };
        let usual = self.plan.max_step.unwrap_or(end / if timing.is_some() { 40.0 } else { 10.0 });
        let stretch = Stretch {
            stop,
            latest: if ends_in_switch { stop - 1e-11 * (1.0 + stop) } else { f64::INFINITY },
            longest_step: timing.map_or(usual, |timing| usual.min(timing.longest_step(now))),
            varies: timing.is_some(),
        };
        (stretch, ends_in_switch)
    }

    /// Stops a run whose steps stay too short for it ever to end.
    fn count_short_steps(&mut self, stretch: Stretch) -> Result<()> {
        let scale = (self.time() - self.last_sudden_change).min(10.0).min(stretch.longest_step);
        self.short_steps = if self.scheme.steps()[0] < 3e-5 * scale { self.short_steps + 1 } else { 0 };
        if self.short_steps > MOST_SHORT_STEPS {
            let why = "the time step has stayed too short to get anywhere";
            return Err(schemes::breakdown(self.scheme.problem(), &self.plan, self.time(), why));
        }
        Ok(())
    }
}
