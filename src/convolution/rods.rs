//! The operators for the weights of a hard rod, which lies along y₂.

use super::bands::{Bands, ElementIntegrals, chebyshev};
use super::factored::{FactoredConvolution, GridPair};
use super::{Kernel, RodKernel};
use crate::base::{Cancel, Result};
use crate::spectral::{Element, QuadratureRule};

struct RodIntegrals<'a> {
    kernels: &'a [RodKernel],
    rule: &'a QuadratureRule,
}

impl ElementIntegrals for RodIntegrals<'_> {
    fn integrate(&mut self, y: f64, element: &Element, moments: &mut [f64]) -> bool {
        let [low, high] = element.map.ends().map(|end| if end.is_finite() { end - y } else { end });
        let mut felt = false;
        for (kernel, moments) in self.kernels.iter().zip(moments.chunks_mut(element.rule.len())) {
            let mut nodes: Vec<(f64, f64)> = match *kernel {
                RodKernel::Length(radius) => self.rule.over(low.max(-radius), high.min(radius)).collect(),
                RodKernel::Ends(_) => kernel.planar(self.rule),
            };
            nodes.retain(|(b, weight)| (low..high).contains(b) && *weight > 0.0);
            if nodes.is_empty() {
                continue;
            }
            let places: Vec<f64> = nodes.iter().map(|(b, _)| element.map.computational(y + b)).collect();
            let mut table = vec![0.0; places.len() * moments.len()];
            chebyshev(&mut table, &places, |node| nodes[node].1);
            for (moment, values) in moments.iter_mut().zip(table.chunks(places.len())) {
                *moment += values.iter().sum::<f64>();
            }
            felt = true;
        }
        felt
    }
}

pub(super) fn operator(
    kernels: &[&dyn Kernel],
    ([from, to], pass): &GridPair<'_>,
    cancel: &Cancel,
) -> Result<FactoredConvolution> {
    let rods: Vec<RodKernel> = kernels.iter().filter_map(|kernel| kernel.as_rod()).collect();
    let longest = from.across.elements().iter().map(|element| element.rule.len()).max().unwrap_or(0);
    let rule = QuadratureRule::gauss(longest / 2 + 8);
    // The density at the ends of a rod jumps where one of them meets a wall, so each side of a joint needs its own place.
    let places = to.across.inner_nodes();
    let integrals = || RodIntegrals { kernels: &rods, rule: &rule };
    Bands::one_dimensional(kernels, *pass).assemble(&from.across, &to.across, &places, integrals, cancel)
}
