//! Takes the numbers of figures to real units, for export. The window leaves them reduced, and converts the marks of its axes.

use super::{Chart, ChartMark, ColourMap, Column, Figure, FigurePage};

impl Chart {
    fn convert(&mut self) {
        let units = self.units.take();
        let [x, y] = self.axes.each_mut().map(|axis| {
            let factor = axis.label.convert(units);
            axis.include.iter_mut().chain(axis.fixed.iter_mut().flatten()).for_each(|value| *value *= factor);
            factor
        });
        for series in &mut self.series {
            series.points.iter_mut().for_each(|point| *point = [x * point[0], y * point[1]]);
            series.errors.iter_mut().for_each(|error| *error *= y);
        }
        self.notes.iter_mut().for_each(|(place, _)| *place *= x);
        for mark in &mut self.marks {
            match mark {
                ChartMark::Level(value, _) => *value *= y,
                ChartMark::Upright(place, _) => *place *= x,
                ChartMark::Shade(range, ..) => *range = range.map(|end| x * end),
                ChartMark::Target([across, up]) => {
                    (*across, *up) = (across.map(|end| x * end), up.map(|end| y * end))
                }
            }
        }
    }
}

impl ColourMap {
    /// Its colour bars, its values and the names of any cells are in the units shown already.
    fn convert(&mut self) {
        let units = self.units.take();
        let factors = self.labels.each_mut().map(|label| label.convert(units));
        for ((column, label), factor) in self.columns.iter_mut().zip(&self.labels).zip(factors) {
            *column = Column::new("", &label.text, column.values.iter().map(|value| factor * value));
        }
        if self.cells.is_some() {
            return;
        }
        let regions = [&mut self.region]
            .into_iter()
            .chain(&mut self.open)
            .chain(self.raster.iter_mut().map(|raster| &mut raster.region));
        let lines = self.strokes.iter_mut().flat_map(|stroke| stroke.lines.iter_mut().flatten());
        let pairs = regions.flatten().chain(lines).chain(self.notes.iter_mut().map(|(place, _)| place));
        pairs.flatten().for_each(|length| *length *= factors[0]);
    }
}

impl FigurePage {
    /// This page with the numbers of each figure in the units that it is to be shown in.
    pub fn converted(mut self) -> Self {
        for figure in &mut self.figures {
            match figure {
                Figure::Chart(chart) => chart.convert(),
                Figure::Map(map) => map.convert(),
            }
        }
        self
    }
}
