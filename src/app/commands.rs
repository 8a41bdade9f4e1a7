//! What the menus and the keyboard can ask for.

use egui::{Button, Key, KeyboardShortcut, Modifiers, Ui, ViewportCommand};

use super::App;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum MenuCommand {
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
const SHORTCUTS: [(MenuCommand, KeyboardShortcut); 9] = [
    (MenuCommand::SaveAs, with(SHIFTED, Key::S)),
    (MenuCommand::Redo, with(SHIFTED, Key::Z)),
    (MenuCommand::Redo, with(Modifiers::COMMAND, Key::Y)),
    (MenuCommand::Undo, with(Modifiers::COMMAND, Key::Z)),
    (MenuCommand::Open, with(Modifiers::COMMAND, Key::O)),
    (MenuCommand::Save, with(Modifiers::COMMAND, Key::S)),
    (MenuCommand::Export, with(Modifiers::COMMAND, Key::E)),
    (MenuCommand::Text, with(Modifiers::COMMAND, Key::T)),
    (MenuCommand::Quit, with(Modifiers::COMMAND, Key::Q)),
];

impl MenuCommand {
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
            let is_taken = self.document.is_asking()
                || (typing && matches!(command, MenuCommand::Undo | MenuCommand::Redo));
            if !is_taken && ui.input_mut(|input| input.consume_shortcut(&shortcut)) && self.can(command) {
                self.execute(ui, command);
            }
        }
    }

    /// The entry of a menu.
    pub(super) fn entry(&mut self, ui: &mut Ui, command: MenuCommand) {
        let (label, meaning) = command.words();
        let keys = SHORTCUTS
            .iter()
            .find(|(other, _)| *other == command)
            .map(|(_, keys)| ui.ctx().format_shortcut(keys));
        let button =
            ui.add_enabled(self.can(command), Button::new(label).shortcut_text(keys.unwrap_or_default()));
        button.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Button, button.enabled(), label));
        if button.on_hover_text(meaning).clicked() {
            self.execute(ui, command);
        }
    }

    fn can(&self, command: MenuCommand) -> bool {
        match command {
            MenuCommand::Undo => self.session.can_undo(),
            MenuCommand::Redo => self.session.can_redo(),
            MenuCommand::Export => !self.views.plot_host.exportables.is_empty(),
            _ => true,
        }
    }

    fn execute(&mut self, ui: &Ui, command: MenuCommand) {
        let session = &mut self.session;
        let document = &mut self.document;
        match command {
            MenuCommand::Open => document.ask_to_open(session),
            MenuCommand::Save => document.save(session),
            MenuCommand::SaveAs => document.ask_to_save(session, false),
            MenuCommand::SaveRun => document.ask_to_save(session, true),
            MenuCommand::Overlay => document.ask_for_table(session),
            MenuCommand::Export => document.ask_to_export(
                session,
                self.views.plot_host.exportables.clone(),
                self.views.plot_host.main,
            ),
            MenuCommand::Quit => ui.ctx().send_viewport_cmd(ViewportCommand::Close),
            MenuCommand::Undo => session.undo(),
            MenuCommand::Redo => session.redo(),
            MenuCommand::Copy => ui.ctx().copy_text(session.text()),
            MenuCommand::Phases => self.views.phases.open ^= true,
            MenuCommand::Text => self.text_view.open = !self.text_view.open,
        }
    }
}
