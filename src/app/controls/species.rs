//! The species: names, colours, sizes and amounts.

use egui::{Button, TextEdit};

use super::SectionContext;
use crate::app::form::{ControlLabel, Form};
use crate::app::words::Explain;
use crate::geometry::Phases;
use crate::scenario::{MAX_SPECIES, Scenario, editing};

pub(super) fn starts_open(scenario: &Scenario) -> bool {
    scenario.domain_kind().is_ok_and(|kind| kind.phases != Phases::Coexisting)
        || scenario.species.len() > 1
        || scenario.is_pets()
}

pub(super) fn ui(form: &mut Form<'_>, scenario: &mut Scenario, context: &SectionContext<'_>) {
    let mut removed: Option<usize> = None;
    let condenses =
        scenario.species.len() == 1 && scenario.has_soft_forces() && scenario.fluid.hard_core != "none";
    for index in 0..scenario.species.len() {
        if heading(form, scenario, index) {
            removed = Some(index);
        }
        super::substance::ui(form, scenario, index);
        if context.kind.phases != Phases::Coexisting {
            let has_start = context.kind.is_bounded()
                && (!scenario.drops.is_empty() || scenario.species[index].initial_density.is_some());
            let was_by_pressure = scenario.species[index].is_given_by_pressure();
            super::amount::ui(form, &mut scenario.species[index], index, [condenses, has_start], context);
            if scenario.species[index].is_given_by_pressure() != was_by_pressure {
                super::amount::give_all_alike(scenario, !was_by_pressure, context);
            }
        } else if scenario.species.len() > 1 {
            super::amount::fraction(form, scenario, index);
        }
        form.table(&format!("species.{index}"), &mut scenario.species[index]);
        form.ui.add_space(4.0);
    }
    if let Some(index) = removed {
        editing::remove_species(scenario, index);
    }
    let refusal = (scenario.species.len() >= MAX_SPECIES)
        .then_some("There is no room for another species. Remove one first.");
    let button = form.ui.add_enabled(refusal.is_none(), Button::new("Add species"));
    if button.explain("Add a dilute copy of the last species.").clicked() {
        editing::add_species(scenario);
    }
    if let Some(refusal) = refusal {
        form.ui.weak(refusal);
    }
}

/// The colour and the name. Returns whether the species is to be removed.
fn heading(form: &mut Form<'_>, scenario: &mut Scenario, index: usize) -> bool {
    let name = scenario.species_name(index);
    let removable = scenario.species.len() > 1;
    let key = format!("species.{index}.name");
    let label = format!("Species {}", index + 1);
    let field = ControlLabel { key: &key, label: &label, meaning: "Its colour in the plots, and its name." };
    form.row(field, |ui, label| {
        let mut colour = scenario.species_colour(index);
        ui.spacing_mut().interact_size.x = 26.0;
        if ui.color_edit_button_srgb(&mut colour).labelled_by(label.id).changed() {
            scenario.species[index].colour =
                Some(format!("#{:02x}{:02x}{:02x}", colour[0], colour[1], colour[2]));
        }
        // On the way to a new name, the text may pass through a blank or a taken one.
        let id = ui.scope_id().with("draft");
        let mut draft: String = ui.data(|data| data.get_temp(id)).unwrap_or(name.clone());
        let edit = ui
            .add(TextEdit::singleline(&mut draft).desired_width(ui.available_width() - 34.0))
            .labelled_by(label.id);
        if draft != name && !scenario.rename_species(index, &draft) {
            edit.show_tooltip_text("Give each species a name of its own");
        }
        ui.data_mut(|data| data.remove::<String>(id));
        if edit.has_focus() {
            ui.data_mut(|data| data.insert_temp(id, draft));
        }
        let button = ui.add_enabled(removable, Button::new("×")).explain("Remove this species.");
        button.announce(egui::Role::Button, &format!("Remove {name}"));
        button.clicked()
    })
}
