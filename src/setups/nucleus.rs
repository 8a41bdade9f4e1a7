//! The critical nucleus of a metastable fluid.
//!
//! It is a saddle: a larger nucleus grows, and a smaller one shrinks. With its size held, it is a minimum, and an ordinary
//! iteration finds it. Holding it takes a force, and secants find the size at which that vanishes.

use std::sync::Arc;

use super::{completed, discretise};
use crate::base::algebra::{add_scaled, dot, max_abs};
use crate::base::units::Dimension;
use crate::base::{Error, Message, Remedy, Result, say};
use crate::discrete::functional::ExcessFunctional;
use crate::discrete::{CumulativeObserver, DiscreteProblem, HeldSize, Observer, Stage};
use crate::discretisations::{GridChoice, default_resolution};
use crate::equilibrium::euler_lagrange::{EulerLagrange, Iterate};
use crate::equilibrium::guess::field_of;
use crate::equilibrium::iterate::{self, IterationMonitor};
use crate::equilibrium::{Cache, Equilibrium};
use crate::physics::{Metastability, NucleusShape};
use crate::scenario::Model;
use crate::scenario::tables::Method;

const MOST_SECANTS: usize = 30;

/// Rounding would decide the size of a nucleus with a larger radius than this, or with a smaller driving force, in k_BT.
const LARGEST: f64 = 3000.0;
const WEAKEST: f64 = 1e-9;

/// Holds the size of `field`. Growth is greatest where the density is midway between the two phases.
fn held_size(problem: &DiscreteProblem, phases: &Metastability, field: &[f64]) -> HeldSize {
    let density = problem.density(field).0;
    let contrast = phases.contrast();
    let mut growth: Vec<f64> = Vec::with_capacity(field.len());
    for (species, own) in contrast.iter().enumerate() {
        let rise = if *own == 0.0 { 0.0 } else { (phases.inside[species] / phases.outside[species]).ln() };
        let shares = problem
            .part(&density, species)
            .iter()
            .map(|n| if *own == 0.0 { 0.0 } else { ((n - phases.outside[species]) / own).clamp(0.0, 1.0) });
        let shares: Vec<f64> = shares.collect();
        // The noise far away must not count, as it meets huge weights.
        let floor = 1e-3 * shares.iter().map(|share| share * (1.0 - share)).fold(0.0, f64::max);
        growth.extend(shares.iter().map(|share| rise * (share * (1.0 - share) - floor).max(0.0).powi(2)));
    }
    let peak = max_abs(&growth);
    growth.iter_mut().for_each(|part| *part /= peak);
    let mut measure: Vec<f64> = growth
        .iter()
        .zip(&density)
        .zip(&problem.weights)
        .map(|((part, n), weight)| part * n * weight)
        .collect();
    let square = dot(&measure, &growth);
    measure.iter_mut().for_each(|weight| *weight /= square);
    HeldSize { size: dot(&measure, field), growth, measure }
}

fn lost(monitor: &IterationMonitor<'_>) -> Error {
    let advice = if monitor.is_out_of_iterations() {
        say!(Remedy::MoreIterations, ".")
    } else {
        say!(
            "No critical nucleus was found. Move the density away from the spinodal, raise the temperature, or ",
            Remedy::AddPoints,
            "."
        )
    };
    Error::not_converged(monitor.least_error, monitor.iterations(), advice)
}

/// Solves `problem` from `start` with the size `held`, to `tolerance`. Returns the iterate of the free problem, and the force
/// that holds it, which is positive if the nucleus would shrink.
fn solve_held(
    problem: &DiscreteProblem,
    excess: &ExcessFunctional,
    (held, start): (&HeldSize, Vec<f64>),
    tolerance: f64,
    observer: &mut dyn Observer,
) -> Result<(Iterate, f64)> {
    let mut constrained = DiscreteProblem { held: Some(held.clone()), ..problem.clone() };
    constrained.model.solver.tolerance = tolerance;
    let own = problem.model.solver.method;
    let mut failure: Option<Error> = None;
    for method in if own == Method::Auto { vec![Method::Anderson, Method::Newton] } else { vec![own] } {
        constrained.model.solver.method = method;
        let constrained = Arc::new(constrained.clone());
        let equation = EulerLagrange { problem: &constrained, excess };
        let mut monitor = IterationMonitor::new(&constrained, observer);
        let found = equation
            .evaluate(start.clone())
            .map(|start| iterate::run(&equation, start, false, &mut monitor))
            .transpose()?
            .flatten();
        if let Some(free) = found.and_then(|found| EulerLagrange { problem, excess }.evaluate(found.field)) {
            let force = dot(&held.measure, &free.residual);
            return Ok((free, force));
        }
        failure = Some(lost(&monitor));
    }
    Err(failure.unwrap_or(Error::Cancelled))
}

/// The phases of `model`, and the rough shape of its nucleus.
fn estimate(model: &Model) -> Result<(&Metastability, NucleusShape)> {
    let phases = model
        .metastability
        .as_ref()
        .ok_or_else(|| Error::Failed("a nucleus needs a metastable fluid".into()))?;
    let shape = phases.shape(&model.fluid, model.domain.kind.across.measure.power);
    let refuse = |message: Message| Err(Error::input("species.0.bulk_density", message));
    if shape.height > 0.5 && shape.radius > LARGEST * model.fluid.interactions.diameters[0] {
        return refuse(say!(
            "this is so near coexistence that the nucleus has a radius of about ",
            Dimension::Length.of(shape.radius).digits(2),
            "; move further from it, or use the domain `interface`"
        ));
    } else if shape.force < WEAKEST * model.fluid.temperature || shape.radius <= 0.0 {
        return refuse("this is so near the spinodal that the barrier is lost in rounding error; move towards coexistence".into());
    }
    Ok((phases, shape))
}

/// The field of a nucleus of this `shape`.
fn field_of_nucleus(problem: &DiscreteProblem, phases: &Metastability, shape: NucleusShape) -> Vec<f64> {
    let contrast = phases.contrast();
    let of = |(species, contrast): (usize, f64)| {
        problem
            .grid(species)
            .across
            .nodes()
            .iter()
            .map(move |r| phases.outside[species] + shape.share(*r) * contrast)
    };
    field_of(problem, contrast.into_iter().enumerate().flat_map(of))
}

/// A grid about the nucleus, and a guess whose radius is right to a small part of the width of its surface.
pub(crate) fn nucleus_problem(
    cache: &mut Cache,
    model: &Model,
    choice: &GridChoice,
    observer: &mut dyn Observer,
) -> Result<DiscreteProblem> {
    let model = completed(cache, model, observer)?;
    let (phases, mut shape) = estimate(&model)?;
    let resolution = match choice {
        GridChoice::Default => default_resolution(&model, 0.0),
        GridChoice::Resolution(resolution) => *resolution,
        GridChoice::Refined(resolution, grids) => {
            return discretise(model.clone(), *resolution, grids.clone());
        }
    };
    cache.forget_solutions();
    let about = |centre: f64, observer: &dyn Observer| {
        let (resolution, grids) =
            GridChoice::Resolution(crate::geometry::Resolution { centre, ..resolution }).lay_out(
                &model,
                0.0,
                observer.cancel(),
            )?;
        discretise(model.clone(), resolution, grids)
    };
    // Laplace's law knows a large radius better than a square gradient does.
    if let Some(flat) = model.capillarity.filter(|_| shape.radius > 5.0 * shape.width) {
        shape.radius =
            f64::from(model.domain.kind.across.measure.power) * flat.tension / phases.pressure_difference;
    }
    let mut problem = about(shape.radius, observer)?;
    let mut last: Option<(f64, f64)> = None;
    observer.stage(Stage::Iteration);
    for _ in 0..MOST_SECANTS {
        if (problem.resolution.centre - shape.radius).abs() > 0.7 * shape.width {
            problem = about(shape.radius, observer)?;
        }
        let excess = cache.operators(&problem, observer.cancel())?;
        let start = field_of_nucleus(&problem, phases, shape);
        let held = held_size(&problem, phases, &start);
        let tolerance = (3e-3 * shape.force * (shape.width / shape.radius).min(1.0)).max(1e-12);
        let (found, force) = solve_held(&problem, &excess, (&held, start), tolerance, observer)?;
        problem.guess = found.field;
        // The force is nearly linear in the curvature.
        let curvature = shape.radius.recip();
        let slope =
            last.map(|(other, earlier)| (force - earlier) / (curvature - other)).filter(|slope| *slope > 0.0);
        let trial = (0.3 * shape.width / shape.radius).min(0.15) * if last.is_some() { 3.0 } else { 1.0 };
        let change =
            slope.map_or(trial.copysign(force), |slope| (force / slope / curvature).clamp(-0.4, 0.3));
        if slope.is_some() && change.abs() * shape.radius < 0.03 * shape.width {
            break;
        }
        last = Some((curvature, force));
        shape.radius /= 1.0 - change;
    }
    Ok(problem)
}

/// Frees the size of a nucleus that is nearly right: the last solution, or else the guess of `problem`.
pub(crate) fn converge_nucleus(
    cache: &mut Cache,
    problem: &Arc<DiscreteProblem>,
    observer: &mut dyn Observer,
) -> Result<Equilibrium> {
    let (phases, shape) = estimate(&problem.model)?;
    let mut field = cache.warm_field(problem).unwrap_or_else(|| problem.guess.clone());
    let excess = cache.operators(problem, observer.cancel())?;
    let mut observer = CumulativeObserver::new(observer);
    let tolerance = problem.model.solver.tolerance.min((1e-5 * shape.force).max(1e-13));
    let mut held = held_size(problem, phases, &field);
    let mut last: Option<(f64, f64, Vec<f64>)> = None;
    let longest = 0.2 * shape.height * problem.temperature();
    let mut least = f64::INFINITY;
    for _ in 0..MOST_SECANTS {
        let (found, force) = solve_held(problem, &excess, (&held, field), 0.3 * tolerance, &mut observer)?;
        least = least.min(found.error);
        if found.error <= tolerance {
            return Ok(Equilibrium::new(problem, found, observer.iterations(), excess));
        }
        // The change of the field for a unit of size, and the step that would leave no force.
        let (direction, step): (Vec<f64>, f64) = match &last {
            Some((size, earlier, other)) => (
                found
                    .field
                    .iter()
                    .zip(other)
                    .map(|(now, before)| (now - before) / (held.size - size))
                    .collect(),
                (force * (held.size - size) / (earlier - force)).clamp(-longest, longest),
            ),
            None => (held.growth.clone(), 0.02 * longest.copysign(force)),
        };
        field = found.field.clone();
        add_scaled(&mut field, step, &direction);
        last = Some((held.size, force, found.field));
        held.size += step;
    }
    let advice = say!(
        "The size of the nucleus does not settle. Raise ‹solver.tolerance›, or ",
        Remedy::AddPoints,
        "."
    );
    Err(Error::not_converged(least, observer.iterations(), advice))
}
