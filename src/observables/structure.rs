//! Where a density has its structure, and how high it rises.

use crate::base::algebra::max_abs;
use crate::geometry::Region;
use crate::solve::State;

/// The highest densities of one species.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Peaks {
    pub highest: f64,
    /// The highest density clear of the first layer at any wall.
    pub interior: f64,
}

impl State {
    pub(crate) fn peaks(&self, species: usize) -> Peaks {
        let interactions = &self.problem.model.fluid.interactions;
        let grid = self.problem.grid(species);
        let clear =
            if interactions.hard_core.is_some() { 0.4 * interactions.diameters[species] } else { 0.6 };
        let ends = grid.ends();
        let is_inner = |point: &[f64; 2]| {
            point.iter().zip(ends).all(|(y, [from, to])| (from + clear..=to - clear).contains(y))
        };
        let inner = grid.points().zip(self.density_of(species)).filter(|(point, _)| is_inner(point));
        Peaks {
            highest: max_abs(self.density_of(species)),
            interior: inner.map(|(_, density)| *density).fold(0.0, f64::max),
        }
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
        let range = |[from, to]: [f64; 2], open: f64| match (from.is_finite(), to.is_finite()) {
            (true, true) => [from - 0.5 - 0.04 * to, to + 0.5 + 0.04 * to],
            (true, false) => [-0.5 - 0.06 * open, open],
            _ => [-open, open],
        };
        if across[0].is_finite() {
            [range(along, 2.0 * length1), range(across, 6.0 * largest)]
        } else {
            [
                range(along, length1),
                range(across, if model.domain.kind.is_one_dimensional() { 2.0 } else { 1.0 } * length2),
            ]
        }
    }
}
