//! The thread that turns fields into pixels, so that zooming waits for no solver.

use std::panic::{AssertUnwindSafe, catch_unwind};

use crossbeam_channel::Receiver;

use super::{Mailbox, Wake, mailbox};
use crate::figure::ColourMap;
use crate::geometry::Region;
use crate::plots::Scene;

/// A request for the maps of a scene.
#[derive(Debug, Clone)]
pub(crate) struct Sitting {
    /// The job that made the density of the scene.
    pub job: u64,
    pub scene: Scene,
    pub region: Region,
    pub pixels: [usize; 2],
}

impl PartialEq for Sitting {
    fn eq(&self, other: &Self) -> bool {
        self.scene.paints_like(&other.scene) && (self.region, self.pixels) == (other.region, other.pixels)
    }
}

pub(crate) struct Painted {
    /// The job that made the density of the scene.
    pub job: u64,
    pub scene: Scene,
    pub maps: Vec<ColourMap>,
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
            for Sitting { job, scene, region, pixels } in sittings {
                // A picture that fails stays blank, and the next one still comes.
                let maps = catch_unwind(AssertUnwindSafe(|| scene.maps(region, pixels))).unwrap_or_default();
                easel.post(Painted { job, scene, maps });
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
