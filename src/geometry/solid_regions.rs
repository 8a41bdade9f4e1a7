//! The parts of a periodic cell that overlapping solids fill.

use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::float::single::SingleFloatOverlay;

use super::CellMesh;
use super::polygon::{self, Point, Ring, Side};
use super::region::{self, Region};

/// A corner this close to the edge of the cell lies on it.
const ON_EDGE: f64 = 1e-9;

#[derive(Debug)]
pub(crate) struct SolidRegions {
    pub size: [f64; 2],
    /// For each solid, what it and its images fill of the cell, less what later solids fill.
    pub parts: Vec<Vec<Ring>>,
    /// What all of them fill of the cell.
    whole: Vec<Ring>,
    /// The sides that have a solid on their left and fluid on their right.
    pub surface: Vec<Side>,
}

fn combine(subject: &Vec<Ring>, other: &Vec<Ring>, rule: OverlayRule, size: [f64; 2]) -> Vec<Ring> {
    if subject.is_empty() {
        return Vec::new();
    }
    let mut rings = subject.overlay_as::<i64>(other, rule, FillRule::NonZero).concat();
    for corner in rings.iter_mut().flatten() {
        for (y, side) in corner.iter_mut().zip(size) {
            *y = [0.0, side].into_iter().find(|edge| (*y - edge).abs() < ON_EDGE).unwrap_or(*y);
        }
    }
    rings
}

/// The shifts by whole periods that bring some of `bounds` into `view`.
pub(crate) fn shifts_into(bounds: Region, view: Region, size: [f64; 2]) -> impl Iterator<Item = Point> {
    let [along, across] = [0, 1].map(|d| {
        ((view[d][0] - bounds[d][1]) / size[d]).ceil() as i32
            ..=((view[d][1] - bounds[d][0]) / size[d]).floor() as i32
    });
    across.flat_map(move |j| along.clone().map(move |i| [f64::from(i) * size[0], f64::from(j) * size[1]]))
}

/// What `outline` and its images fill of the cell.
fn within_cell(outline: &[Ring], size: [f64; 2]) -> Vec<Ring> {
    let mut images: Vec<Ring> = Vec::new();
    for by in shifts_into(polygon::bounds(outline.iter().flatten()), size.map(|side| [0.0, side]), size) {
        let shifted = |ring: &Ring| ring.iter().map(|[y1, y2]| [y1 + by[0], y2 + by[1]]).collect();
        images.extend(outline.iter().map(shifted));
    }
    let cell = vec![[0.0; 2], [size[0], 0.0], size, [0.0, size[1]]];
    combine(&images, &vec![cell], OverlayRule::Intersect, size)
}

/// Whether `side` lies on one of the two edges of the cell at which this `direction` ends.
fn is_on_edge(side: &Side, direction: usize, size: [f64; 2]) -> bool {
    side.from[direction] == side.to[direction] && [0.0, size[direction]].contains(&side.from[direction])
}

/// The sides of `whole`, but for the stretches of the cell's edge across which the solid goes on.
fn surface(whole: &[Ring], size: [f64; 2]) -> Vec<Side> {
    let mut surface: Vec<Side> = whole.iter().flat_map(|ring| polygon::sides(ring)).collect();
    for direction in 0..2 {
        // Sides on opposite edges run opposite ways, and cancel where they overlap.
        let on_edge = surface.extract_if(.., |side| is_on_edge(side, direction, size));
        let mut ends: Vec<(f64, i32)> =
            on_edge.flat_map(|side| [(side.from[1 - direction], 1), (side.to[1 - direction], -1)]).collect();
        ends.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut sense = 0;
        for [(low, change), (high, _)] in ends.array_windows() {
            sense += change;
            if sense != 0 && high - low > ON_EDGE {
                let ends = if sense > 0 { [low, high] } else { [high, low] };
                let [from, to] = ends.map(|y| if direction == 0 { [0.0, *y] } else { [*y, 0.0] });
                surface.push(Side { from, to });
            }
        }
    }
    surface
}

impl SolidRegions {
    pub fn new(outlines: &[Vec<Ring>], size: [f64; 2]) -> Self {
        let own: Vec<Vec<Ring>> = outlines.iter().map(|outline| within_cell(outline, size)).collect();
        let bounds: Vec<Region> = own.iter().map(|rings| polygon::bounds(rings.iter().flatten())).collect();
        let part = |index: usize| {
            let later =
                (index + 1..own.len()).filter(|later| region::clip(bounds[index], bounds[*later]).is_some());
            let cover: Vec<Ring> = later.flat_map(|later| own[later].iter().cloned()).collect();
            combine(&own[index], &cover, OverlayRule::Difference, size)
        };
        let whole = combine(&own.concat(), &Vec::new(), OverlayRule::Subject, size);
        Self { size, parts: (0..own.len()).map(part).collect(), surface: surface(&whole, size), whole }
    }

    /// The area of the cell that no solid fills.
    pub fn free_area(&self) -> f64 {
        self.size[0] * self.size[1] - self.whole.iter().map(|ring| polygon::area(ring)).sum::<f64>()
    }

    pub fn surface_length(&self) -> f64 {
        self.surface.iter().map(|side| side.length()).sum()
    }

    /// Whether no part changes along a `direction`, as a slab does not.
    pub fn is_uniform_along(&self, direction: usize) -> bool {
        let mut sides = self.parts.iter().flatten().flat_map(|ring| polygon::sides(ring));
        sides.all(|side| {
            is_on_edge(&side, direction, self.size)
                || (side.from[1 - direction] - side.to[1 - direction]).abs() < ON_EDGE
        })
    }

    fn wrapped(&self, point: Point) -> Point {
        [0, 1].map(|d| point[d].rem_euclid(self.size[d]))
    }

    /// The solid that fills `point`.
    pub fn solid_at(&self, point: Point) -> Option<usize> {
        self.parts.iter().position(|rings| polygon::contains(rings, self.wrapped(point)))
    }

    /// For each of `y1`, whether it lies within `rings` at the height `y2`.
    fn row_within(&self, rings: &[Ring], y1: &[f64], y2: f64) -> Vec<bool> {
        let height = y2.rem_euclid(self.size[1]) % self.size[1];
        let sides = rings.iter().flat_map(|ring| polygon::sides(ring));
        let mut crossings: Vec<f64> = sides.filter_map(|side| side.crossing(height)).collect();
        if crossings.is_empty() {
            return vec![false; y1.len()];
        }
        crossings.sort_by(f64::total_cmp);
        let wrapped = |y1: f64| {
            if (0.0..self.size[0]).contains(&y1) { y1 } else { y1.rem_euclid(self.size[0]) % self.size[0] }
        };
        let is_inside = |y1: f64| crossings.partition_point(|crossing| *crossing <= y1) % 2 == 1;
        y1.iter().map(|y1| is_inside(wrapped(*y1))).collect()
    }

    /// For each point of a mesh, whether a solid fills it. The first coordinate runs fastest.
    pub fn are_solid(&self, [y1, y2]: [&[f64]; 2]) -> Vec<bool> {
        y2.iter().flat_map(|y2| self.row_within(&self.whole, y1, *y2)).collect()
    }

    /// For each point of a mesh, the solid that fills it.
    pub fn solids_at(&self, [y1, y2]: [&[f64]; 2]) -> Vec<Option<usize>> {
        let mut found = vec![None::<usize>; y1.len() * y2.len()];
        for (index, rings) in self.parts.iter().enumerate() {
            let [low, high] = polygon::bounds(rings.iter().flatten())[1];
            let rows = found.chunks_mut(y1.len()).zip(y2);
            for (row, y2) in rows.filter(|(_, y2)| (low..=high).contains(&y2.rem_euclid(self.size[1]))) {
                let places = row.iter_mut().zip(self.row_within(rings, y1, *y2));
                for (solid, _) in places.filter(|(_, is_inside)| *is_inside) {
                    *solid = Some(index);
                }
            }
        }
        found
    }

    /// The sides of the surface, and their images, that may come within `reach` of `point`.
    pub fn sides_near(&self, point: Point, reach: f64) -> Vec<Side> {
        let view = point.map(|y| [y - reach, y + reach]);
        let images = |side: &Side| {
            let side = *side;
            shifts_into(polygon::bounds(&[side.from, side.to]), view, self.size)
                .map(move |by| side.shifted(by))
        };
        self.surface.iter().flat_map(images).collect()
    }

    /// The distance of each node of `mesh` from the surface, but no more than `reach`. It is zero inside a solid.
    pub fn distances(&self, mesh: CellMesh, reach: f64) -> Vec<f64> {
        let [y1, y2] = mesh.coordinates();
        let are_solid = self.are_solid([&y1, &y2]).into_iter();
        let mut distances: Vec<f64> = are_solid.map(|is_solid| if is_solid { 0.0 } else { reach }).collect();
        for side in &self.surface {
            let bounds = polygon::bounds(&[side.from, side.to]);
            let [along, across] = [0, 1].map(|d| {
                ((bounds[d][0] - reach) / mesh.steps[d]).ceil() as i32
                    ..=((bounds[d][1] + reach) / mesh.steps[d]).floor() as i32
            });
            for j in across {
                for i in along.clone() {
                    let point = [f64::from(i) * mesh.steps[0], f64::from(j) * mesh.steps[1]];
                    let least = &mut distances[mesh.node([i, j])];
                    *least = least.min(polygon::distance(side.nearest(point), point));
                }
            }
        }
        distances
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    fn rectangle([left, bottom]: Point, [right, top]: Point) -> Vec<Ring> {
        vec![vec![[left, bottom], [right, bottom], [right, top], [left, top]]]
    }

    #[test]
    fn solids_overlap_once_and_go_on_across_the_edge_of_the_cell() {
        let outlines = [rectangle([-3.0, -1.0], [30.0, 2.0]), rectangle([9.0, 1.0], [12.0, 5.0])];
        let regions = SolidRegions::new(&outlines, [10.0, 8.0]);
        assert_close(regions.free_area(), 80.0 - 30.0 - 9.0, 1e-9);
        assert_close(regions.surface_length(), 26.0, 1e-9);
        let found = [[1.0, 1.5], [5.0, 7.5], [5.0, 3.0]].map(|point| regions.solid_at(point));
        assert_eq!(found, [Some(1), Some(0), None]);
        assert!(!regions.is_uniform_along(0));
    }

    #[test]
    fn a_surface_may_lie_on_the_edge_of_the_cell() {
        let regions = SolidRegions::new(&[rectangle([0.0, 0.0], [10.0, 2.0])], [10.0, 8.0]);
        assert_close(regions.surface_length(), 20.0, 1e-9);
        assert!(regions.is_uniform_along(0) && !regions.is_uniform_along(1));
        let distances = regions.distances(CellMesh { counts: [5, 8], steps: [2.0, 1.0] }, 2.5);
        let column: Vec<f64> = distances.into_iter().step_by(5).collect();
        assert_eq!(column, [0.0, 0.0, 0.0, 1.0, 2.0, 2.5, 2.0, 1.0]);
    }
}
