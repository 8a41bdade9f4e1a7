//! The integrals over a density that the solvers themselves need: its grand potential, its adsorption, and its forces on walls
//! and solids.

mod adsorption;
mod disjoining;
mod grand_potential;
mod interface;
pub(crate) mod quadrature;
mod solid_forces;
mod wall_forces;

pub(crate) use adsorption::{adsorption_by_quadrature, tail_corrections};
pub(crate) use disjoining::DisjoiningPressure;
pub(crate) use grand_potential::grand_potential;
pub(crate) use interface::{interface_at, line_position};
pub(crate) use solid_forces::{SolidForces, solid_forces};
pub(crate) use wall_forces::{contact_pressure, force_along_wall, wall_pressure};
