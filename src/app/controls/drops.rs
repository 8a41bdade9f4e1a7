//! The drops and the strokes that the start is made of.

use crate::app::form::Form;
use crate::app::key_controls::labelled;
use crate::app::session::Session;
use crate::scenario::editing;
use crate::scenario::tables::Phase;

pub(super) fn ui(form: &mut Form<'_>, session: &mut Session) {
    if !session.edits_start() {
        form.ui.weak("Drag a drop on the map to change it now, or go back to t = 0 to change the start.");
        return;
    }
    let scenario = &mut session.scenario;
    if scenario.drops.is_empty() {
        form.ui.weak("Place one with the drop tool, beside the map.");
    }
    let (mut removed, mut is_resized) = (None::<usize>, false);
    for (index, drop) in scenario.drops.iter_mut().enumerate() {
        let kind = match drop.phase {
            _ if !drop.path.is_empty() => "Stroke",
            Phase::Liquid => "Drop",
            Phase::Vapour => "Bubble",
        };
        let (place, label, radius) = (format!("drop.{index}"), format!("{kind} {}", index + 1), drop.radius);
        let centre = drop.centre.iter_mut().zip(["y₁ ", "y₂ "]).filter(|_| drop.path.is_empty());
        let remove = |ui: &mut egui::Ui| removed = ui.button("Remove").clicked().then_some(index).or(removed);
        form.lengths(labelled(&format!("{place}.centre"), &label), centre, remove);
        form.table(&place, drop);
        is_resized |= drop.radius != radius;
    }
    if let Some(index) = removed {
        editing::remove_from_start(scenario, index);
    } else if is_resized {
        editing::let_drops_set_the_amount(scenario);
    }
}
