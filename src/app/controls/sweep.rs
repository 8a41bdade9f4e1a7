//! The key of a sweep, and its range.

use super::SectionContext;
use crate::app::form::{Choice, ControlLabel, Form};
use crate::app::shown_unit::ShownUnit;
use crate::app::words::Explain;
use crate::base::text::shortest;
use crate::scenario::{Scenario, SweepRange, dimension_of, editing};

const ENDS: ControlLabel<'_> =
    ControlLabel { key: "sweep.to", label: "Range", meaning: "Its first and its last value." };

pub(super) fn ui(form: &mut Form<'_>, scenario: &mut Scenario, _: &SectionContext<'_>) {
    let keys = editing::numeric_keys(scenario);
    let Some(old) = scenario.sweep.clone() else { return };
    let mut offered: Vec<&str> = keys.iter().map(|(key, _)| key.as_str()).collect();
    if !offered.contains(&old.key.as_str()) {
        offered.push(&old.key);
    }
    let names: Vec<String> = offered.iter().map(|key| scenario.name_of_key(key)).collect();
    let choices: Vec<Choice<'_, &str>> =
        offered.iter().zip(&names).map(|(key, name)| (*key, name.as_str(), "")).collect();
    let chosen = form.choice("sweep.key", &old.key.as_str(), &choices);
    if let Some((key, value)) = keys.iter().find(|(key, _)| Some(key.as_str()) == chosen) {
        let range = editing::range_about(scenario, key, *value);
        scenario.sweep = Some(SweepRange { count: old.count, plot: old.plot.clone(), ..range });
    }
    let Some(range) = &mut scenario.sweep else { return };
    let unit = ShownUnit::new(form.units, dimension_of(&range.key));
    let speed = (range.to - range.from).abs().max(1e-6) / 200.0;
    form.row(ENDS, |ui, _| {
        for (end, name) in [(&mut range.from, "from"), (&mut range.to, "to")] {
            let label = ui.label(name);
            let number = unit.number_box(end, speed).max_decimals(15);
            ui.add(number.custom_formatter(|value, _| shortest(value, 5)))
                .labelled_by(label.id)
                .explain(ENDS.meaning);
        }
    });
    form.table("sweep", range);
}
