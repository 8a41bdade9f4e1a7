//! Where a density has its structure, and how high it rises.

use crate::base::algebra::max_abs;
use crate::discrete::State;
use crate::geometry::Region;

/// The highest densities of one species.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Peaks {
    pub highest: f64,
    /// The highest density clear of the first layer at any wall.
    pub interior: f64,
}

impl State {
    /// The densities of a species that lie this many times as far from the walls as its first layer reaches.
    fn interior_densities(&self, species: usize, layers: f64) -> impl Iterator<Item = f64> {
        let interactions = &self.problem.model.fluid.interactions;
        let grid = self.problem.grid(species);
        let clear =
            if interactions.hard_core.is_some() { 0.4 * interactions.diameters[species] } else { 0.6 };
        let (mut ends, clear) = (grid.extent(), layers * clear);
        if grid.across.direction().ends[0] == crate::spectral::End::Centre {
            ends[1][0] = f64::NEG_INFINITY;
        }
        let among_solids = self.problem.model.solids().map(|_| {
            (crate::geometry::CellMesh::of(self.problem.field_grid(0)), self.problem.solid_distances())
        });
        let is_inner = move |point: &[f64; 2]| match among_solids {
            Some((mesh, distances)) => distances[mesh.nearest_node(*point)] >= (1.0 + clear).min(4.0),
            None => point.iter().zip(ends).all(|(y, [from, to])| (from + clear..=to - clear).contains(y)),
        };
        grid.points()
            .zip(self.density_of(species))
            .filter(move |(point, _)| is_inner(point))
            .map(|(_, density)| *density)
    }

    pub(crate) fn peaks(&self, species: usize) -> Peaks {
        Peaks {
            highest: max_abs(self.density_of(species)),
            interior: self.interior_densities(species, 1.0).fold(0.0, f64::max),
        }
    }

    /// The lowest density of the first species, clear of all the layers at the walls.
    pub(super) fn lowest_interior_density(&self) -> f64 {
        self.interior_densities(0, 8.0).fold(f64::INFINITY, f64::min)
    }

    /// The region that holds the layers at the walls, an interface or a trapped cloud. It reaches a little into each wall.
    pub(crate) fn region_of_structure(&self) -> Region {
        let (problem, model) = (&self.problem, &self.problem.model);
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
                    [
                        if radius > 6.0 * length2 { radius - 3.0 * length2 } else { 0.0 },
                        radius + 1.2 * length2,
                    ]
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
            let highest = model
                .drops
                .iter()
                .map(|drop| drop.centre[1] + drop.radius + 3.0)
                .fold(6.0 * largest, f64::max);
            [
                repeated(along),
                if model.domain.kind.is_cell() { repeated(across) } else { range(across, highest) },
            ]
        } else if across[0].is_finite() {
            [range(along, 2.0 * length1), range(across, 6.0 * largest)]
        } else {
            [
                range(along, length1),
                range(across, if model.domain.kind.is_one_dimensional() { 2.0 } else { 1.0 } * length2),
            ]
        }
    }
}
