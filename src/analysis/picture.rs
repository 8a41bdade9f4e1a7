//! A field on an even mesh, its contour lines, and the region worth showing.

use contour::ContourBuilder;

use super::colour_scale::ColourScale;
use crate::base::algebra::{Matrix, evenly};
use crate::geometry::{Grid, Phases};
use crate::solve::State;

/// A range of y₁ and a range of y₂.
pub(crate) type Region = [[f64; 2]; 2];

/// The part of `region` that lies within `ends`.
pub(crate) fn clip(region: Region, ends: Region) -> Option<Region> {
    let clipped = [0, 1].map(|d| [region[d][0].max(ends[d][0]), region[d][1].min(ends[d][1])]);
    clipped.iter().all(|[from, to]| to > from).then_some(clipped)
}

/// The least region that holds both.
pub(crate) fn union(a: Region, b: Region) -> Region {
    [0, 1].map(|d| [a[d][0].min(b[d][0]), a[d][1].max(b[d][1])])
}

/// Even steps over a range, ends included. Rounding must not carry the last through a wall.
pub(crate) fn steps([from, to]: [f64; 2], count: usize) -> Vec<f64> {
    evenly(from, to - 1e-12 * (to - from), count)
}

/// The field on an even mesh over `region`, edges included.
pub(crate) fn mesh(grid: &Grid, field: &[f64], region: Region, [width, height]: [usize; 2]) -> Matrix {
    let ([[left, right], [bottom, top]], heights) = (region, steps(region[1], height));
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

/// The lines on which `values`, on an even mesh over `region`, pass `level`.
pub(crate) fn trace(values: &Matrix, region: Region, level: f64) -> Vec<Vec<[f64; 2]>> {
    let cells = [values.nrows(), values.ncols()];
    let traced = ContourBuilder::new(cells[0], cells[1], true).lines(values.as_slice(), &[level]);
    // The tracer puts sample k at k + ½, and closes each ring round the outside of the mesh.
    let locate = |place: [f64; 2]| {
        let shares = [0, 1].map(|d| (place[d] - 0.5) / (cells[d] - 1) as f64);
        let inside = shares.iter().all(|share| (-1e-9..=1.0 + 1e-9).contains(share));
        inside.then(|| [0, 1].map(|d| region[d][0] + shares[d] * (region[d][1] - region[d][0])))
    };
    let mut lines: Vec<Vec<[f64; 2]>> = Vec::new();
    for ring in traced.iter().flatten().flat_map(|line| &line.geometry().0) {
        let points: Vec<Option<[f64; 2]>> = ring.0.iter().map(|point| locate([point.x, point.y])).collect();
        let runs = points.split(Option::is_none).filter(|run| run.len() > 1);
        lines.extend(runs.map(|run| run.iter().flatten().copied().collect()));
    }
    lines
}

/// The grid lines that enclose half the points of an unbounded interval.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Reach {
    pub direction: usize,
    /// They lie at the map length from here: beyond it, and if `two_sided` before it too.
    pub origin: f64,
    pub length: f64,
    pub two_sided: bool,
}

impl State {
    pub(crate) fn reaches(&self) -> impl Iterator<Item = Reach> {
        let axes = self.setting.grid(0).axes().into_iter().enumerate().filter(|(_, axis)| !axis.is_uniform());
        // A whole line that has been cut into elements has no one map length.
        axes.filter(|(_, axis)| !axis.is_cut_line()).filter_map(|(direction, axis)| {
            let (origin, length) = axis.elements().iter().find_map(|element| element.map.scale())?;
            Some(Reach { direction, origin, length, two_sided: axis.direction().walls() == 0 })
        })
    }

    /// Between vapour and liquid at 5, 50 and 95 %, or else at fractions of the highest density clear of the walls.
    pub(crate) fn contour_levels(&self, species: usize) -> [f64; 3] {
        let model = &self.setting.model;
        match model.coexistence.filter(|_| model.domain.kind.phases == Phases::Coexisting) {
            Some(phases) => {
                [0.05, 0.5, 0.95].map(|share| phases.vapour + share * (phases.liquid - phases.vapour))
            }
            None => [0.15, 0.45, 0.8].map(|share| share * ColourScale::of(self, species).knee),
        }
    }

    /// The lines in `region` on which a species has each of `levels`, traced on a mesh of `cells`.
    pub(crate) fn contours(
        &self,
        species: usize,
        levels: &[f64],
        region: Region,
        cells: [usize; 2],
    ) -> Vec<Vec<[f64; 2]>> {
        let grid = self.setting.grid(species);
        let Some(region) = clip(region, grid.ends()) else { return Vec::new() };
        let values = self.surface(species).mesh(region, cells.map(|count| count.max(2)));
        levels.iter().filter(|level| **level > 0.0).flat_map(|level| trace(&values, region, *level)).collect()
    }

    /// The region that shows what there is to see.
    pub(crate) fn home(&self) -> Region {
        let (setting, model) = (&self.setting, &self.setting.model);
        let [along, across] = model.domain.bounds();
        let [length1, length2] = setting.resolution.map_length;
        let largest = model.fluid.interactions.diameters.iter().copied().fold(0.0, f64::max);
        if model.domain.kind.is_contact_line() {
            let (half, lean) = (2.5 * model.interface_width(), setting.resolution.shear);
            // The foot of an acute wedge lies well on the liquid's side of the origin.
            let middle = half * (0.4 * lean).clamp(-0.2, 0.7);
            return [[middle - half, middle + half], [-1.5, 1.2 * half]];
        }
        let range = |[from, to]: [f64; 2], open: f64| match (from.is_finite(), to.is_finite()) {
            (true, true) => [from - 0.5 - 0.04 * to, to + 0.5 + 0.04 * to],
            (true, false) => [-0.5 - 0.06 * open, open],
            _ => [-open, open],
        };
        if across[0].is_finite() {
            [range(along, 2.0 * length1), range(across, 6.0 * largest)]
        } else {
            [
                range(along, length1),
                range(across, if model.domain.kind.is_one_dimensional() { 2.0 } else { 1.0 } * length2),
            ]
        }
    }
}
