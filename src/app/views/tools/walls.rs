//! The far wall of a slit, a channel or a box, which a drag moves.

use egui::{Color32, CursorIcon};

use super::handle::{Handle, HandleLayer, HandleShape, tidy};
use crate::plots::Scene;
use crate::scenario::Scenario;

pub(super) fn handles(layer: &mut HandleLayer<'_>, scenario: &mut Scenario, scene: &Scene) {
    let model = &scene.solution.state.problem.model;
    let [along, across] =
        scenario.domain.size.as_mut().map_or([None, None], |size| size.each_mut().map(Some));
    for (direction, size) in [(0, along), (1, across.or(scenario.domain.width.as_mut()))] {
        // The surface lies a radius beyond the reach of the centres.
        let gap = model.surfaces()[direction][1] - model.domain.size[direction];
        let Some(size) = size.filter(|_| gap.is_finite()) else { continue };
        let axis = if layer.is_planar { 0 } else { direction };
        let at = |share: f64| {
            let mut place = [*size + gap; 2];
            place[1 - axis] = layer.at_share(1 - axis, share);
            place
        };
        let (ends, place) = ([at(0.0), at(1.0)], at(0.5));
        let Some(grip) = layer.handle(&Handle {
            name: ["Wall in y₁", "Wall in y₂"][direction],
            meaning: "Drag to move this wall.",
            place,
            shape: HandleShape::Disc(["↔", "↕"][axis]),
            cursor: [CursorIcon::ResizeHorizontal, CursorIcon::ResizeVertical][axis],
        }) else {
            continue;
        };
        if grip.response.hovered() || grip.dragged_to.is_some() {
            layer.guide(&ends, Color32::WHITE);
        }
        if let Some(place) = grip.dragged_to {
            *size = tidy(place[axis] - gap, 20.0).max(0.1);
        }
        grip.menu(|menu| _ = menu.number("domain.width", size));
    }
}
