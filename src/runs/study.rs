//! Solves one scenario on many grids, to see how its errors depend on them.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use serde::Serialize;

use crate::base::algebra::{add_scaled, evenly, norm};
use crate::base::platform::threads::on_each_core;
use crate::base::{Cancel, Error, Result};
use crate::discrete::{SilentObserver, State};
use crate::geometry::{Region, region};
use crate::observables::field::density_field;
use crate::observables::region_of_structure;
use crate::scenario::Scenario;
use crate::scenario::tables::{GridTable, Method, PerAxis};
use crate::solve::Workspace;

/// A grid that needs more iterations than this is of no use, and would hold up the others.
const MOST_ITERATIONS: usize = 600;
const MOST_TRIALS: usize = 2500;

/// What a study varies.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum StudyKind {
    /// The points in all directions, in proportion.
    Convergence,
    /// The points and the map length in one direction.
    Map(usize),
}

#[derive(Debug, Clone)]
pub(crate) struct GridStudy {
    pub kind: StudyKind,
    pub scenario: Scenario,
    /// The values on either axis of the study. Trials run through the lengths fastest.
    pub points: Vec<usize>,
    pub lengths: Vec<f64>,
    pub trials: Vec<Trial>,
    /// Where the profiles are compared.
    region: Region,
}

/// One grid of a study, and how the solve on it went.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct Trial {
    /// The points and the map lengths are as in a scenario, with one value if the domain is one-dimensional.
    pub points: Vec<usize>,
    pub map_length: Vec<f64>,
    #[serde(flatten)]
    pub outcome: Option<TrialOutcome>,
}

#[derive(Debug, Clone, Serialize)]
#[serde(untagged)]
pub(crate) enum TrialOutcome {
    Solved(TrialErrors),
    Failed { failure: String },
}

#[derive(Debug, Clone, Serialize)]
pub(crate) struct TrialErrors {
    #[serde(skip)]
    pub sum_rule: Option<&'static str>,
    /// Of the contact theorem, or of the force balance at a contact line.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sum_rule_error: Option<f64>,
    pub truncation_error: f64,
    /// The relative L² distance from the density on the next finer grid.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub change: Option<f64>,
    pub iterations: usize,
    /// The time of the solve from a cold start, on one thread.
    pub seconds: f64,
    #[serde(skip)]
    samples: std::sync::Arc<[f64]>,
}

impl Trial {
    pub fn errors(&self) -> Option<&TrialErrors> {
        if let Some(TrialOutcome::Solved(errors)) = &self.outcome { Some(errors) } else { None }
    }

    /// Puts this grid into a scenario.
    pub fn adopt(&self, scenario: &mut Scenario) {
        let per_axis = |values: &[f64]| match *values {
            [along, across] => PerAxis::Two([along, across]),
            _ => PerAxis::One(values[0]),
        };
        scenario.grid.points =
            Some(per_axis(&self.points.iter().map(|count| *count as f64).collect::<Vec<f64>>()));
        scenario.grid.map_length = Some(per_axis(&self.map_length));
        scenario.grid.tolerance = None;
    }
}

/// An error by which the grids of a study can be compared.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) enum ErrorMeasure {
    /// The largest of the others. Any one of them can pass through zero on a poor grid, but not all at once.
    #[default]
    Largest,
    SumRule,
    Interpolation,
    Change,
}

impl TrialErrors {
    /// The sum rule where there is one.
    pub fn leading(&self) -> f64 {
        self.sum_rule_error.unwrap_or(self.truncation_error)
    }

    pub fn measured(&self, measure: ErrorMeasure) -> Option<f64> {
        match measure {
            ErrorMeasure::Largest => {
                let others = [ErrorMeasure::SumRule, ErrorMeasure::Interpolation, ErrorMeasure::Change];
                others.into_iter().filter_map(|other| self.measured(other)).reduce(f64::max)
            }
            ErrorMeasure::SumRule => self.sum_rule_error,
            ErrorMeasure::Interpolation => Some(self.truncation_error),
            ErrorMeasure::Change => self.change,
        }
    }
}

impl GridStudy {
    /// A study about the grid of `state`, which solves `scenario`. Empty lists are filled to suit that grid.
    pub fn new(
        kind: StudyKind,
        scenario: &Scenario,
        state: &State,
        points: &[usize],
        lengths: &[f64],
    ) -> Result<Self> {
        let resolution = state.problem.resolution;
        let domain = state.problem.model.domain.kind;
        let direction = if let StudyKind::Map(direction) = kind { direction } else { 1 };
        if kind != StudyKind::Convergence && !domain.directions()[direction].is_open() {
            let message =
                format!("y{} is not unbounded here, so it has no map length to vary", direction + 1);
            return Err(Error::input("domain.kind", message));
        }
        let usual = resolution.points[direction] as f64;
        let planar = domain.is_one_dimensional();
        let shares = if planar {
            evenly(0.125, 1.5, 12)
        } else {
            evenly(0.25, 1.25, if kind == StudyKind::Convergence { 9 } else { 5 })
        };
        let most = |direction: usize| *GridTable::allowed_points(domain, direction).end();
        let mut points = points.to_vec();
        if points.is_empty() {
            let count = |share: &f64| (share * usual).round().clamp(8.0, most(direction)) as usize;
            points.extend(shares.iter().map(count));
        }
        points.sort_unstable();
        points.dedup();
        let mut lengths = lengths.to_vec();
        if kind == StudyKind::Convergence {
            lengths = vec![resolution.map_length[direction]];
        } else if lengths.is_empty() {
            let octaves = if planar { evenly(-3.0, 2.0, 11) } else { evenly(-1.5, 1.0, 6) };
            let length = |octave: f64| {
                (20.0 * resolution.map_length[direction] * octave.exp2()).round().max(1.0) / 20.0
            };
            lengths.extend(octaves.into_iter().map(length));
        }
        lengths.sort_by(f64::total_cmp);
        lengths.dedup();
        if points.len() * lengths.len() > MOST_TRIALS {
            return Err(Error::input("--points", format!("there are too many grids; keep to {MOST_TRIALS}")));
        }

        let trial = |count: usize, length: f64| {
            let mut points = resolution.points;
            let mut map_length = resolution.map_length;
            if kind == StudyKind::Convergence {
                points[0] = (points[0] as f64 * count as f64 / usual).round().clamp(8.0, most(0)) as usize;
            }
            points[direction] = count;
            map_length[direction] = length;
            let first = domain.varying().start;
            let (points, map_length) = (points[first..].to_vec(), map_length[first..].to_vec());
            Trial { points, map_length, outcome: None }
        };
        let trials: Vec<Trial> =
            points.iter().flat_map(|count| lengths.iter().map(|length| trial(*count, *length))).collect();
        let mut scenario = scenario.clone();
        let is_picard = scenario.solver.method == Method::Picard;
        scenario.solver.max_iterations.get_or_insert(if is_picard { 50_000 } else { MOST_ITERATIONS });
        for trial in [&trials[0], &trials[trials.len() - 1]] {
            let mut checked = scenario.clone();
            trial.adopt(&mut checked);
            checked.model()?;
        }
        let region = region::clip(region_of_structure(state), state.problem.grid(0).ends())
            .unwrap_or(region_of_structure(state));
        Ok(Self { kind, scenario, points, lengths, trials, region })
    }

    pub fn finished(&self) -> usize {
        self.trials.iter().filter(|trial| trial.outcome.is_some()).count()
    }

    /// Runs the trials on all cores, the cheapest first, and shows the study to `report` after each.
    ///
    /// Each trial has one thread to itself, so that their times can be compared.
    pub fn run(self, cancel: &Cancel, report: &(dyn Fn(&Self) + Sync)) -> Result<Self> {
        let plan = self.clone();
        let next = AtomicUsize::new(0);
        let shared = Mutex::new(self);
        let work = || {
            loop {
                let index = next.fetch_add(1, Ordering::Relaxed);
                let Some(trial) = plan.trials.get(index) else { return Ok(()) };
                let outcome = plan.attempt(trial, cancel)?;
                let mut study = shared.lock().map_err(|_| Error::Cancelled)?;
                study.trials[index].outcome = Some(outcome);
                study.compare();
                report(&study);
            }
        };
        on_each_core(work)?;
        shared.into_inner().map_err(|_| Error::Cancelled)
    }

    fn attempt(&self, trial: &Trial, cancel: &Cancel) -> Result<TrialOutcome> {
        let mut scenario = self.scenario.clone();
        trial.adopt(&mut scenario);
        let equilibrium = match Workspace::default().solve(&scenario, &mut SilentObserver(cancel.clone())) {
            Ok(equilibrium) => equilibrium,
            Err(Error::Cancelled) => return Err(Error::Cancelled),
            Err(Error::NotConverged { .. }) => {
                return Ok(TrialOutcome::Failed { failure: "not converged".to_owned() });
            }
            Err(error) => {
                return Ok(TrialOutcome::Failed { failure: error.in_units(scenario.units()).to_string() });
            }
        };
        let summary = equilibrium.summary();
        let state = &equilibrium.state;
        let size = if state.problem.grid(0).is_one_dimensional() { [2, 1000] } else { [80, 160] };
        let mesh = |species: usize| -> Vec<f64> {
            if state.problem.grids.is_nested() {
                return density_field(state, species).mesh(self.region, size).data.into();
            }
            region::mesh(state.problem.grid(species), state.density_of(species), self.region, size)
                .data
                .into()
        };
        Ok(TrialOutcome::Solved(TrialErrors {
            sum_rule: summary.sum_rule().map(|(name, _)| name),
            sum_rule_error: summary.sum_rule().map(|(_, error)| error),
            truncation_error: summary.truncation_error,
            change: None,
            iterations: summary.iterations,
            seconds: summary.seconds.total,
            samples: (0..summary.species.len()).flat_map(mesh).collect(),
        }))
    }

    /// Fills in the change of each profile whose finer neighbour has arrived.
    fn compare(&mut self) {
        let stride = self.lengths.len();
        for index in 0..self.trials.len() - stride {
            let finer = self.trials[index + stride].errors().map(|errors| errors.samples.clone());
            if let (Some(TrialOutcome::Solved(errors @ TrialErrors { change: None, .. })), Some(finer)) =
                (&mut self.trials[index].outcome, finer)
            {
                let mut difference = errors.samples.to_vec();
                add_scaled(&mut difference, -1.0, &finer);
                errors.change = Some(norm(&difference) / norm(&finer).max(f64::MIN_POSITIVE));
            }
        }
    }
}
