//! One line that says what the solver is doing, and how far to trust the result.

use egui::{Align, Color32, Label, Layout, Ui};

use super::session::{Session, Tab};
use super::shown_unit::ShownUnit;
use super::{advice, theme, words};
use crate::base::units::Dimension;
use crate::discrete::Stage;
use crate::figure::ticks::with_powers_of_ten;
use crate::observables::Warning;
use crate::runs::comparison::SamplingComparison;
use crate::scenario::dimension_of;
use crate::worker::{JobKind, Status};

pub(super) fn ui(ui: &mut Ui, session: &mut Session) {
    let (progress, verdict) = describe(ui, session);
    ui.add_space(2.0);
    ui.horizontal(|ui| {
        ui.set_min_height(ui.spacing().interact_size.y + 2.0);
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if session.error().is_none()
                && session.is_up_to_date()
                && session.lesson.is_none()
                && session.tab != Tab::Sweep
            {
                let warnings = session.scene().map(|scene| scene.doubts()).unwrap_or_default();
                let remedies =
                    warnings.iter().flat_map(|warning| warning.message().remedies().collect::<Vec<_>>());
                advice::buttons(ui, session, remedies.collect());
            }
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                // In a narrow window a warning matters more than the progress.
                if ui.available_width() > 900.0 || verdict.as_ref().is_none_or(|(text, _)| text.len() < 50) {
                    ui.add(Label::new(with_powers_of_ten(&progress)).truncate());
                }
                if let Some((text, colour)) = verdict {
                    let text = text.lines().next().unwrap_or_default();
                    ui.add(Label::new(words::body(ui, text, colour)).truncate());
                }
            });
        });
    });
}

/// The first warning, or else how well the grid was found to resolve the density.
fn verdict(ui: &Ui, session: &Session, warnings: &[Warning], error: f64) -> (String, Color32) {
    let wants_more = session.step_of_lesson().is_some_and(|step| {
        let mut checks = step.checks.iter().zip(session.lesson_results(step));
        checks.any(|(check, value)| check.is_about_the_grid() && !check.holds(value))
    });
    let resolved = format!("resolved to {:.0e} of the peak", error.max(1e-16));
    match warnings.first() {
        Some(warning) => worded(ui, session, warning),
        None if wants_more => (format!("only {resolved}"), ui.visuals().warn_fg_color),
        None => (resolved, theme::good(ui)),
    }
}

fn worded(ui: &Ui, session: &Session, warning: &Warning) -> (String, Color32) {
    (words::for_window(&warning.message(), &session.scenario), ui.visuals().warn_fg_color)
}

fn describe(ui: &Ui, session: &Session) -> (String, Option<(String, Color32)>) {
    let snapshot = session.snapshot();
    let run = session.trajectory().filter(|run| session.is_current(run) && session.error().is_none());
    if let Some(trajectory) = run {
        let reached = ShownUnit::new(session.scenario.shown_units(), Some(Dimension::Time))
            .text(trajectory.reached(), 4);
        let progress = if trajectory.reached() < trajectory.end { "Computing, at" } else { "Computed to" };
        let thinned = if trajectory.thinned.is_some() { ", thinned to fit the memory cap" } else { "" };
        let megabytes = trajectory.bytes().div_ceil(1_000_000);
        let kept = format!("{} frames in {megabytes} MB{thinned}", trajectory.frames.len());
        let error = trajectory.frames[trajectory.least_resolved()].diagnostics.truncation_error;
        let progress = format!("{progress} t = {reached} · {} steps · {kept} ·", trajectory.effort.steps);
        return (progress, Some(verdict(ui, session, &trajectory.warnings, error)));
    }
    if session.job_kind() == JobKind::Sweep && session.error().is_none() {
        return of_sweep(ui, session);
    }
    let iteration = snapshot.residuals.points.last().map_or(String::new(), |(iteration, residual)| {
        format!(" · iteration {iteration} · residual {residual:.1e}")
    });
    let solved = snapshot.solved.as_ref().filter(|solution| session.is_current(solution));
    let summary = solved.and_then(|solution| solution.summary.as_ref());
    let comparison = session.comparison().filter(|_| summary.is_some());
    match (session.status(), summary, comparison) {
        (Status::Failed(error), ..) => (
            "Stopped ·".to_owned(),
            Some((words::for_window(&error.message(), &session.scenario), ui.visuals().error_fg_color)),
        ),
        (status, _, Some(comparison)) => {
            let activity = match status {
                Status::Done => "Sampled",
                Status::Paused => "Paused",
                _ if comparison.sweeps == 0 => "Burning in",
                _ => "Sampling",
            };
            let SamplingComparison { sweeps, wanted_sweeps, chains, method, doubts, .. } =
                comparison.as_ref();
            let verdict = doubts.first().map(|warning| worded(ui, session, warning));
            let progress = format!("{activity} · {sweeps} of {wanted_sweeps} sweeps");
            (format!("{progress} · {chains} chains of {method} sampling"), verdict)
        }
        (_, Some(summary), _) => {
            let verdict = verdict(ui, session, &summary.doubts, summary.truncation_error);
            let seconds = summary.seconds.total;
            let iterations = summary.iterations;
            let points = summary.grid_size();
            let origin = if session.is_as_saved() { "As saved · converged" } else { "Converged" };
            let saddle = if summary.stable == Some(false) { " unstable ·" } else { "" };
            let progress =
                format!("{origin} in {seconds:.2} s · {iterations} iterations · {points} points ·{saddle}");
            (progress, Some(verdict))
        }
        (Status::Paused, ..) => (format!("Paused{iteration}"), None),
        (Status::Working(Stage::Tensions), ..) => ("Finding Young's angle…".to_owned(), None),
        (Status::Working(Stage::Assembly), ..) => ("Building the operators…".to_owned(), None),
        _ => (format!("Solving{iteration}"), None),
    }
}

fn of_sweep(ui: &Ui, session: &Session) -> (String, Option<(String, Color32)>) {
    let Some(sweep) = session.sweep().filter(|sweep| session.is_current_job(sweep.job)) else {
        return ("Sweeping…".to_owned(), None);
    };
    let activity = match session.status() {
        Status::Done => "Swept",
        Status::Paused => "Paused",
        _ => "Sweeping",
    };
    let unit = ShownUnit::new(session.scenario.shown_units(), dimension_of(&sweep.range.key));
    let mut parts =
        vec![activity.to_owned(), format!("{} states", sweep.curves.iter().map(Vec::len).sum::<usize>())];
    let spinodals = sweep.spinodals().count();
    if spinodals > 0 {
        parts.push(format!("{spinodals} spinodal{}", if spinodals > 1 { "s" } else { "" }));
    }
    for sides in sweep.transitions.iter().take(3) {
        parts.push(format!("transition at {}", unit.text(sides[0].value, 6)));
    }
    let summaries = sweep.curves.iter().flatten().filter_map(|point| point.solution.summary.as_ref());
    let error = summaries.map(|summary| summary.truncation_error).fold(0.0, f64::max);
    (format!("{} ·", parts.join(" · ")), Some(verdict(ui, session, &sweep.doubts(), error)))
}
