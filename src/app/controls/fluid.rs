//! The temperature and the hard core.

use super::SectionContext;
use crate::app::form::{Choice, ControlLabel, Form, SliderRange};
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
    label: "Hard core",
    meaning: "The functional that keeps particles from overlapping.",
};

pub(super) fn ui(form: &mut Form<'_>, scenario: &mut Scenario, context: &SectionContext<'_>) {
    let typical = if context.kind.phases == Phases::Coexisting { 0.68..=0.98 } else { 0.6..=2.0 };
    form.edit(TEMPERATURE, &mut scenario.fluid.temperature, SliderRange::Linear(typical));
    let cores = HARD_CORES.iter().map(|core| (core.name, core.label, core.description));
    let choices: Vec<Choice<'_, &str>> =
        cores.chain([("none", "None", "Point particles, in two dimensions.")]).collect();
    if let Some(name) =
        form.choice(HARD_CORE, &scenario.fluid.hard_core.as_str(), &choices).map(str::to_owned)
    {
        scenario.fluid.hard_core = name;
    }
}
