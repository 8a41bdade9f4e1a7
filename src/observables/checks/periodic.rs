//! What can be amiss only in a periodic domain: a formula that does not repeat, and a drop that did not last.

use super::state::{VISIBLE_ERROR, named};
use crate::base::algebra::{evenly, max_abs};
use crate::discrete::State;
use crate::observables::drops::drop_shapes;
use crate::observables::structure::{lowest_interior_density, peaks};
use crate::observables::warning::{SeamJump, Warning};
use crate::scenario::Amount;
use crate::scenario::tables::Phase;

/// A jump of the potential by less than this many k_BT does not show in the density.
const JUMP: f64 = 1e-4;
/// No particles get to where the potential is this many k_BT above its lowest value, so a jump there does not matter.
const EMPTY: f64 = 25.0;

/// The largest jump of `function` in each periodic direction, if it exceeds `least` and one side is below `ceiling`.
fn seam_jumps(state: &State, function: impl Fn([f64; 2]) -> f64, least: f64, ceiling: f64) -> Vec<SeamJump> {
    let largest = |(direction, period): (usize, Option<f64>)| {
        let period = period?;
        let other = state.problem.grid(0).axes()[1 - direction];
        let between = evenly(other.nodes()[0], other.ends()[1].min(1e3), 200);
        let jumps = other.nodes().iter().chain(&between).filter(|place| place.is_finite()).map(|&place| {
            let [start, end] = [0.0, period * (1.0 - 1e-12)]
                .map(|y| function(if direction == 0 { [y, place] } else { [place, y] }));
            let felt = (start.min(ceiling) - end.min(ceiling)).abs();
            (felt, SeamJump { direction, period, place, height: start - end })
        });
        jumps.filter(|(felt, _)| *felt > least).max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, jump)| jump)
    };
    state.problem.model.domain.periods().into_iter().enumerate().filter_map(largest).collect()
}

/// A warning for each potential that jumps at `time` where a period ends.
pub(crate) fn unrepeated_potentials(state: &State, time: f64) -> Vec<Warning> {
    let problem = &state.problem;
    let (model, temperature) = (&problem.model, problem.temperature());
    let mut warnings: Vec<Warning> = Vec::new();
    for (species, external) in model.externals.iter().enumerate() {
        if !model.domain.kind.is_periodic() || external.has_only_walls() {
            continue;
        }
        let external = external.without_solids();
        let lowest = problem.part(&problem.potential, species).iter().copied().fold(f64::MAX, f64::min);
        let ceiling = lowest.max(0.0) + EMPTY * temperature;
        for jump in seam_jumps(state, |point| external.value(point, time), JUMP * temperature, ceiling) {
            warnings.push(Warning::UnrepeatedPotential { species: named(model, species), jump });
        }
    }
    warnings
}

/// A warning for each typed density that jumps where a period ends. `first` is the state that a run began with.
pub(crate) fn unrepeated_starts(first: &State) -> Vec<Warning> {
    let mut warnings: Vec<Warning> = Vec::new();
    for (species, typed) in first.problem.model.guesses.iter().enumerate() {
        let Some(typed) = typed else { continue };
        let least = VISIBLE_ERROR * max_abs(first.density_of(species));
        for jump in seam_jumps(first, |point| typed.value(point, 0.0), least, f64::MAX) {
            warnings.push(Warning::UnrepeatedStart { species, jump });
        }
    }
    warnings
}

/// Why an equilibrium has no drop, if its start had one.
pub(super) fn lost_drop(state: &State) -> Option<Warning> {
    let (problem, model) = (&state.problem, &state.problem.model);
    let phases = model.coexistence.filter(|_| model.domain.kind.is_periodic())?;
    let asked = model.drops.first().map(|drop| drop.phase).or_else(|| {
        let typed = State::new(problem.clone(), crate::setups::drops::start_density(problem, 0).ok()??);
        Some(drop_shapes(&typed).first()?.summary.phase)
    })?;
    let Amount::Particles(number) = model.amounts[0] else {
        // Among solids, a drop beside a reservoir only chooses the hollows that are filled.
        return model.solids().is_none().then_some(Warning::DropBesideReservoir);
    };
    let area = model
        .solids()
        .map_or(model.domain.size[0] * model.domain.size[1], |solids| solids.regions().free_area());
    let (mean, midway) = (number / area, 0.5 * (phases.liquid + phases.vapour));
    Some(if peaks(state, 0).interior < midway {
        Warning::TooFewForDrop { saturated: phases.vapour, mean }
    } else if asked == Phase::Vapour && lowest_interior_density(state) > midway {
        Warning::TooManyForBubble { saturated: phases.liquid, mean }
    } else {
        Warning::DropBecameFilm
    })
}
