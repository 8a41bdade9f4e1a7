//! What a grid must know of the particles: how near each comes to a wall, and how far its weights reach.

use super::Domain;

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
        let balls = self.attraction.iter().map(|range| range.ball);
        let largest = self.radii.iter().copied().chain(balls).fold(0.0, f64::max);
        let overhang = self.attraction.iter().map(|range| range.ball - range.contact).fold(0.0, f64::max);
        Domain { gaps: domain.gaps.map(|gap| gap.map(|gap| gap - largest)), ..*domain }.reach(0.0 - overhang)
    }
}
