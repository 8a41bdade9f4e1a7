//! What the worker shows of its work.

use std::sync::Arc;

use crate::analysis::comparison::Comparison;
use crate::analysis::film::Film;
use crate::analysis::sweep::Sweep;
use crate::analysis::{Residuals, View};
use crate::base::Error;
use crate::solve::Stage;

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

#[derive(Debug, Clone, Default)]
pub(crate) struct Snapshot {
    pub job: u64,
    pub status: Status,
    /// Whether this job's result was read from a file, and not solved.
    pub reopened: bool,
    /// The newest density worth showing, which may be an earlier job's. After a failure it is `solved`.
    pub view: Option<Arc<View>>,
    /// The last converged solution of any job.
    pub solved: Option<Arc<View>>,
    pub residuals: Residuals,
    /// The simulation that goes with `solved`.
    pub comparison: Option<Arc<Comparison>>,
    /// The last sweep, which may be an earlier job's.
    pub sweep: Option<Arc<Sweep>>,
    /// The last run, which may be an earlier job's.
    pub film: Option<Arc<Film>>,
}
