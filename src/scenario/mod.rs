//! The description of a problem: serde types, validation and presets.

pub(crate) mod colour;
mod edit;
mod idle;
pub(crate) mod limits;
mod model;
mod painting;
mod plan;
mod presets;
mod quantities;
mod recording;
mod restructure;
mod rewrite;
mod schema;
pub(crate) mod solid;
mod spelling;
mod sweep;
#[cfg(feature = "gui")]
mod sweep_keys;
pub(crate) mod tables;
mod validate;

use std::collections::BTreeMap;

pub(crate) use edit::{read_table, read_tree};
pub(crate) use model::{Amount, Capillarity, Model};
pub(crate) use plan::{InitialCondition, MotionModel, ROUNDING, RunPlan};
pub(crate) use presets::PRESETS;
pub(crate) use quantities::dimension_of;
pub(crate) use schema::schema;
use serde::{Deserialize, Serialize};
pub(crate) use sweep::SweepRange;
pub(crate) use validate::MAX_SPECIES;
pub(crate) use validate::flow::GRIP;
pub(crate) use validate::walls::GAP_BARRIER;

/// The version of the scenario format that this program writes.
pub(crate) const FORMAT: u32 = 1;

/// A problem to solve: the fluid, the domain, the wall, the grid and the solver.
///
/// A scenario is the content of a TOML file, and changes by the same dotted keys. Reading one checks
/// its keys and their types; [`solve`](crate::solve()) checks that the values make sense together.
///
/// ```
/// let scenario = meniscus::Scenario::preset("hard-wall")?.with("species.0.bulk_density", 0.5)?;
/// assert!(scenario.to_toml().contains("bulk_density = 0.5"));
/// # Ok::<(), meniscus::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Scenario {
    format: u32,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub(crate) title: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub(crate) description: String,
    pub(crate) fluid: tables::FluidTable,
    pub(crate) species: Vec<tables::SpeciesTable>,
    #[serde(rename = "pair", skip_serializing_if = "Vec::is_empty")]
    pub(crate) pairs: Vec<tables::PairTable>,
    pub(crate) domain: tables::DomainTable,
    #[serde(skip_serializing_if = "is_default")]
    pub(crate) wall: tables::WallTable,
    #[serde(rename = "solid", skip_serializing_if = "Vec::is_empty")]
    pub(crate) solids: Vec<solid::SolidTable>,
    #[serde(rename = "well", skip_serializing_if = "Vec::is_empty")]
    pub(crate) wells: Vec<tables::WellTable>,
    #[serde(rename = "drop", skip_serializing_if = "Vec::is_empty")]
    pub(crate) drops: Vec<tables::DropTable>,
    #[serde(skip_serializing_if = "is_default")]
    pub(crate) grid: tables::GridTable,
    #[serde(skip_serializing_if = "is_default")]
    pub(crate) solver: tables::SolverTable,
    pub(crate) dynamics: Option<tables::DynamicsTable>,
    pub(crate) sweep: Option<SweepRange>,
    #[serde(skip_serializing_if = "is_default")]
    pub(crate) measure: tables::MeasureTable,
    #[serde(skip_serializing_if = "is_default")]
    pub(crate) sampling: tables::SamplingTable,
    #[serde(skip_serializing_if = "is_default")]
    pub(crate) parameters: BTreeMap<String, f64>,
    #[serde(skip)]
    typed: quantities::TypedQuantities,
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// What an empty file means.
impl Default for Scenario {
    fn default() -> Self {
        Self {
            format: FORMAT,
            title: String::new(),
            description: String::new(),
            fluid: tables::FluidTable::default(),
            species: vec![tables::SpeciesTable::default()],
            pairs: Vec::new(),
            domain: tables::DomainTable::default(),
            wall: tables::WallTable::default(),
            solids: Vec::new(),
            wells: Vec::new(),
            drops: Vec::new(),
            grid: tables::GridTable::default(),
            solver: tables::SolverTable::default(),
            dynamics: None,
            sweep: None,
            measure: tables::MeasureTable::default(),
            sampling: tables::SamplingTable::default(),
            parameters: BTreeMap::new(),
            typed: Default::default(),
        }
    }
}

impl Scenario {
    /// The text of every formula.
    pub(crate) fn formulas(&self) -> impl Iterator<Item = &str> {
        let expressions = self
            .species
            .iter()
            .flat_map(|species| [&species.potential, &species.initial_density])
            .chain([&self.wall.strength, &self.wall.velocity])
            .chain(self.wall.upper.iter().flat_map(|upper| [&upper.strength, &upper.velocity]));
        let viscosities =
            self.dynamics.iter().flat_map(|run| [&run.viscosity, &run.bulk_viscosity]).flatten().filter_map(
                |entry| match entry {
                    tables::ViscosityEntry::Typed(expression) => Some(expression),
                    tables::ViscosityEntry::TwoPhase { .. } => None,
                },
            );
        expressions.flatten().chain(viscosities).filter_map(|expression| match expression {
            tables::Expression::Formula(text) if !text.trim().is_empty() => Some(text.as_str()),
            _ => None,
        })
    }

    /// Whether the window of the mass balance is worth showing. In a periodic domain it is only a check, unless the user
    /// chose it.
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

    /// Whether the particles have any force beside their hard cores.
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
}

#[cfg(test)]
mod tests;
