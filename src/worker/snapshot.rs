//! What the worker shows of its work.

use std::sync::Arc;

use crate::base::Error;
use crate::discrete::Stage;
use crate::runs::comparison::SamplingComparison;
use crate::runs::sweep::Sweep;
use crate::runs::trajectory::Trajectory;
use crate::runs::{Residuals, Solution};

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

/// A result, with the number of the job that made it.
#[derive(Debug)]
pub(crate) struct OfJob<T> {
    pub job: u64,
    pub result: Arc<T>,
}

impl<T> OfJob<T> {
    pub fn new(job: u64, result: T) -> Self {
        Self { job, result: Arc::new(result) }
    }
}

impl<T> Clone for OfJob<T> {
    fn clone(&self) -> Self {
        Self { job: self.job, result: self.result.clone() }
    }
}

impl<T> std::ops::Deref for OfJob<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.result
    }
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Snapshot {
    pub job: u64,
    pub status: Status,
    /// Whether this job's result was read from a file, and not solved.
    pub reopened: bool,
    /// The newest density worth showing, which may be an earlier job's. After a failure it is `solved`.
    pub solution: Option<OfJob<Solution>>,
    /// The last converged solution of any job.
    pub solved: Option<OfJob<Solution>>,
    pub residuals: Residuals,
    /// The simulation that goes with `solved`.
    pub comparison: Option<Arc<SamplingComparison>>,
    /// The last sweep, which may be an earlier job's.
    pub sweep: Option<OfJob<Sweep>>,
    /// The last run, which may be an earlier job's.
    pub trajectory: Option<OfJob<Trajectory>>,
}
