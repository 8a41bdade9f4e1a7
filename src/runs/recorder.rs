//! A run in time, which records its film. It outlives a change of its scenario, so that an edit costs only the
//! frames after it.

use std::sync::Arc;
use std::time::Instant;

use super::evolution::FrameSummary;
use super::trajectory::{Film, Shot};
use crate::base::text::shortest;
use crate::base::{Cancel, Error, Result};
use crate::observables::diagnostics::Reading;
use crate::observables::mass_balance::{Ledger, window};
use crate::scenario::{Plan, Scenario};
use crate::solve::dynamics::{Frame, Simulation};
use crate::solve::{Observer, Quiet, State, Workspace};

/// Past this, every other frame is dropped.
const MEMORY_CAP: usize = 256_000_000;

/// What is to be run.
#[derive(Debug, Clone, Default)]
pub(crate) struct Brief {
    pub scenario: Arc<Scenario>,
    /// A state to start from, in place of the scenario's.
    pub held: Option<Arc<State>>,
}

pub(crate) struct Run {
    film: Film,
    plan: Plan,
    /// The times at which it reports.
    times: Vec<f64>,
    ledger: Ledger,
    /// It stands at the last shot. After that was cut or failed, it is made anew from there.
    simulation: Option<Simulation>,
    pub memory_cap: usize,
}

/// Runs `brief` to its end, from as much of `earlier` as holds for it, and tells `progress` the share that is done.
///
/// A run that breaks off or is called off after its start gives a film with a `failure`. Unless the frames are `wanted`, only
/// those that the summary needs are kept.
pub(crate) fn complete(
    brief: &Brief,
    earlier: Option<&Film>,
    workspace: &mut Workspace,
    wanted: bool,
    cancel: &Cancel,
    progress: &dyn Fn(f64),
) -> Result<Film> {
    let mut observer = Quiet(cancel.clone());
    brief.scenario.report_times(brief.scenario.plan()?.end)?;
    let mut run = Run::start(brief, earlier.map(Run::reopen).transpose()?, workspace, &mut observer)?;
    run.memory_cap = if wanted { MEMORY_CAP } else { 0 };
    while !run.is_finished() {
        match run.advance(workspace, &observer.0) {
            Ok(()) => progress(run.film.reached() / run.film.end),
            Err(error @ Error::Input { .. }) if run.film.reached() == 0.0 => return Err(error),
            Err(_) => break,
        }
    }
    if !run.is_finished() && run.film.failure.is_none() {
        run.film.failure = Some(format!("interrupted at t = {}", shortest(run.film.reached(), 5)));
    }
    Ok(run.film())
}

impl Run {
    /// Goes on with `earlier` as far as it still holds, or else begins afresh.
    pub fn start(
        brief: &Brief,
        earlier: Option<Self>,
        workspace: &mut Workspace,
        observer: &mut dyn Observer,
    ) -> Result<Self> {
        let plan = brief.scenario.plan()?;
        let mut run = match earlier.and_then(|run| run.cut_back(brief, &plan)) {
            Some(run) => run,
            None => Self::begin(brief, &plan, workspace, observer)?,
        };
        run.simulation.iter_mut().for_each(|simulation| simulation.replan(plan.clone()));
        // Times that do not fit the run are an error only for those who ask for the reports.
        run.times = brief.scenario.report_times(plan.end).unwrap_or_default();
        let film = &mut run.film;
        if film.scenario.measure != brief.scenario.measure {
            film.thinned = film.thinned.map(|_| 0.0);
            film.reports = Arc::default();
        }
        let holds =
            |(report, time): &(&FrameSummary, &f64)| report.time == **time && **time <= film.reached();
        let kept = film.reports.iter().zip(&run.times).take_while(holds).count();
        Arc::make_mut(&mut film.reports).truncate(kept);
        (film.scenario, film.end, film.failure) = (brief.scenario.clone(), plan.end, None);
        film.window = window(&film.scenario, &film.shots[0].frame.state);
        (run.plan, run.ledger) = (plan, Ledger::new(film.window));
        film.balances = film.shots.iter().map(|shot| run.ledger.balance(&shot.frame)).collect();
        run.report()?;
        Ok(run)
    }

    /// A run that stands at the end of a saved film.
    pub fn reopen(film: &Film) -> Result<Self> {
        Ok(Self::at_end_of(film.clone(), film.scenario.plan()?))
    }

    fn at_end_of(film: Film, plan: Plan) -> Self {
        let ledger = Ledger::new(film.window);
        Self { film, plan, times: Vec::new(), ledger, simulation: None, memory_cap: MEMORY_CAP }
    }

    fn begin(
        brief: &Brief,
        plan: &Plan,
        workspace: &mut Workspace,
        observer: &mut dyn Observer,
    ) -> Result<Self> {
        let started = Instant::now();
        let (frame, equilibrium) =
            workspace.first_frame(&brief.scenario, plan, brief.held.as_deref(), observer)?;
        let reading = Reading::of(&frame, frame.free_energy(observer.cancel())?);
        let film = Film {
            held: brief.held.clone(),
            equilibrium: equilibrium.map(|equilibrium| Arc::new(equilibrium.summary())),
            seconds: started.elapsed().as_secs_f64(),
            ..Film::new(brief.scenario.clone(), vec![Arc::new(Shot { frame, reading })], plan.end)
        };
        Ok(Self::at_end_of(film, plan.clone()))
    }

    /// This run up to where `brief` first differs. Nothing if that is before it began.
    fn cut_back(mut self, brief: &Brief, plan: &Plan) -> Option<Self> {
        let film = &mut self.film;
        let same_start = film.held.as_ref().map(Arc::as_ptr) == brief.held.as_ref().map(Arc::as_ptr);
        let until = film.scenario.agrees_until(&brief.scenario).filter(|_| same_start)?;
        // At the very time of the last shot, the simulation may already have taken up the old edit.
        if until <= film.reached() || plan.end < film.reached() {
            let until = until.min(plan.end);
            let (([before, after], share), frame) = (film.around(until), film.frame_at(until));
            let [before, next] = [before, after].map(|place| &film.shots[place].reading);
            let reading = Reading::of(&frame, (1.0 - share) * before.free_energy + share * next.free_energy);
            film.shots.splice(after.., [Arc::new(Shot { frame, reading })]);
            self.simulation = None;
        }
        Some(self)
    }

    pub fn is_finished(&self) -> bool {
        self.film.reached() >= self.film.end
    }

    pub fn film(&self) -> Film {
        Film { warnings: self.film.warnings(), ..self.film.clone() }
    }

    pub fn advance(&mut self, workspace: &mut Workspace, cancel: &Cancel) -> Result<()> {
        let started = Instant::now();
        let outcome = self.step(workspace, cancel);
        self.film.seconds += started.elapsed().as_secs_f64();
        self.film.failure =
            outcome.as_ref().err().filter(|error| **error != Error::Cancelled).map(Error::to_string);
        outcome
    }

    fn step(&mut self, workspace: &mut Workspace, cancel: &Cancel) -> Result<()> {
        let last = &self.film.shots[self.film.shots.len() - 1].frame;
        let mut simulation = match self.simulation.take() {
            Some(simulation) => simulation,
            None => {
                Simulation::resume(workspace, self.plan.clone(), [&self.film.shots[0].frame, last], cancel)?
            }
        };
        simulation.effort = self.film.effort;
        let outcome = simulation.advance(workspace, cancel).and_then(|frame| self.keep(frame));
        self.film.effort = simulation.effort;
        self.simulation = Some(simulation).filter(|simulation| simulation.time() == self.film.reached());
        outcome
    }

    fn keep(&mut self, frame: Frame) -> Result<()> {
        let reading = Reading::of(&frame, frame.free_energy(&Cancel::default())?);
        self.film.balances.push(self.ledger.balance(&frame));
        self.film.shots.push(Arc::new(Shot { frame, reading }));
        self.report()?;
        if self.film.bytes() > self.memory_cap {
            self.thin();
        }
        Ok(())
    }

    /// Sums up each time of report that has been reached, while the frames on either side are still there.
    fn report(&mut self) -> Result<()> {
        let film = &mut self.film;
        while let Some(time) = self.times.get(film.reports.len()).filter(|time| **time <= film.reached()) {
            let frame = film.frame_at(*time);
            let change = frame.free_energy(&Cancel::default())? - film.shots[0].reading.free_energy;
            let balances = [film.balances[0], self.ledger.balance(&frame)];
            let report = FrameSummary::new(film, &frame, balances, change);
            Arc::make_mut(&mut film.reports).push(report);
        }
        Ok(())
    }

    /// Keeps both ends, the roughest shot, and both sides of each move of the grid, across which nothing can be
    /// interpolated.
    fn thin(&mut self) {
        let film = &mut self.film;
        let grids =
            |place: usize| film.shots.get(place).map(|shot| Arc::as_ptr(&shot.frame.state.setting.grids));
        let (roughest, wanted) = (film.roughest(), self.memory_cap > 0);
        let stays = |place: &usize| {
            [0, roughest, film.shots.len() - 1].contains(place)
                || (wanted && (place.is_multiple_of(2) || grids(place - 1) != grids(place + 1)))
        };
        let kept: Vec<usize> = (0..film.shots.len()).filter(stays).collect();
        film.thinned = Some(film.mass_error());
        (film.shots, film.balances) =
            kept.iter().map(|place| (film.shots[*place].clone(), film.balances[*place])).unzip();
    }
}
