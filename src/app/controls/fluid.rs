//! The temperature and the hard core.

use super::SectionContext;
use crate::app::form::{Choice, ControlLabel, Form, SliderRange};
use crate::app::words::Explain;
use crate::geometry::Phases;
use crate::physics::hard_core::HARD_CORES;
use crate::scenario::Scenario;

const TEMPERATURE: ControlLabel<'_> = ControlLabel {
    key: "fluid.temperature",
    label: "Temperature",
    meaning: "k_BT, in ε. The Barker–Henderson fluid has its critical point at 1.0008.",
};
const HARD_CORE: ControlLabel<'_> = ControlLabel {
    key: "fluid.hard_core",
    label: "Functional",
    meaning: "The free energy that keeps particles from overlapping, or that of a real fluid.",
};

/// The entry of PeTS among the hard cores.
const PETS: &str = "pets";

pub(super) fn ui(form: &mut Form<'_>, scenario: &mut Scenario, context: &SectionContext<'_>) {
    let typical = if context.kind.phases == Phases::Coexisting { 0.68..=0.98 } else { 0.6..=2.0 };
    form.edit(TEMPERATURE, &mut scenario.fluid.temperature, SliderRange::Linear(typical));
    let cores = HARD_CORES.iter().map(|core| (core.name, core.label, core.description));
    let choices: Vec<Choice<'_, &str>> =
        cores.chain([(PETS, "Lennard-Jones (PeTS)", "A real fluid: the Lennard-Jones one, with an attraction of its own. Its critical point is at 1.089."), ("none", "None", "Point particles, in two dimensions.")]).collect();
    let current = if scenario.is_pets() { PETS } else { scenario.fluid.hard_core.as_str() };
    match form.choice(HARD_CORE, &current, &choices).map(str::to_owned).as_deref() {
        Some(PETS) => scenario.set_pets(),
        Some(name) => scenario.set_hard_core(name),
        None => {}
    }
    if scenario.units().is_some() {
        let mut is_real = scenario.shown_units().is_some();
        if form
            .ui
            .checkbox(&mut is_real, "Real units")
            .explain("Show nm, K, bar and mN/m in place of the units of σ and ε.")
            .changed()
        {
            scenario.measure.units = (!is_real).then_some(crate::scenario::tables::ShownUnits::Reduced);
        }
    }
}
