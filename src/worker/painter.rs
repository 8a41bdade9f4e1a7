//! The thread that turns fields into pixels, so that zooming waits for no solver.

use std::panic::{AssertUnwindSafe, catch_unwind};

use crossbeam_channel::Receiver;

use super::{Mailbox, RequestRepaint, mailbox};
use crate::base::platform::threads;
use crate::figure::ColourMap;
use crate::geometry::Region;
use crate::plots::{Scene, maps};

/// A request for the maps of a scene.
#[derive(Debug, Clone)]
pub(crate) struct PaintRequest {
    /// The job that made the density of the scene.
    pub job: u64,
    pub scene: Scene,
    pub region: Region,
    pub pixels: [usize; 2],
}

impl PartialEq for PaintRequest {
    fn eq(&self, other: &Self) -> bool {
        self.scene.paints_like(&other.scene) && (self.region, self.pixels) == (other.region, other.pixels)
    }
}

pub(crate) struct PaintedMaps {
    /// The job that made the density of the scene.
    pub job: u64,
    pub scene: Scene,
    pub maps: Vec<ColourMap>,
}

pub(crate) struct Painter {
    requested: Option<PaintRequest>,
    outbox: Mailbox<PaintRequest>,
    results: Receiver<PaintedMaps>,
}

impl Painter {
    pub fn start(request_repaint: RequestRepaint) -> Self {
        let (outbox, requests) = mailbox::<PaintRequest>();
        let (replies, results) = mailbox();
        threads::spawn(move || {
            for PaintRequest { job, scene, region, pixels } in requests {
                // A picture that fails stays blank, and the next one still comes.
                let maps =
                    catch_unwind(AssertUnwindSafe(|| maps::maps(&scene, region, pixels))).unwrap_or_default();
                replies.post(PaintedMaps { job, scene, maps });
                request_repaint();
            }
        });
        Self { requested: None, outbox, results }
    }

    /// Asks for pictures, unless these were the last asked for.
    pub fn request(&mut self, request: PaintRequest) {
        if self.requested.as_ref() != Some(&request) {
            self.requested = Some(request.clone());
            self.outbox.post(request);
        }
    }

    pub fn poll(&self) -> Option<PaintedMaps> {
        self.results.try_recv().ok()
    }
}
