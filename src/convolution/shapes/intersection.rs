//! Assembles shapes into the intersection of a support with a domain.

use super::{QuadratureShape, slab};

/// A part of the plane on which a weight is smooth.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Support {
    /// The surface of a sphere of this radius.
    Sphere(f64),
    Circle(f64),
    Disk(f64),
    /// A disk on which the weight goes as a square root of the distance from the rim, as the shadow of a ball does.
    Ball(f64),
    /// The ring between two radii, of which the outer may be infinite.
    Annulus([f64; 2]),
}

impl Support {
    /// The radii of its edges.
    pub fn radii(self) -> [f64; 2] {
        match self {
            Self::Sphere(radius) | Self::Circle(radius) | Self::Disk(radius) | Self::Ball(radius) => {
                [0.0, radius]
            }
            Self::Annulus(radii) => radii,
        }
    }

    /// The shapes that cover its part in `window`: a range of a and a range of b.
    ///
    /// For a half-space that holds the centre, this is the paper's table.
    pub fn cut(self, window: [[f64; 2]; 2]) -> Vec<QuadratureShape> {
        let [[left, right], [low, high]] = window;
        let radii @ [inner, outer] = self.radii();
        if high <= -outer || low >= outer || high <= low {
            return Vec::new();
        }
        let angles = [high, low].map(|b| (b / outer).clamp(-1.0, 1.0).acos());
        let depth = -low;
        let length = inner;
        let radius = outer;
        let cornered = left > -outer || right < outer;
        let open_above = high >= outer;
        match self {
            Self::Sphere(_) => vec![QuadratureShape::S1 { radius, angles }],
            Self::Circle(_) => vec![QuadratureShape::Arcs { radius, angles }],
            _ if cornered => slab::cover(radii, window),
            Self::Disk(_) if open_above && depth >= outer => vec![QuadratureShape::D1 { radius }],
            Self::Disk(_) | Self::Ball(_) => vec![QuadratureShape::S2 { radius, angles }],
            Self::Annulus(_) if !open_above || depth < 0.0 => slab::cover(radii, window),
            Self::Annulus([radius, f64::INFINITY]) => {
                let upper = QuadratureShape::P1 { radius, length };
                let beside = |side: f64| QuadratureShape::P2 { radius, length, depth, side };
                match depth {
                    f64::INFINITY => vec![QuadratureShape::D2 { radius, length }],
                    0.0 => vec![upper],
                    _ if depth < radius => vec![upper, beside(-1.0), beside(1.0)],
                    _ => vec![upper, QuadratureShape::P3 { radius, length, depth }],
                }
            }
            Self::Annulus(_) => {
                let upper = QuadratureShape::P6 { radii, depth };
                let beside = |side: f64| QuadratureShape::P4 { radii, depth, side };
                match depth {
                    0.0 => vec![upper],
                    _ if depth <= inner => vec![upper, beside(-1.0), beside(1.0)],
                    _ if depth < outer => vec![upper, QuadratureShape::P5 { radii, depth }],
                    _ => vec![QuadratureShape::D3 { radii }],
                }
            }
        }
    }
}
