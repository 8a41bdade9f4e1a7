//! The solid on a map.

use egui::{Painter, Rect, Stroke, Ui, pos2};
use egui_plot::PlotTransform;

use super::camera;
use crate::scenario::Model;

/// Hatches all that lies behind the walls.
pub(super) fn hatch(ui: &Ui, painter: &Painter, transform: &PlotTransform, model: &Model) {
    let (frame, ink) = (*transform.frame(), ui.visuals().weak_text_color());
    let open =
        camera::rect_on_screen(transform, model.surfaces().map(|range| range.map(|y| y.clamp(-1e5, 1e5))));
    let behind = [
        Rect::everything_below(open.bottom()),
        Rect::everything_above(open.top()),
        Rect::everything_left_of(open.left()),
        Rect::everything_right_of(open.right()),
    ];
    for solid in behind.map(|side| side.intersect(frame)).into_iter().filter(Rect::is_positive) {
        let painter = painter.with_clip_rect(solid);
        painter.rect_filled(solid, 0.0, ui.visuals().widgets.inactive.bg_fill);
        // The lines x + y = constant, so that the pattern runs on from one wall to the next.
        for line in
            ((solid.left() + solid.top()) / 9.0) as i32..=((solid.right() + solid.bottom()) / 9.0) as i32
        {
            let at = |y: f32| pos2(9.0 * line as f32 - y, y);
            painter.line_segment([at(solid.top()), at(solid.bottom())], Stroke::new(1.0, ink));
        }
    }
    painter.rect_stroke(
        open.intersect(frame.expand(4.0)),
        0.0,
        Stroke::new(1.5, ui.visuals().text_color()),
        egui::StrokeKind::Outside,
    );
}
