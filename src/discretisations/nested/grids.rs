//! The two grids of a cell with solids: how fine each must be, and how far each errs.

use crate::adapt::fitting::{self, GridFitter};
use crate::adapt::resolution;
use crate::adapt::tuning::{Accuracy, most_nodes, most_points};
use crate::base::algebra::{columns, max_abs, owned};
use crate::base::{Cancel, Result};
use crate::discrete::functional::ExcessFunctional;
use crate::discrete::{DiscreteProblem, State};
use crate::geometry::Grids;
use crate::geometry::refine::AxisSpectra;
use crate::physics::Material;
use crate::scenario::{Amount, Model};
use crate::spectral::smooth_length;

/// The points to a diameter of the functional among solids: in a gas, in a fluid with layers, and in a liquid at rest that lines
/// every surface.
const IN_A_GAS: f64 = 4.0;
const WITH_LAYERS: f64 = 5.5;
const IN_A_LIQUID: f64 = 7.0;

/// The points to a diameter of the functional of a viscous flow, whose density has twice as many: as a rule, and where a liquid
/// flows through its layers at every solid.
const IN_A_FLOW: f64 = 4.0;
const IN_A_LAYERED_FLOW: f64 = 5.0;

/// A fluid has layers from this packing fraction on, and is a liquid from the second.
const LAYERED_PACKING: f64 = 0.2;
const LIQUID_PACKING: f64 = 0.3;

/// The points to a unit of length that the grid of the density may have.
const DENSITIES: [f64; 11] = [8.0, 9.0, 10.0, 12.0, 14.0, 16.0, 18.0, 20.0, 24.0, 28.0, 32.0];

/// The [sampling error](Material::sampling_error) that is allowed in an equilibrium, in an overdamped run, and in a viscous flow.
const SAMPLING: [f64; 3] = [1.5e-4, 9e-4, 7e-3];

/// The most nodes that the grid of the density is given for steep solids.
const MOST_FINE_NODES: f64 = 4e6;

/// The tables of the potential, and the polygons that stand for circles, leave this relative error in a density.
const LEAST_ERROR: f64 = 2e-6;

/// The error of the density, relative to its peak, for each k_BT in the last modes of δF_ex/δn.
const MODE_ERROR: f64 = 0.3;

/// The packing fraction of a cell as a whole, as far as it is known before the start is painted.
fn mean_packing(model: &Model) -> f64 {
    let density = |(amount, is_counted): (&Amount, &bool)| match amount {
        Amount::Particles(_) if *is_counted => 0.0,
        Amount::Particles(number) => number / (model.domain.size[0] * model.domain.size[1]),
        Amount::Bulk(density) => *density,
    };
    model.fluid.packing(&model.amounts.iter().zip(&model.counts_start).map(density).collect::<Vec<f64>>())
}

fn points_per_diameter(model: &Model) -> f64 {
    if model.is_viscous_cell() {
        let is_layered = model.solids().is_some() && mean_packing(model) > LAYERED_PACKING;
        return if is_layered { IN_A_LAYERED_FLOW } else { IN_A_FLOW };
    }
    let may_condense =
        !model.drops.is_empty() || model.amounts.iter().any(|amount| matches!(amount, Amount::Particles(_)));
    match model.fluid.packing(&model.bulk_densities()) {
        _ if model.fluid.interactions.radii().is_empty() => IN_A_GAS,
        packing if packing > LIQUID_PACKING && !model.has_dynamics => IN_A_LIQUID,
        packing if packing > LAYERED_PACKING || may_condense => WITH_LAYERS,
        _ => IN_A_GAS,
    }
}

/// The points of the functional before any refinement.
pub(super) fn default_points(model: &Model) -> [usize; 2] {
    let over =
        |side: f64| smooth_length(resolution::over_period(model, side, points_per_diameter(model))) as f64;
    resolution::points(model, model.domain.size.map(over))
}

/// The points of the functional along a curve of solutions, if the vapour may condense on the way.
pub(super) fn points_for_curve(model: &Model) -> Option<[usize; 2]> {
    let diameter = model.fluid.interactions.diameters[0].min(1.0);
    (model.solids().is_some() && model.coexistence.is_some() && model.grid.points.is_none())
        .then(|| model.domain.size.map(|side| smooth_length((IN_A_LIQUID * side / diameter) as usize)))
}

fn sampling_error(model: &Model, density: f64) -> f64 {
    let mut materials: Vec<Material> = model.solids().map(|solids| solids.materials()).unwrap_or_default();
    materials.sort_by(|a, b| a.repulsion.total_cmp(&b.repulsion).then(b.strength.total_cmp(&a.strength)));
    // Of one repulsion, the strongest and the weakest are the steepest.
    let extremes = materials
        .chunk_by(|a, b| a.repulsion == b.repulsion)
        .flat_map(|alike| [alike[0], alike[alike.len() - 1]]);
    extremes.map(|material| material.sampling_error(density, model.fluid.temperature)).fold(0.0, f64::max)
}

/// `model` with its wells and its typed potentials alone.
fn without_solids(model: &Model) -> Model {
    Model {
        externals: model.externals.iter().map(|external| external.without_solids()).collect(),
        ..model.clone()
    }
}

/// The points that the density needs for the solids and the flow of `model`, if the functional has these `coarse` ones.
pub(super) fn fine_points(model: &Model, coarse: [usize; 2]) -> [usize; 2] {
    let size = model.domain.size;
    let usual = SAMPLING[usize::from(model.has_dynamics) + usize::from(model.is_viscous_cell())];
    let allowed = model.grid.tolerance.map_or(usual, |tolerance| (0.1 * tolerance).max(LEAST_ERROR));
    let affordable =
        DENSITIES.into_iter().take_while(|density| density * density * size[0] * size[1] <= MOST_FINE_NODES);
    let density = affordable
        .clone()
        .find(|density| sampling_error(model, *density) <= allowed)
        .or(affordable.last())
        .unwrap_or(DENSITIES[0]);
    let of_solids =
        size.map(|side| if model.solids().is_some() { (density * side).ceil() as usize } else { 0 });
    // A flow's nodes go with the points that were asked for, and not with those to which the functional has been refined since.
    let of_flow =
        if model.is_viscous_cell() { default_points(model).map(|points| 2 * points) } else { [0; 2] };
    [0, 1].map(|d| smooth_length(of_solids[d].max(of_flow[d]).max(coarse[d] * 4 / 3)))
}

/// The grids with these `coarse` points for the functional, and with as many for the density as the potentials need.
pub(super) fn nest(model: &Model, grids: &Grids, coarse: [usize; 2], cancel: &Cancel) -> Result<Grids> {
    let fine = fine_points(model, coarse);
    let (plain, even) = (without_solids(model), grids.nested(fine, fine));
    let targets = fitting::potentials(&plain, &even, 0.0);
    let Accuracy { threshold, target } = Accuracy::of(model);
    let fitter = GridFitter { model: &plain, targets: &targets, tolerance: target, cancel };
    Ok(grids.nested(coarse, fitter.fitted_if_needed(&even, threshold)?.points()))
}

/// Nested `grids` with these `points` for the field, as far as they stay coarser than those of the density.
pub(crate) fn with_field_points(grids: &Grids, points: [usize; 2]) -> Grids {
    let fine = grids.points();
    grids.nested([0, 1].map(|d| points[d].min(fine[d] - 2)), fine)
}

/// The error in each direction that the grid of the density leaves in the potentials at `time`.
pub(crate) fn fine_grid_errors(problem: &DiscreteProblem, time: f64) -> [f64; 2] {
    let plain = without_solids(&problem.model);
    let targets = fitting::potentials(&plain, &problem.grids, time);
    let of_others = fitting::errors_between_nodes(&plain, &targets, &problem.grids);
    let density = |d: usize| problem.grids.points()[d] as f64 / problem.model.domain.size[d];
    [0, 1].map(|d| sampling_error(&problem.model, density(d)).max(of_others[d]).max(LEAST_ERROR))
}

/// Grids with more points for the functional in each direction whose `errors` exceed `threshold`, and by the factor
/// `elsewhere` in the other. Nothing if there is no room.
pub(crate) fn finer_field_points(
    problem: &DiscreteProblem,
    errors: [f64; 2],
    threshold: f64,
    elsewhere: f64,
) -> Option<[usize; 2]> {
    let growth = |error: f64| {
        if error > threshold {
            (error / threshold).powf(0.2).clamp(1.2, 1.6).max(elsewhere)
        } else {
            elsewhere
        }
    };
    let now = problem.resolution.points;
    let points = [0, 1].map(|d| {
        if growth(errors[d]) > 1.0 {
            smooth_length((growth(errors[d]) * now[d] as f64) as usize)
        } else {
            now[d]
        }
    });
    let fits = points[0] * points[1] * problem.model.species() <= most_nodes(&problem.model)
        && points.iter().zip(most_points(&problem.model)).all(|(count, most)| *count <= most);
    (fits && points != now).then_some(points)
}

/// δF_ex/δn in k_BT on the grid of the field, scaled so that its last modes are the error of the density.
pub(crate) fn scaled_excess_potential(state: &State, excess: &ExcessFunctional) -> Vec<f64> {
    let temperature = state.problem.temperature();
    let potential = excess.field_potential(&state.density, temperature).unwrap_or_default();
    potential.into_iter().map(|value| MODE_ERROR * value / temperature).collect()
}

/// The error in each direction that the grid of the field leaves.
pub(crate) fn field_grid_errors(state: &State, excess: &ExcessFunctional) -> [f64; 2] {
    let grid = state.problem.field_grid(0);
    let mut errors = [0.0_f64; 2];
    for field in scaled_excess_potential(state, excess).chunks(grid.len()) {
        let lines = columns(field, grid.along.len());
        let own = [
            AxisSpectra::new(&grid.along, owned(lines)),
            AxisSpectra::new(&grid.across, owned(lines.transpose())),
        ];
        errors = [0, 1].map(|d| max_abs(&[errors[d], own[d].error()]));
    }
    errors
}
