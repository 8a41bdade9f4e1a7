//! The last resort of `auto`: solves an easier problem, and moves by steps towards the real one.

use super::{IterationMonitor, MIXING, anderson, solve_easier};
use crate::base::Result;
use crate::base::algebra::add_scaled;
use crate::discrete::DiscreteProblem;
use crate::equilibrium::euler_lagrange::{EulerLagrange, Iterate};
use crate::equilibrium::guess::{COLD_PACKING, cold_guess};
use crate::geometry::Phases;
use crate::scenario::Amount;

const FIRST_STEP: f64 = 0.125;
const LEAST_STEP: f64 = 0.002;
/// Iterations for one step, and for all.
const EFFORT: [usize; 2] = [400, 6000];

/// The problem with `share` of the potential and of each amount. A reservoir that could not be thinned without
/// boiling stays.
fn eased(problem: &DiscreteProblem, share: f64) -> DiscreteProblem {
    let mut eased = problem.clone();
    let fluid = &problem.model.fluid;
    let bulk = problem.model.bulk_densities();
    let scaled = |share: f64| bulk.iter().map(|density| share * density).collect::<Vec<f64>>();
    let thins = (1..20).all(|step| fluid.is_stable(&scaled(f64::from(step) / 20.0)));
    for amount in &mut eased.model.amounts {
        match amount {
            Amount::Bulk(density) if thins => *density *= share,
            Amount::Particles(number) => *number *= share,
            Amount::Bulk(_) => {}
        }
    }
    for value in &mut eased.potential {
        *value *= share;
    }
    eased.reservoir = fluid.chemical_potentials(&eased.model.bulk_densities());
    eased.model.solver.tolerance = problem.model.solver.tolerance.max(1e-5);
    eased
}

pub(super) fn run(
    equation: &EulerLagrange<'_>,
    monitor: &mut IterationMonitor<'_>,
) -> Result<Option<Iterate>> {
    if equation.problem.model.domain.kind.phases == Phases::Coexisting {
        return Ok(None);
    }
    let allowed =
        equation.problem.model.solver.max_iterations.unwrap_or(usize::MAX).min(monitor.seen + EFFORT[1]);
    let mut solved = Vec::<(f64, Vec<f64>)>::new();
    let mut step = FIRST_STEP;
    while step > LEAST_STEP && monitor.seen < allowed {
        let share = (solved.last().map_or(0.0, |last| last.0) + step).min(1.0);
        let mut problem = eased(equation.problem, share);
        problem.model.solver.max_iterations = Some(EFFORT[0].min(allowed - monitor.seen));
        let field = match &solved[..] {
            [] => cold_guess(&problem, COLD_PACKING),
            [(_, only)] => only.clone(),
            [.., (before, older), (last, newer)] => {
                let mut field = newer.clone();
                let ahead = (share - last) / (last - before);
                add_scaled(&mut field, ahead, newer);
                add_scaled(&mut field, -ahead, older);
                field
            }
        };
        let found = solve_easier(equation, problem, monitor, |easier, own| {
            easier.evaluate(field).map_or(Ok(None), |start| anderson::run(easier, start, 0.5 * MIXING, own))
        })?;
        match found {
            Some(found) if share == 1.0 => {
                monitor.past = None;
                return equation
                    .evaluate(found.field)
                    .map_or(Ok(None), |start| anderson::run(equation, start, 0.5 * MIXING, monitor));
            }
            Some(found) => {
                solved.push((share, found.field));
                step *= 1.5;
            }
            None => step *= 0.35,
        }
    }
    Ok(None)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::algebra::max_abs;
    use crate::discrete::SilentObserver;
    use crate::solve::Workspace;
    use crate::testing::preset;

    #[test]
    fn easing_alone_reaches_the_solution_of_the_direct_iteration() {
        for name in ["hard-wall", "wall-liquid"] {
            let mut direct = Workspace::default()
                .solve(&preset(name, &["wall.strength=1.5"]), &mut SilentObserver::default())
                .unwrap();
            let problem = &direct.state.problem;
            let mut silent = SilentObserver::default();
            let found = run(
                &EulerLagrange { problem, excess: &direct.excess },
                &mut IterationMonitor::new(problem, &mut silent),
            )
            .unwrap()
            .unwrap();
            add_scaled(&mut direct.field, -1.0, &found.field);
            assert!(max_abs(&direct.field) < 1e-7, "{name}");
        }
    }
}
