//! A run from start to end, and the numbers that describe it.

use std::time::Instant;

use serde::Serialize;

use super::balance::{Balance, Ledger, window};
use super::colour_scale::ColourScale;
use super::{Disjoining, SpeciesSummary, Summary};
use crate::base::algebra::{add_scaled, max_abs};
use crate::base::{Error, Result};
use crate::scenario::Scenario;
use crate::solve::dynamics::{Effort, Frame, Simulation};
use crate::solve::{Quiet, State, Workspace};

/// A mass error above this earns a warning.
const MASS_ERROR: f64 = 2e-3;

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
    pub(crate) seconds: super::summary::Seconds,
}

/// The results at one time.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct FrameSummary {
    /// In the unit of time of the model.
    pub time: f64,
    /// In the order of the scenario.
    pub species: Vec<SpeciesSummary>,
    /// The density at each of `measure.probes`, species by species.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub probes: Vec<Vec<f64>>,
    /// The mass in `measure.window`.
    pub window: WindowMass,
    /// The change of the free energy since t = 0.
    pub free_energy_change: f64,
    /// Where the contact line is, and how it moves.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub contact_line: Option<MovingLine>,
}

/// The particles of all species in a window.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct WindowMass {
    /// Their number.
    pub mass: f64,
    /// Its change since t = 0.
    pub mass_change: f64,
}

/// A contact line in motion.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct MovingLine {
    /// The y₁ of the interface within two diameters of the wall.
    pub position: f64,
    /// The rate of change of the position: negative while the liquid advances.
    pub speed: f64,
    /// The slope of the interface between three and six diameters from the wall, through the liquid, in radians.
    #[serde(rename = "apparent_angle_degrees", serialize_with = "super::disjoining::degrees")]
    pub apparent_angle: f64,
}

impl MovingLine {
    fn of(frame: &Frame) -> Option<Self> {
        const MOMENT: f64 = 1e-4;
        let (state, position) = (&frame.state, frame.state.line_position()?);
        let mut later = state.clone();
        add_scaled(&mut later.density, MOMENT, &frame.rate);
        let diameter = state.setting.model.fluid.interactions.diameters[0];
        let at = |height: f64| state.interface_at([height - 1.0, height + 1.0].map(|y2| y2 * diameter));
        let apparent_angle = (3.0 * diameter).atan2(at(6.0)? - at(3.0)?);
        Some(Self { position, speed: (later.line_position()? - position) / MOMENT, apparent_angle })
    }
}

/// What is plotted of each frame against time.
#[derive(Debug, Clone)]
pub(crate) struct Reading {
    pub free_energy: f64,
    pub line: Option<MovingLine>,
    pub disjoining: Option<Disjoining>,
    pub truncation_error: f64,
    /// The highest density.
    pub peak: f64,
    /// The range of the colours that this frame would need, summed over the species.
    pub contrast: f64,
}

impl Reading {
    /// `frame` must be on the present grid of `simulation`.
    pub fn of(frame: &Frame, simulation: &Simulation) -> Self {
        Self::with_energy(frame, simulation.free_energy(frame))
    }

    pub fn with_energy(frame: &Frame, free_energy: f64) -> Self {
        Self {
            free_energy,
            line: MovingLine::of(frame),
            disjoining: Disjoining::of(&frame.state, frame.time),
            contrast: (0..frame.state.setting.model.species())
                .map(|species| ColourScale::of(&frame.state, species))
                .map(|scale| scale.knee + 0.1 * scale.peak)
                .sum(),
            peak: max_abs(&frame.state.density),
            truncation_error: frame.state.worst_truncation(),
        }
    }
}

impl FrameSummary {
    /// `balances` are those of the start and of this frame.
    pub(crate) fn new(
        frame: &Frame,
        probes: &[[f64; 2]],
        [first, now]: [Balance; 2],
        free_energy_change: f64,
    ) -> Self {
        let state = &frame.state;
        Self {
            time: frame.time,
            species: (0..state.setting.model.species())
                .map(|species| state.species_summary(species))
                .collect(),
            probes: probes.iter().map(|point| state.densities_at(*point)).collect(),
            window: WindowMass { mass: now.mass, mass_change: now.mass - first.mass },
            free_energy_change,
            contact_line: MovingLine::of(frame),
        }
    }
}

/// The warnings of a run, from its least resolved state and its mass error.
pub(crate) fn warnings(roughest: &State, mass_error: f64) -> Vec<String> {
    let mut warnings = roughest.resolution_warnings();
    if mass_error > MASS_ERROR {
        warnings.push(format!(
            "The mass balance is off by {mass_error:.0e}. Add grid.points, or lower dynamics.tolerance."
        ));
    }
    warnings
}

impl Evolution {
    /// Runs `scenario`, and tells `progress` the share that is done after each step.
    pub(crate) fn run(scenario: &Scenario, progress: &dyn Fn(f64)) -> Result<Self> {
        let (started, mut workspace, mut observer) = (Instant::now(), Workspace::default(), Quiet::default());
        let plan = scenario.plan()?;
        let (end, times) = (plan.end, scenario.report_times(plan.end)?);
        let (mut last, equilibrium) = workspace.first_frame(scenario, &plan, None, &mut observer)?;
        let mut simulation = Simulation::resume(&mut workspace, plan, &last, &observer.0)?;
        let (mut ledger, setting) = (Ledger::new(window(scenario, &last.state)), last.state.setting.clone());
        let (first, energy) = (ledger.balance(&last), simulation.free_energy(&last));

        let mut frames: Vec<FrameSummary> = Vec::new();
        let (mut mass_error, mut roughest, mut stopped) = (0.0f64, (0.0, last.state.clone()), None);
        while !simulation.is_finished() {
            let next = match simulation.advance(&mut workspace, &observer.0) {
                Ok(next) => next,
                Err(error @ Error::Input { .. }) if simulation.time() == 0.0 => return Err(error),
                Err(error) => {
                    stopped = Some(error.to_string());
                    break;
                }
            };
            mass_error = mass_error.max(ledger.balance(&next).error(&first));
            let truncation = next.state.worst_truncation();
            if truncation > roughest.0 {
                roughest = (truncation, next.state.clone());
            }
            for time in times[frames.len()..].iter().take_while(|time| **time <= next.time) {
                let frame = last.towards(&next, *time);
                let (balances, change) =
                    ([first, ledger.balance(&frame)], simulation.free_energy(&frame) - energy);
                frames.push(FrameSummary::new(&frame, &setting.model.probes, balances, change));
            }
            progress(next.time / end);
            last = next;
        }

        let equilibrium = equilibrium.map(|equilibrium| equilibrium.summary());
        let mut warnings = warnings(&roughest.1, mass_error);
        if warnings.is_empty() {
            warnings.extend(equilibrium.iter().flat_map(|summary| summary.warnings.clone()));
        }
        let (points, seconds) =
            (setting.points(), super::summary::Seconds { total: started.elapsed().as_secs_f64() });
        Ok(Self {
            equilibrium,
            frames,
            mass_error,
            effort: simulation.effort,
            stopped,
            warnings,
            points,
            seconds,
        })
    }
}
