//! The window in which a run counts mass, with a handle to move it and two to size it.

use egui::{Align2, Color32, CursorIcon, FontId, Shape, Stroke, vec2};

use super::handle::{Handle, HandleLayer, HandleShape, tidy};
use crate::app::session::Session;
use crate::app::theme;
use crate::app::views::camera;
use crate::figure::ORANGE;

const COLOUR: Color32 = theme::colour(ORANGE);

pub(super) fn handles(layer: &mut HandleLayer<'_>, session: &mut Session) {
    let Some(trajectory) = session.trajectory().filter(|trajectory| trajectory.scenario.shows_window())
    else {
        return;
    };
    let mut window = session.scenario.measure.window.unwrap_or(trajectory.window);
    let rect = camera::rect_on_screen(layer.transform, window);
    let outline =
        [rect.left_top(), rect.right_top(), rect.right_bottom(), rect.left_bottom(), rect.left_top()];
    let near = outline.map(|point| layer.painter.clip_rect().expand(4.0).clamp(point));
    layer.painter.extend(Shape::dashed_line(&near, Stroke::new(1.2, COLOUR), 5.0, 3.0));
    let name = layer.painter.layout_no_wrap("mass window".to_owned(), FontId::proportional(11.5), COLOUR);
    let place = Align2::CENTER_TOP.anchor_size(rect.center_bottom() + vec2(0.0, 3.0), name.size());
    layer.painter.rect_filled(place.expand2(vec2(3.0, 0.0)), 3.0, Color32::from_black_alpha(190));
    layer.painter.galley(place.min, name, COLOUR);
    for (name, ends) in [("Lower corner", [0, 0]), ("Upper corner", [1, 1]), ("Handle", [0, 1])] {
        let corner = [0, 1].map(|d| window[d][ends[d]]);
        let moves = ends[0] != ends[1];
        let verb = if moves { "move" } else { "resize" };
        let grip = layer.handle(&Handle {
            name: &format!("{name} of the window"),
            meaning: &format!("Drag to {verb} the window in which mass is counted."),
            place: corner,
            shape: HandleShape::Square(COLOUR),
            cursor: if moves { CursorIcon::Move } else { CursorIcon::ResizeNeSw },
        });
        let Some(place) = grip.and_then(|grip| grip.dragged_to) else { continue };
        for (d, place) in layer.point_at(place).map(|y| tidy(y, 10.0)).into_iter().enumerate() {
            window[d] = match (moves, ends[d]) {
                (true, _) => window[d].map(|end| tidy(end + place - corner[d], 100.0)),
                (false, 0) => [place.min(window[d][1] - 0.2), window[d][1]],
                (false, _) => [window[d][0], place.max(window[d][0] + 0.2)],
            };
        }
        session.scenario.measure.window = Some(window);
    }
}
