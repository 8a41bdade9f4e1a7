//! Menus, presets and the transport buttons.

use egui::{Button, Key, KeyboardShortcut, MenuBar, Modifiers, ThemePreference, Ui, ViewportCommand, Window};

use super::session::Session;
use crate::scenario::{PRESETS, Scenario};
use crate::worker::Task;

const QUIT: KeyboardShortcut = KeyboardShortcut::new(Modifiers::COMMAND, Key::Q);

const HELP: [(&str, &str); 8] = [
    ("Space", "Run or pause"),
    ("N", "Take one step"),
    ("R", "Go back to the start"),
    ("Drag", "Move a plot"),
    ("Scroll", "Zoom the map; with Ctrl, any plot"),
    ("Double click", "Return a plot to its first view"),
    ("Click a number", "Type a value, also outside the slider's range"),
    ("Ctrl + and Ctrl −", "Scale the text, for a projector"),
];

#[derive(Default)]
pub(super) struct TopBar {
    help_open: bool,
}

impl TopBar {
    pub fn ui(&mut self, ui: &mut Ui, session: &mut Session) {
        if ui.input_mut(|input| input.consume_shortcut(&QUIT)) {
            ui.ctx().send_viewport_cmd(ViewportCommand::Close);
        }
        ui.add_space(2.0);
        MenuBar::new().ui(ui, |ui| {
            ui.spacing_mut().button_padding.x = 6.0;
            self.menus(ui, session);
            ui.separator();
            presets(ui, session);
            ui.separator();
            tasks(ui, session);
            ui.separator();
            transport(ui, session);
        });
        ui.add_space(1.0);
        Window::new("Keys and mouse").open(&mut self.help_open).collapsible(false).resizable(false).show(
            ui.ctx(),
            |ui| {
                egui::Grid::new("help").show(ui, |ui| {
                    for (gesture, effect) in HELP {
                        ui.strong(gesture);
                        ui.label(effect);
                        ui.end_row();
                    }
                });
                ui.separator();
                ui.label("Rest the pointer on any control or result to see what it means.");
                ui.weak(concat!(
                    "Meniscus ",
                    env!("CARGO_PKG_VERSION"),
                    ". Lengths are in σ and energies in ε."
                ));
            },
        );
    }

    fn menus(&mut self, ui: &mut Ui, session: &Session) {
        ui.menu_button("File", |ui| {
            let copy =
                ui.button("Copy scenario").on_hover_text("As TOML, to save in a file for `meniscus run`.");
            if copy.clicked() {
                ui.ctx().copy_text(session.whole().to_toml());
            }
            if ui.add(Button::new("Quit").shortcut_text(ui.ctx().format_shortcut(&QUIT))).clicked() {
                ui.ctx().send_viewport_cmd(ViewportCommand::Close);
            }
        });
        ui.menu_button("View", |ui| {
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
        });
        ui.menu_button("Help", |ui| self.help_open |= ui.button("Keys and mouse").clicked());
    }
}

fn presets(ui: &mut Ui, session: &mut Session) {
    ui.menu_button("Presets ⏷", |ui| {
        for (index, (group, presets)) in PRESETS.iter().enumerate() {
            if index > 0 {
                ui.separator();
            }
            ui.weak(*group);
            for scenario in presets.iter().filter_map(|(_, text)| Scenario::from_toml(text).ok()) {
                if ui.button(&scenario.title).on_hover_text(&scenario.description).clicked() {
                    session.load(scenario);
                }
            }
        }
    });
}

fn tasks(ui: &mut Ui, session: &mut Session) {
    for (task, label, meaning) in [
        (Task::Equilibrium, "Equilibrium", "Find the density that minimises the grand potential."),
        (
            Task::Sampling,
            "Sampling",
            "Simulate the particles themselves, and compare their histogram with DFT.",
        ),
        (Task::Dynamics, "Dynamics", "Watch the density move in time."),
    ] {
        if ui.selectable_label(session.task == task, label).on_hover_text(meaning).clicked() {
            session.switch(task);
        }
    }
}

fn transport(ui: &mut Ui, session: &mut Session) {
    let typing = ui.ctx().egui_wants_keyboard_input();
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
        session.rewind();
    }
}
