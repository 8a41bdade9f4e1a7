//! The panel of a lesson, which stands in place of the controls.

mod formula;

use std::sync::LazyLock;

use egui::{Button, Color32, Label, Rect, RichText, Sense, Stroke, Ui, pos2, vec2};
use toml::Value;

use super::form::{Choice, ControlLabel, Form, SliderRange};
use super::session::{CourseProgress, Session};
use super::{theme, words};
use crate::app::words::Explain;
use crate::files::OpenedFile;
use crate::lessons::{COURSE, Lesson, LessonCheck, LessonControl, LessonStep};
use crate::scenario::keys;

pub(super) const WIDTH: f32 = 372.0;

static LESSONS: LazyLock<Vec<OpenedFile>> =
    LazyLock::new(|| COURSE.iter().filter_map(|text| OpenedFile::of_text((*text).to_owned()).ok()).collect());

/// The built-in lessons in their order, each with the file that loads it.
pub(super) fn course() -> impl Iterator<Item = (&'static Lesson, &'static OpenedFile)> {
    LESSONS.iter().filter_map(|opened| Some((opened.lesson.as_deref()?, opened)))
}

/// The first lesson of the course that has a step left, or else the first of all.
pub(super) fn next_unsolved(progress: &CourseProgress) -> Option<OpenedFile> {
    let unsolved = course().find(|(lesson, _)| progress.first_unsolved(lesson).is_some());
    unsolved.or(course().next()).map(|(_, opened)| opened.clone())
}

fn paragraph(ui: &mut Ui, text: &str, colour: Color32) {
    ui.add(Label::new(words::typeset(text, 14.0, colour)).wrap());
}

pub(super) fn ui(ui: &mut Ui, session: &mut Session) {
    let Some((lesson, place)) = session.lesson.clone() else { return };
    let step = &lesson.steps[place];
    egui::Panel::bottom("lesson steps")
        .frame(egui::Frame::NONE.inner_margin(egui::Margin::symmetric(0, 7)))
        .show(ui, |ui| ui.horizontal_wrapped(|ui| buttons(ui, session, &lesson, place)));
    // In a low window the task comes before the text, so that its controls and checks are in sight.
    let is_low = ui.available_height() < 480.0;
    ui.spacing_mut().scroll = egui::style::ScrollStyle::thin();
    egui::ScrollArea::vertical().id_salt(session.loads).auto_shrink(false).show(ui, |ui| {
        ui.set_max_width(ui.available_width() - 8.0);
        ui.add_space(6.0);
        ui.horizontal_wrapped(|ui| {
            ui.weak(format!("{} · step {} of {}", lesson.title, place + 1, lesson.steps.len()));
            let mark = |place: usize| if session.progress.is_solved(&lesson, place) { '●' } else { '○' };
            let marks: String = (0..lesson.steps.len()).map(mark).collect();
            ui.colored_label(theme::good(ui), marks).explain("The steps that you have solved.");
        });
        ui.add(Label::new(RichText::new(&step.question).heading().strong()).wrap());
        ui.add_space(2.0);
        if is_low {
            task(ui, session);
            ui.separator();
        }
        paragraph(ui, &step.text, ui.visuals().text_color());
        if let Some((markup, source)) = &step.formula {
            formula::ui(ui, markup, source);
        }
        if !is_low {
            ui.separator();
            task(ui, session);
        }
    });
}

fn buttons(ui: &mut Ui, session: &mut Session, lesson: &Lesson, place: usize) {
    if ui.add_enabled(place > 0, Button::new("Back")).clicked() {
        session.go_to_step(place - 1);
    }
    if place + 1 < lesson.steps.len() {
        if ui.button("Next step").clicked() {
            session.go_to_step(place + 1);
        }
    } else if let Some((next, opened)) = course().skip_while(|(own, _)| own.title != lesson.title).nth(1)
        && ui.button("Next lesson").explain(&next.title).clicked()
    {
        session.load(opened.clone());
    }
    if ui.button("Show me").explain("Set the controls to an answer.").clicked() {
        session.answer(lesson.steps[place].answered.clone(), lesson.steps[place].cold);
    }
    if ui.button("Leave the lesson").explain("Keep this scenario, with all its controls.").clicked() {
        session.lesson = None;
    }
}

/// The task of the present step, its controls and its checks.
pub(super) fn task(ui: &mut Ui, session: &mut Session) {
    let Some((lesson, place)) = session.lesson.clone() else { return };
    let step = &lesson.steps[place];
    paragraph(ui, &step.task, theme::accent(ui));
    ui.add_space(2.0);
    for control in &step.controls {
        edit(ui, session, control, step.cold);
    }
    ui.separator();
    if verdict(ui, session, step) {
        session.progress.mark(&lesson, place);
    }
}

fn edit(ui: &mut Ui, session: &mut Session, control: &LessonControl, cold: bool) {
    let value = session.full_scenario().value(&control.key);
    let error = session.error().cloned();
    let field = ControlLabel { key: &control.key, label: &control.label, meaning: &control.meaning };
    let mut form = Form::of(ui, error.as_ref(), &session.scenario);
    let edited: Option<Value> = if let Some([from, to]) = control.range {
        let number = value.as_ref().and_then(keys::number);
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

/// Each check with the live result beside it, and the conclusion once all hold. Tells whether they do.
fn verdict(ui: &mut Ui, session: &Session, step: &LessonStep) -> bool {
    let found = session.lesson_results(step);
    for (check, value) in step.checks.iter().zip(&found) {
        let (mark, colour) =
            if check.holds(*value) { ("✔", theme::good(ui)) } else { ("○", ui.visuals().text_color()) };
        paragraph(ui, &format!("{mark} {}", step.describe(check, *value)).replace(" -", " −"), colour);
        gauge(ui, check, *value);
    }
    let is_solved = step.checks.iter().zip(found).all(|(check, value)| check.holds(value));
    if is_solved {
        ui.add_space(2.0);
        paragraph(ui, &step.conclusion, ui.visuals().text_color());
    }
    is_solved
}

/// The band that a check wants, and a dot for its value. The scale is finest at the band, and has room for any value.
fn gauge(ui: &mut Ui, check: &LessonCheck, value: Option<f64>) {
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), 14.0), Sense::hover());
    response.announce(egui::Role::Image, "The target and the present value");
    let [low, high] = check.range();
    let (middle, unit) = match (low.is_finite(), high.is_finite()) {
        (true, true) => (0.5 * (low + high), 2.0 * (high - low)),
        (true, false) => (low, 0.3 * low.abs()),
        _ => (high, 0.3 * high.abs()),
    };
    let x = |value: f64| {
        let reach = ((value - middle) / unit.max(1e-300)).asinh().clamp(-1e9, 1e9);
        egui::lerp(rect.shrink(6.0).x_range(), (0.5 + 0.5 * reach / (1.0 + reach.abs())) as f32)
    };
    let track = rect.shrink2(vec2(6.0, 4.0));
    ui.painter().rect_filled(track, 3.0, ui.visuals().widgets.inactive.bg_fill);
    ui.painter().rect_filled(Rect::from_x_y_ranges(x(low)..=x(high), track.y_range()), 3.0, theme::good(ui));
    if let Some(value) = value {
        let outline = Stroke::new(1.0, ui.visuals().panel_fill);
        ui.painter().circle(pos2(x(value), rect.center().y), 5.5, ui.visuals().strong_text_color(), outline);
    }
}
