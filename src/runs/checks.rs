//! Judges a run in time.

use super::trajectory::Trajectory;
use crate::discrete::State;
use crate::geometry::Phases;
use crate::observables::Warning;
use crate::observables::checks::periodic::{unrepeated_potentials, unrepeated_starts};
use crate::observables::checks::state::{
    VISIBLE_ERROR, ZERO_POTENTIAL, coarse_grid, idle_keys, named, slow_tails,
};
use crate::scenario::Amount;

/// The gap of the mass balance that earns a warning. It is the difference of two integrals, each of which may have a visible error.
pub(crate) const MASS_ERROR: f64 = 2.0 * VISIBLE_ERROR;
/// A run is held to 1 %, both in the gap of its energy budget and in the sum of the errors of its steps.
const RUN_ERROR: f64 = 1e-2;
/// The share of the particles that may get the extra friction of a vacuum before it shows in their motion.
const DAMPED_SHARE: f64 = 3e-3;
/// From this speed on, in units of √T, a real fluid heats up noticeably.
const MACH_NUMBER: f64 = 0.7;
/// The error of a flow in a cell that earns a warning. It is well above the 2 % that the default grid gives.
const FLOW_ERROR: f64 = 5e-2;

/// The warnings of a run so far, and then those of the equilibrium that it began with.
pub(super) fn judge(run: &Trajectory) -> Vec<Warning> {
    let [first, least_resolved, last] =
        &[0, run.least_resolved(), run.frames.len() - 1].map(|place| run.frames[place].frame());
    let mut unrepeated = [first, least_resolved, last]
        .into_iter()
        .map(|frame| unrepeated_potentials(&frame.state, frame.time));
    let mut warnings = unrepeated.find(|found| !found.is_empty()).unwrap_or_default();
    if run.equilibrium.is_none() && run.given_start.is_none() {
        warnings.extend(unrepeated_starts(&first.state));
    }
    warnings.extend(coarse_grid(&least_resolved.state, least_resolved.errors.grid, least_resolved.time));
    let grid_is_coarse = warnings.iter().any(Warning::blames_grid);
    let error = run.mass_error();
    if error > MASS_ERROR {
        warnings.push(Warning::MassImbalance { error, grid_is_coarse });
    }
    if let Some(error) = run.energy_error().filter(|error| *error > RUN_ERROR) {
        warnings.push(Warning::EnergyImbalance { error });
    }
    let fastest = &run.frames[run.fastest()];
    if let Some(flow) = fastest.diagnostics.flow.as_ref().filter(|flow| flow.mach_number > MACH_NUMBER) {
        warnings.push(Warning::NearlySonic { time: fastest.time, mach_number: flow.mach_number });
    }
    if let Some(error) = lasting_flow_error(run).filter(|error| *error > FLOW_ERROR) {
        warnings.push(Warning::UnresolvedFlow { error });
    }
    let error = run.frames.iter().map(|recorded| recorded.errors.steps).fold(0.0, f64::max);
    if error > RUN_ERROR {
        warnings.push(Warning::RingingSound { error });
    }
    if last.errors.damped_share > DAMPED_SHARE {
        warnings.push(Warning::DampedVacuum { share: last.errors.damped_share });
    }
    warnings.extend(last.errors.damped_ordering.then_some(Warning::DampedOrdering));
    warnings.extend(last.errors.crossed_jump.then_some(Warning::FlowOverJump));
    warnings.extend(lost_particles(&first.state, &last.state, last.painted));
    warnings.extend(slow_tails(&last.state));
    let mut unreached = unreached_reservoirs(&first.state);
    if unreached.is_empty()
        && last.state.problem.model.bulk_densities() != first.state.problem.model.bulk_densities()
    {
        unreached = unreached_reservoirs(&last.state);
    }
    warnings.extend(unreached);
    // A grid that was too coarse for the equilibrium has been named already.
    let of_start = run.equilibrium.iter().flat_map(|summary| &summary.doubts);
    let of_start = of_start.filter(|warning| !(grid_is_coarse && warning.blames_grid())).cloned();
    for warning in of_start.chain(idle_keys(&run.scenario.ineffective_keys())) {
        // Two warnings whose numbers differ only beyond the digits that are shown would read as one said twice.
        if !Warning::texts(&warnings, None).contains(&warning.text(None)) {
            warnings.push(warning);
        }
    }
    warnings
}

/// The error of a flow in a cell, on average over the energy that it has dissipated while no layers were forming. If that is within
/// the error of the budget, the fluid has come to rest and is not judged.
fn lasting_flow_error(run: &Trajectory) -> Option<f64> {
    let [weighted, counted] = run.frames.last()?.errors.lasting_flow?;
    (counted > RUN_ERROR * run.energy_scale()).then(|| weighted / counted)
}

/// A warning for each species of which a run from `first` to `last` has not kept the finite number. In between, `painted` particles
/// were added.
fn lost_particles(first: &State, last: &State, painted: f64) -> Vec<Warning> {
    let model = &first.problem.model;
    let warning = |species: usize| {
        let [before, after] =
            [first, last].map(|state| state.problem.grid(species).total(state.density_of(species)));
        let change = (after? - before? - painted).abs() / before?.max(before? + painted);
        (change > VISIBLE_ERROR).then(|| Warning::LostParticles { species: named(model, species), change })
    };
    (0..model.species()).filter_map(warning).collect()
}

/// A warning for each species whose reservoir, at infinity, differs from the far density of `state`. No run can make up for that.
fn unreached_reservoirs(state: &State) -> Vec<Warning> {
    let model = &state.problem.model;
    // A uniform shift of one potential moves the far density of every species.
    let is_shifted = |species: usize| {
        let corner = state.problem.grid(species).points().last();
        corner.is_some_and(|corner| model.externals[species].value(corner, 0.0).abs() >= ZERO_POTENTIAL)
    };
    if model.domain.kind.is_bounded() || (0..model.species()).any(is_shifted) {
        return Vec::new();
    }
    let warning = |(species, far): (usize, f64)| {
        let Amount::Bulk(bulk) = model.amounts[species] else { return None };
        let key = match model.domain.kind.phases {
            Phases::Coexisting => "fluid.temperature".to_owned(),
            _ => format!("species.{species}.bulk_density"),
        };
        // The warning shows six digits.
        ((far - bulk).abs() > 1e-6 * far.max(bulk)).then_some(Warning::UnreachedReservoir { key, bulk, far })
    };
    state.far_densities().into_iter().enumerate().filter_map(warning).collect()
}
