//! Follows the solutions of a planar problem, or of a cell with solids, as one value changes: through turning points and
//! along unstable branches.
//!
//! The method is pseudo-arclength continuation: the value is one more unknown, and each step is held to a plane
//! across the curve. Where the curve is not turning, a step is held to a value instead, which lets it land on
//! those that were asked for.

mod corrector;
mod curve;
mod transition;

use corrector::Corrector;
pub(crate) use transition::Transition;

use std::sync::Arc;

use crate::base::{Cancel, Error, Result};
use crate::equilibrium::{Cache, Equilibrium, minimum};
use crate::scenario::{Scenario, SweepRange};

/// What a point of a curve is.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum PointKind {
    /// The point lies at the value with this index in the range.
    Asked(usize),
    Between,
    /// The curve turns back here.
    Spinodal,
}

#[derive(Debug, Clone)]
pub(crate) struct CurvePoint {
    pub value: f64,
    pub kind: PointKind,
    /// Whether it is a local minimum.
    pub stable: bool,
    pub equilibrium: Arc<Equilibrium>,
    /// The grand potential, less a part that is the same for all states at this value.
    potential: f64,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Curves {
    /// The curves, each with its points in order.
    pub curves: Vec<Vec<CurvePoint>>,
    pub transitions: Vec<Transition>,
    /// The places in the range at which no solution was found, each with the reason.
    pub failures: Vec<(usize, Error)>,
    /// Where a curve was lost before it left the range.
    pub dead_ends: Vec<f64>,
}

struct CurveTracer<'a> {
    corrector: Corrector<'a>,
    values: Vec<f64>,
    found: Curves,
    report: &'a mut dyn FnMut(&Curves),
}

/// `report` sees the curves after each step.
pub(super) fn follow(
    cache: &mut Cache,
    scenario: &Scenario,
    range: &SweepRange,
    cancel: &Cancel,
    report: &mut dyn FnMut(&Curves),
) -> Result<Curves> {
    let corrector = Corrector { cache, scenario, range, cancel };
    let mut tracer = CurveTracer { corrector, values: range.values(), found: Curves::default(), report };
    let last = range.count - 1;
    for place in 0..=last {
        if !tracer.at(place).any(|point| point.stable) {
            match tracer.corrector.cold(tracer.values[place]) {
                Ok(seed) if tracer.is_known(place, &seed) => {}
                Ok(seed) => tracer.grow(place, seed)?,
                Err(Error::Cancelled) => return Err(Error::Cancelled),
                Err(error) => tracer.found.failures.push((place, error)),
            }
        }
    }
    // A branch may span the whole range without turning. In a slit, try the other starts at both ends.
    for place in [last, 0] {
        let Some(known) = tracer.at(place).find(|point| point.stable).map(|point| point.equilibrium.clone())
        else {
            continue;
        };
        for seed in minimum::alternatives(&known, known.state.problem.model.solver.tolerance, cancel)? {
            // Among solids there are many metastable states, and a curve is dear. Only one that is lowest somewhere is sought.
            let is_wanted = known.state.problem.model.solids().is_none()
                || tracer.at(place).all(|point| seed.energy() < point.potential);
            if is_wanted && !tracer.is_known(place, &seed) {
                tracer.grow(place, seed)?;
            }
        }
    }
    let failures = std::mem::take(&mut tracer.found.failures);
    tracer.found.failures =
        failures.into_iter().filter(|(place, _)| tracer.at(*place).next().is_none()).collect();
    tracer.found.transitions = transition::find(&mut tracer.corrector, &tracer.found.curves)?;
    Ok(tracer.found)
}

impl CurveTracer<'_> {
    /// The states at one place of the range.
    fn at(&self, place: usize) -> impl Iterator<Item = &CurvePoint> {
        self.found.curves.iter().flatten().filter(move |point| point.kind == PointKind::Asked(place))
    }

    fn is_known(&self, place: usize, state: &Equilibrium) -> bool {
        self.at(place).any(|point| corrector::distance(&point.equilibrium, state) < 1e-4)
    }
}
