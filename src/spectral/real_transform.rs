//! Fourier transforms of a periodic line that keep only the modes of a line with as many points or fewer, and allocate nothing.
//!
//! If that coarser line has an even number of points, its shortest wave is a cosine. On a finer line that is half of either sign.

use std::sync::Arc;

use rustfft::num_complex::Complex64;
use rustfft::{Fft, FftPlanner};

pub(crate) struct RealTransform {
    forward: Arc<dyn Fft<f64>>,
    inverse: Arc<dyn Fft<f64>>,
    /// The points of the coarser line.
    coarse: usize,
}

impl RealTransform {
    pub fn new(points: usize, coarse: usize) -> Self {
        let mut planner = FftPlanner::new();
        Self { forward: planner.plan_fft_forward(points), inverse: planner.plan_fft_inverse(points), coarse }
    }

    pub fn len(&self) -> usize {
        self.forward.len()
    }

    /// The modes of a real line that are kept, from k = 0 up.
    pub fn kept(&self) -> usize {
        self.coarse / 2 + 1
    }

    /// The length of the scratch that each transform needs.
    pub fn scratch(&self) -> usize {
        self.forward.get_inplace_scratch_len().max(self.inverse.get_inplace_scratch_len())
    }

    /// The plain transform, which multiplies the amplitudes by the number of points.
    pub fn forward(&self, line: &mut [Complex64], scratch: &mut [Complex64]) {
        self.forward.process_with_scratch(line, scratch);
    }

    pub fn inverse(&self, line: &mut [Complex64], scratch: &mut [Complex64]) {
        self.inverse.process_with_scratch(line, scratch);
    }

    /// Writes the kept amplitudes of the real and of the imaginary part of `line`. The second may be left out by giving it no room.
    pub fn forward_pair(
        &self,
        line: &mut [Complex64],
        scratch: &mut [Complex64],
        [of_real, of_imaginary]: [&mut [Complex64]; 2],
    ) {
        self.forward(line, scratch);
        let (kept, scale) = (self.kept(), 0.5 / self.len() as f64);
        let mirrored = || line[1..kept].iter().zip(line.iter().rev());
        of_real[0] = (2.0 * scale * line[0].re).into();
        for (amplitude, (own, opposite)) in of_real[1..].iter_mut().zip(mirrored()) {
            *amplitude = scale * (own + opposite.conj());
        }
        if let [first, rest @ ..] = of_imaginary {
            *first = (2.0 * scale * line[0].im).into();
            for (amplitude, (own, opposite)) in rest.iter_mut().zip(mirrored()) {
                *amplitude = scale * Complex64::new(own.im + opposite.im, opposite.re - own.re);
            }
        }
        if self.coarse.is_multiple_of(2) {
            for amplitudes in [of_real, of_imaginary] {
                amplitudes.get_mut(kept - 1).into_iter().for_each(|shortest| shortest.im = 0.0);
            }
        }
    }

    /// The reverse. The amplitudes of the real part are each `stride`th of `amplitudes`, and those of the imaginary part lie
    /// `offset` further on.
    pub fn inverse_pair(
        &self,
        amplitudes: &[Complex64],
        [offset, stride]: [usize; 2],
        line: &mut [Complex64],
        scratch: &mut [Complex64],
    ) {
        let (count, pairs) = (self.len(), (self.coarse - 1) / 2);
        let real_parts =
            |mode: usize| Complex64::new(amplitudes[mode * stride].re, amplitudes[mode * stride + offset].re);
        let (lower, upper) = line.split_at_mut(count - pairs);
        lower[0] = real_parts(0);
        for ((own, opposite), both) in
            lower[1..].iter_mut().zip(upper.iter_mut().rev()).zip(amplitudes[stride..].chunks(stride))
        {
            let (a, b) = (both[0], both[offset]);
            *own = Complex64::new(a.re - b.im, a.im + b.re);
            *opposite = Complex64::new(a.re + b.im, b.re - a.im);
        }
        lower[pairs + 1..].fill(Complex64::ZERO);
        if self.coarse.is_multiple_of(2) {
            line[pairs + 1] += 0.5 * real_parts(pairs + 1);
            line[count - pairs - 1] += 0.5 * real_parts(pairs + 1);
        }
        self.inverse(line, scratch);
    }

    /// Writes the `amplitudes` that the coarser line has of a complex `line`.
    pub fn forward_and_cut(
        &self,
        line: &mut [Complex64],
        scratch: &mut [Complex64],
        amplitudes: &mut [Complex64],
    ) {
        self.forward(line, scratch);
        let (count, pairs, scale) = (self.len(), (self.coarse - 1) / 2, (self.len() as f64).recip());
        amplitudes[..=pairs].copy_from_slice(&line[..=pairs]);
        amplitudes[self.coarse - pairs..].copy_from_slice(&line[count - pairs..]);
        if self.coarse.is_multiple_of(2) {
            amplitudes[pairs + 1] = 0.5 * (line[pairs + 1] + line[count - pairs - 1]);
        }
        amplitudes.iter_mut().for_each(|amplitude| *amplitude *= scale);
    }

    /// The reverse: the `line` that has these `amplitudes`, and no others.
    pub fn pad_and_inverse(
        &self,
        amplitudes: &[Complex64],
        line: &mut [Complex64],
        scratch: &mut [Complex64],
    ) {
        let (count, pairs) = (self.len(), (self.coarse - 1) / 2);
        line[..=pairs].copy_from_slice(&amplitudes[..=pairs]);
        line[pairs + 1..count - pairs].fill(Complex64::ZERO);
        line[count - pairs..].copy_from_slice(&amplitudes[self.coarse - pairs..]);
        if self.coarse.is_multiple_of(2) {
            line[pairs + 1] += 0.5 * amplitudes[pairs + 1];
            line[count - pairs - 1] += 0.5 * amplitudes[pairs + 1];
        }
        self.inverse(line, scratch);
    }
}
