//! The choice of what shows movement, and the window in which mass is counted.

use egui::{
    Align2, Color32, CursorIcon, FontId, Id, Painter, Rect, Role, Sense, Shape, Stroke, Ui, WidgetInfo, vec2,
};
use egui_plot::PlotTransform;

use super::camera;
use crate::app::session::Session;
use crate::app::theme;
use crate::figure::ORANGE;
use crate::plots::DisplayOptions;
use crate::plots::arrows::FlowVector;

const WINDOW_COLOUR: Color32 = theme::colour(ORANGE);

pub(super) fn options(ui: &mut Ui, choices: &mut DisplayOptions, planar: bool) {
    ui.separator();
    ui.checkbox(&mut choices.trails, "Trails").on_hover_text("Show where the fluid was, fading with age.");
    ui.separator();
    if !planar {
        ui.selectable_value(&mut choices.arrows, None, "No arrows");
    }
    ui.selectable_value(&mut choices.arrows, Some(FlowVector::Flux), "Flux").on_hover_text("j = n v");
    ui.selectable_value(&mut choices.arrows, Some(FlowVector::Velocity), "Velocity").on_hover_text("v = j/n");
}

/// The window of the mass balance, with a handle to move it and two to size it.
pub(super) fn window(ui: &Ui, painter: &Painter, id: Id, transform: &PlotTransform, session: &mut Session) {
    let Some(trajectory) = session.trajectory() else { return };
    let mut window = session.scenario.measure.window.unwrap_or(trajectory.window);
    for (name, ends) in [("Lower corner", [0, 0]), ("Upper corner", [1, 1]), ("Handle", [0, 1])] {
        let corner = [0, 1].map(|d| window[d][ends[d]]);
        let centre = camera::on_screen(transform, corner);
        let moves = ends[0] != ends[1];
        if !transform.frame().contains(centre) {
            continue;
        }
        let handle =
            ui.interact(Rect::from_center_size(centre, vec2(16.0, 16.0)), id.with(name), Sense::drag());
        handle.widget_info(|| WidgetInfo::labeled(Role::Button, true, format!("{name} of the window")));
        if handle.dragged()
            && let Some(pointer) = handle.interact_pointer_pos()
        {
            let point = transform.value_from_position(transform.frame().clamp(pointer));
            for (d, place) in [point.x, point.y].map(|y| (10.0 * y).round() / 10.0).into_iter().enumerate() {
                window[d] = match (moves, ends[d]) {
                    (true, _) => window[d].map(|end| (100.0 * (end + place - corner[d])).round() / 100.0),
                    (false, 0) => [place.min(window[d][1] - 0.2), window[d][1]],
                    (false, _) => [window[d][0], place.max(window[d][0] + 0.2)],
                };
            }
            session.scenario.measure.window = Some(window);
        }
        let size = if handle.hovered() || handle.dragged() { 5.5 } else { 4.0 };
        painter.rect_filled(
            Rect::from_center_size(centre, vec2(2.0, 2.0) * size),
            if moves { size } else { 0.0 },
            WINDOW_COLOUR,
        );
        let (cursor, verb) =
            if moves { (CursorIcon::Move, "move") } else { (CursorIcon::ResizeNeSw, "resize") };
        handle
            .on_hover_cursor(cursor)
            .on_hover_text(format!("Drag to {verb} the window in which mass is counted."));
    }
    let rect = camera::rect_on_screen(transform, window);
    let outline =
        [rect.left_top(), rect.right_top(), rect.right_bottom(), rect.left_bottom(), rect.left_top()];
    painter.extend(Shape::dashed_line(
        &outline.map(|point| painter.clip_rect().expand(4.0).clamp(point)),
        Stroke::new(1.2, WINDOW_COLOUR),
        5.0,
        3.0,
    ));
    painter.text(
        rect.left_top() + vec2(8.0, -3.0),
        Align2::LEFT_BOTTOM,
        "window",
        FontId::proportional(11.5),
        WINDOW_COLOUR,
    );
}
