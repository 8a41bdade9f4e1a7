//! The numbers that are measured on every frame of a run.

use serde::{Deserialize, Serialize};

use super::DropSummary;
use super::contact_line::{degrees, radians};
use super::structure::Peaks;
use crate::base::algebra::{add_scaled, max_abs};
use crate::dynamics::Frame;
use crate::integrals::DisjoiningPressure;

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
    pub(crate) fn of(frame: &Frame) -> Option<Self> {
        const MOMENT: f64 = 1e-4;
        let state = &frame.state;
        let position = frame.state.line_position()?;
        let mut later = state.clone();
        add_scaled(&mut later.density, MOMENT, &frame.rate);
        let diameter = state.problem.model.fluid.interactions.diameters[0];
        let at = |height: f64| state.interface_at([height - 1.0, height + 1.0].map(|y2| y2 * diameter));
        let apparent_angle = (3.0 * diameter).atan2(at(6.0)? - at(3.0)?);
        Some(Self { position, speed: (later.line_position()? - position) / MOMENT, apparent_angle })
    }
}

/// What is plotted of each frame against time.
#[derive(Debug, Clone)]
pub(crate) struct FrameDiagnostics {
    pub free_energy: f64,
    pub line: Option<MovingLine>,
    pub drops: Vec<DropSummary>,
    pub solids: Vec<super::SolidSummary>,
    pub disjoining: Option<DisjoiningPressure>,
    pub truncation_error: f64,
    pub flow: Option<super::FlowDiagnostics>,
    /// The highest densities of each species.
    pub peaks: Vec<Peaks>,
    /// The centre of mass of the first species, if it has a finite number of particles.
    pub centre: Option<[f64; 2]>,
}

impl FrameDiagnostics {
    pub fn of(frame: &Frame, free_energy: f64) -> Self {
        let (drops, solids) = match frame.state.problem.model.solids() {
            Some(_) => rayon::join(|| frame.state.drops(frame.time), || frame.state.solid_summaries(None)),
            None => (frame.state.drops(frame.time), Vec::new()),
        };
        Self {
            free_energy,
            line: MovingLine::of(frame),
            flow: super::FlowDiagnostics::of(frame, &drops),
            drops,
            solids,
            centre: frame.state.centre_of_mass(0),
            disjoining: DisjoiningPressure::of(&frame.state, frame.time),
            peaks: (0..frame.state.problem.model.species())
                .map(|species| frame.state.peaks(species))
                .collect(),
            truncation_error: max_abs(&frame.errors.grid),
        }
    }
}
