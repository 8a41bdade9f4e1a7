//! The buttons that run, step and reset, with their keys.

use egui::{Button, Key, Modifiers, Ui};

use super::session::Session;
use super::words::Explain;
use crate::worker::JobKind;

/// The keys are left alone while the user is busy `elsewhere`.
pub(super) fn ui(ui: &mut Ui, session: &mut Session, elsewhere: bool) {
    let typing = elsewhere || ui.ctx().egui_wants_keyboard_input();
    let mut action = |label: &str, key: Key, meaning: &str| {
        let button = ui.add(Button::new(label).min_size([68.0, 0.0].into()));
        let clicked = button.explain(format!("{meaning} ({})", key.name())).clicked();
        clicked || (!typing && ui.input_mut(|input| input.consume_key(Modifiers::NONE, key)))
    };
    let (label, meaning) = if session.is_running() {
        ("⏸ Pause", "Hold the calculation")
    } else if session.is_finished() && session.job_kind() != JobKind::Dynamics {
        ("↻ Again", "Solve again from a cold start. Step shows it one iteration at a time")
    } else {
        ("▶ Run", "Go on, or run again")
    };
    if action(label, Key::Space, meaning) {
        session.toggle();
    }
    if action("⏭ Step", Key::N, "Take one step") {
        session.step();
    }
    if action("⏮ Reset", Key::R, "Go back to the start, and wait there") {
        session.reset_run();
    }
}
