//! Whole solves, each of which goes through many discrete problems: refinement, a drag, and continuation.

pub(crate) mod continuation;
pub(crate) mod drag;
mod refine;

pub(crate) use crate::equilibrium::solution::Workspace;

#[cfg(test)]
mod tests;
