//! The excess adsorption by plain quadrature, and the far tails of integrals from a wall.

use super::quadrature::{excess_integral, integral_without_noise, volume_before};
use crate::discrete::State;
use crate::scenario::Amount;
use crate::spectral::QuadratureRule;

/// A tail is followed over this many doublings of the distance, and extrapolated from there as a power law.
const DOUBLINGS: i32 = 22;

/// Each doubling is cut into this many parts, so that the quadrature is finer than the nodes wherever those see a well.
const PARTS: i32 = 8;

/// ∫ f from `start` to infinity, where f is smooth on the scale of `length` plus the distance. Nothing if it diverges.
fn to_infinity(f: impl Fn(f64) -> f64, start: f64, length: f64) -> Option<f64> {
    let rule = QuadratureRule::gauss(16);
    let edge = |part: i32| start + length * ((f64::from(part) / f64::from(PARTS)).exp2() - 1.0);
    let of_part =
        |part: i32| rule.over(edge(part), edge(part + 1)).map(|(y, weight)| weight * f(y)).sum::<f64>();
    let panels: Vec<f64> =
        (0..DOUBLINGS).map(|panel| (panel * PARTS..(panel + 1) * PARTS).map(of_part).sum()).collect();
    let (sum, [.., first, second, last]) = (panels.iter().sum::<f64>(), &panels[..]) else { return None };
    let ratio = last / second;
    if last.abs() < 1e-8 && !(0.0..0.99).contains(&ratio) {
        return Some(sum);
    }
    let is_power_law =
        (0.0..0.99).contains(&ratio) && (last.abs() < 1e-8 || (second / first - ratio).abs() < 0.01);
    is_power_law.then(|| sum + last * ratio / (1.0 - ratio))
}

/// A polynomial that rises from zero, where `nearness` is one, to one at infinity, where it is zero. It is flat at both
/// ends, so that what it leaves of a slow tail falls fast enough for the nodes.
fn ramp(nearness: f64) -> f64 {
    (1.0 - nearness).powi(12) * (1.0 + nearness * (12.0 + nearness * (78.0 + 364.0 * nearness)))
}

/// For each species, the part of ∫ (V − V(∞)) dV in one dimension that the nodes miss, because the potential
/// falls off slowly. Nothing if the integral diverges.
pub(crate) fn tail_corrections(state: &State) -> Option<Vec<f64>> {
    let model = &state.problem.model;
    let temperature = state.problem.temperature();
    let far = state.far_densities();
    let missed = |species: usize| {
        let axis = &state.problem.grid(species).across;
        let external = &model.externals[species];
        let tail = &axis.elements()[axis.elements().len() - 1];
        let is_open =
            model.domain.kind.ends_in_bulk() && far[species] > 0.0 && !external.has_only_even_walls();
        if !is_open {
            return Some(0.0);
        }
        let Some((start, length)) = tail.map.scale() else { return Some(0.0) };
        let limit = external.value([0.0, f64::INFINITY], 0.0);
        // Boltzmann's factor keeps a barrier from counting, and the ramp leaves out what is near.
        let integrand = |y2: f64| {
            let excess = (external.value([0.0, y2], 0.0) - limit) / temperature;
            -temperature * (-excess.max(-1.0)).exp_m1() * ramp(length / (y2 - start + length))
        };
        let nodes = tail.nodes.start..tail.nodes.end - 1;
        let by_nodes: f64 = nodes.map(|node| axis.weights()[node] * integrand(axis.nodes()[node])).sum();
        Some(to_infinity(|y2| integrand(y2) * axis.direction().measure.area(y2), start, length)? - by_nodes)
    };
    (0..model.species()).map(missed).collect()
}

/// The adsorption by plain quadrature, if the species has a reservoir and the domain has solids, or has one dimension and
/// one phase. Without a wall it is the whole excess, and not per area.
pub(crate) fn adsorption_by_quadrature(state: &State, species: usize) -> Option<f64> {
    let model = &state.problem.model;
    let grid = state.problem.grid(species);
    let density = state.density_of(species);
    match model.amounts[species] {
        Amount::Bulk(bulk) if model.domain.kind.is_pore() => {
            Some((grid.integrate(density) - bulk * model.domain.pore_volume()) / model.domain.wall_area())
        }
        Amount::Bulk(_) if model.domain.kind.is_planar_wall() => {
            Some(excess_integral(grid, density, &model.domain))
        }
        Amount::Bulk(_) if model.domain.kind.ends_in_bulk() => {
            let far = density[density.len() - 1];
            let deviation: Vec<f64> = density.iter().map(|n| n - far).collect();
            let total = integral_without_noise(grid, &deviation, 1e-6 * far, &|_| 0.0)
                - far * volume_before(grid, &model.domain);
            Some(total / model.domain.wall_area())
        }
        Amount::Bulk(bulk) => {
            let regions = model.solids()?.regions();
            Some((grid.integrate(density) - bulk * regions.free_area()) / regions.surface_length())
        }
        Amount::Particles(_) => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn power_laws_are_followed_to_infinity_unless_they_diverge() {
        for power in [1.1, 1.5, 3.0] {
            assert_close(to_infinity(|y| y.powf(-power), 1.0, 2.0).unwrap(), 1.0 / (power - 1.0), 1e-5);
        }
        assert_close(to_infinity(|y| (-y).exp(), 0.0, 2.0).unwrap(), 1.0, 1e-12);
        assert_eq!([1.0, 0.5].map(|power| to_infinity(|y| 1e-3 * y.powf(-power), 1.0, 2.0)), [None; 2]);
    }
}
