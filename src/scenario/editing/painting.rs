//! The edits that the window's tools make to drops and solids.

use super::domain;
use crate::geometry::DomainKind;
use crate::physics::pair::PAIR_KINDS;
use crate::scenario::Scenario;
use crate::scenario::tables::{
    BulkDensity, DropTable, DynamicsModel, DynamicsTable, Expression, FluidTable, PairTable, Phase,
    SpeciesTable, WallTable,
};

/// The size of the closed domain that is offered for drops, and the length of a run in it.
const ROOM: [f64; 2] = [48.0, 20.0];
const END: f64 = 400.0;

/// The size of the cell that is offered for solids.
const CELL: [f64; 2] = [32.0, 24.0];

/// Whether a drop could be added as things stand.
pub(crate) fn takes_drops(scenario: &Scenario) -> bool {
    scenario.domain_kind().is_ok_and(DomainKind::holds_drops) && scenario.saturated_fluid().is_ok()
}

/// Moves to a closed periodic domain with a fluid that condenses, and keeps the wall and the fluid where it can.
pub(crate) fn make_room_for_drops(scenario: &mut Scenario) {
    let old = scenario.domain_kind().unwrap_or(DomainKind::WALL);
    if scenario.saturated_fluid().is_err() {
        scenario.fluid = FluidTable { temperature: 0.75, ..Default::default() };
        scenario.pairs = vec![PairTable::new(None, &PAIR_KINDS[0])];
        scenario.species = vec![SpeciesTable { name: Some("fluid".to_owned()), ..SpeciesTable::default() }];
        scenario.wells.retain(|well| well.species.is_none());
    }
    if !old.holds_drops() {
        let kind = if old.has_wall_potential() { DomainKind::PERIODIC_CHANNEL } else { DomainKind::CELL };
        domain::set_domain(scenario, kind);
        scenario.domain.period = scenario.domain.period.and(Some(ROOM[0]));
        scenario.domain.size = scenario.domain.size.and(Some([ROOM[0], 1.5 * ROOM[1]]));
        scenario.domain.width = scenario.domain.width.and(Some(ROOM[1]));
        scenario.wells.clear();
        scenario.species[0].potential = None;
        scenario.measure = Default::default();
        scenario.sweep = None;
    }
    if !old.holds_drops() && old.has_wall_potential() {
        if scenario.wall.contact_angle.is_none()
            && !matches!(scenario.wall.strength, Some(Expression::Number(0.3..1.25)))
        {
            scenario.wall = WallTable::of_angle(90.0);
        }
        scenario.wall.upper = Some(Box::new(WallTable::of_strength(Expression::Number(0.0))));
    }
    if scenario.formulas().next().is_none() {
        scenario.parameters.clear();
    }
    let species = &mut scenario.species[0];
    (species.bulk_density, species.particles, species.initial_density) =
        (Some(BulkDensity::Saturated(Phase::Vapour)), None, None);
    scenario.dynamics = Some(DynamicsTable { end: END, ..DynamicsTable::default() });
}

/// Moves to a cell. A fluid that condenses fills it with vapour, from which a run starts. Any other keeps its reservoir.
pub(crate) fn make_room_for_solids(scenario: &mut Scenario) {
    if !scenario.domain_kind().is_ok_and(DomainKind::is_cell) {
        domain::set_domain(scenario, DomainKind::CELL);
        scenario.domain.size = Some(CELL);
        scenario.wells.clear();
        scenario.drops.clear();
        (scenario.measure, scenario.sweep, scenario.dynamics) = Default::default();
        let vapour = scenario.saturated_fluid().ok().map(|(_, phases)| (1e5 * phases.vapour).round() / 1e5);
        for species in &mut scenario.species {
            let reservoir = vapour.is_none().then(|| species.bulk_density.unwrap_or(BulkDensity::Value(0.1)));
            (species.potential, species.particles, species.bulk_density) = (None, None, reservoir);
            species.initial_density = vapour.map(Expression::Number);
        }
        scenario.parameters.clear();
        scenario.dynamics = vapour.map(|_| DynamicsTable { end: END, ..DynamicsTable::default() });
    }
    if let Some(dynamics) = scenario.dynamics.as_mut().filter(|run| !run.is_viscous()) {
        dynamics.set_model(DynamicsModel::Overdamped);
    }
}

/// Whether a solid could be added as things stand.
pub(crate) fn takes_solids(scenario: &Scenario) -> bool {
    let is_damped = |run: &DynamicsTable| run.model == DynamicsModel::Overdamped || run.is_viscous();
    scenario.domain_kind().is_ok_and(DomainKind::is_cell) && scenario.dynamics.as_ref().is_none_or(is_damped)
}

/// Lets the drops set the number of particles, as they must if their size is to mean anything.
pub(crate) fn let_drops_set_the_amount(scenario: &mut Scenario) {
    if let [species] = &mut scenario.species[..]
        && !scenario.drops.is_empty()
    {
        species.particles = None;
        species.bulk_density.take_if(|density| matches!(density, BulkDensity::Saturated(_)));
    }
}

/// The phase that a drop or a stroke lies in.
fn phase_about(drop: &DropTable) -> Phase {
    if drop.path.is_empty() { drop.phase.other() } else { Phase::Vapour }
}

/// Adds a drop or a stroke to the start. A bubble in a saturated liquid, or a drop in the vapour, keeps that phase about it.
pub(crate) fn add_to_start(scenario: &mut Scenario, drop: DropTable) {
    let keeps_reservoir = scenario.drops.is_empty()
        && scenario.species[0].bulk_density == Some(BulkDensity::Saturated(phase_about(&drop).other()));
    scenario.drops.push(drop);
    if !keeps_reservoir {
        let_drops_set_the_amount(scenario);
    }
}

/// Removes a drop of the start. If nothing is left to give the amount, the phase about it fills the domain.
pub(crate) fn remove_from_start(scenario: &mut Scenario, index: usize) {
    let removed = scenario.drops.remove(index);
    if let [SpeciesTable { bulk_density: density @ None, particles: None, initial_density: None, .. }] =
        &mut scenario.species[..]
        && scenario.drops.is_empty()
    {
        *density = Some(BulkDensity::Saturated(phase_about(&removed)));
    }
}

/// A cell of vapour with nothing in it yet, to draw walls and place drops in.
pub(crate) fn empty_cell() -> crate::base::Result<Scenario> {
    let mut scenario = Scenario::preset("contact-line")?;
    make_room_for_solids(&mut scenario);
    scenario.title = "Draw your own".to_owned();
    scenario.description = "Draw a wall with 〰, place a drop on it with 💧, and press Run.".to_owned();
    Ok(scenario)
}

/// Whether it is a run in a cell that has nothing to move yet.
pub(crate) fn is_empty_cell(scenario: &Scenario) -> bool {
    let is_plain = |run: &DynamicsTable| *run == DynamicsTable { end: run.end, ..DynamicsTable::default() };
    let is_even = |species: &SpeciesTable| {
        species.potential.is_none() && matches!(species.initial_density, Some(Expression::Number(_)))
    };
    scenario.domain_kind().is_ok_and(DomainKind::is_cell)
        && scenario.solids.is_empty()
        && scenario.drops.is_empty()
        && scenario.wells.is_empty()
        && scenario.species.iter().all(is_even)
        && scenario.dynamics.as_ref().is_some_and(is_plain)
}

/// Fills a cell, to which a domain of two phases has just been changed, with the vapour, and gives it room for a drop.
pub(crate) fn fill_cell_with_vapour(scenario: &mut Scenario) {
    if let [species] = &mut scenario.species[..] {
        species.bulk_density = Some(BulkDensity::Saturated(Phase::Vapour));
        scenario.domain.size = Some(CELL);
    }
}
