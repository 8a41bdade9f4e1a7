//! The ways of moving a fluid. Each owns its state and its buffers, and a run knows them only as a [`Scheme`].

mod field_grid;
pub(super) mod spectral;
mod staggered;
mod volumes;

use std::sync::Arc;

use super::{Effort, Frame};
use crate::base::{Cancel, Error, Result};
use crate::discrete::DiscreteProblem;
use crate::scenario::RunPlan;
use crate::solve::Workspace;

/// The stretch of time that lies ahead of a scheme, in which nothing changes suddenly.
#[derive(Debug, Clone, Copy)]
pub(super) struct Stretch {
    /// No step goes past this time.
    pub stop: f64,
    /// The potentials are taken no later than this, as they may jump at the stop.
    pub latest: f64,
    /// No step is longer than this.
    pub longest_step: f64,
    /// Whether the potentials or the walls' velocities depend on time.
    pub varies: bool,
}

impl Stretch {
    /// The time at which a step from `now` first takes the potentials. It is a hair later, as they may have jumped just now.
    fn earliest(now: f64) -> f64 {
        now + 1e-11 * (1.0 + now)
    }
}

/// What a scheme borrows from the run for one step.
pub(super) struct StepContext<'a> {
    pub plan: &'a RunPlan,
    pub stretch: Stretch,
    pub workspace: &'a mut Workspace,
    pub effort: &'a mut Effort,
    pub cancel: &'a Cancel,
}

pub(super) trait Scheme: Send {
    fn time(&self) -> f64;

    /// The model that is in force, on the present grids.
    fn problem(&self) -> &Arc<DiscreteProblem>;

    /// Takes one step, or moves to other grids. After a cancellation the scheme stands where it stood.
    fn advance(&mut self, context: &mut StepContext<'_>) -> Result<()>;

    /// Goes on after a sudden change to `problem`, which has the same grids, solids and particles. The change did this `work`.
    fn restart(&mut self, problem: Arc<DiscreteProblem>, work: f64) -> Result<()>;

    /// The fluid as it is now. Asking does not change the run.
    fn frame(&self) -> Frame;

    /// The length of the last step, and one that the next will not exceed.
    fn steps(&self) -> [f64; 2];

    /// The fewest and the most steps from one frame to the next. Cheap steps are taken many at a time, since a frame is measured and kept.
    fn steps_per_frame(&self) -> [usize; 2] {
        [1, 1]
    }
}

/// The scheme that goes on from `frame` of a run whose `first` frame is given too.
pub(super) fn begin(
    workspace: &mut Workspace,
    plan: &RunPlan,
    [first, frame]: [&Frame; 2],
    cancel: &Cancel,
) -> Result<Box<dyn Scheme>> {
    let problem = &frame.state.problem;
    let excess = workspace.operators(problem, cancel)?;
    Ok(match (problem.grids.is_nested(), plan.model.has_momentum()) {
        (true, true) => Box::new(staggered::StaggeredScheme::new(plan, frame, excess, cancel)?),
        (true, false) => Box::new(volumes::VolumeScheme::new([first, frame], excess, cancel)?),
        (false, _) => spectral::begin(plan, [first, frame], excess, cancel)?,
    })
}

/// The error that ends a run which cannot go on from `time`, with the remedies that suit its `problem`.
pub(super) fn breakdown(problem: &DiscreteProblem, plan: &RunPlan, time: f64, why: &str) -> Error {
    let model = &problem.model;
    let grid = if model.has_automatic_grid() {
        "Smooth the potentials"
    } else {
        "Add grid.points or leave them out"
    };
    let shock = match (plan.model.has_momentum(), &model.flow.viscosity) {
        (true, Some(_)) => ", raise the viscosity (a shock may be forming)",
        (true, None) if model.domain.kind.is_radial() => ", raise the friction (a shock may be forming)",
        (true, None) => ", raise the friction or give a viscosity (a shock may be forming)",
        (false, _) => "",
    };
    let time = crate::base::text::shortest(time, 5);
    Error::Failed(format!(
        "the run stopped at t = {time}: {why}. {grid}{shock}, or drive the fluid more gently"
    ))
}
