//! The tables of a scenario file, as written. `docs/scenario.md` explains each key.

use serde::{Deserialize, Serialize};

use super::is_default;
use crate::convolution::OperatorKind;
use crate::geometry::Layout;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "a [fluid] table")]
pub(crate) struct FluidTable {
    pub temperature: f64,
    /// It is empty if there is a `functional`.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub hard_core: String,
    pub functional: Option<Functional>,
}

/// A functional that has both the cores and the attraction.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Functional {
    Pets,
}

impl Default for FluidTable {
    fn default() -> Self {
        Self { temperature: 1.0, hard_core: "rosenfeld".to_owned(), functional: None }
    }
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "a [[species]] table")]
pub(crate) struct SpeciesTable {
    pub name: Option<String>,
    /// `#rrggbb`, for the plots.
    pub colour: Option<String>,
    pub substance: Option<SubstanceEntry>,
    pub diameter: Option<f64>,
    /// ε, for PeTS.
    pub energy: Option<f64>,
    pub bulk_density: Option<BulkDensity>,
    /// The partial pressure of the reservoir.
    pub pressure: Option<f64>,
    /// The pressure of a vapour over that of saturation.
    pub relative_pressure: Option<f64>,
    /// The mole fraction in the liquid, where both phases are present.
    pub fraction: Option<f64>,
    pub particles: Option<f64>,
    pub potential: Option<Expression>,
    pub initial_density: Option<Expression>,
}

impl SpeciesTable {
    pub fn has_reservoir(&self) -> bool {
        self.bulk_density.is_some() || self.is_given_by_pressure()
    }

    pub fn is_given_by_pressure(&self) -> bool {
        self.pressure.is_some() || self.relative_pressure.is_some()
    }

    /// Removes every key that says how much of it there is.
    pub fn clear_amount(&mut self) {
        (self.bulk_density, self.pressure, self.relative_pressure, self.fraction, self.particles) =
            Default::default();
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(
    untagged,
    deny_unknown_fields,
    expecting = "expected a name such as \"argon\", or { sigma = \"3.4 Å\", epsilon = \"120 K\", mass = \"40 u\" }"
)]
pub(crate) enum SubstanceEntry {
    Named(String),
    Own { sigma: String, epsilon: String, mass: String },
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(untagged, expecting = "expected a number, \"liquid\" or \"vapour\"")]
pub(crate) enum BulkDensity {
    Value(f64),
    Saturated(Phase),
}

/// One of the two phases of a fluid below its critical point.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Phase {
    /// The dense phase.
    Liquid,
    /// The dilute phase.
    #[serde(alias = "vapor")]
    Vapour,
}

impl Phase {
    pub(crate) fn other(self) -> Self {
        if self == Self::Liquid { Self::Vapour } else { Self::Liquid }
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(untagged, expecting = "expected a number, or a formula in quotes")]
pub(crate) enum Expression {
    Number(f64),
    Formula(String),
}

impl std::fmt::Display for Expression {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Number(value) => value.fmt(out),
            Self::Formula(text) => text.fmt(out),
        }
    }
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

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "a [domain] table")]
pub(crate) struct DomainTable {
    pub kind: String,
    pub width: Option<f64>,
    pub size: Option<[f64; 2]>,
    pub period: Option<f64>,
    pub pin_height: Option<f64>,
    pub radius: Option<f64>,
    /// Of a nucleus.
    pub shape: Option<RoundShape>,
    /// The species of a test particle. Left out, it is the first.
    pub species: Option<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum RoundShape {
    Sphere,
    Cylinder,
}

impl Default for DomainTable {
    fn default() -> Self {
        Self {
            kind: "wall".to_owned(),
            width: None,
            size: None,
            period: None,
            pin_height: None,
            radius: None,
            shape: None,
            species: None,
        }
    }
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "a [wall] table")]
pub(crate) struct WallTable {
    pub kind: Option<WallKind>,
    pub strength: Option<Expression>,
    pub contact_angle: Option<f64>,
    pub repulsion: Option<f64>,
    pub grip: Option<f64>,
    /// Along y₁: a number, or a formula in t.
    pub velocity: Option<Expression>,
    pub slip_length: Option<f64>,
    #[serde(rename = "patch")]
    pub patches: Option<Vec<PatchTable>>,
    /// What differs at the second wall of a slit or a channel.
    pub upper: Option<Box<WallTable>>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum WallKind {
    #[default]
    Hard,
    /// Of the same matter as the solids of a cell.
    Solid,
    /// Of graphite, with Steele's potential.
    Steele,
}

impl WallTable {
    /// The kinds of the lower and the upper wall.
    pub fn kinds(&self) -> [WallKind; 2] {
        [self.kind, self.upper_wall().kind].map(Option::unwrap_or_default)
    }

    /// The velocity of the lower or the upper wall.
    pub fn velocity_of(&self, side: usize) -> Option<Expression> {
        if side == 0 { self.velocity.clone() } else { self.upper_wall().velocity }
    }

    /// Sets the velocity of one of this many `walls`, and leaves the other as it is.
    pub fn set_velocity(&mut self, side: usize, walls: usize, velocity: Expression) {
        if walls == 2 {
            let upper = if side == 1 { Some(velocity.clone()) } else { self.velocity_of(1) };
            self.upper.get_or_insert_default().velocity = upper.or(Some(Expression::Number(0.0)));
        }
        if side == 0 {
            self.velocity = Some(velocity);
        }
    }

    /// The second wall, with all that it takes from this one.
    pub fn upper_wall(&self) -> Self {
        let own = self.upper.as_deref().cloned().unwrap_or_default();
        let attraction = if own.strength.is_some() || own.contact_angle.is_some() { &own } else { self };
        Self {
            kind: own.kind.or(self.kind),
            repulsion: own.repulsion.or(self.repulsion.filter(|_| own.kind != Some(WallKind::Hard))),
            grip: own.grip.or(self.grip.filter(|_| own.kind != Some(WallKind::Hard))),
            velocity: own.velocity.clone().or(self.velocity.clone()),
            slip_length: own
                .slip_length
                .or(self.slip_length.filter(|_| own.kind.unwrap_or_default() == WallKind::Hard)),
            strength: attraction.strength.clone(),
            contact_angle: attraction.contact_angle,
            patches: own.patches.clone().or(self.patches.clone()),
            upper: None,
        }
    }
}

/// A stretch of y₁ in which a wall has another strength.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "a [[wall.patch]] table")]
pub(crate) struct PatchTable {
    pub from: f64,
    pub to: f64,
    pub strength: f64,
}

impl Default for PatchTable {
    fn default() -> Self {
        Self { from: 0.0, to: 4.0, strength: 1.0 }
    }
}

/// A disc of one phase. With a `path` it is a stroke of the brush: all that the disc covers on its way.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "a [[drop]] table")]
pub(crate) struct DropTable {
    pub centre: [f64; 2],
    pub radius: f64,
    pub phase: Phase,
    /// The further points that the centre goes through.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub path: Vec<[f64; 2]>,
}

impl Default for DropTable {
    fn default() -> Self {
        Self { centre: [0.0; 2], radius: 5.0, phase: Phase::Liquid, path: Vec::new() }
    }
}

impl DropTable {
    /// The ends of each straight part of the stroke.
    pub fn segments(&self) -> impl Iterator<Item = [[f64; 2]; 2]> + '_ {
        std::iter::once(&self.centre).chain(&self.path).zip(&self.path).map(|(from, to)| [*from, *to])
    }

    pub fn length(&self) -> f64 {
        self.segments().map(|[from, to]| (to[0] - from[0]).hypot(to[1] - from[1])).sum()
    }
}

/// The potential −depth · exp(−|y − centre|²/width²): a bump if the depth is negative.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "a [[well]] table")]
pub(crate) struct WellTable {
    pub centre: [f64; 2],
    pub depth: f64,
    pub width: f64,
    /// The one species that feels it. Left out, all do.
    pub species: Option<String>,
}

impl Default for WellTable {
    fn default() -> Self {
        Self { centre: [0.0; 2], depth: 2.0, width: 1.0, species: None }
    }
}

/// A value for y₂ alone, or one for each direction.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(untagged, expecting = "expected one number for a planar domain, else a pair such as [50, 70]")]
pub(crate) enum PerAxis {
    One(f64),
    Two([f64; 2]),
}

impl PerAxis {
    pub fn both(self) -> [f64; 2] {
        match self {
            Self::One(value) => [value; 2],
            Self::Two(values) => values,
        }
    }
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "a [grid] table")]
pub(crate) struct GridTable {
    #[serde(skip_serializing_if = "is_default")]
    pub layout: Layout,
    #[serde(serialize_with = "whole_numbers", skip_serializing_if = "Option::is_none")]
    pub points: Option<PerAxis>,
    pub map_length: Option<PerAxis>,
    pub tolerance: Option<f64>,
}

/// Writes counts without a decimal point, unless they have a fraction for validation to refuse.
fn whole_numbers<S: serde::Serializer>(points: &Option<PerAxis>, out: S) -> Result<S::Ok, S::Error> {
    match points {
        Some(PerAxis::One(count)) if count.fract() == 0.0 => (*count as i64).serialize(out),
        Some(PerAxis::Two(counts)) if counts.iter().all(|count| count.fract() == 0.0) => {
            counts.map(|count| count as i64).serialize(out)
        }
        other => other.serialize(out),
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Method {
    #[default]
    Auto,
    Anderson,
    Newton,
    Picard,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Operators {
    #[default]
    Factored,
    Dense,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "a [solver] table")]
pub(crate) struct SolverTable {
    pub method: Method,
    pub tolerance: f64,
    pub max_iterations: Option<usize>,
    #[serde(skip_serializing_if = "is_default")]
    pub operators: Operators,
    /// M, for dense operators.
    pub quadrature_points: Option<usize>,
    /// Where the sum of a factored operator is cut.
    pub rank_tolerance: Option<f64>,
    /// Whether a solution that is no minimum is returned as it is.
    #[serde(skip_serializing_if = "is_default")]
    pub keep_unstable: bool,
}

impl Default for SolverTable {
    fn default() -> Self {
        Self {
            method: Method::Auto,
            tolerance: 1e-10,
            max_iterations: None,
            operators: Operators::Factored,
            quadrature_points: None,
            rank_tolerance: None,
            keep_unstable: false,
        }
    }
}

impl SolverTable {
    pub const RANK_TOLERANCE: f64 = 1e-5;

    pub fn operator_kind(&self) -> OperatorKind {
        match self.operators {
            Operators::Factored => {
                OperatorKind::Factored { tolerance: self.rank_tolerance.unwrap_or(Self::RANK_TOLERANCE) }
            }
            Operators::Dense => OperatorKind::Dense { points: self.quadrature_points },
        }
    }
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "a [measure] table")]
pub(crate) struct MeasureTable {
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub probes: Vec<PerAxis>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub times: Vec<f64>,
    pub window: Option<[[f64; 2]; 2]>,
    /// At which the structure factor of the reservoir is reported.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub wavenumbers: Vec<f64>,
    /// Left out, they are real if there is a substance.
    pub units: Option<ShownUnits>,
}

/// The units of plots and tables.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum ShownUnits {
    Real,
    Reduced,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "a [sampling] table")]
pub(crate) struct SamplingTable {
    pub seed: u32,
    pub sweeps: usize,
    pub burn_in: Option<usize>,
    pub chains: Option<usize>,
    pub bins: Option<usize>,
}

impl Default for SamplingTable {
    fn default() -> Self {
        Self { seed: 1, sweeps: 100_000, burn_in: None, chains: None, bins: None }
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

/// A change of one key during a run.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a [[dynamics.edit]] table")]
pub(crate) struct RecordedEdit {
    pub time: f64,
    pub key: String,
    pub value: toml::Value,
}

/// A viscosity as a scenario gives it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(
    untagged,
    deny_unknown_fields,
    expecting = "expected a number, a formula in n in quotes, or { vapour = 0.1, liquid = 3 }"
)]
pub(crate) enum ViscosityEntry {
    Typed(Expression),
    TwoPhase {
        #[serde(alias = "vapor")]
        vapour: f64,
        liquid: f64,
    },
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "a [dynamics] table")]
pub(crate) struct DynamicsTable {
    pub model: DynamicsModel,
    pub friction: Option<f64>,
    pub viscosity: Option<ViscosityEntry>,
    pub bulk_viscosity: Option<ViscosityEntry>,
    /// On each particle.
    pub force: Option<[f64; 2]>,
    pub end: f64,
    pub tolerance: Option<f64>,
    pub max_step: Option<f64>,
    /// Left out, it follows from `before`, the drops and the species' `initial_density`.
    pub start: Option<StartKind>,
    /// The relative size of random ripples on the start, and their seed.
    pub noise: Option<f64>,
    pub seed: Option<u32>,
    /// The keys that differ in the equilibrium before a quench.
    #[serde(skip_serializing_if = "is_default")]
    pub before: toml::Table,
    #[serde(rename = "edit", skip_serializing_if = "Vec::is_empty")]
    pub edits: Vec<RecordedEdit>,
}

impl DynamicsTable {
    /// The paper's, for an inertial run that gives none.
    pub const FRICTION: f64 = 2.0;

    pub fn is_viscous(&self) -> bool {
        self.viscosity.is_some() || self.bulk_viscosity.is_some()
    }

    /// The friction, which a viscous fluid does without unless it is given.
    pub fn friction(&self) -> f64 {
        self.friction.unwrap_or(if self.is_viscous() { 0.0 } else { Self::FRICTION })
    }

    /// Chooses a `model`, and drops the keys that only the inertial one takes.
    pub fn set_model(&mut self, model: DynamicsModel) {
        self.model = model;
        (self.friction, self.viscosity, self.bulk_viscosity) = Default::default();
        self.edits.retain(|edit| !edit.key.ends_with("viscosity"));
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

impl Default for DynamicsTable {
    fn default() -> Self {
        let (model, friction, tolerance, max_step, start, noise, seed, before, edits) = Default::default();
        let (viscosity, bulk_viscosity, force) = Default::default();
        Self {
            model,
            friction,
            viscosity,
            bulk_viscosity,
            force,
            end: 20.0,
            tolerance,
            max_step,
            start,
            noise,
            seed,
            before,
            edits,
        }
    }
}
