//! A solver that is kept from one problem to the next.

use std::sync::{Arc, Mutex, PoisonError};

use super::{Profile, Run, Sampled, SweepResult};
use crate::base::units::Units;
use crate::base::{Cancel, Result};
use crate::discrete::{Observer, State};
use crate::equilibrium::Equilibrium;
use crate::runs::comparison::SamplingRun;
use crate::runs::result::RunResult;
use crate::runs::sweep::Sweep;
use crate::scenario::{Scenario, SweepRange};
use crate::solve::Workspace;

/// How far a calculation has come.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Progress {
    /// One iterate of an equilibrium.
    #[non_exhaustive]
    Iteration {
        /// The iterations so far.
        iteration: usize,
        /// The largest |δΩ/δn|.
        residual: f64,
    },
    /// The share, from 0 to 1, that is done of a run in time, a sweep or a simulation.
    Share(f64),
}

/// Calls off the work of a [`Solver`], from any thread or from its progress function.
#[derive(Debug, Clone, Default)]
pub struct CancelHandle(Arc<Mutex<Cancel>>);

impl CancelHandle {
    /// Ends the calculation in hand, or the next one if there is none. The solver can be used again afterwards.
    pub fn cancel(&self) {
        self.flag().raise();
    }

    fn flag(&self) -> Cancel {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    fn renew(&self) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = Cancel::default();
    }
}

type Listener = Box<dyn FnMut(Progress) + Send>;

/// Hands the progress of one calculation to the user's function.
struct Reporter<'a> {
    cancel: Cancel,
    listener: Option<&'a mut Listener>,
}

impl Reporter<'_> {
    fn tell(&mut self, progress: Progress) {
        if let Some(listener) = &mut self.listener {
            listener(progress);
        }
    }
}

impl Observer for Reporter<'_> {
    fn cancel(&self) -> &Cancel {
        &self.cancel
    }

    fn iterate(&mut self, iteration: usize, residual: f64, _: &dyn Fn() -> State) -> Result<()> {
        self.tell(Progress::Iteration { iteration, residual });
        self.cancel.check()
    }

    fn advance(&mut self, share: f64) {
        self.tell(Progress::Share(share));
    }
}

/// Solves one scenario after another. It keeps its operators, and starts each equilibrium from the last.
///
/// A warm start stays on the branch of the last solution, even where that is metastable.
///
/// ```
/// let mut solver = meniscus::Solver::new();
/// let scenario = meniscus::Scenario::preset("hard-wall")?;
/// let cold = solver.solve(&scenario)?.summary();
/// let warm = solver.solve(&scenario.with("species.0.bulk_density", 0.716)?)?.summary();
/// assert!(warm.iterations < cold.iterations);
/// # Ok::<(), meniscus::Error>(())
/// ```
///
/// Every calculation fails as [`solve`](crate::solve()) does, or with [`Error::Cancelled`](crate::Error::Cancelled).
#[derive(Default)]
pub struct Solver {
    workspace: Workspace,
    handle: CancelHandle,
    listener: Option<Listener>,
}

impl std::fmt::Debug for Solver {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Solver").finish_non_exhaustive()
    }
}

impl Solver {
    /// A solver whose first start is cold.
    pub fn new() -> Self {
        Self::default()
    }

    /// Calls `listener` on the calling thread, at each step of every later calculation.
    pub fn on_progress(&mut self, listener: impl FnMut(Progress) + Send + 'static) {
        self.listener = Some(Box::new(listener));
    }

    /// A handle with which to call calculations off.
    pub fn cancel_handle(&self) -> CancelHandle {
        self.handle.clone()
    }

    /// Makes the next start cold. The operators are kept.
    pub fn reset(&mut self) {
        self.workspace.forget_solutions();
    }

    /// Starts the next equilibrium from `profile`, if that has the same kind of domain, hard core and species.
    pub fn start_from(&mut self, profile: &Profile) -> Result<()> {
        self.work(profile.0.state.problem.model.units, |workspace, reporter| {
            workspace.remember(&profile.0.state, &reporter.cancel)
        })
    }

    /// Does `work`, and tells its error in `units`.
    fn work<T>(
        &mut self,
        units: Option<Units>,
        work: impl FnOnce(&mut Workspace, &mut Reporter<'_>) -> Result<T>,
    ) -> Result<T> {
        let mut reporter = Reporter { cancel: self.handle.flag(), listener: self.listener.as_mut() };
        let outcome = reporter.cancel.check().and_then(|()| work(&mut self.workspace, &mut reporter));
        if reporter.cancel.check().is_err() {
            self.handle.renew();
        }
        outcome.map_err(|error| error.in_units(units))
    }

    /// Finds the equilibrium of a scenario, whatever its dynamics.
    pub fn solve(&mut self, scenario: &Scenario) -> Result<Equilibrium> {
        self.work(scenario.units(), |workspace, reporter| workspace.solve(scenario, reporter))
    }

    /// Solves a scenario, or runs its dynamics and keeps the frames, as `meniscus run` does.
    ///
    /// A run in time that breaks off or is called off returns what it has, with the reason in
    /// [`Evolution::stopped`](crate::Evolution::stopped).
    pub fn run(&mut self, scenario: &Scenario) -> Result<Run> {
        let result = self.work(scenario.units(), |workspace, reporter| {
            RunResult::compute(scenario, None, true, workspace, reporter)
        })?;
        Ok(Run { result, text: String::new() })
    }

    /// Runs `scenario` with what still holds of an `earlier` run: its frames up to the first difference, or its
    /// equilibrium as the start.
    pub fn resume(&mut self, earlier: &Run, scenario: &Scenario) -> Result<Run> {
        let result = self.work(scenario.units(), |workspace, reporter| {
            RunResult::compute(scenario, Some(&earlier.result), true, workspace, reporter)
        })?;
        Ok(Run { result, text: earlier.text.clone() })
    }

    /// Follows the equilibria as the number at the dotted `key` takes `count` even steps from `from` to `to`.
    ///
    /// A planar problem is followed through its turning points, and its transitions are found. The sweep starts cold.
    pub fn sweep(
        &mut self,
        scenario: &Scenario,
        key: &str,
        from: f64,
        to: f64,
        count: usize,
    ) -> Result<SweepResult> {
        let mut scenario = scenario.clone();
        scenario.sweep = Some(SweepRange::new(key, from, to, count));
        self.work(scenario.units(), |workspace, reporter| {
            let cancel = reporter.cancel.clone();
            let sweep = Sweep::run(&Arc::new(scenario), workspace, &cancel, &mut |sweep| {
                reporter.advance(sweep.share_done())
            })?;
            Ok(SweepResult::of(&sweep))
        })
    }

    /// Solves a scenario, and simulates its particles as its `[sampling]` table says.
    pub fn sample(&mut self, scenario: &Scenario) -> Result<Sampled> {
        self.work(scenario.units(), |workspace, reporter| {
            let equilibrium = workspace.solve(scenario, reporter)?;
            let mut run = SamplingRun::new(scenario, &equilibrium.state)?;
            while !run.sampler.is_finished() {
                run.sampler.advance(&reporter.cancel)?;
                let [taken, wanted] = run.sampler.progress();
                reporter.advance(taken as f64 / wanted as f64);
            }
            let mut sampled = Sampled::of(run.comparison());
            sampled.warnings.extend(equilibrium.summary().warnings);
            Ok(sampled)
        })
    }
}
