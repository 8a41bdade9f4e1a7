//! Fields of single precision on the even mesh of a cell, laid out for loops that take several nodes at once.
//!
//! A value belongs to a node, to the face after it in y₁ or in y₂, or to the corner after it in both. Each row is continued
//! periodically by one value before it and a few after it, so that no loop has an edge.

use std::ops::Range;

use pulp::Simd;

use crate::base::bands::{Tally, in_bands};
use crate::base::lanes::{Lanes, MOST_LANES};
use crate::geometry::CellMesh;

pub(super) type Sheet = Vec<f32>;

/// A sheet for the faces across y₁, and one for those across y₂.
pub(super) type FaceSheets = [Sheet; 2];

/// Offsets from a place, in nodes along y₁ and y₂.
pub(super) const HERE: [isize; 2] = [0, 0];
pub(super) const RIGHT: [isize; 2] = [1, 0];
pub(super) const LEFT: [isize; 2] = [-1, 0];
pub(super) const ABOVE: [isize; 2] = [0, 1];
pub(super) const BELOW: [isize; 2] = [0, -1];

/// The offset of `along` nodes in the direction D, and `across` nodes in the other.
#[inline(always)]
pub(super) const fn turned<const D: usize>(along: isize, across: isize) -> [isize; 2] {
    if D == 0 { [along, across] } else { [across, along] }
}

/// Keeps a divisor that is a density above zero. Squares of it are never taken.
pub(super) const TINY: f32 = 1e-30;

#[derive(Debug, Clone, Copy)]
pub(super) struct SheetShape {
    pub mesh: CellMesh,
    /// The length of a row with its continuation.
    stride: usize,
    /// One over the spacing of the nodes, in either direction.
    pub inverse_steps: [f32; 2],
}

/// A row of a sheet, between the rows below and above it.
#[derive(Clone, Copy)]
pub(super) struct Around<'a>([&'a [f32]; 3]);

impl<'a> Around<'a> {
    /// The values at an offset from each of the `count` nodes of the row.
    #[inline(always)]
    pub fn values(self, [along, across]: [isize; 2], count: usize) -> &'a [f32] {
        &self.0[(1 + across) as usize][(1 + along) as usize..][..count]
    }
}

/// Some neighbouring nodes of a row, one for each lane.
#[derive(Clone, Copy)]
pub(super) struct Place<S: Simd> {
    simd: S,
    column: usize,
}

impl<S: Simd> Place<S> {
    #[inline(always)]
    pub fn read(self, rows: Around<'_>, [along, across]: [isize; 2]) -> Lanes<S> {
        Lanes::load(self.simd, rows.0[(1 + across) as usize], self.column + (1 + along) as usize)
    }

    /// The values in a row that is being written.
    #[inline(always)]
    pub fn own(self, row: &[f32]) -> Lanes<S> {
        Lanes::load(self.simd, row, self.column + 1)
    }

    #[inline(always)]
    pub fn write(self, row: &mut [f32], values: Lanes<S>) {
        values.store(row, self.column + 1);
    }

    #[inline(always)]
    pub fn splat(self, value: f32) -> Lanes<S> {
        Lanes::splat(self.simd, value)
    }

    /// One in the lanes that lie within the period, and zero in those of its continuation, which a sum must leave out.
    #[inline(always)]
    pub fn counts(self, shape: SheetShape) -> Lanes<S> {
        const ONES_THEN_ZEROS: [[f32; MOST_LANES]; 2] = [[1.0; MOST_LANES], [0.0; MOST_LANES]];
        Lanes::load(
            self.simd,
            ONES_THEN_ZEROS.as_flattened(),
            MOST_LANES - (shape.mesh.counts[0] - self.column).min(MOST_LANES),
        )
    }
}

impl SheetShape {
    pub fn new(mesh: CellMesh) -> Self {
        Self {
            mesh,
            stride: mesh.counts[0].next_multiple_of(MOST_LANES) + 2,
            inverse_steps: mesh.steps.map(|step| step.recip() as f32),
        }
    }

    /// The area that belongs to one node.
    pub fn area(self) -> f64 {
        self.mesh.steps[0] * self.mesh.steps[1]
    }

    pub fn zeros<const N: usize>(self) -> [Sheet; N] {
        [(); N].map(|()| vec![0.0; self.stride * self.mesh.counts[1]])
    }

    /// The sheet of `values` that are laid out as a density.
    pub fn sheet(self, values: &[f64]) -> Sheet {
        let [mut sheet] = self.zeros();
        for (row, values) in sheet.chunks_mut(self.stride).zip(values.chunks(self.mesh.counts[0])) {
            row[1..].iter_mut().zip(values).for_each(|(own, value)| *own = *value as f32);
            self.continue_row(row);
        }
        sheet
    }

    /// The values of a `sheet` at the nodes, without its margin, times `scale`.
    pub fn values(self, sheet: &[f32], scale: f64) -> Vec<f64> {
        let mut values: Vec<f64> = Vec::with_capacity(self.mesh.len());
        for row in 0..self.mesh.counts[1] {
            values.extend(self.row(sheet, row).iter().map(|value| scale * f64::from(*value)));
        }
        values
    }

    /// The place in a sheet of a `node` of the mesh.
    pub fn index(self, node: usize) -> usize {
        node / self.mesh.counts[0] * self.stride + node % self.mesh.counts[0] + 1
    }

    /// A `row` of a sheet, without its continuation.
    #[inline(always)]
    pub fn row(self, sheet: &[f32], row: usize) -> &[f32] {
        &sheet[row * self.stride + 1..][..self.mesh.counts[0]]
    }

    #[inline(always)]
    pub fn around(self, sheet: &[f32], row: usize) -> Around<'_> {
        let last = self.mesh.counts[1] - 1;
        let (below, above) = (if row == 0 { last } else { row - 1 }, if row == last { 0 } else { row + 1 });
        Around([
            &sheet[below * self.stride..][..self.stride],
            &sheet[row * self.stride..][..self.stride],
            &sheet[above * self.stride..][..self.stride],
        ])
    }

    #[inline(always)]
    pub fn around_both(self, [along, across]: &FaceSheets, row: usize) -> [Around<'_>; 2] {
        [self.around(along, row), self.around(across, row)]
    }

    /// The places that cover a row.
    #[inline(always)]
    pub fn places<S: Simd>(self, simd: S) -> impl Iterator<Item = Place<S>> {
        (0..self.mesh.counts[0].div_ceil(S::F32_LANES))
            .map(move |index| Place { simd, column: index * S::F32_LANES })
    }

    #[inline(always)]
    fn continue_row(self, row: &mut [f32]) {
        let count = self.mesh.counts[0];
        row[0] = row[count];
        for column in count + 1..self.stride {
            row[column] = row[column - count];
        }
    }

    /// Lets `work` write each row of the `sheets`, on all cores, and gathers what it returns.
    pub fn each_row<const N: usize, T: Tally>(
        self,
        sheets: [&mut Sheet; N],
        work: impl Fn(usize, [&mut [f32]; N]) -> T + Sync,
    ) -> T {
        let band = |rows: Range<usize>, parts: [&mut [f32]; N]| {
            let mut lines = parts.map(|part| part.chunks_mut(self.stride));
            let mut one = |row: usize| {
                let mut own = lines.each_mut().map(|lines| lines.next().unwrap_or_default());
                let found = work(row, own.each_mut().map(|row| &mut row[..]));
                own.into_iter().for_each(|row| self.continue_row(row));
                found
            };
            let first = one(rows.start);
            (rows.start + 1..rows.end).fold(first, |found, row| found.merge(one(row)))
        };
        in_bands(0..self.mesh.counts[1], self.mesh.counts[0], sheets.map(|sheet| &mut sheet[..]), &band)
    }
}
