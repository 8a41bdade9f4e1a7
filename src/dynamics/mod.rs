//! Dynamic density functional theory: overdamped, inertial and viscous.
//!
//! A scheme of `schemes` moves the fluid on one kind of grid, most of them with a method of `integrator`. The
//! [`TimeStepper`] of `run` starts a scheme, applies the edits, and takes a [`Frame`] from it now and then.

mod budget;
mod carry;
mod flow_field;
mod frame;
mod integrator;
mod run;
mod schemes;

pub use budget::EnergyTerms;
pub(crate) use budget::FlowRecord;
pub(crate) use flow_field::FlowField;
pub(crate) use frame::{Frame, FrameErrors};
pub use integrator::Effort;
pub(crate) use run::{FrameTimes, TimeStepper, first_frame};
