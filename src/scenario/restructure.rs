//! Edits that touch several keys at once, and keep them consistent.

use super::Scenario;
use super::tables::{BulkDensity, GridTable, PairTable, Phase, SpeciesTable};
use crate::geometry::{DOMAINS, DomainKind, Phases};
use crate::physics::pair::{PAIR_KINDS, PairKind};

impl PairTable {
    /// A potential with its default parameters.
    pub fn new(species: Option<[String; 2]>, kind: &PairKind) -> Self {
        Self { species, kind: kind.name.to_owned(), parameters: toml::Table::new() }
    }
}

impl Scenario {
    /// Moves to another domain: drops the keys that do not apply there, and supplies those that it needs.
    pub(crate) fn set_domain(&mut self, kind: &'static DomainKind) {
        let was_coexisting = self.domain_kind().is_ok_and(|old| old.phases == Phases::Coexisting);
        let liquid = self.model().ok().and_then(|model| model.bubble_point).map(|phases| phases.liquid);
        if kind.is_radial() && self.wall.kind == Some(super::tables::WallKind::Steele) {
            self.wall.kind = Some(super::tables::WallKind::Solid);
        }
        if self.domain_kind().is_ok_and(|old| {
            old.is_one_dimensional() != kind.is_one_dimensional() || old.is_radial() || kind.is_radial()
        }) {
            self.measure.probes.clear();
        }
        self.grid =
            GridTable { layout: self.grid.layout, tolerance: self.grid.tolerance, ..GridTable::default() };
        self.retitle(kind);
        self.domain.kind = kind.name.to_owned();
        self.domain.width = kind
            .has_width()
            .then(|| self.domain.width.unwrap_or(if kind.is_periodic() { 15.0 } else { 5.0 }));
        self.domain.period = kind
            .has_period()
            .then(|| self.domain.period.or(self.domain.size.map(|size| size[0])).unwrap_or(20.0));
        self.domain.size = kind.has_size().then(|| self.domain.size.unwrap_or([10.0; 2]));
        if !kind.is_contact_line() {
            self.domain.pin_height = None;
        }
        self.domain.radius = kind.has_radius().then(|| self.domain.radius.unwrap_or(3.0));
        self.domain.shape =
            (kind.is_nucleus() && !kind.is_spherical()).then_some(super::tables::RoundShape::Cylinder);
        self.domain.species = None;
        self.choose_cores_for(kind);
        if !kind.has_wall_potential() {
            self.wall = super::tables::WallTable::default();
        }
        self.remove_what_has_no_place(kind);
        if kind.has_corners() {
            self.remove_hard_cores();
        } else if kind.phases != Phases::Given && self.fluid.hard_core == "none" {
            self.fluid.hard_core = Self::default().fluid.hard_core;
            self.pairs.clear();
        }
        if kind.phases == Phases::Given {
            if was_coexisting {
                let usual = if self.has_soft_forces() && self.species.len() == 1 {
                    BulkDensity::Saturated(Phase::Liquid)
                } else {
                    BulkDensity::Value(0.5 / self.species.len() as f64)
                };
                for (index, species) in self.species.iter_mut().enumerate() {
                    species.fraction = None;
                    species.bulk_density.get_or_insert(
                        liquid.as_ref().map_or(usual, |liquid| BulkDensity::Value(liquid[index])),
                    );
                }
            }
            return;
        }
        // A mixture from another domain is unlikely to have two phases as it stands.
        let keeps_mixture = was_coexisting && kind.phases == Phases::Coexisting;
        while self.species.len() > 1 && !keeps_mixture {
            self.remove_species(1);
        }
        if kind.walls() == 0 {
            self.wells.clear();
            self.species.iter_mut().for_each(|species| species.potential = None);
        }
        self.species.iter_mut().filter(|_| !keeps_mixture).for_each(SpeciesTable::clear_amount);
        if !self.has_soft_forces() {
            self.pairs.push(PairTable::new(None, &PAIR_KINDS[0]));
            self.fluid.temperature = 0.75;
        }
        if kind.is_nucleus() {
            self.supersaturate();
        }
        if kind.is_contact_line() && self.wall == super::tables::WallTable::default() {
            self.wall.contact_angle = Some(90.0);
        }
    }

    /// Turns to spheres if the hard cores have no place in `kind`.
    fn choose_cores_for(&mut self, kind: &DomainKind) {
        let is_out_of_place = |core: &crate::physics::hard_core::HardCore| match core.shape.dimension {
            1 => !kind.is_planar() || kind.phases != Phases::Given,
            2 => kind.is_spherical() && !kind.is_test_particle(),
            _ => core.shape.local && kind.is_test_particle(),
        };
        if self.hard_core().is_ok_and(|core| core.is_some_and(is_out_of_place)) {
            self.fluid.hard_core = Self::default().fluid.hard_core;
        }
    }

    /// Gives the one species the density of a vapour that is a quarter of the way from coexistence to its spinodal.
    fn supersaturate(&mut self) {
        if self.saturated_fluid().is_err() {
            self.fluid.temperature = 0.75;
        }
        let density = self
            .saturated_fluid()
            .ok()
            .and_then(|(fluid, phases)| Some(0.75 * phases.vapour + 0.25 * fluid.spinodal()?[0]));
        let density = density.and_then(|density| format!("{density:.2e}").parse().ok());
        self.species
            .iter_mut()
            .for_each(|species| species.bulk_density = Some(BulkDensity::Value(density.unwrap_or(0.04))));
    }

    /// Sets the density at which Laplace's law gives the nucleus of `model` this `radius`, short of the spinodal.
    #[cfg(feature = "gui")]
    pub(crate) fn size_nucleus(&mut self, model: &super::Model, radius: f64) {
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
            model.fluid.metastability(&[density(share)]).map_or(0.0, |found| found.pressure_difference)
                - wanted
        };
        let share = if miss(0.9) < 0.0 { 0.9 } else { crate::base::search::root(miss, 0.0, 0.9) };
        let digits = (3.0 - (density(share) - saturated).abs().log10()).clamp(0.0, 15.0).floor();
        self.species[0].bulk_density =
            Some(BulkDensity::Value((density(share) * 10f64.powf(digits)).round() / 10f64.powf(digits)));
    }

    /// Removes the second wall, the patches, the solids, the drops and the noise where `kind` has no place for them. A species whose
    /// start gave its amount gets a reservoir instead.
    fn remove_what_has_no_place(&mut self, kind: &DomainKind) {
        if !kind.has_width() {
            self.wall.upper = None;
        }
        if !kind.is_cell() {
            self.solids.clear();
        }
        if kind.is_radial() {
            (self.wall.velocity, self.wall.slip_length, self.measure.window) = (None, None, None);
            self.solver.operators = super::tables::Operators::Factored;
            self.dynamics
                .iter_mut()
                .for_each(|run| (run.viscosity, run.bulk_viscosity, run.force) = (None, None, None));
        }
        if kind.is_one_dimensional() {
            self.wall.patches = None;
            self.wall.upper.iter_mut().for_each(|upper| upper.patches = None);
        }
        if let Some(dynamics) = self.dynamics.as_mut().filter(|_| !kind.is_bounded()) {
            (dynamics.noise, dynamics.seed) = (None, None);
        }
        let had_drops = !kind.holds_drops() && !std::mem::take(&mut self.drops).is_empty();
        for species in &mut self.species {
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
    fn retitle(&mut self, kind: &DomainKind) {
        let mut presets = Self::preset_names().filter_map(|name| Self::preset(name).ok());
        let is_ours = DOMAINS.iter().any(|domain| domain.label == self.title)
            || presets.any(|preset| preset.title == self.title);
        if is_ours {
            self.title = kind.label.to_owned();
            self.description = kind.description.to_owned();
        }
    }

    /// Chooses a hard core by its name, in place of PeTS too. The attraction of that becomes the paper's.
    pub(crate) fn set_hard_core(&mut self, name: &str) {
        if self.is_pets() {
            (0..self.species.len()).for_each(|index| self.forget_substance(index));
            self.species.iter_mut().for_each(|species| species.energy = None);
            self.pairs = vec![PairTable::new(None, &PAIR_KINDS[0])];
        }
        (self.fluid.functional, self.fluid.hard_core) = (None, name.to_owned());
    }

    /// Chooses PeTS, in place of the hard core and the pair potentials.
    #[cfg(feature = "gui")]
    pub(crate) fn set_pets(&mut self) {
        (self.fluid.functional, self.fluid.hard_core) =
            (Some(super::tables::Functional::Pets), String::new());
        self.pairs.clear();
    }

    /// Gives a species the σ and ε of its substance in place of that. Without the first, no other can have one.
    pub(crate) fn forget_substance(&mut self, index: usize) {
        self.fix_names();
        for index in (index..if index == 0 { self.species.len() } else { index + 1 }).rev() {
            let [diameter, energy] = self
                .diameter_and_energy(index)
                .unwrap_or([1.0; 2])
                .map(|value| Some(value).filter(|value| *value != 1.0));
            let species = &mut self.species[index];
            (species.substance, species.diameter, species.energy) = (None, diameter, energy);
        }
        if index == 0 {
            self.measure.units = None;
            if self.wall.kind == Some(super::tables::WallKind::Steele) {
                self.wall.kind = Some(super::tables::WallKind::Solid);
            }
        }
    }

    /// Leaves point particles at the densities that they had. Without its cores, a fluid that attracts would collapse.
    fn remove_hard_cores(&mut self) {
        if self.fluid.hard_core == "none" {
            return;
        }
        self.set_hard_core("none");
        self.pairs.clear();
        for species in &mut self.species {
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
    fn fix_names(&mut self) {
        for index in 0..self.species.len() {
            self.species[index].name = Some(self.species_name(index));
        }
    }

    /// Adds a dilute copy of the last species.
    pub(crate) fn add_species(&mut self) {
        self.fix_names();
        // A mixture has no coexistence, so a saturated phase becomes its density.
        let densities = self.model().map(|model| model.bulk_densities()).unwrap_or_default();
        for (species, density) in self.species.iter_mut().zip(densities) {
            if matches!(species.bulk_density, Some(BulkDensity::Saturated(_)))
                || species.is_given_by_pressure()
            {
                species.clear_amount();
                species.bulk_density = Some(BulkDensity::Value(density));
            }
        }
        let is_taken = |name: &String| self.species.iter().any(|species| species.name.as_ref() == Some(name));
        let name =
            (self.species.len() + 1..).map(|number| format!("species {number}")).find(|name| !is_taken(name));
        let last = self.species.last().cloned().unwrap_or_default();
        let bulk_density = last.particles.is_none().then_some(BulkDensity::Value(0.02));
        let particles = last.particles.map(|number| (0.25 * number).ceil());
        if self.domain_kind().is_ok_and(|kind| kind.phases == Phases::Coexisting) {
            // The first species makes up the rest of the liquid.
            let rest = self.fractions().map_or(1.0, |fractions| fractions[0]);
            self.species[0].clear_amount();
            return self.species.push(SpeciesTable {
                name,
                colour: None,
                bulk_density: None,
                fraction: Some(0.1 * rest),
                ..last
            });
        }
        self.species.push(SpeciesTable { name, colour: None, bulk_density, particles, ..last });
    }

    /// Removes a species, with the pairs and wells that name it.
    pub(crate) fn remove_species(&mut self, index: usize) {
        self.fix_names();
        let name = self.species_name(index);
        if index == 0 && self.species.get(1).is_some_and(|next| next.substance.is_none()) {
            self.forget_substance(0);
        }
        // The species that made up the rest of a liquid hands that on.
        let makes_up_rest = self.species.iter().all(|species| species.fraction.is_some())
            || self.species[index].fraction.is_none();
        self.species.remove(index);
        self.species.iter_mut().take(usize::from(makes_up_rest)).for_each(|species| species.fraction = None);
        if self.is_pets() && self.species.len() == 1 {
            self.pairs.clear();
        }
        self.pairs.retain(|pair| pair.species.iter().flatten().all(|member| *member != name));
        self.wells.retain(|well| well.species.as_ref() != Some(&name));
        self.domain.species.take_if(|fixed| *fixed == name);
    }

    /// Renames a species wherever it is named. A name that is blank or taken is refused.
    pub(crate) fn rename_species(&mut self, index: usize, name: &str) -> bool {
        let old = self.species_name(index);
        if name.trim().is_empty()
            || (0..self.species.len()).any(|other| other != index && self.species_name(other) == name)
        {
            return false;
        }
        let in_pairs = self.pairs.iter_mut().flat_map(|pair| pair.species.iter_mut().flatten());
        let in_wells = self.wells.iter_mut().filter_map(|well| well.species.as_mut());
        for member in
            in_pairs.chain(in_wells).chain(&mut self.domain.species).filter(|member| **member == old)
        {
            name.clone_into(member);
        }
        for edit in self.dynamics.iter_mut().flat_map(|dynamics| &mut dynamics.edits) {
            let tables = match &mut edit.value {
                toml::Value::Array(tables) => tables.as_mut_slice(),
                table => std::slice::from_mut(table),
            };
            // A well names one species, and a pair names two.
            let members =
                tables.iter_mut().filter_map(|table| table.get_mut("species")).flat_map(
                    |named| match named {
                        toml::Value::Array(members) => members.as_mut_slice(),
                        member => std::slice::from_mut(member),
                    },
                );
            for member in members.filter(|member| member.as_str() == Some(&old)) {
                *member = name.into();
            }
        }
        self.species[index].name = Some(name.to_owned());
        true
    }

    /// The place in `pairs` of the entry that governs two species, in ascending order.
    pub(crate) fn pair_entry(&self, members: [usize; 2]) -> Option<usize> {
        let find = |wanted: Option<[usize; 2]>| {
            (0..self.pairs.len()).find(|index| self.members(*index) == Ok(wanted))
        };
        find(Some(members)).or(find(None))
    }

    /// Sets or removes the potential between two species, and leaves that of every other pair as it was.
    pub(crate) fn set_pair(&mut self, members: [usize; 2], pair: Option<PairTable>) {
        let count = self.species.len();
        if count > 1 {
            self.fix_names();
        }
        let is_pets = self.is_pets();
        let entry = |other: [usize; 2]| {
            if is_pets && other[0] == other[1] {
                return None;
            }
            let chosen = if other == members {
                pair.clone()
            } else {
                self.pair_entry(other).map(|i| self.pairs[i].clone())
            };
            chosen.map(|pair| PairTable {
                species: (count > 1).then(|| other.map(|i| self.species_name(i))),
                ..pair
            })
        };
        self.pairs = (0..count).flat_map(|i| (i..count).map(move |j| [i, j])).filter_map(entry).collect();
    }
}
