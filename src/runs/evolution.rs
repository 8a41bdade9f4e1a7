//! The numbers that describe a run in time.

use serde::{Deserialize, Serialize};

use super::trajectory::Trajectory;
use crate::dynamics::{Effort, Frame};
use crate::observables::SolidSummary;
use crate::observables::diagnostics::MovingLine;
use crate::observables::mass_balance::MassCount;
use crate::observables::summary::Seconds;
use crate::observables::{DropSummary, SpeciesSummary, Summary, Warning};
use crate::observables::{EnergyBudget, FlowDiagnostics, FlowingLine};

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
    pub(crate) si: Option<serde_json::Value>,
}

/// The results at one time.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FrameSummary {
    /// The time, in the unit of the model.
    pub time: f64,
    /// The results for each species, in the order of the scenario.
    pub species: Vec<SpeciesSummary>,
    /// The density at each of `measure.probes`, species by species.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub probes: Vec<Vec<f64>>,
    /// The velocity [v₁, v₂] of the centre of mass at each of `measure.probes`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub velocities: Vec<[f64; 2]>,
    /// In a viscous flow in a cell, an estimate of the relative error of its speeds and forces.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub flow_error: Option<f64>,
    /// The force along y₁ of a viscous fluid on the lower and on the upper wall: per area if planar, else per length along y₃.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub wall_force: Vec<f64>,
    /// The contact lines of a viscous fluid on flat walls.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub moving_lines: Vec<FlowingLine>,
    /// The energy budget of a viscous run in a closed domain.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub energy: Option<EnergyBudget>,
    /// The mass in `measure.window`.
    pub window: WindowMass,
    /// The change of the free energy since t = 0.
    pub free_energy_change: f64,
    /// Where the contact line is, and how it moves.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub contact_line: Option<MovingLine>,
    /// The drops, bubbles and bridges of a periodic domain, the largest first.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub drops: Vec<DropSummary>,
    /// The results for each solid, in the order of the scenario.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub solids: Vec<SolidSummary>,
}

/// The particles of all species in a window.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct WindowMass {
    /// The number of particles in the window.
    pub mass: f64,
    /// The change of that number since t = 0.
    pub mass_change: f64,
}

impl FrameSummary {
    /// `first` and `now` count the particles in the window at the start and in this frame.
    pub(crate) fn new(
        trajectory: &Trajectory,
        frame: &Frame,
        [first, now]: [MassCount; 2],
        free_energy_change: f64,
        drops: Vec<DropSummary>,
        solids: Vec<SolidSummary>,
    ) -> Self {
        let state = &frame.state;
        let kind = state.problem.model.domain.kind;
        let is_open = kind.walls() == 1 && !kind.is_bounded();
        let species = |species: usize| {
            let adsorption = if is_open {
                trajectory.adsorption_from_flux(species)
            } else {
                state.adsorption_by_quadrature(species)
            };
            SpeciesSummary {
                adsorption: adsorption.filter(|_| !kind.is_radial() || kind.has_radius()),
                ..state.species_summary(species)
            }
        };
        let flow = FlowDiagnostics::of(frame, &drops).unwrap_or_default();
        Self {
            time: frame.time,
            velocities: trajectory.probes().iter().map(|point| frame.velocity_at(*point)).collect(),
            flow_error: frame.errors.flow,
            wall_force: flow.wall_forces,
            moving_lines: flow.lines,
            energy: EnergyBudget::of(frame, free_energy_change),
            species: (0..state.problem.model.species()).map(species).collect(),
            probes: state.densities_at_each(&trajectory.probes()),
            window: WindowMass { mass: now.mass, mass_change: now.mass - first.mass },
            free_energy_change,
            contact_line: MovingLine::of(frame),
            drops,
            solids,
        }
    }
}

impl Evolution {
    pub(crate) fn of(trajectory: &Trajectory) -> Self {
        let (units, time) = (trajectory.scenario.units(), trajectory.reached());
        let unfinished = (time < trajectory.end).then_some(Warning::Unfinished { time });
        Self {
            equilibrium: trajectory.equilibrium.as_deref().cloned(),
            frames: trajectory.reports.to_vec(),
            mass_error: trajectory.mass_error(),
            energy_error: trajectory.energy_error(),
            effort: trajectory.effort,
            stopped: trajectory.failure.clone().or(unfinished).map(|reason| reason.text(units)),
            warnings: Warning::texts(&trajectory.warnings, units),
            points: trajectory.frames[0].problem.points(),
            seconds: Seconds { total: trajectory.seconds },
            si: trajectory.scenario.units().and_then(|_| {
                crate::results::si::of(
                    &trajectory.frames[0].problem.model,
                    &serde_json::json!({ "frames": trajectory.reports.to_vec() }),
                )
            }),
        }
    }

    /// The summary of the first equilibrium, with the results of the run laid over it.
    pub(crate) fn to_json(&self) -> serde_json::Value {
        use serde_json::{Value, json};
        let mut whole = self
            .equilibrium
            .as_ref()
            .map_or(json!({ "converged": self.stopped.is_none() }), |start| json!(start));
        if let (Value::Object(whole), Value::Object(run)) = (&mut whole, json!(self)) {
            whole.extend(run);
        }
        for (key, value) in self.si.iter().filter_map(Value::as_object).flatten() {
            whole["si"][key] = value.clone();
        }
        whole
    }
}
