//! The excess adsorption of an equilibrium, free of the noise of the far nodes.

use super::euler_lagrange::EulerLagrange;
use crate::base::algebra::{Matrix, dot};
use crate::discrete::{ExcessFunctional, State};
use crate::integrals::quadrature::{NOISE, integral_without_noise, volume_before};
use crate::integrals::{adsorption_by_quadrature, tail_corrections};

/// Γ of each species, where it has one and the integral converges.
///
/// At a single wall, faint layers that the far nodes cannot follow leave noise there, which meets weights of 1e5.
/// But far away δn = n − n(∞) obeys the linearised equation L δn = 0, and L is symmetric. So adding
/// ⟨ψ, L δn − δΩ/δn⟩ − ⟨δn, L ψ⟩ changes nothing in the exact integral. With L ψ = 1 far away, it cancels every
/// term of the far nodes that is linear in the noise. The ideal gas's part of L drops out.
pub(super) fn adsorptions(state: &State, field: &[f64], excess: &ExcessFunctional) -> Vec<Option<f64>> {
    let problem = &state.problem;
    let model = &problem.model;
    let temperature = problem.temperature();
    let nodes = problem.nodes();
    let plain: Vec<Option<f64>> =
        (0..model.species()).map(|species| adsorption_by_quadrature(state, species)).collect();
    if !model.domain.kind.ends_in_bulk() || plain.iter().all(Option::is_none) {
        return plain;
    }
    let far = state.far_densities();
    let Some(tails) = tail_corrections(state) else {
        return plain.into_iter().zip(far).map(|(plain, far)| plain.filter(|_| far == 0.0)).collect();
    };
    let at = EulerLagrange { problem, excess }.evaluate(field.to_vec());
    let (Some(inverse), Some(at)) = (model.fluid.stiffness(&far).try_inverse(), at) else { return plain };
    // ∂n_i/∂μ_j of the far field.
    let response = Matrix::from_fn(far.len(), far.len(), |i, j| {
        (far[i] * far[j]).sqrt() * inverse[(i, j)] / temperature
    });
    let linear = excess.linearise_in_bulk(&far, temperature);
    let less_far = |fields: &[f64]| -> Vec<f64> {
        fields.chunks(nodes).flat_map(|field| field.iter().map(|value| value - field[nodes - 1])).collect()
    };
    let deviation = less_far(&state.density);
    let residual = less_far(&at.residual);
    let felt = linear(&deviation);
    // ψ sets in smoothly beyond the first layers, so that it has no kinks of its own.
    let onset = 3.0 * model.fluid.interactions.diameters.iter().copied().fold(0.0, f64::max);
    let surface =
        if model.domain.kind.is_nucleus() { problem.resolution.centre } else { model.domain.bounds()[1][0] };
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
                if far[other] > 0.0 { shares[other] * (potential(f64::INFINITY) - potential(r)) } else { 0.0 }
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
