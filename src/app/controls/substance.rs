//! What a species is made of: a substance, or its diameter and its energy.

use crate::app::form::{Choice, ControlLabel, Form, SliderRange};
use crate::physics::substance::SUBSTANCES;
use crate::scenario::Scenario;
use crate::scenario::tables::SubstanceEntry;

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
                let field = ControlLabel {
                    key: &key(&format!("substance.{name}")),
                    label,
                    meaning: "A number with its unit.",
                };
                form.row(field, |ui, label| {
                    ui.add(egui::TextEdit::singleline(text).hint_text(hint).desired_width(f32::INFINITY))
                        .labelled_by(label.id)
                });
            }
        }
        Some(SubstanceEntry::Named(_)) => {}
        None if scenario.fluid.hard_core == "none" => {}
        None => {
            let meaning =
                if is_pets { "σ of the Lennard-Jones potential." } else { "Of the hard core, in σ." };
            form.optional(
                ControlLabel { key: &key("diameter"), label: "Diameter", meaning },
                &mut species.diameter,
                1.0,
                SliderRange::Linear(0.5..=3.0),
            );
            if is_pets {
                let field = ControlLabel {
                    key: &key("energy"),
                    label: "Energy",
                    meaning: "ε of the Lennard-Jones potential: the depth of its well.",
                };
                form.optional(field, &mut species.energy, 1.0, SliderRange::Linear(0.3..=2.0));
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
    let current = scenario.species[index]
        .substance
        .as_ref()
        .map_or(NONE, |entry| entry.named().map_or(OWN, |known| known.name));
    let field = ControlLabel {
        key: &format!("species.{index}.substance"),
        label: "Substance",
        meaning: "A real substance. The first gives the units of all.",
    };
    let entry = match form.choice(field, &current, &choices) {
        None => return,
        Some(NONE) => return scenario.forget_substance(index),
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
        scenario.set_pets();
    }
    let species = &mut scenario.species[index];
    (species.substance, species.diameter, species.energy) = (Some(entry), None, None);
}
