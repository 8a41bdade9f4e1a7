//! What a scenario says, read off its tables. None of these checks it as a whole.

#[cfg(feature = "cli")]
use super::colour;
use super::keys::Need;
use super::refusal::unknown;
#[cfg(feature = "cli")]
use super::tables::ShownUnits;
use super::tables::{DynamicsModel, DynamicsTable, Operators, RoundShape, StartKind};
use super::{Scenario, tables};
use crate::base::Result;
use crate::base::units::Units;
use crate::formula::Formula;
use crate::geometry::{DOMAINS, DomainKind, TEST_DISK, TEST_POINT};
use crate::physics::hard_core::{HARD_CORES, HardCore};

impl Scenario {
    /// The text of every formula.
    pub(crate) fn formulas(&self) -> impl Iterator<Item = &str> {
        let expressions = self
            .species
            .iter()
            .flat_map(|species| [&species.potential, &species.initial_density])
            .chain([&self.wall.strength, &self.wall.velocity])
            .chain(self.wall.upper.iter().flat_map(|upper| [&upper.strength, &upper.velocity]));
        let entries = self.dynamics.iter().flat_map(|run| [&run.viscosity, &run.bulk_viscosity]);
        let viscosities = entries.flatten().filter_map(|entry| match entry {
            tables::ViscosityEntry::Typed(expression) => Some(expression),
            tables::ViscosityEntry::TwoPhase(_) => None,
        });
        expressions.flatten().chain(viscosities).filter_map(|expression| match expression {
            tables::Expression::Formula(text) if !text.trim().is_empty() => Some(text.as_str()),
            _ => None,
        })
    }

    /// Whether the window of the mass balance is worth showing. In a periodic domain it is only a check, unless the user
    /// chose it.
    #[cfg(feature = "cli")]
    pub(crate) fn shows_window(&self) -> bool {
        self.measure.window.is_some() || !self.domain_kind().is_ok_and(|kind| kind.is_periodic())
    }

    pub(crate) fn is_pets(&self) -> bool {
        self.fluid.functional.is_some()
    }

    /// Whether it has PeTS, a substance, a pressure or a mole fraction.
    pub(crate) fn has_keys_of_real_fluids(&self) -> bool {
        let is_real = |species: &tables::SpeciesTable| {
            species.substance.is_some() || species.is_given_by_pressure() || species.fraction.is_some()
        };
        self.is_pets() || self.measure.units.is_some() || self.species.iter().any(is_real)
    }

    /// Whether it has what some keys need in order to act.
    pub(crate) fn meets(&self, need: Need) -> bool {
        match need {
            Need::Dynamics => self.dynamics.is_some(),
            Need::Viscosity => self.is_viscous(),
            Need::Noise => self.dynamics.as_ref().is_some_and(|run| run.noise.is_some()),
            Need::DenseOperators => self.solver.operators == Operators::Dense,
            Need::FactoredOperators => self.solver.operators == Operators::Factored,
        }
    }

    /// Whether the particles have any force beside their hard cores.
    #[cfg(feature = "gui")]
    pub(crate) fn has_soft_forces(&self) -> bool {
        self.is_pets() || !self.pairs.is_empty()
    }

    /// The name of the substance of a species, unless an earlier one has that too.
    fn name_of_substance(&self, index: usize) -> Option<String> {
        let named = |species: &tables::SpeciesTable| species.substance.as_ref()?.named();
        let own = named(&self.species[index])?;
        self.species[..index]
            .iter()
            .all(|other| named(other) != Some(own) && other.name.as_deref() != Some(own.name))
            .then(|| own.name.to_owned())
    }

    /// The name of a species: its own, that of its substance, or else its number counted from one.
    pub(crate) fn species_name(&self, index: usize) -> String {
        self.species
            .get(index)
            .and_then(|species| species.name.clone().or_else(|| self.name_of_substance(index)))
            .unwrap_or_else(|| format!("species {}", index + 1))
    }

    #[cfg(feature = "cli")]
    pub(crate) fn species_colour(&self, index: usize) -> [u8; 3] {
        let own = self.species.get(index).and_then(|species| species.colour.as_deref());
        own.and_then(colour::parse).unwrap_or(colour::palette(index))
    }

    pub(crate) fn is_viscous(&self) -> bool {
        self.dynamics.as_ref().is_some_and(DynamicsTable::is_viscous)
    }

    /// Whether it has a viscosity or a body force, or says how a wall slides.
    pub(crate) fn has_flow_keys(&self) -> bool {
        let last = self.after_edits(self.edits().len());
        let has_any = |scenario: &Self| {
            scenario.wall.velocity.is_some()
                || scenario.wall.slip_length.is_some()
                || scenario.dynamics.as_ref().is_some_and(|run| run.force.is_some())
        };
        self.is_viscous() || has_any(self) || has_any(&last)
    }

    pub(crate) fn start_kind(&self) -> StartKind {
        match &self.dynamics {
            Some(DynamicsTable { start: Some(start), .. }) => *start,
            _ if self.species.iter().any(|species| species.initial_density.is_some()) => StartKind::Typed,
            Some(dynamics) if !dynamics.before.is_empty() => StartKind::Quench,
            _ if !self.drops.is_empty() => StartKind::Typed,
            _ => StartKind::Equilibrium,
        }
    }

    /// The substance of the first species as the units of all, if it has one.
    pub(crate) fn units(&self) -> Option<Units> {
        let has_time = self.dynamics.as_ref().is_some_and(|run| run.model == DynamicsModel::Inertial);
        Some(Units { has_time, ..self.species.first()?.substance.as_ref()?.units("").ok()? })
    }

    /// The real units of plots, tables and messages, unless those are to be reduced.
    #[cfg(feature = "cli")]
    pub(crate) fn shown_units(&self) -> Option<Units> {
        self.units().filter(|_| self.measure.units != Some(ShownUnits::Reduced))
    }

    pub(crate) fn domain_kind(&self) -> Result<&'static DomainKind> {
        let name = &self.domain.kind;
        let named = || DOMAINS.iter().filter(|kind| kind.name == name);
        let periodic = named().find(|kind| kind.has_period() && self.domain.period.is_some());
        let kind =
            periodic.or(named().next()).ok_or_else(|| unknown("domain.kind", name, DomainKind::names()))?;
        Ok(self.radial_variant(kind))
    }

    /// The form of `kind` that the shape of the nucleus, or the hard core of the test particle, asks for.
    fn radial_variant(&self, kind: &'static DomainKind) -> &'static DomainKind {
        if kind.is_nucleus() && self.domain.shape == Some(RoundShape::Cylinder) {
            return DOMAINS.iter().find(|other| other.is_nucleus() && !other.is_spherical()).unwrap_or(kind);
        }
        match self.hard_core() {
            Ok(None) if kind.is_test_particle() => &TEST_POINT,
            Ok(Some(core)) if kind.is_test_particle() && core.shape.dimension == 2 => &TEST_DISK,
            _ => kind,
        }
    }

    pub(crate) fn hard_core(&self) -> Result<Option<&'static HardCore>> {
        let name = &self.fluid.hard_core;
        if self.is_pets() {
            return Ok(Some(crate::physics::hard_core::CORE_OF_PETS));
        }
        match HARD_CORES.iter().find(|core| core.name == name) {
            None if name != "none" => {
                Err(unknown("fluid.hard_core", name, HARD_CORES.iter().map(|core| core.name).chain(["none"])))
            }
            found => Ok(found),
        }
    }

    pub(crate) fn species_index(&self, field: &str, name: &str) -> Result<usize> {
        let names: Vec<String> = (0..self.species.len()).map(|i| self.species_name(i)).collect();
        let found = names.iter().position(|known| known == name);
        found.ok_or_else(|| unknown(field, name, names.iter().map(String::as_str)))
    }

    /// The two species of a `[[pair]]`, in order, if it names them.
    pub(crate) fn members(&self, pair: usize) -> Result<Option<[usize; 2]>> {
        let Some([first, second]) = &self.pairs[pair].species else { return Ok(None) };
        let field = format!("pair.{pair}.species");
        let i = self.species_index(&field, first)?;
        let j = self.species_index(&field, second)?;
        Ok(Some([i.min(j), i.max(j)]))
    }

    /// The species of the test particle.
    pub(crate) fn test_species(&self) -> Result<usize> {
        self.domain.species.as_ref().map_or(Ok(0), |name| self.species_index("domain.species", name))
    }

    /// A formula in the coordinates of this domain.
    pub(crate) fn parse_formula(
        &self,
        text: &str,
        parameters: &std::collections::BTreeMap<String, f64>,
    ) -> std::result::Result<Formula, crate::formula::ParseError> {
        if self.domain_kind().is_ok_and(|kind| kind.is_radial()) {
            Formula::parse_radial(text, parameters)
        } else {
            Formula::parse(text, parameters)
        }
    }

    /// The place in `pairs` of the entry that governs two species, in ascending order.
    pub(crate) fn pair_entry(&self, members: [usize; 2]) -> Option<usize> {
        let find = |wanted: Option<[usize; 2]>| {
            (0..self.pairs.len()).find(|index| self.members(*index) == Ok(wanted))
        };
        find(Some(members)).or(find(None))
    }
}
