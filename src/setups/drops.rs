//! Paints drops onto a density: at the start, and during a run.

use super::DiscreteProblem;
use crate::base::search::root;
use crate::base::{Error, Result};
use crate::discretisations;
use crate::geometry::Grid;
use crate::scenario::Amount;
use crate::scenario::tables::{DropTable, Phase};

/// This many widths of the interface from its edge, a drop has less than 1e-12 of the density.
const REACH: f64 = 14.0;
/// A drop is erased with this margin, in widths of the interface.
const MARGIN: f64 = 2.0;

/// The centres of the discs that make up `drop`, each with its weight. Along a stroke they add up to its radius.
fn discs(drop: &DropTable, radius: f64, width: f64) -> Vec<([f64; 2], f64)> {
    let overlap = (std::f64::consts::PI * radius * width).sqrt();
    let end = if drop.path.is_empty() { 1.0 } else { 0.5 };
    let mut discs: Vec<([f64; 2], f64)> = vec![(drop.centre, end)];
    discs.extend(drop.path.last().map(|last| (*last, end)));
    for [from, to] in drop.segments() {
        let length = (to[0] - from[0]).hypot(to[1] - from[1]);
        let count = (3.0 * length / overlap).ceil();
        let centre = |k: usize| [0, 1].map(|d| from[d] + (k as f64 + 0.5) / count * (to[d] - from[d]));
        discs.extend((0..count as usize).map(|k| (centre(k), length / count / overlap)));
    }
    discs
}

/// The nodes in one direction within `reach` of `centre` or of its nearest images, each with its distance.
fn nodes_near(grid: &Grid, direction: usize, centre: f64, reach: f64) -> Vec<(usize, f64)> {
    let axis = grid.axes()[direction];
    let mut near: Vec<(usize, f64)> = Vec::new();
    for (node, y) in axis.nodes().iter().enumerate() {
        match axis.fourier().map(|fourier| fourier.period()) {
            Some(period) => near.extend(
                [-2.0, -1.0, 0.0, 1.0].map(|image| (node, (y - centre).rem_euclid(period) + image * period)),
            ),
            None => near.push((node, y - centre)),
        }
    }
    near.retain(|(_, distance)| distance.abs() < reach);
    near
}

/// The length over which an interface follows a hyperbolic tangent.
fn tanh_width(problem: &DiscreteProblem) -> f64 {
    0.25 * problem.model.interface_width()
}

/// The share of a painted density that stands where the potential has this `value`.
fn admitted(problem: &DiscreteProblem, value: f64) -> f64 {
    discretisations::of(problem).admitted(&problem.model.domain, value / problem.temperature())
}

/// Blends `density` into `inside` within `drop`, whose radius is larger by `growth`.
///
/// The share of the inside is o/(1 + o), and the odds o of all discs and images add up. So it is smooth everywhere.
fn paint(problem: &DiscreteProblem, density: &mut [f64], drop: &DropTable, growth: f64, inside: f64) {
    let (grid, width, radius) = (problem.grid(0), tanh_width(problem), drop.radius + growth);
    if radius <= 0.0 {
        return;
    }
    let mut odds = vec![0.0; density.len()];
    for (centre, weight) in discs(drop, radius, width) {
        let [along, across] = [0, 1].map(|d| nodes_near(grid, d, centre[d], radius + REACH * width));
        let weight = -weight * (-4.0 * radius / width).exp_m1();
        for (j, up) in &across {
            for (i, aside) in &along {
                let distance = (aside * aside + up * up).sqrt();
                odds[i + j * grid.along.len()] += weight
                    * (2.0 * (radius - distance) / width).min(60.0).exp()
                    / (1.0 + (-4.0 * distance / width).exp());
            }
        }
    }
    for ((n, odds), v) in
        density.iter_mut().zip(odds).zip(&problem.potential).filter(|((_, odds), _)| *odds > 0.0)
    {
        *n += odds / (1.0 + odds) * (inside * admitted(problem, *v) - *n);
    }
}

/// The phase that fills the domain about the drops, if nothing else is said of it.
fn surrounding_phase(problem: &DiscreteProblem) -> Phase {
    let first = &problem.model.drops[0];
    if first.phase == Phase::Vapour && first.path.is_empty() { Phase::Liquid } else { Phase::Vapour }
}

/// The density of a `phase` when the chemical potential exceeds that of coexistence by `excess`, or by as much of
/// that as leaves both phases stable.
fn phase_density(problem: &DiscreteProblem, phase: Phase, excess: f64) -> Result<f64> {
    let fluid = &problem.model.fluid;
    let phases = problem
        .model
        .coexistence
        .ok_or_else(|| Error::input("drop", "this needs a liquid; lower ‹fluid.temperature›"))?;
    let saturated = [phases.liquid, phases.vapour];
    let level = fluid.chemical_potentials(&[phases.vapour])[0];
    let shifted = |halvings: i32| {
        let potential = level + excess * 0.5f64.powi(halvings);
        fluid
            .density_at_potential(potential, saturated[0])
            .zip(fluid.density_at_potential(potential, saturated[1]))
    };
    let (liquid, vapour) = (0..8).find_map(shifted).unwrap_or(saturated.into());
    Ok(if phase == Phase::Liquid { liquid } else { vapour })
}

/// The shift of the chemical potential at which the largest drop neither grows nor shrinks: Kelvin's equation.
fn kelvin_shift(problem: &DiscreteProblem) -> f64 {
    let inner = surrounding_phase(problem).other();
    let round = problem.model.drops.iter().filter(|drop| drop.phase == inner && drop.path.is_empty());
    let shift = || {
        let radius = round.map(|drop| drop.radius).reduce(f64::max)?;
        let phases = problem.model.coexistence?;
        Some(problem.model.capillarity?.tension / (radius * (phases.liquid - phases.vapour)))
    };
    shift().unwrap_or(0.0) * if inner == Phase::Liquid { 1.0 } else { -1.0 }
}

/// The start of a species: its typed density under the drops. Nothing if it has neither.
///
/// If the number of particles is given, the drops grow or shrink alike until they hold it.
pub(crate) fn start_density(problem: &DiscreteProblem, species: usize) -> Result<Option<Vec<f64>>> {
    let (model, grid) = (&problem.model, problem.grid(species));
    let mut typed = model
        .guesses
        .get(species)
        .and_then(Option::as_ref)
        .map(|formula| grid.at_nodes(|mesh| formula.values(mesh, 0.0)));
    if let Some(typed) = typed.as_mut().filter(|_| model.solids().is_some()) {
        typed.iter_mut().zip(problem.open_shares()).for_each(|(n, share)| *n *= share);
    }
    if model.drops.is_empty() {
        return Ok(typed);
    }
    let shift = kelvin_shift(problem);
    let of_phase =
        [phase_density(problem, Phase::Liquid, shift)?, phase_density(problem, Phase::Vapour, shift)?];
    let even = match model.amounts[0] {
        Amount::Bulk(density) => density,
        Amount::Particles(_) => of_phase[surrounding_phase(problem) as usize],
    };
    let background =
        typed.unwrap_or_else(|| problem.potential.iter().map(|v| even * admitted(problem, *v)).collect());
    let painted = |liquid_growth: f64| {
        let mut density = background.clone();
        for drop in &model.drops {
            let growth = if drop.phase == Phase::Liquid { liquid_growth } else { -liquid_growth };
            paint(problem, &mut density, drop, growth, of_phase[drop.phase as usize]);
        }
        density
    };
    let growth = match model.amounts[0] {
        Amount::Particles(number) if !model.counts_start[0] => {
            let furthest = model.domain.size[0].hypot(model.domain.size[1]);
            let surplus =
                |growth: f64| (1e6 * (grid.integrate(&painted(growth)) / number.max(1e-300) - 1.0)).round();
            let largest = model.drops.iter().map(|drop| drop.radius).fold(furthest, f64::max);
            root(surplus, 0.0, if surplus(0.0) > 0.0 { -largest } else { largest })
        }
        _ => 0.0,
    };
    Ok(Some(painted(growth)))
}

/// Paints onto `density` the change from the drops `before` to those of `problem`: what is gone is erased, and
/// what is new is added.
pub(crate) fn repaint(problem: &DiscreteProblem, density: &mut [f64], before: &[DropTable]) -> Result<()> {
    let common = before.iter().zip(&problem.model.drops).take_while(|(old, new)| old == new).count();
    let (before, after) = (&before[common..], &problem.model.drops[common..]);
    for gone in before.iter().filter(|drop| !after.contains(drop)) {
        paint(
            problem,
            density,
            gone,
            MARGIN * tanh_width(problem),
            phase_density(problem, gone.phase.other(), 0.0)?,
        );
    }
    for new in after.iter().filter(|drop| !before.contains(drop)) {
        paint(problem, density, new, 0.0, phase_density(problem, new.phase, 0.0)?);
    }
    Ok(())
}
