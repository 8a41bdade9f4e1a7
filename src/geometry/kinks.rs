//! Where profiles at a wall are not smooth.
//!
//! The density jumps at the wall. A convolution with a hard core's weight carries every kink one radius
//! up and one down, and smooths it by an order: from the density to the weighted densities, and from
//! those back to the density. For one species this gives kinks at whole diameters from the wall.

use super::{Domain, ParticleGeometry};

/// Kinks closer than this are served by one joint.
const MERGE: f64 = 0.01;

/// The kinks of each field, the sharpest first.
pub(super) struct Kinks {
    /// The places of the kinks of the density, for each size of particle.
    pub density: Vec<Vec<f64>>,
    pub weighted: Vec<f64>,
}

/// Adds those `candidates` that are new and inside `range`, and returns them.
fn admit(kinks: &mut Vec<f64>, range: [f64; 2], gap: f64, most: usize, candidates: Vec<f64>) -> Vec<f64> {
    let known = kinks.len();
    for y in candidates {
        let inside = y > range[0] + gap && y < range[1] - gap;
        if inside && kinks.len() < most && kinks.iter().all(|other| (other - y).abs() > gap) {
            kinks.push(y);
        }
    }
    kinks[known..].to_vec()
}

/// The place `y`, or its image if that would lie behind the centre of a `radial` axis.
fn reflected(y: f64, radial: bool) -> f64 {
    if radial { y.abs() } else { y }
}

/// The ends of a `range` of y₂ that are walls.
pub(crate) fn walls(range: [f64; 2], radial: bool) -> impl Iterator<Item = f64> {
    range.into_iter().filter(move |y| y.is_finite() && !(radial && *y == 0.0))
}

/// Finds up to `per_wall` kinks of each density for each wall, and the kinks of the weighted densities
/// that go with them.
pub(super) fn find(domain: &Domain, particles: &ParticleGeometry, per_wall: usize) -> Kinks {
    let radial = domain.kind.is_radial();
    let spread = |points: &[f64], distance: f64| -> Vec<f64> {
        points.iter().flat_map(|y| [y + distance, reflected(y - distance, radial)]).collect()
    };
    let ranges = particles.ranges(domain);
    let most = per_wall * domain.kind.walls();
    let weighted_most =
        (most + domain.kind.walls()) * ranges.len() + 3 * domain.kind.walls() * particles.attraction.len();
    let mut kinks = Kinks { density: vec![Vec::new(); ranges.len()], weighted: Vec::new() };
    let mut newest: Vec<Vec<f64>> = ranges.iter().map(|range| walls(*range, radial).collect()).collect();
    let contacts: Vec<f64> = newest.concat();
    let surfaces = particles.covered_range(domain);
    for generation in 0..=per_wall {
        let carried =
            newest.iter().zip(&particles.radii).flat_map(|(points, radius)| spread(points, *radius));
        // The first kinks of the weighted densities are jumps in slope, too sharp to merge.
        let gap = if generation == 0 { 1e-9 } else { MERGE };
        let mut sources = admit(&mut kinks.weighted, surfaces, gap, weighted_most, carried.collect());
        if generation == 0 && particles.attraction.is_empty() {
            sources.extend(walls(surfaces, radial));
        } else if generation == 0 {
            // The balls of PeTS have kinks of their own, which the hard cores do not carry on.
            let sizes = newest.iter().zip(&particles.attraction);
            let of_balls = sizes.flat_map(|(points, range)| spread(points, range.ball));
            admit(&mut kinks.weighted, surfaces, MERGE, weighted_most, of_balls.collect());
        }
        for (size, range) in ranges.iter().enumerate() {
            let mut candidates =
                particles.radii.get(size).map_or(Vec::new(), |radius| spread(&sources, *radius));
            // Those that a pair potential casts rank after the second from the hard cores.
            if generation == (if particles.radii.is_empty() { 0 } else { 1 }) {
                candidates.extend(particles.pair_kinks.iter().flat_map(|reach| spread(&contacts, *reach)));
                if let Some(range) = particles.attraction.get(size) {
                    candidates.extend(spread(&contacts, 2.0 * range.ball));
                }
            }
            newest[size] = admit(&mut kinks.density[size], *range, MERGE, most, candidates);
        }
    }
    kinks
}

/// A place at which a derivative of a field jumps.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Kink {
    pub place: f64,
    /// The order of that derivative, which is zero for the field itself.
    pub order: f64,
}

/// The kinks that follow from `sources`, which are those of the density of each size. The result has the kinks of
/// each density, and last those of the weighted densities.
pub(crate) fn descendants(
    sources: Vec<Vec<Kink>>,
    particles: &ParticleGeometry,
    radial: bool,
) -> Vec<Vec<Kink>> {
    const MOST: usize = 400;
    // A generation takes two convolutions, so either way the kinks are followed to about the fifteenth derivative.
    let (generations, smoothing) = if particles.sharp_kinks { (16, 0.5) } else { (7, 1.0) };
    let moved = |kinks: &[Kink], distance: f64, smoothing: f64| -> Vec<Kink> {
        let both = |kink: &Kink| {
            let order = kink.order + smoothing;
            [distance, -distance].map(|shift| Kink { place: reflected(kink.place + shift, radial), order })
        };
        kinks.iter().flat_map(both).collect()
    };
    let tidy = |kinks: &mut Vec<Kink>| {
        kinks.sort_by(|a, b| a.place.total_cmp(&b.place));
        kinks.dedup_by(|later, kept| {
            let coincide = later.place - kept.place < 1e-9;
            if coincide {
                kept.order = kept.order.min(later.order);
            }
            coincide
        });
        kinks.sort_by(|a, b| a.order.total_cmp(&b.order));
        kinks.truncate(MOST);
    };
    let mut density = sources;
    let mut weighted = Vec::<Kink>::new();
    for _ in 0..generations {
        for (kinks, radius) in density.iter().zip(&particles.radii) {
            weighted.extend(moved(kinks, *radius, smoothing));
        }
        tidy(&mut weighted);
        let all = density.concat();
        for (size, kinks) in density.iter_mut().enumerate() {
            if let Some(radius) = particles.radii.get(size) {
                kinks.extend(moved(&weighted, *radius, smoothing));
            }
            // The kinks of a pair potential are faint, and so count as smoother than they are.
            kinks.extend(particles.pair_kinks.iter().flat_map(|reach| moved(&all, *reach, 2.5)));
            if let Some(range) = particles.attraction.get(size) {
                kinks.extend(moved(&all, 2.0 * range.ball, 4.0));
            }
            tidy(kinks);
        }
    }
    for (kinks, range) in density.iter().zip(&particles.attraction) {
        weighted.extend(moved(kinks, range.ball, 2.0));
    }
    tidy(&mut weighted);
    density.push(weighted);
    density
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{DOMAINS, DomainKind};

    fn spheres(radii: &[f64]) -> ParticleGeometry {
        ParticleGeometry { radii: radii.to_vec(), ..ParticleGeometry::default() }
    }

    #[test]
    fn one_species_has_kinks_at_whole_diameters() {
        let kinks = find(&Domain::unbounded(DomainKind::WALL), &spheres(&[0.5]), 3);
        assert_eq!(kinks.density, [[1.0, 2.0, 3.0]]);
        assert_eq!(kinks.weighted, [0.5, 1.5, 2.5, 3.5]);
    }

    #[test]
    fn both_walls_of_a_slit_cast_kinks() {
        let slit = Domain { kind: &DOMAINS[1], size: [f64::INFINITY, 2.25], gaps: [None; 2] };
        assert_eq!(find(&slit, &spheres(&[0.5]), 4).density, [[1.0, 1.25, 2.0, 0.25]]);
    }

    #[test]
    fn each_size_feels_the_diameter_of_the_other() {
        let kinks = find(&Domain::unbounded(DomainKind::WALL), &spheres(&[0.5, 0.75]), 3);
        assert_eq!(kinks.density[0], [1.0, 1.5, 0.5]);
        assert_eq!(kinks.density[1][..2], [1.25, 1.75]);
    }
}
