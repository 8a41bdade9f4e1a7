//! A map whose axes count cells, such as the error over N and L.

use egui::epaint::TextShape;
use egui::{
    Align2, FontId, Label, Rect, Response, RichText, Sense, Stroke, StrokeKind, TextureHandle, Ui, pos2, vec2,
};
use egui_plot::{PlotBounds, PlotTransform};

use super::{camera, colours};
use crate::app::words::Explain;
use crate::figure::ColourMap;

#[derive(Default)]
pub(super) struct CellMapView {
    texture: Option<TextureHandle>,
}

impl CellMapView {
    /// Fills the room that is left, and rings the cell that is `marked`. Returns the cell under the pointer.
    pub fn ui(&mut self, ui: &mut Ui, map: &ColourMap, marked: Option<usize>) -> (Response, Option<usize>) {
        ui.add(Label::new(RichText::new(&map.title).strong()).truncate());
        let room = ui.available_rect_before_wrap();
        let far = (room.max - vec2(colours::KEY_WIDTH, 36.0)).max(room.min + vec2(70.0, 10.0));
        let frame = Rect::from_min_max(room.min + vec2(54.0, 0.0), far);
        let response = ui.allocate_rect(frame, Sense::click());
        response.announce(egui::Role::Image, "Map of the error");
        let counts = map.region.map(|[_, count]| count);
        let transform = PlotTransform::new(frame, PlotBounds::from_min_max([0.0; 2], counts), false);
        let painter = ui.painter();
        let ink = ui.visuals().text_color();
        let font = FontId::proportional(11.5);
        painter.rect_filled(frame, 0.0, ui.visuals().extreme_bg_color);
        self.texture = colours::upload(ui.ctx(), map);
        colours::paint(ui, &transform, map, self.texture.as_ref(), 1.0);

        for (x, name) in map.cell_ticks(0, f64::from(frame.width())) {
            let place = camera::on_screen(&transform, [x, 0.0]) + vec2(0.0, 3.0);
            painter.text(place, Align2::CENTER_TOP, name, font.clone(), ink);
        }
        for (y, name) in map.cell_ticks(1, f64::from(frame.height())) {
            let place = camera::on_screen(&transform, [0.0, y]) - vec2(5.0, 0.0);
            painter.text(place, Align2::RIGHT_CENTER, name, font.clone(), ink);
        }
        let body = egui::TextStyle::Body.resolve(ui.style());
        let place = pos2(frame.center().x, frame.bottom() + 18.0);
        painter.text(place, Align2::CENTER_TOP, map.labels[0].shown(map.units).text, body.clone(), ink);
        let upright = painter.layout_no_wrap(map.labels[1].shown(map.units).text, body, ink);
        let foot = pos2(room.left(), frame.center().y + 0.5 * upright.size().x);
        painter.add(TextShape::new(foot, upright, ink).with_angle(-std::f32::consts::FRAC_PI_2));

        let pointed = response.hover_pos().map(|pointer| {
            let place = transform.value_from_position(pointer);
            let [column, row] =
                [place.x.min(counts[0] - 0.5), place.y.min(counts[1] - 0.5)].map(|place| place as usize);
            column + counts[0] as usize * row
        });
        for (cell, colour) in
            [(marked, egui::Color32::from_rgb(235, 50, 50)), (pointed, egui::Color32::WHITE)]
        {
            let corner = cell
                .map(|cell| [cell % counts[0] as usize, cell / counts[0] as usize].map(|index| index as f64));
            if let Some(corner) = corner {
                let rect = camera::rect_on_screen(&transform, corner.map(|start| [start, start + 1.0]));
                painter.rect_stroke(rect, 0.0, Stroke::new(2.0, colour), StrokeKind::Inside);
            }
        }
        (response, pointed)
    }
}
