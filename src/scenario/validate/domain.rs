//! The extent of the domain.

use super::{substances, walls};
use crate::base::{Error, Result};
use crate::geometry::{Domain, DomainKind};
use crate::scenario::Scenario;

pub(crate) fn checked_domain(scenario: &Scenario) -> Result<Domain> {
    scenario.check_keys("domain")?;
    let (kind, table) = (scenario.domain_kind()?, &scenario.domain);
    let mut domain = Domain::unbounded(kind);
    domain.size[0] = table.period.unwrap_or(domain.size[0]);
    if kind.has_width() {
        domain.size[1] = table.width.ok_or_else(|| missing("width", "5.0"))?;
    } else if kind.is_radial() && kind.walls() > 0 {
        domain.size[1] = radius(scenario, kind)?;
    } else if kind.has_size() {
        domain.size = table.size.ok_or_else(|| missing("size", "[10, 10]"))?;
    }
    domain.gaps = walls::gaps(scenario, &domain)?;
    Ok(domain)
}

fn missing(key: &str, example: &str) -> Error {
    Error::input(format!("domain.{key}"), format!("this is missing; add `{key} = {example}`"))
}

/// The distance from the centre at which particles of unit diameter stop.
fn radius(scenario: &Scenario, kind: &DomainKind) -> Result<f64> {
    if kind.is_test_particle() {
        let diameters = (0..scenario.species.len())
            .map(|index| Ok(substances::diameter_and_energy(scenario, index)?[0]))
            .collect::<Result<Vec<f64>>>()?;
        let own = diameters.get(scenario.test_species()?).copied().unwrap_or(1.0);
        // A Lennard-Jones particle is soft. The grid begins at 0.7 σ, where its potential is 250 ε high.
        let widest = diameters.iter().copied().fold(0.0, f64::max);
        let softness = if scenario.is_pets() { 0.15 * (own + widest) } else { 0.0 };
        return Ok(0.5 + 0.5 * own - softness);
    }
    scenario.domain.radius.ok_or_else(|| missing("radius", "3.0"))
}
