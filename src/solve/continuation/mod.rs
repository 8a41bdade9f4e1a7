//! Follows the solutions of a planar problem, or of a cell with solids, as one value changes: through turning points and
//! along unstable branches.
//!
//! The method is pseudo-arclength continuation: the value is one more unknown, and each step is held to a plane
//! across the curve. Where the curve is not turning, a step is held to a value instead, which lets it land on
//! those that were asked for. Within this module, a value is the coordinate of a [`Scale`].

mod corrector;
mod curve;
mod scale;
mod transition;

use corrector::Corrector;
use scale::Scale;
pub(crate) use transition::Transition;

use std::sync::Arc;

use crate::base::{Cancel, Error, Result};
use crate::equilibrium::{Cache, Equilibrium, minimum};
use crate::scenario::{Scenario, SweepRange};

/// Beside saturation, a thick film is sought where it is likely to be this many diameters thick.
const THICK_FILM: f64 = 15.0;
/// States on one grid that are nearer than this are the same. On two grids, the edge of a film may differ by more.
const SAME_ON_ONE_GRID: f64 = 1e-4;
const SAME_ON_TWO_GRIDS: f64 = 5e-3;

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
    /// Those of these places at which the curves show that there is none to find.
    pub stateless: Vec<usize>,
    /// Where a curve was lost before it left the range.
    pub dead_ends: Vec<f64>,
    /// What turns the values of points and of dead ends into those of the key.
    pub scale: Scale,
}

struct CurveTracer<'a> {
    corrector: Corrector<'a>,
    values: Vec<f64>,
    found: Curves,
    /// Whether a curve has been followed from a single wall out to an endless film, and so through every thickness.
    knows_all_films: bool,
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
    let scale = Scale::of(range);
    let [from, to] = [range.from, range.to].map(|end| scale.coordinate(end));
    let corrector =
        Corrector { cache, scenario, range: &SweepRange { from, to, ..range.clone() }, scale, cancel };
    let values = range.values().into_iter().map(|value| scale.coordinate(value)).collect();
    let found = Curves { scale, ..Curves::default() };
    let mut tracer = CurveTracer { corrector, values, found, knows_all_films: false, report };
    let is_unbounded = |value: &f64| tracer.corrector.film(*value).is_some_and(|film| film.is_unbounded());
    let unbounded: Vec<bool> = tracer.values.iter().map(is_unbounded).collect();
    // Past saturation a cold start may grow a film without end, so it comes last.
    let mut places: Vec<usize> = (0..range.count).collect();
    places.sort_by_key(|place| unbounded[*place]);
    for place in places {
        if tracer.at(place).any(|point| point.stable) {
            continue;
        } else if unbounded[place] && tracer.knows_all_films {
            let reason = "the reservoir is saturated or beyond, and the film at the wall grows without end";
            tracer.found.failures.push((place, Error::Failed(reason.into())));
            tracer.found.stateless.push(place);
            continue;
        }
        match tracer.corrector.cold(tracer.values[place]) {
            Ok(seed) if tracer.is_known(place, &seed) => {}
            Ok(seed) => tracer.grow(tracer.values[place], PointKind::Asked(place), seed)?,
            Err(Error::Cancelled) => return Err(Error::Cancelled),
            Err(error) => tracer.found.failures.push((place, error)),
        }
    }
    // A branch may span the whole range without turning, so the other starts are tried at both ends.
    for place in [range.count - 1, 0] {
        tracer.try_other_starts(place)?;
    }
    if let Some(place) = unbounded.array_windows().position(|[one, other]| one != other) {
        let [below, beyond] = if unbounded[place] { [place + 1, place] } else { [place, place + 1] };
        tracer.try_thick_film([below, beyond].map(|place| tracer.values[place]))?;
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
        self.at(place).any(|point| are_same(&point.equilibrium, state))
    }

    /// The minima that the other starts lead to from `known`.
    fn other_minima(&mut self, known: &Equilibrium) -> Result<Vec<Equilibrium>> {
        let tolerance = known.state.problem.model.solver.tolerance;
        let found = minimum::alternatives(known, tolerance, self.corrector.cancel)?;
        found.into_iter().map(|seed| self.corrector.with_film_resolved(seed)).collect()
    }

    /// Adds the curves through the other minima at `place`.
    fn try_other_starts(&mut self, place: usize) -> Result<()> {
        let Some(known) = self.at(place).find(|point| point.stable).map(|point| point.equilibrium.clone())
        else {
            return Ok(());
        };
        for seed in self.other_minima(&known)? {
            // Among solids there are many metastable states, and a curve is dear. Only one that is lowest somewhere is sought.
            let is_wanted = known.state.problem.model.solids().is_none()
                || self.at(place).all(|point| seed.energy() < point.potential);
            if is_wanted && !self.knows_all_films && !self.is_known(place, &seed) {
                self.grow(self.values[place], PointKind::Asked(place), seed)?;
            }
        }
        Ok(())
    }

    /// Adds the curve of thick films, which may exist only between the last value `below` saturation and the first `beyond`.
    fn try_thick_film(&mut self, [mut below, mut beyond]: [f64; 2]) -> Result<()> {
        let asked = below;
        for _ in 0..40 {
            let middle = 0.5 * (below + beyond);
            let is_thicker =
                self.corrector.film(middle).is_some_and(|film| film.likely_thickness() > THICK_FILM);
            *(if is_thicker { &mut beyond } else { &mut below }) = middle;
        }
        if self.knows_all_films {
            return Ok(());
        }
        let thin = match self.corrector.cold(below) {
            Err(Error::Cancelled) => return Err(Error::Cancelled),
            Err(_) => return Ok(()),
            Ok(thin) => thin,
        };
        let place = self.values.iter().position(|value| *value == asked).filter(|_| below == asked);
        for seed in self.other_minima(&thin)? {
            if !self.knows_all_films && !are_same(&thin, &seed) {
                self.grow(below, place.map_or(PointKind::Between, PointKind::Asked), seed)?;
            }
        }
        Ok(())
    }
}

fn are_same(one: &Equilibrium, other: &Equilibrium) -> bool {
    let on_one_grid = one.state.problem.grids == other.state.problem.grids;
    corrector::distance(one, other) < if on_one_grid { SAME_ON_ONE_GRID } else { SAME_ON_TWO_GRIDS }
}
