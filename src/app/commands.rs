//! What the menus and the keyboard can ask for.

use egui::{Button, Key, KeyboardShortcut, Modifiers, Ui, ViewportCommand};

use super::manual::Manual;
use super::words::Explain;
use super::{App, Page};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum MenuCommand {
    New,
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
    Present,
    Controls,
    Readings,
    Manual,
    Keys,
}

const SHIFTED: Modifiers = Modifiers::COMMAND.plus(Modifiers::SHIFT);

/// Those with Shift come first, since the others match whether it is down or not.
const SHORTCUTS: [(MenuCommand, KeyboardShortcut); 14] = [
    (MenuCommand::SaveAs, KeyboardShortcut::new(SHIFTED, Key::S)),
    (MenuCommand::Redo, KeyboardShortcut::new(SHIFTED, Key::Z)),
    (MenuCommand::Redo, KeyboardShortcut::new(Modifiers::COMMAND, Key::Y)),
    (MenuCommand::Undo, KeyboardShortcut::new(Modifiers::COMMAND, Key::Z)),
    (MenuCommand::New, KeyboardShortcut::new(Modifiers::COMMAND, Key::N)),
    (MenuCommand::Open, KeyboardShortcut::new(Modifiers::COMMAND, Key::O)),
    (MenuCommand::Save, KeyboardShortcut::new(Modifiers::COMMAND, Key::S)),
    (MenuCommand::Export, KeyboardShortcut::new(Modifiers::COMMAND, Key::E)),
    (MenuCommand::Text, KeyboardShortcut::new(Modifiers::COMMAND, Key::T)),
    (MenuCommand::Quit, KeyboardShortcut::new(Modifiers::COMMAND, Key::Q)),
    (MenuCommand::Present, KeyboardShortcut::new(Modifiers::NONE, Key::F5)),
    (MenuCommand::Controls, KeyboardShortcut::new(Modifiers::COMMAND, Key::Num1)),
    (MenuCommand::Readings, KeyboardShortcut::new(Modifiers::COMMAND, Key::Num2)),
    (MenuCommand::Manual, KeyboardShortcut::new(Modifiers::NONE, Key::F1)),
];

impl MenuCommand {
    fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::New => ("New", "An empty cell of vapour, to draw walls and place drops in."),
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
                "Lay a table of your own over the profile or the sweep: text in columns, a spreadsheet, or a profile from LAMMPS.",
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
            Self::Present => (
                "Present",
                "The picture on the full screen. Right-click the name of any control to choose whether it comes along.",
            ),
            Self::Controls => ("Fold the controls", "Hide the panel on the left, or show it again."),
            Self::Readings => ("Fold the readings", "Hide the panel on the right, or show it again."),
            Self::Manual => ("Manual", "All about Meniscus, without leaving it."),
            Self::Keys => ("Keys and mouse", "What each key and each gesture does."),
            Self::Copy => ("Copy the scenario", "As TOML, to the clipboard."),
            Self::Text => ("Scenario as text", "Show the file beside the controls, and edit it there."),
        }
    }
}

impl App {
    pub(super) fn shortcuts(&mut self, ui: &Ui) {
        // A field that is being typed in undoes its own letters.
        let typing = ui.ctx().text_edit_focused();
        let is_free = !typing && !self.document.is_asking() && !egui::Popup::is_any_open(ui.ctx());
        if is_free && ui.input(|input| input.key_pressed(Key::Escape)) {
            self.go_back(ui);
        }
        for (command, shortcut) in SHORTCUTS {
            let is_taken = self.document.is_asking()
                || (typing && matches!(command, MenuCommand::Undo | MenuCommand::Redo));
            if !is_taken && ui.input_mut(|input| input.consume_shortcut(&shortcut)) && self.can(command) {
                self.execute(ui, command);
            }
        }
    }

    /// Leaves the innermost of a tool, an enlarged plot, the presentation and a page.
    fn go_back(&mut self, ui: &Ui) {
        if self.views.put_tool_away() || self.views.plot_host.enlarged.take().is_some() {
            return;
        }
        if self.layout.is_presenting() {
            self.layout.present(ui.ctx(), false);
        } else {
            self.page = None;
        }
    }

    /// The entry of a menu.
    pub(super) fn entry(&mut self, ui: &mut Ui, command: MenuCommand) {
        let (label, meaning) = command.words();
        let shortcut = SHORTCUTS.iter().find(|(other, _)| *other == command);
        let keys = shortcut.map(|(_, keys)| ui.ctx().format_shortcut(keys)).unwrap_or_default();
        let button = ui.add_enabled(self.can(command), Button::new(label).shortcut_text(keys));
        button.announce(egui::Role::Button, label);
        if button.explain(meaning).clicked() {
            self.execute(ui, command);
        }
    }

    fn can(&self, command: MenuCommand) -> bool {
        // A page hides the scenario, which must not change unseen.
        match (command, self.page.as_ref().map(|(page, _)| page)) {
            (MenuCommand::Undo, Some(Page::Paper(figure))) => figure.can_go(-1),
            (MenuCommand::Redo, Some(Page::Paper(figure))) => figure.can_go(1),
            (MenuCommand::Undo | MenuCommand::Redo | MenuCommand::Text | MenuCommand::Phases, Some(_)) => {
                false
            }
            (MenuCommand::Undo, None) => self.session.can_undo(),
            (MenuCommand::Redo, None) => self.session.can_redo(),
            (MenuCommand::Export, _) => !self.views.plot_host.exportables.is_empty(),
            _ => true,
        }
    }

    fn execute(&mut self, ui: &Ui, command: MenuCommand) {
        let session = &mut self.session;
        let document = &mut self.document;
        let host = &self.views.plot_host;
        let manual = |file, heading| Page::Manual(Box::new(Manual::at(file, heading)));
        match command {
            MenuCommand::New => document.load_empty_cell(),
            MenuCommand::Open => document.ask_to_open(session),
            MenuCommand::Save => document.save(session),
            MenuCommand::SaveAs => document.ask_to_save(session, false),
            MenuCommand::SaveRun => document.ask_to_save(session, true),
            MenuCommand::Overlay => document.ask_for_table(session),
            MenuCommand::Export => document.ask_to_export(session, host.exportables.clone(), host.main),
            MenuCommand::Quit => ui.ctx().send_viewport_cmd(ViewportCommand::Close),
            MenuCommand::Undo | MenuCommand::Redo => match (&mut self.page, command == MenuCommand::Undo) {
                (Some((Page::Paper(figure), _)), is_undo) => figure.go(if is_undo { -1 } else { 1 }),
                (_, true) => session.undo(),
                (_, false) => session.redo(),
            },
            MenuCommand::Present => {
                self.page.take_if(|(page, _)| !matches!(page, Page::Paper(_)));
                self.layout.present(ui.ctx(), !self.layout.is_presenting());
            }
            MenuCommand::Controls => self.layout.shows_controls ^= true,
            MenuCommand::Readings => self.layout.shows_readings ^= true,
            MenuCommand::Manual => self.page = Some((manual("first-steps.md", ""), session.loads)),
            MenuCommand::Keys => self.page = Some((manual("window.md", "keys-and-mouse"), session.loads)),
            MenuCommand::Copy => ui.ctx().copy_text(session.text()),
            MenuCommand::Phases => self.views.phases.open ^= true,
            MenuCommand::Text => self.text_view.open = !self.text_view.open,
        }
    }
}
