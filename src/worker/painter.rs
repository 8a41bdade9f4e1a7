//! The thread that turns densities into pixels, so that zooming waits for no solver.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use crossbeam_channel::Receiver;

use super::{Mailbox, View, Wake, mailbox};
use crate::analysis::picture::{Picture, Region, Subject};

/// A request for pictures of one density.
#[derive(Debug, Clone)]
pub(crate) struct Sitting {
    pub view: Arc<View>,
    pub subjects: Vec<Subject>,
    pub region: Region,
    pub pixels: [usize; 2],
}

impl PartialEq for Sitting {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.view, &other.view)
            && (&self.subjects, self.region, self.pixels) == (&other.subjects, other.region, other.pixels)
    }
}

pub(crate) struct Painted {
    pub sitting: Sitting,
    /// One for each subject.
    pub pictures: Vec<Option<Picture>>,
}

pub(crate) struct Painter {
    requested: Option<Sitting>,
    outbox: Mailbox<Sitting>,
    results: Receiver<Painted>,
}

impl Painter {
    pub fn start(wake: Wake) -> Self {
        let ((outbox, sittings), (easel, results)) = (mailbox::<Sitting>(), mailbox());
        std::thread::spawn(move || {
            for sitting in sittings {
                // A picture that fails stays blank, and the next one still comes.
                let paint = |subject: &Subject| {
                    let work = || sitting.view.state.paint(subject, sitting.region, sitting.pixels);
                    catch_unwind(AssertUnwindSafe(work)).ok().flatten()
                };
                let pictures = sitting.subjects.iter().map(paint).collect();
                easel.post(Painted { sitting, pictures });
                wake();
            }
        });
        Self { requested: None, outbox, results }
    }

    /// Asks for pictures, unless these were the last asked for.
    pub fn request(&mut self, sitting: Sitting) {
        if self.requested.as_ref() != Some(&sitting) {
            self.requested = Some(sitting.clone());
            self.outbox.post(sitting);
        }
    }

    pub fn poll(&self) -> Option<Painted> {
        self.results.try_recv().ok()
    }
}
