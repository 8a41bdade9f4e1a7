//! Carries the fields of a run from one set of grids to another.

use std::sync::Arc;

use super::Frame;
use super::frame::interpolated_state;
use crate::base::algebra::{Matrix, add_scaled, dot, on_both_axes};
use crate::discrete::{DiscreteProblem, State};
use crate::discretisations;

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
        discretisations::of(&self.new).remove_undamped_waves(&self.new, &mut new);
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

    pub fn frame(&self, frame: &Frame) -> Frame {
        let carried = || discretisations::of(&self.old).carried_flow(&frame.state, &frame.flux, &self.new);
        let [density, flux] = (!self.matrices.is_empty())
            .then(carried)
            .flatten()
            .unwrap_or_else(|| [self.density(&frame.state.density), self.vectors(&frame.flux)]);
        Frame {
            state: interpolated_state(&self.new, density),
            rate: self.density(&frame.rate),
            flux,
            integrated_flux: self.vectors(&frame.integrated_flux),
            record: frame.record.clone(),
            ..*frame
        }
    }
}
