//! Adding and removing species, and changing what they are made of.

use crate::geometry::Phases;
use crate::physics::pair::PAIR_KINDS;
use crate::scenario::tables::{BulkDensity, Functional, PairTable, SpeciesTable, WallKind};
use crate::scenario::{Scenario, validate};

/// Chooses a hard core by its name, in place of PeTS too. The attraction of that becomes the paper's.
pub(crate) fn set_hard_core(scenario: &mut Scenario, name: &str) {
    if scenario.is_pets() {
        (0..scenario.species.len()).for_each(|index| forget_substance(scenario, index));
        scenario.species.iter_mut().for_each(|species| species.energy = None);
        scenario.pairs = vec![PairTable::new(None, &PAIR_KINDS[0])];
    }
    (scenario.fluid.functional, scenario.fluid.hard_core) = (None, name.to_owned());
}

/// Chooses PeTS, in place of the hard core and the pair potentials.
pub(crate) fn set_pets(scenario: &mut Scenario) {
    (scenario.fluid.functional, scenario.fluid.hard_core) = (Some(Functional::Pets), String::new());
    scenario.pairs.clear();
}

/// Gives a species the σ and ε of its substance in place of that. Without the first, no other can have one.
pub(crate) fn forget_substance(scenario: &mut Scenario, index: usize) {
    fix_names(scenario);
    for index in (index..if index == 0 { scenario.species.len() } else { index + 1 }).rev() {
        let [diameter, energy] = validate::substances::diameter_and_energy(scenario, index)
            .unwrap_or([1.0; 2])
            .map(|value| Some(value).filter(|value| *value != 1.0));
        let species = &mut scenario.species[index];
        (species.substance, species.diameter, species.energy) = (None, diameter, energy);
    }
    if index == 0 {
        scenario.measure.units = None;
        if scenario.wall.kind == Some(WallKind::Steele) {
            scenario.wall.kind = Some(WallKind::Solid);
        }
    }
}

/// Leaves point particles at the densities that they had. Without its cores, a fluid that attracts would collapse.
pub(super) fn remove_hard_cores(scenario: &mut Scenario) {
    if scenario.fluid.hard_core == "none" {
        return;
    }
    set_hard_core(scenario, "none");
    scenario.pairs.clear();
    for species in &mut scenario.species {
        species.diameter = None;
        if species.is_given_by_pressure() {
            species.clear_amount();
            species.bulk_density = Some(BulkDensity::Value(0.5));
        }
        if matches!(species.bulk_density, Some(BulkDensity::Saturated(_))) {
            species.bulk_density = Some(BulkDensity::Value(0.5));
        }
    }
}

/// Gives every species its name in writing, so that references to it survive a change of order.
fn fix_names(scenario: &mut Scenario) {
    for index in 0..scenario.species.len() {
        scenario.species[index].name = Some(scenario.species_name(index));
    }
}

/// Adds a dilute copy of the last species.
pub(crate) fn add_species(scenario: &mut Scenario) {
    fix_names(scenario);
    // A mixture has no coexistence, so a saturated phase becomes its density.
    let densities = scenario.model().map(|model| model.bulk_densities()).unwrap_or_default();
    for (species, density) in scenario.species.iter_mut().zip(densities) {
        if matches!(species.bulk_density, Some(BulkDensity::Saturated(_))) || species.is_given_by_pressure() {
            species.clear_amount();
            species.bulk_density = Some(BulkDensity::Value(density));
        }
    }
    let is_taken = |name: &String| scenario.species.iter().any(|species| species.name.as_ref() == Some(name));
    let name =
        (scenario.species.len() + 1..).map(|number| format!("species {number}")).find(|name| !is_taken(name));
    let last = scenario.species.last().cloned().unwrap_or_default();
    let bulk_density = last.particles.is_none().then_some(BulkDensity::Value(0.02));
    let particles = last.particles.map(|number| (0.25 * number).ceil());
    if scenario.domain_kind().is_ok_and(|kind| kind.phases == Phases::Coexisting) {
        // The first species makes up the rest of the liquid.
        let rest = validate::fractions(scenario).map_or(1.0, |fractions| fractions[0]);
        scenario.species[0].clear_amount();
        let added =
            SpeciesTable { name, colour: None, bulk_density: None, fraction: Some(0.1 * rest), ..last };
        return scenario.species.push(added);
    }
    scenario.species.push(SpeciesTable { name, colour: None, bulk_density, particles, ..last });
}

/// Removes a species, with the pairs and wells that name it.
pub(crate) fn remove_species(scenario: &mut Scenario, index: usize) {
    fix_names(scenario);
    let name = scenario.species_name(index);
    if index == 0 && scenario.species.get(1).is_some_and(|next| next.substance.is_none()) {
        forget_substance(scenario, 0);
    }
    // The species that made up the rest of a liquid hands that on.
    let makes_up_rest = scenario.species.iter().all(|species| species.fraction.is_some())
        || scenario.species[index].fraction.is_none();
    scenario.species.remove(index);
    scenario.species.iter_mut().take(usize::from(makes_up_rest)).for_each(|species| species.fraction = None);
    if scenario.is_pets() && scenario.species.len() == 1 {
        scenario.pairs.clear();
    }
    scenario.pairs.retain(|pair| pair.species.iter().flatten().all(|member| *member != name));
    scenario.wells.retain(|well| well.species.as_ref() != Some(&name));
    scenario.domain.species.take_if(|fixed| *fixed == name);
}

/// Sets or removes the potential between two species, and leaves that of every other pair as it was.
pub(crate) fn set_pair(scenario: &mut Scenario, members: [usize; 2], pair: Option<PairTable>) {
    let count = scenario.species.len();
    if count > 1 {
        fix_names(scenario);
    }
    let is_pets = scenario.is_pets();
    let entry = |other: [usize; 2]| {
        if is_pets && other[0] == other[1] {
            return None;
        }
        let chosen = if other == members {
            pair.clone()
        } else {
            scenario.pair_entry(other).map(|i| scenario.pairs[i].clone())
        };
        let species = (count > 1).then(|| other.map(|i| scenario.species_name(i)));
        chosen.map(|pair| PairTable { species, ..pair })
    };
    scenario.pairs = (0..count).flat_map(|i| (i..count).map(move |j| [i, j])).filter_map(entry).collect();
}
