//! The drops and the strokes that the start is made of.

use crate::app::form::{ControlLabel, Form, SliderRange};
use crate::app::session::Session;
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
        let (label, factor) = form.with_length_unit(&format!("{kind} {}", index + 1));
        let field =
            ControlLabel { key: &format!("drop.{index}.centre"), label: &label, meaning: "Its centre." };
        form.row(field, |ui, label| {
            for (y, prefix) in drop.centre.iter_mut().zip(["y₁ ", "y₂ "]).filter(|_| drop.path.is_empty())
            {
                ui.add(crate::app::form::coordinate(y, prefix, factor)).labelled_by(label.id);
            }
            if ui.button("Remove").clicked() {
                removed = Some(index);
            }
        });
        let field = ControlLabel {
            key: &format!("drop.{index}.radius"),
            label: "Radius",
            meaning: "To the middle of the interface, in σ.",
        };
        if let Some(radius) = form.number(field, drop.radius, SliderRange::Linear(1.5..=15.0)) {
            (drop.radius, is_resized) = (radius, true);
        }
    }
    if let Some(index) = removed {
        scenario.remove_from_start(index);
    } else if is_resized {
        scenario.let_drops_set_the_amount();
    }
}
