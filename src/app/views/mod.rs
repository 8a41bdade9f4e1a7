//! The pictures and plots, and their arrangement for each kind of domain.

mod camera;
mod colour_bar;
mod convergence;
mod curves;
mod history;
mod map;
mod motion;
mod plot;
mod results;
mod sampling;
mod timeline;
mod walls;
mod wells;

use egui::{Label, Panel, RichText, Ui, vec2};

use super::session::Session;
use super::theme;
use crate::worker::{Status, View, Wake};

const AT_REST: &str =
    "The fluid is in equilibrium. Change the wall or a potential, now or while it runs, and press Run.";

pub(super) struct Views {
    map: map::Map,
    sampling: sampling::Sampling,
    motion: motion::Options,
    history: history::History,
}

/// Gives `add` a strip of the given height, which it cannot outgrow.
fn strip(ui: &mut Ui, height: f32, add: impl FnOnce(&mut Ui)) {
    let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), height), egui::Sense::hover());
    add(&mut ui.new_child(egui::UiBuilder::new().max_rect(rect)));
}

/// Dims what follows unless it belongs to the scenario in the controls.
fn dim_if_stale(ui: &mut Ui, session: &Session, view: &View) {
    if !session.is_current(view) {
        ui.multiply_opacity(theme::STALE);
    }
}

impl Views {
    pub fn new(wake: Wake) -> Self {
        let (sampling, motion, history) = Default::default();
        Self { map: map::Map::new(wake), sampling, motion, history }
    }

    pub fn centre(&mut self, ui: &mut Ui, session: &mut Session) {
        heading(ui, session);
        let Some(view) = session.view().cloned() else {
            let text = session.error().map_or("Solving…".to_owned(), ToString::to_string);
            ui.centered_and_justified(|ui| ui.weak(text));
            return;
        };
        if let (Some(solved), Some(comparison)) = (&session.snapshot().solved, session.comparison()) {
            dim_if_stale(ui, session, solved);
            return self.sampling.ui(ui, session, solved, comparison);
        }
        let model = &view.state.setting.model;
        let film = session.film().cloned();
        if let Some(film) = &film {
            let frame = egui::Frame::NONE.inner_margin(egui::Margin { top: 4, ..Default::default() });
            Panel::bottom("timeline").frame(frame).show_separator_line(false).show(ui, |ui| {
                timeline::ui(ui, session, film);
                ui.horizontal(|ui| {
                    timeline::speed(ui, session);
                    self.motion.ui(ui, model.domain.kind.is_planar());
                });
            });
        }
        let motion = film.map(|film| self.motion.request(&film, session.playback.time));
        if !model.domain.kind.is_planar() {
            return self.map.ui(ui, session, &view, motion);
        }
        dim_if_stale(ui, session, &view);
        if let Some(motion) = motion {
            strip(ui, 0.62 * ui.available_height(), |ui| motion::profile(ui, session, &view, &motion));
            return strip(ui, ui.available_height(), |ui| motion::current(ui, session, &view, &motion));
        }
        let share = if model.fluid.interactions.hard_core.is_some() { 0.62 } else { 1.0 };
        strip(ui, share * ui.available_height(), |ui| curves::profile(ui, session, &view));
        if share < 1.0 {
            strip(ui, ui.available_height(), |ui| curves::weighted(ui, session, &view));
        }
    }

    pub fn side(&mut self, ui: &mut Ui, session: &Session) {
        ui.add_space(4.0);
        if let (Some(film), Some(view)) = (session.film(), session.view()) {
            dim_if_stale(ui, session, view);
            self.history.ui(ui, session, film, view, self.map.section(view));
            return results::of_frame(ui, film, view);
        }
        let view = session.view().filter(|view| {
            session.comparison().is_none() && !view.state.setting.model.domain.kind.is_planar()
        });
        let plots = 1 + view.map_or(0, |view| 1 + u8::from(view.disjoining.is_some()));
        let height = (0.7 * ui.available_height() / f32::from(plots)).min(0.36 * ui.available_height());
        if let Some(view) = view {
            ui.scope(|ui| {
                dim_if_stale(ui, session, view);
                if let Some(disjoining) = &view.disjoining {
                    strip(ui, height, |ui| {
                        curves::disjoining(ui, session, view, "Disjoining pressure", disjoining)
                    });
                }
                let y1 = self.map.section(view);
                let title = format!("Profile at y₁ = {y1:.2}").replace('-', "−");
                strip(ui, height, |ui| curves::section(ui, session, view, &title, y1));
            });
        }
        if session.comparison().is_none() {
            strip(ui, height, |ui| convergence::ui(ui, session));
        }
        results::ui(ui, session);
    }
}

/// The title, and a word on what the picture is if it is not the answer.
fn heading(ui: &mut Ui, session: &Session) {
    let scenario = &session.scenario;
    ui.horizontal(|ui| {
        ui.heading(
            RichText::new(if scenario.title.is_empty() { "Untitled" } else { &scenario.title }).strong(),
        );
        let Some(view) = session.view() else { return };
        let visuals = ui.visuals();
        let (words, colour) = match session.status() {
            Status::Failed(_) if !session.is_current(view) => {
                ("not solved: this is the last good result", visuals.error_fg_color)
            }
            _ if !session.is_current(view) => ("updating…", visuals.warn_fg_color),
            Status::Failed(_) if view.frame.is_some() => ("stopped early", visuals.error_fg_color),
            _ if view.summary.is_none() && view.frame.is_none() => {
                ("not yet converged", visuals.warn_fg_color)
            }
            _ => return,
        };
        ui.colored_label(colour, words);
    });
    let words = if session.is_at_rest() { AT_REST } else { &scenario.description };
    if !words.is_empty() {
        ui.add(Label::new(RichText::new(words).weak()).wrap());
    }
    ui.add_space(2.0);
}
