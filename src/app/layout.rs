//! The panels of the window: how wide they are, and what each holds.

use egui::{CentralPanel, Panel, ScrollArea, Ui};

use super::words::Explain;
use super::{App, Page, advice, controls, heading, lesson, presenter, run_buttons, status_bar};
use crate::scenario::Scenario;

impl App {
    /// Draws the page that hides the scenario, and tells whether there is one.
    pub(super) fn page(&mut self, ui: &mut Ui) -> bool {
        let session = &self.session;
        self.page.take_if(|(_, loads)| *loads != session.loads);
        let Some((page, _)) = &mut self.page else { return false };
        let plot_host = &mut self.views.plot_host;
        let figure = if let Page::Paper(figure) = page { figure.paper_figure.number as u64 } else { 0 };
        plot_host.begin(u64::MAX - figure);
        let wanted = match page {
            Page::Paper(figure) => {
                let preset = figure.ui(ui, &self.request_repaint, session.overlay.as_ref(), plot_host);
                preset.and_then(|preset| Scenario::preset(preset).ok()).map(Into::into)
            }
            Page::Gallery => self.gallery.ui(ui, &session.progress),
            Page::Manual(manual) => {
                manual.ui(ui);
                None
            }
        };
        if let Some(opened) = wanted {
            self.document.load(opened);
        }
        true
    }

    /// Draws the scenario and its results. Tells whether anything was edited.
    pub(super) fn panels(&mut self, ui: &mut Ui, dragging: bool) -> bool {
        let width = ui.available_width();
        self.layout.fit(width);
        if self.layout.is_presenting() {
            self.presenter_panels(ui);
        } else {
            Panel::bottom("status bar").show(ui, |ui| status_bar::ui(ui, &mut self.session));
            self.left_panel(ui, width);
        }
        let session = &mut self.session;
        // Send an edit off before the views are drawn, so that they know themselves to be out of date.
        let edited = session.commit(dragging);
        self.views.begin(session, ui.available_rect_before_wrap());
        if !self.layout.is_presenting() {
            let room = ui.available_width();
            let panel = Panel::right(("readings", self.layout.is_narrow))
                .default_size((0.33 * room).clamp(260.0, 620.0));
            let panel = panel.resizable(true).size_range(220.0..=(0.65 * room).max(220.0));
            panel.show_collapsible(ui, &mut self.layout.shows_readings, |ui| self.views.side(ui, session));
        }
        CentralPanel::default().show(ui, |ui| {
            if let Some(lesson) = heading::ui(ui, session, &mut self.layout) {
                self.document.load(lesson);
            }
            self.views.centre(ui, session, self.layout.is_presenting());
        });
        self.views.phases.ui(ui.ctx(), &self.request_repaint, session, &mut self.views.plot_host);
        if let Some((preset, tab)) = advice::banner(ui.ctx(), self.views.picture, session)
            && let Ok(scenario) = Scenario::preset(preset)
        {
            self.document.load_on(scenario.into(), Some(tab));
        }
        session.commit(dragging) || edited
    }

    fn left_panel(&mut self, ui: &mut Ui, width: f32) {
        let session = &mut self.session;
        let in_lesson = session.lesson.is_some();
        let usual = if in_lesson { lesson::WIDTH } else { controls::WIDTH };
        let panel = Panel::left(("controls", in_lesson, self.layout.is_narrow)).resizable(true);
        let panel = panel.default_size(if self.layout.is_narrow { usual - 40.0 } else { usual });
        let panel = panel.size_range(260.0..=(0.5 * width).max(260.0));
        panel.show_collapsible(ui, &mut self.layout.shows_controls, |ui| {
            if in_lesson {
                lesson::ui(ui, session);
            } else {
                ui.spacing_mut().scroll = egui::style::ScrollStyle::thin();
                ScrollArea::vertical().auto_shrink(false).show(ui, |ui| controls::ui(ui, session));
            }
        });
    }

    /// The status stays, since a number that is shown to a class must still say how far to trust it.
    fn presenter_panels(&mut self, ui: &mut Ui) {
        Panel::bottom("presenter's bar").show(ui, |ui| {
            ui.horizontal(|ui| {
                if ui.button("Leave").explain("Go back to the whole window (F5 or Esc).").clicked() {
                    self.layout.present(ui.ctx(), false);
                }
                run_buttons::ui(ui, &mut self.session, self.document.is_asking());
                status_bar::ui(ui, &mut self.session);
            });
        });
        Panel::bottom("presented controls").show(ui, |ui| presenter::controls(ui, &mut self.session));
    }
}
