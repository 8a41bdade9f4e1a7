//! The frames of a run so far, to play and to save.

use std::sync::Arc;

use super::View;
use super::evolution::FrameSummary;
use crate::geometry::Region;
use crate::observables::Summary;
use crate::observables::diagnostics::Reading;
use crate::observables::mass_balance::{Balance, Ledger, window};
use crate::scenario::Scenario;
use crate::solve::State;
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
    pub scenario: Arc<Scenario>,
    /// The state that it began with, in place of the scenario's start.
    pub held: Option<Arc<State>>,
    /// The equilibrium that it began with.
    pub equilibrium: Option<Arc<Summary>>,
    /// In the order of time, from t = 0. Where the grid moves, two have the same time.
    pub shots: Vec<Arc<Shot>>,
    pub window: Region,
    /// Of the window, one for each shot.
    pub balances: Vec<Balance>,
    pub end: f64,
    pub effort: Effort,
    /// The time spent on computing it.
    pub seconds: f64,
    /// For each of `measure.times` that has been reached.
    pub reports: Arc<Vec<FrameSummary>>,
    /// If frames were dropped to keep under the memory cap, the mass error until then.
    pub thinned: Option<f64>,
    /// Why it broke off.
    pub failure: Option<String>,
    pub warnings: Vec<String>,
}

impl Film {
    /// A film of `shots`, of which there is at least one, with nothing known of how they were made.
    pub fn new(scenario: Arc<Scenario>, shots: Vec<Arc<Shot>>, end: f64) -> Self {
        let window = window(&scenario, &shots[0].frame.state);
        let mut ledger = Ledger::new(window);
        Self {
            held: None,
            equilibrium: None,
            balances: shots.iter().map(|shot| ledger.balance(&shot.frame)).collect(),
            effort: Effort::default(),
            seconds: 0.0,
            reports: Arc::default(),
            thinned: None,
            failure: None,
            warnings: Vec::new(),
            scenario,
            shots,
            window,
            end,
        }
    }

    pub fn probes(&self) -> Vec<[f64; 2]> {
        self.scenario.measure.probes.iter().map(|probe| probe.both()).collect()
    }

    /// The adsorption of a species at a single planar wall. Nothing arrives from infinity in a finite time, so it keeps
    /// its first value, which is best known from the equilibrium.
    pub fn kept_adsorption(&self, species: usize) -> Option<f64> {
        let first = &self.shots[0].frame.state;
        let is_resized = self.scenario.dynamics.as_ref().is_some_and(|run| {
            run.before.to_string().contains("diameter") || run.before.to_string().contains("hard_core")
        });
        match &self.equilibrium {
            Some(summary) if !is_resized => {
                first.plain_adsorption(species).and(summary.species.get(species)?.adsorption)
            }
            _ => first.plain_adsorption(species),
        }
    }

    pub fn reached(&self) -> f64 {
        self.shots[self.shots.len() - 1].frame.time
    }

    pub fn bytes(&self) -> usize {
        self.shots.iter().map(|shot| shot.frame.bytes()).sum()
    }

    pub fn mass_error(&self) -> f64 {
        let errors = self.balances.iter().map(|balance| balance.error(&self.balances[0]));
        errors.fold(self.thinned.unwrap_or(0.0), f64::max)
    }

    /// The place of the least resolved shot.
    pub fn roughest(&self) -> usize {
        let error = |place: &usize| self.shots[*place].reading.truncation_error;
        (0..self.shots.len()).max_by(|a, b| error(a).total_cmp(&error(b))).unwrap_or(0)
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
        View::of_frame(&self.scenario, frame, disjoining)
    }

    /// The numbers of a frame between two shots. Those that take work to measure are interpolated.
    pub fn summary(&self, frame: &Frame) -> FrameSummary {
        let ([before, after], share) = self.around(frame.time);
        let blend = |value: &dyn Fn(usize) -> f64| (1.0 - share) * value(before) + share * value(after);
        let now = Balance {
            mass: blend(&|k| self.balances[k].mass),
            inflow: blend(&|k| self.balances[k].inflow),
            ..self.balances[after]
        };
        let energy = blend(&|k| self.shots[k].reading.free_energy - self.shots[0].reading.free_energy);
        FrameSummary::new(self, frame, [self.balances[0], now], energy)
    }
}
