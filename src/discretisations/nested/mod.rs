//! Two even grids over a cell, for solids and for viscous flow.
//!
//! Boltzmann's factor rises from nothing within a tenth of a diameter of a solid, but the effective field is smooth. So
//! the density lives on a fine grid, and the field and the functional live on a coarse one.

mod displacement;
mod fields;
pub(crate) mod grids;

use std::borrow::Cow;

use super::{Discretiser, Refinement};
use crate::adapt::accuracy::GridErrors;
use crate::adapt::resolution;
use crate::base::{Cancel, Result, simd};
use crate::discrete::{DiscreteProblem, ExcessFunctional, State};
use crate::geometry::{CellMesh, Domain, Grid, Grids, Resolution};
use crate::scenario::Model;

pub(super) struct Nested;

impl Discretiser for Nested {
    fn resolution(&self, model: &Model, shear: f64) -> Resolution {
        Resolution { points: grids::default_points(model), ..resolution::choose(model, shear) }
    }

    fn resolution_for_curve(&self, model: &Model) -> Resolution {
        let usual = self.resolution(model, 0.0);
        Resolution { points: grids::points_for_curve(model).unwrap_or(usual.points), ..usual }
    }

    fn lay_out(&self, model: &Model, resolution: &Resolution, cancel: &Cancel) -> Result<Grids> {
        let even = Grids::new(&model.domain, &model.fluid.interactions.particles(), resolution);
        grids::nest(model, &even, resolution.points, cancel)
    }

    fn errors(&self, state: &State, excess: &ExcessFunctional) -> GridErrors {
        GridErrors {
            at_nodes: grids::field_grid_errors(state, excess),
            beyond: [0.0; 2],
            between: grids::fine_grid_errors(&state.problem, 0.0),
        }
    }

    fn errors_of_start(&self, state: &State, _: &ExcessFunctional) -> [f64; 2] {
        grids::fine_grid_errors(&state.problem, 0.0)
    }

    fn finer_grids(&self, request: &Refinement<'_>, cancel: &Cancel) -> Result<Option<(Grids, bool)>> {
        let Refinement { state: State { problem, .. }, errors, accuracy, elsewhere, .. } = *request;
        let points = grids::finer_field_points(problem, errors.at_nodes, accuracy.threshold, elsewhere);
        let finer =
            points.map(|points| grids::nest(&problem.model, &problem.grids, points, cancel)).transpose()?;
        Ok(finer.map(|finer| (finer, elsewhere > 1.0)))
    }

    fn has_costly_evaluations(&self) -> bool {
        true
    }

    fn on_field_grid<'a>(&self, problem: &'a DiscreteProblem, density: &'a [f64]) -> [Cow<'a, [f64]>; 2] {
        fields::averaged(problem, density).map(Cow::Owned)
    }

    fn coarsened(&self, problem: &DiscreteProblem, species: usize, field: Vec<f64>) -> Vec<f64> {
        fields::coarsened(problem, species, field)
    }

    /// The density need not be smooth, so the share is that of equilibrium.
    fn admitted(&self, _: &Domain, height: f64) -> f64 {
        simd::exp(-height.clamp(0.0, 1e3))
    }

    fn carried(&self, old: &State, problem: &DiscreteProblem, species: usize) -> Vec<f64> {
        fields::stretched(old, problem, species)
    }

    fn carried_flow(&self, state: &State, flux: &[f64], onto: &DiscreteProblem) -> Option<[Vec<f64>; 2]> {
        Some(fields::carried_flow(state, flux, onto))
    }

    /// Only a viscous flow moves to a finer grid for steeper solids.
    fn resolves_solids(&self, old: &DiscreteProblem, model: &Model) -> bool {
        let needed = || grids::fine_points(model, old.resolution.points);
        !model.is_viscous_cell()
            || needed().iter().zip(old.grids.points()).all(|(needed, present)| *needed <= present)
    }

    fn grids_with_same_nodes(&self, old: &Grids, model: &Model) -> Option<Grids> {
        (!model.is_viscous_cell())
            .then(|| grids::with_field_points(old, super::default_resolution(model, 0.0).points))
    }

    fn displaced(
        &self,
        problem: &DiscreteProblem,
        density: &[f64],
        old: &DiscreteProblem,
    ) -> Option<Vec<f64>> {
        let mut density = density.to_vec();
        displacement::displace(problem, &mut density, old);
        Some(density)
    }

    fn fill_dips(&self, problem: &DiscreteProblem, density: &mut [f64]) {
        let mesh = CellMesh::of(problem.grid(0));
        density.chunks_mut(mesh.len()).for_each(|field| mesh.fill_dips(field));
    }

    fn gradient(&self, grid: &Grid, field: &[f64]) -> [Vec<f64>; 2] {
        CellMesh::of(grid).gradient(field)
    }
}
