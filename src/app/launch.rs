//! Opens the window on the desktop, and keeps what should last from one start to the next.

use std::path::PathBuf;

use egui::{Context, Ui, ViewportBuilder};

use super::App;
use crate::base::{Error, Result};
use crate::files::{self, OpenedFile};
use crate::scenario::Scenario;

const APP_ID: &str = "meniscus";
/// The keys under which the last scenario, its file, the recent files and the solved steps wait for the next start.
const STORED_SCENARIO: &str = "scenario";
const STORED_PATH: &str = "path";
const STORED_RECENT: &str = "recent";
const STORED_PROGRESS: &str = "progress";
/// Opens the window on `source`, or else on work that a crash left behind, on the last scenario, or on the contact line.
pub(crate) fn run(source: Option<(OpenedFile, PathBuf)>) -> Result<()> {
    #[cfg(windows)]
    if start_again_without_console() {
        return Ok(());
    }
    let first = OpenedFile::from(Scenario::preset("contact-line")?);
    let viewport =
        ViewportBuilder::default().with_inner_size([1360.0, 820.0]).with_min_inner_size([900.0, 560.0]);
    let icon = files::icon().map(|(side, rgba)| egui::IconData { rgba, width: side, height: side });
    let options = eframe::NativeOptions {
        viewport: viewport.with_app_id(APP_ID).with_icon(icon.unwrap_or_default()),
        renderer: eframe::Renderer::Glow,
        // The Quit of the default menu would end the program without a question about unsaved work.
        #[cfg(target_os = "macos")]
        event_loop_builder: Some(Box::new(|builder| {
            winit::platform::macos::EventLoopBuilderExtMacOS::with_default_menu(builder, false);
        })),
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
        app.document.system_dialog = rfd::FileDialog::new().set_parent(creation);
        app.session.progress =
            stored(STORED_PROGRESS).and_then(|text| serde_json::from_str(&text).ok()).unwrap_or_default();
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

/// Windows gives a program that has a command line a console, even when a double click starts it. The window
/// therefore runs in a second process that has none. Tells whether that has begun.
#[cfg(windows)]
fn start_again_without_console() -> bool {
    use std::os::windows::process::CommandExt;
    const DETACHED_PROCESS: u32 = 0x8;
    const MARK: &str = "MENISCUS_DETACHED";
    let Ok(program) = std::env::current_exe() else { return false };
    let mut command = std::process::Command::new(program);
    command.args(std::env::args_os().skip(1)).env(MARK, "1").creation_flags(DETACHED_PROCESS);
    std::env::var_os(MARK).is_none() && command.spawn().is_ok()
}

impl eframe::App for App {
    /// This alone is called while the window is covered or minimised.
    fn logic(&mut self, context: &Context, _: &mut eframe::Frame) {
        self.document.guard_closing(context, &self.session);
    }

    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        self.show(ui);
    }

    fn save(&mut self, storage: &mut dyn eframe::Storage) {
        let line = |path: &PathBuf| format!("{}\n", path.display());
        // A scenario that differs from its file comes back without it, so that Save cannot undo a Discard.
        let path = if !self.session.is_unsaved() { self.document.path.as_ref() } else { None };
        storage.set_string(STORED_SCENARIO, self.session.text());
        storage.set_string(STORED_PATH, path.map(|path| path.display().to_string()).unwrap_or_default());
        storage
            .set_string(STORED_PROGRESS, serde_json::to_string(&self.session.progress).unwrap_or_default());
        storage.set_string(STORED_RECENT, self.document.recent.iter().map(line).collect());
    }

    fn on_exit(&mut self, _: Option<&eframe::glow::Context>) {
        if let Some(autosave) = &self.autosave {
            autosave.release(&self.session, &self.document);
        }
    }
}
