//! Finds the connected bodies of liquid and of vapour in a periodic domain.

use super::circle::EdgePoint;
use crate::base::algebra::{Matrix, as_faer, columns, evenly, product};
use crate::discrete::State;
use crate::scenario::tables::Phase;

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
    /// The straight pieces that join those points, each with the body on its left.
    pub outline: Vec<[[f64; 2]; 2]>,
    /// Whether it reaches the lowest and the highest row, and so the wall there.
    pub touches: [bool; 2],
}

/// An even mesh over a periodic domain, whose columns are the nodes along y₁.
pub(super) struct EvenMesh {
    /// The place of the first point, the steps and the number of points, in each direction.
    pub first: [f64; 2],
    step: [f64; 2],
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
            let [floor, ceiling] = model.contact_heights();
            let margin = (ADSORBED * diameter).min(0.25 * (ceiling - floor).abs());
            let top = if width.is_finite() { ceiling - margin } else { HIGHEST * diameter };
            let heights =
                evenly(floor + margin, top, ((top - floor - margin) / (SPACING * diameter)) as usize + 3);
            let mut rows: Matrix = grid.across.interpolation(&heights);
            for (row, y2) in heights
                .iter()
                .enumerate()
                .filter(|(_, y2)| (**y2 - floor).min(ceiling - **y2) < LAYERED * diameter)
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

    /// These `values` on the nodes of a cell.
    pub fn of_cell(mesh: crate::geometry::CellMesh, values: Vec<f64>) -> Self {
        Self { first: [0.0; 2], step: mesh.steps, count: mesh.counts, is_cell: true, values }
    }

    /// The place among the values of a point, which may lie in another period. Nothing beyond a wall.
    fn index(&self, [i, j]: [i32; 2]) -> Option<usize> {
        let [columns, rows] = self.count.map(|count| count as i32);
        (self.is_cell || (0..rows).contains(&j))
            .then(|| (i.rem_euclid(columns) + columns * j.rem_euclid(rows)) as usize)
    }

    fn value(&self, point: [i32; 2]) -> Option<f64> {
        self.index(point).map(|index| self.values[index])
    }

    /// Where the phase changes between `point` and its neighbour that lies this `way`.
    fn crossing(&self, point: [i32; 2], way: [i32; 2]) -> Option<[f64; 2]> {
        let own = self.value(point)?;
        let share = own / (own - self.value([point[0] + way[0], point[1] + way[1]])?);
        Some([0, 1].map(|d| self.first[d] + self.step[d] * (f64::from(point[d]) + share * f64::from(way[d]))))
    }

    /// The point and the way of the crossing that follows that one, anticlockwise about the phase of `point`. There is none
    /// beyond a wall.
    fn next_step(&self, point: [i32; 2], way: [i32; 2]) -> Option<([i32; 2], [i32; 2])> {
        let turn = [-way[1], way[0]];
        let ahead = [point[0] + turn[0], point[1] + turn[1]];
        let diagonal = [ahead[0] + way[0], ahead[1] + way[1]];
        let is_inside = |other: [i32; 2]| Some((self.value(other)? > 0.0) == (self.value(point)? > 0.0));
        Some(match (is_inside(ahead)?, is_inside(diagonal)?) {
            (false, _) => (point, turn),
            (true, false) => (ahead, way),
            (true, true) => (diagonal, [-turn[0], -turn[1]]),
        })
    }

    fn next_crossing(&self, point: [i32; 2], way: [i32; 2]) -> Option<[f64; 2]> {
        self.next_step(point, way).and_then(|(point, way)| self.crossing(point, way))
    }

    /// The stretches of the liquid's edge in a cell that are `clear`, each with the liquid on its left and with whether it closes
    /// on itself.
    pub fn stretches(&self, is_clear: impl Fn([f64; 2]) -> bool) -> Vec<(Vec<EdgePoint>, bool)> {
        const WAYS: [[i32; 2]; 4] = [[1, 0], [0, 1], [-1, 0], [0, -1]];
        let mut starts: Vec<([i32; 2], [i32; 2])> = Vec::new();
        for node in (0..self.values.len()).filter(|node| self.values[*node] > 0.0) {
            let point = [node % self.count[0], node / self.count[0]].map(|place| place as i32);
            starts.extend(
                WAYS.into_iter()
                    .filter(|way| self.value([point[0] + way[0], point[1] + way[1]]) <= Some(0.0))
                    .map(|way| (point, way)),
            );
        }
        // An edge that is not clear all round is followed from where it is not, so that no stretch is cut in two.
        starts.sort_by_cached_key(|(point, way)| self.crossing(*point, *way).is_some_and(&is_clear));
        let mut seen = std::collections::HashSet::new();
        let mut stretches: Vec<(Vec<EdgePoint>, bool)> = Vec::new();
        for start in starts {
            let steps = std::iter::successors(Some(start), |(point, way)| self.next_step(*point, *way));
            let steps = steps.take_while(|(point, way)| seen.insert((self.index(*point), *way)));
            let edge: Vec<EdgePoint> = steps
                .filter_map(|(point, way)| {
                    Some(EdgePoint { place: self.crossing(point, way)?, outwards: way.map(f64::from) })
                })
                .collect();
            let clear = edge.split(|point| !is_clear(point.place)).filter(|stretch| !stretch.is_empty());
            stretches.extend(clear.map(|stretch| (stretch.to_vec(), stretch.len() == edge.len())));
        }
        stretches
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
            outline: Vec::new(),
            touches: [false; 2],
        };
        let mut wraps = false;
        let first = [start % self.count[0], start / self.count[0]].map(|place| place as i32);
        let mut pending: Vec<[i32; 2]> = vec![first];
        reached[start] = Some(first);
        while let Some(point) = pending.pop() {
            for way in [[-1, 0], [1, 0], [0, -1], [0, 1]] {
                let next = [point[0] + way[0], point[1] + way[1]];
                match self.index(next) {
                    None => body.touches[usize::from(way[1] > 0)] = true,
                    Some(other) if (self.values[other] > 0.0) != is_liquid => {
                        let place = self.crossing(point, way);
                        body.edge
                            .extend(place.map(|place| EdgePoint { place, outwards: way.map(f64::from) }));
                        body.outline
                            .extend(place.zip(self.next_crossing(point, way)).map(<[[f64; 2]; 2]>::from));
                    }
                    Some(other) => match reached[other] {
                        Some(known) => wraps |= known != next,
                        None => {
                            reached[other] = Some(next);
                            pending.push(next);
                        }
                    },
                }
            }
        }
        (!wraps).then_some(body)
    }
}
