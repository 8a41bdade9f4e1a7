//! Eases an edit into a viscous flow in a cell, so that it sends no shock.
//!
//! A painted drop, a moved solid or a new temperature leaves the chemical potential far from flat. A holding potential cancels that
//! change, so the forces on the fluid are at first what they were, and then [fades](DiscreteProblem::holding_share). The work that it
//! does meanwhile counts as that of the edit.

use std::sync::Arc;

use crate::base::algebra::{add_scaled, max_abs};
use crate::base::{Cancel, Result};
use crate::discrete::DiscreteProblem;
use crate::discrete::vacuum::NO_CHEMICAL_POTENTIAL;
use crate::dynamics::Frame;
use crate::geometry::CellMesh;

/// T ln n + δF_ex/δn + the solids' potential, with what is left of the holding potential. It is NaN where there is next to no fluid.
fn chemical_potential(frame: &Frame, cancel: &Cancel) -> Result<Vec<f64>> {
    let (problem, density) = (&frame.state.problem, &frame.state.density);
    let mut levels = problem
        .excess(cancel)?
        .potential(density, problem.temperature())
        .unwrap_or_else(|| vec![f64::NAN; density.len()]);
    add_scaled(&mut levels, problem.holding_share(frame.time), &problem.holding_potential);
    for (levels, density) in levels.chunks_mut(problem.nodes()).zip(density.chunks(problem.nodes())) {
        let least = NO_CHEMICAL_POTENTIAL * max_abs(density);
        for ((level, n), v) in levels.iter_mut().zip(density).zip(problem.solid_potential()) {
            *level += if *n > least { problem.temperature() * n.ln() + v } else { f64::NAN };
        }
    }
    Ok(levels)
}

/// Continues the finite values of each species' field into the places that have none.
fn fill_gaps(mesh: CellMesh, fields: &mut [f64]) {
    for field in fields.chunks_mut(mesh.len()) {
        mesh.extend(field, field.iter().map(|value| value.is_finite()).collect(), usize::MAX);
        field.iter_mut().filter(|value| !value.is_finite()).for_each(|value| *value = 0.0);
    }
}

/// Gives the problem of `after` the holding potential that keeps the chemical potential of `before`, which is on the same nodes.
pub(super) fn hold(before: &Frame, after: &mut Frame, cancel: &Cancel) -> Result<()> {
    let mut problem =
        DiscreteProblem { holding_potential: Vec::new(), ..DiscreteProblem::clone(&after.state.problem) };
    after.state.problem = Arc::new(problem.clone());
    let (holding, now) =
        rayon::join(|| chemical_potential(before, cancel), || chemical_potential(after, cancel));
    let (mut holding, mesh) = (holding?, CellMesh::of(problem.grid(0)));
    fill_gaps(mesh, &mut holding);
    add_scaled(&mut holding, -1.0, &now?);
    fill_gaps(mesh, &mut holding);
    (problem.holding_potential, problem.held_since) = (holding, Some(after.time));
    after.state.problem = Arc::new(problem);
    Ok(())
}
