//! Dynamic density functional theory, overdamped and inertial.
//!
//! A [`EquationOfMotion`] is the equation of motion on a grid, [`bdf`] steps it, and a [`TimeStepper`] joins the two,
//! applies edits, and changes the grid as the fluid moves.

mod bdf;
mod diffusion_preconditioner;
mod edits;
mod equation;
mod finite_volumes;
mod frame;
mod implicit;
mod inertial;
mod layout;
mod motion_scale;
mod moving_line;
mod noise;
mod ordering;
mod regrid;
mod settling;
mod start;
mod time_dependence;
mod viscous;

use std::sync::Arc;

use bdf::Bdf;
use equation::EquationOfMotion;
pub(crate) use frame::{Frame, FrameErrors};
use implicit::ImplicitStep;
use motion_scale::MotionScale;
use time_dependence::TimeDependence;
pub use viscous::EnergyTerms;
pub(crate) use viscous::{FlowField, FlowRecord};

use super::{State, Workspace};
use crate::base::algebra::max_abs;
use crate::base::{Cancel, Error, Result};
use crate::geometry::Grids;
use crate::scenario::{ROUNDING, RunPlan};

/// A sudden change needs a few dozen very short steps. Far more mean that the solution is breaking down.
const MOST_SHORT_STEPS: usize = 300;
/// A step after which the grid errs by this many times what is wanted is taken again on a better grid, but only so often.
const REPEAT_FACTOR: f64 = 8.0;
const MOST_REPEATS: usize = 6;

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

pub(crate) struct TimeStepper {
    plan: RunPlan,
    equation: EquationOfMotion,
    bdf: Bdf,
    /// The edits that are already in force.
    applied: usize,
    /// The very short steps just taken in a row.
    short_steps: usize,
    time_dependence: Option<TimeDependence>,
    motion: MotionScale,
    /// The time of the last sudden change: the start, an edit or a switch.
    last_sudden_change: f64,
    /// Whether the last step ended at a switch.
    switch_is_due: bool,
    /// Whether the potentials have changed suddenly, and are yet to be looked at.
    potentials_changed: bool,
    /// The grids to move to before the next step, and the moves since the last one.
    next_grids: Option<Grids>,
    moves: usize,
    /// The error of the grid at t = 0, which is no part of the motion.
    first_error: f64,
    /// How far the grid misses the potentials between its nodes, where that matters.
    potential_errors: [f64; 2],
    errors: FrameErrors,
    /// See [`Frame::painted`].
    painted: f64,
    /// See [`Frame::record`].
    record: Option<FlowRecord>,
    /// The time of the last frame.
    last_frame_time: f64,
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
        let problem = &frame.state.problem;
        let equation = EquationOfMotion::new(
            problem.clone(),
            workspace.operators(problem, cancel)?,
            plan.model,
            cancel,
        )?;
        let on_faces = equation
            .staggered
            .as_ref()
            .map(|staggered| staggered.momentum_of(&frame.state.density, &frame.flux));
        let values = equation.layout.join(
            &frame.state.density,
            on_faces.as_ref().unwrap_or(&frame.flux),
            &frame.integrated_flux,
        );
        let applied = plan.edits.iter().take_while(|edit| edit.time < frame.time).count();
        let start = (0..problem.model.species()).flat_map(|species| {
            super::warm_start::carry(
                first.state.density_of(species),
                first.state.problem.grid(species),
                problem.grid(species),
            )
        });
        Ok(Self {
            bdf: Bdf::new(frame.time, values),
            time_dependence: TimeDependence::of(problem, frame.time, plan.end),
            motion: MotionScale::new(start.collect()),
            plan,
            equation,
            applied,
            short_steps: 0,
            last_sudden_change: frame.time,
            potentials_changed: true,
            next_grids: None,
            moves: 0,
            first_error: max_abs(&first.errors.grid),
            potential_errors: [0.0; 2],
            errors: frame.errors,
            painted: frame.painted,
            record: frame.record.clone(),
            last_frame_time: frame.time,
            switch_is_due: false,
            effort: Effort::default(),
        })
    }

    pub fn time(&self) -> f64 {
        self.bdf.time
    }

    /// Takes a plan that differs only in what is still to come.
    pub fn replan(&mut self, plan: RunPlan) {
        self.time_dependence = TimeDependence::of(&self.equation.problem, self.time(), plan.end);
        self.plan = plan;
    }

    /// Moves on to the next frame: one step later, or at the same time on another grid.
    ///
    /// After a cancellation the simulation stands where it stood, and can go on.
    pub fn advance(&mut self, workspace: &mut Workspace, cancel: &Cancel) -> Result<Frame> {
        if self.apply_edits(workspace, cancel)? {
            return Ok(self.frame());
        }
        if self.next_grids.is_none() && self.follow_contact_line(workspace, cancel)? {
            return Ok(self.frame());
        }
        if self.next_grids.is_none() {
            self.try_step(cancel)?;
        }
        if self.time() == self.last_frame_time
            && let Some(grids) = self.next_grids.clone()
        {
            let problem = &self.equation.problem;
            self.move_to(problem.regridded(problem.resolution, Arc::new(grids)), workspace, cancel)?;
            self.next_grids = None;
        }
        self.last_frame_time = self.time();
        Ok(self.frame())
    }

    /// The time at which the next step must end at the latest, and whether the potentials jump there.
    fn next_stop(&self) -> (f64, bool) {
        let end = self.plan.end;
        let edit = self.plan.edits.get(self.applied).map_or(end, |edit| edit.time);
        let switch = self
            .time_dependence
            .as_ref()
            .and_then(|time_dependence| time_dependence.next_switch(self.time()));
        let stop = switch.map_or(edit, |switch| switch.min(edit));
        (
            if stop >= end * (1.0 - ROUNDING) { end } else { stop },
            switch.is_some_and(|switch| switch <= stop + ROUNDING * end),
        )
    }

    fn longest_step(&self) -> f64 {
        let usual = self
            .plan
            .max_step
            .unwrap_or(self.plan.end / if self.time_dependence.is_some() { 40.0 } else { 10.0 });
        self.time_dependence
            .as_ref()
            .map_or(usual, |time_dependence| usual.min(time_dependence.longest_step(self.time())))
    }

    /// Takes one step, unless the grid must change first. Either way it may leave grids to move to.
    fn try_step(&mut self, cancel: &Cancel) -> Result<()> {
        let (stop, switches) = self.next_stop();
        let longest = self.longest_step();
        let now = self.time();
        // The potentials are looked at a hair inside the step, as they may jump at either end of it.
        let earliest = now + 1e-11 * (1.0 + now);
        let latest = if switches { stop - 1e-11 * (1.0 + stop) } else { f64::INFINITY };
        let mut potential_errors =
            if self.time_dependence.is_some() { [0.0; 2] } else { self.potential_errors };
        if self.potentials_changed || self.time_dependence.is_some() {
            let (errors_between_nodes, grids) =
                self.check_potentials((now + self.bdf.step.min(longest)).min(stop).min(latest), cancel)?;
            if grids.is_some() && self.moves < MOST_REPEATS {
                self.next_grids = grids;
                self.moves += 1;
                return Ok(());
            }
            potential_errors = errors_between_nodes;
        }
        let density = self.state().density;
        self.equation.adapt_to(&density);
        self.equation.damps_ordering = self.errors.damped_ordering;
        if self.potentials_changed {
            self.equation.prepare(earliest.min(latest))?;
            self.motion.expect(self.equation.imbalance(&density));
        }
        let ahead =
            self.time_dependence.is_some().then(|| [earliest, (now + 3.0 * longest).min(self.plan.end)]);
        self.motion.observe(&self.equation.problem, &density, ahead);
        let drive = self.driven_motion([earliest, (now + 3.0 * longest).min(self.plan.end)]);
        self.motion.include(drive);
        let (ringing_time, most_order) = self.sound(&density);

        if self.equation.volumes.is_some() {
            // Finite volumes stay positive over any step, and their first layers form long before anything is reported.
            self.bdf.least_first_step = 0.1 * self.plan.settling;
        }
        let before = self.bdf.clone();
        let mut tolerance = self.motion.tolerance(self.plan.tolerance, ringing_time, self.bdf.last_step);
        if self.equation.volumes.is_some() {
            // The errors of these steps are in the sharpest layers, and have died away by the first report.
            tolerance *= (30.0 * self.plan.settling / (now - self.last_sudden_change)).clamp(1.0, 30.0);
        }
        let mut system =
            ImplicitStep::new(&mut self.equation, self.bdf.values(), tolerance, cancel, &mut self.effort);
        system.latest = latest;
        let rejected = self.bdf.step(&mut system, stop, longest, most_order)?;
        self.effort.rejected +=
            rejected.ok_or_else(|| self.breakdown("the time step has shrunk to nothing"))?;

        // A sudden change leaves a layer that is at first too thin for any grid, and whose error diffuses away.
        let state = self.state();
        let is_settled = self.time() - self.last_sudden_change >= self.plan.settling;
        let (errors, factor, grids) =
            if is_settled { self.check_density(&state) } else { ([0.0; 2], 0.0, None) };
        if factor > REPEAT_FACTOR && grids.is_some() && self.moves < MOST_REPEATS {
            self.bdf = before;
            self.next_grids = grids;
            self.moves += 1;
            self.effort.rejected += 1;
            return Ok(());
        }
        if let Err(error) =
            self.record_step(before.values(), [earliest, latest], now == self.last_sudden_change)
        {
            self.bdf = before;
            return Err(error);
        }
        self.effort.steps += 1;
        self.next_grids = grids;
        self.moves = 0;
        self.potentials_changed = false;
        self.potential_errors = potential_errors;
        self.errors.grid = [0, 1].map(|direction| errors[direction].max(potential_errors[direction]));
        if self.plan.model.has_momentum() {
            let added = self.motion.relative(self.bdf.last_error * tolerance);
            self.errors.steps = self.errors.steps * (-self.bdf.last_step / ringing_time).exp() + added;
            self.errors.damped_share =
                self.errors.damped_share.max(self.equation.damped_share(&state.density));
            self.errors.crossed_jump |= self.equation.potential_jumps();
        }
        self.check_breakdown(&state, is_settled)?;
        self.switch_is_due = switches && self.time() == stop;
        self.check_ordering(&state, cancel)?;
        Ok(())
    }

    /// Stops a run that is breaking down.
    fn check_breakdown(&mut self, state: &State, is_settled: bool) -> Result<()> {
        let dips = |field: &[f64]| field.iter().copied().fold(0.0, f64::min) < -0.02 * max_abs(field);
        if is_settled && self.next_grids.is_none() && state.density.chunks(state.problem.nodes()).any(dips) {
            return Err(self.breakdown("the density has become too steep for the grid, and dips below zero"));
        }
        let is_short = self.bdf.last_step
            < 3e-5 * (self.time() - self.last_sudden_change).min(10.0).min(self.longest_step());
        self.short_steps = if is_short { self.short_steps + 1 } else { 0 };
        if self.short_steps > MOST_SHORT_STEPS {
            return Err(self.breakdown("the time step has stayed too short to get anywhere"));
        }
        Ok(())
    }

    fn breakdown(&self, why: &str) -> Error {
        let grid = if self.equation.problem.model.has_automatic_grid() {
            "Smooth the potentials"
        } else {
            "Add grid.points or leave them out"
        };
        let shock = match (self.plan.model.has_momentum(), &self.equation.problem.model.flow.viscosity) {
            (true, Some(_)) => ", raise the viscosity (a shock may be forming)",
            (true, None) if self.equation.problem.model.domain.kind.is_radial() => {
                ", raise the friction (a shock may be forming)"
            }
            (true, None) => ", raise the friction or give a viscosity (a shock may be forming)",
            (false, _) => "",
        };
        let time = crate::base::text::shortest(self.time(), 5);
        Error::Failed(format!(
            "the run stopped at t = {time}: {why}. {grid}{shock}, or drive the fluid more gently"
        ))
    }

    fn state(&self) -> State {
        State::new(self.equation.problem.clone(), self.equation.layout.density(self.bdf.values()).to_vec())
    }

    fn frame(&self) -> Frame {
        let values = self.bdf.values();
        let rates = self.bdf.rates();
        let layout = self.equation.layout;
        Frame {
            time: self.time(),
            step: self.bdf.last_step,
            state: self.state().without_dips(),
            errors: self.errors,
            painted: self.painted,
            record: self.record.clone(),
            rate: layout.density(rates).to_vec(),
            // Among solids the momentum is on the faces, and a frame has the flux at the nodes.
            flux: if self.equation.volumes.is_some() {
                layout.integrated_flux(rates)
            } else {
                layout.flux(values, rates)
            }
            .to_vec(),
            integrated_flux: layout.integrated_flux(values).to_vec(),
        }
    }
}
