//! A potential that the user typed.

use super::{Mesh, PotentialTerm};
use crate::formula::{Formula, Landmark, Variable};

impl PotentialTerm for Formula {
    fn value(&self, point: [f64; 2], time: f64) -> f64 {
        Formula::value(self, point, time)
    }

    fn add_values(&self, sum: &mut [f64], mesh: Mesh<'_>, time: f64) {
        Formula::add_values(self, sum, mesh, time);
    }

    fn add_derivatives(&self, sum: &mut [f64], direction: Variable, mesh: Mesh<'_>, time: f64) {
        Formula::add_derivatives(self, sum, direction, mesh, time);
    }

    fn landmarks(&self, region: [[f64; 2]; 2], time: f64) -> [Vec<Landmark>; 2] {
        Formula::landmarks(self, region, time)
    }

    fn time_dependence(&self) -> Option<&Formula> {
        self.uses(Variable::Time).then_some(self)
    }
}
