//! The numbers, each error beside what it vouches for.

use egui::{Align, Label, Layout, RichText, ScrollArea, Ui};

use crate::analysis::report::{self, Line};
use crate::app::session::Session;
use crate::app::theme;
use crate::base::text::significant;
use crate::worker::{Film, View};

/// Errors below this are shown as good.
const SMALL: f64 = 2e-3;

pub(super) fn ui(ui: &mut Ui, session: &Session) {
    let Some((view, summary)) =
        session.snapshot().solved.as_ref().and_then(|view| Some((view, view.summary.as_ref()?)))
    else {
        return;
    };
    let current = session.is_current(view);
    ui.label(RichText::new(if current { "Results" } else { "Results of the previous scenario" }).strong());
    super::dim_if_stale(ui, session, view);
    let mut lines = session.comparison().map_or(Vec::new(), |comparison| comparison.lines(&view.scenario));
    lines.extend(report::lines(summary, &view.scenario, 6));
    table(ui, &summary.warnings, &lines);
}

/// The numbers of the frame on screen.
pub(super) fn of_frame(ui: &mut Ui, film: &Film, view: &View) {
    let Some(frame) = &view.frame else { return };
    ui.label(RichText::new(format!("At t = {}", significant(frame.time, 4))).strong());
    let mut lines = report::mass_error_line(film.mass_error());
    lines.extend(report::frame_lines(&film.summary(frame), &view.scenario, 5));
    table(ui, &film.warnings, &lines);
}

fn table(ui: &mut Ui, warnings: &[String], lines: &[Line]) {
    ui.spacing_mut().scroll = egui::style::ScrollStyle::thin();
    ScrollArea::vertical().id_salt("results").auto_shrink(false).show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 1.0;
        ui.spacing_mut().interact_size.y = 16.0;
        for warning in warnings {
            ui.add(Label::new(RichText::new(warning).color(ui.visuals().warn_fg_color)).wrap());
        }
        for line in lines {
            let colour = match line.error {
                Some(error) if error < SMALL => theme::good(ui),
                Some(_) => ui.visuals().warn_fg_color,
                None => ui.visuals().strong_text_color(),
            };
            ui.horizontal(|ui| {
                ui.label(&line.label).on_hover_text(line.meaning);
                ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                    ui.add(Label::new(RichText::new(&line.value).monospace().color(colour)).truncate());
                });
            });
        }
    });
}
