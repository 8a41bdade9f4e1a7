//! Solvers. Each reports to an [`Observer`], which may cancel it.
//!
//! A [`Model`](crate::scenario::Model) is laid on a grid as a [`DiscreteProblem`]; an [`ExcessFunctional`] holds the
//! operators of its functional; the iterations solve the equation that the two make.

mod accuracy;
mod adsorption;
mod bending;
mod calculus;
mod contact_line;
mod disjoining;
mod drag;
mod drops;
pub(crate) mod dynamics;
mod equilibrium;
mod euler_lagrange;
mod functional;
mod grand_potential;
mod grid_fitting;
mod isotherm;
mod iterate;
mod liquid_response;
mod minimum;
mod nucleus;
mod observer;
mod problem;
mod refine;
mod resolution;
mod sharp_interface;
mod sliding;
mod solids;
mod stability;
mod state;
mod sum_rules;
pub(crate) mod sweep;
mod warm_start;
mod young_angle;

pub(crate) use disjoining::DisjoiningPressure;
pub use equilibrium::Equilibrium;
pub(crate) use equilibrium::Workspace;
use functional::ExcessFunctional;
use grand_potential::excess_integral;
pub(crate) use minimum::LowerState;
use observer::CumulativeObserver;
pub(crate) use observer::{Observer, SilentObserver, Stage};
pub(crate) use problem::DiscreteProblem;
use solids::SolidForces;
pub(crate) use state::State;
pub(crate) use young_angle::Tensions;

#[cfg(test)]
mod tests;
