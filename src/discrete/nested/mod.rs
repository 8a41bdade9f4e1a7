//! What is special to a cell with solids.
//!
//! Boltzmann's factor rises from nothing within a tenth of a diameter of a solid, but the effective field is smooth. So
//! the density lives on a fine grid, and the field and the functional live on a coarse one: the grids are nested.

mod field;

use std::sync::OnceLock;

use super::{DiscreteProblem, State};
use crate::base::algebra::{add_scaled, on_both_axes};
use crate::base::text::significant;
use crate::base::{Cancel, Error, Result, simd};
use crate::geometry::CellMesh;
use crate::scenario::Amount;
use crate::spectral::Axis;

/// Where the solids' potential exceeds this many k_BT, a run has no particles, and lets none pass.
pub(crate) const IMPASSABLE: f64 = 25.0;

/// Below this many k_BT, the density at a node tells the smooth part there.
const OCCUPIED: f64 = 8.0;

/// Distances from the solids are known up to this many diameters.
pub(crate) const KNOWN_DISTANCE: f64 = 4.0;

/// What is worked out from the solids of a problem when it is first needed.
#[derive(Debug, Default)]
pub(crate) struct SolidFields {
    potential: OnceLock<Vec<f64>>,
    distances: OnceLock<Vec<f64>>,
}

impl SolidFields {
    pub(crate) fn without_distances(&self) -> Self {
        Self { potential: self.potential.clone(), distances: OnceLock::new() }
    }
}

impl DiscreteProblem {
    /// The potential of the solids alone, at the nodes of a density.
    pub(crate) fn solid_potential(&self) -> &[f64] {
        self.solid_fields.potential.get_or_init(|| match self.model.solids() {
            Some(solids) => solids.values(self.grid(0).axes().map(Axis::nodes)),
            None => vec![0.0; self.nodes()],
        })
    }

    /// Adds that to the `other` terms of the potential. Those need have no value inside a solid.
    pub(crate) fn with_solids(&self, mut other: Vec<f64>) -> Vec<f64> {
        if self.model.solids().is_some() {
            for (sum, v) in other.iter_mut().zip(self.solid_potential()) {
                *sum = if v.is_finite() { *sum + v } else { *v };
            }
        }
        other
    }

    /// The distance of each node of the field from the solids, up to [`KNOWN_DISTANCE`].
    pub fn solid_distances(&self) -> &[f64] {
        self.solid_fields.distances.get_or_init(|| self.distances_on(CellMesh::of(self.field_grid(0))))
    }

    fn distances_on(&self, mesh: CellMesh) -> Vec<f64> {
        let reach = KNOWN_DISTANCE * self.model.fluid.interactions.diameters[0].max(1.0);
        self.model
            .solids()
            .map_or_else(|| vec![reach; mesh.len()], |solids| solids.regions().distances(mesh, reach))
    }

    /// The share of a smooth density that the solids admit at each node.
    pub(crate) fn open_shares(&self) -> Vec<f64> {
        let heights = self.solid_potential().iter().map(|v| v / self.temperature());
        heights.map(|height| if height > IMPASSABLE { 0.0 } else { simd::exp(-height.max(0.0)) }).collect()
    }

    /// Refuses solids that leave no room, or too little for a fixed number of particles.
    pub(crate) fn check_room_among_solids(&self) -> Result<()> {
        let Some(solids) = self.model.solids() else { return Ok(()) };
        if self.solid_potential().iter().all(|v| *v > OCCUPIED * self.temperature()) {
            let message = "the solids leave no room for the fluid, which keeps about 0.8 from each; part them further, or enlarge the cell";
            return Err(Error::input("solid", message));
        }
        let fluid = &self.model.fluid;
        let Some(core) = fluid.interactions.hard_core else { return Ok(()) };
        // The hard cores of large particles reach into the solids.
        let overhang =
            (0.5 * fluid.interactions.diameters.iter().copied().fold(0.0, f64::max) - 0.6).max(0.0);
        let mut room = core.shape.close_packing
            * (solids.regions().free_area() + overhang * solids.regions().surface_length());
        for (species, amount) in self.model.amounts.iter().enumerate() {
            if let Amount::Particles(number) = amount {
                let most = significant(room / fluid.volume(species), 4);
                room -= number * fluid.volume(species);
                if room <= 0.0 {
                    let message = format!(
                        "so many do not fit between the solids, even at close packing; keep well below {most}"
                    );
                    return Err(Error::input(format!("species.{species}.particles"), message));
                }
            }
        }
        Ok(())
    }
}

impl State {
    /// The density of a species on an upright mesh, from its nodes alone: n exp(V/T) is interpolated, and V is exact.
    pub(crate) fn among_solids(&self, species: usize, mesh: [&[f64]; 2]) -> Vec<f64> {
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

    /// The density on an upright mesh, from such `ratios` and the sum of the same potentials on that mesh.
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
    pub(crate) fn densities_at_each(&self, points: &[[f64; 2]]) -> Vec<Vec<f64>> {
        if points.is_empty() || self.problem.model.solids().is_none() {
            return points.iter().map(|point| self.densities_at(*point)).collect();
        }
        let density = self.precise_densities();
        let at = |[y1, y2]: &[f64; 2]| {
            (0..self.problem.model.species()).map(|species| density(species, [&[*y1], &[*y2]])[0]).collect()
        };
        points.iter().map(at).collect()
    }

    /// This state without the traces below zero that a step or an interpolation in time leaves next to a solid.
    pub(crate) fn without_dips(mut self) -> Self {
        if self.problem.grids.is_nested() {
            let mesh = CellMesh::of(self.problem.grid(0));
            self.density.chunks_mut(mesh.len()).for_each(|field| mesh.fill_dips(field));
        }
        self
    }
}
