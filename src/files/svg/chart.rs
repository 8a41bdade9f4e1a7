//! Curves and their legend.

use super::axes::Axes;
use super::canvas::{Anchor, Canvas, INK, PageRect, Pen, shorten, text_width};
use crate::figure::{Chart, ChartMark, GREEN, Series, SeriesStyle};

pub(super) fn draw(canvas: &mut Canvas, chart: &Chart, room: PageRect) {
    let axes = Axes::new(room, [0, 1].map(|axis| chart.range(axis)), chart.equal);
    canvas.clipped(axes.frame, |canvas| {
        for mark in &chart.marks {
            draw_mark(canvas, &axes, chart, *mark);
        }
        for series in &chart.series {
            draw_series(canvas, &axes, chart, series);
        }
    });
    for (x, words) in chart.notes.iter().filter(|(x, _)| (axes.ranges[0][0]..axes.ranges[0][1]).contains(x)) {
        let place = [axes.on_page([*x; 2])[0], axes.frame.corner[1] + 16.0];
        canvas.text(place, words, 13.0, Anchor::Middle, INK);
    }
    let ticks = [0, 1].map(|axis| axes.ticks(axis, chart.axes[axis].logarithmic));
    axes.draw(canvas, &chart.title, [0, 1].map(|axis| chart.axes[axis].label.text.as_str()), ticks);
    if chart.named().len() > 1 {
        legend(canvas, &axes, chart);
    }
}

fn draw_mark(canvas: &mut Canvas, axes: &Axes, chart: &Chart, mark: ChartMark) {
    let [left, right] = axes.ranges[0];
    let [bottom, top] = axes.ranges[1];
    let (ends, pen) = match mark {
        ChartMark::Shade(range, colour, opacity) => {
            let band = axes.area([range.map(|x| chart.axes[0].place(x)), axes.ranges[1]]);
            return canvas.fill(band, colour, opacity);
        }
        ChartMark::Target(region) => return canvas.fill(axes.area(region), GREEN, 0.35),
        ChartMark::Level(y, colour) => (
            [left, right].map(|x| [x, chart.axes[1].place(y)]),
            Pen { dashed: true, ..Pen::solid(colour, 0.8) },
        ),
        ChartMark::Upright(x, colour) => {
            ([bottom, top].map(|y| [chart.axes[0].place(x), y]), Pen::solid(colour, 1.0))
        }
    };
    canvas.lines([ends.map(|end| axes.on_page(end))], pen);
}

fn draw_series(canvas: &mut Canvas, axes: &Axes, chart: &Chart, series: &Series) {
    let edge = |sign: f64| {
        let points = series.points.iter().zip(&series.errors);
        points.map(move |([x, y], error)| axes.on_page(chart.place([*x, y + sign * error])))
    };
    if series.style == SeriesStyle::Band {
        return canvas.area(edge(1.0).chain(edge(-1.0).rev()), series.colour, 0.25);
    }
    canvas.lines(edge(1.0).zip(edge(-1.0)).map(<[[f64; 2]; 2]>::from), Pen::solid(series.colour, 0.8));
    let on_page = |stretch: Vec<[f64; 2]>| stretch.into_iter().map(|place| axes.on_page(place)).collect();
    trace(canvas, series, &chart.stretches(series).into_iter().map(on_page).collect::<Vec<Vec<[f64; 2]>>>());
}

fn trace(canvas: &mut Canvas, series: &Series, stretches: &[Vec<[f64; 2]>]) {
    if let Some((width, opacity)) = series.style.line() {
        let pen = Pen { colour: series.colour, width, opacity, dashed: series.style == SeriesStyle::Dashed };
        canvas.lines(stretches.iter().map(|stretch| stretch.iter().copied()), pen);
    }
    if let Some(radius) = series.style.dots() {
        for point in stretches.iter().flatten() {
            canvas.dot(*point, radius, series.colour);
        }
    }
}

/// Draws the legend in the corner where it covers the fewest points.
fn legend(canvas: &mut Canvas, axes: &Axes, chart: &Chart) {
    const ROW: f64 = 16.0;
    let (frame, named) = (axes.frame, chart.named());
    let names: Vec<String> =
        named.iter().map(|series| shorten(&series.name, 0.6 * frame.size[0], 12.0)).collect();
    let widest = names.iter().map(|name| text_width(name, 12.0)).fold(0.0, f64::max);
    let size = [widest + 40.0, ROW * names.len() as f64 + 6.0];
    let xs = [frame.right() - size[0] - 6.0, frame.corner[0] + 6.0];
    let ys =
        [frame.corner[1] + if chart.notes.is_empty() { 6.0 } else { 24.0 }, frame.bottom() - size[1] - 6.0];
    let corners = [[xs[0], ys[0]], [xs[0], ys[1]], [xs[1], ys[0]], [xs[1], ys[1]]];
    let corner = corners[chart.emptiest_corner([0, 1].map(|d| (size[d] + 6.0) / frame.size[d]))];
    canvas.fill(PageRect { corner, size }, [255; 3], 0.85);
    for (row, (series, name)) in named.into_iter().zip(names).enumerate() {
        let x = corner[0] + 6.0;
        let y = corner[1] + 3.0 + ROW * (row as f64 + 0.5);
        let sample =
            if series.style.line().is_some() { vec![[x, y], [x + 22.0, y]] } else { vec![[x + 11.0, y]] };
        trace(canvas, series, &[sample]);
        canvas.text([x + 28.0, y + 4.0], &name, 12.0, Anchor::Start, INK);
    }
}
