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
pub(super) use figure_page::SheetView;
use map_lengths::Grip;
pub(super) use plot_host::Easel;

use super::session::{Session, Tab};
use super::theme;
use crate::observables::field::Field;
use crate::plots::profiles::{CONVERGENCE, CURRENT, DISJOINING, PROFILE, WEIGHTED};
use crate::plots::{Choices, Plot, Scene, grid};
use crate::worker::Wake;

pub(super) struct Views {
    pub easel: Easel,
    pub phases: phases::PhaseDiagram,
    choices: Choices,
    curve: sweep::Curve,
    map: map::Map,
    sampling: sampling::Sampling,
    history: history::History,
    studies: studies::Studies,
}

/// Gives `add` a strip of the given height, which it cannot outgrow.
fn strip<R>(ui: &mut Ui, height: f32, add: impl FnOnce(&mut Ui) -> R) -> R {
    let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), height.max(0.0)), egui::Sense::hover());
    add(&mut ui.new_child(egui::UiBuilder::new().max_rect(rect)))
}

impl Views {
    pub fn new(wake: Wake) -> Self {
        let (easel, phases, choices, curve, sampling, history) = Default::default();
        Self {
            easel,
            phases,
            choices,
            curve,
            map: map::Map::new(wake.clone()),
            sampling,
            history,
            studies: studies::Studies::new(wake),
        }
    }

    /// Begins a frame. A step of a lesson opens on its own field.
    pub fn begin(&mut self, session: &Session) {
        if let Some(step) = session.step_of_lesson().filter(|_| self.easel.epoch != session.loads) {
            (self.choices, self.map.inspector) =
                (Choices { field: step.field, ..Choices::default() }, Default::default());
        }
        self.easel.begin(session.loads);
    }

    fn scene(&mut self, session: &Session) -> Option<Scene> {
        let choices =
            Choices { grid_lines: self.choices.grid_lines || session.tab == Tab::Grid, ..self.choices };
        let scene = Scene { choices, cut: self.map.cutter.cut, ..session.scene()? };
        self.easel.stale = !session.is_up_to_date();
        Some(scene)
    }

    /// Dims what follows unless it belongs to the scenario in the controls.
    fn dim_if_stale(&self, ui: &mut Ui) {
        ui.multiply_opacity(if self.easel.stale { theme::STALE } else { 1.0 });
    }

    pub fn centre(&mut self, ui: &mut Ui, session: &mut Session) {
        self.easel.main = self.easel.exhibits.len();
        toolbar::heading(ui, session);
        let Some(scene) = self.scene(session) else {
            let text = session.error().map_or("Solving…".to_owned(), ToString::to_string);
            ui.centered_and_justified(|ui| ui.weak(text));
            return;
        };
        if scene.comparison.is_some() {
            self.dim_if_stale(ui);
            return self.sampling.ui(ui, &scene, &mut self.choices, &mut self.easel);
        }
        if session.sweep().is_some() {
            strip(ui, 0.52 * ui.available_height(), |ui| {
                self.dim_if_stale(ui);
                self.curve.ui(ui, session, &mut self.easel);
            });
            ui.separator();
        }
        toolbar::ui(ui, session, &scene, &mut self.choices, &mut self.map);
        if let Some(film) = &scene.film {
            let frame = egui::Frame::NONE.inner_margin(egui::Margin { top: 4, ..Default::default() });
            Panel::bottom("timeline").frame(frame).show_separator_line(false).show(ui, |ui| {
                timeline::ui(ui, session, film);
                ui.horizontal(|ui| {
                    timeline::speed(ui, session);
                    motion::options(ui, &mut self.choices, scene.view.is_one_dimensional());
                });
            });
        }
        let below: Option<&'static Plot> = match session.tab {
            _ if !scene.view.is_one_dimensional() => None,
            Tab::Grid | Tab::Sweep => None,
            _ if scene.film.is_some() => Some(&CURRENT),
            _ => Field::Weighted(0).applies(&scene.view, None).then_some(&WEIGHTED),
        };
        let share = if session.tab == Tab::Grid { 0.57 } else { below.map_or(1.0, |_| 0.62) };
        strip(ui, share * ui.available_height(), |ui| self.picture(ui, session, &scene));
        strip(ui, ui.available_height(), |ui| match below {
            Some(plot) => {
                self.dim_if_stale(ui);
                self.easel.plot(ui, &scene, plot, true);
            }
            None if session.tab == Tab::Grid => self.studies.ui(ui, session, &scene.view, &mut self.easel),
            None => {}
        });
    }

    /// The map, or the profile if the domain is planar.
    fn picture(&mut self, ui: &mut Ui, session: &mut Session, scene: &Scene) {
        if !scene.view.is_one_dimensional() {
            return self.map.ui(ui, session, scene, &mut self.easel);
        }
        self.dim_if_stale(ui);
        let Some(drawn) = self.easel.plot(ui, scene, &PROFILE, false) else { return };
        if let Some(pointer) = drawn.response.hover_pos() {
            self.map.inspector.follow(ui, &scene.view, [0.0, drawn.transform.value_from_position(pointer).x]);
        }
        if !scene.choices.grid_lines {
            return;
        }
        match map_lengths::ui(
            ui,
            drawn.response.id,
            &drawn.transform,
            &scene.view.state,
            &mut session.scenario,
        ) {
            Grip::Taken => self.easel.hold_heights(Some(camera::visible(&drawn.transform)[0])),
            Grip::Dropped => self.easel.hold_heights(None),
            Grip::Free => {}
        }
    }

    pub fn side(&mut self, ui: &mut Ui, session: &mut Session) {
        ui.add_space(4.0);
        let Some(scene) = self.scene(session) else { return };
        let painted = self.map.as_painted(&scene);
        if self.map.inspector.is_on() && scene.comparison.is_none() {
            self.map.inspector.ui(ui, &scene.view, &mut self.easel);
            return if scene.film.is_some() {
                results::of_frame(ui, &painted)
            } else {
                results::ui(ui, session, &painted)
            };
        }
        if scene.film.is_some() {
            self.dim_if_stale(ui);
            self.history.ui(ui, &painted, &mut self.easel);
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
            (scene.view.disjoining.is_some(), &DISJOINING, scene),
            (!scene.view.is_one_dimensional(), &PROFILE, painted),
            (tab != Tab::Sweep, &CONVERGENCE, scene),
        ];
        let plots: Vec<(bool, &Plot, &Scene)> =
            plots.into_iter().filter(|plot| plot.0 && scene.comparison.is_none()).collect();
        let height = (0.7 / plots.len() as f32).min(0.36) * ui.available_height();
        for (_, plot, scene) in plots {
            strip(ui, height, |ui| self.easel.plot(ui, scene, plot, true));
        }
    }

    /// The coefficients in each direction, and what they advise.
    fn decays(&mut self, ui: &mut Ui, scene: &Scene) {
        let height = if scene.view.is_one_dimensional() { 0.45 } else { 0.28 } * ui.available_height();
        for (plot, decay) in grid::DECAYS.iter().zip(scene.view.decays()) {
            let Some(decay) = decay else { continue };
            strip(ui, height, |ui| self.easel.plot(ui, scene, plot, true));
            let advice = if scene.view.is_result() { decay.advice.as_str() } else { "Solving…" };
            strip(ui, 48.0, |ui| ui.add(Label::new(advice).wrap()));
        }
    }
}
