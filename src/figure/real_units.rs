//! Figures in real units. Their numbers stay reduced, and the label of each axis says what those are.

use super::{Chart, ColourMap, Column, Figure, FigurePage};
use crate::base::units::{Dimension, Units};

/// The endings of labels in reduced units, each with what takes its place before the real unit.
const ENDINGS: [(&str, &str, Dimension); 13] = [
    ("kT / ε", "T", Dimension::Temperature),
    ("μ / ε", "μ", Dimension::Energy),
    ("V / ε", "V", Dimension::Energy),
    ("q / ε", "q", Dimension::Energy),
    (" / σ²", "", Dimension::Area),
    (" / σ", "", Dimension::Length),
    (" σ³/ε", "", Dimension::Pressure),
    (" σ²/ε", "", Dimension::Tension),
    ("N σ²/A", "N/A", Dimension::PerArea),
    (" σ³", "", Dimension::Density),
    (" σ²", "", Dimension::PerArea),
    ("k σ", "k", Dimension::PerLength),
    ("n₂ σ", "n₂", Dimension::PerLength),
];

/// The name of the quantity that has this `label`, and its dimension.
pub(crate) fn quantity_of(label: &str) -> Option<(String, Dimension)> {
    match label {
        "t" => Some((label.to_owned(), Dimension::Time)),
        "v" | "v₁" | "v₂" | "|v|" => Some((label.to_owned(), Dimension::Velocity)),
        _ => ENDINGS.iter().find_map(|(ending, name, dimension)| {
            Some((format!("{}{name}", label.strip_suffix(ending)?), *dimension))
        }),
    }
}

/// A label as it is shown, and the factor that takes a reduced number there.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct ShownUnit {
    pub label: String,
    pub factor: f64,
}

impl ShownUnit {
    /// A label whose quantity is not known stays as it is, in reduced units.
    pub fn of(label: &str, units: Option<Units>) -> Self {
        let real = || {
            let (name, dimension) = quantity_of(label)?;
            let (unit, factor) = units?.shown(dimension)?;
            Some(Self {
                label: if unit.contains('/') {
                    format!("{name} / ({unit})")
                } else {
                    format!("{name} / {unit}")
                },
                factor,
            })
        };
        real().unwrap_or(Self { label: label.to_owned(), factor: 1.0 })
    }
}

impl Chart {
    fn convert(&mut self) {
        let units = self.units.take();
        let [x, y] = self.axes.each_mut().map(|axis| {
            let ShownUnit { label, factor } = ShownUnit::of(&axis.label, units);
            axis.label = label;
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
                super::ChartMark::Level(value, _) => *value *= y,
                super::ChartMark::Upright(place, _) => *place *= x,
                super::ChartMark::Shade(range, ..) => *range = range.map(|end| x * end),
                super::ChartMark::Target([across, up]) => {
                    (*across, *up) = (across.map(|end| x * end), up.map(|end| y * end))
                }
            }
        }
    }
}

impl ColourMap {
    /// Its colour bars and its values are in the units shown already.
    fn convert(&mut self) {
        let Some(units) = self.units.take() else { return };
        let shown = self.labels.each_ref().map(|label| ShownUnit::of(label, Some(units)));
        let regions = [&mut self.region]
            .into_iter()
            .chain(&mut self.open)
            .chain(self.raster.iter_mut().map(|raster| &mut raster.region));
        let lines = self.strokes.iter_mut().flat_map(|stroke| stroke.lines.iter_mut().flatten());
        let pairs = regions.flatten().chain(lines).chain(self.notes.iter_mut().map(|(place, _)| place));
        pairs.flatten().for_each(|length| *length *= shown[0].factor);
        for (column, unit) in self.columns.iter_mut().zip(&shown) {
            *column = Column::new("", &unit.label, column.values.iter().map(|length| unit.factor * length));
        }
        self.labels = shown.map(|unit| unit.label);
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
