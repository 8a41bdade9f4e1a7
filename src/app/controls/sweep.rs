//! The key of a sweep, and its range.

use egui::DragValue;

use super::SectionContext;
use crate::app::form::{Choice, ControlLabel, Form, SliderRange};
use crate::app::words::Explain;
use crate::base::text::shortest;
use crate::scenario::{Scenario, SweepRange};

const KEY: ControlLabel<'_> = ControlLabel {
    key: "sweep.key",
    label: "Vary",
    meaning: "The number to vary. The text view takes any key of the scenario.",
};
const ENDS: ControlLabel<'_> =
    ControlLabel { key: "sweep.to", label: "Range", meaning: "Its first and its last value." };
const COUNT: ControlLabel<'_> = ControlLabel {
    key: "sweep.count",
    label: "Values",
    meaning: "The evenly spaced values to solve at. A curve that is followed takes steps of its own between them.",
};

pub(super) fn ui(form: &mut Form<'_>, scenario: &mut Scenario, _: &SectionContext<'_>) {
    let keys = scenario.numeric_keys();
    let Some(old) = scenario.sweep.clone() else { return };
    let mut offered: Vec<&str> = keys.iter().map(|(key, _)| key.as_str()).collect();
    if !offered.contains(&old.key.as_str()) {
        offered.push(&old.key);
    }
    let names: Vec<String> = offered.iter().map(|key| scenario.name_of_key(key)).collect();
    let choices: Vec<Choice<'_, &str>> =
        offered.iter().zip(&names).map(|(key, name)| (*key, name.as_str(), KEY.meaning)).collect();
    let chosen = form.choice(KEY, &old.key.as_str(), &choices);
    if let Some((key, value)) = keys.iter().find(|(key, _)| Some(key.as_str()) == chosen) {
        scenario.sweep = Some(SweepRange {
            count: old.count,
            plot: old.plot.clone(),
            ..scenario.range_about(key, *value)
        });
    }
    let Some(range) = &mut scenario.sweep else { return };
    let (unit, factor) = form.unit(&range.key);
    let speed = factor * (range.to - range.from).abs().max(1e-6) / 200.0;
    form.row(ENDS, |ui, _| {
        for (end, name) in [(&mut range.from, "from"), (&mut range.to, "to")] {
            let label = ui.label(name);
            let shown = |typed: Option<f64>| {
                *end = typed.map_or(*end, |typed| typed / factor);
                factor * *end
            };
            let number = DragValue::from_get_set(shown)
                .suffix(unit.as_str())
                .speed(speed)
                .update_while_editing(false)
                .max_decimals(15);
            ui.add(number.custom_formatter(|value, _| shortest(value, 5)))
                .labelled_by(label.id)
                .explain(ENDS.meaning);
        }
    });
    range.count = form
        .number(COUNT, range.count as f64, SliderRange::Whole(2.0..=100.0))
        .map_or(range.count, |count| count as usize);
}
