//! What happens in time: the checked form of `[dynamics]`.

use std::sync::Arc;

use toml::Value;

use super::tables::{DropTable, DynamicsModel, DynamicsTable, StartKind};
use super::validate::{require, within};
use super::{Model, Scenario, limits};
use crate::base::{Error, Result};
use crate::formula::Formula;
use crate::physics::ExternalPotential;
use crate::physics::flow::Flow;

const MAX_EDITS: usize = 5000;
const MAX_TIMES: usize = 10_000;

/// A time within this share of the end is the end.
pub(crate) const ROUNDING: f64 = 1e-9;

#[derive(Debug, Clone)]
pub(crate) enum InitialCondition {
    Equilibrium,
    /// The equilibrium of another scenario.
    Quench(Box<Scenario>),
    /// A density for each species, under the drops. With drops it may be left out.
    Typed(Vec<Option<Formula>>),
}

/// The equations by which the fluid moves, with their parameters.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum MotionModel {
    Overdamped,
    /// The velocity decays at the rate `friction`.
    Inertial {
        friction: f64,
    },
}

impl MotionModel {
    /// Whether the flux is an unknown of its own. The fluid then carries sound.
    pub fn has_momentum(self) -> bool {
        match self {
            Self::Overdamped => false,
            Self::Inertial { .. } => true,
        }
    }

    /// The time in which sound dies away.
    pub fn ringing_time(self) -> f64 {
        match self {
            Self::Overdamped => 0.0,
            Self::Inertial { friction } => 2.0 / friction,
        }
    }
}

/// The model from some time on.
#[derive(Debug, Clone)]
pub(crate) struct ModelChange {
    pub time: f64,
    /// The fluid and the grid, which many changes share.
    base: Arc<Model>,
    externals: Vec<ExternalPotential>,
    flow: Flow,
    drops: Arc<[DropTable]>,
}

impl ModelChange {
    pub fn model(&self) -> Model {
        Model {
            externals: self.externals.clone(),
            flow: self.flow.clone(),
            drops: self.drops.to_vec(),
            ..Model::clone(&self.base)
        }
    }
}

#[derive(Debug, Clone)]
pub(crate) struct RunPlan {
    pub model: MotionModel,
    pub end: f64,
    pub tolerance: f64,
    pub max_step: Option<f64>,
    /// The time after a sudden change before the grid is judged, as the layer that it leaves is at first too thin for any grid.
    pub grace_period: f64,
    /// The times of the reports. They decide which frames must state their errors, and have no effect on any step.
    pub report_times: Vec<f64>,
    pub start: InitialCondition,
    /// The relative size of the random ripples on the start, and their seed.
    pub noise: f64,
    pub seed: u32,
    /// The changes of the model, in the order of time.
    pub edits: Vec<ModelChange>,
}

/// Whether a key changes the fluid or the grid in a way that a run can carry on through.
fn changes_base(key: &str) -> bool {
    matches!(key.split('.').collect::<Vec<&str>>()[..], ["grid" | "pair", ..] | ["fluid", "temperature"])
}

/// Whether a key changes the potentials or the flow, or paints drops.
fn changes_surroundings(key: &str) -> bool {
    let parts: Vec<&str> = key.split('.').collect();
    matches!(
        parts[..],
        ["wall" | "solid" | "well" | "drop" | "parameters", ..]
            | ["species", _, "potential"]
            | ["dynamics", "viscosity" | "bulk_viscosity" | "force", ..]
    )
}

/// Blames `field` for an error in the scenario that it leads to.
fn blame(field: String) -> impl Fn(Error) -> Error {
    move |error| Error::input(field.clone(), error.to_string())
}

impl Scenario {
    pub(crate) fn plan(&self) -> Result<RunPlan> {
        let missing = || Error::input("dynamics", "this is missing; add a [dynamics] table with an `end`");
        let dynamics = self.dynamics.as_ref().ok_or_else(missing)?;
        let end = within("dynamics.end", dynamics.end, limits::END)?;
        let friction = within("dynamics.friction", dynamics.friction(), limits::FRICTION)?;
        let inertial = dynamics.model == DynamicsModel::Inertial;
        let message = "the overdamped model has the friction in its unit of time; remove this, or use the model \"inertial\"";
        require(inertial || dynamics.friction.is_none(), "dynamics.friction", message)?;
        self.check_motion_at_solids()?;
        let domain = self.checked_domain()?;
        let ranges = self.measure.window.into_iter().flatten().zip(domain.extent());
        for ([from, to], [start, stop]) in ranges.skip(domain.kind.varying().start) {
            let message = "write [[y1 from, to], [y2 from, to]], each range rising and finite";
            require(from < to && from > -1e4 && to < 1e4, "measure.window", message)?;
            require(
                to > start && from < stop,
                "measure.window",
                "this lies outside the domain; move it inside",
            )?;
        }
        let noise = within("dynamics.noise", dynamics.noise.unwrap_or(0.0), limits::NOISE)?;
        let message = "ripples need a closed domain, such as a `slit`, a `cell` or a `channel` with a `period`; remove this";
        require(noise == 0.0 || domain.kind.is_bounded(), "dynamics.noise", message)?;
        Ok(RunPlan {
            noise,
            seed: dynamics.seed.unwrap_or(1),
            model: if inertial { MotionModel::Inertial { friction } } else { MotionModel::Overdamped },
            tolerance: within(
                "dynamics.tolerance",
                dynamics.tolerance(self.domain_kind()?.is_one_dimensional()),
                limits::STEP_TOLERANCE,
            )?,
            max_step: dynamics
                .max_step
                .map(|step| within("dynamics.max_step", step, 1e-5 * end..=1e7))
                .transpose()?,
            grace_period: (1e-3 * end).min(0.01),
            report_times: self.measure.times.clone(),
            start: self.start(dynamics)?,
            edits: self.changes()?,
            end,
        })
    }

    /// Refuses an `edited` scenario that has gained or lost its viscosity, and so its default friction.
    pub(super) fn check_stays_viscous(&self, edited: &Self) -> Result<()> {
        let message = "a run cannot gain or lose its viscosity; give it one from the start, however small";
        require(self.is_viscous() == edited.is_viscous(), "dynamics.viscosity", message)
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

    pub(crate) fn is_viscous(&self) -> bool {
        self.dynamics.as_ref().is_some_and(DynamicsTable::is_viscous)
    }

    /// Refuses inertia without viscosity beside solid matter, where the density falls too steeply to carry sound.
    pub(super) fn check_motion_at_solids(&self) -> Result<()> {
        let has_solid = !self.solids.is_empty() || self.wall.kinds() != [super::tables::WallKind::Hard; 2];
        let message = if self.wall.kinds().contains(&super::tables::WallKind::Steele) {
            "at graphite the fluid moves overdamped only; use that model, or a wall of the kind \"solid\" with dynamics.viscosity"
        } else {
            "beside a solid, sound would break without viscosity; give dynamics.viscosity, or use the model \"overdamped\""
        };
        let is_inviscid = |run: &DynamicsTable| {
            run.viscosity.as_ref().is_none_or(|entry| {
                *entry == super::tables::ViscosityEntry::Typed(super::tables::Expression::Number(0.0))
            })
        };
        let rings = self
            .dynamics
            .as_ref()
            .is_some_and(|run| run.model == DynamicsModel::Inertial && is_inviscid(run));
        require(!rings || !has_solid, "dynamics.model", message)?;
        let is_planar_or_cell =
            self.domain_kind().is_ok_and(|kind| kind.is_one_dimensional() || kind.is_cell());
        let message = "a viscous fluid can meet a solid wall only in a planar domain; use a hard wall with a slip_length, or a `cell` with a solid for the wall";
        require(!self.is_viscous() || !has_solid || is_planar_or_cell, "wall.kind", message)
    }

    /// The times at which a run that stops at `end` reports.
    pub(crate) fn report_times(&self, end: f64) -> Result<Vec<f64>> {
        require(
            self.measure.times.len() <= MAX_TIMES,
            "measure.times",
            format!("there are too many; keep to {MAX_TIMES}"),
        )?;
        require(self.measure.times.is_sorted(), "measure.times", "put these in ascending order")?;
        let checked = |time: &f64| {
            let message = format!("{time} is outside the run; keep between 0 and dynamics.end");
            require((-ROUNDING * end..=end * (1.0 + ROUNDING)).contains(time), "measure.times", message)?;
            Ok(if *time >= end * (1.0 - ROUNDING) { end } else { time.max(0.0) })
        };
        if self.measure.times.is_empty() {
            Ok(vec![end])
        } else {
            self.measure.times.iter().map(checked).collect()
        }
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

    fn start(&self, dynamics: &DynamicsTable) -> Result<InitialCondition> {
        match self.start_kind() {
            StartKind::Equilibrium => Ok(InitialCondition::Equilibrium),
            StartKind::Quench => {
                let message =
                    "list the keys that differ before the quench, such as \"fluid.temperature\" = 2";
                require(!dynamics.before.is_empty(), "dynamics.before", message)?;
                let apply = |scenario: Self, (key, value): (String, &Value)| scenario.with(&key, value);
                let before = leaves(&dynamics.before).into_iter().try_fold(self.unedited(), apply);
                let before = before
                    .and_then(|before| before.model().map(|_| before))
                    .map_err(blame("dynamics.before".into()))?;
                require(
                    before.same_domain_and_species(self),
                    "dynamics.before",
                    "keep the kind of domain and the number of species",
                )?;
                Ok(InitialCondition::Quench(Box::new(before)))
            }
            StartKind::Typed => {
                let formula = |(i, species): (usize, &super::tables::SpeciesTable)| {
                    let field = format!("species.{i}.initial_density");
                    require(
                        species.initial_density.is_some() || !self.drops.is_empty(),
                        &field,
                        "this is missing; give a formula for each species",
                    )?;
                    species
                        .initial_density
                        .as_ref()
                        .map(|typed| self.formula(&field, Some(typed)))
                        .transpose()
                };
                self.species
                    .iter()
                    .enumerate()
                    .map(formula)
                    .collect::<Result<_>>()
                    .map(InitialCondition::Typed)
            }
        }
    }

    fn changes(&self) -> Result<Vec<ModelChange>> {
        let edits = self.edits();
        let mut model = Arc::new(self.model()?);
        let mut base_has_changed = false;
        let mut drops: Arc<[DropTable]> = self.drops.clone().into();
        require(
            edits.len() <= MAX_EDITS,
            "dynamics.edit",
            format!("there are too many; keep to {MAX_EDITS}"),
        )?;
        let mut scenario = self.unedited();
        let mut changes = Vec::<ModelChange>::new();
        for (index, edit) in edits.iter().enumerate() {
            let field = |key: &str| format!("dynamics.edit.{index}.{key}");
            let earliest = if index == 0 { 0.0 } else { edits[index - 1].time };
            require(edit.time >= earliest, &field("time"), "put the edits in the order of time, from 0")?;
            require(
                changes_surroundings(&edit.key) || changes_base(&edit.key),
                &field("key"),
                "only the wall, solids, wells, drops, parameters, potentials, temperature, pair forces, viscosity, force and grid can change during a run",
            )?;
            scenario = scenario.with(&edit.key, &edit.value).map_err(blame(field("value")))?;
            base_has_changed |= changes_base(&edit.key);
            // Edits at one time may need each other, as a formula needs its new parameter.
            if edits.get(index + 1).is_none_or(|next| next.time != edit.time) {
                require(
                    scenario.species.len() == model.species(),
                    &field("key"),
                    "there is no such species",
                )?;
                if std::mem::take(&mut base_has_changed) {
                    // The drops of the start still stand for its number of particles.
                    let fluid = Self { drops: self.drops.clone(), ..scenario.clone() };
                    model = Arc::new(Model {
                        domain: model.domain,
                        ..fluid.model_under_way().map_err(blame(field("value")))?
                    });
                }
                if *drops != *scenario.drops {
                    scenario.check_drops(&model.fluid, model.domain.kind).map_err(blame(field("value")))?;
                    drops = scenario.drops.clone().into();
                }
                let externals = scenario.potentials(&model.domain).map_err(blame(field("value")))?;
                scenario.check_walls_under_way(&model.domain).map_err(blame(field("value")))?;
                scenario.check_motion_at_solids()?;
                if let Some(key) =
                    super::validate::walls::key_of_angle(&externals[0]).filter(|_| model.phases().is_none())
                {
                    return Err(Error::input(
                        key,
                        "an angle needs a fluid at coexistence; give the strength",
                    ));
                }
                let flow = scenario.flow(&model.fluid, &model.domain).map_err(blame(field("value")))?;
                self.check_stays_viscous(&scenario).map_err(blame(field("value")))?;
                changes.push(ModelChange {
                    time: edit.time,
                    base: model.clone(),
                    flow,
                    externals,
                    drops: drops.clone(),
                });
            }
        }
        Ok(changes)
    }
}

/// The values in nested tables, by their dotted keys.
pub(super) fn leaves(table: &toml::Table) -> Vec<(String, &Value)> {
    let mut found: Vec<(String, &Value)> = Vec::new();
    for (key, value) in table {
        match value.as_table() {
            Some(inner) => {
                found.extend(leaves(inner).into_iter().map(|(rest, value)| (format!("{key}.{rest}"), value)))
            }
            None => found.push((key.clone(), value)),
        }
    }
    found
}
