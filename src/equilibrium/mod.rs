//! The equilibrium of one discrete problem: its equation, the iterations that solve it, and the search for the lowest minimum.

mod adsorption;
pub(crate) mod euler_lagrange;
mod hollows;
pub(crate) mod iterate;
mod minimum;
pub(crate) mod sharp_interface;
mod sliding;
pub(crate) mod solution;
pub(crate) mod stability;
pub(crate) mod warm_start;

pub(crate) use minimum::LowerState;
pub use solution::Equilibrium;
