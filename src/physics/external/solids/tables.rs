//! The sum over the edges of solids and of all their images, at a cost that does not grow with the far ones.
//!
//! The cell is halved again and again. Each box keeps the potential of the edges that are far from it as a small
//! Chebyshev table, and hands that down to its halves. Only the edges near the smallest boxes are summed point by point.

use std::ops::Range;

use super::Material;
use super::edge::Edge;
use crate::base::algebra::{Matrix, as_faer, columns, on_both_axes, product};
use crate::geometry::polygon::{self, Side};
use crate::geometry::{Region, SolidRegions};
use crate::physics::external::Mesh;
use crate::spectral::QuadratureRule;

/// The points of a table in each direction. They leave an error of about 1e-7 ε.
const POINTS: usize = 11;

/// The smallest boxes are no longer than this, and no edge within this distance is far.
const NEAR: f64 = 1.5;

/// Beyond this distance from the cell, the images count as matter that is spread evenly.
const IMAGES: f64 = 45.0;

#[derive(Debug, Clone, Default)]
struct SmallestBox {
    far: Vec<f64>,
    near: Vec<Edge>,
}

#[derive(Debug)]
pub(super) struct PotentialTables {
    rule: QuadratureRule,
    /// From the nodes of a table to those of its lower and its upper half.
    halves: [Matrix; 2],
    /// The number of the smallest boxes in each direction, and their sides.
    counts: [usize; 2],
    sides: [f64; 2],
    boxes: Vec<SmallestBox>,
}

/// The edges of the solids that are `chosen` and of their images, and those of the even matter beyond.
fn edges(regions: &SolidRegions, materials: &[Material], chosen: Range<usize>) -> Vec<Edge> {
    let size = regions.size;
    let mut own: Vec<Edge> = Vec::new();
    let mut mean = Material { strength: 0.0, repulsion: 0.0 };
    for solid in chosen {
        for ring in &regions.parts[solid] {
            let sides = polygon::sides(ring).filter(|side| side.length() > 0.0);
            own.extend(sides.map(|side| Edge::new(side, materials[solid])));
            mean.strength += materials[solid].strength * polygon::area(ring) / (size[0] * size[1]);
        }
    }
    let images = size.map(|side| (IMAGES / side).ceil() as i32);
    let mut edges: Vec<Edge> = Vec::new();
    for j in -images[1]..=images[1] {
        for i in -images[0]..=images[0] {
            let by = [f64::from(i) * size[0], f64::from(j) * size[1]];
            edges.extend(own.iter().map(|edge| edge.shifted(by)));
        }
    }
    let [[left, right], [bottom, top]] =
        [0, 1].map(|d| [-images[d], images[d] + 1].map(|count| f64::from(count) * size[d]));
    let hole = [[left, bottom], [left, top], [right, top], [right, bottom]];
    edges.extend(polygon::sides(&hole).map(|side: Side| Edge::new(side, mean)));
    edges
}

/// Both coordinates of each point of a mesh.
fn points([y1, y2]: Mesh<'_>) -> [Vec<f64>; 2] {
    [y1.repeat(y2.len()), y2.iter().flat_map(|y2| std::iter::repeat_n(*y2, y1.len())).collect()]
}

/// Neighbouring coordinates of a mesh that lie in the same column or row of boxes.
struct Stretch {
    places: Range<usize>,
    line: usize,
    /// From the nodes of a table to the values, or the slopes, at these coordinates.
    basis: Matrix,
}

impl PotentialTables {
    /// The potential of the solids that are `chosen`.
    pub fn new(regions: &SolidRegions, materials: &[Material], chosen: Range<usize>) -> Self {
        let rule = QuadratureRule::chebyshev(POINTS);
        let counts = regions.size.map(|side| ((side / NEAR).ceil() as usize).next_power_of_two());
        let half = |shift: f64| Self::basis(&rule, rule.nodes().iter().map(|x| 0.5 * (x + shift)));
        let mut tables = Self {
            halves: [half(-1.0), half(1.0)],
            rule,
            counts,
            sides: [0, 1].map(|d| regions.size[d] / counts[d] as f64),
            boxes: vec![SmallestBox::default(); counts[0] * counts[1]],
        };
        tables.fill([0; 2], counts, vec![0.0; POINTS * POINTS], &edges(regions, materials, chosen));
        tables
    }

    fn basis(rule: &QuadratureRule, places: impl Iterator<Item = f64>) -> Matrix {
        let mut values: Vec<f64> = Vec::new();
        for x in places {
            values.resize(values.len() + POINTS, 0.0);
            let start = values.len() - POINTS;
            rule.basis(x, &mut values[start..]);
        }
        Matrix::from_row_slice(values.len() / POINTS, POINTS, &values)
    }

    /// Fills the box that spans `counts` of the smallest ones from the `first`. `far` holds all edges but these `edges`.
    fn fill(&mut self, first: [usize; 2], counts: [usize; 2], mut far: Vec<f64>, edges: &[Edge]) {
        let region: Region =
            [0, 1].map(|d| [first[d], first[d] + counts[d]].map(|line| line as f64 * self.sides[d]));
        let lengths = region.map(|[from, to]| to - from);
        let [y1, y2] =
            region.map(|[from, to]| self.rule.over(from, to).map(|(y, _)| y).collect::<Vec<f64>>());
        let [y1, y2] = points([&y1, &y2]);
        let mut near: Vec<Edge> = Vec::new();
        for edge in edges {
            if edge.distance_from(region) < lengths[0].max(lengths[1]).max(NEAR) {
                near.push(*edge);
            } else {
                edge.add_to(&mut far, [&y1, &y2], None);
            }
        }
        let Some(cut) = (0..2).filter(|d| counts[*d] > 1).max_by(|a, b| lengths[*a].total_cmp(&lengths[*b]))
        else {
            self.boxes[first[0] + self.counts[0] * first[1]] = SmallestBox { far, near };
            return;
        };
        let table = columns(&far, POINTS);
        for half in 0..2 {
            let (mut first, mut counts) = (first, counts);
            counts[cut] /= 2;
            first[cut] += half * counts[cut];
            let onto = as_faer(&self.halves[half]);
            let own = if cut == 0 { product(onto, table) } else { product(table, onto.transpose()) };
            self.fill(first, counts, own.data.into(), &near);
        }
    }

    fn stretches(&self, direction: usize, coordinates: &[f64], is_differentiated: bool) -> Vec<Stretch> {
        let side = self.sides[direction];
        let line_of = |y: &f64| ((y / side) as usize).min(self.counts[direction] - 1);
        let mut stretches: Vec<Stretch> = Vec::new();
        for own in coordinates.chunk_by(|a, b| line_of(a) == line_of(b)) {
            let (start, line) = (stretches.last().map_or(0, |last| last.places.end), line_of(&own[0]));
            let mut basis = Self::basis(&self.rule, own.iter().map(|y| 2.0 * (y / side - line as f64) - 1.0));
            if is_differentiated {
                basis = product(as_faer(&basis), as_faer(&self.rule.derivative())) * (2.0 / side);
            }
            stretches.push(Stretch { places: start..start + own.len(), line, basis });
        }
        stretches
    }

    /// V, or its `derivative` in a direction, on a mesh within the cell. Inside a solid the values mean nothing.
    pub fn on(&self, mesh: Mesh<'_>, derivative: Option<usize>) -> Vec<f64> {
        let [columns, rows] = [0, 1].map(|d| self.stretches(d, mesh[d], derivative == Some(d)));
        let mut values = vec![0.0; mesh[0].len() * mesh[1].len()];
        for row in &rows {
            for column in &columns {
                let SmallestBox { far, near } = &self.boxes[column.line + self.counts[0] * row.line];
                let mut own = on_both_axes(&column.basis, &row.basis, far);
                if !near.is_empty() {
                    let [y1, y2] = points([&mesh[0][column.places.clone()], &mesh[1][row.places.clone()]]);
                    for edge in near {
                        edge.add_to(&mut own, [&y1, &y2], derivative);
                    }
                }
                for (j, line) in row.places.clone().zip(own.chunks(column.places.len())) {
                    values[j * mesh[0].len()..][column.places.clone()].copy_from_slice(line);
                }
            }
        }
        values
    }
}
