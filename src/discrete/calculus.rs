//! Vector calculus on a grid. With the shear s, ∇ = (∂₁, ∂₂ − s ∂₁) in the coordinates of the axes.

use crate::base::algebra::{Matrix, add_scaled, as_faer, columns_mut, multiply_add};
use crate::base::{Result, simd};
use crate::convolution::with_scratch;
use crate::geometry::Grid;
use crate::spectral::{AxisCalculus, AxisModes};

/// Lends `work` some fields of this many `nodes`, with any content.
pub(crate) fn with_fields<const COUNT: usize, R>(
    nodes: usize,
    work: impl FnOnce([&mut [f64]; COUNT]) -> R,
) -> R {
    with_scratch(COUNT * nodes, |all| work(fields_mut(all)))
}

/// `all`, cut into fields of equal length.
pub(crate) fn fields_mut<const COUNT: usize>(mut all: &mut [f64]) -> [&mut [f64]; COUNT] {
    let nodes = all.len() / COUNT;
    std::array::from_fn(|_| all.split_off_mut(..nodes).unwrap_or_default())
}

/// Replaces each value of `target` by `new(value, inputs)`, with the `inputs` at its node, in one loop over vectors.
#[inline(always)]
pub(crate) fn update<const COUNT: usize>(
    target: &mut [f64],
    inputs: [&[f64]; COUNT],
    new: impl Fn(f64, [f64; COUNT]) -> f64,
) {
    simd::widest(
        #[inline(always)]
        || update_inline(target, inputs, new),
    );
}

/// The loop of [`update`]. As an argument, `target` is known to overlap no input.
#[inline(always)]
fn update_inline<const COUNT: usize>(
    target: &mut [f64],
    mut inputs: [&[f64]; COUNT],
    new: impl Fn(f64, [f64; COUNT]) -> f64,
) {
    let nodes = target.len();
    for input in &mut inputs {
        *input = &input[..nodes];
    }
    for node in 0..nodes {
        let mut values = [0.0; COUNT];
        for (value, input) in values.iter_mut().zip(&inputs) {
            *value = input[node];
        }
        target[node] = new(target[node], values);
    }
}

pub(crate) struct GridCalculus {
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

    /// Multiplies the jumps of `field` at all joints by `kept`.
    pub fn scale_jumps(&self, field: &mut [f64], kept: f64) {
        for direction in (0..2).filter(|d| kept != 1.0 && !self.joints[*d].is_empty()) {
            let jumps = self.at_joints(direction, |below, above| field[below] - field[above]);
            self.add_joint_jumps(field, direction, kept - 1.0, &jumps);
        }
    }

    /// Replaces `field` by the continuous field that is the same in the weak sense.
    pub fn make_continuous(&self, field: &mut [f64]) {
        self.scale_jumps(field, 0.0);
    }

    pub fn write_gradient(&self, [along, across]: [&mut [f64]; 2], field: &[f64]) {
        self.along.gradient.write(along, field, 0);
        self.across.gradient.write(across, field, 1);
        if self.shear != 0.0 {
            add_scaled(across, -self.shear, along);
        }
    }

    pub fn gradient(&self, field: &[f64]) -> [Vec<f64>; 2] {
        let [mut along, mut across] = [(); 2].map(|()| vec![0.0; field.len()]);
        self.write_gradient([&mut along, &mut across], field);
        [along, across]
    }

    /// Overwrites `result` with `scale` times the divergence of a flux. Nothing passes through a wall, whatever the flux is there.
    pub fn write_divergence(&self, result: &mut [f64], scale: f64, [along, across]: [&[f64]; 2]) {
        with_fields(result.len(), |[part]| {
            if self.shear == 0.0 {
                self.along.divergence.write(part, along, 0);
            } else {
                let shear = self.shear;
                update(result, [along, across], |_, [along, across]| along - shear * across);
                self.along.divergence.write(part, result, 0);
            }
            self.across.divergence.write(result, across, 1);
            update(result, [part], |sum, [part]| scale * (sum + part));
        });
        // A flux may jump at a joint, but its divergence must not.
        self.make_continuous(result);
    }

    /// Subtracts ∇·(**v** q) from `rate`. It is upwind at the joints, where q may jump.
    pub fn subtract_transport(&self, rate: &mut [f64], [along, across]: [&[f64]; 2], quantity: &[f64]) {
        with_fields(rate.len(), |[flux, part]| {
            for (direction, [own, other]) in [[1.0, -self.shear], [0.0, 1.0]].into_iter().enumerate() {
                let (axis, inputs) = (self.axes()[direction], [along, across, quantity]);
                update(flux, inputs, |_, [along, across, q]| (own * along + other * across) * q);
                axis.transport.write(part, flux, direction);
                add_scaled(rate, -1.0, part);
                if direction == 1 || self.has_sides || !self.joints[0].is_empty() {
                    update(flux, inputs, |_, [along, across, q]| (own * along + other * across).abs() * q);
                    axis.jumps.write(part, flux, direction);
                    add_scaled(rate, -1.0, part);
                }
            }
        });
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

    /// The part of ∇·(`coefficients` ∇`field`) that the gradient misses: that of the shortest wave of a periodic direction with an
    /// even number of points, which has no slope at the nodes.
    pub fn add_diffusion_of_shortest_waves(&self, sum: &mut [f64], coefficients: &[f64], field: &[f64]) {
        let count = self.points[0];
        for (direction, wavenumber) in (0..2).filter_map(|d| Some((d, self.axes()[d].shortest_wave?))) {
            let scale = -wavenumber * wavenumber / self.points[direction] as f64;
            with_fields(sum.len(), |[wave, weighted]| {
                update(wave, [coefficients], |_, [coefficient]| coefficient.sqrt());
                for half in wave.chunks_exact_mut(2 * [1, count][direction]) {
                    half[[1, count][direction]..].iter_mut().for_each(|value| *value = -*value);
                }
                update(weighted, [wave, field], |_, [wave, value]| wave * value);
                let lines = sum.chunks_mut(count).zip(wave.chunks(count));
                if direction == 0 {
                    for ((sum, wave), weighted) in lines.zip(weighted.chunks(count)) {
                        add_scaled(sum, scale * simd::sum(weighted), wave);
                    }
                } else {
                    let (amplitudes, rest) = weighted.split_at_mut(count);
                    rest.chunks(count).for_each(|line| add_scaled(amplitudes, 1.0, line));
                    for (sum, wave) in lines {
                        update(sum, [wave, amplitudes], |sum, [wave, amplitude]| {
                            sum + scale * wave * amplitude
                        });
                    }
                }
            });
        }
    }

    /// Replaces `field` by (I − `spread` · Δ)⁻¹ `field`, mode by mode. On a sheared grid Δ lacks its mixed derivative.
    ///
    /// The jumps at the joints are multiplied by `kept`.
    pub fn solve_diffusion(&self, field: &mut [f64], spread: f64, kept: f64) {
        self.filter(field, |square| (1.0 + spread * square).recip(), kept);
    }

    /// Lends `work` the amplitudes of `field` in these modes of either axis.
    pub fn with_amplitudes<R>(
        [along, across]: [&AxisModes; 2],
        field: &[f64],
        work: impl FnOnce(&mut [f64]) -> R,
    ) -> R {
        with_fields(field.len(), |[lines, amplitudes]| {
            let lines = &mut lines[..along.amplitudes.result_length(field.len())];
            along.amplitudes.write(lines, field, 0);
            let amplitudes = &mut amplitudes[..across.amplitudes.result_length(lines.len())];
            across.amplitudes.write(amplitudes, lines, 1);
            work(amplitudes)
        })
    }

    /// Overwrites `field` with the sum of the modes, which have these `amplitudes`, each times the `factor` of the squares of its
    /// two wavenumbers.
    pub fn write_sum_of_modes(
        &self,
        field: &mut [f64],
        [along, across]: [&AxisModes; 2],
        amplitudes: &[f64],
        factor: impl Fn([f64; 2]) -> f64,
    ) {
        let (stretch, count) = (1.0 + self.shear * self.shear, along.rates.len());
        let scaled = &mut field[..amplitudes.len()];
        simd::widest(
            #[inline(always)]
            || {
                let lines = scaled.chunks_mut(count).zip(amplitudes.chunks(count));
                for ((scaled, amplitudes), across) in lines.zip(&across.rates) {
                    for ((scaled, amplitude), along) in scaled.iter_mut().zip(amplitudes).zip(&along.rates) {
                        *scaled = amplitude * factor([stretch * along, *across]);
                    }
                }
            },
        );
        with_scratch(along.shapes.result_length(amplitudes.len()), |lines| {
            along.shapes.write(lines, &field[..amplitudes.len()], 0);
            across.shapes.write(field, lines, 1);
        });
    }

    /// Multiplies each mode of `field` by the `factor` of the square of its wavenumber, and its jumps at the joints by `kept`.
    pub fn filter(&self, field: &mut [f64], factor: impl Fn(f64) -> f64, kept: f64) {
        let modes = [&self.along.modes, &self.across.modes];
        with_fields(field.len(), |[smoothed]| {
            Self::with_amplitudes(modes, field, |amplitudes| {
                self.write_sum_of_modes(smoothed, modes, amplitudes, |[along, across]| factor(along + across))
            });
            if self.joints.iter().all(Vec::is_empty) {
                return field.copy_from_slice(smoothed);
            }
            // The modes are continuous, and Δ leaves a jump at a joint as it is. Dropping that part would let
            // the stepper extrapolate its rounding error unchecked.
            with_fields(field.len(), |[continuous]| {
                continuous.copy_from_slice(field);
                self.make_continuous(continuous);
                self.scale_jumps(field, kept);
                update(field, [smoothed, continuous], |own, [smoothed, continuous]| {
                    smoothed + (own - continuous)
                });
            });
        });
    }
}

/// A function of the wavenumber, for each mode of a grid.
///
/// On a sheared grid the wavenumber depends on the sign of k₁k₂, which the modes do not tell. So the function is split into
/// `even` + k₁k₂ `odd`, and the mixed derivative supplies k₁k₂.
pub(crate) struct ModeFilter {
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
        let amplitudes = Self::with_amplitudes([along, across], field, |amplitudes| amplitudes.to_vec());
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
