//! Fields between the nodes, as a picture needs them.

use crate::base::algebra::Matrix;
use crate::discrete::State;
use crate::geometry::{CellMesh, Grid, Region, region};
use crate::physics::ExternalPotential;

type MeshFunction<'a> = &'a dyn Fn([&[f64]; 2]) -> Vec<f64>;

/// A field that has a value wherever the fluid can be.
pub(crate) enum ContinuousField<'a> {
    /// Values at the nodes of a grid.
    Nodal(&'a Grid, Vec<f64>),
    /// Values in a cell that jump at its solids, and are interpolated from the nearest nodes alone.
    Local(&'a Grid, Vec<f64>),
    /// The density of a species of an equilibrium, from its smooth part and the exact potential.
    Boltzmann(&'a State, usize, &'a [f64]),
    /// The density of a species in a run among solids.
    AmongSolids(&'a State, usize),
    /// An external potential at one time, over the extent of a grid.
    Potential(&'a Grid, &'a ExternalPotential, f64),
    /// The first plus a multiple of the second.
    Sum(Box<[ContinuousField<'a>; 2]>, f64),
    /// T ln n, where the density exceeds a floor.
    Ideal { density: Box<ContinuousField<'a>>, temperature: f64, floor: f64 },
}

/// The values of `function` at `points`, which it takes at once if they form a mesh.
fn at_points(points: &[[f64; 2]], function: MeshFunction<'_>) -> Vec<f64> {
    let width = points.iter().take_while(|point| point[1] == points[0][1]).count().max(1);
    let y1: Vec<f64> = points.iter().take(width).map(|point| point[0]).collect();
    let y2: Vec<f64> = points.iter().step_by(width).map(|point| point[1]).collect();
    if points.len() == y1.len() * y2.len()
        && points.iter().enumerate().all(|(k, point)| *point == [y1[k % width], y2[k / width]])
    {
        return function([&y1, &y2]);
    }
    // Any other points are the diagonals of small meshes.
    let of_some = |some: &[[f64; 2]]| {
        let [y1, y2]: [Vec<f64>; 2] = [0, 1].map(|d| some.iter().map(|point| point[d]).collect());
        function([&y1, &y2]).into_iter().step_by(some.len() + 1)
    };
    points.chunks(64).flat_map(of_some).collect()
}

impl ContinuousField<'_> {
    pub fn plus(self, scale: f64, other: Self) -> Self {
        Self::Sum(Box::new([self, other]), scale)
    }

    pub fn ends(&self) -> Region {
        match self {
            Self::Nodal(grid, _) | Self::Local(grid, _) | Self::Potential(grid, ..) => grid.extent(),
            Self::Boltzmann(state, species, _) | Self::AmongSolids(state, species) => {
                state.problem.grid(*species).extent()
            }
            Self::Sum(terms, _) => terms[0].ends(),
            Self::Ideal { density, .. } => density.ends(),
        }
    }

    /// The values at some points. `nodal` interpolates onto them, and `exact` evaluates there what is known on any mesh.
    fn evaluate(
        &self,
        exact: &dyn Fn(MeshFunction<'_>) -> Vec<f64>,
        nodal: &dyn Fn(&Grid, &[f64]) -> Vec<f64>,
    ) -> Vec<f64> {
        match self {
            Self::Nodal(grid, values) => nodal(grid, values),
            Self::Local(grid, values) => exact(&|mesh| CellMesh::of(grid).interpolate(values, mesh)),
            Self::Boltzmann(state, species, smooth) => {
                let mut values = nodal(state.problem.grid(*species), smooth);
                let potential = exact(&|mesh| state.problem.model.externals[*species].values(mesh, 0.0));
                state.apply_boltzmann_factor(&mut values, &potential);
                values
            }
            Self::AmongSolids(state, species) => exact(&|mesh| state.among_solids(*species, mesh)),
            Self::Potential(_, external, time) => exact(&|mesh| external.values(mesh, *time)),
            Self::Sum(terms, scale) => {
                let [first, second] = terms.each_ref().map(|term| term.evaluate(exact, nodal));
                first.iter().zip(second).map(|(first, second)| first + scale * second).collect()
            }
            Self::Ideal { density, temperature, floor } => {
                let ideal = |n: f64| if n > *floor { temperature * n.ln() } else { f64::NAN };
                density.evaluate(exact, nodal).into_iter().map(ideal).collect()
            }
        }
    }

    /// The values at `points`, with NaN where there is none.
    pub fn at(&self, points: &[[f64; 2]]) -> Vec<f64> {
        let exact = |function: MeshFunction<'_>| at_points(points, function);
        let mut values = self.evaluate(&exact, &|grid, values| grid.values_at(values, points));
        let ends = self.ends();
        for (value, point) in values.iter_mut().zip(points) {
            if !point.iter().zip(ends).all(|(y, [from, to])| (from..=to).contains(y)) {
                *value = f64::NAN;
            }
        }
        values
    }

    /// The values on an even mesh over `region`, edges included.
    pub fn mesh(&self, region: Region, size: [usize; 2]) -> Matrix {
        let [y1, y2] = [0, 1].map(|d| region::steps(region[d], size[d]));
        let exact = |function: MeshFunction<'_>| function([&y1, &y2]);
        let nodal = |grid: &Grid, values: &[f64]| region::mesh(grid, values, region, size).data.into();
        let mut mesh = Matrix::from_vec(size[0], size[1], self.evaluate(&exact, &nodal));
        if let Self::Boltzmann(..) = self {
            // In a mixture, the mesh may reach nearer to a wall than this species can.
            let [from, to] = self.ends()[1];
            for (j, _) in y2.iter().enumerate().filter(|(_, y2)| !(from..=to).contains(*y2)) {
                mesh.column_mut(j).fill(0.0);
            }
        }
        mesh
    }
}

/// The density of a species, as well as it is known between the nodes.
pub(crate) fn density_field(state: &State, species: usize) -> ContinuousField<'_> {
    match state.smooth_part(species) {
        Some(smooth) => ContinuousField::Boltzmann(state, species, smooth),
        None if state.problem.grids.is_nested() => ContinuousField::AmongSolids(state, species),
        None => ContinuousField::Nodal(state.problem.grid(species), state.density_of(species).to_vec()),
    }
}

/// A field of the flow, from its `values` at the nodes. Among solids, a sum of waves would ring.
pub(crate) fn flow_field(state: &State, values: Vec<f64>) -> ContinuousField<'_> {
    let grid = state.problem.grid(0);
    if state.problem.grids.is_nested() {
        ContinuousField::Local(grid, values)
    } else {
        ContinuousField::Nodal(grid, values)
    }
}
