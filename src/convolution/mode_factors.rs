//! A kernel in a cell, as the factor by which it multiplies each wave exp(i k·y).

use rustfft::num_complex::Complex64;

use super::Kernel;
use super::transform::transform;
use crate::base::{Cancel, Result};
use crate::geometry::CellMesh;

pub(crate) struct ModeFactors {
    /// For each k₁ from zero up, the factor at each k₂ in the order of a Fourier transform, but for the `phase`.
    values: Vec<f64>,
    heights: usize,
    /// i to the power of the number of directions in which the kernel is odd.
    phase: Complex64,
}

impl ModeFactors {
    pub fn new(kernel: &dyn Kernel, mesh: CellMesh, cancel: &Cancel) -> Result<Self> {
        let (wavenumbers, heights, is_odd) =
            ([0, 1].map(|d| mesh.wavenumbers(d)), mesh.counts[1], kernel.is_odd());
        let count = wavenumbers[0].len() * heights;
        if kernel.is_point() {
            return Ok(Self { values: vec![1.0; count], heights, phase: Complex64::ONE });
        }
        let transform = transform(kernel, [&wavenumbers[0], &wavenumbers[1]], cancel)?;
        // The shortest wave of an even number of points is a cosine, on which an odd kernel leaves nothing at the nodes.
        let sign = |d: usize, index: usize| {
            if is_odd[d] { (mesh.counts[d] as f64 - 2.0 * index as f64).clamp(-1.0, 1.0) } else { 1.0 }
        };
        let value = |place: usize| {
            let (i, j) = (place / heights, place % heights);
            sign(0, i) * sign(1, j) * transform[(i, j.min(heights - j))]
        };
        let phase = Complex64::I.powu(is_odd.into_iter().map(u32::from).sum());
        Ok(Self { values: (0..count).map(value).collect(), heights, phase })
    }

    /// The factor on the wave that has this `mode` along y₁ and is even along y₂.
    pub fn along(&self, mode: usize) -> Complex64 {
        self.phase * self.values[mode * self.heights]
    }

    /// Adds to `sums` the `amplitudes` along y₂ of one `mode` along y₁, times their factors and `scale`.
    pub fn add_product(&self, sums: &mut [Complex64], mode: usize, amplitudes: &[Complex64], scale: f64) {
        let (factors, phase) = (&self.values[mode * self.heights..][..self.heights], self.phase * scale);
        crate::base::simd::widest(
            #[inline(always)]
            || {
                for ((sum, factor), amplitude) in sums.iter_mut().zip(factors).zip(amplitudes) {
                    *sum += phase * amplitude * factor;
                }
            },
        );
    }
}
