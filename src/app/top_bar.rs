//! Menus, presets and the transport buttons.

use std::sync::LazyLock;

use egui::{Button, Key, MenuBar, Modifiers, ThemePreference, Ui, Window};

use super::App;
use super::commands::MenuCommand;
use super::paper::PaperFigureView;
use super::session::{Session, Tab};
use crate::files::OpenedFile;
use crate::lessons::COURSE;
use crate::paper::PAPER_FIGURES;
use crate::scenario::{PRESETS, Scenario};

const HELP: [(&str, &str); 11] = [
    ("Space", "Run or pause"),
    ("N", "Take one step"),
    ("R", "Go back to the start"),
    ("Drag", "Move a plot"),
    ("Shift and drag", "Take a profile along a line on the map"),
    ("Scroll", "Zoom the map; with Ctrl, any plot"),
    ("Double click", "Return a plot to its first view"),
    ("Right click", "Export a plot, or add a well to the map"),
    ("Click a number", "Type a value, also outside the slider's range"),
    ("Drop a file", "Open a scenario or a run, or overlay a table"),
    ("Ctrl + and Ctrl −", "Scale the text, for a projector"),
];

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
                ui.menu_button("Lessons", |ui| self.lessons(ui));
                ui.menu_button("Paper", |ui| self.paper_figures(ui));
                ui.menu_button("Help", |ui| self.help_open |= ui.button("Keys and mouse").clicked());
                ui.separator();
                ui.menu_button("Presets ⏷", |ui| {
                    egui::ScrollArea::vertical().show(ui, |ui| self.presets(ui))
                });
                ui.separator();
                self.tabs(ui);
                // The three buttons stay together.
                if ui.available_size_before_wrap().x < 240.0 {
                    ui.end_row();
                } else {
                    ui.separator();
                }
                let elsewhere = self.document.is_asking() || self.page.is_some();
                ui.add_enabled_ui(self.page.is_none(), |ui| transport(ui, &mut self.session, elsewhere));
            });
        });
        ui.add_space(1.0);
        Window::new("Keys and mouse")
            .open(&mut self.help_open)
            .collapsible(false)
            .resizable(false)
            .show(ui.ctx(), help);
    }

    fn file_menu(&mut self, ui: &mut Ui) {
        self.entry(ui, MenuCommand::Open);
        ui.add_enabled_ui(!self.document.recent.is_empty(), |ui| {
            ui.menu_button("Open recent", |ui| {
                for path in self.document.recent.clone() {
                    let name = path.file_name().unwrap_or_default().to_string_lossy();
                    if ui.button(name).on_hover_text(path.to_string_lossy()).clicked() {
                        self.document.open(path);
                    }
                }
            })
        });
        for group in [
            &[MenuCommand::Save, MenuCommand::SaveAs, MenuCommand::SaveRun][..],
            &[MenuCommand::Overlay, MenuCommand::Export],
            &[MenuCommand::Quit],
        ] {
            ui.separator();
            for command in group.iter() {
                self.entry(ui, *command);
            }
        }
    }

    fn view_menu(&mut self, ui: &mut Ui) {
        self.entry(ui, MenuCommand::Text);
        self.entry(ui, MenuCommand::Phases);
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
            if ui
                .selectable_label(self.session.tab == tab && self.page.is_none(), label)
                .on_hover_text(meaning)
                .clicked()
            {
                self.page = None;
                self.session.switch(tab);
            }
        }
    }

    fn lessons(&mut self, ui: &mut Ui) {
        static LESSONS: LazyLock<Vec<OpenedFile>> = LazyLock::new(|| {
            COURSE.iter().filter_map(|text| OpenedFile::of_text((*text).to_owned()).ok()).collect()
        });
        for (number, (opened, lesson)) in
            (1..).zip(LESSONS.iter().filter_map(|opened| Some((opened, opened.lesson.as_ref()?))))
        {
            if ui.button(format!("{number}. {}", lesson.title)).on_hover_text(&lesson.summary).clicked() {
                self.document.load(opened.clone());
            }
        }
        ui.separator();
        if ui.button("Open a lesson…").on_hover_text("One of your own, from its file.").clicked() {
            self.document.ask_to_open(&self.session);
        }
    }

    fn paper_figures(&mut self, ui: &mut Ui) {
        ui.weak("The figures of Nold et al., computed live");
        for paper_figure in PAPER_FIGURES {
            if ui
                .button(format!("{}. {}", paper_figure.number(), paper_figure.title))
                .on_hover_text(paper_figure.caption)
                .clicked()
            {
                self.page = Some((PaperFigureView::new(paper_figure), self.session.loads));
            }
        }
    }

    fn presets(&mut self, ui: &mut Ui) {
        for (index, (group, presets)) in PRESETS.iter().enumerate() {
            if index > 0 {
                ui.separator();
            }
            ui.weak(*group);
            for scenario in presets.iter().filter_map(|(_, text)| Scenario::from_toml(text).ok()) {
                if ui.button(&scenario.title).on_hover_text(&scenario.description).clicked() {
                    self.document.load(scenario.into());
                }
            }
        }
    }
}

fn help(ui: &mut Ui) {
    egui::Grid::new("help").show(ui, |ui| {
        for (gesture, effect) in HELP {
            ui.strong(gesture);
            ui.label(effect);
            ui.end_row();
        }
    });
    ui.separator();
    ui.label("Rest the pointer on any control or result to see what it means.");
    ui.weak(concat!("Meniscus ", env!("CARGO_PKG_VERSION"), ". Lengths are in σ and energies in ε."));
}

fn transport(ui: &mut Ui, session: &mut Session, elsewhere: bool) {
    let typing = elsewhere || ui.ctx().egui_wants_keyboard_input();
    let mut action = |label: &str, key: Key, meaning: &str| {
        let button = ui.add(Button::new(label).min_size([68.0, 0.0].into()));
        let clicked = button.on_hover_text(format!("{meaning} ({})", key.name())).clicked();
        clicked || (!typing && ui.input_mut(|input| input.consume_key(Modifiers::NONE, key)))
    };
    let (label, meaning) = if session.is_running() {
        ("⏸ Pause", "Hold the calculation")
    } else {
        ("▶ Run", "Go on, or run again")
    };
    if action(label, Key::Space, meaning) {
        session.toggle();
    }
    if action("⏭ Step", Key::N, "Take one step") {
        session.step();
    }
    if action("⏮ Reset", Key::R, "Go back to the start, and wait there") {
        session.reset_run();
    }
}
