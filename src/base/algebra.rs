//! Dense algebra: nalgebra stores, faer multiplies.
//!
//! faer picks its SIMD kernels at run time. Each product runs on one thread, since ours are small;
//! rayon spreads whole operators over the cores instead.

use faer::{Accum, MatMut, MatRef, Par};

pub(crate) type Matrix = nalgebra::DMatrix<f64>;

/// A number of either precision.
pub(crate) trait Float:
    faer::traits::RealField + nalgebra::Scalar + bytemuck::Pod + std::ops::AddAssign + From<f32> + Into<f64>
{
    /// The nearest number to `value`.
    fn nearest(value: f64) -> Self;
}

impl Float for f32 {
    /// The smallest values become zero, as many processors are slow to multiply them.
    #[inline(always)]
    fn nearest(value: f64) -> Self {
        if value.abs() < 1e-20 { 0.0 } else { value as f32 }
    }
}

impl Float for f64 {
    #[inline(always)]
    fn nearest(value: f64) -> Self {
        value
    }
}

pub(crate) fn as_faer<T: Float>(matrix: &nalgebra::DMatrix<T>) -> MatRef<'_, T> {
    MatRef::from_column_major_slice(matrix.as_slice(), matrix.nrows(), matrix.ncols())
}

/// Reads `values` as consecutive columns of `rows` entries.
pub(crate) fn columns<T>(values: &[T], rows: usize) -> MatRef<'_, T> {
    MatRef::from_column_major_slice(values, rows, values.len() / rows.max(1))
}

pub(crate) fn columns_mut<T>(values: &mut [T], rows: usize) -> MatMut<'_, T> {
    let count = values.len() / rows.max(1);
    MatMut::from_column_major_slice_mut(values, rows, count)
}

/// `out = a b`.
pub(crate) fn multiply<T: Float>(out: MatMut<'_, T>, a: MatRef<'_, T>, b: MatRef<'_, T>) {
    faer::linalg::matmul::matmul(out, Accum::Replace, a, b, T::from(1.0), Par::Seq);
}

/// `out += scale · a b`.
pub(crate) fn multiply_add<T: Float>(out: MatMut<'_, T>, scale: T, a: MatRef<'_, T>, b: MatRef<'_, T>) {
    faer::linalg::matmul::matmul(out, Accum::Add, a, b, scale, Par::Seq);
}

pub(crate) fn product(a: MatRef<'_, f64>, b: MatRef<'_, f64>) -> Matrix {
    let mut out = Matrix::zeros(a.nrows(), b.ncols());
    if !out.is_empty() {
        multiply(columns_mut(out.as_mut_slice(), a.nrows()), a, b);
    }
    out
}

/// A F Bᵀ: one operator applied to each axis of the field F, whose first index runs fastest.
pub(crate) fn on_both_axes(along: &Matrix, across: &Matrix, field: &[f64]) -> Vec<f64> {
    let lines = product(as_faer(along), columns(field, along.ncols()));
    product(as_faer(&lines), as_faer(across).transpose()).data.into()
}

pub(crate) fn owned(matrix: MatRef<'_, f64>) -> Matrix {
    Matrix::from_fn(matrix.nrows(), matrix.ncols(), |i, j| matrix[(i, j)])
}

pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    nalgebra::DVectorView::from(a).dot(&nalgebra::DVectorView::from(b))
}

pub(crate) fn norm(values: &[f64]) -> f64 {
    dot(values, values).sqrt()
}

/// `target += scale · values`.
#[inline]
pub(crate) fn add_scaled(target: &mut [f64], scale: f64, values: &[f64]) {
    for (target, value) in target.iter_mut().zip(values) {
        *target += scale * value;
    }
}

/// The largest absolute value, or infinity if any is NaN.
pub(crate) fn max_abs(values: &[f64]) -> f64 {
    // The bits of sizes are in the order of the sizes, with NaN above all, and integers can be compared in any order.
    let largest = super::simd::widest(
        #[inline(always)]
        || values.iter().fold(0, |most: i64, value| most.max(value.abs().to_bits() as i64)),
    );
    f64::from_bits((largest as u64).min(f64::INFINITY.to_bits()))
}

/// `count` evenly spaced values, both ends included.
pub(crate) fn evenly(from: f64, to: f64, count: usize) -> Vec<f64> {
    (0..count).map(|i| from + (to - from) * i as f64 / (count.max(2) - 1) as f64).collect()
}

/// Removes from `vector` its part in the span of `basis`, whose columns are orthonormal, and returns
/// the coefficients of that part.
pub(crate) fn orthogonalise(vector: &mut [f64], basis: &[f64]) -> Vec<f64> {
    let rows = vector.len();
    let basis = columns(basis, rows);
    let mut coefficients = vec![0.0; basis.ncols()];
    for _ in 0..2 {
        let before = norm(vector);
        let part = product(basis.transpose(), columns(vector, rows));
        if part.is_empty() {
            break;
        }
        multiply_add(columns_mut(vector, rows), -1.0, basis, as_faer(&part));
        add_scaled(&mut coefficients, 1.0, part.as_slice());
        // A second pass is needed only after heavy cancellation.
        if norm(vector) > 0.01 * before {
            break;
        }
    }
    coefficients
}
