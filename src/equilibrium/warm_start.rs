//! Starting from the last solution.

use std::sync::Arc;

use super::iterate::AndersonHistory;
use crate::base::algebra::{add_scaled, dot};
use crate::discrete::DiscreteProblem;
use crate::discrete::carry::carry_field;
use crate::geometry::CellMesh;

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
        mend_where_solids_moved(problem, &mut field, &self.problem);
        if !self.is_whole {
            add_scaled(&mut field, 1.0, &problem.guess);
        }
        problem.pin(&mut field);
        Some(field)
    }
}

/// A solid has moved at a node if its distance has changed by this much, and shapes the fluid there within the second length.
const MOVED: f64 = 0.3;

const SHAPED: f64 = 2.5;

/// Replaces `fields`, which belong to the solids of `old`, by their surroundings wherever a solid has come or gone.
fn mend_where_solids_moved(problem: &DiscreteProblem, fields: &mut [f64], old: &DiscreteProblem) {
    if problem.model.solids().is_none() && old.model.solids().is_none() {
        return;
    }
    let mesh = CellMesh::of(problem.field_grid(0));
    let before = old.distances_on(CellMesh {
        steps: [0, 1].map(|d| old.model.domain.size[d] / mesh.counts[d] as f64),
        ..mesh
    });
    let is_known = |(before, now): (&f64, &f64)| (before - now).abs() < MOVED || before.min(*now) > SHAPED;
    let known: Vec<bool> = before.iter().zip(problem.solid_distances()).map(is_known).collect();
    // Inside a solid the field is that of a vacuum, which must not spread into the fluid.
    let sources: Vec<bool> =
        known.iter().zip(&before).map(|(is_known, distance)| *is_known && *distance > 1.0).collect();
    for field in fields.chunks_mut(mesh.len()) {
        let mut extended = field.to_vec();
        mesh.extend(&mut extended, sources.clone(), usize::MAX);
        for node in (0..mesh.len()).filter(|node| !known[*node]) {
            field[node] = extended[node];
        }
    }
}
