//! The handles that set the velocity of each flat wall in a viscous run.

use egui::{Color32, CursorIcon};

use super::handle::{Handle, HandleLayer, HandleShape, tidy};
use crate::app::key_controls::labelled;
use crate::plots::Scene;
use crate::scenario::Scenario;
use crate::scenario::tables::Expression;

/// The velocity for which a handle stands at the edge of the view. At rest it stands in the middle.
const AT_EDGE: f64 = 0.4;

pub(super) fn handles(layer: &mut HandleLayer<'_>, scenario: &mut Scenario, scene: &Scene) {
    let model = &scene.solution.state.problem.model;
    if !scene.solution.is_viscous_frame() || !scenario.is_viscous() {
        return;
    }
    let walls = model.externals[0].walls.len();
    let [middle, edge] = [0.5, 1.0].map(|share| layer.at_share(0, share));
    for side in 0..walls {
        let mut velocity = match scenario.wall.velocity_of(side) {
            Some(Expression::Number(velocity)) => velocity,
            _ => model.flow.wall_velocities(scene.solution.time())[side],
        };
        // The middle of the upper wall has the handle for its height.
        let rest = if side == 1 { layer.at_share(0, 0.56) } else { middle };
        let [bottom, top] = layer.visible()[1];
        let height =
            (model.surfaces()[1][side]).max(bottom + 0.02 * (top - bottom)).min(top - 0.02 * (top - bottom));
        let place = [rest + (velocity / AT_EDGE).clamp(-0.85, 0.85) * (edge - middle), height];
        layer.guide(&[[rest, height], place], Color32::WHITE);
        let Some(grip) = layer.handle(&Handle {
            name: ["Velocity of the wall", "Velocity of the upper wall"][side],
            meaning: "Drag along the wall to make it slide. The further, the faster.",
            place,
            shape: HandleShape::Disc(if velocity > 0.0 {
                "→"
            } else if velocity < 0.0 {
                "←"
            } else {
                "↔"
            }),
            cursor: CursorIcon::ResizeHorizontal,
        }) else {
            continue;
        };
        let before = velocity;
        if let Some([y1, _]) = grip.dragged_to {
            velocity = tidy((AT_EDGE * (y1 - rest) / (edge - middle)).clamp(-AT_EDGE, AT_EDGE), 200.0);
        }
        grip.menu(|menu| _ = menu.number(labelled("wall.velocity", "Velocity"), &mut velocity));
        if velocity != before {
            scenario.wall.set_velocity(side, walls, Expression::Number(velocity));
        }
    }
}
