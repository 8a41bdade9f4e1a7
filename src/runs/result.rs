//! A result that can be saved, and taken up again.

use std::sync::Arc;

use serde_json::{Value, json};

use super::evolution::Evolution;
use super::recorder::{self, Brief};
use super::trajectory::Film;
use super::{Residuals, View};
use crate::base::{Cancel, Result};
use crate::scenario::Scenario;
use crate::solve::{Observer, State, Workspace};

#[derive(Debug, Clone)]
pub(crate) enum Record {
    Equilibrium(Arc<View>, Residuals),
    Run(Arc<Film>),
}

/// Keeps the residuals of a solve.
struct Log(Cancel, Residuals);

impl Observer for Log {
    fn cancel(&self) -> &Cancel {
        &self.0
    }

    fn iterate(&mut self, iteration: usize, residual: f64, _: &dyn Fn() -> State) -> Result<()> {
        self.1.push(iteration, residual);
        Ok(())
    }
}

impl Record {
    pub fn scenario(&self) -> &Arc<Scenario> {
        match self {
            Self::Equilibrium(view, _) => &view.scenario,
            Self::Run(film) => &film.scenario,
        }
    }

    /// The equilibrium, or the last frame.
    pub fn view(&self) -> Arc<View> {
        match self {
            Self::Equilibrium(view, _) => view.clone(),
            Self::Run(film) => Arc::new(film.view_at(film.reached())),
        }
    }

    pub fn film(&self) -> Option<&Arc<Film>> {
        if let Self::Run(film) = self { Some(film) } else { None }
    }

    /// What `meniscus run --json` prints.
    pub fn summary(&self) -> Value {
        match self {
            Self::Equilibrium(view, _) => json!(view.summary),
            Self::Run(film) => Evolution::of(film).to_json(),
        }
    }

    /// Whether this is the whole answer to `scenario`.
    pub fn answers(&self, scenario: &Scenario) -> bool {
        let complete = self.film().map_or(scenario.dynamics.is_none(), |film| film.reached() >= film.end);
        complete && **self.scenario() == *scenario
    }

    /// Solves `scenario`, or runs it if it has dynamics, and makes what use it can of an `earlier` result.
    ///
    /// A run goes on from an earlier run as far as their scenarios agree. It starts from an earlier equilibrium
    /// even if the conditions have changed, unless it names a start of its own.
    pub fn compute(
        scenario: &Scenario,
        earlier: Option<&Self>,
        frames_wanted: bool,
        cancel: &Cancel,
        progress: &dyn Fn(f64),
    ) -> Result<Self> {
        if let Some(earlier) = earlier.filter(|earlier| earlier.answers(scenario)) {
            return Ok(earlier.clone());
        }
        let (mut workspace, mut log) = (Workspace::default(), Log(cancel.clone(), Residuals::default()));
        let film = earlier.and_then(Self::film);
        let held = film.and_then(|film| film.held.clone());
        let mut brief = Brief { scenario: Arc::new(scenario.clone()), held };
        if let Some(Self::Equilibrium(view, _)) = earlier {
            workspace.remember(&view.state, &log.0)?;
            brief.held = scenario.is_quench_of(&view.scenario).then(|| Arc::new(view.state.clone()));
        }
        if scenario.dynamics.is_some() {
            let film = recorder::complete(
                &brief,
                film.map(Arc::as_ref),
                &mut workspace,
                frames_wanted,
                cancel,
                progress,
            )?;
            return Ok(Self::Run(Arc::new(film)));
        }
        let equilibrium = workspace.solve(scenario, &mut log)?;
        Ok(Self::Equilibrium(Arc::new(View::of_equilibrium(&brief.scenario, &equilibrium)), log.1))
    }
}
