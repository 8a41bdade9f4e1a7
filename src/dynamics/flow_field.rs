//! The velocity of a fluid as a whole, with its gradient, its stress and its force on the walls.

use super::Frame;
use super::frame::total;
use crate::base::algebra::{add_scaled, max_abs};
use crate::discrete::DiscreteProblem;
use crate::discrete::vacuum::{LEAST_SQUARE, WALL_LAYER, empty_below};
use crate::discretisations;
use crate::formula::Variable;
use crate::physics::flow::{Viscosity, capped_friction};
use crate::physics::{Material, PotentialTerm};
use crate::spectral::{Axis, QuadratureRule};

/// From this slip length on, the slip gives the stress at a wall more accurately than the gradient does.
const LONG_SLIP: f64 = 0.1;

#[derive(Debug, Clone)]
pub(crate) struct FlowField {
    /// The sum over the species.
    pub density: Vec<f64>,
    /// That of the centre of mass.
    pub velocity: [Vec<f64>; 2],
    /// `gradient[i][k]` is ∂v_i/∂y_k.
    gradient: [[Vec<f64>; 2]; 2],
    /// η and ζ.
    pub(super) viscosities: [Vec<f64>; 2],
}

impl FlowField {
    /// The field of a `density` and a `flux` whose species share one grid.
    pub(super) fn new(
        problem: &DiscreteProblem,
        [density, flux]: [&[f64]; 2],
        vacuum: f64,
        gradient: impl Fn(&[f64]) -> [Vec<f64>; 2],
    ) -> Self {
        let nodes = problem.nodes();
        let density = total(density, nodes, 1, 0);
        let velocity: [Vec<f64>; 2] = [0, 1].map(|d| {
            total(flux, nodes, 2, d)
                .iter()
                .zip(&density)
                .map(|(j, n)| j / (n * n + vacuum * vacuum + LEAST_SQUARE).sqrt())
                .collect()
        });
        let viscosities =
            problem.model.flow.viscosity.as_ref().map_or_else(
                || [vec![0.0; nodes], vec![0.0; nodes]],
                |viscosity| viscosity.at(&density, vacuum),
            );
        let gradient = velocity.each_ref().map(|component| gradient(component));
        Self { gradient, density, velocity, viscosities }
    }

    /// The field in a planar domain with solid walls. The flow along them reckons with the fluid as it is, down to the first of the
    /// `vacua`. Its compression reckons with no less density than the second: see [`WALL_LAYER`].
    pub(super) fn at_solid_walls(
        problem: &DiscreteProblem,
        [density, flux]: [&[f64]; 2],
        (viscosity, vacua): (&Viscosity, [f64; 2]),
        gradient: impl Fn(&[f64]) -> [Vec<f64>; 2],
    ) -> Self {
        let density = total(density, problem.nodes(), 1, 0);
        let masses = vacua.map(|vacuum| density.iter().map(|n| n.hypot(vacuum)).collect::<Vec<f64>>());
        let velocity: [Vec<f64>; 2] = [0, 1].map(|d| {
            total(flux, problem.nodes(), 2, d).iter().zip(&masses[d]).map(|(j, mass)| j / mass).collect()
        });
        // A planar compression meets 4η/3 + ζ, so ζ takes up what the floor adds to η.
        let ([shear, _], [floored, mut bulk]) =
            (viscosity.at(&density, vacua[0]), viscosity.at(&masses[1], 0.0));
        add_scaled(&mut bulk, 4.0 / 3.0, &floored);
        add_scaled(&mut bulk, -4.0 / 3.0, &shear);
        let gradient = velocity.each_ref().map(|component| gradient(component));
        Self { gradient, density, velocity, viscosities: [shear, bulk] }
    }

    /// The field of a frame of a viscous run.
    pub fn of(frame: &Frame) -> Option<Self> {
        let problem = &frame.state.problem;
        let viscosity = problem.model.flow.viscosity.as_ref()?;
        let vacuum = empty_below(&frame.state.density);
        let fields = [&frame.state.density[..], &frame.flux];
        // Runs that were saved with implicit steps in a cell gave each node the mean flux of two faces, which says little of a node
        // that is far emptier than they are.
        let vacuum = if problem.grids.is_nested() && !frame.is_explicit { 300.0 * vacuum } else { vacuum };
        let gradient = |field: &[f64]| discretisations::of(problem).gradient(problem.grid(0), field);
        if !problem.model.domain.has_solid_wall() {
            return Some(Self::new(problem, fields, vacuum, gradient));
        }
        let layer =
            frame.state.density.chunks(problem.nodes()).map(|field| WALL_LAYER * max_abs(field)).sum();
        Some(Self::at_solid_walls(problem, fields, (viscosity, [vacuum, layer]), gradient))
    }

    fn at_nodes(&self, value: impl Fn([[f64; 2]; 2], [f64; 2]) -> f64) -> Vec<f64> {
        let [[a, b], [c, d]] = &self.gradient;
        let [shear, bulk] = &self.viscosities;
        (0..a.len()).map(|k| value([[a[k], b[k]], [c[k], d[k]]], [shear[k], bulk[k]])).collect()
    }

    /// The velocity at some `points` in the fluid, on a spectral grid.
    pub fn velocities_at(&self, problem: &DiscreteProblem, points: &[[f64; 2]]) -> Vec<[f64; 2]> {
        let grid = problem.grid(0);
        let [along, across] = self.velocity.each_ref().map(|component| grid.values_at(component, points));
        along.into_iter().zip(across).map(<[f64; 2]>::from).collect()
    }

    #[cfg(feature = "cli")]
    pub fn speed(&self) -> Vec<f64> {
        self.velocity[0].iter().zip(&self.velocity[1]).map(|(along, across)| along.hypot(*across)).collect()
    }

    /// ∂v₂/∂y₁ − ∂v₁/∂y₂.
    #[cfg(feature = "cli")]
    pub fn vorticity(&self) -> Vec<f64> {
        self.at_nodes(|[[_, b], [c, _]], _| c - b)
    }

    /// The difference of the principal rates of strain in the plane. In a simple shear it is |∂v₁/∂y₂|.
    #[cfg(feature = "cli")]
    pub fn shear_rate(&self) -> Vec<f64> {
        self.at_nodes(|[[a, b], [c, d]], _| (a - d).hypot(b + c))
    }

    /// −∇·v.
    #[cfg(feature = "cli")]
    pub fn compression(&self) -> Vec<f64> {
        self.at_nodes(|[[a, _], [_, d]], _| -(a + d))
    }

    /// S : ∇v, the power that viscosity takes from a unit of volume.
    pub fn dissipation(&self) -> Vec<f64> {
        self.at_nodes(|[[a, b], [c, d]], [shear, bulk]| {
            shear * ((a - d).powi(2) + (b + c).powi(2)) + (shear / 3.0 + bulk) * (a + d).powi(2)
        })
    }

    /// S₁₁, S₁₂ and S₂₂.
    pub(super) fn stress(&self) -> [Vec<f64>; 3] {
        let normal = |own: f64, other: f64, [shear, bulk]: [f64; 2]| {
            2.0 * shear * own + (bulk - 2.0 / 3.0 * shear) * (own + other)
        };
        [
            self.at_nodes(|[[a, _], [_, d]], viscosities| normal(a, d, viscosities)),
            self.at_nodes(|[[_, b], [c, _]], [shear, _]| shear * (b + c)),
            self.at_nodes(|[[a, _], [_, d]], viscosities| normal(d, a, viscosities)),
        ]
    }

    /// The viscous force of the fluid along a wall, and the power that its slip takes. The wall lies across `direction`, at
    /// its lower or upper `side`, and slides at `speed`.
    pub(super) fn traction(
        &self,
        problem: &DiscreteProblem,
        [direction, side]: [usize; 2],
        speed: f64,
    ) -> [f64; 2] {
        let (grid, along) = (problem.grid(0), 1 - direction);
        let slip_length = problem.model.flow.walls[side].slip_length;
        let (stride, inwards) = ([1, grid.along.len()][direction], [1.0, -1.0][side]);
        let to_wall = extrapolation(grid.axes()[direction], side);
        let mut sums = [0.0; 2];
        for ((first, node), weight) in grid
            .nodes_at_end(direction, 0)
            .zip(grid.nodes_at_end(direction, side))
            .zip(grid.axes()[along].weights())
        {
            let slip = self.velocity[along][node] - speed;
            let stress = |(k, share): (usize, &f64)| {
                share
                    * self.viscosities[0][first + k * stride]
                    * self.gradient[along][direction][first + k * stride]
            };
            let traction = if slip_length >= LONG_SLIP {
                self.viscosities[0][node] * slip / slip_length
            } else {
                inwards * to_wall.iter().enumerate().map(stress).sum::<f64>()
            };
            add_scaled(&mut sums, weight * traction, &[1.0, if slip_length > 0.0 { slip } else { 0.0 }]);
        }
        sums
    }

    /// The force along y₁ of the fluid on the lower and on the upper wall, as far as there are walls of a finite length.
    pub fn wall_forces(&self, problem: &DiscreteProblem, time: f64) -> Vec<f64> {
        let (model, grid) = (&problem.model, problem.grid(0));
        if model.domain.kind.along.is_open() {
            return Vec::new();
        }
        let (speeds, weights) = (model.flow.wall_velocities(time), grid.weights());
        let force = |side: usize| {
            let mut force = self.traction(problem, [1, side], speeds[side])[0];
            let Some(wall) = model.externals[0].walls.get(side) else { return force };
            // A wall whose strength varies is pulled by its potential too, and a solid one by its grip.
            let mut pull = grid.at_nodes(|mesh| {
                let mut slopes = vec![0.0; mesh[0].len() * mesh[1].len()];
                wall.add_derivatives(&mut slopes, Variable::Y1, mesh, time);
                slopes
            });
            for ((pull, n), weight) in pull.iter_mut().zip(&self.density).zip(&weights) {
                *pull = if pull.is_finite() { *pull * n * weight } else { 0.0 };
            }
            force += pull.iter().sum::<f64>();
            for (node, friction) in wall_friction(problem, side).into_iter().enumerate() {
                force += weights[node]
                    * friction
                    * self.density[node].abs()
                    * (self.velocity[0][node] - speeds[side]);
            }
            force
        };
        (0..model.domain.kind.walls()).map(force).collect()
    }
}

/// The weights that give the value at one `side` of an axis, of the parabola that fits a field best in a thin layer there.
///
/// The slope at the wall itself would magnify the errors of a step by the tiny spacing of its nodes.
fn extrapolation(axis: &Axis, side: usize) -> Vec<f64> {
    const LAYER: f64 = 0.05;
    let (mut weights, mut basis) = (vec![0.0; axis.len()], vec![0.0; axis.len()]);
    for (x, weight) in QuadratureRule::gauss(24).over(0.0, 1.0) {
        basis.fill(0.0);
        axis.basis(axis.ends()[side] + [LAYER, -LAYER][side] * x, &mut basis);
        add_scaled(&mut weights, weight * (9.0 - 36.0 * x + 30.0 * x * x), &basis);
    }
    weights
}

/// The friction at each node by which the lower or the upper wall holds the fluid. Only a solid wall has any.
pub(super) fn wall_friction(problem: &DiscreteProblem, side: usize) -> Vec<f64> {
    let model = &problem.model;
    let Some((height, repulsion)) =
        model.externals[0].walls.get(side).and_then(|wall| Some((wall.height, wall.repulsion?)))
    else {
        return Vec::new();
    };
    let material = Material { strength: 0.0, repulsion: repulsion * model.flow.walls[side].grip };
    problem
        .grid(0)
        .coordinates()
        .map(|[_, y2]| capped_friction(material.flat_potential((y2 - height).abs()).0))
        .collect()
}
