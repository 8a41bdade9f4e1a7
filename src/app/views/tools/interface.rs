//! The interface at a contact line, which a drag tilts to a new angle.

use egui::{Color32, CursorIcon, Id};

use super::handle::{Handle, HandleLayer, HandleShape, tidy};
use crate::plots::annotations::InterfaceLine;
use crate::plots::{Scene, annotations};
use crate::scenario::Scenario;
use crate::scenario::tables::WallTable;

/// The angles that a drag reaches, in degrees.
const ANGLES: [f64; 2] = [20.0, 160.0];
/// Within this many points of the interface, its handle comes to the pointer.
const REACH: f32 = 12.0;

pub(super) fn handle(layer: &mut HandleLayer<'_>, scenario: &mut Scenario, scene: &Scene) {
    if !scene.solution.state.problem.model.domain.kind.is_contact_line() {
        return;
    }
    // An iterate has no measured interface, and a drag needs a foot that stays put. So the last line is kept, with the
    // distance of the handle along it.
    let id = Id::unique(("interface", layer.plot.id));
    let kept: Option<(InterfaceLine, f64)> = layer.ui.data(|data| data.get_temp(id));
    let is_pressed = layer.ui.input(|input| input.pointer.any_down());
    let measured = annotations::interface_line(scene).filter(|_| !is_pressed || kept.is_none());
    let Some(mut line) = measured.or(kept.map(|(line, _)| line)) else { return };
    let [[left, right], [bottom, top]] = layer.visible();
    let usual = 0.48 * (top - bottom).min(right - left);
    let pointed = layer.ui.input(|input| input.pointer.hover_pos()).and_then(|pointer| {
        let [y1, y2] = layer.place_of(pointer);
        let distance = (y1 - line.foot) * line.angle.cos() + y2 * line.angle.sin();
        let is_near = layer.on_screen(line.point(line.angle, distance)).distance(pointer) < REACH;
        (is_near && distance > 0.3 * usual).then_some(distance)
    });
    let mut distance = if is_pressed { kept.map(|(_, distance)| distance) } else { pointed }.unwrap_or(usual);
    let grip = layer.handle(&Handle {
        name: "The interface",
        meaning: "Drag to set the contact angle. The wall's strength follows.",
        place: line.point(line.angle, distance),
        shape: HandleShape::Disc("↔"),
        cursor: CursorIcon::ResizeHorizontal,
    });
    let mut wanted = None::<f64>;
    if let Some([y1, y2]) = grip.as_ref().and_then(|grip| grip.dragged_to) {
        let degrees = tidy(y2.max(0.0).atan2(y1 - line.foot).to_degrees(), 1.0).clamp(ANGLES[0], ANGLES[1]);
        (line.angle, distance, wanted) = (degrees.to_radians(), (y1 - line.foot).hypot(y2), Some(degrees));
        layer.guide(&[0.0, 4.0 * usual].map(|distance| line.point(line.angle, distance)), Color32::YELLOW);
    }
    if let Some(grip) = grip {
        let mut degrees =
            scenario.wall.contact_angle.unwrap_or(tidy(line.young.unwrap_or(line.angle).to_degrees(), 10.0));
        grip.menu(|menu| {
            wanted = menu.number("wall.contact_angle", &mut degrees).then_some(degrees).or(wanted)
        });
    }
    if let Some(degrees) = wanted {
        scenario.wall.attract_like(WallTable::of_angle(degrees));
    }
    layer.ui.data_mut(|data| data.insert_temp(id, (line, distance)));
}
