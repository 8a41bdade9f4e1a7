//! Text as the window shows it: with symbols typeset, and controls named in place of the keys of a file.

use egui::text::{LayoutJob, TextFormat};
use egui::{Color32, FontId, Response, Role, TextStyle, Ui, WidgetInfo};

use crate::base::Message;
use crate::figure::ticks::with_powers_of_ten;
use crate::scenario::Scenario;

/// A warning or an error in the words of the window: with the names of controls in place of keys, and in the units on screen.
pub(super) fn for_window(message: &Message, scenario: &Scenario) -> String {
    with_powers_of_ten(&message.for_window(scenario.shown_units(), &|key| scenario.name_of_key(key)))
}

/// Prose in which an underscore after a single letter lowers one capital, as in k_BT, or a run of small letters, as
/// in γ_lv.
pub(super) fn typeset(text: &str, size: f32, colour: Color32) -> LayoutJob {
    let line_height = Some(1.32 * size);
    let plain = TextFormat { line_height, ..TextFormat::simple(FontId::proportional(size), colour) };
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

/// Typeset prose in the size of the body text.
pub(super) fn body(ui: &Ui, text: &str, colour: Color32) -> LayoutJob {
    typeset(text, TextStyle::Body.resolve(ui.style()).size, colour)
}

/// A button that explains itself. Tells whether it was clicked.
pub(super) fn button(ui: &mut Ui, label: &str, meaning: &str) -> bool {
    ui.button(label).explain(meaning).clicked()
}

pub(super) trait Explain {
    /// Shows `meaning`, typeset, while the pointer rests here. A control that is greyed out explains itself too.
    fn explain(self, meaning: impl AsRef<str>) -> Self;

    /// Tells a screen reader what this is.
    fn announce(&self, role: Role, name: &str);
}

impl Explain for Response {
    fn explain(self, meaning: impl AsRef<str>) -> Self {
        let show = |ui: &mut Ui| {
            ui.set_max_width(ui.spacing().tooltip_width);
            ui.label(body(ui, meaning.as_ref(), ui.visuals().text_color()));
        };
        if meaning.as_ref().is_empty() { self } else { self.on_hover_ui(show).on_disabled_hover_ui(show) }
    }

    fn announce(&self, role: Role, name: &str) {
        self.widget_info(|| WidgetInfo::labeled(role, self.enabled(), name));
    }
}
