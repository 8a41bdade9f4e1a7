//! A linear operator on one axis, applied to every grid line of a field.

use super::FourierTransform;
use crate::base::algebra::{Matrix, as_faer, columns, product};

#[derive(Clone)]
pub(crate) enum AxisOperator {
    Dense(Matrix),
    /// d/dy on a periodic axis.
    Derivative(FourierTransform),
    /// A multiple of the Hartley transform.
    Hartley(FourierTransform, f64),
    Zero,
}

impl AxisOperator {
    /// The result on each line of `field` in one direction. In direction 0 the lines are contiguous.
    pub fn apply(&self, field: &[f64], direction: usize) -> Vec<f64> {
        match self {
            Self::Dense(matrix) if direction == 0 => {
                product(as_faer(matrix), columns(field, matrix.ncols())).data.into()
            }
            Self::Dense(matrix) => {
                product(columns(field, field.len() / matrix.ncols()), as_faer(matrix).transpose()).data.into()
            }
            Self::Derivative(fourier) => {
                let mut slope = field.to_vec();
                fourier.differentiate(&mut slope, direction);
                slope
            }
            Self::Hartley(fourier, scale) => {
                let mut coefficients: Vec<f64> = field.iter().map(|value| scale * value).collect();
                fourier.hartley(&mut coefficients, direction);
                coefficients
            }
            Self::Zero => vec![0.0; field.len()],
        }
    }
}
