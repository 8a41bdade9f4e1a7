//! What can be amiss with any density, be it an equilibrium or a frame of a run.

use crate::adapt::fitting::break_without_joint;
use crate::discrete::State;
use crate::observables::warning::{GridCure, Warning};
use crate::scenario::{IdleKey, Model};

/// The error of a density, relative to its peak, that earns a warning. It is about the width of a line in a plot.
pub(crate) const VISIBLE_ERROR: f64 = 1e-3;
/// The share of the particles that the outermost nodes may carry. A tail that decays fast leaves them far less.
const OUTERMOST_SHARE: f64 = 3e-4;
/// The distance, in σ, by which those nodes may shift the centre of mass.
const OUTERMOST_SHIFT: f64 = 9e-3;
/// A potential far from the wall that is below this, in ε, is zero but for rounding.
pub(crate) const ZERO_POTENTIAL: f64 = 1e-9;

/// The error that earns a warning, in place of the `usual` one. The explicit steps of a viscous flow among solids claim only 2 %, and
/// have nested grids to match. A run keeps those when its last solid is deleted.
pub(super) fn allowed_error(state: &State, usual: f64) -> f64 {
    let model = &state.problem.model;
    let is_coarse = model.flows_among_solids() || model.is_viscous_cell() && state.problem.grids.is_nested();
    if is_coarse { 1e-2 } else { usual }
}

/// The index by which a warning names `species`, which it need not do if there is only one.
pub(crate) fn named(model: &Model, species: usize) -> Option<usize> {
    (model.species() > 1).then_some(species)
}

pub(crate) fn idle_keys(found: &[IdleKey]) -> impl Iterator<Item = Warning> {
    found.iter().cloned().map(|IdleKey { key, problem }| Warning::IdleKey { key, problem })
}

/// A warning for each direction in which the grid is too coarse, given its `errors`.
pub(crate) fn coarse_grid(state: &State, errors: [f64; 2], time: f64) -> Vec<Warning> {
    let allowed = allowed_error(state, VISIBLE_ERROR);
    let coarse = errors.into_iter().enumerate().filter(|(_, error)| *error > allowed);
    let warning =
        |(direction, error)| Warning::CoarseGrid { direction, error, cure: cure(state, direction, time) };
    coarse.map(warning).collect()
}

fn cure(state: &State, direction: usize, time: f64) -> GridCure {
    let model = &state.problem.model;
    let has_structure = model.externals.iter().any(|external| !external.has_only_walls());
    let directions = model.domain.kind.directions();
    if model.has_automatic_grid() {
        return if state.problem.grids.is_nested() {
            GridCure::WeakenSolids
        } else if has_structure && directions[direction].is_periodic() {
            GridCure::SmoothPeriodicPotential
        } else if has_structure {
            GridCure::SmoothPotential
        } else if model.has_dynamics {
            GridCure::DriveGently
        } else {
            GridCure::EaseProblem
        };
    }
    match break_without_joint(state, time).filter(|(direction, _)| !directions[*direction].is_periodic()) {
        Some((direction, place)) => GridCure::AddJoint { direction, place },
        None if has_structure => GridCure::FollowPotential,
        None if directions[direction].is_open() => GridCure::MatchMap,
        None => GridCure::AddPoints,
    }
}

/// A warning for each species whose number of particles, or whose centre, hangs on the outermost nodes.
pub(crate) fn slow_tails(state: &State) -> Vec<Warning> {
    let model = &state.problem.model;
    if model.domain.kind.is_bounded() {
        return Vec::new();
    }
    let warning = |species: usize| {
        let grid = state.problem.grid(species);
        let density = state.density_of(species);
        let total = grid.total(density).filter(|total| *total > 0.0)?;
        let is_outermost = |direction: usize, y: f64| {
            let nodes = grid.axes()[direction].nodes();
            nodes.array_windows().any(|[a, b]| (*b == y && a.is_infinite()) || (*a == y && b.is_infinite()))
        };
        let (mut mass, mut moment): (f64, f64) = (0.0, 0.0);
        for ((point, n), weight) in grid.coordinates().zip(density).zip(grid.weights_without_noise(density)) {
            if weight > 0.0 && *n > 1e-30 && (is_outermost(0, point[0]) || is_outermost(1, point[1])) {
                mass += weight * n / total;
                moment += weight * n / total * point[0].hypot(point[1]);
            }
        }
        let diverges = mass > OUTERMOST_SHARE;
        (diverges || (moment > OUTERMOST_SHIFT && !grid.is_one_dimensional()))
            .then(|| Warning::SlowTail { species: named(model, species), only_centre: !diverges })
    };
    (0..model.species()).filter_map(warning).collect()
}
