//! The fields of one density, as matrices.

use std::sync::Arc;

use nalgebra::DMatrix;

use crate::base::{Error, Result};
use crate::discrete::State;
use crate::dynamics::Frame;
use crate::equilibrium::Equilibrium;
use crate::geometry::Grid;
use crate::runs::Solution;

/// Values on a grid, with the place and the quadrature weight of each node.
///
/// Each matrix has a row for each node along the wall, and a column for each node across it. So in a planar domain it
/// has one row. A node may lie at infinity, where its weight is zero, and two nodes share the place of each joint.
#[derive(Debug, Clone)]
pub struct Field {
    grid: Grid,
    values: DMatrix<f64>,
}

impl Field {
    fn new(grid: &Grid, values: impl IntoIterator<Item = f64>) -> Self {
        Self { values: Self::matrix(grid, values), grid: grid.clone() }
    }

    fn matrix(grid: &Grid, values: impl IntoIterator<Item = f64>) -> DMatrix<f64> {
        DMatrix::from_iterator(grid.along.len(), grid.across.len(), values)
    }

    /// The value at each node.
    pub fn values(&self) -> &DMatrix<f64> {
        &self.values
    }

    /// The coordinate y₁ of each node. At a contact line the grid is sheared, so it changes from column to column.
    pub fn y1(&self) -> DMatrix<f64> {
        Self::matrix(&self.grid, self.grid.points().map(|[y1, _]| y1))
    }

    /// The coordinate y₂ of each node.
    pub fn y2(&self) -> DMatrix<f64> {
        Self::matrix(&self.grid, self.grid.points().map(|[_, y2]| y2))
    }

    /// The quadrature weight of each node, so that `weights().dot(f)` is the integral of f.
    ///
    /// On an open axis the far weights are huge. An integrand must die away there, and had best be cut off.
    pub fn weights(&self) -> DMatrix<f64> {
        Self::matrix(&self.grid, self.grid.weights())
    }

    /// The value at (y₁, y₂) by spectral interpolation, or zero outside the grid. A direction that does not vary is
    /// ignored.
    pub fn at(&self, y1: f64, y2: f64) -> f64 {
        self.grid.values_at(self.values.as_slice(), &[[y1, y2]])[0]
    }
}

/// The weighted densities of the hard cores of a whole mixture. Their grid reaches on to the surface of the wall.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct WeightedProfile {
    /// The local packing fraction n₃.
    pub n3: Field,
    /// The surface density n₂.
    pub n2: Field,
    /// The components of the vector n₂ in y₁ and in y₂.
    pub n2_vector: [Field; 2],
}

/// One density with its fields: an equilibrium, or a frame of a run. Species are counted from zero.
///
/// ```
/// let profile = meniscus::solve(&meniscus::Scenario::preset("slit")?)?.profile();
/// let density = profile.density(0)?;
/// let particles = density.weights().dot(density.values());
/// assert!(particles > 0.0 && density.y2().len() == density.values().len());
/// # Ok::<(), meniscus::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Profile(pub(super) Arc<Solution>);

impl Equilibrium {
    /// The nodes, the density and the other fields of this solution.
    pub fn profile(&self) -> Profile {
        // No field depends on the text of the scenario.
        Profile(Arc::new(Solution::new(&Arc::default(), self.state.clone(), Some(self.summary()))))
    }
}

impl Profile {
    fn state(&self) -> &State {
        &self.0.state
    }

    fn grid(&self, species: usize) -> Result<&Grid> {
        if species < self.species() {
            return Ok(self.state().problem.grid(species));
        }
        let last = self.species() - 1;
        Err(Error::input("species", format!("there is no species {species}; use 0 to {last}")))
    }

    /// One `part` of some `fields` of the frame. It is zero in an equilibrium.
    fn of_frame(&self, grid: &Grid, fields: fn(&Frame) -> &[f64], part: usize) -> Field {
        match &self.0.frame {
            Some(frame) => Field::new(grid, frame.state.problem.part(fields(frame), part).iter().copied()),
            None => Field::new(grid, vec![0.0; grid.len()]),
        }
    }

    /// The number of species.
    pub fn species(&self) -> usize {
        self.0.species()
    }

    /// The time of a frame. It is zero for an equilibrium.
    pub fn time(&self) -> f64 {
        self.0.time()
    }

    /// The density of a species at its nodes. Each size of particle has its own, from where it touches the wall.
    ///
    /// # Errors
    /// If there is no such species. The same holds for the other fields.
    pub fn density(&self, species: usize) -> Result<Field> {
        Ok(Field::new(self.grid(species)?, self.state().density_of(species).iter().copied()))
    }

    /// The density of each species at (y₁, y₂), as [`Equilibrium::density_at`] gives it.
    pub fn density_at(&self, y1: f64, y2: f64) -> Vec<f64> {
        self.state().densities_at([y1, y2])
    }

    /// The external potential V on a species, at the nodes of its density. It may be infinite.
    pub fn external_potential(&self, species: usize) -> Result<Field> {
        let grid = self.grid(species)?;
        let problem = &self.state().problem;
        let potential =
            problem.potential_at(self.time()).map_err(|error| error.in_units(problem.model.units))?;
        Ok(Field::new(grid, problem.part(&potential, species).iter().copied()))
    }

    /// The excess chemical potential δF_ex/δn of a species, at the nodes of its density.
    pub fn excess_chemical_potential(&self, species: usize) -> Result<Field> {
        let grid = self.grid(species)?;
        let functional =
            self.0.functional().ok_or_else(|| Error::Failed("the functional has no value here".into()))?;
        Ok(Field::new(grid, self.state().problem.part(&functional.excess, species).iter().copied()))
    }

    /// The components in y₁ and in y₂ of the flux of a species. Both are zero in an equilibrium.
    pub fn flux(&self, species: usize) -> Result<[Field; 2]> {
        let grid = self.grid(species)?;
        Ok([0, 1].map(|direction| self.of_frame(grid, |frame| &frame.flux, 2 * species + direction)))
    }

    /// The rate ∂n/∂t of a species. It is zero in an equilibrium.
    pub fn rate(&self, species: usize) -> Result<Field> {
        Ok(self.of_frame(self.grid(species)?, |frame| &frame.rate, species))
    }

    /// The weighted densities, if the particles have hard cores.
    pub fn weighted_densities(&self) -> Option<WeightedProfile> {
        let problem = &self.state().problem;
        let places = problem.model.fluid.interactions.hard_core?.shape.plotted;
        let nodes = &self.0.functional()?.weighted;
        let [n3, n2, across, along] =
            places.map(|place| Field::new(&problem.grids.weighted, nodes.iter().map(|node| node[place])));
        Some(WeightedProfile { n3, n2, n2_vector: [along, across] })
    }

    /// The disjoining pressure Π(y₁), as a field of one column, if the domain has one wall and varies along it.
    pub fn disjoining_pressure(&self) -> Option<Field> {
        let (axis, values) = self.0.disjoining.as_ref()?.at_nodes();
        let grid = Grid { along: axis.clone(), across: crate::spectral::Axis::uniform(), shear: 0.0 };
        Some(Field::new(&grid, values.iter().copied()))
    }
}
