//! The window.

mod commands;
mod controls;
mod document;
mod form;
mod lesson;
mod paper;
mod session;
mod status_bar;
mod text_view;
mod theme;
mod timing;
mod top_bar;
mod views;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use document::{Autosave, Document};
use egui::{CentralPanel, Context, Event, Panel, ScrollArea, Ui, ViewportBuilder};
use session::Session;
pub(crate) use timing::frame_times;

use crate::base::{Error, Result};
use crate::files::recovery::Recovery;
use crate::files::{self, OpenedFile};
use crate::scenario::Scenario;
use crate::worker::RequestRepaint;

const APP_ID: &str = "meniscus";
/// The keys under which the last scenario, its file and the recent files wait for the next start.
const STORED_SCENARIO: &str = "scenario";
const STORED_PATH: &str = "path";
const STORED_RECENT: &str = "recent";
/// A pause of this many seconds in typing ends a step of undo.
const TYPING_PAUSE: f64 = 1.0;

/// Opens the window on `source`, or else on work that a crash left behind, on the last scenario, or on the contact line.
pub(crate) fn run(source: Option<(OpenedFile, PathBuf)>) -> Result<()> {
    let first = OpenedFile::from(Scenario::preset("contact-line")?);
    let viewport =
        ViewportBuilder::default().with_inner_size([1360.0, 820.0]).with_min_inner_size([900.0, 560.0]);
    let icon = files::icon().map(|(side, rgba)| egui::IconData { rgba, width: side, height: side });
    let options = eframe::NativeOptions {
        viewport: viewport.with_app_id(APP_ID).with_icon(icon.unwrap_or_default()),
        renderer: eframe::Renderer::Glow,
        ..Default::default()
    };
    let create: eframe::AppCreator<'_> = Box::new(|creation| {
        let stored = |key: &str| creation.storage.and_then(|storage| storage.get_string(key));
        // The last file is read again, as it may have changed since. A run could take too long to read.
        let file = stored(STORED_PATH).map(PathBuf::from).filter(|path| !files::is_run(path));
        let reread = || file.and_then(|path| Some((files::open(&path).ok()?, path)));
        let last = || Some((OpenedFile::of_text(stored(STORED_SCENARIO)?).ok()?, PathBuf::new()));
        let is_named = source.is_some();
        let (opened, path) = source.or_else(reread).or_else(last).unzip();
        let mut app = App::new(&creation.egui_ctx, opened.unwrap_or(first));
        app.document.recent = stored(STORED_RECENT).unwrap_or_default().lines().map(PathBuf::from).collect();
        if let Some(path) = &path.filter(|path| path.is_file() && app.session.lesson.is_none()) {
            app.document.adopt(path);
        }
        if let Some(folder) = &eframe::storage_dir(APP_ID) {
            app.start_autosave(folder, !is_named);
        }
        Ok(Box::new(app))
    });
    eframe::run_native("Meniscus", options, create).map_err(|error| {
        let cause = match error {
            eframe::Error::WinitEventLoop(_) | eframe::Error::Winit(_) => {
                "there is no display to open a window on".to_owned()
            }
            other => format!("the window could not be opened ({other})"),
        };
        Error::Failed(format!("{cause}; use `meniscus run SCENARIO` to solve without one"))
    })
}

struct App {
    request_repaint: RequestRepaint,
    session: Session,
    document: Document,
    autosave: Option<Autosave>,
    views: views::Views,
    text_view: text_view::TextView,
    /// A figure of the paper, which hides the scenario, and the loads so far, as the next one closes it.
    page: Option<(paper::PaperFigureView, u64)>,
    help_open: bool,
    /// When a key was last pressed.
    typed_at: f64,
}

impl App {
    fn new(context: &Context, opened: OpenedFile) -> Self {
        theme::install(context);
        let context = context.clone();
        let request_repaint: RequestRepaint = Arc::new(move || context.request_repaint());
        Self {
            session: Session::new(opened, request_repaint.clone()),
            document: Document::new(request_repaint.clone()),
            autosave: None,
            views: views::Views::new(request_repaint.clone()),
            text_view: Default::default(),
            page: None,
            help_open: false,
            typed_at: 0.0,
            request_repaint,
        }
    }

    /// Keeps a copy of unsaved work in `folder` from now on, and may `recover` one that was left there.
    fn start_autosave(&mut self, folder: &Path, recover: bool) {
        let Some((recovery, left)) = Recovery::open(folder, recover) else { return };
        if let Some(opened) = left.and_then(|text| OpenedFile::of_text(text).ok()) {
            self.session.load(opened);
            self.session.saved = None;
            self.document.path = None;
            self.document
                .tell("Recovered the unsaved scenario of a window that did not close properly.".to_owned());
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
        Panel::top("top bar").show(ui, |ui| self.top_bar(ui));
        let edited = self.panels(ui, dragging);
        let session = &mut self.session;
        self.text_view.ui(ui.ctx(), session);
        if let Some(chosen) = self.views.plot_host.asked.take() {
            self.document.ask_to_export(session, self.views.plot_host.exportables.clone(), chosen);
        }
        self.document.ui(ui.ctx(), session);
        session.note_edits(dragging || ui.ctx().text_edit_focused());
        if !dragging
            && let Some(autosave) = &mut self.autosave {
                autosave.follow(session);
            }
        if edited {
            ui.ctx().request_repaint();
        }
    }

    /// Tells whether anything was edited.
    fn panels(&mut self, ui: &mut Ui, dragging: bool) -> bool {
        let session = &mut self.session;
        self.page.take_if(|(_, loads)| *loads != session.loads);
        if let Some((page, _)) = &mut self.page {
            self.views.plot_host.begin(u64::MAX - page.paper_figure.number() as u64);
            let wanted =
                page.ui(ui, &self.request_repaint, session.overlay.as_ref(), &mut self.views.plot_host);
            if let Some(preset) = wanted.and_then(|preset| Scenario::preset(preset).ok()) {
                self.document.load(preset.into());
            }
            return false;
        }
        Panel::bottom("status bar").show(ui, |ui| status_bar::ui(ui, session));
        let panel = Panel::left("controls").resizable(false);
        if session.lesson.is_some() {
            panel.exact_size(lesson::WIDTH).show(ui, |ui| lesson::ui(ui, session));
        } else {
            panel.exact_size(controls::WIDTH).show(ui, |ui| {
                ScrollArea::vertical().auto_shrink(false).show(ui, |ui| controls::ui(ui, session))
            });
        }
        // Send an edit off before the views are drawn, so that they know themselves to be out of date.
        let edited = session.commit(dragging);
        self.views.begin(session);
        let width = (0.33 * ui.available_width()).clamp(290.0, 620.0);
        Panel::right("readings")
            .resizable(false)
            .exact_size(width)
            .show(ui, |ui| self.views.side(ui, session));
        CentralPanel::default().show(ui, |ui| self.views.centre(ui, session));
        self.views.phases.ui(ui.ctx(), &self.request_repaint, session, &mut self.views.plot_host);
        session.commit(dragging) || edited
    }
}

impl eframe::App for App {
    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        self.show(ui);
    }

    fn save(&mut self, storage: &mut dyn eframe::Storage) {
        let line = |path: &PathBuf| format!("{}\n", path.display());
        // A scenario that differs from its file comes back without it, so that Save cannot undo a Discard.
        let path = if !self.session.is_unsaved() { self.document.path.as_ref() } else { None };
        storage.set_string(STORED_SCENARIO, self.session.text());
        storage.set_string(STORED_PATH, path.map(|path| path.display().to_string()).unwrap_or_default());
        storage.set_string(STORED_RECENT, self.document.recent.iter().map(line).collect());
    }

    fn on_exit(&mut self, _: Option<&eframe::glow::Context>) {
        if let Some(autosave) = &self.autosave {
            autosave.release();
        }
    }
}

#[cfg(test)]
mod tests;
