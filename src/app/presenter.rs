//! The full-screen picture for a lecture, with only the controls that were chosen for it.

use egui::{Label, RichText, Ui, UiBuilder};

use super::session::Session;
use super::{controls, lesson};

/// The chosen controls in a row, or in a lesson its task and its controls.
pub(super) fn controls(ui: &mut Ui, session: &mut Session) {
    ui.add_space(4.0);
    if let Some(step) = session.step_of_lesson() {
        ui.add(Label::new(RichText::new(&step.question).strong()).wrap());
        ui.set_max_width(ui.available_width().min(520.0));
        lesson::task(ui, session);
    } else {
        let mut hidden = ui.new_child(UiBuilder::new().id_salt("hidden controls").invisible());
        ui.horizontal_wrapped(|stage| controls::staged(&mut hidden, stage, session));
    }
    ui.add_space(4.0);
}
