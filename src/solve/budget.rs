//! Refuses operators that this machine could not hold or build.

use crate::base::{Error, Result};
use crate::convolution::Form;
use crate::geometry::Grids;
use crate::physics::Interactions;

/// The share of the free memory that they may take.
const SHARE: f64 = 0.7;
/// Bytes that are not worth asking the system about.
const SMALL: f64 = 2e8;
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
    let (grid, weighted) = (&grids.density[0], grids.weighted.len() as f64);
    let weights =
        interactions.hard_core.map_or(0, |core| (core.shape.weights)(0.5).len()) * grids.density.len();
    let nodes = grid.len() as f64;
    let Form::Dense { points } = form else {
        // A generous rank, bands that are half full, and the past steps of the iteration.
        let (terms, heights) = (if grid.is_planar() { 1.0 } else { 25.0 }, grid.across.len() as f64);
        let across = (2 * weights) as f64 * grids.weighted.across.len() as f64 + pairs as f64 * heights;
        let bytes = 4.0 * terms * heights * across + 1500.0 * nodes * interactions.species() as f64;
        if bytes > SMALL && bytes > SHARE * free_memory() {
            let problem = format!(
                "this would take about {:.1} GB, which is not free; use fewer points, or fewer sizes of particle",
                1e-9 * bytes
            );
            return Err(Error::input("grid.points", problem));
        }
        return Ok(());
    };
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
