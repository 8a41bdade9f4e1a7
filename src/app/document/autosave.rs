//! Keeps the recovery copy in step with the unsaved scenario.

use std::sync::{Arc, Mutex};

use crate::app::session::Session;
use crate::files::recovery::Recovery;
use crate::scenario::Scenario;
use crate::worker::{BackgroundTask, RequestRepaint};

pub(in crate::app) struct Autosave {
    request_repaint: RequestRepaint,
    /// It is taken out at the end, so that no late write brings the copy back.
    recovery: Arc<Mutex<Option<Recovery>>>,
    /// What the copy holds.
    kept: Option<Scenario>,
    task: Option<BackgroundTask<()>>,
}

impl Autosave {
    pub fn new(request_repaint: RequestRepaint, recovery: Recovery) -> Self {
        Self { request_repaint, recovery: Arc::new(Mutex::new(Some(recovery))), kept: None, task: None }
    }

    pub fn follow(&mut self, session: &Session) {
        let wanted = session.is_unsaved().then(|| session.full_scenario());
        let is_kept = wanted == self.kept.as_ref()
            || wanted.map(Scenario::to_toml) == self.kept.as_ref().map(Scenario::to_toml);
        if is_kept || self.task.as_mut().is_some_and(BackgroundTask::poll) {
            return;
        }
        let recovery = self.recovery.clone();
        let text = wanted.map(|_| session.text());
        self.kept = wanted.cloned();
        self.task = Some(BackgroundTask::start(&self.request_repaint, move |_, _| {
            if let Ok(slot) = recovery.lock()
                && let Some(recovery) = slot.as_ref()
            {
                recovery.keep(text.as_deref());
            }
            Ok(())
        }));
    }

    /// The window is closing in good order.
    pub fn release(&self) {
        if let Some(recovery) = self.recovery.lock().ok().and_then(|mut slot| slot.take()) {
            recovery.keep(None);
        }
    }
}
