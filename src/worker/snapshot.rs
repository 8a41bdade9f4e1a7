//! What the worker shows of its work.

use std::sync::Arc;

use super::Film;
use crate::analysis::comparison::Comparison;
use crate::analysis::{Disjoining, Summary};
use crate::base::Error;
use crate::physics::hard_core::Measures;
use crate::scenario::Scenario;
use crate::solve::dynamics::Frame;
use crate::solve::{Equilibrium, Stage, State};

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Status {
    Working(Stage),
    Paused,
    Done,
    Failed(Error),
}

impl Default for Status {
    fn default() -> Self {
        Self::Working(Stage::Assembly)
    }
}

/// A density, with the curves that go with it.
#[derive(Debug)]
pub(crate) struct View {
    /// The job that made it.
    pub job: u64,
    pub scenario: Arc<Scenario>,
    pub state: State,
    pub disjoining: Option<Disjoining>,
    /// The weighted densities of a converged planar solution.
    pub weighted: Vec<Measures>,
    /// Present once the density has converged.
    pub summary: Option<Summary>,
    /// Present if the density is one of a run.
    pub frame: Option<Frame>,
}

impl View {
    pub(super) fn of_iterate(job: u64, scenario: &Arc<Scenario>, state: State) -> Self {
        let disjoining = Disjoining::of(&state, 0.0);
        Self {
            job,
            scenario: scenario.clone(),
            state,
            disjoining,
            weighted: Vec::new(),
            summary: None,
            frame: None,
        }
    }

    pub(super) fn of_equilibrium(job: u64, scenario: &Arc<Scenario>, equilibrium: &Equilibrium) -> Self {
        let planar = equilibrium.state.setting.model.domain.kind.is_planar();
        Self {
            weighted: if planar { equilibrium.weighted_densities() } else { Vec::new() },
            summary: Some(equilibrium.summary()),
            ..Self::of_iterate(job, scenario, equilibrium.state.clone())
        }
    }
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Snapshot {
    pub job: u64,
    pub status: Status,
    /// The newest density worth showing, which may be an earlier job's. After a failure it is `solved`.
    pub view: Option<Arc<View>>,
    /// The last converged solution of any job.
    pub solved: Option<Arc<View>>,
    pub residuals: Residuals,
    /// The simulation that goes with `solved`.
    pub comparison: Option<Arc<Comparison>>,
    /// The last run, which may be an earlier job's.
    pub film: Option<Arc<Film>>,
}

/// The residual against the iteration, thinned as it grows.
#[derive(Debug, Clone, Default)]
pub(crate) struct Residuals {
    pub points: Vec<(usize, f64)>,
    /// The points are 2^thinnings iterations apart, but for the newest.
    thinnings: u32,
}

impl Residuals {
    const MOST: usize = 1024;

    pub(super) fn push(&mut self, iteration: usize, residual: f64) {
        self.thinnings += u32::from(self.points.len() >= Self::MOST);
        let stride = 1 << self.thinnings;
        if self.points.len() >= Self::MOST {
            self.points.retain(|(iteration, _)| iteration % stride == 0);
        }
        self.points.pop_if(|(last, _)| *last % stride != 0);
        self.points.push((iteration, residual));
    }
}
