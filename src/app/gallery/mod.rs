//! The presets and the lessons, as pictures to choose from.

mod thumbnails;

use std::sync::LazyLock;

use egui::{CentralPanel, CursorIcon, FontId, Role, ScrollArea, Sense, StrokeKind, Ui, vec2};
use thumbnails::Thumbnails;

use super::session::CourseProgress;
use super::{lesson, theme, words};
use crate::app::words::Explain;
use crate::files::OpenedFile;
use crate::scenario::{PRESETS, Scenario, editing};

const CAPTION_HEIGHT: f32 = 38.0;

/// The subjects, each with the names and the scenarios of its presets.
type Subjects = Vec<(&'static str, Vec<(&'static str, Scenario)>)>;

static SUBJECTS: LazyLock<Subjects> = LazyLock::new(|| {
    let read = |(name, text): &(&'static str, &str)| Some((*name, Scenario::from_toml(text).ok()?));
    PRESETS.iter().map(|(subject, presets)| (*subject, presets.iter().filter_map(read).collect())).collect()
});

/// What one card shows.
struct Card<'a> {
    /// The name of its thumbnail.
    name: &'a str,
    title: &'a str,
    meaning: &'a str,
    /// Words over the corner of the picture.
    badge: &'a str,
}

#[derive(Default)]
pub(super) struct Gallery {
    thumbnails: Option<Thumbnails>,
    /// Whether the lessons are shown, in place of the presets.
    shows_course: bool,
}

impl Gallery {
    /// Fills the window under the menus. Returns what was chosen.
    pub fn ui(&mut self, ui: &mut Ui, progress: &CourseProgress) -> Option<OpenedFile> {
        let thumbnails = self.thumbnails.get_or_insert_with(|| Thumbnails::load(ui.ctx()));
        let mut chosen = None::<OpenedFile>;
        CentralPanel::default().show(ui, |ui| {
            ui.spacing_mut().scroll = egui::style::ScrollStyle::solid();
            ui.horizontal(|ui| {
                ui.selectable_value(&mut self.shows_course, false, "Examples")
                    .explain("Scenarios to look at and to change.");
                ui.selectable_value(&mut self.shows_course, true, "The course")
                    .explain("Short lessons, each with tasks that are checked.");
                ui.separator();
                if words::button(ui, "Draw your own", "Open an empty cell, to draw walls and place drops in.")
                {
                    chosen = editing::empty_cell().ok().map(OpenedFile::from);
                }
            });
            ui.separator();
            ScrollArea::vertical().id_salt(self.shows_course).auto_shrink(false).show(ui, |ui| {
                ui.spacing_mut().item_spacing = vec2(10.0, 6.0);
                if self.shows_course {
                    chosen = lessons(ui, thumbnails, progress);
                    return;
                }
                for (subject, presets) in SUBJECTS.iter() {
                    ui.heading(*subject);
                    ui.horizontal_wrapped(|ui| {
                        for (name, scenario) in presets {
                            let badge = match (&scenario.dynamics, &scenario.sweep) {
                                (Some(_), _) => "▶ moves",
                                (_, Some(_)) => "sweep",
                                _ => "",
                            };
                            let (title, meaning) = (&scenario.title, &scenario.description);
                            if card(ui, thumbnails, &Card { name, title, meaning, badge }) {
                                chosen = Some(scenario.clone().into());
                            }
                        }
                    });
                }
            })
        });
        chosen
    }
}

fn lessons(ui: &mut Ui, thumbnails: &Thumbnails, progress: &CourseProgress) -> Option<OpenedFile> {
    let mut chosen = None::<OpenedFile>;
    let mut course = (1..).zip(lesson::course());
    for (part, count) in crate::lessons::PARTS {
        ui.heading(part);
        ui.horizontal_wrapped(|ui| {
            for (number, (lesson, opened)) in course.by_ref().take(count) {
                let badge = match progress.solved(lesson) {
                    0 => String::new(),
                    solved if solved == lesson.steps.len() => "✔ done".to_owned(),
                    solved => format!("{solved} of {} steps", lesson.steps.len()),
                };
                let title = format!("{number}. {}", lesson.title);
                let (name, meaning) = (&lesson.title, &lesson.summary);
                if card(ui, thumbnails, &Card { name, title: &title, meaning, badge: &badge }) {
                    chosen = Some(opened.clone());
                }
            }
        });
    }
    chosen
}

/// Tells whether it was clicked.
fn card(ui: &mut Ui, thumbnails: &Thumbnails, card: &Card<'_>) -> bool {
    let (rect, response) =
        ui.allocate_exact_size(thumbnails::SIZE + vec2(0.0, CAPTION_HEIGHT), Sense::click());
    response.announce(Role::Button, card.title);
    let picture = rect.with_max_y(rect.bottom() - CAPTION_HEIGHT);
    let painter = ui.painter_at(rect.expand(2.0));
    thumbnails.paint(&painter, card.name, picture);
    let is_active = response.hovered() || response.has_focus();
    let ink = if is_active { theme::accent(ui) } else { ui.visuals().text_color() };
    if is_active {
        painter.rect_stroke(picture, 0.0, (2.0, ink), StrokeKind::Outside);
    }
    let title = painter.layout(card.title.to_owned(), FontId::proportional(13.0), ink, rect.width());
    painter.galley(picture.left_bottom() + vec2(0.0, 4.0), title, ink);
    if !card.badge.is_empty() {
        super::views::caption(&ui.painter_at(picture), picture, egui::Align2::RIGHT_TOP, card.badge);
    }
    response.on_hover_cursor(CursorIcon::PointingHand).explain(card.meaning).clicked()
}
