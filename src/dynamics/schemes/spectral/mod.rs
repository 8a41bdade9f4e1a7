//! Motion on spectral grids, by implicit steps.
//!
//! `overdamped`, `inertial` and `viscous` each give an [`EquationOfMotion`]. They share the chemical forces, the integrator, and
//! the grid that follows the fluid.

mod budget;
mod chemical_forces;
mod equation;
mod inertial;
mod layout;
mod moving_line;
mod ordering;
mod overdamped;
mod regrid;
mod viscous;

use chemical_forces::ChemicalForces;
use equation::{EquationOfMotion, Ringing};

use std::sync::Arc;

use super::{Scheme, StepContext, Stretch, breakdown};
use crate::base::algebra::{evenly, max_abs};
use crate::base::{Cancel, Result};
use crate::discrete::{DiscreteProblem, ExcessFunctional, State};
use crate::dynamics::integrator::{Bdf, ImplicitStep, KrylovBuffers, MotionScale};
use crate::dynamics::{FlowRecord, Frame, FrameErrors};
use crate::geometry::Grids;
use crate::scenario::{MotionModel, RunPlan};
use inertial::Inertial;
use viscous::Viscous;

pub(in crate::dynamics) use overdamped::Overdamped;

/// A step after which the grid errs by this many times what is wanted is taken again on a better grid, but only so often.
const REPEAT_FACTOR: f64 = 8.0;
const MOST_REPEATS: usize = 6;
/// From this tolerance on, a step does not notice if the change of the convolutions in it is rounded to single precision.
const SINGLE_PRECISION: f64 = 1e-6;

struct SpectralScheme {
    model: MotionModel,
    equation: Box<dyn EquationOfMotion>,
    bdf: Bdf,
    /// The integrator as it stood before the last step, which may have to be taken again.
    before: Bdf,
    buffers: KrylovBuffers,
    motion: MotionScale,
    /// The time of the last sudden change: the start, an edit or a switch.
    last_sudden_change: f64,
    /// The errors of the grid at the end of the grace period after that change, once it has passed.
    layer_errors: Option<[f64; 2]>,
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
    let equation = equation_of(plan.model, ChemicalForces::new(problem.clone(), excess, cancel)?)?;
    let values = equation.layout().join(&frame.state.density, &frame.flux, &frame.integrated_flux);
    let rates = equation.layout().join(&frame.rate, &vec![0.0; frame.flux.len()], &frame.flux);
    Ok(Box::new(SpectralScheme {
        model: plan.model,
        equation,
        bdf: Bdf::new(frame.time, values).with_rates(rates),
        before: Bdf::new(frame.time, Vec::new()),
        buffers: KrylovBuffers::default(),
        layer_errors: None,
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
        &self.forces().problem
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
        self.change_problem(problem)?;
        // The past steps are no guide after a sudden change.
        self.bdf = Bdf::new(self.time(), self.bdf.values().to_vec()).with_rates(self.bdf.rates().to_vec());
        self.layer_errors = None;
        self.last_sudden_change = self.time();
        self.potentials_changed = true;
        Ok(())
    }

    fn frame(&self) -> Frame {
        let (layout, values, rates) = (self.equation.layout(), self.bdf.values(), self.bdf.rates());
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
    fn forces(&self) -> &ChemicalForces {
        self.equation.forces()
    }

    fn state(&self) -> State {
        State::new(self.problem().clone(), self.equation.layout().density(self.bdf.values()).to_vec())
    }

    /// Takes a problem that differs only in its potentials and its flow, or by a shift along the wall.
    fn change_problem(&mut self, problem: Arc<DiscreteProblem>) -> Result<()> {
        // The grip of a solid wall follows its potential.
        let keeps_flow =
            problem.model.flow == self.problem().model.flow && !problem.model.domain.has_solid_wall();
        let forces = self.forces().changed_to(problem);
        if keeps_flow {
            *self.equation.forces_mut() = forces;
        } else {
            self.equation = equation_of(self.model, forces)?;
        }
        Ok(())
    }

    /// Takes in how large the motion is, or is about to be between the two times `ahead`.
    fn measure_motion(&mut self, density: &[f64], ahead: [f64; 2], stretch: Stretch) -> Result<()> {
        if self.potentials_changed {
            self.equation.forces_mut().prepare_potentials(ahead[0].min(stretch.latest))?;
            let ChemicalForces { problem, excess, potential, .. } = self.equation.forces();
            let excess = excess.potential(density, problem.temperature()).unwrap_or_default();
            self.motion.expect_relaxation(problem, [density, potential, &excess]);
        }
        let problem = &self.equation.forces().problem;
        self.motion.observe(problem, density, stretch.varies.then_some(ahead));
        // A wall drives a motion of its share of the thermal speed, and a body force one of its work across a diameter in k_BT.
        let (flow, temperature) = (&problem.model.flow, problem.temperature());
        let speeds: Vec<f64> =
            evenly(ahead[0], ahead[1], 7).into_iter().flat_map(|time| flow.wall_velocities(time)).collect();
        self.motion.include((max_abs(&speeds) / temperature.sqrt()).max(max_abs(&flow.force) / temperature));
        self.motion.include(self.equation.size_of_flow(self.bdf.values()));
        Ok(())
    }

    /// Lets the integrator take one step.
    fn integrate(&mut self, tolerance: f64, most_order: usize, context: &mut StepContext<'_>) -> Result<()> {
        let StepContext { plan, cancel, stretch, .. } = *context;
        let (now, excess, effort) = (self.time(), self.forces().excess.clone(), &mut *context.effort);
        let Self { equation, bdf, buffers, .. } = self;
        let step = || {
            let mut system = ImplicitStep::new(equation.as_mut(), bdf.values(), tolerance, cancel, effort);
            system.latest = stretch.latest;
            system.buffers = std::mem::take(buffers);
            let rejected = bdf.step(&mut system, stretch.stop, stretch.longest_step, most_order);
            *buffers = system.buffers;
            rejected
        };
        // The whole step goes to the pool of threads, so that its many short stages need not each be sent there.
        let (rejected, ()) = excess.both(step, || ());
        context.effort.rejected += rejected?
            .ok_or_else(|| breakdown(self.problem(), plan, now, "the time step has shrunk to nothing"))?;
        Ok(())
    }

    /// Integrates the flux along a planar wall over the last step again, by Simpson's rule.
    ///
    /// Between frames a flux is the slope of its integral, which the step itself gives one order less accurately than the flux. In
    /// general that integral must stay as it is, to match the change of the density. But a planar flow along the wall changes none.
    fn integrate_flow_along_wall(&mut self) {
        let (layout, nodes, step) = (self.equation.layout(), self.problem().nodes(), self.bdf.last_step);
        if !self.problem().grid(0).is_one_dimensional() {
            return;
        }
        let (start, middle) = (self.before.values(), self.bdf.values_at(self.time() - 0.5 * step));
        let (end, integrals) = self.bdf.values_mut().split_at_mut(layout.unknowns());
        let fluxes = [start, &middle, end].map(|values| layout.momentum(values));
        for node in (0..fluxes[0].len()).filter(|node| (node / nodes).is_multiple_of(2)) {
            let mean = (fluxes[0][node] + 4.0 * fluxes[1][node] + fluxes[2][node]) / 6.0;
            integrals[node] = layout.integrated_flux(start)[node] + step * mean;
        }
    }

    fn undo_step(&mut self) {
        std::mem::swap(&mut self.bdf, &mut self.before);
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
        let forces = self.equation.forces_mut();
        forces.damps_ordering = self.errors.damped_ordering;
        forces.allows_single_precision = plan.tolerance >= SINGLE_PRECISION;
        self.measure_motion(&density, [earliest, (now + 3.0 * longest).min(plan.end)], context.stretch)?;
        let Ringing { time: ringing_time, most_order } = self.equation.ringing(&density, self.bdf.step);
        let ringing_time = ringing_time.min(plan.end);
        let tolerance = self.motion.tolerance(plan.tolerance, ringing_time, self.bdf.last_step);
        self.before.copy_from(&self.bdf);
        self.integrate(tolerance, most_order, context)?;

        // A sudden change leaves a layer that is at first too thin for any grid, and whose error diffuses away.
        let state = self.state();
        let is_judged = self.time() - self.last_sudden_change >= plan.grace_period;
        let (errors, factor, grids) =
            if is_judged { self.check_density(&state, context.effort.steps) } else { ([0.0; 2], 0.0, None) };
        self.layer_errors = self.layer_errors.or(is_judged.then_some(errors));
        if factor > REPEAT_FACTOR && grids.is_some() && self.regriddings < MOST_REPEATS {
            self.undo_step();
            self.next_grids = grids;
            self.regriddings += 1;
            context.effort.rejected += 1;
            return Ok(());
        }
        self.record_step([earliest, latest], now == self.last_sudden_change)
            .inspect_err(|_| self.undo_step())?;
        self.integrate_flow_along_wall();
        context.effort.steps += 1;
        self.next_grids = grids;
        self.regriddings = 0;
        self.potentials_changed = false;
        self.potential_errors = potential_errors;
        let early_errors = self.error_of_early_report(plan, now, &state);
        self.errors.grid = [0, 1].map(|d| errors[d].max(potential_errors[d]).max(early_errors[d]));
        let kept = (-self.bdf.last_step / ringing_time).exp();
        let gathered = self.errors.steps * kept + self.motion.relative(self.bdf.last_error * tolerance);
        self.equation.note_errors(&mut self.errors, self.bdf.values(), gathered);
        let dips = |field: &[f64]| field.iter().copied().fold(0.0, f64::min) < -0.02 * max_abs(field);
        if is_judged && self.next_grids.is_none() && state.density.chunks(state.problem.nodes()).any(dips) {
            let why = "the density has become too steep for the grid, and dips below zero";
            return Err(breakdown(self.problem(), plan, self.time(), why));
        }
        self.check_ordering(&state, context.effort.steps, cancel)
    }
}

/// The equation of `model` under these `forces`.
fn equation_of(model: MotionModel, forces: ChemicalForces) -> Result<Box<dyn EquationOfMotion>> {
    Ok(match (model, forces.problem.model.flow.viscosity.clone()) {
        (MotionModel::Overdamped, _) => Box::new(Overdamped::new(forces)),
        (MotionModel::Inertial { .. }, None) => Box::new(Inertial::new(forces, model.ringing_time())),
        (MotionModel::Inertial { .. }, Some(viscosity)) => Box::new(Viscous::new(forces, viscosity)?),
    })
}
