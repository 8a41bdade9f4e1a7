//! The ways of moving a fluid. Each owns its state and its buffers, and a run knows them only as a [`Scheme`].

mod field_grid;
pub(super) mod spectral;
mod staggered;
mod volumes;

use std::sync::Arc;

use super::{Effort, Frame};
use crate::base::units::Dimension;
use crate::base::{Cancel, Error, Message, Remedy, Result, say};
use crate::discrete::DiscreteProblem;
use crate::geometry::Discretisation;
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
    let excess = workspace.cache.operators(problem, cancel)?;
    Ok(match problem.grids.discretisation {
        Discretisation::Elements | Discretisation::Interface | Discretisation::Cell => {
            spectral::begin(plan, [first, frame], excess, cancel)?
        }
        Discretisation::Nested if plan.model.has_momentum() => {
            Box::new(staggered::StaggeredScheme::new(plan, frame, excess, cancel)?)
        }
        Discretisation::Nested => Box::new(volumes::VolumeScheme::new([first, frame], excess, cancel)?),
    })
}

/// The error that ends a run at `time`.
pub(super) fn stopped(time: f64, why: Message) -> Error {
    Error::BrokeDown(say!("the run stopped at t = ", Dimension::Time.of(time).digits(5), ": ", why))
}

/// The error that ends a run whose steps have broken down at `time`, with the remedies that suit its `problem`.
pub(super) fn breakdown(problem: &DiscreteProblem, plan: &RunPlan, time: f64, why: &str) -> Error {
    let model = &problem.model;
    let grid = if model.has_automatic_grid() {
        say!("Smooth the potentials")
    } else {
        say!(Remedy::AddPoints, " or ", Remedy::AutomaticGrid)
    };
    let shock = match (plan.model.has_momentum(), &model.flow.viscosity) {
        (true, Some(_)) => ", raise the viscosity (a shock may be forming)",
        (true, None) if model.domain.kind.is_radial() => ", raise the friction (a shock may be forming)",
        (true, None) => ", raise the friction or give a viscosity (a shock may be forming)",
        (false, _) => "",
    };
    stopped(time, say!("{why}. ", grid, "{shock}, or drive the fluid more gently"))
}
