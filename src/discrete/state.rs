//! A density, and its values between the nodes.

use std::sync::Arc;

use super::DiscreteProblem;
use crate::base::algebra::on_both_axes;

/// A density, with all that is needed to draw it.
#[derive(Debug, Clone)]
pub(crate) struct State {
    pub problem: Arc<DiscreteProblem>,
    /// The fields of all species, one after the other.
    pub density: Vec<f64>,
    /// ln n + V/T of an equilibrium, laid out alike. It is smooth and finite even inside a barrier.
    pub smooth: Option<Vec<f64>>,
}

impl State {
    /// A density that is known only by its values at the nodes.
    pub fn new(problem: Arc<DiscreteProblem>, density: Vec<f64>) -> Self {
        Self { problem, density, smooth: None }
    }

    pub fn density_of(&self, species: usize) -> &[f64] {
        self.problem.part(&self.density, species)
    }

    /// The smooth part of a species, if its values between the nodes are to come from that and the exact potential.
    /// With nothing but walls, the density itself is as smooth.
    pub fn smooth_part(&self, species: usize) -> Option<&[f64]> {
        let part = self.problem.part(self.smooth.as_ref()?, species);
        (!self.problem.model.externals[species].has_only_walls() && part[0].is_finite()).then_some(part)
    }

    /// Turns interpolated values of the smooth part into densities, given the potential at the same points.
    pub fn apply_boltzmann_factor(&self, smooth: &mut [f64], potential: &[f64]) {
        for (value, potential) in smooth.iter_mut().zip(potential) {
            *value = (*value - potential / self.problem.temperature()).exp().min(f64::MAX);
        }
    }

    /// The density of a species at the crossings of the grid lines with these coordinates, which lie on its axes.
    pub fn on_grid_lines(&self, species: usize, [along, across]: [&[f64]; 2]) -> Vec<f64> {
        let grid = self.problem.grid(species);
        let interpolate = |field: &[f64]| {
            on_both_axes(&grid.along.interpolation(along), &grid.across.interpolation(across), field)
        };
        let Some(smooth) = self.smooth_part(species) else {
            return if self.problem.grids.is_nested() {
                self.among_solids(species, [along, across])
            } else {
                interpolate(self.density_of(species))
            };
        };
        let mut values = interpolate(smooth);
        let external = &self.problem.model.externals[species];
        self.apply_boltzmann_factor(
            &mut values,
            &grid.tabulate([along, across], |mesh| external.values(mesh, 0.0)),
        );
        values
    }

    /// The density of each species at a point, which is zero where the species cannot be.
    pub fn densities_at(&self, [y1, y2]: [f64; 2]) -> Vec<f64> {
        let at = |species: usize| {
            let grid = self.problem.grid(species);
            let along = if grid.shear == 0.0 { y1 } else { y1 - grid.shear * y2 };
            let inside = [along, y2].iter().zip(grid.extent()).all(|(y, [from, to])| (from..=to).contains(y));
            // Interpolation can dip below zero where the density all but vanishes.
            if inside { self.on_grid_lines(species, [&[along], &[y2]])[0].max(0.0) } else { 0.0 }
        };
        (0..self.problem.model.species()).map(at).collect()
    }
}
