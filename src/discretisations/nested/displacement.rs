//! Pushes aside the fluid that a solid displaces, during a run or at a quench.
//!
//! The fluid goes to the nearest places that have room for it, within the cavity that it was in.

use crate::base::algebra::{add_scaled, dot};
use crate::base::simd;
use crate::discrete::DiscreteProblem;
use crate::discrete::vacuum::{IMPASSABLE, barrier_factor};
use crate::geometry::CellMesh;

/// The packing fraction at which a fluid without a liquid counts as full.
const FULL: f64 = 0.36;

/// The room at a node is judged from the mean over this distance, which evens out the layers.
const SMOOTHING: f64 = 0.5;

/// A hole is filled with fluid that is denser than only this share of the free space.
const THIN_SHARE: f64 = 0.1;

/// The packing fraction about each node, counted over the space that was open there.
fn mean_packing(problem: &DiscreteProblem, density: &[f64], before: &[f64]) -> Vec<f64> {
    let mut packing = vec![0.0; problem.nodes()];
    for (species, field) in density.chunks(problem.nodes()).enumerate() {
        add_scaled(&mut packing, problem.model.fluid.volume(species), field);
    }
    let mut open: Vec<f64> = before.iter().map(|v| barrier_factor(v / problem.temperature())).collect();
    problem.grid(0).blur(&mut packing, SMOOTHING);
    problem.grid(0).blur(&mut open, SMOOTHING);
    packing.into_iter().zip(open).map(|(packing, open)| packing / open.max(0.05)).collect()
}

/// Moves `density`, which stood among the solids of `old`, out of those of `problem`. It keeps every particle.
pub(super) fn displace(problem: &DiscreteProblem, density: &mut [f64], old: &DiscreteProblem) {
    let (mesh, temperature) = (CellMesh::of(problem.grid(0)), problem.temperature());
    let [y1, y2] = [0, 1].map(|d| {
        (0..mesh.counts[d])
            .map(|k| old.model.domain.size[d] * k as f64 / mesh.counts[d] as f64)
            .collect::<Vec<f64>>()
    });
    let before = old.model.solids().map_or_else(|| vec![0.0; mesh.len()], |solids| solids.values([&y1, &y2]));
    let is_same_shape =
        problem.model.solids().zip(old.model.solids()).is_some_and(|(now, before)| now.excludes_like(before));
    // A change of strength displaces nothing. The fluid answers it in its own time.
    let kept_share = |(now, before): (&f64, &f64)| match (now - before.max(0.0)) / temperature {
        _ if *now > IMPASSABLE * temperature => 0.0,
        rise if rise > 0.0 && !is_same_shape => simd::exp(-rise),
        _ => 1.0,
    };
    let kept: Vec<f64> = problem.solid_potential().iter().zip(&before).map(kept_share).collect();
    let room =
        Room { mesh, open: problem.open_shares(), packing: mean_packing(problem, density, &before), kept };
    let was_passable = |node: usize| before[node] <= IMPASSABLE * old.temperature();
    let mut is_done = vec![false; mesh.len()];
    for start in (0..mesh.len()).filter(|node| room.kept[*node] < 1.0 && was_passable(*node)) {
        if !is_done[start] {
            let cavity: Vec<usize> =
                mesh.ways_from([start], was_passable).into_iter().map(|(node, _)| node).collect();
            cavity.iter().for_each(|node| is_done[*node] = true);
            displace_within(problem, density, &room, &cavity, &was_passable);
        }
    }
    if problem.model.is_viscous_cell() && !is_same_shape {
        fill_holes(problem, density, &before);
    }
}

/// The composition of the thin fluid in `density`, away from the solids whose potential was `before`: that of the vapour if there
/// is any, and else that of the liquid.
fn thin_fluid(problem: &DiscreteProblem, density: &[f64], before: &[f64]) -> Vec<f64> {
    let mesh = CellMesh::of(problem.grid(0));
    let is_free =
        |node: &usize| before[*node].max(problem.solid_potential()[*node]) < 0.1 * problem.temperature();
    let at = |node: usize| density[node..].iter().step_by(mesh.len()).copied();
    let mut totals: Vec<(f64, usize)> =
        (0..mesh.len()).filter(is_free).map(|node| (at(node).sum(), node)).collect();
    totals.sort_by(|a, b| a.0.total_cmp(&b.0));
    totals
        .get((THIN_SHARE * totals.len() as f64) as usize)
        .map_or_else(Vec::new, |(_, node)| at(*node).collect())
}

/// Fills the holes that solids have left with thin fluid, at the cost of all the fluid that they border on. With inertia, a vacuum
/// would fill in a shock.
fn fill_holes(problem: &DiscreteProblem, density: &mut [f64], before: &[f64]) {
    let (mesh, open) = (CellMesh::of(problem.grid(0)), problem.open_shares());
    let gained = |node: usize| open[node] - simd::exp(-before[node].max(0.0) / problem.temperature());
    let holes: Vec<usize> = (0..mesh.len()).filter(|node| open[*node] > 0.0 && gained(*node) > 0.0).collect();
    let (thin, cavity) = (
        thin_fluid(problem, density, before),
        mesh.ways_from(holes.iter().copied(), |node| open[node] > 0.0),
    );
    for (field, thin) in density.chunks_mut(mesh.len()).zip(thin) {
        let total = |field: &[f64]| cavity.iter().map(|(node, _)| field[*node]).sum::<f64>();
        let particles = total(field);
        holes.iter().for_each(|node| field[*node] += thin * gained(*node));
        let share = particles / total(field).max(f64::MIN_POSITIVE);
        cavity.iter().for_each(|(node, _)| field[*node] *= share);
    }
}

fn displace_within(
    problem: &DiscreteProblem,
    density: &mut [f64],
    room: &Room,
    cavity: &[usize],
    was_passable: &dyn Fn(usize) -> bool,
) {
    let (fluid, nodes) = (&problem.model.fluid, problem.nodes());
    let (mut amounts, mut squares) = (vec![0.0; problem.model.species()], 0.0);
    for node in cavity.iter().filter(|node| room.kept[**node] < 1.0) {
        let total: f64 = density[*node..].iter().step_by(nodes).sum();
        squares += (1.0 - room.kept[*node]) * total * total;
        for (amount, n) in amounts.iter_mut().zip(density[*node..].iter_mut().step_by(nodes)) {
            *amount += (1.0 - room.kept[*node]) * *n;
            *n *= room.kept[*node];
        }
    }
    let total: f64 = amounts.iter().sum();
    if total <= 0.0 {
        return;
    }
    let volume =
        dot(&amounts, &(0..amounts.len()).map(|species| fluid.volume(species)).collect::<Vec<f64>>()) / total;
    let full = problem.model.coexistence.map_or(FULL, |phases| fluid.packing(&[phases.liquid]));
    // No node gains more than the density that the fluid had, so that a vapour stays one.
    let capacity = |node: usize| {
        room.open[node] * (squares / total).min((full - room.packing[node]).max(0.0) / volume.max(1e-300))
    };

    let sources = cavity.iter().copied().filter(|node| room.kept[*node] < 0.5);
    let ways: Vec<(usize, f64, f64)> = room
        .mesh
        .ways_from(sources, was_passable)
        .into_iter()
        .map(|(node, length)| (node, length, capacity(node)))
        .collect();
    let gain = |&(_, length, capacity): &(usize, f64, f64), depth: f64| {
        capacity * ((depth - length) / SMOOTHING).clamp(0.0, 1.0)
    };
    let surplus = |depth: f64| ways.iter().map(|way| gain(way, depth)).sum::<f64>() - total;
    let furthest = ways.last().map_or(0.0, |(_, length, _)| length + SMOOTHING);
    let depth =
        if surplus(furthest) > 0.0 { crate::base::search::root(surplus, 0.0, furthest) } else { furthest };
    let mut gains = vec![0.0; nodes];
    for way in &ways {
        gains[way.0] = gain(way, depth);
    }
    let left = (-surplus(depth)).max(0.0);
    // What finds no room compresses the whole cavity, or the whole cell if the cavity is gone.
    let everywhere: Vec<usize> = (0..nodes).collect();
    let open_area = |places: &[usize]| places.iter().map(|node| room.open[*node]).sum::<f64>();
    let places = if open_area(cavity) > 1.0 { cavity } else { &everywhere };
    let share = left / open_area(places);
    for node in places {
        gains[*node] += share * room.open[*node];
    }
    for (field, amount) in density.chunks_mut(nodes).zip(amounts) {
        add_scaled(field, amount / gains.iter().sum::<f64>(), &gains);
    }
}

/// What each node can keep and take.
struct Room {
    mesh: CellMesh,
    /// The share of its fluid that stays.
    kept: Vec<f64>,
    /// The share of new fluid that the solids admit, and the packing fraction that is there already.
    open: Vec<f64>,
    packing: Vec<f64>,
}
