//! Keeps the recovery copy in step with the unsaved scenario.

use std::sync::{Arc, Mutex};

use crate::app::session::Session;
use crate::files::recovery::Recovery;
use crate::scenario::Scenario;
use crate::worker::{Errand, Wake};

pub(in crate::app) struct Lifeline {
    wake: Wake,
    /// It is taken out at the end, so that no late write brings the copy back.
    recovery: Arc<Mutex<Option<Recovery>>>,
    /// What the copy holds.
    kept: Option<Scenario>,
    errand: Option<Errand<()>>,
}

impl Lifeline {
    pub fn new(wake: Wake, recovery: Recovery) -> Self {
        Self { wake, recovery: Arc::new(Mutex::new(Some(recovery))), kept: None, errand: None }
    }

    pub fn follow(&mut self, session: &Session) {
        let wanted = session.is_unsaved().then(|| session.whole());
        let is_kept = wanted == self.kept.as_ref()
            || wanted.map(Scenario::to_toml) == self.kept.as_ref().map(Scenario::to_toml);
        if is_kept || self.errand.as_mut().is_some_and(Errand::poll) {
            return;
        }
        let (recovery, text) = (self.recovery.clone(), wanted.map(|_| session.text()));
        self.kept = wanted.cloned();
        self.errand = Some(Errand::start(&self.wake, move |_, _| {
            recovery
                .lock()
                .iter()
                .flat_map(|slot| slot.as_ref())
                .for_each(|recovery| recovery.keep(text.as_deref()));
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
