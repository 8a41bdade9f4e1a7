//! The numbers that are measured on every frame of a run.

use super::DropSummary;
use super::contact_line::MovingLine;
use super::drops::drop_summaries;
use super::solids::solid_summaries;
use super::structure::Peaks;
use super::structure::centre_of_mass;
use super::structure::peaks;
use crate::base::algebra::max_abs;
use crate::dynamics::Frame;
use crate::integrals::DisjoiningPressure;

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
            Some(_) => rayon::join(
                || drop_summaries(&frame.state, frame.time),
                || solid_summaries(&frame.state, None),
            ),
            None => (drop_summaries(&frame.state, frame.time), Vec::new()),
        };
        Self {
            free_energy,
            line: MovingLine::of(frame),
            flow: super::FlowDiagnostics::of(frame, &drops),
            drops,
            solids,
            centre: centre_of_mass(&frame.state, 0),
            disjoining: DisjoiningPressure::of(&frame.state, frame.time),
            peaks: (0..frame.state.problem.model.species())
                .map(|species| peaks(&frame.state, species))
                .collect(),
            truncation_error: max_abs(&frame.errors.grid),
        }
    }
}
