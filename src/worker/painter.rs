//! The thread that turns densities into pixels, so that zooming waits for no solver.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use crossbeam_channel::Receiver;

use super::{Mailbox, Shot, View, Wake, mailbox};
use crate::analysis::arrows::{self, Arrow, Current};
use crate::analysis::picture::{Contour, Picture, Region, Subject};

/// A request for pictures of one density.
#[derive(Debug, Clone)]
pub(crate) struct Sitting {
    pub view: Arc<View>,
    pub subjects: Vec<Subject>,
    pub region: Region,
    pub pixels: [usize; 2],
    /// For a frame of a run.
    pub motion: Option<Motion>,
}

/// What is drawn beside the density while it moves.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Motion {
    /// The frame that sets the colours.
    pub reference: Arc<Shot>,
    /// Earlier frames, the oldest first.
    pub trails: Vec<Arc<Shot>>,
    pub arrows: Option<Current>,
}

/// The picture of one subject.
pub(crate) struct Canvas {
    pub picture: Picture,
    /// The middle contours of each earlier frame.
    pub trails: Vec<Vec<Contour>>,
    pub arrows: Vec<Arrow>,
}

impl Sitting {
    fn paint(&self, subject: &Subject) -> Option<Canvas> {
        let (state, motion) = (&self.view.state, self.motion.as_ref());
        let reference = motion.map_or(state, |motion| &motion.reference.frame.state);
        let picture = state.paint(subject, self.region, self.pixels, reference)?;
        let trace = |shot: &Arc<Shot>| {
            let cells = picture.pixels.map(|pixels| pixels / 5);
            let of = |species: usize| {
                shot.frame.state.contours(
                    species,
                    &reference.contour_levels(species)[1..2],
                    picture.region,
                    cells,
                )
            };
            subject.species().into_iter().flat_map(of).collect()
        };
        let trails = motion.iter().flat_map(|motion| &motion.trails).map(trace).collect();
        let arrows = motion.and_then(|motion| motion.arrows).zip(self.view.frame.as_ref());
        let arrows = arrows.map_or(Vec::new(), |(current, frame)| {
            arrows::sample(frame, current, &subject.species(), self.region)
        });
        Some(Canvas { picture, trails, arrows })
    }
}

impl PartialEq for Sitting {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.view, &other.view)
            && (&self.subjects, self.region, self.pixels, &self.motion)
                == (&other.subjects, other.region, other.pixels, &other.motion)
    }
}

pub(crate) struct Painted {
    pub sitting: Sitting,
    /// One for each subject.
    pub canvases: Vec<Option<Canvas>>,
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
                    catch_unwind(AssertUnwindSafe(|| sitting.paint(subject))).ok().flatten()
                };
                let canvases = sitting.subjects.iter().map(paint).collect();
                easel.post(Painted { sitting, canvases });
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
