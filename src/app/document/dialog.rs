//! The dialog that asks for a file: by a typed path, or through the system's own dialog.
//!
//! The typed path is always there, since a desktop without a portal has no dialog, and cannot be told from Cancel.

use std::path::{MAIN_SEPARATOR, Path, PathBuf};

use egui::{Button, ComboBox, Context, Id, Key, Label, Modal, ProgressBar, RichText, TextEdit, Ui};

use crate::app::words::Explain;
use crate::base::Error;
use crate::files::export::{ExportFormat, ExportOptions, FORMATS};
use crate::plots::Exportable;
use crate::worker::{BackgroundTask, RequestRepaint};

pub(super) const TABLE_ENDINGS: [&str; 10] =
    ["csv", "tsv", "txt", "dat", "xvg", "out", "profile", "xlsx", "xls", "ods"];

pub(super) enum DialogPurpose {
    Open,
    Table,
    Save {
        as_run: bool,
    },
    /// The figures that can be exported, each with whether it is of the present scenario.
    Export {
        exportables: Vec<(Exportable, bool)>,
        chosen: usize,
    },
}

pub(super) enum DialogAnswer {
    Cancel,
    Open(PathBuf),
    Table(PathBuf),
    Save(PathBuf),
    Export(PathBuf, Box<Exportable>, ExportOptions),
}

pub(super) struct FileDialog {
    purpose: DialogPurpose,
    path: String,
    options: ExportOptions,
    /// The system's dialog, and the wait for its answer.
    system_dialog: rfd::FileDialog,
    browser: Option<BackgroundTask<PathBuf>>,
    pub error: Option<Error>,
    is_new: bool,
}

/// What was typed or pasted, without quotes, and with `~` for the home folder.
fn typed_path(text: &str) -> PathBuf {
    let text = text.trim().trim_matches(['"', '\'']);
    let from_home = text.strip_prefix("~/").or(text.strip_prefix("~\\")).zip(std::env::home_dir());
    from_home.map_or(PathBuf::from(text), |(rest, home)| home.join(rest))
}

impl FileDialog {
    /// `near` is the file of the scenario, or the name that it would have.
    pub fn new(purpose: DialogPurpose, near: &Path, system_dialog: rfd::FileDialog) -> Self {
        let path = match purpose {
            DialogPurpose::Open | DialogPurpose::Table => {
                format!("{}{MAIN_SEPARATOR}", near.parent().unwrap_or(near).display())
            }
            DialogPurpose::Save { as_run } => {
                near.with_extension(if as_run { "npz" } else { "toml" }).display().to_string()
            }
            DialogPurpose::Export { .. } => near.with_extension("png").display().to_string(),
        };
        let options = ExportOptions::default();
        Self { purpose, path, options, system_dialog, browser: None, error: None, is_new: true }
    }

    fn is_writing(&self) -> bool {
        matches!(self.purpose, DialogPurpose::Save { .. } | DialogPurpose::Export { .. })
    }

    /// The endings that the file may have, each with its name.
    fn endings(&self) -> Vec<(&'static str, &'static str)> {
        match &self.purpose {
            DialogPurpose::Open | DialogPurpose::Save { .. } => {
                vec![("toml", "Scenario alone, as text"), ("npz", "Run: the scenario and its results")]
            }
            DialogPurpose::Table => TABLE_ENDINGS.map(|ending| (ending, "Table")).into(),
            DialogPurpose::Export { exportables, chosen } => {
                let possible =
                    FORMATS.iter().filter(|(format, ..)| format.objection(&exportables[*chosen].0).is_none());
                possible.map(|(_, ending, name)| (*ending, *name)).collect()
            }
        }
    }

    /// `progress` is present while the answer is being acted on.
    pub fn ui(
        &mut self,
        context: &Context,
        request_repaint: &RequestRepaint,
        progress: Option<f64>,
        holding: bool,
    ) -> Option<DialogAnswer> {
        let (heading, verb) = match self.purpose {
            DialogPurpose::Open => ("Open a scenario or a run", "Open"),
            DialogPurpose::Table => ("Overlay a table of positions and values", "Open"),
            DialogPurpose::Save { .. } => ("Save as", "Save"),
            DialogPurpose::Export { .. } => ("Export a figure", "Export"),
        };
        let picked =
            self.browser.as_mut().and_then(|browser| (!browser.poll()).then(|| browser.latest.take())?);
        if let Some(path) = &picked {
            self.path = path.display().to_string();
        }
        let modal = Modal::new(Id::unique("chooser")).show(context, |ui| {
            ui.set_width(540f32.min(context.content_rect().width() - 40.0));
            ui.heading(heading);
            ui.add_space(4.0);
            let entered = ui.add_enabled_ui(progress.is_none(), |ui| self.fields(ui, request_repaint)).inner;
            let (path, refusal) = (self.file(), self.refusal());
            let exists = self.is_writing() && path.is_file() && progress.is_none();
            let loses_start = holding && path.extension().is_some_and(|ending| ending == "toml");
            self.remarks(ui, exists, loses_start, refusal);
            let buttons = ui.horizontal(|ui| {
                let ready = progress.is_none() && refusal.is_none();
                let confirmed =
                    ui.add_enabled(ready, Button::new(if exists { "Replace" } else { verb })).clicked();
                let cancelled = ui.button("Cancel").clicked();
                progress.map(|share| ui.add(ProgressBar::new(share as f32).show_percentage()));
                // The system's dialog has asked about replacing, and a stray Enter has not.
                [confirmed || (ready && ((entered && !exists) || picked.as_ref() == Some(&path))), cancelled]
            });
            buttons.inner
        });
        let [confirmed, cancelled] = modal.inner;
        if cancelled || context.input(|input| input.key_pressed(Key::Escape)) {
            return Some(DialogAnswer::Cancel);
        }
        confirmed.then(|| {
            self.error = None;
            match &self.purpose {
                DialogPurpose::Open => DialogAnswer::Open(self.file()),
                DialogPurpose::Table => DialogAnswer::Table(self.file()),
                DialogPurpose::Save { .. } => DialogAnswer::Save(self.file()),
                DialogPurpose::Export { exportables, chosen } => {
                    DialogAnswer::Export(self.file(), Box::new(exportables[*chosen].0.clone()), self.options)
                }
            }
        })
    }

    /// A file to write gets the usual ending if it has none.
    fn file(&self) -> PathBuf {
        let path = typed_path(&self.path);
        let usual =
            if let DialogPurpose::Save { as_run: true } = self.purpose { "npz" } else { self.endings()[0].0 };
        if self.is_writing() && path.extension().is_none() && !path.is_dir() {
            path.with_extension(usual)
        } else {
            path
        }
    }

    fn refusal(&self) -> Option<&'static str> {
        let DialogPurpose::Export { exportables, chosen } = &self.purpose else { return None };
        let (exportable, current) = &exportables[*chosen];
        let ready = *current && exportable.scene().is_none_or(|scene| scene.solution.is_result());
        (!ready).then_some("This was not yet the result of the scenario. Cancel, mend any error that is shown, and let the solver finish.")
    }

    /// Tells whether Enter was pressed in the path.
    fn fields(&mut self, ui: &mut Ui, request_repaint: &RequestRepaint) -> bool {
        if let DialogPurpose::Export { exportables, chosen } = &mut self.purpose {
            let list = ComboBox::from_id_salt("figure")
                .width(ui.available_width())
                .selected_text(exportables[*chosen].0.name());
            let list = list.show_ui(ui, |ui| {
                for (index, (exportable, _)) in exportables.iter().enumerate() {
                    _ = ui.selectable_value(chosen, index, exportable.name())
                }
            });
            list.response.announce(egui::Role::ComboBox, "Figure");
        }
        if self.is_writing() {
            self.formats(ui);
        }
        let row = ui.horizontal(|ui| {
            let label = ui.label("Path");
            let edit = TextEdit::singleline(&mut self.path)
                .id(Id::unique("path"))
                .desired_width(ui.available_width() - 76.0);
            let edit = ui.add(edit).labelled_by(label.id);
            if std::mem::take(&mut self.is_new) {
                edit.request_focus();
            }
            if ui.button("Browse…").explain("Choose the file in the system's dialog.").clicked() {
                self.browse(request_repaint);
            }
            edit.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter))
        });
        let format = ExportFormat::of(&self.file());
        if let DialogPurpose::Export { exportables, chosen } = &self.purpose {
            super::export_options::ui(ui, &mut self.options, format.ok(), &exportables[*chosen].0);
        }
        row.inner
    }

    /// The format is the ending of the path, so choosing one changes that.
    fn formats(&mut self, ui: &mut Ui) {
        let file = self.file().display().to_string();
        let has = |ending: &str| file.to_lowercase().ends_with(&format!(".{ending}"));
        let known =
            FORMATS.iter().map(|(_, ending, _)| *ending).chain(["toml", "npz"]).find(|ending| has(ending));
        egui::Grid::new("formats").num_columns(2).min_col_width(250.0).show(ui, |ui| {
            for (index, (ending, name)) in self.endings().into_iter().enumerate() {
                if ui.radio(has(ending), name).clicked() {
                    self.path =
                        format!("{}.{ending}", &file[..file.len() - known.map_or(0, |old| old.len() + 1)]);
                }
                if index % 2 == 1 {
                    ui.end_row();
                }
            }
        });
    }

    fn remarks(&self, ui: &mut Ui, exists: bool, loses_start: bool, refusal: Option<&str>) {
        let (warning, error) = (ui.visuals().warn_fg_color, ui.visuals().error_fg_color);
        let no_choice = self.browser.as_ref().is_some_and(|browser| browser.outcome.is_some());
        let (words, colour) = match (&self.error, refusal) {
            (Some(failure), _) => (failure.to_string(), error),
            (_, Some(refusal)) => (refusal.to_owned(), error),
            _ if exists => ("There is already a file of this name.".to_owned(), warning),
            _ if loses_start && self.is_writing() => {
                ("The run starts from a state on screen, which only a saved run keeps.".to_owned(), warning)
            }
            _ if no_choice => (
                "If no dialog appeared, this desktop has none: type the path.".to_owned(),
                ui.visuals().weak_text_color(),
            ),
            _ => (" ".to_owned(), warning),
        };
        ui.add(Label::new(RichText::new(words).color(colour)).wrap());
    }

    fn browse(&mut self, request_repaint: &RequestRepaint) {
        let (path, writing) = (self.file(), self.is_writing());
        let endings: Vec<&str> = self.endings().into_iter().map(|(ending, _)| ending).collect();
        let dialog = self.system_dialog.clone();
        self.browser = Some(BackgroundTask::start(request_repaint, move |_, report| {
            let folder = if path.is_dir() { &path } else { path.parent().unwrap_or(&path) };
            let mut dialog = dialog.set_directory(folder);
            // macOS joins all filters into one, and would take `*` for an ending.
            if !cfg!(target_os = "macos") {
                dialog = dialog.add_filter(endings.join(", "), &endings).add_filter("All files", &["*"]);
            }
            let chosen = if writing {
                dialog.set_file_name(super::file_name(&path)).save_file()
            } else {
                dialog.pick_file()
            };
            if let Some(path) = chosen {
                report(path);
            }
            Ok(())
        }));
    }
}
