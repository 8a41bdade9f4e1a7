//! The speed of periodic domains.

use super::ratios::{Ratio, best_of, in_products, seconds_of};
use crate::base::Result;
use crate::base::platform::threads::on_threads;
use crate::scenario::Scenario;

fn drop_scenario(changes: &[&str]) -> Result<Scenario> {
    Scenario::preset("sessile-drop")?.with_assignments(&["drop=[]"])?.with_assignments(changes)
}

pub(super) fn drops() -> Result<Vec<Ratio>> {
    let sessile = drop_scenario(&[
        "domain={ kind = 'channel', width = 15, period = 36 }",
        "wall.strength=1.071",
        "species=[{ particles = 70, initial_density = '0.028 + 0.297*(1 - tanh(hypot(y1 - 18, y2 + 5) - 11))' }]",
    ])?;
    let merging = drop_scenario(&[
        "domain={ kind = 'cell', size = [32, 24] }",
        "wall={}",
        "species.0.initial_density=0.028 + 0.297*(1 - tanh(hypot(y1 - 11, y2 - 11) - 4.5) + 1 - tanh(hypot(y1 - 21, y2 - 12) - 3.5))",
        "dynamics.end=40",
    ])?;
    Ok(vec![
        in_products("Time of a sessile drop", &sessile, 400.0)?,
        in_products("Time of two drops merging", &merging, 400.0)?,
    ])
}

/// `theirs` is the time that FeOs takes for the same error.
pub(super) fn obstacle(theirs: Option<f64>) -> Result<Vec<Ratio>> {
    let scenario = Scenario::default().with_assignments(&[
        "fluid.hard_core=white-bear",
        "species=[{ bulk_density = 0.5, potential = '8*exp(-((y1 - 6)^2 + (y2 - 6)^2)/4)' }]",
        "domain={ kind = 'cell', size = [12, 12] }",
    ])?;
    let ours = on_threads(1, || best_of(20, || seconds_of(&scenario)))?;
    let work = "Speed of an obstacle in a cell, one thread";
    Ok(vec![Ratio::beside_feos(work, ours, theirs, 100.0, &format!("{:.1} ms", 1e3 * ours))])
}

/// Hard spheres about a soft obstacle, in cells of 50 and of 200 diameters.
pub(super) fn growth() -> Result<Vec<Ratio>> {
    let measure = |side: f64| {
        let scenario = Scenario::default().with_assignments(&[
            "species.0.bulk_density=0.5",
            "well=[{ depth = -4, width = 3 }]",
            "domain.kind=cell",
        ])?;
        let scenario = scenario.with("domain.size", [side; 2])?;
        let nodes = crate::solve(&scenario)?.state.problem.nodes() as f64;
        let seconds = on_threads(1, || best_of(2, || seconds_of(&scenario)))?;
        Ok((nodes, seconds, super::ratios::peak_memory(&scenario)?))
    };
    let [small, large] = [measure(50.0)?, measure(200.0)?];
    let expected = large.0 * large.0.ln() / (small.0 * small.0.ln());
    let detail = format!("{:.2} s on {} nodes, {:.2} s on {}", large.1, large.0, small.1, small.0);
    let (slowing, resident) = (large.1 / small.1 / expected, format!("{:.0} MB resident", 1e-6 * large.2));
    Ok(vec![
        Ratio::at_most("Time of a cell of 200 × 200", "N log N from 50 × 50", slowing, 1.5, detail),
        Ratio::at_most("Its memory", "3 kB a node", large.2 / (3000.0 * large.0), 1.0, resident),
    ])
}
