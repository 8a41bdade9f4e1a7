//! What the menus and the keyboard can ask for.

use egui::{Button, Key, KeyboardShortcut, Modifiers, Ui, ViewportCommand};

use super::App;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Command {
    Open,
    Save,
    SaveAs,
    SaveRun,
    Overlay,
    Export,
    Quit,
    Undo,
    Redo,
    Copy,
    Text,
    Phases,
}

const fn with(modifiers: Modifiers, key: Key) -> KeyboardShortcut {
    KeyboardShortcut::new(modifiers, key)
}

const SHIFTED: Modifiers = Modifiers::COMMAND.plus(Modifiers::SHIFT);

/// Those with Shift come first, since the others match whether it is down or not.
const SHORTCUTS: [(Command, KeyboardShortcut); 9] = [
    (Command::SaveAs, with(SHIFTED, Key::S)),
    (Command::Redo, with(SHIFTED, Key::Z)),
    (Command::Redo, with(Modifiers::COMMAND, Key::Y)),
    (Command::Undo, with(Modifiers::COMMAND, Key::Z)),
    (Command::Open, with(Modifiers::COMMAND, Key::O)),
    (Command::Save, with(Modifiers::COMMAND, Key::S)),
    (Command::Export, with(Modifiers::COMMAND, Key::E)),
    (Command::Text, with(Modifiers::COMMAND, Key::T)),
    (Command::Quit, with(Modifiers::COMMAND, Key::Q)),
];

impl Command {
    fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Open => {
                ("Open…", "A scenario or a saved run. Dropping the file on the window does the same.")
            }
            Self::Save => ("Save", "Write the scenario to its file."),
            Self::SaveAs => ("Save as…", "Write the scenario to another file."),
            Self::SaveRun => {
                ("Save the run…", "The scenario with its density and frames, as an archive that NumPy opens.")
            }
            Self::Overlay => (
                "Overlay data…",
                "Lay a table of your own over the profile: CSV, TSV, or columns parted by spaces.",
            ),
            Self::Export => (
                "Export…",
                "Any figure on screen as a picture, a table, fields for ParaView, or an animation.",
            ),
            Self::Quit => ("Quit", "Close the window."),
            Self::Undo => ("Undo", "Take back the last edit. A whole drag is one."),
            Self::Redo => ("Redo", "Make the edit again."),
            Self::Phases => (
                "Phase diagram",
                "The binodal, the spinodal and the present state. A click in it sets the state.",
            ),
            Self::Copy => ("Copy the scenario", "As TOML, to the clipboard."),
            Self::Text => ("Scenario as text", "Show the file beside the controls, and edit it there."),
        }
    }
}

impl App {
    pub(super) fn shortcuts(&mut self, ui: &Ui) {
        // A field that is being typed in undoes its own letters.
        let typing = ui.ctx().text_edit_focused();
        for (command, shortcut) in SHORTCUTS {
            let is_taken =
                self.document.is_asking() || (typing && matches!(command, Command::Undo | Command::Redo));
            if !is_taken && ui.input_mut(|input| input.consume_shortcut(&shortcut)) && self.can(command) {
                self.obey(ui, command);
            }
        }
    }

    /// The entry of a menu.
    pub(super) fn entry(&mut self, ui: &mut Ui, command: Command) {
        let (label, meaning) = command.words();
        let keys = SHORTCUTS
            .iter()
            .find(|(other, _)| *other == command)
            .map(|(_, keys)| ui.ctx().format_shortcut(keys));
        let button =
            ui.add_enabled(self.can(command), Button::new(label).shortcut_text(keys.unwrap_or_default()));
        button.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Button, button.enabled(), label));
        if button.on_hover_text(meaning).clicked() {
            self.obey(ui, command);
        }
    }

    fn can(&self, command: Command) -> bool {
        match command {
            Command::Undo => self.session.can_undo(),
            Command::Redo => self.session.can_redo(),
            Command::Export => !self.views.easel.exhibits.is_empty(),
            _ => true,
        }
    }

    fn obey(&mut self, ui: &Ui, command: Command) {
        let (session, document) = (&mut self.session, &mut self.document);
        match command {
            Command::Open => document.ask_to_open(session),
            Command::Save => document.save(session),
            Command::SaveAs => document.ask_to_save(session, false),
            Command::SaveRun => document.ask_to_save(session, true),
            Command::Overlay => document.ask_for_table(session),
            Command::Export => {
                document.ask_to_export(session, self.views.easel.exhibits.clone(), self.views.easel.main)
            }
            Command::Quit => ui.ctx().send_viewport_cmd(ViewportCommand::Close),
            Command::Undo => session.undo(),
            Command::Redo => session.redo(),
            Command::Copy => ui.ctx().copy_text(session.text()),
            Command::Phases => self.views.phases.open ^= true,
            Command::Text => self.text_view.open = !self.text_view.open,
        }
    }
}
