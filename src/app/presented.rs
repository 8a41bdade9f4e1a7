//! Which controls come along when the picture is presented.

use std::collections::BTreeMap;

use egui::{Id, Ui};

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

pub(super) fn is_chosen(ui: &Ui, key: &str, label: &str) -> bool {
    let control = (key.to_owned(), label.to_owned());
    let chosen =
        ui.data_mut(|data| data.get_persisted_mut_or_default::<Choices>(choices_id()).get(&control).copied());
    chosen.unwrap_or(USUAL.contains(&key) || key.starts_with("parameters."))
}

/// The entry in the menu of a control's label.
pub(super) fn choice(ui: &mut Ui, key: &str, label: &str) {
    let mut chosen = is_chosen(ui, key, label);
    if ui.checkbox(&mut chosen, "Show when presenting").changed() {
        let control = (key.to_owned(), label.to_owned());
        ui.data_mut(|data| {
            data.get_persisted_mut_or_default::<Choices>(choices_id()).insert(control, chosen)
        });
    }
}
