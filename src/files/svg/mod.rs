//! A page of figures as SVG, black on white.

mod axes;
mod canvas;
mod chart;
mod map;

use canvas::{Anchor, Canvas, INK, PageRect};

use crate::figure::{Figure, FigurePage};

const TITLE: f64 = 30.0;
const WARNING: f64 = 16.0;

/// The size, in points, that suits a page.
pub(crate) fn natural_size(page: &FigurePage) -> [f64; 2] {
    let [columns, rows] = page.arrangement().map(|count| count as f64);
    let scale = if columns > 1.0 { 0.72 } else { 1.0 };
    let panel = match page.figures.first() {
        Some(Figure::Map(map)) if map.cells.is_none() => {
            let sides = map.region.map(|[from, to]| to - from);
            let [width, height] = sides.map(|side| scale * side * (620.0 / sides[0]).min(520.0 / sides[1]));
            [width.max(300.0) + map::margin(map), height + axes::MARGINS[1]]
        }
        _ => [760.0 * scale, 450.0 * scale.max(0.85)],
    };
    [columns * panel[0], rows * panel[1] + TITLE + 2.0 * WARNING * page.warnings.len() as f64].map(f64::round)
}

/// One figure without its axes, its words or its keys.
#[cfg(feature = "gui")]
#[cfg(test)]
pub(crate) fn draw_bare(figure: &Figure, size: [f64; 2]) -> String {
    let mut canvas = Canvas::new(size);
    let room =
        PageRect { corner: [-axes::LEFT, -axes::TOP], size: [0, 1].map(|d| size[d] + axes::MARGINS[d]) };
    match figure.clone() {
        Figure::Chart(mut chart) => {
            chart.notes.clear();
            chart.series.iter_mut().for_each(|series| series.name.clear());
            chart::draw(&mut canvas, &chart, room);
        }
        Figure::Map(mut map) => {
            (map.notes, map.keys, map.caption) = Default::default();
            map::draw(&mut canvas, &map, room);
        }
    }
    canvas.finish()
}

pub(super) fn draw(page: &FigurePage, [width, height]: [f64; 2]) -> String {
    let mut canvas = Canvas::new([width, height]);
    canvas.text([12.0, 22.0], &canvas::shorten(&page.title, width - 24.0, 16.0), 16.0, Anchor::Start, INK);
    let notes: Vec<String> =
        page.warnings.iter().flat_map(|warning| canvas::wrap(warning, width - 24.0, 11.5)).collect();
    let bottom = height - WARNING * notes.len() as f64;
    for (line, note) in notes.iter().enumerate() {
        canvas.text([12.0, bottom + WARNING * (line as f64 + 0.6)], note, 11.5, Anchor::Start, [165, 95, 0]);
    }
    let [columns, rows] = page.arrangement();
    let size = [width / columns as f64, (bottom - TITLE) / rows as f64];
    for (index, figure) in page.figures.iter().enumerate() {
        let corner = [size[0] * (index % columns) as f64, TITLE + size[1] * (index / columns) as f64];
        let room = PageRect { corner, size };
        match figure {
            Figure::Chart(chart) => chart::draw(&mut canvas, chart, room),
            Figure::Map(map) => map::draw(&mut canvas, map, room),
        }
    }
    canvas.finish()
}
