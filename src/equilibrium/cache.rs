//! What one solve leaves for the next: operators, and solutions to start from.

use std::collections::{HashMap, VecDeque};
use std::sync::Arc;

use super::Equilibrium;
use super::warm_start::WarmStart;
use crate::base::{Cancel, Result};
use crate::convolution::OperatorKind;
use crate::discrete::{DiscreteProblem, ExcessFunctional, State};
use crate::geometry::Grids;
use crate::physics::{Interactions, SolidMatter};

/// The part that a solution plays, under which it is kept as the next start.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum SolutionRole {
    Main,
    Interface,
    WallLiquid,
    WallVapour,
}

/// The matter of solids in one fluid, as it was given and with its strength and angle found. A drag then needs no planar solves.
#[derive(Default)]
pub(crate) struct KnownAngles {
    pub fluid: Option<(f64, Interactions)>,
    pub tension: Option<f64>,
    pub matter: Vec<[SolidMatter; 2]>,
}

#[derive(Default)]
pub(crate) struct Cache {
    /// The most recently used first.
    operators: VecDeque<(Interactions, Arc<Grids>, OperatorKind, Arc<ExcessFunctional>)>,
    pub starts: HashMap<SolutionRole, WarmStart>,
    /// The last wall strength that was found from a contact angle.
    pub last_strength: Option<f64>,
    pub known_angles: KnownAngles,
}

impl Cache {
    /// A contact line needs three planar sets of operators beside its own.
    const OPERATORS_KEPT: usize = 5;

    /// The field of the last solution, on the grids of `problem`.
    pub fn warm_field(&self, problem: &DiscreteProblem) -> Option<Vec<f64>> {
        self.starts.get(&SolutionRole::Main)?.start(problem)
    }

    /// Makes the next solve a cold one.
    pub fn forget_solutions(&mut self) {
        self.starts.clear();
        self.last_strength = None;
    }

    /// Makes an equilibrium that was read from a file the start of the next solve.
    pub fn remember(&mut self, state: &State, cancel: &Cancel) -> Result<()> {
        let excess = self.operators(&state.problem, cancel)?;
        if let Some(potential) = excess.field_potential(&state.density, state.problem.temperature()) {
            let field = potential.iter().map(|value| -value).collect();
            self.starts.insert(SolutionRole::Main, WarmStart::whole(&state.problem, field));
        }
        Ok(())
    }

    /// Makes `solution` the start of the next solve, unless it is already.
    pub fn start_from(&mut self, solution: &Equilibrium) {
        let problem = &solution.state.problem;
        if !self.starts.get(&SolutionRole::Main).is_some_and(|warm| warm.is_of(problem, &solution.field)) {
            self.starts.insert(SolutionRole::Main, WarmStart::new(problem, &solution.field, None));
        }
    }

    /// Makes `solution` the start of a solve of the same problem on another grid.
    pub fn refine_from(&mut self, solution: &Equilibrium) {
        self.starts
            .insert(SolutionRole::Main, WarmStart::whole(&solution.state.problem, solution.field.clone()));
    }

    pub fn forget_walls(&mut self) {
        self.starts.retain(|role, _| !matches!(role, SolutionRole::WallLiquid | SolutionRole::WallVapour));
    }

    pub fn operators(&mut self, problem: &DiscreteProblem, cancel: &Cancel) -> Result<Arc<ExcessFunctional>> {
        let interactions = &problem.model.fluid.interactions;
        let operator_kind = problem.model.solver.operator_kind();
        let known = self
            .operators
            .iter()
            .position(|kept| kept.0 == *interactions && kept.1 == problem.grids && kept.2 == operator_kind);
        let excess = match known.and_then(|index| self.operators.remove(index)) {
            Some((.., excess)) => problem.operators.get_or_init(|| excess).clone(),
            None => {
                // Dense operators in two dimensions are too large to keep beside others.
                let is_large = |grids: &Grids, operator_kind: OperatorKind| {
                    matches!(operator_kind, OperatorKind::Dense { .. })
                        && !grids.weighted.is_one_dimensional()
                };
                self.operators
                    .retain(|kept| problem.grids.weighted.is_one_dimensional() || !is_large(&kept.1, kept.2));
                problem.excess(cancel)?
            }
        };
        self.operators.push_front((
            interactions.clone(),
            problem.grids.clone(),
            operator_kind,
            excess.clone(),
        ));
        self.operators.truncate(Self::OPERATORS_KEPT);
        Ok(excess)
    }
}
