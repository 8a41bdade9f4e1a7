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
    /// In a direction that repeats, all its images count.
    pub periods: [Option<f64>; 2],
}

impl GaussianWell {
    /// The well is a product of one factor for each direction. This gives one at `y`, and its slope.
    fn factor(&self, direction: usize, y: f64) -> (f64, f64) {
        let Some(centre) = [self.y1, Some(self.y2)][direction] else { return (1.0, 0.0) };
        let of_image = |centre: f64| {
            let distance = (y - centre) / self.width;
            let value = (-distance * distance).exp();
            (value, if value > 0.0 { -2.0 * distance / self.width * value } else { 0.0 })
        };
        match self.periods[direction] {
            None => of_image(centre),
            // So many images overlap that their sum is flat to rounding error.
            Some(period) if self.width > 2.0 * period => {
                (std::f64::consts::PI.sqrt() * self.width / period, 0.0)
            }
            Some(period) => {
                // Beyond six widths a Gaussian is below rounding error.
                let images = (6.0 * self.width / period) as i32 + 1;
                (-images..=images)
                    .map(|image| of_image(centre.rem_euclid(period) + f64::from(image) * period))
                    .fold((0.0, 0.0), |sum, own| (sum.0 + own.0, sum.1 + own.1))
            }
        }
    }

    /// Adds the potential, or its `derivative`.
    fn add(&self, sum: &mut [f64], [y1, y2]: Mesh<'_>, derivative: Option<Variable>) {
        let factor = |direction: Variable, y: f64| {
            let (value, slope) = self.factor(direction as usize, y);
            if derivative == Some(direction) { slope } else { value }
        };
        let along: Vec<f64> = y1.iter().map(|y| factor(Variable::Y1, *y)).collect();
        for (line, y) in sum.chunks_mut(y1.len()).zip(y2) {
            add_scaled(line, -self.depth * factor(Variable::Y2, *y), &along);
        }
    }
}

impl PotentialTerm for GaussianWell {
    fn value(&self, [y1, y2]: [f64; 2], _: f64) -> f64 {
        -self.depth * self.factor(0, y1).0 * self.factor(1, y2).0
    }

    fn add_values(&self, sum: &mut [f64], mesh: Mesh<'_>, _: f64) {
        self.add(sum, mesh, None);
    }

    fn add_derivatives(&self, sum: &mut [f64], direction: Variable, mesh: Mesh<'_>, _: f64) {
        self.add(sum, mesh, Some(direction));
    }

    fn landmarks(&self, region: [[f64; 2]; 2], _: f64) -> [Vec<Landmark>; 2] {
        // A well whose centre lies behind a wall is deepest at that wall.
        let at = |direction: usize, centre: f64| {
            let [from, to] = region[direction];
            let place =
                self.periods[direction].map_or(centre, |period| centre.rem_euclid(period)).clamp(from, to);
            Landmark { place, finest: 0.25 * self.width, smoothness: Smoothness::Smooth }
        };
        [self.y1.iter().map(|centre| at(0, *centre)).collect(), vec![at(1, self.y2)]]
    }
}
