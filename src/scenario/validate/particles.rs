//! The species and the forces between them.

use super::substances;
use crate::base::text::suggest;
use crate::base::units::Dimension::Length;
use crate::base::{Remedy, Result, say};
use crate::convolution::NEAR;
use crate::geometry::Domain;
use crate::physics::pair::{PAIR_KINDS, PairPotential};
use crate::physics::{Fluid, Interactions};
use crate::scenario::refusal::{require, unknown};
use crate::scenario::tables::PairTable;
use crate::scenario::{MAX_SPECIES, Scenario, colour};

/// Whether there is room for a species between the walls.
pub(super) fn fits(scenario: &Scenario, species: usize, domain: &Domain) -> bool {
    let has_extent = scenario.hard_core().is_ok_and(|core| core.is_some_and(|core| !core.shape.local));
    let diameter = substances::diameter_and_energy(scenario, species).map_or(1.0, |[diameter, _]| diameter);
    !has_extent || domain.admits(0.5 * diameter)
}

pub(super) fn interactions(scenario: &Scenario, domain: &Domain) -> Result<Interactions> {
    let hard_core = scenario.hard_core()?;
    let message = say!(
        "the method does not cover hard cores in the corners of a box; use \"none\", or ",
        Remedy::OpenClosedRoom,
        ", whose walls are solids in a cell"
    );
    require(hard_core.is_none() || !domain.kind.has_corners(), "fluid.hard_core", message)?;
    let dimension = crate::scenario::model::dimension(hard_core, domain.kind);
    let message = "rods lie on a line; use the domain `wall` or `slit`, or choose spheres or disks";
    require(dimension > 1 || domain.kind.is_planar(), "fluid.hard_core", message)?;
    let message = "disks lie in a plane; use a `cylinder`, a `cylindrical-pore` or a nucleus of the shape \"cylinder\", which are circles there, or choose spheres";
    require(dimension > 2 || !domain.kind.is_spherical(), "fluid.hard_core", message)?;
    let message = "a local functional knows nothing of packing, and so has no g(r); choose \"rosenfeld\" or \"white-bear\"";
    let has_packing = !domain.kind.is_test_particle() || hard_core.is_none_or(|core| !core.shape.local);
    require(has_packing, "fluid.hard_core", message)?;
    let count = scenario.species.len();
    let message = format!("there are {count}; use 1 to {MAX_SPECIES}");
    require((1..=MAX_SPECIES).contains(&count), "species", message)?;
    let mut diameters: Vec<f64> = Vec::new();
    for (i, species) in scenario.species.iter().enumerate() {
        let name = scenario.species_name(i);
        let is_new = !name.trim().is_empty() && (0..i).all(|other| scenario.species_name(other) != name);
        require(is_new, &format!("species.{i}.name"), "give each species a name of its own")?;
        let is_colour = species.colour.as_deref().is_none_or(|colour| colour::parse(colour).is_some());
        require(is_colour, &format!("species.{i}.colour"), "write a colour as \"#rrggbb\"")?;
        let field = format!("species.{i}.diameter");
        let diameter = substances::diameter_and_energy(scenario, i)?[0];
        let message = "a substance is made of spheres; choose a functional for those, or remove this";
        require(species.substance.is_none() || dimension == 3, &format!("species.{i}.substance"), message)?;
        let (widest, key) = if domain.kind.is_round_pore() {
            (2.0 * domain.size[1] + 1.0, "radius")
        } else {
            (domain.size[1] + 1.0, "width")
        };
        let message = say!(
            "these particles do not fit between the walls; keep below ",
            Length.of(widest).digits(7),
            ", or raise ‹domain.{key}›"
        );
        let has_room = fits(scenario, i, domain) || species.particles.is_none_or(|number| number == 0.0);
        require(has_room, &field, message)?;
        diameters.push(diameter);
    }

    if scenario.is_pets() {
        let pets = Some(substances::lennard_jones(scenario)?);
        return Ok(Interactions { hard_core, pets, diameters, pairs: Vec::new() });
    }
    let mut entries: Vec<(Option<[usize; 2]>, PairPotential)> = Vec::new();
    for (index, pair) in scenario.pairs.iter().enumerate() {
        let members = scenario.members(index)?;
        let is_new = entries.iter().all(|(other, _)| *other != members);
        let message = "an earlier [[pair]] covers the same species; remove one";
        require(is_new, &format!("pair.{index}.species"), message)?;
        let message = "this needs ‹fluid.functional› = \"pets\"";
        require(pair.kind != PairTable::PETS, &format!("pair.{index}.kind"), message)?;
        let message = say!("a box takes a cutoff of ", Length.of(NEAR), " at most; lower it");
        let fits = !domain.kind.has_corners() || pair.number("cutoff").is_none_or(|cutoff| cutoff <= NEAR);
        require(fits, &format!("pair.{index}.cutoff"), message)?;
        let message = "this attraction is one of spheres; between rods, use the kind \"gaussian\" with a negative strength";
        require(dimension > 1 || pair.kind != "barker-henderson", &format!("pair.{index}.kind"), message)?;
        entries.push((members, potential(pair, index, dimension)?));
    }
    // An entry that names its species overrides the one for every pair.
    let find = |members: Option<[usize; 2]>| entries.iter().find(|(other, _)| *other == members);
    let pairs = (0..count)
        .flat_map(|i| (i..count).map(move |j| [i, j]))
        .filter_map(|members| find(Some(members)).or(find(None)).map(|(_, found)| (members, found.clone())))
        .collect();
    Ok(Interactions { pets: None, hard_core, diameters, pairs })
}

fn potential(pair: &PairTable, index: usize, dimension: usize) -> Result<PairPotential> {
    let field = |key: &str| format!("pair.{index}.{key}");
    let kinds = PAIR_KINDS.iter().map(|kind| kind.name);
    let kind = PAIR_KINDS.iter().find(|kind| kind.name == pair.kind);
    let keys = || {
        let candidates = kind.map_or(&PAIR_KINDS[..], std::slice::from_ref);
        let parameters = candidates.iter().flat_map(|kind| kind.parameters);
        parameters.map(|parameter| parameter.key).chain(["kind", "species"])
    };
    for key in pair.parameters.keys() {
        let message = format!("unknown key; {}", suggest(key, keys()));
        require(keys().any(|known| known == key), &field(key), message)?;
        require(pair.number(key).is_some(), &field(key), "expected a number")?;
    }
    let kind = kind.ok_or_else(|| unknown(&field("kind"), &pair.kind, kinds))?;
    let values =
        kind.parameters.iter().map(|parameter| pair.number(parameter.key).unwrap_or(parameter.default));
    Ok(PairPotential { kind, values: values.collect(), dimension })
}

pub(super) fn checked_fluid(scenario: &Scenario, domain: &Domain) -> Result<Fluid> {
    ["fluid", "species", "pair"].into_iter().try_for_each(|table| scenario.check_keys(table))?;
    Ok(Fluid::new(scenario.fluid.temperature, interactions(scenario, domain)?))
}
