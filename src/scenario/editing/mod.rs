//! The window's edits that touch several keys at once, and keep them consistent.

mod domain;
mod painting;
mod species;
mod sweeps;

pub(crate) use domain::{set_domain, size_nucleus};
pub(crate) use painting::*;
pub(crate) use species::{add_species, forget_substance, remove_species, set_hard_core, set_pair, set_pets};
pub(crate) use sweeps::{numeric_keys, range_about, sweep_wall_velocity};

pub(crate) use super::validate::check_shape;

#[cfg(test)]
mod tests;
