//! The pictures and plots, and their arrangement for each kind of domain.

mod camera;
mod colour_bar;
mod convergence;
mod curves;
mod map;
mod plot;
mod results;
mod sampling;
mod walls;
mod wells;

use egui::{Label, RichText, Ui, vec2};

use super::session::Session;
use super::theme;
use crate::worker::{Status, View, Wake};

pub(super) struct Views {
    map: map::Map,
    sampling: sampling::Sampling,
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
        Self { map: map::Map::new(wake), sampling: sampling::Sampling::default() }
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
        if !model.domain.kind.is_planar() {
            return self.map.ui(ui, session, &view);
        }
        dim_if_stale(ui, session, &view);
        let share = if model.fluid.interactions.hard_core.is_some() { 0.62 } else { 1.0 };
        strip(ui, share * ui.available_height(), |ui| curves::profile(ui, session, &view));
        if share < 1.0 {
            strip(ui, ui.available_height(), |ui| curves::weighted(ui, session, &view));
        }
    }

    pub fn side(&mut self, ui: &mut Ui, session: &Session) {
        ui.add_space(4.0);
        let view = session.view().filter(|view| {
            session.comparison().is_none() && !view.state.setting.model.domain.kind.is_planar()
        });
        let plots = 1 + view.map_or(0, |view| 1 + u8::from(view.disjoining.is_some()));
        let height = (0.7 * ui.available_height() / f32::from(plots)).min(0.36 * ui.available_height());
        if let Some(view) = view {
            ui.scope(|ui| {
                dim_if_stale(ui, session, view);
                if let Some(disjoining) = &view.disjoining {
                    strip(ui, height, |ui| curves::disjoining(ui, session, view, disjoining));
                }
                strip(ui, height, |ui| curves::section(ui, session, view, self.map.section(view)));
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
            _ if view.summary.is_none() => ("not yet converged", visuals.warn_fg_color),
            _ => return,
        };
        ui.colored_label(colour, words);
    });
    if !scenario.description.is_empty() {
        ui.add(Label::new(RichText::new(&scenario.description).weak()).wrap());
    }
    ui.add_space(2.0);
}
