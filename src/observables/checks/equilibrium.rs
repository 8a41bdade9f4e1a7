//! Judges an equilibrium.

use super::periodic;
use super::state::{VISIBLE_ERROR, ZERO_POTENTIAL, allowed_error, coarse_grid, idle_keys, named, slow_tails};
use crate::discrete::State;
use crate::equilibrium::Equilibrium;
use crate::equilibrium::film::Film;
use crate::geometry::{Layout, Phases};
use crate::observables::Summary;
use crate::observables::warning::{GridCure, SumRule, Warning};
use crate::scenario::tables::Phase;
use crate::scenario::{Amount, Model};

/// The force balance of a contact line may be off by more than the density, as it integrates along the whole wall.
const LINE_BALANCE: f64 = 5e-3;
/// At rest, the forces on solids are reported, and so must balance more closely than a plot would show.
const SOLID_BALANCE: f64 = 3e-4;
/// If the interface is this many degrees from Young's angle, it is the pin that holds it.
const TURNED: f64 = 0.2;
/// The relative error in the number of particles in a cavity that earns a warning.
const CAVITY_ERROR: f64 = 0.01;

/// The warnings of an equilibrium, the most basic first.
pub(crate) fn judge(equilibrium: &Equilibrium, summary: &Summary) -> Vec<Warning> {
    let state = &equilibrium.state;
    let model = &state.problem.model;
    if model.least_inverse_structure_factor() < 0.0 {
        return [Warning::LayeringBulk].into_iter().chain(idle_keys(&model.ineffective_keys)).collect();
    }
    let mut warnings = Vec::from_iter(splitting_reservoir(model));
    warnings.extend(periodic::unrepeated_potentials(state, 0.0));
    warnings.extend(coarse_grid(state, equilibrium.grid_errors(), 0.0));
    let reached = summary.error_estimate;
    if let Some(wanted) =
        model.grid.tolerance.filter(|wanted| reached.is_none_or(|reached| reached > *wanted))
    {
        warnings.push(Warning::ToleranceMissed { wanted, reached });
    }
    let cure = match (state.problem.resolution.layout, model.has_automatic_grid()) {
        (Layout::Single, _) => GridCure::UseElements,
        (_, true) => GridCure::AskForDigits,
        (_, false) => GridCure::AutomaticGrid,
    };
    let allowed = allowed_error(
        state,
        if summary.solids.is_empty() || model.has_dynamics { VISIBLE_ERROR } else { SOLID_BALANCE },
    );
    if let Some(error) = summary.sum_rule_error.filter(|error| *error > allowed) {
        let rule = if summary.solids.is_empty() { SumRule::ContactTheorem } else { SumRule::ForcesOnSolids };
        warnings.push(Warning::BrokenSumRule { rule, error, cure });
    }
    if let Some(line) = summary.contact_line {
        let is_turned = |held: &f64| (held.to_degrees() - line.angle.to_degrees()).abs() > TURNED;
        warnings.extend(equilibrium.held_angle().filter(is_turned).map(|held| Warning::PinnedLine {
            pin_height: state.problem.resolution.pin_height.unwrap_or(0.0),
            angle: line.measured_angle.unwrap_or(held),
            young: line.angle,
        }));
        if line.force_balance_error > LINE_BALANCE {
            warnings.push(Warning::BrokenSumRule {
                rule: SumRule::ForcesAtLine,
                error: line.force_balance_error,
                cure,
            });
        }
    }
    if summary.drops.is_empty() && summary.solids.iter().all(|solid| solid.contact_lines.is_empty()) {
        warnings.extend(periodic::lost_drop(state));
    }
    // A bubble between two bridges shares their contact lines.
    let left_out = |phase: Phase| {
        summary.drops.iter().filter(|drop| drop.phase == phase).map(|drop| drop.angles_left_out).sum()
    };
    let count = usize::max(left_out(Phase::Liquid), left_out(Phase::Vapour));
    warnings.extend((count > 0).then_some(Warning::AnglesLeftOut { count }));
    warnings.extend(unstable(equilibrium).or_else(|| metastable(equilibrium)));
    warnings.extend(crowded_cavity(state));
    warnings.extend(far_field(state));
    warnings.extend(slow_tails(state));
    warnings.extend(idle_keys(&model.ineffective_keys));
    warnings
}

/// A mixture that only a nucleus keeps from splitting. At an interface, or about a nucleus, that is what was asked for.
fn splitting_reservoir(model: &Model) -> Option<Warning> {
    let is_given = model.domain.kind.phases == Phases::Given;
    let (dew, bubble) = is_given.then(|| model.fluid.splitting_pressures(&model.bulk_densities()))??;
    Some(Warning::SplittingReservoir { dew, bubble })
}

/// Why the state is a saddle, unless one was asked for.
fn unstable(equilibrium: &Equilibrium) -> Option<Warning> {
    let model = &equilibrium.state.problem.model;
    if equilibrium.stable != Some(false) || model.solver.keep_unstable || model.domain.kind.is_nucleus() {
        return None;
    }
    // The Laplace pressure makes the liquid of a drop a little denser than at saturation.
    let liquid =
        model.coexistence.filter(|_| model.domain.kind.is_periodic()).map(|phases| 1.02 * phases.liquid);
    Some(if model.solids().is_some() {
        Warning::FreezingAtSolid
    } else if liquid.is_some_and(|liquid| model.fluid.least_inverse_structure_factor(&[liquid]) < 0.0) {
        Warning::FreezingLiquid
    } else {
        Warning::Saddle
    })
}

fn metastable(equilibrium: &Equilibrium) -> Option<Warning> {
    let model = &equilibrium.state.problem.model;
    let lower = equilibrium.lower_state.as_ref()?;
    Some(
        if let Some(other) = lower.state.as_ref().filter(|_| model.solids().is_some() && model.species() == 1)
        {
            let [own, particles] =
                [&equilibrium.state, other].map(|state| state.problem.grid(0).integrate(state.density_of(0)));
            Warning::MetastableAmongSolids {
                wants_liquid: particles > own,
                particles,
                gain: lower.gain * model.domain.size[0],
            }
        } else if let Some((film, other)) = Film::of(model).zip(lower.state.as_ref()) {
            let ([wall, edge], phases) = (film.edges(other), film.phases);
            let densities = phases.inside.into_iter().zip(phases.outside).map(<[f64; 2]>::from).collect();
            Warning::MetastableFilm { gain: lower.gain, thickness: edge - wall, edge, densities }
        } else if model.amounts.iter().any(|amount| matches!(amount, Amount::Particles(_))) {
            Warning::MetastableWhenClosed { gain: lower.gain }
        } else {
            Warning::Metastable { gain: lower.gain, densities: lower.middle.clone() }
        },
    )
}

/// A cavity with room for only one particle holds a number that is known exactly, and the functional may miss it.
fn crowded_cavity(state: &State) -> Option<Warning> {
    let (problem, model) = (&state.problem, &state.problem.model);
    let grid = problem.grid(0);
    let is_cavity = model.domain.kind.is_round_pore()
        && model.dimension() as i32 == model.domain.kind.across.measure.power + 1;
    let holds_one =
        model.fluid.interactions.radii().first().is_some_and(|radius| grid.across.ends()[1] <= *radius);
    let [Amount::Bulk(bulk)] = model.amounts[..] else { return None };
    if !is_cavity || !holds_one {
        return None;
    }
    let mu = model.fluid.chemical_potentials(&[bulk])[0];
    let odds = grid.integrate(
        &problem.potential.iter().map(|v| ((mu - v) / problem.temperature()).exp()).collect::<Vec<f64>>(),
    );
    let (exact, found) = (odds / (1.0 + odds), grid.integrate(&state.density));
    ((found - exact).abs() > CAVITY_ERROR * exact).then_some(Warning::CrowdedCavity { exact, found })
}

/// What is amiss with the integrals from a wall or a centre out to the bulk.
fn far_field(state: &State) -> Vec<Warning> {
    let model = &state.problem.model;
    if !model.domain.kind.ends_in_bulk() {
        return Vec::new();
    } else if crate::integrals::tail_corrections(state).is_none() {
        return vec![Warning::InfiniteAdsorption { power: model.domain.kind.across.measure.power }];
    }
    let warning = |(species, density): (usize, f64)| {
        let potential = model.externals[species].value([0.0, f64::INFINITY], 0.0);
        (density > 0.0 && potential.abs() > ZERO_POTENTIAL).then(|| Warning::ShiftedBulk {
            species: named(model, species),
            potential,
            density,
        })
    };
    state.far_densities().into_iter().enumerate().filter_map(warning).collect()
}
