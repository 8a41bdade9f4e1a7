//! Carries the fields of a run from one set of grids to another.

use std::sync::Arc;

use super::Frame;
use crate::base::algebra::{Matrix, add_scaled, dot, on_both_axes};
use crate::discrete::{DiscreteProblem, State};
use crate::geometry::CellMesh;

pub(super) struct Carrier {
    old: Arc<DiscreteProblem>,
    /// The problem on the new grids, with the holding potential of the old one.
    pub new: Arc<DiscreteProblem>,
    /// For each species, the interpolation in either direction. There is none if the density keeps its grid.
    matrices: Vec<[Matrix; 2]>,
    /// The density on the old grid and on the new one, whose shape makes up for the mass that interpolation loses.
    densities: [Vec<f64>; 2],
}

/// Interpolates `fields`, of which each species has `per_species` in a row.
fn interpolate(matrices: &[[Matrix; 2]], nodes: usize, fields: &[f64], per_species: usize) -> Vec<f64> {
    if matrices.is_empty() {
        return fields.to_vec();
    }
    let moved = |(index, field): (usize, &[f64])| {
        let [along, across] = &matrices[index / per_species];
        on_both_axes(along, across, field)
    };
    fields.chunks(nodes).enumerate().flat_map(moved).collect()
}

impl Carrier {
    /// From the grids of `state` to those of `new`.
    pub fn new(state: &State, mut new: DiscreteProblem) -> Self {
        let old = state.problem.clone();
        let between = |species: usize| {
            [0, 1].map(|d| old.grid(species).axes()[d].interpolation_onto(new.grid(species).axes()[d]))
        };
        let moved_species = if old.grids.density == new.grids.density { 0 } else { old.model.species() };
        let matrices: Vec<[Matrix; 2]> = (0..moved_species).map(between).collect();
        new.holding_potential = interpolate(&matrices, old.nodes(), &old.holding_potential, 1);
        let densities = [state.density.clone(), interpolate(&matrices, old.nodes(), &state.density, 1)];
        Self { old, new: Arc::new(new), matrices, densities }
    }

    /// A field for each species.
    pub fn scalars(&self, fields: &[f64]) -> Vec<f64> {
        interpolate(&self.matrices, self.old.nodes(), fields, 1)
    }

    /// Two components for each species.
    pub fn vectors(&self, fields: &[f64]) -> Vec<f64> {
        interpolate(&self.matrices, self.old.nodes(), fields, 2)
    }

    /// A density or a change of it. Each species with a finite number of particles keeps them.
    pub fn density(&self, old: &[f64]) -> Vec<f64> {
        let mut new = self.scalars(old);
        if self.matrices.is_empty() {
            return new;
        }
        remove_shortest_waves(&self.new, &mut new);
        let problems = [&self.old, &self.new];
        for (species, new) in new.chunks_mut(self.new.nodes()).enumerate() {
            let shapes = [0, 1].map(|k| problems[k].part(&self.densities[k], species));
            if let Some(total) = self.old.grid(species).total(shapes[0]).filter(|total| *total > 0.0) {
                let [before, after] =
                    [0, 1].map(|k| problems[k].grid(species).weights_without_noise(shapes[k]));
                let lost = dot(&before, self.old.part(old, species)) - dot(&after, new);
                add_scaled(new, lost / total, shapes[1]);
            }
        }
        new
    }

    /// The density and the flux of a `frame` on nested grids. Waves would ring at the solids, so the smooth part of the density is
    /// interpolated, and the velocity.
    fn among_solids(&self, frame: &Frame) -> [Vec<f64>; 2] {
        let (mesh, [y1, y2]) = (CellMesh::of(self.old.grid(0)), CellMesh::of(self.new.grid(0)).coordinates());
        let (mut density, mut flux) = (Vec::<f64>::new(), Vec::<f64>::new());
        for species in 0..self.old.model.species() {
            let (old, mut new) =
                (frame.state.density_of(species), frame.state.among_solids(species, [&y1, &y2]));
            let share = self.old.grid(species).integrate(old)
                / self.new.grid(species).integrate(&new).max(f64::MIN_POSITIVE);
            new.iter_mut().for_each(|n| *n *= share);
            for component in [2 * species, 2 * species + 1] {
                let velocity: Vec<f64> = self
                    .old
                    .part(&frame.flux, component)
                    .iter()
                    .zip(old)
                    .map(|(j, n)| if *n > 0.0 { j / n } else { 0.0 })
                    .collect();
                flux.extend(
                    mesh.interpolate(&velocity, [&y1, &y2]).iter().zip(&new).map(|(speed, n)| speed * n),
                );
            }
            density.extend(new);
        }
        [density, flux]
    }

    pub fn frame(&self, frame: &Frame) -> Frame {
        let [density, flux] = if self.old.grids.is_nested() && !self.matrices.is_empty() {
            self.among_solids(frame)
        } else {
            [self.density(&frame.state.density), self.vectors(&frame.flux)]
        };
        Frame {
            state: State::new(self.new.clone(), density).without_dips(),
            rate: self.density(&frame.rate),
            flux,
            integrated_flux: self.vectors(&frame.integrated_flux),
            record: frame.record.clone(),
            ..*frame
        }
    }
}

/// Takes the shortest wave out of each periodic direction that has an even number of points. That wave has no slope at
/// the nodes, and so would never die away.
pub(super) fn remove_shortest_waves(problem: &DiscreteProblem, density: &mut [f64]) {
    // Finite volumes damp that wave like any other.
    if problem.grids.is_nested() {
        return;
    }
    for field in density.chunks_mut(problem.nodes()) {
        for (direction, axis) in problem.grid(0).axes().into_iter().enumerate() {
            if let Some(fourier) = axis.fourier() {
                fourier.filter(field, direction, |mode| f64::from(2 * mode != fourier.len()));
            }
        }
    }
}
