//! Steps along one curve.

use std::sync::Arc;

use super::corrector::{Corrector, SolutionAt};
use super::{CurvePoint, CurveTracer, PointKind};
use crate::base::algebra::{dot, norm};
use crate::base::{Cancel, Result};
use crate::equilibrium::Equilibrium;
use crate::equilibrium::film::Film;
use crate::equilibrium::stability::unstable_direction;

/// Lengths along the curve, on which the whole range of the value measures one.
const FIRST_STEP: f64 = 1e-3;
const LONGEST_STEP: f64 = 0.1;
const SHORTEST_STEP: f64 = 2e-5;
/// A step that turns by more than this, in radians, may have jumped to another branch.
const SHARPEST_TURN: f64 = 0.45;
/// The most steps along a curve, beyond those onto the values that were asked for.
const MOST_STEPS: usize = 600;
/// A film of this many diameters feels only the tail of the wall's force, and tends to saturation without turning again.
const ENDLESS_FILM: f64 = 18.0;

/// In 2D an unstable branch may wind through many arrangements of the layers, so it is left after this many steps.
const MOST_UNSTABLE_STEPS: usize = 40;

impl CurvePoint {
    pub(super) fn new(
        value: f64,
        mut equilibrium: Equilibrium,
        kind: PointKind,
        cancel: &Cancel,
    ) -> Result<Self> {
        let potential = equilibrium.energy();
        // A state can lose its stability where the curve does not turn, by breaking a symmetry.
        let stable = kind != PointKind::Spinodal && unstable_direction(&equilibrium, cancel)?.is_none();
        equilibrium.stable = Some(stable);
        Ok(Self { value, kind, stable, equilibrium: Arc::new(equilibrium), potential })
    }

    pub(super) fn known(&self) -> SolutionAt<'_> {
        SolutionAt(self.value, &self.equilibrium)
    }
}

/// Whether the value turns back over three points in a row.
fn turns([first, second, third]: [&CurvePoint; 3]) -> bool {
    (third.value - second.value) * (second.value - first.value) < 0.0
}

impl CurveTracer<'_> {
    /// Adds the curve through `seed`, which lies at this `value`.
    pub(super) fn grow(&mut self, value: f64, kind: PointKind, seed: Equilibrium) -> Result<()> {
        self.found.curves.push(vec![CurvePoint::new(value, seed, kind, self.corrector.cancel)?]);
        let forwards = self.corrector.range.to - self.corrector.range.from;
        if let Some(before) = self.next_place(value, -forwards) {
            self.extend(self.values[before])?;
            self.curve_mut().reverse();
        }
        self.next_place(value, forwards).map_or(Ok(()), |after| self.extend(self.values[after]))
    }

    /// Whether the film of `here` would have to grow without end to reach the value at `place`, as that lies past saturation.
    fn is_endless(&self, here: &CurvePoint, place: usize) -> bool {
        let is_unbounded = |value: f64| self.corrector.film(value).map(|film| film.is_unbounded());
        // On a round wall the film's own curvature holds it back past saturation, until it turns into a nucleus.
        let is_held = here.stable && here.equilibrium.state.problem.model.domain.kind.is_radial();
        !is_held
            && Film::thickness_of(&here.equilibrium.state).is_some_and(|thickness| thickness > ENDLESS_FILM)
            && is_unbounded(here.value) != is_unbounded(self.values[place])
    }

    fn curve_mut(&mut self) -> &mut Vec<CurvePoint> {
        let last = self.found.curves.len() - 1;
        &mut self.found.curves[last]
    }

    fn tail(&mut self, count: usize) -> Vec<CurvePoint> {
        let curve = self.curve_mut();
        curve[curve.len().saturating_sub(count)..].to_vec()
    }

    /// The place of the first value of the range that lies beyond `value`, in the direction of `sign`.
    fn next_place(&self, value: f64, sign: f64) -> Option<usize> {
        let ahead = self.values.iter().enumerate().filter(|(_, other)| (*other - value) * sign > 0.0);
        ahead.min_by(|a, b| (a.1 - value).abs().total_cmp(&(b.1 - value).abs())).map(|(place, _)| place)
    }

    /// Goes on from the end of the newest curve, at first towards `target`, until it leaves the range or is lost.
    fn extend(&mut self, target: f64) -> Result<()> {
        let start = self.tail(1).remove(0);
        let offset = (target - start.value) * (FIRST_STEP * self.values.len() as f64).min(0.5);
        let mut second = None;
        for value in [1.0, 0.01].map(|share| start.value + share * offset) {
            second = if second.is_some() {
                second
            } else {
                self.corrector.correct([start.known(); 2], 0.0, Some(value))?
            };
        }
        let Some((value, equilibrium)) = second else {
            self.found.dead_ends.push(start.value);
            return Ok(());
        };
        let point = CurvePoint::new(value, equilibrium, PointKind::Between, self.corrector.cancel)?;
        let mut length = 10.0 * self.corrector.length(start.known(), point.known()).min(0.1 * LONGEST_STEP);
        let mut behind = start;
        let mut here = point.clone();
        let first = self.curve_mut().len() - 1;
        self.curve_mut().push(point);
        for _ in 0..MOST_STEPS + 3 * self.values.len() {
            let Some(place) = self.next_place(here.value, here.value - behind.value) else {
                return self.fill(first);
            };
            if self.is_endless(&here, place) {
                self.knows_all_films = true;
                return self.fill(first);
            }
            let mut step = self.step([&behind, &here], length, place)?;
            // A turn that cannot be placed would join two branches, and hide their transition. So its step is taken again.
            if let Some((next, _)) = &step
                && turns([&behind, &here, next])
                && !self.mark_turn([&behind, &here, next])?
            {
                step = None;
            }
            let Some((next, turn)) = step else {
                length *= 0.4;
                if length < SHORTEST_STEP {
                    break;
                }
                // Beside a sharp turn, the last step is far too long to show the direction of the curve.
                let share = length / self.corrector.length(behind.known(), here.known());
                if share < 0.05
                    && let Some((value, nearer)) =
                        self.corrector.correct([behind.known(), here.known()], 1.0 - share, None)?
                {
                    let nearer = CurvePoint::new(value, nearer, PointKind::Between, self.corrector.cancel)?;
                    // The last step may have passed a turn, which shows only now.
                    if turns([&behind, &nearer, &here]) {
                        let last = self.curve_mut().len() - 1;
                        self.curve_mut()[last] = nearer.clone();
                        let is_marked = self.mark_turn([&behind, &nearer, &here])?;
                        self.curve_mut().push(here.clone());
                        if !is_marked {
                            break;
                        }
                    }
                    behind = nearer;
                }
                continue;
            };
            let taken = self.corrector.length(here.known(), next.known());
            length =
                (taken * (0.6 * SHARPEST_TURN / turn).clamp(0.7, 2.5)).max(0.7 * length).min(LONGEST_STEP);
            let is_met =
                matches!(next.kind, PointKind::Asked(place) if self.is_known(place, &next.equilibrium));
            if is_met {
                // It has closed on itself, or run into an earlier curve.
                self.curve_mut().push(CurvePoint { kind: PointKind::Between, ..next });
                return self.fill(first);
            }
            self.curve_mut().push(next.clone());
            (self.report)(&self.found);
            behind = here;
            here = next;
            let unstable = self.curve_mut().iter().rev().take_while(|point| !point.stable).count();
            if unstable > MOST_UNSTABLE_STEPS && !here.equilibrium.state.problem.grid(0).is_one_dimensional()
            {
                return self.fill(first);
            }
        }
        if here.stable || here.equilibrium.state.problem.grid(0).is_one_dimensional() {
            self.found.dead_ends.push(here.value);
        }
        self.fill(first)
    }

    /// A step of about `length`, or onto the value at `place` if that is in reach, and the angle by which it turned.
    fn step(
        &mut self,
        [behind, here]: [&CurvePoint; 2],
        length: f64,
        place: usize,
    ) -> Result<Option<(CurvePoint, f64)>> {
        let line = [behind.known(), here.known()];
        let chord = self.corrector.chord(line[0], line[1], &here.equilibrium.state.problem);
        let last = norm(&chord);
        let advance = here.value - behind.value;
        let slope = chord[chord.len() - 1].abs() / last;
        let to_place = (self.values[place] - here.value) / advance;
        let lands = slope > 0.03 && to_place * last < 1.3 * length;
        let share = if lands { to_place } else { length / last };
        let held = if lands {
            Some(self.values[place])
        } else {
            (slope > 0.4).then_some(here.value + share * advance)
        };
        let Some((value, equilibrium)) = self.corrector.correct(line, 1.0 + share, held)? else {
            return Ok(None);
        };

        let onward =
            self.corrector.chord(line[1], SolutionAt(value, &equilibrium), &here.equilibrium.state.problem);
        let turn = (dot(&chord, &onward) / (last * norm(&onward))).clamp(-1.0, 1.0).acos();
        // A very short step has the noise of the grid in its direction, and cannot have jumped.
        let is_on_curve = turn < SHARPEST_TURN
            || (norm(&onward) < 5e-3 && turn < 1.2)
            || (held.is_some() && norm(&onward) < 1e-4);
        let kind = if lands { PointKind::Asked(place) } else { PointKind::Between };
        is_on_curve
            .then(|| Ok((CurvePoint::new(value, equilibrium, kind, self.corrector.cancel)?, turn)))
            .transpose()
    }

    /// Finds the extreme of the value between three points by parabolas, and puts it in the curve, which ends with the second.
    /// Tells whether it was found.
    fn mark_turn(&mut self, around: [&CurvePoint; 3]) -> Result<bool> {
        let [first, second, third] = around.map(CurvePoint::known);
        let on = &second.1.state.problem;
        let whole = self.corrector.chord(first, third, on);
        let share_of = |corrector: &Corrector<'_>, point: SolutionAt<'_>| {
            dot(&whole, &corrector.chord(first, point, on)) / dot(&whole, &whole)
        };
        let middle = share_of(&self.corrector, second);
        let mut samples = [(0.0, first.0), (middle, second.0), (1.0, third.0)];
        let mut best: Option<(f64, f64, Equilibrium)> = None;
        for _ in 0..4 {
            let [(a, fa), (b, fb), (c, fc)] = samples;
            let vertex = b - 0.5 * ((b - a).powi(2) * (fb - fc) - (b - c).powi(2) * (fb - fa))
                / ((b - a) * (fb - fc) - (b - c) * (fb - fa));
            // The chord of one step lies near the curve, where that of two may not.
            let found = match vertex {
                _ if !(0.0..1.0).contains(&vertex) => None,
                _ if vertex < middle => self.corrector.correct([first, second], vertex / middle, None)?,
                _ => self.corrector.correct([second, third], (vertex - middle) / (1.0 - middle), None)?,
            };
            let Some((value, equilibrium)) = found else { break };
            let share = share_of(&self.corrector, SolutionAt(value, &equilibrium));
            samples.sort_by(|one, other| (one.0 - share).abs().total_cmp(&(other.0 - share).abs()));
            samples[2] = (share, value);
            best = Some((share, value, equilibrium));
        }
        let Some((share, value, equilibrium)) = best else { return Ok(false) };
        let turn = CurvePoint::new(value, equilibrium, PointKind::Spinodal, self.corrector.cancel)?;
        let curve = self.curve_mut();
        let last = curve.len() - 1;
        curve.insert(if share >= middle { last + 1 } else { last }, turn);
        Ok(true)
    }

    /// Solves for the values that the steps since the point `first` passed over.
    fn fill(&mut self, first: usize) -> Result<()> {
        let mut index = first;
        while index + 1 < self.curve_mut().len() {
            let [from, to] = [index, index + 1].map(|index| self.curve_mut()[index].clone());
            index += 1;
            let between = |place: &usize| (to.value - self.values[*place]) * (to.value - from.value) > 0.0;
            let Some(place) = self.next_place(from.value, to.value - from.value).filter(between) else {
                continue;
            };
            // At a turn, the value changes as the square of the way.
            let share = match (self.values[place] - from.value) / (to.value - from.value) {
                share if from.kind == PointKind::Spinodal => share.sqrt(),
                share if to.kind == PointKind::Spinodal => 1.0 - (1.0 - share).sqrt(),
                share => share,
            };
            if let Some((value, found)) =
                self.corrector.correct([from.known(), to.known()], share, Some(self.values[place]))?
            {
                let point = CurvePoint::new(value, found, PointKind::Asked(place), self.corrector.cancel)?;
                self.curve_mut().insert(index, point);
            }
        }
        (self.report)(&self.found);
        Ok(())
    }
}
