//! The even nodes of a cell, for work that goes from a node to its neighbours.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Grid;
use crate::base::algebra::add_scaled;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct CellMesh {
    pub counts: [usize; 2],
    pub steps: [f64; 2],
}

/// The weights of the cubic through four even nodes, at a `share` of the way between the middle two.
fn cubic(share: f64) -> [f64; 4] {
    let [a, b, c, d] = [share + 1.0, share, share - 1.0, share - 2.0];
    [-b * c * d / 6.0, a * c * d / 2.0, -a * b * d / 2.0, a * b * c / 6.0]
}

impl CellMesh {
    /// The mesh of a grid that repeats in both directions.
    pub fn of(grid: &Grid) -> Self {
        Self {
            counts: grid.axes().map(|axis| axis.len()),
            steps: grid.axes().map(|axis| axis.ends()[1] / axis.len() as f64),
        }
    }

    pub fn len(self) -> usize {
        self.counts[0] * self.counts[1]
    }

    pub fn coordinates(self) -> [Vec<f64>; 2] {
        [0, 1].map(|d| (0..self.counts[d]).map(|k| k as f64 * self.steps[d]).collect())
    }

    /// The wavenumbers of one `direction`, from zero to the highest.
    pub fn wavenumbers(self, direction: usize) -> Vec<f64> {
        let lowest = std::f64::consts::TAU / (self.steps[direction] * self.counts[direction] as f64);
        (0..=self.counts[direction] / 2).map(|mode| lowest * mode as f64).collect()
    }

    /// The node in this column and this row, which may lie in another period.
    pub fn node(self, [i, j]: [i32; 2]) -> usize {
        i.rem_euclid(self.counts[0] as i32) as usize
            + self.counts[0] * j.rem_euclid(self.counts[1] as i32) as usize
    }

    pub fn nearest_node(self, point: [f64; 2]) -> usize {
        self.node([0, 1].map(|d| (point[d] / self.steps[d]).round() as i32))
    }

    /// The next node along y₁ and along y₂, and then the previous ones.
    pub fn neighbours(self, node: usize) -> [usize; 4] {
        let (count, total) = (self.counts[0], self.len());
        let column = node % count;
        [
            if column + 1 == count { node - column } else { node + 1 },
            if node + count >= total { column } else { node + count },
            if column == 0 { node + count - 1 } else { node - 1 },
            if node < count { node + total - count } else { node - count },
        ]
    }

    /// At each node, the one of `values` that lies `by` nodes further in a `direction`.
    pub fn shifted(self, values: &[f64], direction: usize, by: isize) -> Vec<f64> {
        let (line, stride) = if direction == 0 { (self.counts[0], 1) } else { (self.len(), self.counts[0]) };
        let cut = stride * by.rem_euclid(self.counts[direction] as isize) as usize;
        let mut shifted: Vec<f64> = Vec::with_capacity(self.len());
        for line in values[..self.len()].chunks(line) {
            shifted.extend_from_slice(&line[cut..]);
            shifted.extend_from_slice(&line[..cut]);
        }
        shifted
    }

    /// ∂/∂y₁ and ∂/∂y₂ of `values`, by central differences.
    pub fn gradient(self, values: &[f64]) -> [Vec<f64>; 2] {
        [0, 1].map(|d| {
            let ([before, next], scale) =
                ([-1, 1].map(|by| self.shifted(values, d, by)), 0.5 / self.steps[d]);
            next.into_iter().zip(before).map(|(next, before)| scale * (next - before)).collect()
        })
    }

    /// Continues `values` from the `known` nodes into the others, by at most this many `layers`. Each new node takes the
    /// mean of its neighbours that have a value.
    pub fn extend(self, values: &mut [f64], mut known: Vec<bool>, layers: usize) {
        let mut front: Vec<usize> = (0..self.len())
            .filter(|node| !known[*node] && self.neighbours(*node).iter().any(|other| known[*other]))
            .collect();
        for _ in 0..layers {
            if front.is_empty() {
                break;
            }
            for node in &front {
                let sources = self.neighbours(*node).into_iter().filter(|other| known[*other]);
                values[*node] =
                    sources.clone().map(|other| values[other]).sum::<f64>() / sources.count() as f64;
            }
            for node in &front {
                known[*node] = true;
            }
            front =
                front.iter().flat_map(|node| self.neighbours(*node)).filter(|other| !known[*other]).collect();
            front.sort_unstable();
            front.dedup();
        }
    }

    /// The nodes that can be reached from `sources` through `passable` ones, the nearest first, each with the length of
    /// its way. A diagonal step needs both of the nodes beside it.
    pub fn ways_from(
        self,
        sources: impl IntoIterator<Item = usize>,
        passable: impl Fn(usize) -> bool,
    ) -> Vec<(usize, f64)> {
        let mut lengths = vec![f64::INFINITY; self.len()];
        // The bits of lengths are in the order of the lengths.
        let mut pending: BinaryHeap<Reverse<(u64, usize)>> =
            sources.into_iter().map(|node| Reverse((0, node))).collect();
        for Reverse((_, node)) in &pending {
            lengths[*node] = 0.0;
        }
        let diagonal = self.steps[0].hypot(self.steps[1]);
        let mut reached: Vec<(usize, f64)> = Vec::new();
        while let Some(Reverse((bits, node))) = pending.pop() {
            let length = f64::from_bits(bits);
            if length > lengths[node] {
                continue;
            }
            reached.push((node, length));
            let neighbours = self.neighbours(node);
            for (way, next) in neighbours.into_iter().enumerate().filter(|(_, next)| passable(*next)) {
                let turn = (way + 1) % 4;
                let corner = Some(self.neighbours(next)[turn])
                    .filter(|corner| passable(*corner) && passable(neighbours[turn]));
                for (other, step) in
                    [(next, self.steps[way % 2])].into_iter().chain(corner.map(|corner| (corner, diagonal)))
                {
                    if length + step < lengths[other] {
                        lengths[other] = length + step;
                        pending.push(Reverse((lengths[other].to_bits(), other)));
                    }
                }
            }
        }
        reached
    }

    /// The four by four nodes about a `point`, each with its weight in a cubic interpolation and in a linear one.
    pub fn stencil(self, point: [f64; 2]) -> [(usize, [f64; 2]); 16] {
        let [(first, along), (second, across)] = [0, 1].map(|d| {
            let place = point[d] / self.steps[d];
            let share = place - place.floor();
            (place.floor() as i32 - 1, [cubic(share), [0.0, 1.0 - share, share, 0.0]])
        });
        std::array::from_fn(|k| {
            let node = self.node([first + k as i32 % 4, second + k as i32 / 4]);
            (node, [0, 1].map(|kind| along[kind][k % 4] * across[kind][k / 4]))
        })
    }

    /// `values` on an upright mesh, by cubics through the nearest nodes. A steep place then spoils nothing far from it.
    pub fn interpolate(self, values: &[f64], mesh: [&[f64]; 2]) -> Vec<f64> {
        let [along, across] = [0, 1].map(|d| {
            let stencil = |y: &f64| {
                let place = y / self.steps[d];
                let nodes = [-1, 0, 1, 2]
                    .map(|offset| (place.floor() as i64 + offset).rem_euclid(self.counts[d] as i64) as usize);
                (nodes, cubic(place - place.floor()))
            };
            mesh[d].iter().map(stencil).collect::<Vec<([usize; 4], [f64; 4])>>()
        });
        let mut found: Vec<f64> = Vec::with_capacity(along.len() * across.len());
        let mut line = vec![0.0; self.counts[0]];
        for (rows, shares) in across {
            line.fill(0.0);
            for (row, share) in rows.into_iter().zip(shares) {
                add_scaled(&mut line, share, &values[row * self.counts[0]..]);
            }
            found.extend(
                along.iter().map(|(nodes, shares)| (0..4).map(|k| shares[k] * line[nodes[k]]).sum::<f64>()),
            );
        }
        found
    }

    /// The mean of `values` about each node of a `coarse` mesh of the same cell, with weights that fall linearly to zero
    /// at its neighbours.
    pub fn averaged(self, values: &[f64], coarse: Self) -> Vec<f64> {
        let [along, across] = [0, 1].map(|d| {
            let shares = |k: usize| {
                let place = k as f64 * self.steps[d] / coarse.steps[d];
                let [below, above] = [0, 1].map(|step| (place as usize + step) % coarse.counts[d]);
                [(below, 1.0 - place.fract()), (above, place.fract())]
            };
            (0..self.counts[d]).map(shares).collect::<Vec<[(usize, f64); 2]>>()
        });
        let mut means = vec![0.0; coarse.len()];
        let mut line = vec![0.0; coarse.counts[0]];
        let scale = coarse.len() as f64 / self.len() as f64;
        for (values, rows) in values.chunks(self.counts[0]).zip(across) {
            line.fill(0.0);
            for (value, columns) in values.iter().zip(&along) {
                for (column, share) in columns {
                    line[*column] += share * value;
                }
            }
            for (row, share) in rows {
                add_scaled(&mut means[row * line.len()..], scale * share, &line);
            }
        }
        means
    }

    /// Lifts each value below zero to zero, at the cost of the higher values next to it. That keeps the sum.
    pub fn fill_dips(self, values: &mut [f64]) {
        for start in 0..self.len() {
            let mut node = start;
            while values[node] < 0.0 {
                let neighbours = self.neighbours(node).into_iter();
                let beside = neighbours.max_by(|a, b| values[*a].total_cmp(&values[*b])).unwrap_or(node);
                let debt = std::mem::take(&mut values[node]);
                // Where all about it is empty too, the dip is far below the rounding error of the sum.
                if values[beside] > 0.0 {
                    values[beside] += debt;
                    node = beside;
                }
            }
        }
    }
}
