//! Dynamic density functional theory, overdamped and inertial.
//!
//! A [`Flow`] is the equation of motion on a grid, [`bdf`] steps it, and a [`Simulation`] joins the two,
//! applies edits and keeps the grid on a moving contact line.

mod bdf;
mod flow;
mod follow;
mod frame;
mod implicit;
mod space;
mod start;

use std::sync::Arc;

use bdf::Bdf;
use flow::Flow;
pub(crate) use frame::Frame;
use implicit::Implicit;

use super::{Quiet, Setting, State, Workspace};
use crate::base::algebra::max_abs;
use crate::base::{Cancel, Error, Result};
use crate::physics::External;
use crate::scenario::Plan;

/// A sudden change needs a few dozen very short steps. Far more mean that the solution is breaking down.
const MAX_CRAWL: usize = 300;

/// The work that a run has taken.
#[derive(Debug, Clone, Copy, Default, PartialEq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Effort {
    /// Accepted time steps.
    pub steps: usize,
    /// Steps that failed, and were tried again shorter.
    pub rejected: usize,
    /// Evaluations of the equation of motion.
    pub evaluations: usize,
}

pub(crate) struct Simulation {
    plan: Plan,
    flow: Flow,
    bdf: Bdf,
    /// The edits that are already in force.
    applied: usize,
    /// The very short steps just taken in a row.
    crawled: usize,
    pub effort: Effort,
}

impl Simulation {
    /// Goes on from `frame`, whose setting has the potentials of the first `applied` edits.
    pub fn resume(workspace: &mut Workspace, plan: Plan, frame: &Frame, cancel: &Cancel) -> Result<Self> {
        let setting = &frame.state.setting;
        let flow = Flow::new(setting.clone(), workspace.operators(setting, cancel)?, plan.friction, cancel)?;
        let mut values = frame.state.density.clone();
        if plan.friction.is_some() {
            values.extend(&frame.flux);
        }
        values.extend(&frame.carried);
        let applied = plan.edits.iter().take_while(|edit| edit.time < frame.time).count();
        Ok(Self {
            bdf: Bdf::new(frame.time, values),
            plan,
            flow,
            applied,
            crawled: 0,
            effort: Effort::default(),
        })
    }

    pub fn time(&self) -> f64 {
        self.bdf.time
    }

    /// Takes a plan that differs only in what is still to come.
    pub fn replan(&mut self, plan: Plan) {
        self.plan = plan;
    }

    /// Moves on to the next frame: one step later, or at the same time on a grid that has moved.
    ///
    /// After a cancellation the simulation stands where it stood, and can go on.
    pub fn advance(&mut self, workspace: &mut Workspace, cancel: &Cancel) -> Result<Frame> {
        self.apply_edits(workspace, cancel)?;
        if self.follow(workspace, cancel)? {
            return Ok(self.frame());
        }
        let setting = self.flow.setting.clone();
        let length = setting.potential.len();
        self.flow.watch_for_vacuum(&self.bdf.values()[..length]);
        let stop =
            self.plan.edits.get(self.applied).map_or(self.plan.end, |edit| edit.time.min(self.plan.end));
        // A long step from rest could pass over a pulse without noticing it.
        let driven = !setting.model.externals.iter().all(External::is_static);
        let longest = self.plan.max_step.unwrap_or(self.plan.end / if driven { 40.0 } else { 10.0 });

        let mut system =
            Implicit::new(&mut self.flow, self.bdf.values(), self.plan.tolerance, cancel, &mut self.effort);
        // Above order two the formulas amplify sound waves.
        let most_order = if self.plan.friction.is_some() { 2 } else { 5 };
        let rejected = self.bdf.step(&mut system, stop, longest, most_order)?;
        let rejected = rejected.ok_or_else(|| self.stuck("the time step has shrunk to nothing"))?;
        (self.effort.steps, self.effort.rejected) = (self.effort.steps + 1, self.effort.rejected + rejected);

        let frame = self.frame();
        let dips = |field: &[f64]| field.iter().copied().fold(0.0, f64::min) < -0.02 * max_abs(field);
        if frame.state.density.chunks(setting.nodes()).any(dips) {
            return Err(self.stuck("the density has become too steep for the grid, and dips below zero"));
        }
        let edited = self.applied.checked_sub(1).map_or(0.0, |last| self.plan.edits[last].time);
        self.crawled =
            if frame.step < 3e-5 * (self.time() - edited).min(10.0) { self.crawled + 1 } else { 0 };
        if self.crawled > MAX_CRAWL {
            return Err(self.stuck("the time step has stayed too short to get anywhere"));
        }
        Ok(frame)
    }

    fn stuck(&self, why: &str) -> Error {
        let shock =
            if self.plan.friction.is_some() { ", raise the friction (a shock may be forming)" } else { "" };
        let time = crate::base::text::shortest(self.time(), 5);
        Error::Failed(format!(
            "the run stopped at t = {time}: {why}. Add grid.points{shock}, or drive the fluid more gently"
        ))
    }

    fn apply_edits(&mut self, workspace: &mut Workspace, cancel: &Cancel) -> Result<()> {
        let due = self.plan.edits.iter().take_while(|edit| edit.time <= self.time()).count();
        if due > self.applied {
            let (edit, mut setting) = (&self.plan.edits[due - 1], Setting::clone(&self.flow.setting));
            (setting.model.externals, setting.model.contact_angle) =
                (edit.externals.clone(), edit.contact_angle);
            setting.model = workspace.with_wall_strength(&setting.model, &mut Quiet(cancel.clone()))?;
            self.flow.change_potentials(Arc::new(setting));
            self.bdf = Bdf::new(self.time(), self.bdf.values().to_vec());
            self.applied = due;
        }
        Ok(())
    }

    fn frame(&self) -> Frame {
        let (values, rates, length) =
            (self.bdf.values(), self.bdf.rates(), self.flow.setting.potential.len());
        let carried = values.len() - 2 * length;
        Frame {
            time: self.time(),
            step: self.bdf.last_step,
            state: State { setting: self.flow.setting.clone(), density: values[..length].to_vec() },
            rate: rates[..length].to_vec(),
            flux: if self.plan.friction.is_some() { &values[length..carried] } else { &rates[carried..] }
                .to_vec(),
            carried: values[carried..].to_vec(),
        }
    }
}
