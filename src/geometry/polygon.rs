//! Polygons: their areas, their faults, and those that stand for circles and for strokes of a pen.

use std::f64::consts::TAU;

use i_overlay::mesh::float::stroke::offset::StrokeOffset;
use i_overlay::mesh::float::style::{LineCap, LineJoin, StrokeStyle};

use super::Region;

pub(crate) type Point = [f64; 2];

/// The corners of a closed outline. Its inside lies on its left, so the ring of a hole runs clockwise.
pub(crate) type Ring = Vec<Point>;

/// The sides of the polygon that stands for a circle are no longer than this. A particle cannot come near enough to feel
/// their corners.
const CIRCLE_SIDE: f64 = 0.25;
/// The sides of such a polygon stray no further than this from their circle, which keeps the error of the potential near 1e-5 ε.
const CIRCLE_DEPTH: f64 = 1e-3;

/// The angle, in radians, between the sides at a round end or a bend of a stroke.
const STROKE_TURN: f64 = 0.35;

/// A straight side, with the inside on its left.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Side {
    pub from: Point,
    pub to: Point,
}

pub(crate) fn distance(one: Point, other: Point) -> f64 {
    ((one[0] - other[0]).powi(2) + (one[1] - other[1]).powi(2)).sqrt()
}

impl Side {
    pub fn length(self) -> f64 {
        distance(self.from, self.to)
    }

    /// The unit normal that points out of the inside.
    pub fn normal(self) -> Point {
        [self.to[1] - self.from[1], self.from[0] - self.to[0]].map(|part| part / self.length())
    }

    /// The point at a `share` of its length.
    pub fn at(self, share: f64) -> Point {
        [0, 1].map(|d| self.from[d] + share * (self.to[d] - self.from[d]))
    }

    /// Its point that is nearest to `point`.
    pub fn nearest(self, point: Point) -> Point {
        let way = [0, 1].map(|d| self.to[d] - self.from[d]);
        let along = (point[0] - self.from[0]) * way[0] + (point[1] - self.from[1]) * way[1];
        self.at((along / (way[0] * way[0] + way[1] * way[1]).max(1e-300)).clamp(0.0, 1.0))
    }

    pub fn shifted(self, by: Point) -> Self {
        let [from, to] = [self.from, self.to].map(|end| [end[0] + by[0], end[1] + by[1]]);
        Self { from, to }
    }

    /// The y₁ at which it passes the height `y2`. Of two sides that meet at that height, only one passes it.
    pub fn crossing(self, y2: f64) -> Option<f64> {
        ((self.from[1] <= y2) != (self.to[1] <= y2))
            .then(|| self.at((y2 - self.from[1]) / (self.to[1] - self.from[1]))[0])
    }

    /// Twice the area of its triangle with `point`, which is positive on its left.
    fn leftness(self, point: Point) -> f64 {
        (self.to[0] - self.from[0]) * (point[1] - self.from[1])
            - (self.to[1] - self.from[1]) * (point[0] - self.from[0])
    }

    /// Whether the two cross, and do not merely touch.
    fn crosses(self, other: Self) -> bool {
        let parts = |line: Self, ends: Self| line.leftness(ends.from) * line.leftness(ends.to) < -1e-18;
        parts(self, other) && parts(other, self)
    }
}

pub(crate) fn sides(ring: &[Point]) -> impl Iterator<Item = Side> + '_ {
    ring.iter().zip(ring.iter().cycle().skip(1)).map(|(from, to)| Side { from: *from, to: *to })
}

/// The area within a ring, which is negative if the ring runs clockwise.
pub(crate) fn area(ring: &[Point]) -> f64 {
    0.5 * sides(ring).map(|side| side.leftness(ring[0])).sum::<f64>()
}

/// The least region that holds `points`.
pub(crate) fn bounds<'a>(points: impl IntoIterator<Item = &'a Point>) -> Region {
    let widen = |region: Region, point: &Point| {
        [0, 1].map(|d| [region[d][0].min(point[d]), region[d][1].max(point[d])])
    };
    points.into_iter().fold([[f64::INFINITY, f64::NEG_INFINITY]; 2], widen)
}

pub(crate) fn contains(rings: &[Ring], point: Point) -> bool {
    let crossings = rings.iter().flat_map(|ring| sides(ring)).filter_map(|side| side.crossing(point[1]));
    crossings.filter(|y1| *y1 <= point[0]).count() % 2 == 1
}

/// The places of the first corners of two sides that cross.
pub(crate) fn crossing_sides(ring: &[Point]) -> Option<[usize; 2]> {
    let all: Vec<Side> = sides(ring).collect();
    (0..all.len())
        .find_map(|second| Some([all[..second].iter().position(|first| first.crosses(all[second]))?, second]))
}

/// Whether a side from the end of the open `path` to `next` would cross that path.
#[cfg(feature = "gui")]
pub(crate) fn path_crosses(path: &[Point], next: Point) -> bool {
    path.array_windows().any(|[from, to]| {
        Side { from: *from, to: *to }.crosses(Side { from: path[path.len() - 1], to: next })
    })
}

/// The place of a corner at which the ring passes through itself, although no two sides cross.
///
/// The ring then runs clockwise about some of its area and anticlockwise about the rest, or twice about some.
pub(crate) fn twisted_side(ring: &[Point]) -> Option<usize> {
    let sense = area(ring).signum();
    let winding = |point: Point| -> f64 {
        let passed = sides(ring).filter(|side| side.crossing(point[1]).is_some_and(|y1| y1 > point[0]));
        passed.map(|side| sense * (side.to[1] - side.from[1]).signum()).sum()
    };
    sides(ring).position(|side| {
        // A point just off the middle of the side, where a symmetric ring would not meet itself.
        let beside = |step: f64| [0, 1].map(|d| side.at(0.47)[d] + step * side.normal()[d]);
        side.length() > 0.0
            && [-1e-7, 1e-7].into_iter().any(|step| !(0.0..=1.0).contains(&winding(beside(step))))
    })
}

/// A regular polygon with the area of the circle, and with its symmetry under quarter turns.
pub(crate) fn circle(centre: Point, radius: f64) -> Ring {
    let side = CIRCLE_SIDE.min((8.0 * radius * CIRCLE_DEPTH).sqrt());
    let count = ((TAU * radius / side) as usize).clamp(32, 2000).next_multiple_of(4);
    let turn = TAU / count as f64;
    let outer = radius * (turn / turn.sin()).sqrt();
    let corner = |k: usize| {
        let (sin, cos) = (turn * (k as f64 + 0.5)).sin_cos();
        [centre[0] + outer * cos, centre[1] + outer * sin]
    };
    (0..count).map(corner).collect()
}

/// All that a round pen of this `width` covers along `path`.
pub(crate) fn stroke(path: &[Point], width: f64) -> Vec<Ring> {
    let mut path = path.to_vec();
    path.dedup_by(|later, kept| distance(*later, *kept) < 1e-4 * width);
    if let [only] = path[..] {
        return vec![circle(only, 0.5 * width)];
    }
    let style = StrokeStyle::new(width)
        .line_join(LineJoin::Round(STROKE_TURN))
        .start_cap(LineCap::Round(STROKE_TURN))
        .end_cap(LineCap::Round(STROKE_TURN));
    path.stroke_as::<i64>(style, false).concat()
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn circles_and_strokes_have_their_areas() {
        assert_close(area(&circle([3.0, -1.0], 1.7)), PI * 1.7 * 1.7, 1e-12);
        let rings = stroke(&[[0.0, 0.0], [10.0, 0.0]], 2.0);
        assert_close(rings.iter().map(|ring| area(ring)).sum::<f64>(), 20.0 + PI, 0.08);
        assert!(contains(&rings, [10.9, 0.0]) && !contains(&rings, [5.0, 1.1]));
    }

    #[test]
    fn a_ring_that_passes_through_itself_is_found_at_a_side_or_at_a_corner() {
        assert_eq!(crossing_sides(&[[0.0, 0.0], [2.0, 2.0], [2.0, 0.0], [0.0, 3.0]]), Some([0, 2]));
        let through_a_corner = [[0.0, 0.0], [1.0, 1.0], [3.0, 3.0], [3.0, -1.0], [1.0, 1.0], [0.0, 2.0]];
        assert!(crossing_sides(&through_a_corner).is_none() && twisted_side(&through_a_corner).is_some());
        let hollow = [[0.0, 0.0], [0.0, 3.0], [1.0, 1.0], [2.0, 3.0], [2.0, 0.0], [2.0, 0.0]];
        assert!(crossing_sides(&hollow).is_none() && twisted_side(&hollow).is_none());
    }
}
