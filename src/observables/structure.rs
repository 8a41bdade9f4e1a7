//! Where a density has its structure, how high it rises, and how well its grid holds it.

use std::f64::consts::TAU;

use crate::base::algebra::{dot, max_abs};
use crate::base::search::minimise;
use crate::discrete::State;
use crate::geometry::{CellMesh, Region};

/// The highest densities of one species.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Peaks {
    pub highest: f64,
    /// The highest density clear of the first layer at any wall.
    pub interior: f64,
}

/// The centre of mass of a species that has a finite number of particles.
pub(crate) fn centre_of_mass(state: &State, species: usize) -> Option<[f64; 2]> {
    let (grid, density) = (state.problem.grid(species), state.density_of(species));
    let total = grid.total(density).filter(|total| *total > 0.0)?;
    let moment = |direction: usize| {
        let finite = |y: f64, n: &f64| if y.is_finite() { n * y } else { 0.0 };
        let weighted = grid.points().zip(density).map(|(point, n)| finite(point[direction], n));
        dot(&grid.weights_without_noise(density), &weighted.collect::<Vec<f64>>())
    };
    let phase = |direction: usize, period: f64| {
        let lines = grid.axes()[direction].nodes().iter().map(|y| (TAU * y / period).sin_cos());
        let waves: Vec<(f64, f64)> = lines.collect();
        let (mut sin, mut cos) = (0.0, 0.0);
        for (node, (n, weight)) in density.iter().zip(grid.weights()).enumerate() {
            let wave = waves[if direction == 0 { node % grid.along.len() } else { node / grid.along.len() }];
            sin += n * weight * wave.0;
            cos += n * weight * wave.1;
        }
        period * if f64::hypot(sin, cos) > 1e-7 * total { 0.5 + f64::atan2(-sin, -cos) / TAU } else { 0.5 }
    };
    let domain = &state.problem.model.domain;
    let centre = |d: usize| domain.periods()[d].map_or_else(|| moment(d) / total, |period| phase(d, period));
    Some(domain.wrapped([0, 1].map(centre)))
}

/// The highest density of a species in the free interface, or in that of a contact line far from the wall.
pub(super) fn peak_in_interface(state: &State, species: usize) -> f64 {
    let (grid, density) = (state.problem.grid(species), state.density_of(species));
    let axis = if grid.is_one_dimensional() { &grid.across } else { &grid.along };
    let line = &density[density.len() - axis.len()..];
    let highest = (2..line.len() - 2).max_by(|a, b| line[*a].total_cmp(&line[*b])).unwrap_or(2);
    let place = minimise(|y| -axis.value_at(line, y), axis.nodes()[highest - 1], axis.nodes()[highest + 1]);
    axis.value_at(line, place).max(max_abs(line))
}

/// The densities of a species that lie this many times as far from the walls as its first layer reaches.
fn interior_densities(state: &State, species: usize, layers: f64) -> impl Iterator<Item = f64> {
    let interactions = &state.problem.model.fluid.interactions;
    let grid = state.problem.grid(species);
    let clear = if interactions.hard_core.is_some() { 0.4 * interactions.diameters[species] } else { 0.6 };
    let (mut ends, clear) = (grid.extent(), layers * clear);
    if grid.across.direction().ends[0] == crate::spectral::End::Centre {
        ends[1][0] = f64::NEG_INFINITY;
    }
    let among_solids = state
        .problem
        .model
        .solids()
        .map(|_| (CellMesh::of(state.problem.field_grid(0)), state.problem.solid_distances()));
    let is_inner = move |point: &[f64; 2]| match among_solids {
        Some((mesh, distances)) => distances[mesh.nearest_node(*point)] >= (1.0 + clear).min(4.0),
        None => point.iter().zip(ends).all(|(y, [from, to])| (from + clear..=to - clear).contains(y)),
    };
    let nodes = grid.points().zip(state.density_of(species));
    nodes.filter(move |(point, _)| is_inner(point)).map(|(_, density)| *density)
}

pub(crate) fn peaks(state: &State, species: usize) -> Peaks {
    Peaks {
        highest: max_abs(state.density_of(species)),
        interior: interior_densities(state, species, 1.0).fold(0.0, f64::max),
    }
}

/// The lowest density of the first species, clear of all the layers at the walls.
pub(super) fn lowest_interior_density(state: &State) -> f64 {
    interior_densities(state, 0, 8.0).fold(f64::INFINITY, f64::min)
}

/// The region that holds the layers at the walls, an interface or a trapped cloud. It reaches a little into each wall.
pub(crate) fn region_of_structure(state: &State) -> Region {
    let (problem, model) = (&state.problem, &state.problem.model);
    let [along, across] = model.domain.bounds();
    let [length1, length2] = problem.resolution.map_length;
    let largest = model.fluid.interactions.diameters.iter().copied().fold(0.0, f64::max);
    if model.domain.kind.is_contact_line() {
        let half = 2.5 * model.interface_width();
        let lean = problem.resolution.shear;
        // The foot of an acute wedge lies well on the liquid's side of the origin.
        let middle = half * (0.4 * lean).clamp(-0.2, 0.7);
        return [[middle - half, middle + half], [-1.5, 1.2 * half]];
    }
    if model.domain.kind.is_radial() {
        let across = match across {
            [_, radius] if radius.is_finite() => [
                if radius > 25.0 * largest { radius - 20.0 * largest } else { 0.0 },
                radius + 0.5 + 0.04 * radius.min(20.0),
            ],
            _ if model.domain.kind.walls() == 0 => {
                let radius = problem.resolution.centre;
                [if radius > 6.0 * length2 { radius - 3.0 * length2 } else { 0.0 }, radius + 1.2 * length2]
            }
            [radius, _] => [
                (radius - 0.5 - 0.36 * largest).max(0.0),
                radius + if model.domain.kind.is_test_particle() { 4.0 } else { 6.0 } * largest,
            ],
        };
        return [[-1.0, 1.0], across];
    }
    let range = |[from, to]: [f64; 2], open: f64| match (from.is_finite(), to.is_finite()) {
        (true, true) => [from - 0.5 - 0.04 * to, to + 0.5 + 0.04 * to],
        (true, false) => [-0.5 - 0.06 * open, open],
        _ => [-open, open],
    };
    if model.domain.kind.is_periodic() {
        // A little of the next period shows on either side, and more of a short one.
        let margin = |[_, period]: [f64; 2]| {
            (0.04 * period).max(0.5 * (2.0 * period).min(8.0 * largest) - 0.5 * period)
        };
        let repeated = |ends: [f64; 2]| [-margin(ends), ends[1] + margin(ends)];
        let highest =
            model.drops.iter().map(|drop| drop.centre[1] + drop.radius + 3.0).fold(6.0 * largest, f64::max);
        [repeated(along), if model.domain.kind.is_cell() { repeated(across) } else { range(across, highest) }]
    } else if across[0].is_finite() {
        [range(along, 2.0 * length1), range(across, 6.0 * largest)]
    } else {
        let lengths = if model.domain.kind.is_one_dimensional() { 2.0 } else { 1.0 };
        [range(along, length1), range(across, lengths * length2)]
    }
}

/// The last Chebyshev coefficients of the density in y₁ and y₂, relative to the peak of each species.
pub(crate) fn truncation_error(state: &State) -> [f64; 2] {
    (0..state.problem.model.species()).fold([0.0; 2], |worst: [f64; 2], species| {
        let errors = state.problem.grid(species).truncation_error(state.density_of(species));
        let peak = max_abs(state.density_of(species)).max(f64::MIN_POSITIVE);
        [worst[0].max(errors[0] / peak), worst[1].max(errors[1] / peak)]
    })
}
