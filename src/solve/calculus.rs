//! Vector calculus on a grid. With the shear s, ∇ = (∂₁, ∂₂ − s ∂₁) in the coordinates of the axes.

use crate::base::Result;
use crate::base::algebra::{Matrix, add_scaled, as_faer, columns_mut, multiply_add};
use crate::geometry::Grid;
use crate::spectral::AxisCalculus;
use crate::spectral::AxisModes;

pub(super) struct GridCalculus {
    along: AxisCalculus,
    across: AxisCalculus,
    shear: f64,
    /// Whether the axis along the wall ends at walls too.
    has_sides: bool,

    /// The nodes in each direction.
    points: [usize; 2],
    /// The upper node of each joint, on either axis.
    joints: [Vec<usize>; 2],
    /// For each direction and node, a factor that rises from zero at a wall to one a few diameters from it.
    pub clearance: [Vec<f64>; 2],
}

impl GridCalculus {
    pub fn new(grid: &Grid) -> Result<Self> {
        let joints = grid.axes().map(|axis| axis.joints().collect());
        let clearance = [0, 1].map(|direction| {
            let [from, to] = grid.extent()[direction];
            let factor = |y: f64| if y.is_finite() { (y - from).tanh() * (to - y).tanh() } else { 0.0 };
            grid.coordinates().map(|point| factor(point[direction])).collect()
        });
        Ok(Self {
            clearance,
            points: grid.axes().map(|axis| axis.len()),
            has_sides: grid.along.direction().walls() > 0,
            along: AxisCalculus::new(&grid.along)?,
            across: AxisCalculus::new(&grid.across)?,
            shear: grid.shear,
            joints,
        })
    }

    /// `of(below, above)` for the two nodes at each joint in one direction, on each grid line.
    pub fn at_joints(&self, direction: usize, of: impl Fn(usize, usize) -> f64) -> Matrix {
        let joints = &self.joints[direction];
        let count = self.points[0];
        if direction == 0 {
            let node = |joint: usize, j: usize| joints[joint] + j * count;
            Matrix::from_fn(joints.len(), self.points[1], |joint, j| of(node(joint, j) - 1, node(joint, j)))
        } else {
            let node = |i: usize, joint: usize| i + joints[joint] * count;
            Matrix::from_fn(count, joints.len(), |i, joint| of(node(i, joint) - count, node(i, joint)))
        }
    }

    /// Makes `field` fall by `scale` times `jumps` more at the joints in one direction, and keeps its mass.
    pub fn add_joint_jumps(&self, field: &mut [f64], direction: usize, scale: f64, jumps: &Matrix) {
        if jumps.is_empty() {
            return;
        }
        let sum = columns_mut(field, self.points[0]);
        if direction == 0 {
            multiply_add(sum, scale, as_faer(&self.along.steps), as_faer(jumps));
        } else {
            multiply_add(sum, scale, as_faer(jumps), as_faer(&self.across.steps).transpose());
        }
    }

    /// `field` with its jumps at all joints multiplied by `kept`.
    fn with_drops_scaled(&self, mut field: Vec<f64>, kept: f64) -> Vec<f64> {
        if kept != 1.0 && self.joints.iter().any(|joints| !joints.is_empty()) {
            for direction in 0..2 {
                let jumps = self.at_joints(direction, |below, above| field[below] - field[above]);
                self.add_joint_jumps(&mut field, direction, kept - 1.0, &jumps);
            }
        }
        field
    }

    pub fn gradient(&self, field: &[f64]) -> [Vec<f64>; 2] {
        let along = self.along.gradient.apply(field, 0);
        let mut across = self.across.gradient.apply(field, 1);
        add_scaled(&mut across, -self.shear, &along);
        [along, across]
    }

    /// The divergence of a flux. Nothing passes through a wall, whatever the flux is there.
    pub fn divergence(&self, [along, across]: [&[f64]; 2]) -> Vec<f64> {
        let mut crossing = along.to_vec();
        add_scaled(&mut crossing, -self.shear, across);
        let mut sum = self.across.divergence.apply(across, 1);
        add_scaled(&mut sum, 1.0, &self.along.divergence.apply(&crossing, 0));
        // A flux may jump at a joint, but its divergence must not.
        self.with_drops_scaled(sum, 0.0)
    }

    /// ∇·(**v** q), upwind at the joints, where q may jump.
    pub fn transport(&self, [along, across]: &[Vec<f64>; 2], quantity: &[f64]) -> Vec<f64> {
        let flux_at = |speed: &dyn Fn(usize) -> f64| -> Vec<f64> {
            quantity.iter().enumerate().map(|(k, q)| speed(k) * q).collect()
        };
        let crossing = |k: usize| along[k] - self.shear * across[k];
        let mut sum = self.along.transport.apply(&flux_at(&crossing), 0);
        if self.has_sides || !self.joints[0].is_empty() {
            let flux = flux_at(&|k| crossing(k).abs());
            add_scaled(&mut sum, 1.0, &self.along.jumps.apply(&flux, 0));
        }
        for (operator, flux) in [
            (&self.across.transport, flux_at(&|k| across[k])),
            (&self.across.jumps, flux_at(&|k| across[k].abs())),
        ] {
            add_scaled(&mut sum, 1.0, &operator.apply(&flux, 1));
        }
        sum
    }

    /// `field` with each of its modes along the wall multiplied by the `factor` of its wavenumber.
    pub fn filter_along(&self, field: &[f64], factor: impl Fn(f64) -> f64) -> Vec<f64> {
        let mut amplitudes = self.along.modes.amplitudes.apply(field, 0);
        let factors: Vec<f64> =
            self.along.modes.rates.iter().map(|rate| factor(rate.max(0.0).sqrt())).collect();
        for (amplitude, factor) in amplitudes.iter_mut().zip(factors.iter().cycle()) {
            *amplitude *= factor;
        }
        self.along.modes.shapes.apply(&amplitudes, 0)
    }

    pub fn axes(&self) -> [&AxisCalculus; 2] {
        [&self.along, &self.across]
    }

    /// The continuous field that is the same as `field` in the weak sense.
    pub fn continuous(&self, field: Vec<f64>) -> Vec<f64> {
        self.with_drops_scaled(field, 0.0)
    }

    /// The part of ∇·(`coefficients` ∇`field`) that the gradient misses: that of the shortest wave of a periodic direction with an
    /// even number of points, which has no slope at the nodes.
    pub fn add_diffusion_of_shortest_waves(&self, sum: &mut [f64], coefficients: &[f64], field: &[f64]) {
        let strides = [1, self.points[0]];
        for (direction, wavenumber) in (0..2).filter_map(|d| Some((d, self.axes()[d].shortest_wave?))) {
            let count = self.points[direction];
            for first in (0..self.points[1 - direction]).map(|line| line * strides[1 - direction]) {
                let nodes = || (0..count).map(|k| (first + k * strides[direction], [1.0, -1.0][k % 2]));
                let amplitude =
                    nodes().map(|(node, sign)| sign * coefficients[node].sqrt() * field[node]).sum::<f64>()
                        / count as f64;
                nodes().for_each(|(node, sign)| {
                    sum[node] -= sign * coefficients[node].sqrt() * amplitude * wavenumber * wavenumber
                });
            }
        }
    }

    /// (I − `spread` · Δ)⁻¹ `field`, mode by mode. On a sheared grid Δ lacks its mixed derivative.
    ///
    /// The jumps at the joints are multiplied by `kept`.
    pub fn solve_diffusion(&self, field: &[f64], spread: f64, kept: f64) -> Vec<f64> {
        self.filter(field, |square| (1.0 + spread * square).recip(), kept)
    }

    /// The amplitudes of `field` in these `modes` of either axis.
    pub fn amplitudes([along, across]: [&AxisModes; 2], field: &[f64]) -> Vec<f64> {
        across.amplitudes.apply(&along.amplitudes.apply(field, 0), 1)
    }

    /// `count` fields with these `amplitudes`, each times the `factor` of that field and of the squares of its two wavenumbers. They
    /// share their matrix products, and so come interleaved: one line along the wall of each in turn.
    pub fn sums_of_modes(
        &self,
        [along, across]: [&AxisModes; 2],
        amplitudes: &[f64],
        count: usize,
        factor: impl Fn(usize, [f64; 2]) -> f64,
    ) -> Vec<f64> {
        let stretch = 1.0 + self.shear * self.shear;
        let mut scaled: Vec<f64> = Vec::with_capacity(count * amplitudes.len());
        for (column, across) in amplitudes.chunks(along.rates.len()).zip(&across.rates) {
            for field in 0..count {
                scaled.extend(
                    column
                        .iter()
                        .zip(&along.rates)
                        .map(|(value, along)| value * factor(field, [stretch * along, *across])),
                );
            }
        }
        across.shapes.apply(&along.shapes.apply(&scaled, 0), 1)
    }

    /// `field` with each mode times the `factor` of the square of its wavenumber, and its jumps at the joints times `kept`.
    pub fn filter(&self, field: &[f64], factor: impl Fn(f64) -> f64, kept: f64) -> Vec<f64> {
        let modes = [&self.along.modes, &self.across.modes];
        let mut smoothed =
            self.sums_of_modes(modes, &Self::amplitudes(modes, field), 1, |_, [along, across]| {
                factor(along + across)
            });
        // The modes are continuous, and Δ leaves a jump at a joint as it is. Dropping that part would let
        // the stepper extrapolate its rounding error unchecked.
        if self.joints.iter().all(Vec::is_empty) {
            return smoothed;
        }
        add_scaled(&mut smoothed, 1.0, &self.with_drops_scaled(field.to_vec(), kept));
        add_scaled(&mut smoothed, -1.0, &self.with_drops_scaled(field.to_vec(), 0.0));
        smoothed
    }
}

/// A function of the wavenumber, for each mode of a grid.
///
/// On a sheared grid the wavenumber depends on the sign of k₁k₂, which the modes do not tell. So the function is split into
/// `even` + k₁k₂ `odd`, and the mixed derivative supplies k₁k₂.
pub(super) struct ModeFilter {
    even: Vec<f64>,
    /// Empty on an upright grid.
    odd: Vec<f64>,
}

impl GridCalculus {
    /// The filter that multiplies each wave by the `factor` of its wavenumber.
    pub fn mode_filter(&self, factor: impl Fn(f64) -> f64) -> ModeFilter {
        let [along, across] =
            self.axes().map(|axis| axis.modes.rates.iter().map(|rate| rate.sqrt()).collect::<Vec<f64>>());
        let mut filter = ModeFilter { even: Vec::new(), odd: Vec::new() };
        for (k2, k1) in across.iter().flat_map(|k2| along.iter().map(move |k1| (k2, k1))) {
            let at = |k2: f64| factor((k1 * k1 + k2 * k2).sqrt());
            if self.shear == 0.0 {
                filter.even.push(at(*k2));
            } else {
                let [same_sign, opposite] = [at(k2 - self.shear * k1), at(k2 + self.shear * k1)];
                filter.even.push(0.5 * (same_sign + opposite));
                filter.odd.push(0.5 * (same_sign - opposite) / (k1 * k2).max(1e-3));
            }
        }
        filter
    }

    /// The continuous part of `field` after a `filter`.
    pub fn filtered(&self, field: &[f64], filter: &ModeFilter) -> Vec<f64> {
        let [along, across] = self.axes().map(|axis| &axis.modes);
        let amplitudes = Self::amplitudes([along, across], field);
        let sum = |factors: &[f64]| {
            let scaled: Vec<f64> =
                amplitudes.iter().zip(factors).map(|(amplitude, factor)| amplitude * factor).collect();
            across.shapes.apply(&along.shapes.apply(&scaled, 0), 1)
        };
        let mut result = sum(&filter.even);
        if !filter.odd.is_empty() {
            let mixed = self.across.gradient.apply(&self.along.gradient.apply(&sum(&filter.odd), 0), 1);
            add_scaled(&mut result, -1.0, &mixed);
        }
        result
    }
}
