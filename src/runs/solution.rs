//! A density, with what goes with it on screen and on paper.

use std::sync::{Arc, OnceLock};

use crate::base::Cancel;
use crate::discrete::State;
use crate::dynamics::Frame;
use crate::equilibrium::Equilibrium;
#[cfg(feature = "gui")]
use crate::equilibrium::LowerState;
use crate::integrals::DisjoiningPressure;
use crate::observables::Summary;
use crate::physics::weights::WeightedDensities;
use crate::scenario::Scenario;

#[derive(Debug, Clone)]
pub(crate) struct Solution {
    pub scenario: Arc<Scenario>,
    pub state: State,
    pub disjoining: Option<DisjoiningPressure>,
    /// The results, once the density has converged.
    pub summary: Option<Summary>,
    /// A state of the same problem with a lower free energy, if this one is metastable.
    #[cfg(feature = "gui")]
    pub lower_state: Option<Arc<LowerState>>,
    /// The frame, if the density is one of a run.
    pub frame: Option<Frame>,
    functional: OnceLock<Option<FunctionalValues>>,
    #[cfg(feature = "cli")]
    pub(super) shown: super::shown::Shown,
}

/// What the functional makes of a density.
#[derive(Debug, Clone)]
pub(crate) struct FunctionalValues {
    /// The weighted densities of the hard cores at each node of their grid.
    pub weighted: Vec<WeightedDensities>,
    /// δF_ex/δn, laid out as a density.
    pub excess: Vec<f64>,
}

impl Solution {
    /// A solution without a `summary` is an iterate that has not converged.
    pub fn new(scenario: &Arc<Scenario>, state: State, summary: Option<Summary>) -> Self {
        let disjoining = DisjoiningPressure::of(&state, 0.0);
        Self { summary, ..Self::of_state(scenario, state, disjoining) }
    }

    fn of_state(scenario: &Arc<Scenario>, state: State, disjoining: Option<DisjoiningPressure>) -> Self {
        Self {
            scenario: scenario.clone(),
            state,
            disjoining,
            summary: None,
            #[cfg(feature = "gui")]
            lower_state: None,
            frame: None,
            functional: OnceLock::new(),
            #[cfg(feature = "cli")]
            shown: Default::default(),
        }
    }

    pub fn of_equilibrium(scenario: &Arc<Scenario>, equilibrium: &Equilibrium) -> Self {
        let solution = Self::new(scenario, equilibrium.state.clone(), Some(equilibrium.summary()));
        Self {
            #[cfg(feature = "gui")]
            lower_state: equilibrium.lower_state.clone(),
            ..solution
        }
    }

    pub fn of_frame(scenario: &Arc<Scenario>, frame: Frame, disjoining: Option<DisjoiningPressure>) -> Self {
        let solution = Self::of_state(scenario, frame.state.clone(), disjoining);
        Self { frame: Some(frame), ..solution }
    }

    pub fn species(&self) -> usize {
        self.state.problem.model.species()
    }

    /// Whether this is a result, and not a step on the way to one.
    pub fn is_result(&self) -> bool {
        self.summary.is_some() || self.frame.is_some()
    }

    pub fn time(&self) -> f64 {
        self.frame.as_ref().map_or(0.0, |frame| frame.time)
    }

    /// The first call costs an evaluation of the functional. A first guess, which has no operators yet, has none.
    pub fn functional(&self) -> Option<&FunctionalValues> {
        let State { problem, density, .. } = &self.state;
        let evaluate = || {
            let available = self.is_result() || problem.has_operators();
            let operators = available.then(|| problem.excess(&Cancel::default()))?.ok()?;
            let excess = operators.potential(density, problem.temperature())?;
            Some(FunctionalValues { weighted: operators.hard_core_densities(density), excess })
        };
        self.functional.get_or_init(evaluate).as_ref()
    }
}

/// The residual against the iteration, thinned as it grows.
#[derive(Debug, Clone, Default)]
pub(crate) struct Residuals {
    pub points: Vec<(usize, f64)>,
    /// The points are 2^thinnings iterations apart, but for the newest.
    thinnings: u32,
}

impl Residuals {
    const MOST: usize = 512;

    pub fn push(&mut self, iteration: usize, residual: f64) {
        if self.points.len() >= Self::MOST {
            self.thinnings += 1;
            self.points.retain(|(iteration, _)| iteration % (1 << self.thinnings) == 0);
        }
        let stride = 1 << self.thinnings;
        self.points.pop_if(|(last, _)| *last % stride != 0);
        self.points.push((iteration, residual));
    }
}
