//! The studies of the grid: their buttons, and their results as they come in.

use egui::{Label, ProgressBar, RichText, Ui};

use super::PlotHost;
use super::cells::CellMapView;
use crate::app::session::Session;
use crate::app::theme;
use crate::base::Error;
use crate::base::text::shortest;
use crate::figure::{Figure, FigurePage};
use crate::plots::Exportable;
use crate::runs::Solution;
use crate::runs::study::{GridStudy, StudyKind, Trial, TrialOutcome};
use crate::scenario::Scenario;
use crate::worker::{BackgroundTask, RequestRepaint};

const INVITATION: &str = "A study solves this scenario on many grids at once. Convergence shows how the errors fall \
                          with the points. An error map varies the map length too, and a click on it adopts that grid.";

pub(super) struct StudiesView {
    request_repaint: RequestRepaint,
    /// The last study, and the scenario that it is of.
    study: Option<(BackgroundTask<GridStudy>, Scenario)>,
    cells: CellMapView,
}

/// What a study does not vary.
fn without_grid(scenario: &Scenario) -> Scenario {
    let mut rest = scenario.clone();
    rest.grid.points = None;
    rest.grid.map_length = None;
    rest.grid.tolerance = None;
    rest
}

impl StudiesView {
    pub fn new(request_repaint: RequestRepaint) -> Self {
        Self { request_repaint, study: None, cells: CellMapView::default() }
    }

    pub fn ui(&mut self, ui: &mut Ui, session: &mut Session, solution: &Solution, plot_host: &mut PlotHost) {
        ui.separator();
        let stale =
            self.study.as_ref().is_some_and(|(_, subject)| *subject != without_grid(session.full_scenario()));
        ui.horizontal(|ui| self.buttons(ui, session, solution, stale));
        let Some((task, _)) = &self.study else {
            ui.add(Label::new(RichText::new(INVITATION).weak()).wrap());
            return;
        };
        if let Some(Err(error)) = task.outcome.as_ref().filter(|outcome| **outcome != Err(Error::Cancelled)) {
            ui.colored_label(ui.visuals().error_fg_color, error.to_string());
        }
        let Some(study) = &task.latest else { return };
        if stale {
            ui.multiply_opacity(theme::STALE);
        }
        // A study says itself what it is of.
        plot_host.stale = false;
        let StudyKind::Map(direction) = study.kind else {
            let room = ui.available_rect_before_wrap();
            let [errors, time] = study.charts();
            let (left, right) = room.split_left_right_at_fraction(0.62);
            for (chart, rect) in [(errors, left), (time, right)] {
                plot_host.chart(
                    &mut ui.new_child(egui::UiBuilder::new().max_rect(rect)),
                    &study.scenario.title,
                    chart,
                );
            }
            return;
        };
        let map = study.map(direction);
        let resolution = solution.state.problem.resolution;
        let is_present = |trial: &Trial| {
            trial.points == solution.state.problem.points()
                && resolution.map_length.ends_with(&trial.map_length)
        };
        let (response, pointed) = self.cells.ui(ui, &map, study.trials.iter().position(is_present));
        plot_host.offer(
            &response,
            Some(Exportable::Sheet(FigurePage::of(&study.scenario.title, [Figure::Map(map)]))),
            |_| {},
        );
        if let Some(trial) = pointed.and_then(|cell| study.trials.get(cell)) {
            if response.clicked() && trial.points.len() == solution.state.problem.points().len() {
                trial.adopt(&mut session.scenario);
            }
            response.on_hover_text_at_pointer(describe(trial));
        }
    }

    fn buttons(&mut self, ui: &mut Ui, session: &Session, solution: &Solution, stale: bool) {
        let domain = solution.state.problem.model.domain.kind;
        let mut kinds = vec![(
            StudyKind::Convergence,
            "Convergence in N",
            "Solve on coarser and finer grids, and plot the errors and the time.",
        )];
        for (direction, label) in [(1, "Error map of N₂ and L₂"), (0, "Error map of N₁ and L₁")] {
            if domain.directions()[direction].is_open() {
                kinds.push((
                    StudyKind::Map(direction),
                    label,
                    "Solve for many numbers of points and map lengths, and colour each by its error.",
                ));
            }
        }
        if let Some((task, _)) = &mut self.study
            && task.poll()
        {
            if ui.button("Cancel").on_hover_text("Stop the study, and keep what it has.").clicked() {
                task.cancel();
            }
            let [done, all] =
                task.latest.as_ref().map_or([0, 1], |study| [study.finished(), study.trials.len()]);
            ui.add(ProgressBar::new(done as f32 / all as f32).text(format!("{done} of {all} grids")));
            return;
        }
        for (kind, label, meaning) in kinds {
            if ui
                .add_enabled(session.is_up_to_date(), egui::Button::new(label))
                .on_hover_text(meaning)
                .clicked()
            {
                let scenario = session.full_scenario().clone();
                let state = solution.state.clone();
                let task = BackgroundTask::start(&self.request_repaint, move |cancel, report| {
                    let study = GridStudy::new(kind, &scenario, &state, &[], &[])?;
                    report(study.clone());
                    study.run(cancel, &|study| report(study.clone())).map(drop)
                });
                self.study = Some((task, without_grid(session.full_scenario())));
            }
        }
        if stale {
            ui.add(
                Label::new(RichText::new("of an earlier scenario").color(ui.visuals().warn_fg_color))
                    .truncate(),
            );
        }
    }
}

fn describe(trial: &Trial) -> String {
    let points: Vec<String> = trial.points.iter().map(usize::to_string).collect();
    let lengths: Vec<String> = trial.map_length.iter().map(|length| shortest(*length, 3)).collect();
    let outcome = match &trial.outcome {
        Some(TrialOutcome::Solved(errors)) => {
            let rule =
                errors.sum_rule.map(|name| format!("{name} {:.0e}, ", errors.leading())).unwrap_or_default();
            format!("{rule}interpolation {:.0e}, {:.2} s", errors.truncation_error, errors.seconds)
        }
        Some(TrialOutcome::Failed { failure }) => failure.clone(),
        None => "not solved yet".to_owned(),
    };
    format!("N = {}, L = {}\n{outcome}\nClick to adopt this grid.", points.join(" × "), lengths.join(", "))
}
