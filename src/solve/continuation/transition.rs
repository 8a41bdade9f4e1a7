//! First-order transitions: where the two lowest branches have one grand potential.

use super::corrector::{Corrector, distance};
use super::{CurvePoint, PointKind};
use crate::base::Result;

#[derive(Debug, Clone)]
pub(crate) struct Transition {
    /// The two states, of which the first is the lower towards the start of the range.
    pub sides: [CurvePoint; 2],
}

/// A stable stretch of a curve, with the spinodals at its ends. The value is monotonic along it.
struct Branch<'a>(&'a [CurvePoint]);

impl<'a> Branch<'a> {
    /// The two points about `value`, and its share of the way between them.
    fn around(&self, value: f64) -> Option<([&'a CurvePoint; 2], f64)> {
        let [from, to] = self
            .0
            .array_windows()
            .find(|[from, to]| (value - from.value) * (value - to.value) <= 0.0 && from.value != to.value)?;
        Some(([from, to], (value - from.value) / (to.value - from.value)))
    }

    fn potential(&self, value: f64) -> Option<f64> {
        self.around(value).map(|([from, to], share)| from.potential + share * (to.potential - from.potential))
    }

    fn solve(&self, corrector: &mut Corrector<'_>, value: f64) -> Result<Option<CurvePoint>> {
        let Some((ends, share)) = self.around(value) else { return Ok(None) };
        let share = match ends.map(|end| end.kind == PointKind::Spinodal) {
            [true, false] => share.sqrt(),
            [false, true] => 1.0 - (1.0 - share).sqrt(),
            _ => share,
        };
        let found = corrector.correct(ends.map(CurvePoint::known), share, Some(value))?;
        let point = found.map(|(value, equilibrium)| {
            CurvePoint::new(value, equilibrium, PointKind::Between, corrector.cancel)
        });
        Ok(point.transpose()?.filter(|point| point.stable))
    }
}

fn branches(curve: &[CurvePoint]) -> Vec<Branch<'_>> {
    let turns = (0..curve.len()).filter(|index| curve[*index].kind == PointKind::Spinodal);
    let ends: Vec<usize> = [0].into_iter().chain(turns).chain([curve.len() - 1]).collect();
    ends.array_windows()
        .map(|[from, to]| Branch(&curve[*from..=*to]))
        .filter(|branch| branch.0.iter().any(|point| point.stable))
        .collect()
}

/// The transitions between the stable branches of `curves`, in the order of the range.
pub(super) fn find(corrector: &mut Corrector<'_>, curves: &[Vec<CurvePoint>]) -> Result<Vec<Transition>> {
    let branches: Vec<Branch<'_>> = curves.iter().flat_map(|curve| branches(curve)).collect();
    let direction = corrector.range.to - corrector.range.from;
    let mut found: Vec<Transition> = Vec::new();
    for (index, one) in branches.iter().enumerate() {
        for (place, other) in branches.iter().enumerate().take(index) {
            let gap = |value: f64| Some((value, one.potential(value)? - other.potential(value)?));
            let mut gaps: Vec<(f64, f64)> =
                one.0.iter().chain(other.0).filter_map(|point| gap(point.value)).collect();
            gaps.sort_by(|a, b| (direction * a.0).total_cmp(&(direction * b.0)));
            for [before, after] in
                gaps.array_windows().filter(|[before, after]| (before.1 < 0.0) != (after.1 < 0.0))
            {
                let pair = if before.1 < 0.0 { [one, other] } else { [other, one] };
                let Some(sides) = refine(corrector, pair, [*before, *after])? else { continue };
                let rivals = branches.iter().enumerate().filter(|(third, _)| ![index, place].contains(third));
                if rivals
                    .filter_map(|(_, rival)| rival.potential(sides[0].value))
                    .all(|potential| potential > sides[0].potential)
                {
                    found.push(Transition { sides });
                }
            }
        }
    }
    found.sort_by(|a, b| (direction * a.sides[0].value).total_cmp(&(direction * b.sides[0].value)));
    Ok(found)
}

/// The secant method on the true difference, from a bracket of the interpolated one.
fn refine(
    corrector: &mut Corrector<'_>,
    pair: [&Branch<'_>; 2],
    [before, after]: [(f64, f64); 2],
) -> Result<Option<[CurvePoint; 2]>> {
    let mut value = before.0 - before.1 * (after.0 - before.0) / (after.1 - before.1);
    let mut slope = (before.1.abs() + after.1.abs()) / (after.0 - before.0);
    let mut last = None::<(f64, f64)>;
    for _ in 0..12 {
        let (Some(first), Some(second)) =
            (pair[0].solve(corrector, value)?, pair[1].solve(corrector, value)?)
        else {
            break;
        };
        let gap = first.potential - second.potential;
        slope = last.map_or(slope, |(other, earlier)| (gap - earlier) / (value - other));
        let step = gap / slope;
        if distance(&first.equilibrium, &second.equilibrium) < 1e-4 {
            break;
        }
        if gap.abs() < 1e-13 || step.abs() < 1e-9 * (corrector.range.to - corrector.range.from).abs() {
            return Ok(Some([first, second]));
        }
        last = Some((value, gap));
        value -= step;
    }
    Ok(None)
}
