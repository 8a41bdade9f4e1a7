//! The starts from which a fluid among solids may reach another minimum: with its hollows filled, or emptied.

use super::guess::start_from;
use crate::base::algebra::max_abs;
use crate::discrete::{DiscreteProblem, State};
use crate::geometry::CellMesh;
use crate::physics::SolidMatter;
use crate::scenario::Amount;

/// A hollow is what a disc of one of these radii, in diameters, cannot reach. The last fills the whole cell.
const RADII: [f64; 4] = [2.5, 5.0, 10.0, f64::INFINITY];

/// A start is tried if the gain at the walls could pay for this share of the cost of its volume.
const PLAUSIBLE: f64 = 0.4;

/// The cosine of Young's angle counts as more favourable by this much, for the layers in a narrow pore.
const MARGIN: f64 = 0.15;

/// For each node of the field, whether a disc of this `radius` cannot cover it without touching a solid.
fn hollows(problem: &DiscreteProblem, radius: f64) -> Vec<bool> {
    let mesh = CellMesh::of(problem.field_grid(0));
    let lengths = |sources: Vec<usize>| {
        let mut lengths = vec![f64::INFINITY; mesh.len()];
        for (node, length) in mesh.ways_from(sources, |_| true) {
            lengths[node] = length;
        }
        lengths
    };
    let distances = problem.solid_distances();
    let from_solids = lengths((0..mesh.len()).filter(|node| distances[*node] < 0.8).collect());
    let from_centres = lengths((0..mesh.len()).filter(|node| from_solids[*node] > radius).collect());
    from_centres
        .into_iter()
        .zip(distances)
        .map(|(length, distance)| *distance >= 0.8 && length >= radius + 0.5)
        .collect()
}

/// The fields to start from, if `state` is of one species that condenses, beside a reservoir.
pub(crate) fn starts_among_solids(state: &State) -> Option<Vec<Vec<f64>>> {
    let (problem, model) = (&state.problem, &state.problem.model);
    let (solids, phases, fluid) = (model.solids()?, model.coexistence?, &model.fluid);
    let Amount::Bulk(bulk @ 1e-300..) = model.amounts[0] else { return None };
    let tension = model.capillarity?.tension;
    let is_liquid = bulk > phases.critical.density;
    let saturated = if is_liquid { [phases.liquid, phases.vapour] } else { [phases.vapour, phases.liquid] };
    let other = fluid.density_at_potential(problem.reservoir[0], saturated[1]).unwrap_or(saturated[1]);
    let cost = (problem.reservoir[0] - fluid.chemical_potentials(&saturated[..1])[0])
        * (saturated[0] - saturated[1]);
    // A wall that is wetted completely gains more than the tension.
    let gain_at = |matter: &SolidMatter| match matter
        .angle
        .map_or(1.0, |angle| if is_liquid { -angle.cos() } else { angle.cos() })
    {
        0.99.. => 3.0 * tension,
        preference => (preference + MARGIN) * tension,
    };
    let (mesh, fine) = (CellMesh::of(problem.field_grid(0)), CellMesh::of(problem.grid(0)));
    let [y1, y2] = mesh.coordinates();
    let owners = solids.regions().solids_at([&y1, &y2]);
    let mut gains: Vec<f64> =
        owners.iter().map(|owner| owner.map_or(0.0, |solid| gain_at(&solids.matter[solid]))).collect();
    mesh.extend(&mut gains, owners.iter().map(Option::is_some).collect(), usize::MAX);
    let distances = problem.solid_distances();
    let present = fine.averaged(state.density_of(0), mesh);
    let inner: Vec<usize> = (0..mesh.len()).filter(|node| distances[*node] > 0.9).collect();
    let mut tried: Vec<Vec<bool>> =
        vec![present.iter().map(|n| (*n > phases.critical.density) != is_liquid).collect()];
    let mut starts: Vec<Vec<f64>> = Vec::new();
    let radii = RADII
        .into_iter()
        .filter(|_| cost < 0.0 || solids.matter.iter().any(|matter| gain_at(matter) > 0.0))
        .map(|radius| radius * fluid.interactions.diameters[0]);
    for hollow in radii.map(|radius| hollows(problem, radius)).chain([vec![false; mesh.len()]]) {
        let area = |is_counted: &dyn Fn(usize) -> bool| {
            inner.iter().filter(|node| is_counted(**node)).count() as f64 * mesh.steps[0] * mesh.steps[1]
        };
        // The nodes in a strip half a diameter wide stand for the wetted surface.
        let lining = inner.iter().filter(|node| hollow[**node] && distances[**node] < 1.4);
        let gain = lining.map(|node| gains[*node]).sum::<f64>() * mesh.steps[0] * mesh.steps[1] / 0.5;
        let is_plausible = gain >= PLAUSIBLE * cost * area(&|node| hollow[node]);
        // The first layer of either phase may look like the other, so it does not count.
        let differs =
            |other: &Vec<bool>| area(&|node| distances[node] > 1.4 && hollow[node] != other[node]) > 2.0;
        if is_plausible && tried.iter().all(differs) {
            let mut shares: Vec<f64> = hollow.iter().map(|is_hollow| f64::from(*is_hollow)).collect();
            mesh.extend(&mut shares, distances.iter().map(|distance| *distance > 0.9).collect(), usize::MAX);
            let [y1, y2] = fine.coordinates();
            let density = mesh
                .interpolate(&shares, [&y1, &y2])
                .into_iter()
                .map(|share| bulk + share.clamp(0.0, 1.0) * (other - bulk));
            let mut start = DiscreteProblem::clone(problem);
            start_from(&mut start, 0, &density.collect::<Vec<f64>>());
            starts.extend(Some(start.guess).filter(|guess| max_abs(guess).is_finite()));
            tried.push(hollow);
        }
    }
    Some(starts)
}
