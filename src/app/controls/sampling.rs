//! The length, the seed and the bins of a simulation.

use super::SectionContext;
use crate::app::form::Form;
use crate::scenario::Scenario;

pub(super) fn ui(form: &mut Form<'_>, scenario: &mut Scenario, context: &SectionContext<'_>) {
    let sampling = &mut scenario.sampling;
    form.table("sampling", sampling);
    // What is left out of the scenario shows the value that the simulation chose.
    let [burn_in, bins] =
        context.comparison.map_or([0, 50], |chosen| [chosen.burn_in, chosen.bins.counts[1]]);
    for (key, count, chosen) in
        [("sampling.burn_in", &mut sampling.burn_in, burn_in), ("sampling.bins", &mut sampling.bins, bins)]
    {
        *count = form.slider(key, count.unwrap_or(chosen) as f64).map(|count| count as usize).or(*count);
    }
}
