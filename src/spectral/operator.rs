//! A linear operator on one axis, applied to every grid line of a field.

use std::ops::Range;

use super::FourierTransform;
use crate::base::algebra::{Matrix, as_faer, columns, columns_mut, multiply};

#[derive(Clone)]
pub(crate) enum AxisOperator {
    Dense(Matrix),
    /// The rows of each element, for a square matrix that couples an element to few nodes outside it.
    Blocks(Vec<Block>),
    /// d/dy on a periodic axis.
    Derivative(FourierTransform),
    /// A multiple of the Hartley transform.
    Hartley(FourierTransform, f64),
    Zero,
}

/// Some rows of a matrix, without the columns on either side in which they are zero.
#[derive(Clone)]
pub(crate) struct Block {
    first_row: usize,
    first_column: usize,
    entries: Matrix,
}

impl AxisOperator {
    /// A square `matrix`, cut into these `rows`, which follow each other and cover it.
    pub fn in_blocks(matrix: &Matrix, rows: impl Iterator<Item = Range<usize>>) -> Self {
        let block = |rows: Range<usize>| {
            let band = matrix.rows(rows.start, rows.len());
            let is_used = |column: &usize| band.column(*column).iter().any(|entry| *entry != 0.0);
            let first_column = (0..band.ncols()).find(is_used).unwrap_or(0);
            let last_column = (0..band.ncols()).rfind(is_used).unwrap_or(0);
            let entries = band.columns_range(first_column..=last_column).into_owned();
            Block { first_row: rows.start, first_column, entries }
        };
        Self::Blocks(rows.map(block).collect())
    }

    /// The result on each line of `field` in one direction. In direction 0 the lines are contiguous.
    pub fn apply(&self, field: &[f64], direction: usize) -> Vec<f64> {
        let mut result = vec![0.0; self.result_length(field.len())];
        self.write(&mut result, field, direction);
        result
    }

    /// The length of the result for a field of this `length`.
    pub fn result_length(&self, length: usize) -> usize {
        match self {
            Self::Dense(matrix) => length / matrix.ncols() * matrix.nrows(),
            _ => length,
        }
    }

    /// Overwrites `result` with what [`Self::apply`] returns.
    pub fn write(&self, result: &mut [f64], field: &[f64], direction: usize) {
        match self {
            Self::Dense(matrix) if direction == 0 => {
                multiply(columns_mut(result, matrix.nrows()), as_faer(matrix), columns(field, matrix.ncols()))
            }
            Self::Dense(matrix) => {
                let rows = field.len() / matrix.ncols();
                multiply(columns_mut(result, rows), columns(field, rows), as_faer(matrix).transpose())
            }
            Self::Blocks(blocks) => write_blocks(result, blocks, field, direction),
            Self::Derivative(fourier) => {
                result.copy_from_slice(field);
                fourier.differentiate(result, direction);
            }
            Self::Hartley(fourier, scale) => {
                result.iter_mut().zip(field).for_each(|(result, value)| *result = scale * value);
                fourier.hartley(result, direction);
            }
            Self::Zero => result.fill(0.0),
        }
    }
}

fn write_blocks(result: &mut [f64], blocks: &[Block], field: &[f64], direction: usize) {
    let length: usize = blocks.iter().map(|block| block.entries.nrows()).sum();
    let rows = if direction == 0 { length } else { field.len() / length };
    for Block { first_row, first_column, entries } in blocks {
        let (input, output) = (columns(field, rows), columns_mut(result, rows));
        let (height, width) = entries.shape();
        let entries = as_faer(entries);
        if direction == 0 {
            multiply(output.subrows_mut(*first_row, height), entries, input.subrows(*first_column, width));
        } else {
            let input = input.subcols(*first_column, width);
            multiply(output.subcols_mut(*first_row, height), input, entries.transpose());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn blocks_act_as_their_whole_matrix_in_both_directions() {
        let entry =
            |i: usize, j: usize| if i.abs_diff(j) < 2 && i < 5 { (1 + i + 3 * j) as f64 } else { 0.0 };
        let matrix = Matrix::from_fn(7, 7, entry);
        let blocks = AxisOperator::in_blocks(&matrix, [0..3, 3..5, 5..7].into_iter());
        let dense = AxisOperator::Dense(matrix);
        let field: Vec<f64> = (0..21).map(|k| f64::from(k * k % 11)).collect();
        for direction in 0..2 {
            assert_eq!(blocks.apply(&field, direction), dense.apply(&field, direction));
        }
    }
}
