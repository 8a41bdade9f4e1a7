//! The numbers that are measured on every frame of a run.

use super::drops::drop_summaries;
#[cfg(feature = "gui")]
use super::solids::solid_summaries;
#[cfg(feature = "cli")]
use super::structure::{Peaks, centre_of_mass, peaks};
#[cfg(feature = "cli")]
use super::{DropSummary, MovingLine};
use crate::base::algebra::max_abs;
use crate::dynamics::Frame;
use crate::integrals::DisjoiningPressure;

/// What is plotted of each frame against time.
#[derive(Debug, Clone)]
pub(crate) struct FrameDiagnostics {
    pub free_energy: f64,
    #[cfg(feature = "cli")]
    pub line: Option<MovingLine>,
    #[cfg(feature = "cli")]
    pub drops: Vec<DropSummary>,
    #[cfg(feature = "gui")]
    pub solids: Vec<super::SolidSummary>,
    pub disjoining: Option<DisjoiningPressure>,
    pub truncation_error: f64,
    pub flow: Option<super::FlowDiagnostics>,
    /// The highest densities of each species.
    #[cfg(feature = "cli")]
    pub peaks: Vec<Peaks>,
    /// The centre of mass of the first species, if it has a finite number of particles.
    #[cfg(feature = "cli")]
    pub centre: Option<[f64; 2]>,
}

impl FrameDiagnostics {
    pub fn of(frame: &Frame, free_energy: f64) -> Self {
        let drops = || drop_summaries(&frame.state, frame.time);
        #[cfg(feature = "gui")]
        let (drops, solids) = match frame.state.problem.model.solids() {
            Some(_) => rayon::join(drops, || solid_summaries(&frame.state, None)),
            None => (drops(), Vec::new()),
        };
        #[cfg(not(feature = "gui"))]
        let drops = drops();
        Self {
            free_energy,
            #[cfg(feature = "cli")]
            line: MovingLine::of(frame),
            flow: super::FlowDiagnostics::of(frame, &drops),
            #[cfg(feature = "cli")]
            drops,
            #[cfg(feature = "gui")]
            solids,
            #[cfg(feature = "cli")]
            centre: centre_of_mass(&frame.state, 0),
            disjoining: DisjoiningPressure::of(&frame.state, frame.time),
            #[cfg(feature = "cli")]
            peaks: (0..frame.state.problem.model.species())
                .map(|species| peaks(&frame.state, species))
                .collect(),
            truncation_error: max_abs(&frame.errors.grid),
        }
    }
}
