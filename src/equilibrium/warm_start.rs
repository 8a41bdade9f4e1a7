//! Starting from the last solution.

use std::sync::Arc;

use super::iterate::AndersonHistory;
use crate::base::algebra::{add_scaled, dot, on_both_axes};
use crate::discrete::DiscreteProblem;
use crate::geometry::Grid;

/// How a solution differs from its own cold start.
///
/// An edit moves the cold start too: it has the new bulk densities, potential and angle. Adding the old
/// difference to it keeps the layering and the shape of the foot, and leaves the far field right.
pub(crate) struct WarmStart {
    pub problem: Arc<DiscreteProblem>,
    difference: Vec<f64>,
    /// Whether the cold start is unknown, and `difference` is all of the field.
    is_whole: bool,
    /// The steps that led to it, which know the slow modes of the problem.
    history: Option<AndersonHistory>,
}

impl WarmStart {
    pub fn new(problem: &Arc<DiscreteProblem>, field: &[f64], history: Option<AndersonHistory>) -> Self {
        let mut difference = field.to_vec();
        add_scaled(&mut difference, -1.0, &problem.guess);
        Self { problem: problem.clone(), difference, is_whole: false, history }
    }

    pub fn whole(problem: &Arc<DiscreteProblem>, field: Vec<f64>) -> Self {
        Self { problem: problem.clone(), difference: field, is_whole: true, history: None }
    }

    /// Whether it was made from this field.
    pub fn is_of(&self, problem: &Arc<DiscreteProblem>, field: &[f64]) -> bool {
        let mut parts = field.iter().zip(&problem.guess).zip(&self.difference);
        Arc::ptr_eq(&self.problem, problem)
            && parts.all(|((field, guess), difference)| field - guess == *difference)
    }

    /// The past steps and their distance in ln n from `problem`, if they still describe it.
    pub fn take_history(&mut self, problem: &DiscreteProblem) -> Option<(AndersonHistory, f64)> {
        let (old, history) = (&self.problem, self.history.take()?);
        // A contact line that turns a little gets a new shear, and looks much the same on it.
        let [before, after] = [&**old, problem].map(|problem| problem.grid(0));
        let has_turned = old.tensions.is_some()
            && before.across == after.across
            && old.guess.len() == problem.guess.len()
            && (before.shear - after.shear).abs() < 0.05;
        if (old.grids != problem.grids && !has_turned)
            || old.model.fluid.interactions != problem.model.fluid.interactions
            || old.frozen != problem.frozen
        {
            return None;
        }
        let pairs = old.guess.iter().zip(&problem.guess).chain(old.potential.iter().zip(&problem.potential));
        let change = pairs.map(|(old, new)| (new - old).abs()).fold(0.0, f64::max);
        let distance =
            change / problem.temperature() + (old.temperature() / problem.temperature()).ln().abs();
        (distance < 0.5).then_some((history, distance))
    }

    /// Whether the drops or the typed density of a periodic problem came to something quite unlike them. The next
    /// problem must then be given its own chance to keep them.
    fn has_left_its_start(&self) -> bool {
        let (problem, model) = (&self.problem, &self.problem.model);
        if !model.domain.kind.holds_drops()
            || (model.drops.is_empty() && model.guesses.iter().all(Option::is_none))
        {
            return false;
        }
        let mut field = self.difference.clone();
        add_scaled(&mut field, 1.0, &problem.guess);
        let [start, end] = [&problem.guess, &field].map(|field| problem.density(field).0);
        let mean = dot(&problem.weights, &start) / problem.weights.iter().sum::<f64>();
        let distance = |other: &dyn Fn(usize) -> f64| -> f64 {
            start
                .iter()
                .zip(&problem.weights)
                .enumerate()
                .map(|(node, (n, weight))| weight * (n - other(node)).abs())
                .sum()
        };
        distance(&|node| end[node]) > 0.7 * distance(&|_| mean)
    }

    /// The start for `problem`, if that is the same kind of problem.
    pub fn start(&self, problem: &DiscreteProblem) -> Option<Vec<f64>> {
        let (old, new) = (&self.problem.model, &problem.model);
        let alike = old.domain.kind == new.domain.kind
            && old.species() == new.species()
            && old.domain.gaps.map(|gap| gap.is_some()) == new.domain.gaps.map(|gap| gap.is_some())
            && old.fluid.interactions.hard_core == new.fluid.interactions.hard_core;
        if !alike || (!self.is_whole && (old.drops != new.drops || self.has_left_its_start())) {
            return None;
        }
        let mut field = carry_field(&self.difference, &self.problem, problem);
        problem.mend_where_solids_moved(&mut field, &self.problem);
        if !self.is_whole {
            add_scaled(&mut field, 1.0, &problem.guess);
        }
        for node in &problem.frozen {
            field[*node] = problem.guess[*node];
        }
        Some(field)
    }
}

/// The place on an axis with the ends `old` that corresponds to `y` on one with the ends `new`.
pub(crate) fn place_on([old_start, old_end]: [f64; 2], [start, end]: [f64; 2], y: f64) -> f64 {
    match (start.is_finite(), end.is_finite()) {
        (true, true) => (old_start + (y - start) / (end - start) * (old_end - old_start)).min(old_end),
        (true, false) => old_start + (y - start),
        _ => y,
    }
}

/// The effective field of all species of `from`, on the grids of `to`.
pub(crate) fn carry_field(field: &[f64], from: &DiscreteProblem, to: &DiscreteProblem) -> Vec<f64> {
    let parts = field.chunks(from.field_nodes()).enumerate();
    parts.flat_map(|(species, part)| carry(part, from.field_grid(species), to.field_grid(species))).collect()
}

/// Moves a field to another grid, so that walls land on walls and a tilted interface on the interface.
pub(crate) fn carry(field: &[f64], from: &Grid, to: &Grid) -> Vec<f64> {
    if from == to {
        return field.to_vec();
    }
    let widening = from.shear.hypot(1.0) / to.shear.hypot(1.0);
    let [along, across] =
        [(&from.along, &to.along, widening), (&from.across, &to.across, 1.0)].map(|(old, new, scale)| {
            let place = |y: &f64| place_on(old.ends(), new.ends(), scale * y);
            if old.ends() == new.ends() && scale == 1.0 {
                return old.interpolation_onto(new);
            }
            old.interpolation(&new.nodes().iter().map(place).collect::<Vec<f64>>())
        });
    on_both_axes(&along, &across, field)
}
