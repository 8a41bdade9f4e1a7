//! What a species is made of: a substance, or its diameter and its energy.

use crate::app::form::{Choice, ControlLabel, Form};
use crate::physics::substance::SUBSTANCES;
use crate::scenario::tables::SubstanceEntry;
use crate::scenario::{Scenario, editing};

const NONE: &str = "None";
const OWN: &str = "Your own";

pub(super) fn ui(form: &mut Form<'_>, scenario: &mut Scenario, index: usize) {
    let key = |name: &str| format!("species.{index}.{name}");
    let has_spheres =
        scenario.hard_core().is_ok_and(|core| core.is_some_and(|core| core.shape.dimension == 3));
    if scenario.species[index].substance.is_some()
        || (scenario.is_pets() || index == 0) && has_spheres && (index == 0 || scenario.units().is_some())
    {
        choose(form, scenario, index);
    }
    let is_pets = scenario.is_pets();
    let species = &mut scenario.species[index];
    match &mut species.substance {
        Some(SubstanceEntry::Own { sigma, epsilon, mass }) => {
            for (name, label, text, hint) in [
                ("sigma", "σ", sigma, "3.4 Å"),
                ("epsilon", "ε", epsilon, "120 K"),
                ("mass", "Mass", mass, "40 u"),
            ] {
                let key = key(&format!("substance.{name}"));
                let field = ControlLabel { key: &key, label, meaning: "A number with its unit." };
                form.row(field, |ui, label| {
                    ui.add(egui::TextEdit::singleline(text).hint_text(hint).desired_width(f32::INFINITY))
                        .labelled_by(label.id)
                });
            }
        }
        Some(SubstanceEntry::Named(_)) => {}
        None if scenario.fluid.hard_core == "none" => {}
        None => {
            let (diameter, energy) = (species.diameter(), species.energy());
            form.optional(&key("diameter"), &mut species.diameter, diameter);
            if is_pets {
                form.optional(&key("energy"), &mut species.energy, energy);
            }
        }
    }
}

/// The list of substances. Choosing one chooses PeTS too, which their parameters are for.
fn choose(form: &mut Form<'_>, scenario: &mut Scenario, index: usize) {
    let named = SUBSTANCES.iter().map(|known| (known.name, known.name, "Its σ, ε and mass, for PeTS."));
    let choices: Vec<Choice<'_, &str>> = [(NONE, NONE, "A model fluid, in the units of σ and ε.")]
        .into_iter()
        .chain(named)
        .chain([(OWN, OWN, "Type σ, ε and the mass.")])
        .collect();
    let substance = scenario.species[index].substance.as_ref();
    let current = substance.map_or(NONE, |entry| entry.named().map_or(OWN, |known| known.name));
    let entry = match form.choice(&format!("species.{index}.substance"), &current, &choices) {
        None => return,
        Some(NONE) => return editing::forget_substance(scenario, index),
        Some(OWN) => SubstanceEntry::Own {
            sigma: "3.4 Å".to_owned(),
            epsilon: "120 K".to_owned(),
            mass: "40 u".to_owned(),
        },
        Some(name) => {
            scenario.rename_species(index, name);
            SubstanceEntry::Named(name.to_owned())
        }
    };
    if !scenario.is_pets() {
        editing::set_pets(scenario);
    }
    let species = &mut scenario.species[index];
    (species.substance, species.diameter, species.energy) = (Some(entry), None, None);
}
