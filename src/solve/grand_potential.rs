//! The grand potential of a density.

use super::{Equilibrium, ExcessFunctional, State};
use crate::base::algebra::dot;
use crate::geometry::Grid;
use crate::scenario::Amount;

/// An unbounded 2D fluid counts within this many diameters of the origin.
const COUNTED: f64 = 16.0;
/// The rounding error of an energy density, relative to T n.
const NOISE: f64 = 1e-12;
/// A node with a larger weight would magnify that.
const HEAVY: f64 = 10.0;

impl State {
    /// Ω = F + ∫ n (V − μ), without μ for a species of fixed number.
    ///
    /// On an open planar axis it is the excess over the far field. An unbounded 2D fluid has no finite Ω, and
    /// only the part near the origin counts.
    ///
    /// Far nodes have huge quadrature weights, and the terms of Ω that are linear in n − n_bulk cancel only
    /// between different grids. So those terms are moved onto the density's grid by the symmetry of the
    /// convolutions. Every integrand is then quadratic in the deviation, and so is its error.
    pub(super) fn grand_potential(&self, excess: &ExcessFunctional, time: f64) -> f64 {
        let (problem, density) = (&self.problem, &self.density);
        let model = &problem.model;
        let temperature = problem.temperature();
        let nodes = problem.nodes();
        let open = model.domain.kind.is_planar() && model.domain.kind.walls() < 2;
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
            if open && model.domain.kind.walls() == 1 {
                return integral_without_noise(grid, field, noise, tail);
            } else if grid.is_one_dimensional() {
                return excess_integral(grid, field);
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
    /// The excess grand potential per area of a planar solution: per wall, with y₂ = 0 as the dividing plane.
    pub(super) fn excess_grand_potential(&self) -> f64 {
        let model = &self.state.problem.model;
        let total = self.state.grand_potential(&self.excess, 0.0);
        if model.domain.kind.walls() < 2 {
            return total;
        }
        0.5 * (total + model.fluid.pressure(&model.bulk_densities()) * model.domain.size[1])
    }

    /// The surface tension, with the far tail of the potential. Nothing if there is no tension, or if its integral
    /// diverges.
    pub(crate) fn surface_tension(&self) -> Option<f64> {
        let tails = self.state.problem.model.has_tension().then(|| self.state.tail_corrections())??;
        Some(self.excess_grand_potential() + dot(&self.state.far_densities(), &tails))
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

/// ∫ f dy₂ of a planar field. On an open axis its far value is taken off, from y₂ = 0 on.
///
/// At a free interface that leaves a constant on the vapour side of each term of the grand potential. The
/// constants cancel, since the terms share an axis and both phases have one pressure.
pub(super) fn excess_integral(grid: &Grid, field: &[f64]) -> f64 {
    let [start, end] = grid.across.ends();
    let far = if end.is_infinite() { field[field.len() - 1] } else { 0.0 };
    let above: Vec<f64> = field.iter().map(|value| value - far).collect();
    dot(grid.across.weights(), &above) - if start.is_finite() { far * start } else { 0.0 }
}

/// ∫ f dy₂ from a wall, less the far value of f. Far away the field exceeds its limit by `tail`, which is taken in
/// its place wherever the two agree to within `noise`.
fn integral_without_noise(grid: &Grid, field: &[f64], noise: f64, tail: &dyn Fn(f64) -> f64) -> f64 {
    let (axis, far) = (&grid.across, field[field.len() - 1]);
    let term = |((y2, weight), value): ((&f64, &f64), &f64)| {
        let known = (*weight > HEAVY).then(|| tail(*y2)).filter(|known| (value - far - known).abs() < noise);
        weight * known.unwrap_or(value - far)
    };
    axis.nodes().iter().zip(axis.weights()).zip(field).map(term).sum::<f64>() - far * axis.ends()[0]
}
