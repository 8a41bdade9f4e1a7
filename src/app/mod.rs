//! The window.

mod advice;
mod commands;
mod controls;
mod document;
mod form;
mod gallery;
mod heading;
mod key_controls;
mod launch;
mod layout;
mod lesson;
mod manual;
mod panels;
mod paper;
mod presented;
mod presenter;
mod run_buttons;
mod session;
mod shown_unit;
mod status_bar;
mod text_view;
mod theme;
mod timing;
mod top_bar;
mod views;
mod words;

use std::path::Path;
use std::sync::Arc;

use document::{Autosave, Document};
use egui::{Context, Event, Panel, Ui};
pub(crate) use launch::run;
use session::Session;
pub(crate) use timing::frame_times;

use crate::base::platform::recovery::Recovery;
use crate::files::OpenedFile;
use crate::worker::RequestRepaint;

/// A pause of this many seconds in typing ends a step of undo.
const TYPING_PAUSE: f64 = 1.0;

/// What can fill the window in place of the scenario.
enum Page {
    Gallery,
    Paper(Box<paper::PaperFigureView>),
    Manual(Box<manual::Manual>),
}

struct App {
    request_repaint: RequestRepaint,
    session: Session,
    document: Document,
    autosave: Option<Autosave>,
    views: views::Views,
    text_view: text_view::TextView,
    /// The page that hides the scenario, and the loads so far, as the next one closes it.
    page: Option<(Page, u64)>,
    gallery: gallery::Gallery,
    layout: panels::PanelLayout,
    /// When a key was last pressed.
    typed_at: f64,
}

impl App {
    fn new(context: &Context, opened: OpenedFile) -> Self {
        theme::install(context);
        let context = context.clone();
        let request_repaint: RequestRepaint = Arc::new(move || context.request_repaint());
        let mut document = Document::new(request_repaint.clone());
        document.tell_mismatch(&opened);
        Self {
            session: Session::new(opened, request_repaint.clone()),
            document,
            autosave: None,
            views: views::Views::new(request_repaint.clone()),
            text_view: Default::default(),
            page: None,
            gallery: Default::default(),
            layout: Default::default(),
            typed_at: 0.0,
            request_repaint,
        }
    }

    /// Keeps a copy of unsaved work in `folder` from now on, and may `recover` one that was left there.
    fn start_autosave(&mut self, folder: &Path, recover: bool) {
        let Some((recovery, left)) = Recovery::open(folder, recover) else { return };
        if let Some(copy) = left {
            Autosave::recover(&copy, &mut self.session, &mut self.document);
        }
        self.autosave = Some(Autosave::new(self.request_repaint.clone(), recovery));
    }

    fn show(&mut self, ui: &mut Ui) {
        self.session.receive();
        if self.session.play(f64::from(ui.input(|input| input.stable_dt).min(0.1))) {
            ui.ctx().request_repaint();
        }
        let (now, dragging) = ui.input(|input| (input.time, input.pointer.any_down()));
        let typing = ui.ctx().text_edit_focused();
        if now - self.typed_at > TYPING_PAUSE && typing && !dragging {
            self.session.note_edits(false);
        }
        if ui.input(|input| {
            input.events.iter().any(|event| matches!(event, Event::Text(_) | Event::Key { .. }))
        }) {
            self.typed_at = now;
        }
        self.shortcuts(ui);
        if !self.layout.is_presenting() {
            Panel::top("top bar").show(ui, |ui| self.top_bar(ui));
        }
        let edited = !self.page(ui) && self.panels(ui, dragging);
        let session = &mut self.session;
        if self.page.is_none() {
            self.text_view.ui(ui.ctx(), session);
        }
        if let Some(chosen) = self.views.plot_host.asked.take() {
            self.document.ask_to_export(session, self.views.plot_host.exportables.clone(), chosen);
        }
        self.document.ui(ui.ctx(), session);
        session.note_edits(dragging || ui.ctx().text_edit_focused());
        if !dragging && let Some(autosave) = &mut self.autosave {
            autosave.follow(session, &self.document);
        }
        if edited {
            ui.ctx().request_repaint();
        }
    }
}

#[cfg(test)]
mod tests;
