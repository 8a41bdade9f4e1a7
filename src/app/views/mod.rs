//! The pictures and plots, and their arrangement for each tab and kind of domain.

mod axes;
mod camera;
mod cells;
mod chart;
mod colours;
mod cut;
mod figure_page;
mod history;
mod inspector;
mod map;
mod map_lengths;
mod motion;
mod phases;
mod plot_host;
mod results;
mod sampling;
mod studies;
mod sweep;
mod timeline;
mod toolbar;
mod wells;

use egui::{Label, Panel, Ui, vec2};
pub(super) use figure_page::FigurePageView;
use map_lengths::DragPhase;
pub(super) use plot_host::PlotHost;

use super::session::{Session, Tab};
use super::theme;
use crate::observables::field::FieldKind;
use crate::plots::profiles::{CONVERGENCE, CURRENT, DISJOINING, PROFILE, WEIGHTED};
use crate::plots::{DisplayOptions, Plot, Scene, grid};
use crate::worker::RequestRepaint;

pub(super) struct Views {
    pub plot_host: PlotHost,
    pub phases: phases::PhaseDiagram,
    choices: DisplayOptions,
    curve: sweep::SweepView,
    map: map::MapView,
    sampling: sampling::SamplingView,
    history: history::HistoryCharts,
    studies: studies::StudiesView,
}

/// Gives `add` a strip of the given height, which it cannot outgrow.
fn strip<R>(ui: &mut Ui, height: f32, add: impl FnOnce(&mut Ui) -> R) -> R {
    let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), height.max(0.0)), egui::Sense::hover());
    add(&mut ui.new_child(egui::UiBuilder::new().max_rect(rect)))
}

impl Views {
    pub fn new(request_repaint: RequestRepaint) -> Self {
        let (plot_host, phases, choices, curve, sampling, history) = Default::default();
        Self {
            plot_host,
            phases,
            choices,
            curve,
            map: map::MapView::new(request_repaint.clone()),
            sampling,
            history,
            studies: studies::StudiesView::new(request_repaint),
        }
    }

    /// Begins a frame. A step of a lesson opens on its own field.
    pub fn begin(&mut self, session: &Session) {
        if self.plot_host.epoch != session.loads
            && let Some(step) = session.step_of_lesson()
        {
            self.choices = DisplayOptions { field: step.field, ..DisplayOptions::default() };
            self.map.inspector = Default::default();
        }
        self.plot_host.begin(session.loads);
    }

    fn scene(&mut self, session: &Session) -> Option<Scene> {
        let choices = DisplayOptions {
            grid_lines: self.choices.grid_lines || session.tab == Tab::Grid,
            ..self.choices
        };
        let scene = Scene { choices, cut: self.map.cut_tool.cut, ..session.scene()? };
        self.plot_host.stale = !session.is_up_to_date();
        Some(scene)
    }

    /// Dims what follows unless it belongs to the scenario in the controls.
    fn dim_if_stale(&self, ui: &mut Ui) {
        ui.multiply_opacity(if self.plot_host.stale { theme::STALE } else { 1.0 });
    }

    pub fn centre(&mut self, ui: &mut Ui, session: &mut Session) {
        self.plot_host.main = self.plot_host.exportables.len();
        toolbar::heading(ui, session);
        let Some(scene) = self.scene(session) else {
            let text = session.error().map_or("Solving…".to_owned(), ToString::to_string);
            ui.centered_and_justified(|ui| ui.weak(text));
            return;
        };
        if scene.comparison.is_some() {
            self.dim_if_stale(ui);
            return self.sampling.ui(ui, &scene, &mut self.choices, &mut self.plot_host);
        }
        if session.sweep().is_some() {
            strip(ui, 0.52 * ui.available_height(), |ui| {
                self.dim_if_stale(ui);
                self.curve.ui(ui, session, &mut self.plot_host);
            });
            ui.separator();
        }
        toolbar::ui(ui, session, &scene, &mut self.choices, &mut self.map);
        if let Some(trajectory) = &scene.trajectory {
            let frame = egui::Frame::NONE.inner_margin(egui::Margin { top: 4, ..Default::default() });
            Panel::bottom("timeline").frame(frame).show_separator_line(false).show(ui, |ui| {
                timeline::ui(ui, session, trajectory);
                ui.horizontal(|ui| {
                    timeline::speed(ui, session);
                    motion::options(ui, &mut self.choices, scene.solution.is_one_dimensional());
                });
            });
        }
        let below: Option<&'static Plot> = match session.tab {
            _ if !scene.solution.is_one_dimensional() => None,
            Tab::Grid | Tab::Sweep => None,
            _ if scene.trajectory.is_some() => Some(&CURRENT),
            _ => FieldKind::Weighted(0).applies(&scene.solution, None).then_some(&WEIGHTED),
        };
        let share = if session.tab == Tab::Grid { 0.57 } else { below.map_or(1.0, |_| 0.62) };
        strip(ui, share * ui.available_height(), |ui| self.picture(ui, session, &scene));
        strip(ui, ui.available_height(), |ui| match below {
            Some(plot) => {
                self.dim_if_stale(ui);
                self.plot_host.plot(ui, &scene, plot, true);
            }
            None if session.tab == Tab::Grid => {
                self.studies.ui(ui, session, &scene.solution, &mut self.plot_host)
            }
            None => {}
        });
    }

    /// The map, or the profile if the domain is planar.
    fn picture(&mut self, ui: &mut Ui, session: &mut Session, scene: &Scene) {
        if !scene.solution.is_one_dimensional() {
            return self.map.ui(ui, session, scene, &mut self.plot_host);
        }
        self.dim_if_stale(ui);
        let Some(drawn) = self.plot_host.plot(ui, scene, &PROFILE, false) else { return };
        if let Some(pointer) = drawn.response.hover_pos() {
            self.map.inspector.follow(
                ui,
                &scene.solution,
                [0.0, drawn.transform.value_from_position(pointer).x],
            );
        }
        if !scene.choices.grid_lines {
            return;
        }
        match map_lengths::ui(
            ui,
            drawn.response.id,
            &drawn.transform,
            &scene.solution.state,
            &mut session.scenario,
        ) {
            DragPhase::Taken => self.plot_host.hold_heights(Some(camera::visible(&drawn.transform)[0])),
            DragPhase::Dropped => self.plot_host.hold_heights(None),
            DragPhase::Free => {}
        }
    }

    pub fn side(&mut self, ui: &mut Ui, session: &mut Session) {
        ui.add_space(4.0);
        let Some(scene) = self.scene(session) else { return };
        let painted = self.map.as_painted(&scene);
        if self.map.inspector.is_on() && scene.comparison.is_none() {
            self.map.inspector.ui(ui, &scene.solution, &mut self.plot_host);
            return if scene.trajectory.is_some() {
                results::of_frame(ui, &painted)
            } else {
                results::ui(ui, session, &painted)
            };
        }
        if scene.trajectory.is_some() {
            self.dim_if_stale(ui);
            self.history.ui(ui, &painted, &mut self.plot_host);
            return results::of_frame(ui, &painted);
        }
        ui.scope(|ui| {
            self.dim_if_stale(ui);
            if session.tab == Tab::Grid {
                self.decays(ui, &scene)
            } else {
                self.readings(ui, &scene, &painted, session.tab)
            }
        });
        results::ui(ui, session, &painted);
    }

    fn readings(&mut self, ui: &mut Ui, scene: &Scene, painted: &Scene, tab: Tab) {
        let plots = [
            (scene.solution.disjoining.is_some(), &DISJOINING, scene),
            (!scene.solution.is_one_dimensional(), &PROFILE, painted),
            (tab != Tab::Sweep, &CONVERGENCE, scene),
        ];
        let plots: Vec<(bool, &Plot, &Scene)> =
            plots.into_iter().filter(|plot| plot.0 && scene.comparison.is_none()).collect();
        let height = (0.7 / plots.len() as f32).min(0.36) * ui.available_height();
        for (_, plot, scene) in plots {
            strip(ui, height, |ui| self.plot_host.plot(ui, scene, plot, true));
        }
    }

    /// The coefficients in each direction, and what they advise.
    fn decays(&mut self, ui: &mut Ui, scene: &Scene) {
        let height = if scene.solution.is_one_dimensional() { 0.45 } else { 0.28 } * ui.available_height();
        for (plot, decay) in grid::DECAYS.iter().zip(scene.solution.decays()) {
            let Some(decay) = decay else { continue };
            strip(ui, height, |ui| self.plot_host.plot(ui, scene, plot, true));
            let advice = if scene.solution.is_result() { decay.advice.as_str() } else { "Solving…" };
            strip(ui, 48.0, |ui| ui.add(Label::new(advice).wrap()));
        }
    }
}
