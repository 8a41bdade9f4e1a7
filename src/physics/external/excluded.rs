//! The potential on a species that is too large to fit between the walls.

use super::{Mesh, PotentialTerm};
use crate::formula::{Landmark, Variable};

/// V = ∞ everywhere.
#[derive(Debug)]
pub(crate) struct Excluded;

impl PotentialTerm for Excluded {
    fn value(&self, _: [f64; 2], _: f64) -> f64 {
        f64::INFINITY
    }

    fn add_values(&self, sum: &mut [f64], _: Mesh<'_>, _: f64) {
        sum.fill(f64::INFINITY);
    }

    fn add_derivatives(&self, _: &mut [f64], _: Variable, _: Mesh<'_>, _: f64) {}

    fn landmarks(&self, _: [[f64; 2]; 2], _: f64) -> [Vec<Landmark>; 2] {
        Default::default()
    }
}
