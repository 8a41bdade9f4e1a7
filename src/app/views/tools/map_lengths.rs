//! The lines that enclose half the points, which can be dragged to change a map length.

use egui::{Color32, CursorIcon, Stroke};

use super::handle::{Handle, HandleLayer, HandleShape, tidy};
use crate::app::key_controls::labelled;
use crate::app::shown_unit::ShownUnit;
use crate::app::theme;
use crate::discrete::State;
use crate::plots::picture;
use crate::scenario::Scenario;
use crate::scenario::tables::PerAxis;

const COLOUR: Color32 = theme::colour([255, 95, 130]);

/// Tells whether one is being dragged well within the view. That must then stay, or it would follow the grid, and the
/// handle would seem to snap back.
pub(super) fn handles(layer: &mut HandleLayer<'_>, state: &State, scenario: &mut Scenario) -> bool {
    let resolution = state.problem.resolution;
    let is_planar = layer.is_planar;
    let per_axis = |values: [f64; 2]| if is_planar { PerAxis::One(values[1]) } else { PerAxis::Two(values) };
    let [[left, right], [bottom, top]] = layer.visible();
    let mut keeps_view = false;
    for reach in picture::map_length_lines(state) {
        let direction = reach.direction;
        let name = ["L₁", "L₂"][direction];
        let is_level = direction == 1 && !is_planar;
        let shear = if direction == 0 { resolution.shear } else { 0.0 };
        // The handles keep clear of each other, and of the names of the phases.
        let share = if is_level { 0.1 } else { 0.6 / shear.hypot(1.0).powi(2) };
        for side in [1.0, -1.0].into_iter().take(if reach.two_sided { 2 } else { 1 }) {
            let before = scenario.grid.map_length.map_or(resolution.map_length, PerAxis::both);
            let mut lengths = before;
            // The point of the line that lies a share of the way across the view.
            let point = |share: f64| {
                let (place, y) = (reach.origin + side * before[direction], bottom + share * (top - bottom));
                if is_level { [left + share * (right - left), place] } else { [place + shear * y, y] }
            };
            let ends = [0.0, 1.0].map(|share| layer.on_screen(point(share)));
            layer.painter.line_segment(ends, Stroke::new(1.6, COLOUR));
            let length = ShownUnit::length(layer.units).text(before[direction], 3);
            let Some(grip) = layer.handle(&Handle {
                name: &format!("{} of {name}", if side > 0.0 { "Handle" } else { "Other handle" }),
                meaning: "Half the points of the unbounded interval lie within this line. Drag it.",
                place: point(share),
                shape: HandleShape::Label(format!("{name} {length}"), COLOUR),
                cursor: if is_level { CursorIcon::ResizeVertical } else { CursorIcon::ResizeHorizontal },
            }) else {
                continue;
            };
            if let Some([x, y]) = grip.dragged_to {
                let distance = side * (if is_level { y } else { x - shear * y } - reach.origin);
                lengths[direction] = tidy(distance, 20.0).clamp(0.1, 1000.0);
                keeps_view = layer.transform.frame().shrink(20.0).contains(layer.on_screen([x, y]));
            }
            grip.menu(|menu| _ = menu.number(labelled("grid.map_length", name), &mut lengths[direction]));
            if lengths != before {
                scenario.grid.map_length = Some(per_axis(lengths));
                // Taking a handle takes the grid over from the tolerance.
                if scenario.grid.tolerance.take().is_some() {
                    scenario.grid.points = Some(per_axis(resolution.points.map(|count| count as f64)));
                }
            }
        }
    }
    keeps_view
}
