//! What only a radial domain has: its test particle and its metastable fluid.

use super::particles;
use super::phases::no_nucleus;
use crate::base::units::Dimension::Length;
use crate::base::{Error, Result, say};
use crate::formula::Formula;
use crate::geometry::Domain;
use crate::physics::{ExternalPotential, Fluid, Metastability};
use crate::scenario::refusal::require;
use crate::scenario::{Amount, Scenario};

/// The pair potential of the test particle on a species, if there is one.
pub(super) fn potential_of_test_particle(
    scenario: &Scenario,
    species: usize,
    domain: &Domain,
) -> Result<Option<Formula>> {
    if !domain.kind.is_test_particle() {
        return Ok(None);
    }
    let fixed = scenario.test_species()?;
    let members = [species.min(fixed), species.max(fixed)];
    let crate::physics::Interactions { pairs, pets, .. } = particles::interactions(scenario, domain)?;
    if let Some(pets) = pets {
        return Ok(Formula::parse(&pets.formula(fixed, species), &Default::default()).ok());
    }
    let message = || {
        say!(
            "a test particle with this attraction needs spheres, and a cutoff of ",
            Length.of(1.2),
            " or more; or use the kind \"gaussian\""
        )
    };
    let refusal = || Error::input(format!("pair.{}", scenario.pair_entry(members).unwrap_or(0)), message());
    let found = pairs.iter().find(|(own, _)| *own == members);
    found.map(|(_, pair)| pair.about_origin().ok_or_else(refusal)).transpose()
}

pub(super) fn wavenumbers(scenario: &Scenario, amounts: &[Amount]) -> Result<Vec<f64>> {
    let (field, wavenumbers) = ("measure.wavenumbers", &scenario.measure.wavenumbers);
    let has_reservoir = amounts.iter().any(|amount| amount.bulk_density() > 0.0);
    let message = "the structure factor is that of a reservoir; give a ‹bulk_density›, or remove this";
    require(wavenumbers.is_empty() || has_reservoir, field, message)?;
    Ok(wavenumbers.clone())
}

/// The phase that the fluid of the domain `nucleus` could turn into.
pub(super) fn metastability(
    scenario: &Scenario,
    fluid: &Fluid,
    amounts: &[Amount],
    externals: &[ExternalPotential],
) -> Result<Metastability> {
    for (species, (amount, external)) in amounts.iter().zip(externals).enumerate() {
        let message = "a nucleus forms in a reservoir; give a ‹bulk_density› instead";
        require(matches!(amount, Amount::Bulk(_)), &format!("species.{species}.particles"), message)?;
        let field = if scenario.wells.is_empty() { &format!("species.{species}.potential") } else { "well" };
        let message = "a nucleus forms without a potential; remove this, or choose the domain `sphere` for a drop on a seed";
        require(external.others.is_empty(), field, message)?;
    }
    let densities: Vec<f64> = amounts.iter().map(|amount| amount.bulk_density()).collect();
    let Some(found) = fluid.metastability(&densities) else { return Err(no_nucleus(fluid, &densities)?) };
    let close_packing = fluid.interactions.hard_core.map_or(1.0, |core| core.shape.close_packing);
    let is_fluid = fluid.packing(&found.inside) < close_packing
        && fluid.least_inverse_structure_factor(&found.inside) > 0.0;
    let message = "in this functional the liquid of the nucleus is unstable to layering; raise the temperature or lengthen the cutoff";
    require(is_fluid, "fluid.temperature", message)?;
    Ok(found)
}
