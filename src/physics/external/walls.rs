//! The attraction of flat walls.

use std::f64::consts::PI;

use super::{Mesh, PotentialTerm};
use crate::formula::{Formula, Landmark, Variable};

/// The 9-3 potential of unit strength at the height y above a wall, and its slope:
/// V = 4π((y + 1)⁻⁹/45 − (y + 1)⁻³/6). It is that of a Lennard-Jones solid filling y < −1.
pub(crate) fn nine_three(y: f64) -> (f64, f64) {
    let u = (y + 1.0).recip();
    (4.0 * PI * (u.powi(9) / 45.0 - u.powi(3) / 6.0), 4.0 * PI * (u.powi(4) / 2.0 - u.powi(10) / 5.0))
}

#[derive(Debug, Clone)]
pub(crate) struct FlatWalls {
    /// The strength of the 9-3 potential, a function of time.
    pub strength: Formula,
    /// The heights of the lower and the upper wall, infinite where there is none.
    pub heights: [f64; 2],
}

impl FlatWalls {
    pub fn strength(&self, time: f64) -> f64 {
        self.strength.value([0.0; 2], time)
    }

    /// Adds `combine` of the potential and the slope of the lower and the upper wall, at each height.
    fn add(&self, sum: &mut [f64], [y1, y2]: Mesh<'_>, time: f64, combine: fn([(f64, f64); 2]) -> f64) {
        let [lower, upper] = self.heights;
        let strength = self.strength(time);
        let from =
            |wall: f64, distance: f64| if wall.is_finite() { nine_three(distance) } else { (0.0, 0.0) };
        for (line, y2) in sum.chunks_mut(y1.len()).zip(y2) {
            let value = strength * combine([from(lower, y2 - lower), from(upper, upper - y2)]);
            for sum in line.iter_mut() {
                *sum += value;
            }
        }
    }
}

impl PotentialTerm for FlatWalls {
    fn value(&self, [y1, y2]: [f64; 2], time: f64) -> f64 {
        let mut sum = [0.0];
        self.add_values(&mut sum, [&[y1], &[y2]], time);
        sum[0]
    }

    fn add_values(&self, sum: &mut [f64], mesh: Mesh<'_>, time: f64) {
        self.add(sum, mesh, time, |[lower, upper]| lower.0 + upper.0);
    }

    fn add_derivatives(&self, sum: &mut [f64], direction: Variable, mesh: Mesh<'_>, time: f64) {
        if direction == Variable::Y2 {
            self.add(sum, mesh, time, |[lower, upper]| lower.1 - upper.1);
        }
    }

    /// Its structure lies at the ends of the axis, where the nodes gather anyway.
    fn landmarks(&self, _: [[f64; 2]; 2], _: f64) -> [Vec<Landmark>; 2] {
        Default::default()
    }

    fn time_dependence(&self) -> Option<&Formula> {
        self.strength.uses(Variable::Time).then_some(&self.strength)
    }
}
