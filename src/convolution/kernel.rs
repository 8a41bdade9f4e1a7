use super::WaveQuadrature;
use super::shapes::Support;
use crate::spectral::QuadratureRule;

/// The weight K(a, b) with which the field at (y₁ + a, y₂ + b) counts at (y₁, y₂). For the
/// convolution χ ∗ f it is χ(−a, −b). Its support is a disk.
pub(crate) trait Kernel: Sync {
    /// The ascending radii at which the kernel is not smooth. The last is its reach.
    fn radii(&self) -> Vec<f64>;

    fn reach(&self) -> f64 {
        self.radii().last().copied().unwrap_or(0.0)
    }

    /// Calls `point(a, w)` for each node of a quadrature Σ w f(a) of ∫ K(a, b) f(a) da, built from `rule`.
    fn slice(&self, b: f64, rule: &QuadratureRule, point: &mut dyn FnMut(f64, f64));

    /// [`Self::slice`] for an f that is one of the `waves`, and so has the parity of the kernel.
    fn slice_for_waves(&self, b: f64, waves: &WaveQuadrature, point: &mut dyn FnMut(f64, f64)) {
        self.slice(b, &waves.whole, point);
    }

    /// Whether it is odd in a, and whether in b. Where it is not odd, it is even.
    fn is_odd(&self) -> [bool; 2] {
        [false; 2]
    }

    /// The parts of the plane on which it is smooth.
    fn supports(&self) -> Vec<Support>;

    /// K(a, b), per unit of the area, the surface or the length of its support.
    fn weight(&self, a: f64, b: f64) -> f64;

    /// Whether it is [`DeltaKernel`].
    fn is_point(&self) -> bool {
        false
    }

    fn as_rod(&self) -> Option<RodKernel> {
        None
    }

    fn is_pair_potential(&self) -> bool {
        false
    }

    /// Whether K(a, b) = g(a) g(b), up to a constant.
    fn is_separable(&self) -> bool {
        false
    }

    /// A quadrature of the kernel summed along the wall: pairs (b, w) for Σ w f(b) ≈ ∬ K(a, b) f(b) da db.
    fn planar(&self, rule: &QuadratureRule) -> Vec<(f64, f64)> {
        let summed = |(b, weight): (f64, f64)| {
            let mut sum = 0.0;
            self.slice(b, rule, &mut |_, weight| sum += weight);
            (b, weight * sum)
        };
        self.pieces().iter().flat_map(|[from, to]| rule.over_with_roots(*from, *to)).map(summed).collect()
    }

    /// The ranges of b within which the slices vary smoothly.
    fn pieces(&self) -> Vec<[f64; 2]> {
        let radii = self.radii();
        let breaks: Vec<f64> = radii.iter().rev().map(|r| -r).chain(radii.iter().copied()).collect();
        breaks.array_windows().copied().collect()
    }
}

/// δ(a) δ(b), which leaves a field as it is.
pub(crate) struct DeltaKernel;

impl Kernel for DeltaKernel {
    fn radii(&self) -> Vec<f64> {
        Vec::new()
    }

    fn slice(&self, _: f64, _: &QuadratureRule, _: &mut dyn FnMut(f64, f64)) {}

    fn supports(&self) -> Vec<Support> {
        Vec::new()
    }

    fn weight(&self, _: f64, _: f64) -> f64 {
        1.0
    }

    fn is_point(&self) -> bool {
        true
    }

    fn planar(&self, _: &QuadratureRule) -> Vec<(f64, f64)> {
        vec![(0.0, 1.0)]
    }
}

/// [`Kernel::slice`] for a function of the distance alone, split at each of its `radii`.
pub(crate) fn radial_slice(
    radii: &[f64],
    profile: impl Fn(f64) -> f64,
    b: f64,
    rule: &QuadratureRule,
    point: &mut dyn FnMut(f64, f64),
) {
    let mut inner = 0.0;
    for radius in radii.iter().filter(|radius| **radius > b.abs()) {
        let outer = (radius * radius - b * b).sqrt();
        for (a, weight) in rule.over_with_roots(inner, outer) {
            let weight = weight * profile((a * a + b * b).sqrt());
            point(a, weight);
            point(-a, weight);
        }
        inner = outer;
    }
}

/// A weight of a rod with this half-length R.
#[derive(Debug, Clone, Copy)]
pub(crate) enum RodKernel {
    /// Θ(R − |b|).
    Length(f64),
    /// δ(R − |b|).
    Ends(f64),
}

impl Kernel for RodKernel {
    fn radii(&self) -> Vec<f64> {
        let (Self::Length(radius) | Self::Ends(radius)) = *self;
        vec![radius]
    }

    /// A rod has no extent along the wall, and only its [planar](Self::planar) form is used.
    fn slice(&self, _: f64, _: &QuadratureRule, _: &mut dyn FnMut(f64, f64)) {}

    fn supports(&self) -> Vec<Support> {
        Vec::new()
    }

    fn weight(&self, _: f64, _: f64) -> f64 {
        1.0
    }

    fn as_rod(&self) -> Option<Self> {
        Some(*self)
    }

    fn planar(&self, rule: &QuadratureRule) -> Vec<(f64, f64)> {
        match *self {
            Self::Length(radius) => rule.over(-radius, radius).collect(),
            Self::Ends(radius) => vec![(-radius, 1.0), (radius, 1.0)],
        }
    }
}
