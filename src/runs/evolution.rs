//! The numbers that describe a run in time.

use serde::Serialize;
use serde_json::{Value, json};

use super::frame_summary::FrameSummary;
use super::trajectory::Trajectory;
use crate::dynamics::Effort;
use crate::observables::summary::Seconds;
use crate::observables::{Summary, Warning};
use crate::results::si;

/// The results of a run in time.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Evolution {
    /// The equilibrium that the run began with, unless it began with a typed density.
    #[serde(skip)]
    pub equilibrium: Option<Summary>,
    /// One for each of `measure.times` that was reached, or one for the end if none are given.
    pub frames: Vec<FrameSummary>,
    /// The largest gap, over the run, between the window's change of mass and the flux through its edge,
    /// relative to its mass.
    pub mass_error: f64,
    /// The largest gap of the energy budget, relative to the energy that has changed its form. Only a viscous run in a closed
    /// domain has a budget.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub energy_error: Option<f64>,
    /// The work that the stepper did.
    #[serde(rename = "dynamics")]
    pub effort: Effort,
    /// Why the run did not reach its end.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stopped: Option<String>,
    /// Reasons to doubt the numbers, each with its remedy.
    pub warnings: Vec<String>,
    /// The nodes in each direction that varies, at the start.
    pub points: Vec<usize>,
    pub(crate) seconds: Seconds,
    /// With a substance: the frames in SI units.
    #[serde(skip)]
    pub(crate) si: Option<Value>,
}

impl Evolution {
    pub(crate) fn of(trajectory: &Trajectory) -> Self {
        let (units, time) = (trajectory.scenario.units(), trajectory.reached());
        let first = &trajectory.frames[0].problem;
        let unfinished = (time < trajectory.end).then_some(Warning::Unfinished { time });
        Self {
            equilibrium: trajectory.equilibrium.as_deref().cloned(),
            frames: trajectory.reports.to_vec(),
            mass_error: trajectory.mass_error(),
            energy_error: trajectory.energy_error(),
            effort: trajectory.effort,
            stopped: trajectory.failure.clone().or(unfinished).map(|reason| reason.text(units)),
            warnings: Warning::texts(&trajectory.warnings, units),
            points: first.points(),
            seconds: Seconds { total: trajectory.seconds },
            si: units.and_then(|_| si::of(&first.model, &json!({ "frames": *trajectory.reports }))),
        }
    }

    /// The summary of the first equilibrium, with the results of the run laid over it.
    pub(crate) fn to_json(&self) -> Value {
        let bare = json!({ "converged": self.stopped.is_none() });
        let mut whole = self.equilibrium.as_ref().map_or(bare, |start| json!(start));
        if let (Value::Object(whole), Value::Object(run)) = (&mut whole, json!(self)) {
            whole.extend(run);
        }
        for (key, value) in self.si.iter().filter_map(Value::as_object).flatten() {
            whole["si"][key] = value.clone();
        }
        whole
    }
}
