//! Wells and bumps on the map, which can be placed, dragged and removed.

use egui::{
    Align2, Color32, CursorIcon, FontId, Painter, Rect, Response, Role, Sense, Stroke, Ui, WidgetInfo, vec2,
};
use egui_plot::PlotTransform;

use super::camera;
use crate::scenario::Scenario;
use crate::scenario::tables::WellTable;

fn place(transform: &PlotTransform, pointer: egui::Pos2) -> [f64; 2] {
    let point = transform.value_from_position(transform.frame().clamp(pointer));
    [point.x, point.y].map(|y| (100.0 * y).round() / 100.0)
}

/// The entries of the map's menu, which was opened at `pointer`.
pub(super) fn menu(ui: &mut Ui, pointer: egui::Pos2, transform: &PlotTransform, scenario: &mut Scenario) {
    for (label, depth) in [("Add a well here", 2.0), ("Add a bump here", -2.0)] {
        if ui.button(label).clicked() {
            scenario.wells.push(WellTable {
                centre: place(transform, pointer),
                depth,
                ..WellTable::default()
            });
        }
    }
}

pub(super) fn ui(
    ui: &Ui,
    painter: &Painter,
    map: &Response,
    transform: &PlotTransform,
    scenario: &mut Scenario,
) {
    let mut removed: Option<usize> = None;
    for (index, well) in scenario.wells.iter_mut().enumerate() {
        let centre = camera::on_screen(transform, well.centre);
        if !transform.frame().contains(centre) {
            continue;
        }
        let (name, sign) = if well.depth < 0.0 { ("bump", "+") } else { ("well", "−") };
        let handle = ui.interact(
            Rect::from_center_size(centre, vec2(22.0, 22.0)),
            map.id.with(index),
            Sense::click_and_drag(),
        );
        handle.widget_info(|| {
            WidgetInfo::labeled(Role::Button, true, format!("Handle of {name} {}", index + 1))
        });
        if handle.dragged_by(egui::PointerButton::Primary)
            && let Some(pointer) = handle.interact_pointer_pos()
        {
            well.centre = place(transform, pointer);
        }
        handle.context_menu(|ui| {
            removed = ui.button(format!("Remove this {name}")).clicked().then_some(index).or(removed)
        });
        let centre = camera::on_screen(transform, well.centre);
        let active = handle.hovered() || handle.dragged();
        let ring = Color32::from_white_alpha(if active { 200 } else { 70 });
        painter.circle_stroke(
            centre,
            (well.width * transform.dpos_dvalue_x()) as f32,
            Stroke::new(1.0, ring),
        );
        painter.circle(
            centre,
            if active { 9.0 } else { 7.5 },
            Color32::from_black_alpha(170),
            Stroke::new(1.5, Color32::WHITE),
        );
        painter.text(centre, Align2::CENTER_CENTER, sign, FontId::monospace(13.0), Color32::WHITE);
        handle
            .on_hover_cursor(CursorIcon::Grab)
            .on_hover_text(format!("Drag this {name}, or right-click to remove it."));
    }
    if let Some(index) = removed {
        scenario.wells.remove(index);
    }
}
