//! The forces between a fluid and its walls.

use crate::base::algebra::add_scaled;
use crate::discrete::State;
use crate::formula::{Landmark, Smoothness, Variable};

use crate::spectral::{Axis, QuadratureRule};

/// The pressure of these densities on a hard wall or a jump: T Σ n, and in `lda` that of the hard cores too.
pub(crate) fn contact_pressure(state: &State, densities: &[f64]) -> f64 {
    state.problem.temperature() * densities.iter().sum::<f64>()
        + state.problem.model.fluid.local_pressure(densities)
}

/// The places in one direction at which the potential on any species jumps.
fn jumps(state: &State, direction: usize, time: f64) -> Vec<f64> {
    let mut jumps = Vec::<Landmark>::new();
    let ends = state.problem.grids.weighted.ends();
    for external in &state.problem.model.externals {
        jumps.extend(std::mem::take(&mut external.landmarks(ends, time)[direction]));
    }
    Landmark::merge(&mut jumps);
    jumps
        .iter()
        .filter(|landmark| landmark.smoothness == Smoothness::Jump)
        .map(|landmark| landmark.place)
        .collect()
}

/// The force per length that a jump of the potentials in one direction exerts on the fluid at `point`.
fn force_at_jump(state: &State, direction: usize, point: [f64; 2]) -> f64 {
    let [below, above] = [-1.0, 1.0].map(|side| {
        let mut beside = point;
        beside[direction] += side * 1e-11 * (1.0 + point[direction].abs());
        let mut densities = state.densities_at(beside);
        // The wall's own jump is counted apart.
        for (species, density) in densities.iter_mut().enumerate() {
            let [from, to] = state.problem.grid(species).ends()[direction];
            if (point[direction] - from).min(to - point[direction]) < 1e-10 {
                *density = 0.0;
            }
        }
        contact_pressure(state, &densities)
    });
    above - below
}

/// −n ∂V/∂y. A singular potential has an infinite slope, but no particles to feel it.
fn force_densities(density: &[f64], slopes: &[f64]) -> Vec<f64> {
    density.iter().zip(slopes).map(|(n, slope)| if *n == 0.0 { 0.0 } else { -n * slope }).collect()
}

/// The pressure on the lower wall at each node along it: Σ_i (T n_i(contact) − ∫ n_i ∂V_i/∂y₂ dy₂), with the forces
/// at jumps. It counts all of the potential but the upper wall as part of that wall.
pub(crate) fn wall_pressure(state: &State, time: f64) -> Vec<f64> {
    let positions = state.problem.grid(0).along.inner_nodes();
    let species = 0..state.problem.model.species();
    let mut touching = vec![Vec::<f64>::new(); positions.len()];
    let mut pressure = vec![0.0; positions.len()];
    for species in species {
        let grid = state.problem.grid(species);
        let mut external = state.problem.model.externals[species].clone();
        external.walls.truncate(1);
        // On a sheared grid an upright line crosses the interface between the nodes, so it needs its own.
        let (heights, weights, density): (Vec<f64>, Vec<f64>, Vec<f64>) = if grid.shear == 0.0 {
            (grid.across.inner_nodes(), grid.across.weights().to_vec(), state.density_of(species).to_vec())
        } else {
            let (heights, weights): (Vec<f64>, Vec<f64>) =
                panels(&grid.across, !external.has_only_walls()).into_iter().unzip();
            let density = grid.sample(state.density_of(species), &positions, &heights).data.into();
            (heights, weights, density)
        };
        let forces =
            force_densities(&density, &external.derivatives(Variable::Y2, [&positions, &heights], time));
        for (line, weight) in forces.chunks(positions.len()).zip(weights).filter(|(_, weight)| *weight > 0.0)
        {
            add_scaled(&mut pressure, weight, line);
        }
        let at_contact = grid.sample(state.density_of(species), &positions, &[grid.across.ends()[0]]);
        for (all, own) in touching.iter_mut().zip(&at_contact) {
            all.push(*own);
        }
    }
    let jumps = jumps(state, 1, time);
    for ((pressure, touching), y1) in pressure.iter_mut().zip(touching).zip(positions) {
        *pressure += contact_pressure(state, &touching);
        *pressure += jumps.iter().map(|y2| force_at_jump(state, 1, [y1, *y2])).sum::<f64>();
    }
    pressure
}

/// The force along the wall that the potentials exert on the fluid, per length along y₃.
pub(crate) fn force_along_wall(state: &State) -> f64 {
    let of = |species: usize| {
        let grid = state.problem.grid(species);
        let external = &state.problem.model.externals[species];
        let mut forces = force_densities(
            state.density_of(species),
            &grid.at_nodes(|mesh| external.derivatives(Variable::Y1, mesh, 0.0)),
        );
        for force in forces.iter_mut().filter(|force| !force.is_finite()) {
            *force = 0.0;
        }
        grid.integrate(&forces)
    };
    let across = &state.problem.grid(0).across;
    let at_jump = |y1: &f64| {
        let heights =
            across.inner_nodes().into_iter().zip(across.weights()).filter(|(_, weight)| **weight > 0.0);
        heights.map(|(y2, weight)| weight * force_at_jump(state, 0, [*y1, y2])).sum::<f64>()
    };
    (0..state.problem.model.species()).map(of).sum::<f64>()
        + jumps(state, 0, 0.0).iter().map(at_jump).sum::<f64>()
}

/// Gauss panels over `axis` to where the 9-3 force has died away, short enough to resolve an interface wherever that
/// force still matters, and ending on each joint. If they must be `fine`, each spans only a few nodes.
fn panels(axis: &Axis, fine: bool) -> Vec<(f64, f64)> {
    let rule = QuadratureRule::gauss(12);
    let mut from = axis.ends()[0];
    let mut cuts: Vec<f64> = axis.joints().map(|node| axis.nodes()[node]).collect();
    if fine {
        cuts.extend(axis.nodes().iter().step_by(6));
    }
    let mut nodes: Vec<(f64, f64)> = Vec::new();
    while from < 5000.0 {
        let longest = from + if from < 60.0 { (0.25 * from).max(0.6) } else { 2.0 * from };
        let to = cuts.iter().copied().filter(|cut| *cut > from).fold(longest, f64::min);
        nodes.extend(rule.over(from, to));
        from = to;
    }
    nodes
}
