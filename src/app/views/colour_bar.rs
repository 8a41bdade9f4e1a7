//! The key to a map's colours.

use egui::{Align2, Color32, FontId, Mesh, Rect, Stroke, Ui, pos2, vec2};

use crate::analysis::colour_scale::ColourScale;
use crate::app::theme;
use crate::base::text::shortest;

/// The room that a bar needs, with its numbers.
pub(super) const WIDTH: f32 = 54.0;

pub(super) struct ColourBar<'a> {
    pub title: &'a str,
    /// The colour at a place from 0 to 1.
    pub colour: &'a dyn Fn(f64) -> [u8; 3],
    /// Values, each with its place.
    pub ticks: Vec<(f64, f64)>,
    /// The places of the contour lines.
    pub contours: Vec<f64>,
}

pub(super) fn ticks(scale: &ColourScale) -> Vec<(f64, f64)> {
    scale.ticks().into_iter().map(|value| (value, scale.place(value))).collect()
}

impl ColourBar<'_> {
    /// Draws the bar as the one numbered `slot` to the right of `frame`.
    pub fn paint(&self, ui: &Ui, frame: Rect, slot: usize) {
        let (painter, ink, font) = (ui.painter(), ui.visuals().text_color(), FontId::proportional(11.5));
        let corner = frame.right_top() + vec2(8.0 + WIDTH * slot as f32, 22.0);
        let bar = Rect::from_min_max(corner, pos2(corner.x + 12.0, frame.bottom()));
        let height = |place: f64| egui::lerp(bar.bottom()..=bar.top(), place as f32);
        let mut mesh = Mesh::default();
        for step in 0..=32 {
            let place = f64::from(step) / 32.0;
            for x in [bar.left(), bar.right()] {
                mesh.colored_vertex(pos2(x, height(place)), theme::colour((self.colour)(place)));
            }
            if step > 0 {
                mesh.add_triangle(2 * step - 2, 2 * step - 1, 2 * step);
                mesh.add_triangle(2 * step - 1, 2 * step, 2 * step + 1);
            }
        }
        painter.add(mesh);
        painter.text(
            pos2(bar.left(), frame.top()),
            Align2::LEFT_TOP,
            self.title,
            FontId::proportional(12.5),
            ink,
        );
        for (value, place) in &self.ticks {
            painter.hline(bar.right()..=bar.right() + 3.0, height(*place), Stroke::new(1.0, ink));
            let text = shortest(*value, 3).replace('-', "−");
            painter.text(
                pos2(bar.right() + 5.0, height(*place)),
                Align2::LEFT_CENTER,
                text,
                font.clone(),
                ink,
            );
        }
        for place in &self.contours {
            painter.hline(bar.x_range(), height(*place), Stroke::new(1.5, Color32::WHITE));
        }
    }
}
