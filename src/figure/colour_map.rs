//! A field over a plane, as colours with lines on top.

use super::colour_scale::ColourScale;
use super::ticks::with_powers_of_ten;
use super::{Colour, Column, Label, ShownLabel};
use crate::base::algebra::evenly;
use crate::base::text::shortest;
use crate::geometry::Region;

#[derive(Debug, Clone, Default)]
pub(crate) struct ColourMap {
    pub title: String,
    pub labels: [Label; 2],
    /// What is in view.
    pub region: Region,
    /// If the axes count cells and not lengths, the name of each cell on either.
    pub cells: Option<[Vec<String>; 2]>,
    pub raster: Option<Raster>,
    pub strokes: Vec<MapLines>,
    /// The region between the walls. All outside it is hatched.
    pub open: Option<Region>,
    pub keys: Vec<ColourBar>,
    /// Words on the map, each with the place of its middle.
    pub notes: Vec<([f64; 2], String)>,
    /// Words for the upper right corner.
    pub caption: String,
    /// The data for a table: both coordinates, and then the values.
    pub columns: Vec<Column>,
    /// The real units to show its lengths in, if any.
    pub units: Option<crate::base::units::Units>,
}

#[derive(Debug, Clone)]
pub(crate) struct Raster {
    pub region: Region,
    /// The width and the height in pixels.
    pub pixels: [usize; 2],
    /// The red, green, blue and opacity of each pixel, row by row from the top.
    pub rgba: Vec<u8>,
    /// Whether the pixels sample a smooth field, the outermost on the edge of the region. If not, each is a cell.
    pub smooth: bool,
}

#[derive(Debug, Clone)]
pub(crate) struct MapLines {
    pub lines: Vec<Vec<[f64; 2]>>,
    pub colour: Colour,
    pub opacity: f32,
    pub width: f32,
    pub dashed: bool,
}

/// A colour bar. Places on it run from 0 to 1.
#[derive(Debug, Clone)]
pub(crate) struct ColourBar {
    pub title: String,
    /// The species that it is for, if the map has several.
    pub subject: String,
    /// The colours at even steps along the bar.
    pub colours: Vec<Colour>,
    pub ticks: Vec<(f64, String)>,
    /// The places of the contour lines.
    pub contours: Vec<f64>,
}

impl Raster {
    /// `colour` takes the column and the row from the bottom. Where it gives none, the ground shows.
    pub fn new(
        region: Region,
        pixels: [usize; 2],
        smooth: bool,
        colour: impl Fn(usize, usize) -> Option<Colour>,
    ) -> Self {
        let places = (0..pixels[1]).rev().flat_map(|j| (0..pixels[0]).map(move |i| (i, j)));
        let rgba =
            places.flat_map(|(i, j)| colour(i, j).map_or([0; 4], |[r, g, b]| [r, g, b, 255])).collect();
        Self { region, pixels, rgba, smooth }
    }
}

impl MapLines {
    pub fn new(lines: Vec<Vec<[f64; 2]>>, colour: Colour, opacity: f32) -> Self {
        Self { lines, colour, opacity, width: 1.1, dashed: false }
    }

    pub fn outline([[left, right], [bottom, top]]: Region, colour: Colour) -> Self {
        let ring = vec![[left, bottom], [right, bottom], [right, top], [left, top], [left, bottom]];
        Self::new(vec![ring], colour, 1.0)
    }
}

impl ColourBar {
    pub fn new(title: &str, colour: impl Fn(f64) -> Colour, ticks: Vec<(f64, String)>) -> Self {
        let colours = evenly(0.0, 1.0, 33).into_iter().map(colour).collect();
        Self { title: title.to_owned(), subject: String::new(), colours, ticks, contours: Vec::new() }
    }

    /// The bar of a `scale` of reduced numbers, with round marks in the units of `label`.
    pub fn of(label: &ShownLabel, colour: impl Fn(f64) -> Colour, scale: &ColourScale) -> Self {
        let [floor, knee, peak] = [scale.floor, scale.knee, scale.peak].map(|value| label.factor * value);
        let scale = ColourScale { floor, knee, peak };
        let tick =
            |value: f64| (scale.place(value), with_powers_of_ten(&shortest(value, 6)).replace('-', "−"));
        Self::new(&label.text, colour, scale.ticks().into_iter().map(tick).collect())
    }
}

impl ColourMap {
    /// An empty map of a part of the (y₁, y₂) plane.
    pub fn of_plane(title: &str, region: Region) -> Self {
        Self { title: title.to_owned(), labels: Label::plane(), region, ..Self::default() }
    }

    /// The middles and the names of as many cells as fit along an axis of this length in points.
    pub fn cell_ticks(&self, axis: usize, length: f64) -> Vec<(f64, String)> {
        let names = self.cells.as_ref().map_or(&[][..], |cells| &cells[axis]);
        let stride = ([36.0, 14.0][axis] * names.len() as f64 / length.max(1.0)).ceil().max(1.0) as usize;
        let shown = names.iter().enumerate().step_by(stride);
        shown.map(|(cell, name)| (cell as f64 + 0.5, name.clone())).collect()
    }

    /// Begins the table with the coordinates of a mesh, of which the first runs fastest.
    pub fn tabulate_mesh(&mut self, [across, up]: [&[f64]; 2]) {
        let places = || up.iter().flat_map(|y| across.iter().map(move |x| [*x, *y]));
        self.columns =
            (0..2).map(|d| Column::new("", &self.labels[d].text, places().map(|place| place[d]))).collect();
    }

    /// Takes its coordinates to its real units, if it has any.
    /// Its colour bars, its values and the names of any cells are in the units shown already.
    pub(super) fn convert(&mut self) {
        let units = self.units.take();
        let factors = self.labels.each_mut().map(|label| label.convert(units));
        for ((column, label), factor) in self.columns.iter_mut().zip(&self.labels).zip(factors) {
            *column = Column::new("", &label.text, column.values.iter().map(|value| factor * value));
        }
        if self.cells.is_some() {
            return;
        }
        let of_raster = self.raster.iter_mut().map(|raster| &mut raster.region);
        let regions = [&mut self.region].into_iter().chain(&mut self.open).chain(of_raster);
        let lines = self.strokes.iter_mut().flat_map(|stroke| stroke.lines.iter_mut().flatten());
        let pairs = regions.flatten().chain(lines).chain(self.notes.iter_mut().map(|(place, _)| place));
        pairs.flatten().for_each(|length| *length *= factors[0]);
    }
}
