//! Text as the window shows it: with symbols typeset, and controls named in place of the keys of a file.

use egui::text::{LayoutJob, TextFormat};
use egui::{Color32, FontId, Response, TextStyle, Ui};

use crate::base::Error;
use crate::figure::ticks::with_powers_of_ten;
use crate::scenario::Scenario;

/// Phrases of warnings and errors that name keys, each with what the window says. The longer come first.
const PHRASES: [(&str, &str); 21] = [
    ("Ask for more digits with grid.tolerance", "Ask for digits under Grid"),
    ("Leave out [grid], and it", "Let the grid be chosen automatically, and it"),
    ("leave out [grid]", "let the grid be chosen automatically"),
    ("or leave them out", "or let them be chosen automatically"),
    ("start from initial_density =", "start from the density"),
    ("An initial_density", "A starting density"),
    ("an initial_density", "a starting density"),
    ("grid.points", "points"),
    ("grid.map_length", "the map length"),
    ("grid.tolerance", "the largest error"),
    ("dynamics.tolerance", "the step error"),
    ("dynamics.end", "the end"),
    ("domain.pin_height", "the pin height"),
    ("solver.max_iterations", "the iterations"),
    ("solver.tolerance", "the tolerance"),
    ("solver.method", "the method"),
    ("fluid.temperature:", "Temperature:"),
    ("fluid.temperature", "the temperature"),
    ("measure.window", "the window"),
    ("measure.probes", "the probe"),
    ("bulk_density", "bulk density"),
];

/// A warning or an error in the words of the window.
pub(super) fn without_keys(message: &str) -> String {
    let worded = |word: &str| match word.split('.').collect::<Vec<&str>>()[..] {
        ["species", _, "bulk_density:"] => "Bulk density:".to_owned(),
        ["well", index, "centre:"] => format!("Well {}:", index.parse::<usize>().unwrap_or(0) + 1),
        _ => word.to_owned(),
    };
    let message = message.split(' ').map(worded).collect::<Vec<String>>().join(" ");
    with_powers_of_ten(&PHRASES.iter().fold(message, |text, (keys, words)| text.replace(keys, words)))
}

/// An error as a sentence that begins with the name of the control at fault.
pub(super) fn of_error(error: &Error, scenario: &Scenario) -> String {
    match error {
        Error::Input { field, problem, .. } if field.starts_with("dynamics.edit") => {
            format!("A recorded edit: {}", without_keys(problem))
        }
        Error::Input { field, problem, .. } => {
            format!("{}: {}", scenario.name_of_key(field), without_keys(problem))
        }
        other => without_keys(&other.to_string()),
    }
}

/// Prose in which an underscore after a single letter lowers one capital, as in k_BT, or a run of small letters, as
/// in γ_lv.
pub(super) fn typeset(text: &str, size: f32, colour: Color32) -> LayoutJob {
    let plain = TextFormat {
        line_height: Some(1.32 * size),
        ..TextFormat::simple(FontId::proportional(size), colour)
    };
    let lowered = TextFormat {
        font_id: FontId::proportional(0.78 * size),
        line_height: Some(0.93 * size),
        ..plain.clone()
    };
    let mut job = LayoutJob::default();
    let mut follows_letter = false;
    for (index, part) in with_powers_of_ten(text).split('_').enumerate() {
        let small = part.find(|c: char| !c.is_ascii_lowercase()).unwrap_or(part.len());
        let (script, rest) =
            part.split_at(if follows_letter { small.max(part.ceil_char_boundary(1)) } else { 0 });
        if follows_letter {
            job.append(script, 0.0, lowered.clone());
        } else if index > 0 {
            job.append("_", 0.0, plain.clone());
        }
        job.append(rest, 0.0, plain.clone());
        follows_letter = rest.chars().rev().take_while(|c| c.is_alphabetic()).count() == 1;
    }
    job
}

/// The same in the size of the body text.
pub(super) fn body(ui: &Ui, text: &str, colour: Color32) -> LayoutJob {
    typeset(text, TextStyle::Body.resolve(ui.style()).size, colour)
}

pub(super) trait Explain {
    /// Shows `meaning`, typeset, while the pointer rests here. A control that is greyed out explains itself too.
    fn explain(self, meaning: impl AsRef<str>) -> Self;
}

impl Explain for Response {
    fn explain(self, meaning: impl AsRef<str>) -> Self {
        let show = |ui: &mut Ui| {
            ui.set_max_width(ui.spacing().tooltip_width);
            ui.label(body(ui, meaning.as_ref(), ui.visuals().text_color()));
        };
        if meaning.as_ref().is_empty() { self } else { self.on_hover_ui(show).on_disabled_hover_ui(show) }
    }
}
