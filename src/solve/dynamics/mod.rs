//! Dynamic density functional theory, overdamped and inertial.
//!
//! A [`Flow`] is the equation of motion on a grid, [`bdf`] steps it, and a [`Simulation`] joins the two,
//! applies edits, and changes the grid as the fluid moves.

mod bdf;
mod calculus;
mod equation;
mod frame;
mod implicit;
mod inertial;
mod layout;
mod motion_scale;
mod moving_line;
mod ordering;
mod overdamped;
mod regrid;
mod start;
mod time_dependence;

use std::sync::Arc;

use bdf::Bdf;
use equation::Flow;
pub(crate) use frame::{Frame, FrameErrors};
use implicit::Implicit;
use motion_scale::Motion;
use time_dependence::Driving;

use super::{Quiet, Setting, State, Workspace};
use crate::base::algebra::max_abs;
use crate::base::{Cancel, Error, Result};
use crate::geometry::Grids;
use crate::scenario::{Plan, ROUNDING};

/// A sudden change needs a few dozen very short steps. Far more mean that the solution is breaking down.
const MAX_CRAWL: usize = 300;
/// A step after which the grid errs by this many times what is wanted is taken again on a better grid, but only so often.
const RETAKE: f64 = 8.0;
const MAX_RETAKES: usize = 6;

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
    driving: Option<Driving>,
    motion: Motion,
    /// The time of the last sudden change: the start, an edit or a switch.
    jolted: f64,
    /// Whether the last step ended at a switch.
    switch_is_due: bool,
    /// Whether the potentials have changed suddenly, and are yet to be looked at.
    is_unscanned: bool,
    /// The grids to move to before the next step, and the moves since the last one.
    next_grids: Option<Grids>,
    moves: usize,
    /// The error of the grid at t = 0, which is no part of the motion.
    first_error: f64,
    /// How far the grid misses the potentials between its nodes, where that matters.
    missed: [f64; 2],
    errors: FrameErrors,
    /// The time of the last frame.
    shown: f64,
    pub effort: Effort,
}

impl Simulation {
    /// Goes on from `frame` of a run that began with `first`. Its setting has the potentials of the earlier edits.
    pub fn resume(
        workspace: &mut Workspace,
        plan: Plan,
        [first, frame]: [&Frame; 2],
        cancel: &Cancel,
    ) -> Result<Self> {
        let setting = &frame.state.setting;
        let flow = Flow::new(setting.clone(), workspace.operators(setting, cancel)?, plan.model, cancel)?;
        let values = flow.layout.join(&frame.state.density, &frame.flux, &frame.carried);
        let applied = plan.edits.iter().take_while(|edit| edit.time < frame.time).count();
        let start = (0..setting.model.species()).flat_map(|species| {
            super::warm_start::carry(
                first.state.of(species),
                first.state.setting.grid(species),
                setting.grid(species),
            )
        });
        Ok(Self {
            bdf: Bdf::new(frame.time, values),
            driving: Driving::of(setting, frame.time, plan.end),
            motion: Motion::new(start.collect()),
            plan,
            flow,
            applied,
            crawled: 0,
            jolted: frame.time,
            is_unscanned: true,
            next_grids: None,
            moves: 0,
            first_error: max_abs(&first.errors.grid),
            missed: [0.0; 2],
            errors: frame.errors,
            shown: frame.time,
            switch_is_due: false,
            effort: Effort::default(),
        })
    }

    pub fn time(&self) -> f64 {
        self.bdf.time
    }

    /// Takes a plan that differs only in what is still to come.
    pub fn replan(&mut self, plan: Plan) {
        self.driving = Driving::of(&self.flow.setting, self.time(), plan.end);
        self.plan = plan;
    }

    /// Moves on to the next frame: one step later, or at the same time on another grid.
    ///
    /// After a cancellation the simulation stands where it stood, and can go on.
    pub fn advance(&mut self, workspace: &mut Workspace, cancel: &Cancel) -> Result<Frame> {
        self.apply_edits(workspace, cancel)?;
        if self.next_grids.is_none() && self.follow(workspace, cancel)? {
            return Ok(self.frame());
        }
        if self.next_grids.is_none() {
            self.try_step(cancel)?;
        }
        if let Some(grids) = self.next_grids.clone().filter(|_| self.time() == self.shown) {
            self.move_to(grids, self.flow.setting.resolution, workspace, cancel)?;
            self.next_grids = None;
        }
        self.shown = self.time();
        Ok(self.frame())
    }

    /// The time at which the next step must end at the latest, and whether the potentials jump there.
    fn next_stop(&self) -> (f64, bool) {
        let end = self.plan.end;
        let edit = self.plan.edits.get(self.applied).map_or(end, |edit| edit.time);
        let switch = self.driving.as_ref().and_then(|driving| driving.next_switch(self.time()));
        let stop = switch.map_or(edit, |switch| switch.min(edit));
        (
            if stop >= end * (1.0 - ROUNDING) { end } else { stop },
            switch.is_some_and(|switch| switch <= stop + ROUNDING * end),
        )
    }

    fn longest_step(&self) -> f64 {
        let usual =
            self.plan.max_step.unwrap_or(self.plan.end / if self.driving.is_some() { 40.0 } else { 10.0 });
        self.driving.as_ref().map_or(usual, |driving| usual.min(driving.longest_step(self.time())))
    }

    /// Takes one step, unless the grid must change first. Either way it may leave grids to move to.
    fn try_step(&mut self, cancel: &Cancel) -> Result<()> {
        let ((stop, switches), longest, now) = (self.next_stop(), self.longest_step(), self.time());
        // The potentials are looked at a hair inside the step, as they may jump at either end of it.
        let (earliest, latest) =
            (now + 1e-11 * (1.0 + now), if switches { stop - 1e-11 * (1.0 + stop) } else { f64::INFINITY });
        let mut missed = if self.driving.is_some() { [0.0; 2] } else { self.missed };
        if self.is_unscanned || self.driving.is_some() {
            let (misses, grids) =
                self.check_potentials((now + self.bdf.step.min(longest)).min(stop).min(latest), cancel)?;
            if grids.is_some() && self.moves < MAX_RETAKES {
                (self.next_grids, self.moves) = (grids, self.moves + 1);
                return Ok(());
            }
            missed = misses;
        }
        let density = self.state().density;
        self.flow.adapt_to(&density);
        self.flow.damps_ordering = self.errors.damped_ordering;
        if self.is_unscanned {
            self.flow.prepare(earliest.min(latest))?;
            self.motion.expect(self.flow.imbalance(&density));
        }
        let ahead = self.driving.is_some().then(|| [earliest, (now + 3.0 * longest).min(self.plan.end)]);
        self.motion.observe(&self.flow.setting, &density, ahead);

        let (before, tolerance) = (self.bdf.clone(), self.motion.tolerance(&self.plan, self.bdf.last_step));
        let mut system =
            Implicit::new(&mut self.flow, self.bdf.values(), tolerance, cancel, &mut self.effort);
        system.latest = latest;
        // Above order two the formulas amplify sound waves.
        let most_order = if self.plan.model.has_momentum() { 2 } else { 5 };
        let rejected = self.bdf.step(&mut system, stop, longest, most_order)?;
        self.effort.rejected += rejected.ok_or_else(|| self.stuck("the time step has shrunk to nothing"))?;

        // A sudden change leaves a layer that is at first too thin for any grid, and whose error diffuses away.
        let (state, is_settled) = (self.state(), self.time() - self.jolted >= self.plan.settling);
        let (errors, factor, grids) =
            if is_settled { self.check_density(&state) } else { ([0.0; 2], 0.0, None) };
        if factor > RETAKE && grids.is_some() && self.moves < MAX_RETAKES {
            (self.bdf, self.next_grids, self.moves) = (before, grids, self.moves + 1);
            self.effort.rejected += 1;
            return Ok(());
        }
        self.effort.steps += 1;
        (self.next_grids, self.moves, self.is_unscanned, self.missed) = (grids, 0, false, missed);
        self.errors.grid = [0, 1].map(|direction| errors[direction].max(missed[direction]));
        if self.plan.model.has_momentum() {
            let added = self.motion.relative(self.bdf.last_error * tolerance);
            self.errors.steps = self.errors.steps
                * (-self.bdf.last_step / motion_scale::ringing_time(&self.plan)).exp()
                + added;
            self.errors.damped_share = self.errors.damped_share.max(self.flow.damped_share(&state.density));
            self.errors.crossed_jump |= self.flow.potential_jumps();
        }
        self.check_health(&state, is_settled)?;
        self.switch_is_due = switches && self.time() == stop;
        self.check_ordering(&state, cancel)?;
        Ok(())
    }

    /// Stops a run that is breaking down.
    fn check_health(&mut self, state: &State, is_settled: bool) -> Result<()> {
        let dips = |field: &[f64]| field.iter().copied().fold(0.0, f64::min) < -0.02 * max_abs(field);
        if is_settled && self.next_grids.is_none() && state.density.chunks(state.setting.nodes()).any(dips) {
            return Err(self.stuck("the density has become too steep for the grid, and dips below zero"));
        }
        let is_crawling =
            self.bdf.last_step < 3e-5 * (self.time() - self.jolted).min(10.0).min(self.longest_step());
        self.crawled = if is_crawling { self.crawled + 1 } else { 0 };
        if self.crawled > MAX_CRAWL {
            return Err(self.stuck("the time step has stayed too short to get anywhere"));
        }
        Ok(())
    }

    fn stuck(&self, why: &str) -> Error {
        let grid = if self.flow.setting.model.has_automatic_grid() {
            "Smooth the potentials"
        } else {
            "Add grid.points or leave them out"
        };
        let shock =
            if self.plan.model.has_momentum() { ", raise the friction (a shock may be forming)" } else { "" };
        let time = crate::base::text::shortest(self.time(), 5);
        Error::Failed(format!(
            "the run stopped at t = {time}: {why}. {grid}{shock}, or drive the fluid more gently"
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
            self.driving = Driving::of(&self.flow.setting, self.time(), self.plan.end);
            (self.applied, self.switch_is_due) = (due, true);
        }
        if std::mem::take(&mut self.switch_is_due) {
            // The past steps are no guide after a sudden change.
            self.bdf = Bdf::new(self.time(), self.bdf.values().to_vec());
            (self.jolted, self.is_unscanned) = (self.time(), true);
        }
        Ok(())
    }

    fn state(&self) -> State {
        State::new(self.flow.setting.clone(), self.flow.layout.density(self.bdf.values()).to_vec())
    }

    fn frame(&self) -> Frame {
        let (values, rates, layout) = (self.bdf.values(), self.bdf.rates(), self.flow.layout);
        Frame {
            time: self.time(),
            step: self.bdf.last_step,
            state: self.state(),
            errors: self.errors,
            rate: layout.density(rates).to_vec(),
            flux: layout.flux(values, rates).to_vec(),
            carried: layout.integrated_flux(values).to_vec(),
        }
    }
}
