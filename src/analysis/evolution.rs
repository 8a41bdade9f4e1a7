//! The numbers that describe a run in time.

use serde::{Deserialize, Serialize};

use super::balance::Balance;
use super::colour_scale::ColourScale;
use super::contact_line::{degrees, radians};
use super::film::Film;
use super::summary::Seconds;
use super::{Disjoining, SpeciesSummary, Summary, quality};
use crate::base::algebra::{add_scaled, max_abs};
use crate::solve::dynamics::{Effort, Frame};

/// A mass error above this earns a warning.
const MASS_ERROR: f64 = 2e-3;
/// So does this sum of the errors of the steps, relative to the motion.
const STEP_ERROR: f64 = 1e-2;
/// And so does this share of the particles under the extra friction of a vacuum.
const DAMPED_SHARE: f64 = 3e-3;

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
    pub(crate) seconds: Seconds,
}

/// The results at one time.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FrameSummary {
    /// In the unit of time of the model.
    pub time: f64,
    /// In the order of the scenario.
    pub species: Vec<SpeciesSummary>,
    /// The density at each of `measure.probes`, species by species.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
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
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct WindowMass {
    /// Their number.
    pub mass: f64,
    /// Its change since t = 0.
    pub mass_change: f64,
}

/// A contact line in motion.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct MovingLine {
    /// The y₁ of the interface within two diameters of the wall.
    pub position: f64,
    /// The rate of change of the position: negative while the liquid advances.
    pub speed: f64,
    /// The slope of the interface between three and six diameters from the wall, through the liquid, in radians.
    #[serde(rename = "apparent_angle_degrees", serialize_with = "degrees", deserialize_with = "radians")]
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
    pub fn of(frame: &Frame, free_energy: f64) -> Self {
        Self {
            free_energy,
            line: MovingLine::of(frame),
            disjoining: Disjoining::of(&frame.state, frame.time),
            contrast: (0..frame.state.setting.model.species())
                .map(|species| ColourScale::of(&frame.state, species))
                .map(|scale| scale.knee + 0.1 * scale.peak)
                .sum(),
            peak: max_abs(&frame.state.density),
            truncation_error: max_abs(&frame.errors.grid),
        }
    }
}

impl FrameSummary {
    /// `balances` are those of the start and of this frame.
    pub(crate) fn new(
        film: &Film,
        frame: &Frame,
        [first, now]: [Balance; 2],
        free_energy_change: f64,
    ) -> Self {
        let (state, is_open) = (&frame.state, frame.state.setting.model.domain.kind.walls() == 1);
        let species = |species: usize| {
            let adsorption =
                if is_open { film.kept_adsorption(species) } else { state.plain_adsorption(species) };
            SpeciesSummary { adsorption, ..state.species_summary(species) }
        };
        Self {
            time: frame.time,
            species: (0..state.setting.model.species()).map(species).collect(),
            probes: film.probes().iter().map(|point| state.densities_at(*point)).collect(),
            window: WindowMass { mass: now.mass, mass_change: now.mass - first.mass },
            free_energy_change,
            contact_line: MovingLine::of(frame),
        }
    }
}

impl Film {
    /// Those of its least resolved frame, of its steps, of its mass balance and of its first equilibrium.
    pub fn warnings(&self) -> Vec<String> {
        let (roughest, last) = (&self.shots[self.roughest()].frame, &self.shots[self.shots.len() - 1].frame);
        let mut warnings = quality::grid_warnings(&roughest.state, roughest.errors.grid, roughest.time);
        let (is_coarse, error) = (!warnings.is_empty(), self.mass_error());
        if error > MASS_ERROR {
            let remedy = if is_coarse {
                "That follows from the grid."
            } else {
                "Lower dynamics.tolerance, or give finer grid.points."
            };
            warnings.push(format!("The mass balance is off by {error:.0e}. {remedy}"));
        }
        let drift = self.shots.iter().map(|shot| shot.frame.errors.steps).fold(0.0, f64::max);
        if drift > STEP_ERROR {
            warnings.push(format!("The errors of the time steps add up to {drift:.0e} of the motion, as sound rings for long. Lower dynamics.tolerance."));
        }
        if last.errors.damped_share > DAMPED_SHARE {
            warnings.push(format!(
                "Sound steepens at the edge of the vacuum until the grid cannot follow it, so {:.1} % of the particles got extra \
                 friction. Raise the friction, or drive the fluid more gently.",
                100.0 * last.errors.damped_share
            ));
        }
        if last.errors.damped_ordering {
            warnings.push(
                "In this functional the first layer at so strong a wall is unstable or nearly so, and would order into stripes a diameter \
                 apart. The run damps such waves, and follows the smooth layer. A weaker wall or a higher temperature avoids this."
                    .to_owned(),
            );
        }
        if last.errors.crossed_jump {
            warnings.push("With inertia, the flow over a jump of the potential is not well defined. Smooth the step, as with tanh.".to_owned());
        }
        warnings.extend(quality::lost_particles(&self.shots[0].frame.state, &last.state));
        warnings.extend(quality::slow_tails(&last.state));
        warnings.extend(quality::unreached_reservoir(&self.shots[0].frame.state));
        // A grid that was too coarse for the equilibrium has been named already.
        let of_start = self.equilibrium.iter().flat_map(|summary| &summary.warnings);
        for warning in of_start
            .filter(|warning| !(is_coarse && warning.starts_with("The grid")))
            .chain(&self.scenario.idle_parts())
        {
            if !warnings.contains(warning) {
                warnings.push(warning.clone());
            }
        }
        warnings
    }
}

impl Evolution {
    pub(crate) fn of(film: &Film) -> Self {
        let unfinished = || format!("the run has reached t = {}, and not yet its end", film.reached());
        Self {
            equilibrium: film.equilibrium.as_deref().cloned(),
            frames: film.reports.to_vec(),
            mass_error: film.mass_error(),
            effort: film.effort,
            stopped: film.failure.clone().or((film.reached() < film.end).then(unfinished)),
            warnings: film.warnings.clone(),
            points: film.shots[0].frame.state.setting.points(),
            seconds: Seconds { total: film.seconds },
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
        whole
    }
}
