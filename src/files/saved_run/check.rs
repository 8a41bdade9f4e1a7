//! Finds out whether a saved run still holds the result of its scenario, since NumPy can edit either.

use std::borrow::Cow;

use super::Notes;
use crate::base::Cancel;
use crate::base::algebra::max_abs;
use crate::discrete::State;
use crate::runs::checks::MASS_ERROR;
use crate::runs::result::RunResult;
use crate::scenario::{Amount, Scenario, tables::StartKind};

/// Single precision changes a checksum by less than this share.
const CHECKSUM: f64 = 2e-7;
/// It leaves a smaller residual than this, in ε, and a smaller relative error in any other number.
const RESIDUAL: f64 = 3e-5;

/// A sum that changes with each value of a density, and with their order.
pub(super) fn checksum(density: &[f64]) -> f64 {
    density.iter().enumerate().map(|(node, n)| n.abs() * (1.0 + (node as f64 * 0.618_034).fract())).sum()
}

/// What is amiss if `scenario` is not the one that was solved. Its words and its colours may differ.
pub(super) fn scenario(notes: &Notes, scenario: &Scenario) -> Option<String> {
    let solved = Scenario::from_toml(notes.solved.as_ref()?).ok()?;
    let end = |scenario: &Scenario| scenario.dynamics.as_ref().map(|dynamics| dynamics.end);
    let agrees = solved.agrees_until(scenario) == Some(f64::INFINITY)
        && solved.measure == scenario.measure
        && end(&solved) == end(scenario);
    (!agrees).then(|| "the scenario of this run has been edited since it was solved".to_owned())
}

/// What is amiss if a density is not the one that was saved, or does not solve the scenario.
pub(super) fn result(record: &RunResult, checksums: &[Option<f64>]) -> Option<String> {
    let (mut states, summary): (Box<dyn Iterator<Item = Cow<'_, State>>>, _) = match record {
        RunResult::Equilibrium(solution, _) => {
            (Box::new([Cow::Borrowed(&solution.state)].into_iter()), solution.summary.as_ref())
        }
        RunResult::Run(run) => {
            let starts_at_rest = run.scenario.start_kind() == StartKind::Equilibrium;
            let states = Box::new(run.frames.iter().map(|recorded| recorded.state()));
            (states, run.equilibrium.as_deref().filter(|_| starts_at_rest))
        }
    };
    if checksums.iter().all(Option::is_none) {
        // A file of the first release has no checksums, and is judged by its physics.
        let allowed = RESIDUAL.max(10.0 * summary.map_or(0.0, |summary| summary.residual));
        let keeps_mass =
            record.trajectory().is_none_or(|run| run.mass_error() < MASS_ERROR || !run.warnings.is_empty());
        let holds = keeps_mass
            && (summary.is_none() || states.next().is_some_and(|first| is_equilibrium(&first, allowed)));
        return (!holds).then(|| {
            "the density of this run does not solve its scenario, as if either had been edited".to_owned()
        });
    }
    let is_edited = |(state, saved): (Cow<'_, State>, &Option<f64>)| {
        saved.is_some_and(|saved| (checksum(&state.density) - saved).abs() > CHECKSUM * saved)
    };
    let is_edited = states.zip(checksums).any(is_edited);
    is_edited.then(|| "the density of this run has been edited since it was solved".to_owned())
}

/// Whether `state` has the walls, the amounts and the flat chemical potential that its model asks for.
fn is_equilibrium(state: &State, allowed: f64) -> bool {
    let (problem, model) = (&state.problem, &state.problem.model);
    let temperature = problem.temperature();
    let ranges = model.fluid.interactions.particles().ranges(&model.domain);
    let is_near = |a: &f64, b: f64| *a == b || (a - b).abs() < 1e-9;
    let has_walls = problem.grids.density.iter().zip(ranges).all(|(grid, across)| {
        let mut ends = grid.across.ends().into_iter().zip(across).collect::<Vec<(f64, f64)>>();
        if !grid.is_one_dimensional() {
            ends.extend(grid.along.ends().into_iter().zip(model.domain.bounds()[0]));
        }
        ends.iter().all(|(own, wanted)| is_near(own, *wanted))
    });
    let has_angle = model.contact_angles()[0]
        .zip(problem.tensions)
        .is_none_or(|(angle, tensions)| (tensions.angle() - angle).abs() < RESIDUAL);
    let operators = problem.excess(&Cancel::default()).ok();
    let Some(excess) = operators.and_then(|operators| operators.potential(&state.density, temperature))
    else {
        return false;
    };
    let reservoir = model.fluid.chemical_potentials(&model.bulk_densities());
    let pin = problem.resolution.pin_height.unwrap_or(f64::INFINITY);
    let is_flat = |species: usize| {
        let (grid, density) = (problem.grid(species), state.density_of(species));
        let (potential, excess) = (problem.part(&problem.potential, species), problem.part(&excess, species));
        let floor = 1e-25 * max_abs(density);
        // The nodes that hold an interface in place were not solved for.
        let is_free = |[_, y2]: [f64; 2]| y2 < pin && !(problem.grids.is_free_interface() && y2.abs() < 0.5);
        let nodes =
            grid.coordinates().enumerate().filter(|(node, point)| density[*node] > floor && is_free(*point));
        let mu: Vec<f64> = nodes
            .map(|(node, _)| temperature * density[node].ln() + potential[node] + excess[node])
            .collect();
        let (level, has_amount) = match model.amounts[species] {
            Amount::Bulk(_) => (reservoir[species], true),
            Amount::Particles(number) => (
                mu.first().copied().unwrap_or(0.0),
                grid.total(density).is_none_or(|total| (total - number).abs() <= 1e-3 * number),
            ),
        };
        has_amount && mu.iter().all(|mu| (mu - level).abs() <= allowed)
    };
    has_walls && has_angle && (0..model.species()).all(is_flat)
}
