//! The species: names, colours, sizes and amounts.

use egui::{Button, TextEdit};

use super::SectionContext;
use crate::app::form::{ControlLabel, Form, SliderRange};
use crate::app::words::Explain;
use crate::geometry::Phases;
use crate::scenario::tables::{BulkDensity, Phase, SpeciesTable};
use crate::scenario::{MAX_SPECIES, Scenario};

#[derive(Clone, Copy, PartialEq)]
enum AmountInput {
    Density,
    Saturated(Phase),
    Particles,
    /// The number of particles is that of the drops or the typed density.
    OfStart,
}

pub(super) fn starts_open(scenario: &Scenario) -> bool {
    scenario.domain_kind().is_ok_and(|kind| kind.phases != Phases::Coexisting)
}

pub(super) fn ui(form: &mut Form<'_>, scenario: &mut Scenario, context: &SectionContext<'_>) {
    let mut removed: Option<usize> = None;
    let condenses =
        scenario.species.len() == 1 && !scenario.pairs.is_empty() && scenario.fluid.hard_core != "none";
    for index in 0..scenario.species.len() {
        if heading(form, scenario, index) {
            removed = Some(index);
        }
        let key = format!("species.{index}.diameter");
        if scenario.fluid.hard_core != "none" {
            let field = ControlLabel { key: &key, label: "Diameter", meaning: "Of the hard core, in σ." };
            form.optional(field, &mut scenario.species[index].diameter, 1.0, SliderRange::Linear(0.5..=3.0));
        }
        if context.kind.phases != Phases::Coexisting {
            let has_start = context.kind.is_bounded()
                && (!scenario.drops.is_empty() || scenario.species[index].initial_density.is_some());
            amount(form, &mut scenario.species[index], index, [condenses, has_start], context);
        }
        form.ui.add_space(4.0);
    }
    if let Some(index) = removed {
        scenario.remove_species(index);
    }
    let refusal = match context.kind.phases {
        Phases::Coexisting => Some(
            "Liquid and vapour coexist here, which takes a single species. Choose another domain for a mixture.",
        ),
        _ if scenario.species.len() >= MAX_SPECIES => {
            Some("There is no room for another species. Remove one first.")
        }
        _ => None,
    };
    let button = form.ui.add_enabled(refusal.is_none(), Button::new("Add species"));
    if button.explain("Add a dilute copy of the last species.").clicked() {
        scenario.add_species();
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
    form.row(
        ControlLabel { key: &key, label: &label, meaning: "Its colour in the plots, and its name." },
        |ui, label| {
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
            button.widget_info(|| {
                egui::WidgetInfo::labeled(egui::Role::Button, removable, format!("Remove {name}"))
            });
            button.clicked()
        },
    )
}

fn amount(
    form: &mut Form<'_>,
    species: &mut SpeciesTable,
    index: usize,
    [condenses, has_start]: [bool; 2],
    context: &SectionContext<'_>,
) {
    let given = match (species.bulk_density, species.particles) {
        (Some(BulkDensity::Saturated(phase)), _) => AmountInput::Saturated(phase),
        (None, Some(_)) => AmountInput::Particles,
        (None, None) if has_start => AmountInput::OfStart,
        _ => AmountInput::Density,
    };
    let mut choices = vec![
        (AmountInput::Density, "Bulk density", "In equilibrium with a reservoir of a given density."),
        (
            AmountInput::Particles,
            "Fixed number",
            "A given number of particles, held by walls or a potential.",
        ),
    ];
    if has_start {
        choices.push((
            AmountInput::OfStart,
            "As in the start",
            "The number of particles in the drops, or in the typed density.",
        ));
    }
    if condenses || matches!(given, AmountInput::Saturated(_)) {
        choices.push((
            AmountInput::Saturated(Phase::Liquid),
            "Saturated liquid",
            "The liquid at coexistence.",
        ));
        choices.push((
            AmountInput::Saturated(Phase::Vapour),
            "Saturated vapour",
            "The vapour at coexistence.",
        ));
    }
    let key = |name: &str| format!("species.{index}.{name}");
    let field =
        ControlLabel { key: &key("amount"), label: "Amount", meaning: "What sets the chemical potential." };
    if let Some(chosen) = form.choice(field, &given, &choices) {
        // Start from the amount on screen, where there is one.
        let state = context
            .solution
            .map(|solution| &solution.state)
            .filter(|state| index < state.problem.model.species());
        let density =
            state.map(|state| state.problem.model.bulk_densities()[index]).filter(|density| *density > 0.0);
        let number = state.and_then(|state| state.species_summary(index).particles);
        (species.bulk_density, species.particles) = match chosen {
            AmountInput::Density => (Some(BulkDensity::Value(density.unwrap_or(0.1))), None),
            AmountInput::Saturated(phase) => (Some(BulkDensity::Saturated(phase)), None),
            AmountInput::Particles => (None, Some(number.unwrap_or(10.0))),
            AmountInput::OfStart => (None, None),
        };
    }
    match (species.bulk_density, species.particles) {
        (Some(BulkDensity::Saturated(_)), _) => {}
        (None, None) if has_start => {}
        (None, Some(number)) => {
            let meaning =
                "The number of particles: per unit area in a planar domain, and per length in a cylinder.";
            let pore = context
                .solution
                .map(|solution| solution.state.problem.model.domain)
                .filter(|domain| domain.kind.is_round_pore());
            let typical = if context.kind.is_radial() {
                SliderRange::Linear(0.0..=pore.map_or(100.0, |domain| domain.pore_volume().max(2.0).ceil()))
            } else if context.kind.is_one_dimensional() {
                SliderRange::Linear(0.0..=6.0)
            } else {
                let size = context
                    .solution
                    .map(|solution| solution.state.problem.model.domain)
                    .filter(|domain| domain.kind.holds_drops());
                SliderRange::Linear(0.0..=size.map_or(50.0, |domain| 0.7 * domain.size[0] * domain.size[1]))
            };
            form.optional(
                ControlLabel { key: &key("particles"), label: "Particles", meaning },
                &mut species.particles,
                number,
                typical,
            );
        }
        (density, _) => {
            let value = if let Some(BulkDensity::Value(value)) = density { value } else { 0.0 };
            let meaning = "The density n_b of the reservoir, in 1/σ³, or 1/σ² in two dimensions.";
            let field = ControlLabel { key: &key("bulk_density"), label: "Bulk density", meaning };
            let densest = 0.9 / species.diameter.unwrap_or(1.0).max(0.1).powi(3);
            let range = context
                .solution
                .and_then(|solution| metastable_range(&solution.state.problem.model))
                .unwrap_or(0.0..=densest);
            if let Some(value) = form.number(field, value, SliderRange::Linear(range)) {
                species.bulk_density = Some(BulkDensity::Value(value));
            }
        }
    }
}

/// The densities about that of `model` which have a nucleus, clear of either end.
fn metastable_range(model: &crate::scenario::Model) -> Option<std::ops::RangeInclusive<f64>> {
    let phases = model.coexistence.filter(|_| model.domain.kind.is_nucleus())?;
    let [thin, dense] = model.fluid.spinodal()?;
    let [from, to] = if model.bulk_densities()[0] < phases.critical.density {
        [phases.vapour, thin]
    } else {
        [dense, phases.liquid]
    };
    Some(from + 0.02 * (to - from)..=to - 0.02 * (to - from))
}
