//! The matter and the size of the selected solid.

use crate::app::form::{Choice, ControlLabel, Form};
use crate::app::key_controls::labelled;
use crate::app::session::Session;
use crate::app::words::Explain;
use crate::scenario::solid::{SolidShape, SolidTable};

const SOLID: ControlLabel<'_> = ControlLabel {
    key: "solid",
    label: "Solid",
    meaning: "The solid that these controls edit. A click on the map selects one too.",
};

pub(super) fn ui(form: &mut Form<'_>, session: &mut Session) {
    let count = session.scenario.solids.len();
    if count == 0 {
        form.ui.weak("Draw one with the tools beside the map.");
        return;
    }
    let name = |(index, solid): (usize, &SolidTable)| {
        format!("{}: {}", index + 1, solid.shape.map_or("no shape", SolidShape::name))
    };
    let names: Vec<String> = session.scenario.solids.iter().enumerate().map(name).collect();
    let choices: Vec<Choice<'_, usize>> =
        names.iter().enumerate().map(|(index, name)| (index, name.as_str(), SOLID.meaning)).collect();
    let mut index = session.selected_solid.filter(|index| *index < count).unwrap_or(0);
    if let Some(chosen) = form.choice(SOLID, &index, &choices) {
        (index, session.selected_solid) = (chosen, Some(chosen));
    }
    matter(form, session, index);
    form.table(&format!("solid.{index}"), &mut session.scenario.solids[index]);
    form.ui.horizontal_wrapped(|ui| {
        if count > 1
            && ui.button("All like this").explain("Give every solid the matter of this one.").clicked()
        {
            let SolidTable { strength, contact_angle, repulsion, grip, .. } = session.scenario.solids[index];
            for solid in &mut session.scenario.solids {
                (solid.strength, solid.contact_angle, solid.repulsion) = (strength, contact_angle, repulsion);
                solid.grip = grip;
            }
        }
        if ui.button("Duplicate").explain("Add a copy beside it (Ctrl+D).").clicked() {
            session.duplicate_solid(index);
        }
        if ui.button("Delete").explain("Remove this solid.").clicked() {
            session.remove_solid(index);
        }
        ui.checkbox(&mut session.snaps, "Snap").explain("Corners and moves go by half diameters.");
    });
}

fn matter(form: &mut Form<'_>, session: &mut Session, index: usize) {
    let solution = session.solution();
    let model = solution.as_ref().map(|solution| &solution.state.problem.model);
    let found = model.and_then(|model| model.solids()?.matter.get(index).copied());

    let solid = &mut session.scenario.solids[index];
    let [strength, angle] = ["strength", "contact_angle"].map(|key| format!("solid.{index}.{key}"));
    let (strength, angle) = (labelled(&strength, "Its strength"), labelled(&angle, "Young's angle"));
    if solid.contact_angle.is_some() || model.is_some_and(|model| model.coexistence.is_some()) {
        let field = ControlLabel { key: "solid", label: "Given by", meaning: "What sets its attraction." };
        // The solid stays as it is, to the digits shown.
        let choices = [(false, "Strength", strength.meaning), (true, "Contact angle", angle.meaning)];
        match form.choice(field, &solid.contact_angle.is_some(), &choices) {
            Some(true) => {
                let angle = found.and_then(|matter| matter.angle);
                (solid.strength, solid.contact_angle) = (None, Some(super::walls::shown_degrees(angle)));
            }
            Some(false) => {
                (solid.strength, solid.contact_angle) =
                    (Some(found.map_or(0.665, |matter| (1e4 * matter.material.strength).round() / 1e4)), None)
            }
            None => {}
        }
    }
    match solid.contact_angle {
        Some(degrees) => form.optional(angle, &mut solid.contact_angle, degrees),
        None => solid.strength = form.slider(strength, solid.strength()).or(solid.strength),
    }
}
