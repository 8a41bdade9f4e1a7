//! Moves fields between the two grids, and from one fine grid to another.

use crate::base::algebra::max_abs;
use crate::base::simd;
use crate::discrete::{DiscreteProblem, State};
use crate::geometry::CellMesh;

/// On the coarse grid a density is raised by this share of its peak, since the field inside a solid bears on the fluid too.
const FLOOR: f64 = 1e-4;

/// A node of the field says something of the fluid if this share of the space about it is open.
const OPEN: f64 = 0.1;

/// The field of a species that holds as much fluid about each of its nodes as `fine` does. It runs on evenly into the
/// solids.
pub(super) fn coarsened(problem: &DiscreteProblem, species: usize, fine: Vec<f64>) -> Vec<f64> {
    let [mesh, coarse] = [problem.grid(species), problem.field_grid(species)].map(CellMesh::of);
    let (temperature, potential) = (problem.temperature(), problem.part(&problem.potential, species));
    let factor = |energy: f64| simd::exp((energy / temperature).clamp(-300.0, 300.0));
    let open: Vec<f64> = problem.solid_potential().iter().map(|v| f64::from(*v < temperature)).collect();
    let weights: Vec<f64> = potential.iter().zip(&open).map(|(v, open)| open * factor(-v)).collect();
    let masses: Vec<f64> = fine.iter().zip(&weights).map(|(w, weight)| weight * factor(*w)).collect();
    let [open, weights, masses] = [open, weights, masses].map(|values| mesh.averaged(&values, coarse));
    let known: Vec<bool> = open.iter().map(|share| *share > OPEN).collect();
    if !known.contains(&true) {
        return mesh.averaged(&fine, coarse);
    }
    let mut field: Vec<f64> =
        masses.iter().zip(weights).map(|(mass, weight)| temperature * (mass / weight).ln()).collect();
    coarse.extend(&mut field, known, usize::MAX);
    field
}

/// The means of `density` about the nodes of the coarse grid, and the weights of those nodes.
pub(super) fn averaged(problem: &DiscreteProblem, density: &[f64]) -> [Vec<f64>; 2] {
    let [fine, coarse] = [problem.grid(0), problem.field_grid(0)].map(CellMesh::of);
    let of = |part: &[f64]| {
        let means = fine.averaged(part, coarse);
        let floor = FLOOR * max_abs(&means);
        means.into_iter().map(move |n| n + floor)
    };
    let means: Vec<f64> = density.chunks(fine.len()).flat_map(of).collect();
    let weights = vec![coarse.steps[0] * coarse.steps[1]; means.len()];
    [means, weights]
}

/// The density of a species of `old`, stretched over the cell of `problem`. It keeps its mean.
pub(super) fn stretched(old: &State, problem: &DiscreteProblem, species: usize) -> Vec<f64> {
    let (to, before, now) = (problem.grid(species), old.problem.model.domain.size, problem.model.domain.size);
    if old.problem.grid(species) == to {
        return old.density_of(species).to_vec();
    }
    let [y1, y2]: [Vec<f64>; 2] =
        [0, 1].map(|d| to.axes()[d].nodes().iter().map(|y| y * before[d] / now[d]).collect());
    let density: Vec<f64> = old.on_grid_lines(species, [&y1, &y2]).into_iter().map(|n| n.max(0.0)).collect();
    let mean = |values: &[f64]| values.iter().sum::<f64>() / values.len() as f64;
    let scale = mean(old.density_of(species)) / mean(&density).max(1e-300);
    density.into_iter().map(|n| scale * n).collect()
}

/// The density of `state` and its `flux` on the grid of `onto`. Waves would ring at the solids, so the smooth part of the density
/// is interpolated, and the velocity.
pub(super) fn carried_flow(state: &State, flux: &[f64], onto: &DiscreteProblem) -> [Vec<f64>; 2] {
    let from = &state.problem;
    let (mesh, [y1, y2]) = (CellMesh::of(from.grid(0)), CellMesh::of(onto.grid(0)).coordinates());
    let (mut density, mut new_flux) = (Vec::<f64>::new(), Vec::<f64>::new());
    for species in 0..from.model.species() {
        let (old, mut new) = (state.density_of(species), state.among_solids(species, [&y1, &y2]));
        let share =
            from.grid(species).integrate(old) / onto.grid(species).integrate(&new).max(f64::MIN_POSITIVE);
        new.iter_mut().for_each(|n| *n *= share);
        for component in [2 * species, 2 * species + 1] {
            let velocity: Vec<f64> = from
                .part(flux, component)
                .iter()
                .zip(old)
                .map(|(j, n)| if *n > 0.0 { j / n } else { 0.0 })
                .collect();
            new_flux
                .extend(mesh.interpolate(&velocity, [&y1, &y2]).iter().zip(&new).map(|(speed, n)| speed * n));
        }
        density.extend(new);
    }
    [density, new_flux]
}
