//! Moving a scenario to another domain.

use super::species;
use crate::geometry::{DOMAINS, DomainKind, Phases};
use crate::physics::pair::PAIR_KINDS;
use crate::scenario::keys::Entry;
use crate::scenario::tables::{
    BulkDensity, GridTable, Operators, PairTable, Phase, RoundShape, SpeciesTable, WallKind, WallTable,
};
use crate::scenario::{Model, Scenario};

/// Moves to another domain: drops the keys that do not apply there, and supplies those that it needs.
pub(crate) fn set_domain(scenario: &mut Scenario, kind: &'static DomainKind) {
    let was_coexisting = scenario.domain_kind().is_ok_and(|old| old.phases == Phases::Coexisting);
    let liquid = scenario.model().ok().and_then(|model| model.bubble_point).map(|phases| phases.liquid);
    if kind.is_radial() && scenario.wall.kind == Some(WallKind::Steele) {
        scenario.wall.kind = Some(WallKind::Solid);
    }
    if scenario.domain_kind().is_ok_and(|old| {
        old.is_one_dimensional() != kind.is_one_dimensional() || old.is_radial() || kind.is_radial()
    }) {
        scenario.measure.probes.clear();
    }
    scenario.grid = GridTable {
        layout: scenario.grid.layout,
        tolerance: scenario.grid.tolerance,
        ..GridTable::default()
    };
    retitle(scenario, kind);
    scenario.domain.kind = kind.name.to_owned();
    let usual_width = if kind.is_periodic() { 15.0 } else { 5.0 };
    scenario.domain.width = kind.has_width().then(|| scenario.domain.width.unwrap_or(usual_width));
    let former_period = scenario.domain.period.or(scenario.domain.size.map(|size| size[0]));
    scenario.domain.period = kind.has_period().then(|| former_period.unwrap_or(20.0));
    scenario.domain.size = kind.has_size().then(|| scenario.domain.size.unwrap_or([10.0; 2]));
    scenario.domain.radius = kind.has_radius().then(|| scenario.domain.radius.unwrap_or(3.0));
    scenario.domain.shape = (kind.is_nucleus() && !kind.is_spherical()).then_some(RoundShape::Cylinder);
    scenario.domain.species = None;
    choose_cores_for(scenario, kind);
    scenario.keep_applicable(kind);
    remove_what_has_no_place(scenario, kind);
    if kind.has_corners() {
        species::remove_hard_cores(scenario);
    } else if kind.phases != Phases::Given && scenario.fluid.hard_core == "none" {
        scenario.fluid.hard_core = Scenario::default().fluid.hard_core;
        scenario.pairs.clear();
    }
    if kind.phases == Phases::Given {
        if was_coexisting {
            let usual = if scenario.has_soft_forces() && scenario.species.len() == 1 {
                BulkDensity::Saturated(Phase::Liquid)
            } else {
                BulkDensity::Value(0.5 / scenario.species.len() as f64)
            };
            for (index, species) in scenario.species.iter_mut().enumerate() {
                species.fraction = None;
                species
                    .bulk_density
                    .get_or_insert(liquid.as_ref().map_or(usual, |liquid| BulkDensity::Value(liquid[index])));
            }
        }
        return;
    }
    // A mixture from another domain is unlikely to have two phases as it stands.
    let keeps_mixture = was_coexisting && kind.phases == Phases::Coexisting;
    while scenario.species.len() > 1 && !keeps_mixture {
        species::remove_species(scenario, 1);
    }
    if kind.walls() == 0 {
        scenario.wells.clear();
        scenario.species.iter_mut().for_each(|species| species.potential = None);
    }
    scenario.species.iter_mut().filter(|_| !keeps_mixture).for_each(SpeciesTable::clear_amount);
    if !scenario.has_soft_forces() {
        scenario.pairs.push(PairTable::new(None, &PAIR_KINDS[0]));
        scenario.fluid.temperature = 0.75;
    }
    if kind.is_nucleus() {
        supersaturate(scenario);
    }
    if kind.is_contact_line() && scenario.wall == WallTable::default() {
        scenario.wall.contact_angle = Some(90.0);
    }
}

/// Turns to spheres if the hard cores have no place in `kind`.
fn choose_cores_for(scenario: &mut Scenario, kind: &DomainKind) {
    let is_out_of_place = |core: &crate::physics::hard_core::HardCore| match core.shape.dimension {
        1 => !kind.is_planar() || kind.phases != Phases::Given,
        2 => kind.is_spherical() && !kind.is_test_particle(),
        _ => core.shape.local && kind.is_test_particle(),
    };
    if scenario.hard_core().is_ok_and(|core| core.is_some_and(is_out_of_place)) {
        scenario.fluid.hard_core = Scenario::default().fluid.hard_core;
    }
}

/// Gives the one species the density of a vapour that is a quarter of the way from coexistence to its spinodal.
fn supersaturate(scenario: &mut Scenario) {
    if scenario.saturated_fluid().is_err() {
        scenario.fluid.temperature = 0.75;
    }
    let saturated = scenario.saturated_fluid().ok();
    let density =
        saturated.and_then(|(fluid, phases)| Some(0.75 * phases.vapour + 0.25 * fluid.spinodal()?[0]));
    let density = density.and_then(|density| format!("{density:.2e}").parse().ok());
    for species in &mut scenario.species {
        species.bulk_density = Some(BulkDensity::Value(density.unwrap_or(0.04)));
    }
}

/// Sets the density at which Laplace's law gives the nucleus of `model` this `radius`, short of the spinodal.
pub(crate) fn size_nucleus(scenario: &mut Scenario, model: &Model, radius: f64) {
    let (Some(flat), Some(phases), Some(spinodal)) =
        (model.capillarity, model.coexistence, model.fluid.spinodal())
    else {
        return;
    };
    let is_drop = model.bulk_densities()[0] < phases.critical.density;
    let (saturated, limit) =
        if is_drop { (phases.vapour, spinodal[0]) } else { (phases.liquid, spinodal[1]) };
    let wanted = f64::from(model.domain.kind.across.measure.power) * flat.tension / radius;
    let density = |share: f64| saturated + share * (limit - saturated);
    let miss = |share: f64| {
        model.fluid.metastability(&[density(share)]).map_or(0.0, |found| found.pressure_difference) - wanted
    };
    let share = if miss(0.9) < 0.0 { 0.9 } else { crate::base::search::root(miss, 0.0, 0.9) };
    let digits = (3.0 - (density(share) - saturated).abs().log10()).clamp(0.0, 15.0).floor();
    scenario.species[0].bulk_density =
        Some(BulkDensity::Value((density(share) * 10f64.powf(digits)).round() / 10f64.powf(digits)));
}

/// Removes the flow, the noise and the drops where `kind` has no place for them. A species whose start gave its amount gets a
/// reservoir instead.
fn remove_what_has_no_place(scenario: &mut Scenario, kind: &DomainKind) {
    if kind.is_radial() {
        scenario.measure.window = None;
        scenario.solver.operators = Operators::Factored;
        if let Some(run) = &mut scenario.dynamics {
            (run.viscosity, run.bulk_viscosity, run.force) = (None, None, None);
        }
    }
    if let Some(dynamics) = scenario.dynamics.as_mut().filter(|_| !kind.is_bounded()) {
        (dynamics.noise, dynamics.seed) = (None, None);
    }
    let had_drops = !kind.holds_drops() && !std::mem::take(&mut scenario.drops).is_empty();
    for species in &mut scenario.species {
        if had_drops {
            species.particles = None;
            if !species.has_reservoir() {
                species.bulk_density = Some(BulkDensity::Saturated(Phase::Vapour));
            }
        } else if !kind.is_bounded()
            && species.initial_density.is_some()
            && species.particles.is_none()
            && !species.has_reservoir()
        {
            species.bulk_density.get_or_insert(BulkDensity::Value(0.02));
        }
    }
}

/// A title that came with a preset or a domain would be wrong in the domain `kind`. One of the user's stays.
fn retitle(scenario: &mut Scenario, kind: &DomainKind) {
    let mut presets = Scenario::preset_names().filter_map(|name| Scenario::preset(name).ok());
    let is_ours = DOMAINS.iter().any(|domain| domain.label == scenario.title)
        || presets.any(|preset| preset.title == scenario.title);
    if is_ours {
        scenario.title = kind.label.to_owned();
        scenario.description = kind.description.to_owned();
    }
}
