//! The title above the picture, with the buttons that fold the panels and those that a newcomer starts with.

use egui::{Align, Button, Color32, Label, Layout, RichText, Role, Ui};

use super::panels::PanelLayout;
use super::session::{Session, Tab};
use super::words::Explain;
use super::{lesson, theme, views, words};
use crate::files::OpenedFile;
use crate::scenario::editing;
use crate::worker::Status;

const AT_REST: &str =
    "The fluid is in equilibrium. Change the wall or a potential, now or while it runs, and press Run.";

/// Returns the lesson or the scenario that was asked for, if one was.
pub(super) fn ui(ui: &mut Ui, session: &mut Session, layout: &mut PanelLayout) -> Option<OpenedFile> {
    let is_presenting = layout.is_presenting();
    let mut asked = None::<OpenedFile>;
    ui.horizontal(|ui| {
        if !is_presenting {
            fold_button(ui, &mut layout.shows_controls, ["⏴", "⏵"], "the controls");
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if !is_presenting {
                fold_button(ui, &mut layout.shows_readings, ["⏵", "⏴"], "the readings");
            }
            asked = first_steps(ui, session, is_presenting);
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| title(ui, session, is_presenting));
        });
    });
    if is_presenting || !layout.shows_readings {
        views::results::headlines(ui, session, if is_presenting { 24.0 } else { 16.0 }, true);
    }
    let description = if session.is_at_rest() { AT_REST } else { &session.scenario.description };
    if !description.is_empty() && session.tab != Tab::Grid && !is_presenting {
        let text = description.chars().take(400).collect::<String>().replace('\n', " ");
        let label = Label::new(words::body(ui, &text, ui.visuals().weak_text_color()));
        ui.add(if ui.available_height() > 480.0 { label.wrap() } else { label.truncate() });
    }
    asked
}

/// `arrows` are those that it shows while the panel is open and while it is folded.
fn fold_button(ui: &mut Ui, is_shown: &mut bool, arrows: [&str; 2], panel: &str) {
    let name = format!("{} {panel}", if *is_shown { "Fold" } else { "Show" });
    let button = ui.add(Button::new(arrows[usize::from(!*is_shown)]).small());
    button.announce(Role::Button, &name);
    *is_shown ^= button.explain(name).clicked();
}

/// At a contact line that stands still: buttons to set it moving, to draw a wall of one's own, and to start the course.
fn first_steps(ui: &mut Ui, session: &mut Session, is_presenting: bool) -> Option<OpenedFile> {
    let is_contact_line = session.scenario.domain_kind().is_ok_and(|kind| kind.is_contact_line());
    let stands_still =
        session.is_at_rest() || (session.tab == Tab::Equilibrium && session.scenario.edits().is_empty());
    if !is_contact_line || !stands_still || session.lesson.is_some() {
        return None;
    }
    let has_begun = lesson::course().any(|(lesson, _)| session.progress.solved(lesson) > 0);
    let label = if has_begun { "Go on with the course" } else { "Start the course" };
    let starts_course = !is_presenting
        && ui.available_width() > 380.0
        && ui.button(label).explain("Short lessons, from the ideal gas to a moving contact line.").clicked();
    let draws = !is_presenting
        && ui.available_width() > 380.0
        && words::button(ui, "Draw your own", "Open an empty cell, to draw walls and place drops in.");
    let button = Button::new(RichText::new("▶ Set it moving").color(Color32::WHITE))
        .fill(theme::colour([20, 105, 185]));
    let meaning = "Change the wall's angle by 30°, and watch the contact line travel.";
    if ui.add_enabled(session.error().is_none(), button).explain(meaning).clicked() {
        session.set_moving();
    }
    if draws {
        return editing::empty_cell().ok().map(OpenedFile::from);
    }
    starts_course.then(|| lesson::next_unsolved(&session.progress)).flatten()
}

/// The title, and a word on what the picture is if it is not the answer.
fn title(ui: &mut Ui, session: &Session, is_large: bool) {
    let visuals = ui.visuals();
    let remark = session.solution().and_then(|solution| match session.status() {
        Status::Failed(_) if !session.is_current(&solution) => {
            Some(("not solved: this is the last good result", visuals.error_fg_color))
        }
        _ if !session.is_current(&solution) => Some(("updating…", visuals.warn_fg_color)),
        Status::Failed(_) if solution.frame.is_some() => Some(("stopped early", visuals.error_fg_color)),
        _ => (!solution.is_result()).then_some(("not yet converged", visuals.warn_fg_color)),
    });
    ui.scope(|ui| {
        let reserved = remark.map_or(0.0, |(words, _)| 6.2 * words.len() as f32);
        ui.set_max_width((ui.available_width() - reserved).max(110.0));
        let title = if session.scenario.title.is_empty() { "Untitled" } else { &session.scenario.title };
        ui.add(Label::new(RichText::new(title).size(if is_large { 24.0 } else { 16.0 }).strong()).truncate());
    });
    if let Some((words, colour)) = remark {
        ui.add(Label::new(RichText::new(words).color(colour)).truncate());
    }
}
