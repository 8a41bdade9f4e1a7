//! Wells and bumps, each with a handle on its centre and one on its ring.

use egui::{Color32, CursorIcon, Stroke};

use super::handle::{Handle, HandleLayer, HandleMenu, HandleShape, tidy};
use crate::scenario::Scenario;
use crate::scenario::tables::WellTable;

/// The share of a profile's height at which the handles stand.
const HEIGHT: f64 = 0.72;

pub(super) fn place(scenario: &mut Scenario, centre: [f64; 2], depth: f64) {
    scenario.wells.push(WellTable { centre, depth, ..WellTable::default() });
}

pub(super) fn handles(layer: &mut HandleLayer<'_>, scenario: &mut Scenario) {
    let mut removed = None::<usize>;
    for (index, well) in scenario.wells.iter_mut().enumerate() {
        let (kind, sign) = if well.depth < 0.0 { ("bump", "+") } else { ("well", "−") };
        let centre = layer.place_of_point(well.centre, HEIGHT);
        let ring = layer.handle(&Handle {
            name: &format!("Ring of {kind} {}", index + 1),
            meaning: &format!("Drag to change the width of this {kind}."),
            place: [centre[0] + well.width, centre[1]],
            shape: HandleShape::Square(Color32::WHITE),
            cursor: CursorIcon::ResizeHorizontal,
        });
        let middle = layer.handle(&Handle {
            name: &format!("Handle of {kind} {}", index + 1),
            meaning: &format!("Drag this {kind}. Right-click to type its numbers, or to remove it."),
            place: centre,
            shape: HandleShape::Disc(sign),
            cursor: CursorIcon::Move,
        });
        let is_active = ring.iter().chain(&middle).any(|grip| grip.is_active);
        let ink = if layer.is_planar { layer.ui.visuals().text_color() } else { Color32::WHITE };
        let (width, opacity) = if is_active { (1.6, 0.9) } else { (1.0, 0.45) };
        let pen = Stroke::new(width, ink.gamma_multiply(opacity));
        let (on_screen, radius) =
            (layer.on_screen(centre), (well.width * layer.transform.dpos_dvalue_x()) as f32);
        if layer.is_planar {
            layer.painter.hline(on_screen.x + 9.0..=on_screen.x + radius.max(9.0), on_screen.y, pen);
        } else {
            layer.painter.circle_stroke(on_screen, radius, pen);
        }
        if let Some([x, y]) = ring.as_ref().and_then(|grip| grip.dragged_to) {
            let distance = (x - centre[0]).hypot(if layer.is_planar { 0.0 } else { y - centre[1] });
            well.width = tidy(distance, 20.0).max(0.1);
        }
        if let Some(place) = middle.as_ref().and_then(|grip| grip.dragged_to) {
            well.centre = layer.point_at(place);
        }
        for grip in ring.iter().chain(&middle) {
            let numbers = |menu: &mut HandleMenu<'_>| {
                menu.point(&mut well.centre, layer.is_planar);
                menu.number("well.depth", &mut well.depth);
                menu.number("well.width", &mut well.width);
            };
            if grip.is_removed(&format!("Remove this {kind}"), numbers) {
                removed = Some(index);
            }
        }
    }
    if let Some(index) = removed {
        scenario.wells.remove(index);
    }
}
