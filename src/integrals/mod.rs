//! The integrals over a density that the solvers themselves need: its grand potential, and its forces on walls and solids.

mod disjoining;
pub(crate) mod grand_potential;
mod solid_forces;
mod wall_forces;

pub(crate) use disjoining::DisjoiningPressure;
pub(crate) use solid_forces::SolidForces;
