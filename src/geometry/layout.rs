//! Spends a number of points on the elements of an axis.

use serde::{Deserialize, Serialize};

use super::{Domain, Grid, kinks, pieces};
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

/// How far a particle of PeTS reaches beyond its hard core.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct AttractionRange {
    /// The distance from a hard wall at which its centre stops.
    pub contact: f64,
    /// The radius of the ball over which its density is averaged.
    pub ball: f64,
}

/// What the grid must know of the particles.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct ParticleGeometry {
    /// The distinct hard-core radii. Without hard cores there are none, and all species share a grid.
    pub radii: Vec<f64>,
    /// With PeTS, an entry for each radius.
    pub attraction: Vec<AttractionRange>,
    /// Whether the weighted densities have square-root edges, as those of disks do.
    pub square_roots: bool,
    /// Whether a kink grows smoother by only one order with each diameter, as among rods, and not by two.
    pub sharp_kinks: bool,
    /// Distances at which a pair potential is not smooth.
    pub pair_kinks: Vec<f64>,
}

impl ParticleGeometry {
    /// The range of y₂ open to each size.
    pub fn ranges(&self, domain: &Domain) -> Vec<[f64; 2]> {
        if self.radii.is_empty() {
            return vec![domain.reach(0.5)];
        }
        // A size that does not fit has no particles, but it needs a grid to have none on.
        let middle = domain.middle().max(0.005);
        let range = |(size, radius): (usize, &f64)| {
            let radius = self.attraction.get(size).map_or(*radius, |range| range.contact);
            if domain.admits(radius) { domain.reach(radius) } else { [middle - 0.005, middle + 0.005] }
        };
        self.radii.iter().enumerate().map(range).collect()
    }

    /// The range of y₂ that any weight can reach. It may reach into a solid wall, which acts on the centres.
    pub fn covered_range(&self, domain: &Domain) -> [f64; 2] {
        let largest = self
            .radii
            .iter()
            .copied()
            .chain(self.attraction.iter().map(|range| range.ball))
            .fold(0.0, f64::max);
        let overhang = self.attraction.iter().map(|range| range.ball - range.contact).fold(0.0, f64::max);
        Domain { gaps: domain.gaps.map(|gap| gap.map(|gap| gap - largest)), ..*domain }.reach(0.0 - overhang)
    }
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

/// All the grids of a problem. They share the axis along the wall.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Grids {
    /// One for each size of particle, from where that size touches the wall. All have the same shape.
    pub density: Vec<Grid>,
    /// For the weighted densities, which reach on to the surface of the wall.
    pub weighted: Grid,
}

const FEWEST_POINTS: usize = 4;
/// The middle of a closed channel is cut into elements of at most this many diameters.
const LONGEST_ELEMENT: f64 = 14.0;

impl Grids {
    pub fn new(domain: &Domain, particles: &ParticleGeometry, resolution: &Resolution) -> Self {
        let Resolution { layout, points, map_length, shear, centre, pin_height, resolve_above_pin } =
            *resolution;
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
            return Self { density: vec![weighted.clone(); ranges.len()], weighted };
        }
        if domain.kind.is_nucleus() {
            let weighted = grid(about_nucleus(centre, map_length[1], points[1]));
            return Self { density: vec![weighted.clone(); ranges.len()], weighted };
        }
        let walls = domain.kind.walls();
        let surfaces = particles.covered_range(domain);
        let with_roots = |(map, points): (CoordinateMap, usize)| match map {
            CoordinateMap::Linear { from, to } if particles.square_roots => {
                (CoordinateMap::Sine { from, to }, points * 3 / 2)
            }
            _ => (map, points),
        };

        let (density, weighted): (Vec<Grid>, Vec<(CoordinateMap, usize)>) = if layout == Layout::Single
            || walls == 0
        {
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
            let joints = (rate * (per_wall * ranges.len() as f64).sqrt() + for_pairs)
                .min(per_wall / 8.0 - 1.0) as usize;
            let kinks = kinks::find(domain, particles, joints);
            // Among unequal particles, the small ones set the scale of the layers.
            let radii = || particles.radii.iter().copied();
            let diameter = 2.0
                * radii().reduce(f64::max).unwrap_or(0.5).min(2.0 * radii().reduce(f64::min).unwrap_or(0.5));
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
            let per_share = points[1] as f64
                / totals().fold(f64::INFINITY, f64::min).max(0.8 * totals().fold(0.0, f64::max));
            let weighted = planner.plan(surfaces, &kinks.weighted);
            (
                plans.iter().map(|plan| grid(plan.spend(points[1]))).collect(),
                weighted.spend(
                    ((per_share * weighted.total()).round() as usize).min(2 * points[1] * ranges.len()),
                ),
            )
        };
        // Without hard cores that have an extent, a weighted density lives where the density does.
        let weighted = if particles.radii.is_empty() {
            density[0].clone()
        } else {
            grid(weighted.into_iter().map(with_roots).collect())
        };
        Self { density, weighted }
    }

    /// Grids with this shear on other axes. The densities get equal numbers of points.
    ///
    /// Without `weighted`, a weighted density lives where the density does. So it does at a free interface, where the
    /// terms of the tension converge only on one axis, and in a cell.
    pub fn with_axes(&self, along: Axis, mut density: Vec<Vec<Piece>>, weighted: Option<Vec<Piece>>) -> Self {
        if self.is_free_interface() {
            density = vec![density[0].clone(); density.len()];
        }
        let most = density.iter().map(|own| pieces::count(own)).max().unwrap_or(0);
        for own in density.iter_mut() {
            pieces::pad(own, most);
        }
        let grid = |own: Vec<Piece>| Grid {
            along: along.clone(),
            across: self.weighted.across.with_pieces(own),
            shear: self.weighted.shear,
        };
        let density: Vec<Grid> = density.into_iter().map(grid).collect();
        let weighted = weighted.filter(|_| !self.shares_one_axis());
        Self { weighted: weighted.map_or(density[0].clone(), grid), density }
    }

    /// The grids of a cell in which the functional has these `coarse` points, and the densities these `fine` ones.
    pub fn nested(&self, coarse: [usize; 2], fine: [usize; 2]) -> Self {
        let grid = |points: [usize; 2]| {
            let [along, across] = [0, 1].map(|d| {
                let axis = self.weighted.axes()[d];
                axis.with_pieces([(axis.elements()[0].map, points[d])])
            });
            Grid { along, across, shear: 0.0 }
        };
        Self { density: vec![grid(fine); self.density.len()], weighted: grid(coarse) }
    }

    /// Whether the densities have a finer grid than the functional, as they have among solids.
    pub fn is_nested(&self) -> bool {
        self.weighted.across.is_periodic() && self.weighted.len() != self.density[0].len()
    }

    /// The grid on which the functional acts on one `size` of particle, and on which the effective field lives.
    pub fn field_grid(&self, size: usize) -> &Grid {
        if self.is_nested() { &self.weighted } else { &self.density[size] }
    }

    /// Whether the weighted densities must have the axis of the density.
    pub fn shares_one_axis(&self) -> bool {
        self.is_free_interface() || self.weighted.across.is_periodic()
    }

    /// Whether the grids are planar and have no wall.
    pub fn is_free_interface(&self) -> bool {
        self.weighted.is_one_dimensional()
            && self.weighted.across.direction() == crate::spectral::Direction::LINE
    }

    /// The nodes of a density in each direction.
    pub fn points(&self) -> [usize; 2] {
        self.density[0].axes().map(Axis::len)
    }

    /// These grids with nothing varying along the wall.
    pub fn planar(&self) -> Self {
        self.with_along(&Axis::uniform(), 0.0)
    }

    /// These grids with another axis along the wall.
    pub fn with_along(&self, along: &Axis, shear: f64) -> Self {
        let moved = |grid: &Grid| Grid { along: along.clone(), across: grid.across.clone(), shear };
        Self { density: self.density.iter().map(moved).collect(), weighted: moved(&self.weighted) }
    }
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
                    elements.push((
                        CoordinateMap::Graded { from, to: pin_height, length: near },
                        self.tail_share,
                    ));
                    elements.push((
                        CoordinateMap::HalfLine { from: pin_height, length: pin_height },
                        if self.resolve_above_pin { 2.0 } else { 0.0 },
                    ));
                }
                _ if to.is_infinite() => {
                    elements.push((CoordinateMap::HalfLine { from, length }, self.tail_share))
                }
                _ if self.holds_drops && layers > 3.0 => {
                    let parts = (layers / LONGEST_ELEMENT).ceil().min(self.most_parts);
                    let edges = evenly(from, to, parts as usize + 1);
                    for (part, &[lower, upper]) in edges.array_windows().enumerate() {
                        let upper = if part + 2 == edges.len() { to } else { upper };
                        elements.push((
                            CoordinateMap::Linear { from: lower, to: upper },
                            0.6 + 0.42 * layers / parts,
                        ));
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
                    elements.push((CoordinateMap::Graded { from, to: middle, length }, self.tail_share));
                    elements.push((
                        CoordinateMap::Graded { from: middle, to, length: middle - from - length },
                        self.tail_share,
                    ));
                }
                _ => {
                    // The density falls steeply from its contact value, and the second layer is sharp too.
                    let from_below = if self.has_centre { f64::INFINITY } else { from - range[0] };
                    let depth = from_below.min(range[1] - to) / self.diameter;
                    let at_wall = 1.0 + 0.25 * (2.0 - depth).max(0.0);
                    elements.push((
                        CoordinateMap::Linear { from, to },
                        at_wall * layers.powf(if layers < 1.0 { 0.3 } else { 0.7 }),
                    ));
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
    fn spend(&self, points: usize) -> Vec<(CoordinateMap, usize)> {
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
        let grids =
            Grids::new(&Domain::unbounded(DomainKind::WALL), &particles, &resolution(Layout::Single, 50));
        assert_eq!(
            grids.density[0].across,
            Axis::new([(CoordinateMap::HalfLine { from: 0.0, length: 2.0 }, 50)])
        );
        let strip = (CoordinateMap::Linear { from: -0.5, to: 0.5 }, 18);
        assert_eq!(
            grids.weighted.across,
            Axis::new([strip, (CoordinateMap::HalfLine { from: 0.5, length: 2.0 }, 50)])
        );
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(200))]
        #[test]
        fn every_size_gets_the_points_asked_for_in_order(
            kind in 0..DOMAINS.len(), points in 8..200usize, width in 2.1..200.0f64, radius in 0.1..1.5f64,
        ) {
            let domain = Domain { kind: &DOMAINS[kind], size: [width; 2], gaps: [None; 2] };
            let particles = ParticleGeometry { radii: vec![0.5, radius], attraction: Vec::new(), square_roots: false, sharp_kinks: false, pair_kinks: vec![2.5] };
            let grids = Grids::new(&domain, &particles, &resolution(Layout::Elements, points));
            for (grid, radius) in grids.density.iter().zip(&particles.radii) {
                prop_assert_eq!(grid.across.len(), points);
                prop_assert_eq!(grid.across.ends(), domain.reach(*radius));
                prop_assert!(grid.across.nodes().is_sorted());
            }
            prop_assert!(grids.weighted.across.nodes().is_sorted());
        }
    }
}
