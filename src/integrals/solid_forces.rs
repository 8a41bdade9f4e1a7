//! The force of the fluid on each solid, ∫ n ∇V, and the sum rule that all forces on the fluid cancel.

use rayon::prelude::*;

use crate::base::algebra::{add_scaled, dot};
use crate::discrete::State;
use crate::formula::Variable;
use crate::geometry::CellMesh;

/// n ∇V is steeper than n. So it is summed on this many copies of the grid, shifted to form a lattice that is √5 times as fine.
const COPIES: usize = 5;

/// A lower density than this feels no force, whatever the slope.
const EMPTY: f64 = 1e-40;

#[derive(Debug, Clone)]
pub(crate) struct SolidForces {
    /// The force on each solid, per length along y₃.
    pub on_each: Vec<[f64; 2]>,
    /// The sum of all forces on the fluid, relative to T n over the surface, with the highest density as n.
    pub imbalance: f64,
}

/// The forces at `time`, if there are solids.
pub(crate) fn solid_forces(state: &State, time: f64) -> Option<SolidForces> {
    let (problem, model) = (&state.problem, &state.problem.model);
    let solids = model.solids()?;
    let cell = CellMesh::of(problem.grid(0));
    let weight = cell.steps[0] * cell.steps[1] / COPIES as f64;
    let density = state.precise_densities();
    let copy = |index: usize| {
        let shares = [index, 2 * index % COPIES].map(|fifths| fifths as f64 / COPIES as f64);
        let [y1, y2]: [Vec<f64>; 2] =
            [0, 1].map(|d| (0..cell.counts[d]).map(|k| (k as f64 + shares[d]) * cell.steps[d]).collect());
        let (mut masses, mut on_others) = (vec![0.0; cell.len()], [0.0; 2]);
        for (species, external) in model.externals.iter().enumerate() {
            let own: Vec<f64> = density(species, [&y1, &y2])
                .into_iter()
                .map(|n| if n > EMPTY { weight * n } else { 0.0 })
                .collect();
            add_scaled(&mut masses, 1.0, &own);
            for direction in [Variable::Y1, Variable::Y2].into_iter().filter(|_| !external.others.is_empty())
            {
                let mut slopes = external.without_solids().derivatives(direction, [&y1, &y2], time);
                slopes.iter_mut().filter(|slope| !slope.is_finite()).for_each(|slope| *slope = 0.0);
                on_others[direction as usize] += dot(&own, &slopes);
            }
        }
        (([y1, y2], masses), on_others)
    };
    let (masses, on_others): (Vec<_>, Vec<[f64; 2]>) = (0..COPIES).into_par_iter().map(copy).unzip();
    let on_each: Vec<[f64; 2]> =
        (0..solids.matter.len()).into_par_iter().map(|solid| solids.force(solid, &masses)).collect();
    let [along, across] = [0, 1].map(|d| on_each.iter().chain(&on_others).map(|force| force[d]).sum::<f64>());
    let peak = masses[0].1.iter().copied().fold(1e-300, f64::max) / weight;
    let scale = problem.temperature() * peak * solids.regions().surface_length().max(1.0);
    Some(SolidForces { on_each, imbalance: along.hypot(across) / scale })
}
