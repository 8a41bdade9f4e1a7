//! The equilibrium of one discrete problem: its equation, the iterations that solve it, and the search for the lowest minimum.

mod adsorption;
mod cache;
mod converge;
pub(crate) mod euler_lagrange;
pub(crate) mod film;
pub(crate) mod guess;
mod hollows;
pub(crate) mod iterate;
pub(crate) mod minimum;
pub(crate) mod sharp_interface;
mod sliding;
mod solution;
pub(crate) mod stability;
pub(crate) mod warm_start;

pub(crate) use cache::{Cache, KnownAngles, SolutionRole};
pub(crate) use converge::converge;
pub use solution::Equilibrium;
pub(crate) use solution::LowerState;
