//! The iterations that solve the [`EulerLagrange`] equation.

mod anderson;
mod bending;
mod colloids;
mod descent;
mod easing;
pub(crate) mod gmres;
mod history;
mod liquid_response;
mod newton;
mod picard;

pub(crate) use history::AndersonHistory;

use std::sync::Arc;

use super::euler_lagrange::{EulerLagrange, Iterate};
use crate::base::Result;
use crate::discrete::functional::KnownEvaluation;
use crate::discrete::{DiscreteProblem, Observer, SilentObserver, State};
use crate::discretisations;
use crate::scenario::tables::Method;

/// The share of the residual that an Anderson step adds in directions it has not yet seen.
const MIXING: f64 = 0.2;

/// A drop among solids goes downhill until its residual is below this.
const DESCENDED: f64 = 3e-3;

/// Counts iterates, shows them to the observer, and says when to stop.
pub(crate) struct IterationMonitor<'a> {
    problem: &'a Arc<DiscreteProblem>,
    observer: &'a mut dyn Observer,
    /// Iterates seen, the start included.
    seen: usize,
    pub least_error: f64,
    /// The steps of an earlier solve, and the change of ln n since.
    pub past: Option<(AndersonHistory, f64)>,
    /// If the result is only for a picture: an evaluation, near which all others may be rough.
    pub known: Option<Arc<KnownEvaluation>>,
}

impl<'a> IterationMonitor<'a> {
    pub fn new(problem: &'a Arc<DiscreteProblem>, observer: &'a mut dyn Observer) -> Self {
        Self { problem, observer, seen: 0, least_error: f64::INFINITY, past: None, known: None }
    }

    pub fn iterations(&self) -> usize {
        self.seen.saturating_sub(1)
    }

    pub fn is_out_of_iterations(&self) -> bool {
        self.problem.model.solver.max_iterations.is_some_and(|most| self.iterations() >= most)
    }

    fn tolerance(&self) -> f64 {
        self.problem.model.solver.tolerance
    }

    /// Reports an iterate, and tells whether it has converged.
    fn accepts(&mut self, iterate: &Iterate) -> Result<bool> {
        let state = || State::of_field(self.problem, &iterate.field);
        self.observer.iterate(self.seen, iterate.error, &state)?;
        self.seen += 1;
        self.least_error = self.least_error.min(iterate.error);
        Ok(iterate.error <= self.tolerance())
    }

    /// Takes steps until one converges, `step` gives up, or the error has not halved for `patience` steps.
    fn drive(
        &mut self,
        mut current: Iterate,
        patience: usize,
        mut step: impl FnMut(&Iterate) -> Result<Option<Iterate>>,
    ) -> Result<Option<Iterate>> {
        let (mut record, mut waited) = (f64::INFINITY, 0);
        while !self.accepts(&current)? {
            (record, waited) =
                if current.error < 0.5 * record { (current.error, 0) } else { (record, waited + 1) };
            if waited > patience || self.is_out_of_iterations() {
                return Ok(None);
            }
            let Some(next) = step(&current)? else { return Ok(None) };
            current = next;
        }
        Ok(Some(current))
    }
}

/// Iterates from `start`. Returns nothing if the method does not converge.
///
/// `auto` uses its slow fallbacks only on the `last_resort`.
pub(crate) fn run(
    equation: &EulerLagrange<'_>,
    start: Iterate,
    last_resort: bool,
    monitor: &mut IterationMonitor<'_>,
) -> Result<Option<Iterate>> {
    match equation.problem.model.solver.method {
        Method::Anderson => anderson::run(equation, start, MIXING, monitor),
        Method::Auto if !last_resort && has_colloids(equation.problem) => {
            newton::run(equation, start, monitor)
        }
        Method::Auto if !last_resort => anderson::run_quickly(equation, start, monitor),
        Method::Newton => newton::run(equation, start, monitor),
        Method::Picard => picard::run(equation, start, monitor),
        Method::Auto => {
            // Among solids a drop has many minima close together, and an extrapolation could leap from one to another.
            let model = &equation.problem.model;
            if model.solids().is_some()
                && !model.drops.is_empty()
                && let Some(found) = descend(equation, start.clone(), DESCENDED, monitor)?
            {
                return Ok(Some(found));
            }
            let mut found =
                if has_colloids(equation.problem) { colloids::run(equation, monitor)? } else { None };
            if found.is_none() && !monitor.is_out_of_iterations() {
                found = anderson::run_quickly(equation, start.clone(), monitor)?;
            }
            // Anderson's extrapolation can lose its way far from the solution. Steps that descend in free energy
            // cannot, so let them bring it closer: first quick ones, and then plain damped ones.
            if found.is_none() && !monitor.is_out_of_iterations() {
                found = descend(equation, start.clone(), 1e-4, monitor)?;
            }
            if discretisations::of(equation.problem).has_costly_evaluations() {
                // What is left would take minutes, and cannot help a fluid that freezes at a solid.
                return Ok(found);
            }
            let mut relaxed = Some(start);
            for steps in [200, 1000] {
                if found.is_some() || monitor.is_out_of_iterations() {
                    break;
                }
                let Some(from) = relaxed else { break };
                relaxed = picard::relax(equation, from, steps, monitor)?;
                let Some(closer) = &relaxed else { break };
                found = anderson::run(equation, closer.clone(), 0.2 * MIXING, monitor)?;
                if found.is_none() && !monitor.is_out_of_iterations() {
                    found = newton::run(equation, closer.clone(), monitor)?;
                }
            }
            if found.is_some() || monitor.is_out_of_iterations() {
                Ok(found)
            } else {
                easing::run(equation, monitor)
            }
        }
    }
}

/// Goes downhill from `start` until the residual is below `enough`, and finishes with a quicker method.
pub(crate) fn descend(
    equation: &EulerLagrange<'_>,
    mut start: Iterate,
    enough: f64,
    monitor: &mut IterationMonitor<'_>,
) -> Result<Option<Iterate>> {
    // A small residual may only mean a gentle slope, such as that down which a thick film creeps.
    for enough in [enough, 1e-3 * enough] {
        start = descent::run(equation, start, enough, monitor)?;
        monitor.past = None;
        let mut found = anderson::run_quickly(equation, start.clone(), monitor)?;
        if found.is_none() && !monitor.is_out_of_iterations() && start.error < enough {
            found = newton::run(equation, start.clone(), monitor)?;
        }
        if found.is_some() || monitor.is_out_of_iterations() || start.error >= enough {
            return Ok(found);
        }
    }
    Ok(None)
}

/// A species counts as large if it is this many times the size of the smallest.
const COLLOID_RATIO: f64 = 3.5;

/// Whether the hard cores are so unequal that the large ones need [their own approach](colloids).
fn has_colloids(problem: &DiscreteProblem) -> bool {
    let has_extent = !problem.model.fluid.interactions.radii().is_empty();
    has_extent && (0..problem.model.species()).any(|species| is_large(problem, species))
}

fn is_large(problem: &DiscreteProblem, species: usize) -> bool {
    let diameters = &problem.model.fluid.interactions.diameters;
    diameters.iter().any(|other| diameters[species] >= COLLOID_RATIO * other) && !problem.is_excluded(species)
}

/// Runs `method` on an easier problem. Its residuals belong to that problem, so `monitor` only counts them.
fn solve_easier(
    equation: &EulerLagrange<'_>,
    problem: DiscreteProblem,
    monitor: &mut IterationMonitor<'_>,
    method: impl FnOnce(&EulerLagrange<'_>, &mut IterationMonitor<'_>) -> Result<Option<Iterate>>,
) -> Result<Option<Iterate>> {
    let problem = Arc::new(problem);
    let mut silent = SilentObserver(monitor.observer.cancel().clone());
    let mut own = IterationMonitor::new(&problem, &mut silent);
    let found = method(&EulerLagrange { problem: &problem, excess: equation.excess }, &mut own)?;
    monitor.seen += own.iterations();
    Ok(found)
}
