//! The grand potential of a density.

use super::quadrature::{NOISE, excess_integral, integral_without_noise, volume_before};
use crate::base::algebra::dot;
use crate::discrete::{ExcessFunctional, State};
use crate::geometry::Grid;
use crate::scenario::Amount;

/// An unbounded 2D fluid counts within this many diameters of the origin.
const COUNTED: f64 = 16.0;

/// Ω = F + ∫ n (V − μ), without μ for a species of fixed number.
///
/// In an open domain of one dimension it is the excess over the far field. An unbounded 2D fluid has no finite Ω, and
/// only the part near the origin counts.
///
/// Far nodes have huge quadrature weights, and the terms of Ω that are linear in n − n_bulk cancel only
/// between different grids. So those terms are moved onto the density's grid by the symmetry of the
/// convolutions. Every integrand is then quadratic in the deviation, and so is its error.
pub(crate) fn grand_potential(state: &State, excess: &ExcessFunctional, time: f64) -> f64 {
    let (problem, density) = (&state.problem, &state.density);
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
        let counted = grid.counted_nodes(state.density_of(species));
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
