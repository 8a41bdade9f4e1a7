use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use super::platform::Instant;
use super::{Error, Result};

/// A flag that one thread raises to call off the work of others. Clones share the flag.
#[derive(Debug, Clone, Default)]
pub(crate) struct Cancel(Arc<Shared>);

#[derive(Debug, Default)]
struct Shared {
    raised: OnceLock<Instant>,
    deferred: AtomicBool,
}

impl Cancel {
    /// How long deferred work may go on after the flag is raised.
    const GRACE: Duration = Duration::from_millis(40);

    pub fn raise(&self) {
        self.0.raised.get_or_init(Instant::now);
    }

    /// While this is set, a raised flag takes effect only after a short grace. Without it, the stream of
    /// edits from a dragged slider would end every job before its first picture.
    #[cfg(feature = "gui")]
    pub fn defer(&self, deferred: bool) {
        self.0.deferred.store(deferred, Ordering::Relaxed);
    }

    /// Long loops call this every millisecond or so.
    pub fn check(&self) -> Result<()> {
        match self.0.raised.get() {
            Some(raised) if !self.0.deferred.load(Ordering::Relaxed) || raised.elapsed() > Self::GRACE => {
                Err(Error::Cancelled)
            }
            _ => Ok(()),
        }
    }
}
