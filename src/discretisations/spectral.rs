//! Chebyshev elements and Fourier modes, on which the density and the effective field share their nodes.

use super::{Discretiser, Refinement};
use crate::adapt::accuracy::{GridErrors, StateSpectra};
use crate::adapt::fitting::{self, FitTarget, GridFitter};
use crate::adapt::resolution;
use crate::adapt::tuning::{Accuracy, COEFFICIENT_NOISE};
use crate::base::algebra::{max_abs, on_both_axes};
use crate::base::{Cancel, Result};
use crate::discrete::carry::carry;
use crate::discrete::vacuum::barrier_factor;
use crate::discrete::{DiscreteProblem, ExcessFunctional, State};
use crate::geometry::{Domain, Grid, Grids, Layout, Resolution};
use crate::scenario::Model;

/// No grid is fitted to a potential more closely than this, however small the tolerance.
const CLOSEST_FIT: f64 = 1e-8;

pub(super) struct Spectral;

impl Discretiser for Spectral {
    fn resolution(&self, model: &Model, shear: f64) -> Resolution {
        resolution::choose(model, shear)
    }

    fn lay_out(&self, model: &Model, resolution: &Resolution, cancel: &Cancel) -> Result<Grids> {
        let grids = Grids::new(&model.domain, &model.fluid.interactions.particles(), resolution);
        if !model.has_automatic_grid() {
            return Ok(grids);
        }
        fitted(model, &fitting::potentials(model, &grids, 0.0), &grids, CLOSEST_FIT, cancel)
    }

    fn fitted_to_typed(
        &self,
        model: &Model,
        targets: &[FitTarget<'_>],
        grids: &Grids,
        cancel: &Cancel,
    ) -> Result<Grids> {
        fitted(model, targets, grids, 0.0, cancel)
    }

    fn fitted_to_state(&self, model: &Model, old: &State, grids: &Grids, cancel: &Cancel) -> Result<Grids> {
        let target = |species: usize| {
            FitTarget::of_nodes(old, species, &grids.density[model.fluid.interactions.size_of(species)])
        };
        let targets: Vec<FitTarget<'_>> = (0..model.species()).map(target).collect();
        // The old density has errors of its own, which are not worth following.
        let noise = 3.0 * max_abs(&StateSpectra::of(old, None).errors());
        fitted(model, &targets, grids, noise, cancel)
    }

    fn errors(&self, state: &State, excess: &ExcessFunctional) -> GridErrors {
        let (problem, spectra) = (&state.problem, StateSpectra::of(state, Some(excess)));
        GridErrors {
            at_nodes: spectra.errors(),
            beyond: spectra.remainders(),
            between: fitting::errors_between_nodes(
                &problem.model,
                &fitting::densities(state),
                &problem.grids,
            ),
        }
    }

    fn errors_of_start(&self, state: &State, excess: &ExcessFunctional) -> [f64; 2] {
        StateSpectra::of(state, Some(excess)).errors()
    }

    fn finer_grids(&self, request: &Refinement<'_>, cancel: &Cancel) -> Result<Option<(Grids, bool)>> {
        let Refinement { state, excess, errors, accuracy, elsewhere } = *request;
        let [at_nodes, beyond, between] =
            [errors.at_nodes, errors.beyond, errors.between].map(|errors| max_abs(&errors));
        let (model, grids) = (&state.problem.model, state.problem.grids.as_ref());
        // Coefficients cannot tell where to refine for what no node has met.
        if between > accuracy.threshold.max(20.0 * at_nodes) && model.grid.layout == Layout::Elements {
            let tolerance = accuracy.target.max(0.01 * between.min(1e-3));
            let fitted =
                GridFitter { model, targets: &fitting::densities(state), tolerance, cancel }.fitted(grids)?;
            if fitted != *grids {
                return Ok(Some((fitted, false)));
            }
        }
        // The error between the nodes is a few times the last coefficients, so the aim is lower by as much.
        let aim = accuracy.scaled((at_nodes / between.max(beyond)).clamp(0.05, 1.0));
        let aim = Accuracy {
            threshold: aim.threshold.max(COEFFICIENT_NOISE),
            target: aim.target.max(0.3 * COEFFICIENT_NOISE),
        };
        let refined = StateSpectra::of(state, Some(excess)).refined(aim, elsewhere, 0.0, None);
        Ok(refined.filter(|refined| refined != grids).map(|refined| (refined, elsewhere > 1.0)))
    }

    /// The density must stay smooth.
    fn admitted(&self, domain: &Domain, height: f64) -> f64 {
        if domain.has_solid_wall() {
            // The usual factor would put fluid where the force is huge.
            (0.8 + 0.2 * (2.0 * height.min(300.0)).exp()).sqrt().recip()
        } else {
            barrier_factor(height)
        }
    }

    fn carried(&self, old: &State, problem: &DiscreteProblem, species: usize) -> Vec<f64> {
        let (from, to) = (old.problem.grid(species), problem.grid(species));
        let [before, now] = [&old.problem.model.domain, &problem.model.domain];
        if from == to || before.size != now.size || before.gaps[0].is_none() || now.gaps[0].is_none() {
            return carry(old.density_of(species), from, to);
        }
        // At a solid wall the grids may begin at different distances, where there is no fluid. So nothing is shifted.
        let [along, across] = [0, 1].map(|d| from.axes()[d].interpolation_onto(to.axes()[d]));
        on_both_axes(&along, &across, old.density_of(species))
    }

    /// With an even number of points, the shortest wave of a periodic direction has no slope at the nodes.
    fn remove_undamped_waves(&self, problem: &DiscreteProblem, density: &mut [f64]) {
        for field in density.chunks_mut(problem.nodes()) {
            for (direction, axis) in problem.grid(0).axes().into_iter().enumerate() {
                if let Some(fourier) = axis.fourier() {
                    fourier.filter(field, direction, |mode| f64::from(2 * mode != fourier.len()));
                }
            }
        }
    }

    fn gradient(&self, grid: &Grid, field: &[f64]) -> [Vec<f64>; 2] {
        grid.gradient(field)
    }
}

/// `grids`, fitted to `targets` if they miss the accuracy of `model`. Errors below `floor` do not count.
fn fitted(
    model: &Model,
    targets: &[FitTarget<'_>],
    grids: &Grids,
    floor: f64,
    cancel: &Cancel,
) -> Result<Grids> {
    let Accuracy { threshold, target } = Accuracy::of(model);
    GridFitter { model, targets, tolerance: target.max(floor), cancel }
        .fitted_if_needed(grids, threshold.max(floor))
}
