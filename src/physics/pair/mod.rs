//! Pair potentials, which enter in mean field: F = ½ Σ_ij ∬ φ_ij n_i n_j.

mod barker_henderson;
mod gaussian;

use std::ops::RangeInclusive;

use crate::base::units::Dimension;
use crate::convolution::shapes::Support;
use crate::convolution::{Kernel, WaveQuadrature, radial_slice};
use crate::formula::Formula;
use crate::spectral::QuadratureRule;

/// The values of `pair.kind`.
pub(crate) static PAIR_KINDS: [PairKind; 2] = [barker_henderson::KIND, gaussian::KIND];

/// A number that a potential takes. Its check, default and control all follow from this.
#[derive(Debug)]
pub(crate) struct PairParameter {
    pub key: &'static str,
    pub label: &'static str,
    pub description: &'static str,
    pub dimension: Option<Dimension>,
    pub default: f64,
    pub allowed: RangeInclusive<f64>,
    pub typical: RangeInclusive<f64>,
}

#[derive(Debug)]
#[cfg_attr(not(feature = "gui"), expect(dead_code, reason = "only the window lists the choices"))]
pub(crate) struct PairKind {
    pub name: &'static str,
    pub label: &'static str,
    pub description: &'static str,
    pub parameters: &'static [PairParameter],
    /// From the values of the parameters and the dimension of the fluid.
    build: fn(&[f64], usize) -> Box<dyn PairEnergy>,
    /// From the same: the potential of one particle at the origin, as a formula in the distance y2, if it has one.
    formula: fn(&[f64], usize) -> Option<String>,
}

impl PartialEq for PairKind {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

/// A pair potential in the (y₁, y₂) plane: a three-dimensional one is already integrated along y₃.
pub(crate) trait PairEnergy: Send + Sync {
    fn energy(&self, distance: f64) -> f64;

    /// The integral over the plane.
    fn integral(&self) -> f64;

    /// The ascending radii that cut the potential into gently varying rings. It vanishes beyond the last.
    fn radii(&self) -> Vec<f64>;

    /// The rings between [`Self::radii`], for the paper's shapes.
    fn supports(&self) -> Vec<Support> {
        let radii = self.radii();
        let rings = radii.array_windows().copied().map(Support::Annulus);
        [Support::Disk(radii[0])].into_iter().chain(rings).collect()
    }

    /// The distances at which it jumps or kinks.
    fn kinks(&self) -> Vec<f64> {
        Vec::new()
    }

    /// See [`Kernel::is_separable`].
    fn is_separable(&self) -> bool {
        false
    }
}

impl Kernel for Box<dyn PairEnergy> {
    fn radii(&self) -> Vec<f64> {
        self.as_ref().radii()
    }

    fn slice(&self, b: f64, rule: &QuadratureRule, point: &mut dyn FnMut(f64, f64)) {
        radial_slice(&self.as_ref().radii(), |distance| self.energy(distance), b, rule, point);
    }

    fn slice_for_waves(&self, b: f64, waves: &WaveQuadrature, point: &mut dyn FnMut(f64, f64)) {
        let mut inner = 0.0;
        for radius in self.as_ref().radii().into_iter().filter(|radius| *radius > b.abs()) {
            let outer = (radius * radius - b * b).sqrt();
            for (a, weight) in waves.over(inner, outer) {
                point(a, 2.0 * weight * self.energy((a * a + b * b).sqrt()));
            }
            inner = outer;
        }
    }

    fn supports(&self) -> Vec<Support> {
        self.as_ref().supports()
    }

    fn weight(&self, a: f64, b: f64) -> f64 {
        self.energy(a.hypot(b))
    }

    fn is_pair_potential(&self) -> bool {
        true
    }

    fn is_separable(&self) -> bool {
        self.as_ref().is_separable()
    }
}

/// A kind of potential with values for its parameters.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct PairPotential {
    pub kind: &'static PairKind,
    pub values: Vec<f64>,
    pub dimension: usize,
}

impl PairPotential {
    /// The potential that a test particle at the origin exerts.
    pub fn about_origin(&self) -> Option<Formula> {
        let text = (self.kind.formula)(&self.values, self.dimension)?;
        Formula::parse(&text, &Default::default()).ok()
    }

    pub fn profile(&self) -> Box<dyn PairEnergy> {
        (self.kind.build)(&self.values, self.dimension)
    }
}
