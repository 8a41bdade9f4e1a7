//! Patches of stronger or weaker wall: painting them, and their handles.

use egui::{Color32, CursorIcon, Stroke};

use super::handle::{Handle, HandleLayer, HandleMenu, HandleShape, tidy};
use crate::app::theme;
use crate::base::text::shortest;
use crate::plots::Scene;
use crate::plots::drops::{STRONGER, WEAKER};
use crate::scenario::Scenario;
use crate::scenario::tables::PatchTable;

/// The length of the patch that a click paints, and the least that a drag leaves.
const USUAL: f64 = 8.0;
const SHORTEST: f64 = 0.5;

/// Shows the patch under `trace` on the nearest wall, and adds it if the pointer `is_done`. It is stronger by `change`
/// than the wall is there.
pub(super) fn draw(
    layer: &HandleLayer<'_>,
    scenario: &mut Scenario,
    scene: &Scene,
    trace: &[[f64; 2]],
    change: f64,
    is_done: bool,
) {
    let model = &scene.solution.state.problem.model;
    let walls = &model.externals[0].walls;
    let side = usize::from(trace[0][1] > 0.5 * model.domain.size[1]);
    let Some(wall) = walls.get(side) else { return };
    let [first, last] = [trace[0][0], trace[trace.len() - 1][0]];
    let middle = 0.5 * (first + last);
    let half = 0.5 * if (last - first).abs() < SHORTEST { USUAL } else { (last - first).abs() };
    let [from, to] = [middle - half, middle + half].map(|y1| tidy(y1, 10.0));
    let colour = theme::colour(if change > 0.0 { STRONGER } else { WEAKER }).gamma_multiply(0.7);
    let ends = [from, to].map(|y1| layer.on_screen([y1, model.surfaces()[1][side]]));
    layer.painter.line_segment(ends, Stroke::new(9.0, colour));
    if is_done {
        let strength = wall.strength_at(model.domain.wrapped([middle, 0.0])[0], scene.solution.time()).0;
        let mut patches = scenario.wall.patches_of(side);
        patches.push(PatchTable { from, to, strength: tidy(strength + change, 100.0).max(0.0) });
        scenario.wall.set_patches(side, walls.len(), patches);
        layer.ui.ctx().request_repaint();
    }
}

pub(super) fn handles(layer: &mut HandleLayer<'_>, scenario: &mut Scenario, scene: &Scene) {
    let model = &scene.solution.state.problem.model;
    let walls = &model.externals[0].walls;
    for (side, wall) in walls.iter().enumerate() {
        let before = scenario.wall.patches_of(side);
        let mut patches = before.clone();
        let height = model.surfaces()[1][side] - wall.facing * 7.0 / layer.transform.dpos_dvalue_x();
        let mut removed = None::<usize>;
        for (index, patch) in patches.iter_mut().enumerate() {
            let name = format!("{}patch {}", ["", "upper "][side], index + 1);
            let middle = 0.5 * (patch.from + patch.to);
            let is_stronger = patch.strength >= wall.strength.value([middle, 0.0], 0.0);
            let colour = theme::colour(if is_stronger { STRONGER } else { WEAKER });
            let parts = [
                ("Handle", middle, HandleShape::Label(shortest(patch.strength, 3), colour)),
                ("Start", patch.from, HandleShape::Square(Color32::WHITE)),
                ("End", patch.to, HandleShape::Square(Color32::WHITE)),
            ];
            for (place_in_patch, (part, y1, shape)) in parts.into_iter().enumerate() {
                let meaning = "A patch of another strength. Drag it or its ends. Right-click to type its numbers, or to remove it.";
                let handle = Handle {
                    name: &format!("{part} of {name}"),
                    meaning,
                    place: [y1, height],
                    shape,
                    cursor: CursorIcon::ResizeHorizontal,
                };
                let Some(grip) = layer.handle(&handle) else { continue };
                match grip.dragged_to.map(|place| tidy(layer.point_at(place)[0], 10.0)) {
                    Some(place) if place_in_patch == 1 => patch.from = place.min(patch.to - SHORTEST),
                    Some(place) if place_in_patch == 2 => patch.to = place.max(patch.from + SHORTEST),
                    Some(place) => {
                        [patch.from, patch.to] =
                            [patch.from, patch.to].map(|end| tidy(end + place - middle, 100.0))
                    }
                    None => {}
                }
                let numbers = |menu: &mut HandleMenu<'_>| {
                    menu.number("wall.patch.from", &mut patch.from);
                    menu.number("wall.patch.to", &mut patch.to);
                    menu.number("wall.patch.strength", &mut patch.strength);
                };
                if grip.is_removed("Remove this patch", numbers) {
                    removed = Some(index);
                }
            }
        }
        if let Some(index) = removed {
            patches.remove(index);
        }
        if patches != before {
            scenario.wall.set_patches(side, walls.len(), patches);
        }
    }
}
