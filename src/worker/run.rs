//! A run that outlives its job, so that an edit costs only the frames after it.

use std::sync::Arc;

use super::{Film, Orders, Shot};
use crate::analysis::balance::{Ledger, window};
use crate::analysis::evolution::{self, Reading};
use crate::base::{Cancel, Result};
use crate::scenario::Plan;
use crate::solve::dynamics::{Effort, Frame, Simulation};
use crate::solve::{Observer, State, Workspace};

/// Past this, every other frame is dropped.
const MEMORY_CAP: usize = 256_000_000;

pub(super) struct Run {
    film: Film,
    plan: Plan,
    held: Option<Arc<State>>,
    ledger: Ledger,
    /// It stands at the last shot. After that was cut or failed, it is made anew from there.
    simulation: Option<Simulation>,
    pub memory_cap: usize,
}

impl Run {
    pub fn begin(
        orders: &Orders,
        plan: &Plan,
        workspace: &mut Workspace,
        observer: &mut dyn Observer,
    ) -> Result<Self> {
        let (frame, _) = workspace.first_frame(&orders.scenario, plan, orders.held.as_deref(), observer)?;
        let simulation = Simulation::resume(workspace, plan.clone(), &frame, observer.cancel())?;
        let (shots, balances, effort, warnings) = <(_, _, Effort, _)>::default();
        let (job, scenario, window) =
            (orders.job, orders.scenario.clone(), window(&orders.scenario, &frame.state));
        let film =
            Film { job, scenario, shots, window, balances, end: plan.end, effort, thinned: false, warnings };
        let (plan, held, ledger) = (plan.clone(), orders.held.clone(), Ledger::new(window));
        let mut run = Self { film, plan, held, ledger, simulation: None, memory_cap: MEMORY_CAP };
        run.keep(Reading::of(&frame, &simulation), frame);
        run.simulation = Some(simulation);
        Ok(run)
    }

    /// This run under new orders, cut back to where they first differ. Nothing if that is before it began.
    pub fn adapted(mut self, orders: &Orders, plan: &Plan) -> Option<Self> {
        let same_start = self.held.as_ref().map(Arc::as_ptr) == orders.held.as_ref().map(Arc::as_ptr);
        let until = self.film.scenario.agrees_until(&orders.scenario).filter(|_| same_start)?;
        let film = &mut self.film;
        // At the very time of the last shot, the simulation may already have taken up the old edit.
        if until <= film.reached() || plan.end < film.reached() {
            let until = until.min(plan.end);
            let (([before, after], share), frame) = (film.around(until), film.frame_at(until));
            let [before, next] = [before, after].map(|place| &film.shots[place].reading);
            let free_energy = (1.0 - share) * before.free_energy + share * next.free_energy;
            let reading = Reading::with_energy(&frame, free_energy);
            film.shots.splice(after.., [Arc::new(Shot { frame, reading })]);
            self.simulation = None;
        }
        self.simulation.iter_mut().for_each(|simulation| simulation.replan(plan.clone()));
        (film.job, film.scenario, film.end, self.plan) =
            (orders.job, orders.scenario.clone(), plan.end, plan.clone());
        film.window = window(&film.scenario, &film.shots[0].frame.state);
        self.ledger = Ledger::new(film.window);
        film.balances = film.shots.iter().map(|shot| self.ledger.balance(&shot.frame)).collect();
        Some(self)
    }

    pub fn is_finished(&self) -> bool {
        self.film.reached() >= self.film.end
    }

    pub fn film(&self) -> Film {
        let shots = self.film.shots.iter();
        let roughest = shots.max_by(|a, b| a.reading.truncation_error.total_cmp(&b.reading.truncation_error));
        let warnings = roughest
            .map_or(Vec::new(), |shot| evolution::warnings(&shot.frame.state, self.film.mass_error()));
        Film { warnings, ..self.film.clone() }
    }

    pub fn advance(&mut self, workspace: &mut Workspace, cancel: &Cancel) -> Result<()> {
        let last = &self.film.shots[self.film.shots.len() - 1].frame;
        let mut simulation = match self.simulation.take() {
            Some(simulation) => simulation,
            None => Simulation::resume(workspace, self.plan.clone(), last, cancel)?,
        };
        simulation.effort = self.film.effort;
        let outcome = simulation
            .advance(workspace, cancel)
            .map(|frame| self.keep(Reading::of(&frame, &simulation), frame));
        self.film.effort = simulation.effort;
        self.simulation = Some(simulation).filter(|simulation| simulation.time() == self.film.reached());
        outcome
    }

    fn keep(&mut self, reading: Reading, frame: Frame) {
        let film = &mut self.film;
        film.balances.push(self.ledger.balance(&frame));
        film.shots.push(Arc::new(Shot { frame, reading }));
        if film.bytes() <= self.memory_cap {
            return;
        }
        // Keep both ends, and both sides of each move of the grid, across which nothing can be interpolated.
        let grids =
            |place: usize| film.shots.get(place).map(|shot| Arc::as_ptr(&shot.frame.state.setting.grids));
        let stays = |place: &usize| place.is_multiple_of(2) || grids(place - 1) != grids(place + 1);
        let kept: Vec<usize> = (0..film.shots.len()).filter(stays).collect();
        (film.shots, film.balances) =
            kept.iter().map(|place| (film.shots[*place].clone(), film.balances[*place])).unzip();
        film.thinned = true;
    }
}
