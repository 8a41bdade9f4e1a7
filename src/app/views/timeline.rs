//! The timeline of a run: what is computed, where the edits are, and the playhead.

use egui::{Align2, ComboBox, FontId, Key, Rect, Sense, Shape, Stroke, Ui, WidgetInfo, pos2, vec2};

use crate::app::session::Session;
use crate::app::theme;
use crate::base::text::shortest;
use crate::figure::ticks::round_up;
use crate::runs::trajectory::Trajectory;

pub(super) fn ui(ui: &mut Ui, session: &mut Session, trajectory: &Trajectory) {
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), 38.0), Sense::click_and_drag());
    let track = Rect::from_min_max(rect.min + vec2(14.0, 11.0), pos2(rect.right() - 22.0, rect.top() + 17.0));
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
    let spacing = round_up(trajectory.end * 60.0 / f64::from(track.width().max(60.0)));
    for time in (0..=(trajectory.end / spacing + 1e-9) as u32).map(|mark| f64::from(mark) * spacing) {
        let text = if time == 0.0 { "t = 0".to_owned() } else { shortest(time, 4) };
        painter.text(
            pos2(x(time), track.bottom() + 6.0),
            Align2::CENTER_TOP,
            text,
            FontId::proportional(11.5),
            visuals.text_color(),
        );
    }
    for edit in trajectory.scenario.edits() {
        let tip = pos2(x(edit.time), track.top() - 2.0);
        painter.add(Shape::convex_polygon(
            vec![tip, tip + vec2(-4.0, -7.0), tip + vec2(4.0, -7.0)],
            visuals.warn_fg_color,
            Stroke::NONE,
        ));
    }
    let handle = ui.style().interact(&response);
    painter.circle(
        pos2(x(playback.time), track.center().y),
        6.5,
        handle.bg_fill,
        Stroke::new(1.5, visuals.strong_text_color()),
    );
    response.on_hover_text("Drag to any time that has been computed. Triangles mark recorded edits.");
}

pub(super) fn speed(ui: &mut Ui, session: &mut Session) {
    let label = ui.label("Speed").on_hover_text("At 1×, the whole run plays in twelve seconds.");
    let speed = &mut session.playback.speed;
    let list =
        ComboBox::from_id_salt("speed").width(56.0).selected_text(format!("{speed}×")).show_ui(ui, |ui| {
            for choice in [0.01, 0.1, 0.25, 0.5, 1.0, 2.0, 4.0] {
                ui.selectable_value(speed, choice, format!("{choice}×"));
            }
        });
    list.response.labelled_by(label.id);
}
