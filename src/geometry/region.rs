//! Rectangles of the plane, and the values of a field on an even mesh over one.

#[cfg(feature = "cli")]
use super::Grid;
#[cfg(feature = "cli")]
use crate::base::algebra::{Matrix, evenly};

/// A range of y₁ and a range of y₂.
pub(crate) type Region = [[f64; 2]; 2];

/// The part of `region` that lies within `ends`.
pub(crate) fn clip(region: Region, ends: Region) -> Option<Region> {
    let clipped = [0, 1].map(|d| [region[d][0].max(ends[d][0]), region[d][1].min(ends[d][1])]);
    clipped.iter().all(|[from, to]| to > from).then_some(clipped)
}

/// The least region that holds both.
#[cfg(feature = "cli")]
pub(crate) fn union(a: Region, b: Region) -> Region {
    [0, 1].map(|d| [a[d][0].min(b[d][0]), a[d][1].max(b[d][1])])
}

/// Even steps over a range, ends included. Rounding must not carry the last through a wall.
#[cfg(feature = "cli")]
pub(crate) fn steps([from, to]: [f64; 2], count: usize) -> Vec<f64> {
    evenly(from, to - 1e-12 * (to - from), count)
}

/// The field on an even mesh over `region`, edges included.
#[cfg(feature = "cli")]
pub(crate) fn mesh(grid: &Grid, field: &[f64], region: Region, [width, height]: [usize; 2]) -> Matrix {
    let [[left, right], [bottom, top]] = region;
    let heights = steps(region[1], height);
    if grid.shear == 0.0 {
        return grid.sample(field, &steps(region[0], width), &heights);
    }
    // Each row of a sheared grid is displaced differently. Sample all rows on one line at the spacing of
    // the mesh, with a single matrix product, and read each off between neighbouring samples.
    let spacing = (right - left) / (width - 1) as f64;
    let shifts = [grid.shear * bottom, grid.shear * top];
    let start = left - shifts[0].max(shifts[1]);
    let count = width + 2 + ((shifts[1] - shifts[0]).abs() / spacing) as usize;
    let upright = Grid { shear: 0.0, ..grid.clone() };
    let rows = upright.sample(field, &evenly(start, start + spacing * (count - 1) as f64, count), &heights);
    Matrix::from_fn(width, height, |i, j| {
        let place = (i as f64 + (left - grid.shear * heights[j] - start) / spacing).max(0.0);
        let before = (place as usize).min(count - 2);
        rows[(before, j)] + (place - before as f64) * (rows[(before + 1, j)] - rows[(before, j)])
    })
}
