//! The Henry coefficient and the isosteric heat, for a reservoir that is given by its pressure.

use std::sync::Arc;

use crate::base::Cancel;
use crate::base::algebra::{Matrix, add_scaled};
use crate::discrete::DiscreteProblem;
use crate::equilibrium::euler_lagrange::EulerLagrange;
use crate::equilibrium::iterate::gmres;
use crate::equilibrium::{Cache, Equilibrium};
use crate::integrals::quadrature::{integral_without_noise, volume_before};
use crate::physics::Fluid;
use crate::scenario::{Amount, Model};

/// The relative step of the central differences.
const STEP: f64 = 1e-4;

/// The slope of the isotherm of a species at zero pressure: of its particles in a closed domain, and else of its adsorption.
pub(crate) fn henry_coefficient(found: &Equilibrium, species: usize) -> Option<f64> {
    let (problem, model) = (&found.state.problem, &found.state.problem.model);
    let (grid, kind, temperature) = (problem.grid(species), model.domain.kind, problem.temperature());
    let heights = problem.part(&problem.potential, species).iter().map(|value| -value / temperature);
    let volume = if kind.is_bounded() {
        grid.integrate(&heights.map(f64::exp).collect::<Vec<f64>>())
    } else if kind.ends_in_bulk()
        && kind.has_surface()
        && model.externals[species].value([0.0, f64::INFINITY], 0.0) == 0.0
    {
        let excess =
            integral_without_noise(grid, &heights.map(f64::exp_m1).collect::<Vec<f64>>(), 0.0, &|_| 0.0);
        (excess
            - volume_before(grid, &model.domain)
            - crate::integrals::tail_corrections(&found.state)?[species] / temperature)
            / model.domain.wall_area()
    } else {
        return None;
    };
    Some(volume / temperature).filter(|coefficient| coefficient.is_finite())
}

/// The amount of each species that is adsorbed, to the first order in the change from this fluid to `fluid` with a reservoir of
/// these `densities`.
fn amounts_after(
    found: &Equilibrium,
    cache: &mut Cache,
    fluid: Fluid,
    densities: &[f64],
    solve: &dyn Fn(&[f64]) -> Option<Vec<f64>>,
) -> Option<Vec<f64>> {
    let own = &found.state.problem;
    let model =
        Model { fluid, amounts: densities.iter().copied().map(Amount::Bulk).collect(), ..own.model.clone() };
    let problem = Arc::new(DiscreteProblem::clone(own).with_model(model));
    let excess = if problem.model.fluid.interactions == own.model.fluid.interactions {
        found.excess.clone()
    } else {
        cache.operators(&problem, &Cancel::default()).ok()?
    };
    let equation = EulerLagrange { problem: &problem, excess: &excess };
    let mut field = found.field.clone();
    add_scaled(&mut field, -1.0, &solve(&equation.evaluate(found.field.clone())?.residual)?);
    let moved = Equilibrium::new(&problem, equation.evaluate(field)?, 0, excess.clone());
    if !problem.model.domain.kind.is_bounded() {
        return moved.adsorptions().into_iter().collect();
    }
    Some(
        (0..densities.len())
            .map(|species| problem.grid(species).integrate(moved.state.density_of(species)))
            .collect(),
    )
}

/// The isosteric heat of each species, and whether the excess that it is taken at has all but stopped rising with the pressure.
pub(crate) struct Heats {
    pub of_species: Vec<f64>,
    pub is_near_pole: bool,
}

/// Whether an isotherm of the excess is near a peak, given the `slopes` ∂Γ/∂n and each ratio Γ/n. Both are lengths.
///
/// The excess leaves out the bulk fluid that would fill the adsorbed layer, which takes the thickness of that layer off the slope.
/// Where the slope is no more than that, and is not the isotherm's own linear one, it is mostly what was taken off.
/// So it is past the peak, where the excess falls, unless it falls because the state is not `stable`.
fn is_near_peak(slopes: &Matrix, ratios: &[f64], diameter: f64, stable: bool) -> bool {
    const LAYERS: f64 = 2.0;
    let lengths = slopes.clone().complex_eigenvalues();
    let is_bent = |slope: f64| ratios.iter().all(|ratio| (slope - ratio).abs() > 0.5 * ratio.abs());
    let rise = |re: f64, im: f64| if stable && re < 0.0 { re } else { re.hypot(im) };
    lengths.iter().any(|slope| rise(slope.re, slope.im) < LAYERS * diameter && is_bent(slope.re))
}

/// The heat that each species gives off as it is adsorbed, q = −T (∂N/∂μ)⁻¹ (∂N/∂T) at constant partial pressures. N is the
/// amount in a pore, and the excess at a single wall.
pub(crate) fn isosteric_heats(found: &Equilibrium, cache: &mut Cache) -> Option<Heats> {
    let (problem, model) = (&found.state.problem, &found.state.problem.model);
    let (fluid, bulk, kind) = (&model.fluid, model.bulk_densities(), model.domain.kind);
    if !model.is_given_by_pressure || !kind.has_surface() || bulk.contains(&0.0) {
        return None;
    }
    let equation = EulerLagrange { problem, excess: &found.excess };
    let at = equation.evaluate(found.field.clone())?;
    let jacobian = equation.jacobian(&at);
    let solve = |right: &[f64]| {
        let outcome = gmres::solve(|change: &[f64]| Ok(jacobian(change)), right, 1e-9, 300).ok()?;
        (outcome.residual < 1e-6).then_some(outcome.solution)
    };
    let (count, total) = (bulk.len(), bulk.iter().sum::<f64>());
    let (mut by_density, mut potentials, mut by_temperature) =
        (Matrix::zeros(count, count), Matrix::zeros(count, count), Matrix::zeros(count, 1));
    for sign in [1.0, -1.0] {
        for species in 0..count {
            let mut densities = bulk.clone();
            densities[species] *= (sign * STEP).exp();
            add_scaled(
                by_density.column_mut(species).as_mut_slice(),
                sign,
                &amounts_after(found, cache, fluid.clone(), &densities, &solve)?,
            );
            add_scaled(
                potentials.column_mut(species).as_mut_slice(),
                sign,
                &fluid.chemical_potentials(&densities),
            );
        }
        let heated = Fluid::new(fluid.temperature * (sign * STEP).exp(), fluid.interactions.clone());
        let fractions: Vec<f64> = bulk.iter().map(|density| density / total).collect();
        let densities = heated.densities_at_pressure(&fractions, fluid.pressure(&bulk), total)?;
        add_scaled(
            by_temperature.as_mut_slice(),
            sign / (2.0 * STEP),
            &amounts_after(found, cache, heated, &densities, &solve)?,
        );
    }
    let slopes = Matrix::from_fn(count, count, |i, j| by_density[(i, j)] / (2.0 * STEP * bulk[j]));
    let heats = -potentials * by_density.lu().solve(&by_temperature)?;
    heats.iter().all(|heat| heat.is_finite()).then(|| {
        let ratios: Vec<f64> = found
            .adsorptions()
            .into_iter()
            .flatten()
            .zip(&bulk)
            .map(|(excess, density)| excess / density)
            .collect();
        let diameter = fluid.interactions.diameters.iter().copied().fold(0.0, f64::max);
        Heats {
            of_species: heats.data.into(),
            is_near_pole: !kind.is_bounded()
                && is_near_peak(&slopes, &ratios, diameter, found.stable != Some(false)),
        }
    })
}
