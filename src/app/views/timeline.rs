//! The timeline of a run: what is computed, where the edits are, and the playhead.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use egui::{
    Align2, ComboBox, CursorIcon, FontId, Key, Rect, Response, Sense, Stroke, Ui, WidgetInfo, pos2, vec2,
};
use egui_plot::{PlotBounds, PlotTransform};

use super::tools::handle::{Handle, HandleLayer, HandleShape};
use crate::app::session::Session;
use crate::app::theme;
use crate::app::words::Explain;
use crate::base::text::shortest;
use crate::base::units::{Dimension, Units};
use crate::figure::ticks::round_up;
use crate::plots::arrows::FlowVector;
use crate::plots::{DisplayOptions, ReferenceFrame};
use crate::runs::Solution;
use crate::runs::trajectory::Trajectory;
use crate::scenario::Scenario;

/// What follows a time as it is shown, and the factor that takes a reduced time there.
fn time_unit(scenario: &Scenario) -> (String, f64) {
    Units::suffix(scenario.shown_units(), Some(Dimension::Time))
}

pub(super) fn ui(ui: &mut Ui, session: &mut Session, trajectory: &Trajectory) {
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), 43.0), Sense::click_and_drag());
    let track = Rect::from_min_max(rect.min + vec2(14.0, 16.0), pos2(rect.right() - 22.0, rect.top() + 22.0));
    let x = |time: f64| egui::lerp(track.x_range(), (time / trajectory.end).min(1.0) as f32);
    let playback = &mut session.playback;
    if let Some(pointer) = response.interact_pointer_pos() {
        playback.time = f64::from((pointer.x - track.left()) / track.width()) * trajectory.end;
    }
    if response.has_focus() {
        let presses = ui.input(|input| {
            input.num_presses(Key::ArrowRight) as f64 - input.num_presses(Key::ArrowLeft) as f64
        });
        playback.time += presses * trajectory.end / 100.0;
    }
    if response.has_focus() || response.interact_pointer_pos().is_some() {
        playback.time = playback.time.clamp(0.0, trajectory.reached());
        ui.ctx().request_repaint();
    }
    response.widget_info(|| WidgetInfo::slider(true, playback.time, "Timeline"));

    let painter = ui.painter();
    let visuals = ui.visuals();
    let accent = theme::accent(ui);
    painter.rect_filled(track, 3.0, visuals.widgets.inactive.bg_fill);
    painter.rect_filled(track.with_max_x(x(trajectory.reached())), 3.0, accent.gamma_multiply(0.35));
    painter.rect_filled(track.with_max_x(x(playback.time)), 3.0, accent);
    let (unit, factor) = time_unit(&trajectory.scenario);
    let spacing = round_up(factor * trajectory.end * 70.0 / f64::from(track.width().max(60.0))) / factor;
    for time in (0..=(trajectory.end / spacing + 1e-9) as u32).map(|mark| f64::from(mark) * spacing) {
        let text = if time == 0.0 { format!("t = 0{unit}") } else { shortest(factor * time, 4) };
        let (place, anchor) =
            if time == 0.0 { (rect.left() + 2.0, Align2::LEFT_TOP) } else { (x(time), Align2::CENTER_TOP) };
        let font = FontId::proportional(11.5);
        painter.text(pos2(place, track.bottom() + 6.0), anchor, text, font, visuals.text_color());
    }
    let handle = ui.style().interact(&response);
    let outline = Stroke::new(1.5, visuals.strong_text_color());
    painter.circle(pos2(x(playback.time), track.center().y), 6.5, handle.bg_fill, outline);
    edit_marks(ui, session, &response, track, trajectory.end);
    response.explain("Drag to any time that has been computed. Triangles mark recorded edits.");
}

pub(super) fn speed(ui: &mut Ui, session: &mut Session) {
    let label = ui.label("Speed").explain("At 1×, the whole run plays in twelve seconds.");
    let speed = &mut session.playback.speed;
    let list =
        ComboBox::from_id_salt("speed").width(56.0).selected_text(format!("{speed}×")).show_ui(ui, |ui| {
            for choice in [0.01, 0.1, 0.25, 0.5, 1.0, 2.0, 4.0] {
                ui.selectable_value(speed, choice, format!("{choice}×"));
            }
        });
    list.response.labelled_by(label.id);
}

/// The choice of what shows movement.
pub(super) fn options(ui: &mut Ui, choices: &mut DisplayOptions, solution: &Solution) {
    ui.separator();
    if solution.is_viscous_frame() {
        return flow_options(ui, choices, solution);
    }
    ui.checkbox(&mut choices.trails, "Trails").explain("Show where the fluid was, fading with age.");
    ui.separator();
    if !solution.is_one_dimensional() {
        ui.selectable_value(&mut choices.arrows, None, "No arrows");
    }
    ui.selectable_value(&mut choices.arrows, Some(FlowVector::Flux), "Flux").explain("j = n v");
    ui.selectable_value(&mut choices.arrows, Some(FlowVector::Velocity), "Velocity").explain("v = j/n");
}

/// The choice of what shows a viscous flow, in two lists so that they fit the row.
fn flow_options(ui: &mut Ui, choices: &mut DisplayOptions, solution: &Solution) {
    let planar = solution.is_one_dimensional();
    let ways = [
        (true, choices.arrows, if planar { "Velocity" } else { "Streamlines" }),
        (false, Some(FlowVector::Flux), "Flux"),
        (false, Some(FlowVector::Velocity), "Velocity"),
        (false, None, "No lines"),
    ];
    let mut way = (choices.streamlines, choices.arrows);
    let shown = ways.iter().find(|(lines, arrows, _)| (*lines, *arrows) == way).map_or("", |way| way.2);
    let list = ComboBox::from_id_salt("flow").width(90.0).selected_text(shown).show_ui(ui, |ui| {
        for (lines, arrows, name) in &ways[..if planar { 2 } else { 4 }] {
            ui.selectable_value(&mut way, (*lines, *arrows), *name);
        }
        ui.separator();
        if !planar {
            ui.checkbox(&mut choices.tracers, "Tracers").explain("Points that the flow carries along.");
        }
        ui.add_enabled(planar || !choices.streamlines, egui::Checkbox::new(&mut choices.trails, "Trails"));
    });
    list.response.announce(egui::Role::ComboBox, "Flow shown by");
    (choices.streamlines, choices.arrows) = way;
    if solution.state.problem.model.domain.kind.has_wall_potential() && !planar {
        let frames = [
            (ReferenceFrame::Line, "Line's frame"),
            (ReferenceFrame::Wall, "Wall's frame"),
            (ReferenceFrame::Fixed, "Fixed frame"),
        ];
        let shown = frames.iter().find(|(frame, _)| *frame == choices.reference).map_or("", |frame| frame.1);
        let list = ComboBox::from_id_salt("reference").width(90.0).selected_text(shown).show_ui(ui, |ui| {
            for (frame, name) in frames {
                ui.selectable_value(&mut choices.reference, frame, name);
            }
        });
        let meaning = "Who sees the flow: an observer who moves with the contact lines, with the lower wall, or not at all.";
        list.response.explain(meaning).announce(egui::Role::ComboBox, "Frame of reference");
    }
}

/// A triangle for each time at which edits were recorded. A drag moves them, once it has ended.
fn edit_marks(ui: &mut Ui, session: &mut Session, timeline: &Response, track: Rect, end: f64) {
    let strip = Rect::from_x_y_ranges(track.x_range(), track.top() - 14.0..=track.top());
    let transform = PlotTransform::new(strip, PlotBounds::from_min_max([0.0; 2], [end, 1.0]), false);
    let mut layer = HandleLayer::new(ui, timeline, &transform, true, &session.scenario);
    layer.painter = ui.painter().clone();
    let scenario = session.full_scenario().clone();
    let times = scenario.edit_times();
    // Edits whose triangles would overlap share one, and move together.
    let near = end * 10.0 / f64::from(track.width().max(10.0));
    let groups: Vec<RangeInclusive<f64>> =
        times.chunk_by(|a, b| b - a < near).map(|group| group[0]..=group[group.len() - 1]).collect();
    for (index, group) in groups.iter().enumerate() {
        // Edits may need those before them, so they keep their order.
        let (time, gap) = (*group.start(), 1e-6 * end);
        let earliest = index.checked_sub(1).map_or(0.0, |before| groups[before].end() + gap);
        let next = groups.get(index + 1).map_or(end, |next| next.start() - gap);
        let latest = (next - (group.end() - time)).max(earliest);
        if group.end() - time > near {
            let span = layer.on_screen([time, 0.8]).x..=layer.on_screen([*group.end(), 0.8]).x;
            layer.painter.hline(span, strip.top() + 4.0, Stroke::new(2.0, ui.visuals().warn_fg_color));
        }
        let id = timeline.id.with(("dragged edit", index));
        let dragged: Option<f64> = ui.data(|data| data.get_temp(id));
        let edits = scenario.edits().iter().filter(|edit| group.contains(&edit.time));
        let (unit, factor) = time_unit(&scenario);
        let changed: BTreeSet<String> = edits.map(|edit| scenario.name_of_key(&edit.key)).collect();
        let changed = Vec::from_iter(changed).join(", ");
        let Some(grip) = layer.handle(&Handle {
            name: &format!("Recorded edit {}", index + 1),
            meaning: &format!(
                "{changed} at t = {}{unit}. Drag it to another time, or right-click to remove it.",
                shortest(factor * time, 4)
            ),
            place: [dragged.unwrap_or(time), 0.45],
            shape: HandleShape::Triangle(ui.visuals().warn_fg_color),
            cursor: CursorIcon::ResizeHorizontal,
        }) else {
            continue;
        };
        let mut wanted = time;
        if let Some([pointed, _]) = grip.dragged_to {
            ui.data_mut(|data| {
                data.insert_temp(id, shortest(pointed, 3).parse().unwrap_or(pointed).clamp(earliest, latest))
            });
        } else if let Some(dropped) = dragged {
            ui.data_mut(|data| data.remove::<f64>(id));
            wanted = dropped;
        }
        let is_removed =
            grip.is_removed("Remove this edit", |menu| _ = menu.number("dynamics.edit.time", &mut wanted));
        if is_removed || wanted != time {
            return session.move_edits(group, (!is_removed).then(|| wanted.clamp(earliest, latest) - time));
        }
    }
}
