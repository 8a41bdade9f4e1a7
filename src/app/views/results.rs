//! The numbers, each error beside what it vouches for.

use egui::{Align, Label, Layout, RichText, ScrollArea, Ui};

use crate::app::session::Session;
use crate::app::theme;
use crate::base::text::significant;
use crate::figure::ORANGE;
use crate::plots::Scene;
use crate::plots::report::{self, ReportLine};

/// Errors below this are shown as good.
const SMALL: f64 = 2e-3;

pub(super) fn ui(ui: &mut Ui, session: &mut Session, scene: &Scene) {
    let Some(solution) = session.solved() else { return };
    let Some(summary) = &solution.summary else { return };
    let current = session.is_current(&solution);
    let pinned = scene
        .pinned
        .as_ref()
        .and_then(|pinned| Some(report::lines(pinned.summary.as_ref()?, &pinned.scenario, 6)));
    ui.horizontal(|ui| {
        ui.label(
            RichText::new(if current { "Results" } else { "Results of the previous scenario" }).strong(),
        );
        if pinned.is_some() && current {
            ui.colored_label(theme::legible(ui, ORANGE), "and their change since the pin");
        }
    });
    if !current {
        ui.multiply_opacity(theme::STALE);
    }
    let mut lines = report::fit_lines(scene.fit(), scene.overlay.is_some());
    lines.extend(session.comparison().iter().flat_map(|comparison| comparison.lines(&solution.scenario)));
    lines.extend(report::lines(summary, &solution.scenario, 6));
    let meaning = "Solves again from the state with the lower free energy.";
    let leaves = session.lower_state().is_some()
        && ui.button("Go to the stable state").on_hover_text(meaning).clicked();
    table(ui, &summary.warnings, &lines, &pinned.unwrap_or_default());
    if leaves {
        session.go_to_lower_state();
    }
}

/// The numbers of the frame on screen.
pub(super) fn of_frame(ui: &mut Ui, scene: &Scene) {
    let Some((trajectory, frame)) = scene.trajectory.as_ref().zip(scene.solution.frame.as_ref()) else {
        return;
    };
    ui.label(RichText::new(format!("At t = {}", significant(frame.time, 4))).strong());
    let mut lines = report::fit_lines(scene.fit(), scene.overlay.is_some());
    lines.extend(report::mass_error_line(trajectory.mass_error()));
    lines.extend(report::frame_lines(&trajectory.summary(frame), &scene.solution.scenario, 5));
    table(ui, &trajectory.warnings, &lines, &[]);
}

fn table(ui: &mut Ui, warnings: &[String], lines: &[ReportLine], pinned: &[ReportLine]) {
    ui.spacing_mut().scroll = egui::style::ScrollStyle::thin();
    ScrollArea::vertical().id_salt("results").auto_shrink(false).min_scrolled_height(16.0).show(ui, |ui| {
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
            let before = pinned.iter().find(|other| other.label == line.label);
            let change =
                line.number.zip(before.and_then(|before| before.number)).map(|(now, before)| now - before);
            ui.horizontal(|ui| {
                ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                    let value =
                        ui.add(Label::new(RichText::new(&line.value).monospace().color(colour)).truncate());
                    before.map(|before| value.on_hover_text(format!("Pinned: {}", before.value)));
                    if let Some(change) = change.filter(|change| change.abs() > 1e-12) {
                        let text = format!(
                            "{}{}",
                            if change > 0.0 { "+" } else { "−" },
                            significant(change.abs(), 2)
                        );
                        ui.label(RichText::new(text).small().color(theme::legible(ui, ORANGE)));
                    }
                    ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                        ui.add(Label::new(&line.label).truncate()).on_hover_text(line.meaning);
                    });
                });
            });
        }
    });
}
