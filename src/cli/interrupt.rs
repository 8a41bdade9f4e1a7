//! Ctrl-C, for the commands that have something to show before they end.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

use crate::base::{Cancel, Error, Result};

/// From now on Ctrl-C, or a request to terminate, raises the flag. A second Ctrl-C ends the program at once.
pub(super) fn catch() -> Cancel {
    let cancel = Cancel::default();
    let signalled = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM] {
        // Where this is refused, the signal keeps its usual effect.
        _ = flag::register(signal, signalled.clone());
    }
    let raised = cancel.clone();
    std::thread::spawn(move || {
        while !signalled.load(Ordering::Relaxed) {
            std::thread::sleep(Duration::from_millis(20));
        }
        raised.raise();
        // One signal may arrive twice: for the process, and for its group.
        std::thread::sleep(Duration::from_millis(300));
        _ = flag::register_conditional_default(SIGINT, signalled);
    });
    cancel
}

/// Makes a write past the limit on the size of a file fail, where it would end the program and leave its temporary file.
pub(super) fn survive_large_files() {
    #[cfg(unix)]
    let _ = flag::register(signal_hook::consts::SIGXFSZ, Arc::default());
}

/// Fails if the results were cut short.
pub(super) fn verdict(cancel: &Cancel) -> Result<()> {
    cancel.check().map_err(|_| Error::Failed("interrupted; the results are those found until then".into()))
}

/// What was `found`, or the `latest` that was seen of it if it was called off.
pub(super) fn or_latest<T>(found: Result<T>, latest: Option<T>) -> Result<T> {
    match found {
        Err(Error::Cancelled) => latest.ok_or(Error::Cancelled),
        other => other,
    }
}
