//! The external potentials: the walls, the typed formulas and the wells.

use std::sync::Arc;

use super::{formula, particles, radial, solids, walls};
use crate::base::Result;
use crate::formula::{Variable, is_free_name};
use crate::geometry::Domain;
use crate::physics::{Excluded, ExternalPotential, GaussianWell, PotentialTerm};
use crate::scenario::Scenario;
use crate::scenario::refusal::require;
use crate::scenario::tables::WellTable;

/// The potential on each species.
pub(in crate::scenario) fn potentials(
    scenario: &Scenario,
    domain: &Domain,
) -> Result<Vec<ExternalPotential>> {
    for (name, value) in &scenario.parameters {
        let field = format!("parameters.{name}");
        let message = "choose a name of letters and digits that formulas do not use already";
        require(is_free_name(name), &field, message)?;
        require(value.is_finite(), &field, "use a finite number")?;
    }
    let walls: Vec<Vec<crate::physics::Wall>> = (0..scenario.species.len())
        .map(|species| walls::walls(scenario, domain, species))
        .collect::<Result<_>>()?;
    let solids = solids::checked_solids(scenario, domain)?;
    scenario.check_keys("well")?;
    let wells =
        (0..scenario.wells.len()).map(|index| well(scenario, index, domain)).collect::<Result<Vec<_>>>()?;
    let external = |i: usize| {
        let field = format!("species.{i}.potential");
        let typed = formula::formula(scenario, &field, scenario.species[i].potential.as_ref())?;
        let message = if domain.kind.is_radial() {
            "this domain varies with the distance r alone; remove y1, or choose a 2D domain"
        } else {
            "a planar domain varies with y2 alone; remove y1, or choose a 2D domain"
        };
        require(!domain.kind.is_one_dimensional() || !typed.uses(Variable::Y1), &field, message)?;
        let mut others: Vec<Arc<dyn PotentialTerm>> = Vec::new();
        if !typed.is_zero() {
            others.push(Arc::new(typed));
        }
        for (_, well) in wells.iter().filter(|(species, _)| species.is_none_or(|species| species == i)) {
            others.push(Arc::new(*well));
        }
        if let Some(potential) = radial::potential_of_test_particle(scenario, i, domain)? {
            others.push(Arc::new(potential));
        }
        if !particles::fits(scenario, i, domain) {
            others = vec![Arc::new(Excluded)];
        }
        Ok(ExternalPotential {
            walls: walls[i].clone(),
            solids: solids.clone(),
            others,
            fixed_y1: None,
            periods: domain.periods(),
        })
    };
    (0..scenario.species.len()).map(external).collect()
}

/// The species that feels a well, if only one does, and its potential.
fn well(scenario: &Scenario, index: usize, domain: &Domain) -> Result<(Option<usize>, GaussianWell)> {
    let WellTable { centre: [y1, y2], depth, width, ref species } = scenario.wells[index];
    let species = species.as_ref().map(|name| scenario.species_index(&format!("well.{index}.species"), name));
    let y1 = (!domain.kind.is_one_dimensional()).then_some(y1);
    Ok((species.transpose()?, GaussianWell { y1, y2, depth, width, periods: domain.periods() }))
}
