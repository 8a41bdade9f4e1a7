//! The line on the map along which the profile is taken.

use egui::{
    Color32, CursorIcon, Pos2, Rect, Response, Role, Sense, Shape, Stroke, Ui, WidgetInfo, pos2, vec2,
};
use egui_plot::PlotTransform;

use super::camera;
use crate::plots::Cut;

#[derive(Default)]
pub(super) struct CutTool {
    /// A line that was drawn, or else the upright where the pointer last was.
    pub cut: Option<Cut>,
    /// Whether the next drag draws a line.
    armed: bool,
    /// Where the line that is being drawn began.
    start: Option<[f64; 2]>,
}

fn place(transform: &PlotTransform, pointer: Pos2) -> [f64; 2] {
    let point = transform.value_from_position(transform.frame().clamp(pointer));
    [point.x, point.y]
}

impl CutTool {
    pub fn button(&mut self, ui: &mut Ui) {
        if !matches!(self.cut, Some(Cut::Line(_))) {
            let meaning = "Drag on the map to take the profile along any line. Shift and drag does the same.";
            self.armed ^= ui
                .add(egui::Button::new("Draw a line").selected(self.armed))
                .on_hover_text(meaning)
                .clicked();
        } else if ui
            .button("Remove the line")
            .on_hover_text("Let the profile follow the pointer again.")
            .clicked()
        {
            self.cut = None;
        }
    }

    /// Follows the pointer, and tells whether that is drawing a line and must not move the map.
    pub fn follow(&mut self, ui: &Ui, map: &Response, transform: &PlotTransform) -> bool {
        let before = self.cut;
        let shift = ui.input(|input| input.modifiers.shift);
        if map.drag_started() && (self.armed || shift) {
            self.start =
                ui.input(|input| input.pointer.press_origin()).map(|origin| place(transform, origin));
        }
        if let Some((start, pointer)) = self.start.zip(map.interact_pointer_pos()) {
            self.cut = Some(Cut::Line([start, place(transform, pointer)]))
                .filter(|line| line.length() > 0.0)
                .or(self.cut);
        } else if !matches!(self.cut, Some(Cut::Line(_)))
            && let Some(pointer) = map.hover_pos()
        {
            self.cut = Some(Cut::Upright(place(transform, pointer)[0]));
        }
        if map.hovered() && (self.armed || shift) {
            ui.ctx().set_cursor_icon(CursorIcon::Crosshair);
        }
        if self.cut != before {
            ui.ctx().request_repaint();
        }
        let drawing = self.start.is_some();
        if drawing && map.drag_stopped() {
            self.start = None;
            self.armed = false;
        }
        drawing
    }

    /// Draws `shown`, with handles on the ends of a line.
    pub fn paint(&mut self, ui: &Ui, map: &Response, transform: &PlotTransform, shown: Cut) {
        let frame = *transform.frame();
        let painter = ui.painter_at(*transform.frame());
        let mut ends = match self.cut.unwrap_or(shown) {
            // The scene still has the line that was just removed.
            Cut::Line(_) if self.cut.is_none() => return,
            Cut::Line(ends) => ends,
            Cut::Upright(y1) => {
                let x = transform.position_from_point_x(y1);
                let pen = Stroke::new(1.0, Color32::from_white_alpha(90));
                return painter.extend(Shape::dashed_line(
                    &[pos2(x, frame.top()), pos2(x, frame.bottom())],
                    pen,
                    3.0,
                    5.0,
                ));
            }
        };
        for pen in [Stroke::new(3.6, Color32::from_black_alpha(110)), Stroke::new(1.6, Color32::WHITE)] {
            painter.line_segment(ends.map(|end| camera::on_screen(transform, end)), pen);
        }
        for (end, name) in ends.iter_mut().zip(["Start", "End"]) {
            let centre = camera::on_screen(transform, *end);
            let handle = ui.interact(
                Rect::from_center_size(centre, vec2(16.0, 16.0)).intersect(frame),
                map.id.with(name),
                Sense::drag(),
            );
            handle.widget_info(|| WidgetInfo::labeled(Role::Button, true, format!("{name} of the line")));
            if handle.dragged()
                && let Some(pointer) = handle.interact_pointer_pos()
            {
                *end = place(transform, pointer);
                ui.ctx().request_repaint();
            }
            // The start is filled, as distances count from there.
            painter.circle(
                centre,
                4.5,
                if name == "Start" { Color32::WHITE } else { Color32::BLACK },
                Stroke::new(1.5, Color32::WHITE),
            );
            handle.on_hover_cursor(CursorIcon::Grab);
        }
        self.cut = Some(Cut::Line(ends)).filter(|line| line.length() > 0.0).or(self.cut);
    }
}
