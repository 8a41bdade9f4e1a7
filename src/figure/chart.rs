//! Curves between two axes.

use super::{Colour, Column, Label};
use crate::base::algebra::evenly;

#[derive(Debug, Clone, Default)]
pub(crate) struct Chart {
    pub title: String,
    /// The horizontal axis and the vertical axis.
    pub axes: [ChartAxis; 2],
    /// Whether a unit is equally long on both.
    pub equal: bool,
    pub marks: Vec<ChartMark>,
    pub series: Vec<Series>,
    /// Words along the upper edge, each with the abscissa of its middle.
    pub notes: Vec<(f64, String)>,
    /// The real units to show it in, if any.
    pub units: Option<crate::base::units::Units>,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct ChartAxis {
    pub label: Label,
    /// Whether it is the height y₂ or the radius of a profile. The window pans and zooms all such axes together.
    pub is_height: bool,
    pub logarithmic: bool,
    /// Values that are in view beside those of the curves.
    pub include: Vec<f64>,
    /// A range to show whatever the curves do.
    pub fixed: Option<[f64; 2]>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum SeriesStyle {
    Line,
    Dashed,
    /// A thin line of this opacity.
    Faint(f32),
    Dots,
    /// Dots of this radius.
    Markers(f32),
    DotsOnLine,
    /// The area within the errors.
    Band,
}

/// A curve. One without a name is ornament, and appears in no legend or table.
#[derive(Debug, Clone)]
pub(crate) struct Series {
    pub name: String,
    pub colour: Colour,
    pub style: SeriesStyle,
    /// A point that is not finite on the axes leaves a gap.
    pub points: Vec<[f64; 2]>,
    /// The half-height of the error bar at each point. The list is empty if there are none.
    pub errors: Vec<f64>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum ChartMark {
    /// A dashed horizontal line.
    Level(f64, Colour),
    Upright(f64, Colour),
    /// A range of the horizontal axis, with the opacity of its colour.
    Shade([f64; 2], Colour, f32),
    /// A band for a curve to pass through: its range on either axis.
    Target([[f64; 2]; 2]),
}

/// How finely, and over what range, a function is sampled for a chart.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Zoom {
    /// The ranges of both axes, if the user has chosen them.
    pub ranges: [Option<[f64; 2]>; 2],
    pub samples: usize,
}

impl Default for Zoom {
    fn default() -> Self {
        Self { ranges: [None; 2], samples: 800 }
    }
}

impl Zoom {
    /// Abscissae within `ends`: over `home`, or over what is in view.
    pub fn abscissae(&self, home: [f64; 2], ends: [f64; 2]) -> Vec<f64> {
        let [from, to] = self.ranges[0].unwrap_or(home);
        let (from, to) = (from.max(ends[0]), to.min(ends[1]));
        evenly(from, to, if to > from { self.samples } else { 0 }).into_iter().map(|x| x.min(to)).collect()
    }
}

impl ChartAxis {
    /// Where a value lies on the axis.
    pub fn place(&self, value: f64) -> f64 {
        if self.logarithmic { value.log10() } else { value }
    }

    pub fn value(&self, place: f64) -> f64 {
        if self.logarithmic { 10f64.powf(place) } else { place }
    }
}

impl SeriesStyle {
    /// The width and the opacity of its line.
    pub fn line(self) -> Option<(f32, f32)> {
        match self {
            Self::Line | Self::DotsOnLine => Some((1.8, 1.0)),
            Self::Dashed => Some((1.5, 1.0)),
            Self::Faint(opacity) => Some((1.0, opacity)),
            Self::Dots | Self::Markers(_) | Self::Band => None,
        }
    }

    /// The radius of its dots.
    pub fn dots(self) -> Option<f32> {
        match self {
            Self::Dots => Some(2.0),
            Self::DotsOnLine => Some(2.8),
            Self::Markers(radius) => Some(radius),
            _ => None,
        }
    }
}

impl Series {
    pub fn new(
        name: &str,
        colour: Colour,
        style: SeriesStyle,
        points: impl IntoIterator<Item = [f64; 2]>,
    ) -> Self {
        let points = points.into_iter().collect();
        Self { name: name.to_owned(), colour, style, points, errors: Vec::new() }
    }

    /// The curve of `values` against `abscissae`.
    pub fn through(
        name: &str,
        colour: Colour,
        style: SeriesStyle,
        abscissae: &[f64],
        values: &[f64],
    ) -> Self {
        Self::new(name, colour, style, abscissae.iter().zip(values).map(|(x, y)| [*x, *y]))
    }
}

impl Chart {
    pub fn new(title: &str, labels: [Label; 2]) -> Self {
        let axes = labels.map(|label| ChartAxis { label, ..ChartAxis::default() });
        Self { title: title.to_owned(), axes, ..Self::default() }
    }

    /// An empty chart of a profile, against the height or the radius that is called `name`.
    pub fn against_height(title: &str, name: &str, label: Label) -> Self {
        let mut chart = Self::new(title, [Label::length(name), label]);
        chart.axes[0].is_height = true;
        chart
    }

    pub fn logarithmic(mut self, axis: usize) -> Self {
        self.axes[axis].logarithmic = true;
        self
    }

    pub fn including(mut self, axis: usize, values: impl IntoIterator<Item = f64>) -> Self {
        self.axes[axis].include.extend(values);
        self
    }

    pub fn with(mut self, series: impl IntoIterator<Item = Series>) -> Self {
        self.series.extend(series);
        self
    }

    /// This chart over the ranges that the user has chosen.
    pub fn zoomed(mut self, zoom: &Zoom) -> Self {
        for (axis, range) in self.axes.iter_mut().zip(zoom.ranges) {
            axis.fixed = range.or(axis.fixed);
        }
        self
    }

    pub fn place(&self, point: [f64; 2]) -> [f64; 2] {
        [0, 1].map(|d| self.axes[d].place(point[d]))
    }

    /// The places of a curve, in unbroken stretches.
    pub fn stretches(&self, series: &Series) -> Vec<Vec<[f64; 2]>> {
        let places: Vec<[f64; 2]> = series.points.iter().map(|point| self.place(*point)).collect();
        let stretches = places.split(|place| !place.iter().all(|x| x.is_finite()));
        stretches.filter(|stretch| !stretch.is_empty()).map(<[[f64; 2]]>::to_vec).collect()
    }

    /// The places at the ends of an axis.
    pub fn range(&self, axis: usize) -> [f64; 2] {
        let scale = &self.axes[axis];
        if let Some(fixed) = scale.fixed {
            return fixed.map(|value| scale.place(value));
        }
        let of_series = self.series.iter().flat_map(|series| {
            series.points.iter().enumerate().flat_map(move |(k, point)| {
                let error = series.errors.get(k).filter(|_| axis == 1).unwrap_or(&0.0);
                [point[axis] - error, point[axis] + error]
            })
        });
        let of_marks = self.marks.iter().filter_map(|mark| match (mark, axis) {
            (ChartMark::Level(value, _), 1) => Some(*value),
            (ChartMark::Target([_, [low, high]]), 1) => {
                Some(if high.is_finite() { *high } else { 1.1 * low })
            }
            _ => None,
        });
        let values = of_series.chain(of_marks).chain(scale.include.iter().copied());
        let places = values.map(|value| scale.place(value)).filter(|place| place.is_finite());
        let [low, high] = places.fold([f64::MAX, f64::MIN], |[low, high], x| [low.min(x), high.max(x)]);
        let dotted = self.series.iter().any(|series| series.style == SeriesStyle::DotsOnLine);
        let margin = match axis {
            1 => 0.06,
            _ if dotted || self.equal => 0.03,
            _ => 0.0,
        };
        match high - low {
            ..0.0 => [0.0, 1.0],
            span if span <= 1e-12 * high.abs() => {
                [low - 0.5 * high.abs().max(1.0), high + 0.5 * high.abs().max(1.0)]
            }
            // A logarithmic axis needs a power of ten in view to be read at all.
            span if scale.logarithmic && span < 1.0 => [low.floor() - margin, high.ceil() + margin],
            // The notes need room above the curves.
            span if axis == 1 && !self.notes.is_empty() => [low - margin * span, high + 2.0 * margin * span],
            span => [low - margin * span, high + margin * span],
        }
    }

    /// Where a legend with these shares of the width and the height covers the fewest points: upper right, lower
    /// right, upper left or lower left.
    pub fn emptiest_corner(&self, shares: [f64; 2]) -> usize {
        let ranges = [0, 1].map(|axis| self.range(axis));
        let mut covered = [0; 4];
        for place in self.series.iter().flat_map(|series| &series.points).map(|point| self.place(*point)) {
            let [x, y] = [0, 1].map(|d| (place[d] - ranges[d][0]) / (ranges[d][1] - ranges[d][0]));
            for (count, [x, y]) in
                covered.iter_mut().zip([[1.0 - x, 1.0 - y], [1.0 - x, y], [x, 1.0 - y], [x, y]])
            {
                if (0.0..shares[0]).contains(&x) && (0.0..shares[1]).contains(&y) {
                    *count += 1;
                }
            }
        }
        (0..4).min_by_key(|corner| covered[*corner]).unwrap_or(0)
    }

    /// The curves that a legend would list, each name once.
    pub fn named(&self) -> Vec<&Series> {
        let is_first = |(k, series): &(usize, &Series)| {
            !series.name.is_empty() && self.series[..*k].iter().all(|other| other.name != series.name)
        };
        self.series.iter().enumerate().filter(is_first).map(|(_, series)| series).collect()
    }

    /// The abscissae and the values of each named curve.
    pub(super) fn columns(&self) -> impl Iterator<Item = (Column, Vec<Column>)> + '_ {
        self.series.iter().filter(|series| !series.name.is_empty()).map(|series| {
            let [x, y] = [0, 1].map(|d| series.points.iter().map(move |point| point[d]));
            let mut values = vec![Column::new(&series.name, &self.axes[1].label.text, y)];
            if !series.errors.is_empty() {
                let name = format!("{}, error", series.name);
                values.push(Column::new(&name, &self.axes[1].label.text, series.errors.iter().copied()));
            }
            (Column::new("", &self.axes[0].label.text, x), values)
        })
    }

    /// Takes its numbers and labels to its real units, if it has any.
    pub(super) fn convert(&mut self) {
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
