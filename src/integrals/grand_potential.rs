//! The grand potential of a density.

use crate::base::algebra::dot;
use crate::discrete::{ExcessFunctional, State};
use crate::equilibrium::Equilibrium;
use crate::geometry::Domain;
use crate::geometry::Grid;
use crate::scenario::Amount;

/// An unbounded 2D fluid counts within this many diameters of the origin.
const COUNTED: f64 = 16.0;
/// The rounding error of an energy density, relative to T n.
pub(crate) const NOISE: f64 = 1e-12;
/// A node with a larger weight would magnify that.
const HEAVY: f64 = 10.0;

/// About a centre, noise is taken out beyond the first of these distances, and ever more of it beyond the second. Both are in map
/// lengths.
const NEAR: f64 = 2.0;
const REMOTE: f64 = 20.0;

impl State {
    /// Ω = F + ∫ n (V − μ), without μ for a species of fixed number.
    ///
    /// In an open domain of one dimension it is the excess over the far field. An unbounded 2D fluid has no finite Ω, and
    /// only the part near the origin counts.
    ///
    /// Far nodes have huge quadrature weights, and the terms of Ω that are linear in n − n_bulk cancel only
    /// between different grids. So those terms are moved onto the density's grid by the symmetry of the
    /// convolutions. Every integrand is then quadratic in the deviation, and so is its error.
    pub(crate) fn grand_potential(&self, excess: &ExcessFunctional, time: f64) -> f64 {
        let (problem, density) = (&self.problem, &self.density);
        let model = &problem.model;
        let temperature = problem.temperature();
        let nodes = problem.nodes();
        let open = model.domain.kind.is_one_dimensional() && model.domain.kind.across.is_open();
        let far: Vec<f64> =
            density.chunks(nodes).map(|field| if open { field[nodes - 1] } else { 0.0 }).collect();
        let uniform: Vec<f64> = far.iter().flat_map(|n| std::iter::repeat_n(*n, nodes)).collect();
        let (weighted_terms, mean_field) =
            excess.both(|| excess.weighted_terms(density), || excess.mean_field(density));
        let (far_terms, far_mean_field) = if open {
            (excess.weighted_terms(&uniform), excess.mean_field(&uniform))
        } else {
            Default::default()
        };

        let endless = model.bulk_densities().iter().any(|density| *density > 0.0);
        let noise = NOISE * temperature * far.iter().sum::<f64>();
        let integrate = |grid: &Grid, field: &[f64], tail: &dyn Fn(f64) -> f64| {
            if model.domain.kind.ends_in_bulk() {
                let far = field[field.len() - 1];
                let above: Vec<f64> = field.iter().map(|value| value - far).collect();
                return integral_without_noise(grid, &above, noise, tail)
                    - far * volume_before(grid, &model.domain);
            } else if grid.is_one_dimensional() {
                return excess_integral(grid, field, &model.domain);
            }
            let [along, across] = [&grid.along, &grid.across].map(|axis| match axis.ends() {
                [_, end] if endless && end.is_infinite() => axis.weights_between([-COUNTED, COUNTED]),
                _ => axis.weights().to_vec(),
            });
            field.chunks(along.len()).zip(across).map(|(line, weight)| weight * dot(&along, line)).sum()
        };

        let (mut total, mut linear) = (0.0, vec![0.0; far.len()]);
        for (index, (term, nodes)) in weighted_terms.into_iter().enumerate() {
            let far_node = far_terms.get(index).and_then(|(_, nodes)| nodes.last());
            let slope = far_node.map(|node| term.gradient(node, temperature).1).unwrap_or_default();
            let curved: Vec<f64> =
                nodes.iter().map(|node| term.gradient(node, temperature).0 - slope.dot(node)).collect();
            total += temperature * integrate(&problem.grids.weighted, &curved, &|_| 0.0);
            for (species, linear) in linear.iter_mut().enumerate() {
                *linear += temperature * slope.dot(&term.uniform(species, temperature));
            }
        }
        for (species, linear) in linear.into_iter().enumerate() {
            let grid = problem.grid(species);
            let external = &model.externals[species];
            let has_reservoir = matches!(model.amounts[species], Amount::Bulk(density) if density > 0.0);
            let mu = if has_reservoir { problem.reservoir[species] } else { 0.0 };
            let counted = grid.counted_nodes(self.density_of(species));
            let energy = |(potential, node): (f64, usize)| {
                let n = density[node];
                let far_field = if open { far_mean_field[node] } else { 0.0 };
                let own = n * (temperature * (n.abs().ln() - 1.0) + potential - mu + linear);
                // Where there are no particles, ln n and V may be infinite.
                let own = if own.is_finite() && counted[node - species * nodes] { own } else { 0.0 };
                own + 0.5 * ((n - uniform[node]) * mean_field[node] + n * far_field)
            };
            let potential = |y2: f64| external.value([0.0, y2], time);
            let tail = |y2: f64| far[species] * (potential(y2) - potential(f64::INFINITY));
            let at_nodes =
                problem.with_solids(grid.at_nodes(|mesh| external.without_solids().values(mesh, time)));
            total += integrate(
                grid,
                &at_nodes.into_iter().zip(species * nodes..).map(energy).collect::<Vec<f64>>(),
                &tail,
            );
        }
        total
    }
}

impl Equilibrium {
    /// Ω + pV of a one-dimensional solution, per area of its walls if it has any. V is counted from where particles of unit diameter
    /// stop.
    pub(crate) fn excess_grand_potential(&self) -> f64 {
        let model = &self.state.problem.model;
        let total = self.state.grand_potential(&self.excess, 0.0);
        let of_bulk = if model.domain.kind.is_bounded() {
            model.fluid.pressure(&model.bulk_densities()) * model.domain.pore_volume()
        } else {
            0.0
        };
        (total + of_bulk) / model.domain.wall_area()
    }

    /// The surface tension, with the far tail of the potential. Nothing if there is no tension, or if its integral
    /// diverges.
    pub(crate) fn surface_tension(&self) -> Option<f64> {
        let tails = self.state.problem.model.has_tension().then(|| self.state.tail_corrections())??;
        Some(
            self.excess_grand_potential()
                + dot(&self.state.far_densities(), &tails) / self.state.problem.model.domain.wall_area(),
        )
    }

    /// F + ∫ n V, with T n (ln n − 1) as the ideal part. Nothing unless the domain is bounded.
    pub(crate) fn free_energy(&self) -> Option<f64> {
        let problem = &self.state.problem;
        let model = &self.state.problem.model;
        let of_reservoir = |species: usize| match model.amounts[species] {
            Amount::Bulk(1e-300..) => {
                problem.reservoir[species] * problem.grid(species).integrate(self.state.density_of(species))
            }
            _ => 0.0,
        };
        model.domain.kind.is_bounded().then(|| {
            self.state.grand_potential(&self.excess, 0.0)
                + (0..model.species()).map(of_reservoir).sum::<f64>()
        })
    }
}

/// The volume between the lower bound of `domain` and the start of `grid`. It is negative if the grid reaches into the wall.
pub(crate) fn volume_before(grid: &Grid, domain: &Domain) -> f64 {
    let [start, bound] =
        [grid.across.ends()[0], domain.bounds()[1][0]].map(|y2| domain.kind.across.measure.volume(y2));
    if start.is_finite() { start - bound } else { 0.0 }
}

/// The integral of a field in one dimension. On an open axis its far value is taken off, from the lower bound of `domain` on.
///
/// At a free interface that leaves a constant on the vapour side of each term of the grand potential. The
/// constants cancel, since the terms share an axis and both phases have one pressure.
pub(crate) fn excess_integral(grid: &Grid, field: &[f64], domain: &Domain) -> f64 {
    let far = if grid.across.ends()[1].is_infinite() { field[field.len() - 1] } else { 0.0 };
    let above: Vec<f64> = field.iter().map(|value| value - far).collect();
    dot(grid.across.weights(), &above) - far * volume_before(grid, domain)
}

/// The integral of a field that vanishes far away, where it is `tail`. That is taken in its place wherever the two agree to
/// within `noise`.
///
/// About a centre the weights grow without bound, so the furthest nodes are allowed more noise. A faint field is allowed less.
pub(crate) fn integral_without_noise(
    grid: &Grid,
    field: &[f64],
    noise: f64,
    tail: &dyn Fn(f64) -> f64,
) -> f64 {
    let (axis, remoteness) = (&grid.across, grid.remoteness());
    let is_radial = axis.direction().is_radial();
    let term = |node: usize| {
        let allowed = match remoteness[node] {
            _ if !is_radial => {
                if axis.weights()[node] > HEAVY {
                    noise
                } else {
                    0.0
                }
            }
            ..NEAR => 0.0,
            distance => noise
                .min(1e-9 * crate::base::algebra::max_abs(field))
                .max(noise * (distance / REMOTE).powi(4)),
        };
        let known = (allowed > 0.0 && axis.weights()[node] > 0.0).then(|| tail(axis.nodes()[node]));
        axis.weights()[node]
            * known.filter(|known| (field[node] - known).abs() < allowed).unwrap_or(field[node])
    };
    (0..field.len()).map(term).sum()
}
