//! Keeps the recovery copy in step with the unsaved scenario, the name of its file and the data laid over it.

use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use serde::{Deserialize, Serialize};

use super::Document;
use crate::app::session::Session;
use crate::figure::Column;
use crate::files::recovery::Recovery;
use crate::files::{self, OpenedFile};
use crate::plots::overlay::DataOverlay;
use crate::scenario::Scenario;
use crate::worker::{BackgroundTask, RequestRepaint};

/// The copy is a scenario file. What else it holds follows this, in a comment on its last line.
const MARKER: &str = "\n# Recovered with: ";

#[derive(Default, Serialize, Deserialize)]
struct Surroundings {
    path: Option<PathBuf>,
    overlay: Option<SavedOverlay>,
}

#[derive(Serialize, Deserialize)]
struct SavedOverlay {
    name: String,
    /// JSON has no NaN, so a gap is null.
    table: Vec<(String, Vec<Option<f64>>)>,
    columns: [usize; 2],
    offset: f64,
    species: usize,
}

impl SavedOverlay {
    fn of(DataOverlay { name, table, columns, offset, species }: DataOverlay) -> Self {
        let column =
            |column: &Column| (column.name.clone(), column.values.iter().copied().map(Some).collect());
        Self { name, table: table.iter().map(column).collect(), columns, offset, species }
    }

    fn restore(self) -> Option<DataOverlay> {
        let Self { name, table, columns, offset, species } = self;
        let column = |(name, values): (String, Vec<Option<f64>>)| Column {
            name,
            values: values.into_iter().map(|value| value.unwrap_or(f64::NAN)).collect(),
        };
        let table: Vec<Column> = table.into_iter().map(column).collect();
        let is_whole = columns.iter().all(|column| *column < table.len());
        is_whole.then(|| DataOverlay { name, table: Arc::new(table), columns, offset, species })
    }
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
    let surroundings = Surroundings { path, overlay: overlay.map(SavedOverlay::of) };
    format!("{text}{MARKER}{}", serde_json::to_string(&surroundings).unwrap_or_default())
}

/// Whether two tables are the same, without a look at their cells.
fn is_same(one: Option<&DataOverlay>, other: Option<&DataOverlay>) -> bool {
    let essence = |data: &DataOverlay| (Arc::as_ptr(&data.table), data.columns, data.offset, data.species);
    one.map(essence) == other.map(essence)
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
        session.overlay = overlay.and_then(SavedOverlay::restore);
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
                && is_same(overlay.as_ref(), session.overlay.as_ref())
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
