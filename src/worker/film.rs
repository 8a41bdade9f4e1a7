//! The frames of a run so far, as the window plays them.

use std::sync::Arc;

use super::View;
use crate::analysis::balance::Balance;
use crate::analysis::evolution::{FrameSummary, Reading};
use crate::analysis::picture::Region;
use crate::scenario::Scenario;
use crate::solve::dynamics::{Effort, Frame};

#[derive(Debug)]
pub(crate) struct Shot {
    pub frame: Frame,
    pub reading: Reading,
}

/// Shots never change, so one is equal to itself alone.
impl PartialEq for Shot {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Film {
    pub job: u64,
    pub scenario: Arc<Scenario>,
    /// In the order of time, from t = 0. Where the grid moves, two have the same time.
    pub shots: Vec<Arc<Shot>>,
    pub window: Region,
    /// Of the window, one for each shot.
    pub balances: Vec<Balance>,
    pub end: f64,
    pub effort: Effort,
    /// Whether frames were dropped to keep under the memory cap.
    pub thinned: bool,
    pub warnings: Vec<String>,
}

impl Film {
    pub fn reached(&self) -> f64 {
        self.shots[self.shots.len() - 1].frame.time
    }

    pub fn bytes(&self) -> usize {
        self.shots.iter().map(|shot| shot.frame.bytes()).sum()
    }

    pub fn mass_error(&self) -> f64 {
        self.balances.iter().map(|balance| balance.error(&self.balances[0])).fold(0.0, f64::max)
    }

    /// The places of the shots before and after `time`, and its share of the way between them.
    pub fn around(&self, time: f64) -> ([usize; 2], f64) {
        let after = self.shots.partition_point(|shot| shot.frame.time < time).min(self.shots.len() - 1);
        let places = [after.saturating_sub(1), after];
        let [from, to] = places.map(|place| self.shots[place].frame.time);
        (places, if to > from { ((time - from) / (to - from)).clamp(0.0, 1.0) } else { 1.0 })
    }

    pub fn frame_at(&self, time: f64) -> Frame {
        let [before, after] = self.around(time).0.map(|place| &self.shots[place].frame);
        before.towards(after, time)
    }

    pub fn view_at(&self, time: f64) -> View {
        let ((places, share), frame) = (self.around(time), self.frame_at(time));
        let [before, after] = places.map(|place| self.shots[place].reading.disjoining.as_ref());
        let disjoining = before.zip(after).map(|(before, after)| before.towards(after, share));
        let (scenario, state) = (self.scenario.clone(), frame.state.clone());
        View {
            job: self.job,
            scenario,
            state,
            disjoining,
            weighted: Vec::new(),
            summary: None,
            frame: Some(frame),
        }
    }

    /// The numbers of a frame between two shots. Those that take work to measure are interpolated.
    pub fn summary(&self, frame: &Frame) -> FrameSummary {
        let ([before, after], share) = self.around(frame.time);
        let blend = |value: &dyn Fn(usize) -> f64| (1.0 - share) * value(before) + share * value(after);
        let now =
            Balance { mass: blend(&|k| self.balances[k].mass), inflow: blend(&|k| self.balances[k].inflow) };
        let energy = blend(&|k| self.shots[k].reading.free_energy - self.shots[0].reading.free_energy);
        FrameSummary::new(frame, &frame.state.setting.model.probes, [self.balances[0], now], energy)
    }
}
