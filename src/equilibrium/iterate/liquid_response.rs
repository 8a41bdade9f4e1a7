//! A preconditioner from the structure factor of the liquid.
//!
//! In a uniform fluid the Jacobian of the residual is 1/S(k), which in a liquid spans a factor of forty: long waves are
//! stiff, and those of the layers are soft. So where the fluid is dense, the residual is filtered with S(k):
//! r + χ (S − 1) χ r, where χ is the smoothed density as a share of the liquid's. The waves are the modes of the Laplacian.

use std::sync::Arc;

use crate::base::algebra::{evenly, max_abs};
use crate::discrete::calculus::{GridCalculus, ModeFilter};
use crate::discretisations;
use crate::equilibrium::euler_lagrange::EulerLagrange;
use crate::physics::Fluid;
use crate::scenario::{Amount, Model};

/// A fluid that is packed less than this is near enough to an ideal gas.
const DENSE: f64 = 0.15;
/// Walls, the interface and a coarse grid all change the response. So S(k) is cut at this height, and taken to this power.
const HIGHEST_PEAK: f64 = 2.5;
const POWER: f64 = 0.7;
/// The power for drops, whose interface is curved and comes close to the wall.
const POWER_FOR_DROPS: f64 = 0.5;
/// The width over which the density is smoothed, in diameters.
const SMOOTHING: f64 = 0.3;
/// S(k) is tabulated at so many wavenumbers, up to this many per diameter.
const TABULATED: usize = 41;
const SHORTEST: f64 = 16.0;
/// The points of the quadratures for it. A preconditioner needs few digits.
const QUADRATURE: usize = 14;

pub(crate) struct LiquidResponse {
    calculus: Arc<GridCalculus>,
    filter: ModeFilter,
    /// χ at each node.
    shares: Vec<f64>,
    /// The nodes along the wall, and those in all below the pin of a contact line.
    line: usize,
    free: usize,
}

/// The density of the one species of `model` where it is dense, if that is known beforehand.
fn liquid_density(model: &Model) -> Option<f64> {
    let is_dense = |density: &f64| model.fluid.packing(&[*density]) > DENSE;
    let reservoir = match model.amounts[..] {
        [Amount::Bulk(density)] => Some(density),
        [_] => None,
        _ => return None,
    };
    reservoir.filter(is_dense).or_else(|| Some(model.phases()?.liquid[0]).filter(is_dense))
}

/// The structure factor of a `fluid` of one species, as tempered for a preconditioner.
fn tempered_structure(fluid: &Fluid, density: f64, power: f64) -> impl Fn(f64) -> f64 + use<> {
    let shortest = SHORTEST / fluid.interactions.diameters[0];
    let inverse = fluid.inverse_structure(&[density], QUADRATURE);
    let tempered = |wavenumber: f64| inverse(wavenumber)[(0, 0)].max(HIGHEST_PEAK.recip()).powf(-power);
    let table: Vec<f64> = evenly(0.0, shortest, TABULATED).into_iter().map(tempered).collect();
    move |wavenumber| {
        let place = wavenumber / shortest * (TABULATED - 1) as f64;
        match table.get(place as usize..).unwrap_or_default() {
            [below, above, ..] => below + place.fract() * (above - below),
            _ => 1.0,
        }
    }
}

impl LiquidResponse {
    /// The preconditioner near `density`, if that is of one species, in two dimensions, and dense somewhere. In one dimension the
    /// modes would take longer than the iterations that they save.
    pub fn new(equation: &EulerLagrange<'_>, density: &[f64]) -> Option<Self> {
        let (problem, model) = (equation.problem, &equation.problem.model);
        let liquid = liquid_density(model).filter(|_| !model.domain.kind.is_one_dimensional())?;
        let grid = problem.field_grid(0);
        let calculus =
            equation.excess.calculus.get_or_init(|| GridCalculus::new(grid).ok().map(Arc::new)).clone()?;
        let width = SMOOTHING * model.fluid.interactions.diameters[0];
        let [smoothed, _] = discretisations::of(problem).on_field_grid(problem, density);
        let mut smoothed = smoothed.into_owned();
        calculus.filter(&mut smoothed, |square| (1.0 + 0.125 * width * width * square).powi(-4), 1.0);
        let shares: Vec<f64> = smoothed.iter().map(|n| (n / liquid).clamp(0.0, 1.0)).collect();
        let structure = tempered_structure(
            &model.fluid,
            liquid,
            if model.drops.is_empty() { POWER } else { POWER_FOR_DROPS },
        );
        (max_abs(&shares) > 0.5).then(|| Self {
            filter: calculus.mode_filter(|wavenumber| structure(wavenumber) - 1.0),
            calculus,
            line: grid.along.len(),
            free: problem.frozen.first().copied().unwrap_or(shares.len()),
            shares,
        })
    }

    /// The change of the field that would undo `residual`, with the sign of the residual.
    pub fn to(&self, residual: &[f64]) -> Vec<f64> {
        let mut felt: Vec<f64> =
            residual.iter().zip(&self.shares).map(|(value, share)| value * share).collect();
        // The residual drops to zero at the pin. It is continued past it, so that the filter does not meet that jump.
        for node in self.free.max(self.line)..felt.len().min(self.free + 2 * self.line) {
            felt[node] = felt[node - self.line];
        }
        let filtered = self.calculus.filtered(&felt, &self.filter);
        let mut change = residual.to_vec();
        for ((change, filtered), share) in change[..self.free].iter_mut().zip(filtered).zip(&self.shares) {
            *change += share * filtered;
        }
        change
    }
}
