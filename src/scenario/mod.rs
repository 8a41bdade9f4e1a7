//! The description of a problem: the tables of its file with the rows of their keys, its checks, and the presets.

pub(crate) mod colour;
#[cfg(feature = "gui")]
pub(crate) mod editing;
pub(crate) mod keys;
mod lookup;
mod model;
mod plan;
mod presets;
mod quantities;
mod queries;
mod reading;
mod recording;
mod refusal;
mod rewrite;
mod spelling;
mod sweep;
pub(crate) mod tables;
mod text;
mod validate;

use std::collections::BTreeMap;

use keys::{Effect, RunEdit, Table, key, table};
pub(crate) use lookup::{dimension_of, row_of};
pub(crate) use model::{Amount, Capillarity, IdleKey, Model};
pub(crate) use plan::{InitialCondition, MotionModel, ROUNDING, RunPlan};
#[cfg(feature = "gui")]
pub(crate) use presets::PRESETS;
pub(crate) use reading::{read_table, read_tree};
use tables::solid::SolidTable;
use tables::{
    DomainTable, DropTable, DynamicsTable, FluidTable, GridTable, MeasureTable, PairTable, SamplingTable,
    SolverTable, SpeciesTable, WallTable, WellTable, is_default,
};
pub(crate) use tables::{SweepRange, solid};
pub(crate) use validate::walls::GAP_BARRIER;

use crate::base::text::suggest;
use crate::base::{Error, Result};
use crate::geometry::DomainKind;
use crate::physics::{Coexistence, Fluid};

/// The version of the scenario format that this program writes.
pub(crate) const FORMAT: u32 = 1;

pub(crate) const MAX_SPECIES: usize = 8;

table! {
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
    #[serde(default)]
    pub struct Scenario {
        /// The version of the format.
        format: u32 = FORMAT => key("Format").acts_on(Effect::Task);
        /// The heading above the results.
        #[serde(skip_serializing_if = "String::is_empty")]
        title: String => key("Title");
        /// What the scenario shows.
        #[serde(skip_serializing_if = "String::is_empty")]
        description: String => key("Description");
        /// What all species share.
        fluid: FluidTable => key("Fluid");
        /// The kinds of particle.
        species: Vec<SpeciesTable> = vec![SpeciesTable::default()] => key("Species").automatic("one");
        /// The potentials between particles.
        #[serde(skip_serializing_if = "Vec::is_empty")]
        pairs as "pair": Vec<PairTable> => key("Pair forces").during_run(RunEdit::Everything);
        /// Where the fluid is.
        domain: DomainTable => key("Domain");
        /// How the walls attract the fluid, and how they drag it.
        #[serde(skip_serializing_if = "is_default")]
        wall: WallTable => key("Wall").during_run(RunEdit::Surroundings);
        /// Solids of any shape, in a cell.
        ///
        /// See [solids](solids.md).
        #[serde(skip_serializing_if = "Vec::is_empty")]
        solids as "solid": Vec<SolidTable> => key("Solids").at_most(500).during_run(RunEdit::Surroundings)
            .only_in(DomainKind::is_cell)
            .refusal("solids are drawn in the domain `cell`; use that, or ‹wall.kind› = \"solid\" for a flat wall of the same matter");
        /// Gaussian wells and bumps.
        #[serde(skip_serializing_if = "Vec::is_empty")]
        wells as "well": Vec<WellTable> => key("Wells").at_most(64).during_run(RunEdit::Surroundings);
        /// Drops and bubbles to start from.
        ///
        /// See [drops](drops.md).
        #[serde(skip_serializing_if = "Vec::is_empty")]
        drops as "drop": Vec<DropTable> => key("Drops").at_most(2000).during_run(RunEdit::Surroundings);
        /// The collocation points.
        #[serde(skip_serializing_if = "is_default")]
        grid: GridTable => key("Grid").acts_on(Effect::Numerics).during_run(RunEdit::Everything);
        /// How the equilibrium is found.
        #[serde(skip_serializing_if = "is_default")]
        solver: SolverTable => key("Solver").acts_on(Effect::Numerics);
        /// A run in time.
        ///
        /// See [dynamics](dynamics.md).
        dynamics: Option<DynamicsTable> => key("Run").acts_on(Effect::Task);
        /// A range of one key, to solve along.
        ///
        /// See [sweeps](sweeps.md).
        sweep: Option<SweepRange> => key("Sweep").acts_on(Effect::Task);
        /// What to report.
        #[serde(skip_serializing_if = "is_default")]
        measure: MeasureTable => key("Measurements").acts_on(Effect::Numerics);
        /// A simulation of the particles.
        ///
        /// See [sampling](sampling.md).
        #[serde(skip_serializing_if = "is_default")]
        sampling: SamplingTable => key("Simulation").acts_on(Effect::Task);
        /// Named numbers, for formulas.
        #[serde(skip_serializing_if = "is_default")]
        parameters: BTreeMap<String, f64> => key("Parameters").during_run(RunEdit::Surroundings);
    }
    and typed: quantities::TypedQuantities
}

pub(crate) fn schema() -> serde_json::Value {
    keys::schema(Scenario::keys())
}

impl Scenario {
    /// A built-in scenario, such as `contact-line`.
    ///
    /// # Errors
    /// If `name` is not among [`Scenario::preset_names`].
    pub fn preset(name: &str) -> Result<Self> {
        let refusal = || {
            Error::input(name, format!("there is no such preset; {}", suggest(name, Self::preset_names())))
        };
        let (_, text) =
            presets::all().find(|(known, _)| known.eq_ignore_ascii_case(name)).ok_or_else(refusal)?;
        Self::from_toml(text)
    }

    /// The names of the built-in scenarios.
    pub fn preset_names() -> impl Iterator<Item = &'static str> {
        presets::all().map(|(name, _)| *name)
    }

    /// Checks the scenario, and gives its physics.
    pub(crate) fn model(&self) -> Result<Model> {
        validate::model(self)
    }

    /// Checks its `[dynamics]`, and gives what happens in time.
    pub(crate) fn plan(&self) -> Result<RunPlan> {
        plan::plan(self)
    }

    /// The times at which a run that stops at `end` reports.
    pub(crate) fn report_times(&self, end: f64) -> Result<Vec<f64>> {
        plan::report_times(self, end)
    }

    /// The fluid and its coexisting phases, whatever amount of it the scenario asks for.
    pub(crate) fn saturated_fluid(&self) -> Result<(Fluid, Coexistence)> {
        validate::saturated_fluid(self)
    }

    /// The keys that are valid but have no effect, which are most likely slips.
    pub(crate) fn ineffective_keys(&self) -> Vec<IdleKey> {
        validate::idle::ineffective_keys(self)
    }

    /// Its `[sweep]`, checked. Some of the values may be impossible, but not all.
    pub(crate) fn checked_sweep(&self) -> Result<&SweepRange> {
        sweep::checked_sweep(self)
    }

    /// Whether its sweep is one of steady flows, and not of equilibria.
    pub(crate) fn sweeps_flow(&self) -> bool {
        sweep::sweeps_flow(self)
    }

    /// This scenario with one value of a sweep. A key that counts takes the nearest whole number.
    pub(crate) fn at(&self, key: &str, value: f64) -> Result<Self> {
        match row_of(key) {
            Some(row) if row.is_whole => self.clone().with(key, value.round() as i64),
            _ => self.clone().with(key, value),
        }
    }

    /// A dotted key in words, such as "Diameter of argon".
    #[cfg(feature = "gui")]
    pub(crate) fn name_of_key(&self, key: &str) -> String {
        lookup::name_of_key(self, key)
    }

    /// The text `original` with the values that differ from this scenario changed, so that its comments survive.
    pub(crate) fn rewrite(&self, original: &str) -> String {
        rewrite::rewrite(self, original)
    }

    /// Checks the table or the list of this `name` against the rows of its keys.
    fn check_keys(&self, name: &str) -> Result<()> {
        let table: toml::Table = self.read(name).map(|value| (name.to_owned(), value)).into_iter().collect();
        let row = Self::keys().iter().find(|row| row.name == name).map_or(&[][..], std::slice::from_ref);
        keys::check("", row, &table.into(), self.domain_kind()?)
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
            // A well names one species, and a pair names two.
            let named = entries(&mut edit.value).iter_mut().filter_map(|table| table.get_mut("species"));
            for member in named.flat_map(entries).filter(|member| member.as_str() == Some(&old)) {
                *member = name.into();
            }
        }
        self.species[index].name = Some(name.to_owned());
        true
    }
}

/// The entries of a list, or else the `value` by itself.
fn entries(value: &mut toml::Value) -> &mut [toml::Value] {
    match value {
        toml::Value::Array(list) => list,
        single => std::slice::from_mut(single),
    }
}

#[cfg(test)]
mod tests;
