//! The menus and the tabs.

use egui::{MenuBar, ThemePreference, Ui};

use super::commands::MenuCommand;
use super::paper::PaperFigureView;
use super::session::Tab;
use super::words::Explain;
use super::{App, Page, run_buttons};
use crate::paper::PAPER_FIGURES;

impl App {
    pub(super) fn top_bar(&mut self, ui: &mut Ui) {
        ui.add_space(2.0);
        MenuBar::new().ui(ui, |ui| {
            ui.spacing_mut().button_padding.x = 6.0;
            ui.horizontal_wrapped(|ui| {
                ui.menu_button("File", |ui| self.file_menu(ui));
                ui.menu_button("Edit", |ui| {
                    [MenuCommand::Undo, MenuCommand::Redo, MenuCommand::Copy]
                        .map(|command| self.entry(ui, command))
                });
                ui.menu_button("View", |ui| self.view_menu(ui));
                ui.menu_button("Paper", |ui| self.paper_figures(ui));
                ui.menu_button("Help", |ui| {
                    [MenuCommand::Manual, MenuCommand::Keys].map(|command| self.entry(ui, command))
                });
                ui.separator();
                let is_open = matches!(self.page, Some((Page::Gallery, _)));
                if ui.selectable_label(is_open, "Gallery").explain("The presets and the lessons.").clicked() {
                    self.page = (!is_open).then_some((Page::Gallery, self.session.loads));
                }
                ui.separator();
                self.tabs(ui);
                // The three buttons stay together.
                if ui.available_size_before_wrap().x < 240.0 {
                    ui.end_row();
                } else {
                    ui.separator();
                }
                let elsewhere = self.document.is_asking() || self.page.is_some();
                ui.add_enabled_ui(self.page.is_none(), |ui| {
                    run_buttons::ui(ui, &mut self.session, elsewhere)
                });
            });
        });
        ui.add_space(1.0);
    }

    fn file_menu(&mut self, ui: &mut Ui) {
        self.entry(ui, MenuCommand::New);
        self.entry(ui, MenuCommand::Open);
        ui.add_enabled_ui(!self.document.recent.is_empty(), |ui| {
            ui.menu_button("Open recent", |ui| {
                for path in self.document.recent.clone() {
                    let name = path.file_name().unwrap_or_default().to_string_lossy();
                    if ui.button(name).explain(path.to_string_lossy()).clicked() {
                        self.document.open(path);
                    }
                }
            })
        });
        use MenuCommand::{Export, Overlay, Quit, Save, SaveAs, SaveRun};
        for group in [&[Save, SaveAs, SaveRun][..], &[Overlay, Export], &[Quit]] {
            ui.separator();
            for command in group.iter() {
                self.entry(ui, *command);
            }
        }
    }

    fn view_menu(&mut self, ui: &mut Ui) {
        use MenuCommand::{Controls, Phases, Present, Readings, Text};
        for command in [Present, Controls, Readings, Text, Phases] {
            self.entry(ui, command);
        }
        ui.separator();
        let current = ui.ctx().options(|options| options.theme_preference);
        for (theme, label) in [
            (ThemePreference::System, "System theme"),
            (ThemePreference::Light, "Light theme"),
            (ThemePreference::Dark, "Dark theme"),
        ] {
            if ui.radio(current == theme, label).clicked() {
                ui.ctx().set_theme(theme);
            }
        }
        ui.separator();
        egui::gui_zoom::zoom_menu_buttons(ui);
    }

    fn tabs(&mut self, ui: &mut Ui) {
        for (tab, label, meaning) in [
            (Tab::Equilibrium, "Equilibrium", "Find the density that minimises the grand potential."),
            (
                Tab::Grid,
                "Tune the grid",
                "See how well the grid resolves the density, and find a better one.",
            ),
            (Tab::Sweep, "Sweep", "Follow the solution as one value changes, through its phase transitions."),
            (
                Tab::Sampling,
                "Sampling",
                "Simulate the particles themselves, and compare their histogram with DFT.",
            ),
            (Tab::Dynamics, "Dynamics", "Watch the density move in time."),
        ] {
            let is_open = self.session.tab == tab && self.page.is_none();
            if ui.selectable_label(is_open, label).explain(meaning).clicked() {
                self.page = None;
                self.session.switch(tab);
            }
        }
    }

    fn paper_figures(&mut self, ui: &mut Ui) {
        ui.weak("The figures of Nold et al., computed live");
        for paper_figure in PAPER_FIGURES {
            let label = format!("{}. {}", paper_figure.number, paper_figure.title);
            if ui.button(label).explain(paper_figure.caption).clicked() {
                self.page =
                    Some((Page::Paper(Box::new(PaperFigureView::new(paper_figure))), self.session.loads));
            }
        }
    }
}
