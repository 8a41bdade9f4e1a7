//! The panel of a lesson, which stands in place of the controls.

mod formula;

use egui::text::{LayoutJob, TextFormat};
use egui::{Button, Color32, FontId, Label, RichText, Ui};
use toml::Value;

use super::form::{Choice, ControlLabel, Form, SliderRange};
use super::session::Session;
use super::theme;
use crate::base::text::shortest;
use crate::lessons::{LessonControl, LessonStep};

pub(super) const WIDTH: f32 = 372.0;

/// Prose, in which an underscore lowers one capital, as in k_BT, or a run of small letters, as in γ_lv.
fn paragraph(ui: &mut Ui, text: &str, colour: Color32) {
    let plain =
        TextFormat { line_height: Some(18.5), ..TextFormat::simple(FontId::proportional(14.0), colour) };
    let lowered =
        TextFormat { font_id: FontId::proportional(11.0), line_height: Some(13.0), ..plain.clone() };
    let mut job = LayoutJob::default();
    for (index, part) in text.split('_').enumerate() {
        let small = part.find(|c: char| !c.is_ascii_lowercase()).unwrap_or(part.len());
        let (script, rest) =
            part.split_at(if index == 0 { 0 } else { small.max(part.ceil_char_boundary(1)) });
        job.append(script, 0.0, lowered.clone());
        job.append(rest, 0.0, plain.clone());
    }
    ui.add(Label::new(job).wrap());
}

pub(super) fn ui(ui: &mut Ui, session: &mut Session) {
    let Some((lesson, place)) = session.lesson.clone() else { return };
    let step = &lesson.steps[place];
    egui::Panel::bottom("lesson steps")
        .frame(egui::Frame::NONE.inner_margin(egui::Margin::symmetric(0, 7)))
        .show(ui, |ui| {
            ui.horizontal(|ui| {
                if ui.add_enabled(place > 0, Button::new("Back")).clicked() {
                    session.go_to_step(place - 1);
                }
                if ui.add_enabled(place + 1 < lesson.steps.len(), Button::new("Next step")).clicked() {
                    session.go_to_step(place + 1);
                }
                if ui.button("Show me").on_hover_text("Set the controls to an answer.").clicked() {
                    session.answer(step.answered.clone(), step.cold);
                }
                if ui
                    .button("Leave the lesson")
                    .on_hover_text("Keep this scenario, with all its controls.")
                    .clicked()
                {
                    session.lesson = None;
                }
            });
        });
    egui::ScrollArea::vertical().id_salt(session.loads).auto_shrink(false).show(ui, |ui| {
        ui.set_max_width(WIDTH - 26.0);
        ui.add_space(6.0);
        ui.weak(format!("{} · step {} of {}", lesson.title, place + 1, lesson.steps.len()));
        ui.add(Label::new(RichText::new(&step.question).heading().strong()).wrap());
        ui.add_space(2.0);
        paragraph(ui, &step.text, ui.visuals().text_color());
        if let Some((markup, source)) = &step.formula {
            formula::ui(ui, markup, source);
        }
        ui.separator();
        paragraph(ui, &step.task, theme::accent(ui));
        ui.add_space(2.0);
        for control in &step.controls {
            edit(ui, session, control, step.cold);
        }
        ui.separator();
        verdict(ui, session, step);
    });
}

fn edit(ui: &mut Ui, session: &mut Session, control: &LessonControl, cold: bool) {
    let value = session.full_scenario().value(&control.key);
    let error = session.error().cloned();
    let field = ControlLabel { key: &control.key, label: &control.label, meaning: &control.meaning };
    let mut form = Form { ui, error: error.as_ref() };
    let edited: Option<Value> = if let Some([from, to]) = control.range {
        let number = value.as_ref().and_then(|value| {
            value.as_float().or(value.as_integer().map(|full_scenario| full_scenario as f64))
        });
        let scale = match (control.logarithmic, control.whole) {
            (true, _) => SliderRange::Logarithmic(from..=to),
            (_, true) => SliderRange::Whole(from..=to),
            _ => SliderRange::Linear(from..=to),
        };
        form.number(field, number.unwrap_or(from), scale)
            .map(|number| if control.whole { (number.round() as i64).into() } else { number.into() })
    } else {
        let choices: Vec<Choice<'_, &str>> =
            control.choices.iter().map(|choice| (choice.as_str(), choice.as_str(), field.meaning)).collect();
        // A key at its default is left out of the scenario, and that is the first choice.
        form.choice(field, &value.as_ref().and_then(Value::as_str).unwrap_or(choices[0].0), &choices)
            .map(Value::from)
    };
    if let Some(scenario) =
        edited.and_then(|value| session.full_scenario().clone().with(&control.key, value).ok())
    {
        session.answer(scenario, cold);
    }
}

/// Each check with the live result beside it, and the conclusion once all hold.
fn verdict(ui: &mut Ui, session: &Session, step: &LessonStep) {
    let found = session.lesson_results(step);
    for (check, value) in step.checks.iter().zip(&found) {
        let (mark, colour) =
            if check.holds(*value) { ("✔", theme::good(ui)) } else { ("○", ui.visuals().text_color()) };
        let shown = value.map_or("…".to_owned(), |value| shortest(value, 4));
        paragraph(
            ui,
            &format!("{mark} {}: {shown}, wanted {}", check.label, check.wanted()).replace(" -", " −"),
            colour,
        );
    }
    if step.checks.iter().zip(found).all(|(check, value)| check.holds(value)) {
        ui.add_space(2.0);
        paragraph(ui, &step.conclusion, ui.visuals().text_color());
    }
}
