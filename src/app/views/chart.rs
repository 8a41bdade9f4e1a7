//! A [`Chart`] on screen.

use egui::{Id, Response, Ui};
use egui_plot::{
    Corner, FilledArea, GridInput, HLine, HoverPosition, Legend, Line, LineStyle, Plot, PlotTransform,
    PlotUi, Points, Span, VLine,
};

use super::{axes, camera};
use crate::app::theme;
use crate::figure::{Chart, ChartMark, GREEN, Series, SeriesStyle};

pub(in crate::app) struct DrawnChart {
    pub response: Response,
    pub transform: PlotTransform,
    /// Where it was drawn, for whatever goes on top.
    pub ui: Ui,
    /// The range of each axis that the user has just moved.
    pub moved: [Option<[f64; 2]>; 2],
}

/// Fills the room that is left. The chart says what is in view, and the caller keeps what the user makes of that.
/// Unless the `corners_are_free`, a legend stands above it.
pub(super) fn draw(mut room: Ui, id: Id, chart: &Chart, corners_are_free: bool) -> DrawnChart {
    let ui = &mut room;
    let [x, y] = &chart.axes;
    let [across, up] = [x, y].map(|axis| axes::Scale::new(&axis.label, axis.logarithmic, chart.units));
    let readout = |hover: &HoverPosition<'_>| {
        let HoverPosition::NearDataPoint { plot_name, position, .. } = hover else { return None };
        Some(format!(
            "{plot_name}\n{}, {}",
            across.text(x.value(position.x), 4),
            up.text(y.value(position.y), 5)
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
            across.marks(52.0)(GridInput { bounds, ..input })
        })
        .y_grid_spacer(up.marks(if y.logarithmic { 22.0 } else { 26.0 }))
        .grid_spacing(1.0..=30.0)
        .custom_x_axes(vec![across.axis(true)])
        .custom_y_axes(vec![up.axis(false).min_thickness(if size.x > 450.0 { 56.0 } else { 38.0 })]);
    let widest = named.iter().map(|series| series.name.chars().count()).max().unwrap_or(0);
    let shares = [
        (6.0 * widest as f32 + 40.0) / (size.x - 60.0),
        (17.0 * named.len() as f32 + 12.0) / (size.y - 40.0),
    ];
    if named.len() > 1 && (!corners_are_free || shares[0] * shares[1] > 0.16 || shares[1] > 0.6) {
        legend_above(ui, &named);
    } else if named.len() > 1 {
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
        plot.set_plot_bounds(camera::bounds(ranges));
        for mark in &chart.marks {
            add_mark(plot, chart, *mark, ranges);
        }
        for series in &chart.series {
            add_series(plot, chart, series, ranges);
        }
        ranges
    });
    let frame = *shown.transform.frame();
    let mut taken = egui::Rect::NOTHING;
    for (x, words) in &chart.notes {
        let font = egui::FontId::proportional((frame.height() / 30.0).clamp(12.0, 22.0));
        let text = ui.painter().layout_no_wrap(words.clone(), font, ui.visuals().strong_text_color());
        let middle = shown.transform.position_from_point_x(*x);
        let left =
            (middle - 0.5 * text.size().x).min(frame.right() - 26.0 - text.size().x).max(frame.left() + 2.0);
        let mut rect = egui::Rect::from_min_size(egui::pos2(left, frame.top() + 4.0), text.size());
        if rect.intersects(taken) {
            rect = rect.translate(egui::vec2(0.0, taken.bottom() - rect.top()));
        }
        if frame.x_range().contains(middle) {
            ui.painter_at(frame).galley(rect.min, text, egui::Color32::WHITE);
            taken = taken.union(rect);
        }
    }
    let asked = shown.inner;
    let found = camera::visible(&shown.transform);
    let moved = [0, 1].map(|d| {
        let shift = (found[d][0] - asked[d][0]).abs() + (found[d][1] - asked[d][1]).abs();
        (shift > 1e-6 * (asked[d][1] - asked[d][0])).then(|| found[d].map(|place| chart.axes[d].value(place)))
    });
    DrawnChart { response: shown.response, transform: shown.transform, ui: room, moved }
}

/// Draws the legend above the chart, where it hides no curves.
fn legend_above(ui: &mut Ui, named: &[&Series]) {
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing = egui::vec2(8.0, 0.0);
        ui.spacing_mut().interact_size.y = 12.0;
        for series in named {
            let sign = match series.style {
                SeriesStyle::Dashed => "┅",
                style if style.line().is_some() => "━",
                _ => "●",
            };
            let text = egui::RichText::new(format!("{sign} {}", series.name)).small();
            ui.add(egui::Label::new(text.color(theme::legible(ui, series.colour))).extend());
        }
    });
}

/// A curve without the places that lie within half a screen point of the one before, cut wherever it turns back on itself. The
/// joints of a line would otherwise be drawn as long spikes. `scale` is the points on screen to a unit of either axis.
fn smooth_runs(places: &[[f64; 2]], scale: [f64; 2]) -> Vec<Vec<[f64; 2]>> {
    let step = |from: [f64; 2], to: [f64; 2]| [0, 1].map(|d| scale[d] * (to[d] - from[d]));
    let (mut runs, mut run): (Vec<Vec<[f64; 2]>>, Vec<[f64; 2]>) = Default::default();
    for &place in places {
        if run.last().is_some_and(|last| step(*last, place).iter().all(|part| part.abs() < 0.5)) {
            continue;
        }
        if let [.., before, last] = run[..] {
            let (old, new) = (step(before, last), step(last, place));
            if old[0] * new[0] + old[1] * new[1] < 0.0 {
                runs.push(std::mem::replace(&mut run, vec![last]));
            }
        }
        run.push(place);
    }
    runs.push(run);
    runs
}

fn add_mark(plot: &mut PlotUi<'_>, chart: &Chart, mark: ChartMark, ranges: [[f64; 2]; 2]) {
    match mark {
        ChartMark::Target([x, y]) => {
            let [low, high] = y.map(|y| [y.clamp(ranges[1][0], ranges[1][1]); 2]);
            let band =
                FilledArea::new("", &x, &low, &high).fill_color(theme::colour(GREEN).gamma_multiply(0.7));
            plot.add(band.allow_hover(false));
        }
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
            let fill = theme::colour(colour).gamma_multiply(opacity);
            plot.span(Span::new("", from..=to).fill(fill).border_width(0.0));
        }
    }
}

fn add_series(plot: &mut PlotUi<'_>, chart: &Chart, series: &Series, ranges: [[f64; 2]; 2]) {
    let colour = theme::colour(series.colour);
    let name = series.name.as_str();
    let edge = |sign: f64| {
        let with_errors = series.points.iter().zip(&series.errors);
        with_errors.map(move |([x, y], error)| chart.place([*x, y + sign * error]))
    };
    if series.style == SeriesStyle::Band {
        let [x, below, above]: [Vec<f64>; 3] =
            [(1.0, 0), (-1.0, 1), (1.0, 1)].map(|(sign, d)| edge(sign).map(|place| place[d]).collect());
        let band = FilledArea::new("", &x, &below, &above).fill_color(colour.gamma_multiply(0.3));
        return plot.add(band.allow_hover(false));
    }
    for ends in edge(-1.0).zip(edge(1.0)) {
        plot.line(Line::new("", vec![ends.0, ends.1]).color(colour).width(1.0).allow_hover(false));
    }
    let near = ranges.map(|[from, to]| [21.0 * from - 20.0 * to, 21.0 * to - 20.0 * from]);
    for mut stretch in chart.stretches(series) {
        // Dashing a line that runs far out of view would take for ever.
        for place in &mut stretch {
            *place = [0, 1].map(|d| place[d].clamp(near[d][0], near[d][1]));
        }
        if let Some((width, opacity)) = series.style.line() {
            let is_dashed = series.style == SeriesStyle::Dashed;
            let style = if is_dashed { LineStyle::dashed_dense() } else { LineStyle::Solid };
            let size = plot.response().rect.size();
            let scale = [0, 1].map(|d| f64::from(size[d]) / (ranges[d][1] - ranges[d][0]));
            for run in smooth_runs(&stretch, scale) {
                let line = Line::new(name, run).color(colour.gamma_multiply(opacity)).width(width);
                // As a band, a dense curve would be thin where it is steep, and filled where its points crowd.
                plot.line(line.style(style).allow_band(false).allow_hover(!name.is_empty()));
            }
        }
        if let Some(radius) = series.style.dots() {
            let dots = Points::new(name, stretch).color(colour).radius(radius);
            plot.points(dots.allow_hover(!name.is_empty()));
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_curve_loses_its_doubled_points_and_is_cut_where_it_turns_back() {
        let places = [[0.0, 0.0], [1.0, 0.0], [1.0, 1e-9], [1.0, 5.0], [1.001, 0.0], [2.0, 0.0]];
        let runs = super::smooth_runs(&places, [100.0; 2]);
        assert_eq!(
            runs,
            [vec![[0.0, 0.0], [1.0, 0.0], [1.0, 5.0]], vec![[1.0, 5.0], [1.001, 0.0], [2.0, 0.0]]]
        );
    }
}
