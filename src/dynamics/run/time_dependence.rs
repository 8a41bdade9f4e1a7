//! Scans what depends on t, so that no step passes over a pulse or a switch.

use crate::base::algebra::evenly;
use crate::discrete::DiscreteProblem;
use crate::formula::Variable;
use crate::formula::{Formula, Landmark, Smoothness};

/// The even times of the scan, and the most landmarks about which it looks closer.
const TIMES: usize = 2000;
const LANDMARKS: usize = 4000;
/// The nodes at which a formula is watched.
const WATCHED: usize = 13;
/// Between two turns, every signal stays within this share of its range of a straight line.
const BEND: f64 = 0.2;

/// How the potentials change in time.
pub(super) struct TimeDependence {
    /// The times between which they change steadily, from the start to the end.
    turns: Vec<f64>,
    /// The times at which they jump.
    switches: Vec<f64>,
}

/// The turns of `signals`, by Douglas's and Peucker's method: a stretch is cut where it is furthest from straight.
fn find_turns(times: &[f64], signals: &[Vec<f64>]) -> Vec<f64> {
    let mut turns = vec![times[0], times[times.len() - 1]];
    let mut pending = vec![[0, times.len() - 1]];
    while let Some([first, last]) = pending.pop() {
        let bend = |k: usize| {
            let share = (times[k] - times[first]) / (times[last] - times[first]);
            let off = |signal: &Vec<f64>| {
                (signal[k] - signal[first] - share * (signal[last] - signal[first])).abs()
            };
            signals.iter().map(off).fold(0.0, f64::max)
        };
        if let Some((_, worst)) = (first + 1..last)
            .map(|k| (bend(k), k))
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .filter(|(bend, _)| *bend > BEND)
        {
            turns.push(times[worst]);
            pending.extend([[first, worst], [worst, last]]);
        }
    }
    turns.sort_by(f64::total_cmp);
    turns
}

/// The values of `formula` at each point and time, divided by the widest range that any point sees.
fn signals(formula: &Formula, points: &[[f64; 2]], times: &[f64]) -> Vec<Vec<f64>> {
    // The inverse hyperbolic sine keeps a pulse from being lost beside a barrier.
    let at = |point: &[f64; 2]| {
        times.iter().map(|time| formula.value(*point, *time).clamp(-1e9, 1e9).asinh()).collect()
    };
    let mut signals: Vec<Vec<f64>> = points.iter().map(at).collect();
    let range = |signal: &Vec<f64>| {
        signal.iter().copied().fold(f64::MIN, f64::max) - signal.iter().copied().fold(f64::MAX, f64::min)
    };
    let widest = signals.iter().map(range).fold(1e-12, f64::max);
    for value in signals.iter_mut().flatten() {
        *value /= widest;
    }
    signals
}

impl TimeDependence {
    /// Scans the potentials from `start` to `end`. Nothing if the potentials stand still.
    pub fn of(problem: &DiscreteProblem, start: f64, end: f64) -> Option<Self> {
        let mut formulas: Vec<&Formula> =
            problem.model.externals.iter().flat_map(|external| external.time_dependence()).collect();
        let flow = &problem.model.flow;
        formulas.extend(
            flow.walls
                .iter()
                .map(|wall| &wall.velocity)
                .filter(|velocity| flow.viscosity.is_some() && velocity.uses(Variable::Time)),
        );
        formulas.dedup();
        if formulas.is_empty() || end <= start {
            return None;
        }
        let finite: Vec<[f64; 2]> =
            problem.grid(0).points().filter(|point| point.iter().all(|y| y.is_finite())).collect();
        let points: Vec<[f64; 2]> = finite.iter().copied().step_by(finite.len() / WATCHED + 1).collect();
        let mut landmarks: Vec<Landmark> =
            formulas.iter().flat_map(|formula| formula.time_landmarks(&points, [start, end])).collect();
        Landmark::merge(&mut landmarks);

        let mut times = evenly(start, end, TIMES);
        for landmark in landmarks.iter().take(LANDMARKS) {
            times.extend(landmark.surroundings((end - start) / TIMES as f64).chain([landmark.place]));
        }
        times.retain(|time| (start..=end).contains(time));
        times.sort_by(f64::total_cmp);
        times.dedup();
        let mut all: Vec<Vec<f64>> = Vec::new();
        for formula in formulas {
            all.extend(
                formula.factors_in_time().iter().flat_map(|factor| signals(factor, &[[0.0; 2]], &times)),
            );
            all.extend(signals(formula, &points, &times));
        }
        let switches = landmarks.iter().filter(|landmark| landmark.smoothness == Smoothness::Jump);
        Some(Self {
            turns: find_turns(&times, &all),
            switches: switches.map(|landmark| landmark.place).collect(),
        })
    }

    /// The first time after `time` at which the potentials jump.
    pub fn next_switch(&self, time: f64) -> Option<f64> {
        self.switches
            .get(self.switches.partition_point(|switch| *switch <= time + 1e-11 * (1.0 + time)))
            .copied()
    }

    /// The longest step from `time`: to the next turn, and a little beyond it.
    pub fn longest_step(&self, time: f64) -> f64 {
        let next = self.turns.partition_point(|turn| *turn <= time).max(1);
        match self.turns[next - 1..] {
            [before, turn, after, ..] => turn - time + 0.5 * (turn - before).min(after - turn),
            _ => f64::INFINITY,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::preset;

    #[test]
    fn the_longest_steps_land_in_a_short_pulse_and_are_few() {
        let typed = "species.0.potential=0.01*t*y2 + 1e-3*exp(-((t - 730.4)/0.01)^2)*y2^2 + step(t - 900)*y2";
        let state = crate::solve(&preset("slit", &[typed])).unwrap().state;
        let time_dependence = TimeDependence::of(&state.problem, 0.0, 1000.0).unwrap();
        let ends: Vec<f64> = std::iter::successors(Some(0.0), |time| {
            Some(time + time_dependence.longest_step(*time)).filter(|end| *end < 1000.0)
        })
        .collect();
        assert!(ends.len() < 20 && ends.iter().any(|end| (end - 730.4).abs() < 0.01), "{ends:?}");
        assert_eq!([0.0, 900.0].map(|time| time_dependence.next_switch(time)), [Some(900.0), None]);
    }
}
