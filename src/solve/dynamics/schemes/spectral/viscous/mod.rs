//! Viscous flow: the force ∇·S, with S = η (∇v + ∇vᵀ − ⅔ ∇·v I) + ζ ∇·v I, and the energy that it takes.
//!
//! A mixture has the stress of its total density and its mean velocity, and its species share the force by density.

mod budget;
mod preconditioner;
mod stress;

pub(super) use stress::SpectralStress;
