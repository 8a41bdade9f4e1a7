//! Finds the connected bodies of liquid and of vapour in a periodic domain.

use super::circle::EdgePoint;
use crate::base::algebra::{Matrix, as_faer, columns, evenly, product};
use crate::scenario::tables::Phase;
use crate::solve::State;

/// Fluid within this many diameters of a wall is adsorbed, and does not join one body to another.
const ADSORBED: f64 = 1.5;
/// Within this many diameters of a wall the fluid has layers. There the density is averaged over a diameter.
pub(super) const LAYERED: f64 = 3.0;
/// The spacing of the rows above a wall, in diameters, and the height to which a half-space is searched.
const SPACING: f64 = 0.25;
const HIGHEST: f64 = 60.0;

/// A connected part of one phase that does not reach round the domain.
pub(super) struct Body {
    pub phase: Phase,
    /// Its edge, where the density is midway between the phases. It is not wrapped, so it may leave the first period.
    pub edge: Vec<EdgePoint>,
    /// Whether it reaches the lowest and the highest row, and so the wall there.
    pub touches: [bool; 2],
}

/// An even mesh over a periodic domain, whose columns are the nodes along y₁.
pub(super) struct EvenMesh {
    /// The place of the first point, the steps and the number of points, in each direction.
    pub first: [f64; 2],
    pub step: [f64; 2],
    count: [usize; 2],
    is_cell: bool,
    /// The density less that midway between the phases.
    values: Vec<f64>,
}

impl EvenMesh {
    pub fn new(state: &State, midway: f64) -> Self {
        let (model, grid) = (&state.problem.model, state.problem.grid(0));
        let is_cell = model.domain.kind.is_cell();
        let (heights, mut values): (Vec<f64>, Vec<f64>) = if is_cell {
            (grid.across.nodes().to_vec(), state.density_of(0).to_vec())
        } else {
            let (diameter, width) = (model.fluid.interactions.diameters[0], model.domain.size[1]);
            let margin = (ADSORBED * diameter).min(0.25 * width);
            let top = if width.is_finite() { width - margin } else { HIGHEST * diameter };
            let heights = evenly(margin, top, ((top - margin) / (SPACING * diameter)) as usize + 3);
            let mut rows: Matrix = grid.across.interpolation(&heights);
            for (row, y2) in
                heights.iter().enumerate().filter(|(_, y2)| y2.min(width - **y2) < LAYERED * diameter)
            {
                let weights = grid.across.weights_between([y2 - 0.5 * diameter, y2 + 0.5 * diameter]);
                let total = weights.iter().sum::<f64>().max(1e-300);
                rows.row_mut(row).iter_mut().zip(weights).for_each(|(entry, weight)| *entry = weight / total);
            }
            (
                heights,
                product(columns(state.density_of(0), grid.along.len()), as_faer(&rows).transpose())
                    .data
                    .into(),
            )
        };
        values.iter_mut().for_each(|value| *value -= midway);
        Self {
            first: [0.0, heights[0]],
            step: [grid.along.nodes()[1], heights[1] - heights[0]],
            count: [grid.along.len(), heights.len()],
            is_cell,
            values,
        }
    }

    /// The place among the values of a point, which may lie in another period. Nothing beyond a wall.
    fn index(&self, [i, j]: [i32; 2]) -> Option<usize> {
        let [columns, rows] = self.count.map(|count| count as i32);
        (self.is_cell || (0..rows).contains(&j))
            .then(|| (i.rem_euclid(columns) + columns * j.rem_euclid(rows)) as usize)
    }

    pub fn bodies(&self) -> Vec<Body> {
        let mut reached: Vec<Option<[i32; 2]>> = vec![None; self.values.len()];
        let mut bodies: Vec<Body> = Vec::new();
        for start in 0..self.values.len() {
            if reached[start].is_none() {
                bodies.extend(self.flood(start, &mut reached));
            }
        }
        bodies
    }

    /// The body about the point `start`, unless it reaches its own image. `reached` gets each of its points, unwrapped.
    fn flood(&self, start: usize, reached: &mut [Option<[i32; 2]>]) -> Option<Body> {
        let is_liquid = self.values[start] > 0.0;
        let mut body = Body {
            phase: if is_liquid { Phase::Liquid } else { Phase::Vapour },
            edge: Vec::new(),
            touches: [false; 2],
        };
        let mut wraps = false;
        let first = [start % self.count[0], start / self.count[0]].map(|place| place as i32);
        let mut pending: Vec<(usize, [i32; 2])> = vec![(start, first)];
        reached[start] = Some(first);
        while let Some((index, point)) = pending.pop() {
            for way in [[-1, 0], [1, 0], [0, -1], [0, 1]] {
                let next = [point[0] + way[0], point[1] + way[1]];
                match self.index(next) {
                    None => body.touches[usize::from(way[1] > 0)] = true,
                    Some(other) if (self.values[other] > 0.0) != is_liquid => {
                        let share = self.values[index] / (self.values[index] - self.values[other]);
                        let outwards = way.map(f64::from);
                        let place = [0, 1].map(|d| {
                            self.first[d] + self.step[d] * (f64::from(point[d]) + share * outwards[d])
                        });
                        body.edge.push(EdgePoint { place, outwards });
                    }
                    Some(other) => match reached[other] {
                        Some(known) => wraps |= known != next,
                        None => {
                            reached[other] = Some(next);
                            pending.push((other, next));
                        }
                    },
                }
            }
        }
        (!wraps).then_some(body)
    }
}
