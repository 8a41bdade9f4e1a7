//! What the fluid is made of: `[fluid]`, `[[species]]` and `[[pair]]`.

use std::sync::LazyLock;

use serde::{Deserialize, Serialize};

use super::{Expression, Phase, SubstanceEntry};
use crate::base::units::Dimension::{Density, Energy, Length, Pressure, Temperature};
use crate::geometry::Phases;
use crate::physics::hard_core::HARD_CORES;
use crate::physics::pair::PAIR_KINDS;
#[cfg(feature = "gui")]
use crate::physics::pair::PairKind;
use crate::scenario::keys::SliderRange::{Linear, Logarithmic};
use crate::scenario::keys::{self, Entry, Key, RunEdit, Shape, key, shapes, table};

table! {
    #[serde(default, expecting = "a [fluid] table")]
    pub(crate) struct FluidTable {
        /// The thermal energy k_BT. The Barker–Henderson fluid has its critical point at 1.0008 ε.
        temperature: f64 = 1.0 => key("Temperature").of(Temperature).within(1e-3..=1e6).during_run(RunEdit::Everything)
            .slider(Linear(0.6..=2.0)).slider_in(|kind| kind.phases == Phases::Coexisting, Linear(0.68..=0.98)).control();
        /// The free energy that keeps particles from overlapping.
        ///
        /// See the [functionals](physics.md#hard-cores).
        #[serde(skip_serializing_if = "String::is_empty")]
        hard_core: String = "rosenfeld".to_owned() => key("Functional")
            .words(HARD_CORES.iter().map(|core| core.name).chain(["none"])).replaces(&["functional"]);
        /// A functional of a real fluid, which has both the cores and the attraction.
        ///
        /// [PeTS](real-fluids.md#pets) takes the place of `hard_core` and of pair potentials.
        functional: Option<Functional> => key("Functional").words(["pets"]);
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Functional {
    Pets,
}

table! {
    #[serde(default, expecting = "a [[species]] table")]
    pub(crate) struct SpeciesTable {
        /// The name by which pairs and wells refer to the species.
        name: Option<String> => key("Name").automatic("`\"species 1\"`, …");
        /// Its colour in the plots, written as #rrggbb.
        colour: Option<String> => key("Colour").automatic("from a palette");
        /// A real substance. That of the first species gives the units of all.
        ///
        /// It sets `diameter` and `energy`. Give [its name, or its `sigma`, `epsilon` and `mass`](real-fluids.md#substances-and-units).
        substance: Option<SubstanceEntry> => key("Substance");
        /// The diameter of the hard core, or σ of the Lennard-Jones potential in PeTS.
        diameter: Option<f64>, or 1.0 => key("Diameter").of(Length).within(0.05..=20.0).replaces(&["substance"])
            .slider(Linear(0.5..=3.0));
        /// The depth ε of the Lennard-Jones potential in PeTS.
        energy: Option<f64>, or 1.0 => key("Energy").of(Energy).within(0.01..=100.0).replaces(&["substance"])
            .slider(Linear(0.3..=2.0));
        /// The density n_b of the reservoir. In two dimensions it is per area.
        ///
        /// `"liquid"` and `"vapour"` are the densities at coexistence.
        bulk_density: Option<BulkDensity> => key("Bulk density").of(Density).within(0.0..=1e6);
        /// The partial pressure of the reservoir. Of two phases that have it, the stable one is taken.
        ///
        /// See [pressure and isotherms](real-fluids.md#pressure-and-isotherms).
        pressure: Option<f64> => key("Pressure").of(Pressure).within(0.0..=1e6).replaces(&["bulk_density", "particles"])
            .slider(Logarithmic(1e-5..=2.0));
        /// The pressure of the vapour over that of saturation. Above 1 it is supersaturated.
        relative_pressure: Option<f64> => key("Relative pressure").within(0.0..=1e6)
            .replaces(&["bulk_density", "particles", "pressure"])
            .slider(Linear(0.0..=1.0)).slider_in(|kind| kind.is_nucleus(), Linear(1.05..=2.5));
        /// Its mole fraction in the liquid, which is at its bubble point.
        ///
        /// It is for a [mixture at an interface or a contact line](real-fluids.md#mixtures-at-an-interface).
        fraction: Option<f64> => key("Fraction").within(0.0..=1.0).automatic("the rest").slider(Linear(0.0..=1.0));
        /// A fixed number of particles: per area in a planar domain, and per length in a cylinder.
        ///
        /// In an open domain the potential must confine them.
        particles: Option<f64> => key("Particles").within(0.0..=1e9).replaces(&["bulk_density"]);
        /// The external potential V in ε, as a formula in y1, y2, t and names of your own.
        ///
        /// See [formulas](#formulas).
        potential: Option<Expression> => key("Potential").blank("").during_run(RunEdit::Surroundings);
        /// A formula in y1 and y2. It is scaled to the number of particles, if that is fixed.
        ///
        /// It is the first guess of an equilibrium, or the [typed start](dynamics.md#starts) of a run.
        initial_density: Option<Expression> => key("Starting density").of(Density);
    }
}

impl SpeciesTable {
    pub fn has_reservoir(&self) -> bool {
        self.bulk_density.is_some() || self.is_given_by_pressure()
    }

    pub fn is_given_by_pressure(&self) -> bool {
        self.pressure.is_some() || self.relative_pressure.is_some()
    }

    /// Removes every key that says how much of it there is.
    #[cfg(feature = "gui")]
    pub fn clear_amount(&mut self) {
        (self.bulk_density, self.pressure, self.relative_pressure, self.fraction, self.particles) =
            Default::default();
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(untagged, expecting = "expected a number, \"liquid\" or \"vapour\"")]
pub(crate) enum BulkDensity {
    Value(f64),
    Saturated(Phase),
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(expecting = "a [[pair]] table")]
pub(crate) struct PairTable {
    #[serde(default)]
    pub species: Option<[String; 2]>,
    #[serde(default)]
    pub kind: String,
    /// The kind says which keys it takes.
    #[serde(flatten)]
    pub parameters: toml::Table,
}

/// The rows of `[[pair]]`, most of which come from the parameters of each kind of potential.
static PAIR_KEYS: LazyLock<Vec<Key>> = LazyLock::new(|| {
    let kinds = PAIR_KINDS.iter().map(|kind| kind.name).chain([PairTable::PETS]);
    let names =
        "The names of two species. An entry without them covers every pair that has no entry of its own.";
    let force = "The soft force between two particles, in mean field.";
    let mut rows = vec![
        key("Species").beside("species", &[names], <[String; 2]>::shape(), None),
        key("Pair potential").words(kinds).required().beside("kind", &[force], Shape::Text, None),
    ];
    for (kind, own) in PAIR_KINDS.iter().flat_map(|kind| kind.parameters.iter().map(move |own| (kind, own))) {
        let row = Key { kind: Some(kind.name), dimension: own.dimension, ..key(own.label) };
        let row = row.within(own.allowed.clone()).slider(Linear(own.typical.clone())).control();
        rows.push(row.beside(own.key, &[own.description], Shape::Number, Some(own.default.into())));
    }
    let unlike =
        Key { kind: Some(PairTable::PETS), ..key("k") }.within(-1.0..=1.0).slider(Linear(-0.2..=0.2));
    let help = "The share by which two unlike species attract less than the geometric mean of their ε.";
    rows.push(unlike.beside("k", &[help], Shape::Number, Some(0.0.into())));
    rows
});

impl PairTable {
    /// The kind of a `[[pair]]` that adjusts the attraction of PeTS.
    pub const PETS: &str = "pets";

    /// A potential with its default parameters.
    #[cfg(feature = "gui")]
    pub fn new(species: Option<[String; 2]>, kind: &PairKind) -> Self {
        Self { species, kind: kind.name.to_owned(), parameters: toml::Table::new() }
    }

    /// The value of a parameter, if it is given as a number.
    pub fn number(&self, key: &str) -> Option<f64> {
        self.parameters.get(key).and_then(keys::number)
    }
}

shapes! {
    Shape::Text => Functional;
    Shape::Either(Box::new([Shape::Text, Shape::Named(Box::new(Shape::Text))])) => SubstanceEntry;
    Shape::Either(Box::new([Shape::Number, Phase::shape()])) => BulkDensity;
    Shape::Table(|| &PAIR_KEYS) => PairTable;
}
