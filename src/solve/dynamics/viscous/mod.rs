//! Viscous flow: the force ∇·S, with S = η (∇v + ∇vᵀ − ⅔ ∇·v I) + ζ ∇·v I, and the energy that it takes.
//!
//! A mixture has the stress of its total density and its mean velocity, and its species share the force by density.

mod budget;
mod field;
mod preconditioner;
mod staggered;
mod staggered_step;
mod stress;

pub use budget::EnergyTerms;
pub(crate) use budget::FlowRecord;
pub(crate) use field::FlowField;
pub(super) use staggered::{FaceState, StaggeredFlow};
pub(super) use stress::SpectralStress;

/// The sum over the species of one `component` of `fields`, which have this many `components` each.
fn total(fields: &[f64], nodes: usize, components: usize, component: usize) -> Vec<f64> {
    let mut sum = vec![0.0; nodes];
    for field in fields.chunks(nodes).skip(component).step_by(components) {
        crate::base::algebra::add_scaled(&mut sum, 1.0, field);
    }
    sum
}
