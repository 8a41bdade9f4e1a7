//! The free interface between a liquid and its vapour.

use super::discretise;
use crate::base::{Cancel, Error, Result};
use crate::discrete::DiscreteProblem;
use crate::discretisations::GridChoice;
use crate::equilibrium::guess::field_of;
use crate::scenario::Model;

/// The vapour below and the liquid above. The interface could slide, so the node nearest to y₂ = 0 is held.
pub(super) fn interface_problem(model: Model, grid: &GridChoice, cancel: &Cancel) -> Result<DiscreteProblem> {
    let (resolution, grids) = grid.lay_out(&model, 0.0, cancel)?;
    let width = model.interface_width();
    let phases = model.phases().ok_or_else(|| Error::Failed("an interface needs two phases".into()))?;
    let mut problem = discretise(model, resolution, grids)?;
    if problem.potential.iter().any(|value| *value != 0.0) {
        let message = "a free interface has no potential at t = 0; remove it, or choose the domain `wall`";
        return Err(Error::input("species.0.potential", message));
    }
    let heights = problem.grid(0).across.nodes();
    let step = |(vapour, liquid): (&f64, &f64)| {
        heights
            .iter()
            .map(|y2| vapour + (liquid - vapour) / (1.0 + (-8.0 * y2 / width).exp()))
            .collect::<Vec<f64>>()
    };
    let centre = (0..heights.len()).rev().min_by(|a, b| heights[*a].abs().total_cmp(&heights[*b].abs()));
    let guess = field_of(&problem, phases.vapour.iter().zip(&phases.liquid).flat_map(step));
    problem.guess = guess;
    problem.frozen =
        centre.into_iter().map(|node| node + phases.leading_species() * problem.nodes()).collect();
    Ok(problem)
}
