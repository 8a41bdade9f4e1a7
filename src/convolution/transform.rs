//! The Fourier transforms of a kernel, by quadrature of its slices.

use super::{Kernel, WaveQuadrature};
use crate::base::algebra::{Matrix, as_faer, product};
use crate::base::{Cancel, Result};

/// Adds `scale` ∫ K(a, b) wave(a) da to `sums`, for each of the `waves`.
pub(super) fn add_slice(waves: &WaveQuadrature, sums: &mut [f64], kernel: &dyn Kernel, b: f64, scale: f64) {
    let is_odd = kernel.is_odd()[0];
    kernel.slice_for_waves(b, waves, &mut |a, weight| waves.add(sums, a, scale * weight, is_odd));
}

/// ∬ K(a, b) c(k₁a) c(k₂b) da db for each pair of `wavenumbers`. Each c is the sine where the kernel is odd, and else the
/// cosine.
pub(super) fn transform(kernel: &dyn Kernel, wavenumbers: [&[f64]; 2], cancel: &Cancel) -> Result<Matrix> {
    let [along, across] = wavenumbers.map(|own| WaveQuadrature::new(kernel.reach(), own));
    let edges: Vec<f64> = [0.0].into_iter().chain(kernel.radii()).collect();
    let heights: Vec<(f64, f64)> =
        edges.array_windows().flat_map(|[from, to]| across.over(*from, *to)).collect();
    let mut slices = Matrix::zeros(along.waves, heights.len());
    let mut waves = Matrix::zeros(across.waves, heights.len());
    let both =
        slices.as_mut_slice().chunks_mut(along.waves).zip(waves.as_mut_slice().chunks_mut(across.waves));
    for ((slice, waves), (b, weight)) in both.zip(heights) {
        cancel.check()?;
        // The half below b = 0 gives the same.
        add_slice(&along, slice, kernel, b, 2.0 * weight);
        across.add(waves, b, 1.0, kernel.is_odd()[1]);
    }
    Ok(product(as_faer(&slices), as_faer(&waves).transpose()))
}
