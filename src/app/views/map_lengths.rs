//! The lines that enclose half the points, which can be dragged to change a map length.

use egui::{Align2, Color32, CursorIcon, FontId, Id, Rect, Role, Sense, Stroke, Ui, WidgetInfo, vec2};
use egui_plot::PlotTransform;

use super::camera;
use crate::app::theme;
use crate::base::text::shortest;
use crate::scenario::Scenario;
use crate::scenario::tables::PerAxis;
use crate::solve::State;

const COLOUR: Color32 = theme::colour([255, 95, 130]);

#[derive(Clone, Copy, PartialEq)]
pub(super) enum DragPhase {
    Free,
    Taken,
    Dropped,
}

/// Draws them over a map, or over a planar profile. While one is held, the view must not follow the grid.
pub(super) fn ui(
    ui: &Ui,
    id: Id,
    transform: &PlotTransform,
    state: &State,
    scenario: &mut Scenario,
) -> DragPhase {
    let resolution = state.problem.resolution;
    let planar = state.problem.grid(0).is_one_dimensional();
    let painter = ui.painter_at(*transform.frame());
    let [[left, right], [bottom, top]] = camera::visible(transform);
    let mut grip = DragPhase::Free;
    for reach in state.reaches() {
        let direction = reach.direction;
        let name = ["L₁", "L₂"][reach.direction];
        let mut lengths = scenario.grid.map_length.map_or(resolution.map_length, PerAxis::both);
        let level = direction == 1 && !planar;
        let shear = if direction == 0 { resolution.shear } else { 0.0 };
        for side in [1.0, -1.0].into_iter().take(if reach.two_sided { 2 } else { 1 }) {
            // The point of the line that lies a share of the way across the view.
            let point = |length: f64, share: f64| {
                let place = reach.origin + side * length;
                let y = bottom + share * (top - bottom);
                camera::on_screen(
                    transform,
                    if level { [left + share * (right - left), place] } else { [place + shear * y, y] },
                )
            };
            let share = if level {
                0.1
            } else if shear == 0.0 {
                0.88
            } else {
                0.3
            };
            let area = Rect::from_center_size(point(lengths[direction], share), vec2(62.0, 20.0));
            let handle =
                ui.interact(area.intersect(*transform.frame()), id.with((name, side > 0.0)), Sense::drag());
            handle.widget_info(|| WidgetInfo::labeled(Role::Button, true, format!("Handle of {name}")));
            if handle.dragged()
                && handle.drag_delta() != vec2(0.0, 0.0)
                && let Some(pointer) = handle.interact_pointer_pos()
            {
                let place = transform.value_from_position(transform.frame().clamp(pointer));
                let distance =
                    side * (if level { place.y } else { place.x - shear * place.y } - reach.origin);
                lengths[direction] = (20.0 * distance).round().clamp(2.0, 20_000.0) / 20.0;
                scenario.grid.map_length =
                    Some(if planar { PerAxis::One(lengths[1]) } else { PerAxis::Two(lengths) });
            }
            if handle.dragged()
                && scenario.grid.map_length.is_some()
                && scenario.grid.tolerance.take().is_some()
            {
                // Taking a handle takes the grid over from the tolerance.
                let points = resolution.points.map(|count| count as f64);
                scenario.grid.points =
                    Some(if planar { PerAxis::One(points[1]) } else { PerAxis::Two(points) });
            }
            if handle.drag_started() || handle.drag_stopped() {
                grip = if handle.drag_started() { DragPhase::Taken } else { DragPhase::Dropped };
            }
            let width = if handle.hovered() || handle.dragged() { 2.6 } else { 1.6 };
            let length = lengths[direction];
            let centre = point(lengths[direction], share);
            painter.line_segment([point(length, 0.0), point(length, 1.0)], Stroke::new(width, COLOUR));
            painter.rect_filled(Rect::from_center_size(centre, area.size()), 10.0, COLOUR);
            painter.text(
                centre,
                Align2::CENTER_CENTER,
                format!("{name} {}", shortest(length, 3)),
                FontId::proportional(12.5),
                Color32::BLACK,
            );
            let meaning = format!(
                "Half the points of the unbounded interval lie within this line. Drag it to change {name}."
            );
            handle
                .on_hover_cursor(if level {
                    CursorIcon::ResizeVertical
                } else {
                    CursorIcon::ResizeHorizontal
                })
                .on_hover_text(meaning);
        }
    }
    grip
}
