//! A run in time: `[dynamics]`, with its edits.

use serde::{Deserialize, Serialize};

use super::{Expression, is_default};
use crate::base::units::Dimension::{Force, Rate, Time, Viscosity};
use crate::scenario::keys::SliderRange::{Linear, Logarithmic, Whole};
use crate::scenario::keys::{Effect, Key, Need, RunEdit, Shape, key, shapes, table};

fn viscosity(label: &'static str) -> Key {
    key(label)
        .of(Viscosity)
        .blank(0.0)
        .automatic("none")
        .acts_on(Effect::Flow)
        .during_run(RunEdit::Surroundings)
}

table! {
    #[serde(default, expecting = "a [dynamics] table")]
    pub(crate) struct DynamicsTable {
        /// The equation of motion.
        model: DynamicsModel => key("Model").words(["overdamped", "inertial"]);
        /// The rate γ at which the velocity decays in the inertial model.
        friction: Option<f64> => key("Friction").of(Rate).within(0.0..=1e6).automatic("2, or 0 with viscosity")
            .acts_on(Effect::Flow).slider(Logarithmic(0.5..=50.0));
        /// The viscosity η, which resists shear.
        ///
        /// It is a number, a formula in `n`, or [one value in each phase](viscous-flow.md).
        viscosity: Option<ViscosityEntry> => viscosity("Viscosity").slider(Linear(0.1..=5.0));
        /// The viscosity ζ, which resists compression.
        ///
        /// It takes the same forms as η.
        bulk_viscosity: Option<ViscosityEntry> => viscosity("Bulk viscosity").slider(Linear(0.0..=5.0));
        /// A force g on each particle, such as gravity.
        force: Option<[f64; 2]>, or [0.0; 2] => key("Force").of(Force).within(-1e3..=1e3).acts_on(Effect::Flow)
            .during_run(RunEdit::Surroundings).slider(Linear(-0.02..=0.02)).control();
        /// The time t at which the run stops.
        end: f64 = 20.0 => key("End").of(Time).within(1e-6..=DynamicsTable::LATEST_END).slider(Logarithmic(1.0..=1e5)).control();
        /// The relative error of the density that is allowed in one time step of a large motion.
        tolerance: Option<f64> => key("Step error").within(1e-9..=1e-2).slider(Logarithmic(1e-7..=1e-3))
            .automatic("3e-5 with inertia; else 1e-4, or 3e-6 if planar or round");
        /// The longest time step.
        ///
        /// It must be at least 1e-5 of `end`.
        max_step: Option<f64> => key("Longest step").of(Time).automatic("`end`/40 if a formula has `t`, else `end`/10");
        /// The density at t = 0.
        ///
        /// See [starts](#starts).
        start: Option<StartKind> => key("Start").words(["equilibrium", "quench", "typed"]).automatic("by the keys present");
        /// The relative size of random ripples on the start, from which an instability can grow.
        ///
        /// It is the rms of ripples on ln n with wavenumbers up to 2, which are the same on every grid. It needs a closed domain.
        noise: Option<f64>, or 0.0 => key("Noise").within(0.0..=0.2).slider(Linear(0.0..=0.05));
        /// The same seed gives the same ripples.
        seed: Option<u32>, or 1 => key("Seed").within(0.0..=u32::MAX.into()).needs(Need::Noise).slider(Whole(1.0..=100.0));
        /// The keys that differ in the equilibrium before a quench.
        #[serde(skip_serializing_if = "is_default")]
        before: toml::Table => key("Quench");
        /// Changes during the run.
        ///
        /// See [edits during a run](#edits-during-a-run).
        #[serde(skip_serializing_if = "Vec::is_empty")]
        edits as "edit": Vec<RecordedEdit> => key("Recorded edits").at_most(5000);
    }
}

impl DynamicsTable {
    /// The paper's, for an inertial run that gives none.
    pub const FRICTION: f64 = 2.0;

    /// No run goes on for longer than this.
    pub const LATEST_END: f64 = 1e7;

    pub fn is_viscous(&self) -> bool {
        self.viscosity.is_some() || self.bulk_viscosity.is_some()
    }

    /// The friction, which a viscous fluid does without unless it is given.
    pub fn friction(&self) -> f64 {
        self.friction.unwrap_or(if self.is_viscous() { 0.0 } else { Self::FRICTION })
    }

    /// Chooses a `model`, and drops the keys that only the inertial one takes.
    #[cfg(feature = "gui")]
    pub fn set_model(&mut self, model: DynamicsModel) {
        self.model = model;
        (self.friction, self.viscosity, self.bulk_viscosity) = Default::default();
        self.edits.retain(|edit| !["dynamics.viscosity", "dynamics.bulk_viscosity"].contains(&&*edit.key));
    }

    /// Whether a disturbance has the time to climb past the height at which a contact line is pinned.
    pub fn is_long(&self) -> bool {
        self.end > 60.0
    }

    /// Inertial steps are of low order and many, so that their errors add up more. Overdamped planar ones cost
    /// so little that they can have more digits.
    pub fn tolerance(&self, planar: bool) -> f64 {
        self.tolerance.unwrap_or(match self.model {
            DynamicsModel::Inertial => 3e-5,
            DynamicsModel::Overdamped if planar => 3e-6,
            DynamicsModel::Overdamped => 1e-4,
        })
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum DynamicsModel {
    #[default]
    Overdamped,
    Inertial,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum StartKind {
    Equilibrium,
    Quench,
    Typed,
}

table! {
    #[serde(expecting = "a [[dynamics.edit]] table")]
    pub(crate) struct RecordedEdit {
        /// The time at which the change is made.
        time: f64 => key("Time").of(Time).required();
        /// The dotted key that changes.
        key: String => key("Key").dotted().required();
        /// Its new value.
        value: toml::Value = false.into() => key("Value").required();
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(untagged, expecting = "expected a number, a formula in n in quotes, or { vapour = 0.1, liquid = 3 }")]
pub(crate) enum ViscosityEntry {
    Typed(Expression),
    TwoPhase(PhaseViscosities),
}

fn of_phase(label: &'static str) -> Key {
    key(label).of(Viscosity).within(1e-6..=1e6).required().slider(Logarithmic(0.01..=10.0))
}

table! {
    pub(crate) struct PhaseViscosities {
        /// The viscosity of the saturated vapour.
        #[serde(alias = "vapor")]
        vapour: f64 => of_phase("Viscosity of the vapour");
        /// The viscosity of the saturated liquid.
        liquid: f64 => of_phase("Viscosity of the liquid");
    }
}

shapes! {
    Shape::Text => DynamicsModel, StartKind;
    Shape::Either(Box::new([Shape::Formula, PhaseViscosities::shape()])) => ViscosityEntry;
}
