//! The excess adsorption, and the far tails of integrals from a wall.

use super::Equilibrium;
use super::euler_lagrange::EulerLagrange;
use crate::base::algebra::{Matrix, dot};
use crate::discrete::State;
use crate::integrals::grand_potential::excess_integral;
use crate::integrals::grand_potential::{NOISE, integral_without_noise, volume_before};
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

impl State {
    /// The density of each species at the last node, which in an open domain lies at infinity.
    pub(crate) fn far_densities(&self) -> Vec<f64> {
        self.density.chunks(self.problem.nodes()).map(|field| field[field.len() - 1]).collect()
    }

    /// For each species, the part of ∫ (V − V(∞)) dV in one dimension that the nodes miss, because the potential
    /// falls off slowly. Nothing if the integral diverges.
    pub(crate) fn tail_corrections(&self) -> Option<Vec<f64>> {
        let model = &self.problem.model;
        let temperature = self.problem.temperature();
        let far = self.far_densities();
        let missed = |species: usize| {
            let axis = &self.problem.grid(species).across;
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
            Some(
                to_infinity(|y2| integrand(y2) * axis.direction().measure.area(y2), start, length)?
                    - by_nodes,
            )
        };
        (0..model.species()).map(missed).collect()
    }

    /// The adsorption by plain quadrature, if the species has a reservoir and the domain has solids, or has one dimension and
    /// one phase. Without a wall it is the whole excess, and not per area.
    pub(crate) fn adsorption_by_quadrature(&self, species: usize) -> Option<f64> {
        let model = &self.problem.model;
        let grid = self.problem.grid(species);
        let density = self.density_of(species);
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
}

impl Equilibrium {
    /// Γ of each species, where it has one and the integral converges.
    ///
    /// At a single wall, faint layers that the far nodes cannot follow leave noise there, which meets weights of 1e5.
    /// But far away δn = n − n(∞) obeys the linearised equation L δn = 0, and L is symmetric. So adding
    /// ⟨ψ, L δn − δΩ/δn⟩ − ⟨δn, L ψ⟩ changes nothing in the exact integral. With L ψ = 1 far away, it cancels every
    /// term of the far nodes that is linear in the noise. The ideal gas's part of L drops out.
    pub(crate) fn adsorptions(&self) -> Vec<Option<f64>> {
        let (state, problem) = (&self.state, &self.state.problem);
        let model = &problem.model;
        let temperature = problem.temperature();
        let nodes = problem.nodes();
        let plain: Vec<Option<f64>> =
            (0..model.species()).map(|species| state.adsorption_by_quadrature(species)).collect();
        if !model.domain.kind.ends_in_bulk() || plain.iter().all(Option::is_none) {
            return plain;
        }
        let far = state.far_densities();
        let Some(tails) = state.tail_corrections() else {
            return plain.into_iter().zip(far).map(|(plain, far)| plain.filter(|_| far == 0.0)).collect();
        };
        let at = EulerLagrange { problem, excess: &self.excess }.evaluate(self.field.clone());
        let (Some(inverse), Some(at)) = (model.fluid.stiffness(&far).try_inverse(), at) else { return plain };
        // ∂n_i/∂μ_j of the far field.
        let response = Matrix::from_fn(far.len(), far.len(), |i, j| {
            (far[i] * far[j]).sqrt() * inverse[(i, j)] / temperature
        });
        let linear = self.excess.linearise_in_bulk(&far, temperature);
        let less_far = |fields: &[f64]| -> Vec<f64> {
            fields
                .chunks(nodes)
                .flat_map(|field| field.iter().map(|value| value - field[nodes - 1]))
                .collect()
        };
        let deviation = less_far(&state.density);
        let residual = less_far(&at.residual);
        let felt = linear(&deviation);
        // ψ sets in smoothly beyond the first layers, so that it has no kinks of its own.
        let onset = 3.0 * model.fluid.interactions.diameters.iter().copied().fold(0.0, f64::max);
        let surface = if model.domain.kind.is_nucleus() {
            problem.resolution.centre
        } else {
            model.domain.bounds()[1][0]
        };
        let ramp = |y2: &f64| -(-((y2 - surface).max(0.0) / onset).powi(4)).exp_m1();
        let corrected = |(species, plain): (usize, Option<f64>)| {
            let shares: Vec<f64> = response.column(species).iter().copied().collect();
            let of = |other: usize| {
                problem
                    .grid(other)
                    .across
                    .nodes()
                    .iter()
                    .map(ramp)
                    .map(|ramp| shares[other] * ramp)
                    .collect::<Vec<f64>>()
            };
            let psi: Vec<f64> = (0..far.len()).flat_map(of).collect();
            let felt_psi = linear(&psi);
            let term = |k: usize| psi[k] * (felt[k] - residual[k]) - deviation[k] * felt_psi[k];
            let plain = plain?;
            if !model.domain.kind.is_radial() {
                return Some(
                    plain + (0..psi.len()).map(|k| problem.weights[k] * term(k)).sum::<f64>()
                        - dot(&shares, &tails),
                );
            }
            // About a centre even the rounding error of those terms is too much. Far away they tend to −ψ V.
            let integral = |other: usize| {
                let own = |k: usize| term(k) + if other == species { deviation[k] } else { 0.0 };
                let field: Vec<f64> = (other * nodes..(other + 1) * nodes).map(own).collect();
                let potential = |r: f64| model.externals[other].value([0.0, r], 0.0);
                let tail = |r: f64| {
                    if far[other] > 0.0 {
                        shares[other] * (potential(f64::INFINITY) - potential(r))
                    } else {
                        0.0
                    }
                };
                integral_without_noise(
                    problem.grid(other),
                    &field,
                    NOISE * far.iter().sum::<f64>().max(temperature * crate::base::algebra::max_abs(&shares)),
                    &tail,
                )
            };
            let before = far[species] * volume_before(problem.grid(species), &model.domain);
            Some(
                ((0..far.len()).map(integral).sum::<f64>() - before - dot(&shares, &tails))
                    / model.domain.wall_area(),
            )
        };
        plain.into_iter().enumerate().map(corrected).collect()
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
