//! What happens in time: the checked form of `[dynamics]`.

use std::sync::Arc;

use toml::Value;

use super::keys::{self, RunEdit, Table, leaves};
use super::lookup::run_edit_of;
use super::refusal::{blame, require};
use super::tables::{DropTable, DynamicsModel, DynamicsTable, StartKind};
use super::{Model, Scenario, validate};
use crate::base::text::uncapitalised;
use crate::base::units::Dimension::Time;
use crate::base::{Error, Result, say};
use crate::formula::Formula;
use crate::physics::ExternalPotential;
use crate::physics::flow::Flow;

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

pub(super) fn plan(scenario: &Scenario) -> Result<RunPlan> {
    let missing = || Error::input("dynamics", "this is missing; add a [dynamics] table with an `end`");
    let dynamics = scenario.dynamics.as_ref().ok_or_else(missing)?;
    scenario.check_keys("dynamics")?;
    let (end, friction) = (dynamics.end, dynamics.friction());
    let inertial = dynamics.model == DynamicsModel::Inertial;
    let message = "the overdamped model has the friction in its unit of time; remove this, or use the model \"inertial\"";
    require(inertial || dynamics.friction.is_none(), "dynamics.friction", message)?;
    validate::flow::check_motion_at_solids(scenario)?;
    let domain = validate::domain::checked_domain(scenario)?;
    let ranges = scenario.measure.window.into_iter().flatten().zip(domain.extent());
    for ([from, to], [start, stop]) in ranges.skip(domain.kind.varying().start) {
        let message = "write [[y1 from, to], [y2 from, to]], each range rising and finite";
        require(from < to && from > -1e4 && to < 1e4, "measure.window", message)?;
        require(to > start && from < stop, "measure.window", "this lies outside the domain; move it inside")?;
    }
    let noise = dynamics.noise();
    let message = "ripples need a closed domain, such as a `slit`, a `cell` or a `channel` with a ‹domain.period›; remove this";
    require(noise == 0.0 || domain.kind.is_bounded(), "dynamics.noise", message)?;
    let checked_step =
        |step| keys::within("dynamics.max_step", step, 1e-5 * end..=DynamicsTable::LATEST_END, Some(Time));
    Ok(RunPlan {
        noise,
        seed: dynamics.seed(),
        model: if inertial { MotionModel::Inertial { friction } } else { MotionModel::Overdamped },
        tolerance: dynamics.tolerance(domain.kind.is_one_dimensional()),
        max_step: dynamics.max_step.map(checked_step).transpose()?,
        grace_period: (1e-3 * end).min(0.01),
        report_times: scenario.measure.times.clone(),
        start: start(scenario, dynamics)?,
        edits: changes(scenario)?,
        end,
    })
}

pub(super) fn report_times(scenario: &Scenario, end: f64) -> Result<Vec<f64>> {
    scenario.check_keys("measure")?;
    require(scenario.measure.times.is_sorted(), "measure.times", "put these in ascending order")?;
    let checked = |time: &f64| {
        let message =
            say!(Time.of(*time).digits(7), " is outside the run; keep between 0 and ‹dynamics.end›");
        require((-ROUNDING * end..=end * (1.0 + ROUNDING)).contains(time), "measure.times", message)?;
        Ok(if *time >= end * (1.0 - ROUNDING) { end } else { time.max(0.0) })
    };
    if scenario.measure.times.is_empty() {
        Ok(vec![end])
    } else {
        scenario.measure.times.iter().map(checked).collect()
    }
}

fn start(scenario: &Scenario, dynamics: &DynamicsTable) -> Result<InitialCondition> {
    match scenario.start_kind() {
        StartKind::Equilibrium => Ok(InitialCondition::Equilibrium),
        StartKind::Quench => {
            let message = "list the keys that differ before the quench, such as \"fluid.temperature\" = 2";
            require(!dynamics.before.is_empty(), "dynamics.before", message)?;
            let apply = |scenario: Scenario, (key, value): (String, &Value)| scenario.with(&key, value);
            let before = leaves(&dynamics.before).into_iter().try_fold(scenario.unedited(), apply);
            let before =
                before.and_then(|before| before.model().map(|_| before)).map_err(blame("dynamics.before"))?;
            let message = "keep the kind of domain and the number of species";
            require(before.same_domain_and_species(scenario), "dynamics.before", message)?;
            Ok(InitialCondition::Quench(Box::new(before)))
        }
        StartKind::Typed => {
            let formula = |(i, species): (usize, &super::tables::SpeciesTable)| {
                let field = format!("species.{i}.initial_density");
                let message = "this is missing; give a formula for each species";
                require(species.initial_density.is_some() || !scenario.drops.is_empty(), &field, message)?;
                let typed = species.initial_density.as_ref();
                typed.map(|typed| validate::formula::formula(scenario, &field, Some(typed))).transpose()
            };
            let formulas = scenario.species.iter().enumerate().map(formula);
            formulas.collect::<Result<_>>().map(InitialCondition::Typed)
        }
    }
}

/// The model after each time at which the scenario has edits.
fn changes(start: &Scenario) -> Result<Vec<ModelChange>> {
    let edits = start.edits();
    let mut model = Arc::new(start.model()?);
    let mut base_has_changed = false;
    let mut drops: Arc<[DropTable]> = start.drops.clone().into();
    let mut scenario = start.unedited();
    let mut changes = Vec::<ModelChange>::new();
    for (index, edit) in edits.iter().enumerate() {
        let [time, key, value] = ["time", "key", "value"].map(|key| format!("dynamics.edit.{index}.{key}"));
        let earliest = if index == 0 { 0.0 } else { edits[index - 1].time };
        require(edit.time >= earliest, &time, "put the edits in the order of time, from 0")?;
        let refusal = || {
            let names = editable(Scenario::keys()).join(", ");
            Error::input(&key, format!("only these can change during a run: {names}"))
        };
        base_has_changed |= run_edit_of(&edit.key).ok_or_else(refusal)? == RunEdit::Everything;
        scenario = scenario.with(&edit.key, &edit.value).map_err(blame(&value))?;
        // Edits at one time may need each other, as a formula needs its new parameter.
        if edits.get(index + 1).is_some_and(|next| next.time == edit.time) {
            continue;
        }
        require(scenario.species.len() == model.species(), &key, "there is no such species")?;
        if std::mem::take(&mut base_has_changed) {
            // The drops of the start still stand for its number of particles.
            let fluid = Scenario { drops: start.drops.clone(), ..scenario.clone() };
            model = Arc::new(Model {
                domain: model.domain,
                ..validate::model_under_way(&fluid).map_err(blame(&value))?
            });
        }
        if *drops != *scenario.drops {
            validate::start::check_drops(&scenario, &model.fluid, model.domain.kind)
                .map_err(blame(&value))?;
            drops = scenario.drops.clone().into();
        }
        let (externals, flow) = validate::surroundings_under_way(&scenario, &model.fluid, &model.domain)
            .map_err(blame(&value))?;
        validate::flow::check_motion_at_solids(&scenario)?;
        if let Some(key) = validate::walls::key_of_angle(&externals[0]).filter(|_| model.phases().is_none()) {
            return Err(Error::input(key, "an angle needs a fluid at coexistence; give the strength"));
        }
        // The default friction depends on whether the run is viscous.
        let message = "‹dynamics.viscosity›: a run cannot gain or lose its viscosity; give it one from the start, however small";
        require(start.is_viscous() == scenario.is_viscous(), &value, message)?;
        let base = model.clone();
        changes.push(ModelChange { time: edit.time, base, flow, externals, drops: drops.clone() });
    }
    Ok(changes)
}

/// The names of the keys among `rows`, and within them, that a run may change.
fn editable(rows: &[keys::Key]) -> Vec<String> {
    let names = |row: &keys::Key| {
        row.run_edit.map_or_else(|| editable(row.shape.keys()), |_| vec![uncapitalised(row.label)])
    };
    rows.iter().flat_map(names).collect()
}
