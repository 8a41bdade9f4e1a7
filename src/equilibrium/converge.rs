//! Solves one discrete problem, from a warm start if there is one.

use std::sync::Arc;

use super::euler_lagrange::{EulerLagrange, Iterate};
use super::guess::cold_start;
use super::iterate::{self, IterationMonitor};
use super::warm_start::WarmStart;
use super::{Cache, Equilibrium, SolutionRole};
use crate::base::{Error, Message, Remedy, Result, say};
use crate::discrete::{DiscreteProblem, Observer, Stage, State};
use crate::geometry::Phases;
use crate::scenario::Model;
use crate::scenario::tables::Method;

/// Iterates from the last solution in this role, and from a cold start if there is none or that fails.
pub(crate) fn converge(
    cache: &mut Cache,
    problem: DiscreteProblem,
    role: SolutionRole,
    observer: &mut dyn Observer,
) -> Result<Equilibrium> {
    let problem = Arc::new(problem);
    let warm = cache.starts.get(&role).and_then(|warm| warm.start(&problem));
    let first = warm.as_ref().unwrap_or(&problem.guess);
    observer.first_guess(&|| State::of_field(&problem, first));
    observer.stage(Stage::Assembly);
    let excess = cache.operators(&problem, observer.cancel())?;
    observer.stage(Stage::Iteration);

    let equation = EulerLagrange { problem: &problem, excess: &excess };
    let mut monitor = IterationMonitor::new(&problem, observer);
    let mut found: Option<Iterate> = None;
    if let Some(start) = warm.and_then(|field| equation.evaluate(field)) {
        monitor.past = cache.starts.get_mut(&role).and_then(|warm| warm.take_history(&problem));
        found = iterate::run(&equation, start, false, &mut monitor)?;
    }
    if found.is_none() && !monitor.is_out_of_iterations() {
        found = iterate::run(&equation, cold_start(&equation)?, true, &mut monitor)?;
    }
    let iterations = monitor.iterations();
    let found = found.ok_or_else(|| {
        Error::not_converged(monitor.least_error, iterations, advice(&problem.model, &monitor))
    })?;
    cache.starts.insert(role, WarmStart::new(&problem, &found.field, monitor.past.map(|past| past.0)));
    Ok(Equilibrium::new(&problem, found, iterations, excess))
}

/// What to try when the iteration of `model` has not converged.
fn advice(model: &Model, monitor: &IterationMonitor<'_>) -> Message {
    let kind = model.domain.kind;
    if monitor.is_out_of_iterations() {
        say!(Remedy::MoreIterations, ".")
    } else if model.least_inverse_structure_factor() < 0.0 {
        say!(
            "In this functional the bulk fluid is unstable to layering. Raise the temperature or lower the density."
        )
    } else if monitor.least_error < 1e-11 {
        say!("That is the level of rounding error: raise ‹solver.tolerance›.")
    } else if model.solver.method != Method::Auto {
        say!(Remedy::AutomaticMethod, ".")
    } else if kind.is_round_pore() && model.dimension() == 3 && !model.fluid.interactions.radii().is_empty() {
        say!(
            "Where a sphere is held tightly, as in a small cavity or at the centre of a dense shell, these functionals have no minimum. Lower the density, or change ‹domain.radius›."
        )
    } else if model.solids().is_some() {
        say!(
            "A dense fluid may freeze at a solid that attracts strongly. Weaken the solids, lower the density or raise the temperature."
        )
    } else if kind.phases == Phases::Given
        && kind.walls() == 1
        && !kind.is_bounded()
        && model.fluid.has_soft_forces()
    {
        say!(
            "At or past coexistence a wall can grow an endless film of another phase: change ‹wall.strength›, or move \
              the bulk densities or the temperature away from coexistence."
        )
    } else {
        say!(
            Remedy::AddPoints,
            ", or ease the problem: a lower density, a weaker potential or a higher temperature."
        )
    }
}
