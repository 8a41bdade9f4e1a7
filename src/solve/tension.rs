//! The excess grand potential of a planar solution.

use super::Equilibrium;
use super::excess::Convolved;
use crate::base::algebra::dot;
use crate::geometry::Grid;

impl Equilibrium {
    /// The excess grand potential per area: per wall, with y₂ = 0 as the dividing plane.
    ///
    /// Far nodes have huge quadrature weights, and the terms of Ω that are linear in n − n_bulk cancel only
    /// between different grids. So those terms are moved onto the density's grid by the symmetry of the
    /// convolutions. Every integrand is then quadratic in the deviation, and so is its error.
    pub(crate) fn surface_tension(&self) -> f64 {
        let (setting, density) = (&self.state.setting, &self.state.density);
        let (model, temperature, nodes) = (&setting.model, setting.temperature(), setting.nodes());
        let open = model.domain.kind.walls() < 2;
        let far: Vec<f64> =
            density.chunks(nodes).map(|field| if open { field[nodes - 1] } else { 0.0 }).collect();
        let uniform: Vec<f64> = far.iter().flat_map(|n| std::iter::repeat_n(*n, nodes)).collect();
        let Convolved { measures, mean_field } = self.excess.convolve(density);
        let Convolved { measures: far_measures, mean_field: far_field } = self.excess.convolve(&uniform);

        let mut total = 0.0;
        let mut linear = vec![0.0; far.len()];
        if let (Some(core), Some(bulk)) = (model.fluid.interactions.hard_core, far_measures.last()) {
            let slope = (core.gradient)(bulk).1;
            let curved: Vec<f64> =
                measures.iter().map(|node| (core.gradient)(node).0 - slope.dot(node)).collect();
            total = temperature * excess_integral(&setting.grids.weighted, &curved);
            let radii = model.fluid.interactions.diameters.iter().map(|diameter| 0.5 * diameter);
            linear = radii.map(|radius| temperature * slope.dot(&core.uniform(radius))).collect();
        }
        let energy = |node: usize| {
            let (n, pairs) = (density[node], mean_field[node]);
            n * (self.field[node] - temperature + linear[node / nodes])
                + 0.5 * ((n - uniform[node]) * pairs + n * far_field[node])
        };
        let energies: Vec<f64> = (0..density.len()).map(energy).collect();
        for (species, energies) in energies.chunks(nodes).enumerate() {
            total += excess_integral(setting.grid(species), energies);
        }
        if open {
            total
        } else {
            0.5 * (total + model.fluid.pressure(&model.bulk_densities()) * model.domain.size[1])
        }
    }
}

/// ∫ f dy₂ of a planar field. On an open axis its far value is taken off, from y₂ = 0 on.
///
/// At a free interface that leaves a constant on the vapour side of each term of the grand potential. The
/// constants cancel, since the terms share an axis and both phases have one pressure.
pub(crate) fn excess_integral(grid: &Grid, field: &[f64]) -> f64 {
    let [start, end] = grid.across.ends();
    let far = if end.is_infinite() { field[field.len() - 1] } else { 0.0 };
    let above: Vec<f64> = field.iter().map(|value| value - far).collect();
    dot(grid.across.weights(), &above) - if start.is_finite() { far * start } else { 0.0 }
}
