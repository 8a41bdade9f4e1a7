//! One piece of work on a thread of its own: a study, an export, a file to read or write.

use std::panic::{AssertUnwindSafe, catch_unwind};

use crossbeam_channel::Receiver;

use super::{RequestRepaint, breakdown, mailbox};
use crate::base::platform::threads;
use crate::base::{Cancel, Result};

/// Dropping it calls the work off.
pub(crate) struct BackgroundTask<T> {
    cancel: Cancel,
    reports: Receiver<T>,
    ending: Receiver<Result<()>>,
    /// The newest report.
    pub latest: Option<T>,
    /// How the work ended, once it has.
    pub outcome: Option<Result<()>>,
}

impl<T: Send + 'static> BackgroundTask<T> {
    /// `work` may report as often as it likes. Each report replaces the last.
    pub fn start(
        request_repaint: &RequestRepaint,
        work: impl FnOnce(&Cancel, &(dyn Fn(T) + Sync)) -> Result<()> + Send + 'static,
    ) -> Self {
        let (outbox, reports) = mailbox();
        let (end, ending) = mailbox();
        let cancel = Cancel::default();
        let request_repaint = request_repaint.clone();
        let task = Self { cancel: cancel.clone(), reports, ending, latest: None, outcome: None };
        threads::spawn(move || {
            let report = |report: T| {
                outbox.post(report);
                request_repaint();
            };
            let outcome = catch_unwind(AssertUnwindSafe(|| work(&cancel, &report)));
            end.post(outcome.unwrap_or_else(|panic| Err(breakdown(panic.as_ref()))));
            request_repaint();
        });
        task
    }

    /// Takes what has arrived, and tells whether the work is still going on.
    pub fn poll(&mut self) -> bool {
        // The end is looked at first, so that no report can come after it.
        self.outcome = self.outcome.take().or(self.ending.try_recv().ok());
        self.latest = self.reports.try_recv().ok().or(self.latest.take());
        self.outcome.is_none()
    }

    pub fn cancel(&self) {
        self.cancel.raise();
    }
}

impl<T> Drop for BackgroundTask<T> {
    fn drop(&mut self) {
        self.cancel.raise();
    }
}
