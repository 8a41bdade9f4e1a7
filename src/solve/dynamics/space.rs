//! Vector calculus on a grid. With the shear s, ∇ = (∂₁, ∂₂ − s ∂₁) in the coordinates of the axes.

use crate::base::Result;
use crate::base::algebra::{Matrix, add_scaled, columns, on_both_axes, product, view};
use crate::geometry::Grid;
use crate::spectral::Calculus;

pub(super) struct Space {
    along: Calculus,
    across: Calculus,
    shear: f64,
    /// The upper node of each joint across the wall.
    joints: Vec<usize>,
}

fn values(matrix: Matrix) -> Vec<f64> {
    matrix.data.into()
}

impl Space {
    pub fn new(grid: &Grid) -> Result<Self> {
        let joints = grid.across.elements()[1..].iter().map(|element| element.nodes.start).collect();
        Ok(Self {
            along: Calculus::new(&grid.along)?,
            across: Calculus::new(&grid.across)?,
            shear: grid.shear,
            joints,
        })
    }

    fn matrix<'a>(&self, field: &'a [f64]) -> faer::MatRef<'a, f64> {
        columns(field, self.along.gradient.nrows())
    }

    /// Adds `scale` times the part of `field` that is its jumps at the joints.
    fn add_jumps(&self, sum: &mut [f64], scale: f64, field: &[f64]) {
        let count = self.along.gradient.nrows();
        for above in self.joints.iter().flat_map(|joint| joint * count..(joint + 1) * count) {
            let half = 0.5 * scale * (field[above] - field[above - count]);
            sum[above] += half;
            sum[above - count] -= half;
        }
    }

    pub fn gradient(&self, field: &[f64]) -> [Vec<f64>; 2] {
        let along = values(product(view(&self.along.gradient), self.matrix(field)));
        let mut across = values(product(self.matrix(field), view(&self.across.gradient).transpose()));
        add_scaled(&mut across, -self.shear, &along);
        [along, across]
    }

    /// Nothing passes through a wall, whatever the flux is there.
    pub fn divergence(&self, [along, across]: [&[f64]; 2]) -> Vec<f64> {
        let mut crossing = along.to_vec();
        add_scaled(&mut crossing, -self.shear, across);
        let first = product(view(&self.along.divergence), self.matrix(&crossing));
        let mut sum = values(product(self.matrix(across), view(&self.across.divergence).transpose()));
        // A flux may jump at a joint, but its divergence must not. On an upright grid that jump is mere rounding
        // error, and the plain mean will do. Else project onto the modes, which is the mean in the weak sense.
        if self.shear == 0.0 {
            add_scaled(&mut sum, 1.0, first.as_slice());
            self.add_jumps(&mut sum, -1.0, first.as_slice());
        } else {
            let amplitudes = product(view(&first), view(&self.across.amplitudes).transpose());
            add_scaled(
                &mut sum,
                1.0,
                product(view(&amplitudes), view(&self.across.modes).transpose()).as_slice(),
            );
        }
        sum
    }

    /// ∇·(**v** q), upwind at the joints, where q may jump.
    pub fn transport(&self, [along, across]: &[Vec<f64>; 2], quantity: &[f64]) -> Vec<f64> {
        let carried = |speed: &dyn Fn(usize) -> f64| -> Vec<f64> {
            quantity.iter().enumerate().map(|(k, q)| speed(k) * q).collect()
        };
        let mut sum = values(product(
            view(&self.along.transport),
            self.matrix(&carried(&|k| along[k] - self.shear * across[k])),
        ));
        for (operator, flux) in [
            (&self.across.transport, carried(&|k| across[k])),
            (&self.across.jumps, carried(&|k| across[k].abs())),
        ] {
            add_scaled(&mut sum, 1.0, product(self.matrix(&flux), view(operator).transpose()).as_slice());
        }
        sum
    }

    /// (I − `spread` · Δ)⁻¹ `field`, mode by mode. On a sheared grid Δ lacks its mixed derivative.
    pub fn smooth(&self, field: &[f64], spread: f64) -> Vec<f64> {
        let mut amplitudes = on_both_axes(&self.along.amplitudes, &self.across.amplitudes, field);
        let stretch = 1.0 + self.shear * self.shear;
        for (column, across) in amplitudes.chunks_mut(self.along.rates.len()).zip(&self.across.rates) {
            column
                .iter_mut()
                .zip(&self.along.rates)
                .for_each(|(value, along)| *value /= 1.0 + spread * (stretch * along + across));
        }
        // The modes are continuous, and Δ leaves a jump at a joint as it is. Dropping that part would let
        // the stepper extrapolate its rounding error unchecked.
        let mut smoothed = on_both_axes(&self.along.modes, &self.across.modes, &amplitudes);
        self.add_jumps(&mut smoothed, 1.0, field);
        smoothed
    }
}
