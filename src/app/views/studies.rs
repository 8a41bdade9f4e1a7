//! The studies of the grid: their buttons, and their results as they come in.

use egui::{ComboBox, DragValue, Label, ProgressBar, RichText, Ui};

use super::PlotHost;
use super::cells::CellMapView;
use crate::app::session::Session;
use crate::app::theme;
use crate::app::words::{self, Explain};
use crate::base::Error;
use crate::base::algebra::evenly;
use crate::base::text::shortest;
use crate::base::units::{Dimension, Units};
use crate::figure::{Figure, FigurePage};
use crate::plots::{Exportable, grid};
use crate::runs::Solution;
use crate::runs::study::{ErrorMeasure, GridStudy, StudyKind, Trial, TrialOutcome};
use crate::scenario::Scenario;
use crate::worker::{BackgroundTask, RequestRepaint};

const INVITATION: &str = "A study solves this scenario on many grids at once. Convergence shows how the errors fall \
                          with the points. An error map varies the map length too, and a click on it adopts that grid.";

pub(super) struct StudiesView {
    request_repaint: RequestRepaint,
    /// The last study, and the scenario that it is of.
    study: Option<(BackgroundTask<GridStudy>, Scenario)>,
    cells: CellMapView,
    measure: ErrorMeasure,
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
        Self { request_repaint, study: None, cells: CellMapView::default(), measure: ErrorMeasure::default() }
    }

    /// The share of `height` that the picture above the studies may take. In a low window a study takes it all.
    pub fn share_above(&self, height: f32) -> f32 {
        match self.study {
            None => 0.72,
            Some(_) if height < 450.0 => 0.0,
            Some(_) => 0.42,
        }
    }

    /// Stops the study in hand, which keeps what it has.
    pub fn cancel(&self) {
        if let Some((task, _)) = &self.study {
            task.cancel();
        }
    }

    pub fn ui(&mut self, ui: &mut Ui, session: &mut Session, solution: &Solution, plot_host: &mut PlotHost) {
        ui.separator();
        let stale =
            self.study.as_ref().is_some_and(|(_, subject)| *subject != without_grid(session.full_scenario()));
        ui.horizontal_wrapped(|ui| self.buttons(ui, session, solution, stale));
        ui.horizontal_wrapped(|ui| self.map_options(ui, session, solution));
        let Some((task, _)) = &self.study else {
            ui.add(Label::new(RichText::new(INVITATION).weak()).wrap());
            return;
        };
        if let Some(Err(error)) = task.outcome.as_ref().filter(|outcome| **outcome != Err(Error::Cancelled)) {
            let message = words::for_window(&error.message(), &session.scenario);
            ui.colored_label(ui.visuals().error_fg_color, message);
        }
        let Some(study) = &task.latest else { return };
        if stale {
            ui.multiply_opacity(theme::STALE);
        }
        // A study carries its own scenario, so its figures can be exported even when the controls have moved on.
        plot_host.stale = false;
        let StudyKind::Map(direction) = study.kind else {
            let room = ui.available_rect_before_wrap();
            let [errors, time] = grid::charts(study);
            let (left, right) = room.split_left_right_at_fraction(0.62);
            for (chart, rect) in [(errors, left), (time, right)] {
                let mut half = ui.new_child(egui::UiBuilder::new().max_rect(rect));
                plot_host.chart(&mut half, &study.scenario.title, chart);
            }
            return;
        };
        let map = grid::study_map(study, direction, self.measure);
        let resolution = solution.state.problem.resolution;
        let is_present = |trial: &Trial| {
            trial.points == solution.state.problem.points()
                && resolution.map_length.ends_with(&trial.map_length)
        };
        let ui = &mut plot_host.room(ui, "error map");
        let (response, pointed) = self.cells.ui(ui, &map, study.trials.iter().position(is_present));
        plot_host.enlarge_button(ui, response.rect.translate(egui::vec2(0.0, -22.0)), "the error map");
        let sheet = Exportable::Sheet(FigurePage::of(&study.scenario.title, [Figure::Map(map)]));
        plot_host.offer(&response, Some(sheet), |_| {});
        if let Some(trial) = pointed.and_then(|cell| study.trials.get(cell)) {
            if response.clicked() && trial.points.len() == solution.state.problem.points().len() {
                trial.adopt(&mut session.scenario);
            }
            let words = describe(trial, study.scenario.shown_units());
            response.on_hover_text_at_pointer(crate::figure::ticks::with_powers_of_ten(&words));
        }
    }

    /// Empty lists are filled to suit the grid on screen.
    fn start(
        &mut self,
        kind: StudyKind,
        session: &Session,
        solution: &Solution,
        points: Vec<usize>,
        lengths: Vec<f64>,
    ) {
        let scenario = session.full_scenario().at_rest();
        let state = solution.state.clone();
        let task = BackgroundTask::start(&self.request_repaint, move |cancel, report| {
            let study = GridStudy::new(kind, &scenario, &state, &points, &lengths)?;
            report(study.clone());
            study.run(cancel, &|study| report(study.clone())).map(drop)
        });
        let mut study = (task, without_grid(session.full_scenario()));
        // The last map stays up, with its ranges, until the new one has begun or has been refused.
        study.0.latest =
            self.study.take().and_then(|(mut old, _)| old.latest.take()).filter(|old| old.kind == kind);
        self.study = Some(study);
    }

    /// The measure and the ranges of the error map on screen. New ranges start it again.
    fn map_options(&mut self, ui: &mut Ui, session: &Session, solution: &Solution) {
        let latest = self.study.as_ref().and_then(|(task, _)| task.latest.as_ref());
        let Some(study) = latest.filter(|study| study.kind != StudyKind::Convergence) else { return };
        let list = ComboBox::from_id_salt("measure")
            .selected_text(grid::name_of(study, self.measure))
            .show_ui(ui, |ui| {
                let sum_rule = grid::sum_rule(study).is_some().then_some(ErrorMeasure::SumRule);
                let measures = [ErrorMeasure::Largest, ErrorMeasure::Interpolation, ErrorMeasure::Change];
                for measure in measures.into_iter().chain(sum_rule) {
                    ui.selectable_value(&mut self.measure, measure, grid::name_of(study, measure));
                }
            });
        let meaning =
            "A sum rule alone can pass through zero on a poor grid. The largest of all measures cannot.";
        list.response.explain(meaning).announce(egui::Role::ComboBox, "Measure");
        let (points, lengths) = (&study.points, &study.lengths);
        let shown =
            [points[0] as f64, points[points.len() - 1] as f64, lengths[0], lengths[lengths.len() - 1]];
        let id = egui::Id::unique(("ranges of the map", shown.map(f64::to_bits)));
        let mut ends: [f64; 4] = ui.data(|data| data.get_temp(id)).unwrap_or(shown);
        let (unit, factor) = Units::suffix(study.scenario.shown_units(), Some(Dimension::Length));
        for (index, (end, label)) in ends.iter_mut().zip(["N from", "N to", "L from", "L to"]).enumerate() {
            let label = ui.label(label);
            let number = DragValue::new(end).update_while_editing(false);
            let number = if index < 2 {
                number.range(8.0..=2000.0).max_decimals(0)
            } else {
                let number = number.range(0.05..=1000.0).speed(0.05).suffix(&unit);
                number
                    .custom_formatter(|length, _| shortest(factor * length, 4))
                    .custom_parser(|text| Some(text.trim().parse::<f64>().ok()? / factor))
            };
            ui.add(number).labelled_by(label.id);
        }
        ui.data_mut(|data| data.insert_temp(id, ends));
        let is_new = ends != shown && session.is_up_to_date();
        if ui.add_enabled(is_new, egui::Button::new("Map this range")).clicked() {
            let points =
                evenly(ends[0], ends[1], points.len().max(5)).into_iter().map(|count| count.round() as usize);
            let logarithms = evenly(ends[2].ln(), ends[3].ln(), lengths.len().max(6));
            let lengths = logarithms.into_iter().map(|logarithm| (100.0 * logarithm.exp()).round() / 100.0);
            self.start(study.kind, session, solution, points.collect(), lengths.collect());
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
            if ui.button("Cancel").explain("Stop the study, and keep what it has.").clicked() {
                task.cancel();
            }
            let [done, all] =
                task.latest.as_ref().map_or([0, 1], |study| [study.finished(), study.trials.len()]);
            ui.add(ProgressBar::new(done as f32 / all as f32).text(format!("{done} of {all} grids")));
            return;
        }
        for (kind, label, meaning) in kinds {
            if ui.add_enabled(session.is_up_to_date(), egui::Button::new(label)).explain(meaning).clicked() {
                self.start(kind, session, solution, Vec::new(), Vec::new());
            }
        }
        if self.study.is_some() && ui.button("Close").explain("Put this study away.").clicked() {
            self.study = None;
        }
        if stale {
            let remark = RichText::new("of an earlier scenario").color(ui.visuals().warn_fg_color);
            ui.add(Label::new(remark).truncate());
        }
    }
}

fn describe(trial: &Trial, units: Option<Units>) -> String {
    let (unit, factor) = Units::suffix(units, Some(Dimension::Length));
    let points: Vec<String> = trial.points.iter().map(usize::to_string).collect();
    let lengths: Vec<String> = trial.map_length.iter().map(|length| shortest(factor * length, 3)).collect();
    let outcome = match &trial.outcome {
        Some(TrialOutcome::Solved(errors)) => {
            let rule =
                errors.sum_rule.map(|name| format!("{name} {:.0e}, ", errors.leading())).unwrap_or_default();
            format!("{rule}interpolation {:.0e}, {:.2} s", errors.truncation_error, errors.seconds)
        }
        Some(TrialOutcome::Failed { failure }) => failure.clone(),
        None => "not solved yet".to_owned(),
    };
    format!(
        "N = {}, L = {}{unit}\n{outcome}\nClick to adopt this grid.",
        points.join(" × "),
        lengths.join(", ")
    )
}
