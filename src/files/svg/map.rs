//! Colour maps, with their walls and colour bars.

use base64::Engine;

use super::axes::{Axes, MARGINS};
use super::canvas::{Anchor, Canvas, INK, PageRect, Pen, hex, shorten, text_width};
use crate::figure::{ColourBar, ColourMap, Raster};
use crate::files::raster;

const KEY_WIDTH: f64 = 62.0;
/// Up to this many cells are drawn one by one, since viewers blur a small image.
const MOST_CELLS: usize = 10_000;

/// The width that a map needs beside its frame.
pub(super) fn margin(map: &ColourMap) -> f64 {
    MARGINS[0] + KEY_WIDTH * map.keys.len() as f64
}

pub(super) fn draw(canvas: &mut Canvas, map: &ColourMap, room: PageRect) {
    let room = PageRect { size: [room.size[0] + MARGINS[0] - margin(map), room.size[1]], ..room };
    let axes = Axes::new(room, map.region, map.cells.is_none());
    canvas.clipped(axes.frame, |canvas| {
        if let Some(raster) = &map.raster {
            colours(canvas, &axes, raster);
        }
        for stroke in &map.strokes {
            let pen = Pen {
                colour: stroke.colour,
                width: stroke.width,
                opacity: stroke.opacity,
                dashed: stroke.dashed,
            };
            canvas.lines(stroke.lines.iter().map(|line| line.iter().map(|point| axes.on_page(*point))), pen);
        }
        if let Some(open) = &map.open {
            walls(canvas, axes.frame, axes.area(*open));
        }
        for (place, words) in &map.notes {
            let ([x, y], width) = (axes.on_page(*place), text_width(words, 14.0) + 10.0);
            let x = x.min(axes.frame.right() - 0.5 * width).max(axes.frame.corner[0] + 0.5 * width);
            canvas.fill(PageRect { corner: [x - 0.5 * width, y - 10.0], size: [width, 20.0] }, [0; 3], 0.55);
            canvas.text([x, y + 5.0], words, 14.0, Anchor::Middle, [255; 3]);
        }
    });
    let ticks = [0, 1].map(|axis| match &map.cells {
        Some(_) => map.cell_ticks(axis, axes.frame.size[axis]),
        None => axes.ticks(axis, false),
    });
    axes.draw(canvas, &map.title, [0, 1].map(|axis| map.labels[axis].text.as_str()), ticks);
    if !map.caption.is_empty() {
        let right = axes.frame.right() - 6.0;
        let top = axes.frame.corner[1] + 6.0;
        let width = text_width(&map.caption, 11.5) + 8.0;
        canvas.fill(PageRect { corner: [right - width, top], size: [width, 18.0] }, [0; 3], 0.6);
        canvas.text([right - 4.0, top + 13.0], &map.caption, 11.5, Anchor::End, [255; 3]);
    }
    for (slot, key) in map.keys.iter().enumerate() {
        let corner = [axes.frame.right() + 12.0 + KEY_WIDTH * slot as f64, axes.frame.corner[1]];
        colour_bar(canvas, key, PageRect { corner, size: [13.0, axes.frame.size[1]] });
    }
}

fn colours(canvas: &mut Canvas, axes: &Axes, raster: &Raster) {
    let PageRect { corner, size } = axes.area(raster.region);
    let [columns, rows] = raster.pixels;
    if raster.smooth || columns * rows > MOST_CELLS {
        let mut png: Vec<u8> = Vec::new();
        if raster::write_png(&mut png, raster.pixels, &raster.rgba).is_ok() {
            let place = PageRect { corner, size }.attributes();
            let data = base64::engine::general_purpose::STANDARD.encode(png);
            canvas.add(&format!(
                r#"<image {place} preserveAspectRatio="none" xlink:href="data:image/png;base64,{data}"/>"#
            ));
        }
        return;
    }
    let cell = [size[0] / columns as f64, size[1] / rows as f64];
    canvas.add(r#"<g shape-rendering="crispEdges">"#);
    for (k, [red, green, blue, _]) in
        raster.rgba.as_chunks().0.iter().enumerate().filter(|(_, pixel)| pixel[3] > 0)
    {
        let corner = [corner[0] + cell[0] * (k % columns) as f64, corner[1] + cell[1] * (k / columns) as f64];
        // A little overlap, or rounding leaves white seams.
        canvas.fill(PageRect { corner, size: cell.map(|side| side + 0.05) }, [*red, *green, *blue], 1.0);
    }
    canvas.add("</g>");
}

/// Hatches what lies in `frame` and outside `open`.
fn walls(canvas: &mut Canvas, frame: PageRect, open: PageRect) {
    let [left, top] = frame.corner;
    let right = frame.right();
    let bottom = frame.bottom();
    let sides = [
        [[left, open.bottom()], [right, bottom]],
        [[left, top], [right, open.corner[1]]],
        [[left, top], [open.corner[0], bottom]],
        [[open.right(), top], [right, bottom]],
    ];
    for solid in
        sides.into_iter().filter(|[a, b]| b[0] > a[0] && b[1] > a[1]).map(|[a, b]| PageRect::between(a, b))
    {
        canvas.clipped(solid, |canvas| {
            canvas.fill(solid, [0xdd; 3], 1.0);
            let sums = ((left + top) / 9.0) as i32..=((right + bottom) / 9.0) as i32;
            let line = |sum: i32| [solid.corner[1], solid.bottom()].map(|y| [9.0 * f64::from(sum) - y, y]);
            canvas.lines(sums.map(line), Pen::solid([0x77; 3], 0.8));
        });
    }
    canvas.outline(open, 1.4);
}

fn colour_bar(canvas: &mut Canvas, key: &ColourBar, bar: PageRect) {
    let name = canvas.identifier();
    let last = (key.colours.len() - 1) as f64;
    let stop = |(k, colour): (usize, &[u8; 3])| {
        format!(r#"<stop offset="{:.4}" stop-color="{}"/>"#, k as f64 / last, hex(*colour))
    };
    let stops: String = key.colours.iter().enumerate().map(stop).collect();
    canvas
        .add(&format!(r#"<linearGradient id="{name}" x1="0" y1="1" x2="0" y2="0">{stops}</linearGradient>"#));
    canvas.add(&format!(r#"<rect {} fill="url(#{name})"/>"#, bar.attributes()));
    let height = |place: &f64| bar.bottom() - place * bar.size[1];
    let level = |y: f64, from: f64, to: f64| [[from, y], [to, y]];
    let contours = key.contours.iter().map(|place| level(height(place), bar.corner[0], bar.right()));
    canvas.lines(contours, Pen::solid([255; 3], 1.4));
    canvas.outline(bar, 0.6);
    for (place, number) in &key.ticks {
        canvas.lines([level(height(place), bar.right(), bar.right() + 3.0)], Pen::solid(INK, 1.0));
        canvas.text([bar.right() + 6.0, height(place) + 4.0], number, 11.5, Anchor::Start, INK);
    }
    canvas.text([bar.corner[0], bar.corner[1] - 10.0], &key.title, 13.0, Anchor::Start, INK);
    let subject = shorten(&key.subject, KEY_WIDTH, 11.5);
    canvas.text([bar.corner[0], bar.bottom() + 22.0], &subject, 11.5, Anchor::Start, INK);
}
