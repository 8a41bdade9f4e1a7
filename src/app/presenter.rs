//! The full-screen picture for a lecture, with only the controls that were chosen for it.

use std::collections::BTreeMap;

use egui::{Id, Label, RichText, Ui, UiBuilder};

use super::form::ControlLabel;
use super::session::Session;
use super::{controls, lesson};

/// The controls that are shown until the user chooses otherwise.
const USUAL: [&str; 6] = [
    "wall.strength",
    "wall.contact_angle",
    "fluid.temperature",
    "domain.width",
    "species.0.bulk_density",
    "dynamics.friction",
];

/// What the user has chosen for each control that they have touched. It lasts from one start to the next.
type Choices = BTreeMap<(String, String), bool>;

fn choices_id() -> Id {
    Id::unique("presented controls")
}

pub(super) fn is_chosen(ui: &Ui, field: ControlLabel<'_>) -> bool {
    let key = (field.key.to_owned(), field.label.to_owned());
    let chosen =
        ui.data_mut(|data| data.get_persisted_mut_or_default::<Choices>(choices_id()).get(&key).copied());
    chosen.unwrap_or(USUAL.contains(&field.key) || field.key.starts_with("parameters."))
}

/// The entry in the menu of a control's label.
pub(super) fn choice(ui: &mut Ui, field: ControlLabel<'_>) {
    let mut chosen = is_chosen(ui, field);
    if ui.checkbox(&mut chosen, "Show when presenting").changed() {
        let key = (field.key.to_owned(), field.label.to_owned());
        ui.data_mut(|data| data.get_persisted_mut_or_default::<Choices>(choices_id()).insert(key, chosen));
    }
}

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
