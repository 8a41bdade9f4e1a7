//! The numbers: the few that matter in large type, the errors that vouch for them, and the rest folded away.

use egui::{Align, CollapsingHeader, Label, Layout, RichText, Ui, vec2};

use crate::app::session::Session;
use crate::app::words::Explain;
use crate::app::{theme, words};
use crate::base::text::significant;
use crate::figure::ORANGE;
use crate::figure::ticks::with_powers_of_ten;
use crate::plots::Scene;
use crate::plots::overlay::DataFit;
use crate::plots::report::{self, ReportLine};
use crate::results::table::HEADLINES;

/// Relative errors below this, which leave about three digits, are shown as good.
const SMALL: f64 = 2e-3;
/// A number below this is rounding error.
const ROUNDING: f64 = 1e-14;

/// The results on screen, to some digits, and whether they belong to the scenario in the controls.
fn lines(session: &Session, digits: usize) -> Option<(Vec<ReportLine>, bool)> {
    let shown = session.solution()?;
    if let Some((trajectory, frame)) = session.trajectory().zip(shown.frame.as_ref()) {
        let mut lines =
            report::balance_lines(trajectory.mass_error(), trajectory.energy_error(), &shown.scenario);
        lines.extend(report::frame_lines(&trajectory.summary(frame), &shown.scenario, digits));
        return Some((lines, session.is_current(&shown)));
    }
    let solved = session.solved()?;
    Some((report::lines(solved.summary.as_ref()?, &solved.scenario, digits), session.is_current(&solved)))
}

/// The lines for the user's table of data, which has this `fit` if any of its points could be compared.
fn fit_lines(fit: Option<DataFit>) -> Vec<ReportLine> {
    let rms = fit.as_ref().map(|fit| ReportLine {
        label: "Data: rms difference".to_owned(),
        value: fit.shown_rms.clone(),
        meaning: "The root mean square of the profile less the data, over the points that lie in the fluid.",
        number: Some(fit.rms),
        ..ReportLine::default()
    });
    let count = |fit: DataFit| format!("{} of {}", fit.compared, fit.compared + fit.outside + fit.gaps);
    let points = ReportLine {
        label: "Data: points compared".to_owned(),
        value: fit.map_or("none".to_owned(), count),
        meaning: "Rows with an empty cell are left out, and so are points inside a wall.",
        ..ReportLine::default()
    };
    rms.into_iter().chain([points]).collect()
}

/// The two or three of `lines` that matter most.
fn most_telling(lines: &[ReportLine]) -> impl Iterator<Item = &ReportLine> {
    let chosen = |key: &&str| {
        let mut alike = lines.iter().filter(|line| line.key == *key);
        // The species that gathers in the interface is the one of interest.
        if *key == "species.*.enrichment" {
            alike.max_by(|a, b| a.number.unwrap_or(0.0).total_cmp(&b.number.unwrap_or(0.0)))
        } else {
            alike.next()
        }
    };
    HEADLINES.iter().filter_map(chosen).take(3)
}

fn value(line: &ReportLine) -> String {
    match line.number {
        Some(error) if line.is_check && error < ROUNDING => "< 10⁻¹⁴".to_owned(),
        Some(number) if number != 0.0 && number.abs() < ROUNDING => "≈ 0".to_owned(),
        _ => with_powers_of_ten(&line.value).replace('-', "−"),
    }
}

/// The two or three results that matter, in type of this `size`: side by side, each under its name or `in_one_line`.
pub(in crate::app) fn headlines(ui: &mut Ui, session: &Session, size: f32, in_one_line: bool) {
    let (lines, is_current) = lines(session, 4).unwrap_or_default();
    let height = if in_one_line { 1.3 * size } else { 1.3 * size + 18.0 };
    let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), height), egui::Sense::hover());
    let most = (rect.width() / if in_one_line { 11.5 * size } else { 4.7 * size }).max(1.0) as usize;
    let chosen: Vec<&ReportLine> = most_telling(&lines).take(most).collect();
    let width =
        (rect.width() / chosen.len() as f32).min(if in_one_line { 14.0 * size } else { f32::INFINITY });
    for (index, line) in chosen.into_iter().enumerate() {
        let cell =
            egui::Rect::from_min_size(rect.min + vec2(width * index as f32, 0.0), vec2(width - 6.0, height));
        let layout =
            if in_one_line { Layout::left_to_right(Align::Center) } else { Layout::bottom_up(Align::Min) };
        let ui = &mut ui.new_child(egui::UiBuilder::new().max_rect(cell).layout(layout).id_salt(index));
        ui.multiply_opacity(if is_current { 1.0 } else { theme::STALE });
        ui.spacing_mut().item_spacing.y = 0.0;
        let fitting = (cell.width() / (0.6 * value(line).chars().count() as f32)).clamp(11.0, size);
        ui.add(Label::new(RichText::new(value(line)).size(fitting).strong()).truncate())
            .explain(line.meaning);
        let small = (cell.width() / (0.5 * line.label.chars().count() as f32)).clamp(10.0, 12.0);
        let name = RichText::new(&line.label).size(if in_one_line { 0.75 * size } else { small });
        ui.add(Label::new(name).truncate());
    }
}

pub(super) fn warnings(ui: &mut Ui, scene: &Scene) {
    let fit = scene.fit();
    let of_data = fit.iter().flatten().flat_map(|fit| fit.doubts.clone());
    let warnings = scene.doubts().into_iter().chain(of_data).map(|warning| warning.message());
    for message in warnings.chain(fit.as_ref().err().map(|error| error.message())) {
        let warning = words::for_window(&message, &scene.solution.scenario);
        ui.add(Label::new(words::body(ui, &warning, ui.visuals().warn_fg_color)).wrap());
    }
}

/// The errors and any comparisons, and under a fold all else.
pub(super) fn details(ui: &mut Ui, session: &Session, scene: &Scene) {
    let Some((own, is_current)) = lines(session, 6) else { return };
    let pinned = scene.pinned.as_ref().filter(|_| scene.trajectory.is_none());
    let pinned = pinned.and_then(|pinned| Some(report::lines(pinned.summary.as_ref()?, &pinned.scenario, 6)));
    let title = match &scene.solution.frame {
        _ if !is_current => "Results of the previous scenario".to_owned(),
        Some(frame) => format!("At t = {}", report::time(frame.time, &scene.solution.scenario)),
        None => "Results".to_owned(),
    };
    ui.horizontal(|ui| {
        ui.strong(title);
        if pinned.is_some() && is_current {
            ui.add(
                Label::new(RichText::new("and their change since the pin").color(theme::legible(ui, ORANGE)))
                    .truncate(),
            );
        }
    });
    ui.multiply_opacity(if is_current { 1.0 } else { theme::STALE });
    ui.spacing_mut().item_spacing.y = 1.0;
    ui.spacing_mut().interact_size.y = 16.0;
    let data = scene.overlay.as_ref().filter(|overlay| !overlay.is_of_sweep);
    let mut open = data.map(|_| fit_lines(scene.fit().ok().flatten())).unwrap_or_default();
    if let Some(comparison) = session.comparison() {
        open.extend(report::sampling_lines(comparison, &scene.solution.scenario));
    }
    let (checks, rest): (Vec<ReportLine>, Vec<ReportLine>) = own.into_iter().partition(|line| line.is_check);
    for line in open.iter().chain(&checks) {
        row(ui, line, None);
    }
    let fold = CollapsingHeader::new("All results").id_salt(("all results", pinned.is_some()));
    fold.default_open(pinned.is_some()).show_unindented(ui, |ui| {
        for line in &rest {
            row(ui, line, pinned.iter().flatten().find(|other| other.label == line.label));
        }
    });
}

fn row(ui: &mut Ui, line: &ReportLine, pinned: Option<&ReportLine>) {
    let colour = match line.number.filter(|_| line.is_check) {
        Some(error) if error < SMALL => theme::good(ui),
        Some(_) => ui.visuals().warn_fg_color,
        None => ui.visuals().strong_text_color(),
    };
    let change = line.number.zip(pinned.and_then(|pinned| pinned.number)).map(|(now, before)| now - before);
    ui.horizontal(|ui| {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let shown = ui.add(Label::new(RichText::new(value(line)).monospace().color(colour)).truncate());
            if let Some(pinned) = pinned {
                shown.explain(format!("Pinned: {}", value(pinned)));
            }
            if let Some(change) = change.filter(|change| change.abs() > 1e-12) {
                let text =
                    format!("{}{}", if change > 0.0 { "+" } else { "−" }, significant(change.abs(), 2));
                ui.label(RichText::new(with_powers_of_ten(&text)).small().color(theme::legible(ui, ORANGE)));
            }
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                ui.add(Label::new(&line.label).truncate()).explain(line.meaning);
            });
        });
    });
}
