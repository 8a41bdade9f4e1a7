//! Refuses operators that this machine could not hold or build.

use super::mean_field::pair_groups;
use crate::base::platform::free_memory;
use crate::base::{Error, Result, say};
use crate::convolution::OperatorKind;
use crate::geometry::Grids;
use crate::physics::ExcessTerm;
use crate::scenario::Model;

/// The share of the free memory that the operators may take.
const SHARE: f64 = 0.7;
/// Bytes that are not worth asking the system about.
const SMALL: f64 = 2e8;
/// The bytes for each node and species of a periodic problem, most of which hold the past steps of the iteration.
const PER_PERIODIC_NODE: f64 = 3000.0;
/// Multiplications for one matrix: about a quarter of an hour on a laptop.
const MOST_WORK: f64 = 3e12;

/// Refuses a periodic domain that would not fit on these `points`, before anything is laid on them.
pub(crate) fn check_periodic(model: &Model, points: [usize; 2]) -> Result<()> {
    // Among solids the density has a finer grid of its own, on which a run keeps its past and its factors.
    let share = match model.needs_nested_grids() {
        true if model.has_dynamics && !model.is_viscous_cell() => 4.0,
        true => 1.6,
        false => 1.0,
    };
    let bytes = share * PER_PERIODIC_NODE * (points[0] * points[1] * model.species()) as f64;
    if !model.domain.kind.is_periodic() || bytes < SMALL || bytes < SHARE * free_memory() {
        return Ok(());
    }
    let (field, remedy) = match model.grid.points {
        Some(_) => ("grid.points", "use fewer points"),
        None => (
            if model.domain.kind.is_cell() { "domain.size" } else { "domain.period" },
            "make the domain smaller",
        ),
    };
    let ([along, across], needed, free) = (points, 1e-9 * bytes, 1e-9 * SHARE * free_memory());
    let message = say!(
        "{along} × {across} points would take about {needed:.0} GB, and {free:.0} GB may be used; {remedy}"
    );
    Err(Error::input(field, message))
}

/// `sizes` gives the density grid of each species.
pub(super) fn check(
    operator_kind: OperatorKind,
    terms: &[ExcessTerm],
    sizes: &[usize],
    grids: &Grids,
) -> Result<()> {
    let grid = &grids.density[0];
    let weighted = grids.weighted.len() as f64;
    let (mut weights, mut pairs) = (0, 0);
    for term in terms {
        match term {
            ExcessTerm::Weighted(term) => weights += term.weights(0).len() * grids.density.len(),
            ExcessTerm::MeanField(term) => pairs += pair_groups(term, sizes).len(),
        }
    }
    let nodes = grid.len() as f64;
    let OperatorKind::Dense { points } = operator_kind else {
        // A generous rank, bands that are half full, and the past steps of the iteration.
        let rank = match grid {
            _ if grid.across.is_periodic() => 0.0,
            _ if grid.is_one_dimensional() => 1.0,
            _ => 25.0,
        };
        let heights = grid.across.len() as f64;
        let across = (2 * weights) as f64 * grids.weighted.across.len() as f64 + pairs as f64 * heights;
        let bytes = 4.0 * rank * heights * across + 1500.0 * nodes * sizes.len() as f64;
        if bytes > SMALL && bytes > SHARE * free_memory() {
            let needed = 1e-9 * bytes;
            let message = say!(
                "this would take about {needed:.1} GB, which is not free; use fewer points, or fewer sizes of particle"
            );
            return Err(Error::input("grid.points", message));
        }
        return Ok(());
    };
    let bytes = 8.0 * nodes * (2.0 * weights as f64 * weighted + pairs as f64 * nodes);
    let free = free_memory();
    let remedy = "use fewer ‹grid.points›, or the operators \"factored\"";
    if bytes > SHARE * free {
        let [needed, free] = [1e-9 * bytes, 1e-9 * free];
        let message = say!("dense operators would take {needed:.1} GB, and {free:.1} GB are free; {remedy}");
        return Err(Error::input("solver.operators", message));
    }
    let longest = grid.across.elements().iter().map(|element| element.rule.len()).max().unwrap_or(0);
    let points = points.unwrap_or(20 + longest.max(grid.along.len()) / 2) as f64;
    if nodes * points * points * (longest * grid.along.len().max(8)) as f64 > MOST_WORK {
        return Err(Error::input(
            "solver.operators",
            say!("dense operators with M = {points} would take hours to build; {remedy}"),
        ));
    }
    Ok(())
}
