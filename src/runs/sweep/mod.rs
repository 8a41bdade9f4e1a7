//! The results of a sweep: states along curves, their spinodals and their transitions.

#[cfg(feature = "cli")]
pub(crate) mod cox_voinov;
pub(crate) mod quantity;
mod steady_flow;
#[cfg(feature = "cli")]
pub(crate) mod tolman;

use std::collections::HashMap;
#[cfg(feature = "cli")]
use std::sync::Mutex;
#[cfg(feature = "cli")]
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use serde_json::{Value, json};

#[cfg(feature = "cli")]
use self::quantity::{ChartKind, Quantity};
use super::Solution;
#[cfg(feature = "cli")]
use crate::base::platform::threads::on_each_core;
use crate::base::{self, Cancel, Error, Result};
use crate::discrete::SilentObserver;
use crate::equilibrium::{Cache, Equilibrium};
#[cfg(feature = "cli")]
use crate::observables::Nucleus;
use crate::observables::Warning;
use crate::scenario::{Scenario, SweepRange, dimension_of};
use crate::solve::Workspace;
use crate::solve::continuation::{CurvePoint, Curves, PointKind};

#[derive(Debug, Clone)]
pub(crate) struct Sweep {
    pub scenario: Arc<Scenario>,
    pub range: SweepRange,
    /// The curves, each with its points in order.
    pub curves: Vec<Vec<SweepPoint>>,
    pub transitions: Vec<[SweepPoint; 2]>,
    /// The places in the range without a solution, each with the reason.
    pub failures: Vec<(usize, Error)>,
    /// Those of these places at which no solution exists.
    pub stateless: Vec<usize>,
    /// The values past which a curve could not be followed.
    pub dead_ends: Vec<f64>,
}

/// One solution of a sweep.
#[derive(Debug, Clone)]
pub(crate) struct SweepPoint {
    pub value: f64,
    pub kind: PointKind,
    /// Whether the solution is a local minimum. That is known only along a curve that was followed.
    pub stable: Option<bool>,
    /// The solution, which has a summary unless it is a frame of a flow.
    pub solution: Arc<Solution>,
    /// The first of its warnings.
    doubt: Option<Warning>,
    /// The summary as JSON, once it has been needed.
    json: Arc<OnceLock<Value>>,
}

/// The JSON of a sweep, with the law of Cox and Voinov if its states have moving contact lines, and with Tolman's length if
/// they are nuclei.
#[cfg(feature = "cli")]
pub(crate) fn with_fits(mut sweep: Value) -> Value {
    if let Some(law) = sweep["states"].as_array().and_then(|states| cox_voinov::CoxVoinov::fit(states)) {
        sweep["cox_voinov"] = json!(law);
    }
    if let Some(length) = sweep["states"].as_array().and_then(|states| tolman::TolmanLength::of(states)) {
        sweep["tolman"] = json!(length);
    }
    sweep
}

/// The JSON of a `value` of `scenario`, at this `place` in the range, that gave no solution.
#[cfg(feature = "cli")]
fn failure(scenario: &Scenario, reason: &Error, value: f64, place: usize) -> Value {
    let reason = reason.message().for_file(scenario.units());
    json!({ "converged": false, "warnings": [reason], "value": value, "index": place })
}

fn first_doubt(solution: &Solution) -> Option<Warning> {
    solution.summary.as_ref()?.doubts.first().cloned()
}

/// A `value` of the swept `key`, as a warning names it.
pub(crate) fn value_of_key(key: &str, value: f64) -> base::Quantity {
    base::Quantity::new(value, dimension_of(key)).digits(6)
}

impl SweepPoint {
    fn summary(&self) -> &Value {
        self.json.get_or_init(|| json!(self.solution.summary))
    }

    /// The value of the key and that of a quantity, or the capillary number and the angle if that is how the quantity is drawn.
    #[cfg(feature = "cli")]
    pub fn point(&self, quantity: Quantity, species: usize) -> [f64; 2] {
        if quantity.chart == ChartKind::DynamicAngles {
            return cox_voinov::point(self.summary(), "advancing").unwrap_or([f64::NAN; 2]);
        }
        [self.value, quantity.of(self.summary(), species).and_then(Value::as_f64).unwrap_or(f64::NAN)]
    }

    #[cfg(feature = "cli")]
    pub fn nucleus(&self) -> Option<Nucleus> {
        self.solution.summary.as_ref()?.nucleus
    }

    /// Whether this is a flow that came to no steady state.
    pub fn is_unsteady(&self) -> bool {
        self.solution.frame.is_some() && self.summary()["steady"] == false
    }

    #[cfg(feature = "cli")]
    fn to_json(&self) -> Value {
        let mut state = self.summary().clone();
        state["value"] = json!(self.value);
        if let PointKind::Asked(place) = self.kind {
            state["index"] = json!(place);
            if let Some(stable) = self.stable {
                state["stable"] = json!(stable);
            }
        }
        state
    }
}

impl Sweep {
    /// One-dimensional problems, and solids beside a reservoir, are followed by continuation. Others start each value from the
    /// solution before. `report` sees the sweep as it grows.
    pub fn run(
        scenario: &Arc<Scenario>,
        workspace: &mut Workspace,
        cancel: &Cancel,
        report: &mut dyn FnMut(&Self),
    ) -> Result<Self> {
        let range = scenario.checked_sweep()?.clone();
        quantity::chosen(scenario)?;
        let (curves, transitions, failures, stateless, dead_ends) = Default::default();
        let mut sweep = Self {
            scenario: scenario.clone(),
            range: range.clone(),
            curves,
            transitions,
            failures,
            stateless,
            dead_ends,
        };
        workspace.forget_solutions();
        // Among solids with a reservoir, hollows fill and empty, which makes branches. A fixed number of particles forms drops
        // instead, which slide freely and cannot be followed.
        let has_branches =
            !scenario.solids.is_empty() && scenario.species.iter().all(|species| species.has_reservoir());
        if !(scenario.domain_kind()?.is_one_dimensional() || has_branches)
            || scenario.domain_kind()?.is_nucleus()
            || range.is_numerical()
            || scenario.sweeps_flow()
        {
            return sweep.step_through(workspace, cancel, report);
        }
        let mut solutions: HashMap<*const Equilibrium, (Arc<Equilibrium>, Arc<Solution>)> = HashMap::new();
        let mut cache = Cache::default();
        let mut take = |sweep: &mut Self, found: &Curves| -> Result<()> {
            let mut sweep_point = |point: &CurvePoint| {
                let (key, value) = (Arc::as_ptr(&point.equilibrium), found.scale.value(point.value));
                if let std::collections::hash_map::Entry::Vacant(entry) = solutions.entry(key) {
                    let own = Arc::new(scenario.at(&range.key, value)?);
                    entry.insert((point.equilibrium.clone(), solution_of(&own, point, &mut cache, cancel)?));
                }
                Ok(SweepPoint {
                    value,
                    kind: point.kind,
                    stable: Some(point.stable),
                    doubt: first_doubt(&solutions[&key].1),
                    solution: solutions[&key].1.clone(),
                    json: Arc::default(),
                })
            };
            let curves = found.curves.iter().map(|curve| curve.iter().map(&mut sweep_point).collect());
            sweep.curves = curves.collect::<Result<_>>()?;
            let sides = found.transitions.iter().map(|transition| &transition.sides);
            let transitions = sides.map(|[one, other]| Ok([sweep_point(one)?, sweep_point(other)?]));
            sweep.transitions = transitions.collect::<Result<_>>()?;
            sweep.failures.clone_from(&found.failures);
            sweep.stateless.clone_from(&found.stateless);
            sweep.dead_ends = found.dead_ends.iter().map(|end| found.scale.value(*end)).collect();
            Ok(())
        };
        // A report copies the whole curve, so the steps between reports grow with its length.
        let mut steps = 0usize;
        let found = workspace.follow(scenario, &range, cancel, &mut |found| {
            steps += 1;
            if steps.is_multiple_of(1 + steps / 200) && take(&mut sweep, found).is_ok() {
                report(&sweep);
            }
        })?;
        take(&mut sweep, &found)?;
        Ok(sweep)
    }

    fn step_through(
        mut self,
        workspace: &mut Workspace,
        cancel: &Cancel,
        report: &mut dyn FnMut(&Self),
    ) -> Result<Self> {
        self.curves.push(Vec::new());
        for (place, value) in self.range.values().into_iter().enumerate() {
            match solve_at(&self.scenario, &self.range.key, place, value, workspace, cancel) {
                Ok(point) => self.curves[0].push(point),
                Err(Error::Cancelled) => return Err(Error::Cancelled),
                Err(error) => self.failures.push((place, error)),
            }
            report(&self);
        }
        Ok(self)
    }

    pub fn sweep_points(&self) -> impl Iterator<Item = &SweepPoint> {
        self.curves.iter().flatten().chain(self.transitions.iter().flatten())
    }

    /// The share of the values that have a state or have failed.
    pub fn share_done(&self) -> f64 {
        let mut done: std::collections::BTreeSet<usize> =
            self.failures.iter().map(|(index, _)| *index).collect();
        for point in self.sweep_points() {
            if let PointKind::Asked(index) = point.kind {
                done.insert(index);
            }
        }
        done.len() as f64 / self.range.count as f64
    }

    /// Whether its chart is against the supersaturation, and not the density that was varied.
    #[cfg(feature = "cli")]
    pub fn is_against_supersaturation(&self) -> bool {
        let mut nuclei = self.sweep_points().filter_map(SweepPoint::nucleus);
        self.range.key.ends_with("bulk_density") && nuclei.any(|nucleus| nucleus.supersaturation.is_some())
    }

    /// The place of a point on the chart of a quantity.
    #[cfg(feature = "cli")]
    pub fn place_of(&self, point: &SweepPoint, quantity: Quantity, species: usize) -> [f64; 2] {
        let [value, ordinate] = point.point(quantity, species);
        if quantity.chart == ChartKind::PhaseDiagram {
            return [ordinate, value];
        }
        let supersaturation = point.nucleus().and_then(|nucleus| nucleus.supersaturation);
        [supersaturation.filter(|_| self.is_against_supersaturation()).unwrap_or(value), ordinate]
    }

    /// The points at the values that were asked for, along each curve.
    pub fn asked(&self) -> impl Iterator<Item = &SweepPoint> {
        self.curves.iter().flatten().filter(|point| matches!(point.kind, PointKind::Asked(_)))
    }

    pub fn spinodals(&self) -> impl Iterator<Item = &SweepPoint> {
        self.curves.iter().flatten().filter(|sweep_point| sweep_point.kind == PointKind::Spinodal)
    }

    /// The states at the values that were asked for, along each curve, and then the values without one.
    #[cfg(feature = "cli")]
    pub fn states(&self) -> Vec<Value> {
        let values = self.range.values();
        let failed = |(place, reason): &(usize, Error)| {
            let mut state = failure(&self.scenario, reason, values[*place], *place);
            if self.stateless.contains(place) {
                state["exists"] = json!(false);
            }
            state
        };
        self.asked().map(SweepPoint::to_json).chain(self.failures.iter().map(failed)).collect()
    }

    pub fn doubts(&self) -> Vec<Warning> {
        let at = |value: f64| value_of_key(&self.range.key, value);
        let failed = self.failures.first().map(|(place, reason)| Warning::UnsolvedValues {
            count: self.failures.len(),
            at: at(self.range.values()[*place]),
            reason: reason.message(),
        });
        let lost = self.dead_ends.iter().map(|value| Warning::CurveLost { at: at(*value) });
        let doubts = |is_unsteady: bool| {
            let points = self.asked().filter(move |point| point.is_unsteady() == is_unsteady);
            points.filter_map(|point| Some((at(point.value), Box::new(point.doubt.clone()?))))
        };
        let unsteady = doubts(true).map(|(at, doubt)| Warning::AtValue { at, doubt });
        let others = doubts(false).next().map(|(at, first)| Warning::DoubtfulStates {
            count: doubts(false).count(),
            at,
            first,
        });
        // A transition lies between the states that are counted, and its place hangs on both of its sides.
        let of_transitions = self.transitions.iter().filter(|_| others.is_none()).filter_map(|sides| {
            let doubt = Box::new(sides.iter().find_map(|side| side.doubt.clone())?);
            Some(Warning::AtValue { at: at(sides[0].value), doubt })
        });
        let of_transitions: Vec<Warning> = of_transitions.collect();
        failed.into_iter().chain(lost).chain(unsteady).chain(others).chain(of_transitions).collect()
    }

    pub fn warnings(&self) -> Vec<String> {
        Warning::texts(&self.doubts(), self.scenario.units())
    }

    /// What `meniscus sweep --json` prints.
    #[cfg(feature = "cli")]
    pub fn to_json(&self) -> Value {
        let transition = |sides: &[SweepPoint; 2]| json!({ "value": sides[0].value, "states": sides.each_ref().map(SweepPoint::to_json) });
        with_fits(json!({
            "key": self.range.key,
            "states": self.states(),
            "transitions": self.transitions.iter().map(transition).collect::<Vec<Value>>(),
            "spinodals": self.spinodals().map(SweepPoint::to_json).collect::<Vec<Value>>(),
            "warnings": self.warnings(),
        }))
    }
}

/// The solution of a `point`, whose scenario is `own`. It is refined as needed if it was asked for.
fn solution_of(
    own: &Arc<Scenario>,
    point: &CurvePoint,
    cache: &mut Cache,
    cancel: &Cancel,
) -> Result<Arc<Solution>> {
    let is_asked = matches!(point.kind, PointKind::Asked(_));
    let refined =
        is_asked.then(|| Workspace::default().refine_state(own, &point.equilibrium, cancel).ok()).flatten();
    cancel.check()?;
    let found = refined.as_ref().unwrap_or(&point.equilibrium);
    Ok(Arc::new(Solution::new(own, found.state.clone(), Some(found.summary_with(cache)))))
}

/// The point at one `value` of `key`, which has this `place` in the range.
fn solve_at(
    scenario: &Scenario,
    key: &str,
    place: usize,
    value: f64,
    workspace: &mut Workspace,
    cancel: &Cancel,
) -> Result<SweepPoint> {
    let own = Arc::new(scenario.at(key, value)?);
    let (doubt, solution, json) = if scenario.sweeps_flow() {
        let (solution, state, doubts) = steady_flow::run(&own, workspace, cancel)?;
        (doubts.into_iter().next(), solution, Arc::new(state.into()))
    } else {
        let mut solution =
            Solution::of_equilibrium(&own, &workspace.solve(&own, &mut SilentObserver(cancel.clone()))?);
        // Hundreds of states must not each keep their operators.
        Arc::make_mut(&mut solution.state.problem).forget_operators();
        (first_doubt(&solution), solution, Arc::default())
    };
    let (kind, solution) = (PointKind::Asked(place), Arc::new(solution));
    Ok(SweepPoint { value, kind, stable: None, solution, doubt, json })
}

/// Solves the values at `places` each from a cold start, on all cores, and hands each state to `keep` as it comes.
///
/// A state then depends on its value alone, and not on which others are solved with it.
#[cfg(feature = "cli")]
pub(crate) fn independently(
    scenario: &Scenario,
    places: &[usize],
    cancel: &Cancel,
    keep: &mut (dyn FnMut(Value) -> Result<()> + Send),
) -> Result<()> {
    let range = scenario.checked_sweep()?;
    let values = range.values();
    let next = AtomicUsize::new(0);
    let keep = Mutex::new(keep);
    let broken = Cancel::default();
    on_each_core(|| {
        let mut workspace = Workspace::default();
        while let Some(&place) =
            places.get(next.fetch_add(1, Ordering::Relaxed)).filter(|_| broken.check().is_ok())
        {
            workspace.forget_solutions();
            let found = solve_at(scenario, &range.key, place, values[place], &mut workspace, cancel);
            cancel.check()?;
            let failed = |error: Error| failure(scenario, &error, values[place], place);
            let state = found.map_or_else(failed, |point| point.to_json());
            keep.lock().map_err(|_| Error::Cancelled)?(state).inspect_err(|_| broken.raise())?;
        }
        Ok(())
    })
}

#[cfg(feature = "cli")]
#[cfg(test)]
mod tests;
