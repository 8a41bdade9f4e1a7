//! Overdamped, inertial and viscous motion on spectral grids, by implicit steps.

mod diffusion_preconditioner;
mod equation;
mod inertial;
mod layout;
mod moving_line;
mod ordering;
mod regrid;
mod sound;
mod viscous;

use std::sync::Arc;

pub(in crate::solve::dynamics) use equation::EquationOfMotion;

use super::{Scheme, StepContext, Stretch, breakdown};
use crate::base::algebra::max_abs;
use crate::base::{Cancel, Result};
use crate::geometry::Grids;
use crate::scenario::RunPlan;
use crate::solve::dynamics::integrator::{Bdf, ImplicitStep, MotionScale};
use crate::solve::dynamics::{FlowRecord, Frame, FrameErrors};
use crate::solve::{DiscreteProblem, ExcessFunctional, State};

/// A step after which the grid errs by this many times what is wanted is taken again on a better grid, but only so often.
const REPEAT_FACTOR: f64 = 8.0;
const MOST_REPEATS: usize = 6;

struct SpectralScheme {
    equation: EquationOfMotion,
    bdf: Bdf,
    motion: MotionScale,
    /// The time of the last sudden change: the start, an edit or a switch.
    last_sudden_change: f64,
    /// Whether the potentials have changed suddenly, and are yet to be looked at.
    potentials_changed: bool,
    /// The grids to move to before the next step, and the changes of grid since the last one.
    next_grids: Option<Grids>,
    regriddings: usize,
    /// The error of the grid at t = 0, which is no part of the motion.
    first_error: f64,
    /// How far the grid misses the potentials between its nodes, where that matters.
    potential_errors: [f64; 2],
    errors: FrameErrors,
    /// See [`Frame::painted`].
    painted: f64,
    /// See [`Frame::record`].
    record: Option<FlowRecord>,
}

/// The scheme that goes on from `frame` of a run that began with `first`.
pub(super) fn begin(
    plan: &RunPlan,
    [first, frame]: [&Frame; 2],
    excess: Arc<ExcessFunctional>,
    cancel: &Cancel,
) -> Result<Box<dyn Scheme>> {
    let problem = &frame.state.problem;
    let equation = EquationOfMotion::new(problem.clone(), excess, plan.model, cancel)?;
    Ok(Box::new(SpectralScheme {
        bdf: Bdf::new(
            frame.time,
            equation.layout.join(&frame.state.density, &frame.flux, &frame.integrated_flux),
        ),
        equation,
        motion: MotionScale::new(&first.state, problem),
        last_sudden_change: frame.time,
        potentials_changed: true,
        next_grids: None,
        regriddings: 0,
        first_error: max_abs(&first.errors.grid),
        potential_errors: [0.0; 2],
        errors: frame.errors,
        painted: frame.painted,
        record: frame.record.clone(),
    }))
}

impl Scheme for SpectralScheme {
    fn time(&self) -> f64 {
        self.bdf.time
    }

    fn problem(&self) -> &Arc<DiscreteProblem> {
        &self.equation.problem
    }

    fn advance(&mut self, context: &mut StepContext<'_>) -> Result<()> {
        let before = self.time();
        if self.next_grids.is_none() {
            if self.follow_contact_line(context.workspace, context.cancel)? {
                return Ok(());
            }
            self.try_step(context)?;
        }
        if self.time() == before
            && let Some(grids) = self.next_grids.clone()
        {
            let problem = self.problem().regridded(self.problem().resolution, Arc::new(grids));
            self.move_to(problem, context.workspace, context.cancel)?;
            self.next_grids = None;
        }
        Ok(())
    }

    fn restart(&mut self, problem: Arc<DiscreteProblem>, work: f64) -> Result<()> {
        self.record.iter_mut().for_each(|record| record.energies.changes += work);
        self.equation.change_potentials(problem)?;
        // The past steps are no guide after a sudden change.
        self.bdf = Bdf::new(self.time(), self.bdf.values().to_vec());
        self.last_sudden_change = self.time();
        self.potentials_changed = true;
        Ok(())
    }

    fn frame(&self) -> Frame {
        let (layout, values, rates) = (self.equation.layout, self.bdf.values(), self.bdf.rates());
        Frame {
            time: self.time(),
            step: self.bdf.last_step,
            is_explicit: false,
            state: self.state(),
            errors: self.errors,
            painted: self.painted,
            record: self.record.clone(),
            rate: layout.density(rates).to_vec(),
            flux: layout.flux(values, rates).to_vec(),
            integrated_flux: layout.integrated_flux(values).to_vec(),
        }
    }

    fn steps(&self) -> [f64; 2] {
        [self.bdf.last_step, 1.05 * self.bdf.step]
    }
}

impl SpectralScheme {
    fn state(&self) -> State {
        State::new(self.equation.problem.clone(), self.equation.layout.density(self.bdf.values()).to_vec())
    }

    /// Takes one step, unless the grid must change first. Either way it may leave grids to move to.
    fn try_step(&mut self, context: &mut StepContext<'_>) -> Result<()> {
        let StepContext {
            plan,
            cancel,
            stretch: Stretch { stop, latest, longest_step: longest, varies },
            ..
        } = *context;
        let now = self.time();
        let earliest = Stretch::earliest(now);
        let mut potential_errors = if varies { [0.0; 2] } else { self.potential_errors };
        if self.potentials_changed || varies {
            let (errors_between_nodes, grids) =
                self.check_potentials((now + self.bdf.step.min(longest)).min(stop).min(latest), cancel)?;
            if grids.is_some() && self.regriddings < MOST_REPEATS {
                self.next_grids = grids;
                self.regriddings += 1;
                return Ok(());
            }
            potential_errors = errors_between_nodes;
        }
        let density = self.state().density;
        self.equation.adapt_to(&density);
        self.equation.damps_ordering = self.errors.damped_ordering;
        if self.potentials_changed {
            self.equation.prepare(earliest.min(latest))?;
            let problem = &self.equation.problem;
            let excess = self.equation.excess.potential(&density, problem.temperature()).unwrap_or_default();
            self.motion.expect_relaxation(problem, [&density, &self.equation.potential, &excess]);
        }
        let ahead = varies.then(|| [earliest, (now + 3.0 * longest).min(plan.end)]);
        self.motion.observe(&self.equation.problem, &density, ahead);
        let drive = self.driven_motion([earliest, (now + 3.0 * longest).min(plan.end)]);
        self.motion.include(drive);
        let (ringing_time, most_order) = self.sound(plan, &density);

        let before = self.bdf.clone();
        let tolerance = self.motion.tolerance(plan.tolerance, ringing_time, self.bdf.last_step);
        let mut system =
            ImplicitStep::new(&mut self.equation, self.bdf.values(), tolerance, cancel, context.effort);
        system.latest = latest;
        let rejected = self.bdf.step(&mut system, stop, longest, most_order)?;
        context.effort.rejected += rejected
            .ok_or_else(|| breakdown(self.problem(), plan, now, "the time step has shrunk to nothing"))?;

        // A sudden change leaves a layer that is at first too thin for any grid, and whose error diffuses away.
        let state = self.state();
        let is_settled = self.time() - self.last_sudden_change >= plan.settling;
        let (errors, factor, grids) =
            if is_settled { self.check_density(&state, context.effort.steps) } else { ([0.0; 2], 0.0, None) };
        if factor > REPEAT_FACTOR && grids.is_some() && self.regriddings < MOST_REPEATS {
            self.bdf = before;
            self.next_grids = grids;
            self.regriddings += 1;
            context.effort.rejected += 1;
            return Ok(());
        }
        if let Err(error) =
            self.record_step(before.values(), [earliest, latest], now == self.last_sudden_change)
        {
            self.bdf = before;
            return Err(error);
        }
        context.effort.steps += 1;
        self.next_grids = grids;
        self.regriddings = 0;
        self.potentials_changed = false;
        self.potential_errors = potential_errors;
        self.errors.grid = [0, 1].map(|direction| errors[direction].max(potential_errors[direction]));
        if plan.model.has_momentum() {
            let added = self.motion.relative(self.bdf.last_error * tolerance);
            self.errors.steps = self.errors.steps * (-self.bdf.last_step / ringing_time).exp() + added;
            self.errors.damped_share =
                self.errors.damped_share.max(self.equation.damped_share(&state.density));
            self.errors.crossed_jump |= self.equation.potential_jumps();
        }
        let dips = |field: &[f64]| field.iter().copied().fold(0.0, f64::min) < -0.02 * max_abs(field);
        if is_settled && self.next_grids.is_none() && state.density.chunks(state.problem.nodes()).any(dips) {
            let why = "the density has become too steep for the grid, and dips below zero";
            return Err(breakdown(self.problem(), plan, self.time(), why));
        }
        self.check_ordering(&state, context.effort.steps, cancel)
    }
}
