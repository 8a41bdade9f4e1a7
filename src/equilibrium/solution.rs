//! From a model to its equilibrium.

use std::collections::{HashMap, VecDeque};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use super::LowerState;
use super::euler_lagrange::{EulerLagrange, Iterate};
use super::iterate::{self, IterationMonitor};
use super::warm_start::WarmStart;
use crate::adapt::resolution::GridChoice;
use crate::base::platform::Instant;
use crate::base::{Cancel, Error, Result};
use crate::convolution::OperatorKind;
use crate::discrete::{DiscreteProblem, ExcessFunctional, Observer, SilentObserver, Stage, State};
use crate::geometry::{Grids, Phases};
use crate::integrals::DisjoiningPressure;
use crate::physics::Interactions;
use crate::scenario::tables::Method;
use crate::scenario::{Amount, Model, Scenario};

/// A converged solution. Only [`solve`](crate::solve()) makes one.
#[derive(Clone)]
pub struct Equilibrium {
    pub(crate) state: State,
    /// The effective field w = T ln n + V − μ.
    pub(crate) field: Vec<f64>,
    pub(crate) chemical_potentials: Vec<f64>,
    pub(crate) residual: f64,
    pub(crate) iterations: usize,
    pub(crate) elapsed: Duration,
    /// The estimated error, if the grid was refined to a tolerance.
    pub(crate) error_estimate: Option<f64>,
    /// Whether it is a local minimum, once that has been tested.
    pub(crate) stable: Option<bool>,
    /// A state of lower free energy, if this one was found to be metastable.
    pub(crate) lower_state: Option<Arc<LowerState>>,
    /// The errors in each direction that the last coefficients show, those beyond them, and those between the nodes.
    pub(crate) indicators: OnceLock<[[f64; 2]; 3]>,
    pub(crate) disjoining: OnceLock<Option<DisjoiningPressure>>,
    pub(crate) solid_forces: OnceLock<Option<crate::integrals::SolidForces>>,
    pub(crate) excess: Arc<ExcessFunctional>,
}

impl std::fmt::Debug for Equilibrium {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut fields = out.debug_struct("Equilibrium");
        fields.field("residual", &self.residual).field("iterations", &self.iterations).finish_non_exhaustive()
    }
}

impl Equilibrium {
    /// Evaluates δΩ/δn once more, as an iteration does, and returns its size.
    pub(crate) fn reevaluate(&self) -> Option<f64> {
        EulerLagrange { problem: &self.state.problem, excess: &self.excess }
            .evaluate(self.field.clone())
            .map(|again| again.error)
    }

    pub(crate) fn new(
        problem: &Arc<DiscreteProblem>,
        found: Iterate,
        iterations: usize,
        excess: Arc<ExcessFunctional>,
    ) -> Self {
        let Iterate { field, chemical_potentials, error: residual, .. } = found;
        let (state, elapsed) = (problem.state(&field), Duration::ZERO);
        Self {
            state,
            field,
            chemical_potentials,
            residual,
            iterations,
            elapsed,
            error_estimate: None,
            stable: None,
            lower_state: None,
            indicators: OnceLock::new(),
            disjoining: OnceLock::new(),
            solid_forces: OnceLock::new(),
            excess,
        }
    }
}

/// The part that a solution plays, under which it is kept as the next start.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum SolutionRole {
    Main,
    Interface,
    WallLiquid,
    WallVapour,
}

/// What one solve leaves for the next: operators, and solutions to start from.
#[derive(Default)]
pub(crate) struct Workspace {
    /// The most recently used first.
    operators: VecDeque<(Interactions, Arc<Grids>, OperatorKind, Arc<ExcessFunctional>)>,
    pub(crate) starts: HashMap<SolutionRole, WarmStart>,
    pub(crate) drag: crate::solve::drag::Drag,
    /// The last wall strength that was found from a contact angle.
    pub(crate) last_strength: Option<f64>,
    pub(crate) known_angles: crate::setups::solids::KnownAngles,
}

impl Workspace {
    /// A contact line needs three planar sets of operators beside its own.
    const OPERATORS_KEPT: usize = 5;

    /// The field of the last solution, on the grids of `problem`.
    pub(crate) fn warm_field(&self, problem: &DiscreteProblem) -> Option<Vec<f64>> {
        self.starts.get(&SolutionRole::Main)?.start(problem)
    }

    /// Makes the next solve a cold one.
    pub fn forget_solutions(&mut self) {
        self.starts.clear();
        self.drag = Default::default();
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
    pub(crate) fn start_from(&mut self, solution: &Equilibrium) {
        let problem = &solution.state.problem;
        if !self.starts.get(&SolutionRole::Main).is_some_and(|warm| warm.is_of(problem, &solution.field)) {
            self.starts.insert(SolutionRole::Main, WarmStart::new(problem, &solution.field, None));
        }
    }

    /// Makes `solution` the start of a solve of the same problem on another grid.
    pub(crate) fn refine_from(&mut self, solution: &Equilibrium) {
        self.starts
            .insert(SolutionRole::Main, WarmStart::whole(&solution.state.problem, solution.field.clone()));
    }

    pub(crate) fn forget_walls(&mut self) {
        self.starts.retain(|role, _| !matches!(role, SolutionRole::WallLiquid | SolutionRole::WallVapour));
    }

    pub fn solve(&mut self, scenario: &Scenario, observer: &mut dyn Observer) -> Result<Equilibrium> {
        let started = Instant::now();
        self.drag = Default::default();
        let model = scenario.model()?;
        let found = self.resolved(&model, observer)?;
        let lower_state = self.lower_state(&found, observer.cancel())?.map(Arc::new);
        Ok(Equilibrium { elapsed: started.elapsed(), lower_state, ..found })
    }

    /// The cold start of a scenario, on the grid that it would first be solved on.
    pub fn cold_state(&mut self, scenario: &Scenario) -> Result<State> {
        let problem = Arc::new(self.problem(
            &scenario.model()?,
            &GridChoice::Default,
            &mut SilentObserver::default(),
        )?);
        Ok(problem.state(&problem.guess))
    }

    pub(crate) fn problem(
        &mut self,
        model: &Model,
        grid: &GridChoice,
        observer: &mut dyn Observer,
    ) -> Result<DiscreteProblem> {
        if model.domain.kind.is_contact_line() {
            self.contact_line_problem(model, grid, observer)
        } else if model.domain.kind.is_nucleus() {
            self.nucleus_problem(model, grid, observer)
        } else if model.domain.kind.phases == Phases::Coexisting {
            DiscreteProblem::interface(model.clone(), grid, observer.cancel())
        } else {
            let model = self.completed(model, observer)?;
            let (resolution, grids) = grid.lay_out(&model, 0.0, observer.cancel())?;
            DiscreteProblem::on(model, resolution, grids)
        }
    }

    pub(crate) fn operators(
        &mut self,
        problem: &DiscreteProblem,
        cancel: &Cancel,
    ) -> Result<Arc<ExcessFunctional>> {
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

    /// Iterates from the last solution in this role, and from a cold start if there is none or that fails.
    pub(crate) fn converge(
        &mut self,
        problem: DiscreteProblem,
        role: SolutionRole,
        observer: &mut dyn Observer,
    ) -> Result<Equilibrium> {
        let problem = Arc::new(problem);
        if problem.model.domain.kind.is_nucleus() {
            return self.converge_nucleus(&problem, observer);
        }
        let warm = self.starts.get(&role).and_then(|warm| warm.start(&problem));
        let first = warm.as_ref().unwrap_or(&problem.guess);
        observer.first_guess(&|| problem.state(first));
        observer.stage(Stage::Assembly);
        let excess = self.operators(&problem, observer.cancel())?;
        observer.stage(Stage::Iteration);

        let equation = EulerLagrange { problem: &problem, excess: &excess };
        let mut monitor = IterationMonitor::new(&problem, observer);
        let mut found: Option<Iterate> = None;
        if let Some(start) = warm.and_then(|field| equation.evaluate(field)) {
            monitor.past = self.starts.get_mut(&role).and_then(|warm| warm.take_history(&problem));
            found = iterate::run(&equation, start, false, &mut monitor)?;
        }
        if found.is_none() && !monitor.is_out_of_iterations() {
            found = iterate::run(&equation, cold_start(&equation)?, true, &mut monitor)?;
        }
        let iterations = monitor.iterations();
        let found = found.ok_or_else(|| {
            Error::not_converged(monitor.least_error, iterations, advice(&problem.model, &monitor))
        })?;
        self.starts.insert(role, WarmStart::new(&problem, &found.field, monitor.past.map(|past| past.0)));
        Ok(Equilibrium::new(&problem, found, iterations, excess))
    }
}

/// The cold start, thinned if the layers of the guess overpack.
pub(crate) fn cold_start(equation: &EulerLagrange<'_>) -> Result<Iterate> {
    let problem = equation.problem;
    let thinned = |step: i32| {
        let mut field = problem.guess.clone();
        let change = 0.1 * f64::from(step * step) * problem.temperature();
        for w in field.iter_mut() {
            *w -= change;
        }
        for node in &problem.frozen {
            field[*node] = problem.guess[*node];
        }
        equation.evaluate(field)
    };
    // A fixed number cannot be thinned, but it can be spread out.
    let flattened = |share: &f64| {
        let even = problem.cold_guess(0.55).into_iter().zip(&problem.guess);
        equation.evaluate(even.map(|(even, guess)| even + share * (guess - even)).collect())
    };
    let shares: &[f64] = if problem.frozen.is_empty() { &[0.5, 0.25, 0.1, 0.0] } else { &[] };
    (0..6).find_map(thinned).or_else(|| shares.iter().find_map(flattened)).ok_or_else(|| {
        match problem.model.amounts.iter().position(|amount| matches!(amount, Amount::Particles(_))) {
            Some(species) => Error::input(
                format!("species.{species}.particles"),
                "so many hard cores do not fit on this grid; use fewer, make more room, or add grid.points",
            ),
            None => Error::input(
                "grid.points",
                "the grid cannot represent this potential; add points or soften it",
            ),
        }
    })
}

fn advice(model: &Model, monitor: &IterationMonitor<'_>) -> &'static str {
    if monitor.is_out_of_iterations() {
        "Raise solver.max_iterations."
    } else if model.least_inverse_structure_factor() < 0.0 {
        "In this functional the bulk fluid is unstable to layering. Raise the temperature or lower the density."
    } else if monitor.least_error < 1e-11 {
        "That is the level of rounding error: raise solver.tolerance."
    } else if model.solver.method != Method::Auto {
        "Try solver.method = \"auto\"."
    } else if model.domain.kind.is_round_pore()
        && model.dimension() == 3
        && !model.fluid.interactions.radii().is_empty()
    {
        "Where a sphere is held tightly, as in a small cavity or at the centre of a dense shell, these functionals have no minimum. Lower the density, or change domain.radius."
    } else if model.solids().is_some() {
        "A dense fluid may freeze at a solid that attracts strongly. Weaken the solids, lower the density or raise the temperature."
    } else if model.domain.kind.phases == Phases::Given
        && model.domain.kind.walls() == 1
        && !model.domain.kind.is_bounded()
        && model.fluid.has_soft_forces()
    {
        "At or past coexistence a wall can grow an endless film of another phase: change wall.strength, or move \
         the bulk densities or the temperature away from coexistence."
    } else {
        "Add grid.points, or ease the problem: a lower density, a weaker potential or a higher temperature."
    }
}
