//! The interface for programs: thin, documented types over the runs, with nalgebra's matrices for the fields.

mod bulk;
mod profile;
mod run;
mod sampled;
mod solver;
mod sweep;

pub use bulk::{Saturation, coexistence};
pub use profile::{Field, Profile, WeightedProfile};
pub use run::Run;
pub use sampled::Sampled;
pub use solver::{CancelHandle, Progress, Solver};
pub use sweep::{SweepResult, SweepState};
