//! The density that a solve or a run starts from: typed formulas, and drops.

use super::{formula, phases};
use crate::base::units::Dimension::Length;
use crate::base::{Error, Result, say};
use crate::formula::Formula;
use crate::geometry::DomainKind;
use crate::physics::Fluid;
use crate::scenario::Scenario;
use crate::scenario::refusal::require;
use crate::scenario::tables::{SpeciesTable, StartKind};

/// The longest stroke of the brush.
const MAX_LENGTH: f64 = 5000.0;

/// Whether a species takes its number of particles from its start.
pub(super) fn counts_start(scenario: &Scenario, species: usize, kind: &DomainKind) -> bool {
    let table = &scenario.species[species];
    let has_start = table.initial_density.is_some() || !scenario.drops.is_empty();
    kind.is_bounded() && has_start && !table.has_reservoir() && table.particles.is_none()
}

/// The typed densities, unless they are only the start of a run.
pub(super) fn guesses(scenario: &Scenario, kind: &DomainKind) -> Result<Vec<Option<Formula>>> {
    let is_guess = scenario.dynamics.is_none()
        || scenario.start_kind() == StartKind::Equilibrium
        || !scenario.drops.is_empty();
    let guess = |(i, species): (usize, &SpeciesTable)| {
        let typed = species.initial_density.as_ref().filter(|_| is_guess || counts_start(scenario, i, kind));
        typed
            .map(|typed| formula::formula(scenario, &format!("species.{i}.initial_density"), Some(typed)))
            .transpose()
    };
    scenario.species.iter().enumerate().map(guess).collect()
}

/// Checks the drops, and that `fluid` has the two phases to make them of.
pub(in crate::scenario) fn check_drops(scenario: &Scenario, fluid: &Fluid, kind: &DomainKind) -> Result<()> {
    if scenario.drops.is_empty() {
        return Ok(());
    }
    let has_reservoir = scenario.species[0].has_reservoir();
    let message = "a drop needs a closed domain, where it cannot evaporate; use the domain `cell`, or `channel` with a ‹domain.period›";
    require(kind.holds_drops() || (kind.is_periodic() && has_reservoir), "drop", message)?;
    let message =
        "a drop is of one species' liquid and vapour; for a mixture, type each species' ‹initial_density›";
    require(scenario.species.len() == 1, "drop", message)?;
    scenario.check_keys("drop")?;
    if let Some(index) = scenario.drops.iter().position(|drop| drop.length() > MAX_LENGTH) {
        let message = say!("this is too long; keep to a length of ", Length.of(MAX_LENGTH));
        return Err(Error::input(format!("drop.{index}.path"), message));
    }
    phases::saturate(fluid, "drop").map(drop)
}
