//! A density, and its values between the nodes.

use std::sync::Arc;

use super::DiscreteProblem;
use super::vacuum::OCCUPIED;
use crate::base::algebra::{add_scaled, on_both_axes};
use crate::base::{Cancel, simd};
use crate::geometry::{CellMesh, Discretisation};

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

    /// The state of a field, with its smooth part.
    pub fn of_field(problem: &Arc<DiscreteProblem>, field: &[f64]) -> Self {
        let (density, potentials) = problem.density(field);
        let field = problem.on_density_grid(field);
        let parts = field.chunks(problem.nodes()).zip(potentials);
        let smooth = parts.flat_map(|(part, mu)| part.iter().map(move |w| (w + mu) / problem.temperature()));
        Self { problem: problem.clone(), density, smooth: Some(smooth.collect()) }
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
            return match self.problem.grids.discretisation {
                Discretisation::Elements | Discretisation::Interface | Discretisation::Cell => {
                    interpolate(self.density_of(species))
                }
                Discretisation::Nested => self.among_solids(species, [along, across]),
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

    /// The density of each species at the last node, which in an open domain lies at infinity.
    pub fn far_densities(&self) -> Vec<f64> {
        self.density.chunks(self.problem.nodes()).map(|field| field[field.len() - 1]).collect()
    }

    /// The density of a species where it touches the first wall of a one-dimensional domain.
    pub fn contact_density(&self, species: usize) -> f64 {
        self.density_of(species)
            [if self.problem.model.domain.kind.is_round_pore() { self.problem.nodes() - 1 } else { 0 }]
    }

    /// The density of a species on an upright mesh, from its nodes alone: n exp(V/T) is interpolated, and V is exact.
    pub fn among_solids(&self, species: usize, mesh: [&[f64]; 2]) -> Vec<f64> {
        let potential = self
            .problem
            .model
            .solids()
            .map_or_else(|| vec![0.0; mesh[0].len() * mesh[1].len()], |solids| solids.values(mesh));
        self.density_from(&self.ratios(species, &[]), mesh, potential)
    }

    /// n exp((V + `excess`)/T) of a species at the nodes, continued into the solids. The `excess` may be empty.
    fn ratios(&self, species: usize, excess: &[f64]) -> Vec<f64> {
        let (problem, temperature) = (&self.problem, self.problem.temperature());
        let is_occupied: Vec<bool> =
            problem.solid_potential().iter().map(|v| *v < OCCUPIED * temperature).collect();
        let mut ratios = problem.solid_potential().to_vec();
        add_scaled(&mut ratios, 1.0, excess);
        for ((ratio, n), is_occupied) in ratios.iter_mut().zip(self.density_of(species)).zip(&is_occupied) {
            *ratio = if *is_occupied { n * simd::exp(*ratio / temperature) } else { 0.0 };
        }
        CellMesh::of(problem.grid(0)).extend(&mut ratios, is_occupied, 4);
        ratios
    }

    /// The density on an upright mesh, from its [`Self::ratios`] and the `potential` on that mesh that they were taken with.
    fn density_from(&self, ratios: &[f64], mesh: [&[f64]; 2], potential: Vec<f64>) -> Vec<f64> {
        let mut values = CellMesh::of(self.problem.grid(0)).interpolate(ratios, mesh);
        for (value, v) in values.iter_mut().zip(potential) {
            *value = value.max(0.0) * simd::exp(-v.min(1e9) / self.problem.temperature());
        }
        values
    }

    /// The density of each species on an upright mesh, for the price of an evaluation of the functional.
    ///
    /// Within the wall's skin, n exp(V/T) is steep in a liquid, and is continued from the last nodes with an error of first order. But
    /// δF_ex/δn is known everywhere, and what it leaves of that ratio is exp(μ/T), which is all but flat.
    pub fn precise_densities(&self) -> impl Fn(usize, [&[f64]; 2]) -> Vec<f64> + Sync {
        let problem = &self.problem;
        let field =
            || problem.excess(&Cancel::default()).ok()?.field_potential(&self.density, problem.temperature());
        let field = self.smooth.is_none().then(field).flatten().map(|field| {
            let at_nodes = problem.on_density_grid(&field);
            let ratios: Vec<Vec<f64>> = (0..problem.model.species())
                .map(|species| self.ratios(species, problem.part(&at_nodes, species)))
                .collect();
            (ratios, field)
        });
        move |species, mesh| {
            let (Some((ratios, field)), Some(solids)) = (&field, problem.model.solids()) else {
                return self.on_grid_lines(species, mesh);
            };
            let [along, across] = [0, 1].map(|d| problem.field_grid(0).axes()[d].interpolation(mesh[d]));
            let mut potential = on_both_axes(
                &along,
                &across,
                &field[species * problem.field_nodes()..][..problem.field_nodes()],
            );
            add_scaled(&mut potential, 1.0, &solids.values(mesh));
            self.density_from(&ratios[species], mesh, potential)
        }
    }

    /// The density of each species at each of some `points`.
    pub fn densities_at_each(&self, points: &[[f64; 2]]) -> Vec<Vec<f64>> {
        if points.is_empty() || self.problem.model.solids().is_none() {
            return points.iter().map(|point| self.densities_at(*point)).collect();
        }
        let density = self.precise_densities();
        let at = |[y1, y2]: &[f64; 2]| {
            (0..self.problem.model.species()).map(|species| density(species, [&[*y1], &[*y2]])[0]).collect()
        };
        points.iter().map(at).collect()
    }

    /// The pressure far from the wall, at the liquid's end if there are two.
    pub fn far_pressure(&self) -> f64 {
        self.problem.model.fluid.pressure(&self.far_densities())
    }
}
