//! The window.

mod controls;
mod form;
mod playback;
mod session;
mod status_bar;
mod theme;
mod top_bar;
mod views;

use std::sync::Arc;

use egui::{CentralPanel, Context, Panel, ScrollArea, Ui, ViewportBuilder};
use session::Session;

use crate::base::{Error, Result};
use crate::scenario::Scenario;
use crate::worker::Wake;

/// The key under which the last scenario waits for the next start.
const STORED_SCENARIO: &str = "scenario";

/// Opens the window on `scenario`, or else on the last one used, or else on the contact line.
pub(crate) fn run(scenario: Option<Scenario>) -> Result<()> {
    let first = Scenario::preset("contact-line")?;
    let viewport =
        ViewportBuilder::default().with_inner_size([1360.0, 820.0]).with_min_inner_size([900.0, 560.0]);
    let options = eframe::NativeOptions {
        viewport: viewport.with_app_id("meniscus"),
        renderer: eframe::Renderer::Glow,
        ..Default::default()
    };
    let create: eframe::AppCreator<'_> = Box::new(|creation| {
        let stored = creation.storage.and_then(|storage| storage.get_string(STORED_SCENARIO));
        let scenario = scenario.or(stored.and_then(|text| Scenario::from_toml(&text).ok())).unwrap_or(first);
        Ok(Box::new(App::new(&creation.egui_ctx, scenario)))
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
    session: Session,
    top_bar: top_bar::TopBar,
    views: views::Views,
}

impl App {
    fn new(context: &Context, scenario: Scenario) -> Self {
        theme::install(context);
        let context = context.clone();
        let wake: Wake = Arc::new(move || context.request_repaint());
        Self {
            session: Session::new(scenario, wake.clone()),
            top_bar: Default::default(),
            views: views::Views::new(wake),
        }
    }

    fn show(&mut self, ui: &mut Ui) {
        let session = &mut self.session;
        session.receive();
        if session.play(f64::from(ui.input(|input| input.stable_dt).min(0.1))) {
            ui.ctx().request_repaint();
        }
        let dragging = ui.input(|input| input.pointer.any_down());
        Panel::top("top bar").show(ui, |ui| self.top_bar.ui(ui, session));
        Panel::bottom("status bar").show(ui, |ui| status_bar::ui(ui, session));
        Panel::left("controls").resizable(false).exact_size(controls::WIDTH).show(ui, |ui| {
            ScrollArea::vertical().auto_shrink(false).show(ui, |ui| controls::ui(ui, session));
        });
        // Send an edit off before the views are drawn, so that they know themselves to be out of date.
        let edited = session.commit(dragging);
        let width = (0.33 * ui.available_width()).clamp(290.0, 620.0);
        Panel::right("readings")
            .resizable(false)
            .exact_size(width)
            .show(ui, |ui| self.views.side(ui, session));
        CentralPanel::default().show(ui, |ui| self.views.centre(ui, session));
        if session.commit(dragging) || edited {
            ui.ctx().request_repaint();
        }
    }
}

impl eframe::App for App {
    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        self.show(ui);
    }

    fn save(&mut self, storage: &mut dyn eframe::Storage) {
        storage.set_string(STORED_SCENARIO, self.session.whole().to_toml());
    }
}

#[cfg(test)]
mod tests;
