//! What is worked out about a solution when a picture first asks for it.

use std::sync::OnceLock;

use crate::dynamics::FlowField;
use crate::observables::decay::CoefficientDecay;
use crate::observables::drops::{DropShape, SolidContact};

#[derive(Debug, Clone, Default)]
pub(super) struct Shown {
    pub decays: OnceLock<[Option<CoefficientDecay>; 2]>,
    pub drop_shapes: OnceLock<Vec<DropShape>>,
    pub solid_contacts: OnceLock<Vec<SolidContact>>,
    pub flow: OnceLock<Option<FlowField>>,
}
