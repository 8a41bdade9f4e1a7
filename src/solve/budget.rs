//! Refuses dense operators that this machine could not hold or build.

use crate::base::{Error, Result};
use crate::convolution::Form;
use crate::geometry::Grids;
use crate::physics::Interactions;

/// The share of the free memory that they may take.
const SHARE: f64 = 0.7;
/// Multiplications for one matrix: about a quarter of an hour on a laptop.
const MOST_WORK: f64 = 3e12;

/// In bytes. Where the system does not say, a modest guess.
fn free_memory() -> f64 {
    const GUESS: f64 = 4e9;
    let Ok(mut system) = sysinfo::System::new() else { return GUESS };
    system.refresh_memory();
    let of_container =
        system.cgroup_limits().map_or(u64::MAX, |limits| limits.total_memory.saturating_sub(limits.rss));
    match system.available_memory().min(of_container) {
        0 => GUESS,
        bytes => bytes as f64,
    }
}

/// `pairs` is the number of operators for pair potentials.
pub(super) fn check(form: Form, interactions: &Interactions, grids: &Grids, pairs: usize) -> Result<()> {
    let Form::Dense { points } = form else { return Ok(()) };
    let (grid, weighted) = (&grids.density[0], grids.weighted.len() as f64);
    let weights =
        interactions.hard_core.map_or(0, |core| (core.shape.weights)(0.5).len()) * grids.density.len();
    let nodes = grid.len() as f64;
    let (bytes, free) =
        (8.0 * nodes * (2.0 * weights as f64 * weighted + pairs as f64 * nodes), free_memory());
    let remedy = "use fewer grid.points, or the operators \"factored\"";
    if bytes > SHARE * free {
        let problem = format!(
            "dense operators would take {:.1} GB, and {:.1} GB are free; {remedy}",
            1e-9 * bytes,
            1e-9 * free
        );
        return Err(Error::input("solver.operators", problem));
    }
    let longest = grid.across.elements().iter().map(|element| element.rule.len()).max().unwrap_or(0);
    let points = points.unwrap_or(20 + longest.max(grid.along.len()) / 2) as f64;
    if nodes * points * points * (longest * grid.along.len().max(8)) as f64 > MOST_WORK {
        return Err(Error::input(
            "solver.operators",
            format!("dense operators with M = {points} would take hours to build; {remedy}"),
        ));
    }
    Ok(())
}
