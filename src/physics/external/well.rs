//! A Gaussian well: V = −depth · exp(−|y − centre|²/width²).

use super::{Mesh, PotentialTerm};
use crate::base::algebra::add_scaled;
use crate::formula::{Landmark, Smoothness, Variable};

#[derive(Debug, Clone, Copy)]
pub(crate) struct GaussianWell {
    /// The coordinates of the centre. In a planar domain the well is the same at every y₁.
    pub y1: Option<f64>,
    pub y2: f64,
    pub depth: f64,
    pub width: f64,
}

impl GaussianWell {
    /// The well is a product of one factor for each direction. `derivative` names the one to differentiate.
    fn add(&self, sum: &mut [f64], [y1, y2]: Mesh<'_>, derivative: Option<Variable>) {
        let factor = |direction: Variable, centre: Option<f64>, y: f64| {
            let distance = centre.map_or(0.0, |centre| (y - centre) / self.width);
            let value = (-distance * distance).exp();
            if derivative == Some(direction) && value > 0.0 {
                -2.0 * distance / self.width * value
            } else {
                value
            }
        };
        let along: Vec<f64> = y1.iter().map(|y| factor(Variable::Y1, self.y1, *y)).collect();
        for (line, y) in sum.chunks_mut(y1.len()).zip(y2) {
            add_scaled(line, -self.depth * factor(Variable::Y2, Some(self.y2), *y), &along);
        }
    }
}

impl PotentialTerm for GaussianWell {
    fn value(&self, [y1, y2]: [f64; 2], _: f64) -> f64 {
        let square = self.y1.map_or(0.0, |centre| (y1 - centre).powi(2)) + (y2 - self.y2).powi(2);
        -self.depth * (-square / self.width.powi(2)).exp()
    }

    fn add_values(&self, sum: &mut [f64], mesh: Mesh<'_>, _: f64) {
        self.add(sum, mesh, None);
    }

    fn add_derivatives(&self, sum: &mut [f64], direction: Variable, mesh: Mesh<'_>, _: f64) {
        self.add(sum, mesh, Some(direction));
    }

    fn landmarks(&self, region: [[f64; 2]; 2], _: f64) -> [Vec<Landmark>; 2] {
        // A well whose centre lies behind a wall is deepest at that wall.
        let at = |centre: f64, [from, to]: [f64; 2]| Landmark {
            place: centre.clamp(from, to),
            finest: 0.25 * self.width,
            smoothness: Smoothness::Smooth,
        };
        [self.y1.iter().map(|centre| at(*centre, region[0])).collect(), vec![at(self.y2, region[1])]]
    }
}
