//! The temperature and the functional.

use super::SectionContext;
use crate::app::form::{Choice, Form};
use crate::physics::hard_core::HARD_CORES;
use crate::scenario::tables::ShownUnits;
use crate::scenario::{Scenario, editing};

/// The entries that follow the hard cores.
const PETS: Choice<'_, &str> = (
    "pets",
    "Lennard-Jones (PeTS)",
    "A real fluid: the Lennard-Jones one, with an attraction of its own. Its critical point is at 1.089 ε.",
);
const NONE: Choice<'_, &str> = ("none", "None", "Point particles, in two dimensions.");

pub(super) fn ui(form: &mut Form<'_>, scenario: &mut Scenario, _: &SectionContext<'_>) {
    form.table("fluid", &mut scenario.fluid);
    let cores = HARD_CORES.iter().map(|core| (core.name, core.label, core.description));
    let choices: Vec<Choice<'_, &str>> = cores.chain([PETS, NONE]).collect();
    let current = if scenario.is_pets() { PETS.0 } else { scenario.fluid.hard_core.as_str() };
    match form.choice("fluid.hard_core", &current, &choices).map(str::to_owned) {
        Some(name) if name == PETS.0 => editing::set_pets(scenario),
        Some(name) => editing::set_hard_core(scenario, &name),
        None => {}
    }
    if scenario.units().is_some() {
        let mut is_real = scenario.shown_units().is_some();
        let meaning = "Show nm, K, bar and mN/m in place of the units of σ and ε.";
        if form.checkbox(&mut is_real, "Real units", meaning) {
            scenario.measure.units = (!is_real).then_some(ShownUnits::Reduced);
        }
    }
}
