//! Keeps the recovery copy in step with the unsaved scenario, the name of its file and the data laid over it.

use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use serde::{Deserialize, Serialize};

use super::Document;
use crate::app::session::Session;
use crate::base::platform::recovery::Recovery;
use crate::files::{self, OpenedFile};
use crate::plots::overlay::DataOverlay;
use crate::scenario::Scenario;
use crate::worker::{BackgroundTask, RequestRepaint};

/// The copy is a scenario file. What else it holds follows this, in a comment on its last line.
const MARKER: &str = "\n# Recovered with: ";

#[derive(Default, Serialize, Deserialize)]
struct Surroundings {
    path: Option<PathBuf>,
    overlay: Option<DataOverlay>,
}

/// What the copy holds: the scenario, its file and the data.
type Kept = (Scenario, Option<PathBuf>, Option<DataOverlay>);

pub(in crate::app) struct Autosave {
    request_repaint: RequestRepaint,
    /// It is taken out at the end, so that no late write brings the copy back.
    recovery: Arc<Mutex<Option<Recovery>>>,
    kept: Option<Kept>,
    task: Option<BackgroundTask<()>>,
}

fn copy_text(text: &str, path: Option<PathBuf>, overlay: Option<DataOverlay>) -> String {
    let surroundings = Surroundings { path, overlay };
    format!("{text}{MARKER}{}", serde_json::to_string(&surroundings).unwrap_or_default())
}

impl Autosave {
    pub fn new(request_repaint: RequestRepaint, recovery: Recovery) -> Self {
        Self { request_repaint, recovery: Arc::new(Mutex::new(Some(recovery))), kept: None, task: None }
    }

    /// Takes up the copy that another window left behind.
    pub fn recover(copy: &str, session: &mut Session, document: &mut Document) {
        let (text, surroundings) = copy.rsplit_once(MARKER).unwrap_or((copy, ""));
        let Ok(opened) = OpenedFile::of_text(text.to_owned()) else { return };
        let Surroundings { path, overlay } = serde_json::from_str(surroundings).unwrap_or_default();
        session.load(opened);
        // A run could take too long to read.
        let file = path.as_ref().filter(|path| !files::is_run(path)).and_then(|path| files::open(path).ok());
        session.saved = file.map(|opened| opened.scenario);
        session.overlay = overlay.filter(DataOverlay::is_whole);
        document.path = path;
        document.tell("Recovered the unsaved scenario of a window that did not close properly.".to_owned());
    }

    pub fn follow(&mut self, session: &Session, document: &Document) {
        let is_wanted = session.is_unsaved() || session.overlay.is_some();
        let is_kept = self.kept.as_ref().map_or(!is_wanted, |(scenario, path, overlay)| {
            let now = session.full_scenario();
            is_wanted
                && (scenario == now || scenario.to_toml() == now.to_toml())
                && *path == document.path
                && *overlay == session.overlay
        });
        if is_kept || self.task.as_mut().is_some_and(BackgroundTask::poll) {
            return;
        }
        self.kept = is_wanted
            .then(|| (session.full_scenario().clone(), document.path.clone(), session.overlay.clone()));
        let (recovery, kept, text) = (self.recovery.clone(), self.kept.clone(), session.text());
        self.task = Some(BackgroundTask::start(&self.request_repaint, move |_, _| {
            let copy = kept.map(|(_, path, overlay)| copy_text(&text, path, overlay));
            if let Ok(slot) = recovery.lock()
                && let Some(recovery) = slot.as_ref()
            {
                recovery.keep(copy.as_deref());
            }
            Ok(())
        }));
    }

    /// The window is closing. If the system has closed it on unsaved work without asking, the copy stays.
    pub fn release(&self, session: &Session, document: &Document) {
        if let Some(recovery) = self.recovery.lock().ok().and_then(|mut slot| slot.take()) {
            let is_at_risk = session.is_unsaved() && !document.is_quitting();
            let copy = is_at_risk
                .then(|| copy_text(&session.text(), document.path.clone(), session.overlay.clone()));
            recovery.keep(copy.as_deref());
        }
    }
}
