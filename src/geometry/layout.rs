//! Spends a number of points on the elements of an axis.

use serde::{Deserialize, Serialize};

use super::{Domain, Grid, ParticleGeometry, kinks};
use crate::base::algebra::evenly;
use crate::spectral::{Axis, CoordinateMap, Piece};

/// How the axis across a wall is divided.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Layout {
    /// Joints at the kinks of the profile, for spectral convergence.
    #[default]
    Elements,
    /// One interval, as in the paper.
    Single,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct Resolution {
    pub layout: Layout,
    pub points: [usize; 2],
    pub map_length: [f64; 2],
    pub shear: f64,
    /// The middle of an open axis along the wall, or the radius of a nucleus.
    pub centre: f64,
    /// A height at which the elements must have a joint, because the field is prescribed above it.
    #[serde(rename = "ceiling")]
    pub pin_height: Option<f64>,
    /// Whether the field will move above the pin height, and needs more than a few points there.
    #[serde(rename = "lofty")]
    pub resolve_above_pin: bool,
}

const FEWEST_POINTS: usize = 4;
/// The middle of a closed channel is cut into elements of at most this many diameters.
const LONGEST_ELEMENT: f64 = 14.0;

/// The grid of each size of particle, and that of the weighted densities.
pub(super) fn lay_out(
    domain: &Domain,
    particles: &ParticleGeometry,
    resolution: &Resolution,
) -> (Vec<Grid>, Grid) {
    let Resolution { layout, points, map_length, shear, centre, pin_height, resolve_above_pin } = *resolution;
    let whole = |direction: usize, [from, to]: [f64; 2]| match (from.is_finite(), to.is_finite()) {
        (true, true) => CoordinateMap::Linear { from, to },
        (true, false) => CoordinateMap::HalfLine { from, length: map_length[direction] },
        _ => CoordinateMap::Line { centre: [centre, 0.0][direction], length: map_length[direction] },
    };
    let along = Axis::along(domain.kind.along, [(whole(0, domain.bounds()[0]), points[0])]);
    let grid = |pieces: Vec<Piece>| Grid {
        along: along.clone(),
        across: Axis::along(domain.kind.across, pieces),
        shear,
    };

    let ranges = particles.ranges(domain);
    if domain.kind.is_cell() {
        let weighted = grid(vec![(whole(1, ranges[0]), points[1])]);
        return (vec![weighted.clone(); ranges.len()], weighted);
    }
    if domain.kind.is_nucleus() {
        let weighted = grid(about_nucleus(centre, map_length[1], points[1]));
        return (vec![weighted.clone(); ranges.len()], weighted);
    }
    let walls = domain.kind.walls();
    let surfaces = particles.covered_range(domain);
    let with_roots = |(map, points): Piece| match map {
        CoordinateMap::Linear { from, to } if particles.square_roots => {
            (CoordinateMap::Sine { from, to }, points * 3 / 2)
        }
        _ => (map, points),
    };

    let (density, weighted): (Vec<Grid>, Vec<Piece>) = if layout == Layout::Single || walls == 0 {
        // The paper's strip at the wall has the even number of points next to a third of the rest.
        let strip = (2 * points[1].div_ceil(6)).max(FEWEST_POINTS);
        let pieces = intervals(surfaces, &kinks::find(domain, particles, 0).weighted);
        let longest = pieces.iter().map(|[from, to]| to - from).fold(0.0, f64::max);
        let count = |[from, to]: [f64; 2]| if to - from == longest { points[1] } else { strip };
        (
            ranges.iter().map(|range| grid(vec![(whole(1, *range), points[1])])).collect(),
            pieces.into_iter().map(|piece| (whole(1, piece), count(piece))).collect(),
        )
    } else {
        // Elements grow in number and in points alike, each as the square root of the total.
        let per_wall = (points[1] / walls) as f64;
        let for_pairs =
            if particles.pair_kinks.is_empty() && particles.attraction.is_empty() { 0.0 } else { 0.5 };
        let holds_drops = domain.kind.holds_drops();
        // The points that the middle of a closed channel needs are not at its walls.
        let per_wall = if holds_drops {
            (per_wall - 1.6 * domain.size[1]).max(0.5 * per_wall).max(per_wall.min(24.0))
        } else {
            per_wall
        };
        let rate = if particles.sharp_kinks { 0.55 } else { 0.35 };
        // An element needs about eight points to be worth its joint.
        let joints =
            (rate * (per_wall * ranges.len() as f64).sqrt() + for_pairs).min(per_wall / 8.0 - 1.0) as usize;
        let kinks = kinks::find(domain, particles, joints);
        // Among unequal particles, the small ones set the scale of the layers.
        let radii = || particles.radii.iter().copied();
        let diameter =
            2.0 * radii().reduce(f64::max).unwrap_or(0.5).min(2.0 * radii().reduce(f64::min).unwrap_or(0.5));
        // Few points are best spent at the wall, and more on the layers that reach into the tail.
        let tail_share = (per_wall / 18.0).clamp(2.0, 6.0);
        let planner = ElementPlanner {
            diameter,
            tail_share,
            tail_length: map_length[1],
            pin_height,
            resolve_above_pin,
            holds_drops,
            has_centre: domain.kind.is_round_pore(),
            most_parts: (points[1] / 12).max(1) as f64,
        };
        let plans: Vec<ElementShares> =
            ranges.iter().zip(&kinks.density).map(|(r, k)| planner.plan(*r, k)).collect();
        // A size that barely fits has points to spare, which the weighted densities need not match.
        let totals = || plans.iter().map(ElementShares::total);
        let per_share =
            points[1] as f64 / totals().fold(f64::INFINITY, f64::min).max(0.8 * totals().fold(0.0, f64::max));
        let weighted = planner.plan(surfaces, &kinks.weighted);
        let weighted_points =
            ((per_share * weighted.total()).round() as usize).min(2 * points[1] * ranges.len());
        (plans.iter().map(|plan| grid(plan.spend(points[1]))).collect(), weighted.spend(weighted_points))
    };
    // Without hard cores that have an extent, a weighted density lives where the density does.
    let weighted = if particles.radii.is_empty() {
        density[0].clone()
    } else {
        grid(weighted.into_iter().map(with_roots).collect())
    };
    (density, weighted)
}

/// Elements over a range, of which the last has half of its points within `length` of the upper end. A steeper map would not
/// integrate a constant, so any more elements are linear, each reaching four times as far.
fn inwards([from, to]: [f64; 2], length: f64) -> Vec<CoordinateMap> {
    let depths = std::iter::successors(Some(12.0 * length), |depth| Some(4.0 * depth))
        .take_while(|depth| 1.3 * depth < to - from);
    let mut parts = intervals([from, to], &depths.map(|depth| to - depth).collect::<Vec<f64>>());
    let last = parts.pop().map(|[from, to]| CoordinateMap::Graded { from, to, length: to - from - length });
    parts.into_iter().map(|[from, to]| CoordinateMap::Linear { from, to }).chain(last).collect()
}

/// Elements that meet at the `radius` of a nucleus, with half of their points within `length` of there.
fn about_nucleus(radius: f64, length: f64, points: usize) -> Vec<Piece> {
    let inside = if radius > 2.0 * length {
        inwards([0.0, radius], length)
    } else {
        vec![CoordinateMap::Linear { from: 0.0, to: radius }]
    };
    let last = inside.len() - 1;
    let share = |index: usize| if index == last { (radius / length).clamp(0.5, 1.0) } else { 0.2 };
    let mut shares: Vec<(CoordinateMap, f64)> =
        inside.into_iter().enumerate().map(|(index, map)| (map, share(index))).collect();
    shares.push((CoordinateMap::HalfLine { from: radius, length }, 1.0));
    ElementShares(shares).spend(points)
}

/// `range` cut at `joints`.
fn intervals(range: [f64; 2], joints: &[f64]) -> Vec<[f64; 2]> {
    let mut cuts: Vec<f64> = range.iter().chain(joints).copied().collect();
    cuts.sort_by(f64::total_cmp);
    cuts.array_windows().copied().collect()
}

struct ElementPlanner {
    diameter: f64,
    tail_share: f64,
    tail_length: f64,
    pin_height: Option<f64>,
    resolve_above_pin: bool,
    /// Whether an interface may lie at any height.
    holds_drops: bool,
    /// Whether the lower end is the centre of a pore, and not a wall.
    has_centre: bool,
    /// The most elements that the points allow in the middle of a closed channel.
    most_parts: f64,
}

/// Elements, each with its share of the points. A share of one resolves one layer of particles.
struct ElementShares(Vec<(CoordinateMap, f64)>);

impl ElementPlanner {
    fn plan(&self, range: [f64; 2], joints: &[f64]) -> ElementShares {
        let mut elements: Vec<(CoordinateMap, f64)> = Vec::new();
        for [from, to] in intervals(range, joints) {
            let layers = (to - from) / self.diameter;
            let length = self.tail_length;
            match self.pin_height {
                Some(pin_height) if to.is_infinite() && pin_height > from + self.diameter => {
                    let near = length.min(0.5 * (pin_height - from));
                    let below = CoordinateMap::Graded { from, to: pin_height, length: near };
                    let above = CoordinateMap::HalfLine { from: pin_height, length: pin_height };
                    let upper_share = if self.resolve_above_pin { 2.0 } else { 0.0 };
                    elements.extend([(below, self.tail_share), (above, upper_share)]);
                }
                _ if to.is_infinite() => {
                    elements.push((CoordinateMap::HalfLine { from, length }, self.tail_share))
                }
                _ if self.holds_drops && layers > 3.0 => {
                    let parts = (layers / LONGEST_ELEMENT).ceil().min(self.most_parts);
                    let edges = evenly(from, to, parts as usize + 1);
                    let share = 0.6 + 0.42 * layers / parts;
                    for (part, &[lower, upper]) in edges.array_windows().enumerate() {
                        let upper = if part + 2 == edges.len() { to } else { upper };
                        elements.push((CoordinateMap::Linear { from: lower, to: upper }, share));
                    }
                }
                // The middle of a wide round pore is one tail, which points inwards.
                _ if self.has_centre && to - from > 4.0 * length => {
                    let share =
                        |map: CoordinateMap| if map.scale().is_some() { self.tail_share } else { 1.0 };
                    elements.extend(inwards([from, to], length).into_iter().map(|map| (map, share(map))));
                }
                // The middle of a wide slit is two tails, back to back.
                _ if to - from > 8.0 * length && !joints.is_empty() => {
                    let middle = 0.5 * (from + to);
                    let lower = CoordinateMap::Graded { from, to: middle, length };
                    let upper = CoordinateMap::Graded { from: middle, to, length: middle - from - length };
                    elements.extend([(lower, self.tail_share), (upper, self.tail_share)]);
                }
                _ => {
                    // The density falls steeply from its contact value, and the second layer is sharp too.
                    let from_below = if self.has_centre { f64::INFINITY } else { from - range[0] };
                    let depth = from_below.min(range[1] - to) / self.diameter;
                    let at_wall = 1.0 + 0.25 * (2.0 - depth).max(0.0);
                    let share = at_wall * layers.powf(if layers < 1.0 { 0.3 } else { 0.7 });
                    elements.push((CoordinateMap::Linear { from, to }, share));
                }
            }
        }
        ElementShares(elements)
    }
}

impl ElementShares {
    fn total(&self) -> f64 {
        self.0.iter().map(|(_, share)| share).sum()
    }

    /// Hands out `points` one at a time, each to the element that has fewest for its share.
    fn spend(&self, points: usize) -> Vec<Piece> {
        let mut counts = vec![FEWEST_POINTS.min(points / self.0.len()).max(2); self.0.len()];
        for _ in counts.iter().sum::<usize>()..points {
            // Rounded, so that the mirror images in a slit take turns.
            let plenty = |element: &usize| (1e6 * counts[*element] as f64 / self.0[*element].1) as u64;
            let neediest = (0..counts.len()).min_by_key(plenty).unwrap_or(0);
            counts[neediest] += 1;
        }
        self.0.iter().map(|(map, _)| *map).zip(counts).collect()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::geometry::{DOMAINS, DomainKind};

    fn resolution(layout: Layout, points: usize) -> Resolution {
        Resolution {
            layout,
            points: [12, points],
            map_length: [4.0, 2.0],
            shear: 0.0,
            centre: 0.0,
            pin_height: None,
            resolve_above_pin: false,
        }
    }

    #[test]
    fn the_single_layout_is_the_papers() {
        let particles = ParticleGeometry { radii: vec![0.5], ..ParticleGeometry::default() };
        let (density, weighted) =
            lay_out(&Domain::unbounded(DomainKind::WALL), &particles, &resolution(Layout::Single, 50));
        assert_eq!(density[0].across, Axis::new([(CoordinateMap::HalfLine { from: 0.0, length: 2.0 }, 50)]));
        let strip = (CoordinateMap::Linear { from: -0.5, to: 0.5 }, 18);
        let tail = (CoordinateMap::HalfLine { from: 0.5, length: 2.0 }, 50);
        assert_eq!(weighted.across, Axis::new([strip, tail]));
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(200))]
        #[test]
        fn every_size_gets_the_points_asked_for_in_order(
            kind in 0..DOMAINS.len(), points in 8..200usize, width in 2.1..200.0f64, radius in 0.1..1.5f64,
        ) {
            let domain = Domain { kind: &DOMAINS[kind], size: [width; 2], gaps: [None; 2] };
            let particles = ParticleGeometry { radii: vec![0.5, radius], attraction: Vec::new(), square_roots: false, sharp_kinks: false, pair_kinks: vec![2.5] };
            let (density, weighted) = lay_out(&domain, &particles, &resolution(Layout::Elements, points));
            for (grid, radius) in density.iter().zip(&particles.radii) {
                prop_assert_eq!(grid.across.len(), points);
                prop_assert_eq!(grid.across.ends(), domain.reach(*radius));
                prop_assert!(grid.across.nodes().is_sorted());
            }
            prop_assert!(weighted.across.nodes().is_sorted());
        }
    }
}
