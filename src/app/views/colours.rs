//! A [`ColourMap`] on screen: its colours, lines, walls and colour bars.

use egui::{
    Align2, Color32, ColorImage, Context, FontId, Mesh, Painter, Rect, Shape, Stroke, TextureHandle,
    TextureOptions, Ui, pos2, vec2,
};
use egui_plot::PlotTransform;

use super::camera;
use crate::app::theme;
use crate::figure::{ColourBar, ColourMap};
use crate::geometry::Region;

/// The room that a colour bar needs, with its numbers.
pub(super) const KEY_WIDTH: f32 = 58.0;

/// The texture must live until the frame has been drawn.
pub(super) fn upload(context: &Context, map: &ColourMap) -> Option<TextureHandle> {
    let raster = map.raster.as_ref()?;
    let options = if raster.smooth { TextureOptions::LINEAR } else { TextureOptions::NEAREST };
    let image = ColorImage::from_rgba_premultiplied(raster.pixels, &raster.rgba);
    Some(context.load_texture("map", image, options))
}

pub(super) fn paint(
    ui: &Ui,
    transform: &PlotTransform,
    map: &ColourMap,
    texture: Option<&TextureHandle>,
    opacity: f32,
) {
    let frame = *transform.frame();
    let mut painter = ui.painter_at(*transform.frame());
    painter.multiply_opacity(opacity);
    if let Some((raster, texture)) = map.raster.as_ref().zip(texture) {
        // The outermost samples of a smooth field lie on the edge of the region, half a pixel inside the texture.
        let inset = if raster.smooth { vec2(0.5, 0.5) / texture.size_vec2() } else { egui::Vec2::ZERO };
        let uv = Rect::from_min_max(inset.to_pos2(), pos2(1.0, 1.0) - inset);
        painter.image(texture.id(), camera::rect_on_screen(transform, raster.region), uv, Color32::WHITE);
    }
    for stroke in &map.strokes {
        let pen = Stroke::new(stroke.width, theme::colour(stroke.colour).gamma_multiply(stroke.opacity));
        for line in &stroke.lines {
            let points: Vec<egui::Pos2> =
                line.iter().map(|point| camera::on_screen(transform, *point)).collect();
            if stroke.dashed {
                let near: Vec<egui::Pos2> =
                    points.into_iter().map(|point| frame.expand(500.0).clamp(point)).collect();
                painter.extend(Shape::dashed_line(&near, pen, 6.0, 4.0));
            } else {
                painter.line(points, pen);
            }
        }
    }
    if let Some(open) = &map.open {
        hatch(ui, transform, *open);
    }
    let size = (frame.height() / 34.0).clamp(13.0, 24.0);
    for (place, words) in &map.notes {
        let text = painter.layout_no_wrap(words.clone(), FontId::proportional(size), Color32::WHITE);
        let wanted = Rect::from_center_size(camera::on_screen(transform, *place), text.size());
        let rect = wanted.translate(vec2((frame.right() - 6.0 - wanted.right()).min(0.0), 0.0));
        painter.rect_filled(rect.expand2(vec2(5.0, 1.5)), 4.0, Color32::from_black_alpha(130));
        painter.galley(rect.min, text, Color32::WHITE);
    }
    if !map.caption.is_empty() {
        caption(&painter, frame.with_max_x(frame.right() - 22.0), Align2::RIGHT_TOP, &map.caption);
    }
    for (slot, key) in map.keys.iter().enumerate() {
        colour_bar(ui, key, frame, slot);
    }
}

/// Words in a corner of `frame`, on a dark ground.
pub(in crate::app) fn caption(painter: &Painter, frame: Rect, corner: Align2, text: &str) {
    let text = painter.layout(text.to_owned(), FontId::monospace(11.5), Color32::WHITE, frame.width() - 18.0);
    let rect = corner.align_size_within_rect(text.size(), frame.shrink(9.0));
    painter.rect_filled(rect.expand(4.0), 3.0, Color32::from_black_alpha(150));
    painter.galley(rect.min, text, Color32::WHITE);
}

/// Hatches all that lies behind the walls.
fn hatch(ui: &Ui, transform: &PlotTransform, open: Region) {
    let frame = *transform.frame();
    let ink = ui.visuals().weak_text_color();
    let open = camera::rect_on_screen(transform, open.map(|range| range.map(|y| y.clamp(-1e5, 1e5))));
    let behind = [
        Rect::everything_below(open.bottom()),
        Rect::everything_above(open.top()),
        Rect::everything_left_of(open.left()),
        Rect::everything_right_of(open.right()),
    ];
    for solid in behind.map(|side| side.intersect(frame)).into_iter().filter(Rect::is_positive) {
        let painter = ui.painter_at(solid);
        painter.rect_filled(solid, 0.0, ui.visuals().widgets.inactive.bg_fill);
        // The lines x + y = constant, so that the pattern runs on from one wall to the next.
        for line in
            ((solid.left() + solid.top()) / 9.0) as i32..=((solid.right() + solid.bottom()) / 9.0) as i32
        {
            let at = |y: f32| pos2(9.0 * line as f32 - y, y);
            painter.line_segment([at(solid.top()), at(solid.bottom())], Stroke::new(1.0, ink));
        }
    }
    let edge = Stroke::new(1.5, ui.visuals().text_color());
    ui.painter_at(frame).rect_stroke(open.intersect(frame.expand(4.0)), 0.0, edge, egui::StrokeKind::Outside);
}

/// Draws the bar numbered `slot` to the right of `frame`.
fn colour_bar(ui: &Ui, key: &ColourBar, frame: Rect, slot: usize) {
    let (painter, ink) = (ui.painter(), ui.visuals().text_color());
    let corner = frame.right_top() + vec2(8.0 + KEY_WIDTH * slot as f32, 22.0);
    let bar = Rect::from_min_max(corner, pos2(corner.x + 12.0, frame.bottom()));
    let height = |place: f64| egui::lerp(bar.bottom()..=bar.top(), place as f32);
    let mut mesh = Mesh::default();
    for (step, colour) in (0u32..).zip(&key.colours) {
        let y = height(f64::from(step) / (key.colours.len() - 1) as f64);
        for x in [bar.left(), bar.right()] {
            mesh.colored_vertex(pos2(x, y), theme::colour(*colour));
        }
        if step > 0 {
            mesh.add_triangle(2 * step - 2, 2 * step - 1, 2 * step);
            mesh.add_triangle(2 * step - 1, 2 * step, 2 * step + 1);
        }
    }
    painter.add(mesh);
    let corner = pos2(bar.left(), frame.top());
    let font = FontId::proportional(12.5);
    painter.text(corner, Align2::LEFT_TOP, &key.title, font, ink);
    let mut below = f32::INFINITY;
    for (y, number) in key.ticks.iter().map(|(place, number)| (height(*place), number)) {
        if below - y > 12.0 {
            painter.hline(bar.right()..=bar.right() + 3.0, y, Stroke::new(1.0, ink));
            let place = pos2(bar.right() + 5.0, y);
            painter.text(place, Align2::LEFT_CENTER, number, FontId::proportional(11.5), ink);
            below = y;
        }
    }
    for place in &key.contours {
        painter.hline(bar.x_range(), height(*place), Stroke::new(1.5, Color32::WHITE));
    }
}
