//! The key of a sweep, and its range.

use egui::DragValue;

use super::SectionContext;
use crate::app::form::{Choice, ControlLabel, Form, SliderRange};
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
    meaning: "The evenly spaced values to solve at. A planar curve takes steps of its own between them.",
};

pub(super) fn ui(form: &mut Form<'_>, scenario: &mut Scenario, _: &SectionContext<'_>) {
    let keys = scenario.numeric_keys();
    let Some(range) = &mut scenario.sweep else { return };
    let current = range.key.clone();
    let mut choices: Vec<Choice<'_, &str>> =
        keys.iter().map(|(key, _)| (key.as_str(), key.as_str(), KEY.meaning)).collect();
    choices.extend(keys.iter().all(|(key, _)| *key != current).then_some((
        current.as_str(),
        current.as_str(),
        KEY.meaning,
    )));
    if let Some((key, value)) = form
        .choice(KEY, &current.as_str(), &choices)
        .and_then(|chosen| keys.iter().find(|(key, _)| key == chosen))
    {
        *range = SweepRange { count: range.count, plot: range.plot.take(), ..SweepRange::about(key, *value) };
    }
    let speed = (range.to - range.from).abs().max(1e-6) / 200.0;
    form.row(ENDS, |ui, _| {
        for (end, name) in [(&mut range.from, "from"), (&mut range.to, "to")] {
            let label = ui.label(name);
            let number = DragValue::new(end).speed(speed).update_while_editing(false).max_decimals(15);
            ui.add(number.custom_formatter(|value, _| shortest(value, 5)))
                .labelled_by(label.id)
                .on_hover_text(ENDS.meaning);
        }
    });
    range.count = form
        .number(COUNT, range.count as f64, SliderRange::Whole(2.0..=100.0))
        .map_or(range.count, |count| count as usize);
    if let Some(key) = form.error.and_then(|error| error.field()).filter(|key| key.starts_with("sweep")) {
        form.show_error(key);
    }
}
