//! Overdamped flow among solids, by finite volumes on the fine nodes of nested grids.
//!
//! Short steps are explicit, so the fluid moves at once after a start or an edit. Once they have grown so long that their stages
//! cost more than a factored matrix, they become implicit.

mod equation;
mod factors;

use std::sync::Arc;

use equation::VolumeEquation;

use super::field_grid::FieldGrid;
use super::{Scheme, StepContext, Stretch, breakdown};
use crate::base::{Cancel, Result};
use crate::discrete::{DiscreteProblem, ExcessFunctional};
use crate::dynamics::integrator::{
    Bdf, Chebyshev, ExplicitEquation, ImplicitEquation, ImplicitStep, MotionScale, StepBounds,
};
use crate::dynamics::{Frame, FrameErrors};

const FIRST_STEP: f64 = 1e-3;
/// Steps become implicit once they would take this many stages.
const MOST_STAGES: usize = 40;
/// Steps become explicit again once they would take fewer than this many stages, unless they are still finding their order.
const FEW_STAGES: usize = 16;
const TRIAL_STEPS: usize = 15;
/// A frame costs about as much as this many stages. It follows six steps at most, or its interpolation would be poor.
const STAGES_PER_FRAME: usize = 30;
/// The grids are judged after this many steps.
const GRID_INTERVAL: usize = 8;

enum Steps {
    /// With the flux that has been carried past the nodes since t = 0.
    Explicit(Chebyshev, Vec<f64>),
    /// The values are the density and the carried flux. The number counts the implicit steps.
    Implicit(Bdf, usize),
}

pub(super) struct VolumeScheme {
    equation: VolumeEquation,
    steps: Steps,
    motion: MotionScale,
    /// The steps since the last sudden change.
    taken: usize,
    errors: FrameErrors,
    painted: f64,
}

impl VolumeScheme {
    pub fn new([first, frame]: [&Frame; 2], excess: Arc<ExcessFunctional>, cancel: &Cancel) -> Result<Self> {
        let problem = &frame.state.problem;
        let mut scheme = Self {
            equation: VolumeEquation::new(problem.clone(), FieldGrid::new(problem, excess, cancel)?),
            steps: Steps::Explicit(
                Chebyshev::new(frame.time, frame.state.density.clone(), FIRST_STEP),
                frame.integrated_flux.clone(),
            ),
            motion: MotionScale::new(&first.state, problem),
            taken: 0,
            errors: frame.errors,
            painted: frame.painted,
        };
        scheme.restart(problem.clone(), 0.0)?;
        Ok(scheme)
    }

    /// The density and the integrated flux.
    fn fields(&self) -> (&[f64], &[f64]) {
        match &self.steps {
            Steps::Explicit(chebyshev, carried) => (&chebyshev.values, carried),
            Steps::Implicit(bdf, _) => bdf.values().split_at(self.equation.excess.len()),
        }
    }

    /// Goes on by explicit steps, the first of this length.
    fn turn_explicit(&mut self, step: f64) -> Result<()> {
        let ((density, carried), time) = (self.fields(), self.time());
        let (mut chebyshev, carried) = (Chebyshev::new(time, density.to_vec(), step), carried.to_vec());
        // A frame may be taken before the next step, and needs the rates.
        self.equation.explicit_rate(Stretch::earliest(time), &chebyshev.values, &mut chebyshev.rate)?;
        self.steps = Steps::Explicit(chebyshev, carried);
        Ok(())
    }

    /// Changes between explicit and implicit steps if the others would be cheaper.
    fn choose_steps(&mut self) -> Result<()> {
        match &self.steps {
            Steps::Explicit(chebyshev, carried) if chebyshev.stages > MOST_STAGES => {
                let mut bdf = Bdf::new(chebyshev.time, [&chebyshev.values[..], carried].concat());
                bdf.step = 0.5 * chebyshev.step;
                self.steps = Steps::Implicit(bdf, 0);
            }
            Steps::Implicit(bdf, taken)
                if *taken > TRIAL_STEPS
                    && Chebyshev::stages_for(bdf.step, self.equation.fastest_decay(self.fields().0))
                        < FEW_STAGES =>
            {
                self.turn_explicit(bdf.step)?;
            }
            _ => {}
        }
        Ok(())
    }

    /// Takes one step, and tells whether any succeeded.
    fn step(&mut self, tolerance: f64, context: &mut StepContext<'_>) -> Result<bool> {
        let Stretch { stop, latest, longest_step: longest, .. } = context.stretch;
        match &mut self.steps {
            Steps::Explicit(chebyshev, carried) => {
                let allowed = self.equation.allowed_errors(&chebyshev.values, tolerance);
                let bounds = StepBounds {
                    stop,
                    longest,
                    times: [Stretch::earliest(chebyshev.time), latest],
                    allowed: &allowed,
                };
                let is_taken = chebyshev.step(&mut self.equation, &bounds, context.effort, context.cancel)?;
                self.equation.add_at_nodes(carried, f64::from(is_taken), &self.equation.carried);
                Ok(is_taken)
            }
            Steps::Implicit(bdf, taken) => {
                let mut system = ImplicitStep::new(
                    &mut self.equation,
                    bdf.values(),
                    tolerance,
                    context.cancel,
                    context.effort,
                );
                system.latest = latest;
                let rejected = bdf.step(&mut system, stop, longest, 5)?;
                context.effort.rejected += rejected.unwrap_or(0);
                *taken += 1;
                Ok(rejected.is_some())
            }
        }
    }
}

impl Scheme for VolumeScheme {
    fn time(&self) -> f64 {
        match &self.steps {
            Steps::Explicit(chebyshev, _) => chebyshev.time,
            Steps::Implicit(bdf, _) => bdf.time,
        }
    }

    fn problem(&self) -> &Arc<DiscreteProblem> {
        &self.equation.problem
    }

    fn advance(&mut self, context: &mut StepContext<'_>) -> Result<()> {
        if let Some(problem) = self.equation.field.refine(&self.equation.problem, context)? {
            self.equation.change_problem(problem);
            if let Steps::Explicit(chebyshev, _) = &mut self.steps {
                chebyshev.forget_rate();
            }
            return Ok(());
        }
        let (problem, now, density) = (self.problem().clone(), self.time(), self.fields().0.to_vec());
        let ahead =
            [Stretch::earliest(now), (now + 3.0 * context.stretch.longest_step).min(context.plan.end)];
        self.motion.observe(&problem, &density, context.stretch.varies.then_some(ahead));
        self.choose_steps()?;
        if !self.step(self.motion.tolerance(context.plan.tolerance, 0.0, 0.0), context)? {
            return Err(breakdown(&problem, context.plan, now, "the time step has shrunk to nothing"));
        }
        context.effort.steps += 1;
        self.taken += 1;
        if self.taken.is_multiple_of(GRID_INTERVAL) || self.time() == context.stretch.stop {
            let (time, density) = (self.time(), self.fields().0.to_vec());
            self.errors.grid = self.equation.field.judge(&problem, &density, time);
        }
        Ok(())
    }

    fn restart(&mut self, problem: Arc<DiscreteProblem>, _: f64) -> Result<()> {
        self.equation.change_problem(problem.clone());
        self.turn_explicit(FIRST_STEP)?;
        let density = self.fields().0.to_vec();
        self.motion.expect_relaxation(&problem, [&density, &self.equation.potential, &self.equation.excess]);
        self.motion.include(crate::base::algebra::max_abs(&problem.model.flow.force) / problem.temperature());
        self.taken = 0;
        Ok(())
    }

    fn frame(&self) -> Frame {
        let (density, carried) = self.fields();
        let (rate, flux) = match &self.steps {
            Steps::Explicit(chebyshev, _) => {
                let mut flux = vec![0.0; carried.len()];
                self.equation.add_at_nodes(&mut flux, 1.0, &self.equation.flux);
                (chebyshev.rate.clone(), flux)
            }
            Steps::Implicit(bdf, _) => {
                (bdf.rates()[..density.len()].to_vec(), bdf.rates()[density.len()..].to_vec())
            }
        };
        Frame {
            time: self.time(),
            step: self.steps()[0],
            is_explicit: false,
            state: crate::dynamics::frame::interpolated_state(self.problem(), density.to_vec()),
            rate,
            flux,
            integrated_flux: carried.to_vec(),
            painted: self.painted,
            errors: self.errors,
            record: None,
        }
    }

    fn steps(&self) -> [f64; 2] {
        match &self.steps {
            Steps::Explicit(chebyshev, _) => [chebyshev.last_step, chebyshev.step],
            Steps::Implicit(bdf, _) => [bdf.last_step, 1.05 * bdf.step],
        }
    }

    fn steps_per_frame(&self) -> [usize; 2] {
        match &self.steps {
            Steps::Explicit(chebyshev, _) => {
                [STAGES_PER_FRAME.div_ceil(chebyshev.stages.max(STAGES_PER_FRAME / 6)); 2]
            }
            Steps::Implicit(..) => [1, 1],
        }
    }
}
