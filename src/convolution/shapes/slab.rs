//! An annulus cut by any rectangle: by a second wall, by the joints of elements, or by the sides of a box.

use super::{QuadratureNode, QuadratureShape, mapped};
use crate::spectral::{CoordinateMap, QuadratureRule};

/// The part of an annulus between two heights, within which its outline is smooth.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Slab {
    radii: [f64; 2],
    /// The range of a and the range of b.
    window: [[f64; 2]; 2],
}

/// Covers the part of an annulus that lies in `window`.
pub(super) fn cover(radii: [f64; 2], [sides, [low, high]]: [[f64; 2]; 2]) -> Vec<QuadratureShape> {
    let (low, high) = (low.max(-radii[1]), high.min(radii[1]));
    let corners =
        radii.into_iter().flat_map(|radius| sides.map(|side| (radius * radius - side * side).sqrt()));
    let inner = corners.chain([radii[0]]).flat_map(|b| [-b, b]).filter(|b| *b > low && *b < high);
    let mut cuts: Vec<f64> = inner.chain([low, high]).collect();
    cuts.sort_by(f64::total_cmp);
    let slabs = cuts.array_windows().filter(|[from, to]| high > low && to > from);
    slabs.map(|heights| QuadratureShape::Slab(Slab { radii, window: [sides, *heights] })).collect()
}

impl Slab {
    pub(super) fn nodes(self, rule: &QuadratureRule) -> Vec<QuadratureNode> {
        let Self { radii: [inner, outer], window: [[left, right], [low, high]] } = self;
        let circle = if low.abs().max(high.abs()) <= inner { inner } else { outer };
        let heights: Vec<(f64, f64)> = if circle.is_finite() {
            // In b = ρ sin t, the chords of the nearest circle are smooth.
            let [first, last] = [low, high].map(|b| (b / circle).clamp(-1.0, 1.0).asin());
            rule.over(first, last).map(|(t, weight)| (circle * t.sin(), circle * t.cos() * weight)).collect()
        } else {
            rule.over(high.recip(), low.recip())
                .filter(|(u, _)| u.abs() > 1e-12)
                .map(|(u, weight)| (u.recip(), weight / (u * u)))
                .collect()
        };
        let mut nodes: Vec<QuadratureNode> = Vec::new();
        for (b, step) in heights {
            let [from, to] = [inner, outer].map(|radius| (radius * radius - b * b).max(0.0).sqrt());
            for (side, end) in
                [(1.0, to.min(right)), (-1.0, to.min(-left))].into_iter().filter(|(_, end)| *end > from)
            {
                let map = match end {
                    f64::INFINITY => CoordinateMap::HalfLine { from, length: inner.max(b.abs()) },
                    _ if inner == 0.0 => CoordinateMap::Sine { from, to: end },
                    _ => CoordinateMap::Linear { from, to: end },
                };
                nodes.extend(mapped(rule, map).into_iter().map(|(a, weight)| ([side * a, b], step * weight)));
            }
        }
        nodes
    }
}
