//! Drops and strokes of the brush: placing them, and their handles.
//!
//! The drops of the start have handles where they were placed. In a run the handles are on the drops as they are now,
//! and a change wipes the drop away and paints it anew.

use egui::{Color32, CursorIcon, Id, Stroke, Ui};

use super::handle::{Handle, HandleLayer, HandleShape, tidy};
use crate::app::session::Session;
use crate::app::theme;
use crate::app::words::Explain;
use crate::geometry::DomainKind;
use crate::plots::Scene;
use crate::scenario::editing;
use crate::scenario::tables::{DropTable, Phase};

/// The least radius that a drag gives.
const SMALLEST: f64 = 1.5;
/// A drop of a run is wiped away with this margin.
const MARGIN: f64 = 2.0;
/// The most drops of a run that have handles.
const MOST_HANDLES: usize = 12;

/// Says what drops need, with a button that provides it. Tells whether the tool stays in hand.
pub(super) fn offer_closed_domain(ui: &mut Ui, session: &mut Session) -> bool {
    let kind = session.scenario.domain_kind().unwrap_or(DomainKind::WALL);
    let condenses = session.scenario.saturated_fluid().is_ok();
    let (reason, label) = match kind {
        _ if kind.holds_drops() => ("", "Use a fluid that condenses"),
        _ if kind.has_wall_potential() => {
            ("A drop needs a closed domain, or it evaporates. ", "Close the domain above this wall")
        }
        _ => ("A drop needs a closed domain, or it evaporates. ", "Use a periodic cell"),
    };
    let fluid =
        if condenses { "" } else { "This fluid has no liquid, so the paper's fluid takes its place. " };
    ui.label(format!("{reason}{fluid}Undo comes back here."));
    let buttons = ui.horizontal_wrapped(|ui| {
        if ui.button(label).explain("The run then waits for your drops.").clicked() {
            session.make_room_for_drops();
        }
        !ui.button("Not now").clicked()
    });
    buttons.inner
}

/// The drop whose centre is the first point of `trace`, and whose edge passes through the last.
pub(super) fn dragged_out(trace: &[[f64; 2]], phase: Phase) -> DropTable {
    let (centre, edge) = (trace[0], trace[trace.len() - 1]);
    let radius = tidy((edge[0] - centre[0]).hypot(edge[1] - centre[1]), 10.0);
    let usual = DropTable { centre, phase, ..DropTable::default() };
    if radius < 0.3 * SMALLEST { usual } else { DropTable { radius: radius.max(SMALLEST), ..usual } }
}

/// The stroke along `trace`, with no more points than its width needs.
pub(super) fn stroke(trace: &[[f64; 2]], radius: f64, phase: Phase) -> DropTable {
    let mut points = trace.to_vec();
    points.dedup_by(|later, kept| (later[0] - kept[0]).hypot(later[1] - kept[1]) < 0.4 * radius);
    let centre = points.remove(0);
    let path = points.into_iter().chain([trace[trace.len() - 1]]).collect();
    DropTable { centre, radius, phase, path }
}

fn outline(layer: &HandleLayer<'_>, drop: &DropTable, opacity: f32) {
    let radius = (drop.radius * layer.transform.dpos_dvalue_x()) as f32;
    let ink = theme::colour(if drop.phase == Phase::Liquid { [190, 230, 90] } else { [60, 20, 90] });
    let ends: Vec<egui::Pos2> =
        std::iter::once(&drop.centre).chain(&drop.path).map(|point| layer.on_screen(*point)).collect();
    for [from, to] in ends.array_windows() {
        let steps = (3.0 * from.distance(*to) / radius).ceil().clamp(1.0, 200.0);
        for step in 0..steps as usize {
            let place = from.lerp(*to, step as f32 / steps);
            layer.painter.circle_filled(place, radius, ink.gamma_multiply(0.4 * opacity));
        }
    }
    let edge = Stroke::new(1.2, Color32::from_white_alpha(170));
    layer.painter.circle(ends[ends.len() - 1], radius, ink.gamma_multiply(opacity), edge);
}

/// Shows `drop` as it would be painted, and paints it if the pointer `is_done`.
pub(super) fn draw(layer: &HandleLayer<'_>, session: &mut Session, drop: DropTable, is_done: bool) {
    outline(layer, &drop, if layer.plot.dragged() { 0.6 } else { 0.2 });
    if is_done {
        session.paint(drop);
        layer.ui.ctx().request_repaint();
    }
}

/// What has been done to the handles of a drop.
#[derive(Default)]
struct DropGrips {
    is_held: bool,
    is_removed: bool,
}

/// A handle at `middle` that moves `drop`, and one on its edge that sizes it.
fn grips(layer: &mut HandleLayer<'_>, index: usize, drop: &mut DropTable, middle: [f64; 2]) -> DropGrips {
    let kind = if drop.phase == Phase::Liquid { "drop" } else { "bubble" };
    // Of the top and the bottom, the handle takes the one that lies in the fluid.
    let side = if middle[1] < drop.centre[1] - 0.1 { -1.0 } else { 1.0 };
    let edge = layer.handle(&Handle {
        name: &format!("Edge of {kind} {}", index + 1),
        meaning: &format!("Drag to change the size of this {kind}."),
        place: [drop.centre[0], drop.centre[1] + side * drop.radius],
        shape: HandleShape::Square(Color32::WHITE),
        cursor: CursorIcon::ResizeVertical,
    });
    let centre = layer.handle(&Handle {
        name: &format!("Handle of {kind} {}", index + 1),
        meaning: &format!("Drag this {kind}. Right-click to type its numbers, or to remove it."),
        place: middle,
        shape: HandleShape::Disc("+"),
        cursor: CursorIcon::Move,
    });
    if let Some([y1, y2]) = edge.as_ref().and_then(|grip| grip.dragged_to) {
        drop.radius = tidy((y1 - drop.centre[0]).hypot(y2 - drop.centre[1]), 10.0).max(SMALLEST);
    }
    if let Some(place) = centre.as_ref().and_then(|grip| grip.dragged_to) {
        drop.centre = [0, 1].map(|d| tidy(drop.centre[d] + layer.point_at(place)[d] - middle[d], 100.0));
    }
    let mut found = DropGrips::default();
    for grip in edge.iter().chain(&centre) {
        if grip.is_active {
            outline(layer, drop, if grip.dragged_to.is_some() { 0.4 } else { 0.0 });
        }
        found.is_held |= grip.dragged_to.is_some() || grip.response.context_menu_opened();
        found.is_removed |= grip.is_removed(&format!("Remove this {kind}"), |menu| {
            menu.point(&mut drop.centre, false);
            menu.number("drop.radius", &mut drop.radius);
        });
    }
    found
}

pub(super) fn handles(layer: &mut HandleLayer<'_>, session: &mut Session, scene: &Scene) {
    if !session.edits_start() {
        return handles_in_run(layer, session, scene);
    }
    let scenario = &mut session.scenario;
    let [floor, ceiling] = scene.solution.state.problem.model.domain.extent()[1];
    for index in 0..scenario.drops.len() {
        let mut drop = scenario.drops[index].clone();
        if !drop.path.is_empty() {
            continue;
        }
        // The centre of a flat drop lies deep in the wall, so its handle stands in the fluid.
        let lift = (floor - drop.centre[1]).max(0.0) + (ceiling - drop.centre[1]).min(0.0);
        let middle = [drop.centre[0], drop.centre[1] + lift];
        if grips(layer, index, &mut drop, middle).is_removed {
            return editing::remove_from_start(scenario, index);
        }
        if std::mem::replace(&mut scenario.drops[index], drop).radius != scenario.drops[index].radius {
            editing::let_drops_set_the_amount(scenario);
        }
    }
}

fn handles_in_run(layer: &mut HandleLayer<'_>, session: &mut Session, scene: &Scene) {
    for (index, shape) in scene.solution.drop_shapes().iter().enumerate().take(MOST_HANDLES) {
        let Some((centre, radius)) =
            shape.circle.filter(|(_, radius)| shape.summary.is_round() && *radius > 0.0)
        else {
            continue;
        };
        let now = DropTable {
            centre: centre.map(|y| tidy(y, 100.0)),
            radius: tidy(radius, 100.0),
            phase: shape.summary.phase,
            path: Vec::new(),
        };
        // While a handle is held, this keeps the drop as it was taken and as it is wanted.
        let id = Id::unique(("held drop", index));
        let (taken, mut wanted) =
            layer.ui.data_mut(|data| data.remove_temp(id)).unwrap_or((now.clone(), now.clone()));
        let middle = [0, 1].map(|d| wanted.centre[d] + shape.summary.centre[d] - now.centre[d]);
        let done = grips(layer, index, &mut wanted, middle);
        if done.is_held && !done.is_removed {
            layer.ui.data_mut(|data| data.insert_temp(id, (taken, wanted)));
        } else if done.is_removed || wanted != taken {
            session.paint(DropTable { radius: now.radius + MARGIN, phase: now.phase.other(), ..now });
            if !done.is_removed {
                session.paint(wanted);
            }
            layer.ui.ctx().request_repaint();
        }
    }
}
