//! A 2D density as pixels and contour lines.

use contour::ContourBuilder;

use super::colour_scale::{ColourScale, sequential};
use crate::base::algebra::{Matrix, evenly};
use crate::geometry::{Grid, Phases};
use crate::solve::State;

/// A range of y₁ and a range of y₂.
pub(crate) type Region = [[f64; 2]; 2];

/// What a picture shows.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Subject {
    Species(usize),
    /// All species at once, each in its own colour.
    Overlay(Vec<[u8; 3]>),
}

impl Subject {
    pub fn species(&self) -> Vec<usize> {
        match self {
            Self::Species(species) => vec![*species],
            Self::Overlay(colours) => (0..colours.len()).collect(),
        }
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Contour {
    pub species: usize,
    pub density: f64,
    pub lines: Vec<Vec<[f64; 2]>>,
}

#[derive(Debug, Clone)]
pub(crate) struct Picture {
    /// The part of the requested region that the fluid can reach.
    pub region: Region,
    /// Width and height.
    pub pixels: [usize; 2],
    /// Red, green and blue, row by row from the top.
    pub rgb: Vec<u8>,
    /// For each species shown.
    pub scales: Vec<ColourScale>,
    pub contours: Vec<Contour>,
}

/// The part of `region` that lies on `grid`.
fn clip(region: Region, grid: &Grid) -> Option<Region> {
    let ends = [grid.along.ends(), grid.across.ends()];
    let clipped = [0, 1].map(|d| [region[d][0].max(ends[d][0]), region[d][1].min(ends[d][1])]);
    clipped.iter().all(|[from, to]| to > from).then_some(clipped)
}

/// The field on an even mesh over `region`, edges included.
fn mesh(
    grid: &Grid,
    field: &[f64],
    [[left, right], [bottom, top]]: Region,
    [width, height]: [usize; 2],
) -> Matrix {
    // Rounding must not carry the last line through a wall.
    let inside = |from: f64, to: f64, count: usize| evenly(from, to - 1e-12 * (to - from), count);
    let heights = inside(bottom, top, height);
    if grid.shear == 0.0 {
        return grid.sample(field, &inside(left, right, width), &heights);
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

impl State {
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
    ) -> Vec<Contour> {
        let grid = self.setting.grid(species);
        let Some(region) = clip(region, grid).filter(|_| levels.iter().all(|level| *level > 0.0)) else {
            return Vec::new();
        };
        let cells = cells.map(|count| count.max(2));
        let values = mesh(grid, self.of(species), region, cells);
        let traced = ContourBuilder::new(cells[0], cells[1], true)
            .lines(values.as_slice(), levels)
            .unwrap_or_default();
        // The tracer puts sample k at k + ½, and closes each ring round the outside of the mesh.
        let locate = |place: [f64; 2]| {
            let shares = [0, 1].map(|d| (place[d] - 0.5) / (cells[d] - 1) as f64);
            let inside = shares.iter().all(|share| (-1e-9..=1.0 + 1e-9).contains(share));
            inside.then(|| [0, 1].map(|d| region[d][0] + shares[d] * (region[d][1] - region[d][0])))
        };
        let contour = |line: &contour::Line| {
            let mut lines: Vec<Vec<[f64; 2]>> = Vec::new();
            for ring in &line.geometry().0 {
                let points: Vec<Option<[f64; 2]>> =
                    ring.0.iter().map(|point| locate([point.x, point.y])).collect();
                let runs = points.split(Option::is_none).filter(|run| run.len() > 1);
                lines.extend(runs.map(|run| run.iter().flatten().copied().collect()));
            }
            Contour { species, density: line.threshold(), lines }
        };
        traced.iter().map(contour).collect()
    }

    /// Paints `region` at the resolution of `pixels`. Nothing if the fluid lies wholly outside it.
    ///
    /// Colours and contour levels are those of `reference`, so that they can hold still through a run.
    pub(crate) fn paint(
        &self,
        subject: &Subject,
        region: Region,
        pixels: [usize; 2],
        reference: &Self,
    ) -> Option<Picture> {
        let shown = subject.species();
        let reaches = shown.iter().filter_map(|species| clip(region, self.setting.grid(*species)));
        let filled = reaches.reduce(|a, b| [0, 1].map(|d| [a[d][0].min(b[d][0]), a[d][1].max(b[d][1])]))?;
        let share = |d: usize| (filled[d][1] - filled[d][0]) / (region[d][1] - region[d][0]);
        let pixels = [0, 1].map(|d| ((pixels[d] as f64 * share(d)) as usize).max(2));
        let fields: Vec<Matrix> =
            shown.iter().map(|s| mesh(self.setting.grid(*s), self.of(*s), filled, pixels)).collect();
        let scales: Vec<ColourScale> =
            shown.iter().map(|species| ColourScale::of(reference, *species)).collect();

        let table: Vec<[u8; 3]> = evenly(0.0, 1.0, 512).into_iter().map(sequential).collect();
        let colour = |at: (usize, usize)| match subject {
            Subject::Species(_) => table[(511.0 * scales[0].place(fields[0][at])) as usize],
            Subject::Overlay(colours) => {
                overlay(colours, fields.iter().zip(&scales).map(|(f, scale)| scale.place(f[at])))
            }
        };
        let rgb =
            (0..pixels[1]).rev().flat_map(|j| (0..pixels[0]).map(move |i| (i, j))).flat_map(colour).collect();
        let trace = |species: &usize| {
            self.contours(*species, &reference.contour_levels(*species), filled, pixels.map(|p| p / 3))
        };
        Some(Picture {
            region: filled,
            pixels,
            rgb,
            scales,
            contours: shown.iter().flat_map(trace).collect(),
        })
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
                range(across, if model.domain.kind.is_planar() { 2.0 } else { 1.0 } * length2),
            ]
        }
    }
}

/// Light of each species' colour, in proportion to its density, on a dark ground.
pub(crate) fn overlay(colours: &[[u8; 3]], places: impl Iterator<Item = f64>) -> [u8; 3] {
    let mut dark = [0.93; 3];
    for (colour, place) in colours.iter().zip(places) {
        dark.iter_mut().zip(colour).for_each(|(dark, part)| *dark *= 1.0 - place * f64::from(*part) / 255.0);
    }
    dark.map(|dark| (255.0 * (1.0 - dark)) as u8)
}
