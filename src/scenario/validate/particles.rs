//! The species and the forces between them.

use super::{MAX_SPECIES, require, unknown, within};
use crate::base::Result;
use crate::base::text::suggest;
use crate::convolution::NEAR;
use crate::geometry::Domain;
use crate::physics::Interactions;
use crate::physics::hard_core::{HARD_CORES, HardCore};
use crate::physics::pair::{PAIR_KINDS, PairPotential};
use crate::scenario::tables::PairTable;
use crate::scenario::{Scenario, colour};

impl Scenario {
    pub(crate) fn hard_core(&self) -> Result<Option<&'static HardCore>> {
        let name = &self.fluid.hard_core;
        if self.is_pets() {
            require(
                name.is_empty(),
                "fluid.hard_core",
                "`fluid.functional` has hard cores of its own; keep one of them",
            )?;
            return Ok(Some(crate::physics::hard_core::CORE_OF_PETS));
        }
        match HARD_CORES.iter().find(|core| core.name == name) {
            None if name != "none" => {
                Err(unknown("fluid.hard_core", name, HARD_CORES.iter().map(|core| core.name).chain(["none"])))
            }
            found => Ok(found),
        }
    }

    /// Whether there is room for a species between the walls.
    pub(super) fn fits(&self, species: usize, domain: &Domain) -> bool {
        let has_extent = self.hard_core().is_ok_and(|core| core.is_some_and(|core| !core.shape.local));
        !has_extent
            || domain.admits(0.5 * self.diameter_and_energy(species).map_or(1.0, |[diameter, _]| diameter))
    }

    pub(super) fn interactions(&self, domain: &Domain) -> Result<Interactions> {
        let hard_core = self.hard_core()?;
        require(
            hard_core.is_none() || !domain.kind.has_corners(),
            "fluid.hard_core",
            "the method does not cover hard cores in the corners of a box; use \"none\", or draw the walls \
             as solids in a cell, as the preset `closed-room` does",
        )?;
        let dimension = crate::scenario::model::dimension(hard_core, domain.kind);
        require(
            dimension > 1 || domain.kind.is_planar(),
            "fluid.hard_core",
            "rods lie on a line; use the domain `wall` or `slit`, or choose spheres or disks",
        )?;
        let message = "disks lie in a plane; use a `cylinder`, a `cylindrical-pore` or a nucleus of the shape \"cylinder\", which are circles there, or choose spheres";
        require(dimension > 2 || !domain.kind.is_spherical(), "fluid.hard_core", message)?;
        let message = "a local functional knows nothing of packing, and so has no g(r); choose \"rosenfeld\" or \"white-bear\"";
        require(
            !domain.kind.is_test_particle() || hard_core.is_none_or(|core| !core.shape.local),
            "fluid.hard_core",
            message,
        )?;
        let count = self.species.len();
        require(
            (1..=MAX_SPECIES).contains(&count),
            "species",
            format!("there are {count}; use 1 to {MAX_SPECIES}"),
        )?;
        let mut diameters: Vec<f64> = Vec::new();
        for (i, species) in self.species.iter().enumerate() {
            let name = self.species_name(i);
            let is_new = !name.trim().is_empty() && (0..i).all(|other| self.species_name(other) != name);
            require(is_new, &format!("species.{i}.name"), "give each species a name of its own")?;
            let is_colour = species.colour.as_deref().is_none_or(|colour| colour::parse(colour).is_some());
            require(is_colour, &format!("species.{i}.colour"), "write a colour as \"#rrggbb\"")?;
            let field = format!("species.{i}.diameter");
            let diameter = self.diameter_and_energy(i)?[0];
            let message = "a substance is made of spheres; choose a functional for those, or remove this";
            require(
                species.substance.is_none() || dimension == 3,
                &format!("species.{i}.substance"),
                message,
            )?;
            let (widest, key) = if domain.kind.is_round_pore() {
                (2.0 * domain.size[1] + 1.0, "radius")
            } else {
                (domain.size[1] + 1.0, "width")
            };
            let message = format!(
                "these particles do not fit between the walls; keep below {widest}, or raise domain.{key}"
            );
            require(
                self.fits(i, domain) || species.particles.is_none_or(|number| number == 0.0),
                &field,
                message,
            )?;
            diameters.push(diameter);
        }

        if self.is_pets() {
            return Ok(Interactions {
                hard_core,
                pets: Some(self.lennard_jones()?),
                diameters,
                pairs: Vec::new(),
            });
        }
        let mut entries: Vec<(Option<[usize; 2]>, PairPotential)> = Vec::new();
        for (index, pair) in self.pairs.iter().enumerate() {
            let members = self.members(index)?;
            let is_new = entries.iter().all(|(other, _)| *other != members);
            require(
                is_new,
                &format!("pair.{index}.species"),
                "an earlier [[pair]] covers the same species; remove one",
            )?;
            require(
                pair.kind != "pets",
                &format!("pair.{index}.kind"),
                "this needs fluid.functional = \"pets\"",
            )?;
            let message = format!("a box takes a cutoff of {NEAR} at most; lower it");
            let fits =
                !domain.kind.has_corners() || pair.number("cutoff").is_none_or(|cutoff| cutoff <= NEAR);
            require(fits, &format!("pair.{index}.cutoff"), message)?;
            let message = "this attraction is one of spheres; between rods, use the kind \"gaussian\" with a negative strength";
            require(
                dimension > 1 || pair.kind != "barker-henderson",
                &format!("pair.{index}.kind"),
                message,
            )?;
            entries.push((members, pair.potential(index, dimension)?));
        }
        // An entry that names its species overrides the one for every pair.
        let find = |members: Option<[usize; 2]>| entries.iter().find(|(other, _)| *other == members);
        let pairs = (0..count)
            .flat_map(|i| (i..count).map(move |j| [i, j]))
            .filter_map(|members| {
                find(Some(members)).or(find(None)).map(|(_, found)| (members, found.clone()))
            })
            .collect();
        Ok(Interactions { pets: None, hard_core, diameters, pairs })
    }

    pub(super) fn species_index(&self, field: &str, name: &str) -> Result<usize> {
        let names: Vec<String> = (0..self.species.len()).map(|i| self.species_name(i)).collect();
        names
            .iter()
            .position(|known| known == name)
            .ok_or_else(|| unknown(field, name, names.iter().map(String::as_str)))
    }

    /// The two species of a `[[pair]]`, in order, if it names them.
    pub(crate) fn members(&self, pair: usize) -> Result<Option<[usize; 2]>> {
        let Some([first, second]) = &self.pairs[pair].species else { return Ok(None) };
        let field = format!("pair.{pair}.species");
        let i = self.species_index(&field, first)?;
        let j = self.species_index(&field, second)?;
        Ok(Some([i.min(j), i.max(j)]))
    }
}

impl PairTable {
    /// The value of a parameter, if it is given as a number.
    pub fn number(&self, key: &str) -> Option<f64> {
        self.parameters
            .get(key)
            .and_then(|value| value.as_float().or(value.as_integer().map(|whole| whole as f64)))
    }

    fn potential(&self, index: usize, dimension: usize) -> Result<PairPotential> {
        let field = |key: &str| format!("pair.{index}.{key}");
        let kinds = PAIR_KINDS.iter().map(|kind| kind.name);
        let kind = PAIR_KINDS.iter().find(|kind| kind.name == self.kind);
        let keys = || {
            let candidates = kind.map_or(&PAIR_KINDS[..], std::slice::from_ref);
            candidates
                .iter()
                .flat_map(|kind| kind.parameters)
                .map(|parameter| parameter.key)
                .chain(["kind", "species"])
        };
        for key in self.parameters.keys() {
            require(
                keys().any(|known| known == key),
                &field(key),
                format!("unknown key; {}", suggest(key, keys())),
            )?;
            require(self.number(key).is_some(), &field(key), "expected a number")?;
        }
        let kind = kind.ok_or_else(|| unknown(&field("kind"), &self.kind, kinds))?;
        let values = kind.parameters.iter().map(|parameter| {
            within(
                &field(parameter.key),
                self.number(parameter.key).unwrap_or(parameter.default),
                parameter.allowed.clone(),
            )
        });
        Ok(PairPotential { kind, values: values.collect::<Result<_>>()?, dimension })
    }
}
