//! A [`Chart`] on screen.

use egui::{Id, Response, Ui};
use egui_plot::{
    Corner, FilledArea, GridInput, HLine, HoverPosition, Legend, Line, LineStyle, Plot, PlotBounds,
    PlotTransform, PlotUi, Points, Span, VLine,
};

use super::axes;
use crate::app::theme;
use crate::base::text::significant;
use crate::figure::{Chart, ChartMark, Series, SeriesStyle};

pub(in crate::app) struct DrawnChart {
    pub response: Response,
    pub transform: PlotTransform,
    /// The range of each axis that the user has just moved.
    pub moved: [Option<[f64; 2]>; 2],
}

/// Fills the room that is left. The chart says what is in view, and the caller keeps what the user makes of that.
pub(super) fn draw(ui: &mut Ui, id: Id, chart: &Chart) -> DrawnChart {
    let [x, y] = &chart.axes;
    let readout = |hover: &HoverPosition<'_>| {
        let HoverPosition::NearDataPoint { plot_name, position, .. } = hover else { return None };
        Some(format!(
            "{plot_name}\n{}, {}",
            significant(x.value(position.x), 4),
            significant(y.value(position.y), 5)
        ))
    };
    let (size, named) = (ui.available_size(), chart.named());
    let mut plot = Plot::new(id)
        .id(id)
        .min_size([40.0, 30.0].into())
        .allow_scroll(false)
        .allow_double_click_reset(false)
        .allow_boxed_zoom(false)
        .label_formatter(readout)
        .grid_color(ui.visuals().weak_text_color().gamma_multiply(0.35))
        // A number at the very end would be cut off by the edge of the window.
        .x_grid_spacer(|input| {
            let bounds = (input.bounds.0, input.bounds.1 - 14.0 * input.base_step_size);
            axes::marks(52.0, x.logarithmic)(GridInput { bounds, ..input })
        })
        .y_grid_spacer(axes::marks(if y.logarithmic { 22.0 } else { 26.0 }, y.logarithmic))
        .grid_spacing(1.0..=30.0)
        .custom_x_axes(vec![axes::axis(&x.label, true, x.logarithmic)])
        .custom_y_axes(vec![axes::axis(&y.label, false, y.logarithmic).min_thickness(if size.x > 450.0 {
            56.0
        } else {
            38.0
        })]);
    let widest = named.iter().map(|series| series.name.chars().count()).max().unwrap_or(0);
    let shares = [
        (6.0 * widest as f32 + 40.0) / (size.x - 60.0),
        (17.0 * named.len() as f32 + 12.0) / (size.y - 40.0),
    ];
    // In a small plot a long legend would hide the curves, which name themselves under the pointer.
    if named.len() > 1 && shares[0] * shares[1] < 0.3 && shares[1] < 0.9 {
        let corners = [Corner::RightTop, Corner::RightBottom, Corner::LeftTop, Corner::LeftBottom];
        let legend = Legend::default()
            .follow_insertion_order(true)
            .text_style(egui::TextStyle::Small)
            .background_alpha(0.7);
        plot = plot.legend(legend.position(corners[chart.emptiest_corner(shares.map(f64::from))]));
    }
    let shown = plot.show(ui, |plot| {
        let mut ranges = [0, 1].map(|axis| chart.range(axis));
        if chart.equal {
            let frame = plot.response().rect;
            let sides = [frame.width(), frame.height()].map(|side| f64::from(side.max(1.0)));
            let scale =
                ((ranges[0][1] - ranges[0][0]) / sides[0]).max((ranges[1][1] - ranges[1][0]) / sides[1]);
            ranges = [0, 1].map(|d| {
                [-0.5, 0.5].map(|half| 0.5 * (ranges[d][0] + ranges[d][1]) + half * scale * sides[d])
            });
        }
        plot.set_plot_bounds(PlotBounds::from_min_max(
            ranges.map(|range| range[0]),
            ranges.map(|range| range[1]),
        ));
        for mark in &chart.marks {
            add_mark(plot, chart, *mark);
        }
        for series in &chart.series {
            add_series(plot, chart, series, ranges);
        }
        ranges
    });
    let asked = shown.inner;
    let found = super::camera::visible(&shown.transform);
    let moved = [0, 1].map(|d| {
        let shift = (found[d][0] - asked[d][0]).abs() + (found[d][1] - asked[d][1]).abs();
        (shift > 1e-6 * (asked[d][1] - asked[d][0])).then(|| found[d].map(|place| chart.axes[d].value(place)))
    });
    DrawnChart { response: shown.response, transform: shown.transform, moved }
}

fn add_mark(plot: &mut PlotUi<'_>, chart: &Chart, mark: ChartMark) {
    match mark {
        ChartMark::Level(y, colour) => {
            let line =
                HLine::new("", chart.axes[1].place(y)).color(theme::colour(colour).gamma_multiply(0.6));
            plot.hline(line.style(LineStyle::dashed_loose()).allow_hover(false));
        }
        ChartMark::Upright(x, colour) => {
            plot.vline(VLine::new("", chart.axes[0].place(x)).color(theme::colour(colour)).allow_hover(false))
        }
        ChartMark::Shade(range, colour, opacity) => {
            let [from, to] = range.map(|x| chart.axes[0].place(x));
            plot.span(
                Span::new("", from..=to)
                    .fill(theme::colour(colour).gamma_multiply(opacity))
                    .border_width(0.0),
            );
        }
    }
}

fn add_series(plot: &mut PlotUi<'_>, chart: &Chart, series: &Series, ranges: [[f64; 2]; 2]) {
    let colour = theme::colour(series.colour);
    let name = series.name.as_str();
    let edge = |sign: f64| {
        series
            .points
            .iter()
            .zip(&series.errors)
            .map(move |([x, y], error)| chart.place([*x, y + sign * error]))
    };
    if series.style == SeriesStyle::Band {
        let [x, below, above]: [Vec<f64>; 3] =
            [(1.0, 0), (-1.0, 1), (1.0, 1)].map(|(sign, d)| edge(sign).map(|place| place[d]).collect());
        return plot.add(
            FilledArea::new("", &x, &below, &above).fill_color(colour.gamma_multiply(0.3)).allow_hover(false),
        );
    }
    for ends in edge(-1.0).zip(edge(1.0)) {
        plot.line(Line::new("", vec![ends.0, ends.1]).color(colour).width(1.0).allow_hover(false));
    }
    for mut stretch in chart.stretches(series) {
        // Dashing a line that runs far out of view would take for ever.
        for place in &mut stretch {
            *place = [0, 1].map(|d| {
                place[d].clamp(
                    21.0 * ranges[d][0] - 20.0 * ranges[d][1],
                    21.0 * ranges[d][1] - 20.0 * ranges[d][0],
                )
            });
        }
        if let Some((width, opacity)) = series.style.line() {
            let style = if series.style == SeriesStyle::Dashed {
                LineStyle::dashed_dense()
            } else {
                LineStyle::Solid
            };
            let line = Line::new(name, stretch.clone()).color(colour.gamma_multiply(opacity)).width(width);
            plot.line(line.style(style).allow_hover(!name.is_empty()));
        }
        if let Some(radius) = series.style.dots() {
            plot.points(
                Points::new(name, stretch).color(colour).radius(radius).allow_hover(!name.is_empty()),
            );
        }
    }
}
