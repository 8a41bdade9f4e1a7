//! A frame as a trajectory keeps it, with what has been measured of it.

use std::borrow::Cow;
use std::sync::Arc;

use super::packed_frame::PackedFrame;
use crate::discrete::{DiscreteProblem, State};
use crate::dynamics::{EnergyTerms, Frame, FrameErrors};
use crate::observables::diagnostics::FrameDiagnostics;
use crate::observables::tracers::Tracers;

#[derive(Debug)]
enum Fields {
    Whole(Frame),
    Packed(PackedFrame),
}

#[derive(Debug)]
pub(crate) struct RecordedFrame {
    pub time: f64,
    /// The length of the step that led here.
    pub step: f64,
    pub problem: Arc<DiscreteProblem>,
    pub errors: FrameErrors,
    /// The work and the dissipation since t = 0, if the run keeps a budget.
    pub energies: Option<EnergyTerms>,
    pub diagnostics: FrameDiagnostics,
    pub tracers: Tracers,
    fields: Fields,
}

impl RecordedFrame {
    /// Measures a `frame` that has this `free_energy`, and follows the `previous` one unless it is the first.
    pub fn new(frame: Frame, free_energy: f64, previous: Option<&Arc<Self>>) -> Self {
        let diagnostics = FrameDiagnostics::of(&frame, free_energy);
        let speed = diagnostics.flow.as_ref().map_or(0.0, |flow| flow.speed);
        let carried = |previous: &Arc<Self>| previous.tracers.carried([&previous.frame(), &frame], speed);
        Self {
            time: frame.time,
            step: frame.step,
            problem: frame.state.problem.clone(),
            errors: frame.errors,
            energies: frame.record.as_ref().map(|record| record.energies),
            tracers: previous.map_or_else(|| Tracers::start(&frame), carried),
            diagnostics,
            fields: Fields::Whole(frame),
        }
    }

    /// This frame in less memory, if explicit steps led to it. Any other needs its rates for the time between the frames.
    pub fn packed(self) -> Self {
        match self.fields {
            Fields::Whole(frame) if frame.is_explicit => {
                Self { fields: Fields::Packed(PackedFrame::new(frame)), ..self }
            }
            _ => self,
        }
    }

    pub fn is_packed(&self) -> bool {
        matches!(self.fields, Fields::Packed(_))
    }

    pub fn frame(&self) -> Cow<'_, Frame> {
        match &self.fields {
            Fields::Whole(frame) => Cow::Borrowed(frame),
            Fields::Packed(packed) => Cow::Owned(packed.frame()),
        }
    }

    pub fn state(&self) -> Cow<'_, State> {
        match &self.fields {
            Fields::Whole(frame) => Cow::Borrowed(&frame.state),
            Fields::Packed(packed) => Cow::Owned(packed.state()),
        }
    }

    /// The memory that its fields take.
    pub fn bytes(&self) -> usize {
        match &self.fields {
            Fields::Whole(frame) => frame.bytes(),
            Fields::Packed(packed) => packed.bytes(),
        }
    }
}

/// Recorded frames never change, so one is equal to itself alone.
impl PartialEq for RecordedFrame {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}
