//! A result that can be saved, and taken up again.

use std::sync::Arc;

use serde_json::{Value, json};

use super::evolution::Evolution;
use super::recorder::{self, RunRequest};
use super::trajectory::Trajectory;
use super::{Residuals, Solution};
use crate::base::{Cancel, Result};
use crate::discrete::{Observer, State};
use crate::observables::Summary;
use crate::scenario::Scenario;
use crate::solve::Workspace;

#[derive(Debug, Clone)]
pub(crate) enum RunResult {
    Equilibrium(Arc<Solution>, Residuals),
    Run(Arc<Trajectory>),
}

/// Keeps the residuals of a solve, and passes them on to another observer.
struct ResidualLog<'a> {
    observer: &'a mut dyn Observer,
    residuals: Residuals,
}

impl Observer for ResidualLog<'_> {
    fn cancel(&self) -> &Cancel {
        self.observer.cancel()
    }

    fn iterate(&mut self, iteration: usize, residual: f64, state: &dyn Fn() -> State) -> Result<()> {
        self.residuals.push(iteration, residual);
        self.observer.iterate(iteration, residual, state)
    }
}

impl RunResult {
    pub fn scenario(&self) -> &Arc<Scenario> {
        match self {
            Self::Equilibrium(solution, _) => &solution.scenario,
            Self::Run(trajectory) => &trajectory.scenario,
        }
    }

    /// The equilibrium, or the last frame.
    pub fn solution(&self) -> Arc<Solution> {
        match self {
            Self::Equilibrium(solution, _) => solution.clone(),
            Self::Run(trajectory) => Arc::new(trajectory.solution_at(trajectory.reached())),
        }
    }

    pub fn trajectory(&self) -> Option<&Arc<Trajectory>> {
        if let Self::Run(trajectory) = self { Some(trajectory) } else { None }
    }

    /// The results of the equilibrium. With dynamics that is the one at the start, and a typed start has none.
    pub fn equilibrium(&self) -> Option<&Summary> {
        match self {
            Self::Equilibrium(solution, _) => solution.summary.as_ref(),
            Self::Run(trajectory) => trajectory.equilibrium.as_deref(),
        }
    }

    /// What `meniscus run --json` prints.
    pub fn summary(&self) -> Value {
        match self {
            Self::Equilibrium(solution, _) => json!(solution.summary),
            Self::Run(trajectory) => Evolution::of(trajectory).to_json(),
        }
    }

    /// Whether this is the whole answer to `scenario`.
    pub fn answers(&self, scenario: &Scenario) -> bool {
        let complete = self
            .trajectory()
            .map_or(scenario.dynamics.is_none(), |trajectory| trajectory.reached() >= trajectory.end);
        complete && **self.scenario() == *scenario
    }

    /// Whether this is all that there is to show of `scenario`: its whole answer, or a run of it that broke down.
    #[cfg(feature = "cli")]
    pub fn exhausts(&self, scenario: &Scenario) -> bool {
        let failure = self.trajectory().and_then(|run| run.failure.as_ref());
        let broke_down =
            failure.is_some_and(|why| !matches!(why, crate::observables::Warning::Interrupted { .. }));
        self.answers(scenario) || broke_down && **self.scenario() == *scenario
    }

    /// Solves `scenario`, or runs it if it has dynamics, and makes what use it can of an `earlier` result.
    ///
    /// A run goes on from an earlier run as far as their scenarios agree. It starts from an earlier equilibrium
    /// even if the conditions have changed, unless it names a start of its own.
    pub fn compute(
        scenario: &Scenario,
        earlier: Option<&Self>,
        frames_wanted: bool,
        workspace: &mut Workspace,
        observer: &mut dyn Observer,
    ) -> Result<Self> {
        if let Some(earlier) = earlier.filter(|earlier| earlier.answers(scenario)) {
            return Ok(earlier.clone());
        }
        let trajectory = earlier.and_then(Self::trajectory);
        let given_start = trajectory
            .filter(|run| scenario.names_start_of(&run.scenario))
            .and_then(|run| run.given_start.clone());
        let mut request = RunRequest { scenario: Arc::new(scenario.clone()), given_start };
        if let Some(Self::Equilibrium(solution, _)) = earlier {
            workspace.remember(&solution.state, observer.cancel())?;
            request.given_start = scenario
                .starts_from_equilibrium_of(&solution.scenario)
                .then(|| Arc::new(solution.state.clone()));
        }
        if scenario.dynamics.is_some() {
            let trajectory = recorder::complete(
                &request,
                trajectory.map(Arc::as_ref),
                workspace,
                frames_wanted,
                observer,
            )?;
            return Ok(Self::Run(Arc::new(trajectory)));
        }
        let mut log = ResidualLog { observer, residuals: Residuals::default() };
        let equilibrium = workspace.solve(scenario, &mut log)?;
        Ok(Self::Equilibrium(
            Arc::new(Solution::of_equilibrium(&request.scenario, &equilibrium)),
            log.residuals,
        ))
    }
}
