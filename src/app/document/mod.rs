//! The window's dealings with files: opening, saving and exporting, and seeing that no work is lost.

mod autosave;
mod dialog;
mod export_options;

use std::path::{Path, PathBuf};

pub(super) use autosave::Autosave;
use dialog::{DialogAnswer, DialogPurpose, FileDialog};
use egui::{Align2, Area, Context, Frame, Id, Modal, Ui, ViewportCommand};

use super::session::{Session, Tab};
use crate::base::{Cancel, Error, Result};
use crate::files::{self, OpenedFile, export, saved_run, table};
use crate::plots::Exportable;
use crate::plots::overlay::DataOverlay;
use crate::scenario::{Scenario, editing};
use crate::worker::{BackgroundTask, RequestRepaint};

const MOST_RECENT: usize = 10;
/// The seconds for which good news stays up.
const NOTICE_TIME: f64 = 6.0;

/// What takes the place of the present work.
enum PendingAction {
    Load(Box<OpenedFile>, Option<PathBuf>),
    Quit,
}

/// What comes back from work on a file.
enum FileEvent {
    Progress(f64),
    Opened(Box<OpenedFile>, PathBuf),
    Table(Box<DataOverlay>),
    Saved(Box<Scenario>, PathBuf),
    Exported(PathBuf),
}

pub(super) struct Document {
    /// The file that the scenario came from, or was last saved in.
    pub path: Option<PathBuf>,
    /// The newest first.
    pub recent: Vec<PathBuf>,
    request_repaint: RequestRepaint,
    dialog: Option<FileDialog>,
    task: Option<BackgroundTask<FileEvent>>,
    /// What is to be done once the user has decided about unsaved work.
    leaving: Option<PendingAction>,
    /// The tab that the next scenario opens on, in place of its usual one.
    next_tab: Option<Tab>,
    /// The system's dialog, which knows the window that it belongs to.
    pub system_dialog: rfd::FileDialog,
    quitting: bool,
    /// Good news with the time at which it came, or an error, which stays.
    notice: Option<Result<(String, Option<f64>)>>,
    title: String,
}

fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

impl Document {
    pub fn new(request_repaint: RequestRepaint) -> Self {
        let (path, recent, dialog, task, leaving, notice, title) = Default::default();
        Self {
            path,
            recent,
            request_repaint,
            dialog,
            task,
            leaving,
            next_tab: None,
            system_dialog: rfd::FileDialog::new(),
            quitting: false,
            notice,
            title,
        }
    }

    pub fn tell(&mut self, news: String) {
        self.notice = Some(Ok((news, None)));
    }

    /// Whether a dialog has the keyboard.
    pub fn is_asking(&self) -> bool {
        self.dialog.is_some() || self.leaving.is_some()
    }

    /// Makes `path` the file of the present scenario.
    pub fn adopt(&mut self, path: &Path) {
        let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
        self.recent.retain(|other| *other != path);
        self.recent.insert(0, path.clone());
        self.recent.truncate(MOST_RECENT);
        self.path = Some(path);
    }

    fn start(
        &mut self,
        work: impl FnOnce(&Cancel, &(dyn Fn(FileEvent) + Sync)) -> Result<FileEvent> + Send + 'static,
    ) {
        self.task = Some(BackgroundTask::start(&self.request_repaint, |cancel, report| {
            work(cancel, report).map(report)
        }));
    }

    fn choose(&mut self, purpose: DialogPurpose, session: &Session) {
        let words = session.full_scenario().title.to_lowercase();
        let words: Vec<&str> =
            words.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).take(6).collect();
        let name = if words.is_empty() { "scenario".to_owned() } else { words.join("-") };
        let last_folder = self.recent.first().and_then(|path| path.parent());
        let folder = last_folder.map_or_else(|| std::env::current_dir().unwrap_or_default(), Path::to_owned);
        let near = self.path.clone().unwrap_or(folder.join(name));
        self.dialog = Some(FileDialog::new(purpose, &near, self.system_dialog.clone()));
    }

    /// Loads a preset, once the present work is safe.
    pub fn load(&mut self, opened: OpenedFile) {
        self.load_on(opened, None);
    }

    /// Loads a cell with nothing in it, once the present work is safe.
    pub fn load_empty_cell(&mut self) {
        if let Ok(scenario) = editing::empty_cell() {
            self.load(scenario.into());
        }
    }

    pub fn load_on(&mut self, opened: OpenedFile, tab: Option<Tab>) {
        self.leaving = Some(PendingAction::Load(Box::new(opened), None));
        self.next_tab = tab;
    }

    pub fn open(&mut self, path: PathBuf) {
        self.next_tab = None;
        self.start(|_, _| Ok(FileEvent::Opened(Box::new(files::open(&path)?), path)));
    }

    fn open_table(&mut self, path: PathBuf) {
        self.start(move |_, _| table::overlay(&path).map(Box::new).map(FileEvent::Table));
    }

    pub fn ask_to_open(&mut self, session: &Session) {
        self.choose(DialogPurpose::Open, session);
    }

    pub fn ask_for_table(&mut self, session: &Session) {
        self.choose(DialogPurpose::Table, session);
    }

    pub fn ask_to_save(&mut self, session: &Session, as_run: bool) {
        self.choose(DialogPurpose::Save { as_run }, session);
    }

    pub fn ask_to_export(&mut self, session: &Session, exportables: Vec<(Exportable, bool)>, chosen: usize) {
        let chosen = chosen.min(exportables.len() - 1);
        self.choose(DialogPurpose::Export { chosen, exportables }, session);
    }

    /// Saves the scenario in its file. A saved run may hold frames that are no longer on screen, so that asks first.
    pub fn save(&mut self, session: &Session) {
        match self.path.clone() {
            Some(path) if !files::is_run(&path) => self.write(path, session),
            path => self.ask_to_save(session, path.is_some()),
        }
    }

    fn write(&mut self, path: PathBuf, session: &Session) {
        let scenario = session.full_scenario().clone();
        let text = session.text();
        let (record, overlay) = (session.record(), session.overlay.clone());
        self.start(move |_, _| {
            match record {
                _ if !files::is_run(&path) => crate::base::platform::files::save_text(&path, &text),
                Some(record) => saved_run::write_with_data(&path, &record, &text, overlay.as_ref()),
                None => Err(files::refuse(
                    &path,
                    "there is no result yet; let the solver finish, or save the scenario alone",
                )),
            }?;
            Ok(FileEvent::Saved(Box::new(scenario), path))
        });
    }

    pub fn ui(&mut self, context: &Context, session: &mut Session) {
        let dropped =
            context.input(|input| input.raw.dropped_files.first().map(|file| file.path().to_owned()));
        if !self.is_asking()
            && let Some(path) = dropped
        {
            let ending = path.extension().unwrap_or_default().to_ascii_lowercase();
            if dialog::TABLE_ENDINGS.iter().any(|known| ending == *known) {
                self.open_table(path)
            } else {
                self.open(path)
            }
        }
        self.guard_closing(context, session);
        self.receive(session);
        self.ask(context, session);
        self.show_notice(context);

        let name = self.path.as_deref().map_or(session.full_scenario().title.clone(), file_name);
        let title = format!("{}{name} – Meniscus", if session.is_unsaved() { "• " } else { "" });
        if self.title != title {
            context.send_viewport_cmd(ViewportCommand::Title(title.clone()));
            self.title = title;
        }
    }

    /// Holds the window open while work would be lost, and brings it into view to ask.
    pub fn guard_closing(&mut self, context: &Context, session: &Session) {
        let is_closing = context.input(|input| input.viewport().close_requested());
        if is_closing && !self.quitting && (session.is_unsaved() || self.task.is_some()) {
            for command in
                [ViewportCommand::CancelClose, ViewportCommand::Minimized(false), ViewportCommand::Focus]
            {
                context.send_viewport_cmd(command);
            }
            self.leaving = Some(PendingAction::Quit);
            context.request_repaint();
        }
    }

    /// Whether the user has agreed to close the window.
    pub fn is_quitting(&self) -> bool {
        self.quitting
    }

    /// Says so if the result in a file had to be left out.
    pub fn tell_mismatch(&mut self, opened: &OpenedFile) {
        if let Some(mismatch) = &opened.mismatch {
            self.notice = Some(Err(Error::Failed(format!("Solving afresh: {mismatch}."))));
        }
    }

    fn receive(&mut self, session: &mut Session) {
        let Some(mut task) = self.task.take_if(|task| !task.poll()) else { return };
        match (task.outcome.take(), task.latest.take()) {
            (Some(Err(error)), _) => {
                match &mut self.dialog {
                    Some(dialog) => dialog.error = Some(error),
                    None => self.notice = Some(Err(error)),
                }
                return;
            }
            (_, Some(FileEvent::Opened(opened, path))) => {
                self.leaving = Some(PendingAction::Load(opened, Some(path)))
            }
            (_, Some(FileEvent::Table(overlay))) => {
                session.overlay = Some(DataOverlay { is_of_sweep: session.tab == Tab::Sweep, ..*overlay })
            }
            (_, Some(FileEvent::Saved(scenario, path))) => {
                session.saved = Some(*scenario);
                self.adopt(&path);
                self.tell(format!("Saved {}", file_name(&path)));
            }
            (_, Some(FileEvent::Exported(path))) => self.tell(format!("Exported {}", file_name(&path))),
            _ => {}
        }
        self.dialog = None;
    }

    /// The dialog that is up, if any.
    fn ask(&mut self, context: &Context, session: &mut Session) {
        if let Some(dialog) = &mut self.dialog {
            let progress = self
                .task
                .as_ref()
                .map(|task| if let Some(FileEvent::Progress(share)) = task.latest { share } else { 0.0 });
            match dialog.ui(context, &self.request_repaint, progress, session.has_given_start()) {
                Some(DialogAnswer::Cancel) => (self.dialog, self.task, self.leaving) = (None, None, None),
                Some(DialogAnswer::Open(path)) => self.open(path),
                Some(DialogAnswer::Table(path)) => self.open_table(path),
                Some(DialogAnswer::Save(path)) => self.write(path, session),
                Some(DialogAnswer::Export(path, exportable, options)) => self.start(move |cancel, report| {
                    export::write(&path, &exportable, options, cancel, &|share| {
                        report(FileEvent::Progress(share))
                    })?;
                    Ok(FileEvent::Exported(path))
                }),
                None => {}
            }
        } else if self.leaving.is_some()
            && self.task.is_none()
            && (!session.is_unsaved() || self.prompt(context, session))
        {
            match self.leaving.take() {
                Some(PendingAction::Load(opened, path)) => {
                    self.tell_mismatch(&opened);
                    session.load(*opened);
                    if let Some(tab) = self.next_tab.take() {
                        session.switch(tab);
                    }
                    self.path = None;
                    if let Some(path) = &path
                        && path.is_file()
                        && session.lesson.is_none()
                    {
                        self.adopt(path);
                    }
                }
                _ => {
                    self.quitting = true;
                    context.send_viewport_cmd(ViewportCommand::Close);
                }
            }
            context.request_repaint();
        }
    }

    /// Asks what is to become of unsaved work, and tells whether it may go.
    fn prompt(&mut self, context: &Context, session: &Session) -> bool {
        let modal = Modal::new(Id::unique("unsaved")).show(context, |ui| {
            ui.set_width(380.0);
            ui.heading("Save your changes?");
            ui.label("This scenario has changes that are in no file.");
            ui.add_space(8.0);
            ui.horizontal(|ui| {
                ["Save", "Discard the changes", "Cancel"].map(|label| ui.button(label).clicked())
            })
            .inner
        });
        let [save, discard, cancel] = modal.inner;
        if save {
            self.save(session);
        } else if cancel || modal.should_close() {
            self.leaving = None;
        }
        discard
    }

    fn show_notice(&mut self, context: &Context) {
        let now = context.input(|input| input.time);
        let words = match &mut self.notice {
            Some(Ok((news, since))) => {
                let left = *since.get_or_insert(now) + NOTICE_TIME - now;
                if left <= 0.0 {
                    return self.notice = None;
                }
                context.request_repaint_after_secs(left as f32);
                Ok(news.clone())
            }
            Some(Err(error)) => Err(error.clone()),
            None => return,
        };
        let show = |ui: &mut Ui| {
            ui.set_max_width(520.0);
            match words {
                Ok(news) => _ = ui.add(egui::Label::new(news).extend()),
                Err::<_, Error>(error) => {
                    ui.colored_label(ui.visuals().error_fg_color, error.to_string());
                    if ui.button("Dismiss").clicked() {
                        self.notice = None;
                    }
                }
            }
        };
        let area = Area::new(Id::unique("notice"))
            .order(egui::Order::Tooltip)
            .anchor(Align2::CENTER_BOTTOM, [0.0, -40.0]);
        area.show(context, |ui| Frame::popup(ui.style()).inner_margin(10.0).show(ui, show));
    }
}
