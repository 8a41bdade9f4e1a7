//! The tests that raise a [`Warning`](super::Warning) about a density or an equilibrium. Those of a run are in `runs/checks.rs`.

pub(crate) mod equilibrium;
pub(crate) mod periodic;
pub(crate) mod state;
