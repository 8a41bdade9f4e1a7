//! Fast transforms along a periodic direction.
//!
//! Fields are real, and so are their Hartley coefficients: those of cas(ky) = cos(ky) + sin(ky). The coefficient of −k
//! stands at the mirrored place. Two grid lines at a time make one complex line for the FFT.

use std::cell::RefCell;
use std::f64::consts::TAU;
use std::sync::Arc;

use rustfft::num_complex::Complex64;
use rustfft::{Fft, FftPlanner};

use crate::base::algebra::add_scaled;

/// The pairs of lines that are transformed at once, which stay in the fastest cache.
const BATCH: usize = 8;

thread_local! {
    static PLANNER: RefCell<FftPlanner<f64>> = RefCell::new(FftPlanner::new());
}

/// The least number from `points` on for which the transform is quick.
pub(crate) fn quick_length(points: usize) -> usize {
    let is_quick = |count: &usize| [1, 3, 5, 7, 9, 15, 27].contains(&(count >> count.trailing_zeros()));
    (points.max(8).next_multiple_of(4)..).step_by(4).find(is_quick).unwrap_or(points)
}

/// A length of at least `points` that transforms well. Such lengths lie closer together than the quickest, and are slightly slower.
pub(crate) fn smooth_length(points: usize) -> usize {
    let rest = |count: usize| {
        [2, 3, 5, 7].into_iter().fold(count, |mut rest, prime| {
            while rest.is_multiple_of(prime) {
                rest /= prime;
            }
            rest
        })
    };
    (points.max(8).next_multiple_of(4)..).step_by(4).find(|count| rest(*count) == 1).unwrap_or(points)
}

#[derive(Clone)]
pub(crate) struct FourierTransform {
    period: f64,
    forward: Arc<dyn Fft<f64>>,
}

impl std::fmt::Debug for FourierTransform {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("FourierTransform").field("points", &self.len()).finish_non_exhaustive()
    }
}

impl FourierTransform {
    pub fn new(points: usize, period: f64) -> Self {
        Self { period, forward: PLANNER.with_borrow_mut(|planner| planner.plan_fft_forward(points)) }
    }

    pub fn len(&self) -> usize {
        self.forward.len()
    }

    pub fn period(&self) -> f64 {
        self.period
    }

    /// The wavenumbers from zero to the highest.
    pub fn wavenumbers(&self) -> Vec<f64> {
        (0..=self.len() / 2).map(|mode| TAU * mode as f64 / self.period).collect()
    }

    /// The place among [`Self::wavenumbers`] of the coefficient at `index`.
    pub fn mode(&self, index: usize) -> usize {
        index.min(self.len() - index)
    }

    /// The place of the coefficient of the opposite wavenumber.
    pub fn mirror(&self, index: usize) -> usize {
        if index == 0 { 0 } else { self.len() - index }
    }

    /// The sign of the wavenumber at `index`. The shortest wave of an even number of points has none.
    pub fn sign(&self, index: usize) -> f64 {
        (self.mirror(index) as f64 - index as f64).clamp(-1.0, 1.0)
    }

    /// The wavenumber with which the coefficient at `index` is differentiated.
    pub fn slope(&self, index: usize) -> f64 {
        self.sign(index) * TAU * self.mode(index) as f64 / self.period
    }

    /// Replaces each line of `field` in one direction by its Hartley transform. Doing so twice multiplies by the
    /// number of points.
    ///
    /// In direction 0 a line is contiguous. In direction 1 the lines are interleaved.
    pub fn hartley(&self, field: &mut [f64], direction: usize) {
        let count = self.len();
        self.on_pairs(field, direction, |lines, scratch| {
            self.forward.process_with_scratch(lines, scratch);
            for line in lines.chunks_exact_mut(count) {
                let (lower, upper) = line[1..].split_at_mut((count - 1) / 2);
                for (own, opposite) in lower.iter_mut().zip(upper.iter_mut().rev()) {
                    let (even, odd) = (0.5 * (*own + *opposite), 0.5 * (*own - *opposite));
                    let turned = Complex64::new(-odd.im, odd.re);
                    (*own, *opposite) = (even + turned, even - turned);
                }
            }
        });
    }

    /// Replaces each line of `field` in one direction by its derivative.
    pub fn differentiate(&self, field: &mut [f64], direction: usize) {
        let count = self.len();
        let slopes: Vec<f64> = (0..count).map(|index| self.slope(index) / count as f64).collect();
        self.on_pairs(field, direction, |lines, scratch| {
            self.forward.process_with_scratch(lines, scratch);
            // The inverse transform is the forward one between two conjugations.
            for line in lines.chunks_exact_mut(count) {
                for (value, slope) in line.iter_mut().zip(&slopes) {
                    *value = Complex64::new(-slope * value.im, -slope * value.re);
                }
            }
            self.forward.process_with_scratch(lines, scratch);
            for value in lines {
                value.im = -value.im;
            }
        });
    }

    /// Multiplies each coefficient of each line by the `factor` of its place among [`Self::wavenumbers`].
    pub fn filter(&self, field: &mut [f64], direction: usize, factor: impl Fn(usize) -> f64) {
        let count = self.len();
        let run = if direction == 0 { 1 } else { field.len() / count };
        let factors: Vec<f64> = (0..count).map(|index| factor(self.mode(index)) / count as f64).collect();
        self.hartley(field, direction);
        for (values, factor) in field.chunks_mut(run).zip(factors.iter().cycle()) {
            for value in values {
                *value *= factor;
            }
        }
        self.hartley(field, direction);
    }

    /// The lines of `field` in one direction on the points of `other`, with the modes that both have. Those must differ in number.
    pub fn resampled(&self, mut field: Vec<f64>, direction: usize, other: &Self) -> Vec<f64> {
        let (from, to) = (self.len(), other.len());
        let run = if direction == 0 { 1 } else { field.len() / from };
        let (common, scale) = (from.min(to), (from as f64).recip());
        self.hartley(&mut field, direction);
        let mut moved = vec![0.0; field.len() / from * to];
        for (target, source) in moved.chunks_mut(to * run).zip(field.chunks(from * run)) {
            let mut add = |place: usize, origin: usize, count: usize, scale: f64| {
                add_scaled(&mut target[place * run..][..count * run], scale, &source[origin * run..])
            };
            let pairs = (common - 1) / 2;
            add(0, 0, 1 + pairs, scale);
            add(to - pairs, from - pairs, pairs, scale);
            if common.is_multiple_of(2) {
                // The shortest wave of the fewer points is a cosine, which is half of either sign among the more.
                add(common / 2, common / 2, 1, 0.5 * scale);
                add(to - common / 2, from - common / 2, 1, 0.5 * scale);
            }
        }
        other.hartley(&mut moved, direction);
        moved
    }

    /// The amplitude of each of [`Self::wavenumbers`]: the largest over the contiguous `lines`.
    pub fn amplitudes(&self, mut lines: Vec<f64>) -> Vec<f64> {
        let count = self.len();
        self.hartley(&mut lines, 0);
        let mut squares = vec![0.0_f64; count / 2 + 1];
        for line in lines.chunks(count) {
            for (mode, square) in squares.iter_mut().enumerate() {
                *square = square.max(line[mode].powi(2) + line[self.mirror(mode)].powi(2));
            }
        }
        let amplitude = |(mode, square): (usize, f64)| {
            (square * if self.mirror(mode) == mode { 0.5 } else { 2.0 }).sqrt() / count as f64
        };
        squares.into_iter().enumerate().map(amplitude).collect()
    }

    /// Lets `work` change the lines of `field`, some pairs at a time, and lends it scratch for the FFT.
    fn on_pairs(
        &self,
        field: &mut [f64],
        direction: usize,
        work: impl Fn(&mut [Complex64], &mut [Complex64]),
    ) {
        let count = self.len();
        let total = field.len() / count;
        let mut buffer = vec![Complex64::ZERO; BATCH * count + self.forward.get_inplace_scratch_len()];
        let (buffer, scratch) = buffer.split_at_mut(BATCH * count);
        for first in (0..total).step_by(2 * BATCH) {
            let taken = (total - first).min(2 * BATCH);
            let lines = &mut buffer[..taken.div_ceil(2) * count];
            if direction == 0 {
                let own = &mut field[first * count..][..taken * count];
                pack_lines(lines, own, count);
                work(lines, scratch);
                unpack_lines(own, lines, count);
            } else {
                for (node, row) in field.chunks_exact(total).enumerate() {
                    let (pairs, last) = row[first..first + taken].as_chunks::<2>();
                    for (pair, [re, im]) in pairs.iter().enumerate() {
                        lines[pair * count + node] = Complex64::new(*re, *im);
                    }
                    if let [last] = last {
                        lines[pairs.len() * count + node] = last.into();
                    }
                }
                work(lines, scratch);
                for (node, row) in field.chunks_exact_mut(total).enumerate() {
                    let (pairs, last) = row[first..first + taken].as_chunks_mut::<2>();
                    if let [last] = last {
                        *last = lines[pairs.len() * count + node].re;
                    }
                    for (pair, values) in pairs.iter_mut().enumerate() {
                        let value = lines[pair * count + node];
                        *values = [value.re, value.im];
                    }
                }
            }
        }
    }
}

/// Makes each two real lines of `count` values the parts of one complex line. An odd one out is taken twice.
fn pack_lines(complex: &mut [Complex64], real: &[f64], count: usize) {
    for (line, two) in complex.chunks_exact_mut(count).zip(real.chunks(2 * count)) {
        for ((value, re), im) in line.iter_mut().zip(two).zip(&two[two.len() - count..]) {
            *value = Complex64::new(*re, *im);
        }
    }
}

fn unpack_lines(real: &mut [f64], complex: &[Complex64], count: usize) {
    for (two, line) in real.chunks_mut(2 * count).zip(complex.chunks_exact(count)) {
        let (first, second) = two.split_at_mut(count);
        for (re, value) in first.iter_mut().zip(line) {
            *re = value.re;
        }
        for (im, value) in second.iter_mut().zip(line) {
            *im = value.im;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::spectral::{Axis, CoordinateMap, Direction};
    use crate::testing::assert_close;

    fn wave(y: f64) -> f64 {
        (TAU * y / 5.0 + 0.3).sin().exp()
    }

    fn axis(points: usize) -> Axis {
        Axis::along(Direction::PERIODIC, [(CoordinateMap::Linear { from: 0.0, to: 5.0 }, points)])
    }

    #[test]
    fn an_axis_of_any_length_interpolates_and_integrates_beyond_its_period() {
        for axis in [31, 32, 37].map(axis) {
            let values: Vec<f64> = axis.nodes().iter().map(|y| wave(*y)).collect();
            for y in [-7.3, 0.0, 1.234, axis.nodes()[7], 5.0, 41.9] {
                assert_close(axis.value_at(&values, y), wave(y), 1e-13);
            }
            // The mean of exp(sin) is the Bessel function I₀(1).
            let integral = |weights: &[f64]| crate::base::algebra::dot(weights, &values);
            assert_close(integral(axis.weights()), 5.0 * 1.266_065_877_752_008_4, 1e-13);
            let parts = [[-2.0, 1.0], [1.0, 8.0]].map(|range| integral(&axis.weights_between(range)));
            assert_close(parts[0] + parts[1], 2.0 * integral(axis.weights()), 1e-12);
        }
    }

    #[test]
    fn lines_are_differentiated_and_transformed_in_either_direction() {
        for (points, lines) in [(31, 1), (32, 19), (36, 34)] {
            let axis = axis(points);
            let fourier = axis.fourier().unwrap();
            for direction in 0..2 {
                let place =
                    |k: usize| if direction == 0 { (k % points, k / points) } else { (k / lines, k % lines) };
                let at = |k: usize| axis.nodes()[place(k).0] + place(k).1 as f64;
                let field: Vec<f64> = (0..points * lines).map(|k| wave(at(k))).collect();
                let (mut slope, mut twice) = (field.clone(), field.clone());
                fourier.differentiate(&mut slope, direction);
                fourier.filter(&mut twice, direction, |_| 2.0);
                for k in 0..field.len() {
                    assert_close(slope[k], TAU / 5.0 * (TAU * at(k) / 5.0 + 0.3).cos() * field[k], 1e-11);
                    assert_close(twice[k], 2.0 * field[k], 1e-13);
                }
            }
        }
    }
}
